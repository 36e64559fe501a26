"""A model and the delays of its shots and geophones, as one vector."""

from dataclasses import replace

import numpy as np

from mintrop.layered.model.editing import faults_of
from mintrop.layered.model.gradient import Gradient, Variation
from mintrop.layered.model.layers import FASTEST, SLOWEST, Layer, LayeredModel
from mintrop.layered.problem import Problem
from mintrop.numerics.arrays import Bools, Floats, Ints


class Unknowns:
    """Each attribute gives places in the vector `values`; the lists have an entry for each layer.

    `nodes` are elevations, of which the ground has none. `zones` are log slownesses, and `variations` log factors on
    them. `contacts` and `steps` are positions. `shapes` are those of `shape_of`, and empty for a uniform layer.
    `drapes` are the shares by which each refractor follows the bends of the ground. `triggers` and `geophones` are
    delays in seconds. The last three are `extras`, which a model does not hold.

    `position` is each unknown's x, or NaN if it concerns the whole line.
    """

    def __init__(self, problem: Problem, model: LayeredModel, extras: Floats | None = None) -> None:
        self.model, self._thicknesses, layers = model, problem.thicknesses, model.layers
        self._parts: list[tuple[Floats, Floats, Bools]] = []
        self.nodes = [
            self._add([]),
            *(self._add(each.top.elevation, each.top.x, each.top.locked) for each in layers[1:]),
        ]
        self.zones = [self._add(-np.log(each.velocities), locked=each.locked_velocities) for each in layers]
        self.contacts = [
            self._add(each.contacts, locked=np.logical_or(each.locked_contacts, each.varies_smoothly))
            for each in layers
        ]
        self.shapes = [
            self._add(shape_of(each.gradient, depth), locked=each.gradient.locked)
            for each, depth in zip(layers, self._thicknesses, strict=True)
        ]
        self.variations = [
            self._add(-np.log(each.variation.factor), each.variation.x) if each.variation else self._add([])
            for each in layers
        ]
        self.faults = np.array(faults_of(model))
        given = abs(self.faults[:, None] - problem.faults).min(axis=1, initial=np.inf) <= 0.1 * problem.arrivals.spacing
        self.steps, self.drapes = self._add(self.faults, locked=given), self._add(np.zeros(len(layers) - 1))
        self.triggers, self.geophones = (self._add(0 * x, x) for x, _ in (problem.shots, problem.geophones))
        self.extras = np.r_[self.drapes, self.triggers, self.geophones]
        self.values, self.position, locked = (np.concatenate(part) for part in zip(*self._parts, strict=True))
        self.values[self.extras], self.free = 0.0 if extras is None else extras, ~locked

    def _add(self, values: object, x: Floats | float = np.nan, locked: object = False) -> Ints:
        numbers, first = np.asarray(values, float), sum(len(part[0]) for part in self._parts)
        self._parts.append((numbers, x + 0 * numbers, np.broadcast_to(np.asarray(locked, bool), numbers.shape)))
        return first + np.arange(len(numbers))

    def base_slowness_slope(self, index: int) -> Floats:
        """The derivative of the log slowness at a layer's base by each unknown, on average along the line."""
        slope, layer, x = np.zeros(len(self.values)), self.model.layers[index], self.model.layers[index + 1].top.x
        np.add.at(slope, self.zones[index][np.searchsorted(layer.contacts, x)], 1 / len(x))
        if layer.gradient.power:
            scale, power = layer.gradient.scale, layer.gradient.power
            own, usual = np.diff(self.model.depths(x), axis=0)[index].mean() / scale, self._thicknesses[index] / scale
            by_scale = np.log1p(own) * usual / (1 + usual) / np.log1p(usual) - own / (1 + own)
            slope[self.shapes[index]] = -power * np.log1p(own), -power * by_scale
        return slope

    def model_of(self, values: Floats) -> LayeredModel:
        """The model with other values. Locked ones stay exactly as they were."""
        return LayeredModel(tuple(self._layer(index, values) for index in range(len(self.model.layers))))

    def _layer(self, index: int, values: Floats) -> Layer:
        layer, top = self.model.layers[index], self.model.layers[index].top
        if index:
            x = top.x.copy()
            for old, new in zip(self.faults, values[self.steps], strict=True):
                x[(top.x == old) & (old in top.steps)] = new
            top = replace(top, x=x, elevation=values[self.nodes[index]])
        gradient, variation = layer.gradient, layer.variation
        if gradient.power and not gradient.locked:
            gradient = gradient_of(values[self.shapes[index]], self._thicknesses[index], np.sign(gradient.power))
        speeds = np.where(layer.locked_velocities, layer.velocities, np.exp(-values[self.zones[index]]))
        return replace(
            layer,
            top=top,
            velocities=tuple(speeds.clip(SLOWEST, FASTEST).tolist()),
            contacts=tuple(values[self.contacts[index]].tolist()),
            gradient=gradient,
            variation=variation and Variation(variation.x, np.exp(-values[self.variations[index]].clip(-2, 2))),
        )


def shape_of(gradient: Gradient, depth: float) -> Floats:
    """The logarithms of a gradient's rise, |ln(V / V0)| at this depth, and of its scale over the depth."""
    if not gradient.power:
        return np.empty(0)
    return np.log([abs(gradient.power) * np.log1p(depth / gradient.scale), gradient.scale / depth])


def gradient_of(shape: Floats, depth: float, sign: float = 1.0) -> Gradient:
    """The reverse of `shape_of`. With a `sign` of -1 the velocity falls with depth."""
    return Gradient.rising(sign * np.exp(shape[0]), depth, depth * np.exp(shape[1]))
