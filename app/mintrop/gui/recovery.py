"""Keeps a copy of unsaved work, and finds the copies that a crash has left."""

import secrets
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import platformdirs
from PySide6.QtCore import QLockFile, QObject, QTimer

from mintrop.gui.session import Session
from mintrop.project.document import Project
from mintrop.project.file.storage import SUFFIX, save_project
from mintrop.survey.errors import MintropError

EVERY = 1000  # ms
ORIGIN = "recovered_for"
"""In a copy's view: the project's own file and its stamp, if it has one."""


def held_lock(path: Path) -> QLockFile | None:
    """A lock, unless a running process has it. Where no lock can be written, work goes on as if it had been."""
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
    lock = QLockFile(str(path))
    lock.setStaleLockTime(0)
    return lock if lock.tryLock(0) or lock.error() != QLockFile.LockError.LockFailedError else None


class Recovery(QObject):
    """The copy exists for as long as there are unsaved changes, and is locked for as long as its window lives."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._folder = platformdirs.user_data_path("mintrop") / "recovery"
        self.path = self._folder / f"{secrets.token_hex(8)}{SUFFIX}"
        self._lock: QLockFile | None = None
        self._kept: Project | None = None
        self._writing: Future[None] | None = None
        self._pool = ThreadPoolExecutor(1, thread_name_prefix="task-recovery")
        self._warned = False
        self._timer = QTimer(self, interval=EVERY)
        self._timer.timeout.connect(self.keep)
        self._timer.start()

    def keep(self, wait: bool = False) -> bool:
        """Bring the copy up to date, in the background unless told to `wait`. Returns whether it is."""
        if self._writing and not (wait or self._writing.done()):
            return False
        self._collect()
        session = self._session
        history = self._session.history
        if not history.modified:
            self._remove()
        elif history.project is not self._kept:
            self._lock = self._lock or held_lock(self.path.with_suffix(".lock"))
            view = session.view.to_json() | {ORIGIN: session.path and [str(session.path), session.stamp]}
            self._kept = history.project
            self._writing = self._pool.submit(save_project, history.project, self.path, view)
        if wait:
            self._collect()
        return self._writing is None and (not history.modified or self._kept is history.project)

    def _collect(self) -> None:
        writing = self._writing
        self._writing = None
        try:
            if writing:
                writing.result()
                self._warned = False
        except MintropError as error:
            self._kept = None
            if not self._warned:
                self._warned = True
                self._session.warned.emit(f"Unsaved work is not safe from a crash, so save it. {error}")

    def _remove(self) -> None:
        if self._lock:
            self._kept = None
            with suppress(OSError):
                self.path.unlink()

    def abandoned(self) -> list[Path]:
        """The copies of windows that are gone, the newest first."""
        with suppress(OSError):
            copies = sorted(self._folder.glob(f"[!.]*{SUFFIX}"), key=lambda path: -path.stat().st_mtime)
            return [path for path in copies if held_lock(path.with_suffix(".lock"))]
        return []

    def close(self) -> None:
        """The user has saved the work or given it up."""
        self._timer.stop()
        self._pool.shutdown()
        self._remove()
        self._lock = None
