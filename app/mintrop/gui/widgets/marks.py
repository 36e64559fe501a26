"""Paints a chart's marks straight onto pixels. An item for each mark would take several times as long in a drag."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPen, QPixmap

from mintrop.figures.chart import INK, Area, Curve, Mark, Points, Symbol, Text
from mintrop.figures.labels import Box, Placed, place_texts
from mintrop.figures.raster import Colours, Style, Wiggles, colour_table, draw_wiggles
from mintrop.figures.shading import MapPicture, Shading
from mintrop.gui import theme
from mintrop.numerics.arrays import Floats, consecutive
from mintrop.project.appearance import Hatch

SMOOTH_UP_TO = 700
"""Longer curves are drawn without antialiasing, which is several times faster."""
FAR = 1e6
_HATCHES = {
    Hatch.DOTS: Qt.BrushStyle.Dense7Pattern,
    Hatch.LINES: Qt.BrushStyle.HorPattern,
    Hatch.SLANTS: Qt.BrushStyle.BDiagPattern,
    Hatch.CROSSES: Qt.BrushStyle.DiagCrossPattern,
    Hatch.GRID: Qt.BrushStyle.CrossPattern,
}


def placed(values: Any, log: bool) -> Any:
    """Values as the plot's coordinates."""
    return np.log10(np.where(values > 0, values, np.nan)) if log else values


@dataclass(frozen=True)
class Frame:
    """The plot's coordinates at the left and right and at the top and bottom of an area of pixels."""

    x: tuple[float, float]
    y: tuple[float, float]
    width: int
    height: int
    ratio: float = 1.0
    log: tuple[bool, bool] = (False, False)

    def pixels(self, x: Any, y: Any) -> tuple[Floats, Floats]:
        """Where a chart's points are."""
        across = (placed(x, self.log[0]) - self.x[0]) * (self.width / (self.x[1] - self.x[0]))
        down = (placed(y, self.log[1]) - self.y[0]) * (self.height / (self.y[1] - self.y[0]))
        return np.minimum(np.maximum(across, -FAR), FAR), np.minimum(np.maximum(down, -FAR), FAR)


def paint(painter: QPainter, mark: Mark, frame: Frame) -> None:
    """Paint one mark."""
    if isinstance(mark, Wiggles):
        _wiggles(painter, mark, frame)
    elif isinstance(mark, Shading | MapPicture):
        view = frame.x, frame.y, frame.width, frame.height
        pixels = mark.picture(*view, frame.log[0]) if isinstance(mark, Shading) else mark.picture(*view)
        painter.drawImage(0, 0, QImage(pixels.data, frame.width, frame.height, QImage.Format.Format_RGBA8888))
    elif isinstance(mark, Curve):
        _curve(painter, mark, *frame.pixels(mark.x, mark.y))
    elif isinstance(mark, Points):
        _points(painter, mark, *frame.pixels(mark.x, mark.y), frame.ratio)
    elif isinstance(mark, Area):
        _area(painter, mark, *frame.pixels(mark.x, np.array([mark.y, mark.base])))
    else:
        _text(painter, mark, *frame.pixels(mark.x, mark.y))


def _wiggles(painter: QPainter, wiggles: Wiggles, frame: Frame) -> None:
    pixels = np.empty((round(frame.height * frame.ratio), round(frame.width * frame.ratio)), np.uint32)
    cover(pixels, wiggles, frame)
    painter.drawImage(0, 0, as_image(pixels, QImage.Format.Format_ARGB32, frame.ratio))


def cover(pixels: Colours, wiggles: Wiggles, frame: Frame) -> None:
    """Put traces in place of all these pixels."""
    draw_wiggles(
        pixels, _colours(wiggles.style, wiggles.colour, theme.current()), wiggles, frame.x, frame.y, frame.ratio
    )


def as_image(pixels: Colours, kind: QImage.Format, ratio: float) -> QImage:
    """An image that shares the pixels' memory, which must outlive it."""
    image = QImage(pixels.data, pixels.shape[1], pixels.shape[0], kind)
    image.setDevicePixelRatio(ratio)
    return image


@lru_cache
def _colours(style: Style, colour: str, colours: theme.Theme) -> Colours:
    table = colour_table(style, colour, colours.paper, colours.ink)
    return (table.astype(np.int64) @ [1 << 16, 1 << 8, 1, 1 << 24]).astype(np.uint32)


