"""How each ray's time changes with the model. By Fermat's principle this follows from the path alone."""

from typing import NamedTuple

import numpy as np
import scipy

from mintrop.layered.model.editing import faults_of
from mintrop.layered.model.layers import HALF_STEP, LayeredModel
from mintrop.layered.rays.tracing import Rays
from mintrop.numerics.arrays import Floats, Ints
from mintrop.numerics.banded import Sparse
from mintrop.numerics.kernels import kernel, subkernel

ON_CONTACT = 1e-3  # metres


class _Layers(NamedTuple):
    """A model as flat arrays. Layer k has the nodes, and the points of its variation, from `first_...[k]` on."""

    node_x: Floats
    node_z: Floats
    first_node: Ints
    variation_x: Floats
    variation: Floats
    first_variation: Ints
    zone_layer: Ints
    slowness: Floats
    power: Floats
    scale: Floats


def jacobian(model: LayeredModel, rays: Rays) -> Sparse:
    """The derivative of each ray's time in seconds by each number of a model whose interfaces do not cross.

    Moving a point of a path changes its time by the slowness vector that arrives there less the one that leaves. In a
    graded layer, moving the layer's top also carries its velocities along.

    The columns are in this order, and within each kind from the top layer down: the elevation of each node of the
    refractors; the log velocity of each zone; the log factor at each point of a variation; each layer's power and the
    logarithm of its scale; the position of each contact; and the position of each fault.
    """
    layers = model.layers
    variations = [layer.variation for layer in layers if layer.variation]
    flat = _Layers(
        np.concatenate([layer.top.ramp_x for layer in layers]),
        np.concatenate([layer.top.elevation for layer in layers]),
        np.cumsum([0, *(len(layer.top) for layer in layers)]),
        np.concatenate([[], *(each.x for each in variations)]),
        np.concatenate([[], *(each.factor for each in variations)]),
        np.cumsum([0, *(len(layer.variation or ()) for layer in layers)]),
        np.repeat(np.arange(len(layers)), [len(layer.velocities) for layer in layers]),
        1 / np.concatenate([layer.velocities for layer in layers]),
        np.array([layer.gradient.power for layer in layers], float),
        np.array([layer.gradient.scale for layer in layers], float),
    )
    starts = np.flatnonzero(rays.zone < 0)
    order = np.argsort(rays.ray[starts])
    ends = np.append(starts[1:], len(rays.x))
    width = len(flat.node_x) - len(model.ground) + len(flat.slowness) + len(flat.variation) + 2 * len(layers)
    paths = np.array([rays.x, rays.z]), np.array([rays.zone, rays.on])
    *entries, jump = _along_rays(flat, *paths, starts[order], ends[order], width)
    smooth = scipy.sparse.csr_array(tuple(entries), shape=(len(rays.time), width))
    sideways = _by_positions(model, rays, flat.zone_layer, jump)
    return scipy.sparse.hstack([smooth, sideways], format="csr") if sideways is not None else smooth


def _by_positions(model: LayeredModel, rays: Rays, zone_layer: Ints, jump: Floats) -> Sparse | None:
    """The columns of the contacts and the faults. A point where a contact meets an interface slides along that."""
    columns = list[tuple[Ints, Floats]]()
    for index, layer in enumerate(model.layers):
        for x in layer.contacts:
            here = np.flatnonzero((abs(rays.x[:-1] - x) < ON_CONTACT) & (rays.zone[:-1] != rays.zone[1:]))
            here = here[(zone_layer[rays.zone[here]] == index) | (zone_layer[rays.zone[here + 1]] == index)]
            left, middle, right = model.elevations([x - 0.01, x, x + 0.01])[index : index + 2].T
            slope = (abs(rays.z[here, None] - middle) < ON_CONTACT) @ ((right - left) / 0.02).clip(-3, 3)
            columns.append((here, jump[0, here] + slope * jump[1, here]))
    for x in faults_of(model):
        here = np.flatnonzero((abs(rays.x - x) < 2 * HALF_STEP) & (rays.on > 0))
        columns.append((here, jump[0, here]))
    if not columns:
        return None
    points, values = (np.concatenate(part) for part in zip(*columns, strict=True))
    column = np.repeat(np.arange(len(columns)), [len(here) for here, _ in columns])
    return scipy.sparse.csr_array((values, (rays.ray[points], column)), shape=(len(rays.time), len(columns)))


