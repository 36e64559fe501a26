"""The Travel times panel: every shot's curve, and the layer of each pick."""

from dataclasses import replace

import numpy as np

from mintrop.delay_time.intercepts import Intercepts
from mintrop.figures.chart import INK, Mark, Points, Symbol
from mintrop.figures.charts.delay_time.travel_times import (
    Curves,
    correction,
    crossovers,
    curves_page,
    layer_points,
    modelled_curves,
    observed_page,
    shot_curve,
)
from mintrop.figures.quantity import Quantity
from mintrop.gui import needs
from mintrop.gui.layer_count import layer_count_choice
from mintrop.gui.widgets.controls import Choice, Number, named, positive
from mintrop.gui.widgets.gestures import REACH, Drag, Gesture, Pointer
from mintrop.gui.widgets.page import PageView
from mintrop.gui.widgets.panel import Panel
from mintrop.layered.model.layers import MOST_LAYERS
from mintrop.numerics.arrays import Floats, Ints
from mintrop.project.document import Project
from mintrop.project.edits.picks import assign_layer, set_crossover

PICKS_ONLY = (Curves.OBSERVED, Curves.DATUM, Curves.STRIPPED, Curves.REDUCED)
BRUSHES = {"Select picks": None} | {f"Paint layer {n}": n for n in range(1, MOST_LAYERS + 1)} | {"Paint automatic": 0}


