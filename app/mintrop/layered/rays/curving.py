"""Bends graph paths to Fermat's minimum in layers whose velocity varies, where rays curve and dive.

A ray is its crossings from layer to layer, and a leg between each two. A leg is a line of points that Newton's method
moves to the least time: up and down where it runs flat, and sideways where it is steep. The slowness along each of its
pieces is integrated exactly. The crossings then slide along their interfaces towards Snell's law, and the legs are bent
again. The time reported is always that of a whole path, so it errs only to second order, and on the late side.

Paths have the columns of those in `bending`.
"""

import numpy as np

from mintrop.layered.rays.bending import CONTACT, FREE, NEAR, ON, ZONE, X, Z
from mintrop.layered.rays.blank import blank
from mintrop.layered.rays.graph import Branches
from mintrop.layered.rays.mesh import Medium, Mesh
from mintrop.numerics.arrays import Floats, Ints
from mintrop.numerics.kernels import ahead, inlined, kernel, subkernel

LAYER, IN_X, IN_Z, OUT_X, OUT_Z, CURVATURE, TANGENT_X, TANGENT_Z, SLOPE = 2, 4, 5, 6, 7, 8, 9, 10, 11
"""Further columns of a crossing. Of the leg that ends there: its layer, its slowness vector at its end and at its
start, and its slowness over its length. Then the direction in which the crossing may slide, and the time's slope."""

AT_X, AT_Z, TOP, BASE, SLOW, GAP, RATE, PULL, LINK, DIAGONAL, OLD, STEP, SHIFT = range(13)
"""The rows of a leg's work space, which has a column per point. SLOW and LINK are of the piece that ends there."""

TOLERANCE = 4e-5
"""Bending ends when a step would take less than this share off the time."""

STEEP = 0.8
"""A leg that falls by more than this for each metre that it runs has its points moved sideways."""

PASSES = 12
FEWEST_PIECES = 4
MOST_PIECES = 20


@ahead
def _compile() -> None:
    mesh, medium, branches, none = blank()
    curved_rays_to(mesh, medium, branches, none, none, none, 0.0)


@kernel
def curved_rays_to(
    mesh: Mesh, medium: Medium, branches: Branches, lanes: Ints, targets: Ints, layers: Ints, margin: float
) -> tuple[Floats, Ints, Floats]:
    """As `bending.rays_to`. The graph's times are those of uniform layers, so every branch that could win is bent."""
    times = np.full(len(targets), np.inf)
    sizes = np.zeros(len(targets), np.int64)
    room = 2 * len(mesh.x) + 40 * MOST_PIECES
    crossings = np.empty((64, 12))
    trial = np.empty((64, 12))
    work = np.empty((13, room))
    path = np.empty((room, 4))
    points = np.empty((64 * len(targets) + room, 4))
    used = 0
    for ray in range(len(targets)):
        lane = lanes[ray]
        target = targets[ray]
        wanted = layers[ray]
        first = 0
        if used + room > len(points):
            larger = np.empty((2 * len(points), 4))
            _copy(points, used, larger, 0)
            points = larger
        for layer in range(len(mesh.z)):
            first = layer if branches.time[layer, target, lane] < branches.time[first, target, lane] else first
        forced = 0 <= wanted < len(mesh.z) and branches.time[wanted, target, lane] < np.inf
        for turn in range(1 if forced else len(mesh.z)):
            layer = wanted if forced else (first + turn) % len(mesh.z)
            if not branches.time[layer, target, lane] * medium.least[layer] < times[ray] + margin:
                continue
            count = _crossings(mesh, branches, lane, layer, target, crossings)
            while count:
                time, size = _bend_ray(mesh, medium, crossings, trial, count, work, path, times[ray])
                if time < times[ray]:
                    times[ray] = time
                    sizes[ray] = size
                    _copy(path, size, points, used)
                count = _without_detours(crossings, count)
        used += sizes[ray]
    return times, sizes, points[:used]


@subkernel
def _copy(source: Floats, count: int, target: Floats, first: int) -> None:
    for row in range(count):
        for column in range(source.shape[1]):
            target[first + row, column] = source[row, column]


