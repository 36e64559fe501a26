"""The automatic picker against the picks that the authors of six field surveys made, and an elastic model's times."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from mintrop.formats.reading import Reading
from mintrop.picking.automatic import DOUBTFUL, Onsets, pick_line
from mintrop.project.edits.importing import load
from mintrop.project.gathers import ShotGathers
from mintrop.survey.picks import Gap, Wave
from picking.automatic_lines import agreement, beside, corrections, misses, picked_survey

FIELD = ("field/refrapy_01", "field/refrapy_02", "field/fontaines_salees")
HARD = ("field/chiapas_met3b", "field/chiapas_tzi1", "field/cef_shear")


@cache
def picked(folder):
    gathers, known = picked_survey(folder)
    return gathers, known, pick_line(gathers, wave=Wave.S if "shear" in folder.name else Wave.P)


@pytest.mark.parametrize(
    ("name", "share"), [*zip(FIELD, (0.85, 0.75, 0.88), strict=True), ("truth/amplitude_line", 0.95)]
)
def test_picks_are_within_two_milliseconds(shared_data, name, share):
    _, known, onsets = picked(shared_data / name)
    assert np.mean(misses(onsets, known) <= 0.002) >= share


@pytest.mark.parametrize(("name", "least", "most"), list(zip(HARD, (0.4, 0.7, 0.7), (0.12, 0.05, 0.05), strict=True)))
def test_hard_lines_have_close_picks_and_few_wild_ones(shared_data, name, least, most):
    _, known, onsets = picked(shared_data / name)
    close, _, wild = agreement(onsets, known)
    assert close >= least and wild <= most


def test_the_channels_that_hold_only_noise_are_named(shared_data):
    gathers, _, found = picked(shared_data / "field/refrapy_02")
    x, gap = np.concatenate([gather.receiver_x for gather in gathers]), Onsets.join(found).gap
    assert ((gap == Gap.NOISE) == (x > 222)).all()


@pytest.mark.parametrize("name", FIELD + HARD)
def test_errors_cover_the_disagreement(shared_data, name):
    _, known, found = picked(shared_data / name)
    apart, error = misses(found, known), Onsets.join(found).error[np.isfinite(np.concatenate(known))]
    within_one, within_two = (np.mean((apart <= n * error)[np.isfinite(apart)]) for n in (1, 2))
    assert within_one < 0.85 and within_two > 0.8


def test_large_disagreements_gather_on_the_doubtful_picks(shared_data):
    known, found = ([each for name in FIELD + HARD for each in picked(shared_data / name)[part]] for part in (1, 2))
    apart = misses(found, known)
    doubtful = (Onsets.join(found).doubt[np.isfinite(np.concatenate(known))] >= DOUBTFUL)[np.isfinite(apart)]
    assert np.mean(doubtful) < 0.25
    assert np.mean(doubtful[apart[np.isfinite(apart)] > 0.005]) > 2 * np.mean(doubtful)


def test_correcting_one_pick_a_shot_improves_its_neighbours(shared_data):
    gathers, known, before = picked(shared_data / "field/refrapy_02")
    anchors = corrections(before, known)
    after, neighbours = pick_line(gathers, anchors=anchors), beside(anchors, known)
    assert misses(after, neighbours).mean() < 0.8 * misses(before, neighbours).mean()


def test_records_with_wrong_triggers_are_picked_on_their_own_first_breaks(shared_data):
    folder = shared_data / "field/fontaines_salees"
    corrected, known, _ = picked(folder)
    raw = [gather.start for gather in ShotGathers(load([folder / "records"], Reading()).value.line)]
    shifts = [start - gather.start for start, gather in zip(raw, corrected, strict=True)]
    found = pick_line([replace(gather, start=start) for gather, start in zip(corrected, raw, strict=True)])
    wrong = [index for index, shift in enumerate(shifts) if shift[0] > 0.05]
    assert len(wrong) == 4
    for index in wrong:
        assert np.mean(misses([found[index]], [known[index] + shifts[index]]) <= 0.002) >= 0.75
