"""The ground along the line, from distances or from map coordinates."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from mintrop.formats.coordinates import HIGHEST, along_line, looks_geographic
from mintrop.formats.loaded import Loaded, counted
from mintrop.formats.tables.table import METRES_PER, Table, read_table
from mintrop.numerics.arrays import Floats, Ints
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import SAME_PLACE
from mintrop.survey.topography import Topography
from mintrop.survey.units import Units, in_full

_NAMES = {
    "distance": ("distance", "dist", "chainage", "position", "tape", "offset"),
    "elevation": ("elevation", "ground_elevation", "elev", "z", "height", "altitude", "level", "rl", "h"),
    "easting": ("easting", "east", "e", "utm_e", "utm_x"),
    "northing": ("northing", "north", "n", "utm_n", "utm_y"),
    "x": ("x",),
    "y": ("y",),
}
_LAYOUTS = {
    2: ("distance", "elevation"),
    3: ("easting", "northing", "elevation"),
    4: ("distance", "easting", "northing", "elevation"),
}
_DEGREES = ("longitude", "latitude", "lon", "long", "lat")
_LENGTH_TOLERANCE = 0.1


def read_topography(path: Path, *, units: Units = Units.METRES, tape: bool = False) -> Loaded[Topography]:
    """Surveyed points in order of x. Lengths are in `units` where the file does not say.

    With `tape`, distances were measured along the slope, and are made horizontal from the first one on.
    """
    table = read_table(path)
    notes = list(table.notes)
    columns = _named_columns(table) or _columns_by_place(table, notes)
    values = {field: table.metres(column, units) for field, column in columns.items()}
    if "easting" in values:
        _check_map(table, columns, values, notes)
    if "distance" not in values:
        line = along_line(values["easting"], values["northing"], table.name)
        values["distance"] = line.value[0]
        notes += line.notes
    for row in np.flatnonzero(abs(values["elevation"]) > HIGHEST)[:1]:
        raise table.fault(int(row), f"{values['elevation'][row]:.0f} m is no elevation. Check the order of the columns")
    ground = Topography(values.pop("distance"), **values)
    if "distance" not in columns and not ground.northing.any():
        ground = Topography(ground.x, ground.elevation)  # x, 0, z is a profile and not a map
    rows = _in_order(ground, table, notes)
    ground = ground.take(rows)
    if tape and "distance" not in columns:
        notes.append(f"{table.name} gives coordinates, which are horizontal, so no tape correction was made.")
    elif tape:
        ground = replace(ground, x=_horizontal(ground, rows, table))
    return Loaded(ground, tuple(notes))


def _named_columns(table: Table) -> dict[str, int] | None:
    """The columns by their headings. What x and y mean depends on which others there are."""
    found = {field: column for field, names in _NAMES.items() if (column := table.find_length(*names)) is not None}
    x, y = found.pop("x", None), found.pop("y", None)
    if not ("easting" in found and "northing" in found):
        found = {field: column for field, column in found.items() if field in ("distance", "elevation")}
    if "elevation" not in found and y is not None and (x is None or "distance" not in found):
        found["elevation"], y = y, None
    if x is not None and y is not None and "easting" not in found:
        found |= {"easting": x, "northing": y}
    elif x is not None:
        found.setdefault("distance", x)
    if "elevation" in found and ("distance" in found or "easting" in found):
        return found
    if table.find(*_DEGREES) is not None:
        raise _in_degrees(table)
    contradicted = found and table.width > 2 and not _agrees_with_layout(table, found)
    if contradicted or table.find_length("depth") is not None:
        raise _unknown_layout(table)
    return None


def _numeric_columns(table: Table) -> list[int]:
    return [column for column in range(table.width) if table.is_numeric(column)]


def _agrees_with_layout(table: Table, found: dict[str, int]) -> bool:
    numeric = _numeric_columns(table)
    layout = dict(zip(_LAYOUTS.get(len(numeric), ()), numeric, strict=False))
    return all(layout.get(field) == column for field, column in found.items())


def _columns_by_place(table: Table, notes: list[str]) -> dict[str, int]:
    """The columns by how many hold numbers. A first one that only counts the points is passed over."""
    numeric = _numeric_columns(table)
    if len(numeric) > 2 and _counts_points([table.numbers(column) for column in numeric]):
        notes.append(f"{table.name}: the first column was taken as point numbers. Add a header if it is distance.")
        numeric = numeric[1:]
    if len(numeric) not in _LAYOUTS:
        raise _unknown_layout(table)
    layout = _LAYOUTS[len(numeric)]
    if len(layout) == 2 and table.header and table.find_length(*_NAMES["elevation"]) == numeric[0]:
        layout = layout[::-1]
    if table.header or len(layout) > 2:
        notes.append(f"{table.name}: the columns were taken as {', '.join(layout)}. Name them so if that is wrong.")
    return dict(zip(layout, numeric, strict=True))


def _counts_points(columns: list[Floats]) -> bool:
    """Whether the first column runs through whole numbers that are not the distances which the others show."""
    first = columns[0]
    if len(first) < 2 or (first % 1).any():
        return False
    if len(columns) == 3:
        return bool((np.diff(first) == 1).all() and np.ptp(columns[1]) >= (1 - _LENGTH_TOLERANCE) * np.ptp(first))
    return bool(np.median(abs(np.diff(first))) == 1) and not _lengths_agree(*columns[:3])


def _lengths_agree(distance: Floats, easting: Floats, northing: Floats) -> bool:
    order = np.argsort(distance)
    on_map = np.hypot(np.diff(easting[order]), np.diff(northing[order])).sum()
    return bool(abs(on_map - np.ptp(distance)) <= _LENGTH_TOLERANCE * on_map)


def _check_map(table: Table, columns: dict[str, int], values: dict[str, Floats], notes: list[str]) -> None:
    """Degrees cannot give distances. Beside distances they are only dropped."""
    written = [table.numbers(columns[field]) for field in ("easting", "northing")]
    if table.unit(columns["easting"], *METRES_PER) is None and looks_geographic(*written):
        if "distance" not in values:
            raise _in_degrees(table)
        del values["easting"], values["northing"]
        notes.append(f"{table.name}: its longitudes and latitudes were left out; map coordinates must be projected.")
    elif "distance" in values and not _lengths_agree(values["distance"], values["easting"], values["northing"]):
        notes.append(f"{table.name}: its distances and its map coordinates give different lengths. Check the columns.")


def _in_order(ground: Topography, table: Table, notes: list[str]) -> Ints:
    """The rows in order of x, one for each position."""
    order = np.argsort(ground.x, kind="stable")
    repeated = np.diff(ground.x[order]) <= 1e-9
    for place in np.flatnonzero(repeated & (abs(np.diff(ground.elevation[order])) > SAME_PLACE))[:1]:
        earlier, row = order[place : place + 2]
        raise table.fault(
            row, f"x = {in_full(ground.x[row], 3)} m has another elevation on line {table.lines[earlier]}"
        )
    if repeated.any():
        notes.append(f"{table.name}: {counted(int(repeated.sum()), 'repeated point')} left out.")
    rows = order[np.append(True, ~repeated)]
    if len(rows) < 2:
        raise MintropError(f"{table.name} has only one point, and topography needs at least two.")
    if (steep := abs(np.diff(ground.elevation[rows])) > 2 * np.diff(ground.x[rows])).any():
        notes.append(
            f"{table.name}: the ground is steeper than 2 in 1 at line {table.lines[rows[1:][steep][0]]}. "
            "Check that point, and the order of the columns."
        )
    return rows


def _horizontal(ground: Topography, rows: Ints, table: Table) -> Floats:
    along, rise = np.diff(ground.x), np.diff(ground.elevation)
    for place in np.flatnonzero(abs(rise) >= along)[:1]:
        raise table.fault(
            rows[place + 1], f"the ground cannot change by {rise[place]:g} m in {along[place]:g} m of tape"
        )
    return ground.x[0] + np.append(0.0, np.sqrt(along**2 - rise**2).cumsum())


def _in_degrees(table: Table) -> MintropError:
    return MintropError(
        f"{table.name} gives longitude and latitude. Convert them to easting and northing, such as UTM."
    )


def _unknown_layout(table: Table) -> MintropError:
    return MintropError(
        f"{table.name} is not recognised as topography. Name its columns distance_m and elevation_m, "
        "or easting_m, northing_m and elevation_m."
    )
