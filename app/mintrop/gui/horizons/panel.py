"""The Depths panel: the depth to a velocity, and to each class of ripping."""

from dataclasses import replace
from types import MappingProxyType

from mintrop.figures.chart import INK
from mintrop.figures.charts.horizons.marks import site_marks, with_room_for
from mintrop.figures.charts.horizons.pages import depths_page, horizon_words
from mintrop.figures.charts.page import Page
from mintrop.figures.charts.site.boreholes import drawn_boreholes
from mintrop.figures.quantity import Quantity
from mintrop.gui import needs
from mintrop.gui.horizons.commands import FINDING, can_find
from mintrop.gui.horizons.controls import add_velocity, add_water, press_horizon
from mintrop.gui.tied import tied_horizon
from mintrop.gui.widgets.controls import Bar, Numbers
from mintrop.gui.widgets.page import PageView
from mintrop.gui.widgets.panel import WAITING, Needs, Panel
from mintrop.gui.widgets.parts import action_button, plain_label
from mintrop.project.results.horizons import DEPTHS_STALE, fresh_depths, horizon_of
from mintrop.project.results.water import saturation_of

INVITATION = "This finds how deep the ground reaches each velocity, and so each class of ripping, with a 95 % band."


class DepthsPanel(Panel):
    """Once the depths are found, the horizon follows its velocity at once."""

    title = "Depths"
    behind = MappingProxyType({"Model": "Section", "Deliver": "Site"})

    def build(self) -> None:
        session = self.session
        self.view = PageView(session)
        self.plot = self.view.plot
        self.table = self.view.table
        self.plot.press = lambda pointer: press_horizon(session, pointer)
        self.words = plain_label(wrap=True)
        self.words.setContentsMargins(6, 2, 6, 0)
        self.body.addWidget(self.words)
        self.body.addWidget(self.view, 1)
        add_velocity(self.bar, session)
        self.bar.add("", action_button(self.commands["find_depths"], text=True), shown=lambda: can_find(session))
        stretches = Numbers(
            Quantity.LENGTH,
            lambda: session.project.site.stretches,
            lambda values: session.edit("Set the stretches", lambda project: project.with_site(stretches=values)),
        )
        stretches.field.setPlaceholderText("auto")
        self.bar.add("Stretches", stretches, tip="Their length, or the chainages at which they meet")
        add_water(water := Bar(), session)
        self.add_bars({"Water": water}, "depths_bar")
        self.bar.add("", action_button(self.commands["export_horizon"], text=True))
        session.tasks.changed.connect(self.refresh)
        self.plot.canvas.released.connect(self.refresh)

    def draw(self) -> None:
        session = self.session
        needs.arrivals(session)
        results = session.results
        project = results.project
        if not (table := fresh_depths(results)):
            if session.tasks.named(FINDING):
                raise Needs(WAITING)
            raise Needs(DEPTHS_STALE if project.pick_set.depths else INVITATION, "find_depths")
        saturation = saturation_of(results) if not session.dragging else None
        marks = site_marks(results, project.units, INK)
        horizon = horizon_of(results)
        page = self.view.page
        if not (session.dragging and page.chart):
            own = project.pick_set
            inputs = (
                table,
                project.site,
                drawn_boreholes(project),
                project.units,
                own.wave,
                saturation,
                own.section,
                own.appearance,
            )
            page = self.kept("page", lambda *_: depths_page(results), *inputs)
            assert page.chart is not None
            page = self.kept("room", _with_chart, page, with_room_for(page.chart, marks).y.limits)
        hint = "Type a velocity or choose a class, to see its depth and band."
        if not (self.plot.canvas.gesture and self.words.minimumHeight()):
            self.words.setMinimumHeight(self.words.height() * bool(self.plot.canvas.gesture))
        self.words.setText(horizon_words(horizon, project.units) if horizon else hint)
        self.view.show_page(page, [*marks, *tied_horizon(self)])


def _with_chart(page: Page, limits: tuple[float, float] | None) -> Page:
    assert page.chart is not None
    return replace(page, chart=replace(page.chart, y=replace(page.chart.y, limits=limits)))
