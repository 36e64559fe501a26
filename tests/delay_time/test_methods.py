"""The papers' worked numbers, and each method on earths whose answer is known."""

from dataclasses import replace

import numpy as np
import pytest

from earths import (
    DATA,
    depth_error,
    flat_model,
    flat_times,
    known_model,
    known_picks,
    noisy_picks,
    random_model,
    survey,
)
from mintrop.delay_time.analysis import analyse
from mintrop.delay_time.dipping import plane_from_slopes
from mintrop.delay_time.faults import likely_faults, step_at
from mintrop.delay_time.grm import average_velocity
from mintrop.delay_time.intercepts import Intercepts
from mintrop.delay_time.phantoms import phantom_arrivals
from mintrop.delay_time.sections import delay_time_section
from mintrop.delay_time.settings import Estimator, Method, Settings
from mintrop.formats.picks.files import read_picks
from mintrop.geometry.preparation import prepare
from mintrop.layered.model.layers import Interface, Layer, LayeredModel
from mintrop.layered.rays.tracing import trace
from mintrop.survey.errors import MintropError
from mintrop.survey.units import FOOT


def analysed(picks, count=None, **held):
    settings = Settings(layer_count=count)
    for name, velocity in held.items():
        settings = settings.with_layer(int(name[1]) - 1, velocity=velocity)
    return analyse(prepare(picks), settings)


def exact(model, shots, receivers):
    pairs = survey(shots, receivers, model)
    return replace(pairs, time=trace(model, pairs).time, error=np.full(len(pairs), 1e-4))


def over_flat_layers(velocities, thicknesses, shots, receivers):
    pairs = survey(shots, receivers)
    return replace(pairs, time=flat_times(velocities, thicknesses, abs(pairs.offset)), error=np.full(len(pairs), 1e-4))


def under_level_ground(x, depth, velocities=(500.0, 2500.0)):
    return LayeredModel((Layer(Interface([0.0], [0.0]), velocities[:1]), Layer(Interface(x, -depth), velocities[1:])))


def test_singhs_velocities_and_depths():
    picks = read_picks(DATA / "singh_picks.csv").value
    refractor = analysed(picks, 2, v1=300.0).refractors[0]
    found = [refractor.estimate(e).values[0] for e in (Estimator.MINUS, Estimator.HOBSON_OVERTON, Estimator.ARC_LENGTH)]
    assert found == pytest.approx([1414, 1414, 1601], abs=3)
    section = delay_time_section(analysed(picks, 2, v1=300.0, v2=1600.0), Method.PLUS_MINUS)
    printed = np.genfromtxt(DATA / "singh_depths.csv", delimiter=",", names=True)
    assert np.interp(printed["x_m"], section.x, section.normal_depth[0]) == pytest.approx(printed["depth_m"], abs=0.03)


def test_thienpraserts_dipping_bed():
    plane = plane_from_slopes([5000], [], (1 / 14619.0, 1 / 7778.6))
    assert (plane.velocity, np.degrees(plane.dip)) == pytest.approx((10000, 10), rel=1e-4)
    analysis = analysed(known_picks("dipping_bed"), 2)
    assert [1 / line.slope / FOOT for line in analysis.refractors[0].slopes] == pytest.approx([14619, 7778.6], rel=1e-3)
    branches, true = Intercepts(analysis).branches(), known_model("dipping_bed")
    assert branches.intercept_depth == pytest.approx(true.depths(branches.x)[1], rel=0.005)
    crossed = np.isfinite(branches.crossover)
    assert crossed.any() and branches.crossover_depth[crossed] == pytest.approx(
        branches.intercept_depth[crossed], rel=0.02
    )


@pytest.mark.parametrize("method", Method)
def test_five_flat_layers(method):
    velocities, thicknesses = [300, 700, 1500, 3000, 5500], [2, 5, 11, 24]
    picks = over_flat_layers(velocities, thicknesses, np.arange(-120.5, 361, 20), np.arange(0.0, 241, 2))
    section = delay_time_section(analysed(picks, 5), method)
    assert section.mean_velocities == pytest.approx(velocities, rel=0.02)
    assert depth_error(section.model, flat_model(velocities, thicknesses), section.x) < 0.03


@pytest.mark.parametrize("method", Method)
def test_a_moving_hammer_gives_the_section_of_moving_geophones(method):
    picks = noisy_picks(random_model(3, 2), 3)
    ends = {"shot_x": picks.receiver_x, "receiver_x": picks.shot_x}
    swapped = replace(picks, **ends, shot_elevation=picks.receiver_elevation, receiver_elevation=picks.shot_elevation)
    one, other = (delay_time_section(analysed(each, 2), method) for each in (picks, swapped))
    assert depth_error(other.model, one.model, one.x) < 0.01
    assert depth_error(one.model, random_model(3, 2), one.x) < (0.1 if method is Method.INTERCEPT else 0.05)


