import numpy as np
import pytest

from earths import flat_model, flat_times, known_model, known_picks, random_model, survey
from mintrop.layered.model.editing import move_node
from mintrop.layered.model.layers import Interface, Layer, LayeredModel
from mintrop.layered.rays.tracing import trace
from mintrop.survey.picks import Picks

MICROSECOND = 1e-6


@pytest.mark.parametrize(
    ("velocities", "thicknesses"),
    [
        ([400, 2000], [5]),
        ([400, 1500, 4000], [3, 7]),
        ([1000, 600, 3000], [4, 4]),
        ([300, 700, 1500, 2800, 5000], [1, 2, 5, 9]),
    ],
)
def test_flat_layers_give_the_intercept_formula(velocities, thicknesses):
    pairs = survey([-10.0, 33.3], np.arange(0.0, 120, 2.5))
    found = trace(flat_model(velocities, thicknesses), pairs).time
    np.testing.assert_allclose(found, flat_times(velocities, thicknesses, abs(pairs.offset)), atol=MICROSECOND)


def test_a_dipping_bed_gives_the_textbook_apparent_velocities():
    x = np.array([-200.0, 600.0])
    model = LayeredModel(
        (Layer(Interface(x, [0, 0]), (1524.0,)), Layer(Interface(x, -40 - x * np.tan(np.radians(10))), (3048.0,)))
    )
    for shot, receivers, feet_per_second in ((0, [400.0, 500.0], 7778.6), (500, [0.0, 50.0], 14619.0)):
        times = trace(model, survey([shot], receivers)).time
        assert np.ptp(receivers) / np.ptp(times) / 0.3048 == pytest.approx(feet_per_second, abs=0.5)


def test_a_wave_diffracts_round_the_corner_of_a_step():
    slow, fast, shallow, deep = 500.0, 2500.0, 4.0, 10.0
    step = Interface([-50.0, 50, 50, 150], [-shallow, -shallow, -deep, -deep])
    model = LayeredModel((Layer(Interface([0.0], [0.0]), (slow,)), Layer(step, (fast,))))
    x = np.array([52.0, 54.0])
    expected = 50 / fast + shallow * np.sqrt(slow**-2 - fast**-2) + np.hypot(x - 50, shallow) / slow
    np.testing.assert_allclose(trace(model, survey([0.0], x)).time, expected, atol=2 * MICROSECOND)


def test_the_direct_wave_stays_in_the_ground_across_a_valley():
    model = LayeredModel((Layer(Interface([0.0, 30, 60], [40.0, 0, 40]), (1000.0,)),))
    assert trace(model, survey([0.0], [60.0], model)).time == pytest.approx([0.1])


def test_a_buried_shot_saves_its_share_of_the_delay():
    pairs = Picks([0.0, 0.0], [3.0, 80.0], 0.0, shot_depth=4.0)
    expected = [5 / 400, 80 / 2000 + (2 * 6 - 4) * np.sqrt(400**-2 - 2000**-2)]
    np.testing.assert_allclose(trace(flat_model([400, 2000], [6]), pairs).time, expected, atol=MICROSECOND)


def test_a_contact_changes_the_slope_of_the_curve():
    model = flat_model([400, 3000], [3]).with_layer(1, velocities=(3000.0, 1500.0), contacts=(50.0,))
    times = trace(model, survey([0.0], [30.0, 40.0, 70.0, 80.0])).time
    assert 10 / np.diff(times)[[0, 2]] == pytest.approx([3000, 1500], rel=1e-4)


def test_a_layer_that_has_pinched_out_delays_nothing():
    model = flat_model([400, 1200, 3000], [3, 5]).with_layer(2, top=Interface([0.0], [-1.0]))
    pairs = survey([0.0], np.arange(2.0, 60, 2))
    np.testing.assert_allclose(trace(model, pairs).time, flat_times([400, 3000], [3], pairs.offset), atol=MICROSECOND)


@pytest.mark.parametrize(
    "name", ["dipping_bed", "faulted_bed", "folded_bed", "dipping_faulted_bed", "two_covers", "two_refractors"]
)
def test_an_independent_solver_agrees(name):
    picks = known_picks(name)
    assert abs(trace(known_model(name), picks).time - picks.time).max() < 20 * MICROSECOND


@pytest.mark.parametrize("seed", range(6))
def test_times_are_reciprocal_in_rough_models(seed):
    random, model = np.random.default_rng(seed), random_model(seed, 3)
    for _ in range(12):
        index, node = random.integers(1, 3), random.integers(60, 180)
        top = model.layers[index].top
        model = move_node(model, index, node, top.x[node], top.elevation[node] + random.normal(0, 6))
    x = np.linspace(0, 120, 13)
    times = trace(model, survey(x, x, model)).time.reshape(13, 13)
    assert np.isfinite(times).all()
    np.testing.assert_allclose(times, times.T, atol=20 * MICROSECOND)
