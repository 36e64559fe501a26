"""The ground model: the unknowns of a line's layers, the layered model that they make, and its derivatives."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from mintrop.layered.inversion.unknowns import Key, Linear, Unknowns, stacked
from mintrop.layered.model.editing import CLOSEST_NODES, faults_of
from mintrop.layered.model.gradient import Gradient, Variation
from mintrop.layered.model.layers import FASTEST, HALF_STEP, SLOWEST, Interface, Layer, LayeredModel
from mintrop.numerics.arrays import Bools, Floats
from mintrop.numerics.banded import Sparse
from mintrop.numerics.fitting import between_nodes
from mintrop.survey.arrivals import Arrivals

SAMPLED_DEPTH = 0.25
"""A layer's own first arrivals have about the velocity that it has at this share of its thickness."""

DIVING_DEPTH = 0.1
"""The last layer counts as this share of the longest offset thick, which is about where its rays turn."""

THINNING = 0.1
"""Below this share of its usual thickness, a layer thins ever more slowly, so that interfaces never cross."""

VARIATION_SPACINGS = 3
"""The points of a variation are this many stations apart. Fewer would compete with the relief and the statics."""

DIFFERENCE_STEP = 1e-4


@dataclass(frozen=True, eq=False)
class NodeGrid:
    """The positions `x` at which refractors have their relief, for these arrivals and this ground surface."""

    arrivals: Arrivals
    surface: Interface
    x: Floats

    @classmethod
    def of(cls, arrivals: Arrivals, model: LayeredModel) -> Self:
        """A node at each station, at each shot beyond them, and wherever the model has a depth that is held."""
        held = np.unique(np.concatenate([layer.top.x[layer.top.locked] for layer in model.layers[1:]]))
        x = arrivals.nodes
        x = x[np.diff(x, prepend=-np.inf) > 0.2 * arrivals.spacing]
        apart = abs(x[:, None] - held).min(axis=1, initial=np.inf) > 0.2 * arrivals.spacing
        return cls(arrivals, model.ground, np.union1d(x[apart], held))

    @cached_property
    def variation_x(self) -> Floats:
        """The positions at which a layer's velocity has its lateral variation."""
        first, last = self.arrivals.stations[[0, -1]]
        gaps = max(round((last - first) / (VARIATION_SPACINGS * self.arrivals.spacing)), 1)
        return np.linspace(first, max(last, first + 1), gaps + 1)

    @cached_property
    def diving_depth(self) -> float:
        """The thickness over which the last layer's gradient is described, in metres."""
        return DIVING_DEPTH * float(self.arrivals.distance.max())

    def covariates(self, x: Floats, faults: Floats) -> Floats:
        """A column for each term of a refractor's trend: its dip, the hills of the surface, and each fault's throw."""
        middle, half, line, height = self._extent
        hills = self.surface.at(x) - np.polyval(line, x)
        return np.column_stack([(x - middle) / half, hills / height, (x[:, None] > faults) - 0.5])

    @cached_property
    def _extent(self) -> tuple[float, float, Floats, float]:
        x = self.x
        line = np.polyfit(x, self.surface.at(x), 1) if len(x) > 1 else np.zeros(2)
        hills = np.std(self.surface.at(x) - np.polyval(line, x))
        return (x[0] + x[-1]) / 2, max(np.ptp(x) / 2, 1.0), line, max(float(hills), 0.05 * self.diving_depth)


class LayerProfile(NamedTuple):
    """A layer's gradient, its usual thickness in metres, and ln(V / V0) where its rays sample it and at its base."""

    power: float
    log_scale: float
    thickness: float
    sampled: float
    rise: float
    mean: float


