import numpy as np
import pytest

from earths import random_model, survey
from mintrop.geometry.preparation import prepare
from mintrop.layered.derivatives import jacobian, times_by_stretch
from mintrop.layered.model.editing import add_fault
from mintrop.layered.model.gradient import Gradient, Variation
from mintrop.layered.model.layers import Interface
from mintrop.layered.problem import Problem
from mintrop.layered.rays.tracing import trace
from mintrop.layered.section import Holds
from mintrop.layered.unknowns import Unknowns


@pytest.fixture(scope="module", params=["uniform", "graded"])
def model(request):
    """Three layers on coarse nodes, with a contact in each, and a step in both refractors."""
    earth, x = random_model(4, 3), np.arange(-31.0, 160, 11)
    for index, layer in enumerate(earth.layers):
        top = Interface(x, layer.top.at(x)) if index else layer.top
        speeds = layer.velocities[0] * np.array([1, 0.8])
        earth = earth.with_layer(index, top=top, velocities=tuple(speeds), contacts=(41.3 + 17 * index,))
    earth = add_fault(earth, 83.1)
    for index in (1, 2):
        top = earth.layers[index].top
        earth = earth.with_layer(index, top=top.put(slice(None), elevation=top.elevation - index * (top.ramp_x > 83.1)))
    for index, shape in enumerate([(0.3, 1.0), (0.2, 6.0), (0.15, 3.0)] * (request.param == "graded")):
        variation = Variation(x[::2], 1 + 0.05 * np.sin(x[::2] / 20 + index))
        earth = earth.with_layer(index, gradient=Gradient(*shape), variation=variation)
    return earth


def test_derivatives_agree_with_finite_differences(model):
    pairs = survey([-20.0, -1, 44, 76, 121, 140], np.arange(0.0, 121, 2.5), model)
    pairs = pairs.put(pairs.shot_x == 44, shot_depth=1.5)
    unknowns = Unknowns(Problem(prepare(pairs.put(slice(None), time=trace(model, pairs).time)), model, Holds()), model)
    found = jacobian(unknowns, trace(model, pairs, step=0.5)).toarray()
    expected, size = np.zeros(found.shape), 0.003 if model.uniform else 0.02  # curved rays are bent less exactly
    for column, nudge in enumerate(size * np.eye(len(unknowns.values))[: unknowns.extras[0]]):
        later, earlier = (trace(unknowns.model_of(unknowns.values + n), pairs, step=0.5).time for n in (nudge, -nudge))
        expected[:, column] = (later - earlier) / (2 * size)
    # A path that changes branch has a kink, and a fault's position has little but kinks.
    usual, worst = (0.002, 0.03) if model.uniform else (0.01, 0.1)
    groups = (*unknowns.nodes, *unknowns.zones, *unknowns.variations, *np.concatenate(unknowns.shapes)[:, None])
    limits = [(each, usual, worst) for each in groups] + [(each, 3 * usual, worst) for each in unknowns.contacts]
    for columns, median, most in [*limits, (unknowns.steps, 0.06, 0.5)]:
        if len(columns):
            largest = abs(expected[:, columns]).max()
            matters = np.maximum(abs(expected[:, columns]), abs(found[:, columns])) > 0.02 * largest
            error = abs(found - expected)[:, columns][matters] / largest
            assert np.median(error) < median and np.quantile(error, 0.9) < most, columns


def test_the_stretches_of_all_layers_add_up_to_the_time(model):
    rays = trace(model, survey([-20.0, 44, 121], np.arange(0.0, 121, 5), model))
    parts = [times_by_stretch(model, rays, index, np.arange(5.0, 120, 7)).sum(axis=1) for index in range(3)]
    assert sum(parts) == pytest.approx(rays.time, rel=1e-6 if model.uniform else 2e-4)
