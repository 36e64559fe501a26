"""Gives a layer another kind of velocity, and moves the refractors so that the model still fits about as well."""

from dataclasses import replace

import numpy as np

from mintrop.layered.feasible import THINNEST
from mintrop.layered.model.gradient import Gradient, Variation
from mintrop.layered.model.layers import FASTEST, SLOWEST, LayeredModel
from mintrop.numerics.arrays import Floats

SAMPLED = 0.25
"""A layer's own first arrivals have about the velocity that it has at this share of its thickness."""

_ROOTS = 0.5 + np.array([-1, 0, 1]) * np.sqrt(0.15)
_LEVELS, _WEIGHTS = np.r_[_ROOTS**2, 1][:, None], np.array([5, 8, 5]) / 9 * _ROOTS
"""Gauss's rule in the root of the depth, since a gradient is steepest at the top. The last level is the base."""


def regraded(model: LayeredModel, index: int, gradient: Gradient, thickness: float) -> LayeredModel:
    """The model with another gradient in one layer, whose usual `thickness` is given. Locked velocities stay."""
    layer, depth = model.layers[index], SAMPLED * thickness
    old, new = (max(float(each.ratio(depth)), 1) for each in (layer.gradient, gradient))
    speeds = np.where(layer.locked_velocities, layer.velocities, np.multiply(layer.velocities, old / new))
    changed = model.with_layer(index, gradient=gradient, velocities=tuple(speeds.clip(SLOWEST, FASTEST).tolist()))
    return with_same_delays(changed, model)


def with_variation(model: LayeredModel, index: int, x: Floats | None) -> LayeredModel:
    """The model in which one layer may vary between nodes at `x`; with None, in which it has its mean velocity."""
    layer = model.layers[index]
    if x is not None:
        return model.with_layer(index, variation=Variation(x, layer.factor_at(x)))
    mean = np.exp(np.log(layer.variation.factor).mean()) if layer.variation else 1.0
    speeds = np.where(layer.locked_velocities, layer.velocities, np.multiply(layer.velocities, mean))
    changed = model.with_layer(index, variation=None, velocities=tuple(speeds.clip(SLOWEST, FASTEST).tolist()))
    return with_same_delays(changed, model)


def made_uniform(model: LayeredModel, x: Floats) -> LayeredModel:
    """The model without gradients and variations, but for the gradients that are locked."""
    thicknesses = np.diff(model.depths(x).mean(axis=1), append=2 * model.depths(x)[-1].mean())
    for index, layer in enumerate(model.layers):
        model = with_variation(model, index, None) if layer.variation else model
        if layer.gradient.power and not layer.gradient.locked:
            model = regraded(model, index, Gradient(), thicknesses[index])
    return model


def with_same_delays(model: LayeredModel, old: LayeredModel) -> LayeredModel:
    """The model with each free node moved until its refractor has the delay time there that it has in `old`."""
    tops = enumerate(model.layers[1:], 1)
    return _with_delays(model, [_delay(old, index, layer.top.ramp_x)[0] for index, layer in tops])


def straightened(
    start: LayeredModel, near: LayeredModel, end: LayeredModel, times: float, thicknesses: Floats
) -> LayeredModel:
    """The `end` of a step from `start`, corrected so that what the picks measure changes in proportion to the step.

    Picks measure delay times, and each layer's velocity at the depth that they sample. Neither is linear in a
    gradient's shape, so a long step would miss the picks by its own curvature. The step is so many `times` that to
    `near`.
    """
    for index, (layer, depth) in enumerate(zip(end.layers, SAMPLED * thicknesses, strict=True)):
        first, second, last = (np.log(each.layers[index].gradient.ratio(depth)) for each in (start, near, end))
        speeds = np.multiply(layer.velocities, np.exp(first + times * (second - first) - last)).clip(SLOWEST, FASTEST)
        end = end.with_layer(
            index, velocities=tuple(np.where(layer.locked_velocities, layer.velocities, speeds).tolist())
        )
    delays = []
    for index in range(1, len(end.layers)):
        first, second = (_delay(each, index, each.layers[index].top.ramp_x)[0] for each in (start, near))
        delays.append(first + times * (second - first))
    return _with_delays(end, delays)


def _with_delays(model: LayeredModel, delays: list[Floats]) -> LayeredModel:
    for index, wanted in enumerate(delays, 1):
        top = model.layers[index].top
        for _ in range(2):
            (delay, rate), tops = _delay(model, index, top.ramp_x), model.elevations(top.ramp_x)
            moved = np.minimum(tops[index] - (wanted - delay) / rate, tops[index - 1] - THINNEST)
            model = model.with_layer(index, top=replace(top, elevation=np.where(top.locked, top.elevation, moved)))
    return model


def _delay(model: LayeredModel, index: int, x: Floats) -> tuple[Floats, Floats]:
    """A refractor's delay, the integral of sqrt(1 / V**2 - 1 / Vn**2) down to it, and its growth with depth."""
    depths, own, total = model.depths(x), model.layers[index], np.zeros(len(x))
    refractor = own.velocity_at(x) * own.gradient.ratio(SAMPLED * depths[index].mean())
    for layer, thickness in zip(model.layers, np.diff(depths, axis=0)[:index], strict=False):
        # The root is expanded, so that it stays smooth and well above zero where the contrast vanishes.
        slowness = 1 / (layer.velocity_at(x) * layer.gradient.ratio(_LEVELS * thickness))
        vertical = slowness / np.sqrt(
            1 + np.minimum((slowness * refractor) ** -2.0 + (slowness * refractor) ** -4.0, 3)
        )
        total += thickness * (_WEIGHTS @ vertical[:-1])
    return total, vertical[-1]


def merged(model: LayeredModel, index: int, x: Floats) -> LayeredModel:
    """The model in which one graded layer takes the place of layer `index` and the one under it, as they are at `x`."""
    upper, depths = model.layers[index], model.depths(x).mean(axis=1)
    own, top = max(depths[index + 1] - depths[index], 0.05), float(np.mean(upper.velocity_at(x)))
    both = max(depths[index + 2] - depths[index], 1.2 * own) if index + 2 < len(depths) else 2 * own
    below = float(model.velocities(x)[index + 1].mean())
    gradient = Gradient.rising(max(np.log(below / top), 0.1), (own + both) / 2, own)
    layer = replace(upper, gradient=gradient)
    return LayeredModel((*model.layers[:index], layer, *model.layers[index + 2 :]))
