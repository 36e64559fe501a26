"""Reading picks from a table: Mintrop's own CSV, and those that people and other programs lay out."""

from contextlib import suppress
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.formats.picks.bare import guess_columns
from mintrop.formats.picks.curves import curves_of, has_pairs, time_columns
from mintrop.formats.picks.own_columns import DETAILS, errors_under, with_details
from mintrop.formats.picks.placing import ask_for_shots, is_reversed_pair, receiver_positions, shot_positions
from mintrop.formats.picks.rules import in_seconds, stray_position
from mintrop.formats.picks.sense import SENSIBLE, growth
from mintrop.formats.reading import PICK_COLUMNS, Question, Reading
from mintrop.formats.tables.fields import Fields
from mintrop.formats.tables.position_columns import (
    fill_shots,
    is_numbered,
    position_values,
    put_shots_on_ground,
    seek_last_resorts,
    seek_positions,
)
from mintrop.formats.tables.table import Table
from mintrop.formats.tables.vocabulary import ALONG, DIRECTIONS, SECONDS_PER, understood
from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal
from mintrop.numerics.arrays import Ints
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Picks
from mintrop.survey.speeds import FASTEST_ROCK

_SLOWEST_GUESS = 50.0
"""The least median velocity in m/s of guessed columns. S waves in peat are about this slow."""


def holds_picks(table: Table, reading: Reading) -> bool:
    """Whether a table has times and positions, by its headings or by its numbers."""
    try:
        fields, columns = _recognised(table, reading)
    except Question:
        return any("time" in heading.meanings for heading in table.headings)
    except MintropError:
        return False
    placed = fields.keys() & {"receiver_x", "offset", "shot_x"} or len(columns) > 1
    return bool(columns and placed) or guess_columns(fields) or bool(_reversed_pair(fields))


def picks_of(table: Table, reading: Reading) -> Loaded[Picks]:
    """The picks in a table of any layout."""
    fields, columns = _recognised(table, reading)
    complete = columns and fields.keys() & {"receiver_x", "offset"}
    if not complete and len(columns) < 2 and guess_columns(fields):
        columns = [fields["time"]]
    elif not columns and reading.shots:
        columns = _unnamed_curves(fields)
    elif not columns:
        columns = _reversed_pair(fields)
    if not columns:
        raise Question(
            f"{table.name} has no columns that are plainly those of picks: {fields.listing}. Say which are which.",
            shot_x=1,
            receiver_x=2,
            time=3,
        )
    values = _row_by_row(fields, columns[0]) if "shot_x" in fields and len(columns) == 1 else None
    rows = np.arange(len(table.rows))
    used = columns
    if values is None:
        values, rows, used = _curve_by_curve(fields, columns)
    put_shots_on_ground(fields, values)
    picks = with_details(Picks(**values), fields, rows)
    if reading.z_is_depth:
        picks = replace(
            picks, shot_elevation=0.0 - picks.shot_elevation, receiver_elevation=0.0 - picks.receiver_elevation
        )
    timed = in_seconds(picks, table.name, reading, stated=_time_unit(table, columns))
    picks = timed.value
    if "error" in fields and (unit := table.headings[fields["error"]].time_unit):
        picks = replace(picks, error=errors_under(table, fields["error"])[rows] * SECONDS_PER[unit])
    if not np.isfinite(picks.time).any():
        raise MintropError(f"{table.name} has no times under {table.labels(columns)}.")
    _require_possible(picks, fields, rows)
    if len(untimed := np.setdiff1d(np.arange(len(table.rows)), rows[np.isfinite(picks.time)])):
        table.remark(Message("rows_without_time", lines=tuple(Ordinal(table.lines[row]) for row in untimed)))
    return Loaded(picks.take(np.isfinite(picks.time)), (*fields.notes(used), *timed.notes))


def _require_possible(picks: Picks, fields: Fields, rows: Ints) -> None:
    """Refuse a position that was mistyped, and ask about guessed columns that give a velocity which no ground has."""
    table = fields.table
    timed = (picks.time > 0) & (picks.distance > 0)
    if fields.guessed & {"shot_x", "receiver_x", "time"} and timed.any():
        speed = float(np.median(picks.distance[timed] / picks.time[timed]))
        if not _SLOWEST_GUESS <= speed <= FASTEST_ROCK:
            raise Question(
                f"{table.name}: the columns that look most like picks give {speed:.0f} m/s, which no ground has; "
                f"{fields.listing}. Say which are which.",
                **{name: fields[name] + 1 for name in ("shot_x", "receiver_x", "time") if name in fields},
            )
    if (stray := stray_position(picks)) and picks.distance[stray[0]] > FASTEST_ROCK * picks.time[stray[0]]:
        raise MintropError(stray[1].about(f"{table.name}, line {table.lines[rows[stray[0]]]}"))


