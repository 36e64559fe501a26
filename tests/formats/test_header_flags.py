"""Header fields that change a time, a position or a sign; components; and records that lack positions."""

from dataclasses import replace

import numpy as np
import obspy
import pytest

from formats.builders import ramp, saved, seg2, segy
from mintrop.formats.reading import Reading
from mintrop.messages.message import Severity
from mintrop.project.edits.blows import lost_records, remove_shots, stack_repeats
from mintrop.project.edits.importing import load
from mintrop.project.edits.records import add_records
from mintrop.project.edits.surface_waves import with_wave_settings
from mintrop.project.file.storage import open_project, save_project
from mintrop.project.findings.line import line_findings
from mintrop.project.gathers import gather_of
from mintrop.project.results.surface_waves import is_love, line_of_waves
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Wave

SWEEP = {127: ("h", 10), 131: ("h", 8000)}


def opened(folder, *contents, **answers):
    for number, content in enumerate(contents):
        saved(folder / f"{number}.{'sg2' if content[0] == 0x55 else 'sgy'}", content)
    return load([folder], Reading.of(answers)).value


def samples_of(project):
    return gather_of(project.line, project.line.traces_of(0)).samples


def test_a_datum_is_added_in_the_unit_of_the_file(tmp_path):
    project = opened(tmp_path, seg2(ramp(), shared={"UNITS": "FEET"}, DATUM=1000, SOURCE_LOCATION="-1 0 5"))
    assert project.line.shots[0].elevation == pytest.approx(1005 * 0.3048)
    assert project.line.traces.receiver_elevation == pytest.approx(304.8)


@pytest.mark.parametrize(
    "content",
    [
        seg2(ramp(), each=lambda row: {"TRACE_TYPE": "DEAD" if row == 2 else "SEISMIC_DATA"}),
        segy(ramp(), each=lambda row: {29: ("h", 2 if row == 2 else 1)}),
    ],
    ids=["SEG-2", "SEG-Y"],
)
def test_a_dead_trace_is_killed(tmp_path, content):
    assert opened(tmp_path, content).line.traces.killed.tolist() == [False, False, True, False]


def test_a_reversed_polarity_is_put_right(tmp_path):
    project = opened(tmp_path, seg2(ramp(), each=lambda row: {"POLARITY": -1 if row == 1 else 1}))
    assert samples_of(project) == pytest.approx(ramp() * [[1], [-1], [1], [1]])
    (tmp_path / "0.sg2").unlink()
    assert samples_of(opened(tmp_path, segy(ramp(), binary={3257: ("H", 2)}))) == pytest.approx(-ramp())


def test_a_blow_that_is_flagged_as_reversed_does_not_cancel_in_a_stack(tmp_path):
    time = np.arange(400) - 40 - 20 * np.arange(12)[:, None]
    blow = np.sin(time / 6) * np.exp(-abs(time) / 40) * (time > 0)
    project = stack_repeats(opened(tmp_path, seg2(blow), seg2(-blow, POLARITY=-1))).value
    assert samples_of(project) == pytest.approx(blow, abs=1e-6)


@pytest.mark.parametrize(
    ("content", "words", "severity"),
    [
        (seg2(ramp(), STATIC_CORRECTIONS="0.004 0.004 0.008"), "corrections of up to 8.0 ms", Severity.WARNING),
        (segy(ramp(), each=lambda row: {103: ("h", -25), 215: ("h", -10)}), "up to -2.5 ms", Severity.WARNING),
        (segy(ramp(), each=lambda row: {125: ("h", 1), **SWEEP}), "not been correlated", Severity.WARNING),
        (seg2(ramp(), SOURCE="VIBRATOR 10 120 8"), "vibrator", Severity.WARNING),
        (segy(ramp(), binary={3229: ("h", 4)}), "stacked section", Severity.WARNING),
        (seg2(ramp(), SKEW=0.002), "SKEW of 2.0 ms", Severity.NOTE),
        (seg2(ramp(), AMPLITUDE_RECOVERY="AGC 0.1"), "gain", Severity.NOTE),
        (segy(ramp(), each=lambda row: {107: ("h", 12)}), "lag times", Severity.NOTE),
        (segy(ramp(), each=lambda row: {113: ("h", 30)}), "mute", Severity.NOTE),
    ],
    ids=range(9),
)
def test_what_cannot_be_undone_is_a_finding(tmp_path, content, words, severity):
    (found,) = (each for each in line_findings(opened(tmp_path, content)) if each.kind == "reading")
    assert words in found.facts().replace("\u2212", "-") and found.severity is severity


@pytest.mark.parametrize(
    "content",
    [
        seg2(ramp(), STATIC_CORRECTIONS="0.004 0.004 0", SKEW=-0.0001, AMPLITUDE_RECOVERY="NONE", DATUM=0),
        segy(ramp(), binary={3249: ("h", 1)}, each=lambda row: {125: ("h", 1), 99: ("h", 4)}),
        segy(ramp(), each=lambda row: {125: ("h", 2), **SWEEP}),
    ],
    ids=["unapplied statics", "hammer", "correlated"],
)
def test_ordinary_headers_raise_no_note(tmp_path, content):
    assert not opened(tmp_path, content).notes


