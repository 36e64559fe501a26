"""Array types, and the base of Mintrop's immutable tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
"""Points on a map, each as easting + 1j * northing."""
Samples = NDArray[np.float32]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Texts = NDArray[np.str_]
Rows = Ints | Bools | slice | int | list[int]


def frozen(values: ArrayLike, dtype: Any = float) -> NDArray[Any]:
    """A read-only array that shares no writable memory with `values`."""
    array = np.asarray(values, dtype=dtype)
    if array.flags.writeable or array.base is not None:
        array = array.copy()
        array.flags.writeable = False
    return array


def frozen_view(array: NDArray[Any]) -> NDArray[Any]:
    """The same numbers, read-only. A kernel that got both kinds of array would be compiled twice."""
    view = array.view()
    view.flags.writeable = False
    return view


def consecutive(chosen: Bools) -> list[Ints]:
    """The indices of each unbroken run of chosen values."""
    indices = np.flatnonzero(chosen)
    if not len(indices):
        return []
    return [indices] if len(indices) == len(chosen) else np.split(indices, np.flatnonzero(np.diff(indices) > 1) + 1)


def column(dtype: type, default: Any = None) -> Any:
    """Declare a column of a `Columns` table. One with a default may be left out."""
    return field(metadata={"dtype": dtype}) if default is None else field(default=default, metadata={"dtype": dtype})


@dataclass(frozen=True, eq=False)
class Columns:
    """Equally long read-only arrays. A single value given for a column fills it."""

    def __post_init__(self) -> None:
        given = {f.name: np.asarray(getattr(self, f.name), dtype=f.metadata["dtype"]) for f in fields(self)}
        shapes = {array.shape for array in given.values() if array.ndim}
        if len(shapes) != 1 or len(shape := shapes.pop()) != 1:
            raise ValueError(f"the columns of {type(self).__name__} must be flat and equally long")
        for name, array in given.items():
            object.__setattr__(self, name, frozen(array if array.ndim else np.full(shape, array), array.dtype))

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def columns(self) -> dict[str, NDArray[Any]]:
        """Every column by name."""
        return {f.name: getattr(self, f.name) for f in fields(self)}

    def take(self, rows: Ints | Bools | slice) -> Self:
        """The table of these rows."""
        return replace(self, **{name: values[rows] for name, values in self.columns().items()})

    def put(self, rows: Rows, **values: ArrayLike) -> Self:
        """A copy in which these rows of the named columns hold new values."""
        changed = {}
        for name, new in values.items():
            changed[name] = getattr(self, name).copy()
            changed[name][rows] = new
        return replace(self, **changed)

    @classmethod
    def join(cls, tables: Sequence[Self]) -> Self:
        """One or more tables, end to end."""
        return cls(**{f.name: np.concatenate([getattr(table, f.name) for table in tables]) for f in fields(cls)})
