"""A pyqtgraph plot whose left and right buttons belong to its panel. The wheel zooms, and what is not claimed pans."""

import html
from collections.abc import Callable

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QEnterEvent, QKeyEvent, QMouseEvent, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QLineEdit

from mintrop.figures.chart import Axis
from mintrop.gui import theme
from mintrop.gui.widgets.axis import TICK, UnitAxis
from mintrop.gui.widgets.gestures import Gesture, Pointer
from mintrop.survey.units import Units

Button = Qt.MouseButton
Modifier = Qt.KeyboardModifier
_CONTROL = Modifier.ControlModifier | Modifier.MetaModifier
"""On macOS the first is the Command key, and the second the Control key."""


class Canvas(pg.PlotWidget):
    """`press` is asked for a gesture at each press. Ctrl or the middle button always pans."""

    hovered = Signal(object)  # a Pointer, or None when the mouse leaves
    released = Signal()

    def __init__(self) -> None:
        super().__init__(enableMenu=False, axisItems={side: UnitAxis(side) for side in ("left", "bottom")})
        self.press: Callable[[Pointer], Gesture | None] = lambda pointer: None
        self.gesture: Gesture | None = None
        self.log = (False, False)
        self.box: pg.ViewBox = self.getPlotItem().getViewBox()
        self.box.disableAutoRange()
        self.getPlotItem().hideButtons()
        for side in ("top", "right"):  # hidden, but they would set their labels anew at each change of the range
            self.getPlotItem().getAxis(side).unlinkFromView()
        self.getPlotItem().layout.setContentsMargins(2, 8, 10, 5)
        self.setMinimumSize(120, 70)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.viewport().setAutoFillBackground(False)
        self._labelled: object = None

    def label_axes(self, x: Axis, y: Axis, units: Units) -> None:
        """Name and scale the axes, in the colours of the theme."""
        wanted = ([(a.name, a.quantity, a.log, a.flipped) for a in (x, y)], units, colours := theme.current())
        if wanted == self._labelled:
            return
        self._labelled = wanted
        self.log = (x.log, y.log)
        self.setBackground(colours.paper)
        self.box.invertY(y.flipped)
        for side, axis in (("bottom", x), ("left", y)):
            item = self.getPlotItem().getAxis(side)
            item.setPen(colours.muted)
            item.setTextPen(colours.ink)
            item.setLabel(html.escape(axis.quantity.label(axis.name, units)), color=colours.ink)
            item.log = axis.log
            item.picture = None
            item.setScale(1 / axis.quantity.size(units))
            item.setStyle(tickLength=TICK, autoExpandTextSpace=False, tickTextHeight=self.fontMetrics().height())
        self.getPlotItem().getAxis("left").setWidth(78 if y.limits and y.limits[1] > 1e5 else 58)
        self._upright = y.name, y.quantity.label("", units)
        self._fit_label()

    def _fit_label(self) -> None:
        """In a low plot the upright axis's name is shortened, and keeps its unit."""
        name, unit = self._upright
        room = self.height() - 12 - self.fontMetrics().horizontalAdvance(unit)
        text = html.escape(self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, room) + unit)
        self.getPlotItem().getAxis("left").setLabel(text, color=theme.current().ink)

    def drawBackground(self, painter: QPainter, area: QRectF) -> None:
        """Only around the box, which its marks cover."""
        inside = self.box.sceneBoundingRect().adjusted(2, 2, -2, -2)
        brush = self.backgroundBrush()
        left = area.left()
        top = area.top()
        right = area.right()
        bottom = area.bottom()
        for corners in (
            (left, top, right, inside.top()),
            (left, inside.bottom(), right, bottom),
            (left, top, inside.left(), bottom),
            (inside.right(), top, right, bottom),
        ):
            painter.fillRect(QRectF(QPointF(*corners[:2]), QPointF(*corners[2:])).intersected(area), brush)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if vars(self).get("_labelled"):
            self._fit_label()

    @property
    def exaggeration(self) -> float:
        """How many times larger the vertical scale is than the horizontal one."""
        area = self.box.viewRect()
        return area.width() * self.box.height() / max(area.height() * self.box.width(), 1e-12)

    def pointer(self, event: QMouseEvent, double: bool = False) -> Pointer:
        """Where a mouse event is in the chart."""
        place = self.box.mapSceneToView(self.viewportTransform().inverted()[0].map(event.position()))
        (x, width), (y, height) = (
            (10**value, 10 ** (value + size) - 10**value) if log else (value, size)
            for value, size, log in zip((place.x(), place.y()), self.box.viewPixelSize(), self.log, strict=True)
        )
        right = bool(event.buttons() & Button.RightButton)
        shift = bool(event.modifiers() & Modifier.ShiftModifier)
        return Pointer(x, y, width, height, right, shift, double)

    def position_of(self, x: float, y: float) -> QPointF:
        """Where a point of the plot is in the widget."""
        x, y = (np.log10(value) if log else value for value, log in zip((x, y), self.log, strict=True))
        return self.viewportTransform().map(self.box.mapViewToScene(QPointF(x, y)))

    def _inside(self, event: QMouseEvent | QWheelEvent) -> bool:
        return self.box.sceneBoundingRect().contains(self.mapToScene(event.position().toPoint()))

    def mousePressEvent(self, event: QMouseEvent, double: bool = False) -> None:
        self.setFocus()
        if self.gesture:
            return
        pans = event.button() == Button.MiddleButton or event.modifiers() & _CONTROL
        if not pans and self._inside(event):
            self.gesture = self.press(self.pointer(event, double))
        if not self.gesture:
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event, double=True)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pointer = self.pointer(event)
        if self.gesture:
            self.gesture.move(pointer)
        elif event.buttons():
            super().mouseMoveEvent(event)
            pointer = self.pointer(event)  # the view has been panned
        self.hovered.emit(pointer if self._inside(event) else None)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if not self.gesture:
            super().mouseReleaseEvent(event)
        elif not event.buttons():
            gesture = self.gesture
            self.gesture = None
            gesture.finish()
            self.released.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Zoom about the mouse: with Shift only across, with Ctrl only up and down."""
        if not self._inside(event):
            super().wheelEvent(event)
            return
        factor = 0.998 ** (event.angleDelta().y() or event.angleDelta().x())
        held = event.modifiers()
        across, up = (
            1 if held & key and not self.box.state["aspectLocked"] else factor
            for key in (_CONTROL, Modifier.ShiftModifier)
        )
        self.box.scaleBy((across, up), self.box.mapSceneToView(self.mapToScene(event.position().toPoint())))
        self.box.sigRangeChangedManually.emit([True, True])

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and vars(self).get("gesture"):
            event.accept()  # no command runs in the middle of a drag
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.gesture:
            self.gesture.cancel()
            self.gesture = Gesture()
        else:
            event.ignore()

    def enterEvent(self, event: QEnterEvent) -> None:
        if not isinstance(typing := QApplication.focusWidget(), QLineEdit) or not typing.isModified():
            self.setFocus()

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered.emit(None)
