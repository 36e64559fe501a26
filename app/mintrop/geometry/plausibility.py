"""Reasons to doubt a line's geometry that its positions alone give."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mintrop.survey.line import Line
from mintrop.survey.picks import NARROWEST_SPACING, WIDEST_SPACING, spacing, stations
from mintrop.survey.units import in_full

FURTHEST_SHOT = 20
"""In lengths of the spread."""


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
    """What is implausible in the positions of the recorded shots."""
    found: dict[tuple[str, bool], list[int]] = defaultdict(list)
    for index in range(len(line.shots)):
        if len(line.recorded_traces_of(index)) and (problem := _position_problem(line, index)):
            found[problem].append(index)
    for shots in repeated_shots(line) if not any(certain for _, certain in found) else ():
        found["shots share a position. If they are repeated blows, stack them; if not, correct it.", False] += shots
    return [
        Doubt(f"{name_shots(line, shots)}: {text}", tuple(shots), certain) for (text, certain), shots in found.items()
    ]


def _position_problem(line: Line, index: int) -> tuple[str, bool] | None:
    shot, traces = line.shots[index], line.recorded_traces_of(index)
    x, record = line.traces.receiver_x[traces], shot.blows[0].record
    if record.geographic and (x == record.channels.receiver_x[line.traces.row[traces]]).all():
        return "the headers hold longitude and latitude, not distances along the line.", True
    distinct = len(stations(x)[0])
    if len(x) > 1 and distinct == 1:
        return f"every receiver is at {in_full(x[0])} m, so the headers hold no geometry.", True
    if distinct > 1 and not NARROWEST_SPACING <= (step := spacing(x)) <= WIDEST_SPACING:
        return f"the receivers are {step:.3g} m apart, so the headers' unit or scale is wrong.", True
    if distinct > 3 and abs(x - shot.x).min() > FURTHEST_SHOT * np.ptp(x):
        return f"the shot is more than {FURTHEST_SHOT} spread lengths from its receivers.", True
    if distinct < len(x):
        return "several channels have the same position.", False
    return None
