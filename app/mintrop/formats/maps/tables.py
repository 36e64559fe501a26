"""The tables of a job: the surveyed points of its lines, and the corners of a cut."""

from pathlib import Path

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.formats.maps.positions import placed_table, seek_positions
from mintrop.formats.reading import GROUND_COLUMNS, Question, Reading
from mintrop.formats.tables.fields import Fields
from mintrop.formats.tables.table import Table, read_table
from mintrop.mapping.placing import SurveyedPoints
from mintrop.mapping.volumes import Cut
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import SAME_PLACE

COORDINATE_COLUMNS = ("line", "distance", "easting", "northing")
LINE_HEADINGS = (
    *("line", "line_name", "line_id", "line_no", "profile", "spread", "transect"),
    *("linea", "perfil", "linha", "ligne", "profil", "linie", "profilo"),
)


def _coordinate_fields(table: Table, reading: Reading) -> Fields:
    fields = Fields(table, reading, COORDINATE_COLUMNS)
    if "line" not in fields and (column := table.find(*LINE_HEADINGS)) is not None:
        fields["line"] = column
    seek_positions(fields)
    fields.seek("distance", ("x", "distance", "position", "station"))
    return fields


def is_coordinate_table(table: Table, reading: Reading) -> bool:
    """Whether a table names lines, and has map positions for places along them."""
    try:
        return len(_coordinate_fields(table, reading)) == len(COORDINATE_COLUMNS)
    except MintropError:
        return False


def read_coordinates(path: Path, crs: str, reading: Reading, adopt: bool = True) -> Loaded[tuple[SurveyedPoints, str]]:
    """A row per surveyed point, and the system that they are now in. A name left empty is that of the row above."""
    fields = _coordinate_fields(table := read_table(path, reading.decimal), reading)
    if len(fields) < len(COORDINATE_COLUMNS):
        raise Question(
            f"{table.name} is not a table of coordinates: {fields.listing}. It needs line, x_m, easting_m and "
            "northing_m, or longitude and latitude.",
            line=1,
            distance=2,
            easting=3,
            northing=4,
        )
    names = table.texts(fields["line"])
    for row in range(len(names)):
        if not (names[row] or row):
            raise table.fault(row, "the point has no line")
        names[row] = names[row] or names[row - 1]
    located = placed_table(fields, path, crs, adopt)
    points = SurveyedPoints(np.array(names), fields.metres("distance"), located.value.points)
    order = np.lexsort((points.x, points.line))
    points = points.take(order)
    again = (points.line[1:] == points.line[:-1]) & (np.diff(points.x) <= SAME_PLACE)
    for place in np.flatnonzero(again & (abs(np.diff(points.position)) > 0.1))[:1]:
        raise table.fault(order[place + 1], f"this point has another position on line {table.lines[order[place]]}")
    return Loaded((points.take(np.append(True, ~again)), located.value.crs), fields.notes() + located.notes)


def read_cut(path: Path, crs: str, reading: Reading) -> Loaded[Cut]:
    """A row per corner of the floor, in their order around it."""
    fields = Fields(table := read_table(path, reading.decimal), reading, GROUND_COLUMNS)
    placed = seek_positions(fields)
    fields.seek("elevation", ("elevation", "z", "base elevation", "base", "height"))
    fields.seek("elevation", ["elevation"], loosely=True)
    if "elevation" not in fields and (column := table.find("floor", "floor_m", "floor_ft")) is not None:
        fields["elevation"] = column
    if not (placed and "elevation" in fields):
        raise Question(
            f"{table.name} is no table of a cut: {fields.listing}. It needs easting_m, northing_m and elevation_m.",
            easting=1,
            northing=2,
            elevation=3,
        )
    located = placed_table(fields, path, crs)
    return Loaded(cut_of(located.value.points, fields.metres("elevation"), table.name), fields.notes() + located.notes)


def cut_of(points: np.ndarray, levels: np.ndarray, name: str) -> Cut:
    """The cut with these corners from the file `name`. A corner that repeats the next one is left out."""
    kept = abs(points - np.roll(points, -1)) > SAME_PLACE
    try:
        return Cut(
            tuple(zip(points.real[kept].tolist(), points.imag[kept].tolist(), levels[kept].tolist(), strict=True))
        )
    except MintropError as error:
        raise MintropError(error.message.about(name)) from None
