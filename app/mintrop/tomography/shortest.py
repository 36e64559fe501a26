"""Shortest paths through a `Graph`, from many sources at once.

Rays run mostly one way along the line, so a few sweeps to and fro settle every time. All sources take the same steps,
and the processor does them side by side; that is several times faster than a Dijkstra search for each.
Times are whole ticks, because the compiler does that for the least of two integers but not of two floats.
"""

import numpy as np
from numpy.typing import NDArray

from mintrop.numerics.arrays import Floats, Ints
from mintrop.numerics.kernels import ahead, kernel
from mintrop.tomography.graph import Indices

Ticks = NDArray[np.int32]

NEVER = 2**30
"""Later than any arrival. Every link must take at least one tick, and every path shorter than this."""


@ahead
def _compile() -> None:
    first = np.zeros(2, np.int32)
    none = np.empty(0, np.int32)
    only = np.zeros(1, np.int64)
    ticks = link_ticks(np.empty(0), none, 1.0)
    paths_to(first, none, ticks, times_from(first, none, ticks, only, only), only, only)


@kernel
def link_ticks(link_times: Floats, link: Indices, tick: float) -> Ticks:
    """The time of each of these links in ticks, rounded up."""
    ticks = np.empty(len(link), np.int32)
    for entry in range(len(link)):
        ticks[entry] = np.int32(link_times[np.uint32(link[entry])] / tick + 1)
    return ticks


@kernel
def times_from(first: Indices, neighbour: Indices, ticks: Ticks, sweep: Ints, sources: Ints) -> Ticks:
    """The time at each node (row) from each source (column). `ticks` is the time to each neighbour.

    Nodes are visited in the order of `sweep`, over and over until none changes.
    """
    nodes = len(first) - 1
    lanes = len(sources)
    time = np.empty((nodes, lanes), np.int32)
    best = np.empty(lanes, np.int32)
    changed, seen = np.empty(nodes, np.int64), np.empty(nodes, np.int64)
    for row in range(nodes):
        changed[row] = seen[row] = 0
        for lane in range(lanes):
            time[row, lane] = NEVER
    for lane in range(lanes):
        time[sources[lane], lane], changed[sources[lane]] = 0, 1
    clock = latest = 1
    while clock - latest < len(sweep):
        node = np.uint32(sweep[(clock - 1) % len(sweep)])  # unsigned indices need no test for wrapping round
        clock = clock + 1
        since = seen[node]
        fresh = False
        for entry in range(np.uint32(first[node]), np.uint32(first[node + 1])):
            near = np.uint32(neighbour[entry])
            if changed[near] > since:
                if not fresh:
                    fresh = True
                    for lane in range(lanes):
                        best[lane] = time[node, lane]
                step = ticks[entry]
                for lane in range(lanes):
                    best[lane] = min(best[lane], np.int32(time[near, lane] + step))
        seen[node] = clock
        gains = 0
        if fresh:
            for lane in range(lanes):
                gains += best[lane] < time[node, lane]
                time[node, lane] = best[lane]
        if gains:
            changed[node] = latest = clock
    return time


@kernel
def paths_to(
    first: Indices, neighbour: Indices, ticks: Ticks, time: Ticks, lanes: Ints, targets: Ints
) -> tuple[Ints, Indices]:
    """The path from each target back to the source of its lane: the number of steps in each, and the steps' entries.

    It is quickest with the targets of each lane together.
    """
    way, known = np.empty(len(time), np.int32), np.empty(len(time), np.int64)
    sizes = np.empty(len(targets), np.int64)
    entries = np.empty(64 * len(targets), np.int32)
    count = 0
    for node in range(len(time)):
        known[node] = -1
    for ray in range(len(targets)):
        node = targets[ray]
        lane = lanes[ray]
        begun = count
        while 0 < time[node, lane] < NEVER:
            if known[node] != lane:
                known[node] = lane
                for entry in range(first[node], first[node + 1]):
                    if time[neighbour[entry], lane] + ticks[entry] == time[node, lane]:
                        way[node] = entry
                        break
            if count == len(entries):
                full = entries
                entries = np.empty(2 * count, np.int32)
                for step in range(count):
                    entries[step] = full[step]
            entries[count] = way[node]
            node = neighbour[way[node]]
            count = count + 1
        sizes[ray] = count - begun
    return sizes, entries[:count]
