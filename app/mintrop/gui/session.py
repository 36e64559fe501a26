"""The open project, what follows from it, and what is being looked at. Panels observe this and never each other."""

import logging
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QLockFile, QObject, Qt, Signal, Slot

from mintrop.formats.loaded import Loaded
from mintrop.gui.findings.watch import Watch
from mintrop.gui.later import Later
from mintrop.gui.tasks import Task, Tasks
from mintrop.gui.view import View
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Ints
from mintrop.project.document import Edit, Project
from mintrop.project.history import History
from mintrop.project.results.interpretation import Results, interpret, only_rays_differ
from mintrop.project.results.quality import Quality, quality_of
from mintrop.survey.errors import MintropError

STILL_OPENING = "The other records are still being read. The line can be edited once they are in."
PATIENCE = 0.03
"""Seconds to wait for results, so that quick ones are drawn in the same frame as their edit."""


class Glimpse(NamedTuple):
    """The start of a line, which a task may show while it reads the rest. It can be looked at, but not edited."""

    project: Project


class Session(QObject):
    """`results` may be those of an earlier state for as long as they take to compute.

    `path` is the project's file, `stamp` tells if that has been written since, and `lock` keeps other windows from it.
    """

    started = Signal()
    changed = Signal()
    cursor_moved = Signal(float)
    pointed = Signal(str)
    said = Signal(str)
    warned = Signal(object)  # a message, a text, or several of those
    refused = Signal(object)
    edited = Signal()
    wanted = Signal(str)  # the title of a panel to bring up
    enlarged = Signal(object)
    _computed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = History(Project())
        self.results = Results(self.history.project)
        self.view = View()
        self.path: Path | None = None
        self.stamp = ""
        self.lock: QLockFile | None = None
        self.tasks, self.later = Tasks(self), Later(self)
        self.tomogram_in_sight = self.amplitudes_seen = False
        self.findings = Watch(self.later)
        self._preview: Project | None = None
        self._pool = ThreadPoolExecutor(1, thread_name_prefix="results")
        self._pending: Future[Results] | None = None
        self._quick = True
        self._line_of = self.history.project
        self._glimpse: Project | None = None
        self.tasks.progressed.connect(self._follow_glimpse)
        self.tasks.changed.connect(self._follow_glimpse)
        self._computed.connect(self._collect_late, Qt.ConnectionType.QueuedConnection)

    @property
    def project(self) -> Project:
        """The present state, with the drag that is under way."""
        return self._preview or self._glimpse or self.history.project

    @property
    def opening(self) -> bool:
        """Whether only a `Glimpse` of the line is on show."""
        return self._glimpse is not None

    def _follow_glimpse(self) -> None:
        shown = (task.shown for task in self.tasks.running if not task.cancelled)
        glimpse = next((each.project for each in shown if isinstance(each, Glimpse)), None)
        if glimpse is not self._glimpse:
            self._glimpse = glimpse
            self._update()

    @property
    def dragging(self) -> bool:
        """Whether an edit is being previewed."""
        return self._preview is not None

    @property
    def busy(self) -> bool:
        """Whether results or tasks are still to come."""
        return self._pending is not None or bool(self.tasks.running) or self.later.busy or self.findings.busy

    @property
    def shot(self) -> int:
        """The shot on show. The line must have one."""
        return int(self.project.line.traces.shot[self.view.trace])

    @property
    def chosen(self) -> Ints:
        """The traces that an edit acts on."""
        return np.array(self.view.selected or (self.view.trace,), np.int64)

    @property
    def matching_results(self) -> Results:
        """The results, or empty ones while they belong to other traces."""
        same = len(self.results.project.line.traces) == len(self.project.line.traces)
        return self.results if same else Results(self.project)

    @property
    def quality(self) -> Quality:
        """The checks of the picks as they were before any drag that is under way."""
        return quality_of(self.history.project)

    @property
    def compared(self) -> int | None:
        """The pick set that the active one is compared with."""
        names = [pick_set.name for pick_set in self.project.pick_sets]
        return (
            names.index(self.view.compared) if self.view.compared in set(names) - {self.project.pick_set.name} else None
        )

    def start(self, project: Project, view: View | None = None, saved: bool = True) -> None:
        """Put another project in place of this one."""
        self.tasks.cancel()
        self.later.forget()
        self.findings.forget()
        self.history = History(project, saved=saved)
        self.view = view or View()
        self.path = None
        self.stamp = ""
        self.lock = None
        self.amplitudes_seen = False
        self.results = Results(Project())
        self._preview = None
        self._pending = None
        self._glimpse = None
        self._line_of = project
        self.started.emit()
        self._update()

    def open_line(self, place: int, x: float | None = None) -> None:
        """Open another line of the job, at the trace nearest to `x` of the shot nearest to it. That is no edit."""
        if place != self.project.place:
            if running := [task for task in self.tasks.running if not task.of_job]:
                self.said.emit(f"Another line can be opened once this has ended: {running[0].label.lower()}")
                self.changed.emit()
                return
            self.history.amend(self.history.project.opened(place))
            self.preview(None)
        line = self.project.line
        if x is not None and line.in_use.any():
            apart = abs(line.traces.receiver_x - x) + 1e-3 * abs(line.shot_x - x)
            self.show_trace(int(np.where(line.in_use, apart, np.inf).argmin()))

    def _follow_line(self) -> None:
        """Forget what was known of the line that was open before."""
        now = self.history.project
        before = self._line_of
        self._line_of = now
        if (now.others or before.others) and now.name != before.name and now.line is not before.line:
            self.later.forget()
            self.findings.forget()
            self.results = Results(Project())
            self._pending = None
            self.view = replace(self.view, trace=0, selected=(), times=None, walked=None, overlay="")
            self.started.emit()

    def edit(self, label: str, change: Edit) -> None:
        """Make one undoable edit, or say why it cannot be made."""
        if self.opening:
            self.said.emit(STILL_OPENING)
            return
        self._preview = None
        try:
            self.history.commit(label, change(self.history.project))
        except MintropError as error:
            self.refused.emit(error.message)
        else:
            self.edited.emit()
        self._update()

    def edit_later(
        self,
        label: str,
        change: Callable[[Project, Task], Loaded[Project]],
        then: Callable[[], None] | None = None,
    ) -> None:
        """Make a slow edit in the background, and again if the project changed meanwhile. Its notes are shown."""
        base = self.history.project

        def done(result: Loaded[Project]) -> None:
            self._glimpse = None
            now = self.history.project
            if now is not base and (self.history.redo_label or now.place != base.place):
                self.said.emit(f"{label} was given up, as what it worked on has been undone")
                return
            if self.history.project is not base:
                self.edit_later(label, change, then)
                return
            self.edit(label, lambda _: result.value)
            if result.notes:
                self.warned.emit(result.notes)
            if then:
                then()

        self.tasks.start(label, lambda task: change(base, task), done)

    def write(self, path: Path, work: Callable[[Task], tuple[Message, ...] | None]) -> None:
        """Write a file in the background. `work` may return notes on what the file could not hold."""

        def done(notes: tuple[Message, ...] | None) -> None:
            self.said.emit(f"Wrote {path}")
            if notes:
                self.warned.emit(notes)

        self.tasks.start(f"Write {path.name}", work, done, of_job=True)

    def preview(self, project: Project | None) -> None:
        """Show a state without making it an undo step; with None, the present state again."""
        self._preview = None if self.opening else project
        self._update()

    def undo(self) -> None:
        """Take back the last edit."""
        label = self.history.undo_label
        self.history.undo()
        self.preview(None)
        self.said.emit(f"Undone: {label[:1].lower()}{label[1:]}")

    def redo(self) -> None:
        """Make the edit again."""
        label = self.history.redo_label
        self.history.redo()
        self.preview(None)
        self.said.emit(f"Redone: {label[:1].lower()}{label[1:]}")

    def look(self, **changes: Any) -> None:
        """Replace fields of the view."""
        self.view = replace(self.view, **changes)
        self.changed.emit()

    def bound(self, path: str) -> tuple[Callable[[], Any], Callable[[Any], None]]:
        """The functions with which a control gets and puts a field of the view, such as "look.gain"."""

        def put(value: Any) -> None:
            self.view = self.view.put(path, value)
            self.changed.emit()

        return lambda: self.view.get(path), put

    def choice(self, name: str, usual: Any) -> tuple[Callable[[], Any], Callable[[Any], None]]:
        """The same for one of the view's `choices`. A saved value of another type counts as the `usual` one."""

        def get() -> Any:
            value = self.view.choices.get(name)
            return value if type(value) is type(usual) else usual

        return get, lambda value: self.look(choices=self.view.choices | {name: value})

    def setting(self, group: str, name: str, label: str) -> tuple[Callable[[], Any], Callable[[Any], None]]:
        """The functions with which a control gets and edits a field of the pick set's settings `group`."""

        def put(value: Any) -> None:
            self.edit(label, lambda p: p.with_pick_set(**{group: replace(getattr(p.pick_set, group), **{name: value})}))

        return lambda: getattr(getattr(self.project.pick_set, group), name), put

    def show_trace(self, trace: int) -> None:
        """Make a trace the current one, alone."""
        self.look(trace=int(trace), selected=())

    def show_shot(self, shot: int) -> None:
        """Bring up a shot, at the trace nearest to the current one."""
        line = self.project.line
        if len(traces := line.traces_of(shot)):
            x = line.traces.receiver_x
            self.show_trace(traces[abs(x[traces] - x[self.view.trace]).argmin()])

    def close(self) -> None:
        """Wait for the threads."""
        self.tasks.close()
        self.findings.forget()
        self.later.close()
        self._pending = self.lock = None
        self._pool.shutdown(cancel_futures=True)

    def _update(self) -> None:
        self._follow_line()
        line = self.project.line
        if len(line.traces) and not all(
            0 <= t < len(line.traces) and line.in_use[t] for t in (self.view.trace, *self.chosen)
        ):
            self.view = replace(self.view, trace=int(line.in_use.argmax()), selected=())
        if len(line.traces) > len(self.results.project.line.traces) and self._pending is None:
            self.changed.emit()  # new records are drawn before a worker starts on all of them
        self._compute()
        if self.results.project is self.history.project:
            self.findings.follow(self.results)
        self.changed.emit()

    def _compute(self) -> None:
        """Start on the present state, unless an earlier one is still being computed."""
        if self._pending is not None or self.results.project is self.project:
            return
        if self.dragging and self._quick and only_rays_differ(self.project, self.results):
            began = time.perf_counter()  # they would be waited for anyway, and waking a thread takes time
            self.results = _interpreted(self.project, self.results)
            self._quick = time.perf_counter() - began < PATIENCE
            return
        self._pending = pending = self._pool.submit(_interpreted, self.project, self.results)
        self._quick = bool(wait([pending], PATIENCE if self._quick or self.project.pick_set.section else 0.002).done)
        if self._quick:
            self._pending = None
            self.results = pending.result()
        else:
            pending.add_done_callback(lambda _: self._computed.emit())

    @Slot()
    def _collect_late(self) -> None:
        if (pending := self._pending) is not None and pending.done():
            self._pending = None
            self.results = pending.result()
            self._update()


def _interpreted(project: Project, previous: Results) -> Results:
    """Results, even after a fault of Mintrop's own, so that an earlier section never passes for this state's."""
    try:
        return interpret(project, previous)
    except Exception as error:
        logging.getLogger("mintrop").exception("The picks could not be interpreted")
        return Results(project, problem=Message("not_interpreted", error=repr(error)))
