"""How each ray's time changes with the model. By Fermat's principle this follows from the path alone."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy

from mintrop.layered.model.gradient import Gradient, mean_slowness
from mintrop.layered.model.layers import HALF_STEP, LayeredModel
from mintrop.layered.rays.bending import CONTACT
from mintrop.layered.rays.tracing import Rays
from mintrop.layered.unknowns import Unknowns
from mintrop.numerics.arrays import Floats, Ints
from mintrop.numerics.banded import sparse_sum
from mintrop.numerics.fitting import between_nodes

Sparse = Any
Entries = tuple[Ints, Ints, Floats]
ON_INTERFACE = 1e-5  # metres


class _Legs:
    """The straight piece of a ray that ends at each point. At a ray's first point there is none, in layer -1."""

    def __init__(self, model: LayeredModel, rays: Rays) -> None:
        counts = [len(layer.velocities) for layer in model.layers]
        self.layer = np.r_[np.repeat(np.arange(len(counts)), counts), -1][rays.zone]
        self.middle, step = (rays.x + np.roll(rays.x, 1)) / 2, np.diff(rays.x + 1j * rays.z, prepend=0)
        slowness = np.r_[1 / np.concatenate([layer.velocities for layer in model.layers]), 0.0][rays.zone]
        self.deeper, self.by_power, self.by_scale = np.zeros((2, len(step))), np.zeros(len(step)), np.zeros(len(step))
        for index, (layer, top) in enumerate(zip(model.layers, model.elevations(rays.x), strict=True)):
            ends = np.flatnonzero(self.layer == index)
            slowness[ends] /= layer.factor_at(self.middle[ends])
            if layer.gradient.power:
                depth = top - rays.z
                self._grade(layer.gradient, ends, depth[np.array([ends - 1, ends])], slowness, abs(step[ends]))
        self.time, self.heading = slowness * abs(step), slowness * step / np.maximum(abs(step), 1e-9)

    def _grade(self, gradient: Gradient, ends: Ints, depths: Floats, slowness: Floats, length: Floats) -> None:
        """Also the time's derivatives: by the depth of either end, by the power, and by the scale's logarithm."""
        power, reach = gradient.power, gradient.scale + depths.clip(0)
        start, end = logs = np.log(reach / gradient.scale)
        mean, local, apart = mean_slowness(power, start, end), np.exp(-power * logs), reach[1] - reach[0]
        level, unit = abs(apart) < 1e-3 * reach[0], slowness[ends] * length
        slopes = np.array([mean - local[0], local[1] - mean]) / np.where(level, 1.0, apart)
        self.deeper[:, ends] = deeper = unit * np.where(level, -0.5 * power * local / reach, slopes)
        self.by_power[ends] = unit * (mean_slowness(power + 1e-5, start, end) - mean) / 1e-5
        self.by_scale[ends] = -(deeper * (reach - gradient.scale)).sum(axis=0)
        slowness[ends] *= mean


def jacobian(unknowns: Unknowns, rays: Rays) -> Sparse:
    """The derivative of each time by each unknown of the model, a row per ray.

    Moving a point of a path changes its time by the slowness vector that arrives there less the one that leaves. In a
    graded layer, moving the layer's top also carries its velocities along.
    """
    model, legs = unknowns.model, _Legs(unknowns.model, rays)
    inner, on = (rays.zone >= 0) & (np.roll(rays.zone, -1) >= 0), rays.on.copy()
    jump = (legs.heading - np.roll(legs.heading, -1) - 1j * (legs.deeper[1] + np.roll(legs.deeper[0], -1))) * inner
    ends = rays.zone >= 0
    entries = [_by_runs(rays.ray[ends], np.concatenate(unknowns.zones)[rays.zone[ends]], legs.time[ends])]
    for index in range(len(model.layers)):
        entries += [_contact_entries(unknowns, rays, index, jump, on), *_velocity_entries(unknowns, rays, index, legs)]
    for place, x in zip(unknowns.steps, unknowns.faults, strict=True):
        here = np.flatnonzero((abs(rays.x - x) < 2 * HALF_STEP) & (on > 0))
        entries.append((rays.ray[here], 0 * here + place, jump.real[here]))
    for index in range(len(model.layers) - 1, 0, -1):
        top, here = model.layers[index].top, np.flatnonzero(on == index)
        on[here[top.at(rays.x[here]) > rays.z[here] + ON_INTERFACE]] = index - 1  # the layer above has pinched out
        own = legs.deeper * (legs.layer == index)
        here = np.flatnonzero(change := jump.imag * (on == index) + own[1] + np.roll(own[0], -1))
        entries.append(_shared_out(rays.ray[here], top.ramp_x, unknowns.nodes[index], rays.x[here], change[here]))
    rows, columns, values = (np.concatenate(part) for part in zip(*entries, strict=True))
    return sparse_sum(rows, columns, values, (len(rays.time), len(unknowns.values)))


