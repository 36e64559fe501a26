"""Edits that mend the faults which the records and the picks show in a line's geometry."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from mintrop.geometry.mending import channels_are_reversed, positions_of_numbered_shots, usual_spread
from mintrop.geometry.plausibility import name_shots
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Floats
from mintrop.project.document import Edit, Project
from mintrop.project.edits.layout import geophones_of, reverse_channels, set_geophones, set_receivers, set_shots
from mintrop.project.edits.traces import at_same_geophones, toggle_traces
from mintrop.project.results.geometry import loudest_traces
from mintrop.survey.line import Line
from mintrop.survey.picks import SAME_PLACE, spacing


def mend_misplaced(line: Line, misplaced: Sequence[int]) -> tuple[str, Edit] | None:
    """The name and the edit that bring shots to where their energy is, if the records leave no doubt how."""
    traces = np.array(loudest_traces(line), np.int64)
    shots = line.traces.shot[traces]
    x = line.traces.receiver_x
    claimed = line.shot_x[traces]
    loudest = x[traces]
    step = spacing(x[line.in_use])
    ends = np.array([np.sort(x[line.recorded_traces_of(shot)])[[0, -1]] for shot in shots]).reshape(-1, 2)
    wrong = np.isin(shots, misplaced)
    if wrong.sum() > 1 and channels_are_reversed(claimed, loudest, ends, step):
        return "Reverse the channels", partial(reverse_channels, shots=shots)
    if (found := positions_of_numbered_shots(claimed, loudest, ends, step)) is not None:
        return "Place the shots", partial(_place, shots=shots.tolist(), x=found)
    if 3 * wrong.sum() <= len(shots) and ((ends[:, 0] < loudest) & (loudest < ends[:, 1]))[wrong].all():
        return "Place the shots", partial(_place, shots=shots[wrong].tolist(), x=loudest[wrong])
    return None


def _place(project: Project, shots: list[int], x: Floats) -> Project:
    moved = [shot for shot, place in zip(shots, x, strict=True) if abs(project.line.shots[shot].x - place) > SAME_PLACE]
    note = Message("placed_by_energy", name_shots(project.line, moved))
    return set_shots(project, shots, x, "x").with_notes((note,))


def mend_channels(line: Line, shots: Sequence[int]) -> Edit | None:
    """The edit that gives these shots the spread of most others, if they differ from it in only a few channels."""
    spreads = [line.traces.receiver_x[line.recorded_traces_of(shot)] for shot in range(len(line.shots))]
    usual = []
    for shot in shots:
        if (spread := usual_spread(spreads[shot], spreads)) is None:
            return None
        usual.append(spread)

    def edit(project: Project) -> Project:
        for shot, x in zip(shots, usual, strict=True):
            traces, number = geophones_of(line, shot)
            rows = number[np.isin(traces, line.recorded_traces_of(shot))]
            project = set_geophones(project, [shot], rows, x, "receiver_x")
        return project

    return edit


def swap_geophones(project: Project, one: float, other: float) -> Project:
    """Give the channels at each of two positions the position and the elevation of the other."""
    old = project.line.traces
    here, there = (np.flatnonzero(abs(old.receiver_x - x) <= SAME_PLACE) for x in (one, other))
    for traces, source in ((here, there[0]), (there, here[0])):
        for name in ("receiver_x", "receiver_elevation"):
            project = set_receivers(project, traces, getattr(old, name)[source], name)
    return project


def reverse_geophone(project: Project, trace: int) -> Project:
    """Reverse the polarity of a trace's geophone in every shot."""
    return toggle_traces(project, at_same_geophones(project, np.array([trace])), "flipped")
