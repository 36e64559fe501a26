import ezdxf
import numpy as np
import pytest
from matplotlib.image import imread
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from earths import known_picks
from mintrop.figures.palette import class_colours
from mintrop.formats.picks.files import write_picks
from mintrop.gui.site.planner import Planner


@pytest.fixture
def site(on_picks):
    on_picks.keys("Ctrl+4")
    return on_picks.panel("Site")


def column(table, name):
    return list(next(field.values for field in table.listing.fields if field.name == name))


def test_a_borehole_is_typed_compared_and_held(on_picks, site):
    user = on_picks
    user.press("New borehole", site)
    user.press("Add a stratum", site)
    for name, text in (("x", "40"), ("Top", "9"), ("Description", "<i>Granite</i>"), ("Layer", "2")):
        user.type_cell(site.table, 1, name, text)
    depth = user.session.results.section.model.depths([40.0])[1, 0]
    assert column(site.table, "x") == [40, 40] and column(site.table, "Difference")[1] == pytest.approx(depth - 9)
    assert "<i>Granite</i>" in [getattr(mark, "text", "") for mark in user.panel("Section").plot.chart.marks]
    user.click_cell(user.panel("Site").table, 1, "Hold")
    user.keys("Ctrl+R")
    assert user.session.results.section.model.depths([40.0])[1, 0] == pytest.approx(9, abs=0.2)


def test_a_dropped_borehole_table_comes_in(on_picks, site, tmp_path):
    (tmp_path / "logs.csv").write_text("Borehole;Chainage (m);Base (m);Lithology\nTP1;20;1,5;Fill\n;;4;Clay\n")
    on_picks.drop(tmp_path / "logs.csv")
    assert (column(site.table, "Top"), column(site.table, "Base")) == ([0, 1.5], [1.5, 4])


def test_rippability_follows_the_level_and_the_classes(on_picks, site):
    user, section = on_picks, on_picks.session.results.section
    user.choose(site, "Subject", "Rippability")
    tops = section.model.elevations(section.x)
    level = round(tops[1].min() - 1)
    user.type(site, "Excavate to elevation", str(level + 1))
    user.drag(site.plot, (60, level + 1), (60, level + 0.5), (60, level))
    areas = column(site.table, "Area")
    assert areas[0] == pytest.approx(np.trapezoid(tops[0] - tops[1], section.x), rel=0.01)
    assert areas[4] == pytest.approx(np.trapezoid(tops[1] - level, section.x), rel=0.02)
    assert (
        user.shows(site.plot, (61, level + 0.5), class_colours(5)[4])
        and "Classes: Bell (1992)" in site.view.summary.text()
    )
    user.type_cell(site.table, 4, "From", "3500")
    assert column(site.table, "Area")[3] == pytest.approx(areas[4]) and "Modified from Bell" in site.view.summary.text()


def test_elastic_constants_need_s_picks_and_a_density(on_picks, site, tmp_path):
    user, picks = on_picks, known_picks("two_layers")
    user.choose(site, "Subject", "Elastic")
    assert "pick set of S waves" in site.need.text()
    write_picks(picks.put(slice(None), time=2 * picks.time, error=2 * picks.error), tmp_path / "s.csv")
    user.menu("new_set")
    user.choose(user.panel("Line"), "Wave", "S")
    user.drop(tmp_path / "s.csv")
    user.type(user.panel("Site"), "Density", "1800; 2500")
    assert column(site.table, "Poisson's ratio") == pytest.approx([1 / 3, 1 / 3], abs=0.002)
    assert column(site.table, "Shear modulus (MPa)") == pytest.approx(
        np.array([1800, 2500]) * np.square(column(site.table, "Vs")) / 1e6
    )
    for name in ("Vs30", "Hidden layer"):
        user.choose(site, "Subject", name)
        assert site.plot.isVisible()
    user.choose(site, "Subject", "Jointing")
    assert "holds S waves" in site.need.text()


def test_the_sheet_is_previewed_and_exported_to_scale(on_picks, tmp_path):
    user = on_picks
    user.keys("Ctrl+E")
    dialog = user.dialog
    first = user.pixels(dialog.preview)
    user.choose(dialog, "Paper", "A4")
    user.type(dialog, "Scale 1 :", "100")
    assert "does not suit this paper" in dialog.preview.text()
    user.type(dialog, "Scale 1 :", "500")
    QTest.keyClicks(user.control(dialog, "Client"), "$a_b$ Ltd")
    user.settle()
    assert first.std() > 10 and (user.pixels(dialog.preview) != first).any()
    QTest.keyClick(user.control(dialog, "Client"), Qt.Key.Key_Return)
    user.name_file(tmp_path / "sheet.png")
    picture = imread(tmp_path / "sheet.png")
    frame = np.flatnonzero((picture[..., :3].max(axis=2) < 0.3).mean(axis=0) > 0.3)
    assert picture.shape[1] == 3507 and np.ptp(frame) / 300 * 0.0254 * 500 == pytest.approx(122.4, rel=0.003)
    user.keys("Ctrl+E")
    user.press("Copy")
    assert QApplication.clipboard().image().width() == 2600 and user.project.sheet.client == "$a_b$ Ltd"
    user.keys("Ctrl+E")
    user.press("Export")
    user.name_file(tmp_path / "sheet.dxf")
    assert "REFRACTOR_2" in ezdxf.readfile(tmp_path / "sheet.dxf").layers


def test_the_planner_needs_no_line_and_makes_one(user):
    user.press("Plan a survey")
    planner = user.window.findChild(Planner)
    assert column(planner.view.table, "Crossover") == pytest.approx([7.886, 21.89], abs=0.005)
    user.type(planner, "Thickness 2", "0.5")
    assert "Layer 2 is hidden" in planner.view.summary.text()
    user.type(planner, "Thickness 2", "-3")
    assert "must lie between" in planner.problem.text() and planner.plan.earth.thicknesses == (3, 0.5)
    user.press("Remove the last", planner)
    for name in ("Crossover and contrast", "Crossover and thickness", "Spread and shots"):
        user.press(name, planner)
        assert planner.view.plot.isVisible()
    user.press("Make a line to practise on", planner)
    user.keys("Shift+A")
    section = user.session.results.section
    assert len(user.project.line.shots) == 5 and section.model.depths(section.x)[1].mean() == pytest.approx(3, rel=0.1)
