"""A layered model drawn from the contours of a tomogram."""

from collections.abc import Sequence

import numpy as np

from mintrop.layered.model.layers import Interface, Layer, LayeredModel
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.errors import MintropError
from mintrop.tomography.tomogram import VelocityGrid


def contour_model(tomogram: VelocityGrid, arrivals: Arrivals, velocities: Sequence[float]) -> LayeredModel:
    """Layers whose tops are these contours. A layer's slowness is the mean of its cells', weighted by ray length."""
    ground = Interface(arrivals.ground.x, arrivals.ground.elevation)
    lines = [tomogram.refractor(velocity) for velocity in sorted(set(velocities))]
    x = arrivals.nodes
    tops = [ground, *(Interface(x, np.interp(x, at, elevation)) for at, elevation, _ in lines)]
    model = LayeredModel(tuple(Layer(top, (1000.0,)) for top in tops))
    layer = (model.elevations(tomogram.x)[1:, None] > tomogram.centres[1]).sum(axis=0)
    slow_enough = tomogram.velocity <= np.r_[sorted(set(velocities)), np.inf][layer]  # no head wave of the layer below
    length = tomogram.coverage * np.sqrt(tomogram.areas) * slow_enough
    for index in range(len(tops)):
        if not length[layer == index].any():
            raise MintropError(f"No ray runs in layer {index + 1} of these contours.", "Choose them further apart.")
        speed = 1 / np.average(1 / tomogram.velocity[layer == index], weights=length[layer == index])
        model = model.with_layer(index, velocities=(float(speed),))
    return model
