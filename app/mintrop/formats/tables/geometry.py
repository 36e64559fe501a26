"""Where each trace was shot and recorded: a table with a row per trace, or lists of SOURCES and RECEIVERS."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from mintrop.formats.loaded import Loaded
from mintrop.formats.output import write_csv
from mintrop.formats.reading import GEOMETRY_COLUMNS, Question, Reading
from mintrop.formats.tables.cells import MOST_ROWS, split_rows
from mintrop.formats.tables.fields import Fields
from mintrop.formats.tables.position_columns import (
    fill_shots,
    position_values,
    put_shots_on_ground,
    seek_last_resorts,
    seek_positions,
)
from mintrop.formats.tables.table import Table, peek_table, read_table
from mintrop.formats.tables.text import peek_text, read_text, split_lines
from mintrop.formats.tables.vocabulary import SECONDS_PER
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Columns, Floats, Ints, Texts, column
from mintrop.survey.errors import MintropError
from mintrop.survey.units import MS, Units

_NEEDED = ("file", "channel", "shot_x", "receiver_x")


@dataclass(frozen=True, eq=False)
class GeometryTable(Columns):
    """A row per trace, in metres and seconds. `time_shift` is added to the trace's time axis."""

    file: Texts = column(str)
    channel: Ints = column(np.int64)
    shot_x: Floats = column(float)
    shot_elevation: Floats = column(float)
    receiver_x: Floats = column(float)
    receiver_elevation: Floats = column(float)
    time_shift: Floats = column(float, 0.0)
    shot_depth: Floats = column(float, 0.0)
    shot_offline: Floats = column(float, 0.0)


def read_geometry(path: Path, reading: Reading | None = None) -> Loaded[GeometryTable]:
    """The geometry in a file."""
    reading = reading or Reading()
    return (
        _from_lists(path, reading.units)
        if _has_lists(path)
        else _from_table(read_table(path, reading.decimal), reading)
    )


def is_geometry_file(path: Path) -> bool:
    """Whether the first lines of a file are those of a geometry, and not of picks."""
    if _has_lists(path):
        return True
    table = peek_table(path)
    if table is None or any(each.meanings in ({"time"}, {"pick"}) for each in table.headings):
        return False
    try:
        return _recognised(table, Reading()).keys() >= set(_NEEDED)
    except MintropError:
        return False


def _recognised(table: Table, reading: Reading) -> Fields:
    fields = Fields(table, reading, GEOMETRY_COLUMNS)
    seek_positions(fields)
    fields.seek("time_shift", ["time shift"])
    fields.seek("channel", ["receiver number", "receiver"] * ("receiver_x" in fields))
    fields.seek("shot_x", ["shot station"])
    if "channel" in fields:
        seek_last_resorts(fields)
    return fields


def write_geometry(table: GeometryTable, path: Path, *, units: Units = Units.METRES) -> None:
    """Write CSV, with the optional columns that hold something."""
    columns: dict[str, ArrayLike] = {"file": table.file, "channel": table.channel}
    for field in ("shot_x", "shot_elevation", "receiver_x", "receiver_elevation"):
        columns[f"{field}_{units}"] = getattr(table, field) / units.metres
    optional = {
        "time_shift_ms": table.time_shift / MS,
        f"shot_depth_{units}": table.shot_depth / units.metres,
        f"shot_offline_{units}": table.shot_offline / units.metres,
    }
    write_csv(path, columns | {heading: values for heading, values in optional.items() if values.any()})


def _from_table(table: Table, reading: Reading) -> Loaded[GeometryTable]:
    fields = _recognised(table, reading)
    if missing := [name for name in _NEEDED if name not in fields]:
        raise Question(
            f"{table.name} has no column for {', '.join(missing)}: {fields.listing}. Say which is which. A geometry "
            "table has the header file, channel, shot_x_m, shot_elevation_m, receiver_x_m, receiver_elevation_m.",
            **{name: _NEEDED.index(name) + 1 for name in missing},
        )
    fill_shots(fields)
    table = fields.table
    values = position_values(fields)
    _require_positions_of_shots(fields)
    put_shots_on_ground(fields, values)
    values = dict.fromkeys(("shot_elevation", "receiver_elevation"), np.zeros(len(table.rows))) | values
    if (shift := fields.get("time_shift")) is not None:
        unit = table.headings[shift].time_unit
        values["time_shift"] = np.nan_to_num(table.numbers(shift, required=False)) * SECONDS_PER[unit or "ms"]
        if not unit:
            table.remark(Message("shift_in_ms"))
    geometry = GeometryTable(np.array(table.texts(fields["file"])), table.whole_numbers(fields["channel"]), **values)
    rows = _distinct_rows(geometry, table)
    if len(rows) < len(geometry):
        table.remark(Message("repeated_rows", count=len(geometry) - len(rows)))
    return Loaded(geometry.take(rows), fields.notes())


