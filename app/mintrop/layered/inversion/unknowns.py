"""Named groups of unknowns as one vector, and linear functions of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from mintrop.numerics.arrays import Bools, Floats, Ints
from mintrop.numerics.banded import Sparse

Key = tuple[str, int]
"""The name of a group of unknowns, and the index of its layer. Terms that use the same key share those unknowns."""


@dataclass(frozen=True, eq=False)
class Linear:
    """Linear functions of the unknowns, a row for each: `sum(factor * unknown[column])`."""

    column: Ints
    factor: Floats

    @classmethod
    def none(cls, rows: int) -> "Linear":
        """So many functions that are zero."""
        return cls(np.empty((rows, 0), np.int64), np.empty((rows, 0)))

    def __len__(self) -> int:
        return len(self.column)

    def __add__(self, other: "Linear") -> "Linear":
        """The sums, row by row. A single row is added to every row of the other."""
        rows = max(len(self), len(other))
        parts = (
            (self.row([0] * rows) if len(self) < rows else self),
            (other.row([0] * rows) if len(other) < rows else other),
        )
        return Linear(np.hstack([each.column for each in parts]), np.hstack([each.factor for each in parts]))

    def __mul__(self, by: Floats | Bools | float) -> "Linear":
        """Each row times its own number, or all times one."""
        factor = self.factor * np.reshape(by, (-1, 1))
        return Linear(np.broadcast_to(self.column, factor.shape), factor)

    def row(self, rows: int | slice | list[int] | Ints) -> "Linear":
        """One row, or several."""
        rows = [rows] if isinstance(rows, int) else rows
        return Linear(self.column[rows], self.factor[rows])

    def mean(self) -> "Linear":
        """The mean of the rows, as one row."""
        return Linear(self.column.reshape(1, -1), self.factor.reshape(1, -1) / len(self))

    def __call__(self, values: Floats) -> Floats:
        """The value of each function."""
        return (self.factor * values[self.column]).sum(axis=1)

    def matrix(self, size: int) -> Sparse:
        """The rows as a sparse matrix with this many columns."""
        starts = self.column.shape[1] * np.arange(len(self) + 1)
        return scipy.sparse.csr_array((self.factor.flatten(), self.column.flatten(), starts), shape=(len(self), size))


def stacked(parts: Sequence[Linear]) -> Linear:
    """The rows of all parts, one after another. Short rows are padded with their first column and a factor of 0."""
    shape = sum(map(len, parts)), max(part.column.shape[1] for part in parts)
    found = Linear(np.zeros(shape, np.int64), np.zeros(shape))
    first = 0
    for part in parts:
        rows = slice(first, first + len(part))
        if width := part.column.shape[1]:
            found.column[rows] = part.column[:, :1]
            found.column[rows, :width] = part.column
            found.factor[rows, :width] = part.factor
        first = rows.stop
    return found


class Unknowns:
    """The `columns` of each group in the vector, and each unknown's `position`: NaN if it concerns the whole line."""

    def __init__(self, values: Mapping[Key, Floats], positions: Mapping[Key, Floats]) -> None:
        ends = np.cumsum([len(each) for each in values.values()])
        self.size = int(ends[-1])
        self.columns = {key: np.arange(end - len(values[key]), end) for key, end in zip(values, ends, strict=True)}
        self.position = np.full(self.size, np.nan)
        for key, x in positions.items():
            self.position[self.columns[key]] = x

    def each(self, key: Key) -> Linear:
        """A row for each unknown of a group."""
        return Linear(self.columns[key][:, None], np.ones((len(self.columns[key]), 1)))

    def vector(self, values: Mapping[Key, Floats]) -> Floats:
        """The groups, end to end."""
        return np.concatenate([values[key] for key in self.columns])

    def named(self, vector: Floats) -> dict[Key, Floats]:
        """The reverse of `vector`."""
        return {key: vector[columns] for key, columns in self.columns.items()}
