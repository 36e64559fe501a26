"""Processor time of refining real lines, side by side with an earlier release from git. Run it as a script."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np
from checks import require

ROOT = Path(__file__).parents[2]
DATA = ROOT.parent / "shared" / "data"
BASELINE = "2bff98d"
LINES = {
    "fontaines_salees": DATA / "field" / "fontaines_salees" / "human_picks.csv",
    "koenigsee": DATA / "picks" / "koenigsee.sgt",
    **{f"TL{number}": DATA / "dry_creek" / "lines" / f"TL{number}.txt" for number in range(1, 6)},
}
WORKER = """
import json, sys, time, warnings
import mintrop

warnings.simplefilter("ignore")
for path in sys.stdin:
    picks = mintrop.read_picks(path.strip())
    start = time.process_time()
    section = mintrop.section(picks)
    took = time.process_time() - start
    print(json.dumps([took, section.misfit, len(section.depth), float(section.depth_error[-1].min())]), flush=True)
"""


def worker(source):
    """A function that refines a file with the package under `source`, in a process that stays alive."""
    process = subprocess.Popen(
        [sys.executable, "-c", WORKER],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | {"PYTHONPATH": str(source)},
    )

    def refine(path):
        print(path, file=process.stdin, flush=True)
        return json.loads(process.stdout.readline())

    refine(LINES["koenigsee"])  # compiles
    return refine


def main():
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", BASELINE], cwd=ROOT, capture_output=True, check=True).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        baseline, own = worker(Path(folder) / "app"), worker(ROOT / "app")
        ratios = []
        for name, path in LINES.items():
            before, before_misfit, before_layers, _ = baseline(path)
            took, misfit, layers, band = own(path)
            require(misfit < 1.5 * before_misfit and band > 0, f"{name} misses its picks, or has no bands")
            ratios.append(before / took)
            print(
                f"{name}: {took:.1f} s for {layers} layers and {1e3 * misfit:.2f} ms; {BASELINE} takes {before:.1f} s "
                f"for {before_layers} layers and {1e3 * before_misfit:.2f} ms",
                flush=True,
            )
    print(f"Mean ratio {np.mean(ratios):.1f}, median {np.median(ratios):.1f}, least {min(ratios):.1f}")


if __name__ == "__main__":
    main() if DATA.exists() else print("The field data are absent.")