@inlined
def _set(points: Floats, row: int, x: float, z: float, zone: float, on: float) -> None:
    points[row, X] = x
    points[row, Z] = z
    points[row, ZONE] = zone
    points[row, ON] = on


@subkernel
def _crossings(mesh: Mesh, branches: Branches, lane: int, layer: int, node: int, out: Floats) -> int:
    """Walk a graph path back to its source, and keep its ends and the points where its layer changes.

    On its way down or up a ray may turn aside to a faster zone, so there the points on contacts are kept too.
    """
    _set(out, 0, mesh.node_x[node], mesh.node_z[node], -1.0, FREE)
    count = 1
    current = -1
    zone = -1
    deepest = layer
    while layer >= 0:
        edge = branches.way[layer, node, lane]
        if edge < 0:
            layer -= 1
            continue
        before, own = branches.graph.target[edge], branches.graph.zone[edge]
        x = mesh.node_x[node]
        z = mesh.node_z[node]
        inside = mesh.zone_layer[own]
        if abs(mesh.node_x[before] - x) + abs(mesh.node_z[before] - z) > NEAR:
            if current >= 0 and (inside != current or (inside < deepest and zone != own)):
                if count > len(out) - 2:
                    count = _without_detours(out, count) or count
                _set(out, count, x, z, current, CONTACT if inside == current else max(current, inside))
                count += count < len(out) - 1
            current = inside
            zone = own
        node = before
    _set(out, count, mesh.node_x[node], mesh.node_z[node], max(current, 0), FREE)
    return count + 1


@subkernel
def _without_detours(crossings: Floats, count: int) -> int:
    """Let a ray stay in a layer that it left and entered again, as it can dive there. Returns 0 if it never did."""
    kept, leg = 1, 1
    while leg < count:
        last = leg
        for later in range(leg + 1, count):
            if crossings[later, LAYER] >= crossings[leg, LAYER]:
                last = later if crossings[later, LAYER] == crossings[leg, LAYER] else leg
                break
        if last == leg:
            _set(crossings, kept, crossings[leg, X], crossings[leg, Z], crossings[leg, LAYER], crossings[leg, ON])
            kept += 1
        leg = max(last, leg + 1)
    return kept if kept < count else 0


@subkernel
def _bend_ray(
    mesh: Mesh, medium: Medium, crossings: Floats, trial: Floats, count: int, work: Floats, path: Floats, rival: float
) -> tuple[float, int]:
    """The least time, and the number of points in `path`. A ray that cannot beat its `rival` is given up early."""
    time, size = _join(mesh, medium, crossings, count, work, path)
    share, fresh = 1.0, True
    for _ in range(PASSES if count > 2 else 0):
        gain = _slide(mesh, crossings, trial, count, work, share)
        if share * gain < TOLERANCE * time or time - 4 * gain - 0.02 * time > rival:
            break
        later, size = _join(mesh, medium, trial, count, work, path)
        fresh = later < time
        if fresh:
            time = later
            share = min(2 * share, 1.0)
            _copy(trial, count, crossings, 0)
        else:
            share *= 0.3
    return (time, size) if fresh else _join(mesh, medium, crossings, count, work, path)


