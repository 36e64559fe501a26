"""The worst open finding and the count of them all, in a line over every workspace."""

from collections.abc import Callable, Collection
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLabel, QPlainTextEdit, QSizePolicy, QWidget

from mintrop.gui.findings.handling import TITLE, ask_to_dismiss, go_to, mend, sign_of
from mintrop.gui.session import Session
from mintrop.gui.theme import restyle
from mintrop.gui.widgets.panel import Actions
from mintrop.gui.widgets.parts import plain_label, plain_tip, push_button, row
from mintrop.messages.wording import counted
from mintrop.project.findings.finding import Finding, Stage


class Strip(QWidget):
    """It keeps its height whatever it shows, so that no plot moves under the mouse."""

    def __init__(self, session: Session, commands: Actions) -> None:
        super().__init__()
        self._session = session
        self.text = ""
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._sign, self._label = QLabel(), plain_label()
        self._label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.remedy = push_button("", partial(self._with_worst, partial(mend, session, commands)))
        self.remedy.setProperty("kind", "remedy")
        self._show = push_button("Show me", partial(self._with_worst, partial(go_to, session)))
        self._dismiss = push_button("Dismiss…", partial(self._with_worst, partial(ask_to_dismiss, self, session)))
        self.count = push_button("", lambda: session.wanted.emit(TITLE))
        self.count.setToolTip("Bring up the list of findings")
        layout = row(self, self._sign, self._label, self.remedy, self._show, self._dismiss, self.count)
        layout.setContentsMargins(6, 1, 4, 1)
        layout.setStretch(1, 1)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(self.fontMetrics().height() + 10)
        session.findings.changed.connect(self.refresh)
        self.refresh()

    @property
    def worst(self) -> Finding | None:
        """The finding on show."""
        return next(iter(self._session.findings.open), None)

    def _with_worst(self, run: Callable[[Finding], None]) -> None:
        if self.worst:
            run(self.worst)

    def refresh(self) -> None:
        """Show the findings as they now are."""
        watch = self._session.findings
        worst = self.worst
        quiet = "Checking the line…" if watch.project is None else "The checks find nothing more to look at."
        self.text = worst.for_interpreter(self._session.project.units) if worst else quiet
        self._label.setToolTip(plain_tip(self.text))
        self._sign.setPixmap(sign_of(worst))
        self.remedy.setText(worst.remedy.label if worst and worst.remedy else "")
        self.remedy.setVisible(bool(self.remedy.text()))
        self._show.setVisible(bool(worst and worst.panel))
        self._dismiss.setVisible(bool(worst))
        self.count.setText(counted(len(watch.open), "finding"))
        restyle(self, str(worst.severity) if worst else "")
        self._elide()

    def _elide(self) -> None:
        self.layout().activate()  # type: ignore[union-attr]
        self._label.setText(self.fontMetrics().elidedText(self.text, Qt.TextElideMode.ElideRight, self._label.width()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._elide()


class OpenFindings(QPlainTextEdit):
    """The open findings of some stages, for the head of a dialog that exports. It hides while there are none."""

    def __init__(self, session: Session, stages: Collection[Stage]) -> None:
        super().__init__(readOnly=True)
        self._session = session
        self._stages = stages
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        session.findings.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        found = [each for each in self._session.findings.open if each.stage in self._stages]
        lines = [f"{str(each.severity).title()}: {each.facts(self._session.project.units)}" for each in found]
        self.setPlainText("\n".join(lines))
        self.setFixedHeight(min(len(lines) + 1, 4) * self.fontMetrics().lineSpacing() + 12)
        restyle(self, str(found[0].severity) if found else "")
        if not found or self.parentWidget():
            self.setVisible(bool(found))
