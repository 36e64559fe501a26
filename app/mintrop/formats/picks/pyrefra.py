"""PyRefra's picks.dat, which refers by number to the stations in shots.geo and receivers.geo beside it."""

from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np

from mintrop.formats.loaded import Loaded, reading
from mintrop.formats.output import number_text, replacing
from mintrop.formats.picks.rules import enabled, from_points, in_seconds, losses
from mintrop.formats.reading import Reading
from mintrop.formats.tables.table import Table, read_table
from mintrop.formats.tables.text import read_text
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Floats
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Picks
from mintrop.survey.units import Units

PICKS = "picks.dat"
SHOTS = "shots.geo"
RECEIVERS = "receivers.geo"

Stations = dict[int, tuple[float, ...]]
"""x, y and z by station number."""


def beside(folder: Path, name: str) -> Path:
    """The file of this name in `folder`, in whatever letter case it has there."""
    if (folder / name).exists() or not folder.is_dir():
        return folder / name
    with reading(folder):
        return next((path for path in folder.iterdir() if path.name.lower() == name), folder / name)


def read_pyrefra(path: Path, reading: Reading) -> Loaded[Picks]:
    """The picks of a picks.dat. The error is half the distance between a pick's bounds."""
    table = read_table(path)
    if table.width != 5:
        raise MintropError(f"{path.name} has {table.width} columns, and PyRefra's picks have 5.")
    shots, receivers = (
        _points(table, column, beside(path.parent, name)) for column, name in enumerate((SHOTS, RECEIVERS))
    )
    placed = from_points(shots, receivers, table.numbers(2), path.name, reading)
    error = abs(table.numbers(4) - table.numbers(3)) / 2
    timed = in_seconds(replace(placed.value, error=np.where(error > 0, error, np.nan)), path.name, reading, usual="s")
    return Loaded(timed.value, (*table.notes, *placed.notes, *timed.notes))


def write_pyrefra(picks: Picks, path: Path, units: Units) -> tuple[Message, ...]:
    """Write the enabled picks and both lists of stations.

    Lists that are already there are only added to, since records and other picks may refer to their numbers.
    """
    usable = enabled(picks, path.name)
    picks = usable.value
    notes = list(usable.notes)
    places = {
        SHOTS: (picks.shot_x, picks.shot_offline, picks.shot_elevation),
        RECEIVERS: (picks.receiver_x, np.zeros(len(picks)), picks.receiver_elevation),
    }
    texts = {}
    numbers = []
    for name, coordinates in places.items():
        listing = beside(path.parent, name)
        station_numbers, added = _numbered(np.column_stack(coordinates) / units.metres, listing)
        numbers.append(station_numbers)
        if added:
            earlier = [read_text(listing).value.rstrip()] if listing.exists() else []
            texts[listing] = earlier + [
                "\t".join(map(number_text, (number, *point))) for number, point in added.items()
            ]
            notes.append(Message("stations_listed", path.name, count=len(added), file=listing.name))
    error = np.nan_to_num(picks.error)
    rows = np.column_stack([*numbers, picks.time, picks.time - error, picks.time + error])
    _write_together({path: [" ".join(map(number_text, row)) for row in rows.tolist()], **texts})
    return (*notes, *losses(picks, path.name, units, ("elevations", "errors", "distances off the line")))


def _write_together(texts: dict[Path, list[str]]) -> None:
    """No file is replaced until all are written."""
    with ExitStack() as stack:
        for path, lines in texts.items():
            stack.enter_context(replacing(path)).write_bytes("\n".join([*lines, ""]).encode())


def _stations(path: Path) -> Stations:
    table = read_table(path)
    if table.width < 4:
        raise MintropError(f"{path.name} has {table.width} columns; it needs a number, x, y and z.")
    points = np.column_stack([table.numbers(column) for column in (1, 2, 3)]).tolist()
    stations: Stations = {}
    for row, (number, point) in enumerate(zip(table.whole_numbers(0).tolist(), map(tuple, points), strict=True)):
        if stations.setdefault(number, point) != point:
            raise table.fault(row, f"station {number} already has another position")
    return stations


def _points(table: Table, column: int, listing: Path) -> Floats:
    if not listing.exists():
        raise MintropError(f"{table.name} gives only station numbers. Put {listing.name} in the same folder.")
    stations = _stations(listing)
    numbers = table.whole_numbers(column).tolist()
    for row, number in enumerate(numbers):
        if number not in stations:
            raise table.fault(row, f"station {number} is not in {listing.name}")
    return np.array([stations[number] for number in numbers])


def _numbered(points: Floats, listing: Path) -> tuple[list[int], Stations]:
    """The station number of each point, and the stations that `listing` does not have yet."""
    known = _stations(listing) if listing.exists() else {}
    numbers = {tuple(np.round(point, 4).tolist()): number for number, point in reversed(known.items())}
    wanted = [tuple(point) for point in points.round(4).tolist()]
    added = dict(enumerate(sorted(set(wanted) - set(numbers)), max(known, default=0) + 1))
    numbers |= {point: number for number, point in added.items()}
    return [numbers[point] for point in wanted], added
