"""The inversion, and what follows from a profile."""

from dataclasses import replace

import numpy as np
import pytest

from ground_roll import SPREAD, STIFFENING, WITH_SLOW_LAYER, modes, random_soil, record, soil, whole_records
from mintrop.layered.model.layers import Interface, Layer, LayeredModel
from mintrop.surface_waves.curve import DispersionCurve
from mintrop.surface_waves.diagnostics import _fit_doubts
from mintrop.surface_waves.forward import COARSE, PWaves, phase_velocities
from mintrop.surface_waves.image import dispersion_image
from mintrop.surface_waves.inversion import invert
from mintrop.surface_waves.picking import picked_curve
from mintrop.surface_waves.profile import Profile, SlowLayer
from mintrop.surface_waves.refraction import depth_error, p_waves_under
from mintrop.surface_waves.settings import SurfaceWaveSettings
from mintrop.surface_waves.sounding import Sounding, vs_along
from mintrop.surface_waves.spreads import Window
from mintrop.survey.errors import Cancelled, MintropError


def curve_of(earth, receivers=SPREAD):
    found = modes(earth)
    return picked_curve(dispersion_image([record(found, x, receivers) for x in (-8.0, -16.0)], SurfaceWaveSettings()))


def given(top, vs, depth):
    top, vs = np.array(top, float), np.array(vs, float)
    return Profile(top, vs, depth, top[None], vs[None], None, None, DispersionCurve.blank().fingerprint)


def flat(depths, speeds):
    tops = (Interface(np.zeros(1), np.array([-depth])) for depth in depths)
    return LayeredModel(tuple(Layer(top, (speed,)) for top, speed in zip(tops, speeds, strict=True)))


@pytest.mark.parametrize("seed", [200, 201, 202, 203])
def test_the_range_holds_a_rough_earth_and_shows_no_slow_layer_in_it(seed):
    profile = invert(curve_of(earth := random_soil(seed)))[0]
    (top, _, low, high), mean = profile.rows, profile.mean
    true = earth.vs_at(top + np.diff(top, append=profile.depth) / 2)
    assert np.mean((low <= true) & (true <= high)) >= 0.8
    assert mean.low <= earth.mean_vs(mean.depth) <= mean.high < 1.5 * mean.low
    assert profile.slow_layer is None and not mean.is_vs30


def test_a_slow_layer_is_found_through_the_higher_mode():
    profile, curve = invert(curve_of(WITH_SLOW_LAYER))
    assert profile.slow_layer[:2] == pytest.approx((6, 14), abs=3) and curve.mode.max() > 0
    assert profile.slow_layer.velocity == pytest.approx(160, rel=0.15) and profile.misfit(curve) < 1.5


def test_a_ridge_that_climbs_past_the_highest_mode_gives_the_stiff_crust():
    earth = random_soil(3500, slow_layer=True)  # it lies from 4.2 to 8.8 m
    image = dispersion_image(whole_records(earth, (-6.0, -14.0, 52.0), SPREAD), SurfaceWaveSettings())
    profile, curve = invert(picked_curve(image))
    assert curve.velocity[curve.frequency.argmax()] > 1.2 * np.interp(curve.frequency.max(), *modes(earth)[3][:2])
    assert profile.misfit(curve) < 1.5 and profile.slow_layer[:2] == pytest.approx((4.2, 8.8), rel=0.27)
    assert profile.mean_to(10).velocity == pytest.approx(earth.mean_vs(10), rel=0.05)


def test_a_depth_that_only_a_higher_mode_reaches_is_doubted():
    (first, second), profile = modes(STIFFENING, 2), given(STIFFENING.top, STIFFENING.vs, 15.0)
    profile = replace(profile, p=PWaves(STIFFENING.top, STIFFENING.vp, 1.45))
    frequency, mode = np.r_[np.linspace(8, 50, 15), 18, 20, 22], np.repeat([0, 1], [15, 3])
    velocity = np.where(mode, np.interp(frequency, *second[:2]), np.interp(frequency, *first[:2]))
    curve = DispersionCurve(frequency, velocity, 0.02 * velocity, mode, mode > 0)
    assert not _fit_doubts(profile, curve)
    shallow = (frequency > 25) | (mode > 0)
    for kept in (shallow, shallow | (frequency == 8)):  # a lone point does not vouch for the fundamental
        assert [doubt[0] for doubt in _fit_doubts(profile, curve.take(kept))] == ["deep modes"]


def test_the_sections_vp_narrows_the_range():
    curve = curve_of(STIFFENING)
    free, known = (invert(curve, p)[0].mean_to(10) for p in (None, PWaves(STIFFENING.top, STIFFENING.vp, 1.45)))
    assert known.velocity == pytest.approx(STIFFENING.mean_vs(10), rel=0.03)
    assert known.high - known.low < 0.8 * (free.high - free.low)


