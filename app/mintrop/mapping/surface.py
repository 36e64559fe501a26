"""The ground and a horizon over the whole site."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy

from mintrop.mapping.kriging import DepthField
from mintrop.mapping.lines import LineDepths
from mintrop.mapping.placing import OTHER_DATUM
from mintrop.mapping.plane import as_columns, bounds, distance_to_nearest
from mintrop.mapping.raster import MapGrid, Terrain
from mintrop.numerics.arrays import Bools, Complexes, Floats
from mintrop.survey.boreholes import Boreholes

REACH = 0.1, 0.25
"""The surface reaches from the data as far as the range of its relief, within these shares of a line's usual length."""
FAR = 10.0
"""A line is far from the rest if none of those is within so many lengths of a line."""
MOST_NODES = 24_000
ROUND = np.outer(10.0 ** np.arange(-2, 5), [1, 2, 2.5, 5]).ravel()


class Contour(NamedTuple):
    """One unbroken line of a level."""

    level: float
    points: Complexes


@dataclass(frozen=True, eq=False)
class Surface:
    """The elevation of the ground, and a horizon's depth with its 95 % band, in metres at the nodes of a grid."""

    grid: MapGrid
    ground: Floats
    depth: Floats
    low: Floats
    high: Floats

    @property
    def elevation(self) -> Floats:
        """That of the horizon."""
        return self.ground - self.depth

    @property
    def half_width(self) -> Floats:
        """Half the distance between the edges of the band."""
        return (self.high - self.low) / 2

    def contours(self, values: Floats, unit: float = 1.0, most: int = 12) -> Iterator[Contour]:
        """The contours of values at the nodes, at a round interval in units of so many metres."""
        import contourpy

        low = np.nanmin(values) / unit
        high = np.nanmax(values) / unit
        steps = ROUND[(ROUND >= 0.1) & (np.log10(ROUND / 2.5) % 1 > 1e-6)]
        interval = steps[steps * most >= high - low][0]
        generator = contourpy.contour_generator(self.grid.eastings, self.grid.northings, values, line_type="Separate")
        for level in interval * np.arange(np.ceil(low / interval), high / interval):
            pieces: Any = generator.lines(level * unit)
            yield from (Contour(round(level, 6) * unit, piece @ [1, 1j]) for piece in pieces if len(piece) > 1)


@dataclass(frozen=True, eq=False)
class SiteModel:
    """A horizon through these lines and the `top` of these strata, under the terrain model if there is one."""

    lines: tuple[LineDepths, ...]
    drilled: Boreholes
    field: DepthField
    terrain: Terrain | None

    @cached_property
    def _data(self) -> Complexes:
        return np.concatenate([self.drilled.positions, *(line.positions for line in self.lines)])

    @cached_property
    def reach(self) -> float:
        """How far from the data the horizon is given, in metres."""
        length = float(np.median([np.ptp(line.x) for line in self.lines]))
        return float(np.clip(self.field.relief.range, REACH[0] * length, REACH[1] * length))

    def known(self, points: Complexes) -> Bools:
        """Which points are near enough to the data."""
        return distance_to_nearest(points, self._data) <= self.reach

    def band(self, points: Complexes) -> Floats:
        """The depth, and the shallow and the deep edge of its band, at any points; NaN far from the data."""
        known = self.known(points)
        found = np.full((3, *points.shape), np.nan)
        found[:, known] = self.field.band(points[known])
        return found

    def ground(self, points: Complexes) -> Floats:
        """The terrain model's elevation, and where it has none, a smooth one through the stations and boreholes."""
        elevation = self.terrain.at(points) if self.terrain else np.full(points.shape, np.nan)
        if (missing := np.isnan(elevation)).any():
            elevation[missing] = self._levels(as_columns(points[missing]))
        return elevation

    def off_datum(self, holes: Boreholes) -> Bools:
        """Which boreholes have a level that no slope of 1 in 2 joins to the nearest station's."""
        apart = abs(np.nan_to_num(holes.positions)[:, None] - self._data[len(self.drilled) :])
        ground = np.concatenate([line.ground for line in self.lines])[apart.argmin(axis=1)]
        return abs(holes.level - ground) > OTHER_DATUM + apart.min(axis=1) / 2

    @cached_property
    def _levels(self) -> Any:
        """A thin-plate spline, which keeps a plane. Along a single straight line it cannot know the cross slope."""
        levels = np.concatenate(
            [np.where(self.off_datum(self.drilled), np.nan, self.drilled.level), *(line.ground for line in self.lines)]
        )
        rows = np.flatnonzero(np.isfinite(levels))
        rows = rows[:: len(rows) // 800 + 1]
        places = as_columns(self._data[rows])
        spread = np.linalg.svd(places - places.mean(axis=0), compute_uv=False)
        if spread[-1] < 0.1 * spread[0]:
            return scipy.interpolate.RBFInterpolator(places, levels[rows], kernel="linear", smoothing=0.1)
        return scipy.interpolate.RBFInterpolator(places, levels[rows], smoothing=10.0)

    @cached_property
    def surface(self) -> Surface:
        """The horizon on a grid with a round step."""
        low, high = bounds(self._data, self.reach)
        area = min((high - low).real * (high - low).imag, 3 * self.reach * sum(np.ptp(line.x) for line in self.lines))
        least = max(np.sqrt(area / MOST_NODES), max((high - low).real, (high - low).imag) / 1500)
        grid = MapGrid.covering(low, high, float(ROUND[least <= ROUND][0]))
        band = self.band(nodes := grid.nodes)
        ground = np.nan * band[0]
        ground[np.isfinite(band[0])] = self.ground(nodes[np.isfinite(band[0])])
        return Surface(grid, ground, *band)

    @property
    def has_interpolated_ground(self) -> bool:
        """Whether the terrain model lacks any node of the surface."""
        nodes = self.surface.grid.nodes[np.isfinite(self.surface.depth)]
        return not self.terrain or bool(np.isnan(self.terrain.at(nodes)).any())

    def tied(self, line: LineDepths) -> LineDepths:
        """A line with the site's depths in place of its own. Where its rays do not reach, it keeps its least depth."""
        depth, low, high = self.field.band(line.positions)
        reached = np.isfinite(line.depth)
        depth, high = np.where(reached, [depth, high], np.nan)
        return replace(line, depth=depth, low=np.where(reached, low, line.low), high=high)


def main_group(paths: Sequence[Complexes]) -> Bools:
    """Which lines belong to the largest group in which each is near another. The rest are likely to be misplaced."""
    middles = np.array([path.mean() for path in paths])
    near = abs(middles[:, None] - middles) <= FAR * np.median([abs(path[-1] - path[0]) for path in paths])
    groups = scipy.sparse.csgraph.connected_components(near, directed=False)[1]
    return groups == np.bincount(groups).argmax()
