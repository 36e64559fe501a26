"""The columns that say where a trace was shot and recorded, in tables of picks and of geometry alike."""

from typing import Any

import numpy as np

from mintrop.formats.coordinates import HIGHEST, MAP_SIZED, in_degrees, looks_geographic, on_straight_line
from mintrop.formats.tables.fields import Fields
from mintrop.formats.tables.vocabulary import ALONG
from mintrop.geometry.ground import station_means
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Floats
from mintrop.survey.errors import MintropError

_ALONG = ("x", "easting", "position", "location", "distance")
_UP = ("elevation", "z", "height")
_SHOT_DETAILS = ("shot_y", "shot_elevation", "shot_depth", "shot_offline")


def _of(owner: str, quantities: tuple[str, ...]) -> list[str]:
    return [f"{owner} {quantity}" for quantity in quantities]


def seek_positions(fields: Fields) -> None:
    """Find the columns of the positions, the file and the channel. Station numbers are the last resort."""
    table = fields.table
    for owner in ("shot", "receiver"):
        fields.seek(f"{owner}_x", _of(owner, _ALONG))
        fields.seek(f"{owner}_y", _of(owner, ("y", "northing")))
        fields.seek(f"{owner}_elevation", _of(owner, _UP))
    fields.seek("shot_depth", ["shot depth"])
    fields.seek("shot_offline", ["shot offline"])
    fields.seek("file", ["file", "file name", "file number"])
    fields.seek("channel", ["channel", "channel number"])
    fields.seek("shot_x", _of("shot", ("station", "")), accept=lambda at: bool(table.headings[at].length_unit))
    fields.seek("receiver_x", _of("receiver", ("station", "")), accept=lambda at: _measures(fields, at))
    if "receiver_x" not in fields and "offset" not in fields:
        fields.seek("receiver_x", (*_ALONG, "station"), accept=lambda at: not _is_numbered(fields, at))
        fields.seek("receiver_y", ("y", "northing") if "shot_y" in fields else ())
    fields.seek("receiver_elevation", _UP)


def seek_last_resorts(fields: Fields) -> None:
    """Take station numbers, or headings with unknown words, for the positions that have no column yet."""
    numeric = fields.table.is_numeric
    fields.seek("shot_x", _of("shot", _ALONG), loosely=True, accept=lambda at: not fields.table.headings[at].numbers)
    fields.seek("shot_x", _of("shot", ("station", "", "number", "station number")), accept=numeric)
    if "offset" not in fields:
        fields.seek("receiver_x", [*_of("receiver", _ALONG), *_ALONG], loosely=True, accept=numeric)
        stations = [*_of("receiver", ("station", "", "number", "station number")), "station", "station number"]
        fields.seek("receiver_x", stations, accept=numeric)


def _measures(fields: Fields, column: int) -> bool:
    return fields.table.is_numeric(column) and not _is_numbered(fields, column)


def _is_numbered(fields: Fields, column: int) -> bool:
    """Whether a column holds station numbers: as its heading says, as it shows, or as a given spacing implies."""
    heading = fields.table.headings[column]
    if heading.length_unit or heading.meanings & (ALONG - {"station"} | {"easting"}):
        return False
    if not (heading.text or fields.reading.spacing) and "shot_x" in fields:  # bare stations have shots at stations
        shots = fields.table.numbers(fields["shot_x"], required=False)
        if np.any((shots <= 0) | (shots % 1 > 0)):
            return False
    written_whole = all(cell.isdecimal() for cell in fields.table.texts(column) if cell)
    implied = bool(fields.reading.spacing) and written_whole
    return bool(heading.meanings & {"number", "channel"}) or fields.counts(column) or implied


def is_numbered(fields: Fields, name: str) -> bool:
    """Whether a field's column holds station numbers."""
    return name in fields and _is_numbered(fields, fields[name])


