"""Starts the application."""

import gc
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from mintrop.gui.system import obstacle
from mintrop.survey.errors import MintropError


def _rehearse() -> None:
    from mintrop.rehearsal import rehearse

    with suppress(RuntimeError):  # the interpreter may be closing
        rehearse()


def launch(paths: Sequence[Path], command: str = "") -> int:
    """Show the window on some files or with one of its commands run, and return the exit status once it is closed."""
    if reason := obstacle():
        raise MintropError(reason)
    sys.setswitchinterval(0.001)  # each call into Qt lets a worker run, which must not keep the window waiting
    gc.disable()  # a collection on a worker thread could destroy Qt objects there
    from pyqtgraph.util.garbage_collector import GarbageCollector
    from PySide6.QtCore import QTimer
    from PySide6.QtGui import QIcon

    from mintrop.formats.resources import installed
    from mintrop.gui.application import Application
    from mintrop.gui.crashes import catch_crashes
    from mintrop.gui.files.opening import offer_recovery, open_paths
    from mintrop.gui.window import MainWindow
    from mintrop.numerics.kernels import compile_ahead

    application = Application(sys.argv[:1])
    application.setOrganizationName("mintrop")
    application.setApplicationName("mintrop")
    application.setDesktopFileName("mintrop")
    application.setWindowIcon(QIcon(str(installed("resources", "icon.png"))))
    window = MainWindow()
    catch_crashes(window)
    application.wanted.connect(lambda files: open_paths(window, files))
    window.show()
    gc.freeze()
    collector = GarbageCollector()

    def begin() -> None:
        if command:
            window.commands[command].trigger()
        elif paths:
            open_paths(window, paths)

    def rehearse() -> None:
        compile_ahead()
        window.session.tasks.changed.emit()  # the status bar shows any compiling
        threading.Thread(target=_rehearse, name="rehearsal", daemon=True).start()

    QTimer.singleShot(50, window.prepare)
    QTimer.singleShot(0, rehearse)
    QTimer.singleShot(0, lambda: offer_recovery(window, begin))
    status = application.exec()
    collector.timer.stop()
    return status
