"""Dijkstra's shortest paths through a `Graph`."""

import numpy as np

from mintrop.survey.arrays import Floats, Ints
from mintrop.survey.kernels import inlined, kernel
from mintrop.tomography.graph import Indices


@kernel
def paths_from(
    first: Indices, neighbour: Indices, link: Indices, delay: Floats, source: int, targets: Ints
) -> tuple[Floats, Ints, Indices, Indices]:
    """The time at each node, and the path from each target back to the source. `delay` is the time to each neighbour.

    Paths come as the number of links in each, the links, and the node at the source's end of each link. The search
    ends at the last target, so only without targets are the times of all nodes final.
    """
    nodes = len(first) - 1
    time, wanted, slot = np.empty(nodes), np.empty(nodes, np.int32), np.empty(nodes, np.int32)
    parent, entry, heap = np.empty(nodes, np.int32), np.empty(nodes, np.int32), np.empty(nodes, np.int32)
    keys = np.empty(nodes)
    for node in range(nodes):
        time[node], wanted[node], slot[node] = np.inf, 0, -1
    for target in targets:
        wanted[target] += 1
    time[source], heap[0], size, waiting = 0.0, source, 1, len(targets) or -1
    while size and waiting:
        node = heap[0]
        size, waiting, now = size - 1, waiting - wanted[node], time[node]
        _sink(heap, keys, slot, size)
        for index in range(np.uint32(first[node]), np.uint32(first[node + 1])):
            far, then = np.uint32(neighbour[index]), now + delay[index]  # unsigned indices need no test for wrapping
            if then < time[far]:
                time[far], parent[far], entry[far] = then, node, index
                if slot[far] < 0:
                    slot[far], size = size, size + 1
                _rise(heap, keys, slot, far, then)
    sizes, count = np.empty(len(targets), np.int64), 0
    for filling in range(2):
        links, ends = np.empty(count, np.int32), np.empty(count, np.int32)
        count = 0
        for ray in range(len(targets)):
            node, begun = targets[ray], count
            while node != source and time[node] < np.inf:
                if filling:
                    links[count], ends[count] = link[entry[node]], parent[node]
                node, count = parent[node], count + 1
            sizes[ray] = count - begun
    return time, sizes, links, ends


@inlined
def _rise(heap: Indices, keys: Floats, slot: Indices, node: np.uint32, key: float) -> None:
    """Move a node whose time has fallen towards the top of the heap."""
    at = np.int64(slot[node])
    while at > 0:
        above = (at - 1) >> 1
        if keys[above] <= key:
            break
        heap[at], keys[at], slot[heap[above]] = heap[above], keys[above], at
        at = above
    heap[at], keys[at], slot[node] = node, key, at


@inlined
def _sink(heap: Indices, keys: Floats, slot: Indices, size: int) -> None:
    """Fill the top of the heap, whose last entry lies at `size`."""
    node, key, at = heap[size], keys[size], 0
    while 2 * at + 1 < size:
        below = 2 * at + 1 + (keys[2 * at + 2] < keys[2 * at + 1])
        if keys[below] >= key:
            break
        heap[at], keys[at], slot[heap[below]] = heap[below], keys[below], at
        at = below
    heap[at], keys[at], slot[node] = node, key, at
