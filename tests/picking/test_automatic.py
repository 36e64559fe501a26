"""The automatic picker on synthetic lines, against the times that they were made from."""

from dataclasses import replace

import numpy as np
import pytest

from mintrop import demo
from mintrop.formats.reading import Reading
from mintrop.layered.rays.tracing import trace
from mintrop.picking.automatic import DOUBTFUL, Onsets, pick_line
from mintrop.project.edits.importing import load
from mintrop.project.gathers import ShotGathers
from mintrop.survey.errors import Cancelled
from mintrop.survey.picks import Picks, Wave
from picking.automatic_lines import Survey, misses, scaled, wavelet

SHEAR = Survey(cover=180, refractor=600, delay=0.018, period=0.03, interval=0.001, blows=(1, -1))


def share_right(survey, gathers=None, **options):
    """The share of picks within an eighth of a period of the truth."""
    return np.mean(misses(pick_line(gathers or survey.gathers(), **options), survey.truth()) < survey.period / 8)


def traces_of(gather, rows):
    return replace(gather, **{name: value[rows] for name, value in vars(gather).items() if name != "interval"})


@pytest.mark.parametrize(
    "survey",
    [
        pytest.param(Survey(), id="clean"),
        pytest.param(Survey(blows=(1,)), id="upward"),
        pytest.param(scaled(10, 10), id="ten times larger"),
        pytest.param(scaled(0.1, 0.1), id="ten times smaller"),
        pytest.param(Survey(pre_trigger=0, interval=0.001), id="coarse without pre-trigger"),
        pytest.param(Survey(noise=0.6), id="noisy far traces"),
        pytest.param(Survey(cover=200, delay=0.012, period=0.02, air=0.5), id="air wave first"),
        pytest.param(Survey(receivers=(0.0, 60.0), shots=tuple(range(2, 59, 2)), noise=0.4), id="moving hammer"),
    ],
)
def test_picks_are_on_the_first_break(survey):
    assert share_right(survey) >= 0.95


def test_s_waves_are_picked_past_a_weak_p_wave_whichever_way_the_blow_went():
    """The first shot is left out: from far off the end, no trace shows the two waves parting, and P can be picked."""
    survey = replace(SHEAR, precursor=0.15)
    found = pick_line(survey.gathers(), wave=Wave.S)
    assert misses(found[1:], survey.truth()[1:]).max() < 0.1 * survey.period


def test_s_waves_may_swing_opposite_ways_on_the_two_sides_of_a_shot():
    gathers = [replace(each, samples=each.samples * np.sign(each.offset)[:, None]) for each in SHEAR.gathers()]
    assert share_right(SHEAR, gathers, wave=Wave.SV) >= 0.95


def test_reversed_geophones_are_picked_like_the_others():
    survey, rows = Survey(noise=0.1), [0, 5, 14, 15]
    gathers = survey.gathers()
    for gather in gathers:
        gather.samples[rows] *= -1
    assert misses(pick_line(gathers), survey.truth()).reshape(len(gathers), -1)[:, rows].max() < 0.002


def test_direct_waves_of_the_demo_line_give_the_soil_velocity(tmp_path):
    demo.write_demo(tmp_path)
    gathers = list(ShotGathers(load([tmp_path], Reading()).value.line))
    pairs = Picks.join([Picks(g.shot_x, g.receiver_x, 0.0, g.shot_elevation, g.receiver_elevation) for g in gathers])
    rays, time = trace(demo.demo_earth(), pairs), Onsets.join(pick_line(gathers)).time
    direct = (rays.layer == 1) & np.isfinite(time)
    assert np.sum(pairs.distance[direct] ** 2) / np.sum((pairs.distance * time)[direct]) == pytest.approx(450, rel=0.02)
    assert np.nanmax(abs(time - rays.time)) < 0.002


@pytest.mark.parametrize("shift", [0.065, 0.006, -0.006, -0.065])
def test_a_wrong_trigger_moves_that_shot_and_no_other(shift):
    survey = Survey(noise=0.2, pre_trigger=0.1)
    gathers, truth = survey.gathers(), survey.truth()
    gathers[3] = replace(gathers[3], start=gathers[3].start + shift)
    truth[3] += shift
    assert np.mean(misses(pick_line(gathers), truth).reshape(truth.shape) < 0.002, axis=1).min() >= 0.9


@pytest.mark.parametrize("shot_x", [15.0, 41.0, -20.0])
def test_a_wrong_shot_position_does_not_move_the_picks(shot_x):
    survey = Survey(noise=0.1)
    gathers = survey.gathers()
    gathers[2] = replace(gathers[2], shot_x=np.full(24, shot_x))
    apart = misses(pick_line(gathers), survey.truth()).reshape(-1, 24)
    assert np.mean(apart < 0.002, axis=1).min() >= 0.7 and np.mean(apart[np.isfinite(apart)] < 0.002) > 0.97


def test_records_without_positions_are_picked():
    survey = Survey()
    assert (
        share_right(survey, [replace(g, shot_x=0 * g.shot_x, receiver_x=0 * g.shot_x) for g in survey.gathers()])
        >= 0.95
    )


