"""A close view of one trace, beside the gather."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from mintrop.figures.chart import ACCENT, INK, MUTED, Area, Curve, Mark, Points, Symbol, Text
from mintrop.figures.palette import MODELLED
from mintrop.figures.raster import NEGATIVE, POSITIVE
from mintrop.gui import theme
from mintrop.gui.widgets.marks import Frame, paint
from mintrop.survey.records import Gather

WIDTH = 80


class Magnifier(QWidget):
    """Time runs down, as on the gather, with the mouse's time in the middle."""

    def __init__(self) -> None:
        super().__init__()
        self.setFixedWidth(WIDTH)
        self.setToolTip("The trace under the mouse, or else the current trace about its pick")
        self.marks: list[Mark] = []
        self._hint = Text(0, 0, "Close-up\nof the pick", MUTED)

    def clear(self) -> None:
        """Show no trace."""
        self.marks = []
        self.update()

    def magnify(
        self, gather: Gather, row: int, time: float, reach: float, picked: float, turns: Sequence[float]
    ) -> None:
        """Show a trace from `reach` before `time` to as long after, scaled by the part up to just after `time`.

        With the times of its peak and trough as `turns`, it reaches as far as those, and is scaled by them.
        """
        furthest = np.nanmax([0.0, *abs(np.subtract(turns, time))])
        reach = max(reach, min(1.2 * furthest, 4 * reach))
        at = np.linspace(-1, 1, 400, dtype=np.float64)
        places = (time + reach * at - gather.start[row]) / gather.interval
        wave = np.interp(places, np.arange(gather.samples.shape[1]), gather.samples[row])
        wave -= np.median(wave[at < 0])
        wave /= 1.2 * abs(wave[at < max(0.4, (np.nanmax([time, *turns]) - time) / reach + 0.05)]).max() + 1e-30
        across = np.array([-1.0, 1.0])
        down = np.r_[-1, at, 1]
        self.marks = [
            Area(np.r_[0, wave.clip(0), 0], down, down * 0 - 1, INK, opacity=0.25),
            Curve(wave, at),
            Curve(across, np.zeros(2), ACCENT),
            Curve(across, np.full(2, (picked - time) / reach), MODELLED, width=2),
            Text(0, -1, f"±{1e3 * reach:.2g} ms", MUTED, (0.5, -0.2), boxed=True),
        ]
        for turn, colour, name in zip(turns, (POSITIVE, NEGATIVE), ("Peak", "Trough"), strict=False):
            y = np.array([(turn - time) / reach])
            self.marks.append(Points(np.interp(y, at, wave), y, colour, name, Symbol.DIAMOND, 11))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.current().paper))
            for mark in self.marks or [self._hint]:
                paint(painter, mark, Frame((-1, 1), (-1, 1), self.width(), self.height(), self.devicePixelRatioF()))
            painter.fillRect(0, 0, 1, self.height(), QColor(theme.current().edge))