@dataclass(frozen=True, eq=False)
class Ground:
    """A layered model as named unknowns, each with the index of its layer.

    velocity    ln V of each zone, at the depth that the layer's rays sample
    variation   ln of the factor on that velocity at the grid's `variation_x`; absent if the layer has none
    gradient    ln of the rise, |ln(V / V0)| at the layer's base, and ln(scale / thickness); absent if it is uniform
    thickness   ln of the thickness of a uniform layer of that velocity with the same vertical time
    relief      ln of the depth of the layer's top over that of its trend, at the grid's `x`
    trend       the coefficients of the grid's `covariates`, as shares of the usual depth
    contacts    positions in metres; and likewise `faults`, which are entered under layer 0

    Picks measure velocities and times, so in these unknowns a change of gradient keeps the fit, and the prior does not
    depend on the scale of the model. The `template` gives the locks, their values, and the sign of each gradient.
    `reference` has the thicknesses of the start. A fault at one of the `marked` positions stays there.
    """

    grid: NodeGrid
    template: LayeredModel
    values: Mapping[Key, Floats]
    reference: Floats
    marked: tuple[float, ...] = ()

    @classmethod
    def of(cls, grid: NodeGrid, model: LayeredModel, marked: tuple[float, ...] = ()) -> Self:
        """The unknowns that describe a model, as nearly as the grid allows."""
        faults = np.array(faults_of(model))
        values: dict[Key, Floats] = {("faults", 0): faults}
        depths = model.depths(grid.x)
        thicknesses = np.r_[np.diff(depths.mean(axis=1)).clip(0.02 * grid.arrivals.spacing), grid.diving_depth]
        covariates = grid.covariates(grid.x, faults)
        for index, (layer, thickness) in enumerate(zip(model.layers, thicknesses, strict=True)):
            gradient = layer.gradient
            sampled = float(gradient.ratio(SAMPLED_DEPTH * thickness))
            values["velocity", index] = np.log(np.multiply(layer.velocities, sampled))
            values["contacts", index] = np.array(layer.contacts, float)
            if gradient.power and not gradient.locked:
                rise = abs(gradient.power) * np.log1p(thickness / gradient.scale)
                values["gradient", index] = np.log([rise, gradient.scale / thickness])
            if layer.variation:
                values["variation", index] = np.log(layer.factor_at(grid.variation_x))
            if index < len(model.layers) - 1:
                values["thickness", index] = np.log([thickness * sampled / float(gradient.mean_ratio(thickness))])
            if index:
                usual = thicknesses[:index].sum()
                throws = (model.depths(faults + HALF_STEP) - model.depths(faults - HALF_STEP))[index] / usual
                dip = covariates[:, 0] - covariates[:, 0].mean()
                dip = dip @ (depths[index] / usual - covariates[:, 2:] @ throws) / (dip @ dip + 1e-9)
                values["trend", index] = trend = np.r_[np.clip(dip, -0.5, 0.5), 0.0, throws]
                share = (depths[index] / usual).clip(THINNING / 3) / (1 + covariates @ trend).clip(THINNING / 3)
                values["relief", index] = np.log(share)
        reference = np.exp([values["thickness", index][0] for index in range(len(model.layers) - 1)])
        return cls(grid, model, values, reference, marked)

    @property
    def count(self) -> int:
        """The number of layers."""
        return len(self.template.layers)

    @property
    def positions(self) -> dict[Key, Floats]:
        """The x of the unknowns that lie along the line."""
        places = {"relief": self.grid.x, "variation": self.grid.variation_x}
        return {key: places[key[0]] for key in self.values if key[0] in places}

    def with_values(self, changed: Mapping[Key, Floats | None]) -> Self:
        """The ground with these unknowns replaced or added; those given as None are taken out."""
        merged = {**self.values, **changed}
        return replace(self, values={key: values for key, values in merged.items() if values is not None})

    @cached_property
    def profiles(self) -> list[LayerProfile]:
        """Each layer's profile."""
        return [self._profile(index, np.zeros(3)) for index in range(self.count)]

    def _profile(self, index: int, nudge: Floats) -> LayerProfile:
        """`nudge` is added to the layer's thickness and to its two unknowns of the gradient."""
        last = index == self.count - 1
        thickness = self.grid.diving_depth if last else math.exp(self.values["thickness", index][0] + nudge[0])
        gradient = self.template.layers[index].gradient
        shape = self.values.get(("gradient", index))
        if shape is not None:
            rise, scale = np.exp((shape + nudge[1:]).clip(-6, (1.5, 4)))
            gradient = Gradient.rising(-rise if gradient.power < 0 else rise, thickness, scale * thickness)
        elif not gradient.locked:
            return LayerProfile(0.0, 0.0, thickness, 0.0, 0.0, 0.0)
        sampled = math.log(gradient.ratio(SAMPLED_DEPTH * thickness))
        factor = 1.0 if last else float(gradient.mean_ratio(thickness)) * math.exp(-sampled)
        scale = gradient.scale * (1.0 if shape is None else factor)
        sampled_rise, rise = gradient.power * np.log1p(np.array([SAMPLED_DEPTH, 1]) * factor * thickness / scale)
        return LayerProfile(
            gradient.power,
            math.log(scale),
            factor * thickness,
            sampled_rise,
            rise,
            0.0 if last else math.log(factor) + sampled,
        )

    def profile_slopes(self, index: int, unknowns: Unknowns) -> Linear:
        """The derivatives of a layer's profile, a row for each of its fields."""
        keys = [("thickness", index), ("gradient", index), ("gradient", index)]
        used = [place for place, key in enumerate(keys) if key in self.values]
        columns = np.array([unknowns.columns[keys[place]][place // 2] for place in used], np.int64)
        slopes = self._slopes[index][:, used]
        return Linear(np.broadcast_to(columns, slopes.shape), slopes)

    @cached_property
    def _slopes(self) -> list[Floats]:
        return [
            (np.array([self._profile(index, nudge) for nudge in DIFFERENCE_STEP * np.eye(3)]) - own).T / DIFFERENCE_STEP
            for index, own in enumerate(self.profiles)
        ]

    def usual_depth(self, index: int) -> float:
        """The depth of a layer's top without its trend and relief, in metres."""
        return sum(profile.thickness for profile in self.profiles[:index])

    @cached_property
    def faults(self) -> Floats:
        """The position of each fault, kept inside the line and apart from the others."""
        old = np.array(faults_of(self.template))
        limits = np.r_[self.grid.x[0], (old[1:] + old[:-1]) / 2, self.grid.x[-1]]
        moved = self.values["faults", 0].clip(limits[:-1] + CLOSEST_NODES, limits[1:] - CLOSEST_NODES)
        return np.where(self.fixed_faults, old, moved)

    @cached_property
    def fixed_faults(self) -> Bools:
        """Whether each fault is marked."""
        away = abs(np.array(faults_of(self.template))[:, None] - self.marked).min(axis=1, initial=np.inf)
        return away <= 0.1 * self.grid.arrivals.spacing

    @cached_property
    def _nodes(self) -> Interface:
        """The nodes of every refractor, on the surface."""
        apart = abs(self.grid.x[:, None] - self.faults).min(axis=1, initial=np.inf) > CLOSEST_NODES / 2
        x = np.sort(np.r_[self.grid.x[apart], self.faults, self.faults])
        return Interface(x, self.grid.surface.at(x))

    def _relief(self, index: int, x: Floats) -> Floats:
        return np.exp(np.interp(x, self.grid.x, self.values["relief", index]))

    def _depths(self, x: Floats) -> tuple[list[Floats], list[Floats], list[Floats]]:
        """For each layer's top: its depth, its share of its usual depth before thinning, and the slope of thinning."""
        covariates = self.grid.covariates(x, self.faults)
        depths, shares, slopes = ([np.zeros(len(x))] for _ in range(3))
        for index in range(1, self.count):
            shares.append((1 + covariates @ self.values["trend", index]) * self._relief(index, x))
            thickness = self.usual_depth(index) * shares[-1] - depths[-1]
            least = THINNING * self.profiles[index - 1].thickness
            thinned = least / (2 * least - np.minimum(thickness, least))
            depths.append(depths[-1] + np.maximum(thickness, least * thinned))
            slopes.append(thinned**2)
        return depths, shares, slopes

    def depth_slopes(self, x: Floats, unknowns: Unknowns, thinning: bool = True) -> list[Linear]:
        """The derivatives of the depth of each layer's top at `x`; without `thinning`, as if interfaces could cross."""
        covariates = self.grid.covariates(x, self.faults)
        nodes, weights = between_nodes(self.grid.x, x)
        _, shares, slopes = self._depths(x)
        found = [Linear.none(len(x))]
        usual = Linear.none(1)
        for index in range(1, self.count):
            usual += self.profile_slopes(index - 1, unknowns).row(LayerProfile._fields.index("thickness"))
            own = Linear(unknowns.columns["relief", index][nodes], weights) * shares[index]
            own += Linear(
                np.broadcast_to(unknowns.columns["trend", index], covariates.shape), covariates
            ) * self._relief(index, x)
            own = own * self.usual_depth(index) + usual * shares[index]
            found.append(own * slopes[index] + found[-1] * (1 - slopes[index]) if thinning else own)
        return found

    @cached_property
    def model(self) -> LayeredModel:
        """The layered model. What is locked in the template is as it was there, but for the depths."""
        nodes = self._nodes
        depths = self._depths(nodes.ramp_x)[0]
        tops = [self.grid.surface, *(Interface(nodes.x, nodes.elevation - depth) for depth in depths[1:])]
        return LayeredModel(tuple(self._layer(index, top) for index, top in enumerate(tops)))

    def _layer(self, index: int, top: Interface) -> Layer:
        old = self.template.layers[index]
        profile = self.profiles[index]
        velocities = np.exp(self.values["velocity", index] - profile.sampled).clip(SLOWEST, FASTEST)
        middles = np.r_[-np.inf, np.add(old.contacts[1:], old.contacts[:-1]) / 2, np.inf][: len(old.velocities)]
        contacts = self.values["contacts", index].clip(middles[:-1] + CLOSEST_NODES, middles[1:] - CLOSEST_NODES)
        gradient = old.gradient if old.gradient.locked else Gradient()
        if ("gradient", index) in self.values:
            gradient = Gradient.rising(profile.rise, profile.thickness, math.exp(profile.log_scale))
        variation = self.values.get(("variation", index))
        return replace(
            old,
            top=top,
            velocities=tuple(np.where(old.locked_velocities, old.velocities, velocities).tolist()),
            contacts=tuple(np.where(old.locked_contacts, old.contacts, contacts).tolist()),
            gradient=gradient,
            variation=None if variation is None else Variation(self.grid.variation_x, np.exp(variation.clip(-2, 2))),
        )

    def velocity_slopes(self, index: int, unknowns: Unknowns) -> Linear:
        """The derivatives of ln V0 in each zone of a layer."""
        sampled = self.profile_slopes(index, unknowns).row(LayerProfile._fields.index("sampled"))
        free = np.logical_not(self.template.layers[index].locked_velocities)
        return (unknowns.each(("velocity", index)) + sampled * -1.0) * free

    def chain(self, unknowns: Unknowns) -> Sparse:
        """The derivative of each number of the model by each unknown, in the order of `jacobian`'s columns."""
        layers = range(self.count)
        rows = [depth * -1.0 for depth in self.depth_slopes(self._nodes.ramp_x, unknowns)[1:]]
        rows += [self.velocity_slopes(index, unknowns) for index in layers]
        rows += [unknowns.each(("variation", index)) for index in layers if ("variation", index) in self.values]
        rows += [self.profile_slopes(index, unknowns).row(slice(2)) for index in layers]
        for index, layer in enumerate(self.template.layers):
            rows.append(unknowns.each(("contacts", index)) * np.logical_not(layer.locked_contacts))
        rows.append(unknowns.each(("faults", 0)) * ~self.fixed_faults)
        chain = stacked(rows).matrix(unknowns.size)
        chain.eliminate_zeros()
        return chain
