"""Reasons to doubt a line's geometry that its positions alone give."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mintrop.messages.message import Message, Value
from mintrop.messages.quantities import Length, Position
from mintrop.numerics.arrays import Floats
from mintrop.survey.line import Line
from mintrop.survey.picks import NARROWEST_SPACING, WIDEST_SPACING, spacing, stations
from mintrop.survey.records import VERTICAL

FURTHEST_SHOT = 20
"""In lengths of the spread."""

DOUBTED_MISCLOSURE, REFUSED_MISCLOSURE = 0.5, 2.0
"""Elevations of one station that differ by more than these many metres are doubted, and refused."""


@dataclass(frozen=True)
class Doubt:
    """A doubt about the geometry of some shots. One that is `certain` stops any section from being made."""

    message: Message
    shots: tuple[int, ...]
    certain: bool = False
    misplaced: bool = False  # the records show that the shots were elsewhere


def name_shots(line: Line, shots: Sequence[int]) -> Value:
    """The first few of these shots by name."""
    names = tuple(line.shots[shot].name or Message("shot_at", x=Position(line.shots[shot].x)) for shot in shots[:4])
    return Message("and_more", named=names, count=len(shots) - 4) if len(shots) > 4 else names


def repeated_shots(line: Line, among: Sequence[int] | None = None) -> list[list[int]]:
    """Groups of recorded shots that have one position, one spread, one sample interval and the same components."""
    groups: dict[object, list[int]] = {}
    for index in range(len(line.shots)) if among is None else among:
        shot = line.shots[index]
        traces = line.traces.take(line.all_traces_of(index))
        if shot.blows and not traces.dropped.all() and np.ptp(traces.receiver_x) + (len(traces) <= 3):
            place = np.round([shot.x, shot.depth, shot.offline, *traces.receiver_x], 2) + 0.0
            record = shot.blows[0].record
            kinds = tuple(name or VERTICAL for name in record.channels.component.tolist())
            groups.setdefault((place.tobytes(), traces.row.tobytes(), record.interval, kinds), []).append(index)
    return [group for group in groups.values() if len(group) > 1]


def position_doubts(line: Line) -> list[Doubt]:
    """What is implausible in the positions of the recorded shots, and in the ground under all receivers."""
    found: dict[tuple[Message, bool], list[int]] = defaultdict(list)
    for index in range(len(line.shots)):
        if len(line.recorded_traces_of(index)) and (problem := _position_problem(line, index)):
            found[problem].append(index)
    for shots in repeated_shots(line) if not any(certain for _, certain in found) else ():
        found[
            Message("shared_position"),
            False,
        ] += shots
    doubts = [
        Doubt(message.about(name_shots(line, shots)), tuple(shots), certain)
        for (message, certain), shots in found.items()
    ]
    traces = line.traces.take(line.in_use & ~line.traces.killed)
    surface = surface_problem(traces.receiver_x, traces.receiver_elevation)
    if surface and not any(doubt.certain for doubt in doubts):
        doubts.insert(0, Doubt(surface[0], tuple(np.unique(traces.shot).tolist()), surface[1]))
    return doubts


def surface_problem(x: Floats, elevation: Floats) -> tuple[Message, bool] | None:
    """Why receivers at these places cannot lie along one ground surface, and whether that is certain."""
    if not len(x):
        return None
    places, station = stations(x)
    low = np.full(len(places), np.inf)
    high = np.full(len(places), -np.inf)
    np.minimum.at(low, station, elevation)
    np.maximum.at(high, station, elevation)
    worst = int((high - low).argmax())
    x_at, lowest, highest = (Position(each[worst]) for each in (places, low, high))
    if (apart := high[worst] - low[worst]) > DOUBTED_MISCLOSURE:
        levels = len(stations(elevation[station == worst])[0])
        stacked = np.mean(high - low > DOUBTED_MISCLOSURE)
        if levels > 3 and (stacked < 0.5 or len(places) < 4):
            return Message("geophones_stacked", count=levels, x=x_at, low=lowest, high=highest), True
        return Message("two_elevations", x=x_at, low=lowest, high=highest), bool(apart > REFUSED_MISCLOSURE)
    if len(places) > 3 and np.mean(abs(np.diff(low)) > 2 * np.diff(places) + DOUBTED_MISCLOSURE) > 0.3:
        return Message("ground_too_steep"), True
    return None


def _position_problem(line: Line, index: int) -> tuple[Message, bool] | None:
    shot = line.shots[index]
    traces = line.recorded_traces_of(index)
    x = line.traces.receiver_x[traces]
    record = shot.blows[0].record
    from_headers = (x == record.channels.receiver_x[line.traces.row[traces]]).all()
    if record.geographic and from_headers:
        return Message("headers_in_degrees"), True
    if record.off_line and from_headers:
        return Message("headers_off_line"), True
    distinct = len(stations(x)[0])
    if distinct == 1 and len(stations(line.traces.receiver_elevation[traces], DOUBTED_MISCLOSURE / 2)[0]) > 3:
        return Message("downhole"), True
    if len(x) > 1 and distinct == 1:
        return Message("no_geometry", x=Position(x[0])), True
    if distinct > 1 and not NARROWEST_SPACING <= (step := spacing(x)) <= WIDEST_SPACING:
        return Message("impossible_spacing", spacing=Length(step)), True
    if distinct > 3 and abs(x - shot.x).min() > FURTHEST_SHOT * np.ptp(x):
        return Message("shot_too_far", count=FURTHEST_SHOT), True
    if distinct < len(x):
        return Message("channels_share_position"), False
    return None
