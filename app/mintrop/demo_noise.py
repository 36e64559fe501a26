"""Synthetic ambient noise on the demo line's spread."""

from pathlib import Path

import numpy as np

from mintrop.demo import DEAD_CHANNEL, RECEIVERS, TONES, demo_earth, phase_delays, write_demo
from mintrop.formats.records.seg2 import write_seg2
from mintrop.survey.errors import MintropError
from mintrop.survey.records import Gather

RECORDS, SAMPLES, INTERVAL = 10, 4096, 0.008
WAVES = 12
"""Each record has so many plane waves, from any direction."""


def write_demo_with_noise(folder: Path) -> None:
    """Write the demo line's shots, and its noise into a folder of that name within."""
    write_demo(folder)
    try:
        (folder / "noise").mkdir(exist_ok=True)
    except OSError as error:
        raise MintropError(f"The folder {folder / 'noise'} cannot be made: {error.strerror}.") from error
    earth = demo_earth()
    random = np.random.default_rng(1957)
    tones = np.fft.rfftfreq(SAMPLES, INTERVAL)
    delays = phase_delays(earth, RECEIVERS[0], RECEIVERS[-1])(RECEIVERS)
    phase = (2 * np.pi * tones * np.array([np.interp(tones, TONES, row) for row in delays])).astype(np.float32)
    rows = np.arange(len(RECEIVERS))
    zeros = 0 * RECEIVERS
    for number in range(1, RECORDS + 1):
        sizes = random.normal(size=(WAVES + len(rows), len(tones), 2)) @ [1, 1j]
        along = np.cos(random.uniform(0, 2 * np.pi, WAVES)).astype(np.float32)
        waves = sum(
            size * (np.cos(phase * share) - 1j * np.sin(phase * share))
            for size, share in zip(sizes, along, strict=False)
        )
        samples = (
            np.fft.irfft((waves + 2 * sizes[WAVES:]) * tones**2 * np.exp(-tones / 5))
            * (rows != DEAD_CHANNEL - 1)[:, None]
        )
        gather = Gather(
            (0.01 * samples).astype(np.float32),
            INTERVAL,
            zeros,
            zeros,
            zeros,
            RECEIVERS,
            earth.ground.at(RECEIVERS),
            rows,
            rows < 0,
        )
        write_seg2(folder / "noise" / f"noise_{number:02}.sg2", gather, note="Synthetic noise made by Mintrop")