@kernel
def _along_rays(
    layers: _Layers, place: Floats, kind: Ints, starts: Ints, ends: Ints, width: int
) -> tuple[Floats, Ints, Ints, Floats]:
    """The compressed rows of the Jacobian, and the derivative of the time by the x and the z of each inner point."""
    x, z = place[0], place[1]
    node_x = layers.node_x
    node_z = layers.node_z
    first_node = layers.first_node
    variation_x = layers.variation_x
    variation = layers.variation
    first_variation = layers.first_variation
    ground = first_node[1]
    zones = len(node_x) - ground
    variations = zones + len(layers.slowness)
    gradients = variations + len(variation)
    room = min(11 * len(x), len(starts) * width)
    values = np.empty(room)
    columns = np.empty(room, np.int64)
    bounds = np.zeros(len(starts) + 1, np.int64)
    slot = np.full(width, -1)
    jump = np.zeros((2, len(x)))
    used = 0
    for ray in range(len(starts)):
        first = used
        previous = -1
        near_node = far_node = 0
        near_share = far_share = near = far = near_log = far_log = near_rate = far_rate = 0.0
        for point in range(starts[ray] + 1, ends[ray]):
            zone = kind[0, point]
            layer = layers.zone_layer[zone]
            power = layers.power[layer] if abs(layers.power[layer] - 1) > 1e-4 else 1.0001
            scale = layers.scale[layer]
            run = x[point] - x[point - 1]
            rise = z[point] - z[point - 1]
            length = np.sqrt(run * run + rise * rise)
            slowness = layers.slowness[zone]
            low = first_variation[layer]
            high = first_variation[layer + 1]
            knot, knot_share = _located(variation_x, low, high, x[point] - run / 2)
            if high > low:
                slowness /= _between(variation, knot, knot_share)
            if power:
                for end in range(point - (layer != previous), point + 1):
                    near_node = far_node
                    near_share = far_share
                    near = far
                    near_log = far_log
                    near_rate = far_rate
                    far_node, far_share = _located(node_x, first_node[layer], first_node[layer + 1], x[end])
                    far = 1 + max(_between(node_z, far_node, far_share) - z[end], 0.0) / scale
                    far_log = np.log(far)
                    far_rate = np.exp(-power * far_log)
                if abs(far - near) < 1e-3 * near:
                    mean = (near_rate + far_rate) / 2
                    by_near = by_far = -0.5 * power * mean / near
                    by_power = -mean * (near_log + far_log) / 2
                else:
                    span = (1 - power) * (far - near)
                    mean = (far_rate * far - near_rate * near) / span
                    by_near = (mean - near_rate) / (far - near)
                    by_far = (far_rate - mean) / (far - near)
                    by_power = mean / (1 - power) - (far_log * far_rate * far - near_log * near_rate * near) / span
                unit = slowness * length
                by_scale = -unit * (by_near * (near - 1) + by_far * (far - 1))
                used = _add(values, columns, slot, first, used, gradients + 2 * layer, unit * by_power)
                used = _add(values, columns, slot, first, used, gradients + 2 * layer + 1, by_scale)
                by_near *= unit / scale
                by_far *= unit / scale
                jump[1, point - 1] -= by_near
                jump[1, point] -= by_far
                if layer:
                    used = _share(values, columns, slot, first, used, near_node - ground, near_share, by_near)
                    used = _share(values, columns, slot, first, used, far_node - ground, far_share, by_far)
                slowness *= mean
            previous = layer
            used = _add(values, columns, slot, first, used, zones + zone, -slowness * length)
            if high > low:
                used = _share(values, columns, slot, first, used, variations + knot, knot_share, -slowness * length)
            heading = slowness / max(length, 1e-9)
            jump[0, point - 1] -= heading * run
            jump[1, point - 1] -= heading * rise
            jump[0, point] += heading * run
            jump[1, point] += heading * rise
        jump[0, starts[ray]] = jump[1, starts[ray]] = jump[0, ends[ray] - 1] = jump[1, ends[ray] - 1] = 0.0
        for point in range(starts[ray] + 1, ends[ray] - 1):
            on = kind[1, point]
            if on > 0:
                node, share = _located(node_x, first_node[on], first_node[on + 1], x[point])
                used = _share(values, columns, slot, first, used, node - ground, share, jump[1, point])
        bounds[ray + 1] = used
    return values[:used], columns[:used], bounds, jump


@subkernel
def _located(positions: Floats, low: int, high: int, x: float) -> tuple[int, float]:
    """The last of `positions[low:high]` at or before x, and the share of the way to the next; 0 beyond the ends."""
    last = high - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if positions[middle] <= x else (low, middle)
    return low, max(x - positions[low], 0.0) / (positions[low + 1] - positions[low]) if low < last else 0.0


@subkernel
def _between(values: Floats, left: int, share: float) -> float:
    return values[left] + share * (values[left + (share > 0)] - values[left])


@subkernel
def _add(values: Floats, columns: Ints, slot: Ints, first: int, used: int, column: int, value: float) -> int:
    """Add to one entry of the row that begins at `first`, and return the number of entries in use."""
    if slot[column] < first:
        slot[column] = used
        columns[used] = column
        values[used] = 0.0
        used += 1
    values[slot[column]] += value
    return used


@subkernel
def _share(
    values: Floats, columns: Ints, slot: Ints, first: int, used: int, left: int, share: float, value: float
) -> int:
    used = _add(values, columns, slot, first, used, left, value * (1 - share))
    return _add(values, columns, slot, first, used, left + (share > 0), value * share)
