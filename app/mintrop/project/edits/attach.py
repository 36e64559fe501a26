"""Puts imported picks on their traces. Those that match none get traces without samples."""

from dataclasses import replace

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.formats.names import name_key
from mintrop.geometry.ground import ground_of
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Ints
from mintrop.project.document import Project
from mintrop.survey.line import Line, Shot, Traces
from mintrop.survey.picks import Picks, spacing, stations

MATCH = 0.1
"""A pick is on a trace when both its positions are within this share of the station spacing."""


def attach_picks(project: Project, picks: Picks, source: str) -> Loaded[Project]:
    """The project with `picks` in its active set, in place of any on the same traces.

    Picks that name the records of another set's component go into that set, which becomes active.
    """
    project = _on_their_component(project, picks)
    line = project.line
    notes = []
    traces = _match(line, picks)
    loose = traces < 0
    if line.records and loose.any():
        notes.append(Message("picks_without_trace", source, loose=int(loose.sum()), count=len(picks)))
    if replaced := int(np.isfinite(project.picks.time[traces[~loose]]).sum()):
        notes.append(Message("picks_replaced", source, count=int(replaced)))
    level = not (line.traces.receiver_elevation.any() or line.per_trace("elevation").any())
    if level and len(line.traces) and picks.receiver_elevation.any():
        line = line.draped(ground_of(picks))
        notes.append(Message("elevations_from_picks", source))
    traces[loose] = len(line.traces) + np.arange(loose.sum())
    project = project.with_line(_with_bare_traces(line, picks.take(loose)) if loose.any() else line)
    project = project.with_picks(
        traces,
        time=picks.time,
        error=picks.error,
        doubt=0.0,
        state=picks.state,
        layer=picks.layer,
        amplitude=picks.amplitude,
    )
    return Loaded(project, tuple(notes))


def _on_their_component(project: Project, picks: Picks) -> Project:
    if not project.pick_set.component:
        return project
    files = np.array([name_key(name) for name in project.line.origins[0].tolist()])
    named = np.isin(files, [name_key(name) for name in set(picks.file.tolist())]) & (files != "")
    counts = [(project.line.of_component(each.component).in_use & named).sum() for each in project.pick_sets]
    return project if counts[project.active] == max(counts) else replace(project, active=int(np.argmax(counts)))


def _tolerance(line: Line) -> float:
    return MATCH * min(spacing(line.traces.receiver_x), spacing(line.shot_x) if np.ptp(line.shot_x) else np.inf)


def _match(line: Line, picks: Picks) -> Ints:
    """Each pick's trace, or -1: by file and channel where it names them, otherwise by position. No trace gets two."""
    found = np.full(len(picks), -1)
    if not len(line.traces):
        return found
    named = {
        (name_key(file), channel): trace
        for index, shot in enumerate(line.shots)
        for blow in shot.blows
        for traces in [line.recorded_traces_of(index)]
        for rows in [line.traces.row[traces]]
        for file, channel, trace in zip(
            blow.record.file_names[rows].tolist(),
            blow.record.channels.number[rows].tolist(),
            traces.tolist(),
            strict=True,
        )
    }
    free = line.in_use.copy()
    tolerance = _tolerance(line)
    for row, key in enumerate(zip(map(name_key, picks.file.tolist()), picks.channel.tolist(), strict=True)):
        if key in named and free[named[key]]:
            found[row] = named[key]
            free[named[key]] = False
    positions, shot = stations(picks.shot_x)
    for index, x in enumerate(positions):
        near = np.flatnonzero(abs(line.shot_x - x) <= tolerance)
        for row in np.flatnonzero((shot == index) & (found < 0)).tolist() if len(near) else ():
            apart = np.where(free[near], abs(line.traces.receiver_x[near] - picks.receiver_x[row]), np.inf)
            if apart.min() <= tolerance:
                found[row] = near[apart.argmin()]
                free[found[row]] = False
    return found


def _with_bare_traces(line: Line, picks: Picks) -> Line:
    """The line with a trace for each pick, under the shot at its position or under a new one."""
    places = np.column_stack([picks.shot_x, picks.shot_elevation, picks.shot_depth, picks.shot_offline])
    _, first, place = np.unique(places.round(3), axis=0, return_index=True, return_inverse=True)
    shots = list(line.shots)
    indices = []
    known = np.array([shot.x for shot in line.shots])
    tolerance = _tolerance(line) if len(line.traces) else 0.0
    for x, elevation, depth, offline in places[first].tolist():
        near = np.flatnonzero(abs(known - x) <= tolerance)
        indices.append(int(near[0]) if len(near) else len(shots))
        if not len(near):
            shots.append(Shot(x, elevation, depth, offline))
    bare = Traces(np.array(indices)[place], receiver_x=picks.receiver_x, receiver_elevation=picks.receiver_elevation)
    grown = replace(line, shots=tuple(shots), traces=Traces.join([line.traces, bare]))
    return grown.draped(line.topography) if line.topography and not picks.receiver_elevation.any() else grown
