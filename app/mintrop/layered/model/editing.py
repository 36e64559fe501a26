"""Changes that a user makes to a model. None lets interfaces cross or nodes pass each other."""

from dataclasses import replace
from typing import Any

import numpy as np

from mintrop.layered.model.gradient import Gradient
from mintrop.layered.model.layers import FASTEST, HALF_STEP, SLOWEST, Interface, Layer, LayeredModel
from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal, Speed
from mintrop.numerics.arrays import Bools, Floats, Rows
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


def bend(model: LayeredModel, index: int, x: float, rise: float, reach: float) -> LayeredModel:
    """Raise the top of layer `index` at `x`, and less and less out to `reach`. With an infinite reach, all of it."""
    top = model.layers[index].top
    share = np.cos(np.pi / 2 * np.minimum(abs(top.x - x) / reach, 1)) ** 2
    return model.with_layer(
        index, top=replace(top, elevation=confined(model, index, top.ramp_x, top.elevation + rise * share))
    )


def lock_nodes(model: LayeredModel, index: int, nodes: Rows, locked: bool = True) -> LayeredModel:
    """Lock or free nodes of the top of layer `index`."""
    return model.with_layer(index, top=model.layers[index].top.put(nodes, locked=locked))


def unlocked(model: LayeredModel) -> LayeredModel:
    """The model with every node, velocity, gradient and contact free."""
    for index, layer in enumerate(model.layers):
        top = layer.top.put(slice(None), locked=False)
        gradient = replace(layer.gradient, locked=False)
        model = model.with_layer(index, top=top, gradient=gradient, locked_velocities=(), locked_contacts=())
    return model


def _spliced(values: tuple[Any, ...], place: int, removed: int, *added: Any) -> tuple[Any, ...]:
    return (*values[:place], *added, *values[place + removed :])


def set_velocity(model: LayeredModel, index: int, zone: int, velocity: float, locked: bool = True) -> LayeredModel:
    """Set the velocity of one zone of a layer."""
    layer = model.layers[index]
    locks = _spliced(layer.locked_velocities, zone, 1, locked)
    return model.with_layer(index, velocities=_spliced(layer.velocities, zone, 1, velocity), locked_velocities=locks)


def set_gradient(model: LayeredModel, index: int, locked: bool = True, **changes: float) -> LayeredModel:
    """Set the `power` or the `scale` of a layer's gradient."""
    gradient = replace(model.layers[index].gradient, locked=locked, **changes)
    x = model.ground.x
    changed = model.with_layer(index, gradient=gradient)
    if not SLOWEST <= changed.base_velocities(x)[index].min() <= changed.base_velocities(x)[index].max() <= FASTEST:
        raise MintropError(
            Message("gradient_too_steep", layer=Ordinal(index + 1), least=Speed(SLOWEST), most=Speed(FASTEST))
        )
    return changed


def set_ratio_at_base(model: LayeredModel, index: int, thickness: float, ratio: float) -> LayeredModel:
    """Give a layer the gradient with this V / V0 at a depth of `thickness` under its top. It cannot fall with depth."""
    old = model.layers[index].gradient
    new = Gradient.rising(np.log(max(ratio, 1.0)), thickness, old.scale if old.power else thickness / 3)
    return set_gradient(model, index, power=new.power, scale=new.scale)


def set_top_velocity(model: LayeredModel, index: int, zone: int, thickness: float, velocity: float) -> LayeredModel:
    """Set the velocity at the top of a zone. A graded layer of one zone keeps that at a depth of `thickness`."""
    layer = model.layers[index]
    changed = set_velocity(model, index, zone, velocity)
    if layer.contacts or layer.gradient.power <= 0:
        return changed
    base = layer.velocities[zone] * float(layer.gradient.ratio(thickness))
    return set_gradient(set_ratio_at_base(changed, index, thickness, base / velocity), index, layer.gradient.locked)


def set_ratio_halfway(model: LayeredModel, index: int, thickness: float, ratio: float) -> LayeredModel:
    """Bend a gradient towards this V / V0 halfway down a `thickness`, with the velocities at both ends kept."""
    rise = float(np.log(model.layers[index].gradient.ratio(thickness)))
    choices = [
        Gradient.rising(rise, thickness, scale) for scale in thickness * np.geomspace(0.005, 2 / max(rise, 1), 300)
    ]
    new = min(choices, key=lambda each: abs(float(each.ratio(thickness / 2)) - ratio))
    return set_gradient(model, index, power=new.power, scale=new.scale)


def add_contact(model: LayeredModel, index: int, x: float, locked: bool = True) -> LayeredModel:
    """Split the zone at `x` into two of the same velocity."""
    layer = model.layers[index]
    zone = int(np.searchsorted(model.layers[index].contacts, x))
    if abs(np.array(layer.contacts) - x).min(initial=np.inf) < CLOSEST_NODES:
        return model
    return model.with_layer(
        index,
        contacts=_spliced(layer.contacts, zone, 0, float(x)),
        locked_contacts=_spliced(layer.locked_contacts, zone, 0, locked),
        velocities=_spliced(layer.velocities, zone, 0, layer.velocities[zone]),
        locked_velocities=_spliced(layer.locked_velocities, zone, 0, layer.locked_velocities[zone]),
    )


