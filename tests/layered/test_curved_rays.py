"""Rays in graded layers, against closed formulas and an eikonal solver."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from earths import flat_model, known_model, known_picks, random_model, survey
from mintrop.layered.model.gradient import Gradient
from mintrop.layered.rays.tracing import trace
from rough import eikonal_times


def graded(model, *shapes):
    for index, shape in enumerate(shapes):
        model = model.with_layer(index, gradient=Gradient(*shape))
    return model


def test_rays_in_a_straight_gradient_are_arcs_of_circles():
    top, rise, pairs = 400.0, 70.0, survey([0.0], np.arange(1.0, 120, 3))
    rays = trace(graded(flat_model([top], []), (1, top / rise)), pairs)
    assert rays.time == pytest.approx(2 / rise * np.arcsinh(rise * pairs.distance / (2 * top)), rel=0.003)
    deepest = np.hypot(top / rise, pairs.distance[-1] / 2) - top / rise
    assert -rays.z[rays.ray == len(pairs) - 1].min() == pytest.approx(deepest, rel=0.03)


@pytest.mark.parametrize("power", [1 / 6, 1 / 3, 0.5])
def test_diving_and_head_waves_under_soil_that_stiffens(power):
    """t = p x + 2 * integral of sqrt(s(z)**2 - p**2) dz, down to where the ray turns or meets the rock."""

    def time(p, distance, depth):
        return p * distance + 2 * quad(lambda z: np.sqrt(max(slowness(z) ** 2 - p**2, 0)), 0, depth)[0]

    def slowness(z):
        return (1 + z / 0.8) ** -power / 300

    def reach(depth):
        p = slowness(depth)
        return 2 * quad(lambda u: 2 * u * p / np.sqrt(slowness(depth - u * u) ** 2 - p**2), 0, np.sqrt(depth))[0]

    model = graded(flat_model([300, 3000], [8]), (power, 0.8))
    near, far = trace(model, survey([0.0], [2.0, 5, 10])), trace(model, survey([0.0], [50.0, 90]))
    turns = {x: brentq(lambda depth, x=x: reach(depth) - x, 0.01, 8) for x in (2, 5, 10)}
    assert near.time == pytest.approx([time(slowness(z), x, z) for x, z in turns.items()], rel=0.004)
    assert far.time == pytest.approx([time(1 / 3000, x, 8) for x in (50, 90)], rel=0.002)
    assert (near.layer == 1).all() and (far.layer == 2).all()


@pytest.mark.parametrize("shapes", [[(0.3, 1), (0.15, 2)], [(0, 1), (0.3, 3)], [(0.25, 0.5), (0.3, 10), (0.1, 3)]])
def test_times_under_relief_are_those_of_an_eikonal_solver(shapes):
    model, cell = graded(random_model(3, len(shapes)), *shapes), 0.1
    pairs = survey([-10.0, 43.75], np.arange(0.0, 100, 2.5), model)
    x, z = np.arange(-15, 102, cell) + cell / 2, np.arange(102.5, 62, -cell)[:, None] - cell / 2
    tops, velocity = model.elevations(x), np.full((len(z), len(x)), model.layers[0].velocities[0])
    for top, layer, (power, scale) in zip(tops, model.layers, shapes, strict=True):
        velocity = np.where(z <= top, layer.velocities[0] * (1 + (top - z).clip(0) / scale) ** power, velocity)
    apart = trace(model, pairs).time - eikonal_times(velocity, -15, 102.5, cell, pairs)
    assert abs(apart).max() < 0.3e-3 and abs(apart.mean()) < 0.15e-3


@pytest.mark.parametrize("name", ["faulted_bed", "two_covers", "three_layers", "shear_zone"])
def test_a_vanishing_gradient_gives_the_times_of_uniform_layers(name):
    model, pairs = known_model(name), known_picks(name)
    curved = trace(graded(model, *[(1e-7, 1.0)] * len(model.layers)), pairs)
    assert curved.time == pytest.approx(trace(model, pairs).time, abs=5e-5)
