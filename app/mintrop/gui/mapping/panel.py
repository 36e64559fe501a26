"""The Map panel: a job's horizon over the site."""

from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from mintrop.figures.chart import Chart
from mintrop.figures.charts.mapping.map import MapValue, map_chart, outline_marks
from mintrop.figures.charts.mapping.sections import fence_chart, route_chart
from mintrop.figures.charts.mapping.tables import answer_words
from mintrop.figures.quantity import Quantity
from mintrop.gui import needs
from mintrop.gui.mapping.commands import can_process, process
from mintrop.gui.mapping.controls import add_cut_controls
from mintrop.gui.mapping.tools import HINT, MapTools, Outline
from mintrop.gui.widgets.controls import Choice, Number, Stepper, Tabs, Toggle
from mintrop.gui.widgets.panel import WAITING, Needs, Panel
from mintrop.gui.widgets.parts import action_button, plain_label, row
from mintrop.gui.widgets.plot import Plot
from mintrop.project.document import Project
from mintrop.project.edits.job import job_of, line_positions, with_job_horizon
from mintrop.project.results.mapping import site_of

FENCE, ROUTE = "Fence diagram", "Section along the route"
VIEWS = (*(each.value for each in MapValue), FENCE, ROUTE)
SIDE = 190
UNPLACED = "The map needs two or more surveyed points of each line: a table, a GPX or KML file, or a shapefile."
UNPROCESSED = "There is no surface yet. The findings say what the lines need."


class _Shown(NamedTuple):
    project: Project | None = None
    chart: Chart | None = None
    words: str = ""
    layers: tuple[float, ...] = ()
    waiting: bool = False


def _shown(project: Project, view: str, image: bool, azimuth: float) -> _Shown:
    site = site_of(project)
    if view in (FENCE, ROUTE):
        chart = fence_chart(project, azimuth) if view == FENCE else route_chart(project)
    else:
        chart = map_chart(project, MapValue(view), image, outlines=False)
    words = "\n\n".join(answer_words(project)) if site.model else UNPROCESSED
    waiting = any(cause.remedy == "process_lines" for cause in site.causes) or not site.model
    words = f"{chart.title}." if view == FENCE else words
    return _Shown(project, chart, words, tuple(site.layers.tolist()), waiting)


class MapPanel(Panel):
    """A click on a line opens it at that place, and a double click goes to its section."""

    title = "Map"

    def build(self) -> None:
        session = self.session
        self._shown = _Shown()
        self._view, self._put_view = session.choice("map", VIEWS[0])
        self._image, put_image = session.choice("map image", True)
        self._azimuth, put_azimuth = session.choice("fence azimuth", 20.0)
        self.plot = Plot(session)
        self.tools = MapTools(session, self.refresh, lambda: self._put_view(ROUTE))
        self.plot.press = lambda pointer: self.tools.press(pointer) if self._is_map() else None
        self._add_answers()
        self.bar.add("", Choice({name: name for name in VIEWS}, self._view, self._put_view), tip="Show")
        self._add_horizon()
        self.bar.add(
            "Towards", Stepper(-360, 360, 10, "°", self._azimuth, put_azimuth), shown=lambda: self._view() == FENCE
        )
        self.bar.add("", Toggle("Image", self._image, put_image), shown=lambda: job_of(session.project).backdrop)
        outlines = Tabs(lambda: {each.value: each for each in Outline}, lambda: self.tools.drawing, self._begin)
        self.bar.add("", outlines)
        add_cut_controls(self.bar, session, self._is_map)
        self.plot.canvas.released.connect(self.refresh)

    def _add_answers(self) -> None:
        """A map is seldom wider than high, so the answers stand beside it."""
        self.words = plain_label(wrap=True)
        self.words.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.words.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._process = action_button(self.commands["process_lines"], text=True)
        self._side = QWidget()
        self._side.setFixedWidth(SIDE)
        column = QVBoxLayout(self._side)
        column.setContentsMargins(6, 2, 2, 4)
        column.addWidget(self.words, 1)
        for button in (
            self._process,
            *(action_button(self.commands[n], text=True) for n in ("export_map", "hand_over")),
        ):
            column.addWidget(button)
        row(both := QWidget(), self.plot, self._side).setStretch(0, 1)
        self.body.addWidget(both)

    def _add_horizon(self) -> None:
        session = self.session

        def layers() -> dict[str, int | None]:
            count = len(self._shown.layers)
            return {f"Top of layer {number}": number for number in range(2, count)} | {"Top of the last layer": None}

        def put(name: str, value: Any) -> None:
            session.edit("Choose the horizon", partial(with_job_horizon, **{name: value}))
            if job_of(session.project).velocity and can_process(session):
                process(session)

        def layer() -> int | None:
            job = job_of(session.project)
            return 0 if job.velocity else job.layer if job.layer in layers().values() else None

        choice = Choice(layers, layer, partial(put, "layer"))
        choice.setPlaceholderText("No layer")
        self.bar.add("", choice, tip="Horizon")
        velocity = Number(Quantity.SPEED, lambda: job_of(session.project).velocity, partial(put, "velocity"), "none")
        self.bar.add("or depth to", velocity, tip="Map the depth at which the ground reaches this velocity")

    def _is_map(self) -> bool:
        return self._view() not in (FENCE, ROUTE)

    def _begin(self, outline: Outline) -> None:
        if not self._is_map():
            self._put_view(VIEWS[0])
        self.tools.begin(outline)
        self.plot.canvas.setFocus()

    def draw(self) -> None:
        session = self.session
        needs.line(session)
        project = session.history.project
        if not (project.job and line_positions(project)):
            raise Needs(UNPLACED, "open_coordinates")
        view = self._view() if self._view() in VIEWS else VIEWS[0]
        shown = self._shown = self.later(view, _shown, project, view, self._image(), self._azimuth(), stale=True)
        assert shown.chart is not None
        self.words.setText(HINT if self.tools.drawing else shown.words if shown.project is project else WAITING)
        self._process.setVisible(shown.waiting)
        if self._is_map():
            self.plot.show_chart(shown.chart, outline_marks(session.project), self.tools.marks())
        else:
            self.plot.show_chart(shown.chart)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self._built:
            self.tools.begin(None)
        else:
            event.ignore()
