"""Shows a chart, with its legend, the shared cursor and selection, and a menu that exports it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QFrame, QMenu, QToolButton, QVBoxLayout, QWidget

from mintrop.figures.chart import ACCENT, ALONG, TIME, Chart, Mark, Points
from mintrop.figures.charts.layered.appearance import own_colours, recoloured
from mintrop.figures.export import export_chart
from mintrop.formats.output import csv_text
from mintrop.gui import dialogs, theme
from mintrop.gui.findings.handling import before_export
from mintrop.gui.session import Session
from mintrop.gui.widgets.canvas import Canvas
from mintrop.gui.widgets.gestures import Gesture, Pointer
from mintrop.gui.widgets.legend import ColourBar, Legend
from mintrop.gui.widgets.mark_item import MarkItem
from mintrop.gui.widgets.marks import placed
from mintrop.gui.widgets.parts import row
from mintrop.numerics.arrays import Floats, Ints
from mintrop.project.findings.finding import Stage

FIGURES = {"PNG image": ".png", "PDF": ".pdf", "SVG drawing": ".svg"}
LEAST_CANVAS = 220


class Plot(QWidget):
    """The axes follow the chart until the user zooms or pans. A click on a point brings up its trace.

    `press` may claim a press first. `live` marks are drawn over the chart and are exported with it, and `aids` are not.
    """

    was_reset = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.canvas = Canvas()
        self.legend = Legend()
        self.colour_bar = ColourBar()
        self.chart = Chart("", ALONG, TIME, ())
        self.press: Callable[[Pointer], Gesture | None] = lambda pointer: None
        self.zoomed = self._pointed_along = False
        self._recoloured: tuple[object, tuple[Mark, ...]] = None, ()
        self.marks = MarkItem(self.canvas.box)
        self._theme: theme.Theme | None = None
        self._cursor = QFrame(self.canvas, frameShape=QFrame.Shape.VLine)
        self._cursor.setEnabled(False)
        self._cursor.hide()
        self._cursor.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._lay_out()
        self.canvas.press = self._pressed
        self.canvas.hovered.connect(self._hovered)
        self.canvas.released.connect(self._frame)
        self.canvas.box.sigResized.connect(lambda: self._frame() if self.chart.equal else None)
        self.canvas.box.sigRangeChangedManually.connect(self._mark_zoomed)
        session.started.connect(self._forget_zoom)
        session.cursor_moved.connect(self._show_cursor)

    def _lay_out(self) -> None:
        self._menu_button = button = QToolButton(autoRaise=True)
        button.setToolTip("Zoom, copy or export this plot")
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setStyleSheet("QToolButton::menu-indicator { image: none; }")
        button.setMenu(menu := QMenu(button))
        menu.addAction("Reset zoom", self.reset_zoom)
        menu.addAction("Enlarge, or put back (F11)", self._enlarge)
        menu.addAction("Copy picture", self._copy_picture)
        menu.addAction("Copy numbers", self._copy_numbers)
        menu.addAction("Export as figure or CSV…", self._ask_export)
        row(footer := QWidget(), self.legend, button).setStretch(0, 1)
        footer.setBackgroundRole(self.palette().ColorRole.Base)
        footer.setAutoFillBackground(True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.canvas, 1)
        layout.addWidget(self.colour_bar)
        layout.addWidget(footer)

    def show_chart(self, chart: Chart, live: Sequence[Mark] = (), aids: Sequence[Mark] = ()) -> None:
        """Draw a chart. Its own marks cost nothing if they are those of last time."""
        if self._theme != theme.current():
            self._theme = theme.current()
            self._menu_button.setIcon(theme.icon("dots-horizontal"))
        if (chart.x.name, chart.y.name) != (self.chart.x.name, self.chart.y.name):
            self.zoomed = False
        if chart.equal != self.chart.equal:
            self.canvas.box.setAspectLocked(chart.equal)
        if chart.equal and chart.x.limits != self.chart.x.limits:
            self.zoomed = False
        if colours := own_colours(self.session.results):
            if self._recoloured[0] != (key := (chart.marks, colours)):
                self._recoloured = key, recoloured(chart.marks, colours)
            chart, live, aids = (
                replace(chart, marks=self._recoloured[1]),
                *(recoloured(m, colours) for m in (live, aids)),
            )
        self.chart = replace(chart, marks=(*chart.marks, *live))
        self.canvas.label_axes(chart.x, chart.y, self.session.project.units)
        self.marks.show_marks(chart.marks, (*live, *aids, *self._selected()), self.canvas.log, self.session.dragging)
        self.colour_bar.show_scale(self.chart.ramp, self.session.project.units)
        self._frame()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The legend gives way before the plot gets too low."""
        self.legend.most_rows = max(1, (self.height() - LEAST_CANVAS) // self.fontMetrics().height())
        self.legend.updateGeometry()

    def reset_zoom(self) -> None:
        """Let the axes follow the chart again."""
        self.zoomed = False
        self.was_reset.emit()
        self._frame()

    def trace_points(self) -> tuple[Floats, Floats, Ints]:
        """The points that stand for traces: x, y and the trace."""
        marks = [mark for mark in self.chart.marks if isinstance(mark, Points) and mark.traces is not None]
        x, y, traces = (np.concatenate([[], *(getattr(mark, name) for mark in marks)]) for name in ("x", "y", "traces"))
        return x, y, traces.astype(np.int64)

    def _selected(self) -> list[Mark]:
        x, y, traces = self.trace_points()
        chosen = self.session.chosen
        here = traces == chosen[0] if len(chosen) == 1 else np.isin(traces, chosen)
        return [Points(x[here], y[here], ACCENT, size=14, hollow=True)] if here.any() else []

    def _forget_zoom(self) -> None:
        """A map keeps its zoom from one line to the next."""
        self.zoomed &= self.chart.equal

    def _mark_zoomed(self) -> None:
        self.zoomed = True

    def _frame(self) -> None:
        """Fit the legend and the axes to the chart. Either would move it, so they wait for a gesture to end."""
        if self.canvas.gesture:
            return
        self.legend.show_entries(self.chart.legend)
        if not self.zoomed:
            x, y = (placed(np.array(ends), log) for ends, log in zip(self.chart.limits(), self.canvas.log, strict=True))
            if not (abs(np.array([x, y]) - self.canvas.box.viewRange()) <= 1e-9 * np.abs([x, y])).all():
                self.canvas.box.setRange(xRange=x, yRange=y, padding=0)

    def _pressed(self, pointer: Pointer) -> Gesture | None:
        if gesture := self.press(pointer):
            return gesture
        x, y, traces = self.trace_points()
        if (point := pointer.on(x, y)) is not None and 0 <= traces[point] < len(self.session.project.line.traces):
            self.session.show_trace(traces[point])
            return Gesture()
        if pointer.double:
            self.reset_zoom()
        return None

    def _hovered(self, pointer: Pointer | None) -> None:
        along = pointer and self.chart.x.name == ALONG.name and not self.canvas.gesture
        if along or self._pointed_along:
            self.session.cursor_moved.emit(pointer.x if pointer and along else np.nan)
        self._pointed_along = bool(along)
        if pointer:
            units = self.session.project.units
            axes = ((self.chart.x, pointer.x), (self.chart.y, pointer.y))
            self.session.pointed.emit("    ".join(f"{a.name} {a.quantity.text(value, units)}" for a, value in axes))

    def _show_cursor(self, x: float) -> None:
        left, right = self.canvas.box.viewRange()[0]
        shown = self.isVisible() and self.chart.x.name == ALONG.name and bool(left <= x <= right)
        self._cursor.setVisible(shown and not self.canvas.underMouse())
        if shown:
            area = self.canvas.mapFromScene(self.canvas.box.sceneBoundingRect()).boundingRect()
            self._cursor.setGeometry(round(self.canvas.position_of(x, 0).x()), area.top(), 1, area.height())

    def _enlarge(self) -> None:
        if self.window().inherits("QMainWindow"):
            self.session.enlarged.emit(self)
        else:
            self.window().setWindowState(self.window().windowState() ^ Qt.WindowState.WindowMaximized)

    def _copy_picture(self) -> None:
        QApplication.clipboard().setPixmap(self.grab())

    def _copy_numbers(self) -> None:
        QApplication.clipboard().setText(csv_text(self.chart.columns(self.session.project.units), "\t"))

    def _ask_export(self) -> None:
        name = f"{self.session.project.name} {self.chart.title.lower()}"
        ask = partial(
            dialogs.choose_output, self, "Export the plot", name, {**FIGURES, "CSV table": ".csv"}, self._export
        )
        before_export(self, self.session, tuple(Stage), ask)

    def _export(self, path: Path) -> None:
        chart = self.chart
        units = self.session.project.units
        self.session.write(path, lambda _: export_chart(chart, units, path))