def _reversed_pair(fields: Fields) -> list[int]:
    """Two columns beside the positions that no heading explains, if they can be a forward and a reverse shot."""
    trial = copy(fields)
    trial.guessed = set(fields.guessed)
    trial.table = replace(fields.table, remarks=[])
    with suppress(MintropError):
        if len(columns := _unnamed_curves(trial)) == 2 and is_reversed_pair(curves_of(trial, columns, None)):
            return _unnamed_curves(fields)
    return []


def _recognised(table: Table, reading: Reading) -> tuple[Fields, list[int]]:
    """The fields that the headings name, and the columns of times."""
    fields = Fields(table, reading, PICK_COLUMNS)
    if has_pairs(fields) and "time" not in fields.given:
        return fields, time_columns(fields)
    for name, patterns in DETAILS.items():
        fields.seek(name, patterns)
    seek_positions(fields)
    if "receiver_x" not in fields:
        fields.seek("offset", ("offset", "receiver offset"))
    alone = fields.keys() & {"shot_x", "receiver_x", "offset"} == {"shot_x"} and "shot_x" not in fields.given
    if alone and "distance" in table.headings[fields["shot_x"]].meanings:  # then it is the distance from the shot
        fields["offset"] = fields.pop("shot_x")
    columns = time_columns(fields)
    if len(columns) > 1 and not any(table.headings[column].meanings & DIRECTIONS for column in columns):
        plain = {table.headings[column].meanings for column in columns if not table.headings[column].numbers}
        if "shot_x" in fields or (plain == {frozenset({"time"})} and _differ_in_kind(table, columns)):
            columns = []
    if len(columns) < 2:
        fields.seek("time", ("time",))
        fields.seek("time", ("time", "pick"), accept=lambda column: not fields.counts(column))
        fields.seek("time", ("time",), loosely=True, accept=table.is_numeric)
        columns = [fields["time"]] if "time" in fields else columns
    seek_last_resorts(fields)
    if len(columns) > 1 and "shot_x" in fields and "shot_x" not in fields.given:
        del fields["shot_x"]
    if len(columns) > 1 and "receiver_x" in fields.keys() - fields.given and _repeats(table, fields["receiver_x"]):
        fields.seek("offset", ("offset", "distance", "x", "position"), accept=lambda at: not _repeats(table, at))
        if "offset" in fields:  # beside a column for each shot, one that repeats its values numbers the spreads
            del fields["receiver_x"]
    return fields, columns


def _repeats(table: Table, column: int) -> bool:
    return 2 * len(set(table.texts(column))) <= len(table.rows)


def _differ_in_kind(table: Table, columns: list[int]) -> bool:
    """Whether columns are the same times in other units, and not those of other shots."""
    units = [table.headings[column].time_unit for column in columns]
    return len(set(units)) == len(units)


def _unnamed_curves(fields: Fields) -> list[int]:
    """Where the user gives shots and no heading names times: positions come first, and then a column for each."""
    table = fields.table
    numeric = [column for column in fields.free if table.is_numeric(column) and not table.headings[column].meanings]
    if numeric and not fields.keys() & {"receiver_x", "offset"}:
        fields["receiver_x"] = numeric.pop(0)
        fields.guessed.add("receiver_x")
    return numeric


def _time_unit(table: Table, columns: list[int]) -> str | None:
    units = {table.headings[column].time_unit for column in columns} - {""}
    if len(units) > 1:
        raise MintropError(f"{table.name} has times in {' and in '.join(sorted(units))}.", "Give them all in one unit.")
    return next(iter(units), None)


