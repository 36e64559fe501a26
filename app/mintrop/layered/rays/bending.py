"""Bends graph paths to Fermat's minimum.

A path is its crossings from zone to zone, joined by taut strings inside the zones. Each crossing in turn slides along
its boundary to the least time. The time reported is always that of a whole path inside the model.

Paths are arrays with a row per point and the columns X, Z, ZONE (of the leg that ends there) and ON (the interface
that the point lies on, or CONTACT, or FREE).
"""

import numpy as np

from mintrop.layered.rays.blank import blank
from mintrop.layered.rays.graph import Branches
from mintrop.layered.rays.mesh import Mesh
from mintrop.numerics.arrays import Floats, Ints
from mintrop.numerics.kernels import ahead_of, kernel, subkernel

X, Z, ZONE, ON = range(4)
FREE, CONTACT = -1, -2
NEAR = 1e-8  # metres
TOLERANCE = 2e-8  # seconds
PASSES = 24


@ahead_of(lambda: __file__, soon=True)
def _compile() -> None:
    mesh, _, branches, none = blank()
    rays_to(mesh, branches, none, none, none, 0.0)


@kernel
def rays_to(
    mesh: Mesh, branches: Branches, lanes: Ints, targets: Ints, layers: Ints, margin: float
) -> tuple[Floats, Ints, Floats]:
    """The time to each target node from the source of its lane, the size of its path, and the paths, target first.

    Every branch within `margin` seconds of the earliest is bent, since the graph may have them in the wrong
    order. Where `layers` is not negative, the ray goes through that layer if any can.
    """
    times = np.empty(len(targets))
    sizes = np.empty(len(targets), np.int64)
    room = 2 * len(mesh.node_x) + 8
    crossings, path, best = np.empty((room, 4)), np.empty((room, 4)), np.empty((room, 4))
    places, stack = np.empty(room, np.int64), np.empty(room, np.int64)
    points = np.empty((16 * len(targets) + room, 4))
    used = 0
    for ray in range(len(targets)):
        lane, target, wanted = lanes[ray], targets[ray], layers[ray]
        earliest = np.inf
        for layer in range(len(mesh.z)):
            earliest = min(earliest, branches.time[layer, target, lane])
        forced = 0 <= wanted < len(mesh.z) and branches.time[wanted, target, lane] < np.inf
        times[ray] = np.inf
        sizes[ray] = 0
        for layer in range(len(mesh.z)):
            if layer != wanted if forced else branches.time[layer, target, lane] > earliest + margin:
                continue
            count = _crossings(mesh, branches, lane, layer, target, crossings)
            last = np.inf
            for _ in range(PASSES):
                time, size = _join(mesh, crossings, count, path, places, stack)
                if time < times[ray]:
                    times[ray] = time
                    sizes[ray] = size
                    _copy(path, size, best, 0)
                if count <= 2 or last - time < TOLERANCE:
                    break
                last = time
                _slide_all(mesh, crossings, count, path, places)
        if used + sizes[ray] > len(points):
            larger = np.empty((2 * len(points), 4))
            _copy(points, used, larger, 0)
            points = larger
        _copy(best, sizes[ray], points, used)
        used += sizes[ray]
    return times, sizes, points[:used]


@subkernel
def _copy(source: Floats, count: int, target: Floats, first: int) -> None:
    for row in range(count):
        _set(target, first + row, source[row, X], source[row, Z], source[row, ZONE], source[row, ON])


@subkernel
def _set(points: Floats, row: int, x: float, z: float, zone: float, on: float) -> None:
    points[row, X] = x
    points[row, Z] = z
    points[row, ZONE] = zone
    points[row, ON] = on


