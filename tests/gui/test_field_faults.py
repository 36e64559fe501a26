"""Faults of the field work, mended in the window."""

from dataclasses import replace

import numpy as np
import pytest

from formats.builders import saved, seg2
from picking.automatic_lines import Survey
from picking.troubles import written


def test_a_spread_that_is_one_station_off_is_moved_by_its_finding(user, tmp_path):
    survey = Survey(receivers=tuple(2.0 + 2 * np.arange(24)), shots=tuple(8.0 * np.arange(7)), cover=250, delay=0.008)
    user.drop(written(tmp_path / "line", [replace(each, receiver_x=each.receiver_x - 2) for each in survey.gathers()]))
    user.press("Auto-pick")
    assert "lopsided" in user.findings and "thin, slow soil" not in user.findings
    user.press("Move the geophones")
    user.press("Auto-pick")
    assert user.project.line.traces.receiver_x[:24].tolist() == list(survey.receivers)
    assert "lopsided" not in user.findings
    assert user.session.results.section.model.velocities(np.array([24.0]))[0] == pytest.approx(250, rel=0.06)


def test_p_and_s_records_give_poissons_ratio_with_no_further_set_up(user, new_window, tmp_path):
    p = Survey()
    s = replace(p, cover=250, refractor=1000, delay=2 * p.delay, period=0.025)
    for name, survey in (("VERTICAL_GEOPHONE", p), ("SH_HORIZONTAL_GEOPHONE", s)):
        for each in survey.gathers():
            headers = {"SAMPLE_INTERVAL": each.interval, "DELAY": each.start[0], "SOURCE_LOCATION": each.shot_x[0]}
            saved(tmp_path / f"{name}_{each.shot_x[0] + 10:g}.sg2", seg2(each.samples, RECEIVER=name, **headers))
    user.drop(*tmp_path.glob("*.sg2"))
    user.press("Auto-pick")
    assert [len(user.project.pick_table(n)) for n in (0, 1)] == pytest.approx([120, 120], abs=4)
    user.keys(*["PgDown"] * 6)
    user.choose(user.panel("Gather"), "Component", "Component cross-line")
    assert user.project.pick_set.name == "SH picks" and user.project.line.shots[user.session.shot].name.startswith("SH")
    user.keys("Ctrl+4")
    user.choose(site := user.panel("Site"), "Subject", "Elastic")
    fields = {field.name: field.values for field in site.table.listing.fields}
    assert np.nanmedian(fields["Poisson's ratio"]) == pytest.approx(1 / 3, abs=0.03)
    user.menu("save")
    user.name_file(tmp_path / "line.mintrop")
    (other := new_window()).drop(tmp_path / "line.mintrop")
    assert [each.component for each in other.project.pick_sets] == ["vertical", "cross-line"]


def test_a_record_as_text_gets_its_geometry_in_the_import_dialog(user, tmp_path):
    np.savetxt(tmp_path / "record.txt", Survey().gathers()[0].samples.T)
    user.drop(tmp_path / "record.txt")
    for name, text in (("Sample interval (ms)", "0.5"), ("Spacing", "2"), ("Shots at", "-9")):
        user.type(user.dialog, name, text)
    user.press("OK")
    assert user.project.line.shots[0].x == -9 and user.project.line.traces.receiver_x[-1] == 46