def test_sample_rates_and_channel_order_may_differ_between_shots():
    survey = Survey()
    gathers, truth = survey.gathers(), survey.truth()
    gathers[::2] = replace(survey, interval=0.001).gathers()[::2]
    gathers[3], truth[3] = traces_of(gathers[3], slice(None, None, -1)), truth[3, ::-1].copy()
    assert misses(pick_line(gathers), truth).max() < 0.002


def test_dead_killed_and_noise_only_channels_get_no_pick():
    gathers, random = Survey().gathers(), np.random.default_rng(1)
    for gather in gathers:
        count = gather.samples.shape[1]
        gather.samples[3] = 0.7
        gather.samples[8] = random.normal(0, 0.02, count)
        gather.samples[15] = np.sin(2 * np.pi * 50 * gather.interval * np.arange(count)) * 0.02
        gather.killed[20] = True
    for onsets in pick_line(gathers):
        assert np.flatnonzero(np.isnan(onsets.time)).tolist() == [3, 8, 15, 20]


def test_anchors_are_kept_exactly_even_on_a_dead_trace():
    gathers, anchors = Survey().gathers(), np.full((5, 24), np.nan)
    gathers[1].samples[4] = 0
    anchors[1, [4, 10, 20]] = 0.0123456789, 0.031, 5.0
    onsets = pick_line(gathers, anchors=list(anchors))[1]
    assert onsets.time[[4, 10, 20]].tolist() == [0.0123456789, 0.031, 5.0]
    assert not onsets.doubt[[4, 10, 20]].any()


def test_an_anchor_pulls_its_neighbours_off_an_earlier_wave():
    survey = Survey(shots=(-30.0,))
    (gather,), truth = survey.gathers(), survey.truth()
    time = gather.start[0] + gather.interval * np.arange(gather.samples.shape[1])
    gather.samples[:] += 0.5 * wavelet(time, truth[0] - 0.018, 0.01) * (gather.offset[:, None] / 80) ** -1.5
    anchors, neighbours = np.where(np.arange(24) == 12, truth, np.nan), [9, 10, 11, 13, 14, 15]
    assert misses(pick_line([gather]), truth)[neighbours].min() > 0.01
    assert misses(pick_line([gather], anchors=list(anchors)), truth)[neighbours].max() < 0.001


def test_noisy_traces_have_larger_errors_that_cover_the_truth():
    survey = Survey(noise=1.5)
    found = pick_line(survey.gathers())
    onsets, far = Onsets.join(found), np.concatenate([abs(gather.offset) > 35 for gather in survey.gathers()])
    assert np.mean(misses(found, survey.truth()) < 2 * onsets.error) >= 0.9
    assert np.nanmean(onsets.error[far]) > 1.2 * np.nanmean(onsets.error[~far])
    assert np.mean(Onsets.join(pick_line(Survey().gathers())).doubt >= DOUBTFUL) < 0.05


ODD = {
    "one trace": lambda gather: traces_of(gather, slice(5, 6)),
    "two traces": lambda gather: traces_of(gather, slice(5, 7)),
    "no trace": lambda gather: traces_of(gather, slice(0)),
    "all dead": lambda gather: replace(gather, samples=0 * gather.samples),
    "all killed": lambda gather: replace(gather, killed=~gather.killed),
    "no sample": lambda gather: replace(gather, samples=gather.samples[:, :0]),
    "nine samples": lambda gather: replace(gather, samples=gather.samples[:, :9]),
    "ends early": lambda gather: replace(gather, samples=gather.samples[:, :90]),
    "spikes": lambda gather: replace(gather, samples=np.eye(*gather.samples.shape, dtype=np.float32)),
    "huge": lambda gather: replace(gather, samples=gather.samples * np.float32(1e30)),
    "long before the shot": lambda gather: replace(gather, start=gather.start - 5),
    "long after the shot": lambda gather: replace(gather, start=gather.start + 5),
    "all at the shot": lambda gather: replace(gather, receiver_x=gather.shot_x),
}


@pytest.mark.parametrize("change", ODD.values(), ids=ODD)
@pytest.mark.parametrize("alone", [True, False])
def test_odd_records_give_a_row_for_every_trace(change, alone):
    first, *others = Survey(shots=(-1.0, 23.0)).gathers()
    gathers = [change(first)] if alone else [change(first), *others]
    for gather, onsets in zip(gathers, pick_line(gathers), strict=True):
        assert len(onsets) == len(gather)
        assert np.all(onsets.error[np.isfinite(onsets.time)] > 0)
        assert np.all((onsets.doubt >= 0) & (onsets.doubt <= 1))


def test_no_gathers_give_no_onsets():
    assert pick_line([]) == []


def test_a_line_too_long_for_one_fit_reports_steady_progress():
    survey, shares = Survey(shots=tuple(np.linspace(-9.5, 55.5, 34)), interval=0.001), []
    assert share_right(survey, progress=shares.append) >= 0.95
    assert shares == sorted(shares)
    assert shares[-1] == 1
    assert np.diff([0, *shares]).max() < 0.05


def test_picking_can_be_cancelled():
    def cancel(share):
        if share > 0.3:
            raise Cancelled

    with pytest.raises(Cancelled):
        pick_line(Survey().gathers(), progress=cancel)
