"""ReflexW's picks, a row for each without a header: .tom, and .PCK."""

from pathlib import Path

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.formats.output import write_text
from mintrop.formats.picks.rules import enabled, from_points, in_seconds, losses
from mintrop.formats.picks.sense import SENSIBLE, growth
from mintrop.formats.reading import Reading
from mintrop.formats.tables.table import Table, read_table
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Floats
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Picks
from mintrop.survey.units import MS, Units

_LAYOUTS = {6: (2, 4, 0), 7: (2, 5, 1), 8: (2, 5, 0)}
"""By the number of columns, those of shot x, receiver x and the time. A .PCK file has seven."""


def is_reflexw(table: Table) -> bool:
    """Whether a table has no header, and makes sense in the layout that its width has."""
    if table.titles or table.width not in _LAYOUTS or len(table.rows) < 3:
        return False
    try:
        values = _values(table)
    except MintropError:
        return False
    shot, receiver, time = values[:, _LAYOUTS[table.width]].T
    coded = np.allclose(values[:, 0], receiver) if table.width == 7 else np.isin(values[:, 1], range(100)).all()
    return bool(coded) and growth(shot, receiver, time) >= SENSIBLE


def _values(table: Table) -> Floats:
    return np.column_stack([table.numbers(column) for column in range(table.width)])


def read_reflexw(path: Path, reading: Reading) -> Loaded[Picks]:
    """The picks of a .tom file, whose rows are time, code, shot and receiver, each as x y z or x z; or of a .PCK file.

    The rows of that are the trace's position, the time, the shot's x, two more values, the receiver's x, and another.
    """
    table = read_table(path, reading.decimal)
    if table.width not in _LAYOUTS:
        raise MintropError(f"{path.name} has {table.width} columns; a .tom file has 6 or 8, and a .PCK file 7.")
    values = _values(table)
    if table.width == 7:
        if unused := [column for column in (3, 4, 6) if values[:, column].any()]:
            table.remark(Message("unused_columns", columns=table.labels(unused)))
        shot, receiver, time = values[:, _LAYOUTS[7]].T
        placed = Loaded(Picks(shot * reading.units.metres, receiver * reading.units.metres, time))
    else:
        values = np.insert(values, [3, 5], 0.0, axis=1) if table.width == 6 else values
        placed = from_points(values[:, 2:5], values[:, 5:8], values[:, 0], path.name, reading)
    timed = in_seconds(placed.value, path.name, reading, usual="ms")
    return Loaded(timed.value, (*table.notes, *placed.notes, *timed.notes))


def write_tom(picks: Picks, path: Path, units: Units) -> tuple[Message, ...]:
    """Write the enabled picks in eight columns, with z as elevation."""
    usable = enabled(picks, path.name)
    picks = usable.value
    zeros = np.zeros(len(usable.value))
    shots = (picks.shot_x, picks.shot_offline, picks.shot_elevation)
    positions = np.column_stack([*shots, picks.receiver_x, zeros, picks.receiver_elevation]) / units.metres
    rows = (
        "\t".join([f"{time / MS:.6f}", "0", *(f"{value:.4f}" for value in row)])
        for time, row in zip(picks.time.tolist(), positions.tolist(), strict=True)
    )
    write_text(path, "\r\n".join([*rows, ""]))
    return (*usable.notes, *losses(picks, path.name, units, ("elevations", "distances off the line")))
