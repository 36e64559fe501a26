"""Draws a chart's marks with pyqtgraph items, which are kept and reused from frame to frame."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsPathItem

from mintrop.figures.chart import Area, Curve, Mark, Points, Text
from mintrop.gui import theme
from mintrop.survey.arrays import Floats

SMOOTH_UP_TO = 900
"""Longer curves are drawn without antialiasing, which is several times faster."""


def pen_of(curve: Curve) -> QPen:
    """The pen that draws a curve."""
    pen = pg.mkPen(theme.colour(curve.colour, curve.opacity), width=curve.width)
    if curve.dash.value:
        pen.setDashPattern(list(curve.dash.value))
    return pen


def paint_of(points: Points) -> dict[str, Any]:
    """The pen and brush that draw points."""
    colour = theme.colour(points.colour)
    if points.hollow:
        return {"pen": pg.mkPen(colour, width=1.5), "brush": pg.mkBrush(None)}
    return {"pen": pg.mkPen(theme.current().paper if points.size >= 7 else None), "brush": pg.mkBrush(colour)}


class Sheet:
    """A set of marks at one height in a plot, which is replaced as a whole."""

    def __init__(self, box: pg.ViewBox, height: float) -> None:
        self._box, self._height = box, height
        self._items: dict[type, list[Any]] = {Curve: [], Points: [], Area: [], Text: []}
        self._drawn: dict[int, Mark] = {}
        self.marks: Sequence[Mark] = ()

    def show(self, marks: Sequence[Mark], log: tuple[bool, bool], anew: bool = False) -> None:
        """Draw these marks in place of the last. `log` says which axes are logarithmic."""
        self.marks, used = marks, dict.fromkeys(self._items, 0)
        for order, mark in enumerate(marks):
            item = self._item(type(mark), used[type(mark)])
            used[type(mark)] += 1
            if anew or self._drawn.get(id(item)) != mark:
                self._drawn[id(item)] = mark
                _update(item, mark, log)
            item.setZValue(self._height + order / 1000)
            item.show()
        for kind, items in self._items.items():
            for item in items[used[kind] :]:
                item.hide()

    def _item(self, kind: type, number: int) -> Any:
        items = self._items[kind]
        if number == len(items):
            make = {Curve: pg.PlotCurveItem, Points: pg.ScatterPlotItem, Area: QGraphicsPathItem, Text: pg.TextItem}
            items.append(make[kind]())
            items[-1].setAcceptedMouseButtons(Qt.MouseButton.NoButton)
            self._box.addItem(items[-1], ignoreBounds=True)
        return items[number]


def placed(values: Any, log: bool) -> Any:
    """Values as the plot's coordinates."""
    return np.log10(np.where(values > 0, values, np.nan)) if log else values


def _update(item: Any, mark: Mark, log: tuple[bool, bool]) -> None:
    x, y = placed(mark.x, log[0]), placed(mark.y, log[1])
    if isinstance(mark, Text):
        item.setText(mark.text, theme.colour(mark.colour))
        item.setAnchor(mark.anchor)
        item.setPos(float(x), float(y))
    elif isinstance(mark, Curve):
        item.setData(x, y, pen=pen_of(mark), connect="finite", antialias=len(x) <= SMOOTH_UP_TO)
    elif isinstance(mark, Points):
        real = np.isfinite(x + y)
        item.setData(x[real], y[real], symbol=mark.symbol.value[0], size=mark.size, antialias=True, **paint_of(mark))
    else:
        item.setPath(_outline(x, y, placed(mark.base, log[1])))
        item.setPen(Qt.PenStyle.NoPen)
        item.setBrush(theme.colour(mark.colour, mark.opacity))


def _outline(x: Floats, top: Floats, base: Floats) -> QPainterPath:
    path, real = QPainterPath(), np.flatnonzero(np.isfinite(x + top + base))
    for run in np.split(real, np.flatnonzero(np.diff(real) > 1) + 1):
        if len(run) > 1:
            path.addPath(pg.arrayToQPath(np.r_[x[run], x[run[::-1]]], np.r_[top[run], base[run[::-1]]]))
    return path
