"""Where two lines cross on the map, and how their depths differ there."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mintrop.layered.section import DepthSection
from mintrop.survey.topography import Topography

SAME_GROUND = 0.5
"""Metres by which the ground of two lines may differ at their crossing, before their positions are doubted."""


class Tie(NamedTuple):
    """One refractor where two lines cross. Each pair has the first line's value and then the second's.

    `band` is the side of each 95 % band that faces the other depth, and is NaN for a section without bands.
    """

    x: tuple[float, float]
    layer: tuple[int, int]
    depth: tuple[float, float]
    band: tuple[float, float]
    ground: tuple[float, float]

    @property
    def mismatch(self) -> float:
        """The first depth less the second, in metres."""
        return self.depth[0] - self.depth[1]

    @property
    def allowed(self) -> float:
        """The mismatch that two independent errors exceed one time in twenty: sqrt(band1**2 + band2**2)."""
        return float(np.hypot(*self.band))


def crossings(
    one: Topography, one_x: tuple[float, float], two: Topography, two_x: tuple[float, float]
) -> list[tuple[float, float]]:
    """The position along each of two mapped lines at which they cross, within these stretches of them."""
    x, a = _path(one, one_x)
    y, b = _path(two, two_x)
    along = np.diff(a)[:, None]
    across = np.diff(b)[None]
    apart = b[None, :-1] - a[:-1, None]
    turn = (along.conj() * across).imag
    turn = np.where(abs(turn) > 1e-3 * abs(along) * abs(across), turn, np.nan)  # parallel legs do not cross
    s, t = (apart.conj() * across).imag / turn, (apart.conj() * along).imag / turn
    i, j = np.nonzero((abs(s - 0.5) <= 0.5 + 1e-6) & (abs(t - 0.5) <= 0.5 + 1e-6))
    found = np.column_stack([x[i] + s[i, j] * np.diff(x)[i], y[j] + t[i, j] * np.diff(y)[j]])
    return [(float(p), float(q)) for p, q in found[np.diff(found[:, 0], prepend=-np.inf) > 0.01]]


def _path(line: Topography, ends: tuple[float, float]) -> tuple[np.ndarray, np.ndarray]:
    x = np.unique(np.r_[ends, line.x[(line.x > ends[0]) & (line.x < ends[1])]])
    easting, northing = line.map_position(x)
    return x, easting + 1j * northing


def ties(one: DepthSection, two: DepthSection, at: tuple[float, float]) -> Iterator[Tie]:
    """Each refractor's depths at a crossing. With unlike numbers of layers, only the deepest are compared."""
    counts = len(one.model.layers), len(two.model.layers)
    pairs = [(n, n) for n in range(2, counts[0] + 1)] if counts[0] == counts[1] else [counts]
    for layer in pairs:
        sides = list(zip((one, two), layer, at, strict=True))
        depth = [float(section.model.depths([x])[n - 1, 0]) for section, n, x in sides]
        band = [
            abs(float(limits[int(other > own)][n - 2, 0]) - own) if (limits := section.band(np.array([x]))) else np.nan
            for (section, n, x), own, other in zip(sides, depth, depth[::-1], strict=True)
        ]
        ground = [float(section.model.ground.at(x)) for section, _, x in sides]
        yield Tie(at, layer, (depth[0], depth[1]), (band[0], band[1]), (ground[0], ground[1]))
