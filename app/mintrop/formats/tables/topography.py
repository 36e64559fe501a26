"""The ground along the line, from distances or from map coordinates."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from mintrop.formats.coordinates import HIGHEST, in_degrees, looks_geographic, on_straight_line
from mintrop.formats.loaded import Loaded
from mintrop.formats.reading import Reading
from mintrop.formats.tables.fields import Fields
from mintrop.formats.tables.ground_columns import ground_fields, lengths_agree, numbers_stations
from mintrop.formats.tables.table import Table, read_table
from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal
from mintrop.numerics.arrays import Floats, Ints
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import SAME_PLACE
from mintrop.survey.topography import Topography
from mintrop.survey.units import in_full


def read_topography(path: Path, reading: Reading | None = None) -> Loaded[Topography]:
    """Surveyed points in order of x.

    With the reading's `tape`, distances were measured along the slope, and are made horizontal from the first one on.
    """
    reading = reading or Reading()
    fields = ground_fields(table := read_table(path, reading.decimal), reading)
    values = {name: fields.metres(name) for name in fields if name != "distance"}
    if "distance" in fields:
        column = fields["distance"]
        numbered = numbers_stations(fields, column)
        values["distance"] = (
            fields.from_stations(column, table.numbers(column)) if numbered else fields.metres("distance")
        )
    if "easting" in values:
        _check_map(fields, values)
    if "distance" not in values:
        line = on_straight_line(values["easting"], values["northing"], table.name)
        values["distance"] = line.value[0]
        table.remarks.extend(line.notes)
    for row in np.flatnonzero(abs(values["elevation"]) > HIGHEST)[:1]:
        raise table.fault(int(row), f"{values['elevation'][row]:.0f} m is no elevation. Check the order of the columns")
    ground = Topography(values.pop("distance"), **values)
    if "distance" not in fields and not ground.northing.any():
        ground = Topography(ground.x, ground.elevation)  # x, 0, z is a profile and not a map
    rows = _in_order(ground, table)
    ground = ground.take(rows)
    if reading.tape and "distance" not in fields:
        table.remark(Message("no_tape_correction"))
    elif reading.tape:
        ground = replace(ground, x=_horizontal(ground, rows, table))
    elif "distance" in fields and "tape" in table.headings[fields["distance"]].meanings:
        table.remark(Message("distances_horizontal"))
    return Loaded(ground, fields.notes())


def _check_map(fields: Fields, values: dict[str, Floats]) -> None:
    """Degrees cannot give distances. Beside distances they are only dropped."""
    table = fields.table
    written = [table.numbers(fields[name]) for name in ("easting", "northing")]
    if not table.headings[fields["easting"]].length_unit and looks_geographic(*written):
        if "distance" not in values:
            raise in_degrees(table.name)
        del values["easting"], values["northing"]
        table.remark(Message("degrees_left_out"))
    elif "distance" in values and not lengths_agree(values["distance"], values["easting"], values["northing"]):
        table.remark(Message("lengths_differ"))


def _in_order(ground: Topography, table: Table) -> Ints:
    """The rows in order of x, one for each position."""
    order = np.argsort(ground.x, kind="stable")
    repeated = np.diff(ground.x[order]) <= 1e-9
    for place in np.flatnonzero(repeated & (abs(np.diff(ground.elevation[order])) > SAME_PLACE))[:1]:
        earlier, row = order[place : place + 2]
        raise table.fault(
            row, f"x = {in_full(ground.x[row], 3)} m has another elevation on line {table.lines[earlier]}"
        )
    if repeated.any():
        table.remark(Message("repeated_points", count=int(repeated.sum())))
    rows = order[np.append(True, ~repeated)]
    if len(rows) < 2:
        raise MintropError(f"{table.name} has only one point, and topography needs at least two.")
    if (steep := abs(np.diff(ground.elevation[rows])) > 2 * np.diff(ground.x[rows])).any():
        table.remark(Message("steep_ground", line=Ordinal(table.lines[rows[1:][steep][0]])))
    return rows


def _horizontal(ground: Topography, rows: Ints, table: Table) -> Floats:
    along, rise = np.diff(ground.x), np.diff(ground.elevation)
    for place in np.flatnonzero(abs(rise) >= along)[:1]:
        raise table.fault(
            rows[place + 1], f"the ground cannot change by {rise[place]:g} m in {along[place]:g} m of tape"
        )
    return ground.x[0] + np.append(0.0, np.sqrt(along**2 - rise**2).cumsum())
