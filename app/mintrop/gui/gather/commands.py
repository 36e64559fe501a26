"""Moving about the line and picking, from the keyboard and the menus."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mintrop.figures.charts.picking.gather import Sorting
from mintrop.gui.gather.tools import snap_to
from mintrop.gui.shell import Shell
from mintrop.numerics.arrays import Ints
from mintrop.picking.phases import Snap, follow_phase
from mintrop.project.document import Project
from mintrop.project.edits import picks as edits
from mintrop.project.edits.traces import at_same_geophones, toggle_traces
from mintrop.project.results.unpicked import unpicked_notes
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import State

NUDGE_WITHOUT_SAMPLES = 1e-4


def step_gather(window: Shell, by: int) -> None:
    """Go to the next gather or the one before, at the trace nearest to the current one."""
    line = window.session.project.line
    view = window.session.view
    keys = window.gather.keys
    every = np.unique(keys[line.in_use])
    wanted = every[np.clip(np.searchsorted(every, keys[view.trace]) + by, 0, len(every) - 1)]
    x = line.traces.receiver_x if view.sorting is Sorting.SHOT else line.shot_x
    window.session.show_trace(int(np.where((keys == wanted) & line.in_use, abs(x - x[view.trace]), np.inf).argmin()))


def step_trace(window: Shell, by: int, extend: bool = False) -> None:
    """Go to the trace beside the current one, and with `extend` add it to the selection."""
    session = window.session
    traces = window.gather.display.traces.tolist()
    trace = traces[int(np.clip(traces.index(session.view.trace) + by, 0, len(traces) - 1))]
    session.look(trace=trace, selected=tuple({*session.chosen.tolist(), trace}) if extend else ())


def step_doubtful(window: Shell, by: int) -> None:
    """Go to the next doubtful pick, from the worst down, whatever was done to the last."""
    session = window.session
    traces = edits.doubtful(session.project).tolist()
    doubt = session.project.picks.doubt
    if not traces:
        session.look(walked=None)
        session.said.emit("No automatic pick is doubtful")
        return
    ranks = [(-float(doubt[trace]), trace) for trace in traces]
    last = session.view.walked
    ahead = [rank for rank in ranks[::by] if last is None or (rank > last if by > 0 else rank < last)]
    rank = (ahead or ranks[::by])[0]
    session.look(trace=rank[1], selected=(), walked=rank)
    window.show_panel(window.gather.title)
    window.gather.setFocus()
    session.said.emit(
        f"Doubtful pick {ranks.index(rank) + 1} of {len(ranks)}: arrows move it, Enter accepts it and Delete removes it"
    )


def _reviewing(window: Shell, label: str, edit: Callable[[Project, Ints], Project]) -> None:
    """Make an edit of the chosen traces. If it settles the doubtful pick under review, go on to the next."""
    session = window.session
    view = window.session.view
    walked_here = view.walked is not None and view.walked[1] == view.trace
    under_review = len(session.chosen) == 1 and (walked_here or view.trace in edits.doubtful(session.project))
    on_chosen(label, edit)(window)
    if under_review:
        step_doubtful(window, 1)


def delete(window: Shell) -> None:
    """Delete the chosen picks."""
    walked = window.session.view.walked
    if walked and walked[1] == window.session.view.trace:
        _reviewing(window, "Delete picks", edits.delete_picks)
    else:
        on_chosen("Delete picks", edits.delete_picks)(window)


def select_all(window: Shell) -> None:
    """Select every trace on show."""
    window.session.look(selected=tuple(window.gather.display.traces.tolist()))


def on_chosen(label: str, edit: Callable[[Project, Ints], Project]) -> Callable[[Shell], None]:
    """The command that makes this edit of the chosen traces."""
    return lambda window: window.session.edit(label, lambda project: edit(project, window.session.chosen))


def toggle(name: str, label: str, every_shot: bool = False) -> Callable[[Shell], None]:
    """The command that kills or reverses the chosen traces, or their geophones in every shot."""
    return on_chosen(
        label, lambda p, traces: toggle_traces(p, at_same_geophones(p, traces) if every_shot else traces, name)
    )


def _sample(window: Shell) -> float:
    gather = window.gather.display.gather
    return gather.interval if gather else NUDGE_WITHOUT_SAMPLES


def nudge(window: Shell, samples: int) -> None:
    """Move the chosen picks later by this many samples."""
    on_chosen("Nudge picks", lambda project, traces: edits.shift_picks(project, traces, samples * _sample(window)))(
        window
    )


def widen(window: Shell, samples: int) -> None:
    """Change the uncertainty of the chosen picks by this many samples."""
    error = np.nan_to_num(window.session.project.picks.error[window.session.view.trace])
    wanted = max(error + samples * _sample(window), _sample(window) / 2)
    on_chosen("Set the uncertainty", lambda project, traces: edits.set_errors(project, traces, wanted))(window)


def accept(window: Shell) -> None:
    """Accept the chosen picks and suggestions. Any other chosen trace gets a pick by its neighbours or its energy."""
    session = window.session
    display = window.gather.display
    picks = session.project.picks.take(display.traces)
    time = picks.time
    known = np.isfinite(picks.time)
    offered = picks.withheld & np.isfinite(picks.suggested)
    empty = np.flatnonzero(~known & ~offered & np.isin(display.traces, session.chosen))
    if known.any():
        guess = np.interp(display.x[empty], display.x[known], time[known])
    else:
        guess = np.mean(window.gather.plot.canvas.box.viewRange()[1]) / 2 + display.reduced[empty]
    times = snap_to(display, empty, guess, session.view.snap)

    def accepted(project: Project, traces: Ints) -> Project:
        return edits.accept_picks(
            edits.set_picks(project, display.traces[empty], times) if len(empty) else project, traces
        )

    _reviewing(window, "Accept picks", accepted)


def snap(window: Shell) -> None:
    """Snap the chosen picks, to the onset if no snap is set."""
    session = window.session
    display = window.gather.display
    time = session.project.picks.time[display.traces]
    kind = session.view.snap
    places = np.flatnonzero(np.isfinite(time) & np.isin(display.traces, session.chosen))
    times = snap_to(display, places, time[places], Snap.ONSET if kind is Snap.NONE else kind)
    if len(places):
        session.edit("Snap picks", lambda project: edits.set_picks(project, display.traces[places], times))


def interpolate(window: Shell) -> None:
    """Pick on straight lines between picks: every trace between the ends of a selection, or else the gather's gaps."""
    session = window.session
    display = window.gather.display
    picks = session.project.picks.take(display.traces)
    selected = np.isin(display.traces, session.view.selected)
    known = np.flatnonzero(
        np.isfinite(picks.time) & (picks.state != State.DISABLED) & (selected | (selected.sum() < 3))
    )
    if len(known) < 2:
        raise MintropError("Interpolating needs a pick on either side.")
    places = np.arange(known[0] + 1, known[-1])
    known, places = (known[[0, -1]], places) if selected.sum() >= 3 else (known, places[np.isnan(picks.time[places])])
    places = places[~session.project.line.traces.killed[display.traces[places]]]
    times = np.interp(display.x[places], display.x[known], picks.time[known])
    session.edit("Interpolate picks", lambda project: edits.set_picks(project, display.traces[places], times))


