"""Keeps the findings up to date, off the GUI thread."""

import logging

from PySide6.QtCore import QObject, QTimer, Signal

from mintrop.gui.later import Later
from mintrop.messages.message import Message
from mintrop.project.document import Project
from mintrop.project.findings.finding import Finding, Stage
from mintrop.project.findings.listing import findings
from mintrop.project.results.interpretation import Results

PAUSE = 60
"""Milliseconds without an edit before the checks start, so that they do not slow a key that is held down."""


class Watch(QObject):
    """`every` finding of `project`, which may be an earlier state for as long as the checks take."""

    changed = Signal()

    def __init__(self, later: Later) -> None:
        super().__init__(later)
        self._later = later
        self._timer = QTimer(self, singleShot=True, interval=PAUSE)
        self.forget()
        self._timer.timeout.connect(self._ask)
        later.ready.connect(self._ask)

    @property
    def open(self) -> list[Finding]:
        """Those that are not dismissed, the worst first."""
        return [each for each in self.every if each.reason is None]

    @property
    def busy(self) -> bool:
        """Whether checks are still to start."""
        return self._timer.isActive()

    def forget(self) -> None:
        """Drop the findings, as those of another project."""
        self.every: tuple[Finding, ...] = ()
        self.project: Project | None = None
        self._results: Results | None = None
        self._timer.stop()
        self.changed.emit()

    def follow(self, results: Results) -> None:
        """Check these results soon."""
        if results is not self._results:
            self._results = results
            self._timer.start()

    def _ask(self) -> None:
        if (results := self._results) is None or self.busy or results.project is self.project:
            return
        done, fresh = self._later.get("findings", checked, (results,), patient=False)
        if done and fresh:
            self.every = done.result()
            self.project = results.project
            self.changed.emit()


def checked(results: Results) -> tuple[Finding, ...]:
    """The findings, even after a fault of Mintrop's own, so that an unchecked line never passes for a sound one."""
    try:
        return findings(results) if len(results.project.line.traces) else findings(results, (Stage.SURFACE_WAVES,))
    except Exception as error:
        logging.getLogger("mintrop").exception("The line could not be checked")
        message = Message("unchecked", error=repr(error))
        return (Finding.of("unchecked", Stage.LINE, message),)