def test_cross_line_records_are_of_sh_and_love_waves(tmp_path):
    project = opened(tmp_path, seg2(ramp(), RECEIVER="SH_HORIZONTAL_GEOPHONE"))
    assert is_love(project) and project.pick_set.wave is Wave.SH


@pytest.mark.parametrize("vertical", ["VERTICAL_GEOPHONE", None])
def test_p_and_s_records_are_never_stacked_or_used_together(tmp_path, vertical):
    project = opened(tmp_path, seg2(ramp(), RECEIVER=vertical), seg2(-ramp(), RECEIVER="SH_HORIZONTAL_GEOPHONE"))
    assert [each.wave for each in project.pick_sets] == [Wave.P, Wave.SH]
    assert project.line.in_use.tolist() == [True] * 4 + [False] * 4 and not is_love(project)
    with pytest.raises(MintropError, match="nothing to stack"):
        stack_repeats(project)


@pytest.fixture
def p_and_s(tmp_path):
    return opened(tmp_path, seg2(ramp(), RECEIVER="VERTICAL"), seg2(-ramp(), RECEIVER="SH_HORIZONTAL_GEOPHONE"))


def test_picks_go_to_the_set_of_the_records_that_they_name_or_of_the_wave_that_is_given(p_and_s, tmp_path):
    named = saved(tmp_path / "a.csv", "shot_x_m,receiver_x_m,time_ms,file,channel\n-1,0,4,1.sg2,1\n-1,2,12,1.sg2,2\n")
    bare = saved(tmp_path / "b.csv", "shot_x_m,receiver_x_m,time_ms\n-1,0,4\n-1,2,12\n")
    for project in (load([tmp_path, named], Reading()).value, load([tmp_path, bare], Reading(), wave=Wave.S).value):
        assert [project.pick_table(n).file.tolist() for n in (0, 1)] == [[], ["1.sg2"] * 2]
    picks_first = add_records(load([bare], Reading(), wave=Wave.SH).value, [tmp_path], Reading()).value
    assert picks_first.pick_table().file.tolist() == ["1.sg2"] * 2


def test_surface_waves_keep_to_their_component_whichever_set_is_active(p_and_s):
    assert line_of_waves(replace(p_and_s, active=1)).component == "vertical"
    assert line_of_waves(with_wave_settings(p_and_s, love=True)).component == "cross-line"


def test_a_pick_set_goes_with_the_last_of_its_records(p_and_s):
    project = remove_shots(replace(p_and_s, active=1), [1])
    assert [each.wave for each in project.pick_sets] == [Wave.P] and project.line.in_use.all()


def write_sac(folder, shot, offsets):
    for row, offset in enumerate(offsets):
        header = {"delta": 0.001, "station": f"G{row}", "sac": {"dist": offset / 1000, "o": 0.0}}
        obspy.Trace(np.float32(ramp()[row] + shot), header).write(str(folder / f"{shot}_{row}.sac"), "SAC")


def test_sac_files_of_one_trace_each_make_a_gather_for_each_shot(tmp_path):
    for shot in (1, 2):
        write_sac(tmp_path, shot, [6, 8, 10, 12])
    save_project(opened(tmp_path, shots="0,10"), tmp_path / "line.mintrop")
    project = open_project(tmp_path / "line.mintrop")[0]
    assert project.line.traces.receiver_x.tolist() == [6, 8, 10, 12, 16, 18, 20, 22]
    assert samples_of(project) == pytest.approx(ramp() + 1)
    (tmp_path / "2_3.sac").unlink()
    assert lost_records(project.line) == [tmp_path / "2_3.sac"]


@pytest.mark.parametrize("x", [[-12, -10, -8, -6], [-3, -1, 1, 3], [-2.5, -0.5, 1.5, 3.5], [-3.5, -1.5, 0.5, 2.5]])
def test_sac_offsets_without_a_side_follow_the_channels(tmp_path, x):
    write_sac(tmp_path, 1, np.abs(x))
    assert opened(tmp_path).line.traces.receiver_x.tolist() == x


def test_a_geometry_table_places_sac_files_by_their_own_names(tmp_path):
    write_sac(tmp_path, 1, [6, 8, 10, 12])
    rows = "".join(f"1_{row}.sac,1,50,{40 - row}\n" for row in range(4))
    table = saved(tmp_path / "geometry.csv", f"file,channel,shot_x_m,receiver_x_m\n{rows}")
    assert load([tmp_path], Reading(), geometry=table).value.line.traces.receiver_x.tolist() == [40, 39, 38, 37]


def test_a_record_as_text_takes_its_geometry_from_the_answers(tmp_path):
    np.savetxt(tmp_path / "record.txt", np.random.default_rng(0).normal(size=(200, 12)))
    line = opened(tmp_path, interval_ms=1, spacing=10, shots=-20, units="ft").line
    assert line.shots[0].x == pytest.approx(-6.096) and line.traces.receiver_x == pytest.approx(3.048 * np.arange(12))
