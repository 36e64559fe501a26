"""Shortest paths through a mesh, along straight edges between nodes that see each other inside one zone."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mintrop.layered.rays.mesh import Mesh
from mintrop.numerics.arrays import Floats, Ints
from mintrop.numerics.kernels import inlined, kernel, on_all_cores, subkernel

THIN = 1e-9  # metres; a layer this thin has pinched out
GRAZE = 1e-7  # radians; a line of sight may graze a boundary by this much
LANES = 8
"""This many sources are searched from at once."""

SLACK = 1e-3
"""An edge must save this share of the time across a gap. Bending straightens the paths that go without it."""


class Graph(NamedTuple):
    """The edges that leave node n are `start[n]` up to `start[n + 1]`."""

    start: Ints
    target: Ints
    time: NDArray[np.float32]
    zone: Ints


def build_graph(mesh: Mesh) -> Graph:
    """Every edge that a first arrival may use, in both directions."""
    absent = (mesh.z[:-1] - mesh.z[1:] < THIN) if len(mesh.z) > 1 else np.empty((0, len(mesh.x)), bool)
    slowness = mesh.slowness[mesh.zone]
    slowness[:-1][absent[:, 1:] & absent[:, :-1]] = np.inf
    fastest = np.minimum(slowness, np.vstack([slowness[:1], slowness[:-1]]))
    along = np.hypot(np.diff(mesh.x), np.diff(mesh.z)) * fastest
    floor = float(mesh.node_z.min())

    def edges_of(layer: int) -> Ints:
        room = 60 * len(mesh.x)
        while (count := _sweep(mesh, slowness, along, floor, layer, edges := np.empty((room, 3), np.int64))) > room:
            room = count
        return edges[:count]

    return Graph(*_both_ways(mesh, np.concatenate(on_all_cores(edges_of, range(len(mesh.z))))))


@inlined
def _add(edges: Ints, count: int, origin: int, target: int, zone: int) -> int:
    if count < len(edges):
        edges[count, 0] = origin
        edges[count, 1] = target
        edges[count, 2] = zone
    return count + 1


@kernel
def _sweep(mesh: Mesh, slowness: Floats, along: Floats, floor: float, layer: int, edges: Ints) -> int:
    """List a layer's edges as (origin, target, zone) and return their number, which may exceed the room given."""
    layers, columns = mesh.z.shape
    count = 0
    seen = np.empty((2, len(mesh.node_x)))
    seen_from = np.empty((2, len(mesh.node_x)), np.int64)
    for node in range(len(mesh.node_x)):
        seen_from[0, node] = seen_from[1, node] = -1
    for column in range(columns - 1, -1, -1):
        cell = layer * columns + column
        left = mesh.zone[layer, max(column - 1, 0)]
        right = mesh.zone[layer, min(column, columns - 2)]
        faster = left if mesh.slowness[left] < mesh.slowness[right] else right
        above = cell
        inner_count = mesh.inner[cell + 1] - mesh.inner[cell]
        for rank in range(inner_count + (2 if layer + 1 < layers else 1)):
            node = cell if rank == 0 else mesh.inner[cell] + rank - 1 if rank <= inner_count else cell + columns
            if rank:
                count = _add(edges, count, above, node, faster)
            above = node
            count = _look_right(mesh, slowness, along, floor, layer, column, node, seen, seen_from, edges, count)
    return count


@subkernel
def _look_right(
    mesh: Mesh,
    slowness: Floats,
    along: Floats,
    floor: float,
    layer: int,
    column: int,
    origin: int,
    seen: Floats,
    seen_from: Ints,
    edges: Ints,
    count: int,
) -> int:
    """Add the edges from `origin` to the right, narrowing a window of slopes column by column.

    An edge is left out when it is no faster than running along an interface for one gap at either of its ends and
    taking a shorter edge. That keeps the edges inside the critical angle, and their number linear in the line's
    length. `seen` holds the times from the last origin on the layer's top (row 0) and base (row 1).
    """
    layers, columns = mesh.z.shape
    node_z = mesh.node_z
    inner = mesh.inner
    positions = mesh.x
    zones = mesh.zone
    tops = mesh.z
    if column == columns - 1:
        return count
    x = mesh.node_x[origin]
    z = node_z[origin]
    zone = zones[layer, column]
    slow = mesh.slowness[zone]
    side = origin // columns - layer if origin < mesh.z.size else -1
    has_base = layer + 1 < layers
    low, high = -np.inf, np.inf
    to_top = to_base = np.inf  # times to the previous column
    for far in range(column + 1, columns):
        if zones[layer, far - 1] != zone or slowness[layer, far - 1] == np.inf:
            break
        cell = layer * columns + far
        run = positions[far] - x
        inner_count = inner[cell + 1] - inner[cell]
        per_run = 1 / run
        saving = SLACK * slow * min(positions[far] - positions[far - 1], positions[column + 1] - x)
        for rank in range(inner_count + (2 if has_base else 1)):
            node = cell if rank == 0 else inner[cell] + rank - 1 if rank <= inner_count else cell + columns
            rise = node_z[node] - z
            slope = rise * per_run
            slack = GRAZE * (1 + slope * slope)
            if not low - slack <= slope <= high + slack:
                to_top = np.inf if rank == 0 else to_top
                to_base = np.inf if rank > inner_count else to_base
                continue
            time = slow * np.sqrt(run * run + rise * rise)
            detour = np.inf
            if rank == 0:
                detour = to_top + along[layer, far - 1]
                to_top = time
            elif rank > inner_count:
                detour = to_base + along[layer + 1, far - 1]
                to_base = time
            if side >= 0:
                if seen_from[side, node] == origin + 1 and far > column + 1:
                    detour = min(detour, along[layer + side, column] + seen[side, node])
                seen[side, node] = time
                seen_from[side, node] = origin
            if time < detour - saving:
                count = _add(edges, count, origin, node, zone)
        high = min(high, (tops[layer, far] - z) * per_run)
        if has_base:
            low = max(low, (tops[layer + 1, far] - z) * per_run)
        if low > high + GRAZE * (1 + high * high) or z + high * run < floor - 1e-6:
            break
    return count


