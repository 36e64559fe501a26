"""Which columns of a table of topography are which: by their headings, or by the slopes that ground can have."""

import numpy as np

from mintrop.formats.coordinates import MAP_SIZED, in_degrees
from mintrop.formats.reading import GROUND_COLUMNS, Question, Reading
from mintrop.formats.tables.fields import Fields
from mintrop.formats.tables.table import Table
from mintrop.numerics.arrays import Floats
from mintrop.survey.errors import MintropError

_LENGTH_TOLERANCE = 0.1
_STEEPEST = 1.0
"""Few lines are steeper than this along half of their length."""
_NORTHING = 1e6
"""A UTM easting is less than this, and nearly every northing more."""
_STATIONS = ("station", "receiver", "receiver station", "channel")
_NUMBERS = ("station number", "receiver number", "point", "point number", "number")


def holds_ground(table: Table, reading: Reading) -> bool:
    """Whether a table is plainly topography: by its headings, its map coordinates, or as two columns of numbers."""
    try:
        fields = ground_fields(table, reading)
        if table.headings[fields["elevation"]].meanings or "elevation" in fields.given:
            return True
        if "easting" in fields:
            return bool(abs(table.numbers(fields["easting"])).min() > MAP_SIZED)
        x, z = (table.numbers(fields[name]) for name in ("distance", "elevation"))
    except MintropError:
        return any("elevation" in each.meanings for each in table.headings)
    rises_from_zero = (
        len(x) > 4 and (np.diff(z) > 0).all() and 0 <= z[0] < z[-1] / 3 and _slope(x[:3], z[:3]) > _slope(x, z)
    )
    return not rises_from_zero  # as the times of one shot do


def ground_fields(table: Table, reading: Reading) -> Fields:
    """The columns of the elevation, and of the distance or the map coordinates or both."""
    fields = Fields(table, reading, GROUND_COLUMNS)
    _seek(fields)
    if "elevation" in fields and ("distance" in fields or fields.keys() >= {"easting", "northing"}):
        return fields
    if any("degrees" in each.meanings for each in table.headings):
        raise in_degrees(table.name)
    by_place = _by_place(fields)
    unnamed = all(not table.headings[at].meanings for name, at in by_place.items() if name not in fields)
    if not (by_place and unnamed and fields.items() <= by_place.items()):
        raise Question(
            f"{table.name} is not recognised as topography: {fields.listing}. Say which are the distance and the "
            "elevation, or the easting, the northing and the elevation.",
            distance=1,
            elevation=2,
        )
    if table.titles or list(by_place.items()) != [("distance", 0), ("elevation", 1)] or table.width > 2:
        fields.guessed |= by_place.keys() - fields.keys()
    fields.update(by_place)
    return fields


def _seek(fields: Fields) -> None:
    """What x and y mean depends on which other columns there are."""
    table = fields.table

    def seek(name: str, *patterns: str, loosely: bool = False) -> None:
        both = [each for pattern in patterns for each in (pattern, f"receiver {pattern}")]
        fields.seek(name, both, loosely=loosely, accept=table.is_numeric)

    seek("elevation", "elevation", "z", "height")
    seek("elevation", "elevation", "height", loosely=True)
    seek("distance", "distance", "position", "location")
    present = [each.meanings - {"receiver"} for each in table.headings]
    for east, north in (("easting", "northing"), ("x", "y")):
        flat = east == "x" and "elevation" not in fields and "distance" not in fields
        if ({east} in present or "easting" in fields) and ({north} in present or "northing" in fields) and not flat:
            seek("easting", east)
            seek("northing", north)
    if ("easting" in fields) != ("northing" in fields):
        raise MintropError(f"{table.name}: give the columns of both the easting and the northing, or of neither.")
    seek("elevation", "y")
    seek("distance", "x", "tape")
    mapped = "easting" in fields
    fields.seek("distance", _STATIONS, accept=lambda at: table.is_numeric(at) and _measures(fields, at))
    if not mapped:
        seek("distance", "distance", "position", "x", loosely=True)
        seek("distance", "offset")
        fields.seek("distance", (*_STATIONS, *_NUMBERS), accept=table.is_numeric)
    if "distance" in fields and "distance" not in fields.given:
        heading = table.headings[fields["distance"]]
        plain = heading.length_unit or numbers_stations(fields, fields["distance"])
        fields.guessed |= {"distance"} if not plain and " ".join(sorted(heading.meanings)) in _STATIONS else set()


