"""Speed of the window: drawing a gather, dragging a refractor, opening a survey. It needs 1.6 GB of temporary disk."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import replace
from itertools import product
from pathlib import Path

os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
sys.path.insert(0, str(Path(__file__).parents[1]))

from unittest.mock import patch

import numpy as np
import platformdirs
import pyqtgraph as pg
from checks import require, require_between, require_fit, require_lobes
from PySide6.QtCore import QEvent, QEventLoop, QSettings, QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication
from survey_files import noise, write_one_segy_file, write_seg2_files

from driver import Driver
from earths import DATA
from mintrop import rehearsal
from mintrop.figures.chart import ALONG, TIME
from mintrop.figures.raster import Wiggles, draw_wiggles
from mintrop.gui.files.opening import open_paths
from mintrop.gui.widgets import marks
from mintrop.gui.widgets.canvas import Canvas
from mintrop.gui.widgets.mark_item import MarkItem
from mintrop.layered.rays.tracing import trace
from mintrop.survey.units import Units

LAUNCH = """
import os, sys
from PySide6.QtWidgets import QApplication
def show_and_leave(self):
    self.processEvents()
    print(ascii([each.windowTitle() for each in self.topLevelWidgets() if each.isVisible()]), flush=True)
    os._exit(0)
QApplication.exec = show_and_leave
from mintrop.cli import main
main([])
"""


def milliseconds(step, count):
    """The times of so many steps, after one that is not timed."""
    times = []
    for number in range(count + 1):
        start = time.perf_counter()
        step(number)
        times.append(1e3 * (time.perf_counter() - start))
    return times[1:]


def in_turns(one, other, rounds=7):
    """The median times of two steps. They take turns, as the machine's speed drifts."""
    times = [[milliseconds(step, 8) for step in (one, other)] for _ in range(rounds)]
    return np.median(times, axis=(0, 2))


def smooth_noise():
    tones = np.fft.rfftfreq(3000)
    samples = np.fft.irfft(np.fft.rfft(np.random.default_rng(0).normal(size=(96, 3000))) / (1 + (tones / 0.02) ** 4))
    return (samples / abs(samples).max()).astype(np.float32)


@contextmanager
def redrawing(what, widget, samples, time_down):
    """A step that draws a plot of the samples after its range changes. The last picture must show them."""
    across, along = ("xRange", "yRange") if time_down else ("yRange", "xRange")
    widget.resize(1400, 900)
    widget.show()
    yield lambda n: (widget.setRange(**{across: (-1, 96), along: (n, 3000)}), widget.grab())
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_Grayscale8)
    grey = np.array(image.constBits()).reshape(image.height(), -1).astype(int)
    to_pixels = widget.getPlotItem().vb.childGroup.sceneTransform()

    def inked(trace, sample):
        places = np.array([trace, sample] if time_down else [sample, trace], float)
        x, y = (pg.transformCoordinates(to_pixels, places) * image.devicePixelRatio()).astype(int)
        return grey[y, x] < 160

    try:
        require_lobes(what, samples, inked)
    finally:  # Qt must delete the plot while Python still holds its items
        widget.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def our_redraw(samples):
    """The plot of the Gather panel, with its axes."""
    widget, x = Canvas(), np.arange(96.0)
    widget.label_axes(ALONG, replace(TIME, flipped=True), Units.METRES)
    widget.marks = MarkItem(widget.box)  # without a reference it is collected, and the plot is empty
    widget.marks.show_marks([Wiggles(samples, 1.0, 0 * x, x, 0 * x + 1, x < 0)], [], (False, False), False)
    return redrawing("the gather", widget, samples, time_down=True)


def baseline_redraw(samples):
    """Two pyqtgraph curves per trace. Time runs across, as a curve can be filled only up or down."""
    widget, t = pg.PlotWidget(background="w"), np.arange(3000.0)
    for place, row in enumerate(samples):
        widget.addItem(pg.PlotCurveItem(t, place + row.clip(0), pen=None, brush="k", fillLevel=place))
        widget.addItem(pg.PlotCurveItem(t, place + row, pen="k"))
    return redrawing("the baseline", widget, samples, time_down=False)


