"""Time and memory to open a large survey. Run it as a script; it needs 1.6 GB of temporary disk space.

Each case is measured in a fresh process, with the files still in the system's disk cache.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from checks import require
from survey_files import CHANNELS, SAMPLES, noise, write_one_segy_file, write_seg2_files

from mintrop.formats.records.files import read_samples, scan_records


def peak_memory():
    if sys.platform == "win32":
        return "not measured"
    import resource

    return (
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == 'darwin' else 2**10):.0f} MB"
    )


def measure(folder, shots):
    written, start = noise(), time.perf_counter()
    records = scan_records([folder]).value
    scanning = time.perf_counter() - start
    require(len(records) == shots, f"{len(records)} of {shots} shots were found")
    reading = []
    for number, record in enumerate(records, 1):
        start = time.perf_counter()
        samples = read_samples(record)
        reading.append(time.perf_counter() - start)
        require(np.array_equal(samples, written), f"the samples of shot {number} are not those that were written")
    print(f"{shots:5} shots: all headers {scanning:.2f} s, all samples {sum(reading):.2f} s, peak {peak_memory()}")


def main():
    if len(sys.argv) > 1:
        measure(Path(sys.argv[1]), int(sys.argv[2]))
        return
    for name, write in (("SEG-2, a file per shot", write_seg2_files), ("SEG-Y, one file", write_one_segy_file)):
        print(f"{name}, {CHANNELS} channels x {SAMPLES} samples", flush=True)
        for shots in (100, 1000):
            with tempfile.TemporaryDirectory() as folder:
                write(Path(folder), shots)
                if status := subprocess.call([sys.executable, __file__, folder, str(shots)]):
                    sys.exit(status)


if __name__ == "__main__":
    main()