@pytest.mark.parametrize("method", [Method.PLUS_MINUS, Method.GRM, Method.TIME_TERM])
def test_rolled_spreads_make_one_section(method):
    model = random_model(5, 2, 240)
    spreads = [
        exact(model, at + np.array([-30, -1, 29, 59, 89, 118]), at + np.arange(0.0, 90, 2.5)) for at in (0, 75, 150)
    ]
    section = delay_time_section(analysed(type(spreads[0]).join(spreads), 2), method)
    assert section.x[-1] > 230 and depth_error(section.model, model, section.x) < 0.04


def test_phantoms_continue_the_head_wave_back_to_the_shot():
    analysis = analysed(over_flat_layers([500, 2000], [6], [-40, 0], np.arange(2.0, 60, 2)), 2)
    (found,) = phantom_arrivals(analysis.arrivals, analysis.chosen(1))
    assert found.shift == pytest.approx(40 / 2000) and found.scatter < 1e-9
    assert found.time == pytest.approx(found.x / 2000 + 12 * np.sqrt(500**-2 - 2000**-2)) and found.x.min() == 2


def test_a_typed_reciprocal_time_moves_every_delay_by_half():
    picks = over_flat_layers([500, 2000], [4], [0, 80], np.arange(0.0, 81, 2))
    found = analysed(picks, 2).refractors[0].composite
    assert found.reciprocal == pytest.approx(flat_times([500, 2000], [4], 80.0), rel=1e-4) and not found.extrapolated
    settings = Settings(layer_count=2).with_layer(1, reciprocal_time=found.reciprocal + 0.002)
    assert analyse(prepare(picks), settings).refractors[0].composite.plus == pytest.approx(found.plus - 0.001)


@pytest.mark.parametrize("estimator", [Estimator.MINUS, Estimator.GRM])
def test_breaks_are_proposed_at_a_shear_zone_and_nowhere_else(estimator):
    picks, layer = known_picks("shear_zone"), known_model("shear_zone").layers[1]
    contacts = analysed(picks, 2).refractors[0].proposed_contacts(estimator)
    assert contacts == pytest.approx(layer.contacts, abs=5 if estimator is Estimator.MINUS else 1.5)
    zoned = analyse(prepare(picks), Settings(layer_count=2).with_layer(1, contacts=contacts))
    assert zoned.estimate(1, estimator).values == pytest.approx(layer.velocities, rel=0.1)
    assert analysed(known_picks("two_layers"), 2).refractors[0].proposed_contacts(estimator) == ()


def test_a_faults_throw_from_the_offset_in_the_curves():
    model = under_level_ground([0.0, 61, 61, 120], np.array([5.0, 5, 9, 9]))
    refractor = analysed(exact(model, [-40, -1, 61, 121, 160], np.arange(0.0, 121, 2)), 2).refractors[0]
    assert step_at(refractor, 61).throw == pytest.approx(4, rel=0.12)
    assert [step.x for step in likely_faults(refractor)] == pytest.approx([61], abs=2.1)
    assert not likely_faults(analysed(known_picks("two_layers"), 2).refractors[0])


def test_the_average_velocity_of_one_layer_is_its_own():
    critical = np.arcsin(500 / 2500)
    assert average_velocity(2 * 10 * np.tan(critical), 10 * np.cos(critical) / 500, 2500) == pytest.approx(500)


@pytest.mark.parametrize("hidden", [False, True])
def test_the_grm_warns_of_a_hidden_layer(hidden):
    x = np.arange(-100.0, 260)
    top, ripple = np.full(len(x), 10.0), 0.5 * np.sin(x / 4)
    cover, rock = under_level_ground(x, top + ripple + 4.5 * hidden, (500.0, 3000.0)).layers
    model = LayeredModel((cover, *[Layer(Interface(x, -top), (2100.0,))] * hidden, rock))
    picks = exact(model, [-60, -1, 80, 161, 220], np.arange(0.0, 161, 1))
    section = delay_time_section(analysed(picks, 2), Method.GRM)
    assert any("hidden layer" in str(note) for note in section.notes) == hidden


def test_what_a_method_lacks_and_assumes_is_said():
    one_way = analysed(over_flat_layers([500, 2000], [4], [-1], np.arange(0.0, 60, 2)), 2)
    with pytest.raises(MintropError, match="reverse shot"):
        delay_time_section(one_way, Method.PLUS_MINUS)
    assert any("one direction only" in str(note) for note in delay_time_section(one_way, Method.TIME_TERM).notes)
    steep = under_level_ground([-10.0, 130], np.array([2.0, 37]), (500.0, 3000.0))
    section = delay_time_section(analysed(exact(steep, [-1, 60, 121], np.arange(0.0, 121, 2)), 2), Method.PLUS_MINUS)
    assert any("dips by up to 14°" in str(note) for note in section.notes)