@subkernel
def _join(mesh: Mesh, medium: Medium, crossings: Floats, count: int, work: Floats, path: Floats) -> tuple[float, int]:
    """Bend each leg, and note its slowness vectors. Returns the time, and the number of points in `path`."""
    _set(path, 0, crossings[0, X], crossings[0, Z], -1.0, FREE)
    time, size = 0.0, 1
    for leg in range(1, count):
        layer = int(crossings[leg, LAYER])
        x0 = crossings[leg - 1, X]
        z0 = crossings[leg - 1, Z]
        last, steep = _lay_out(mesh, medium, layer, x0, z0, crossings[leg, X], crossings[leg, Z], work)
        own = _bend_leg(mesh, medium, layer, last, steep, work)
        for point in range(1, min(last + 1, len(path) - size)):
            z = work[AT_Z, point]
            on = layer if z > work[TOP, point] - NEAR else layer + 1 if z < work[BASE, point] + NEAR else FREE
            zone = mesh.zone[layer, int(work[GAP, point])]
            _set(path, size, work[AT_X, point], z, zone, crossings[leg, ON] if point == last else FREE if steep else on)
            size += 1
        crossings[leg, OUT_X], crossings[leg, OUT_Z] = _slowness_vector(medium, layer, work, 1, 0)
        crossings[leg, IN_X], crossings[leg, IN_Z] = _slowness_vector(medium, layer, work, last, last)
        crossings[leg, CURVATURE] = own / ((crossings[leg, X] - x0) ** 2 + (crossings[leg, Z] - z0) ** 2 + 1e-12)
        time += own
    return time, size


@inlined
def _slowness_vector(medium: Medium, layer: int, work: Floats, piece: int, end: int) -> tuple[float, float]:
    """How the time of a leg's first or last piece changes as its `end` moves, signed as a vector along the ray."""
    run, rise = work[AT_X, piece] - work[AT_X, piece - 1], work[AT_Z, piece] - work[AT_Z, piece - 1]
    length = np.sqrt(run * run + rise * rise) + 1e-15
    power = medium.power[layer]
    scale = medium.scale[layer]
    depths = work[TOP, piece - 1] - work[AT_Z, piece - 1], work[TOP, piece] - work[AT_Z, piece]
    mean, before, after = _mean_slowness(power, scale, depths[0], depths[1], work[RATE, piece - 1], work[RATE, piece])
    deeper = work[SLOW, piece] * length * (after if end else -before)
    dip = (work[TOP, piece] - work[TOP, piece - 1]) / run if abs(run) > 1e-3 else 0.0
    along = work[SLOW, piece] * mean / length
    return along * run + deeper * dip, along * rise - deeper


@inlined
def _mean_slowness(
    power: float, scale: float, start: float, end: float, at_start: float, at_end: float
) -> tuple[float, float, float]:
    """V0 times the mean slowness between two depths at which it is known, and its derivative by each depth."""
    near, far = scale + max(start, 0.0), scale + max(end, 0.0)
    if abs(far - near) < 2e-3 * near:
        return (at_start + at_end) / 2, -0.5 * power * at_start / near, -0.5 * power * at_end / far
    if abs(1 - power) < 1e-4:
        mean = at_start * near * np.log(far / near) / (far - near)
    else:
        mean = (at_end * far - at_start * near) / ((1 - power) * (far - near))
    return mean, (mean - at_start) / (far - near), (at_end - mean) / (far - near)


@subkernel
def _gap_at(columns: Floats, x: float) -> int:
    """The gap between columns that holds `x`, or the nearest."""
    low = 0
    high = len(columns) - 2
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if columns[middle] <= x else (low, middle - 1)
    return low


@inlined
def _between(columns: Floats, values: Floats, row: int, gap: int, x: float) -> float:
    share = (x - columns[gap]) / (columns[gap + 1] - columns[gap])
    return values[row, gap] + share * (values[row, gap + 1] - values[row, gap])


