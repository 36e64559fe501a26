from dataclasses import replace

import numpy as np
import pytest

import mintrop
from earths import depth_error, flat_model, known_model, known_picks, noisy_picks, random_model, survey
from mintrop.delay_time.analysis import analyse
from mintrop.delay_time.sections import delay_time_section
from mintrop.delay_time.settings import Method, Settings
from mintrop.geometry.preparation import prepare
from mintrop.layered.rays.tracing import trace
from mintrop.numerics import fitting
from mintrop.survey.picks import Picks

SHOTS, RECEIVERS = np.r_[-40, np.arange(-1, 130, 15), 160], np.arange(0.0, 120, 2.5)


def section_of(picks, count=None):
    return delay_time_section(analyse(prepare(picks), Settings(layer_count=count)), Method.TIME_TERM)


@pytest.mark.parametrize(
    ("velocities", "thicknesses"),
    [([400, 2000], [5]), ([400, 1500, 4000], [3, 7]), ([300, 700, 1500, 2800, 5200], [1.5, 3, 6, 11])],
)
def test_flat_layers_are_counted_and_recovered(velocities, thicknesses):
    model, pairs = flat_model(velocities, thicknesses), survey(SHOTS, RECEIVERS)
    found = section_of(replace(pairs, time=trace(model, pairs).time))
    assert found.mean_velocities == pytest.approx(velocities, rel=0.01)
    assert depth_error(found.model, model, found.x) < 0.02


@pytest.mark.parametrize(("name", "limit"), [("two_layers", 0.04), ("three_layers", 0.06), ("dipping_bed", 0.02)])
def test_known_earths(name, limit):
    found = section_of(known_picks(name))
    assert depth_error(found.model, known_model(name), found.x) < limit


@pytest.mark.parametrize("seed", range(6))
def test_random_earths(seed):
    model = random_model(seed, 2 + seed % 2)
    found = section_of(noisy_picks(model, seed))
    assert len(found.model.layers) == len(model.layers) and depth_error(found.model, model, found.x) < 0.1


def test_overlapping_spreads_make_one_section():
    model = random_model(3, 2)
    pairs = Picks.join(
        [survey(first + np.array([-30, -1, 23, 47, 76]), first + np.arange(0.0, 47, 2), model) for first in (0, 36, 72)]
    )
    found = section_of(replace(pairs, time=trace(model, pairs).time))
    assert len(found.x) == 60 and depth_error(found.model, model, found.x) < 0.04


def test_a_moving_hammer_gives_the_same_section():
    picks = known_picks("two_layers")
    turned = Picks(
        picks.receiver_x, picks.shot_x, picks.time, picks.receiver_elevation, picks.shot_elevation, picks.error
    )
    assert depth_error(section_of(turned).model, known_model("two_layers"), np.unique(picks.receiver_x)) < 0.04


def test_one_direction_is_a_doubt_and_no_refractor_an_error():
    pairs = survey([0.0], RECEIVERS[1:])
    with pytest.warns(mintrop.MintropWarning, match="reverse shot"):
        mintrop.section(replace(pairs, time=trace(flat_model([400, 2000], [5]), pairs).time), method="time-term")
    with pytest.raises(mintrop.MintropError, match="no refractor"):
        mintrop.section(replace(pairs, time=pairs.distance / 500))


def test_long_lines_are_solved_sparsely_to_the_same_result(monkeypatch):
    rng = np.random.default_rng(0)
    blocks = [
        fitting.Equations(
            rng.integers(30, size=(200, 3)), rng.normal(size=(200, 3)), rng.normal(size=200), rng.uniform(1, 2, 200)
        )
    ]
    design = np.zeros((200, 30))
    np.add.at(design, (np.arange(200)[:, None], blocks[0].index), blocks[0].factor / blocks[0].error[:, None])
    for limit in (0, 30):
        monkeypatch.setattr(fitting, "DENSE_UP_TO", limit)
        found, variances = fitting.solve(blocks, 30, np.array([4, 7]))
        assert found == pytest.approx(np.linalg.lstsq(design, blocks[0].value / blocks[0].error)[0])
        assert variances == pytest.approx(np.linalg.inv(design.T @ design).diagonal()[[4, 7]])


def test_a_few_large_errors_do_not_become_those_of_all_picks():
    picks = known_picks("two_layers")
    few = np.where(np.arange(len(picks)) < 5, 0.004, np.nan)
    arrivals = prepare(replace(picks, error=few))
    assert not arrivals.errors_known
    assert np.median(arrivals.picks.error) == pytest.approx(0.015 * np.median(arrivals.picks.time))
    assert arrivals.picks.error.max() == 0.004
    assert set(prepare(replace(picks, error=np.where(np.isnan(few), 0.001, np.nan))).picks.error) == {0.001}