def follow(window: Shell) -> None:
    """Follow the current pick's phase across the selection, or the gather. What the user decided is kept."""
    session = window.session
    display = window.gather.display
    gather = display.gather
    row = display.row_of(display.traces.tolist().index(session.view.trace))
    if gather is None or row is None or np.isnan(time := session.project.picks.time[session.view.trace]):
        raise MintropError("Pick the phase on one trace first.")
    picks = session.project.picks.take(gather.trace)
    fixed = np.where(picks.state == State.MANUAL, picks.time, np.nan)
    free = (
        (picks.state == State.AUTOMATIC)
        & ~gather.killed
        & (np.isin(gather.trace, session.chosen) | (len(session.chosen) < 2))
    )
    times = follow_phase(gather, row, time, fixed, free | np.isfinite(fixed))
    found = free & np.isfinite(times)
    session.edit("Follow the phase", lambda project: edits.set_picks(project, gather.trace[found], times[found]))
    session.said.emit(f"Followed the phase to {found.sum()} of {free.sum()} traces")


def pick_automatically(window: Shell, whole_line: bool) -> None:
    """Pick in the background. What the user picks meanwhile is kept."""
    session = window.session
    project = session.project
    shot = None if whole_line else session.shot
    mains = session.view.processing.filters.mains

    def done(found: edits.AutomaticPicks) -> None:
        session.edit("Auto-pick", found.applied_to)
        session.look(walked=None)
        picked = np.isfinite(found.onsets.time).sum()
        doubtful = len(edits.doubtful(session.project))
        session.said.emit(
            f"Picked {picked} of {len(found.traces)} traces"
            + f". N walks through {doubtful} doubtful picks" * bool(doubtful)
            + ". Open triangles are suggestions; Enter accepts one" * bool(np.isfinite(found.onsets.suggested).any())
        )
        if shot is not None:  # those of the whole line are findings
            window.banner.say(unpicked_notes(session.project, shot), passing=True)

    session.tasks.start("Auto-pick", lambda task: edits.auto_pick(project, shot, task, mains), done)


def change_gain(window: Shell, decibels: float) -> None:
    """Turn the display gain up or down."""
    look = window.session.view.look
    window.session.look(look=replace(look, gain=float(np.clip(look.gain + decibels, -40, 80))))


def zoom(window: Shell, factor: float) -> None:
    """Zoom the gather's times about the current pick."""
    session = window.session
    display = window.gather.display
    times = np.array(window.gather.plot.canvas.box.viewRange()[1])
    centre = np.nan_to_num(
        display.shown(session.project.picks.time)[display.traces == session.view.trace][0], nan=times.mean()
    )
    window.gather.plot.zoomed = False
    session.look(times=tuple((centre + factor * (times - centre)).tolist()))


def cycle(window: Shell, name: str) -> None:
    """Set a field of the view to the next of its choices."""
    value = getattr(window.session.view, name)
    choices = list(value.__class__)
    window.session.look(**{name: (chosen := choices[(choices.index(value) + 1) % len(choices)])})
    window.session.said.emit(chosen)
