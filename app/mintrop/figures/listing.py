"""A table as plain data, which the window shows and the CSV writer takes. Numbers are in metres and seconds."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mintrop.figures.quantity import Quantity
from mintrop.survey.units import Units


@dataclass(frozen=True, eq=False)
class Field:
    """A column of numbers, text or ticks. NaN is an empty cell. `tip` says what the column means."""

    name: str
    values: Any
    quantity: Quantity = Quantity.PLAIN
    decimals: int = 2
    tip: str = ""

    def text(self, row: int, units: Units) -> str:
        """A cell as it is shown."""
        value = self.values[row]
        if isinstance(value, float | np.floating):
            shown = round(float(value) / self.quantity.size(units), self.decimals) + 0.0
            return f"{shown:.{self.decimals}f}" if np.isfinite(value) else ""
        return str(value)


@dataclass(frozen=True, eq=False)
class Listing:
    """Equally long fields. `colours` gives each row a swatch, or none if empty."""

    title: str
    fields: tuple[Field, ...]
    colours: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.fields[0].values) if self.fields else 0

    def columns(self, units: Units, rounded: bool = False) -> dict[str, NDArray[Any]]:
        """The fields under their names in a file, in full or `rounded` as they are shown."""
        columns = {}
        for field in self.fields:
            values = np.asarray(field.values)
            if values.dtype.kind == "f":
                values = values / field.quantity.size(units)
                values = values.round(field.decimals) if rounded else values
            columns[field.quantity.heading(field.name, units)] = values
        return columns
