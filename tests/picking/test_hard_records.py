"""The automatic picker on troubled records, against the times that they were made from."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from mintrop.picking.automatic import Onsets, pick_line
from mintrop.survey.picks import Gap
from picking.automatic_lines import Survey, agreement, misses
from picking.troubles import TROUBLES, faded, hard_line, with_troubles

SLOW = Survey(cover=220, refractor=1800, delay=0.014, period=0.02, noise=0.1)
SEEDS = range(24)


@cache
def picked(seed):
    line = hard_line(seed)
    return line, pick_line(line.gathers, wave=line.wave)


@pytest.mark.parametrize("trouble", TROUBLES, ids=lambda trouble: trouble.__name__)
def test_each_trouble_is_seen_through(trouble):
    close, _, wild = agreement(pick_line(with_troubles(SLOW, [trouble])), SLOW.truth())
    assert close >= 0.9 and wild == 0


def test_no_pick_in_use_is_impossible_whatever_the_troubles():
    for line, found in map(picked, SEEDS):
        for gather, onsets, instant in zip(line.gathers, found, line.instants, strict=True):
            used = np.isfinite(onsets.time)
            soonest = abs(gather.offset) / 8000 + (instant - 0.002 if instant < 0 else 0)
            assert (onsets.time >= np.maximum(soonest, gather.start) - 1e-9)[used].all(), line.survey
            assert (onsets.time <= gather.end)[used].all(), line.survey
            assert ((onsets.gap == Gap.NONE) == used).all()


def test_mixed_troubles_leave_most_picks_close_and_few_wild_with_errors_that_cover_them():
    lines, found = zip(*map(picked, SEEDS), strict=True)
    onsets, truth = [each for line in found for each in line], [row for line in lines for row in line.truth]
    close, _, wild = agreement(onsets, truth)
    assert close > 0.85 and wild < 0.02
    every, truth = Onsets.join(onsets), np.concatenate(truth)
    assert np.mean(np.isfinite(every.time[np.isnan(truth)])) < 0.08
    both = np.isfinite(every.time + truth)
    assert np.mean((abs(every.time - truth) < 2 * every.error)[both]) > 0.9


def test_picking_stops_where_the_arrival_is_lost():
    survey = Survey(noise=0.5, shots=(-1.0, 23.0, 47.0))
    gathers = faded(survey, 26)
    found, distance = Onsets.join(pick_line(gathers)), np.concatenate([abs(each.offset) for each in gathers])
    assert np.isfinite(found.time[distance < 26]).all()
    assert (found.gap[distance > 28] == Gap.LOST).all()


def test_a_false_trigger_gets_no_pick_and_harms_no_other_shot():
    survey = Survey(noise=0.3)
    gathers = survey.gathers()
    gathers[2] = faded(survey, -1)[2]
    found = pick_line(gathers)
    assert np.isnan(found.pop(2).time).all()
    assert misses(found, np.delete(survey.truth(), 2, axis=0)).max() < 0.002


def test_a_line_of_noise_and_trigger_bursts_gets_no_pick():
    survey = Survey(noise=1.0)
    assert np.isnan(Onsets.join(pick_line(with_troubles(survey, TROUBLES[:1], faded(survey, -1)))).time).all()


def test_arrivals_beyond_the_end_of_the_record_get_no_pick():
    gathers = [replace(each, samples=each.samples[:, :100]) for each in SLOW.gathers()]
    time, truth = Onsets.join(pick_line(gathers)).time, SLOW.truth().ravel()
    assert np.isnan(time[truth > 0.042]).all() and np.mean(abs(time - truth)[truth < 0.03] < 0.002) > 0.9
