import shutil
from dataclasses import replace

import numpy as np
import pypdfium2
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from ambient import DEEP, ELL, fundamental, noise, write_stations
from driver import RIGHT, SHIFT
from ground_roll import STIFFENING, write_spread
from mintrop.figures.palette import MODELLED
from mintrop.figures.report.document import write_report
from written import text_of


@pytest.fixture(scope="module")
def spread(tmp_path_factory):
    return write_spread(tmp_path_factory.mktemp("masw") / "spread", STIFFENING)


@pytest.fixture
def picked(user, spread):
    user.drop(spread)
    user.keys("Ctrl+6")
    user.press("Pick the curve", user.panel("Dispersion"))
    return user


def sounding(user):
    return user.project.surface_waves.soundings[0]


def point_near(user, frequency):
    curve = sounding(user).curve
    point = abs(curve.frequency - frequency).argmin()
    return curve.frequency[point], curve.velocity[point]


def test_points_are_added_dragged_given_a_mode_and_deleted_with_undo(picked):
    user, panel = picked, picked.panel("Dispersion")
    plot, count, (frequency, velocity) = panel.plot, len(sounding(user).curve), point_near(picked, 40)
    assert user.shows(plot, (frequency, velocity), "#111111")
    user.drag(plot, (frequency, velocity), button=RIGHT)
    assert len(sounding(user).curve) == count - 1
    user.drag(plot, (frequency, velocity + 4))
    assert sounding(user).curve.velocity[-1] == pytest.approx(velocity, rel=0.003) and sounding(user).curve.manual[-1]
    user.drag(plot, (50, 300), held=SHIFT)
    user.drag(plot, (50, 300), (52, 280), (55, 260))
    assert (sounding(user).curve.frequency[-1], sounding(user).curve.velocity[-1]) == pytest.approx((55, 260), rel=0.01)
    user.choose(panel, "Mode of the selected points, and of new ones", "Mode 1")
    assert sounding(user).curve.mode[-1] == 1
    user.keys("Ctrl+D")
    assert sounding(user).curve.manual.sum() == 2 and len(sounding(user).curve) == count + 1
    user.drag(plot, (30, 40), (80, 230))
    user.key_in(plot.canvas, "Del")
    assert sounding(user).curve.frequency[sounding(user).curve.mode == 0].max() < 30
    user.keys(*["Ctrl+Z"] * 7)
    assert len(sounding(user).curve) == count and not sounding(user).curve.manual.any()


def test_the_offsets_and_times_are_dragged_on_the_record_and_change_the_image(picked):
    user, image = picked, picked.panel("Dispersion").plot
    panel, before = user.panel("Ground roll"), user.pixels(image.canvas)
    (left, right), (_, end) = panel.plot.chart.limits()
    user.drag(panel.plot, (right - 0.02 * (right - left), 0.7), (36, 0.7))
    user.drag(panel.plot, (20, end / 1.03), (20, 0.8))
    settings = user.project.surface_waves.settings
    assert (settings.farthest, settings.end) == pytest.approx((36, 0.8), rel=0.02)
    assert (user.pixels(image.canvas) != before).mean() > 0.3
    user.type(panel, "Farthest offset", "15")
    assert (
        "at least 10 live channels"
        in user.panel("Dispersion").notice.toolTip() + user.panel("Dispersion").notice.text()
    )


def test_a_profile_is_dragged_saved_exported_and_marked_when_its_curve_changes(picked, new_window, tmp_path):
    user, image = picked, picked.panel("Dispersion").plot
    user.press("Invert for Vs", user.panel("Dispersion"))
    panel, profile = user.panel("Vs profile"), sounding(user).profile
    assert "too shallow for Vs30" in panel.view.summary.text()
    depth, frequency = profile.top[1] / 2, np.array([60.0])
    user.drag(panel.plot, (profile.vs[0], depth), (profile.vs[0] - 35, depth), release=False)
    slower = sounding(user).profile.modelled(frequency, 0)[0]
    assert slower < profile.modelled(frequency, 0)[0] - 15 and user.shows(image, (60, slower), MODELLED)
    QTest.keyClick(panel.plot.canvas, Qt.Key.Key_Escape)
    user.drag(panel.plot, (300, 1))
    assert sounding(user).profile is profile
    user.drag(panel.plot, (profile.vs[0], depth), (profile.vs[0] - 40, depth))
    assert "misses its dispersion curve" in user.findings and "changed by hand" in user.findings
    user.keys("Ctrl+Z")

    for command, name in (
        ("export_vs", "vs.csv"),
        ("export_vs", "vs.png"),
        ("export_curves", "curve.csv"),
        ("save", "line.mintrop"),
    ):
        user.menu(command)
        user.name_file(tmp_path / name)
        assert (tmp_path / name).stat().st_size > 500
    (other := new_window()).drop(tmp_path / "line.mintrop")
    assert other.panel("Vs profile").view.summary.text() == panel.view.summary.text() and sounding(other).fresh

    user.drag(image, point_near(user, 40), button=RIGHT)
    assert "has changed since the Vs profile was made" in user.findings
    assert "has changed since" in user.panel("Vs section").need.text()


def test_an_inversion_shows_progress_and_can_be_cancelled(picked):
    picked.window.commands["invert_curves"].trigger()
    assert picked.window.status.cancel.isVisible()
    QTest.mouseClick(picked.window.status.cancel, Qt.MouseButton.LeftButton)
    picked.settle()
    assert sounding(picked).profile is None and len(sounding(picked).curve)


