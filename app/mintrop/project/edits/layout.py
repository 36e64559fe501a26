"""Lays out shots and receivers. Picks belong to traces, so they go wherever their traces go."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from mintrop.geometry.ground import station_means
from mintrop.geometry.tape import horizontal_positions
from mintrop.numerics.arrays import Floats, Ints
from mintrop.picking.energy import loudest_trace
from mintrop.project.document import Project
from mintrop.project.results.geometry import energy_of
from mintrop.survey.errors import MintropError, Progress, no_progress
from mintrop.survey.line import Line
from mintrop.survey.picks import SAME_PLACE, stations

Shots = Sequence[int] | Ints


def _finite(values: ArrayLike, count: int) -> Floats:
    numbers = np.broadcast_to(np.asarray(values, dtype=float), count)
    if not np.isfinite(numbers).all():
        raise MintropError("A position cannot be left empty.")
    return numbers


def _ground(line: Line, x: Floats) -> Floats | None:
    """The elevation at new positions: from the topography, or else from the receivers if they have any."""
    if line.topography:
        return line.topography.elevation_at(x)
    known, elevation = station_means(line.traces.receiver_x, line.traces.receiver_elevation)
    return np.interp(x, known, elevation) if len(known) > 1 and np.ptp(elevation) else None


def set_shots(project: Project, shots: Shots, values: ArrayLike, name: str) -> Project:
    """Set "x", "elevation", "depth" or "offline" of these shots. A shot that moves stays on the ground."""
    numbers = _finite(values, len(shots))
    changed = list(project.line.shots)
    if name == "depth" and (numbers < 0).any():
        raise MintropError("A shot's depth is measured down from the ground, and cannot be negative.")
    ground = _ground(project.line, numbers) if name == "x" else None
    for place, shot in enumerate(shots):
        more = {} if ground is None else {"elevation": float(ground[place])}
        changed[shot] = replace(changed[shot], **{name: float(numbers[place])}, **more)  # type: ignore[arg-type]
    return replace(project, line=replace(project.line, shots=tuple(changed)))


def set_receivers(project: Project, traces: Ints, values: ArrayLike, name: str = "receiver_x") -> Project:
    """Set "receiver_x" or "receiver_elevation" of these traces. A receiver that moves stays on the topography."""
    line = project.line
    changes = {name: _finite(values, len(traces))}
    if name == "receiver_x" and line.topography:
        changes["receiver_elevation"] = line.topography.elevation_at(changes[name])
    return replace(project, line=replace(line, traces=line.traces.put(traces, **changes)))


def geophones_of(line: Line, shot: int) -> tuple[Ints, Ints]:
    """A shot's recorded traces, or else its others, and each one's geophone from 0. Components share their geophone."""
    traces = line.all_traces_of(shot)
    traces = traces[line.traces.row[traces] >= 0] if line.shots[shot].blows else traces
    component = line.origins[2][traces]
    number = np.zeros(len(traces), np.int64)
    for name in np.unique(component):
        number[component == name] = np.arange((component == name).sum())
    return traces, number


def fill_receivers(project: Project, shots: Shots, first: float, spacing: float, roll: float = 0.0) -> Project:
    """Put channel 1 at `first` and the others `spacing` apart. The spread moves on by `roll` with each shot."""
    if not spacing:
        raise MintropError("The spacing of the receivers cannot be zero.")
    spreads = [geophones_of(project.line, shot) for shot in shots]
    x = [first + roll * place + spacing * number for place, (_, number) in enumerate(spreads)]
    return set_receivers(project, np.concatenate([traces for traces, _ in spreads]), np.concatenate(x).round(6))


def roll_receivers(project: Project, shots: Shots, by: float) -> Project:
    """Move the spreads of these shots along the line."""
    traces = np.flatnonzero(np.isin(project.line.traces.shot, shots))
    return set_receivers(project, traces, project.line.traces.receiver_x[traces] + by)


def reverse_channels(project: Project, shots: Shots) -> Project:
    """Give the first channel the place of the last, and so on."""
    line = project.line
    source = np.arange(len(project.line.traces))
    for traces, number in (geophones_of(line, shot) for shot in shots):
        source[traces] = traces[np.unique(number, return_index=True)[1]][number.max(initial=0) - number]
    x, elevation = line.traces.receiver_x[source], line.traces.receiver_elevation[source]
    return replace(project, line=replace(line, traces=replace(line.traces, receiver_x=x, receiver_elevation=elevation)))


def same_spread(line: Line, shot: int) -> list[int]:
    """The shots that were recorded with the receivers where this one has them."""
    spreads = [line.traces.receiver_x[geophones_of(line, other)[0]] for other in range(len(line.shots))]
    x = spreads[shot]
    return [i for i, other in enumerate(spreads) if len(other) == len(x) and np.allclose(other, x, 0, SAME_PLACE)]


def set_geophones(project: Project, shots: Shots, rows: Ints, values: ArrayLike, name: str) -> Project:
    """Set a position of the same geophones in each of these shots, which have equally many."""
    given = dict(zip(rows.tolist(), _finite(values, len(rows)).tolist(), strict=True))
    traces, number = (np.concatenate(p) for p in zip(*(geophones_of(project.line, s) for s in shots), strict=True))
    wanted = np.isin(number, rows)
    return set_receivers(project, traces[wanted], [given[row] for row in number[wanted].tolist()], name)


def shots_at_loudest_trace(project: Project, shots: Shots, progress: Progress = no_progress) -> Project:
    """Put each recorded shot at the receiver that it shook most. That cannot find a shot beyond the spread."""
    line = project.line
    found = {}
    for done, shot in enumerate(shots):
        progress(done / len(shots))
        if len(traces := line.recorded_traces_of(shot)):
            order = np.argsort(x := line.traces.receiver_x[traces], kind="stable")
            found[int(shot)] = x[order][loudest_trace(energy_of(line, shot).rms[order])]
    return set_shots(project, list(found), list(found.values()), "x")


def _moved(project: Project, old: Floats, new: Floats) -> Project:
    """Every position mapped from `old` to `new`, at the elevation that it had."""
    line = project.line
    shot_x = np.interp([shot.x for shot in line.shots], old, new).tolist()
    ground = line.topography and replace(line.topography, x=np.interp(line.topography.x, old, new))
    traces = replace(line.traces, receiver_x=np.interp(line.traces.receiver_x, old, new))
    shots = tuple(replace(shot, x=x) for shot, x in zip(line.shots, shot_x, strict=True))
    return replace(project, line=replace(line, shots=shots, traces=traces, topography=ground))


def from_tape(project: Project) -> Project:
    """Take every position as measured along the ground, and make it horizontal. The first receiver stays."""
    line = project.line
    if line.horizontal:
        raise MintropError("The positions have been converted from tape distances already.")
    tape = stations(np.r_[line.traces.receiver_x, line.shot_x, line.topography.x if line.topography else []])[0]
    if (elevation := _ground(line, tape)) is None:
        raise MintropError(
            "Tape distances can be made horizontal only with elevations.", "Import the topography first."
        )
    moved = _moved(project, tape, horizontal_positions(tape, elevation, line.traces.receiver_x.min()))
    return replace(moved, line=replace(moved.line, horizontal=True))


def scale_positions(project: Project, factor: float) -> Project:
    """Multiply the position of every shot and receiver, for headers in the wrong unit."""
    if not factor:
        raise MintropError("Positions cannot be multiplied by zero.")
    line = project.line
    scaled = set_receivers(project, np.arange(len(line.traces)), factor * line.traces.receiver_x)
    return set_shots(scaled, range(len(line.shots)), [factor * shot.x for shot in line.shots], "x")


def present_layout(line: Line) -> dict[str, float]:
    """Where the `first` channel and the first `shot` are, with the usual `spacing` and `step` between them."""
    if not line.shots:
        return {"first": 0.0, "spacing": 1.0, "shot": 0.0, "step": 1.0}
    receivers = np.nan_to_num(line.traces.receiver_x[line.traces.shot == 0])
    shots = np.nan_to_num([shot.x for shot in line.shots])
    spacing, step = (float(np.median(np.diff(x))) if len(x) > 1 else 0.0 for x in (receivers, shots))
    return {"first": float(receivers[0]), "spacing": spacing or 1.0, "shot": float(shots[0]), "step": step or 1.0}