@pytest.mark.parametrize("earth", [STIFFENING, WITH_SLOW_LAYER])
def test_the_range_does_not_depend_on_rounding(earth):
    curve = curve_of(earth)
    factors = 1 + 1e-9 * np.random.default_rng(0).normal(size=len(curve))
    first = invert(curve)[0]
    second = invert(replace(curve, velocity=factors * curve.velocity))[0]
    assert second.mean_to(10)[:] == pytest.approx(first.mean_to(10)[:], rel=1e-4)
    assert np.array(second.rows) == pytest.approx(np.array(first.rows), rel=1e-4)


def test_a_long_spread_gives_vs30():
    earth = soil([0, 6, 18], [220, 340, 520], [500, 1500, 1800])
    mean = invert(curve_of(earth, np.arange(48) * 2.5))[0].mean
    assert mean.is_vs30 and mean.velocity == pytest.approx(30 / (6 / 220 + 12 / 340 + 12 / 520), rel=0.06)


def test_a_manual_point_keeps_its_mode():
    curve = curve_of(STIFFENING)
    wrong = curve.put([20], mode=2, manual=True)
    assert invert(wrong)[1].take(slice(-1, None)).mode == [2]


def test_too_few_points_are_refused_and_an_inversion_can_be_cancelled():
    def cancel(share):
        if share > 0.05:
            raise Cancelled

    curve = curve_of(STIFFENING)
    with pytest.raises(MintropError, match="6 frequencies"):
        invert(curve.take(slice(5)))
    with pytest.raises(Cancelled):
        invert(curve, progress=cancel)


def test_the_mean_is_vs30_only_from_30_m():
    assert given([0, 10], [100, 400], 40.0).mean[:2] == pytest.approx((30, 200))
    assert given([0, 10], [100, 400], 20.0).mean[:2] == pytest.approx((20, 160))


def test_the_vs_section_blends_its_windows_and_leaves_a_gap_for_one_without_a_profile():
    profiles = given([0], [100], 10.0), given([0], [400], 20.0), None, given([0], [200], 10.0)
    soundings = [Sounding(20.0 * n, 20.0 * n + 40, profile=each) for n, each in enumerate(profiles)]
    x = np.array([-1.0, 0, 30, 60, 100])
    assert vs_along(soundings, x, np.array([[5.0], [16.0]])).ravel() == pytest.approx(
        [np.nan, 100, 200, np.nan, 200, *[np.nan] * 5], nan_ok=True
    )


def test_a_slow_layer_puts_a_refractor_as_much_too_deep_as_its_delay_says():
    """The true earth is 3 m at 800 m/s, 4 m at 500 m/s and rock at 3000 m/s. Refraction sees two layers."""
    delay = 3 * np.sqrt(800.0**-2 - 3000.0**-2) + 4 * np.sqrt(500.0**-2 - 3000.0**-2)
    drawn = delay / np.sqrt(800.0**-2 - 3000.0**-2)
    section = flat([0, drawn], [800, 3000])
    assert depth_error(section, Window(0, 40), SlowLayer(3, 7, 250, 400)) == pytest.approx((1, drawn, drawn - 7))
    assert depth_error(section, Window(0, 40), SlowLayer(12, 16, 250, 400)) is None


def test_the_sections_refractors_give_the_water_table():
    p = p_waves_under(flat([0, 2.5, 9], [400, 1550, 3000]), Window(0, 40))
    assert (p.top.tolist(), p.velocity.tolist()) == ([0, 2.5, 9], [400, 1550, 3000])


def test_a_stiff_crust_shows_in_the_fundamental_alone():
    earth = soil([0, 2.5, 9], [300, 150, 360], [600, 330, 720])
    frequency = np.geomspace(5.5, 60, 40)
    velocity = np.interp(frequency, *modes(earth)[0][:2])
    profile = invert(DispersionCurve(frequency, velocity, 0.015 * velocity))[0]
    true = earth.mean_vs(profile.mean.depth)
    assert profile.mean.velocity == pytest.approx(true, rel=0.08) and profile.mean.low < true < profile.mean.high
    assert profile.at(np.array([1.0])) > 1.4 * profile.at(np.array([6.0]))


def test_no_mode_is_skipped_in_a_thick_slow_layer():
    earth = soil([0, 3, 15], [300, 120, 400], [600, 300, 800])
    frequency = np.array([40.0, 50, 60])
    for number, mode in enumerate(modes(earth, 3)):
        found = phase_velocities(frequency, earth.top, earth.vs, PWaves(earth.top, earth.vp, 1.4), number, COARSE)
        assert found == pytest.approx(np.interp(frequency, *mode[:2]), rel=0.012)


def test_a_ridge_of_p_waves_gets_no_mode():
    curve = curve_of(STIFFENING)
    ridge = DispersionCurve(np.linspace(30, 60, 12), np.linspace(900, 700, 12), np.full(12, 20.0), np.ones(12, int))
    profile, labelled = invert(DispersionCurve.join([curve, ridge]))
    assert labelled.velocity.max() < 500 and profile.mean_to(10) == invert(curve)[0].mean_to(10)