def against_baseline(step):
    """The median times of a step and of the baseline."""
    with baseline_redraw(smooth_noise()) as baseline:
        return in_turns(step, baseline)


def gather():
    with our_redraw(smooth_noise()) as step:
        fast, slow = against_baseline(step)
    print(
        f"96 x 3000 gather at 1400 x 900: {fast:.1f} ms; a curve pair per trace {slow:.0f} ms; {slow / fast:.1f} times"
    )


def drag(name, *keys):
    user = Driver()
    user.drop(DATA / name / "picks.csv")
    user.keys("Ctrl+3", *keys)
    results, plot = user.session.results, user.panel("Section").plot
    model, x, picks = results.section.model, results.section.x[24], results.arrivals.picks
    require_fit(f"{name}'s rays", trace(model, picks).time, picks.time, 1.0)
    top = float(model.layers[-1].top.at(x))
    user.drag(plot, (x, top), (x, top + 1), release=False)
    shown = [each.canvas for each in user.plots_on_show()]
    before, times = [user.pixels(each) for each in shown], user.session.results.rays.time

    def frame(number):
        user.mouse(plot, "MouseMove", (x, top + 1 - 0.225 * (number + 1)))
        while user.session.busy:
            QApplication.processEvents()
        QApplication.processEvents()

    (took, baseline), after = against_baseline(frame), user.session.results
    require_between("the fall of the dragged refractor in m", top - after.section.model.layers[-1].top.at(x), 0.8, 1.3)
    require_between("the greatest delay that the drag made in ms", 1e3 * (after.rays.time - times).max(), 0.5, 20)
    require_fit("the rays of the last frame", after.rays.time, trace(after.section.model, picks).time, 0.005)
    changed = sum(not np.array_equal(user.pixels(each), old) for each, old in zip(shown, before, strict=True))
    require(changed == 2, f"the drag changed {changed} plots, and not two")
    print(f"{name}: a whole frame of a drag, two plots redrawn, {took:.1f} ms; {took / baseline:.2f} of the baseline")
    user.close()


def first_gather(write, shots):
    rehearsal.display()  # as a launch does
    (user := Driver()).window.prepare()
    loop, drawn = QEventLoop(), []

    def timed(image, colours, wiggles, *view):
        draw_wiggles(image, colours, wiggles, *view)
        drawn.append((time.perf_counter() - start, wiggles.samples, np.mean(image != colours[0])))

    with tempfile.TemporaryDirectory() as records, patch.object(marks, "draw_wiggles", timed):
        write(Path(records), shots)
        user.session.edited.connect(loop.quit)
        QTimer.singleShot(120_000, loop.quit)
        start = time.perf_counter()
        open_paths(user.window, [Path(records)])
        loop.exec()
        whole = time.perf_counter() - start
        require(drawn and len(user.project.line.shots) == shots, "the survey was not opened whole")
        took, samples, ink = drawn[0]
        require(np.corrcoef(samples[5], noise()[5])[0, 1] > 0.99, "the first gather is not the one that was written")
        require_between("the share of the first gather's pixels with ink", ink, 0.05, 0.99)
        user.close()
    print(f"{write.__name__}, {shots} shots: the first gather after {took:.2f} s, and all are in after {whole:.1f} s")


def launch():
    def once(_):
        with subprocess.Popen([sys.executable, "-c", LAUNCH], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as run:
            require(b"Mintrop" in run.stdout.readline(), "the launch showed no window")

    print(f"a later launch shows the window after {np.median(milliseconds(once, 3)) / 1e3:.2f} s")


if __name__ == "__main__":
    application = QApplication([])
    sys.setswitchinterval(0.001)  # as a launch does
    with tempfile.TemporaryDirectory() as folder:
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        platformdirs.user_data_path = lambda name: Path(folder)
        gather()
        drag("three_layers")
        drag("shear_zone", "Ctrl+R")
        drag("gradient", "Ctrl+R")
        launch()
        for write, shots in product((write_seg2_files, write_one_segy_file), (100, 1000)):
            first_gather(write, shots)
