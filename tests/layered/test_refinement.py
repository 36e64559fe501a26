"""Refinement on earths whose answer is known."""

from dataclasses import replace

import numpy as np
import pytest

import mintrop
from earths import depth_error, known_model, known_picks, noisy_picks, random_model, survey, with_weak_zone
from mintrop.layered.model.editing import lock_nodes, move_node
from mintrop.layered.model.layers import Interface, Layer, LayeredModel
from mintrop.layered.rays.tracing import trace
from mintrop.layered.refinement import RefineSettings
from mintrop.project.document import Project
from mintrop.project.edits.attach import attach_picks
from mintrop.project.edits.picks import set_layer_count
from mintrop.project.results.interpretation import interpret, with_faults, with_model
from mintrop.project.results.sections import AnyMethod, section_by
from mintrop.survey.boreholes import Boreholes

X = np.arange(-60.0, 181)


def project_of(picks, **settings):
    return attach_picks(Project(), picks, "").value.with_settings(**settings)


def refined(project, uniform=False):
    return section_by(
        project.with_pick_set(refining=replace(project.pick_set.refining, uniform=uniform)), AnyMethod.RAYTRACE
    )


def error_of(results, true):
    return depth_error(results.section.model, true, results.section.x)


@pytest.mark.parametrize(
    "name", ["dipping_bed", "folded_bed", "faulted_bed", "dipping_faulted_bed", "two_covers", "two_refractors"]
)
def test_the_test_models_of_fsip1(name):
    results = refined(project_of(known_picks(name), layer_count=2, faults=(167.64,) * ("faulted" in name)))
    x, true = results.section.x, known_model(name)
    depths, velocities = (0.015, 0.07) if name == "dipping_faulted_bed" else (0.011, 0.01)  # its cover is left varying
    assert error_of(results, true) < depths
    assert results.section.model.velocities(x) == pytest.approx(true.velocities(x), rel=velocities)


@pytest.mark.parametrize(("seed", "layers", "weak"), [(0, 2, False), (1, 3, False), (1, 2, True), (2, 3, True)])
def test_layers_and_zones_are_found_where_they_are_and_nowhere_else(seed, layers, weak):
    true = with_weak_zone(random_model(seed, layers), seed) if weak else random_model(seed, layers)
    results = refined(project_of(noisy_picks(true, seed)))
    for found, layer in zip(results.section.model.layers, true.layers, strict=True):
        assert found.contacts == pytest.approx(layer.contacts, abs=4)
    limit = 0.055 if weak and layers == 3 else 0.035  # there, models with 2 % and with 5 % fit equally well
    assert error_of(results, true) < limit and (results.analysis.layer == results.rays.layer).all()


def test_the_bands_of_uniform_layers_hold_the_truth_about_as_often_as_they_claim():
    inside, widths = [], []
    for seed in range(100, 112):
        true = random_model(seed, 2)
        found = refined(project_of(noisy_picks(true, seed)), uniform=True).section
        inside.append(abs(found.model.depths(found.x) - true.depths(found.x))[1:] <= found.depth_error)
        widths.append(found.depth_error / true.depths(found.x)[1:])
    assert 0.88 < np.mean(inside) < 0.995 and np.median(widths) < 0.03


def test_wild_picks_are_named_and_do_no_harm():
    true = random_model(7, 2)
    picks = noisy_picks(true, 7)
    results = refined(project_of(replace(picks, time=picks.time + 0.015 * (np.arange(len(picks)) % 53 == 20))))
    assert error_of(results, true) < 0.015 and any("little weight: 10" in str(doubt) for doubt in results.doubts)


def test_a_poor_fit_widens_the_bands_and_says_so():
    picks = noisy_picks(random_model(7, 2), 7)
    bowed = replace(
        picks, time=picks.time + 0.003 * np.sin(picks.shot_x + picks.receiver_x / 9) * (picks.distance > 20)
    )
    good, poor = (refined(project_of(each, layer_count=2)) for each in (picks, bowed))
    assert np.median(poor.section.depth_error) > 3 * np.median(good.section.depth_error)
    assert "wrong kind of model" in str(poor.doubts[-1]) and not good.doubts


def test_a_layer_pinches_out_and_shots_are_buried():
    true = random_model(2, 3)
    soil = true.layers[1].top
    thickness = (true.ground.elevation - soil.elevation) * np.clip((85 - soil.x) / 40, 0, 1)
    true = true.with_layer(1, top=Interface(soil.x, true.ground.elevation - thickness))
    pairs = survey(np.r_[-30, np.arange(-1.25, 120, 10), 147.5], np.arange(0.0, 120, 2.5), true)
    pairs = replace(pairs, shot_depth=np.full(len(pairs), 0.5), error=np.full(len(pairs), 2e-4))
    results = refined(project_of(replace(pairs, time=trace(true, pairs).time), layer_count=3))
    assert error_of(results, true) < 0.05 and results.section.model.depths([100.0, 110.0])[1].max() < 0.1