class TravelTimesPanel(Panel):
    """The current shot's crossovers can be dragged. With a brush chosen, dragging over picks gives them its layer."""

    title = "Travel times"

    def build(self) -> None:
        session = self.session
        self.view = PageView(self.session, {"Crossover": self._type_crossover})
        self._brush = None
        self.plot = self.view.plot
        self.table = self.view.table
        self.plot.press = self._press
        self.body.addWidget(self.view)
        self.bar.add("Layers", layer_count_choice(session))
        self.bar.add("", Choice(named(Curves), *session.bound("curves")), tip="View")
        brushes = Choice(BRUSHES, lambda: self._brush, lambda brush: setattr(self, "_brush", brush))
        brushes.setAccessibleName("Mouse")
        self.bar.add(
            "", brushes, tip="Drag over picks to give them a layer. “Paint automatic” lets Mintrop choose again"
        )
        refractors = Choice(self._refractors, lambda: self._index, session.bound("layer")[1])
        reduction = Number(Quantity.SPEED, *positive(*session.bound("reduction")), "fastest")
        reciprocal = Number(Quantity.TIME, self._reciprocal, self._type_reciprocal, "found")
        self._extras = [
            (self.bar.add("", refractors, tip="Refractor"), (Curves.PHANTOMS, Curves.COMPOSITE)),
            (self.bar.add("Reduce at", reduction), (Curves.REDUCED,)),
            (self.bar.add("Reciprocal", reciprocal, tip="A time to use in place of that found"), (Curves.COMPOSITE,)),
        ]

    @property
    def _index(self) -> int:
        return min(max(self.session.view.layer, 1), max(len(self._refractors()), 1))

    def _refractors(self) -> dict[str, int]:
        analysis = self.session.results.analysis
        return {f"Layer {index + 1}": index for index in range(1, analysis.count if analysis else 0)}

    def draw(self) -> None:
        view = self.session.view
        results = self.session.results
        units = self.session.project.units
        for group, kinds in self._extras:
            group.setVisible(view.curves in kinds)
        arrivals = needs.arrivals(self.session)
        if view.curves is Curves.OBSERVED:
            page = self.kept("observed", observed_page, arrivals, results.analysis)
        else:
            inputs = needs.analysis(self.session), view.curves, self._index, view.reduction, units
            page = self.later("page", curves_page, *inputs, stale=True)
        live: list[Mark] = []
        if (rays := needs.tomogram_rays(self.session) or results.rays) and view.modelled and view.curves in PICKS_ONLY:
            curve = self.kept("modelled", lambda *_: modelled_curves(arrivals, rays.time - self._taken), rays, page)
            live.append(curve if rays is results.rays else replace(curve, label=needs.THROUGH_TOMOGRAM))
        x, time, _ = self._crossovers()
        aids = [*self.kept("shot", self._shot_marks, results.analysis, page, self.session.shot)]
        self.view.show_page(page, live, [*aids, Points(x, time, INK, symbol=Symbol.DIAMOND, size=11, hollow=True)])

    def _shot_marks(self, *_: object) -> list[Mark]:
        """The current shot's curve in bold, with its picks over it."""
        results = self.session.matching_results
        if (arrivals := results.arrivals) is None or self.session.view.curves not in PICKS_ONLY:
            return []
        own = self.session.project.line.traces.shot[arrivals.picks.trace] == self.session.shot
        time = arrivals.picks.time - self._taken
        traces = arrivals.picks.trace[own]
        return [
            shot_curve(arrivals, time, own),
            *layer_points(arrivals.station_x[own], time[own], results.layer[traces], traces),
        ]

    @property
    def _taken(self) -> Floats:
        """What the view takes off each arrival's time."""
        view = self.session.view
        analysis = self.session.results.analysis
        return self.kept("taken", correction, analysis, view.curves, view.reduction) if analysis else np.zeros(1)

    def _crossovers(self) -> tuple[Floats, Floats, Ints]:
        """Where the current shot's curves change layer, and the arrival after each change."""
        analysis = self.session.matching_results.analysis
        project = self.session.project
        if analysis is None or self.session.view.curves not in PICKS_ONLY:
            return np.empty(0), np.empty(0), np.empty(0, np.int64)
        arrivals = analysis.arrivals
        line = project.line
        source = (line.traces.receiver_x if arrivals.reversed_roles else line.shot_x)[self.session.view.trace]
        before, after = self.kept("crossovers", crossovers, analysis, source)
        x = arrivals.station_x
        time = arrivals.picks.time - self._taken
        return (x[before] + x[after]) / 2, (time[before] + time[after]) / 2, after

    def _press(self, pointer: Pointer) -> Gesture | None:
        results = self.session.matching_results
        if pointer.right or results.arrivals is None:
            return None
        if self._brush is not None:
            return self._paint(pointer, self._brush)
        x, time, rows = self._crossovers()
        if (held := pointer.on(x, time)) is None or (analysis := results.analysis) is None:
            return None
        arrivals = analysis.arrivals
        row = rows[held]
        side = 1 if arrivals.forward[row] else -1

        def moved(project: Project, now: Pointer) -> Project:
            distance = side * (now.x - arrivals.source_x[row])
            return set_crossover(project, analysis, arrivals.curve[row], analysis.layer[row], distance)

        return Drag(self.session, "Move a crossover", moved)

    def _paint(self, pointer: Pointer, layer: int) -> Gesture:
        x, y, traces = self.plot.trace_points()
        painted = np.zeros(len(traces), bool)
        last = [pointer]

        def paint(project: Project, now: Pointer) -> Project:
            painted[now.pixels_to_stroke(last[0], x, y) <= REACH] = True
            last[0] = now
            return assign_layer(project, traces[painted], layer) if painted.any() else project

        drag = Drag(self.session, "Assign picks to a layer", paint)
        drag.move(pointer)
        return drag

    def _type_crossover(self, project: Project, rows: Ints, distances: Floats) -> Project:
        analysis = needs.analysis(self.session)
        found = Intercepts(analysis).found.take(rows)
        for curve, layer, distance in zip(found.curve, found.layer, distances, strict=True):
            project = set_crossover(project, analysis, curve, layer, distance)
        return project

    def _reciprocal(self) -> float | None:
        return self.session.project.settings.layers[self._index].reciprocal_time

    def _type_reciprocal(self, time: float | None) -> None:
        self.session.edit("Set the reciprocal time", lambda p: p.with_layer_settings(self._index, reciprocal_time=time))