def _curve(painter: QPainter, curve: Curve, x: Floats, y: Floats) -> None:
    pen = QPen(theme.colour(curve.colour, curve.opacity), curve.width)
    if curve.dash.value:
        pen.setDashPattern(list(curve.dash.value))
    painter.setPen(pen)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(x) <= SMOOTH_UP_TO)
    if curve.arrow:
        tip = complex(x[-1], y[-1])
        head = tip - np.array([0, 9 + 3j, 9 - 3j]) * np.exp(1j * np.angle(tip - complex(x[0], y[0])))
        painter.setBrush(pen.color())
        painter.drawPolygon(pg.functions.arrayToQPolygonF(head.real, head.imag))
    if curve.dash.value:
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawPath(pg.arrayToQPath(x, y, connect="finite"))
        return
    real = np.isfinite(x + y)
    if len(starts := (real[:-1] & real[1:]).nonzero()[0]):
        lines = PrimitiveArray(QLineF, 4)
        lines.resize(len(starts))
        ends = lines.ndarray()
        ends[:, 0] = x[starts]
        ends[:, 1] = y[starts]
        ends[:, 2] = x[starts + 1]
        ends[:, 3] = y[starts + 1]
        painter.drawLines(*lines.drawargs())


def _points(painter: QPainter, points: Points, x: Floats, y: Floats, ratio: float) -> None:
    if not (real := np.isfinite(x + y)).any():
        return
    colour = theme.colour(points.colour).name()
    stamp = _stamp(points.symbol, points.size, colour, points.hollow, theme.current().paper, ratio)
    fragments = PrimitiveArray(QPainter.PixmapFragment, 10)
    fragments.resize(int(real.sum()))
    table = fragments.ndarray()
    table[:] = 0, 0, 0, 0, stamp.width(), stamp.height(), 1 / ratio, 1 / ratio, 0, 1
    table[:, 0], table[:, 1] = x[real], y[real]
    painter.drawPixmapFragments(*fragments.drawargs(), stamp)  # type: ignore[call-arg]


@lru_cache(512)
def _stamp(symbol: Symbol, size: float, colour: str, hollow: bool, paper: str, ratio: float) -> QPixmap:
    side = int((size + 3) * ratio) | 1
    stamp = QPixmap(side, side)
    stamp.fill(Qt.GlobalColor.transparent)
    pen = pg.mkPen(colour, width=1.5 * ratio) if hollow else pg.mkPen(paper if size >= 7 else None)
    with QPainter(stamp) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(side / 2, side / 2)
        shape = symbol.value[0]
        outline = shape if isinstance(shape, str) else pg.arrayToQPath(*np.transpose(shape))
        drawSymbol(painter, outline, size * ratio, pen, pg.mkBrush(None if hollow else QColor(colour)))
    return stamp


def _area(painter: QPainter, area: Area, x: Floats, sides: Floats) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setPen(Qt.PenStyle.NoPen)
    brushes = [QBrush(theme.colour(area.colour, area.opacity))]
    brushes += [QBrush(theme.colour(INK, 0.3), _HATCHES[area.hatch])] if area.hatch in _HATCHES else []
    for run in consecutive(np.isfinite(x + sides[0] + sides[1])):
        back = run[::-1]
        outline = np.concatenate([x[run], x[back]]), np.concatenate([sides[0, run], sides[1, back]])
        for brush in brushes:
            painter.setBrush(brush)
            painter.drawPolygon(pg.functions.arrayToQPolygonF(*outline))


def _text(painter: QPainter, text: Text, x: Floats, y: Floats) -> None:
    if np.isfinite(x + y):
        width, height = _size(painter, text)
        _write(painter, text, Box(float(x - text.anchor[0] * width), float(y - text.anchor[1] * height), width, height))


def paint_texts(
    painter: QPainter, texts: Sequence[Text], marks: Sequence[Mark], frame: Frame, kept: Sequence[Placed] = ()
) -> list[Placed]:
    """Paint texts clear of each other, and those that are `kept` where they were. Returns all that are shown."""
    shown = list(kept)
    if texts:
        shown += place_texts(texts, marks, partial(_size, painter), frame.pixels, (frame.width, frame.height))
    for text, _, leader in shown:
        if leader:
            x, y = np.transpose(leader)
            _curve(painter, Curve(x, y, text.colour, opacity=0.7), x, y)
            _points(painter, Points(x[1:], y[1:], text.colour, size=3), x[1:], y[1:], frame.ratio)
    for text, box, _ in shown:
        _write(painter, text, box)
    return shown


def _size(painter: QPainter, text: Text) -> tuple[float, float]:
    metrics = painter.fontMetrics()
    lines = text.text.split("\n")
    return max(map(metrics.horizontalAdvance, lines)), metrics.height() * len(lines)


def _write(painter: QPainter, text: Text, box: Box) -> None:
    if text.boxed:
        painter.fillRect(QRectF(*box), theme.colour(theme.current().paper, 0.85))
    painter.setPen(theme.colour(text.colour))
    metrics = painter.fontMetrics()
    for row, line in enumerate(text.text.split("\n")):
        painter.drawText(QPointF(box.left, box.top + metrics.ascent() + row * metrics.height()), line)
