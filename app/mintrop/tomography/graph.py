"""The straight links along which waves may cross a grid, and the length of each link in each cell."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from mintrop.numerics.arrays import Floats, Ints, frozen
from mintrop.numerics.kernels import ahead, inlined, kernel
from mintrop.tomography.grid import Grid, flat

Sparse = Any
"""A SciPy sparse array in compressed rows."""

Indices = NDArray[np.int32]

SECTOR = np.radians(6.0)
"""A corner is linked to the nearest corner in each sector of this angle. Narrower gives truer times, more slowly."""

LONGEST_LINK = 10.0
"""In units of a cell's longer side. Longer links fill more sectors, and take more memory."""

PLACE_REACH = 6
"""Columns and rows around a shot or receiver that it is linked to. More give truer near times, and more links."""

USUAL_CELLS = 7
"""Room is first made for this many cells a link. Only the part that is used takes up memory."""

EDGE_OFFSET = 1e-6
"""A link along a cell edge is made twice, moved by this many metres into the cell on either side."""


@dataclass(frozen=True, eq=False)
class CellGraph:
    """Nodes are the grid's corners in flat order, and then the places of shots and receivers.

    Node n has the entries from `first[n]` to `first[n + 1]` of `neighbour` and `link`. `lengths` has a row per link and
    a column per cell, in metres.
    """

    x: Floats
    z: Floats
    first: Indices
    neighbour: Indices
    link: Indices
    lengths: Sparse

    @cached_property
    def sweep(self) -> Ints:
        """The nodes from left to right and back again, going down and then up at each x."""
        down = np.lexsort((-self.z, self.x))
        visits = np.r_[down, down[::-1]]
        there = visits[np.argsort(self.x[visits], kind="stable")]
        there = there[np.diff(there, prepend=-1) != 0]
        return np.r_[there, there[::-1]]


def build_graph(grid: Grid, x: Floats, depth: Floats) -> CellGraph:
    """The graph of a grid and of places in it, which are in order of x. No link passes above the ground."""
    corner_x, corner_z = map(flat, grid.corners)
    node_x = np.r_[corner_x, x]
    node_z = np.r_[corner_z, grid.ground_at(x) - depth]
    node_row, node_column = grid.cell_at(node_x, grid.ground_at(node_x) - node_z)
    along = _edge_links(grid)
    near = np.hstack([along, along, _place_links(grid, x, depth)])
    near = np.where(node_x[near[0]] <= node_x[near[1]], near, near[::-1])
    edge_count = 2 * along.shape[1]
    one, other = np.hstack([near[:, :edge_count], _corner_links(grid), near[:, edge_count:]])
    edges = (frozen(grid.x_edges), frozen(grid.ground), frozen(grid.depth_edges))  # writable ones would compile anew
    links = (*edges, node_x, node_z, node_row, node_column, one, other)
    starts = np.zeros(len(one) + 1, np.int32)
    room = USUAL_CELLS * len(one)
    while True:
        _cut_links(*links, along.shape[1], starts, cell := np.empty(room, np.int32), length := np.empty(room))
        if starts[-1] <= room:
            break
        room = int(starts[-1])
    lengths = scipy.sparse.csr_array((length[: starts[-1]], cell[: starts[-1]], starts), shape=(len(one), grid.cells))
    return CellGraph(node_x, node_z, *_neighbours(one, other, starts, len(node_x)), lengths)


@ahead
def _compile() -> None:
    build_graph(Grid(np.arange(3.0), np.zeros(3), np.arange(3.0)), np.ones(1), np.zeros(1))


def _corner_numbers(grid: Grid) -> Ints:
    rows, columns = len(grid.depth_edges), len(grid.x_edges)
    return np.arange(rows * columns).reshape(columns, rows).T


def _edge_links(grid: Grid) -> Ints:
    node = _corner_numbers(grid)
    return np.array([np.r_[node[:-1].ravel(), node[:, :-1].ravel()], np.r_[node[1:].ravel(), node[:, 1:].ravel()]])


def _corner_links(grid: Grid) -> Ints:
    """Links towards larger x, in the same pattern from every corner of a row."""
    rows = len(grid.depth_edges)
    columns = len(grid.x_edges)
    width = grid.cell_size
    thickness = np.gradient(grid.depth_edges)
    rise = grid.depth_edges - grid.depth_edges[:, None]
    reach = LONGEST_LINK * np.maximum(width, thickness)
    run = width * np.arange(1, min(int(reach.max() / width) + 1, columns))
    row, to_row, across = np.nonzero(rise[:, :, None] ** 2 + run**2 <= reach[:, None, None] ** 2)
    way = run[across] + 1j * rise[row, to_row]
    order = np.argsort(abs(way), kind="stable")
    sector = row * 100 + np.round(np.angle(way) / SECTOR).astype(np.int64)
    chosen = order[np.unique(sector[order], return_index=True)[1]]
    row, to_row, across = (each[chosen[to_row[chosen] != row[chosen]]] for each in (row, to_row, across + 1))
    column, which = np.nonzero(np.arange(columns)[:, None] + across < columns)
    return np.array([column * rows + row[which], (column + across[which]) * rows + to_row[which]])


