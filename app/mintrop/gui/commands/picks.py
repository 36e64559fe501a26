"""Moving about the line and picking, from the keyboard and the menus."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from mintrop.project.pick_edits import AutomaticPicks, auto_pick, clear_picks, delete_picks, shift_picks

if TYPE_CHECKING:
    from mintrop.gui.window import Window

NUDGE_WITHOUT_SAMPLES = 1e-4


def step_shot(window: "Window", by: int) -> None:
    """Go to the next shot or the one before."""
    line, session = window.session.project.line, window.session
    shots = np.unique(line.traces.shot[line.in_use])
    session.show_shot(int(shots[np.clip(np.searchsorted(shots, session.shot) + by, 0, len(shots) - 1)]))


def step_trace(window: "Window", by: int, extend: bool = False) -> None:
    """Go to the trace beside the current one, and with `extend` add it to the selection."""
    session, traces = window.session, window.gather.spread.traces.tolist()
    trace = traces[int(np.clip(traces.index(session.view.trace) + by, 0, len(traces) - 1))]
    session.look(trace=trace, selected=tuple({*session.chosen.tolist(), trace}) if extend else ())


def select_all(window: "Window") -> None:
    """Select every trace on show."""
    window.session.look(selected=tuple(window.gather.spread.traces.tolist()))


def nudge(window: "Window", samples: int) -> None:
    """Move the chosen picks later by this many samples."""
    gather, session = window.gather.spread.gather, window.session
    seconds = samples * (gather.interval if gather else NUDGE_WITHOUT_SAMPLES)
    session.edit("Nudge picks", lambda project: shift_picks(project, session.chosen, seconds))


def delete(window: "Window") -> None:
    """Delete the chosen picks."""
    window.session.edit("Delete picks", lambda project: delete_picks(project, window.session.chosen))


def clear(window: "Window") -> None:
    """Hand the chosen traces back to the automatic picker."""
    window.session.edit("Clear picks", lambda project: clear_picks(project, window.session.chosen))


def pick_automatically(window: "Window", whole_line: bool) -> None:
    """Pick in the background. What the user picks meanwhile is kept."""
    session = window.session
    project, shot = session.project, None if whole_line else session.shot

    def done(found: AutomaticPicks) -> None:
        session.edit("Auto-pick", found.applied_to)
        session.said.emit(f"Picked {np.isfinite(found.onsets.time).sum()} of {len(found.traces)} traces")

    session.jobs.start("Auto-pick", lambda job: auto_pick(project, shot, job), done)


def change_gain(window: "Window", decibels: float) -> None:
    """Turn the display gain up or down."""
    look = window.session.view.look
    window.session.look(look=replace(look, gain=float(np.clip(look.gain + decibels, -40, 80))))