def test_moved_geophones_put_the_curve_out_of_date(picked):
    traces = picked.project.line.traces
    moved = replace(picked.project.line, traces=replace(traces, receiver_x=0.9 * traces.receiver_x))
    picked.session.edit("Move", lambda project: project.with_line(moved))
    picked.settle()
    assert "positions have changed since the dispersion curves" in picked.findings
    picked.drag(picked.panel("Dispersion").plot, (30, 300))
    assert len(sounding(picked).curve) > 30 and "positions have changed" in picked.findings


def test_short_records_say_so_in_the_panel(user, tmp_path):
    user.drop(write_spread(tmp_path / "short", STIFFENING, (-8.0,), duration=0.15))
    assert "too short for surface waves" in user.panel("Dispersion").need.text()


def test_windows_give_a_vs_section_and_the_site_takes_its_vs(on_demo):
    user = on_demo
    user.keys("Shift+A", "Ctrl+6")
    user.type(user.panel("Dispersion"), "Window", "78")
    user.keys("Ctrl+Shift+D")
    panel, soundings = user.panel("Vs section"), user.project.surface_waves.soundings
    assert len(soundings) == 2 and all(each.profile.from_section for each in soundings)
    assert panel.refraction.isVisible() and panel.refraction.chart.limits()[0] == panel.plot.chart.limits()[0]
    user.drag(panel.plot, (100, 200))
    assert user.control(user.panel("Dispersion"), "At").currentIndex() == 1
    user.choose(site := user.panel("Site"), "Subject", "Elastic constants")
    poisson = next(field.values for field in site.table.listing.fields if field.name == "Poisson's ratio")
    assert "the surface waves" in site.view.summary.text() and poisson[:2] == pytest.approx([0.353, 0.463], abs=0.04)
    assert site.table.listing.fields[-1].values[-1] == "Vs is not known within a factor of 2"
    user.choose(site, "Subject", "Vs30")
    assert "From surface waves" in site.view.summary.text() and "has changed since" not in user.findings
    user.session.edit("Slow the picks", lambda project: project.with_picks(slice(None), time=1.6 * project.picks.time))
    user.settle()
    assert "refraction section has changed since" in user.findings


def test_a_point_beyond_the_spreads_reach_gives_no_vs30(picked):
    picked.drag(picked.panel("Dispersion").plot, (3, 380), held=SHIFT)
    picked.keys("Ctrl+Shift+D")
    assert sounding(picked).curve.wavelength.max() > 100 and sounding(picked).profile.depth < 20
    assert "longer wavelength than the spread can measure" in picked.findings


def test_other_offsets_are_a_finding_until_the_curve_is_picked_again(picked):
    before = sounding(picked).curve.wavelength.max()
    picked.type(picked.panel("Ground roll"), "Farthest offset", "34")
    assert "have changed since the dispersion curve was picked" in picked.findings
    picked.keys("Ctrl+Shift+D")
    assert "have changed since" not in picked.findings and sounding(picked).curve.wavelength.max() < 0.7 * before


def test_a_line_of_surface_waves_alone_can_be_reported(picked, tmp_path):
    user = picked
    assert not user.window.commands["report"].isEnabled()
    user.keys("Ctrl+Shift+D", "Ctrl+P")
    assert len(user.dialog.preview.pages) >= 2 and not user.dialog.notes.text()
    (depths,) = user.dialog.forms.parts.findItems("Table of depths", Qt.MatchFlag.MatchExactly)
    assert not depths.flags() & Qt.ItemFlag.ItemIsEnabled
    user.press("Write")
    user.name_file(tmp_path / "report.pdf")
    assert "too shallow for Vs30" in text_of(tmp_path / "report.pdf")


def test_dropped_noise_joins_the_curve_and_gives_the_class_on_one_page_of_the_report(user, new_window, tmp_path):
    folder, table = write_stations(tmp_path / "noise", noise(ELL, 640))
    user.drop(write_spread(tmp_path / "shots", DEEP))
    user.drop(folder)
    assert "have no position" in user.findings
    user.drop(table)
    user.keys("Ctrl+Shift+D")
    panel, (frequency, velocity) = user.panel("Dispersion"), point_near(user, 4.5)
    assert "Vs30 is" in (words := user.panel("Vs profile").view.summary.text()) and "Eurocode 8 C;" in words
    assert "13 stations" in panel.remark.text() and user.shows(panel.plot, (frequency, velocity), "#111111")
    user.drag(panel.plot, (frequency, velocity), button=RIGHT)
    user.drag(panel.plot, (frequency, 1.03 * velocity))  # the click snaps to the noise's ridge
    assert sounding(user).curve.velocity[-1] == pytest.approx(velocity, rel=0.015) and sounding(user).curve.manual[-1]
    user.keys("Ctrl+Z", "Ctrl+Z")
    user.menu("save")
    user.name_file(tmp_path / "line.mintrop")
    shutil.rmtree(folder)
    (other := new_window()).drop(tmp_path / "line.mintrop")
    assert other.panel("Vs profile").view.summary.text() == words
    write_report([other.session.results], other.project, tmp_path / "report.pdf")
    pages = [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(tmp_path / "report.pdf")]
    assert any(
        all(text in page for text in ("dispersion image", "ASCE 7-22", "Left to the engineer")) for page in pages
    )


def test_a_dropped_curve_is_inverted_without_any_records(user, tmp_path):
    frequency = np.geomspace(3.5, 40, 20)
    np.savetxt(tmp_path / "curve.txt", np.c_[frequency, np.interp(frequency, *fundamental())], "%.2f")
    user.drop(tmp_path / "curve.txt")
    user.press("Invert for Vs", user.panel("Dispersion"))
    assert sounding(user).profile.mean.velocity == pytest.approx(DEEP.mean_vs(30), rel=0.06)
    assert "No refraction section gave Vp" in user.findings
    user.keys(*(f"Ctrl+{number}" for number in range(1, 7)))
    assert not write_report([user.session.results], user.project, tmp_path / "report.docx")
