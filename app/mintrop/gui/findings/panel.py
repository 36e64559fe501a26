"""The Findings panel: the whole list, each with its buttons."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from mintrop.gui import needs, theme
from mintrop.gui.findings.handling import TITLE, ask_to_dismiss, go_to, mend, sign_of
from mintrop.gui.widgets.panel import WAITING, Needs, Panel
from mintrop.gui.widgets.parts import plain_label, push_button, row
from mintrop.project.findings.finding import Finding
from mintrop.project.findings.listing import reopen
from mintrop.project.results.surface_waves import holds_data

MOST_SHOWN = 200


class FindingsPanel(Panel):
    """The open findings, the worst first, and under them those that were dismissed."""

    title = TITLE

    def build(self) -> None:
        self.bar.hide()
        self._area = QScrollArea(widgetResizable=True)
        self._area.setFrameShape(QFrame.Shape.NoFrame)
        self._area.setBackgroundRole(self.palette().ColorRole.Base)
        self._area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.body.addWidget(self._area)
        self.session.findings.changed.connect(self.refresh)

    def draw(self) -> None:
        if not holds_data(self.session.project):
            needs.line(self.session)
        if not (every := self.session.findings.every):
            raise Needs(WAITING if self.session.findings.project is None else "The checks find nothing wrong.")
        shown = [
            (each.message, each.first, each.severity, each.reason, each.remedy and each.remedy.label) for each in every
        ]
        self.kept("cards", self._fill, shown, self.session.project.units, theme.current())

    def _fill(self, *_: object) -> None:
        every = self.session.findings.every
        layout = QVBoxLayout(content := QWidget())
        layout.setContentsMargins(6, 4, 6, 4)
        layout.setSpacing(10)
        for place, each in enumerate(every[:MOST_SHOWN]):
            layout.addWidget(self._card(place, each))
        if len(every) > MOST_SHOWN:
            layout.addWidget(plain_label(f"{len(every) - MOST_SHOWN} more follow these.", "muted"))
        layout.addStretch()
        if old := self._area.takeWidget():
            old.deleteLater()  # one of its buttons may be what made the change
        self._area.setWidget(content)

    def _card(self, place: int, finding: Finding) -> QWidget:
        session = self.session
        units = session.project.units
        sign = QLabel()
        sign.setPixmap(sign_of(finding))
        aside = finding.advice(units) if finding.reason is None else f"Dismissed: {finding.reason}"
        labels = [plain_label(finding.facts(units), wrap=True), *[plain_label(aside, "muted", True)] * bool(aside)]

        def now() -> Finding:  # the same words may since have come with another edit or trace
            return session.findings.every[place]

        runs = {"Show me": lambda: go_to(session, now())} if finding.panel else {}
        if finding.reason is not None:
            runs["Open again"] = lambda: session.edit("Open a finding again", partial(reopen, finding=now()))
        else:
            runs = (
                {finding.remedy.label: lambda: mend(session, self.commands, now())} | runs if finding.remedy else runs
            )
            runs["Dismiss…"] = lambda: ask_to_dismiss(self, session, now())
        row(buttons := QWidget(), *(push_button(text, run) for text, run in runs.items())).addStretch()
        grid = QGridLayout(card := QWidget())
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.addWidget(sign, 0, 0, Qt.AlignmentFlag.AlignTop)
        for line, widget in enumerate([*labels, buttons]):
            policy = widget.sizePolicy()
            policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
            widget.setSizePolicy(policy)
            grid.addWidget(widget, line, 1)
        grid.setColumnStretch(1, 1)
        return card