def _place_links(grid: Grid, x: Floats, depth: Floats) -> Ints:
    """Links from each place to the corners around it, and to the next few places."""
    node = _corner_numbers(grid)
    rows, columns = grid.shape
    row, column = grid.cell_at(x, depth)
    down, across = (a.ravel() for a in np.mgrid[-PLACE_REACH : PLACE_REACH + 2, -PLACE_REACH : PLACE_REACH + 2])
    row = row[:, None] + down
    column = column[:, None] + across
    inside = (row >= 0) & (row <= rows) & (column >= 0) & (column <= columns)
    to_corners = [node.size + np.nonzero(inside)[0], node[row[inside], column[inside]]]
    place, step = np.nonzero(np.arange(len(x))[:, None] + np.arange(1, PLACE_REACH) < len(x))
    return np.hstack([to_corners, [node.size + place, node.size + place + step + 1]])


@kernel
def _cut_links(
    x_edges: Floats,
    ground: Floats,
    depth_edges: Floats,
    x: Floats,
    z: Floats,
    node_row: Ints,
    node_column: Ints,
    one: Ints,
    other: Ints,
    raised: int,
    starts: Indices,
    cells: Indices,
    lengths: Floats,
) -> None:
    """Fill compressed rows of each link's cells and its lengths in them; empty for a link that leaves the ground.

    `starts` is right even if the others lack room. Links run towards larger x, and the first `raised` of them lie just
    above or to the left of their edge.
    """
    rows = len(depth_edges) - 1
    count = 0
    for link in range(len(one)):
        shift = -EDGE_OFFSET if link < raised else EDGE_OFFSET
        a = one[link]
        b = other[link]
        begun = count
        run = x[b] - x[a]
        rise = z[b] - z[a]
        row = node_row[a]
        column = node_column[a]
        whole = np.sqrt(run * run + rise * rise)
        done = 0.0
        depth = _ground(x_edges, ground, column, x[a]) - z[a] + shift
        if run == 0 and shift < 0 and column > 0 and x[a] == x_edges[column]:
            column -= 1
        while done < 1:
            share = 1.0 if x[b] <= x_edges[column + 1] else (x_edges[column + 1] - x[a]) / run
            end = _ground(x_edges, ground, column, x[a] + share * run) - z[a] - share * rise + shift
            if end < -2 * EDGE_OFFSET:
                count = begun
                break
            top, base = min(depth, end), max(depth, end)
            while row > 0 and depth_edges[row] > top:
                row -= 1
            while row < rows - 1 and depth_edges[row + 1] <= top:
                row += 1
            above = 0.0
            while above < 1:
                last = row == rows - 1 or base <= depth_edges[row + 1]
                below = 1.0 if last else (depth_edges[row + 1] - top) / (base - top)
                length = whole * (share - done) * (below - above)
                if length > 20 * EDGE_OFFSET or (last and count == begun):
                    if count < len(cells):
                        cells[count] = column * rows + row
                        lengths[count] = length
                    count += 1
                above = below
                row = row + (not last)
            done = share
            depth = end
            column = column + 1
        starts[link + 1] = count


@inlined
def _ground(x_edges: Floats, ground: Floats, column: int, x: float) -> float:
    share = (x - x_edges[column]) / (x_edges[column + 1] - x_edges[column])
    return ground[column] + share * (ground[column + 1] - ground[column])


@kernel
def _neighbours(one: Ints, other: Ints, starts: Indices, nodes: int) -> tuple[Indices, Indices, Indices]:
    """The links that stay in the ground, listed under both of their nodes."""
    first = np.zeros(nodes + 1, np.int32)
    for link in range(len(one)):
        if starts[link + 1] > starts[link]:
            first[one[link]] += 1
            first[other[link]] += 1
    for node in range(nodes):
        first[node + 1] += first[node]
    neighbour, links = np.empty(first[nodes], np.int32), np.empty(first[nodes], np.int32)
    for link in range(len(one)):
        if starts[link + 1] > starts[link]:
            for node, far in ((one[link], other[link]), (other[link], one[link])):
                first[node] -= 1
                neighbour[first[node]] = far
                links[first[node]] = link
    return first, neighbour, links
