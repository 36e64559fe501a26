import numpy as np
import pytest
from matplotlib.image import imread

from earths import DATA, depth_error, known_model
from mintrop.gui.needs import THROUGH_TOMOGRAM


@pytest.fixture
def inverted(on_picks):
    on_picks.press("Invert", on_picks.panel("Tomography"))
    return on_picks


def latest(user):
    return user.project.pick_set.tomograms[0].tomogram


def labels(plot):
    return [entry.label for entry in plot.legend.entries]


def test_a_tomogram_is_drawn_masked_saved_and_goes_stale(inverted, new_window, tmp_path):
    user, panel, ground = inverted, inverted.panel("Tomography"), known_model("two_layers").ground
    scale, top = panel.plot.chart.ramp, float(ground.at(61.0))
    assert user.shows(panel.plot, (61, top - 1.5), scale.colours[0], reach=4)
    assert user.shows(panel.plot, (-2.5, panel.plot.chart.limits()[1][0] + 0.2), "#FFFFFF", reach=1)
    assert all(THROUGH_TOMOGRAM in labels(user.panel(title).plot) for title in ("Travel times", "Gather"))
    user.mouse(panel.plot, "MouseMove", (30, top - 3), button=user.NO_BUTTON)
    assert labels(panel.profile) == ["At 30.00 m"]
    user.keys("Ctrl+S")
    user.name_file(tmp_path / "line.mintrop")
    (again := new_window()).drop(tmp_path / "line.mintrop")
    np.testing.assert_array_equal(latest(again).velocity, latest(user).velocity)
    assert "have changed" not in again.findings
    user.key_in(user.gather.canvas, "Down")
    assert "have changed" in user.findings


def test_two_starts_are_compared_and_a_checkerboard_is_one_choice(inverted):
    user, panel = inverted, inverted.panel("Tomography")
    user.choose(panel, "Start", "Gradient")
    user.press("Invert", panel)
    user.choose(panel, "Plot", "Compare starts")
    assert [plot.chart.ramp.name for plot in panel.plots] == ["Gradient", "Layers (time-term)", "First less second (%)"]
    user.choose(panel, "Plot", "Checkerboard")
    assert [plot.chart.ramp.name for plot in panel.plots if plot.isVisible()] == ["Put in (%)", "Recovered (%)"]
    user.choose(panel, "Plot", "Coverage")
    assert panel.plot.chart.ramp.name == "Rays per cell"


def test_a_contour_becomes_the_refractor(inverted):
    user, panel = inverted, inverted.panel("Tomography")
    user.press("Overlays", panel)
    user.type(panel, "Contour at", "1100")
    user.press("Make it the section", panel)
    section = user.session.results.section
    assert section.method == "tomogram contours" and "Refractor" in labels(panel.plot)
    assert depth_error(section.model, known_model("two_layers"), section.x) < 0.08
    assert section.mean_velocities == pytest.approx([560, 2950], rel=0.12)


def test_the_figure_and_the_grids_are_exported(inverted, tmp_path):
    inverted.menu("export_tomogram")
    inverted.press("Export")
    inverted.name_file(tmp_path / "tomogram.png")
    assert imread(tmp_path / "tomogram.png").shape[1] == 3300
    for name, start in (("a.csv", "x_m,"), ("a.grd", "DSAA"), ("a.vtk", "# vtk")):
        inverted.menu("export_grid")
        inverted.name_file(tmp_path / name)
        assert (tmp_path / name).read_text("utf-8").startswith(start)


def test_a_grid_beyond_memory_is_refused_in_words(user):
    user.drop(DATA / "two_layers" / "picks.csv")
    user.keys("Ctrl+3")
    user.press("Settings", panel := user.panel("Tomography"))
    user.type(panel, "Cells", "0.002")
    user.keys("Ctrl+T")
    assert "cell" in user.window.banner.text and not user.project.pick_set.tomograms