@subkernel
def _lay_out(
    mesh: Mesh, medium: Medium, layer: int, x0: float, z0: float, x1: float, z1: float, work: Floats
) -> tuple[int, bool]:
    """Give a leg its points: one at each corner of its layer, and more near its ends, where it bends most.

    Returns the number of its last point, and whether it is steep.
    """
    columns = mesh.x
    tops = mesh.z
    power = medium.power[layer]
    scale = medium.scale[layer]
    way = 1 if x1 >= x0 else -1
    run = abs(x1 - x0)
    fall = abs(z1 - z0)
    gap = _gap_at(columns, x0 + way * NEAR)
    end_gap = _gap_at(columns, x1 - way * NEAR)
    if run <= 2 * NEAR:  # along a contact, the faster side counts
        gap = end_gap = (
            gap if medium.slowness[mesh.zone[layer, gap]] < medium.slowness[mesh.zone[layer, end_gap]] else end_gap
        )
    steep = run <= 2 * NEAR or (fall > STEEP * run and mesh.zone[layer, gap] == mesh.zone[layer, end_gap])
    sag = 0.0 if steep else np.sqrt(scale * scale / 4 + max(power, 0.0) * run * run / 8) - scale / 2
    turning = np.sqrt(abs(power) * np.log(1 + (sag + fall) / scale)) * run / (run + 0.5 * fall + NEAR)
    pieces = min(int(FEWEST_PIECES + 12 * turning), MOST_PIECES) if power else 1 if steep else FEWEST_PIECES
    pieces = 1 if medium.straight[layer] else pieces
    last = 0
    piece = 1
    x = x0
    work[AT_X, 0] = x0
    work[AT_Z, 0] = z0
    work[GAP, 0] = gap
    while piece <= pieces:
        share = piece / pieces
        share = share * share * (3 - 2 * share)
        x = x0 + share * (x1 - x0)
        next_column = gap + (way > 0)
        if gap * way < end_gap * way and (columns[next_column] - x) * way < (0.0 if steep else 1e-3 * run):
            x = columns[next_column]
            gap = gap + way
            if steep or not medium.corner[layer, next_column]:
                continue
            share = (x - x0) / (x1 - x0)
            own = gap - way
        else:
            piece = piece + 1
            own = gap
            if not steep and piece <= pieces and (x - work[AT_X, last]) * way < 1e-3 * run:
                continue
        last += 1
        work[AT_X, last] = x
        work[AT_Z, last] = z0 + share * (z1 - z0)
        work[GAP, last] = own
    for point in range(last + 1):
        x = work[AT_X, point]
        gap = int(work[GAP, point])
        work[TOP, point] = _between(columns, tops, layer, gap, x)
        work[STEP, point] = _between(columns, medium.factor, layer, gap, x)
        work[BASE, point] = _between(columns, tops, layer + 1, gap, x) if layer + 1 < len(tops) else -np.inf
        work[SLOW, point] = (
            medium.slowness[mesh.zone[layer, gap]] * (work[STEP, point] + work[STEP, max(point - 1, 0)]) / 2
        )
    if not steep:
        _pull_taut(work, last)
        for point in range(1, last if sag else 0):
            share = (work[AT_X, point] - x0) / (x1 - x0)
            chord = z0 + share * (z1 - z0) - 4 * share * (1 - share) * sag * (1 - min(fall / (4 * sag), 0.5))
            work[AT_Z, point] = max(min(work[AT_Z, point], chord), work[BASE, point])
    return last, steep


@subkernel
def _pull_taut(work: Floats, last: int) -> None:
    """Make a leg the shortest line within its layer. The corner that lies furthest across a chord is on that line."""
    start, pending = 0, 0
    work[OLD, 0] = last
    while pending >= 0:
        end = int(work[OLD, pending])
        corner = 0
        worst = 1e-9
        slope = (work[AT_Z, end] - work[AT_Z, start]) / (work[AT_X, end] - work[AT_X, start])
        for point in range(start + 1, end):
            z = work[AT_Z, point] = work[AT_Z, start] + slope * (work[AT_X, point] - work[AT_X, start])
            across = max(z - work[TOP, point], work[BASE, point] - z)
            if across > worst:
                corner = point
                worst = across
        if corner:
            work[AT_Z, corner] = max(min(work[AT_Z, corner], work[TOP, corner]), work[BASE, corner])
            pending += 1
            work[OLD, pending] = corner
        else:
            start = end
            pending = pending - 1