def _row_by_row(fields: Fields, time_column: int) -> dict[str, Any] | None:
    """The positions and the time of each row; None if the column of shots only names them."""
    fill_shots(fields)
    table = fields.table
    shots = fields.table.headings[fields["shot_x"]]
    certain = "shot_x" in fields.given or bool(
        shots.length_unit or shots.meanings & (ALONG - {"station"} | {"easting"})
    )
    if not certain and (fields.reading.shots or _counts_shots(fields)):
        return None
    if fields.reading.shots:
        table.remark(Message("own_shot_positions"))
    if not fields.keys() & {"receiver_x", "offset"}:
        text = f"{table.name} has no column of geophone positions or of offsets: {fields.listing}."
        raise Question(f"{text} Say which column that is.", receiver_x=2)
    values = position_values(fields) | {"time": table.numbers(time_column, required=False)}
    name = "receiver_x" if "receiver_x" in fields else "offset"
    meanings = table.headings[fields[name]].meanings
    x = values["receiver_x"] if "receiver_x" in values else fields.metres("offset")
    vague = name == "offset" or (name not in fields.given and "distance" in meanings and "receiver" not in meanings)
    if vague:
        x = receiver_positions(fields, fields[name], values["shot_x"], x, values["time"])
    elif (fields.guessed or not certain) and growth(values["shot_x"], x, values["time"]) < SENSIBLE:
        x = None
    if x is None and certain:
        raise Question(
            f"{table.name}: with {table.label(fields[name])} for the geophones, {table.label(time_column)} does not "
            "grow with distance from the shots. Say which columns to use.",
            **{each: fields[each] + 1 for each in ("shot_x", name, "time") if each in fields},
        )
    if x is not None and not certain and not is_numbered(fields, "receiver_x"):
        fields.guessed.add("shot_x")
    return None if x is None else values | {"receiver_x": x}


def _counts_shots(fields: Fields) -> bool:
    """Whether a column of shots numbers them, and does not give their stations or positions."""
    shots = np.unique(fields.table.numbers(fields["shot_x"]))
    by_ones = shots[0] > 0 and not (shots % 1).any() and np.ptp(shots) < len(shots)
    if is_numbered(fields, "receiver_x"):
        named = "station" in fields.table.headings[fields["shot_x"]].meanings
        return bool(by_ones and len(shots) < 6 and not named)
    return bool(by_ones) or "number" in fields.table.headings[fields["shot_x"]].meanings


def _curve_by_curve(fields: Fields, columns: list[int]) -> tuple[dict[str, Any], Ints, list[int]]:
    """The positions and times of the picks, the row of each, and the columns that were used."""
    labels = fields.pop("shot_x", None)
    if labels is None and len(columns) == 1 and (labels := _column_of_names(fields)) is not None:
        fields.fill_down(labels, fields.carried(labels))
    for name in ("shot_y", "receiver_y", "shot_elevation", "shot_depth", "shot_offline"):
        fields.pop(name, None)
    curves = curves_of(fields, columns, labels)
    shots = shot_positions(fields, curves)
    kept = [(curve, x) for curve, x in zip(curves, shots, strict=True) if np.isfinite(x)]
    if not kept:
        raise MintropError(f"{fields.table.name}: every shot was left out.")
    shot_x = np.concatenate([np.full(len(curve.rows), x) for curve, x in kept])
    rows, x, time = (np.concatenate([getattr(curve, name) for curve, _ in kept]) for name in ("rows", "x", "time"))
    receiver_x = receiver_positions(fields, curves[0].x_column, shot_x, x, time)
    if receiver_x is None and not fields.reading.shots:
        raise ask_for_shots(fields, curves, shots)
    values = {"shot_x": shot_x, "receiver_x": x if receiver_x is None else receiver_x, "time": time}
    if "receiver_elevation" in fields and (len(columns) == 1 or (values["receiver_x"] == x).all()):
        values["receiver_elevation"] = fields.metres("receiver_elevation")[rows]
    else:
        fields.pop("receiver_elevation", None)
    understood_lines = {row.line for row in fields.table.captions if _only_names_shots(row.text, len(curves))}
    fields.table = replace(fields.table, left_out=tuple(set(fields.table.left_out) - understood_lines))
    used = [column for curve, _ in kept for column in (curve.column, curve.x_column)]
    return values, rows, used if labels is None else [*used, labels]


def _only_names_shots(caption: str, count: int) -> bool:
    words = understood(caption)
    named = {"shot", "spacing", *DIRECTIONS}
    return bool(words.meanings & named) and words.meanings <= named | {"number"} and len(words.numbers) <= max(count, 2)


def _column_of_names(fields: Fields) -> int | None:
    """A column that names each row's shot: by its heading, by cells such as "Forward", or as its file."""
    table = fields.table
    for column in (column for column in fields.free if not table.is_numeric(column)):
        cells = set(table.texts(column)[:2000]) - {""}
        directed = cells and all(understood(cell).meanings & {"shot", *DIRECTIONS} for cell in cells)
        if directed or (cells and table.headings[column].meanings - {"name", "number"} == {"shot"}):
            return column
    return fields.get("file")