def test_a_gap_in_the_rays_is_not_called_measured():
    picks = noisy_picks(random_model(3, 2), 3)
    gap = (picks.receiver_x > 45) & (picks.receiver_x < 72) & (picks.distance > 4) | (abs(picks.shot_x - 58.75) < 1) & (
        picks.distance > 4
    )
    section = refined(project_of(picks.take(~gap), layer_count=2), uniform=True).section
    middle = abs(section.x - 58.75) < 4
    assert not section.covered[0, middle].any() and section.covered[0, section.x < 40].all()
    assert section.depth_error[0, middle].min() > 2 * np.median(section.depth_error)


def test_locks_held_velocities_and_boreholes_are_honoured():
    start = interpret(project_of(known_picks("two_layers")).with_layer_settings(0, velocity=600.0))
    top = start.section.model.layers[1].top
    model = lock_nodes(move_node(start.section.model, 1, 10, top.x[10], top.elevation[10] - 1), 1, [10])
    hole = Boreholes(np.array(["BH1"]), 81.3, 9.0, layer=2, held=True, error=0.01)
    section = refined(replace(with_model(start.project, start.section, model), boreholes=hole)).section
    assert section.model.layers[1].top.at(top.x[10]) == pytest.approx(top.elevation[10] - 1)
    assert section.model.depths([81.3])[1] == pytest.approx(9.0, abs=0.03) and section.model.layers[0].velocities == (
        600.0,
    )


def test_more_smoothing_gives_a_smoother_refractor():
    project = project_of(known_picks("two_layers"))
    sections = [refined(project.with_pick_set(refining=RefineSettings(power))).section for power in (-2, 0, 3)]
    rough, usual, smooth = (np.diff(each.model.elevations(each.x)[1], 2).std() for each in sections)
    assert rough > 1.5 * usual > 2 * smooth


def test_a_changed_pick_takes_the_bands_away():
    done = refined(project_of(known_picks("two_layers")))
    later = interpret(done.project.with_picks(30, time=done.project.picks.time[30] + 0.001), done)
    assert later.section.depth_error is None and "Refine it again" in str(later.doubts[0])


def test_the_api_refines_by_default():
    section, uniform = (mintrop.section(known_picks("two_layers"), uniform=each) for each in (False, True))
    assert uniform.covered.all() and 0 < np.median(uniform.depth_error[1]) < 0.3
    assert section.covered.all() and np.median(uniform.depth_error[1]) < np.median(section.depth_error[1]) < 0.6


def level_earth(tops, velocities, contacts=()):
    """Tops at every metre from -60 to 180. The contacts are in the last layer."""
    layers = [Layer(Interface(X, top + 0 * X), (speed,)) for top, speed in zip(tops[:-1], velocities, strict=False)]
    return LayeredModel((*layers, Layer(Interface(X, tops[-1] + 0 * X), tuple(velocities[len(layers) :]), contacts)))


@pytest.mark.parametrize(
    "true",
    [
        level_earth([0, -6], [500.0, 1800.0, 4500.0], (60.0,)),
        level_earth([0, -6], [500.0, 1800.0, 2400.0], (60.0,)),
        level_earth([0, -2, -7, -18 + np.sin(X / 14)], [300.0, 900.0, 2000.0, 4500.0]),
        level_earth([0, -8 + np.sin(X / 12)], [1500.0, 1900.0]),
    ],
    ids=["a contact is no layer", "nor is a weak one", "a thin layer is not missed", "a low contrast is a refractor"],
)
def test_the_number_of_layers_where_delay_times_mislead(true):
    results = refined(project_of(noisy_picks(true, 2)))
    assert len(results.section.model.layers) == len(true.layers) and error_of(results, true) < 0.05


def test_a_layer_that_may_have_pinched_out_unseen_widens_the_band_below_it():
    true = level_earth([0, -3, -3.001 - np.clip((X - 40) * 0.2, 0, 14)], [400.0, 1500.0, 3800.0])
    results = refined(project_of(noisy_picks(true, 1)))
    section, absent = results.section, results.section.x < 30
    assert (abs(section.model.depths(section.x)[2] - 3) < section.depth_error[1])[absent].all()
    assert not section.covered[0, absent].any() and "thinner there, or absent" in str(results.doubts[0])


def test_holds_can_be_changed_and_taken_away_after_a_refinement():
    hole = Boreholes(np.array(["BH1"]), 60.0, 3.0, layer=2, held=True)
    project = project_of(known_picks("two_layers"), faults=(41.0,)).with_layer_settings(1, velocity=2000.0)
    held = refined(replace(project, boreholes=hole)).project
    changed = with_faults(held, ()).with_layer_settings(1, velocity=2500.0, contacts=(50.0,))
    assert "have changed since" in " ".join(map(str, interpret(replace(held, boreholes=Boreholes.none())).doubts))
    rock = refined(changed).section.model.layers[1]
    assert set(rock.velocities) == {2500} and 50 in rock.contacts and 41 not in rock.top.steps
    freed = refined(replace(held, boreholes=Boreholes.none()).with_layer_settings(1, velocity=None))
    assert error_of(freed, known_model("two_layers")) < 0.025
    assert not freed.doubts
    assert set_layer_count(held, 4).pick_set.section is None