@subkernel
def _bend_leg(mesh: Mesh, medium: Medium, layer: int, last: int, steep: bool, work: Floats) -> float:
    """Move a leg's inner points to the least time, which is returned. Those pressed against an interface stay on it."""
    power = medium.power[layer]
    scale = medium.scale[layer]
    moved = AT_X if steep else AT_Z
    time = _leg_time(power, scale, last, steep, work)
    for _ in range(0 if medium.straight[layer] else PASSES):
        for point in range(1, last):
            z, pull = work[AT_Z, point], work[PULL, point]
            pressed = (z > work[TOP, point] - NEAR and pull < 0) or (z < work[BASE, point] + NEAR and pull > 0)
            if pressed and not steep:
                work[DIAGONAL, point] = np.inf
            work[OLD, point] = work[moved, point]
        gain = _newton_step(work, last)
        later = time
        if gain < TOLERANCE * time:
            break
        for share in (1.0, 0.3, 0.1, 0.0):
            for point in range(1, last):
                place = work[OLD, point] + share * work[SHIFT, point]
                if steep:
                    work[TOP, point] = _between(mesh.x, mesh.z, layer, _gap_at(mesh.x, place), place)
                work[moved, point] = place if steep else max(min(place, work[TOP, point]), work[BASE, point])
            later = _leg_time(power, scale, last, steep, work)
            if later < time:
                break
        if time - later < TOLERANCE * time:
            return later
        time = later
    return time


@subkernel
def _leg_time(power: float, scale: float, last: int, steep: bool, work: Floats) -> float:
    """A leg's time. Its first and second derivatives by each point's place go in PULL, DIAGONAL and LINK."""
    time = 0.0
    for point in range(last + 1):
        end = work[TOP, point] - work[AT_Z, point]
        work[RATE, point] = np.exp(-power * np.log(1 + max(end, 0.0) / scale)) if power else 1.0
        work[PULL, point] = work[DIAGONAL, point] = 0.0
        if not point:
            continue
        start = work[TOP, point - 1] - work[AT_Z, point - 1]
        slow = work[SLOW, point]
        run, rise = work[AT_X, point] - work[AT_X, point - 1], work[AT_Z, point] - work[AT_Z, point - 1]
        length = np.sqrt(run * run + rise * rise) + 1e-15
        mean, before, after = _mean_slowness(power, scale, start, end, work[RATE, point - 1], work[RATE, point])
        time += slow * mean * length
        lean = rise / length
        deeper = -slow * length  # how the length and the depth follow a point that moves
        if steep:
            lean = run / length
            deeper = (
                slow
                * length
                * min(max((work[TOP, last] - work[TOP, 0]) / (work[AT_X, last] - work[AT_X, 0] + 1e-9), -1.0), 1.0)
            )
        work[LINK, point] = link = slow * mean * max(1 - lean * lean, 0.1) / length
        work[PULL, point - 1] += deeper * before - slow * mean * lean
        work[PULL, point] += deeper * after + slow * mean * lean
        convex = (
            0.0 if steep else max(deeper * (1 + power) * (before + after) / (2 * scale + max(start + end, 0.0)), 0.0)
        )
        work[DIAGONAL, point - 1] += link + convex
        work[DIAGONAL, point] += link + convex
    return time


@subkernel
def _newton_step(work: Floats, last: int) -> float:
    """Solve the tridiagonal equations for the SHIFT of each inner point, and return the time that this should save."""
    work[STEP, 0] = work[SHIFT, 0] = work[SHIFT, last] = gain = 0.0
    for point in range(1, last):
        pivot = work[DIAGONAL, point] - work[LINK, point] * work[STEP, point - 1]
        work[STEP, point] = work[LINK, point + 1] / pivot
        work[SHIFT, point] = (work[LINK, point] * work[SHIFT, point - 1] - work[PULL, point]) / pivot
    for point in range(last - 1, 0, -1):
        work[SHIFT, point] += work[STEP, point] * work[SHIFT, point + 1]
        gain -= 0.5 * work[SHIFT, point] * work[PULL, point]
    return gain


@inlined
def _tangent(columns: Floats, tops: Floats, interface: int, gap: int) -> tuple[float, float]:
    run = columns[gap + 1] - columns[gap]
    rise = tops[interface, gap + 1] - tops[interface, gap]
    length = np.sqrt(run * run + rise * rise)
    return run / length, rise / length


