"""From two horizontal coordinates to one distance along the line."""

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.messages.message import Message
from mintrop.messages.quantities import Length, Position
from mintrop.numerics.arrays import Bools, Floats
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import SAME_PLACE

MAP_SIZED = 10_000.0
"""Coordinates beyond this many metres belong to a map, not to a grid laid out for the survey."""

HIGHEST = 12_000.0
"""No ground is this many metres above or below a datum."""

_ALONG_AN_AXIS = 0.9995  # a cosine: distances along the axis are then right to 0.05 %
_WIDEST_DEGREES = 0.05
_MOST_BENT = 0.1  # of the line's length: a bend of about 45 degrees, across which offsets are 7 % short


def looks_geographic(x: Floats, y: Floats) -> bool:
    """Whether points lie as close, and are given as finely, as only longitude and latitude are."""
    given = (x != 0) & (y != 0)
    if 2 * given.sum() <= len(x):
        return False
    points = np.array([x[given], y[given]])
    finer_than_millimetres = (abs(points - points.round(3)) > 1e-9).any()
    return bool(abs(points).max() <= 180 and np.ptp(points, axis=1).max() < _WIDEST_DEGREES and finer_than_millimetres)


def along_line(x: Floats, y: Floats, name: str, on_line: Bools | None = None) -> Loaded[tuple[Floats, Floats]]:
    """The distance of points along the straight line that best fits those `on_line`, and their distance off it.

    A local grid with an axis along the line keeps its values. Otherwise distance starts from 0, at the end
    nearer to the first point.
    """
    points = np.column_stack([x, y])
    fitted = points if on_line is None or np.ptp(points[on_line], axis=0).max() <= SAME_PLACE else points[on_line]
    centre = fitted.mean(axis=0)
    if np.ptp(fitted[:, 1]) <= SAME_PLACE:
        return Loaded((x, abs(y - fitted[0, 1])))
    direction = np.linalg.svd(fitted - centre, full_matrices=False)[2][0]
    off = abs((points - centre) @ [-direction[1], direction[0]])
    axis = int(abs(direction).argmax())
    if abs(direction[axis]) > _ALONG_AN_AXIS and abs(fitted).max() < MAP_SIZED:
        note = Message("along_axis", name, axis="xy"[axis], off=Length(off.max()))
        along = points[:, axis]
    else:
        direction *= 1 if (fitted[0] - centre) @ direction <= 0 else -1
        start = fitted[((fitted - centre) @ direction).argmin()]
        note = Message("projected", name, start=tuple(map(Position, start)), off=Length(off.max()))
        along = (points - start) @ direction
    return Loaded((along, off), (note,))


def is_bent(along: Floats, off: Floats) -> bool:
    """Whether points lie too far off their line to be taken as on it."""
    return bool(off.max() > max(_MOST_BENT * np.ptp(along), 10 * SAME_PLACE))


def on_straight_line(x: Floats, y: Floats, name: str, on_line: Bools | None = None) -> Loaded[tuple[Floats, Floats]]:
    """As `along_line`, for stations that must lie on one line. Only others, such as shots, keep a distance off it."""
    line = along_line(x, y, name, on_line)
    along, off = line.value
    stations = np.full(len(x), True) if on_line is None else on_line
    if is_bent(along[stations], off[stations]) and np.ptp(along[stations]) > SAME_PLACE:
        raise MintropError(
            Message("line_is_bent", name, off=Length(off[stations].max()), length=Length(np.ptp(along[stations])))
        )
    return Loaded((along, np.where(off > off[stations].max() + 1e-3, off, 0.0)), line.notes)


def in_degrees(name: str) -> MintropError:
    """The error for a table of longitudes and latitudes."""
    return MintropError(f"{name} gives longitude and latitude.", "Convert them to easting and northing, such as UTM.")
