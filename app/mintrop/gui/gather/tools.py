"""What the mouse does on the gather."""

from collections.abc import Callable

import numpy as np

from mintrop.figures.chart import ACCENT, Curve, Mark, Text
from mintrop.figures.charts.picking.gather import GatherDisplay, Sorting
from mintrop.figures.quantity import Quantity
from mintrop.gui.session import Session
from mintrop.gui.view import Tool
from mintrop.gui.widgets.gestures import REACH, Drag, Gesture, Pointer
from mintrop.numerics.arrays import Floats, Ints
from mintrop.picking.phases import Snap, snapped
from mintrop.project.document import Project
from mintrop.project.edits.amplitudes import Turn, release_turns, set_turn
from mintrop.project.edits.picks import delete_picks, set_errors, set_picks, shift_picks
from mintrop.project.edits.traces import set_mute
from mintrop.project.results.amplitudes import measure_line


def snap_to(display: GatherDisplay, places: Ints, times: Floats, snap: Snap) -> Floats:
    """True times on the traces at these places, drawn to the feature."""
    rows = [display.row_of(place) for place in places.tolist()]
    return np.array(
        [
            t if row is None or not display.gather else snapped(display.gather, row, t, snap)
            for row, t in zip(rows, times, strict=True)
        ]
    )


class Stroke:
    """The true time at which the mouse last crossed each trace.

    It stays on its first trace until it crosses another.
    """

    def __init__(self, display: GatherDisplay, start: Pointer, snap: Snap = Snap.NONE) -> None:
        self._display = display
        self._first = display.nearest(start.x)
        self._last = start
        self._snap = snap
        self.times = np.full(len(display.x), np.nan)

    def extend(self, now: Pointer) -> np.ndarray:
        """Go on to `now`, and return which traces have been touched."""
        display = self._display
        (x0, t0), (x1, t1) = sorted([(self._last.x, self._last.y), (now.x, now.y)])
        places = np.flatnonzero((display.x >= x0) & (display.x <= x1) & (x0 < x1))
        times = np.interp(display.x[places], [x0, x1], [t0, t1])
        if np.isnan(np.delete(self.times, self._first)).all() and display.nearest(now.x) == self._first:
            places = np.array([self._first])
            times = np.array([now.y])
        self.times[places] = snap_to(display, places, times + display.reduced[places], self._snap)
        self._last = now
        return np.isfinite(self.times)


class Selecting(Gesture):
    """Selects the traces between the press and the mouse."""

    def __init__(self, session: Session, display: GatherDisplay, start: Pointer) -> None:
        self._session = session
        self._display = display
        self._first = display.nearest(start.x)

    def move(self, pointer: Pointer) -> None:
        here = self._display.nearest(pointer.x)
        traces = self._display.traces
        selected = traces[min(here, self._first) : max(here, self._first) + 1]
        self._session.look(trace=int(traces[here]), selected=tuple(selected.tolist()))


class Ruler(Gesture):
    """Reads the apparent velocity of a drawn line. `show` gets its marks."""

    def __init__(
        self, session: Session, display: GatherDisplay, start: Pointer, show: Callable[[list[Mark]], None]
    ) -> None:
        self._units = session.project.units
        self._display = display
        self._start = start
        self._show = show

    def move(self, pointer: Pointer) -> None:
        x, shown = np.array([self._start.x, pointer.x]), np.array([self._start.y, pointer.y])
        reduction = np.interp(x, self._display.x, self._display.reduced)
        run = float(np.ptp(x))
        rise = float(np.ptp(shown + reduction))
        text = Quantity.TIME.text(rise, self._units)
        if rise and self._display.axis.quantity is Quantity.LENGTH:
            text = f"{Quantity.SPEED.text(run / rise, self._units)} over {text}"
        label = Text(x[1], shown.min(), f" {text} ", ACCENT, (float(x[1] > self._display.x.mean()), 1.3), boxed=True)
        self._show([Curve(x, shown, ACCENT, width=2), label] if run or rise else [])

    def cancel(self) -> None:
        self._show([])


