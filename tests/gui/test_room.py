import json
import os
import subprocess
import sys
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox

from driver import LEFT
from earths import DATA
from mintrop.gui import theme
from mintrop.gui.arrangements import OF_A_JOB, WORKSPACES
from mintrop.project.edits.site import add_stratum

TASKS = {"Pick": "Gather", "Interpret": "Travel times", "Model": "Section", "Deliver": "Site", "Amplitudes": "Gather"}
TASKS["Surface waves"] = "Dispersion"
VIEWS = {
    "Travel times": "View",
    "Velocity": "Plot",
    "Quality": "Check",
    "Amplitudes": "Plot",
    "Tomography": "Plot",
    "Site": "Subject",
}


@pytest.fixture
def interpreted(on_demo):
    on_demo.keys("Shift+A")
    return on_demo


def test_each_task_has_half_the_window_and_no_plot_is_a_strip(interpreted):
    user, window = interpreted, interpreted.window
    user.keys("Ctrl+3", "Ctrl+R")
    for number, name in enumerate((name for name in WORKSPACES if name != OF_A_JOB), 1):
        user.keys(f"Ctrl+{number}")
        main = window.panels[TASKS[name]]
        assert main.in_sight and main.plot.width() * main.plot.height() >= window.width() * window.height() / 2, name
        for title in window.workspaces.own_panels:
            user.panel(title)
            assert all(plot.canvas.height() >= 180 for plot in user.plots_on_show()), (name, title)
    user.keys("Ctrl+4")
    assert not window.gather.in_sight


def test_the_first_window_fits_a_scaled_screen(tmp_path):
    screen = {"name": "laptop", "x": 0, "y": 0, "width": 1920, "height": 1080, "logicalDpi": 96, "logicalBaseDpi": 96}
    (tmp_path / "screen.json").write_text(json.dumps({"screens": [screen]}))
    code = (
        "from PySide6.QtWidgets import QApplication; app = QApplication([]);"
        "from mintrop.gui.window import MainWindow;"
        "w = MainWindow(); w.show(); w.edit_geometry(); app.processEvents();"
        "print(*(round(1.5 * n) for each in (w, w.geometry_editor) for n in each.size().toTuple())); w.close()"
    )
    homes = {name: str(tmp_path) for name in ("XDG_CONFIG_HOME", "XDG_DATA_HOME")}
    settings = {"QT_QPA_PLATFORM": "offscreen:configfile=screen.json", "QT_SCALE_FACTOR": "1.5"}
    done = subprocess.run(
        [sys.executable, "-c", code],
        env=os.environ | homes | settings,
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=True,
    )
    sizes = np.array(done.stdout.split(), int).reshape(2, 2)
    assert (sizes <= [1920, 1040]).all() and (sizes > [1700, 900]).all()


def check_axes(user, plot, where):
    """Each tick's label is the number at its place, in the axis's unit, and has room. What is on show is not stale."""
    shown = user.pixels(plot.canvas)
    for side in ("bottom", "left"):
        plot.canvas.getPlotItem().getAxis(side).picture = None
    assert (user.pixels(plot.canvas) == shown).all(), where
    units = user.project.units
    for side, axis, span in zip(
        ("bottom", "left"), (plot.chart.x, plot.chart.y), plot.canvas.box.viewRange(), strict=True
    ):
        item, size = (
            plot.canvas.getPlotItem().getAxis(side),
            plot.canvas.box.width() if side == "bottom" else plot.canvas.box.height(),
        )
        spacing, ticks = item.tickValues(*span, size)[0]
        labels = item.tickStrings(ticks, item.autoSIPrefixScale * item.scale, spacing)
        true = (10 ** np.array(ticks) if axis.log else np.array(ticks)) / axis.quantity.size(units)
        assert [float(label) for label in labels] == pytest.approx(true, rel=1e-3, abs=1e-9), (where, side)
        assert axis.quantity.label("", units) in item.labelText
        if axis.log:
            metrics = plot.fontMetrics()
            needed = max(map(metrics.horizontalAdvance, labels)) if side == "bottom" else metrics.height()
            assert len(ticks) > 1 and np.diff(ticks).min() * size / np.ptp(span) > needed, (where, side)


@pytest.mark.parametrize("title", VIEWS)
def test_the_axes_are_right_after_every_switch_of_view(interpreted, title):
    user, checked = interpreted, 0
    if title == "Tomography":
        user.keys("Ctrl+T")
    panel = user.panel(title)
    box = user.control(panel, VIEWS[title])
    assert isinstance(box, QComboBox)
    names = [box.itemText(index) for index in range(box.count()) if "Checkerboard" not in box.itemText(index)]
    for name in [*names, *names[::-1]]:
        user.choose(panel, VIEWS[title], name)
        for plot in user.plots_on_show():
            check_axes(user, plot, name)
            assert plot.canvas.height() >= 180, name
            checked += panel.isAncestorOf(plot)
    assert checked >= len(names)


def test_the_axes_follow_a_zoom(on_picks):
    plot = on_picks.panel("Section").plot
    on_picks.pixels(plot)
    on_picks.wheel(plot, np.mean(plot.chart.limits(), axis=1), 3)
    check_axes(on_picks, plot, "zoomed")


@pytest.mark.parametrize("keys", ["Ctrl+2", "Ctrl+3"])
def test_no_label_covers_another(interpreted, keys):
    user = interpreted
    user.keys("Ctrl+R", "Ctrl+T")
    user.session.edit("Log", lambda project: add_stratum(add_stratum(add_stratum(project, None), 0), 1))
    thin = {
        "x": 60.0,
        "top": [0.0, 0.2, 0.4],
        "base": [0.2, 0.4, 6.0],
        "description": ["Topsoil", "Made ground", "Clay"],
    }
    user.session.edit(
        "Log",
        lambda p: replace(p, boreholes=replace(p.boreholes, **{k: np.broadcast_to(v, 3) for k, v in thin.items()})),
    )
    user.keys(keys)
    for title in ("Section", "Tomography"):
        plot = user.panel(title).plot
        user.pixels(plot)
        assert {"Topsoil", "Made ground", "Clay"} < {text.text for text, *_ in plot.marks.labels}
        assert not any(
            QRectF(*one).intersects(QRectF(*two)) for (_, one, _), (_, two, _) in combinations(plot.marks.labels, 2)
        )


def test_dock_buttons_show_in_the_dark_theme_and_work(on_picks):
    user, dock = on_picks, on_picks.window.workspaces.docks["Travel times"]
    user.menu("dark")
    try:
        assert all(np.ptp(user.pixels(button).mean(axis=2)) > 110 for button in dock.buttons.values())
    finally:
        theme.apply("Light")
    QTest.mouseClick(dock.buttons["arrow-expand"], LEFT)
    user.settle()
    assert dock.width() == user.window.width()


def test_the_grm_is_named_in_capitals(user):
    user.drop(DATA / "two_layers" / "picks.csv")
    user.choose(user.panel("Section"), "Method", "GRM")
    assert user.window.status.fit.text().strip().startswith("GRM:")
