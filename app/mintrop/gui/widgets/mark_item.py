"""The item that holds a plot's marks."""

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPixmap

from mintrop.figures.chart import Mark, Text
from mintrop.figures.labels import Box
from mintrop.gui import theme
from mintrop.gui.widgets.marks import Frame, paint, paint_texts


class MarkItem(pg.GraphicsWidget):
    """Covers a view box. Its base marks are kept as a picture until they or the view change; the rest go on top.

    `labels` are the texts that were last painted, with their boxes.
    """

    def __init__(self, box: pg.ViewBox) -> None:
        super().__init__(box)
        self._box, self._base, self._top, self._log = box, tuple[Mark, ...](), tuple[Mark, ...](), (False, False)
        self._key: object = None
        self._texts, self.labels = list[Text](), list[tuple[Text, Box]]()
        self._picture = QPixmap()
        self.setAcceptedMouseButtons(pg.QtCore.Qt.MouseButton.NoButton)
        box.sigResized.connect(self._fit)
        box.sigRangeChanged.connect(self._fit)

    def show_marks(self, base: Sequence[Mark], top: Sequence[Mark], log: tuple[bool, bool]) -> None:
        """Draw these marks in place of the last. `log` says which axes are logarithmic."""
        self._base, self._top = (tuple(m for m in marks if not isinstance(m, Text)) for marks in (base, top))
        self._texts, self._log = [mark for mark in (*base, *top) if isinstance(mark, Text)], log
        self._fit()

    def _fit(self) -> None:
        self.setGeometry(self._box.rect())
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        area, ratio = painter.transform().mapRect(QRectF(self.rect())).toRect(), painter.device().devicePixelRatioF()
        if area.isEmpty():
            return
        (left, right), (low, high) = self._box.viewRange()
        y = (low, high) if self._box.yInverted() else (high, low)
        frame, font = Frame((left, right), y, area.width(), area.height(), ratio, self._log), painter.font()
        if (key := (self._base, frame, theme.current())) != self._key:
            if self._picture.size() != area.size() * ratio:
                self._picture = QPixmap(area.size() * ratio)
            self._key = key
            self._picture.setDevicePixelRatio(ratio)
            self._picture.fill(QColor(theme.current().paper))
            with QPainter(self._picture) as onto:
                onto.setFont(font)
                for mark in self._base:
                    paint(onto, mark, frame)
        painter.resetTransform()
        painter.translate(area.topLeft())
        painter.drawPixmap(0, 0, self._picture)
        for mark in self._top:
            paint(painter, mark, frame)
        self.labels = paint_texts(painter, self._texts, (*self._base, *self._top), frame)
