import numpy as np
import pytest

from earths import random_model, survey
from mintrop.geometry.preparation import prepare
from mintrop.layered.inversion.ground import Ground, NodeGrid
from mintrop.layered.inversion.unknowns import Unknowns
from mintrop.layered.model.editing import add_fault
from mintrop.layered.model.gradient import Gradient, Variation
from mintrop.layered.model.layers import Interface
from mintrop.layered.rays.derivatives import jacobian
from mintrop.layered.rays.tracing import trace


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
    arrivals = prepare(pairs.put(slice(None), time=trace(model, pairs).time))
    ground = Ground.of(NodeGrid(arrivals, model.ground, np.arange(-31.0, 160, 11)), model)
    unknowns = Unknowns(ground.values, ground.positions)
    vector = unknowns.vector(ground.values)
    found = (jacobian(ground.model, trace(ground.model, pairs, step=0.5)) @ ground.chain(unknowns)).toarray()
    # Curved rays are bent less exactly. A path that changes branch has a kink, and a fault has little but kinks.
    size, usual, worst = (0.003, 0.002, 0.03) if model.uniform else (0.02, 0.01, 0.1)
    # In the last layer one straight part of a ray passes several points of the variation.
    limits = {"contacts": (6 * usual, 2 * worst), "faults": (0.06, 0.5), ("variation", 2): (0.04, 0.25)}

    def times(values):
        return trace(ground.with_values(unknowns.named(values)).model, pairs, step=0.5).time

    for key, columns in unknowns.columns.items():
        step = size / 5 if key[0] in ("relief", "trend", "thickness") else size
        nudges = step * np.eye(len(vector))[columns]
        expected = np.array([(times(vector + each) - times(vector - each)) / (2 * step) for each in nudges]).T
        largest = abs(expected).max()
        matters = np.maximum(abs(expected), abs(found[:, columns])) > 0.02 * largest
        error = abs(found[:, columns] - expected)[matters] / largest
        median, most = limits.get(key) or limits.get(key[0], (usual, worst))
        assert np.median(error) < median and np.quantile(error, 0.9) < most, key