def move_contact(model: LayeredModel, index: int, contact: int, x: float, locked: bool = True) -> LayeredModel:
    """Move a contact, as far as its neighbours."""
    layer = model.layers[index]
    low, high = np.r_[-np.inf, layer.contacts, np.inf][[contact, contact + 2]]
    contacts = _spliced(layer.contacts, contact, 1, float(np.clip(x, low + CLOSEST_NODES, high - CLOSEST_NODES)))
    return model.with_layer(
        index, contacts=contacts, locked_contacts=_spliced(layer.locked_contacts, contact, 1, locked)
    )


def remove_contact(model: LayeredModel, index: int, contact: int) -> LayeredModel:
    """Join two zones. The velocity is that of one which is locked, or else of the wider."""
    layer = model.layers[index]
    widths = np.diff(np.r_[model.ground.x[0], layer.contacts, model.ground.x[-1]])
    lost = min(contact, contact + 1, key=lambda zone: (layer.locked_velocities[zone], widths[zone]))
    return model.with_layer(
        index,
        contacts=_spliced(layer.contacts, contact, 1),
        locked_contacts=_spliced(layer.locked_contacts, contact, 1),
        velocities=_spliced(layer.velocities, lost, 1),
        locked_velocities=_spliced(layer.locked_velocities, lost, 1),
    )


def faults_of(model: LayeredModel) -> tuple[float, ...]:
    """Where any refractor has a step."""
    return tuple(np.unique(np.concatenate([[], *(layer.top.steps for layer in model.layers[1:])])).tolist())


def add_fault(model: LayeredModel, x: float) -> LayeredModel:
    """Give every refractor a step at `x`, as yet without a throw."""
    for index, layer in enumerate(model.layers[1:], 1):
        if not (abs(layer.top.steps - x) < CLOSEST_NODES).any():
            step = Interface(np.full(2, x), layer.top.at(np.full(2, x)))
            model = model.with_layer(index, top=with_nodes(layer.top, abs(layer.top.x - x) > CLOSEST_NODES / 2, step))
    return model


def with_nodes(top: Interface, kept: Bools, added: Interface) -> Interface:
    """An interface of the `kept` nodes and the `added` ones."""
    joined = {name: np.r_[values[kept], getattr(added, name)] for name, values in top.columns().items()}
    order = np.argsort(joined["x"], kind="stable")
    return Interface(**{name: values[order] for name, values in joined.items()})


def move_fault(model: LayeredModel, old: float, new: float) -> LayeredModel:
    """Move the steps at `old`. The nodes that they pass go over to the other side of the throw."""
    for index, layer in enumerate(model.layers[1:], 1):
        top = layer.top
        pair = np.flatnonzero(layer.top.x == old)
        if len(pair) > 1 and not (abs(top.steps[top.steps != old] - new) < CLOSEST_NODES).any():
            throw = top.elevation[pair[-1]] - top.elevation[pair[0]]
            side = np.sign(new - old)
            passed = (top.x - old) * (top.x - new) < 0
            left = float(top.at(new)) - throw * (side > 0) if abs(new - old) > HALF_STEP else top.elevation[pair[0]]
            step = Interface(np.full(2, new), np.array([left, left + throw]), top.locked[pair[[0, -1]]])
            moved = replace(top, elevation=top.elevation - throw * side * passed)
            model = model.with_layer(
                index, top=with_nodes(moved, (top.x != old) & (abs(top.x - new) > CLOSEST_NODES / 2), step)
            )
    return model


def remove_fault(model: LayeredModel, x: float) -> LayeredModel:
    """Let every refractor slope across `x` instead of stepping there."""
    for index, layer in enumerate(model.layers[1:], 1):
        if (here := layer.top.x == x).sum() > 1:
            middle = Interface(np.array([x]), np.array([layer.top.elevation[here].mean()]))
            model = model.with_layer(index, top=with_nodes(layer.top, ~here, middle))
    return model


def add_layer(model: LayeredModel, index: int) -> LayeredModel:
    """Add a faster layer in the lower half of layer `index`; under the last, as far again as that is deep."""
    upper = model.layers[index]
    lower = model.layers[min(index + 1, len(model.layers) - 1)]
    x = np.unique(lower.top.x)
    tops = model.elevations(x)
    speed = max(*upper.velocities, float(model.base_velocities(x)[index].mean()))
    if lower is upper:
        top = tops[-1] - max(np.mean(tops[0] - tops[-1]), 0.03 * np.ptp(x))
        speed = min(1.6 * speed, FASTEST)
    else:
        top = tops[index : index + 2].mean(axis=0)
        speed = float(np.sqrt(speed * min(lower.velocities)))
    return LayeredModel(_spliced(model.layers, index + 1, 0, Layer(Interface(x, top), (speed,))))


def remove_layer(model: LayeredModel, index: int) -> LayeredModel:
    """Remove a layer. The one above takes its place; that of the first is taken by the second."""
    if len(model.layers) <= 2:
        raise MintropError("A section keeps at least two layers.")
    grounded = model if index else model.with_layer(1, top=model.ground)
    return LayeredModel(_spliced(grounded.layers, index, 1))


def under(model: LayeredModel, ground: Topography) -> LayeredModel:
    """The model under another ground, with each node at the depth that it had."""
    layers = [replace(model.layers[0], top=Interface(ground.x, ground.elevation))]
    for layer in model.layers[1:]:
        rise = ground.elevation_at(layer.top.x) - model.ground.at(layer.top.x)
        layers.append(replace(layer, top=replace(layer.top, elevation=layer.top.elevation + rise)))
    return LayeredModel(tuple(layers))
