"""Reasons to doubt a line's geometry that its positions alone give."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mintrop.numerics.arrays import Floats
from mintrop.survey.line import Line
from mintrop.survey.picks import NARROWEST_SPACING, WIDEST_SPACING, spacing, stations
from mintrop.survey.units import in_full

FURTHEST_SHOT = 20
"""In lengths of the spread."""

UNEVEN, IMPOSSIBLE = 0.5, 2.0
"""Elevations of one station that differ by more than these many metres are doubted, and refused."""


@dataclass(frozen=True)
class Doubt:
    """A doubt about the geometry of some shots. One that is `certain` stops any section from being made."""

    text: str
    shots: tuple[int, ...]
    certain: bool = False
    misplaced: bool = False  # the records show that the shots were elsewhere


def name_shots(line: Line, shots: Sequence[int]) -> str:
    """The first few of these shots by name."""
    names = [line.shots[shot].name or f"the shot at {in_full(line.shots[shot].x)} m" for shot in shots[:4]]
    return ", ".join(names) + (f" and {len(shots) - 4} more" if len(shots) > 4 else "")


def repeated_shots(line: Line, among: Sequence[int] | None = None) -> list[list[int]]:
    """Groups of recorded shots that have one position, one spread and one sample interval."""
    groups: dict[object, list[int]] = {}
    for index in range(len(line.shots)) if among is None else among:
        shot, traces = line.shots[index], line.traces.take(line.all_traces_of(index))
        if shot.blows and not traces.dropped.all() and np.ptp(traces.receiver_x) + (len(traces) <= 3):
            place = np.round([shot.x, shot.depth, shot.offline, *traces.receiver_x], 2) + 0.0
            groups.setdefault((place.tobytes(), traces.row.tobytes(), shot.blows[0].record.interval), []).append(index)
    return [group for group in groups.values() if len(group) > 1]


def position_doubts(line: Line) -> list[Doubt]:
    """What is implausible in the positions of the recorded shots, and in the ground under all receivers."""
    found: dict[tuple[str, bool], list[int]] = defaultdict(list)
    for index in range(len(line.shots)):
        if len(line.recorded_traces_of(index)) and (problem := _position_problem(line, index)):
            found[problem].append(index)
    for shots in repeated_shots(line) if not any(certain for _, certain in found) else ():
        found["shots share a position. If they are repeated blows, stack them; if not, correct it.", False] += shots
    doubts = [
        Doubt(f"{name_shots(line, shots)}: {text}", tuple(shots), certain) for (text, certain), shots in found.items()
    ]
    traces = line.traces.take(line.in_use & ~line.traces.killed)
    surface = surface_problem(traces.receiver_x, traces.receiver_elevation)
    if surface and not any(doubt.certain for doubt in doubts):
        doubts.insert(0, Doubt(surface[0], tuple(np.unique(traces.shot).tolist()), surface[1]))
    return doubts


def surface_problem(x: Floats, elevation: Floats) -> tuple[str, bool] | None:
    """Why receivers at these places cannot lie along one ground surface, and whether that is certain."""
    if not len(x):
        return None
    places, station = stations(x)
    low, high = np.full(len(places), np.inf), np.full(len(places), -np.inf)
    np.minimum.at(low, station, elevation)
    np.maximum.at(high, station, elevation)
    worst = int((high - low).argmax())
    at, span = f"{in_full(places[worst])} m", f"{in_full(low[worst])} m to {in_full(high[worst])} m"
    if (apart := high[worst] - low[worst]) > UNEVEN:
        levels, stacked = len(stations(elevation[station == worst])[0]), np.mean(high - low > UNEVEN)
        if levels > 3 and (stacked < 0.5 or len(places) < 4):
            return (
                f"The stations are not on one line along the ground: {levels} geophones are at {at}, at elevations "
                f"from {span}. They may be down a borehole, or on a line that crosses this one."
            ), True
        return (
            f"The geophone at {at} has elevations from {span}, and a station can have only one. "
            "Recorders often write their own satellite height. Give the line its topography."
        ), bool(apart > IMPOSSIBLE)
    if len(places) > 3 and np.mean(abs(np.diff(low)) > 2 * np.diff(places) + UNEVEN) > 0.3:
        return (
            "The stations are not on one line along the ground: it would be steeper than 2 in 1 between many of them. "
            "They may be down a borehole or on crossing lines, or their elevations may be wrong."
        ), True
    return None


def _position_problem(line: Line, index: int) -> tuple[str, bool] | None:
    shot, traces = line.shots[index], line.recorded_traces_of(index)
    x, record = line.traces.receiver_x[traces], shot.blows[0].record
    from_headers = (x == record.channels.receiver_x[line.traces.row[traces]]).all()
    if record.geographic and from_headers:
        return "the headers hold longitude and latitude, not distances along the line.", True
    if record.off_line and from_headers:
        return "the stations in the headers are not on one line, but on lines that cross or bend sharply.", True
    distinct = len(stations(x)[0])
    if distinct == 1 and len(stations(line.traces.receiver_elevation[traces], UNEVEN / 2)[0]) > 3:
        return "the receivers are one above another, as down a borehole, and not along the ground.", True
    if len(x) > 1 and distinct == 1:
        return f"every receiver is at {in_full(x[0])} m, so the headers hold no geometry.", True
    if distinct > 1 and not NARROWEST_SPACING <= (step := spacing(x)) <= WIDEST_SPACING:
        return f"the receivers are {step:.3g} m apart, so the headers' unit or scale is wrong.", True
    if distinct > 3 and abs(x - shot.x).min() > FURTHEST_SHOT * np.ptp(x):
        return f"the shot is more than {FURTHEST_SHOT} spread lengths from its receivers.", True
    if distinct < len(x):
        return "several channels have the same position.", False
    return None
