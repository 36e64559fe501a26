"""The forward solver, the dispersion image and the picked curve."""

from dataclasses import replace

import numpy as np
import pytest
import scipy.optimize

from ground_roll import SPREAD, STIFFENING, WITH_SLOW_LAYER, modes, record
from mintrop.surface_waves.forward import PWaves, density, phase_velocities
from mintrop.surface_waves.image import dispersion_image
from mintrop.surface_waves.picking import DISAGREE, SPLIT, doubts_about, nearest_peak, picked_curve
from mintrop.surface_waves.settings import SurfaceWaveSettings
from mintrop.surface_waves.spreads import Window, sides, windows
from mintrop.survey.errors import MintropError

USUAL = SurfaceWaveSettings()


@pytest.fixture(scope="module")
def found():
    return modes(STIFFENING)


def off(curve, mode):
    return abs(curve.velocity / np.interp(curve.frequency, *mode[:2]) - 1)


def plane_wave(velocity, low=8.0, high=80.0):
    """One mode of a constant velocity, as `record` takes it."""
    return np.array([[low, high], [velocity, velocity], [1.0, 1.0]])


def test_a_half_space_has_rayleighs_velocity():
    p = PWaves(np.zeros(1), np.zeros(1), np.sqrt(3))
    speeds = phase_velocities(np.array([5.0, 50.0]), np.array([0.0, 4.0]), np.array([300.0, 300.0]), p)
    assert speeds == pytest.approx(300 * np.sqrt(2 - 2 / np.sqrt(3)), rel=1e-4)


def test_love_waves_in_one_layer_obey_loves_equation():
    vs, thickness, frequency = np.array([200.0, 500.0]), 6.0, np.array([8.0, 15.0, 40.0])
    mu = density(vs) * vs**2

    def equation(c, f):
        upper, lower = np.sqrt(vs[0] ** -2 - c**-2.0), np.sqrt(c**-2.0 - vs[1] ** -2)
        return 2 * np.pi * f * thickness * upper - np.arctan2(mu[1] * lower, mu[0] * upper)

    true = [scipy.optimize.brentq(equation, 200.001, 499.999, (f,)) for f in frequency]
    assert phase_velocities(frequency, np.array([0, thickness]), vs, None) == pytest.approx(true, rel=1e-4)


@pytest.mark.parametrize("mode", [0, 1, 2])
def test_the_modes_over_a_water_table_are_those_of_finite_elements(mode):
    earth = WITH_SLOW_LAYER._replace(density=density(WITH_SLOW_LAYER.vs))
    frequency, velocity, _ = modes(earth)[mode][:, 3:-15]
    own = phase_velocities(frequency, earth.top, earth.vs, PWaves(earth.top, earth.vp, 1.45), mode)
    assert own == pytest.approx(velocity, rel=0.01)


def test_a_mode_is_missing_under_its_cut_off():
    p = PWaves(STIFFENING.top, STIFFENING.vp, 1.45)
    assert np.isnan(phase_velocities(np.array([2.0, 40.0]), STIFFENING.top, STIFFENING.vs, p, 2)).tolist() == [
        True,
        False,
    ]


@pytest.mark.parametrize("shot", [-8.0, 54.0])
def test_the_curve_is_the_earths_from_either_end_and_keeps_within_the_limits(found, shot):
    image = dispersion_image([record(found, shot, SPREAD)], USUAL)
    first = (curve := picked_curve(image)).take(curve.mode == 0)
    assert first.frequency.min() < 10 and first.frequency.max() > 50
    assert np.percentile(off(first, found[0]), 90) < 0.025
    assert np.mean(off(first, found[0]) * first.velocity < 2 * first.error) > 0.9
    assert curve.wavelength.min() > 2 and curve.wavelength.max() <= 46


def test_uneven_spacing_a_dead_channel_and_a_late_trigger_do_not_move_the_curve(found):
    shot = record(found, -8.0, np.sort(SPREAD + np.random.default_rng(0).uniform(-0.7, 0.7, 24)))
    shot = replace(shot, samples=shot.samples * (np.arange(24) != 7)[:, None], start=shot.start + 0.013)
    curve = picked_curve(dispersion_image([shot], USUAL))
    assert np.percentile(off(curve.take(curve.mode == 0), found[0]), 90) < 0.025


def test_stacking_finds_a_ridge_that_noise_hides_in_one_blow(found):
    blows = [record(found, -8.0, SPREAD, seed, noise=1.5) for seed in range(12)]
    one, stack = (picked_curve(dispersion_image(some, USUAL)) for some in (blows[:1], blows))
    assert len(stack) > 1.2 * len(one) and np.median(off(stack, found[0])) < 0.02


