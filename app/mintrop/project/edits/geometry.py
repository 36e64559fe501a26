"""Edits of a line's geometry and timing. Picks belong to traces, so they go wherever their traces go."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from mintrop.formats.loaded import Loaded
from mintrop.formats.names import name_key
from mintrop.formats.tables.geometry import GeometryTable
from mintrop.geometry.plausibility import name_shots
from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal, Position
from mintrop.numerics.arrays import Floats, Ints
from mintrop.picking.quality.triggers import ShotShifts
from mintrop.project.document import Project
from mintrop.survey.errors import MintropError
from mintrop.survey.line import Line
from mintrop.survey.picks import SAME_PLACE
from mintrop.survey.topography import Topography

_SHOT_COLUMNS = {"x": "shot_x", "elevation": "shot_elevation", "depth": "shot_depth", "offline": "shot_offline"}


def delay_picks(project: Project, traces: Ints, seconds: Floats | float) -> Project:
    """Move the picks of every set on these traces later, after their time axis moved."""
    sets = (
        replace(
            s,
            picks=s.picks.put(
                traces, **{name: getattr(s.picks, name)[traces] + seconds for name in ("time", "peak", "trough")}
            ),
        )
        for s in project.pick_sets
    )
    return replace(project, pick_sets=tuple(sets))


def set_time_shift(project: Project, traces: Ints, seconds: ArrayLike) -> Project:
    """Set what is added to the time axis of these traces."""
    line = project.line
    shifted = line.traces.put(traces, time_shift=seconds)
    change = (shifted.time_shift - line.traces.time_shift)[traces]
    return delay_picks(replace(project, line=replace(line, traces=shifted)), traces, change)


def with_topography(project: Project, topography: Topography, source: str) -> Loaded[Project]:
    """Lay the line on a topography."""
    line = project.line
    notes = []
    x = np.r_[line.traces.receiver_x, line.shot_x]
    beyond = np.unique(x[(x < topography.x[0] - SAME_PLACE) | (x > topography.x[-1] + SAME_PLACE)])
    reach = Message("runs_from", file=source, first=Position(topography.x[0]), last=Position(topography.x[-1]))
    if len(x) and len(beyond) == len(np.unique(x)):
        raise MintropError(Message("other_origin", reach=reach, first=Position(x.min()), last=Position(x.max())))
    if len(beyond):
        notes.append(Message("level_beyond", reach=reach, count=len(beyond)))
    return Loaded(replace(project, line=line.draped(topography)), tuple(notes))


def geometry_table(project: Project) -> GeometryTable:
    """The geometry of every trace of every record, but for those that were dropped."""
    line = project.line
    parts = []
    for index, shot in enumerate(line.shots):
        traces = line.traces.take(line.all_traces_of(index))
        traces = traces.take((traces.row >= 0) & ~traces.dropped)
        for blow in shot.blows:
            columns = {column: np.full(len(traces), getattr(shot, name)) for name, column in _SHOT_COLUMNS.items()}
            parts.append(
                GeometryTable(
                    file=blow.record.file_names[traces.row],
                    channel=blow.record.channels.number[traces.row],
                    receiver_x=traces.receiver_x,
                    receiver_elevation=traces.receiver_elevation,
                    time_shift=traces.time_shift + blow.start - blow.record.first_sample,
                    **columns,
                )
            )
    if not parts:
        raise MintropError(
            "The line has no records, so its geometry is that of its picks.", "Export the picks instead."
        )
    return GeometryTable.join(parts)


def with_geometry(project: Project, table: GeometryTable, source: str) -> Loaded[Project]:
    """Place the traces that the table names by file and channel, and drop the recorded traces that it omits."""
    line = project.line
    names = [name_key(file) for file in table.file.tolist()]
    row_of = {key: row for row, key in enumerate(zip(names, table.channel.tolist(), strict=True))}
    files, channels, _ = line.origins
    keys = zip(map(name_key, files.tolist()), channels.tolist(), strict=True)
    alone = {name_key(name) for record in line.records for name, _ in record.parts}  # the one trace of its file
    rows = np.array([row_of.get(key, row_of.get((key[0], 1), -1) if key[0] in alone else -1) for key in keys], np.int64)
    if not (rows >= 0).any():
        raise MintropError(f"{source} names none of the line's records. Its first file is {table.file[0]}.")
    traces = np.flatnonzero(rows >= 0)
    if len(np.unique(rows[traces])) < len(traces):
        raise MintropError(f"{source} cannot be used: several records of the line have the same file name.")
    given = table.take(rows[traces])
    shots = list(line.shots)
    overridden = np.zeros(len(traces))
    for index in np.unique(line.traces.shot[traces]):
        here = line.traces.shot[traces] == index
        values = {name: getattr(given, column)[here] for name, column in _SHOT_COLUMNS.items()}
        if any(np.ptp(value) > SAME_PLACE for value in values.values()):
            raise MintropError(f"{source} gives the one shot of {shots[index].name} several positions.")
        shots[index] = replace(shots[index], **{name: float(value[0]) for name, value in values.items()})
        overridden[here] = shots[index].blows[0].start - shots[index].blows[0].record.first_sample
    placed = line.traces.put(traces, receiver_x=given.receiver_x, receiver_elevation=given.receiver_elevation)
    omitted = (rows < 0) & (line.traces.row >= 0)
    line = replace(line, shots=tuple(shots), traces=replace(placed, dropped=omitted))
    if not line.in_use.any():
        line = replace(line, component=str(line.origins[2][traces[0]]))
    if line.topography and not (given.receiver_elevation.any() or given.shot_elevation.any()):
        line = line.draped(line.topography)
    placed_project = set_time_shift(replace(project, line=line), traces, given.time_shift - overridden)
    return Loaded(placed_project, (_omissions(line, source),) if omitted.any() else ())


def _omissions(line: Line, source: str) -> Message:
    """The note on the traces that a geometry table omits: whole records, and channels of the others."""
    dropped = line.traces.dropped
    parts = []
    whole = np.setdiff1d(line.traces.shot[dropped], line.traces.shot[~dropped])
    if len(whole):
        parts.append(Message("whole_shots", shots=name_shots(line, whole.tolist())))
    if (some := dropped & ~np.isin(line.traces.shot, whole)).any():
        shots = np.unique(line.traces.shot[some]).tolist()
        channels = tuple(map(Ordinal, np.unique(line.origins[1][some])))
        parts.append(Message("channels_of_shots", channels=channels, shots=name_shots(line, shots)))
    return Message("traces_omitted", file=source, count=int(dropped.sum()), parts=tuple(parts))


def with_component(project: Project, component: str) -> Project:
    """Use the traces of another component. Each keeps its own picks, and any pick set that it has becomes active."""
    if component not in (known := project.line.components):
        raise MintropError(f"The records have no component {component}. They have {', '.join(known) or 'only one'}.")
    for index, pick_set in enumerate(project.pick_sets):
        if pick_set.component == component != project.pick_set.component:
            return replace(project, active=index)
    if project.pick_set.component:
        return project.with_pick_set(component=component)
    return replace(project, line=replace(project.line, component=component))


def apply_shifts(project: Project, shifts: ShotShifts) -> Project:
    """Add these shifts to the time axes of their shots, and so to their picks."""
    if not len(shifts):
        raise MintropError("No shot has a clear trigger error. To shift others, select their rows.")
    traces = project.line.traces
    by_shot = np.bincount(shifts.shot, shifts.shift, len(project.line.shots))
    moved = np.flatnonzero(by_shot[traces.shot])
    return set_time_shift(project, moved, (traces.time_shift + by_shot[traces.shot])[moved])
