"""Small least-squares tools that several methods share."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from mintrop.numerics.arrays import Floats, Ints
from mintrop.numerics.kernels import kernel

DENSE_UP_TO = 600
"""With more unknowns than this, normal equations are factorised as sparse matrices."""


class Equations(NamedTuple):
    """Sparse linear equations: `sum(factor[i] * unknown[index[i]]) = value[i]`, each to within `error[i]`."""

    index: Ints  # type: ignore[assignment]
    factor: Floats
    value: Floats
    error: Floats

    def predict(self, unknowns: Floats) -> Floats:
        """The left-hand sides."""
        return np.einsum("ij,ij->i", self.factor, unknowns[self.index])


def solve(blocks: list[Equations], size: int, variances_of: Ints | None = None) -> tuple[Floats, Floats]:
    """The weighted least-squares solution of all the equations, and the variances of the chosen unknowns.

    It minimises sum(((value - prediction) / error)**2) through the normal equations, whose inverse gives the variances.

    Parameters
    ----------
    size
        The number of unknowns.
    variances_of
        The indices of the unknowns whose variances are wanted.
    """
    chosen = np.empty(0, np.int64) if variances_of is None else variances_of
    sides = np.zeros((1 + len(chosen), size))
    sides[1 + np.arange(len(chosen)), chosen] = 1
    solved = _solve_dense(blocks, sides) if size <= DENSE_UP_TO else _solve_sparse(blocks, sides)
    return solved[:, 0], solved[chosen, 1 + np.arange(len(chosen))]


def _solve_dense(blocks: list[Equations], sides: Floats) -> Floats:
    size = sides.shape[1]
    normal = np.zeros((size, size))
    for index, *numbers in blocks:  # as fresh arrays of one kind, so that one compiled kernel serves all
        factor, value, error = (np.array(part, float, order="C") for part in numbers)
        _add_equations(normal, sides[0], np.array(index, np.int64, order="C"), factor, value, error)
    normal.flat[:: size + 1] = normal.diagonal() * (1 + 1e-11) + 1e-12
    _, solved, failed = scipy.linalg.lapack.dposv(normal, sides.T)
    if failed:
        raise np.linalg.LinAlgError("the normal equations are not positive definite")
    return solved


@kernel
def _add_equations(normal: Floats, right: Floats, index: Ints, factor: Floats, value: Floats, error: Floats) -> None:
    for row in range(len(index)):
        for one in range(index.shape[1]):
            weighted = factor[row, one] / error[row] ** 2
            right[index[row, one]] += weighted * value[row]
            for other in range(index.shape[1]):
                normal[index[row, one], index[row, other]] += weighted * factor[row, other]


def _solve_sparse(blocks: list[Equations], sides: Floats) -> Floats:
    sparse = scipy.sparse
    parts = []
    for index, factor, _, error in blocks:
        cells = np.arange(len(index)).repeat(index.shape[1]), index.ravel()
        parts.append(sparse.csr_array(((factor / error[:, None]).ravel(), cells), shape=(len(index), sides.shape[1])))
    design = sparse.vstack(parts)
    normal = design.T @ design
    sides[0] = design.T @ np.concatenate([block.value / block.error for block in blocks])
    return sparse.linalg.splu(sparse.csc_array(normal + sparse.diags_array(1e-11 * normal.diagonal() + 1e-12))).solve(
        sides.T
    )


def nonnegative(designs: Floats, values: Floats) -> Floats:
    """For each design of full rank and its values, the least-squares solution with no unknown below zero.

    All are solved at once, by block principal pivoting (Júdice and Pires, 1994). SciPy's solver takes one at a time,
    and importing it takes longer than a tomogram.
    """
    normal = designs.mT @ designs
    right = np.einsum("nij,ni->nj", designs, values)
    count = right.shape[1]
    free = np.ones(right.shape, bool)
    least = -1e-12 * abs(right).max(axis=1, keepdims=True)
    for turn in range(20 * count):
        kept = np.where(free[:, :, None] & free[:, None], normal, np.eye(count))
        found = np.linalg.solve(kept, (free * right)[..., None])[..., 0]
        wrong = np.where(free, found < 0, np.einsum("nij,nj->ni", normal, found) - right < least)
        if not wrong.any():
            break
        free ^= wrong if turn < count else wrong & (wrong.cumsum(axis=1) == 1)  # one at a time cannot go in circles
    return found.clip(0)


def between_nodes(nodes: Floats, x: Floats) -> tuple[Ints, Floats]:
    """For each x, the two nodes around it and their weights in a linear interpolation that is level beyond the ends."""
    place = np.interp(x, nodes, np.arange(len(nodes)))
    left = place.astype(np.int64)
    share = place - left
    return np.column_stack([left, np.minimum(left + 1, len(nodes) - 1)]), np.column_stack([1 - share, share])


def robust_scale(residuals: Floats) -> float:
    """A standard deviation that outliers do not move: 1.4826 * median(|residuals|)."""
    size = np.sort(abs(residuals))
    return 0.7413 * float(size[(len(size) - 1) // 2] + size[len(size) // 2]) if len(size) else 0.0


def outlier_inflation(residuals: Floats) -> Floats:
    """Factors on the errors that weigh outliers down in the next pass of a reweighted fit.

        max(1, |r| / (2.5 * max(robust_scale(r), 1)))

    The residuals r are in units of their errors. Beyond 2.5 standard deviations, the weight falls as 1 / r**2.
    """
    return np.maximum(1.0, abs(residuals) / (2.5 * max(robust_scale(residuals), 1.0)))


@dataclass(frozen=True)
class Straight:
    """A fitted straight line. `slope_error` is NaN when there are too few points to tell."""

    slope: float
    intercept: float
    slope_error: float
    scatter: float

    def at(self, x: Floats) -> Floats:
        """The line's values."""
        return self.intercept + self.slope * x


