"""The depth to a velocity, against known earths."""

from dataclasses import replace

import numpy as np
import pytest

from earths import flat_times, survey
from mintrop.geometry.preparation import prepare
from mintrop.horizons.averaging import depth_table
from mintrop.horizons.depths import DepthProfile, GroundKind
from mintrop.horizons.stretches import stretch_edges, stretches
from mintrop.layered.inversion.unknowns import Unknowns
from mintrop.layered.refinement import Refinement
from mintrop.layered.section import Holds
from mintrop.survey.errors import MintropError
from mintrop.tomography.grid import grid_for
from mintrop.tomography.rays import Tracer
from mintrop.tomography.smooth_ground import STEP, SmoothGround, SmoothMesh
from rough import gradual_line, rough_line

PAIRS = survey(np.arange(-2.0, 100, 16.5), np.arange(0.0, 95, 4))
DISTANCE = abs(PAIRS.offset)


def table_of(picks, **given):
    return depth_table(Refinement(prepare(picks), **given))


def noisy(time):
    return PAIRS.put(slice(None), time=time + np.random.default_rng(1).normal(0, 3e-4, len(time)), error=3e-4)


def scores(horizon, true):
    return abs(horizon.depth - true).mean() / true.mean(), np.mean((horizon.low <= true) & (true <= horizon.high))


@pytest.fixture(scope="module")
def gradient_picks():
    """V = 500 + 100 z, whose times are Slotnick's."""
    return noisy(2 / 100 * np.arcsinh(100 * DISTANCE / (2 * 500)))


@pytest.fixture(scope="module")
def gradient(gradient_picks):
    return table_of(gradient_picks)


@pytest.mark.parametrize("velocity", [900, 1500, 2500])
def test_a_straight_gradient_reaches_each_velocity_at_its_depth(gradient, velocity):
    horizon, true, middle = gradient.to(velocity), (velocity - 500) / 100, slice(4, 20)
    assert horizon.depth[middle] == pytest.approx(true, rel=0.08)
    assert (horizon.low[middle] < true).all() and (true < horizon.high[middle]).all()


def test_below_the_rays_only_a_least_depth_is_given(gradient):
    """The longest ray, of 97 m, turns at 44 m and 4900 m/s."""
    horizon = gradient.to(8000)
    assert not horizon.covered.any() and np.isnan(horizon.high).all()
    assert 25 < horizon.low[12] < 50 and horizon.low[0] < horizon.low[12]
    assert (gradient.to(300).depth == 0).all()
    with pytest.raises(MintropError, match="between"):
        gradient.to(np.nan)


def test_the_order_of_the_picks_does_not_matter(gradient, gradient_picks):
    other = table_of(gradient_picks.take(np.random.default_rng(0).permutation(len(PAIRS))))
    assert other.to(1500).high == pytest.approx(gradient.to(1500).high, rel=1e-3)


def test_every_velocity_within_a_jump_lies_at_the_boundary():
    table = table_of(noisy(flat_times([500, 3000], [6.0], DISTANCE)))
    assert table.kind is GroundKind.SHARP and not table.to(4500).covered.any()
    for velocity in (1000, 2500):
        error, inside = scores(table.to(velocity), np.full(24, 6.0))
        assert error < 0.06 and inside == 1


def test_gradual_weathering_is_named_so_and_its_band_holds_the_truth():
    earth = gradual_line(21, 24, cell=0.5)
    table = table_of(earth.picks)
    assert table.kind is GroundKind.GRADUAL
    for velocity, true in earth.depth.items():
        error, inside = scores(table.to(velocity), true)
        assert error < 0.1 and inside > 0.8


def test_a_held_borehole_draws_the_horizon_to_it_and_narrows_the_band():
    earth = rough_line(31, "both", 24, cell=0.4)
    drilled = 1.12 * earth.rock_depth[8]
    free = table_of(earth.picks).to(1700)
    held = table_of(earth.picks, holds=Holds(depths=((1, earth.x[8], drilled),))).to(1700)
    assert held.depth[8] == pytest.approx(drilled, rel=0.04) and abs(free.depth[8] / drilled - 1) > 0.06
    assert (held.high - held.low)[8] < 0.6 * (free.high - free.low)[8]


def test_the_derivatives_of_smooth_ground_agree_with_finite_differences(gradient_picks):
    arrivals = prepare(gradient_picks)
    mesh = SmoothMesh(arrivals, Tracer(grid_for(arrivals), arrivals.picks))
    random = np.random.default_rng(0)
    ground = SmoothGround.level(mesh)
    ground = ground.with_values({key: each + random.normal(0, 0.1, len(each)) for key, each in ground.values.items()})
    ground = ground.with_values({STEP: np.array([1.1, -0.5])})
    unknowns = Unknowns(ground.values, ground.positions)
    step = 1e-7 * random.normal(size=unknowns.size)
    moved = replace(ground, values=unknowns.named(unknowns.vector(ground.values) + step))
    change = moved.log_velocity(mesh.cells) - ground.log_velocity(mesh.cells)
    assert ground.slopes(mesh.cells, unknowns)(step) == pytest.approx(change, abs=1e-10)


def test_stretches_take_in_every_band_and_say_where_the_velocity_is_not_reached():
    x = np.arange(0.0, 101, 10)
    depth = np.where(x < 85, 5 + x / 10, np.nan)
    profile = DepthProfile(2000, x, 0 * x, depth, np.fmin(depth - 1, 20), depth + 2)
    assert stretch_edges(x, ()).tolist() == [0, 20, 40, 60, 80, 100]
    assert stretch_edges(x, (30,)).tolist() == [0, 30, 60, 90, 100]
    first, between, last = stretches(profile, stretch_edges(x, (42, 44, 500)))
    assert first == (0, 42, 7, 4, 11, 5, 0) and between.mean == 9
    assert (last.mean, last.least, last.unreached) == (11.5, 9, 2) and np.isnan(last.greatest)
