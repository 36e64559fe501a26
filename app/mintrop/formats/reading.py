"""The user's answers to what a file leaves open, and the error that asks for one."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from mintrop.survey.errors import MintropError, one_of
from mintrop.survey.records import HeaderBytes
from mintrop.survey.units import MS, Units

POSITION_COLUMNS = (
    *("shot_x", "shot_y", "shot_elevation", "shot_depth", "shot_offline"),
    *("receiver_x", "receiver_y", "receiver_elevation", "file", "channel"),
)
PICK_COLUMNS = (*POSITION_COLUMNS, "offset", "time", "error", "layer", "amplitude", "state")
GEOMETRY_COLUMNS = (*POSITION_COLUMNS, "time_shift")
GROUND_COLUMNS = ("distance", "easting", "northing", "elevation")
BOREHOLE_COLUMNS = ("borehole", "x", "top", "base", "description")
COLUMNS = tuple(dict.fromkeys(PICK_COLUMNS + GEOMETRY_COLUMNS + GROUND_COLUMNS + BOREHOLE_COLUMNS + ("line",)))

NO_COLUMN = 0


class Question(MintropError):
    """A file that can be read once the user has answered. `example` shows the answers, as `Reading.of` takes them."""

    def __init__(self, text: str, **example: Any) -> None:
        super().__init__(text)
        self.example = example


@dataclass(frozen=True)
class Reading:
    """How to read files. What is None or empty is left to the reader.

    `units` is that of tables that name none, and of `shots` and `spacing`. `columns` gives a field's column by its
    heading, or by its number from 1. `shots` are the positions of a table's shots in its order, with NaN for one to
    leave out. `spacing` turns station numbers into distances, and `interval`, in seconds, is that of records as text.
    """

    units: Units = Units.METRES
    time_unit: str | None = None
    z_is_depth: bool | None = None
    columns: Mapping[str, int | str] = field(default_factory=dict)
    shots: tuple[float, ...] = ()
    spacing: float | None = None
    interval: float | None = None
    decimal: str | None = None
    as_written: bool = False
    tape: bool = False
    header_bytes: HeaderBytes = field(default_factory=HeaderBytes)

    @classmethod
    def of(cls, answers: Mapping[str, Any] | None, units: Units | None = None) -> "Reading":
        """From the names of `--read` and of the API's `reading`. Values may be given as text."""
        reading = cls(units or Units.METRES)
        for name, value in (answers or {}).items():
            reading = reading.answered(name, value)
        return reading

    def answered(self, name: str, value: Any) -> "Reading":
        """The reading with one more answer."""
        if name in COLUMNS:
            column = str(value).strip()
            return replace(self, columns={**self.columns, name: int(column) if column.isdecimal() else column})
        if name not in SETTINGS:
            raise MintropError(
                f"“{name}” is neither a column ({', '.join(COLUMNS)}) nor a setting ({', '.join(SETTINGS)})."
            )
        attribute, parse, wanted = SETTINGS[name]
        try:
            parsed = parse(value)
        except (ValueError, TypeError, KeyError, MintropError):
            raise MintropError(f"{name} takes {wanted}, not “{value}”.") from None
        if attribute in vars(self.header_bytes):
            return replace(self, header_bytes=replace(self.header_bytes, **{attribute: parsed}))
        return replace(self, **{attribute: parsed})


def _among(choices: Mapping[str, Any]) -> Callable[[Any], Any]:
    return lambda value: choices[str(value).strip().lower()]


def _positive(value: Any) -> float:
    if not 0 < (number := float(str(value).replace(",", "."))) < 1e9:
        raise ValueError(value)
    return number


def _positions(value: Any) -> tuple[float, ...]:
    """Commas separate positions, unless semicolons do; a dash or None stands for a shot to leave out."""
    if isinstance(value, str):
        value = re.findall(r"[^\s,;]+", value.replace(",", ".") if ";" in value else value)
    given = [value] if isinstance(value, int | float) else list(value)
    if not all(each in ("-", None) or abs(float(each)) < 1e9 for each in given):
        raise ValueError(value)
    return tuple(math.nan if each in ("-", None) else float(each) for each in given)


_YES_OR_NO = _among({"yes": True, "true": True, "no": False, "false": False})

SETTINGS: dict[str, tuple[str, Callable[[Any], Any], str]] = {
    "units": ("units", lambda value: one_of(Units, str(value)), "m or ft"),
    "time_unit": ("time_unit", _among({"s": "s", "ms": "ms"}), "s or ms"),
    "z": ("z_is_depth", _among({"depth": True, "elevation": False}), "depth or elevation"),
    "shots": ("shots", _positions, "positions, such as -2,48"),
    "spacing": ("spacing", _positive, "a length above zero"),
    "interval_ms": ("interval", lambda value: _positive(value) * MS, "a time above zero"),
    "decimal": ("decimal", _among({"point": ".", "comma": ","}), "point or comma"),
    "as_written": ("as_written", _YES_OR_NO, "yes or no"),
    "tape": ("tape", _YES_OR_NO, "yes or no"),
    **{f"{name}_byte": (name, int, "the number of a byte") for name in vars(HeaderBytes())},
}
"""For each name: the attribute that it sets, how its value is read, and what it takes."""
