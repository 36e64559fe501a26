"""First arrivals through a grid of velocities."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from mintrop.survey.arrays import Bools, Floats, Ints
from mintrop.survey.kernels import CORES, on_all_cores
from mintrop.survey.picks import SAME_PLACE, Picks
from mintrop.tomography.graph import Indices, Sparse, build_graph
from mintrop.tomography.grid import Grid, flat
from mintrop.tomography.shortest import paths_from
from mintrop.tomography.tomogram import Tomogram


@dataclass(frozen=True, eq=False)
class Rays:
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
    """Each pick's time, and its path as in `paths_from`, with the paths in the order of `Tracer.order`."""

    time: Floats
    sizes: Ints
    links: Indices
    ends: Indices


class Tracer:
    """Traces the same picks through any slownesses on one grid. Slownesses are in s/m and in flat order."""

    def __init__(self, grid: Grid, picks: Picks) -> None:
        x = np.r_[picks.shot_x, picks.receiver_x].clip(grid.x_edges[0], grid.x_edges[-1])
        places, place = np.unique(x + 1j * np.r_[picks.shot_depth.clip(0), np.zeros(len(picks))], return_inverse=True)
        self.grid, self.graph = grid, build_graph(grid, places.real, places.imag)
        sides = np.split(place + len(self.graph.x) - len(places), 2)
        self.sources, self.targets = sorted(sides, key=lambda side: len(np.unique(side)))
        self.order = np.argsort(self.sources, kind="stable")

    @cached_property
    def _batches(self) -> list[list[Ints]]:
        """The picks of each source, in a few batches per core."""
        groups = np.split(self.order, np.flatnonzero(np.diff(self.sources[self.order])) + 1)
        size = -(-len(groups) // (2 * CORES))
        return [groups[begin : begin + size] for begin in range(0, len(groups), size)]

    def trace(self, slowness: Floats) -> Traced:
        """The fastest path of each pick."""
        graph, delay = self.graph, self._delays(slowness)

        def from_source(group: Ints) -> tuple[Floats, Ints, Indices, Indices]:
            source, targets = self.sources[group[0]], self.targets[group]
            time, sizes, links, ends = paths_from(graph.first, graph.neighbour, graph.link, delay, source, targets)
            return time[targets], sizes, links, ends

        batches = on_all_cores(lambda batch: list(map(from_source, batch)), self._batches)
        time, *paths = map(np.concatenate, zip(*(found for batch in batches for found in batch), strict=True))
        return Traced(time[self._back], *paths)

    def lengths(self, traced: Traced) -> Sparse:
        """The metres that each pick's ray (row) runs in each cell (column)."""
        starts = np.r_[0, np.cumsum(traced.sizes)].astype(np.int32)
        shape = (len(traced.time), self.graph.lengths.shape[0])
        used = scipy.sparse.csr_array((np.ones(len(traced.links)), traced.links, starts), shape=shape)
        return used[self._back] @ self.graph.lengths

    def cell_times(self, slowness: Floats, nodes: Ints) -> Floats:
        """The time from each node (row) to each cell (column), as the mean over the cell's corners."""
        graph, delay, (rows, columns) = self.graph, self._delays(slowness), self.grid.shape
        times = np.empty((len(nodes), self.grid.cells))

        def fill(index: int) -> None:
            time = paths_from(graph.first, graph.neighbour, graph.link, delay, nodes[index], np.empty(0, np.int64))[0]
            corner = time[: (rows + 1) * (columns + 1)].reshape(columns + 1, rows + 1)
            times[index] = (corner[1:, 1:] + corner[1:, :-1] + corner[:-1, 1:] + corner[:-1, :-1]).ravel() / 4

        on_all_cores(fill, range(len(nodes)))
        return times

    @cached_property
    def _back(self) -> Ints:
        return np.argsort(self.order)

    def _delays(self, slowness: Floats) -> Floats:
        return (self.graph.lengths @ slowness).take(self.graph.link)


def within(grid: Grid, picks: Picks) -> Bools:
    """Which picks have both ends in the grid."""
    low, high = grid.x_edges[0] - SAME_PLACE, grid.x_edges[-1] + SAME_PLACE
    left, right = np.minimum(picks.shot_x, picks.receiver_x), np.maximum(picks.shot_x, picks.receiver_x)
    return (left >= low) & (right <= high) & (picks.shot_depth <= grid.depth_edges[-1])


def modelled(tomogram: Tomogram, picks: Picks) -> Rays:
    """The time and path of each pick. Receivers are on the tomogram's ground, and shots at their depth below it."""
    inside, time = np.flatnonzero(within(tomogram, picks)), np.full(len(picks), np.nan)
    if not len(inside):
        return Rays(time, np.empty(0), np.empty(0), inside)
    tracer = Tracer(tomogram, picks.take(inside))
    traced = tracer.trace(1 / flat(tomogram.velocity))
    time[inside] = traced.time
    ends = np.cumsum(traced.sizes + 2)
    node = np.zeros(ends[-1], np.int64)
    node[ends - 1], node[ends - traced.sizes - 2] = -1, tracer.targets[tracer.order]
    node[node == 0] = traced.ends
    x, elevation = (np.r_[values, np.nan][node] for values in (tracer.graph.x, tracer.graph.z))
    return Rays(time, x, elevation, np.repeat(inside[tracer.order], traced.sizes + 2))