def _shared_out(rows: Ints, nodes: Floats, places: Ints, x: Floats, values: Floats) -> Entries:
    """Derivatives at the positions `x`, shared between the nodes on either side."""
    around, shares = between_nodes(nodes, x)
    left, share = around[:, 0], shares[:, 1] * values
    rows, left, to_left, to_right = _by_runs(rows, left, values - share, share)
    columns = places[np.concatenate([left, np.minimum(left + 1, len(nodes) - 1)])]
    return np.tile(rows, 2), columns, np.concatenate([to_left, to_right])


def _by_runs(rows: Ints, columns: Ints, *values: Floats) -> tuple[Any, ...]:
    """Entries with those added up that follow each other in one row and column, as a curved ray's many pieces do."""
    first = np.flatnonzero(np.diff(rows, prepend=-1) | np.diff(columns, prepend=-1))
    return rows[first], columns[first], *(np.add.reduceat(each, first) for each in values)


def _velocity_entries(unknowns: Unknowns, rays: Rays, index: int, legs: _Legs) -> Iterator[Entries]:
    layer, ends = unknowns.model.layers[index], np.flatnonzero(legs.layer == index)
    if layer.variation:
        places = unknowns.variations[index]
        yield _shared_out(rays.ray[ends], layer.variation.x, places, legs.middle[ends], legs.time[ends])
    if layer.gradient.power:
        (rise, scale), every = unknowns.shapes[index], np.arange(len(rays.time))
        by_power, by_scale = (np.bincount(rays.ray[ends], v[ends], len(every)) for v in (legs.by_power, legs.by_scale))
        depth = np.exp(-unknowns.values[scale])  # over the scale; at a fixed rise, the power goes with the scale
        yield every, 0 * every + rise, (layer.gradient.power * by_power).astype(float)
        yield (
            every,
            0 * every + scale,
            by_scale + layer.gradient.power * by_power * depth / (1 + depth) / np.log1p(depth),
        )


def _contact_entries(unknowns: Unknowns, rays: Rays, index: int, jump: Any, on: Ints) -> Entries:
    """A point where a contact meets an interface slides along that interface, and is marked in `on` as lying on it."""
    model, contacts = unknowns.model, np.array(unknowns.model.layers[index].contacts)
    if not len(contacts):
        return np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0)
    first = sum(len(layer.velocities) for layer in model.layers[:index])
    inside = (rays.zone >= first) & (rays.zone <= first + len(contacts))
    here = np.flatnonzero((inside | np.roll(inside, -1)) & (rays.zone != np.roll(rays.zone, -1)) & (jump != 0))
    contact = np.searchsorted((contacts[1:] + contacts[:-1]) / 2, rays.x[here])
    near = abs(rays.x[here] - contacts[contact]) < 1e-3
    here, contact, slope = here[near], contact[near], np.zeros(near.sum())
    left, right = model.elevations(rays.x[here] - 0.01), model.elevations(rays.x[here] + 0.01)
    for interface, elevation in list(enumerate(model.elevations(rays.x[here])))[index : index + 2]:
        corner = abs(elevation - rays.z[here]) < ON_INTERFACE
        slope[corner] = ((right - left)[interface, corner] / 0.02).clip(-3, 3)
        on[here[corner & (rays.on[here] == CONTACT)]] = interface
    return rays.ray[here], unknowns.contacts[index][contact], jump.real[here] + slope * jump.imag[here]


def times_by_stretch(model: LayeredModel, rays: Rays, index: int, edges: Floats) -> Sparse:
    """The time that each ray spends in one layer, a column for each stretch before, between and after the `edges`."""
    zone_layer = np.repeat(np.arange(len(model.layers)), [len(layer.velocities) for layer in model.layers])
    ends = np.flatnonzero((rays.zone >= 0) & (zone_layer[rays.zone] == index))
    low, high = np.sort([rays.x[ends - 1], rays.x[ends]], axis=0) + np.array([[-1e-6], [1e-6]])
    first, counts = np.searchsorted(edges, low), np.searchsorted(edges, high) - np.searchsorted(edges, low) + 1
    leg = np.repeat(np.arange(len(ends)), counts)
    stretch = first[leg] + np.arange(len(leg)) - np.repeat(np.cumsum(counts) - counts, counts)
    bounds = np.r_[-np.inf, edges, np.inf]
    share = (np.minimum(high[leg], bounds[stretch + 1]) - np.maximum(low[leg], bounds[stretch])) / (high - low)[leg]
    entries = _Legs(model, rays).time[ends][leg] * share, (rays.ray[ends][leg], stretch)
    return scipy.sparse.csr_array(entries, shape=(len(rays.time), len(edges) + 1))
