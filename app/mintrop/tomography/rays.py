"""First arrivals through a grid of velocities."""

from dataclasses import dataclass

import numpy as np
import scipy

from mintrop.numerics.arrays import Bools, Floats, Ints, Samples
from mintrop.numerics.kernels import on_all_cores
from mintrop.survey.picks import SAME_PLACE, Picks
from mintrop.tomography.graph import Indices, Sparse, build_graph
from mintrop.tomography.grid import Grid, flat
from mintrop.tomography.shortest import NEVER, Ticks, link_ticks, paths_to, times_from
from mintrop.tomography.tomogram import VelocityGrid

LANES = 32
"""Sources are traced in batches of this many, which take hardly longer than one. The cores share the batches."""


@dataclass(frozen=True, eq=False)
class CellRays:
    """`time` is each pick's in seconds, and NaN for one with an end outside the grid.

    The other arrays have an entry per point of the paths. Each path is followed by a point whose `x` and `elevation`
    are NaN, so any choice of picks can be drawn as one line.
    """

    time: Floats
    x: Floats
    elevation: Floats
    pick: Ints


@dataclass(frozen=True, eq=False)
class Traced:
    """Each pick's time; and the paths as `paths_to` gives them, in the order of `Tracer.order`."""

    time: Floats
    sizes: Ints
    entries: Indices


class Tracer:
    """Traces the same picks through any slownesses on one grid. Slownesses are in s/m and in flat order."""

    def __init__(self, grid: Grid, picks: Picks) -> None:
        x = np.r_[picks.shot_x, picks.receiver_x].clip(grid.x_edges[0], grid.x_edges[-1])
        places, place = np.unique(x + 1j * np.r_[picks.shot_depth.clip(0), np.zeros(len(picks))], return_inverse=True)
        self.grid = grid
        self.graph = build_graph(grid, places.real, places.imag)
        sides = np.split(place + len(self.graph.x) - len(places), 2)
        self.sources, self.targets = sorted(sides, key=lambda side: len(np.unique(side)))
        self.order = np.argsort(self.sources, kind="stable")
        self._back = np.argsort(self.order)

    def trace(self, slowness: Floats) -> Traced:
        """The first arrival of each pick by the shortest-path method (Moser, 1991).

            time = min over the paths through the graph of sum(length in a cell * slowness of the cell)

        `slowness` is in s/m, and the times are in seconds.
        """
        graph = self.graph
        link_times = self.graph.lengths @ slowness
        links = self._link_ticks(link_times)[0]
        sources = self.sources[self.order]
        targets = self.targets[self.order]

        def from_batch(batch: Ints) -> tuple[Ints, Indices]:
            picks = slice(np.searchsorted(sources, batch[0]), np.searchsorted(sources, batch[-1], "right"))
            time = self._times(links, batch)
            lanes = np.searchsorted(batch, sources[picks])
            return paths_to(graph.first, graph.neighbour, links, time, lanes, targets[picks])

        sizes, entries = map(np.concatenate, zip(*on_all_cores(from_batch, _batches(np.unique(sources))), strict=True))
        time = np.bincount(np.repeat(self.order, sizes), link_times[graph.link[entries]], len(sizes))
        return Traced(np.asarray(time, float), sizes, entries)

    def lengths(self, traced: Traced) -> Sparse:
        """The metres that each pick's ray (row) runs in each cell (column)."""
        starts = np.r_[0, np.cumsum(traced.sizes)].astype(np.int32)
        links = self.graph.link[traced.entries]
        shape = (len(traced.time), self.graph.lengths.shape[0])
        return scipy.sparse.csr_array((np.ones(len(links)), links, starts), shape)[self._back] @ self.graph.lengths

    def cell_times(self, slowness: Floats, nodes: Ints) -> Samples:
        """The time from each node (row) to each cell (column), as the mean over the cell's corners."""
        links, tick = self._link_ticks(self.graph.lengths @ slowness)
        rows, columns = self.grid.shape

        def from_batch(batch: Ints) -> Samples:
            ticks = self._times(links, batch)[: (rows + 1) * (columns + 1), : len(batch)]
            at = (ticks.T * tick / 4).astype(np.float32).reshape(-1, columns + 1, rows + 1)
            return (at[:, 1:, 1:] + at[:, 1:, :-1] + at[:, :-1, 1:] + at[:, :-1, :-1]).reshape(len(batch), -1)

        return np.ascontiguousarray(np.concatenate(on_all_cores(from_batch, _batches(nodes))))

    def _times(self, links: Ticks, sources: Ints) -> Ticks:
        return times_from(self.graph.first, self.graph.neighbour, links, self.graph.sweep, np.resize(sources, LANES))

    def _link_ticks(self, link_times: Floats) -> tuple[Ticks, float]:
        """The ticks to each neighbour, and a tick in seconds. No path is slower than one along the cells' edges."""
        tick = 2 * (2 * self.grid.shape[0] + self.grid.shape[1] + 2) * link_times.max() / NEVER
        return link_ticks(link_times, self.graph.link, tick), tick


def _batches(sources: Ints) -> list[Ints]:
    return np.array_split(sources, -(-len(sources) // LANES))


def within(grid: Grid, picks: Picks) -> Bools:
    """Which picks have both ends in the grid."""
    low = grid.x_edges[0] - SAME_PLACE
    high = grid.x_edges[-1] + SAME_PLACE
    left, right = np.minimum(picks.shot_x, picks.receiver_x), np.maximum(picks.shot_x, picks.receiver_x)
    return (left >= low) & (right <= high) & (picks.shot_depth <= grid.depth_edges[-1])


def modelled(tomogram: VelocityGrid, picks: Picks) -> CellRays:
    """The time and path of each pick. Receivers are on the tomogram's ground, and shots at their depth below it."""
    inside = np.flatnonzero(within(tomogram, picks))
    time = np.full(len(picks), np.nan)
    if not len(inside):
        return CellRays(time, np.empty(0), np.empty(0), inside)
    tracer = Tracer(tomogram, picks.take(inside))
    traced = tracer.trace(1 / flat(tomogram.velocity))
    time[inside] = traced.time
    ends = np.cumsum(traced.sizes + 2)
    node = np.zeros(ends[-1], np.int64)
    node[ends - 1] = -1
    node[ends - traced.sizes - 2] = tracer.targets[tracer.order]
    node[node == 0] = tracer.graph.neighbour[traced.entries]
    x, elevation = (np.r_[values, np.nan][node] for values in (tracer.graph.x, tracer.graph.z))
    return CellRays(time, x, elevation, np.repeat(inside[tracer.order], traced.sizes + 2))