@subkernel
def _slide(mesh: Mesh, crossings: Floats, trial: Floats, count: int, work: Floats, share: float) -> float:
    """Put the crossings into `trial` after this `share` of a Newton step, and return the time that a whole one saves.

    The second derivatives are those of straight legs. A crossing in a corner that is uphill both ways stays there.
    """
    _copy(crossings, count, trial, 0)
    for index in range(count):
        work[DIAGONAL, index] = work[PULL, index] = trial[index, TANGENT_X] = trial[index, TANGENT_Z] = 0.0
        for way in (1, -1) if 0 < index < count - 1 else (0, 0):
            gap = _gap_at(mesh.x, crossings[index, X] + way * 1e-10)
            along_x, along_z = _tangent(mesh.x, mesh.z, max(int(crossings[index, ON]), 0), gap)
            along_x, along_z = (0.0, 1.0) if crossings[index, ON] == CONTACT else (along_x, along_z)
            slope = _time_slope(crossings, index, along_x, along_z) if way else 0.0
            if way * slope < -abs(work[PULL, index]):
                trial[index, TANGENT_X] = along_x
                trial[index, TANGENT_Z] = along_z
                work[PULL, index] = slope
        if index:
            run, rise = crossings[index, X] - crossings[index - 1, X], crossings[index, Z] - crossings[index - 1, Z]
            length = np.sqrt(run * run + rise * rise) + 1e-15
            curvature = crossings[index, CURVATURE]
            start = (trial[index - 1, TANGENT_Z] * run - trial[index - 1, TANGENT_X] * rise) / length
            end = (trial[index, TANGENT_Z] * run - trial[index, TANGENT_X] * rise) / length
            least = 0.02 * min(curvature, crossings[max(index - 1, 1), CURVATURE]) + 1e-12
            work[LINK, index] = curvature * start * end
            work[DIAGONAL, index - 1] += curvature * start * start + least
            work[DIAGONAL, index] += curvature * end * end
    gain = _newton_step(work, count - 1)
    for index in range(1, count - 1):
        trial[index, SLOPE] = work[PULL, index]
        if work[SHIFT, index]:
            _walk(mesh, trial, index, share * work[SHIFT, index])
    return gain


@inlined
def _time_slope(crossings: Floats, index: int, along_x: float, along_z: float) -> float:
    """The slowness vector that arrives less the one that leaves, along a direction. Snell's law makes it 0."""
    jump_x = crossings[index, IN_X] - crossings[index + 1, OUT_X]
    return jump_x * along_x + (crossings[index, IN_Z] - crossings[index + 1, OUT_Z]) * along_z


@subkernel
def _walk(mesh: Mesh, crossings: Floats, index: int, distance: float) -> None:
    """Move a crossing along its boundary, but not past a corner where the time rises, or a third layer opens."""
    interface = int(crossings[index, ON])
    way = 1 if distance > 0 else -1
    left = abs(distance)
    upper = int(min(crossings[index, LAYER], crossings[index + 1, LAYER]))
    x, z, first = crossings[index, X], crossings[index, Z], crossings[index, SLOPE]
    gap = _gap_at(mesh.x, x + way * 1e-10)
    if interface == CONTACT:
        z = min(max(z + distance, _between(mesh.x, mesh.z, upper + 1, gap, x)), _between(mesh.x, mesh.z, upper, gap, x))
    while interface != CONTACT and 0 <= gap < len(mesh.x) - 1:
        along_x, along_z = _tangent(mesh.x, mesh.z, interface, gap)
        next_column = gap + (way > 0)
        slope = _time_slope(crossings, index, along_x, along_z)
        if way * (slope - first) > abs(first) * left / abs(distance) + 1e-12:
            break
        if mesh.z[upper + 1, next_column] - mesh.z[interface, next_column] > NEAR:
            break
        room = np.sqrt((mesh.x[next_column] - x) ** 2 + (mesh.z[interface, next_column] - z) ** 2)
        if room >= left:
            x = x + way * left * along_x
            z = z + way * left * along_z
            break
        x = mesh.x[next_column]
        z = mesh.z[interface, next_column]
        left = left - room
        gap = gap + way
    crossings[index, X] = x
    crossings[index, Z] = z
