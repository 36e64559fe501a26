"""Large surveys of random noise."""

import struct

import numpy as np

from mintrop.formats.records.seg2 import write_seg2
from mintrop.survey.records import Gather

CHANNELS, SAMPLES, MICROSECONDS = 96, 4000, 250


def noise():
    return np.random.default_rng(0).normal(size=(CHANNELS, SAMPLES)).astype(np.float32)


def write_seg2_files(folder, shots):
    samples, zeros, rows = noise(), np.zeros(CHANNELS), np.arange(CHANNELS)
    for shot in range(shots):
        gather = Gather(samples, MICROSECONDS * 1e-6, zeros, zeros + shot, zeros, 2.0 * rows, zeros, rows, zeros > 0)
        write_seg2(folder / f"{shot}.dat", gather)


def write_one_segy_file(folder, shots):
    traces = [row.astype(">f4").tobytes() for row in noise()]
    with (folder / "line.sgy").open("wb") as file:
        file.write(struct.pack(">3216xH2xH2xH374x", MICROSECONDS, SAMPLES, 5))
        for shot in range(shots):
            for row, data in enumerate(traces):
                file.write(struct.pack(">8xii56xi4xi30xHH122x", shot, row + 1, shot, 2 * row, SAMPLES, MICROSECONDS))
                file.write(data)