@kernel
def _both_ways(mesh: Mesh, edges: Ints) -> tuple[Ints, Ints, NDArray[np.float32], Ints]:
    start = np.zeros(len(mesh.node_x) + 1, np.int64)
    for edge in range(len(edges)):
        start[edges[edge, 0] + 1] += 1
        start[edges[edge, 1] + 1] += 1
    for node in range(len(mesh.node_x)):
        start[node + 1] += start[node]
    filled = start.copy()
    x = mesh.node_x
    z = mesh.node_z
    target, zones, time = np.empty(start[-1], np.int64), np.empty(start[-1], np.int64), np.empty(start[-1], np.float32)
    for edge in range(len(edges)):
        zone = edges[edge, 2]
        for end in range(2):
            here = edges[edge, end]
            there = edges[edge, 1 - end]
            length = np.sqrt((x[here] - x[there]) ** 2 + (z[here] - z[there]) ** 2)
            slot = filled[here]
            target[slot] = there
            zones[slot] = zone
            time[slot] = length * mesh.slowness[zone]
            filled[here] += 1
    return start, target, time, zones


class Branches(NamedTuple):
    """For each layer k, node and source: the fastest path from the source that reaches layer k and goes no deeper.

    `way` is the edge of `graph` that leads back from the node. Where it is -1 the path continues in layer k - 1, or has
    reached the source.
    """

    time: NDArray[np.float32]
    way: NDArray[np.int32]
    graph: Graph


def branches_from(mesh: Mesh, graph: Graph, sources: Ints, left: float, right: float) -> Branches:
    """The paths from up to `LANES` sources, layer by layer. Each layer starts from the arrivals of the last at its top.

    Only nodes between `left` and `right` are reached, so that a shot costs no more on a long line than on a short.
    """
    layers, columns = mesh.z.shape
    lanes = np.arange(len(sources))
    time = np.full((layers, len(mesh.node_x), LANES), np.inf, np.float32)
    way = np.full(time.shape, -1, np.int32)
    own = np.searchsorted(mesh.inner[columns::columns], sources, "right")
    time[own, sources, lanes] = 0
    near = np.flatnonzero((mesh.node_x >= left) & (mesh.node_x <= right))
    sweep = near[np.lexsort((-mesh.node_z[near], mesh.node_x[near]))]
    _settle(graph, np.searchsorted(mesh.zone_layer, np.arange(layers), "right"), columns, sweep, time, way)
    return Branches(time, way, graph)


@kernel
def _settle(
    graph: Graph, zones_down_to: Ints, columns: int, sweep: Ints, time: NDArray[np.float32], way: NDArray[np.int32]
) -> None:
    """Visit the nodes of `sweep` to and fro until no time falls.

    Rays run one way along the line, so a few sweeps do. All sources take the same steps, which is several times
    faster than a Dijkstra search for each.
    """
    start, neighbours, costs, zones = graph
    changed = np.empty(len(start), np.int64)
    seen = np.empty(len(start), np.int64)
    count = len(sweep)
    best, by = np.empty(LANES, np.float32), np.empty(LANES, np.int32)
    for layer in range(len(time)):
        times, ways, allowed = time[layer], way[layer], zones_down_to[layer]
        for node in range(len(times)):
            changed[node] = seen[node] = 0
        for node in sweep:
            for lane in range(LANES):
                if layer and layer * columns <= node < (layer + 1) * columns:
                    times[node, lane] = time[layer - 1, node, lane]
                changed[node] |= times[node, lane] < np.inf
        clock = 1
        latest = 1
        place = 0
        while clock - latest < 2 * count:
            here = np.uint32(sweep[place if place < count else 2 * count - 1 - place])  # unsigned: no test for wrapping
            clock = clock + 1
            since = seen[here]
            place = place + 1 if place + 1 < 2 * count else 0
            for lane in range(LANES):
                best[lane] = times[here, lane]
                by[lane] = -1
            for edge in range(np.uint32(start[here]), np.uint32(start[here + 1])):
                if zones[edge] >= allowed:  # a node's edges are in order of layer
                    break
                near = np.uint32(neighbours[edge])
                if changed[near] > since:
                    cost = costs[edge]
                    for lane in range(LANES):
                        arrival = times[near, lane] + cost
                        old = best[lane]
                        old_way = by[lane]
                        best[lane] = arrival if arrival < old else old
                        by[lane] = np.int32(edge) if arrival < old else old_way
            seen[here] = clock
            for lane in range(LANES):
                if by[lane] >= 0:
                    times[here, lane], ways[here, lane] = best[lane], by[lane]
                    changed[here] = latest = clock
