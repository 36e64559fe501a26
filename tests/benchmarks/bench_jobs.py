"""Speed and memory of a job against its number of lines, the frames of its map, and the surface on a real site.

Run it as a script. Name parts to run only those: scaling, soil, creek. The last needs ../shared/data.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
from checks import require_between

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import mintrop
from earths import survey
from mintrop.formats.output import write_csv
from mintrop.formats.reading import Reading
from mintrop.mapping.kriging import DepthField
from mintrop.project.edits.folders import load_job
from mintrop.project.edits.job import with_job_horizon
from mintrop.project.edits.processing import process_lines, with_processed
from mintrop.project.results.mapping import site_of
from rough import eikonal_times

DRY_CREEK = Path(__file__).resolve().parents[3] / "shared" / "data" / "dry_creek"
X = np.linspace(0, 117.5, 48)
CELL = 0.125
ORIGIN = 500_000 + 5_400_000j


def true_depth(points):
    return 8 + 2 * np.sin(points.real / 23) * np.cos(points.imag / 31) + np.sin((points.real + points.imag) / 47)


def write_site(folder, count):
    """Groups of five crossing lines, with the times of a grid solver."""
    (folder / "lines").mkdir(parents=True)
    pairs = survey(np.r_[-30, np.linspace(-1.25, 118.75, 7), 147.5], X)
    x = np.arange(-35, 155, CELL) + CELL / 2
    z = np.arange(0, 16, CELL)[:, None] + CELL / 2
    ends = []
    for number in range(count):
        start, direction = [(20j, 1), (60j, 1), (100j, 1), (35, 1j), (85, 1j)][number % 5]
        start += 130 * (number // 5 % 4 + 1j * (number // 20))
        velocity = np.where(z < true_depth(start + direction * x), 500 * (1 + z) ** 0.15, 3000)
        times = eikonal_times(velocity, -35, 0, CELL, pairs) + np.random.default_rng(number).normal(0, 5e-4, len(pairs))
        mintrop.write_picks(replace(pairs, time=times), folder / "lines" / f"L{number + 1}.csv")
        ends += [ORIGIN + start + direction * each for each in X[[0, -1]]]
    names = {"line": np.repeat([f"L{n + 1}" for n in range(count)], 2), "x_m": np.tile(X[[0, -1]], count)}
    write_csv(folder / "coordinates.csv", names | {"easting_m": np.real(ends), "northing_m": np.imag(ends)})
    corners = ORIGIN + np.array([20 + 20j, 100 + 20j, 100 + 100j, 20 + 100j])
    write_csv(folder / "cut.csv", {"easting_m": corners.real, "northing_m": corners.imag, "elevation_m": [-11.0] * 4})


def whole_command(folder):
    """The seconds and the peak of memory in MB, from the start of the command to its exit."""
    outputs = "-o", folder / "job.mintrop", "-o", folder / "surface.tif", "--stations", folder / "stations.csv"
    began = time.perf_counter()
    with (folder / "job.json").open("w") as printed:
        command = [sys.executable, "-m", "mintrop", "job", folder, *outputs, "--json"]
        usage = os.wait4(subprocess.Popen(command, stdout=printed, stderr=subprocess.DEVNULL).pid, 0)[2]
    seconds = time.perf_counter() - began
    table = np.genfromtxt(folder / "stations.csv", delimiter=",", names=True)
    true = true_depth(table["easting_m"] + 1j * table["northing_m"] - ORIGIN)
    require_between("the mean error of the depths", np.mean(abs(table["depth_m"] / true - 1)), 0, 0.25)
    lines = json.loads((folder / "job.json").read_text("utf-8"))["lines"]
    require_between("the share of lines in the surface", np.mean([line["in_surface"] for line in lines]), 1, 1)
    return seconds, usage.ru_maxrss / 1024, (usage.ru_utime + usage.ru_stime) / seconds


def frames(path):
    """The milliseconds of a step of a pan and of a zoom, from the event to the picture."""
    from PySide6.QtCore import QPoint, Qt
    from PySide6.QtGui import QWheelEvent
    from PySide6.QtWidgets import QApplication

    from driver import PLAIN, Driver

    application = QApplication.instance() or QApplication(["bench", "-platform", "offscreen"])
    user = Driver()
    user.drop(path)
    plot = user.panel("Map").plot
    start = np.mean(plot.canvas.box.viewRange(), axis=1) + 3
    middle = Qt.MouseButton.MiddleButton
    step = 4 * np.array(plot.canvas.box.viewPixelSize())
    pans, zooms = [], []
    user.mouse(plot, "MouseButtonPress", start, middle)
    for _ in range(30):
        time.sleep(0.02)  # pyqtgraph drops moves that come faster than a screen shows them
        began = time.perf_counter()
        user.mouse(plot, "MouseMove", start + step, middle)
        application.processEvents()
        pans.append(time.perf_counter() - began)
    user.mouse(plot, "MouseButtonRelease", start, middle)
    moved = start - 3 - np.mean(plot.canvas.box.viewRange(), axis=1)
    require_between("the pan in steps", np.mean(moved / step), 25, 35)
    width = np.ptp(plot.canvas.box.viewRange()[0])
    place = plot.canvas.position_of(*start)
    for _ in range(30):
        event = QWheelEvent(
            place, place, QPoint(), QPoint(0, 30), user.NO_BUTTON, PLAIN, Qt.ScrollPhase.NoScrollPhase, False
        )
        began = time.perf_counter()
        application.sendEvent(plot.canvas.viewport(), event)
        application.processEvents()
        application.processEvents()
        zooms.append(time.perf_counter() - began)
    require_between("the zoom", width / np.ptp(plot.canvas.box.viewRange()[0]), 5, 7)
    require_between(
        "the colours on the map", len(np.unique(user.pixels(plot.canvas).reshape(-1, 3), axis=0)), 30, np.inf
    )
    user.close()
    return [f"{1e3 * np.median(each):.0f} ms, at most {1e3 * max(each):.0f} ms" for each in (pans, zooms)]


def scaling():
    with tempfile.TemporaryDirectory() as temporary:
        seconds = {}
        for count in (5, 50):
            write_site(folder := Path(temporary, str(count)), count)
            seconds[count], memory, cores = whole_command(folder)
            pan, zoom = frames(folder / "job.mintrop")
            print(
                f"{count} lines: {seconds[count]:.1f} s on {cores:.1f} cores, {memory:.0f} MB; pan {pan}; zoom {zoom}"
            )
    print(f"50 lines take {seconds[50] / seconds[5]:.1f} times as long as 5")


def soil():
    """That soil stiffens too little for the picks to show it, so most lines are wrong in the same way."""
    with tempfile.TemporaryDirectory() as temporary:
        write_site(folder := Path(temporary, "site"), 5)
        drilled = np.array([60 + 40j])
        where = {"easting_m": (ORIGIN + drilled).real, "northing_m": (ORIGIN + drilled).imag}
        write_csv(
            holes := Path(temporary, "holes.csv"), {"borehole": ["B"], **where, "rock_depth_m": true_depth(drilled)}
        )
        cases = {"alone": {}, "one borehole": {"boreholes": holes}}
        for name, given in (cases | {"told that it stiffens": {"priors": mintrop.Priors(cover="stiffening")}}).items():
            table = mintrop.job(folder, **given).stations
            true = true_depth(table["easting_m"] + 1j * table["northing_m"] - ORIGIN)
            inside = np.mean((table["depth_low_m"] <= true) & (true <= table["depth_high_m"]))
            print(f"{name}: error {100 * np.mean(abs(table['depth_m'] / true - 1)):.0f} %, inside {100 * inside:.0f} %")


def creek():
    """Each line of a real site is predicted from the other four, where their surface reaches it."""
    if not DRY_CREEK.is_dir():
        print("creek: skipped, as it needs the field data")
        return
    project = with_job_horizon(load_job([DRY_CREEK], {}, None, Reading()).value, 2000.0)
    site = site_of(with_processed(project, process_lines(project)).value)
    model = site.require_model()
    errors, inside = [], []
    for line in model.lines:
        others = tuple(each for each in model.lines if each is not line)
        depth, low, high = replace(model, lines=others, field=DepthField.of_lines(others)).band(line.positions)
        both = np.isfinite(depth + line.depth)
        errors += list(abs(depth / line.depth - 1)[both])
        allowed = np.hypot(np.where(line.depth < depth, depth - low, high - depth), (line.high - line.low) / 2)
        inside += list((abs(depth - line.depth) <= allowed)[both])
    require_between("the number of stations predicted", len(errors), 50, 321)
    mismatch = np.mean([abs(each.mismatch) / np.mean(each.depth) for each in site.crossings])
    print(f"crossings: {100 * mismatch:.0f} % apart, {sum(each.fails for each in site.crossings)} beyond their bands")
    print(
        f"{len(errors)} stations: {100 * np.mean(errors):.0f} % apart, {100 * np.mean(inside):.0f} % within both bands"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", mintrop.MintropWarning)
    for part in sys.argv[1:] or ("scaling", "soil", "creek"):
        globals()[part]()
