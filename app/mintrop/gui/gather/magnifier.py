"""A close view of one trace, in a corner of the gather."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from mintrop.figures.chart import ACCENT, INK, MUTED, Area, Curve, Mark, Text
from mintrop.figures.palette import MODELLED
from mintrop.gui import theme
from mintrop.gui.widgets.marks import Frame, paint
from mintrop.survey.records import Gather


class Magnifier(QWidget):
    """Time runs to the right, with the mouse's time in the middle."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setFixedSize(230, 120)
        self.marks: list[Mark] = []
        self.hide()

    def magnify(self, gather: Gather, row: int, time: float, reach: float, picked: float) -> None:
        """Show a trace from `reach` before `time` to as long after, scaled by the part up to just after `time`."""
        at = np.linspace(-1, 1, 230, dtype=np.float64)
        places = (time + reach * at - gather.start[row]) / gather.interval
        wave = np.interp(places, np.arange(gather.samples.shape[1]), gather.samples[row])
        wave = (wave - np.median(wave[at < 0])) / (1.1 * np.ptp(wave[at < 0.5]) + 1e-30)
        upright = np.array([-1.0, 1.0])
        self.marks = [
            Area(at, wave.clip(0), 0 * at, INK, opacity=0.25),
            Curve(at, wave),
            Curve(np.zeros(2), upright, ACCENT),
            Curve(np.full(2, (picked - time) / reach), upright, MODELLED, width=2),
            Text(-0.97, 0.97, f"±{1e3 * reach:.2g} ms", MUTED, (0, 0)),
        ]
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.current().paper))
            for mark in self.marks:
                paint(painter, mark, Frame((-1, 1), (1, -1), self.width(), self.height()))
            painter.setPen(theme.colour(MUTED))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(self.rect())
