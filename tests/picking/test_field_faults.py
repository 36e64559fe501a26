"""A spread that is a station off, an early blow, and bad traces with clear ones beyond."""

from dataclasses import replace

import numpy as np
import pytest

from earths import known_picks
from mintrop.picking.automatic import pick_line
from mintrop.picking.quality.blunders import spread_offset
from picking.automatic_lines import Survey, misses


def offset_of(picks, by=0.0):
    picks = replace(picks, receiver_x=picks.receiver_x - by, trace=np.arange(len(picks)))
    found = spread_offset(picks, np.unique(picks.shot_x, return_inverse=True)[1])
    return found and found[0]


@pytest.mark.parametrize("earth", ["two_layers", "three_layers"])
def test_a_spread_that_is_off_is_found_by_how_much(earth):
    picks = known_picks(earth)
    step = np.diff(np.unique(picks.receiver_x))[0]
    assert [offset_of(picks, n * step) for n in (0, 1, -1, 2)] == [None, step, -step, 2 * step]


def test_a_dip_is_no_offset():
    assert offset_of(known_picks("dipping_bed")) is None


@pytest.mark.parametrize(("lead", "size"), [(0.02, 0.25), (0.011, 0.1)])
def test_the_real_blow_is_picked_behind_a_weaker_one(lead, size):
    survey = Survey(pre_trigger=0.05)
    gathers = survey.gathers()
    early = np.roll(replace(survey, noise=0).gathers()[2].samples, -round(lead / survey.interval), axis=1)
    gathers[2] = replace(gathers[2], samples=gathers[2].samples + size * early)
    found = pick_line(gathers)
    assert np.mean(misses(found[2:3], survey.truth()[2:3]) < 0.0025) > 0.85
    assert [each.early_blow[0] for each in found] == pytest.approx(
        [np.nan, np.nan, lead, np.nan, np.nan], abs=5e-4, nan_ok=True
    )


@pytest.mark.parametrize("late", [0.008, 0.016, 0.024])
def test_a_late_trigger_is_no_early_blow(late):
    survey = Survey(pre_trigger=0.05)
    gathers = survey.gathers()
    gathers[2] = replace(gathers[2], start=gathers[2].start - late)
    found = pick_line(gathers)[2]
    assert np.isnan(found.early_blow).all() and np.nanmedian(found.time - survey.truth()[2]) == pytest.approx(
        -late, abs=0.002
    )


def test_the_picker_goes_on_beyond_bad_traces_and_leaves_those_unpicked():
    x, shots = 3.0 * np.arange(48), 3 * np.r_[-0.5:48:6]
    survey = Survey(receivers=tuple(x), shots=tuple(shots), cover=300, refractor=900, delay=0.012, noise=0.3)
    random, bad, gathers = np.random.default_rng(0), (x >= 60) & (x < 78), survey.gathers()
    for each in gathers:
        each.samples[bad] = random.normal(size=each.samples[bad].shape) * abs(each.samples[bad]).max(axis=1)[:, None]
    time = np.array([each.time for each in pick_line(gathers)])
    beyond = np.where(shots[:, None] < 60, x >= 78, x < 60)
    assert np.mean(abs(time - survey.truth())[beyond] < 0.002) > 0.7 and np.isnan(time[:, bad]).all()
