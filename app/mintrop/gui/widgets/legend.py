"""A legend that stands outside its plot, so that it hides nothing."""

from collections.abc import Sequence

from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QPoint, QRect, QSize
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from mintrop.figures.chart import Area, Curve, Points
from mintrop.gui import theme
from mintrop.gui.widgets.marks import paint_of, pen_of

Entry = Curve | Points | Area
SAMPLE, GAP = 22, 10


class Legend(QWidget):
    """Entries side by side, on as many rows as they need."""

    def __init__(self) -> None:
        super().__init__()
        self.entries: Sequence[Entry] = ()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_entries(self, entries: Sequence[Entry]) -> None:
        """Replace the entries."""
        changed = [(e.label, e.colour) for e in entries] != [(e.label, e.colour) for e in self.entries]
        self.entries = entries
        if changed:
            self.updateGeometry()
            self.update()

    def _corners(self) -> list[QPoint]:
        corners, x, y = [], GAP, 0
        for entry in self.entries:
            width = SAMPLE + self.fontMetrics().horizontalAdvance(entry.label) + GAP
            if x > GAP and x + width > self.width():
                x, y = GAP, y + self.fontMetrics().height()
            corners.append(QPoint(x, y))
            x += width
        return corners

    def sizeHint(self) -> QSize:
        return QSize(100, max((corner.y() for corner in self._corners()), default=0) + self.fontMetrics().height() + 2)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.updateGeometry()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for entry, corner in zip(self.entries, self._corners(), strict=True):
                painter.save()
                painter.translate(corner + QPoint(0, self.fontMetrics().height() // 2))
                painter.setPen(theme.colour("ink"))
                painter.drawText(SAMPLE, self.fontMetrics().capHeight() // 2, entry.label)
                _sample(painter, entry)
                painter.restore()


def _sample(painter: QPainter, entry: Entry) -> None:
    if isinstance(entry, Curve):
        painter.setPen(pen_of(entry))
        painter.drawLine(0, 0, SAMPLE - 5, 0)
    elif isinstance(entry, Area):
        painter.fillRect(QRect(2, -5, SAMPLE - 7, 10), theme.colour(entry.colour, entry.opacity))
    else:
        painter.translate(SAMPLE / 2, 0)
        drawSymbol(painter, entry.symbol.value[0], max(entry.size, 7), **paint_of(entry))
