"""What happens on an error of Mintrop's own: it is logged, the work is kept, and the user is told."""

import logging
import sys
import traceback
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

import platformdirs

from mintrop import __version__
from mintrop.gui import dialogs
from mintrop.gui.shell import Shell

LOG = logging.getLogger("mintrop")


def catch_crashes(window: Shell) -> Path:
    """Take over the errors that nothing else catches. Each kind gets one dialog. Returns the log's path."""
    path = platformdirs.user_data_path("mintrop") / "mintrop.log"
    seen = set[object]()
    LOG.addHandler(logging.StreamHandler())
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(path, maxBytes=1 << 20, backupCount=1, encoding="utf-8", delay=True)
        handler.setFormatter(logging.Formatter(f"%(asctime)s Mintrop {__version__} on {sys.platform}: %(message)s"))
        LOG.addHandler(handler)

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        LOG.error("Unexpected error", exc_info=(kind, error, trace))
        place = kind, tuple(traceback.format_tb(trace)[-1:])
        window.session.said.emit(f"Mintrop met an error of its own: {error!r}")
        if place not in seen:
            seen.add(place)
            text = f"Mintrop met an error of its own. Your project is still here, and can be saved.\n\n{error!r}"
            dialogs.tell(window, f"{text}\n\nThe details are in {path}")
            window.recovery.keep(wait=True)

    sys.excepthook = report
    return path
