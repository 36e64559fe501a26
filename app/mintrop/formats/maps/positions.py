"""Map positions as a file gives them, and in the coordinate system of a job."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from mintrop.formats.coordinates import looks_geographic
from mintrop.formats.loaded import Loaded
from mintrop.formats.maps import systems
from mintrop.formats.tables.fields import Fields
from mintrop.formats.tables.text import read_text
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Complexes
from mintrop.survey.errors import MintropError

_LATITUDE = ("lat", "breit")


class Located(NamedTuple):
    """Points, and the system that they are in."""

    points: Complexes
    crs: str


def in_job(given: Located, crs: str, name: str, adopt: bool = False) -> Loaded[Located]:
    """Positions from the file `name` in a job's system `crs`. A file that names no system is taken to be in that.

    A job without a system may `adopt` the file's, or for degrees their UTM zone.
    """
    points, source = given
    notes: list[Message] = []
    if not np.isfinite(points).any():
        return Loaded(Located(points, crs))
    if systems.is_geographic(source) and not (np.nanmax(abs(points.imag)) <= 90 and np.nanmax(abs(points.real)) <= 360):
        raise MintropError(f"{name} has a latitude beyond 90° or a longitude beyond 360°.", "Check their order.")
    if not crs and source and adopt:
        crs = systems.code_of(source) or systems.utm_zone(systems.transformed(points, source, systems.DEGREES))
        notes.append(Message("system_taken", name, system=systems.system_name(crs)))
    if not crs and systems.is_geographic(source):
        raise MintropError(
            f"{name} gives longitude and latitude, and the job has no coordinate system to project them in.",
            "Choose the system that the lines' coordinates are in.",
        )
    found = systems.transformed(points, source, crs)
    if not systems.is_in_area(found, crs) or not np.isfinite(found).any():
        other = systems.transformed(systems.swapped(points), source, crs)
        usable = np.isfinite(other).any() and systems.is_in_area(other, crs)
        systems.require_in_area(systems.swapped(other) if usable else found, crs, name)
    if crs and source and systems.code_of(source) != crs:
        notes.append(Message("system_converted", name, source=systems.system_name(source)))
    return Loaded(Located(found, crs), tuple(notes))


def seek_positions(fields: Fields) -> bool:
    """Find the columns of easting and northing, or else of longitude and latitude. Returns whether there are both."""
    table = fields.table
    fields.seek("easting", ["easting"])
    fields.seek("northing", ["northing"])
    if {"y"} in [each.meanings for each in table.headings] and "northing" not in fields:
        fields.seek("easting", ["x"])
        fields.seek("northing", ["y"])
    if not fields.keys() & {"easting", "northing"}:
        for column in (column for column in fields.free if "degrees" in table.headings[column].meanings):
            fields.setdefault(
                "northing" if any(word in table.header[column] for word in _LATITUDE) else "easting", column
            )
    return "easting" in fields and "northing" in fields


def table_positions(fields: Fields, crs: str, required: bool = True) -> Located:
    """The positions in those columns. Without a unit in their headings, they are in that of the system."""
    table = fields.table
    columns = fields["easting"], fields["northing"]
    east, north = (table.numbers(column, required=required) for column in columns)
    heading = table.headings[columns[0]]
    if "degrees" in heading.meanings:
        return Located(east + 1j * north, systems.DEGREES)
    known = np.isfinite(east + north)
    if known.any() and looks_geographic(east[known], north[known]):
        raise MintropError(
            f"{table.name} seems to hold degrees under {table.labels(columns)}, which are read as lengths.",
            "If they are degrees, head the columns longitude and latitude.",
        )
    if crs and heading.length_unit in ("", systems.map_units(crs, fields.reading.units)):
        unit = systems.unit_of(crs)
    else:
        east, north = (fields.metres(name, required=required) for name in ("easting", "northing"))
        unit = systems.unit_of(crs) / systems.true_unit(crs)
    return Located(unit * east + 1j * unit * north, "")


def placed_table(fields: Fields, path: Path, crs: str, adopt: bool = False, required: bool = True) -> Loaded[Located]:
    """The positions of a table in a job's system. They are in that of a .prj file beside it, if there is one."""
    named = system_beside(path)
    given = table_positions(fields, named or crs, required)
    return in_job(given._replace(crs=given.crs or named), crs, fields.table.name, adopt)


def beside(path: Path, suffix: str) -> Path | None:
    """The file of the same name with another extension, in either letter case."""
    return next((other for each in (suffix, suffix.upper()) if (other := path.with_suffix(each)).is_file()), None)


def system_beside(path: Path) -> str:
    """The system that a .prj file beside this one names, or an empty text."""
    if not (named := beside(path, ".prj")):
        return ""
    text = read_text(named).value.strip()
    try:
        return systems.code_of(text) or text
    except MintropError:
        raise MintropError(f"{named.name} names no known coordinate system.", "Remove it to use the job's.") from None
