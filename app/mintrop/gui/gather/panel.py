"""The gather: traces with their picks."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from mintrop.amplitudes.first_cycles import FirstCycles
from mintrop.figures.chart import ACCENT, ALONG, TIME, Area, Chart, Mark, segments
from mintrop.figures.charts.amplitudes.gather import cycle_marks, cycle_words
from mintrop.figures.charts.picking import picks as overlays
from mintrop.figures.charts.picking.gather import GatherDisplay, Sorting, display_of, gather_keys, spectrum_chart
from mintrop.figures.quantity import Quantity
from mintrop.gui import needs
from mintrop.gui.gather import bars, tools
from mintrop.gui.gather.magnifier import Magnifier
from mintrop.gui.view import Tool
from mintrop.gui.widgets.gestures import Pointer
from mintrop.gui.widgets.panel import ROOMY, Panel
from mintrop.gui.widgets.parts import action_button, plain_label, row
from mintrop.gui.widgets.plot import Plot
from mintrop.numerics.arrays import Ints
from mintrop.picking.filters import Filters
from mintrop.project.results.amplitudes import measure_line
from mintrop.project.results.unpicked import why_unpicked
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import State

MAGNIFIED = 0.06
"""The magnifier reaches this share of the times on show to either side."""


class GatherPanel(Panel):
    """Each gather opens framed on its first arrivals, or on the times that the user last zoomed to."""

    title = "Gather"

    def build(self) -> None:
        session = self.session
        self.plot = Plot(self.session)
        self.spectrum = Plot(self.session)
        self.magnifier = Magnifier()
        self._framings = 0
        self.ruler = list[Mark]()
        self.setFocusProxy(self.plot.canvas)
        self.plot.press = lambda pointer: tools.press(session, self.display, pointer, self._show_ruler)
        self.plot.canvas.viewport().setCursor(Qt.CursorShape.CrossCursor)
        self.plot.canvas.box.sigRangeChangedManually.connect(self._remember_times)
        self.plot.canvas.hovered.connect(self._magnify)
        self.plot.was_reset.connect(lambda: session.look(times=None))
        self.plot.canvas.addActions([a for a in self.commands.values() if a.property("on_gather")])
        self._build_bars()
        row(plots := QWidget(), self.plot, self.magnifier).setSpacing(0)
        self.body.addWidget(plots, 3)
        self.body.addWidget(self.spectrum, 2)

    def _build_bars(self) -> None:
        session = self.session
        self.heading = plain_label()
        self.heading.setMinimumWidth(self.fontMetrics().horizontalAdvance("Shot 00 of 00 at 000.00 m"))
        self.bar.add("", *(action_button(self.commands[name]) for name in ("previous_shot", "next_shot")), self.heading)
        self.add_bars({name: make(session) for name, make in bars.BARS.items()}, "bar", self._tab_label)
        self._blows = self.bar.add("", bars.blow_choice(session), tip="Blows")
        self._components = self.bar.add("", bars.component_choice(session), tip="Component")

    def _tab_label(self, name: str) -> str:
        return name + " •" * (name == "Filters" and self.session.view.processing.filters != Filters())

    @property
    def keys(self) -> Ints:
        """Which gather each trace of the line is in."""
        return self.kept("keys", gather_keys, needs.line(self.session), self.session.view.sorting)

    @property
    def display(self) -> GatherDisplay:
        """The traces on show."""
        view = self.session.view
        line = needs.line(self.session)
        inputs = line, view.sorting, int(self.keys[view.trace]), view.processing
        if view.sorting is Sorting.SHOT:
            return self.kept("display", display_of, *inputs)
        return self.later("display", display_of, *inputs)  # every record has to be read

    def draw(self) -> None:
        self._draw_bars()
        display = self.display
        session = self.session
        picks = session.project.picks
        results = session.matching_results
        view = session.view
        self.kept("positions", self._unzoom, display.x_limits)
        automatic = bool((np.isfinite(picks.time) & (picks.state == State.AUTOMATIC))[display.traces].any())
        shown = display.traces.tobytes(), view.processing, self._framings, bool(display.drawn), automatic
        framing = self.kept("frame", lambda *_: display.first_arrivals(picks), *shown, session.history.project.line)
        wiggles = self.kept("wiggles", GatherDisplay.wiggles, display, view.look, framing)
        time = replace(
            TIME,
            name="Reduced time" if view.processing.reduction else "Time",
            limits=view.times or framing.times,
            flipped=True,
        )
        inputs = display, picks, results.layer, session.project.line.traces.killed
        marks = self.kept("picks", lambda *_: overlays.pick_marks(*inputs), display, picks, results.analysis)
        band = self.kept("band", _band, display, tuple(session.chosen))
        chart = Chart("Gather", replace(display.axis, limits=display.x_limits), time, wiggles)
        self.plot.show_chart(chart, (*self._guides(display), *marks, *self._swings(display)), (*band, *self.ruler))
        self.spectrum.setVisible(view.spectrum and display.gather is not None)
        if self.spectrum.isVisibleTo(self):
            current = display.row_of(display.traces.tolist().index(view.trace))
            self.spectrum.show_chart(self.kept("spectrum", spectrum_chart, display.gather, current, framing.times))
        if not self.plot.canvas.gesture:
            self.magnifier.setVisible(view.magnifier and bool(display.drawn) and self.width() >= ROOMY)
            self._magnify(None)
        self.note(*filter(None, [display.problem]))
        self.kept("why", self._say_why, why_unpicked(session.project, view.trace), view.trace)

    def _say_why(self, reason: str, trace: int) -> None:
        if reason:
            offered = bool(np.isfinite(self.session.project.picks.suggested[trace]))
            self.session.said.emit(reason + ". Enter accepts the suggestion, Delete removes it" * offered)

    def _draw_bars(self) -> None:
        line = needs.line(self.session)
        view = self.session.view
        units = self.session.project.units
        shot = line.shots[self.session.shot]
        receiver = line.traces.receiver_x[view.trace]
        self._blows.setVisible(len(shot.blows) > 1 and view.sorting is Sorting.SHOT)
        self._components.setVisible(len(line.components) > 1)
        words, place = {
            Sorting.SHOT: (f"Shot {self.session.shot + 1} of {len(line.shots)} at", shot.x),
            Sorting.RECEIVER: ("Receiver at", receiver),
            Sorting.OFFSET: ("Offset", receiver - shot.x),
        }[view.sorting]
        self.heading.setText(f"{words} {Quantity.LENGTH.text(place, units)}")

    def _guides(self, display: GatherDisplay) -> list[Mark]:
        session = self.session
        view = self.session.view
        line = session.project.line
        results = session.matching_results
        other = session.compared
        marks = [*self.kept("fixed", overlays.fixed_marks, display, line)]
        if view.modelled and results.arrivals and (rays := needs.tomogram_rays(session)):
            curve = overlays.modelled_curve(display, display.shown(results.by_trace(rays.time)))
            marks.append(replace(curve, label=needs.THROUGH_TOMOGRAM))
        elif view.modelled and results.section:
            times = display.shown(results.modelled)
            marks.append(overlays.modelled_curve(display, times))
            if np.isnan(times).mean() > 0.15 and display.axis is ALONG:
                with suppress(MintropError):
                    marks[-1] = self.later(
                        "modelled", overlays.modelled_everywhere, display, line, results.section.model
                    )
        if view.air:
            marks.append(overlays.air_wave(display, line))
        if other is not None:
            marks.append(overlays.compared_picks(display, session.project.pick_sets[other]))
        if view.sorting is Sorting.SHOT and display.axis is ALONG:
            with suppress(MintropError):  # there may be no picks
                if view.neighbours:
                    marks.append(self.kept("near", overlays.neighbour_curves, display, session.quality, session.shot))
                if view.reciprocal:
                    marks.append(self.kept("back", overlays.reciprocal_picks, display, session.quality, session.shot))
        return marks

    def _cycles(self, display: GatherDisplay) -> FirstCycles | None:
        """The peaks and troughs, while their tool is in hand."""
        if self.session.view.tool is not Tool.AMPLITUDE or not display.drawn:
            return None
        project = self.session.project
        self.session.amplitudes_seen = True
        return self.kept("cycles", lambda *_: measure_line(project, display.traces), display, project.picks)

    def _swings(self, display: GatherDisplay) -> list[Mark]:
        if (cycles := self._cycles(display)) is None:
            return []
        self.kept("said", self.session.said.emit, cycle_words(cycles, self.session.view.trace))
        return cycle_marks(display, cycles, self.session.project.picks)

    def frame_first_arrivals(self) -> None:
        """Frame the first arrivals anew, by the picks as they now are."""
        self._framings += 1
        self.plot.reset_zoom()

    def frame_everything(self) -> None:
        """Show the traces from their first sample to their last."""
        for gather in self.display.drawn[:1]:
            self.plot.zoomed = False
            self.session.look(times=(float(gather.start.min()), float(gather.end.max())))

    def _show_ruler(self, marks: list[Mark]) -> None:
        self.ruler = marks
        self.refresh()

    def _magnify(self, pointer: Pointer | None) -> None:
        """The trace under the mouse, or else the current trace about its pick."""
        self.magnifier.clear()
        with suppress(MintropError):  # the panel says what is missing
            if self.magnifier.isHidden() or not (display := self.display).drawn:
                return
            place = display.nearest(pointer.x) if pointer else display.traces.tolist().index(self.session.view.trace)
            picked = display.shown(self.session.project.picks.time)[place]
            cycles = self._cycles(display)
            if (drawn := display.row_of(place)) is not None and (pointer or np.isfinite(picked)):
                turns = [display.shown(times)[place] for times in (cycles.peak, cycles.trough)] if cycles else []
                reach = MAGNIFIED * np.ptp(self.plot.canvas.box.viewRange()[1])
                self.magnifier.magnify(display.drawn[0], drawn, pointer.y if pointer else picked, reach, picked, turns)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.set_bars_abreast(self.width() >= 900)
        if (event.oldSize().width() >= ROOMY) != (self.width() >= ROOMY):
            self.refresh()

    def _unzoom(self, *_: object) -> None:
        self.plot.zoomed = False
        self.ruler = []

    def _remember_times(self) -> None:
        top, bottom = self.plot.canvas.box.viewRange()[1]
        self.session.view = replace(self.session.view, times=(float(top), float(bottom)))


def _band(display: GatherDisplay, chosen: tuple[int, ...]) -> list[Mark]:
    """A tint over the chosen traces."""
    x = display.x[np.isin(display.traces, chosen)]
    x, far = segments(x - display.step / 2, 0 * x + 30, x + display.step / 2, 0 * x + 30)
    return [Area(x, far, -far, ACCENT, opacity=0.12)]
