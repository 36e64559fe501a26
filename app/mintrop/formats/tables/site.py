"""Tables of boreholes and of velocity classes."""

import re
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.formats.maps.positions import in_job, placed_table, seek_positions, table_positions
from mintrop.formats.reading import BOREHOLE_COLUMNS, Question, Reading
from mintrop.formats.resources import installed
from mintrop.formats.tables.fields import Fields
from mintrop.formats.tables.lengths import lengths
from mintrop.formats.tables.strata import with_guessed_rock_head
from mintrop.formats.tables.table import Table, read_table
from mintrop.mapping.raster import Terrain
from mintrop.messages.message import Message
from mintrop.messages.quantities import Length
from mintrop.numerics.arrays import Floats
from mintrop.site.classes import ClassTable
from mintrop.surface_waves.building_codes import BuildingCode
from mintrop.survey.boreholes import Boreholes
from mintrop.survey.errors import MintropError
from mintrop.survey.topography import Topography
from mintrop.survey.units import FOOT, Units

_NAMES = ("borehole", "borehole name", "borehole number", "name", "location number", "number", "point")
_YES = ("1", "yes", "y", "true", "x")
_GUESS = "guess"
_NO = ("", "0", "no", "n", "false")
_PATTERNS = {
    "top": ("top", "rock top", "rock", "rock depth", "depth"),
    "base": ("base",),
    "top_elevation": ("top elevation", "rock elevation", "rock top elevation"),
    "base_elevation": ("base elevation",),
    "description": ("description", "layer description", "layer name"),
    "error": ("error", "top error", "depth error"),
    "hold": ("hold",),
    "level": ("elevation",),
}
_OWN_HEADINGS = {"is_rock": ("is_rock_head",), "water": ("water_strike_m", "water_strike_ft", "water_strike")}
_DEPTHS = ("top", "base", "top_elevation", "base_elevation")


def _recognised(table: Table, reading: Reading) -> Fields:
    fields = Fields(table, reading, BOREHOLE_COLUMNS)
    fields.seek("borehole", _NAMES)
    fields.seek("borehole", ["location"])
    present = [each.meanings for each in table.headings]
    fields.seek("x", ("distance", "position", *["x"] * ({"y"} not in present), "station", "location"))
    if not seek_positions(fields):
        fields.pop("easting", None)
        fields.pop("northing", None)
    for name, headings in _OWN_HEADINGS.items():
        if (column := table.find(*headings)) in fields.free:
            fields[name] = column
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
    """The boreholes of one line, with a row per stratum. A name or a position left empty is that of the row above.

    Depths count down from the ground. Elevations, and map coordinates, are converted with `ground`.
    """
    fields = _opened(path, reading or Reading())
    table = fields.table
    if "x" in fields:
        names, x = _filled(table, table.texts(fields["borehole"]), fields.metres("x", required=False))
        placed = {"x": x}
    elif ground is None or not ground.mapped:
        raise Question(
            f"{table.name} gives map coordinates, and the line has none. Give the line topography with eastings "
            "and northings, or say which column is the distance along it.",
            x=2,
        )
    else:
        located = in_job(table_positions(fields, "", required=False), "", table.name)
        names, points = _filled(table, table.texts(fields["borehole"]), located.value.points)
        x, off = ground.nearest(points.real, points.imag)
        table.remark(Message("boreholes_projected", off=Length(np.nan_to_num(off).max())))
        placed = {"x": x, "easting": points.real, "northing": points.imag}
    return _strata(fields, names, placed, np.nan * x if ground is None else ground.elevation_at(x))


def has_map_positions(path: Path, reading: Reading) -> bool:
    """Whether a table of boreholes places them on the map."""
    return "easting" in _opened(path, reading) and "x" not in reading.columns


def read_mapped_boreholes(path: Path, crs: str, terrain: Terrain | None, reading: Reading) -> Loaded[Boreholes]:
    """The same for a job, whose boreholes keep their places on the map. A stratum's elevation needs the ground's."""
    fields = _opened(path, reading)
    table = fields.table
    located = placed_table(fields, path, crs, required=False)
    table.remarks.extend(located.notes)
    names, points = _filled(table, table.texts(fields["borehole"]), located.value.points)
    placed = {"easting": points.real, "northing": points.imag}
    ground = terrain.at(points) if terrain else np.nan * points.real
    if "level" in fields:
        placed["level"] = _filled(table, list(names), fields.metres("level", required=False))[1]
        ground = np.where(np.isnan(placed["level"]), ground, placed["level"])
    return _strata(fields, names, placed, ground)


def borehole_columns(holes: Boreholes, units: Units, on_map: Units) -> dict[str, Any]:
    """The table that `read_mapped_boreholes` reads, with its positions in the unit `on_map`."""

    return {
        "borehole": holes.name,
        **lengths(on_map, easting=holes.easting, northing=holes.northing),
        **lengths(units, ground_elevation=holes.level, top=holes.top, base=holes.base),
        "description": holes.description,
        "is_rock_head": np.select([holes.rock & holes.held, holes.rock], ["yes", _GUESS], ""),
        "layer": np.where(holes.layer > 0, holes.layer, np.nan),
        "hold": np.where(holes.held, "yes", ""),
        **lengths(units, error=holes.error, water_strike=holes.water),
    }


