"""The traces of a gather as one item, rasterised for exactly the pixels on screen."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter, QPixmap

from mintrop.figures.raster import Style, Wiggles, rasterise
from mintrop.gui import theme

NEGATIVE, POSITIVE = "#2166AC", "#B2182B"


def _colour_table(style: Style, colours: theme.Theme) -> list[int]:
    stops = (NEGATIVE, colours.paper, POSITIVE) if style is Style.DENSITY else (colours.paper, colours.ink)
    table = pg.ColorMap(None, [QColor(stop) for stop in stops]).getLookupTable(nPts=256, alpha=False).astype(np.int64)
    return (table @ [1 << 16, 1 << 8, 1] + (255 << 24)).tolist()


class TraceImage(pg.GraphicsObject):
    """Fills its view box. The picture is kept until the traces, the ranges or the size change."""

    def __init__(self, box: pg.ViewBox) -> None:
        super().__init__()
        self._wiggles: Wiggles | None = None
        self._key: object = None
        self._picture = QPixmap()
        box.addItem(self, ignoreBounds=True)

    def show_wiggles(self, wiggles: Wiggles | None) -> None:
        """Draw these traces, or none."""
        if wiggles is not self._wiggles:
            self._wiggles = wiggles
            self.update()

    def viewRangeChanged(self) -> None:
        self.prepareGeometryChange()

    def boundingRect(self) -> QRectF:
        box = self.getViewBox()
        return box.viewRect() if isinstance(box, pg.ViewBox) else QRectF()

    def paint(self, painter: QPainter, *_: Any) -> None:
        area, ratio = painter.transform().mapRect(self.boundingRect()).toRect(), painter.device().devicePixelRatioF()
        if self._wiggles is None or area.isEmpty():
            return
        x, time = map(tuple, self.getViewBox().viewRange())
        if (key := (self._wiggles, x, time, area.size(), ratio, theme.current())) != self._key:
            width, height = round(area.width() * ratio), round(area.height() * ratio)
            pixels = rasterise(self._wiggles, x, time, width, height, ratio)
            image = QImage(pixels.data, width, height, width, QImage.Format.Format_Indexed8)
            image.setColorTable(_colour_table(self._wiggles.style, theme.current()))
            self._key, self._picture = key, QPixmap.fromImage(image)
            self._picture.setDevicePixelRatio(ratio)
        painter.resetTransform()
        painter.drawPixmap(area.topLeft(), self._picture)
