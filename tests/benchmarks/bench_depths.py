"""Accuracy and speed of the depth to a velocity. Run it as a script.

Name parts to run only those: earths, follow, compare. The last needs ../shared/data and pyGIMLi.
"""

import importlib.util
import json
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from itertools import product
from pathlib import Path

import numpy as np
from checks import require_between

import mintrop

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from bench_tomography import pygimli_run

from rough import KINDS, gradual_line, rough_line

DRY_CREEK = Path(__file__).resolve().parents[3] / "shared" / "data" / "dry_creek" / "lines"


def scores(horizon, true):
    seen = horizon.covered
    low, high, true = horizon.depth_low[seen], horizon.depth_high[seen], true[seen]
    error = abs(horizon.depth[seen] - true).mean() / true.mean()
    return 100 * np.array([error, np.mean((low <= true) & (true <= high)), np.median(high - low) / 2 / true.mean()])


def report(label, found, kinds):
    error, inside, width = np.mean(found, axis=0)
    require_between(f"the mean error on {label} in percent", error, 0, 15)
    named = ", ".join(f"{kind} {kinds.count(kind)}" for kind in sorted(set(kinds)))
    worst = f"at worst {np.max(found, axis=0)[0]:.0f} % and {np.min(found, axis=0)[1]:.0f} %"
    print(f"{label}: error {error:.1f} %, inside {inside:.0f} % ({worst}), half-width {width:.0f} %; {named}")


def earths():
    """Seeds that had no part in choosing the priors."""
    found, kinds = [], []
    for seed, geophones in product(range(900, 908), (24, 48)):
        earth = gradual_line(seed + 8 * geophones, geophones)
        horizon = mintrop.depth_to(earth.picks, 1200)
        found += [scores(horizon.to(velocity), true) for velocity, true in earth.depth.items()]
        kinds.append(horizon.ground)
    report("gradual ground", found, kinds)
    found, kinds = [], []
    dry = [kind for kind in KINDS if kind != "water table"]
    for seed, (kind, geophones, _) in enumerate(product(dry, (24, 48), range(2)), 9500):
        earth = rough_line(seed, kind, geophones)
        horizon = mintrop.depth_to(earth.picks, 1700)
        found.append(scores(horizon, earth.rock_depth))
        kinds.append(horizon.ground)
    report("sharp rock head", found, kinds)


def follow():
    """A drag of the horizon in the window, from one position of the mouse to its picture."""
    from PySide6.QtWidgets import QApplication

    from driver import Driver
    from mintrop.project.results.horizons import horizon_of

    application = QApplication.instance() or QApplication(["bench", "-platform", "offscreen"])
    with tempfile.TemporaryDirectory() as folder:
        mintrop.write_picks(gradual_line(1).picks, path := Path(folder) / "picks.csv")
        user = Driver()
        user.drop(path)
        user.keys("Ctrl+3")
        user.type(panel := user.panel("Depths"), "Depth to", "1200")
        horizon = horizon_of(user.session.results)
        points = [(horizon.x[24], horizon.ground[24] - horizon.depth[24] - step) for step in np.linspace(0, 6, 31)]
        began = time.perf_counter()
        user.drag(panel.plot, *points)
        application.processEvents()
        seconds = time.perf_counter() - began
        moved = horizon_of(user.session.results).depth[24] - horizon.depth[24]
        user.close()
    require_between("the move of the horizon in metres", moved, 5.5, 6.5)
    print(f"a step of a drag: {1e3 * seconds / 30:.0f} ms")


def compare():
    """The whole command, from its start to its exit, against pyGIMLi's inversion alone."""
    if importlib.util.find_spec("pygimli") is None or not DRY_CREEK.is_dir():
        print("compare: skipped, as it needs pyGIMLi and the field data")
        return
    for path in sorted(DRY_CREEK.iterdir()):
        began = time.perf_counter()
        command = [sys.executable, "-m", "mintrop", "depth", path, "--to", "2000", "--json"]
        found = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        own = time.perf_counter() - began
        require_between(f"the RMS misfit of {path.stem} in ms", found["rms_ms"], 0, 3.6)
        low, depth, high = (np.array(found[f"depth{end}_m"], float) for end in ("_low", "", "_high"))
        banded = np.mean((low < depth) & (depth < high))
        require_between(f"the share of {path.stem}'s stations with a depth and a band", banded, 0.5, 1)
        with tempfile.TemporaryDirectory() as folder:
            other = pygimli_run(Path(shutil.copy(path, Path(folder) / "line.sgt")), 1.0)[0]
        print(f"{path.stem}: {own:.1f} s, pyGIMLi {other:.0f} s, {other / own:.1f} times as fast", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", mintrop.MintropWarning)
    for part in sys.argv[1:] or ("earths", "follow", "compare"):
        globals()[part]()
