"""Runs long work off the GUI thread, one job after another."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal, Slot

from mintrop.survey.errors import Cancelled, MintropError


@dataclass(eq=False)
class Job:
    """What the work is given. Calling it reports progress, and raises `Cancelled` once the user has asked for that.

    Work that is `stopping` may catch that, and return what it has so far. `shown` is the last that it has shown.
    """

    label: str
    done: Callable[[Any], None]
    announce: Callable[[], None]
    share: float = 0.0
    cancelled: bool = False
    stopping: bool = False
    shown: Any = None

    def __call__(self, share: float) -> None:
        if self.cancelled or self.stopping:
            raise Cancelled
        self.share = share

    def show(self, value: Any) -> None:
        """Let the panels see a result that is not final."""
        self.shown = value
        self.announce()


class Jobs(QObject):
    """The work gets and returns plain values. Its result or its error arrives on the GUI thread."""

    changed = Signal()
    progressed = Signal()
    failed = Signal(str)
    _shown = Signal()
    _ended = Signal(object, object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.running: list[Job] = []
        self._pool = ThreadPoolExecutor(1, thread_name_prefix="job")
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._shown.connect(self.progressed, Qt.ConnectionType.QueuedConnection)

    def start(self, label: str, work: Callable[[Job], Any], done: Callable[[Any], None] = lambda _: None) -> None:
        """Run `work`, and then `done` with its result unless it failed or was cancelled."""
        self.running.append(job := Job(label, done, self._shown.emit))
        self._pool.submit(self._run, job, work)
        self.changed.emit()

    def named(self, label: str) -> Job | None:
        """The job of this label, while it runs."""
        return next((job for job in self.running if job.label == label and not job.cancelled), None)

    def stop(self) -> None:
        """Have the jobs that show their progress end with what they have."""
        for job in self.running:
            job.stopping = job.shown is not None

    def cancel(self) -> None:
        """Stop every job at its next report."""
        for job in self.running:
            job.cancelled = True

    def close(self) -> None:
        """Cancel, and wait for what cannot be cancelled, such as a file being written."""
        self.cancel()
        self._pool.shutdown()

    def _run(self, job: Job, work: Callable[[Job], Any]) -> None:
        try:
            self._ended.emit(job, work(job), None)
        except Exception as error:
            self._ended.emit(job, None, error)

    @Slot(object, object, object)
    def _deliver(self, job: Job, result: Any, error: Exception | None) -> None:
        self.running.remove(job)
        try:
            if error is not None:
                raise error
            if not job.cancelled:
                job.done(result)
        except MintropError as refusal:
            self.failed.emit(str(refusal))
        except Cancelled:
            pass
        finally:
            self.changed.emit()
