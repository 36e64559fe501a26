"""The penalty on how unevenly a model departs from its start."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy

from mintrop.numerics.arrays import Floats
from mintrop.tomography.graph import Sparse
from mintrop.tomography.grid import Grid, flat

VERTICAL_WEIGHT = 0.15
"""The penalty on a vertical gradient over that on one along the ground. Lower favours layers over upright bodies."""

BOUNDARY_STEP = 0.25
"""A step of this size in the start's ln(velocity) halves the penalty across it. Lower frees weaker boundaries too."""

LEAST_BOUNDARY_WEIGHT = 0.05
"""The share of the penalty left across any boundary. Lower lets a contrast change more freely, and less stably."""

DEPTH_OFFSET, UNIT_DEPTH = 0.02, 0.12
"""The penalty is weighted by (depth / grid depth + DEPTH_OFFSET) / UNIT_DEPTH.

That gives up deep detail, which rays hardly resolve, for detail at the top, where the ground varies most.
"""

SMALLNESS = 0.3
"""The weight of the mean square departure itself. It holds cells without rays; higher biases all towards the start."""


@dataclass(frozen=True, eq=False)
class Roughness:
    """The penalty on a departure m from the start in ln(slowness), as `m @ matrix @ m`.

        integral of w(z) * ((dm/dx)**2 + VERTICAL_WEIGHT * (dm/dz)**2) dx dz + SMALLNESS * mean(m**2)

    z is the depth, x runs along the rows, and w is the depth weight. As an integral, the penalty does not depend on the
    size of the cells. `band` is the same matrix by its diagonals, from the main one down.
    """

    matrix: Sparse
    band: Floats

    @classmethod
    def of(cls, grid: Grid, boundaries: Floats | None = None) -> Self:
        """The penalty on a grid. It is weakened across the steps in the velocities `boundaries`."""
        rows = grid.shape[0]
        areas = grid.areas
        down = (
            VERTICAL_WEIGHT
            * np.diff(grid.x_edges)
            * (_depth_weight(grid, grid.depth_edges[1:-1]) / np.diff(grid.depth))[:, None]
        )
        along = (_depth_weight(grid, grid.depth) * np.diff(grid.depth_edges))[:, None] / np.diff(grid.x)
        if boundaries is not None:
            down, along = (weights * _boundary_weight(boundaries, axis) for axis, weights in enumerate((down, along)))
        band = np.zeros((rows + 1, grid.cells), order="F")
        band[1] = -flat(np.pad(down, ((0, 1), (0, 0))))
        band[rows] = -flat(np.pad(along, ((0, 0), (0, 1))))
        band[0] = SMALLNESS * flat(areas) / areas.sum() - sum(band[k] + np.roll(band[k], k) for k in (1, rows))
        diagonals = [band[abs(k), : grid.cells - abs(k)] for k in (-rows, -1, 0, 1, rows)]
        return cls(scipy.sparse.diags_array(diagonals, offsets=(-rows, -1, 0, 1, rows), format="csr"), band)

    def __call__(self, departure: Floats) -> float:
        return float(np.sum(departure * (self.matrix @ departure)))

    def solver(self, factor: float, diagonal: Floats) -> Callable[[Floats], Floats]:
        """A function that solves `(factor * matrix + diagonal) @ m = b` for m."""
        band = factor * self.band
        band[0] += diagonal
        lower = scipy.linalg.cholesky_banded(band, overwrite_ab=True, lower=True, check_finite=False)
        return lambda b: scipy.linalg.lapack.dpbtrs(lower, b, lower=True)[0]


def _depth_weight(grid: Grid, depth: Floats) -> Floats:
    return (depth / grid.depth_edges[-1] + DEPTH_OFFSET) / UNIT_DEPTH


def _boundary_weight(velocity: Floats, axis: int) -> Floats:
    return np.maximum(1 / (1 + (np.diff(np.log(velocity), axis=axis) / BOUNDARY_STEP) ** 2), LEAST_BOUNDARY_WEIGHT)
