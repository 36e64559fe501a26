import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QToolButton

from driver import LEFT, RIGHT
from earths import DATA
from mintrop.figures.palette import layer_colour
from mintrop.figures.report.document import PARTS
from mintrop.project.appearance import Hatch, Palette
from mintrop.project.file.storage import open_project, save_project
from written import text_of


def tab(user, name):
    bar = user.dialog.forms.tabBar()
    QTest.mouseClick(bar, LEFT, pos=bar.tabRect([bar.tabText(n) for n in range(bar.count())].index(name)).center())


def click_part(user, title, tick=False):
    parts = user.dialog.forms.parts
    box = parts.visualItemRect(parts.findItems(title, Qt.MatchFlag.MatchStartsWith)[0])
    QTest.mouseClick(parts.viewport(), LEFT, pos=QPoint(10 if tick else 90, box.center().y()))


def test_a_report_is_tailored_previewed_written_and_its_style_carried_over(on_picks, new_window, tmp_path):
    user = on_picks
    save_project(user.project, tmp_path / "other.mintrop")
    Image.new("RGB", (300, 100), "#FF00FF").save(tmp_path / "logo.png")
    user.press("Report")
    dialog, pages = user.dialog, len(user.dialog.preview.pages)
    assert pages >= 4 and user.pixels(dialog.preview).std() > 10 and "no error bands" in dialog.findings.toPlainText()
    for title in ("Travel times", "Depth sections", "Table of depths", "Tomograms"):
        click_part(user, title, tick=True)
    click_part(user, "Method")
    for _ in PARTS:
        QTest.mouseClick(next(b for b in dialog.findChildren(QToolButton) if b.text() == "Move up"), LEFT)
    user.settle()
    assert len(dialog.preview.pages) < pages and "No tomogram has been made" in dialog.notes.text()
    tab(user, "Title block")
    user.type(dialog, "Company", "Rock & <Soil>")
    user.press("Choose a logo")
    user.name_file(tmp_path / "logo.png")
    assert (abs(user.pixels(dialog.preview) - [255, 0, 255]).max(axis=2) < 20).sum() > 1000
    user.choose(dialog, "Units", "Feet")
    tab(user, "Texts")
    QTest.keyClicks(user.control(dialog, "Conclusions"), "Rock is shallow.")
    user.press("Save as a house style")
    user.name_file(tmp_path / "firm.json")
    tab(user, "Lines")
    user.press("Add lines")
    user.name_file(tmp_path / "other.mintrop")
    user.press("Write")
    user.name_file(tmp_path / "report.docx")
    text = text_of(tmp_path / "report.docx")
    assert (
        "Rock & <Soil>" in text and "Mean depth (ft)" in text and "Travel times and" not in text and "picks (2)" in text
    )
    assert text.rindex("Method and settings") < text.index("Rock is shallow.") < text.rindex("The survey")
    user.keys("Ctrl+S")
    user.name_file(tmp_path / "line.mintrop")
    assert open_project(tmp_path / "line.mintrop")[0].report == user.project.report
    (again := new_window()).drop(DATA / "shear_zone" / "picks.csv")
    again.press("Report")
    assert again.dialog.draft.report.layout == user.project.report.layout and not again.dialog.draft.report.conclusions
    again.press("Cancel")
    assert not again.project.report.layout.company
    again.press("Report")
    tab(again, "Texts")
    QTest.keyClicks(field := again.control(again.dialog, "Conclusions"), "Kept.")
    again.key_in(field, "Esc")
    assert not again.dialog and again.project.report.conclusions == "Kept."


def test_layers_are_named_coloured_and_hatched_and_notes_are_dragged(on_picks):
    user, panel = on_picks, on_picks.panel("Section")
    section = user.session.results.section
    rock = float(section.model.elevations([20.0])[1, 0]) - 2
    user.press("Labels", panel)
    user.drag(panel.plot, (20, rock))
    user.type(panel, "Layer name", "Granite")
    user.key_in(user.control(panel, "Layer name"), "Return")
    user.press("Colour", panel)
    user.dialog.setCurrentColor(QColor("#AA0011"))
    user.press("OK")
    plain = user.pixels(panel.plot.canvas)
    user.choose(panel, "Hatch", "Crosses")
    assert (user.pixels(panel.plot.canvas) != plain).any(axis=2).mean() > 0.02
    assert user.project.pick_set.appearance.layers[1].hatch is Hatch.CROSSES
    assert "Granite" in [text.text for text, *_ in panel.plot.marks.labels]
    colours = {entry.colour for entry in user.panel("Travel times").plot.legend.entries}
    assert "#aa0011" in colours and layer_colour(2) not in colours
    user.press("Add a note", panel)
    user.press("Arrow", panel)
    user.drag(panel.plot, user.project.pick_set.appearance.notes[0].tip, (70, rock))
    assert user.project.pick_set.appearance.notes[0].tip == pytest.approx((70, rock), abs=0.1)
    assert user.project.pick_set.section is None
    user.drag(panel.plot, (70, rock), button=RIGHT)
    assert not user.project.pick_set.appearance.notes
    user.choose(panel, "Layers", "3")
    assert "named and coloured when there were 2" in user.findings
    assert not any("Granite" in entry.label for entry in panel.plot.legend.entries)


def test_the_tomogram_takes_its_palette_range_and_contours(on_picks):
    user = on_picks
    user.keys("Ctrl+T")
    panel = user.panel("Tomography")
    user.press("Colours", panel)
    user.choose(panel, "Palette", "Plasma")
    for name, text in (("Colours from", "300"), ("up to", "5000"), ("Contours at", "1000; 2200")):
        user.type(panel, name, text)
    assert (panel.plot.chart.ramp.edges[0], panel.plot.chart.ramp.edges[-1]) == (300, 5000)
    assert user.project.pick_set.appearance.tomogram.palette is Palette.PLASMA
    user.pixels(panel.plot)
    assert {text.text for text, *_ in panel.plot.marks.labels} == {"1000", "2200"}
    user.type(panel, "up to", "200")
    assert "lower velocity to a higher" in user.window.banner.text


def test_the_floor_is_a_depth_or_a_grade_line_that_is_typed_dragged_or_imported(on_picks, tmp_path):
    user, site = on_picks, on_picks.panel("Site")
    user.choose(site, "Subject", "Rippability")
    user.type(site, "or depth", "3")
    assert np.nansum(site.table.listing.fields[2].values) == pytest.approx(3 * 117.5, rel=0.001)
    user.press("Grade line", site)
    user.type_cell(site.table, 1, "Grade elevation", "93")
    user.double_click(site.plot, (40, 95))
    user.drag(site.plot, (40, 95), (50, 94))
    assert np.array(user.project.site.grade[1:]) == pytest.approx(np.array([(50, 94), (117.5, 93)]), abs=0.1)
    assert user.project.site.depth is None
    user.drag(site.plot, (50, 94), button=RIGHT)
    assert len(user.project.site.grade) == 2
    (tmp_path / "grade.csv").write_text("distance_m,elevation_m\n10,96\n60,92\n")
    user.press("Import", site)
    user.name_file(tmp_path / "grade.csv")
    assert user.project.site.grade == ((10, 96), (60, 92)) and "from 10.0 m to 60.0 m" in site.view.summary.text()
