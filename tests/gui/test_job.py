import numpy as np
import pytest

import jobs
from driver import RIGHT
from mintrop.figures.palette import SHOT
from mintrop.project.results.mapping import cut_volumes, site_of


def at(point):
    return (jobs.ORIGIN + point).real, (jobs.ORIGIN + point).imag


def column(table, name):
    return list(next(field.values for field in table.listing.fields if field.name == name))


@pytest.fixture
def on_job(user, small_job):
    user.session.start(small_job)
    user.keys("Ctrl+7")
    return user


def test_one_line_shows_nothing_of_a_job(on_picks):
    on_picks.keys("Ctrl+7")
    assert on_picks.session.view.workspace == "Model" and not on_picks.window.commands["map"].isVisible()
    assert "&Job" not in [each.text() for each in on_picks.window.menuBar().actions() if each.isVisible()]


def test_from_a_dropped_folder_to_the_files(user, job_folder, tmp_path):
    user.drop(job_folder)
    table = user.window.panels["Job"].table
    assert column(table, "State") == ["Not refined"] * 3 and "no error bands" in user.findings
    user.press("Coordinate system")
    user.type(user.dialog, "Search", "wgs 84 utm 32n")
    user.press("OK")
    user.press("Process the lines", user.panel("Job"))
    panel = user.window.panels["Map"]
    assert panel.in_sight and "The cut is 4,530 m³" in panel.words.text() and user.project.job.crs == jobs.CRS
    assert user.shows(panel.plot, at(48 + 30j), SHOT) and panel.plot.canvas.exaggeration == pytest.approx(1, abs=0.01)
    assert column(user.panel("Job").table, "State") == ["Refined"] * 3
    user.keys("Ctrl+Z")
    assert column(table, "State") == ["Not refined"] * 3
    user.keys("Ctrl+Y")
    user.press("Export the map", user.panel("Map"))
    user.name_file(tmp_path / "map.gpkg")
    user.keys("Ctrl+S")
    user.name_file(tmp_path / "job.mintrop")
    user.keys("Ctrl+PgDown")
    assert (tmp_path / "map.gpkg").exists() and user.project.name == "B" and not user.session.history.modified


def test_a_click_opens_a_line_there_and_undo_goes_back_to_the_line_that_was_edited(on_job):
    user = on_job
    plot = user.panel("Map").plot
    user.wheel(plot, at(20 + 20j), 1)
    zoomed = plot.canvas.box.viewRange()
    user.drag(plot, at(20 + 37j))
    assert (user.project.name, user.project.line.traces.receiver_x[user.session.view.trace]) == ("C", 52)
    assert np.allclose(plot.canvas.box.viewRange(), zoomed) and user.session.results.project.name == "C"
    assert "Horizon tied to the job" in [each.label for each in user.panel("Section").plot.chart.legend]
    user.key_in(user.panel("Gather").plot.canvas, "Del")
    assert "C: left out of the surface" in user.findings
    user.choose(user.window, "Open line", "A")
    user.keys("Ctrl+Z")
    assert user.session.results.project.name == "C" and "left out" not in user.findings
    user.double_click(plot, at(52))
    assert (user.project.name, user.session.view.workspace) == ("A", "Model")
    user.pixels(section := user.panel("Section").plot)
    assert "BH1 (6 m off)" in [each.text.text for each in section.marks.labels]


def test_a_cut_and_a_route_are_drawn_dragged_and_typed(on_job):
    user = on_job
    panel = user.panel("Map")
    user.press("Draw the cut")
    user.drag(panel.plot, at(0))
    user.keys("Esc")
    user.press("Draw the cut")
    for point in (5j, 40 + 5j, 55 + 15j):
        user.drag(panel.plot, at(point))
    user.drag(panel.plot, at(0), button=RIGHT)
    user.double_click(panel.plot, at(40 + 25j))
    assert user.project.job.cut.outline - jobs.ORIGIN == pytest.approx([5j, 40 + 5j, 40 + 25j], abs=0.3)
    user.drag(panel.plot, at(5j), at(5 + 5j), at(10 + 5j))
    user.type(panel, "Floor", "90")
    assert cut_volumes(user.project).total == pytest.approx(300 * (jobs.ground(30 + 35j / 3) - 90), rel=0.03)
    user.type(panel, "Sides 1 in", "1")
    user.press("Cut", user.panel("Job"))
    user.type_cell(user.panel("Job").table, 0, "Floor level", "91")
    assert (user.project.job.cut.slope, user.project.job.cut.corners[0][2]) == (1, 91)

    user.press("Draw a route", user.panel("Map"))
    user.drag(panel.plot, at(10j))
    user.double_click(panel.plot, at(60 + 10j))
    curves = {each.label: each for each in panel.plot.chart.legend}
    horizon = next(curve for label, curve in curves.items() if label.startswith("Top of layer 2"))
    assert horizon.y == pytest.approx(jobs.ground(horizon.x + 10j) - 5, abs=0.3) and "Floor of the cut" in curves
    for view in ("Fence", "Elevation", "95", "No surface"):
        user.choose(panel, "Show", view)
        assert np.ptp(user.pixels(panel.plot.canvas)) > 100 and panel.plot.chart.equal


def test_the_tables_untie_a_line_and_edit_the_boreholes(on_job):
    user = on_job
    panel = user.panel("Job")
    user.click_cell(panel.table, 1, "Tied")
    user.click_cell(panel.table, 1, "State")
    assert user.project.name == "B" and len(site_of(user.project).model.lines) == 2
    user.press("Boreholes", panel)
    user.press("New borehole")
    user.type_cell(panel.table, 1, "Top", "9")
    user.click_cell(panel.table, 1, "Rock head")
    assert "Borehole BH2 has the horizon at 9.0 m" in user.findings
    user.press("Remove", panel)
    user.press("Crossings", panel)
    assert len(user.project.job.boreholes) == 1 and column(panel.table, "Other line") == ["C", "C"]


def test_records_join_a_line_as_a_job(on_demo, demo_records):
    on_demo.drop(demo_records)
    on_demo.press("Add as another line of the job")
    assert [line.name for line in on_demo.project.lines] == ["Demo line", "Demo line (2)"]
    assert "surveyed points" in on_demo.panel("Map").need.text()
    on_demo.menu("remove_line")
    assert on_demo.project.name == "Demo line (2)"
