"""A layered model sampled on shared columns, with the nodes of its shortest-path graph."""

from typing import NamedTuple

import numpy as np

from mintrop.layered.model.layers import HALF_STEP, LayeredModel
from mintrop.numerics.arrays import Bools, Floats, Ints

SAME_COLUMN = 1e-7


class Mesh(NamedTuple):
    """Layers and interfaces count from 0 here; interface k is the top of layer k.

    Node `k * len(x) + i` lies on interface k in column i. After those come the inner nodes, on contacts and at
    buried shots, ordered by layer, column and depth: those of layer k in column i start at `inner[k * len(x) + i]`.
    A zone is the part of a layer between two contacts.
    """

    x: Floats
    z: Floats  # [interface, column]
    zone: Ints  # [layer, gap between columns]
    zone_layer: Ints
    zone_first: Ints  # first and last column
    zone_last: Ints
    slowness: Floats  # per zone; in a graded layer, that of a uniform one which stands in for it
    node_x: Floats
    node_z: Floats
    inner: Ints


class Medium(NamedTuple):
    """The velocities within the zones of a mesh. See `Gradient` and `Variation`."""

    slowness: Floats  # per zone, at its top
    power: Floats  # per layer
    scale: Floats
    factor: Floats  # [layer, column], on the slowness
    corner: Bools  # [layer, column]: whether the layer's top or base bends there, or a contact cuts it
    straight: Bools  # per layer: whether its velocity is the same throughout
    least: Floats  # per layer: no ray that reaches it takes less than this share of its time in the graph


def medium_of(model: LayeredModel, mesh: Mesh, offset: float) -> Medium:
    """The velocities of a model on its mesh, for rays that cover at most this `offset`."""
    layers = model.layers
    angle = np.arctan2(np.diff(mesh.z), np.diff(mesh.x))
    corner = abs(np.diff(angle)) > 1e-7
    corner[:-1] |= corner[1:].copy()
    corner = np.pad(corner | (np.diff(mesh.zone) != 0), ((0, 0), (1, 1)))
    factor = 1 / np.array([layer.factor_at(mesh.x) for layer in layers])
    slowness = 1 / np.concatenate([layer.velocities for layer in layers])
    deepest = np.r_[(mesh.z[:-1] - mesh.z[1:]).max(axis=1), offset / 2]
    fastest = np.array([max(layer.gradient.ratio(depth), 1) for layer, depth in zip(layers, deepest, strict=True)])
    least = (slowness / mesh.slowness)[np.searchsorted(mesh.zone_layer, range(len(layers)))] / fastest
    return Medium(
        slowness,
        np.array([layer.gradient.power for layer in layers], float),
        np.array([layer.gradient.scale for layer in layers], float),
        factor,
        corner,
        np.array([not (layer.gradient.power or layer.variation or layer.contacts) for layer in layers]),
        np.minimum.accumulate(least * factor.min(axis=1)),
    )


def _stand_in_slowness(model: LayeredModel, z: Floats, offset: float) -> Floats:
    """Each zone's mean over its layer's mean thickness; in the last layer, over the depth that a usual ray reaches."""
    if not any(layer.gradient.power for layer in model.layers):
        return 1 / np.concatenate([layer.velocities for layer in model.layers])
    thicknesses = [*(z[:-1] - z[1:]).mean(axis=1), offset / 10]
    layers = zip(model.layers, thicknesses, strict=True)
    return 1 / np.concatenate([np.array(each.velocities) * each.gradient.mean_ratio(thick) for each, thick in layers])


