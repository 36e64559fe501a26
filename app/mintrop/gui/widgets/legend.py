"""A legend that stands outside its plot, so that it hides nothing."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPoint, QRectF, QSize
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from mintrop.figures.chart import MUTED, Curve, Drawn, Points, Text
from mintrop.figures.shading import ColourScale
from mintrop.gui.widgets.marks import Frame, paint
from mintrop.gui.widgets.parts import plain_tip
from mintrop.survey.units import Units

SAMPLE, GAP = 22, 10


class Legend(QWidget):
    """Entries side by side, on at most `most_rows` rows. If some are left out, it says so and its tooltip has them."""

    def __init__(self) -> None:
        super().__init__()
        self.entries: Sequence[Drawn] = ()
        self.most_rows = 9
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_entries(self, entries: Sequence[Drawn]) -> None:
        """Replace the entries."""
        changed = list(map(_looks, entries)) != list(map(_looks, self.entries))
        self.entries = entries
        if changed:
            self.setToolTip(plain_tip("\n".join(entry.label for entry in entries)))
            self.updateGeometry()
            self.update()

    def _corners(self) -> list[QPoint]:
        corners = []
        x = GAP
        y = 0
        for entry in self.entries:
            width = SAMPLE + self.fontMetrics().horizontalAdvance(entry.label) + GAP
            if x > GAP and x + width > self.width():
                x = GAP
                y = y + self.fontMetrics().height()
            if y >= self.most_rows * self.fontMetrics().height():
                break
            corners.append(QPoint(x, y))
            x += width
        return corners

    def sizeHint(self) -> QSize:
        return QSize(100, max((corner.y() for corner in self._corners()), default=0) + self.fontMetrics().height() + 2)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.updateGeometry()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            frame = Frame((0, 1), (0, 1), SAMPLE - 5, self.fontMetrics().height(), self.devicePixelRatioF())
            for entry, corner in zip(self.entries, corners := self._corners(), strict=False):
                painter.resetTransform()
                painter.translate(corner)
                paint(painter, Text(1.25, 0.5, entry.label, anchor=(0, 0.5)), frame)
                paint(painter, _sample(entry), frame)
            if len(corners) < len(self.entries):
                painter.resetTransform()
                more = Text(
                    self.width(), self.height(), f"+{len(self.entries) - len(corners)}", MUTED, (1, 1), boxed=True
                )
                paint(painter, more, Frame((0, 1), (0, 1), 1, 1))


def _looks(entry: Drawn) -> tuple[object, ...]:
    return entry.label, entry.colour, getattr(entry, "hatch", None)


def _sample(entry: Drawn) -> Drawn:
    """The entry as a small mark in a frame that runs from 0 to 1."""
    if isinstance(entry, Points):
        return replace(entry, x=np.array([0.5]), y=np.array([0.5]), size=max(entry.size, 7))
    if isinstance(entry, Curve):
        return replace(entry, x=np.array([0.0, 1.0]), y=np.full(2, 0.5), opacity=max(entry.opacity, 0.4))
    return replace(entry, x=np.array([0.1, 0.9]), y=np.full(2, 0.2), base=np.full(2, 0.8))


class ColourBar(QWidget):
    """A ramp of colours with its values."""

    def __init__(self) -> None:
        super().__init__()
        self.scale: ColourScale | None = None
        self._units = Units.METRES
        self.setFixedHeight(self.fontMetrics().height() + 12)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setBackgroundRole(self.palette().ColorRole.Base)
        self.setAutoFillBackground(True)
        self.hide()

    def show_scale(self, scale: ColourScale | None, units: Units) -> None:
        """Show a ramp, or hide."""
        if (scale, units) != (self.scale, self._units):
            self.scale = scale
            self._units = units
            self.setVisible(scale is not None)
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if (scale := self.scale) is None:
            return
        label = scale.quantity.label(scale.name, self._units)
        frame = Frame((0, 1), (0, 1), 1, 1)
        left = self.fontMetrics().horizontalAdvance(label) + 3 * GAP
        width = min(self.width() - left - 2 * GAP, 480)
        with QPainter(self) as painter:
            paint(painter, Text(GAP, self.height() / 2, label, anchor=(0, 0.5)), frame)
            for place, colour in enumerate(scale.colours):
                step = width / len(scale.colours)
                painter.fillRect(QRectF(left + place * step, 1, step + 1, 9), QColor(colour))
            for share, text in scale.ticks(self._units, int(np.clip(width // 62, 2, 7))):
                paint(painter, Curve(np.full(2, left + share * width), np.array([7.0, 12.0])), frame)
                paint(painter, Text(left + share * width, 11, text, anchor=(0.5, 0)), frame)
