"""Sensitivities that are spread over each ray's first Fresnel volume."""

import numpy as np
import scipy

from mintrop.numerics.arrays import Floats, Ints, Samples
from mintrop.numerics.kernels import CORES, kernel, on_all_cores
from mintrop.survey.errors import MintropError
from mintrop.tomography.graph import Indices, Sparse
from mintrop.tomography.grid import MOST_CROSSINGS, flat
from mintrop.tomography.rays import Tracer

SLICES = 12
"""The slices of equal travel time across a wavepath. More keep its time in place, but each holds fewer cells."""


def fresnel_sensitivity(tracer: Tracer, slowness: Floats, thin: Sparse, frequency: float) -> Sparse:
    """Spread the seconds that each ray spends in each cell over the ray's first Fresnel volume.

        weight = cell area * max(0, 1 - 2 * frequency * (t(shot, cell) + t(cell, receiver) - t(shot, receiver)))

    So the volume holds the cells through which a detour takes less than half a period. The weights are scaled so that
    each slice across the volume keeps the time that the ray spends there.

    Parameters
    ----------
    slowness
        Of each cell, in s/m.
    thin
        The seconds of each ray (row) in each cell (column).
    frequency
        In hertz.
    """
    nodes, index = np.unique(np.r_[tracer.sources, tracer.targets], return_inverse=True)
    _require_memory(len(nodes) * tracer.grid.cells, frequency)
    times = tracer.cell_times(slowness, nodes)
    areas = flat(tracer.grid.areas)
    one, other = np.split(index, 2)
    rays = (thin.indptr.astype(np.int32), thin.indices.astype(np.int32), thin.data, thin.sum(axis=1))
    starts = np.zeros(len(one) + 1, np.int32)
    parts = np.array_split(np.arange(len(one)), CORES)

    def spread(sizes: Ints, cells: Indices, values: Floats) -> None:
        shared = (times, one, other, *rays, areas, 0.5 / frequency, starts, sizes, cells, values)
        on_all_cores(lambda picks: _spread(picks, *shared), parts)

    spread(sizes := np.zeros(len(one), np.int64), np.empty(0, np.int32), np.empty(0))
    _require_memory(sizes.sum(), frequency)
    starts[1:] = np.cumsum(sizes)
    spread(sizes, cells := np.empty(starts[-1], np.int32), values := np.empty(starts[-1]))
    return scipy.sparse.csr_array((values, cells, starts), shape=thin.shape)


def _require_memory(entries: int, frequency: float) -> None:
    if entries > 2 * MOST_CROSSINGS:
        raise MintropError(
            f"Wavepaths of {frequency:g} Hz need too much memory for these picks on this grid.",
            "Use larger cells, a higher frequency or thin rays.",
        )


@kernel
def _spread(
    picks: Ints,
    times: Samples,
    one: Ints,
    other: Ints,
    ray_starts: Indices,
    ray_cells: Indices,
    ray_times: Floats,
    totals: Floats,
    areas: Floats,
    half_period: float,
    starts: Indices,
    sizes: Ints,
    cells: Indices,
    values: Floats,
) -> None:
    """Count each pick's cells into `sizes`, and fill `cells` and `values` unless they are empty."""
    weight = np.empty(len(areas))
    part = np.empty(len(areas), np.int64)
    spent, held = np.empty(SLICES), np.empty(SLICES)
    for pick in picks:
        there = times[one[pick]]
        back = times[other[pick]]
        total = totals[pick]
        count = 0
        for cell in range(len(areas)):
            weight[cell] = areas[cell] * min(1 - (there[cell] + back[cell] - total) / half_period, 1.0)
            part[cell] = int(min(max(0.5 * SLICES * (1 + (there[cell] - back[cell]) / total), 0.0), SLICES - 1.0))
        for piece in range(SLICES):
            spent[piece] = held[piece] = 0.0
        for entry in range(ray_starts[pick], ray_starts[pick + 1]):
            cell = ray_cells[entry]
            spent[part[cell]] += ray_times[entry]
            weight[cell] = max(weight[cell], areas[cell] * min(SLICES * ray_times[entry] / total, 1.0))
        for cell in range(len(areas)):
            if weight[cell] > 0:
                held[part[cell]] += weight[cell]
        for cell in range(len(areas)):
            if weight[cell] > 0 and spent[part[cell]] > 0:
                if len(cells):
                    cells[starts[pick] + count] = cell
                    values[starts[pick] + count] = weight[cell] * spent[part[cell]] / held[part[cell]]
                count += 1
        sizes[pick] = count
