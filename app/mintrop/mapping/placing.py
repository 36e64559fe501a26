"""Puts a line on the map and on the terrain model, and measures how well it fits there."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mintrop.mapping.plane import chainage
from mintrop.mapping.raster import Terrain
from mintrop.numerics.arrays import Columns, Complexes, Floats, Texts, column
from mintrop.survey.line import Line
from mintrop.survey.picks import SAME_PLACE, stations
from mintrop.survey.topography import Topography

OTHER_DATUM = 1.0
"""Levels that lie this many metres from the terrain model, in the median, count from another datum."""
MOST_SHORTENING = 0.05
"""A bend that shortens a ray by more than this share, as one of 36° does, is too great for a 2-D section."""
MOST_STRETCH = 0.03
"""The share by which a line's length on the map may differ from that between its stations."""


@dataclass(frozen=True, eq=False)
class SurveyedPoints(Columns):
    """For each point, the name of its line, its position `x` along that and its position on the map, in metres."""

    line: Texts = column(str)
    x: Floats = column(float)
    position: Complexes = column(complex)


def _places(line: Line) -> tuple[Floats, Floats]:
    """The positions and elevations of the shots and of the geophones in use."""
    used = line.in_use
    x = np.r_[line.traces.receiver_x[used], line.shot_x[used]]
    return x, np.r_[line.traces.receiver_elevation[used], line.per_trace("elevation")[used]]


def _own_ground(line: Line) -> Topography:
    """The line's topography, or else the ground through its geophones."""
    x, first = np.unique(line.traces.receiver_x[line.in_use], return_index=True)
    return line.topography or Topography(x, line.traces.receiver_elevation[line.in_use][first])


def on_map(line: Line, points: SurveyedPoints) -> Line:
    """The line through two or more points in order of x. Beyond them it keeps its overall bearing."""
    ground = _own_ground(line)
    path = Topography(points.x, 0 * points.x, points.position.real, points.position.imag)
    x = np.union1d(points.x, ground.x[abs(ground.x[:, None] - points.x).min(axis=1) > SAME_PLACE])
    return replace(line, topography=Topography(x, ground.elevation_at(x), *path.map_position(x)), true_distances=True)


def path_of(line: Line) -> tuple[Floats, Complexes]:
    """Positions along a mapped line from its first station to its last, and where those are on the map."""
    assert line.topography is not None
    x = np.union1d(line.ends, line.topography.x.clip(*line.ends))
    return x, line.topography.positions(x)


def shortening(line: Line) -> float:
    """The greatest share by which a straight path is shorter than the line, over at least a quarter of its length."""
    assert line.topography is not None
    points = line.topography.positions(np.linspace(line.ends[0], line.ends[1], 17))
    along = chainage(points)
    first, last = np.triu_indices(len(points), 4)
    return float(1 - ((abs(points[last] - points[first]) + 1e-9) / (along[last] - along[first] + 1e-9)).min())


def overhang(line: Line) -> float:
    """How far the geophones of a mapped line reach beyond the stretch that was placed, in metres."""
    assert line.topography is not None
    x = line.traces.receiver_x[line.in_use]
    return float(max(line.topography.x[0] - x.min(), x.max() - line.topography.x[-1], 0))


class LevelCheck(NamedTuple):
    """How a line's levels compare with a terrain model, in metres.

    `covered` is the share of its stations that the model has. `offset` is the median of the model less the line, and
    `scatter` the RMS of what is left. A `flat` line has no levels of its own.
    """

    covered: float
    offset: float
    scatter: float
    flat: bool


def check_levels(line: Line, terrain: Terrain) -> LevelCheck:
    """Compare the levels of a mapped line's stations with a terrain model."""
    assert line.topography is not None
    x, level = _places(line)
    rows = np.unique(x, return_index=True)[1]
    rows = rows[(x[rows] >= line.ends[0]) & (x[rows] <= line.ends[1])]
    apart = terrain.at(line.topography.positions(x[rows])) - level[rows]
    known = apart[np.isfinite(apart)]
    offset = float(np.median(known)) if len(known) else np.nan
    scatter = float(np.sqrt(np.mean((known - offset) ** 2))) if len(known) else np.nan
    return LevelCheck(len(known) / len(rows), offset, scatter, bool(np.ptp(level) < SAME_PLACE))


def raised(line: Line, by: float) -> Line:
    """The line with so many metres added to every level."""
    shots = tuple(replace(shot, elevation=shot.elevation + by) for shot in line.shots)
    traces = replace(line.traces, receiver_elevation=line.traces.receiver_elevation + by)
    ground = line.topography and replace(line.topography, elevation=line.topography.elevation + by)
    return replace(line, shots=shots, traces=traces, topography=ground)


def on_terrain(line: Line, terrain: Terrain) -> Line:
    """A mapped line with the terrain model's levels in place of its own. They run straight across a hole."""
    assert line.topography is not None
    x = stations(np.r_[_places(line)[0], line.topography.x])[0]
    level = terrain.at(line.topography.positions(x))
    level = np.interp(x, x[np.isfinite(level)], level[np.isfinite(level)]).round(3)
    return line.draped(Topography(x, level, *line.topography.map_position(x)))
