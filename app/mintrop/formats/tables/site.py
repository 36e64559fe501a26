"""Tables of boreholes and of velocity classes."""

import re
from functools import cache
from pathlib import Path

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.formats.reading import BOREHOLE_COLUMNS, Question, Reading
from mintrop.formats.resources import installed
from mintrop.formats.tables.fields import Fields
from mintrop.formats.tables.table import Table, read_table
from mintrop.messages.message import Message
from mintrop.messages.quantities import Length
from mintrop.numerics.arrays import Floats
from mintrop.site.classes import ClassTable
from mintrop.survey.boreholes import Boreholes
from mintrop.survey.errors import MintropError
from mintrop.survey.topography import Topography
from mintrop.survey.units import FOOT

_NAMES = ("borehole", "borehole name", "borehole number", "name", "location number", "number", "point")
_YES = ("1", "yes", "y", "true", "x")
_NO = ("", "0", "no", "n", "false")
_PATTERNS = {
    "top": ("top", "rock top", "rock", "rock depth", "depth"),
    "base": ("base",),
    "top_elevation": ("top elevation", "rock elevation", "rock top elevation"),
    "base_elevation": ("base elevation",),
    "description": ("description", "layer description", "layer name"),
    "error": ("error", "top error", "depth error"),
    "hold": ("hold",),
}
_DEPTHS = ("top", "base", "top_elevation", "base_elevation")


def _recognised(table: Table, reading: Reading) -> Fields:
    fields = Fields(table, reading, BOREHOLE_COLUMNS)
    fields.seek("borehole", _NAMES)
    fields.seek("borehole", ["location"])
    present = [each.meanings for each in table.headings]
    fields.seek("x", ("distance", "position", *["x"] * ({"y"} not in present), "station", "location"))
    for east, north in (("easting", "northing"), ("x", "y")) if "x" not in fields else ():
        if {east} in present and {north} in present:
            fields.seek("easting", [east])
            fields.seek("northing", [north])
    for name, patterns in _PATTERNS.items():
        fields.seek(name, patterns)
    fields.seek("layer", ("layer", "layer number"), accept=table.is_numeric)
    fields.seek("description", ["layer"])
    return fields


def _is_whole(fields: Fields) -> bool:
    return "borehole" in fields and bool(fields.keys() & {"x", "easting"}) and bool(fields.keys() & set(_DEPTHS))


def is_borehole_table(table: Table, reading: Reading | None = None) -> bool:
    """Whether a table has names, positions and depths."""
    try:
        return _is_whole(_recognised(table, reading or Reading()))
    except MintropError:
        return any("borehole" in each.meanings for each in table.headings)


def read_boreholes(path: Path, ground: Topography | None = None, reading: Reading | None = None) -> Loaded[Boreholes]:
    """A row per stratum. A name or a position left empty is that of the row above.

    Depths count down from the ground. Elevations, and map coordinates, are converted with `ground`.
    """
    reading = reading or Reading()
    fields = _recognised(table := read_table(path, reading.decimal), reading)
    if not _is_whole(fields):
        raise Question(
            f"{table.name} is not a table of boreholes: {fields.listing}. It needs borehole, x_m and top_m.",
            borehole=1,
            x=2,
            top=3,
        )
    names, x = _filled(table, table.texts(fields["borehole"]), _positions(fields, ground))
    top, base = _depths(fields, x, ground)
    if top is None:
        top = np.where(np.r_[False, names[1:] == names[:-1]], np.roll(base, 1), 0.0)
    count = len(x)
    rows = []
    rock = any("rock" in table.headings[fields[name]].meanings for name in _DEPTHS if name in fields)
    words = table.texts(fields["description"]) if "description" in fields else ["Rock" * rock] * count
    layers = table.whole_numbers(fields["layer"], required=False) if "layer" in fields else np.zeros(count, np.int64)
    errors = fields.metres("error", required=False) if "error" in fields else np.full(count, np.nan)
    for row, cells in enumerate(zip(names, x, top, base, words, layers, _held(fields), errors, strict=True)):
        try:
            rows.append(Boreholes(*(np.array([cell]) for cell in cells)))
        except MintropError as error:
            raise table.fault(row, f"{str(error)[0].lower()}{str(error)[1:-1]}") from None
    return Loaded(Boreholes.join(rows), fields.notes())