def _measures(fields: Fields, column: int) -> bool:
    """Whether a column of stations gives their distances. Beside map coordinates, it must agree with those."""
    if numbers_stations(fields, column):
        return False
    return "easting" not in fields or lengths_agree(
        *(fields.table.numbers(at) for at in (column, fields["easting"], fields["northing"]))
    )


def numbers_stations(fields: Fields, column: int) -> bool:
    """Whether the column of distances holds station numbers."""
    heading = fields.table.headings[column]
    if heading.length_unit or not heading.meanings <= {"station", "receiver", "channel", "point", "number"}:
        return False
    if not heading.meanings:
        return bool(fields.reading.spacing) and fields.counts(column)
    return bool(heading.meanings & {"point", "number"}) or fields.counts(column)


def _by_place(fields: Fields) -> dict[str, int]:
    """The columns by how many hold numbers, and what those are like. One that counts the points is passed over."""
    table = fields.table
    numeric = [column for column in range(table.width) if table.is_numeric(column)]
    if not 2 <= len(numeric) <= 6:
        return {}
    values = [table.numbers(column, required=False) for column in numeric]
    if not np.isfinite(values[:4]).all():
        return dict(zip(("distance", "elevation"), numeric, strict=True)) if len(numeric) == 2 else {}
    if len(numeric) > 2 and not _has_tape(values) and _counts_points(values):
        numeric, values = numeric[1:], values[1:]
    if len(numeric) == 4 and abs(values[0]).min() > MAP_SIZED:  # a code or a distance follows the coordinates
        numeric, values = numeric[:3], values[:3]
    if len(numeric) == 2 or (len(numeric) == 3 and (_has_tape(values) or (values[1].any() and not values[2].any()))):
        turned = fields.get("elevation") == numeric[0] or fields.get("distance") == numeric[1]
        turned |= not fields and _slope(values[0], values[1]) > 2 * _STEEPEST > 4 * _slope(values[1], values[0])
        if len(numeric) == 2 or abs(values[0]).max() < MAP_SIZED:
            return dict(zip(("distance", "elevation"), numeric[1::-1] if turned else numeric, strict=False))
    if len(numeric) not in (3, 4):
        return {}
    north_first = abs(values[-3]).min() > _NORTHING > abs(values[-2]).max()
    names = ("distance", *(("northing", "easting") if north_first else ("easting", "northing")), "elevation")
    return dict(zip(names[-len(numeric) :], numeric, strict=True))


def _slope(x: Floats, z: Floats) -> float:
    """The median slope between neighbours."""
    order = np.argsort(x, kind="stable")
    return float(np.median(abs(np.diff(z[order])) / (np.diff(x[order]) + 1e-9))) if len(x) > 1 else 0.0


def _has_tape(columns: list[Floats]) -> bool:
    """Whether three columns are distance, elevation, and the distance along the ground."""
    if len(columns) != 3 or len(columns[0]) < 3:
        return False
    x, z, tape = columns
    along = np.hypot(np.diff(x), np.diff(z))
    return bool(abs(abs(np.diff(tape)) - along).sum() < 0.02 * along.sum() and _slope(x, z) < _STEEPEST)


def _counts_points(columns: list[Floats]) -> bool:
    """Whether the first column runs through whole numbers that are not the distances which the others show."""
    first = columns[0]
    if len(first) < 2 or (first % 1).any():
        return False
    if len(columns) == 3:
        return bool((np.diff(first) == 1).all() and np.ptp(columns[1]) >= (1 - _LENGTH_TOLERANCE) * np.ptp(first))
    return bool(np.median(abs(np.diff(first))) == 1) and not lengths_agree(*columns[:3])


def lengths_agree(distance: Floats, easting: Floats, northing: Floats) -> bool:
    """Whether distances span about as much as their points do on the map."""
    order = np.argsort(distance)
    on_map = np.hypot(np.diff(easting[order]), np.diff(northing[order])).sum()
    return bool(abs(on_map - np.ptp(distance)) <= _LENGTH_TOLERANCE * on_map)
