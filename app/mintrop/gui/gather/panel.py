"""The gather: one shot's traces with their picks."""

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import Qt

from mintrop.figures.chart import ACCENT, TIME, Area, Chart, Mark, segments
from mintrop.figures.charts.gather import Spread, modelled_marks, pick_marks, shot_spread
from mintrop.figures.quantity import Quantity
from mintrop.figures.raster import Style
from mintrop.gui.gather import picking
from mintrop.gui.gather.image import TraceImage
from mintrop.gui.panels import needs
from mintrop.gui.widgets.controls import Choice, Stepper, Toggle, action_button, plain_label
from mintrop.gui.widgets.panel import Panel
from mintrop.gui.widgets.plot import Plot


class GatherPanel(Panel):
    """Each shot opens framed on its first arrivals, or on the times that the user last zoomed to."""

    title = "Gather"

    def build(self) -> None:
        session, self.plot, self.heading = self.session, Plot(self.session), plain_label()
        self._image, self._framings = TraceImage(self.plot.canvas.box), 0
        self.setFocusProxy(self.plot.canvas)
        self.plot.press = lambda pointer: picking.press(session, self.spread, pointer)
        self.plot.canvas.viewport().setCursor(Qt.CursorShape.CrossCursor)
        self.plot.canvas.box.sigRangeChangedManually.connect(self._remember_times)
        self.plot.was_reset.connect(lambda: session.look(times=None))
        self.plot.canvas.addActions([a for a in self.commands.values() if a.property("on_gather")])
        self.body.addWidget(self.plot)
        self.heading.setMinimumWidth(self.fontMetrics().horizontalAdvance("Shot 00 of 00 at 000.00 m"))
        self.bar.add("", *(action_button(self.commands[name]) for name in ("previous_shot", "next_shot")), self.heading)
        self.bar.add("", Choice({style.value: style for style in Style}, *self._bound("style")), tip="Display")
        self.bar.add("Gain", Stepper(-40, 80, 3, " dB", *self._bound("gain")))
        self.bar.add("Clip", Stepper(0.2, 10, 0.2, "", *self._bound("clip")), tip="The widest swing, in trace spacings")
        self.bar.add("", Toggle("Normalise", *self._bound("normalise")), tip="Scale each trace by its own peak")

    def _bound(self, name: str) -> tuple[Any, Any]:
        session = self.session
        return (
            lambda: getattr(session.view.look, name),
            lambda value: session.look(look=replace(session.view.look, **{name: value})),
        )

    @property
    def spread(self) -> Spread:
        """The traces on show."""
        return self.kept("spread", shot_spread, needs.line(self.session), self.session.shot)

    def draw(self) -> None:
        spread, session = self.spread, self.session
        picks, results, view = session.project.picks, session.matching_results, session.view
        self.kept("positions", self._unzoom, spread.x_limits)
        framed = self.kept("frame", lambda *_: spread.first_arrivals(picks), spread, self._framings)
        self._image.show_wiggles(self.kept("wiggles", spread.wiggles, view.look, framed))
        x, time = (
            replace(spread.axis, limits=spread.x_limits),
            replace(TIME, limits=view.times or framed.times, flipped=True),
        )
        marks = self.kept("picks", lambda *_: pick_marks(spread, picks, results.layer), spread, picks, results.analysis)
        modelled = modelled_marks(spread, results.modelled) if view.modelled else []
        band = self.kept("band", _band, spread, tuple(session.chosen))
        self.plot.show_chart(Chart("Gather", x, time, (*modelled, *marks)), aids=band)
        shots = session.project.line.shots
        place = Quantity.LENGTH.text(shots[session.shot].x, session.project.units)
        self.heading.setText(f"Shot {session.shot + 1} of {len(shots)} at {place}")
        self.note(*filter(None, [spread.problem]))

    def frame_first_arrivals(self) -> None:
        """Frame the first arrivals anew, by the picks as they now are."""
        self._framings += 1
        self.plot.reset_zoom()

    def frame_everything(self) -> None:
        """Show the traces from their first sample to their last."""
        if gather := self.spread.gather:
            self.plot.zoomed = False
            self.session.look(times=(float(gather.start.min()), float(gather.end.max())))

    def _unzoom(self, *_: object) -> None:
        self.plot.zoomed = False

    def _remember_times(self) -> None:
        self.session.view = replace(self.session.view, times=tuple(self.plot.canvas.box.viewRange()[1]))


def _band(spread: Spread, chosen: tuple[int, ...]) -> list[Mark]:
    """A tint behind the chosen traces."""
    x = spread.x[np.isin(spread.traces, chosen)]
    x, far = segments(x - spread.step / 2, 0 * x + 30, x + spread.step / 2, 0 * x + 30)
    return [Area(x, far, -far, ACCENT, opacity=0.12)]
