"""A panel's line of doubts."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QLabel, QSizePolicy

from mintrop.gui import dialogs
from mintrop.gui.widgets.parts import plain_tip


class Notice(QLabel):
    """Shows as much as fits. Its tooltip, and a click, give all of it."""

    def __init__(self) -> None:
        super().__init__()
        self.notes: tuple[str, ...] = ()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("kind", "notice")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.hide()

    def show_notes(self, notes: tuple[str, ...]) -> None:
        """Replace the notes."""
        self.notes = notes
        line = f"{len(notes)} notes: " * (len(notes) > 1) + "  ".join(notes)
        self.setText(self.fontMetrics().elidedText(line, Qt.TextElideMode.ElideRight, self.width() - 20))
        self.setToolTip(plain_tip("\n\n".join(notes)))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.show_notes(self.notes)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        dialogs.tell(self.window(), "\n\n".join(self.notes))