def _require_positions_of_shots(fields: Fields) -> None:
    """There are no times to check a column called only "Shot" against, so one that counts is not taken."""
    heading = fields.table.headings[column := fields["shot_x"]]
    table = fields.table
    if heading.meanings <= {"shot", "number"} and not heading.length_unit and "shot_x" not in fields.given:
        if "number" in heading.meanings or fields.counts(column):
            text = (
                f"{table.name}: {table.label(column)} seems to number the shots. Say which column has their positions."
            )
            raise Question(text, shot_x=column + 1)
        fields.guessed.add("shot_x")


def _distinct_rows(geometry: GeometryTable, table: Table) -> Ints:
    """The first row of each trace. A trace must have a file, a channel from 1, and one place."""
    rows = list(zip(*(values.tolist() for values in geometry.columns().values()), strict=True))
    first: dict[tuple[str, int], int] = {}
    for row, (file, channel, *_) in enumerate(rows):
        if not file or not channel:
            raise table.fault(row, "channels count from 1" if file else "the file name is missing")
        earlier = first.setdefault((file, channel), row)
        if rows[earlier] != rows[row]:
            raise table.fault(row, f"channel {channel} of {file} has other values on line {table.lines[earlier]}")
    return np.array(list(first.values()))


def _heading(line: str) -> str | None:
    found = re.fullmatch(r"\W*(sources|receivers)\W*", line, re.IGNORECASE)
    return found[1].upper() if found else None


def _has_lists(path: Path) -> bool:
    return any(map(_heading, split_lines(peek_text(path))))


def _from_lists(path: Path, units: Units) -> Loaded[GeometryTable]:
    """Every source (file, x, elevation) was recorded by all receivers (x, elevation), listed by channel."""
    text = read_text(path)
    lists = _lists(text.value, path.name)
    sources, receivers = lists["SOURCES"], lists["RECEIVERS"]
    count = len(receivers.rows)
    if count * len(sources.rows) > MOST_ROWS:
        raise MintropError(f"{path.name} is beyond the limit of {MOST_ROWS:,} traces.")
    shots = (np.array(sources.texts(0)), sources.metres(1, units), sources.metres(2, units))
    files, shot_x, shot_elevation = (np.repeat(values, count) for values in shots)
    channels = np.arange(len(files)) % count + 1
    receiver_x, receiver_elevation = (receivers.metres(place, units)[channels - 1] for place in (0, 1))
    for row, file in enumerate(shots[0]):
        if file in shots[0][:row]:
            raise sources.fault(row, f"{file} is listed twice")
    return Loaded(GeometryTable(files, channels, shot_x, shot_elevation, receiver_x, receiver_elevation), text.notes)


def _lists(text: str, name: str) -> Mapping[str, Table]:
    """The rows under each of the two headings."""
    widths = {"SOURCES": (3, "file, x and elevation"), "RECEIVERS": (2, "x and elevation")}
    found: dict[str, dict[int, tuple[str, ...]]] = {heading: {} for heading in widths}
    current = None
    for row in split_rows(text, name)[0]:
        if heading := _heading(" ".join(row.cells)):
            current = heading
        elif current and not row.comment and row.number_count:
            cells = tuple(filter(None, row.cells))
            width, what = widths[current]
            if len(cells) != width:
                raise MintropError(f"{name}, line {row.line}: expected {what} under {current}.")
            found[current][row.line] = cells
    for heading, rows in found.items():
        if not rows:
            raise MintropError(f"{name} lists no {heading}.")
    return {heading: Table(name, (), tuple(rows.values()), tuple(rows)) for heading, rows in found.items()}