def _positions(fields: Fields, ground: Topography | None) -> Floats:
    """Along the line. Map coordinates are projected onto it."""
    if "x" in fields:
        return fields.metres("x", required=False)
    if ground is None or not ground.mapped:
        raise Question(
            f"{fields.table.name} gives map coordinates, and the line has none. Give the line topography with eastings "
            "and northings, or say which column is the distance along it.",
            x=2,
        )
    points = fields.metres("easting", required=False) + 1j * fields.metres("northing", required=False)
    x, off = ground.nearest(points.real, points.imag)
    farthest = np.nan_to_num(off).max()
    fields.table.remark(Message("boreholes_projected", off=Length(farthest)))
    return x


def _depths(fields: Fields, x: Floats, ground: Topography | None) -> tuple[Floats | None, Floats]:
    """The top of each stratum, if the table gives it, and its base."""
    for end in ("top", "base"):
        if end in fields:
            fields.pop(f"{end}_elevation", None)
    found = {name: fields.metres(name, required=False) for name in _DEPTHS if name in fields}
    for end in (end for end in ("top", "base") if f"{end}_elevation" in found):
        if ground is None:
            raise MintropError(
                f"{fields.table.name} gives elevations, and the line has no ground yet to take them from."
            )
        depth = (ground.elevation_at(x) - found[f"{end}_elevation"]).round(6)
        found[end] = np.where((depth < 0) & (depth > -0.5), 0.0, depth)
        fields.table.remark(Message("levels_as_depths"))
    if "top" in found and "base" not in found and fields.table.headings[fields.get("top", 0)].meanings == {"depth"}:
        fields.table.remark(Message("depth_as_top"))
    return found.get("top"), found.get("base", np.full(len(x), np.nan))


def _filled(table: Table, names: list[str], x: Floats) -> tuple[np.ndarray, Floats]:
    places = dict[str, float]()
    for row in range(len(names)):
        if not (names[row] or row):
            raise table.fault(row, "the borehole has no name")
        names[row] = names[row] or names[row - 1]
        if abs(places.setdefault(names[row], x[row]) - x[row]) > 0.01:
            raise table.fault(row, f"“{names[row]}” has another position further up")
    return np.array(names, str), np.array([places[name] for name in names])


def _held(fields: Fields) -> list[bool]:
    table = fields.table
    cells = table.texts(fields["hold"]) if "hold" in fields else [""] * len(table.rows)
    words = [re.sub(r"[.,]0*$", "", cell.lower()) for cell in cells]
    for row in (row for row, word in enumerate(words) if word not in (*_YES, *_NO)):
        raise table.fault(row, f"under hold, “{cells[row]}” is neither yes nor no")
    return [word in _YES for word in words]


def read_classes(path: Path) -> Loaded[ClassTable]:
    """A row per class: `class`, the velocity it starts `from_m_s` or `from_ft_s`, and optionally its `source`."""
    table = read_table(path)
    names, metric, imperial, source = (table.find(name) for name in ("class", "from_m_s", "from_ft_s", "source"))
    if names is None or (lowest := metric if metric is not None else imperial) is None:
        raise MintropError(f"{table.name} is not a table of classes. It needs the columns class and from_m_s.")
    velocities = table.numbers(lowest) * (FOOT if metric is None else 1.0)
    credit = "" if source is None else table.texts(source)[0]
    try:
        return Loaded(
            ClassTable(credit or table.name, tuple(table.texts(names)), tuple(velocities.tolist())), table.notes
        )
    except MintropError as error:
        raise MintropError(f"{table.name}: {error}") from None


@cache
def standard_classes(name: str) -> ClassTable:
    """The table "rippability" or "jointing" that comes with Mintrop."""
    return read_classes(installed("resources", f"{name}.csv")).value
