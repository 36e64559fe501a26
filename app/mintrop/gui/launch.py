"""Starts the application."""

import gc
import logging
import sys
from collections.abc import Sequence
from pathlib import Path
from types import TracebackType

from mintrop.gui.system import obstacle
from mintrop.survey.errors import MintropError


def launch(paths: Sequence[Path], demo: bool = False) -> int:
    """Show the window, and return the exit status once it is closed."""
    if reason := obstacle():
        raise MintropError(reason)
    gc.disable()  # a collection on a worker thread could destroy Qt objects there
    from pyqtgraph.util.garbage_collector import GarbageCollector
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from mintrop.gui import dialogs
    from mintrop.gui.commands.files import open_demo, open_paths
    from mintrop.gui.warm_up import warm_in_background
    from mintrop.gui.window import Window

    application = QApplication(sys.argv[:1])
    application.setOrganizationName("mintrop")
    application.setApplicationName("mintrop")
    application.setDesktopFileName("mintrop")
    window = Window()

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        logging.getLogger("mintrop").error("Unexpected error", exc_info=(kind, error, trace))
        if not application.activeModalWidget():
            dialogs.tell(window, f"Mintrop met an error of its own. Your project is unchanged.\n\n{error!r}")

    sys.excepthook = report
    window.show()
    gc.freeze()
    collector = GarbageCollector()
    if demo:
        QTimer.singleShot(0, lambda: open_demo(window))
    elif paths:
        QTimer.singleShot(0, lambda: open_paths(window, paths))
    QTimer.singleShot(100, warm_in_background)
    status = application.exec()
    collector.timer.stop()
    return status
