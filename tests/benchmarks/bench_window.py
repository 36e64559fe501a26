"""Speed of the window: drawing a gather, dragging a refractor, and starting up. Run it as a script."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
sys.path.insert(0, str(Path(__file__).parents[1]))

from unittest.mock import patch

import numpy as np
import platformdirs
import pyqtgraph as pg
from bench_records import write_seg2_files
from checks import require, require_between, require_fit, require_lobes
from PySide6.QtCore import QEvent, QEventLoop, QSettings, QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from driver import Driver
from earths import DATA
from mintrop.figures.raster import Wiggles, rasterise
from mintrop.gui.files.opening import open_paths
from mintrop.gui.warm_up import warm_display
from mintrop.gui.widgets import marks
from mintrop.gui.widgets.mark_item import MarkItem
from mintrop.layered.rays import trace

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


def median_ms(step, count=25):
    times = []
    for number in range(count + 1):
        start = time.perf_counter()
        step(number)
        times.append(time.perf_counter() - start)
    return 1e3 * np.median(times[1:])


def smooth_noise():
    tones = np.fft.rfftfreq(3000)
    samples = np.fft.irfft(np.fft.rfft(np.random.default_rng(0).normal(size=(96, 3000))) / (1 + (tones / 0.02) ** 4))
    return (samples / abs(samples).max()).astype(np.float32)


def redraw_ms(what, widget, samples, time_down):
    """The time to draw a plot of the samples after its range changes, if the last picture shows them."""
    across, along = ("xRange", "yRange") if time_down else ("yRange", "xRange")
    widget.resize(1400, 900)
    widget.show()
    took = median_ms(lambda n: (widget.setRange(**{across: (-1, 96), along: (n, 3000)}), widget.grab()), 12)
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
    return took


def our_redraw(samples):
    widget, x = pg.PlotWidget(background="w"), np.arange(96.0)
    widget.invertY()
    item = MarkItem(widget.getPlotItem().vb)  # without a reference it is collected, and the plot is empty
    item.show_marks([Wiggles(samples, 1.0, 0 * x, x, 0 * x + 1, x < 0)], [], (False, False))
    return redraw_ms("the gather", widget, samples, time_down=True)


def baseline_redraw(samples):
    """Two pyqtgraph curves per trace. Time runs across, as a curve can be filled only up or down."""
    widget, t = pg.PlotWidget(background="w"), np.arange(3000.0)
    for place, row in enumerate(samples):
        widget.addItem(pg.PlotCurveItem(t, place + row.clip(0), pen=None, brush="k", fillLevel=place))
        widget.addItem(pg.PlotCurveItem(t, place + row, pen="k"))
    return redraw_ms("the baseline", widget, samples, time_down=False)


def gather():
    fast, slow = our_redraw(smooth_noise()), baseline_redraw(smooth_noise())
    print(
        f"96 x 3000 gather at 1400 x 900: {fast:.1f} ms; a curve pair per trace {slow:.0f} ms; {slow / fast:.1f} times"
    )


def drag(name, *keys):
    user = Driver()
    user.drop(DATA / name / "picks.csv")
    user.keys("Ctrl+3", *keys)
    results, plot = user.session.results, user.panel("Section").plot
    model, x, picks = results.section.model, results.section.x[24], results.arrivals.picks
    tracing = median_ms(lambda _: trace(model, picks))
    require_fit(f"{name}'s rays", trace(model, picks).time, picks.time, 1.0)
    top = float(model.layers[-1].top.at(x))
    user.drag(plot, (x, top), (x, top + 1), release=False)
    shown = [each.canvas for each in user.plots_on_show()]
    before, times = [user.pixels(each) for each in shown], user.session.results.rays.time

    def frame(number):
        user.mouse(plot, "MouseMove", (x, top + 1 - 0.05 * (number + 1)))
        while user.session.busy:
            QApplication.processEvents()
        QApplication.processEvents()

    took, after = median_ms(frame, 40), user.session.results
    require_between("the fall of the dragged refractor in m", top - after.section.model.layers[-1].top.at(x), 0.8, 1.3)
    require_between("the greatest delay that the drag made in ms", 1e3 * (after.rays.time - times).max(), 0.5, 20)
    changed = sum(not np.array_equal(user.pixels(each), old) for each, old in zip(shown, before, strict=True))
    require(changed == 2, f"the drag changed {changed} plots, and not two")
    print(f"{name}: re-tracing {tracing:.1f} ms; a whole frame of a drag, two plots redrawn, {took:.1f} ms")
    user.close()


def first_gather(folder):
    (records := folder / "records").mkdir()
    write_seg2_files(records, 100)
    warm_display()  # as a launch does
    (user := Driver()).window.prepare()
    loop, drawn, start = QEventLoop(), [], time.perf_counter()

    def timed(wiggles, *view):
        pixels = rasterise(wiggles, *view)
        drawn.append((time.perf_counter() - start, wiggles.samples.shape, np.mean(pixels > 100)))
        loop.quit()
        return pixels

    with patch.object(marks, "rasterise", timed):
        open_paths(user.window, [records])
        QTimer.singleShot(60_000, loop.quit)
        loop.exec()
    require(drawn, "no gather was drawn in a minute")
    took, shape, ink = drawn[0]
    require((len(user.project.line.shots), shape) == (100, (96, 4000)), "the survey was not opened whole")
    require_between("the share of the first gather's pixels with ink", ink, 0.05, 0.95)
    print(f"100 shots x 96 x 4000: the first gather is drawn after {took:.2f} s")
    user.close()


def launch():
    def once(_):
        with subprocess.Popen([sys.executable, "-c", LAUNCH], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as run:
            require(b"Mintrop" in run.stdout.readline(), "the launch showed no window")

    print(f"a later launch shows the window after {median_ms(once, 3) / 1e3:.2f} s")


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
        first_gather(Path(folder))
        launch()
