"""Speed and accuracy of tomography. Run it as a script; field lines need ../shared/data, and the comparison pyGIMLi.

Name parts to run only those: compare, field, earths, rough, long.
"""

import importlib.util
import json
import subprocess
import sys
import time
from itertools import product
from pathlib import Path

import numpy as np
from checks import require_between, require_fit

from mintrop.delay_time.analysis import analyse
from mintrop.delay_time.sections import delay_time_section
from mintrop.delay_time.settings import Method, Settings
from mintrop.formats.picks.files import read_picks
from mintrop.geometry.preparation import prepare
from mintrop.layered.rays.tracing import trace
from mintrop.project.document import Project
from mintrop.project.edits.attach import attach_picks
from mintrop.project.edits.tomograms import inverted
from mintrop.project.results.interpretation import interpret
from mintrop.project.results.tomograms import latest
from mintrop.survey.picks import spacing
from mintrop.tomography.inversion import invert
from mintrop.tomography.rays import modelled
from mintrop.tomography.settings import Start, TomographySettings

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from earths import noisy_picks, random_model, survey
from rough import KINDS, rough_line
from tomography.grounds import layer_velocity, noisy, velocity_error

PICKS = Path(__file__).resolve().parents[3] / "shared" / "data" / "picks"
ERROR = 0.0005


def with_section(arrivals):
    return arrivals, delay_time_section(analyse(arrivals, Settings()), Method.TIME_TERM).model


def best_of(runs, arrivals, layered, **settings):
    found = (invert(arrivals, TomographySettings(**settings), layered=layered) for _ in range(runs))
    return min(found, key=lambda tomogram: tomogram.seconds)


def report(label, tomogram, arrivals, limit_ms):
    """Print the time, if the tomogram's own misfit and that of rays traced through it afresh are within the limit."""
    require_between(f"the RMS misfit of {label} in ms", 1e3 * tomogram.rms, 0, limit_ms)
    require_fit(f"new rays through {label}", modelled(tomogram, arrivals.picks).time, arrivals.picks.time, limit_ms)
    fit = f"{1000 * tomogram.rms:.3f} ms, chi-squared {tomogram.chi2:.2f}"
    print(f"{label}: {tomogram.seconds:.2f} s, {tomogram.cells} cells, {fit}, {tomogram.start} start", flush=True)


LINES = {
    "koenigsee": (PICKS / "koenigsee.sgt", 0.5),
    "schilthorn": (PICKS / "schilthorn.sgt", 0.5),
    "parkdeck": (PICKS / "parkdeck.sgt", 0.5),
    "collio1": (PICKS / "collio1.sgt", 1.0),
    "refrapy_01": (PICKS.parent / "field" / "refrapy_01" / "human_picks.sgt", 0.8),
    "refrapy_02": (PICKS.parent / "field" / "refrapy_02" / "human_picks.sgt", 0.8),
}
"""Each line's picks, and their error in ms."""


def pygimli_run(path, error_ms):
    """Seconds, cells and RMS misfit in ms. The largest cell is 5 square station spacings."""
    from pygimli.physics import traveltime

    data = traveltime.load(str(path))
    data.markInvalid(data["t"] <= 0)
    data.removeInvalid()
    data["err"] = np.full(data.size(), error_ms / 1e3)
    largest = 5.0 * spacing(read_picks(path).value.receiver_x) ** 2
    began, manager = time.perf_counter(), traveltime.TravelTimeManager(data)
    manager.invert(secNodes=3, zWeight=0.2, vTop=500, vBottom=5000, paraMaxCellSize=largest, verbose=False)
    seconds, residual = time.perf_counter() - began, np.array(manager.inv.response) - np.array(data["t"])
    return seconds, manager.paraDomain.cellCount(), 1e3 * np.sqrt(np.mean(residual**2))


def fresh_run(path, error_ms):
    """The same of a new `mintrop tomo`, as it prints them."""
    command = [sys.executable, "-m", "mintrop", "tomo", path, "--error-ms", str(error_ms), "--json"]
    found = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return found["seconds"], found["cells"], found["rms_ms"]