@subkernel
def _crossings(mesh: Mesh, branches: Branches, lane: int, layer: int, node: int, out: Floats) -> int:
    """Walk a graph path back to its source, and keep its ends and the points where its zone changes."""
    _set(out, 0, mesh.node_x[node], mesh.node_z[node], -1.0, float(FREE))
    count, current = 1, -1
    while layer >= 0:
        edge = branches.way[layer, node, lane]
        if edge < 0:
            layer -= 1
            continue
        before, zone = branches.graph.target[edge], branches.graph.zone[edge]
        x, z = mesh.node_x[node], mesh.node_z[node]
        if abs(mesh.node_x[before] - x) + abs(mesh.node_z[before] - z) > NEAR:
            if current >= 0 and zone != current:
                upper, lower = mesh.zone_layer[current], mesh.zone_layer[zone]
                _set(out, count, x, z, float(current), float(CONTACT if upper == lower else max(upper, lower)))
                count += 1
            current = zone
        node = before
    _set(out, count, mesh.node_x[node], mesh.node_z[node], float(max(current, 0)), float(FREE))
    return count + 1


@subkernel
def _column_after(columns: Floats, x: float) -> int:
    """The first column whose position is greater than `x`."""
    low = 0
    high = len(columns)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if columns[middle] > x else (middle + 1, high)
    return low


@subkernel
def _join(mesh: Mesh, crossings: Floats, count: int, path: Floats, places: Ints, stack: Ints) -> tuple[float, int]:
    """Pull a string taut through each zone. Returns the time and the number of points; `places` finds the crossings.

    The corner that lies furthest across a chord is on the taut string, so chords are split at such corners.
    """
    columns = mesh.x
    tops = mesh.z
    _copy(crossings, 1, path, 0)
    places[0] = 0
    size = 1
    time = 0.0
    for leg in range(1, count):
        zone = int(crossings[leg, ZONE])
        layer = mesh.zone_layer[zone]
        pending = 0
        while pending >= 0:
            x0, z0 = path[size - 1, X], path[size - 1, Z]
            x1, z1, on = crossings[leg, X], crossings[leg, Z], crossings[leg, ON]
            if pending:
                interface, column = divmod(stack[pending - 1], len(columns))
                x1 = columns[column]
                z1 = tops[interface, column]
                on = float(interface)
            worst, corner = 1e-7, -1
            if abs(x1 - x0) > NEAR:
                slope = (z1 - z0) / (x1 - x0)
                worst *= 1 + abs(slope)
                column = _column_after(columns, min(x0, x1) + NEAR)
                end = max(x0, x1) - NEAR
                while column < len(columns) and columns[column] < end:
                    z = z0 + slope * (columns[column] - x0)
                    if z - tops[layer, column] > worst:
                        worst = z - tops[layer, column]
                        corner = layer * len(columns) + column
                    if layer + 1 < len(tops) and tops[layer + 1, column] - z > worst:
                        worst = tops[layer + 1, column] - z
                        corner = (layer + 1) * len(columns) + column
                    column += 1
            if corner >= 0:
                stack[pending] = corner
                pending += 1
            else:
                _set(path, size, x1, z1, float(zone), on)
                time += mesh.slowness[zone] * np.sqrt((x1 - x0) ** 2 + (z1 - z0) ** 2)
                size = size + 1
                pending = pending - 1
        places[leg] = size - 1
    return time, size


@subkernel
def _slide_all(mesh: Mesh, crossings: Floats, count: int, path: Floats, places: Ints) -> None:
    for index in range(1, count - 1):
        place = places[index]
        if path[place, ON] == CONTACT:
            x, z = _slide_on_contact(mesh, path, place)
        else:
            x, z = _slide_on_interface(mesh, path, place)
        crossings[index, X], crossings[index, Z] = path[place, X], path[place, Z] = x, z


@subkernel
def _slide_on_contact(mesh: Mesh, path: Floats, place: int) -> tuple[float, float]:
    x = path[place, X]
    zone_in = int(path[place, ZONE])
    zone_out = int(path[place + 1, ZONE])
    layer = mesh.zone_layer[zone_in]
    column = _column_after(mesh.x, x + NEAR) - 1
    before, after = (path[place - 1, X], path[place - 1, Z]), (path[place + 1, X], path[place + 1, Z])
    top = mesh.z[layer, column]
    base = mesh.z[layer + 1, column] if layer + 1 < len(mesh.z) else min(before[1], after[1], top)
    share = _least_time((x, base), (x, top), before, mesh.slowness[zone_in], after, mesh.slowness[zone_out])
    return x, base + share * (top - base)


