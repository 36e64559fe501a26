"""Keeps the unknowns to values that make a model."""

import numpy as np

from mintrop.layered.model.editing import CLOSEST_NODES
from mintrop.layered.unknowns import Unknowns
from mintrop.numerics.arrays import Floats

THINNEST = 0.002
"""Metres. A layer that pinches out keeps this much, so that rays can still tell if it should open again."""


def confined(unknowns: Unknowns, values: Floats) -> Floats:
    """The values with no free node above the interface over it."""
    values, layers, nodes = values.copy(), unknowns.model.layers, unknowns.nodes
    for index in range(1, len(layers)):
        above = values[nodes[index - 1]] if index > 1 else unknowns.model.ground.elevation
        ceiling = np.interp(layers[index].top.ramp_x, layers[index - 1].top.ramp_x, above) - THINNEST
        values[nodes[index]] = np.minimum(values[nodes[index]], np.where(layers[index].top.locked, np.inf, ceiling))
    return values


def feasible(unknowns: Unknowns, values: Floats, spacing: float) -> Floats:
    """No interface crosses another or pushes a locked node down, and no contact or step passes its neighbour."""
    values, layers = confined(unknowns, values), unknowns.model.layers
    for index in range(len(layers) - 2, 0, -1):
        lower, top, nodes = layers[index + 1].top, layers[index].top, unknowns.nodes[index]
        for x, z in zip(lower.x[lower.locked], lower.elevation[lower.locked], strict=True):
            near = nodes[(abs(top.x - x) <= abs(top.x - x).min() + 1.01 * spacing * (x not in top.x)) & ~top.locked]
            values[near] = np.maximum(values[near], z)
    for layer, places in zip(layers, unknowns.contacts, strict=True):
        middles = np.r_[-np.inf, np.add(layer.contacts[1:], layer.contacts[:-1]) / 2, np.inf]
        if len(places):
            moved = np.clip(values[places], middles[:-1] + CLOSEST_NODES / 4, middles[1:] - CLOSEST_NODES / 4)
            values[places] = np.where(layer.locked_contacts, layer.contacts, moved)
    x = np.concatenate([layer.top.x for layer in layers[1:]])
    for place, old in zip(unknowns.steps, unknowns.faults, strict=True):
        low, high = x[x < old].max(initial=old - spacing), x[x > old].min(initial=old + spacing)
        margin = 0.1 * (high - low)
        values[place] = np.clip(values[place], min(low + margin, old), max(high - margin, old))
    return values
