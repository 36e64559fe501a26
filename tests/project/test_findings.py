import json
from dataclasses import replace

import numpy as np
import pytest

from earths import known_picks, noisy_picks, random_model
from mintrop.cli import main
from mintrop.demo import demo_earth
from mintrop.formats.picks.files import write_picks
from mintrop.formats.reading import Reading
from mintrop.layered.rays.tracing import trace
from mintrop.messages.message import Message
from mintrop.messages.quantities import Length, Position
from mintrop.project.document import Project
from mintrop.project.edits.attach import attach_picks
from mintrop.project.edits.importing import load
from mintrop.project.edits.layout import reverse_channels, scale_positions, set_shots
from mintrop.project.edits.picks import shift_picks
from mintrop.project.edits.traces import at_same_geophones, toggle_traces
from mintrop.project.findings.finding import Finding, Severity, Stage
from mintrop.project.findings.listing import OF_PICKS, dismiss, open_findings
from mintrop.project.results.interpretation import Results, interpret
from mintrop.project.results.quality import quality_of
from mintrop.project.results.sections import AnyMethod, section_by
from mintrop.survey.picks import State


@pytest.fixture(scope="module")
def demo(demo_records):
    return load([demo_records], Reading()).value


def worst(project):
    return next((each for each in open_findings(Results(project), OF_PICKS) if each.severity < Severity.NOTE), None)


def mended(project, label):
    assert worst(project).remedy.label == label
    project = worst(project).remedy.edit(project)
    assert worst(project) is None
    return project


def late(by, shot=3):
    picks = noisy_picks(random_model(1, 2), 1)
    return replace(picks, time=picks.time + by * (np.arange(len(picks)) // 48 == shot))


def test_one_misplaced_shot_goes_to_its_loudest_trace_and_the_others_stay(demo):
    found = mended(set_shots(demo, [5], [20.0], "x"), "Place the shots")
    off = abs(found.line.shot_x - demo.line.shot_x)
    assert 0 < off.max() <= 1.25 and not off[demo.line.traces.shot != 5].any() and "field notes" in str(found.notes[-1])


def test_reversed_channels_are_turned_back(demo):
    found = mended(reverse_channels(demo, range(len(demo.line.shots))), "Reverse the channels")
    np.testing.assert_array_equal(found.line.traces.receiver_x, demo.line.traces.receiver_x)


def test_shots_are_not_moved_when_it_may_be_the_geophones_that_are_wrong(demo):
    shots = range(len(demo.line.shots))
    counted = set_shots(scale_positions(demo, 0.4), shots, [shot.x for shot in demo.line.shots], "x")
    assert worst(counted).severity is Severity.SERIOUS and worst(counted).remedy.command == "geometry"


def test_a_reversed_geophone_is_turned_back(demo):
    picked = demo.with_picks(slice(None), time=1.0)
    picked = picked.with_picks(slice(None), time=trace(demo_earth(), picked.pick_table()).time)
    turned = toggle_traces(picked, at_same_geophones(picked, np.array([10])), "flipped")
    assert not mended(turned, "Reverse it").line.traces.flipped.any()


def test_swapped_channels_are_swapped_back():
    picks = noisy_picks(random_model(2, 2), 2, 0.0003)
    places = [picks.receiver_x == 30, picks.receiver_x == 42.5]
    wrong = {
        name: np.select(places, [getattr(picks, name)[p][0] for p in places[::-1]], getattr(picks, name))
        for name in ("receiver_x", "receiver_elevation")
    }
    found = mended(attach_picks(Project(), replace(picks, **wrong), "").value, "Swap them").pick_table()
    order = np.lexsort((found.receiver_x, found.shot_x))
    np.testing.assert_allclose(found.time[order], picks.time)
    np.testing.assert_allclose(found.receiver_elevation[order], picks.receiver_elevation)


@pytest.mark.parametrize(("by", "shot", "stays"), [(0.0042, 3, True), (0.06, 3, False), (0.004, 6, False)])
def test_a_dismissal_does_not_cover_a_larger_error_or_another_shot(by, shot, stays):
    project = attach_picks(Project(), late(0.004), "").value
    dismissed = dismiss(project, worst(project), "Known").pick_set.dismissed
    changed = attach_picks(Project(), late(by, shot), "").value.with_pick_set(dismissed=dismissed)
    assert (worst(changed) is None) == stays


def test_a_dismissal_at_one_place_does_not_cover_another_however_far_along_the_line():
    def fault(x, throw=2.0):
        return Finding.of("section", Stage.SECTION, Message("unmarked_fault", throw=Length(throw), x=Position(x)))

    (dismissal,) = dismiss(Project(), fault(1010), "Known").pick_set.dismissed
    assert fault(1010, 2.3).is_dismissed_by(dismissal)
    assert not fault(1110).is_dismissed_by(dismissal) and not fault(1010, 3).is_dismissed_by(dismissal)


@pytest.mark.parametrize("command", [["section", "--method", "time-term"], ["velocity"], ["check"], ["tomo"]])
def test_commands_print_the_list_and_give_it_as_data(tmp_path, capsys, command):
    write_picks(late(0.06), tmp_path / "late.csv")
    with pytest.raises(SystemExit) as ended:
        main([*command, str(tmp_path / "late.csv"), "--json"])
    said = capsys.readouterr()
    found = json.loads(said.out)["open_findings"]
    assert ended.value.code == 0 and said.err.startswith("serious warning: 1 shot has a trigger error.")
    assert (found[0]["kind"], found[0]["severity"], found[0]["remedy"]) == ("trigger", "serious", "Apply shifts")
    assert all(said.err.count(each["text"]) == 1 for each in found) and "Refine" not in said.err


def test_a_section_that_is_accepted_as_out_of_date_is_doubted_again_when_the_picks_change_again():
    refined = section_by(attach_picks(Project(), late(0.0), "").value.with_settings(layer_count=2), AnyMethod.RAYTRACE)
    moved = shift_picks(refined.project, np.array([5]), 0.0002)
    accepted = dismiss(moved, open_findings(interpret(moved))[0], "One pick")
    for project, stale in ((moved, True), (accepted, False), (shift_picks(accepted, np.array([6]), 0.0002), True)):
        assert any("picks have changed" in each.facts() for each in open_findings(interpret(project))) == stale


def test_a_shot_that_both_its_energy_and_its_picks_misplace_is_one_finding(demo):
    picked = demo.with_picks(slice(None), time=1.0)
    picked = picked.with_picks(slice(None), time=trace(demo_earth(), picked.pick_table()).time)
    found = open_findings(Results(set_shots(picked, [5], [90.0], "x")), OF_PICKS)
    assert [each.stage for each in found if each.kind == "shot position"] == [Stage.LINE]


def test_three_picks_moved_by_hand_are_no_trigger_error_but_a_whole_shot_is():
    picks = known_picks("two_layers")
    project = attach_picks(Project(), picks.take(np.isin(picks.shot_x, np.unique(picks.shot_x)[1::3])), "").value
    project = project.with_picks(slice(None), state=State.AUTOMATIC)
    quality = quality_of(project)
    shot = np.flatnonzero(quality.shot == 1)
    compared = np.intersect1d(quality.reciprocals.row, shot)
    nearest = shot[np.argsort(abs(quality.picks.offset[shot]))[:2]]

    def kinds(rows):
        traces = quality.picks.trace[rows]
        moved = project.with_picks(traces, time=project.picks.time[traces] + 0.006, state=State.MANUAL)
        return [finding.kind for finding in open_findings(interpret(moved))]

    assert "trigger" not in kinds(np.r_[compared, nearest]) and "trigger" in kinds(shot)
