"""A grid of velocities, with what the rays say about each cell."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from mintrop.messages.message import Message
from mintrop.messages.quantities import Speed
from mintrop.numerics.arrays import Bools, Floats, frozen
from mintrop.survey.errors import MintropError
from mintrop.tomography.grid import Grid
from mintrop.tomography.settings import Start, TomographySettings

GAP_CELLS, GAP_SPACINGS = 2, 1.5
"""Gaps between rays count as sampled up to this many cells, and along the line up to this many station spacings."""

ON_EDGE = 1e-6
"""A point this many metres outside the grid is on its edge."""


@dataclass(frozen=True, eq=False)
class VelocityGrid(Grid):
    """`velocity` (m/s) and `coverage` are [row, column]. Outside `sampled`, velocities are not measured.

    `coverage` is the length of all rays in a cell over the root of its area: roughly the number that cross it.
    `start` and `smoothing` are those that were used. `rms` is the misfit in seconds and `chi2` its mean square in units
    of the pick errors. `seconds` is how long the inversion took. `notes` are doubts that a reader must know of.
    `spacing` is that of the stations.
    """

    velocity: Floats
    coverage: Floats
    settings: TomographySettings = field(default_factory=TomographySettings)
    start: Start = Start.GRADIENT
    smoothing: float = np.nan
    rms: float = np.nan
    chi2: float = np.nan
    seconds: float = 0.0
    iterations: int = 0
    notes: tuple[Message, ...] = ()
    spacing: float = 0.0

    def __post_init__(self) -> None:
        for name in ("x_edges", "ground", "depth_edges", "velocity", "coverage"):
            object.__setattr__(self, name, frozen(getattr(self, name)))
        if not 0 <= self.spacing < np.inf:
            raise MintropError("A tomogram needs the spacing of its stations.")
        if not (self.velocity.shape == self.coverage.shape == self.shape and self.ground.shape == self.x_edges.shape):
            raise MintropError("A tomogram needs a velocity and a coverage for each of its cells.")
        if not all((values > 0).all() for values in (self.velocity, np.diff(self.x_edges), np.diff(self.depth_edges))):
            raise MintropError("A tomogram needs positive velocities, and its cell edges in order.")

    @cached_property
    def sampled(self) -> Bools:
        """The cells that rays cross, and narrow gaps between them."""
        down = GAP_CELLS
        along = max(GAP_CELLS, round(GAP_SPACINGS * self.spacing / self.cell_size))
        crossed = np.pad(self.coverage > 0, ((down, down), (along, along)))
        window = (down + 1, along + 1)
        near = sliding_window_view(crossed, window).any(axis=(2, 3))
        return frozen(sliding_window_view(near, window).all(axis=(2, 3)), bool)

    @cached_property
    def enclosed(self) -> Bools:
        """The sampled cells, and the gaps above them."""
        return frozen(np.logical_or.accumulate(self.sampled[::-1])[::-1], bool)

    @property
    def smooth(self) -> bool:
        """Whether its start had no boundaries."""
        return self.start is not Start.LAYERED

    @cached_property
    def masked(self) -> Floats:
        """The velocities, with NaN where they are not sampled."""
        return frozen(np.where(self.sampled, self.velocity, np.nan))

    def velocity_at(self, x: ArrayLike, elevation: ArrayLike) -> Floats:
        """The velocity of the cell at each point; NaN where that is masked, and outside the grid."""
        x, depth = np.broadcast_arrays(np.asarray(x, float), self.ground_at(x) - np.asarray(elevation, float))
        along = (x >= self.x_edges[0] - ON_EDGE) & (x <= self.x_edges[-1] + ON_EDGE)
        inside = along & (depth >= -ON_EDGE) & (depth <= self.depth_edges[-1] + ON_EDGE)
        return np.where(inside, self.masked[self.cell_at(x, depth)], np.nan)

    def profile(self, x: float) -> tuple[Floats, Floats]:
        """The depth of each row's middle, and the velocity there under `x`; NaN where masked."""
        return self.depth, self.velocity_at(x, self.ground_at(x) - self.depth)

    def contours(self, levels: Iterable[float]) -> list[tuple[Floats, Floats]]:
        """For each velocity, the x and elevation of its contours within the mask, with NaN between the lines."""
        import contourpy

        slowness = np.ma.masked_invalid(1 / self.masked)
        lines = contourpy.contour_generator(self.x, self.depth, slowness, line_type="ChunkCombinedNan")
        found = [lines.lines(1 / level)[0][0] if level > 0 else None for level in levels]
        points = [np.empty((0, 2)) if line is None else np.asarray(line, float) for line in found]
        return [(line[:, 0], self.ground_at(line[:, 0]) - line[:, 1]) for line in points]

    def refractor(self, velocity: float) -> tuple[Floats, Floats, Bools]:
        """Each column's x, the elevation at which it first reaches `velocity`, and whether rays sample it there.

        Where they do not, the depth is interpolated from the columns where they do.
        """
        reached = self.velocity >= velocity
        columns = np.arange(self.shape[1])
        below = reached.argmax(axis=0)
        above = (below - 1).clip(0)
        covered = reached.any(axis=0) & self.sampled[below, columns] & self.sampled[above, columns]
        if not (covered & (below > 0)).any():
            raise MintropError(
                Message(
                    "no_such_contour",
                    velocity=Speed(velocity),
                    least=Speed(np.nanmin(self.masked)),
                    most=Speed(np.nanmax(self.masked)),
                )
            )
        upper, lower = 1 / self.velocity[above, columns], 1 / self.velocity[below, columns]
        share = np.divide(upper - 1 / velocity, upper - lower, out=np.zeros(len(columns)), where=below > 0)
        depth = np.where(below > 0, self.depth[above] + share * (self.depth[below] - self.depth[above]), 0.0)
        return self.x, self.ground_at(self.x) - np.interp(self.x, self.x[covered], depth[covered]), covered

    def difference(self, other: "VelocityGrid") -> Floats:
        """By how many percent each cell is faster than `other` is there; NaN where either is masked."""
        return 100 * (self.masked / other.velocity_at(*self.centres) - 1)
