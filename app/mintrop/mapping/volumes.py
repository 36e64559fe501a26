"""A cut, and how much of it lies under a horizon."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from mintrop.mapping import plane
from mintrop.mapping.kriging import OFFSET
from mintrop.mapping.raster import MapGrid
from mintrop.mapping.surface import SiteModel
from mintrop.messages.message import Message
from mintrop.messages.quantities import Position
from mintrop.numerics.arrays import Complexes, Floats
from mintrop.survey.boreholes import depth_error
from mintrop.survey.errors import MintropError

CELLS, SUPPORT, DRAWS = 100_000, 900, 1000
"""About so many cells give a volume. Its range is from so many surfaces, drawn at about so many points."""
MOST_CORNERS = 500


@dataclass(frozen=True)
class Cut:
    """The easting, northing and elevation of each corner of its floor, in metres.

    Its sides rise one metre in `slope` metres, and with 0 they are upright.
    """

    corners: tuple[tuple[float, float, float], ...]
    slope: float = 0.0

    def __post_init__(self) -> None:
        if not (3 <= len(self.corners) <= MOST_CORNERS and np.isfinite(self.corners).all()):
            raise MintropError(f"A cut needs 3 to {MOST_CORNERS} corners, each with a position and an elevation.")
        if not 0 <= self.slope <= 10:
            raise MintropError("A side slope is from 0, which is upright, to 10 across for 1 up.")
        if (point := plane.self_crossing(self.outline)) is not None:
            raise MintropError(Message("cut_crosses", easting=Position(point.real), northing=Position(point.imag)))
        if plane.area(self.outline) < 0.01:
            raise MintropError("The corners of the cut lie on one line, so it has no area.")

    @cached_property
    def outline(self) -> Complexes:
        """The corners on the map."""
        return plane.as_points(self.corners)

    @property
    def level(self) -> float | None:
        """The elevation of the floor, if that is level."""
        levels = {corner[2] for corner in self.corners}
        return levels.pop() if len(levels) == 1 else None

    def floor(self, points: Complexes) -> Floats:
        """The elevation of the floor or of the side slope at any points; NaN outside upright sides."""
        levels = np.array(self.corners)[:, 2]
        found = np.full(points.shape, np.nan)
        for side in range(len(levels)) if self.slope else ():
            share, distance = plane.onto_leg(self.outline[side - 1], self.outline[side], points)
            found = np.fmin(found, levels[side - 1] + share * (levels[side] - levels[side - 1]) + distance / self.slope)
        within = plane.inside(self.outline, points)
        places = (plane.as_columns(each - self.outline[0]) for each in (self.outline, points[within]))
        found[within] = scipy.interpolate.griddata(next(places), levels, next(places))
        return found


class Volumes(NamedTuple):
    """The `total` of a cut and its `rock`, which is the part under the horizon, with its 95 % range, in m³.

    `unknown` is the share of the total that is far from all data, and `off_terrain` the share that the terrain model
    does not cover. One more `borehole` there would leave the range `narrowed` to this share of its width.
    """

    total: float
    rock: float
    low: float
    high: float
    unknown: float
    off_terrain: float
    borehole: complex | None
    narrowed: float


def volumes(cut: Cut, model: SiteModel) -> Volumes:
    """The volumes of a cut.

        total = sum of (ground - floor) * area,    rock = sum of max(ground - depth - floor, 0) * area

    The sums are over the cells in which the floor is under the ground. The range is from the 2.5 % to the 97.5 % point
    of the volumes under whole surfaces that are drawn from the posterior, so it allows for the errors that they share.
    """
    points, height, area = _cells(cut, model)
    if not len(points):
        return Volumes(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, None, 1.0)
    total = area * float(height.sum())
    support = MapGrid.covering(*plane.bounds(points), np.sqrt(area * len(points) / SUPPORT))
    weights = _interpolation(support, points)
    used = np.flatnonzero(weights.sum(axis=0))
    weights = weights[:, used]
    nodes = support.nodes.ravel()[used]
    mean, covariance = model.field.jointly(nodes)
    rock = area * float(np.maximum(height - weights @ model.field.metres(mean), 0).sum())

    random = np.random.default_rng(0).standard_normal((len(nodes), DRAWS // 2))
    departures = np.linalg.cholesky(covariance + 1e-9 * np.eye(len(nodes))) @ np.hstack([random, -random])
    some = np.random.default_rng(0).permutation(len(points))[: 5 * SUPPORT]
    depths = weights[some] @ model.field.metres(mean[:, None] + np.column_stack([0 * mean, departures]))
    sampled = area * len(points) * np.maximum(height[some, None] - depths, 0).mean(axis=0)
    drawn = (sampled[1:] + rock - sampled[0]).clip(0, total)
    low, high = np.quantile(drawn, [0.025, 0.975]).tolist()

    unknown = float(height @ ~model.known(points) / height.sum())
    off_terrain = float(height @ np.isnan(model.terrain.at(points)) / height.sum()) if model.terrain else 0.0
    share_in_rock = (depths < height[some, None]).mean(axis=1)
    sensitivity = weights[some].T @ share_in_rock * np.exp(mean)
    best, narrowed = _best_borehole(model, mean, covariance, sensitivity, plane.inside(cut.outline, nodes))
    borehole = complex(nodes[best]) if narrowed < 1 and high > low else None
    return Volumes(total, rock, min(low, rock), max(high, rock), unknown, off_terrain, borehole, narrowed)


def _cells(cut: Cut, model: SiteModel) -> tuple[Complexes, Floats, float]:
    """The middles of the cells that are dug, the height of ground that is taken from each, and their area."""
    lowest = min(corner[2] for corner in cut.corners)
    margin = 0.0
    for _ in range(4 if cut.slope else 0):  # the slopes reach further as they meet higher ground
        low, high = plane.bounds(cut.outline, margin)
        around = MapGrid.covering(low, high, abs(high - low) / 60).nodes
        margin = 1.1 * cut.slope * max(float(model.ground(around).max()) - lowest, 0.0)
    low, high = plane.bounds(cut.outline, margin)
    size = high - low
    filled = max(plane.area(cut.outline) / (size.real * size.imag), 0.1)
    rows, columns = (int(side / np.sqrt(filled * size.real * size.imag / CELLS)) + 1 for side in (size.imag, size.real))
    across, up = ((np.arange(count) + 0.5) / count for count in (columns, rows))
    points = low + size.real * across + 1j * size.imag * up[:, None]
    floor = cut.floor(points)
    height = np.zeros(points.shape)
    height[np.isfinite(floor)] = model.ground(points[np.isfinite(floor)]) - floor[np.isfinite(floor)]
    patches = scipy.ndimage.label(height > 0)[0]  # a slope ends where it first meets the ground
    dug = (height > 0) & np.isin(patches, patches[plane.inside(cut.outline, points)])
    return points[dug], height[dug], size.real * size.imag / points.size


def _interpolation(grid: MapGrid, points: Complexes) -> "scipy.sparse.csr_array":
    """The matrix that takes values from the nodes of a grid to these points, bilinearly."""
    places = (points - complex(grid.west, grid.south)) / grid.step
    rows = (np.floor(places.imag)[:, None] + [0, 0, 1, 1]).astype(int)
    columns = (np.floor(places.real)[:, None] + [0, 1, 0, 1]).astype(int)
    weights = (1 - abs(places.imag[:, None] - rows)) * (1 - abs(places.real[:, None] - columns))
    nodes = rows.clip(0, grid.rows - 1) * grid.columns + columns.clip(0, grid.columns - 1)
    entries = weights.ravel(), (np.arange(len(points)).repeat(4), nodes.ravel())
    return scipy.sparse.csr_array(entries, shape=(len(points), grid.rows * grid.columns))


def _best_borehole(
    model: SiteModel, mean: Floats, covariance: Floats, sensitivity: Floats, allowed: np.ndarray
) -> tuple[int, float]:
    """The node at which a borehole removes most of the volume's variance, and the share of its deviation that is left.

        removed = cov(volume, depth there)**2 / (var(depth there) + var(borehole))

    The volume is taken as linear in the field, with this `sensitivity` to each node.
    """
    depth = model.field.metres(mean)
    error = depth_error(depth, 0 * depth) / (depth + OFFSET * model.field.usual)
    shared = covariance @ sensitivity
    removed = allowed * shared**2 / (np.diag(covariance) + error**2) / max(sensitivity @ shared, 1e-30)
    return int(removed.argmax()), float(np.sqrt(1 - removed.max()))