def press(session: Session, display: GatherDisplay, pointer: Pointer, show: Callable[[list[Mark]], None]) -> Gesture:
    """The gesture of the tool in hand. Shift selects traces, whatever the tool."""
    tool = session.view.tool
    held = pointer.on(display.x, display.shown(session.project.picks.time))
    if pointer.shift:
        gesture: Gesture = Selecting(session, display, pointer)
    elif tool is Tool.RULER:
        gesture = Ruler(session, display, pointer, show)
    elif tool in (Tool.MUTE_ABOVE, Tool.MUTE_BELOW):
        gesture = _mute(session, display, pointer, tool.name.lower())
    elif tool is Tool.AMPLITUDE:
        return _turn(session, display, pointer)
    elif tool is Tool.ERROR:
        gesture = _widen(session, display, pointer)
    elif held is not None and not pointer.right and _in_a_selection(session, display.traces[held]):
        gesture = _move(session, display, held)
    else:
        session.show_trace(display.traces[display.nearest(pointer.x)])
        gesture = _sweep(session, display, pointer)
    gesture.move(pointer)
    return gesture


def _grab(session: Session, trace: int) -> Ints:
    if trace not in session.view.selected:
        session.show_trace(trace)
    return session.chosen


def _in_a_selection(session: Session, trace: int) -> bool:
    return len(session.view.selected) > 1 and trace in session.view.selected


def _move(session: Session, display: GatherDisplay, place: int) -> Drag:
    """Bring the pick at this place to the mouse, and the other selected picks along with it."""
    chosen = session.chosen
    time = session.project.picks.time[display.traces[place]]

    def moved(project: Project, now: Pointer) -> Project:
        target = snap_to(display, np.array([place]), np.array([now.y + display.reduced[place]]), session.view.snap)[0]
        return shift_picks(project, chosen, target - time)

    return Drag(session, "Move picks", moved)


def _widen(session: Session, display: GatherDisplay, start: Pointer) -> Drag:
    place = display.nearest(start.x)
    chosen = _grab(session, display.traces[place])
    time = display.shown(session.project.picks.time)[place]

    def widened(project: Project, now: Pointer) -> Project:
        reach = None if start.right else max(abs(now.y - time), now.pixel_height)
        return project if np.isnan(time) else set_errors(project, chosen, reach)

    return Drag(session, "Set the uncertainty", widened)


def _turn(session: Session, display: GatherDisplay, start: Pointer) -> Gesture:
    """Drag a peak or a trough, or click to bring the nearer of the two. A right click lets both follow the pick."""
    place = display.nearest(start.x)
    session.show_trace(trace := int(display.traces[place]))
    if start.right:
        session.edit("Release the peak and trough", lambda project: release_turns(project, np.array([trace])))
        return Gesture()
    cycles = measure_line(session.project, np.array([trace]))
    away = {turn: start.pixels_to(start.x, display.shown(getattr(cycles, turn))[place]) for turn in Turn}
    turn = min(Turn, key=lambda each: float(away[each]))
    drag = Drag(session, f"Move a {turn}", lambda p, now: set_turn(p, trace, turn, now.y + display.reduced[place]))
    if away[turn] > REACH:
        drag.move(start)
    return drag


def _sweep(session: Session, display: GatherDisplay, start: Pointer) -> Drag:
    stroke = Stroke(display, start, session.view.snap)

    def swept(project: Project, now: Pointer) -> Project:
        touched = stroke.extend(now)
        if start.right:
            return delete_picks(project, display.traces[touched])
        touched &= ~project.line.traces.killed[display.traces]
        near = 2 * REACH * start.pixel_height
        return set_picks(project, display.traces[touched], stroke.times[touched], near) if touched.any() else project

    return Drag(session, "Delete picks" if start.right else "Pick", swept)


def _mute(session: Session, display: GatherDisplay, start: Pointer, name: str) -> Gesture:
    if session.view.sorting is not Sorting.SHOT or display.axis.quantity is not Quantity.LENGTH:
        session.warned.emit("Mutes are drawn on shot gathers whose receivers have positions.")
        return Gesture()
    stroke = Stroke(display, start)
    shot = session.shot

    def drawn(project: Project, now: Pointer) -> Project:
        touched = stroke.extend(now) & (not start.right)
        return set_mute(project, shot, name, display.x[touched], stroke.times[touched])

    return Drag(session, "Remove the mute" if start.right else "Mute", drawn)
