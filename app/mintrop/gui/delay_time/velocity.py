"""The Velocity panel: each layer's velocity by every estimator, and the curves behind them."""

from dataclasses import replace
from functools import partial
from typing import Any

from mintrop.delay_time.analysis import Analysis
from mintrop.delay_time.settings import Estimator
from mintrop.figures.chart import ALONG
from mintrop.figures.charts.delay_time import velocity as pages
from mintrop.figures.charts.page import Page
from mintrop.figures.quantity import Quantity
from mintrop.gui import needs
from mintrop.gui.widgets.controls import Choice, Number, Numbers, Tabs
from mintrop.gui.widgets.gestures import Gesture, Pointer
from mintrop.gui.widgets.markers import Markers
from mintrop.gui.widgets.page import PageView
from mintrop.gui.widgets.panel import Panel
from mintrop.gui.widgets.parts import push_button
from mintrop.numerics.arrays import Floats, Ints
from mintrop.project.document import Project
from mintrop.project.results.interpretation import with_faults
from mintrop.survey.errors import MintropError
from mintrop.survey.units import Units


class VelocityPanel(Panel):
    """The table and the plot are those of the layer whose tab is chosen."""

    title = "Velocity"

    def build(self) -> None:
        session = self.session
        self.view = PageView(self.session, {"Use": self._use})
        self.plot = self.view.plot
        self.table = self.view.table
        self.plot.press = self._press
        self.table.chosen.connect(
            lambda row: session.look(working=pages.page_of(pages.estimators_of(self._index)[row]))
        )
        self.body.addWidget(self.view)
        self.bar.add("", Tabs(self._layers, lambda: self._index, session.bound("layer")[1]), tip="Layer")
        workings = Choice(lambda: {name: name for name in self._pages}, lambda: self._name, session.bound("working")[1])
        self.bar.add("", workings, tip="Plot")
        hold = Number(Quantity.SPEED, *self._setting("velocity", "Hold a velocity"), "free")
        self.bar.add("Hold at", hold, tip="A velocity for the section to use in place of any estimate")
        tip = "Where the velocity changes. On the plot, drag a break, double click to add one, right click to remove it"
        contacts = Numbers(Quantity.LENGTH, *self._setting("contacts", "Set the zones"))
        self._zones = self.bar.add("Zones at", contacts, push_button("Propose", self._propose), tip=tip)
        xy = Number(Quantity.LENGTH, *self._setting("xy", "Set XY"), "optimum")
        self._xy = self.bar.add("XY", xy, tip="The distance between the forward and the reverse geophone")

    @property
    def _index(self) -> int:
        analysis = self.session.results.analysis
        return min(max(self.session.view.layer, 0), analysis.count - 1) if analysis else 0

    @property
    def _pages(self) -> dict[str, pages.Make]:
        return pages.REFRACTOR_PAGES if self._index else pages.COVER_PAGES

    @property
    def _name(self) -> str:
        analysis = self.session.results.analysis
        name = self.session.view.working
        return name if name in self._pages or not analysis else pages.page_of(analysis.estimator(self._index))

    def draw(self) -> None:
        self._zones.setVisible(self._index > 0)
        self._xy.setVisible(self._name in pages.GRM_PAGES)
        inputs = needs.analysis(self.session), self._index, self._name, self.session.project.units
        page = self.later("page", _page, *inputs, stale=True)
        own = self.session.project.pick_set.section
        other = [f"These are for delay times. The section on show ({own.method}) has its own."] if own else []
        self.note(*other)
        markers = self._markers(page)
        self.view.show_page(page, aids=markers.marks(page.chart.limits()[1]) if markers and page.chart else ())

    def _markers(self, page: Page) -> Markers | None:
        settings = self.session.project.settings
        index = self._index
        if not (index and page.chart and page.chart.x.name == ALONG.name):
            return None
        if self._name == pages.FAULTS:
            return Markers("fault", settings.faults, with_faults)
        return Markers("break", settings.layers[index].contacts, lambda p, x: p.with_layer_settings(index, contacts=x))

    def _press(self, pointer: Pointer) -> Gesture | None:
        return markers.press(self.session, pointer) if (markers := self._markers(self.view.page)) else None

    def _layers(self) -> dict[str, int]:
        analysis = self.session.results.analysis
        return self.kept("layers", pages.layer_labels, analysis, self.session.project.units) if analysis else {}

    def _setting(self, name: str, label: str) -> tuple[Any, Any]:
        def put(value: Any) -> None:
            self.session.edit(label, partial(Project.with_layer_settings, index=self._index, **{name: value}))

        return lambda: getattr(self.session.project.settings.layers[self._index], name), put

    def _use(self, project: Project, rows: Ints, ticked: Floats) -> Project:
        estimator = pages.estimators_of(self._index)[rows[0]] if ticked[0] else None
        return project.with_layer_settings(self._index, estimator=estimator, velocity=None)

    def _propose(self) -> None:
        def proposed(project: Project) -> Project:
            refractor = needs.analysis(self.session).refractors[self._index - 1]
            contacts = refractor.proposed_contacts(Estimator.GRM if self._name in pages.GRM_PAGES else Estimator.MINUS)
            if not contacts:
                raise MintropError(f"Layer {self._index + 1} shows no clear change of velocity along the line.")
            return project.with_layer_settings(self._index, contacts=contacts)

        self.session.edit("Propose zones", proposed)
        if self._name not in pages.GRM_PAGES:
            self.session.look(working=pages.page_of(Estimator.MINUS))


def _page(analysis: Analysis, index: int, name: str, units: Units) -> Page:
    """The table stays when a plot cannot be made, since it says which estimators can."""
    try:
        page = (pages.COVER_PAGES | pages.REFRACTOR_PAGES)[name](analysis, index, units)
    except MintropError as error:
        page = Page(str(error), None)
    return replace(page, listing=pages.velocity_listing(analysis, index, units))