@subkernel
def _slide_on_interface(mesh: Mesh, path: Floats, place: int) -> tuple[float, float]:
    """Walk from gap to gap while the time falls, as far as both zones touch the interface."""
    interface = int(path[place, ON])
    zone_in = int(path[place, ZONE])
    zone_out = int(path[place + 1, ZONE])
    upper = min(mesh.zone_layer[zone_in], mesh.zone_layer[zone_out])
    side = 1.0 if mesh.zone_layer[zone_in] == upper else -1.0
    first = max(mesh.zone_first[zone_in], mesh.zone_first[zone_out])
    last = min(mesh.zone_last[zone_in], mesh.zone_last[zone_out])
    here = (path[place, X], path[place, Z])
    before, after = (path[place - 1, X], path[place - 1, Z]), (path[place + 1, X], path[place + 1, Z])
    gap = min(max(_column_after(mesh.x, here[0]) - 1, first), last - 1)
    heading = 0
    while first <= gap < last:
        left = (mesh.x[gap], mesh.z[interface, gap])
        right = (mesh.x[gap + 1], mesh.z[interface, gap + 1])
        source = _in_sight(left, right, side, before, here)
        sink = _in_sight(left, right, -side, after, here)
        share = _least_time(left, right, source, mesh.slowness[zone_in], sink, mesh.slowness[zone_out])
        if mesh.z[upper + 1, gap] - left[1] + mesh.z[upper + 1, gap + 1] - right[1] > NEAR:  # a third layer parts them
            share = 0.0 if here[0] - left[0] < right[0] - here[0] else 1.0
        moved = (left[0] + share * (right[0] - left[0]), left[1] + share * (right[1] - left[1]))
        if abs(moved[0] - here[0]) + abs(moved[1] - here[1]) > NEAR:
            before = source
            after = sink
            here = moved
        turn = -1 if share == 0 else 1 if share == 1 else 0
        if turn == 0 or turn == -heading:
            break
        gap = gap + turn
        heading = turn
    return here


Point = tuple[float, float]


@subkernel
def _in_sight(left: Point, right: Point, side: float, point: Point, corner: Point) -> Point:
    """`point` if it lies on this side (1 is above) of the segment; otherwise the corner that the ray must round."""
    run, rise = right[0] - left[0], right[1] - left[1]
    height = run * (point[1] - left[1]) - rise * (point[0] - left[0])
    return point if side * height >= -1e-6 * (abs(run) + abs(rise)) else corner


@subkernel
def _least_time(start: Point, end: Point, before: Point, slow_in: float, after: Point, slow_out: float) -> float:
    """The share of the way along a segment at which Snell's law holds, by Newton's method inside a bracket."""
    length = np.sqrt((end[0] - start[0]) ** 2 + (end[1] - start[1]) ** 2)
    if length < NEAR:
        return 0.0
    ex, ez = (end[0] - start[0]) / length, (end[1] - start[1]) / length
    bx = before[0] - start[0]
    bz = before[1] - start[1]
    ax = after[0] - start[0]
    az = after[1] - start[1]
    foot_in = bx * ex + bz * ez
    height_in = (bz * ex - bx * ez) ** 2 + 1e-20
    foot_out = ax * ex + az * ez
    height_out = (az * ex - ax * ez) ** 2 + 1e-20
    low = 0.0
    high = length
    at = 1e-7 * length
    for attempt in range(40):
        reach_in = np.sqrt((at - foot_in) ** 2 + height_in)
        reach_out = np.sqrt((at - foot_out) ** 2 + height_out)
        slope = slow_in * (at - foot_in) / reach_in + slow_out * (at - foot_out) / reach_out
        if attempt == 0:
            if slope >= 0:
                return 0.0
            at = (1 - 1e-7) * length
            continue
        if attempt == 1 and slope <= 0:
            return 1.0
        low, high = (low, at) if slope > 0 else (at, high)
        change = slope / (slow_in * height_in / reach_in**3 + slow_out * height_out / reach_out**3)
        if abs(slope) < 1e-6 * slow_in or high - low < 1e-5 * length:
            break
        at = at - change if low < at - change < high else (low + high) / 2
    return at / length
