"""The Line panel: the shots, how far their picking has come, and what is doubtful about the line."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPlainTextEdit, QSplitter

from mintrop.figures.charts.line import shot_listing
from mintrop.gui.panels import needs
from mintrop.gui.widgets.panel import Panel
from mintrop.gui.widgets.table import Table


class LinePanel(Panel):
    """Choosing a row brings up that shot."""

    title = "Line"

    def build(self) -> None:
        self.table, self.warnings = Table(self.session), QPlainTextEdit(readOnly=True)
        self.warnings.setFrameShape(QPlainTextEdit.Shape.NoFrame)
        self.table.chosen.connect(self.session.show_shot)
        self.body.addWidget(splitter := QSplitter(Qt.Orientation.Vertical))
        splitter.addWidget(self.table)
        splitter.addWidget(self.warnings)
        splitter.setSizes([600, 300])

    def draw(self) -> None:
        line, project = needs.line(self.session), self.session.project
        self.table.show_listing(self.kept("shots", shot_listing, line, project.picks))
        self.table.show_row(self.session.shot)
        notes = (*(doubt.text for doubt in self.session.results.geometry_doubts), *project.notes)
        self.kept("notes", self.warnings.setPlainText, "\n\n".join(f"⚠ {note}" for note in notes))
        self.warnings.setVisible(bool(notes))
