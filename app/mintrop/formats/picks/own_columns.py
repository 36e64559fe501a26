"""The columns of Mintrop's own table of picks: writing them all, and reading those beyond positions and times."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mintrop.formats.output import write_csv
from mintrop.formats.tables.fields import Fields
from mintrop.formats.tables.table import Table
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Floats, Ints
from mintrop.survey.picks import Picks, State
from mintrop.survey.units import MS, Units

DETAILS = {
    "error": ("error", "time error"),
    "disabled_time": ("disabled time",),
    "layer": ("layer", "layer number"),
    "amplitude": ("amplitude",),
    "state": ("state",),
}
_STATES = {
    **dict.fromkeys(("", "manual", "1", "true", "yes"), State.MANUAL),
    **dict.fromkeys(("disabled", "0", "false", "no"), State.DISABLED),
    "automatic": State.AUTOMATIC,
}


def write_pick_table(picks: Picks, path: Path, units: Units) -> tuple[Message, ...]:
    """Write everything. A disabled time goes in a column of its own, where no other program will use it."""
    disabled = picks.state == State.DISABLED
    columns: dict[str, ArrayLike] = {
        f"{field}_{units}": getattr(picks, field) / units.metres
        for field in ("shot_x", "shot_elevation", "receiver_x", "receiver_elevation")
    }
    columns["time_ms"] = np.where(disabled, np.nan, picks.time / MS)
    optional = (
        ("error_ms", picks.error / MS, np.isfinite(picks.error)),
        ("layer", picks.layer, picks.layer != 0),
        ("amplitude", picks.amplitude, np.isfinite(picks.amplitude)),
        ("file", picks.file, picks.file != ""),
        ("channel", picks.channel, picks.channel != 0),
        (f"shot_depth_{units}", picks.shot_depth / units.metres, picks.shot_depth != 0),
        (f"shot_offline_{units}", picks.shot_offline / units.metres, picks.shot_offline != 0),
        ("state", np.array([state.name.lower() for state in State])[picks.state], picks.state != State.MANUAL),
        ("disabled_time_ms", np.where(disabled, picks.time / MS, np.nan), disabled),
    )
    write_csv(path, columns | {heading: values for heading, values, given in optional if given.any()})
    return ()


def with_details(picks: Picks, fields: Fields, rows: Ints) -> Picks:
    """The picks, which come from these rows, with the optional columns that are not lengths."""
    table = fields.table
    details: dict[str, Any] = {
        name: table.whole_numbers(fields[name], required=False) for name in ("layer", "channel") if name in fields
    }
    readers = {
        "file": lambda column: np.array(table.texts(column)),
        "amplitude": lambda column: table.numbers(column, required=False),
        "error": lambda column: errors_under(table, column),
        "state": lambda column: _states(table, column),
    }
    details |= {name: read(fields[name]) for name, read in readers.items() if name in fields}
    picks = replace(picks, **{name: values[rows] for name, values in details.items()})
    if "disabled_time" in fields:
        times = table.numbers(fields["disabled_time"], required=False)[rows]
        disabled = np.isnan(picks.time) & np.isfinite(times)
        picks = picks.put(disabled, time=times[disabled], state=State.DISABLED)
    return picks


def errors_under(table: Table, column: int) -> Floats:
    """An error of zero or less stands for one that is not known."""
    errors = table.numbers(column, required=False)
    return np.where(errors > 0, errors, np.nan)


def _states(table: Table, column: int) -> Ints:
    words = [text.lower() for text in table.texts(column)]
    for row, word in enumerate(words):
        if word not in _STATES:
            raise table.fault(row, f'under {table.label(column)}, "{word}" is not manual, automatic or disabled')
    return np.array([_STATES[word] for word in words])