def build_mesh(model: LayeredModel, x: Floats, depth: Floats, step: float, offset: float = 0.0) -> tuple[Mesh, Ints]:
    """The mesh with nodes at most `step` apart, and the node of each station at `x` and `depth` under the ground.

    `offset` is the longest of the rays that are to be traced.
    """
    contacts = [_contact_positions(model, index) for index in range(len(model.layers))]
    columns = _columns(model, x, np.concatenate(contacts), step)
    z = model.elevations(columns)
    middles = (columns[1:] + columns[:-1]) / 2
    counts = [len(layer.velocities) for layer in model.layers]
    firsts = np.cumsum([0, *counts])
    zone = np.array([first + np.searchsorted(at, middles) for first, at in zip(firsts, contacts, strict=False)])
    every_zone = np.arange(firsts[-1])
    zone_layer = np.repeat(np.arange(len(counts)), counts)
    gaps = len(middles)
    zone_first = np.searchsorted(zone.ravel(), every_zone, "left") - zone_layer * gaps
    zone_last = np.searchsorted(zone.ravel(), every_zone, "right") - zone_layer * gaps

    station_column = np.searchsorted(columns, x - 2 * SAME_COLUMN)
    buried = np.flatnonzero(depth > 0)
    buried_z = z[0, station_column[buried]] - depth[buried]
    buried_cell = ((z[:, station_column[buried]] >= buried_z).sum(axis=0) - 1) * len(columns) + station_column[buried]
    contact_cell, contact_z = _contact_nodes(z, zone, step / 2, min(z[-1].min(), buried_z.min(initial=np.inf)))
    cell = np.append(buried_cell, contact_cell)
    inner_z = np.append(buried_z, contact_z)
    order = np.lexsort((-inner_z, cell))
    station_node = station_column.copy()
    station_node[buried] = z.size + np.argsort(order)[: len(buried)]
    mesh = Mesh(
        columns,
        z,
        zone,
        zone_layer,
        zone_first,
        zone_last,
        slowness=_stand_in_slowness(model, z, offset),
        node_x=np.concatenate([*[columns] * len(z), columns[cell[order] % len(columns)]]),
        node_z=np.append(z, inner_z[order]),
        inner=z.size + np.searchsorted(cell[order], np.arange(z.size + 1)),
    )
    return mesh, station_node


def _contact_positions(model: LayeredModel, index: int) -> Floats:
    """A contact on a step goes to its thinner side, so that the step's face belongs to the rock behind it."""
    at = np.array(model.layers[index].contacts, dtype=float)
    if not at.size:
        return at
    on_step = np.isin(at, np.concatenate([layer.top.steps for layer in model.layers[index : index + 2]]))
    rise = model.elevations(at + HALF_STEP) - model.elevations(at - HALF_STEP)
    thickening = rise[index] - (rise[index + 1] if index + 1 < len(rise) else 0)
    return at - on_step * HALF_STEP * np.sign(thickening)


def _columns(model: LayeredModel, stations: Floats, contacts: Floats, step: float) -> Floats:
    margin = 0.5 * model.depths(np.array([stations.min(), stations.max()]))[-1] + step
    low = stations.min() - margin[0]
    high = stations.max() + margin[1]
    x = np.concatenate([[low, high], stations, contacts, *(layer.top.ramp_x for layer in model.layers)])
    x = np.sort(x[(x >= low) & (x <= high)])
    x = np.sort(np.append(x, _pinch_points(model, x)))
    x = x[np.append(True, x[1:] - x[:-1] > SAME_COLUMN)]
    length = np.hypot(np.diff(x), abs(np.diff(model.elevations(x))).max(axis=0))
    parts = np.ceil(length / step - 1e-9).clip(1, 200).astype(np.int64)
    return np.interp(np.arange(parts.sum() + 1), np.append(0, np.cumsum(parts)), x)


def _pinch_points(model: LayeredModel, x: Floats) -> Floats:
    """Where an interface meets the one above it between two of the positions `x`."""
    thickness = model.elevations(x)[:-1] - np.array([layer.top.at(x) for layer in model.layers])[1:]
    layer, gap = np.nonzero(thickness[:, :-1] * thickness[:, 1:] < 0)
    left = thickness[layer, gap]
    right = thickness[layer, gap + 1]
    return x[gap] + (x[gap + 1] - x[gap]) * left / (left - right)


def _contact_nodes(z: Floats, zone: Ints, step: float, floor: float) -> tuple[Ints, Floats]:
    """The cell (layer and column) and elevation of nodes down each contact. No ray goes under `floor`."""
    cells = [np.empty(0, np.int64)]
    elevations = [np.empty(0)]
    for layer, gap in zip(*np.nonzero(np.diff(zone)), strict=True):
        last = layer + 1 == len(z)
        top = z[layer, gap + 1]
        base = floor - step if last else z[layer + 1, gap + 1]
        if top - base > 1e-6:
            elevations.append(np.linspace(top, base, int(np.clip((top - base) / step, 3, 60)) + 2)[1:-1])
            cells.append(np.full(len(elevations[-1]), layer * z.shape[1] + gap + 1))
    return np.concatenate(cells), np.concatenate(elevations)
