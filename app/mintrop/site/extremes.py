"""The earths at the edges of a section's bands, which bound a quantity that is taken from it."""

from dataclasses import replace
from itertools import product

import numpy as np

from mintrop.layered.model.layers import FASTEST, SLOWEST, Interface, LayeredModel
from mintrop.layered.section import DepthSection


def band_models(section: DepthSection) -> list[LayeredModel]:
    """Four models: the refractors at the top or the base of their 95 % bands, and the velocities at either end.

    The whole line is seldom at one edge at once, so a range over these is wider than a 95 % range. A section without
    bands gives none.
    """
    model = section.model
    x = np.union1d(model.outline_x(*section.x[[0, -1]]), section.x)
    if (band := section.band(x)) is None:
        return []
    errors = section.velocity_error or [np.zeros(len(layer.velocities)) for layer in model.layers]
    found = []
    for depths, side in product(band, (-1, 1)):
        tops = [model.ground, *(Interface(x, model.ground.at(x) - depth) for depth in depths)]
        layers = []
        for layer, top, error in zip(model.layers, tops, errors, strict=True):
            velocities = np.clip(layer.velocities + side * np.nan_to_num(np.array(error)), SLOWEST, FASTEST)
            layers.append(replace(layer, top=top, velocities=tuple(velocities.tolist())))
        found.append(LayeredModel(tuple(layers)))
    return found
