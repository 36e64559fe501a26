"""Polylines and polygons on the map. Points are complex numbers: easting + 1j * northing, in metres."""

from collections.abc import Iterable

import numpy as np
import scipy

from mintrop.numerics.arrays import Bools, Complexes, Floats


def as_points(pairs: Iterable[tuple[float, ...]]) -> Complexes:
    """The points whose easting and northing begin these tuples."""
    return np.array([complex(*pair[:2]) for pair in pairs], complex)


def as_columns(points: Complexes) -> Floats:
    """A row of easting and northing for each point."""
    return np.column_stack([points.real.ravel(), points.imag.ravel()])


def bounds(points: Complexes, margin: float = 0.0) -> tuple[complex, complex]:
    """The south-west and the north-east corner of the rectangle that holds the points with this margin."""
    low = complex(points.real.min(), points.imag.min())
    high = complex(points.real.max(), points.imag.max())
    return low - margin * (1 + 1j), high + margin * (1 + 1j)


def chainage(path: Complexes) -> Floats:
    """The distance along a polyline to each of its points."""
    return np.append(0.0, abs(np.diff(path)).cumsum())


def distances(rows: Complexes, columns: Complexes) -> Floats:
    """The distance from each of some points to each of others."""
    return scipy.spatial.distance.cdist(as_columns(rows), as_columns(columns))


def distance_to_nearest(points: Complexes, others: Complexes) -> Floats:
    """How far each point is from the nearest of the others."""
    return scipy.spatial.KDTree(as_columns(others)).query(as_columns(points))[0].reshape(points.shape)


def onto_leg(start: complex, end: complex, points: Complexes) -> tuple[Floats, Floats]:
    """For each point, the share of the way along a straight leg that is nearest to it, and the distance to there."""
    leg = end - start
    share = (((points - start) * leg.conjugate()).real / (abs(leg) ** 2 + 1e-12)).clip(0, 1)
    return share, abs(start + share * leg - points)


def intersections(one: Complexes, other: Complexes) -> list[tuple[float, float]]:
    """Where two polylines cross, as an index with a fraction into the points of each."""
    along = np.diff(one)[:, None]
    across = np.diff(other)[None]
    apart = other[None, :-1] - one[:-1, None]
    turn = (along.conj() * across).imag
    turn = np.where(abs(turn) > 1e-3 * abs(along) * abs(across), turn, np.nan)  # parallel legs do not cross
    first = (apart.conj() * across).imag / turn
    second = (apart.conj() * along).imag / turn
    rows, columns = np.nonzero((abs(first - 0.5) <= 0.5 + 1e-6) & (abs(second - 0.5) <= 0.5 + 1e-6))
    found = np.column_stack([rows + first[rows, columns], columns + second[rows, columns]])
    found = found[np.argsort(found[:, 0])]
    return [(float(i), float(j)) for i, j in found[np.diff(found[:, 0], prepend=-np.inf) > 1e-3]]


def self_crossing(polygon: Complexes) -> complex | None:
    """A point at which two sides of a polygon cross, if any do."""
    ring = np.append(polygon, polygon[0])
    for side in range(len(polygon) - 2):
        for share, _ in intersections(ring[side : side + 2], ring[side + 2 : len(ring) - (side == 0)]):
            return complex(ring[side] + share * (ring[side + 1] - ring[side]))
    return None


def area(polygon: Complexes) -> float:
    """The area in m² by the shoelace formula."""
    corners = polygon - polygon[0]
    return float(abs((corners.conj() * np.roll(corners, -1)).imag.sum()) / 2)


def inside(polygon: Complexes, points: Complexes) -> Bools:
    """Which points lie in a polygon: those from which a ray to the east crosses an odd number of sides."""
    found = np.zeros(points.shape, bool)
    for start, end in zip(polygon, np.roll(polygon, -1), strict=True):
        if start.imag != end.imag:
            share = (points.imag - start.imag) / (end.imag - start.imag)
            spans = (points.imag >= start.imag) != (points.imag >= end.imag)
            found ^= spans & (points.real < start.real + share * (end.real - start.real))
    return found
