"""The application, which also hears of files that the desktop wants opened."""

import os
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication


class Application(QApplication):
    """macOS names a double-clicked file in an event, and not on the command line. `wanted` passes such files on."""

    wanted = Signal(list)

    def __init__(self, arguments: list[str]) -> None:
        os.environ.setdefault("QT_MAC_DONT_OVERRIDE_CTRL_LMB", "1")  # else Control + drag is a right drag, and deletes
        self._files = list[Path]()
        super().__init__(arguments)

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return super().event(event)
        if not self._files:
            QTimer.singleShot(100, self._pass_on)  # files that were opened together come one by one
        self._files.append(Path(event.file()))
        return True

    def _pass_on(self) -> None:
        files = self._files
        self._files = []
        self.wanted.emit(files)
