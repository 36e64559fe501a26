import csv

import numpy as np
import pytest

from driver import RIGHT
from mintrop.figures.raster import POSITIVE
from mintrop.gui.amplitudes.panel import CALCULATOR, MAP, NAMES
from mintrop.project.file.storage import open_project
from mintrop.project.results.amplitudes import measure_line


@pytest.fixture
def picked(on_demo):
    on_demo.keys("Shift+A")
    return on_demo


def test_a_peak_is_dragged_stays_and_is_released(picked, tmp_path):
    user, trace = picked, picked.project.line.traces_of(picked.session.shot)[8]
    user.choose(user.window.gather, "Mouse tool", "Amplitude")
    x, found = user.project.line.traces.receiver_x[trace], measure_line(user.project).peak[trace]
    assert user.shows(user.gather, (x, found), POSITIVE)
    user.drag(user.gather, (x, found), (x, found + 0.001), (x, found + 0.002))
    user.key_in(user.gather.canvas, "Shift+Up")
    assert measure_line(user.project).peak[trace] == pytest.approx(found + 0.002, abs=3e-4)
    user.keys("Ctrl+S")
    user.name_file(tmp_path / "line.mintrop")
    saved = open_project(tmp_path / "line.mintrop")[0].picks
    assert (
        saved.amplitude[trace] == pytest.approx(measure_line(user.project).amplitude[trace]) and saved.peak[trace] > 0
    )
    user.drag(user.gather, (x, found), button=RIGHT)
    assert np.isnan(user.project.picks.peak).all()
    user.menu("export_picks")
    user.name_file(tmp_path / "picks.csv")
    assert sum(bool(row["amplitude"]) for row in csv.DictReader((tmp_path / "picks.csv").open())) > 450


def test_every_plot_draws_whatever_the_gain_and_the_weak_zone_goes_to_the_model(picked):
    user = picked
    across = user.panel("Section").plot.chart.limits()[0]
    user.keys("Ctrl+5")
    panel = user.panel("Amplitudes")
    product = panel.plot.chart.columns(user.project.units)
    assert panel.plot.chart.limits()[0] == across
    user.keys("+", "+")
    np.testing.assert_equal(panel.plot.chart.columns(user.project.units), product)
    user.press("Zones to model", panel)
    assert user.session.results.section.model.layers[2].contacts == pytest.approx([55, 80], abs=5)
    for name in NAMES:
        user.choose(panel, "Plot", name)
        assert panel.plot.isVisible() == (name != MAP), f"{name}: {panel.need.text()}"
    before = panel.view.table.listing.fields[1].values[0]
    user.type(panel, "Refractor ρ", "2000")
    assert NAMES[-1] == CALCULATOR and panel.view.table.listing.fields[1].values[0] > before


def test_without_records_the_panel_says_so(on_picks):
    on_picks.keys("Ctrl+2")
    panel = on_picks.panel("Amplitudes")
    assert "this line has none" in panel.need.text() and not panel.plot.isVisible()
