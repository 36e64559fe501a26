"""Values that a panel needs and that may take long to compute."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal, Slot

PATIENCE = 0.08
"""Seconds for which the window waits for a value before it goes on without."""


@dataclass
class _Slot:
    inputs: tuple[Any, ...] | None = None
    done: Future[Any] | None = None
    pending: tuple[tuple[Any, ...], Future[Any]] | None = None


class Later(QObject):
    """Computes each named value off the GUI thread, for its latest inputs only. `ready` tells panels to ask again."""

    ready = Signal()
    _finished = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._pool = ThreadPoolExecutor(2, thread_name_prefix="results-later")
        self._slots = dict[str, _Slot]()
        self._unseen = 0
        self._finished.connect(self._announce, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        """Whether a value is still to be announced."""
        return self._unseen > 0

    def get(
        self, name: str, make: Callable[..., Any], inputs: tuple[Any, ...], patient: bool
    ) -> tuple[Future[Any] | None, bool]:
        """The last finished computation of this name, and whether it was made from these inputs."""
        slot = self._slots.setdefault(name, _Slot())
        if slot.pending and slot.pending[1].done():
            slot.inputs, slot.done = slot.pending
            slot.pending = None
        if slot.inputs != inputs and not slot.pending:
            future = self._pool.submit(make, *inputs)
            if wait([future], PATIENCE * patient).done:
                slot.inputs = inputs
                slot.done = future
            else:
                slot.pending = (inputs, future)
                self._unseen = self._unseen + 1
                future.add_done_callback(lambda _: self._finished.emit())
        return slot.done, slot.inputs == inputs

    def forget(self) -> None:
        """Drop every value, as those of another project."""
        self._slots.clear()

    def close(self) -> None:
        """Wait for the threads."""
        self.blockSignals(True)
        self._pool.shutdown(cancel_futures=True)

    @Slot()
    def _announce(self) -> None:
        self._unseen -= 1
        self.ready.emit()