def test_a_ridge_over_another_is_a_higher_mode():
    two = [np.linspace([low, top, size], [60, 0.6 * top, size], 60).T for low, top, size in ((8, 260, 1), (30, 400, 3))]
    curve = picked_curve(dispersion_image([record(two, -8.0, SPREAD)], USUAL))
    for mode in (0, 1):
        assert np.median(off(curve.take(curve.mode == mode), two[mode])) < 0.02


@pytest.mark.parametrize("velocity", [340.0, 1500.0], ids=["air", "P"])
def test_a_record_without_ground_roll_has_no_curve(velocity):
    with pytest.raises(MintropError, match="no clear ridge"):
        picked_curve(dispersion_image([record([plane_wave(velocity, 8, 150)], -8.0, SPREAD)], USUAL))


def test_a_split_ridge_and_shots_that_disagree_are_reported(found):
    shot, stiffer = (
        record(found, -8.0, SPREAD),
        modes(STIFFENING._replace(vs=1.8 * STIFFENING.vs, vp=1.8 * STIFFENING.vp)),
    )
    half_reversed = replace(shot, samples=shot.samples * np.where(SPREAD > 23, -1, 1).astype(np.float32)[:, None])
    assert doubts_about(dispersion_image([half_reversed], USUAL)) == (SPLIT,)
    assert doubts_about(dispersion_image([shot, record(stiffer, 54.0, SPREAD)], USUAL)) == (DISAGREE,)
    assert doubts_about(dispersion_image([shot, record(found, 54.0, SPREAD)], USUAL)) == ()


@pytest.mark.parametrize("other", [plane_wave(340.0, 45, 150), plane_wave(600.0, 35, 150)], ids=["air", "direct P"])
def test_the_air_wave_and_body_waves_are_not_picked(other):
    shot = record([plane_wave(170.0, 8, 60), other * [[1], [1], [3]]], -8.0, SPREAD)
    curve = picked_curve(dispersion_image([shot], USUAL))
    assert curve.frequency.max() > 30 and curve.velocity[curve.frequency > 9] == pytest.approx(170, rel=0.03)


@pytest.mark.parametrize("seed", range(20))
def test_noise_gives_no_curve(found, seed):
    shot = record(found, -8.0, SPREAD[: 12 + 12 * (seed % 2)])
    noise = replace(shot, samples=np.random.default_rng(seed).normal(size=shot.samples.shape).astype(np.float32))
    with pytest.raises(MintropError, match="no clear ridge"):
        picked_curve(dispersion_image([noise], USUAL))


def test_records_that_end_before_the_ground_roll_are_refused(found):
    with pytest.raises(MintropError, match=r"too short for surface waves: they end 149 ms"):
        dispersion_image([record(found, -8.0, SPREAD, duration=0.15)], USUAL)
    assert 0.2 < dispersion_image([record(found, -8.0, SPREAD, duration=0.33)], USUAL).cut < 0.6


def test_the_time_window_leaves_out_a_later_wave():
    early, late = (record([plane_wave(speed)], -8.0, SPREAD).samples for speed in (250.0, 150.0))
    shot = replace(record([plane_wave(250.0)], -8.0, SPREAD), samples=early + np.roll(late, 700, axis=1))
    for window, speed in (({"end": 0.6}, 250), ({"start": 0.6}, 150)):
        curve = picked_curve(dispersion_image([shot], SurfaceWaveSettings(**window)))
        assert np.median(curve.velocity) == pytest.approx(speed, rel=0.01)


def test_a_click_goes_to_the_ridge_only_from_near_it():
    image = dispersion_image([record([plane_wave(200.0)], -8.0, SPREAD)], USUAL)
    assert nearest_peak(image, 30.0, 210.0)[0] == pytest.approx(200, rel=0.005)
    assert nearest_peak(image, 10.0, 300.0)[0] == 300


def test_one_spread_has_one_window_and_a_long_line_one_every_half_spread():
    assert windows([SPREAD, SPREAD + 10], None) == [(0, 56)]
    assert [each.x for each in windows([SPREAD, SPREAD + 46, SPREAD + 92], None)] == [23, 46, 69, 92, 115]
    with pytest.raises(MintropError, match="takes 18 m"):
        windows([SPREAD], 10.0)


def test_each_side_of_a_shot_needs_ten_channels_within_the_offsets():
    shot, shot_x, x = np.repeat([0, 1], 24), np.repeat([-4.0, 9.0], 24), np.tile(SPREAD, 2)
    assert [len(side) for side in sides(shot, shot_x, x, Window(0, 46), USUAL)] == [24, 19]
    with pytest.raises(MintropError, match=r"at least 10 live channels on one side of a shot, and there are at most 8"):
        sides(shot, shot_x, x, Window(0, 46), SurfaceWaveSettings(farthest=15.0))
