"""The Travel times panel: every shot's curve, and the layer of each pick."""

import numpy as np

from mintrop.delay_time.assignment import MOST_LAYERS
from mintrop.figures.chart import Mark
from mintrop.figures.charts.travel_times import modelled_curves, travel_time_chart
from mintrop.gui.panels import needs
from mintrop.gui.session import Session
from mintrop.gui.widgets.controls import Choice
from mintrop.gui.widgets.gestures import REACH, Drag, Gesture, Pointer
from mintrop.gui.widgets.panel import Panel
from mintrop.gui.widgets.plot import Plot
from mintrop.project.document import Project
from mintrop.project.pick_edits import assign_layer, set_layer_count

BRUSHES = {"Select": None} | {f"Paint layer {n}": n for n in range(1, MOST_LAYERS + 1)} | {"Paint automatic": 0}


def layer_count_choice(session: Session) -> Choice:
    """The control for the number of layers."""

    def options() -> dict[str, int | None]:
        found = session.results.analysis if session.project.settings.layer_count is None else None
        return {f"Auto ({found.count})" if found else "Auto": None} | {str(n): n for n in range(2, MOST_LAYERS + 1)}

    return Choice(
        options,
        lambda: session.project.settings.layer_count,
        lambda count: session.edit("Set the number of layers", lambda project: set_layer_count(project, count)),
    )


class TravelTimesPanel(Panel):
    """With a brush chosen, dragging over picks gives them its layer."""

    title = "Travel times"

    def build(self) -> None:
        self.plot, self._brush = Plot(self.session), None
        self.plot.press = self._press
        self.body.addWidget(self.plot)
        self.bar.add("Layers", layer_count_choice(self.session))
        self.bar.add(
            "Mouse",
            Choice(BRUSHES, lambda: self._brush, lambda brush: setattr(self, "_brush", brush)),
            tip="Drag over picks to give them a layer. “Paint automatic” lets Mintrop choose again.",
        )

    def draw(self) -> None:
        arrivals, results = needs.arrivals(self.session), self.session.results
        live: list[Mark] = []
        if results.rays and self.session.view.modelled:
            live.append(self.kept("modelled", lambda rays: modelled_curves(arrivals, rays.time), results.rays))
        self.plot.show_chart(self.kept("chart", travel_time_chart, arrivals, results.analysis), live)

    def _press(self, pointer: Pointer) -> Gesture | None:
        if (layer := self._brush) is None or pointer.right or self.session.matching_results.arrivals is None:
            return None
        x, y, traces = self.plot.trace_points()
        painted, last = np.zeros(len(traces), bool), [pointer]

        def paint(project: Project, now: Pointer) -> Project:
            painted[now.pixels_to_stroke(last[0], x, y) <= REACH] = True
            last[0] = now
            return assign_layer(project, traces[painted], layer) if painted.any() else project

        drag = Drag(self.session, "Assign picks to a layer", paint)
        drag.move(pointer)
        return drag
