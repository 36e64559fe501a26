"""The item that holds a plot's marks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFont, QImage, QPainter

from mintrop.figures.chart import Mark, Text
from mintrop.figures.labels import Placed
from mintrop.figures.raster import Wiggles
from mintrop.gui import theme
from mintrop.gui.widgets.marks import Frame, as_image, cover, paint, paint_texts


class MarkItem(pg.GraphicsWidget):
    """Covers a view box. Its base marks are kept as a picture until they or the view change; the rest go on top.

    `labels` are the texts that were last painted.
    """

    def __init__(self, box: pg.ViewBox) -> None:
        super().__init__(box)
        self._box = box
        self._base = tuple[Mark, ...]()
        self._top = tuple[Mark, ...]()
        self._log = (False, False)
        self._dragging = False
        self._frame: Frame | None = None
        self._key: object = None
        self._texts = list[Text]()
        self.labels = list[Placed]()
        self._picture = QImage()
        self._pixels = np.empty((0, 0), np.uint32)
        self.setAcceptedMouseButtons(pg.QtCore.Qt.MouseButton.NoButton)
        box.sigResized.connect(self._fit)
        box.sigRangeChanged.connect(self._fit)

    def show_marks(self, base: Sequence[Mark], top: Sequence[Mark], log: tuple[bool, bool], dragging: bool) -> None:
        """Draw these marks in place of the last. `log` says which axes are logarithmic.

        While the user is `dragging`, texts do not jump out of the way of lines.
        """
        self._dragging = dragging
        self._base, self._top = (tuple(m for m in marks if not isinstance(m, Text)) for marks in (base, top))
        self._texts = [mark for mark in (*base, *top) if isinstance(mark, Text)]
        self._log = log
        self._fit()

    def _fit(self) -> None:
        self.setGeometry(self._box.rect())
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        area = painter.transform().mapRect(QRectF(self.rect())).toRect()
        ratio = painter.device().devicePixelRatioF()
        if area.isEmpty():
            return
        (left, right), (low, high) = self._box.viewRange()
        y = (low, high) if self._box.yInverted() else (high, low)
        frame = Frame((left, right), y, area.width(), area.height(), ratio, self._log)
        if (key := (self._base, frame, theme.current())) != self._key:
            self._key = key
            self._paint_base(frame, painter.font())
        painter.resetTransform()
        painter.translate(area.topLeft())
        painter.drawImage(0, 0, self._picture)
        for mark in self._top:
            paint(painter, mark, frame)
        if self._dragging and frame == self._frame:
            kept = [each for each in self.labels if any(each.text is text for text in self._texts)]
            moved = [text for text in self._texts if not any(each.text is text for each in kept)]
            self.labels = paint_texts(painter, moved, (), frame, kept)
        else:
            self.labels = paint_texts(painter, self._texts, (*self._base, *self._top), frame)
        self._frame = frame

    def _paint_base(self, frame: Frame, font: QFont) -> None:
        shape = round(frame.height * frame.ratio), round(frame.width * frame.ratio)
        if (shape, frame.ratio) != (self._pixels.shape, self._picture.devicePixelRatio()):
            pixels = np.empty(shape, np.uint32)
            self._picture = as_image(pixels, QImage.Format.Format_RGB32, frame.ratio)
            self._pixels = pixels
        marks = list(self._base)
        if marks and isinstance(first := marks[0], Wiggles) and not first.colour:
            cover(self._pixels, first, frame)
            del marks[0]
        else:
            self._picture.fill(QColor(theme.current().paper))
        with QPainter(self._picture) as onto:
            onto.setFont(font)
            for mark in marks:
                paint(onto, mark, frame)