def fit_straight(x: Floats, y: Floats, groups: Ints | None = None) -> Straight | None:
    """Ordinary least squares, or None if x does not vary. Groups share the slope; the intercept is then their mean."""
    group = np.zeros(len(x), np.int64) if groups is None else np.unique(groups, return_inverse=True)[1]
    sizes = np.bincount(group)
    dx, dy = (values - (np.bincount(group, values) / sizes)[group] for values in (x, y))
    if (spread := dx @ dx) < 1e-10:
        return None
    slope = dx @ dy / spread
    freedom = len(x) - len(sizes) - 1
    scatter = np.sqrt(np.sum((dy - slope * dx) ** 2) / freedom) if freedom > 0 else np.nan
    return Straight(float(slope), float(np.mean(y - slope * x)), float(scatter / np.sqrt(spread)), float(scatter))


def local_lines(x: Floats, y: Floats, at: Floats, reach: float) -> tuple[Floats, Floats]:
    """The value and slope at each of `at` of a line through the points within `reach`, and always the nearest two."""
    if len(x) < 2:
        return np.full(len(at), y[0]), np.zeros(len(at))
    low = (at - reach).clip(x[0], x[-2])
    high = (at + reach).clip(x[1], x[-1])
    first = np.searchsorted(x, low, "right") - 1
    last = np.maximum(np.searchsorted(x, high) + 1, first + 2)
    middle = x[len(x) // 2]
    level = y[len(y) // 2]
    sums = np.zeros((5, len(x) + 1))
    dx = x - middle
    dy = y - level
    np.cumsum([np.ones(len(x)), dx, dy, dx * dx, dx * dy], axis=1, out=sums[:, 1:])
    count, sum_x, sum_y, sum_xx, sum_xy = sums[:, last] - sums[:, first]
    slope = (count * sum_xy - sum_x * sum_y) / np.maximum(count * sum_xx - sum_x**2, 1e-12)
    return level + sum_y / count + slope * (at - middle - sum_x / count), slope
