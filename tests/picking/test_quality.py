from dataclasses import replace

import numpy as np
import pytest

from earths import noisy_picks, random_model, survey
from mintrop.demo import demo_earth
from mintrop.formats.reading import Reading
from mintrop.layered.rays.tracing import trace
from mintrop.project.document import Project
from mintrop.project.edits.attach import attach_picks
from mintrop.project.edits.geometry import set_time_shift
from mintrop.project.edits.importing import load
from mintrop.project.edits.picks import auto_pick
from mintrop.project.edits.traces import at_same_geophones, toggle_traces
from mintrop.project.results.quality import Quality


def quality_of(picks):
    return Quality(attach_picks(Project(), picks, "").value)


def kinds(quality):
    return [finding.kind for finding in quality.flaws if finding.kind != "Reciprocal"]


@pytest.mark.parametrize("seed", range(8))
def test_a_sound_line_raises_nothing(seed):
    assert kinds(quality_of(noisy_picks(random_model(seed, 2 + seed % 2), seed))) == []


def test_shots_between_geophones_have_reciprocal_times():
    model = random_model(0, 2)
    pairs = survey(np.arange(1.0, 100, 14), np.arange(0.0, 101, 2), model)
    found = quality_of(replace(pairs, time=trace(model, pairs).time)).reciprocals.once
    assert len(found) == 8 * 7 / 2 and np.median(abs(found.mismatch)) < 3e-5


@pytest.mark.parametrize("late", [{3: 0.004}, {1: -0.003, 6: 0.06, 7: 0.07}, dict.fromkeys(range(11), -0.006)])
def test_trigger_errors_are_recovered(late):
    picks = noisy_picks(random_model(1, 2), 1)
    errors = np.array([late.get(shot, 0.0) for shot in range(11)])
    shifts = quality_of(replace(picks, time=picks.time + errors.repeat(48))).shifts
    assert shifts.shift == pytest.approx(-errors[shifts.shot], abs=0.001)
    assert (shifts.clear == (errors[shifts.shot] != 0)).all()


def test_a_delay_that_every_shot_has_is_one_note_with_both_causes():
    picks = noisy_picks(random_model(1, 2), 1)
    quality = quality_of(replace(picks, time=picks.time + 0.03))
    assert kinds(quality) == ["Common delay"] and abs(quality.shifts.shift).max() < 0.001
    assert all(words in str(quality.flaws[0].message) for words in ("about 30.", "thin, slow soil", "trigger"))


def test_no_shift_would_make_a_pick_negative():
    picks = noisy_picks(random_model(1, 2), 1)
    time = picks.time + 0.01 * (np.arange(len(picks)) // 48 == 3)
    time[3 * 48 + time[3 * 48 : 4 * 48].argmin()] = 0.004
    assert quality_of(replace(picks, time=time)).shifts.shift.min() == pytest.approx(-0.004)


@pytest.mark.parametrize("pair", [(50.0, 52.5), (30.0, 42.5)])
def test_swapped_channels_are_told_from_a_local_delay(pair):
    picks = noisy_picks(random_model(2, 2), 2, 0.0003)
    x = picks.receiver_x
    swapped = quality_of(replace(picks, receiver_x=np.select([x == pair[0], x == pair[1]], pair[::-1], x)))
    assert f"The channels at {pair[0]:g} m and {pair[1]:g} m seem swapped." in [str(f.message) for f in swapped.flaws]
    assert "Swapped" not in kinds(quality_of(replace(picks, time=picks.time + 0.003 * (x == pair[0]))))


@pytest.mark.parametrize(("true", "given"), [(43.75, 50.0), (-30.0, 150.0)])
def test_a_wrong_shot_position_is_flagged(true, given):
    picks = noisy_picks(random_model(3, 2), 3)
    found = quality_of(replace(picks, shot_x=np.where(picks.shot_x == true, given, picks.shot_x))).flaws
    assert found[0].kind == "Shot position" and f"at {given:g} m" in str(found[0].message)


def test_a_reversed_geophone_is_flagged(demo_records):
    project = load([demo_records], Reading()).value.with_picks(slice(None), time=1.0)
    project = project.with_picks(slice(None), time=trace(demo_earth(), project.pick_table()).time)
    assert kinds(Quality(project)) == []
    turned = toggle_traces(project, at_same_geophones(project, np.array([10])), "flipped")
    assert [str(finding.message) for finding in Quality(turned).flaws] == ["The geophone at 25 m seems reversed."]


def test_the_four_early_triggers_of_fontaines_salees(shared_data):
    folder = shared_data / "field/fontaines_salees"
    project = load([folder / "records"], Reading(), geometry=folder / "geometry.csv").value
    true = project.line.traces.time_shift[::60]
    project = set_time_shift(project, np.arange(1860), 0.0)
    shifts = Quality(auto_pick(project).applied_to(project)).shifts
    assert shifts.shift == pytest.approx(true, abs=0.002) and shifts.clear[true < -0.05].all()
