"""Where the window speaks: a banner for what went wrong or was guessed, and the status bar."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLabel, QProgressBar, QPushButton, QSizePolicy, QStatusBar, QToolBar, QToolButton, QWidget

from mintrop.delay_time.settings import method_label
from mintrop.gui import dialogs
from mintrop.gui.session import Session
from mintrop.gui.widgets.parts import plain_label, row
from mintrop.messages.message import Message
from mintrop.messages.wording import for_interpreter
from mintrop.numerics.kernels import compiled_ahead
from mintrop.project.edits.job import job_of

LINES_SHOWN, LETTERS_SHOWN = 3, 480


class Banner(QToolBar):
    """Shows a message without stopping the user's work. The next edit clears one that is a refusal or a finding."""

    def __init__(self, session: Session) -> None:
        super().__init__("Messages", movable=False)
        self._session = session
        self.setObjectName("messages")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setProperty("kind", "notice")
        self.text = ""
        self._label = plain_label(wrap=True)
        self._passing = False
        self._label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._offered: Callable[[], None] = lambda: None
        self._offer = QPushButton()
        self._more = QPushButton("Show all")
        dismiss = QPushButton("Close")
        self._offer.clicked.connect(lambda: self._offered())
        self._more.clicked.connect(lambda: dialogs.tell(self, self.text))
        dismiss.clicked.connect(lambda: self.say(""))
        for button in (self._offer, self._more, dismiss):
            button.setAutoDefault(False)
        row(content := QWidget(), self._label, self._offer, self._more, dismiss).setStretch(0, 1)
        content.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.addWidget(content)
        session.warned.connect(self.say)
        session.tasks.failed.connect(self.say)
        session.refused.connect(partial(self.say, passing=True))
        session.edited.connect(self._pass)
        session.started.connect(lambda: self.say(""))
        self.hide()

    def _pass(self) -> None:
        if self._passing:
            self.say("")

    def say(self, said: Message | str | tuple[Message, ...], passing: bool = False) -> None:
        """Show a message or several, in place of the last."""
        project = self._session.project
        notes = said if isinstance(said, tuple) else (said,)
        text = "\n".join(for_interpreter(note, project.units) for note in notes)
        self._passing = bool(text) and (passing or set(notes) <= {*project.notes, *job_of(project).notes})
        shown = "\n".join(text.splitlines()[:LINES_SHOWN])[:LETTERS_SHOWN]
        self.text = text
        self._label.setText(shown + " …" * (shown != text))
        self._more.setVisible(shown != text)
        self._offer.setVisible(False)
        self.setVisible(bool(text))
        self._fit()

    def offer(self, label: str, remedy: Callable[[], None]) -> None:
        """Put a button beside the message on show."""
        self._offered = remedy
        self._offer.setText(label)
        self._offer.setVisible(True)
        self._fit()

    def _fit(self) -> None:
        room = self.window().width() - 220 - self._offer.isVisible() * 170
        self._label.setMinimumHeight(0)
        self._label.setFixedHeight(max(self._label.heightForWidth(max(room, 200)), 0))

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.oldSize().width() != self.width():
            self._fit()


class Status(QStatusBar):
    """What was last done, the running task, the mouse's position, and how well the section fits."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._task, self._progress, self.cancel = plain_label(), QProgressBar(), QToolButton()
        self.cancel.setText("Cancel")
        self._pointer = plain_label(kind="muted")
        self.fit = plain_label()
        self._progress.setFixedSize(140, 12)
        self._progress.setTextVisible(False)
        self.cancel.setFixedHeight(self.fontMetrics().height() + 4)
        self.setFixedHeight(self.fontMetrics().height() + 12)
        self.fit.setToolTip("The root mean square of picked minus ray-traced times")
        for widget in (self._pointer, self._task, self._progress, self.cancel, self.fit):
            self.addPermanentWidget(widget)
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._show_task)
        self.cancel.clicked.connect(session.tasks.cancel)
        session.tasks.changed.connect(self._show_task)
        session.changed.connect(self._show_fit)
        session.pointed.connect(partial(_set_steadily, self._pointer))
        session.said.connect(self._say)
        session.started.connect(self.clearMessage)
        self._show_task()

    def _say(self, text: str) -> None:
        self.showMessage(text, 8000)

    def _show_task(self) -> None:
        running = self._session.tasks.running
        done, count = compiled_ahead()
        compiling = done < count
        for widget in (self._task, self._progress):
            widget.setVisible(bool(running) or compiling)
        self.cancel.setVisible(bool(running))
        if not (running or compiling):
            self._timer.stop()
            return
        words = [f"{task.label}…" for task in running[:1]]
        words += [f"Compiling for this computer, once only: {done} of {count} done"] * compiling
        share = (done + 0.5) / count if compiling else running[0].share
        self._task.setText("  ".join(words))
        self._progress.setRange(0, 100 if share else 0)
        self._progress.setValue(round(100 * share))
        self._timer.start()

    def _show_fit(self) -> None:
        results = self._session.results
        known = results.section and np.isfinite(results.misfit)
        late = "" if results.project is self._session.project or self._session.dragging else " (updating)"
        method = method_label(results.section.method) if results.section else ""
        _set_steadily(self.fit, f"    {method}: RMS misfit {1e3 * results.misfit:.2f} ms{late}" if known else "")


def _set_steadily(label: QLabel, text: str) -> None:
    """A label of fixed size does not have the whole window laid out again, which would slow a drag."""
    width = label.fontMetrics().horizontalAdvance(text)
    if not width < label.width() < width + 60 or label.minimumSize() != label.maximumSize():
        label.setFixedSize(width + 24, label.fontMetrics().height())
    label.setText(text)
