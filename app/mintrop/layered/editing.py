"""Changes that a user makes to a model. None lets interfaces cross or nodes pass each other."""

from dataclasses import replace

import numpy as np

from mintrop.layered.model import Interface, LayeredModel
from mintrop.survey.arrays import Floats
from mintrop.survey.errors import MintropError
from mintrop.survey.topography import Topography

CLOSEST_NODES = 0.01


def confined(model: LayeredModel, index: int, x: Floats, elevation: Floats) -> Floats:
    """Elevations for the top of layer `index`, kept between the interfaces above and below it."""
    tops = model.elevations(x)
    floor = model.layers[index + 1].top.at(x) if index + 1 < len(tops) else -np.inf
    return np.minimum(np.maximum(elevation, floor), tops[index - 1])


def move_node(model: LayeredModel, index: int, node: int, x: float, elevation: float) -> LayeredModel:
    """Move a node of the top of layer `index`. Both nodes of a step move sideways together."""
    top = model.layers[index].top
    together = top.x == top.x[node]
    low = top.x[top.x < top.x[node]].max(initial=-np.inf) + CLOSEST_NODES
    high = top.x[top.x > top.x[node]].min(initial=np.inf) - CLOSEST_NODES
    moved = top.put(together, x=np.clip(x, low, high)) if low < high else top
    height = confined(model, index, moved.ramp_x[[node]], np.array([elevation]))
    return model.with_layer(index, top=moved.put([node], elevation=height))


def add_node(model: LayeredModel, index: int, x: float) -> tuple[LayeredModel, int]:
    """Add a node on the top of layer `index` without changing its shape. Returns the node's number too."""
    top = model.layers[index].top
    if abs(top.x - x).min() < CLOSEST_NODES:
        return model, int(abs(top.x - x).argmin())
    node = int(np.searchsorted(top.x, x))
    new = Interface(np.array([x]), model.elevations([x])[index])
    return model.with_layer(index, top=Interface.join([top.take(slice(node)), new, top.take(slice(node, None))])), node


def remove_node(model: LayeredModel, index: int, node: int) -> LayeredModel:
    """Remove a node of the top of layer `index`."""
    top = model.layers[index].top
    if len(top) <= 2:
        raise MintropError("A refractor keeps at least two nodes.")
    return model.with_layer(index, top=top.take(np.arange(len(top)) != node))


def set_velocity(model: LayeredModel, index: int, zone: int, velocity: float) -> LayeredModel:
    """Set the velocity of one zone of a layer."""
    old = model.layers[index].velocities
    return model.with_layer(index, velocities=(*old[:zone], velocity, *old[zone + 1 :]))


def under(model: LayeredModel, ground: Topography) -> LayeredModel:
    """The model under another ground, with each node at the depth that it had."""
    layers = [replace(model.layers[0], top=Interface(ground.x, ground.elevation))]
    for layer in model.layers[1:]:
        rise = ground.elevation_at(layer.top.x) - model.ground.at(layer.top.x)
        layers.append(replace(layer, top=replace(layer.top, elevation=layer.top.elevation + rise)))
    return LayeredModel(tuple(layers))
