"""Normal equations whose unknowns lie along a line, so that solving them costs in proportion to its length.

In order of position, such unknowns meet only their neighbours, and the matrix is block tridiagonal. The few that
concern the whole line form a border. A short line is one block, and then this is the dense solution.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from mintrop.numerics.arrays import Bools, Floats, Ints

Sparse = Any

SMALLEST_BLOCK = 48


class Pattern:
    """Where each entry of such a symmetric matrix is kept in one flat array of `size` numbers.

    `position` is NaN for the unknowns of the border. The matrix has an entry for each two unknowns that share a row of
    one of the `designs`, which are in compressed rows and have no empty row.
    """

    def __init__(self, position: Floats, designs: Sequence[Sparse]) -> None:
        local = np.flatnonzero(np.isfinite(position))
        self.local = local[np.argsort(position[local], kind="stable")]
        self.border = np.flatnonzero(np.isnan(position))
        self._rank = np.full(len(position), len(local))
        self._rank[self.local] = np.arange(len(local))
        width = SMALLEST_BLOCK
        for design in designs:
            rank = self._rank[design.indices]
            last = np.maximum.reduceat(np.where(rank < len(local), rank, 0), design.indptr[:-1])
            width = max(width, int((last - np.minimum.reduceat(rank, design.indptr[:-1])).max(initial=0)))
        self.blocks = max(len(local) // width, 1)
        self.width = max(-(-len(local) // self.blocks), 1)
        self._padded = self.blocks * self.width
        self._reach = self.width * min(self.blocks, 2)
        self._strip = self._reach + len(self.border)
        self._rank[self.border] = self._padded + np.arange(len(self.border))
        self.size = self._padded * self._strip + len(self.border) ** 2 + 1

    def gram(self, design: Sparse, weight: Floats) -> Floats:
        """The flat matrix of design' diag(weight) design. The rows that begin in a block form one panel."""
        flat = np.zeros(self.size)
        diagonal, beside, border, corner = self.parts(flat)
        rank = self._rank[design.indices]
        row = np.repeat(np.arange(design.shape[0]), np.diff(design.indptr))
        block = np.minimum(np.minimum.reduceat(rank, design.indptr[:-1]) // self.width, self.blocks - 1)
        column = np.where(rank < self._padded, rank - block[row] * self.width, rank - self._padded + self._reach)
        entries = design.data * np.sqrt(weight)[row], column, design.indptr
        panels = scipy.sparse.csr_array(entries, shape=(design.shape[0], self._strip))
        own = slice(self.width)
        following = slice(self.width, self._reach)
        last = slice(self._reach, None)
        for index in range(self.blocks):
            panel = (panels[block == index] if self.blocks > 1 else panels).toarray()
            product = panel.T @ panel
            diagonal[index] += product[own, own]
            border[index * self.width :][own] += product[own, last]
            corner += product[last, last]
            if index + 1 < self.blocks:
                beside[index] += product[own, following]
                diagonal[index + 1] += product[following, following]
                border[index * self.width :][following] += product[following, last]
        return flat

    def slots(self, rows: Ints, columns: Ints) -> Ints:
        """The place of each entry in the upper triangle. The last place stands for those that are not kept."""
        low = np.minimum(self._rank[rows], self._rank[columns])
        high = np.maximum(self._rank[rows], self._rank[columns])
        across = np.where(high < self._padded, high - low // self.width * self.width, high - self._padded + self._reach)
        corner = self._padded * self._strip + (low - self._padded) * len(self.border) + high - self._padded
        slots = np.where(low < self._padded, low * self._strip + across, corner)
        return np.where((high < self._padded) & (across >= self._reach), self.size - 1, slots)

    def summed(self, slots: Ints, values: Floats, diagonal: Bools) -> Floats:
        """The flat matrix of these entries, in which each that is not on the `diagonal` is listed twice."""
        return np.bincount(slots.ravel(), (values * np.where(diagonal, 1.0, 0.5)).ravel(), self.size).astype(float)

    def parts(self, flat: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """Views of the blocks on the diagonal, those to their right, the border's columns and its corner."""
        strips = flat[: self._padded * self._strip].reshape(self.blocks, self.width, -1)
        count = len(self.border)
        border = flat[: self._padded * self._strip].reshape(self._padded, -1)[:, self._reach :]
        corner = flat[self._padded * self._strip : -1].reshape(count, count)
        return strips[:, :, : self.width], strips[:, :, self.width : self._reach], border, corner


class Factor:
    """A positive definite matrix, eliminated block by block."""

    def __init__(self, pattern: Pattern, flat: Floats) -> None:
        self.pattern = pattern
        self.log_determinant = 0.0
        diagonal, beside, border, corner = pattern.parts(flat)
        self._inverses, self._carried = list[Floats](), list[Floats]()
        for block in range(pattern.blocks):
            remaining = diagonal[block] - beside[block - 1].T @ self._carried[-1] if block else diagonal[block]
            self._inverses.append(self._inverted(remaining))
            if block + 1 < pattern.blocks:
                self._carried.append(self._inverses[-1] @ beside[block])
        self._response = self._solve_local(border)
        self._corner = self._inverted(corner - border.T @ self._response)

    def _inverted(self, upper: Floats) -> Floats:
        if not len(upper):
            return upper
        matrix, own = upper.copy(), upper.diagonal()
        np.fill_diagonal(matrix, np.where(own == 0, 1.0, own * (1 + 1e-11)))  # 0 is the padding of the last block
        root, failed = scipy.linalg.lapack.dpotrf(matrix.T, lower=True, overwrite_a=True)
        if failed:
            raise np.linalg.LinAlgError("the normal equations are not positive definite")
        self.log_determinant += 2 * float(np.log(root.diagonal()).sum())
        lower = scipy.linalg.lapack.dpotri(root, lower=True, overwrite_c=True)[0]
        return lower + lower.T - np.diag(lower.diagonal())

    def _solve_local(self, sides: Floats) -> Floats:
        parts = sides.reshape(self.pattern.blocks, self.pattern.width, sides.shape[1]).copy()
        for block, carried in enumerate(self._carried):
            parts[block + 1] -= carried.T @ parts[block]
        parts[-1] = self._inverses[-1] @ parts[-1]
        for block in range(len(self._carried) - 1, -1, -1):
            parts[block] = self._inverses[block] @ parts[block] - self._carried[block] @ parts[block + 1]
        return parts.reshape(sides.shape)

    def solve(self, sides: Floats) -> Floats:
        """The inverse times a vector, or times each column of a matrix."""
        pattern = self.pattern
        columns = sides.reshape(len(sides), -1)
        local = np.zeros((len(self._response), columns.shape[1]))
        found = np.zeros(columns.shape)
        local[: len(pattern.local)] = columns[pattern.local]
        found[pattern.border] = border = self._corner @ (columns[pattern.border] - self._response.T @ local)
        found[pattern.local] = (self._solve_local(local) - self._response @ border)[: len(pattern.local)]
        return found.reshape(sides.shape)

    @cached_property
    def inverse(self) -> Floats:
        """The entries of the inverse that the pattern has a place for, as a flat matrix."""
        pattern = self.pattern
        flat = np.zeros(self.pattern.size)
        diagonal, beside, border, corner = pattern.parts(flat)
        diagonal[-1] = self._inverses[-1]
        for block in range(pattern.blocks - 2, -1, -1):
            beside[block] = -self._carried[block] @ diagonal[block + 1]
            diagonal[block] = self._inverses[block] - beside[block] @ self._carried[block].T
        border[:] = -self._response @ self._corner
        corner[:] = self._corner
        shape = pattern.blocks, pattern.width, len(corner)
        scaled = border.reshape(shape)
        response = self._response.reshape(shape).transpose(0, 2, 1)
        diagonal -= scaled @ response
        if pattern.blocks > 1:
            beside[:-1] -= scaled[:-1] @ response[1:]
        return flat

    def variances(self, index: Ints, factor: Floats) -> Floats:
        """For each row, the variance of `sum(factor * unknown[index])`. Its unknowns must be neighbours."""
        entries = self.inverse[self.pattern.slots(index[:, :, None], index[:, None, :])]
        return np.einsum("ni,nij,nj->n", factor, entries, factor).clip(0)