def _opened(path: Path, reading: Reading) -> Fields:
    fields = _recognised(table := read_table(path, reading.decimal), reading)
    if not _is_whole(fields):
        raise Question(
            f"{table.name} is not a table of boreholes: {fields.listing}. It needs borehole, x_m and top_m.",
            borehole=1,
            x=2,
            top=3,
        )
    return fields


def _strata(fields: Fields, names: np.ndarray, placed: dict[str, Floats], ground: Floats) -> Loaded[Boreholes]:
    """The logs, with the columns that `placed` has. A job's table that marks no stratum gets a guess at rock head."""
    table = fields.table
    count = len(names)
    top, base = _depths(fields, ground)
    if top is None:
        top = np.where(np.r_[False, names[1:] == names[:-1]], np.roll(base, 1), 0.0)
    rock = any("rock" in table.headings[fields[name]].meanings for name in _DEPTHS if name in fields)
    columns: dict[str, Any] = {"name": names, "top": top, "base": base, **placed}
    columns["description"] = table.texts(fields["description"]) if "description" in fields else ["Rock" * rock] * count
    columns |= {name: fields.metres(name, required=False) for name in ("error", "water") if name in fields}
    if "layer" in fields:
        columns["layer"] = table.whole_numbers(fields["layer"], required=False)
    marks = _answers(fields, "is_rock", _GUESS)
    columns["held"] = np.isin(_answers(fields, "hold"), _YES) | np.isin(marks, _YES)
    columns["rock"] = ~np.isin(marks, _NO)
    if "x" not in placed and not fields.keys() & {"layer", "is_rock"}:
        columns["rock"] = columns["held"] | rock
        columns["held"] = columns["held"] if "hold" in fields else columns["rock"]
    rows = []
    for row in range(count):
        try:
            rows.append(Boreholes(**{name: np.array([cells[row]]) for name, cells in columns.items()}))
        except MintropError as error:
            raise table.fault(row, f"{str(error)[0].lower()}{str(error)[1:-1]}") from None
    holes = Boreholes.join(rows)
    marked = "x" in placed or "is_rock" in fields or holes.rock.any() or holes.layer.any()
    if "level" not in placed:
        fields.pop("level", None)
    return Loaded(holes if marked else with_guessed_rock_head(holes), fields.notes())


def _depths(fields: Fields, ground: Floats) -> tuple[Floats | None, Floats]:
    """The top of each stratum, if the table gives it, and its base."""
    for end in ("top", "base"):
        if end in fields:
            fields.pop(f"{end}_elevation", None)
    found = {name: fields.metres(name, required=False) for name in _DEPTHS if name in fields}
    for end in (end for end in ("top", "base") if f"{end}_elevation" in found):
        if np.isnan(ground).all():
            raise MintropError(f"{fields.table.name} gives elevations, and there is no ground yet to take them from.")
        depth = (ground - found[f"{end}_elevation"]).round(6)
        found[end] = np.where((depth < 0) & (depth > -0.5), 0.0, depth)
        fields.table.remark(Message("levels_as_depths"))
    if "top" in found and "base" not in found and fields.table.headings[fields.get("top", 0)].meanings == {"depth"}:
        fields.table.remark(Message("depth_as_top"))
    return found.get("top"), found.get("base", np.full(len(ground), np.nan))


def _filled(table: Table, names: list[str], x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    places = dict[str, Any]()
    for row in range(len(names)):
        if not (names[row] or row):
            raise table.fault(row, "the borehole has no name")
        names[row] = names[row] or names[row - 1]
        if abs(places.setdefault(names[row], x[row]) - x[row]) > 0.01:
            raise table.fault(row, f"“{names[row]}” has another position further up")
    return np.array(names, str), np.array([places[name] for name in names])


def _answers(fields: Fields, name: str, *also: str) -> list[str]:
    """The cells of a column of yes and no, in one spelling."""
    table = fields.table
    cells = table.texts(fields[name]) if name in fields else [""] * len(table.rows)
    words = [re.sub(r"[.,]0*$", "", cell.lower()) for cell in cells]
    for row in (row for row, word in enumerate(words) if word not in (*_YES, *_NO, *also)):
        raise table.fault(row, f"under {table.header[fields[name]]}, “{cells[row]}” is neither yes nor no")
    return words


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


@cache
def building_codes() -> tuple[BuildingCode, ...]:
    """The site classes that come with Mintrop."""
    table = read_table(installed("resources", "site_classes.csv"))
    keys, names, classes, sources = (np.array(table.texts(column)) for column in (0, 1, 2, 5))
    lowest = np.fmin(table.numbers(3, required=False), FOOT * table.numbers(4, required=False))
    rows = {key: keys == key for key in keys.tolist()}
    return tuple(
        BuildingCode(key, str(names[own][0]), str(sources[own][0]), (*classes[own].tolist(),), (*lowest[own].tolist(),))
        for key, own in rows.items()
    )