def compare():
    """The programs take turns, as the machine's speed drifts, and each figure is a median."""
    if importlib.util.find_spec("pygimli") is None:
        print("Skipped: pyGIMLi is not installed.")
        return
    fresh_run(*LINES["koenigsee"])  # compiles, if that is still to be done
    for name, line in LINES.items():
        rounds = [([fresh_run(*line) for _ in range(3)], pygimli_run(*line)) for _ in range(3)]
        ours, theirs = np.median([own for own, _ in rounds], axis=(0, 1)), np.median([run for _, run in rounds], axis=0)
        require_between(f"the RMS misfit of pyGIMLi on {name} in ms", theirs[2], 0, 3 * line[1])
        require_between(f"the RMS misfit of {name} in ms", ours[2], 0, max(theirs[2], line[1]))
        require_between(f"the cells of {name}", ours[1], theirs[1], np.inf)
        words = [f"{seconds:.2f} s, {cells:.0f} cells, {misfit:.3f} ms" for seconds, cells, misfit in (ours, theirs)]
        print(f"{name}: {words[0]}; pyGIMLi {words[1]}; {theirs[0] / ours[0]:.0f} times as fast", flush=True)


def field():
    arrivals, layered = with_section(prepare(read_picks(PICKS / "fontaines_2020.sgt").value))
    report("fontaines_2020, best of 3", tomogram := best_of(3, arrivals, layered), arrivals, 2.2)
    began = time.perf_counter()
    rays, seconds = modelled(tomogram, arrivals.picks), time.perf_counter() - began
    require_fit("the rays of fontaines_2020", rays.time, arrivals.picks.time, 2.2)
    print(f"fontaines_2020, its times and rays again: {seconds:.2f} s")
    report("fontaines_2020, wavepaths of 100 Hz", best_of(1, arrivals, layered, frequency=100.0), arrivals, 2.6)


def earths():
    """Mean velocity error down to 15 m, on ten random earths of two and three layers."""
    errors = {start: [] for start in (Start.AUTO, Start.GRADIENT, Start.DELTA_T_V)}
    for seed in range(20, 30):
        model = random_model(seed, 2 + seed % 2)
        arrivals, layered = with_section(prepare(noisy_picks(model, seed)))
        for start, found in errors.items():
            tomogram, depths = best_of(1, arrivals, layered, start=start), np.arange(0.5, 15.1, 0.5)
            found.append(100 * velocity_error(tomogram, layer_velocity(model), arrivals.stations, depths))
    require_between("the mean velocity error from the auto start in percent", np.mean(errors[Start.AUTO]), 0, 12)
    for start, found in errors.items():
        print(f"random earths, {start} start: velocity error {np.mean(found):.1f} %, at worst {max(found):.1f} %")


def rough():
    """Mean velocity error down to 20 m, on earths of the kinds for which the defaults were chosen."""
    errors = []
    for (n, kind), geophones, seed in product(enumerate(KINDS), (24, 48), (7000, 7100)):
        earth = rough_line(seed + 10 * n + geophones // 24, kind, geophones)
        tomogram = latest(inverted(interpret(attach_picks(Project(), earth.picks, "").value))).tomogram
        found = tomogram.velocity[tomogram.cell_at(*np.broadcast_arrays(earth.x[:, None], np.arange(0.5, 20.1, 0.5)))]
        errors.append(100 * abs(np.log(found / earth.velocity)).mean())
    require_between("the mean velocity error on rough earths in percent", np.mean(errors), 0, 16)
    print(f"rough earths: velocity error {np.mean(errors):.1f} %, at worst {max(errors):.1f} %")


def long():
    model = random_model(1, 3, length=1000.0)
    picks = survey(np.arange(5.0, 1000, 10), np.arange(0.0, 1000, 2), model)
    arrivals, layered = with_section(noisy(picks, trace(model, picks).time, ERROR))
    for start in (Start.AUTO, Start.GRADIENT):
        report(f"1 km, {len(arrivals)} picks", best_of(1, arrivals, layered, start=start), arrivals, 1.0)
    if sys.platform == "linux":
        import resource

        print(f"  peak memory of this process: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.2f} GB")


def main():
    parts = {part.__name__: part for part in (compare, field, earths, rough, long)}
    for name in sys.argv[1:] or parts:
        if name in ("compare", "field") and not PICKS.is_dir():
            print(f"Skipped {name}: the field data in ../shared/data are absent.")
        else:
            parts[name]()


if __name__ == "__main__":
    main()
