"""Columns of cells that hang from the ground."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from mintrop.messages.message import Message
from mintrop.messages.quantities import Length
from mintrop.numerics.arrays import Floats, Ints
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.errors import MintropError

TOP_ROW = 0.4
"""The thickness of the top row, in cell widths. Thinner resolves the soil better, and adds rows."""

GROWTH = 1.09
"""Each row's thickness over that of the one above. Higher saves cells, and places deep boundaries less well."""

DEPTH_REACH = 0.5
"""The depth of the grid, as a share of the longest ray's reach. No ray in an even gradient turns deeper."""

FEWEST_COLUMNS, USUAL_COLUMNS, MOST_COLUMNS = 4, 96, 400
"""The columns along the longest ray: the fewest allowed, and the range of the default."""

MOST_CELLS = 200_000
MOST_CROSSINGS = 40_000_000
"""The limits on cells, and on cells summed over all rays. They keep the memory needed to a few GB."""


@dataclass(frozen=True, eq=False)
class Grid:
    """`ground` is the elevation at `x_edges`, and `depth_edges` are vertical depths from 0, all in metres.

    Each cell is a parallelogram with vertical sides. Values of cells are arrays [row, column], from the top left.
    """

    x_edges: Floats
    ground: Floats
    depth_edges: Floats

    @property
    def shape(self) -> tuple[int, int]:
        """The number of rows and of columns."""
        return len(self.depth_edges) - 1, len(self.x_edges) - 1

    @property
    def cells(self) -> int:
        """The number of cells."""
        return self.shape[0] * self.shape[1]

    @property
    def x(self) -> Floats:
        """The middle of each column."""
        return (self.x_edges[1:] + self.x_edges[:-1]) / 2

    @property
    def depth(self) -> Floats:
        """The middle of each row."""
        return (self.depth_edges[1:] + self.depth_edges[:-1]) / 2

    @property
    def cell_size(self) -> float:
        """The usual width of a cell."""
        return float(np.median(np.diff(self.x_edges)))

    @property
    def areas(self) -> Floats:
        """The area of each cell."""
        return np.outer(np.diff(self.depth_edges), np.diff(self.x_edges))

    @property
    def corners(self) -> tuple[Floats, Floats]:
        """The x and the elevation of the cells' corners, with one row and one column more than the cells."""
        return np.tile(self.x_edges, (len(self.depth_edges), 1)), self.ground - self.depth_edges[:, None]

    @property
    def centres(self) -> tuple[Floats, Floats]:
        """The x and the elevation of each cell's centre."""
        return np.tile(self.x, (len(self.depth), 1)), self.ground_at(self.x) - self.depth[:, None]

    def ground_at(self, x: ArrayLike) -> Floats:
        """The elevation of the grid's top."""
        return np.interp(np.asarray(x, dtype=float), self.x_edges, self.ground)

    def cell_at(self, x: Floats, depth: Floats) -> tuple[Ints, Ints]:
        """The row and column of the cell that holds each point, or of the nearest one."""
        return np.searchsorted(self.depth_edges[1:-1], depth, "right"), np.searchsorted(self.x_edges[1:-1], x, "right")

    def shaped(self, values: Floats) -> Floats:
        """The reverse of `flat`."""
        return values.reshape(self.shape, order="F")


def flat(values: Floats) -> Floats:
    """Values of cells or corners in the solvers' order: column by column, which keeps neighbours close together."""
    return values.ravel(order="F")


def grid_for(arrivals: Arrivals, cell_size: float | None = None) -> Grid:
    """A grid from the first to the last shot or receiver, with cell edges at the stations where there is room."""
    picks = arrivals.picks
    reach = picks.distance.max()
    x = np.r_[picks.shot_x, picks.receiver_x]
    size = cell_size or float(np.clip(arrivals.spacing / 2, reach / MOST_COLUMNS, reach / USUAL_COLUMNS))
    if size > (largest := min(reach, np.ptp(x)) / FEWEST_COLUMNS):
        raise MintropError(Message("cells_too_large", size=Length(size), largest=Length(largest)))
    depth_edges = _depth_edges(TOP_ROW * size, DEPTH_REACH * reach + _deepest_chord(arrivals))
    _require_memory(size, np.ptp(x) / size * len(depth_edges), (abs(picks.offset) / size + len(depth_edges)).sum())
    x_edges = _x_edges(x.min(), x.max(), [arrivals.stations, arrivals.sources[0]], size)
    return Grid(x_edges, arrivals.ground.elevation_at(x_edges), depth_edges)


def _deepest_chord(arrivals: Arrivals) -> float:
    """How deep straight lines from shots to receivers lie, at the shot or under a hill half way."""
    picks = arrivals.picks
    middle = arrivals.ground.elevation_at(picks.shot_x + picks.offset / 2)
    return max(picks.shot_depth.max(), (middle - (picks.shot_elevation + picks.receiver_elevation) / 2).max())


def _depth_edges(first: float, depth: float) -> Floats:
    rows = np.ceil(np.log1p(depth / first * (GROWTH - 1)) / np.log(GROWTH))
    return first * (GROWTH ** np.arange(rows + 1) - 1) / (GROWTH - 1)


def _x_edges(low: float, high: float, wanted: list[Floats], size: float) -> Floats:
    fixed = [low, high]
    for x in np.concatenate(wanted):
        after = max(int(np.searchsorted(fixed, x)), 1)
        if min(x - fixed[after - 1], fixed[min(after, len(fixed) - 1)] - x) > 0.7 * size:
            fixed.insert(after, x)
    parts = [np.linspace(left, right, max(round((right - left) / size), 1) + 1)[1:] for left, right in pairwise(fixed)]
    return np.concatenate([[low], *parts])


def _require_memory(size: float, cells: float, crossings: float) -> None:
    if (excess := max(cells / MOST_CELLS, crossings / MOST_CROSSINGS)) > 1:
        raise MintropError(
            Message("too_many_cells", cells=float(cells), size=Length(size), least=Length(1.2 * excess * size))
        )