def fill_shots(fields: Fields) -> None:
    """Carry down the shot's position and file where they are typed only on its first row, and its details with them."""
    for name in ("file", "shot_x"):
        if name in fields:
            fields.fill_down(fields[name], fields.carried(fields[name]))
    shots = np.array([fields.table.texts(fields[name]) for name in ("file", "shot_x", "shot_y") if name in fields][:2])
    rows = np.arange(len(fields.table.rows))
    first = np.maximum.accumulate(np.where(np.r_[True, (shots[:, 1:] != shots[:, :-1]).any(axis=0)], rows, 0))
    for column in (fields[name] for name in _SHOT_DETAILS if name in fields):
        fields.fill_down(column, np.maximum(fields.carried(column), first))


def position_values(fields: Fields) -> dict[str, Any]:
    """The positions of each row's shot and receiver in metres, by the names of their columns in `Picks`."""
    values = _along(fields)
    for name in (*_SHOT_DETAILS, "receiver_y", "receiver_elevation"):
        if name in fields and any(fields.table.texts(fields[name])):
            values[name] = np.nan_to_num(fields.metres(name, required=name.endswith(("_y", "elevation"))))
    if ("shot_y" in values) != ("receiver_y" in values):
        raise MintropError(
            f"{fields.table.name} gives y for only the shots or the receivers.", "Give both, or neither."
        )
    if "shot_y" in values:
        _use_y(fields, values)
    if "receiver_elevation" not in values and values.get("shot_elevation", np.zeros(1)).any():
        raise MintropError(
            f"{fields.table.name} gives the shots' elevations but not the receivers'.", "Give both, or neither."
        )
    return values


def put_shots_on_ground(fields: Fields, values: dict[str, Any]) -> None:
    """Where only the receivers have elevations, give the shots those of the ground between them."""
    if "shot_elevation" not in values and values.get("receiver_elevation", np.zeros(1)).any():
        ground = station_means(values["receiver_x"], values["receiver_elevation"])
        values["shot_elevation"] = np.interp(values["shot_x"], *ground)
        fields.table.remark(Message("shots_on_ground"))


def _along(fields: Fields) -> dict[str, Floats]:
    table = fields.table
    values = {}
    first = None
    if is_numbered(fields, "receiver_x"):
        first = float((numbers := table.numbers(fields["receiver_x"])).min())
        values["receiver_x"] = fields.from_stations(fields["receiver_x"], numbers)
    elif "receiver_x" in fields:
        values["receiver_x"] = fields.metres("receiver_x")
    heading = table.headings[column := fields["shot_x"]]
    if first is None or heading.length_unit or heading.meanings & (ALONG - {"station"}):
        return values | {"shot_x": fields.metres("shot_x")}
    return values | {"shot_x": fields.from_stations(column, table.numbers(column), first)}


def _use_y(fields: Fields, values: dict[str, Floats]) -> None:
    """A second coordinate is a northing, unless there are no elevations and it rises as ground can."""
    table = fields.table
    count = len(fields.table.rows)
    if "receiver_x" not in values:
        raise MintropError(f"{table.name} gives y for its receivers, but not x.")
    x, y = (np.r_[values[f"receiver_{axis}"], values[f"shot_{axis}"]] for axis in "xy")
    del values["shot_y"], values["receiver_y"]
    if looks_geographic(x, y):
        raise in_degrees(table.name)
    called_y = "northing" not in table.headings[fields["receiver_y"]].meanings and "receiver_y" not in fields.given
    could_be_ground = 0 < np.ptp(y[:count]) < np.ptp(x[:count]) and abs(y).max() < HIGHEST and abs(x).max() < MAP_SIZED
    if called_y and could_be_ground and not values.keys() & {"shot_elevation", "receiver_elevation"}:
        values["receiver_elevation"], values["shot_elevation"] = y[:count], y[count:]
        table.remark(Message("y_as_elevation"))
        return
    line = on_straight_line(x, y, table.name, np.arange(2 * count) < count)
    table.remarks.extend(line.notes)
    along, off = line.value
    values["receiver_x"], values["shot_x"] = along[:count], along[count:]
    if off[count:].any():
        values["shot_offline"] = off[count:]
