"""Runs long work off the GUI thread, one task after another."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal, Slot

from mintrop.survey.errors import Cancelled, MintropError


@dataclass(eq=False)
class Task:
    """What the work is given. Calling it reports progress, and raises `Cancelled` once the user has asked for that.

    Work that is `stopping` may catch that, and return what it has so far. `shown` is the last that it has shown.
    Unless it is `of_job`, it works on the line that is open.
    """

    label: str
    done: Callable[[Any], None]
    announce: Callable[[], None]
    share: float = 0.0
    cancelled: bool = False
    stopping: bool = False
    shown: Any = None
    of_job: bool = False

    def __call__(self, share: float) -> None:
        if self.cancelled or self.stopping:
            raise Cancelled
        self.share = share

    def show(self, value: Any) -> None:
        """Let the panels see a result that is not final."""
        self.shown = value
        self.announce()


class Tasks(QObject):
    """The work gets and returns plain values. Its result or its error arrives on the GUI thread."""

    changed = Signal()
    progressed = Signal()
    failed = Signal(object)
    _shown = Signal()
    _ended = Signal(object, object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.running: list[Task] = []
        self._pool = ThreadPoolExecutor(1, thread_name_prefix="task")
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._shown.connect(self.progressed, Qt.ConnectionType.QueuedConnection)

    def start(
        self,
        label: str,
        work: Callable[[Task], Any],
        done: Callable[[Any], None] = lambda _: None,
        of_job: bool = False,
    ) -> None:
        """Run `work`, and then `done` with its result unless it failed or was cancelled."""
        self.running.append(task := Task(label, done, self._shown.emit, of_job=of_job))
        self._pool.submit(self._run, task, work)
        self.changed.emit()

    def named(self, label: str) -> Task | None:
        """The task of this label, while it runs."""
        return next((task for task in self.running if task.label == label and not task.cancelled), None)

    def stop(self) -> None:
        """Have the tasks that show their progress end with what they have."""
        for task in self.running:
            task.stopping = task.shown is not None

    def cancel(self) -> None:
        """Stop every task at its next report."""
        for task in self.running:
            task.cancelled = True

    def close(self) -> None:
        """Cancel, and wait for what cannot be cancelled, such as a file being written."""
        self.cancel()
        self._pool.shutdown()

    def _run(self, task: Task, work: Callable[[Task], Any]) -> None:
        try:
            self._ended.emit(task, work(task), None)
        except Exception as error:
            self._ended.emit(task, None, error)

    @Slot(object, object, object)
    def _deliver(self, task: Task, result: Any, error: Exception | None) -> None:
        self.running.remove(task)
        try:
            if error is not None:
                raise error
            if not task.cancelled:
                task.done(result)
        except MintropError as refusal:
            self.failed.emit(refusal.message)
        except Cancelled:
            pass
        finally:
            self.changed.emit()
