"""Picking with the mouse."""

import numpy as np

from mintrop.figures.charts.gather import Spread
from mintrop.gui.session import Session
from mintrop.gui.widgets.gestures import Drag, Gesture, Pointer
from mintrop.project.document import Project
from mintrop.project.pick_edits import delete_picks, set_picks, shift_picks


class Stroke:
    """The time at which the mouse last crossed each trace. It stays on its first trace until it crosses another."""

    def __init__(self, spread: Spread, start: Pointer) -> None:
        self._x, self._first, self._last = spread.x, spread.nearest(start.x), start
        self.times = np.full(len(spread.x), np.nan)

    def extend(self, now: Pointer) -> np.ndarray:
        """Go on to `now`, and return which traces have been touched."""
        (x0, t0), (x1, t1) = sorted([(self._last.x, self._last.y), (now.x, now.y)])
        crossed = (self._x >= x0) & (self._x <= x1) & (x0 < x1)
        self.times[crossed] = np.interp(self._x[crossed], [x0, x1], [t0, t1])
        alone = np.isnan(np.delete(self.times, self._first)).all()
        if alone and abs(self._x - now.x).argmin() == self._first:
            self.times[self._first] = now.y
        self._last = now
        return np.isfinite(self.times)


class Selecting(Gesture):
    """Selects the traces between the press and the mouse."""

    def __init__(self, session: Session, spread: Spread, start: Pointer) -> None:
        self._session, self._spread, self._first = session, spread, spread.nearest(start.x)

    def move(self, pointer: Pointer) -> None:
        here, traces = self._spread.nearest(pointer.x), self._spread.traces
        selected = traces[min(here, self._first) : max(here, self._first) + 1]
        self._session.look(trace=int(traces[here]), selected=tuple(selected.tolist()))


def press(session: Session, spread: Spread, pointer: Pointer) -> Gesture:
    """Pick or sweep; on a pick, move it with the selection. The right button deletes, and Shift selects."""
    if pointer.shift:
        gesture: Gesture = Selecting(session, spread, pointer)
    elif not pointer.right and (held := pointer.on(spread.x, session.project.picks.time[spread.traces])) is not None:
        if spread.traces[held] not in session.view.selected:
            session.show_trace(spread.traces[held])
        chosen = session.chosen
        return Drag(session, "Move picks", lambda project, now: shift_picks(project, chosen, now.y - pointer.y))
    else:
        session.show_trace(spread.traces[spread.nearest(pointer.x)])
        gesture = _sweep(session, spread, pointer)
    gesture.move(pointer)
    return gesture


def _sweep(session: Session, spread: Spread, start: Pointer) -> Drag:
    stroke = Stroke(spread, start)

    def swept(project: Project, now: Pointer) -> Project:
        touched = stroke.extend(now)
        if start.right:
            return delete_picks(project, spread.traces[touched])
        touched &= ~project.line.traces.killed[spread.traces]
        return set_picks(project, spread.traces[touched], stroke.times[touched])

    return Drag(session, "Delete picks" if start.right else "Pick", swept)
