from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse.csgraph

from earths import known_model, known_picks
from mintrop.layered.rays.tracing import trace
from mintrop.survey.picks import Picks
from mintrop.tomography.grid import flat
from mintrop.tomography.rays import Tracer, modelled
from mintrop.tomography.wavepaths import fresnel_sensitivity
from tomography.grounds import filled, gradient_times, layer_velocity, placed

STEEP = np.tan(np.radians(40))


def uniform(x, depth):
    return 1000.0


@pytest.mark.parametrize(("degrees", "limit"), [(0, 0.01), (40, 0.015), (-40, 0.015)])
def test_times_in_a_gradient_are_those_of_circular_rays(degrees, limit):
    angle = np.radians(degrees)
    picks = placed(lambda x: 2000 + np.tan(angle) * x)
    tomogram = filled(picks, lambda x, depth: 500 + 40 * depth * np.cos(angle))
    assert modelled(tomogram, picks).time == pytest.approx(gradient_times(picks, 500, 40), rel=limit)


def test_a_graph_that_outgrows_its_first_room_is_whole(monkeypatch):
    monkeypatch.setattr("mintrop.tomography.graph.USUAL_CELLS", 1)
    tomogram = filled(picks := placed(), lambda x, depth: 500 + 40 * depth)
    assert modelled(tomogram, picks).time == pytest.approx(gradient_times(picks, 500, 40), rel=0.01)


def test_buried_shots_start_at_their_depth():
    picks = placed(shots=[-5.0, 11.3, 20.0], shot_depth=3.3)
    tomogram = filled(picks, lambda x, depth: 500 + 40 * depth)
    assert modelled(tomogram, picks).time == pytest.approx(gradient_times(picks, 500, 40), rel=0.007)


@pytest.mark.parametrize("name", ["two_layers", "three_layers", "shear_zone"])
def test_times_through_layers_are_those_of_the_layered_tracer(name):
    model, picks = known_model(name), known_picks(name)
    velocity = layer_velocity(model)

    def averaged(x, depth):
        return np.exp(np.mean([[np.log(velocity(x, part * row)) for row in depth] for part in (0.97, 1, 1.03)], axis=0))

    tomogram = filled(picks, averaged, cell_size=0.6)
    difference = modelled(tomogram, picks).time - trace(model, picks).time
    assert np.sqrt(np.mean(difference**2)) < 0.0004


def test_rays_go_round_a_valley_and_never_through_the_air():
    picks = placed(lambda x: STEEP * abs(x - 24))
    tomogram = filled(picks, uniform)
    rays = modelled(tomogram, picks)
    assert rays.time == pytest.approx(abs(picks.offset) / np.cos(np.radians(40)) / 1000, rel=1e-4)
    for share in np.linspace(0, 1, 9):
        x, z = (values[:-1] + share * np.diff(values) for values in (rays.x, rays.elevation))
        assert np.nanmax(z - STEEP * abs(x - 24)) < 1e-5


def test_rays_cut_straight_through_a_hill():
    picks = placed(lambda x: -STEEP * abs(x - 24), shots=[-7.0, 9.0, 24.5, 55.0])
    excess = modelled(filled(picks, uniform), picks).time * 1000 / picks.distance - 1
    assert excess.min() > -1e-4
    assert excess.max() < 0.008


def test_the_paths_are_the_shortest_even_where_they_double_back():
    picks = placed(lambda x: np.sin(x / 3), shots=np.arange(-3.0, 50, 1.4), receivers=np.arange(0.0, 48))
    tomogram = filled(picks, uniform, cell_size=1.0)
    slowness = np.exp(np.random.default_rng(1).normal(-7, 1.5, tomogram.cells))
    tracer = Tracer(tomogram, picks)
    graph, traced = tracer.graph, tracer.trace(slowness)
    matrix = scipy.sparse.csr_array(((graph.lengths @ slowness)[graph.link] + 1e-15, graph.neighbour, graph.first))
    sources, source = np.unique(tracer.sources, return_inverse=True)
    assert traced.time == pytest.approx(
        scipy.sparse.csgraph.dijkstra(matrix, indices=sources)[source, tracer.targets], abs=5e-6
    )
    assert tracer.lengths(traced) @ slowness == pytest.approx(traced.time)


def test_each_path_joins_its_own_shot_and_receiver_and_outsiders_get_none():
    picks = placed(lambda x: 0.1 * x)
    tomogram = filled(picks, lambda x, depth: 500 + 40 * depth)
    asked = Picks(shot_x=[40.0, 300.0, 3.3, 8.0], receiver_x=[2.5, 10.0, 47.0, 8.0], time=0.0)
    rays = modelled(tomogram, asked)
    assert np.isnan(rays.time[1]) and 1 not in rays.pick and rays.time[3] == 0
    for pick in (0, 2):
        x, z = rays.x[rays.pick == pick], rays.elevation[rays.pick == pick]
        assert np.isnan(x[-1]) and np.isfinite(x[:-1]).all()
        assert sorted(x[[0, -2]]) == sorted([asked.shot_x[pick], asked.receiver_x[pick]])
        assert z[[0, -2]] == pytest.approx(0.1 * x[[0, -2]])
    assert np.isnan(modelled(tomogram, replace(asked, shot_x=-99.0)).time).all()


@pytest.mark.parametrize("frequency", [100.0, 400.0])
def test_a_wavepath_fills_the_fresnel_ellipse_and_keeps_the_time(frequency):
    picks = placed()
    tomogram = filled(picks, uniform)
    tracer, slowness = Tracer(tomogram, Picks([1.0], [41.0], 0.0)), np.full(tomogram.cells, 1e-3)
    weights = fresnel_sensitivity(tracer, slowness, 1e-3 * tracer.lengths(tracer.trace(slowness)), frequency).toarray()[
        0
    ]
    x, z = map(flat, tomogram.centres)
    detour = (np.hypot(x - 1, z) + np.hypot(x - 41, z) - 40) / (500 / frequency)
    assert weights.sum() == pytest.approx(0.04)
    assert (weights[(detour < 0.85) & (abs(x - 21) < 19)] > 0).all()
    assert not weights[detour > 1.02].any()
    assert weights[x < 21].sum() == pytest.approx(0.02, rel=0.05)
