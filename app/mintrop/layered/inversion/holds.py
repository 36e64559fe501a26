"""Puts what the user holds fixed into a starting model, and takes it out of the result again."""

from dataclasses import replace

import numpy as np

from mintrop.layered.model.editing import add_contact, add_fault, faults_of, move_contact, set_velocity, unlocked
from mintrop.layered.model.gradient import Gradient, Variation
from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.section import Holds
from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal, Position, Speed
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.errors import MintropError


def with_steps(model: LayeredModel, faults: tuple[float, ...], arrivals: Arrivals) -> LayeredModel:
    """The model with a step in every refractor at each of the `faults`."""
    low, high = arrivals.nodes[[0, -1]]
    for x in faults:
        if not low < x < high:
            raise MintropError(Message("fault_outside", x=Position(x), first=Position(low), last=Position(high)))
        if abs(np.array(faults_of(model)) - x).min(initial=np.inf) > 0.1 * arrivals.spacing:
            model = add_fault(model, x)
    return model


def with_holds(model: LayeredModel, holds: Holds, spacing: float) -> LayeredModel:
    """The model with a lock for each held velocity and contact. A layer whose velocity is held is uniform.

    A hold of a layer that the model lacks is left out, unless it is a borehole's.
    """
    count = len(model.layers)
    for index, x in (held for held in holds.contacts if held[0] < count):
        away = np.where(model.layers[index].locked_contacts, np.inf, abs(np.array(model.layers[index].contacts) - x))
        model = (
            move_contact(model, index, int(away.argmin()), x)
            if (away <= 2 * spacing).any()
            else add_contact(model, index, x)
        )
    for index, velocity in (held for held in holds.velocities if held[0] < count):
        for zone, (own, locked) in enumerate(
            zip(model.layers[index].velocities, model.layers[index].locked_velocities, strict=True)
        ):
            if locked and abs(own - velocity) > 0.5:
                raise MintropError(
                    Message("held_twice", layer=Ordinal(index + 1), held=Speed(velocity), locked=Speed(own))
                )
            model = set_velocity(model, index, zone, velocity)
        model = model.with_layer(index, gradient=Gradient(locked=True), variation=None)
    for index, x, _ in holds.depths:
        if index >= count:
            raise MintropError(Message("borehole_too_deep", x=Position(x), layer=Ordinal(index + 1), count=count))
    return model


def with_variations(model: LayeredModel) -> LayeredModel:
    """The model in which many like zones, as delay times give a velocity along the line, are one smooth variation.

    Where one of them is locked they all stay, with their contacts fixed.
    """
    for index, layer in enumerate(model.layers):
        if layer.varies_smoothly and any((*layer.locked_velocities, *layer.locked_contacts)):
            model = model.with_layer(index, locked_contacts=(True,) * len(layer.contacts))
        elif layer.varies_smoothly:
            x = np.convolve(layer.contacts, [0.5, 0.5], "valid")
            mean = float(np.mean(layer.velocities))
            variation = Variation(x, (layer.velocity_at(x) / mean).clip(0.1, 10))
            model = model.with_layer(index, velocities=(mean,), contacts=(), variation=variation)
    return model


def with_locks_of(model: LayeredModel, drawn: LayeredModel | None) -> LayeredModel:
    """A fitted model with the locks of the user's own, and with its locked nodes exactly where they were.

    The other holds are applied afresh each time, so that they can be changed, and leave no lock.
    """
    if drawn is None:
        return unlocked(model)
    for index, (layer, old) in enumerate(zip(model.layers, drawn.layers, strict=True)):
        speeds = np.compress(old.locked_velocities, old.velocities)
        contacts = np.compress(old.locked_contacts, old.contacts)
        nodes = abs(layer.top.ramp_x[:, None] - old.top.ramp_x[old.top.locked]).argmin(axis=0)
        model = model.with_layer(
            index,
            top=layer.top.put(nodes, elevation=old.top.elevation[old.top.locked], locked=True),
            gradient=replace(layer.gradient, locked=old.gradient.locked),
            locked_velocities=tuple((layer.locked_velocities & np.isin(layer.velocities, speeds)).tolist()),
            locked_contacts=tuple(np.isin(layer.contacts, contacts).tolist()),
        )
    return model
