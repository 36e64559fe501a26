"""The Amplitudes panel."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from types import MappingProxyType

from mintrop.amplitudes.coefficient import ElasticMedium
from mintrop.figures.chart import ALONG
from mintrop.figures.charts.amplitudes.calculator import calculator_page
from mintrop.figures.charts.amplitudes.map import Mapped, map_page
from mintrop.figures.charts.amplitudes.pages import PAGES
from mintrop.figures.charts.layered.outlines import extent
from mintrop.figures.charts.page import Page
from mintrop.figures.quantity import Quantity
from mintrop.gui import dialogs, needs
from mintrop.gui.files.saving import PROJECTS
from mintrop.gui.view import Tool
from mintrop.gui.widgets.controls import Choice, Number, Toggle
from mintrop.gui.widgets.page import PageView
from mintrop.gui.widgets.panel import Panel
from mintrop.gui.widgets.parts import push_button
from mintrop.project.edits.amplitudes import with_zone_contacts
from mintrop.project.file.storage import open_project
from mintrop.project.results.amplitudes import Amplitudes
from mintrop.project.results.interpretation import interpret

MAP, CALCULATOR = "Map of several lines", "Head coefficient calculator"
NAMES = (*PAGES, MAP, CALCULATOR)
PROPERTIES = (
    ("p", "Vp", Quantity.SPEED, ""),
    ("s", "Vs", Quantity.SPEED, ""),
    ("density", "ρ", Quantity.PLAIN, "kg/m³"),
)


class AmplitudesPanel(Panel):
    """Plots along the line share the section's stretch of it, so that they line up."""

    title = "Amplitudes"
    behind = MappingProxyType({"Deliver": "Site"})

    def build(self) -> None:
        session = self.session
        self.view = PageView(self.session)
        self.plot = self.view.plot
        self._others = tuple[Path, ...]()
        self._mapped = Mapped.PRODUCT
        self._numbers = False
        self._settled = session.results
        self._media = [ElasticMedium(600, 250, 1800), ElasticMedium(3000, 1600, 2500)]
        self.body.addWidget(self.view)
        self.bar.add(
            "",
            Choice({name: name for name in NAMES}, lambda: self._name, session.bound("amplitudes.page")[1]),
            tip="Plot",
        )
        self.bar.add(
            "",
            Choice(self._refractors, *session.bound("amplitudes.index")),
            tip="Refractor",
            shown=lambda: self._name != CALCULATOR,
        )
        smooth = Toggle("Smooth spikes", *session.bound("amplitudes.smooth"))
        self.bar.add(
            "",
            smooth,
            tip="Spikes at one station come from its coupling",
            shown=lambda: self._name in ("Product", "Density", MAP),
        )
        tip = "Give the layered model a contact at each edge of the weak zones"
        self.bar.add(
            "",
            push_button("Zones to model", self._hand_over),
            tip=tip,
            shown=lambda: self._name in ("Product", "Velocity"),
        )
        tip = "Show the peaks and troughs on the gather, to click or drag them"
        self.bar.add(
            "",
            Toggle("On the gather", lambda: session.view.tool is Tool.AMPLITUDE, self._use_tool),
            tip=tip,
            shown=lambda: self._name in PAGES,
        )
        self.bar.add(
            "",
            Toggle("Table", lambda: self._numbers, partial(self._set, "_numbers")),
            shown=lambda: self._name != CALCULATOR,
        )
        mapped = Choice({what.title(): what for what in Mapped}, lambda: self._mapped, partial(self._set, "_mapped"))
        self.bar.add(
            "", mapped, push_button("Other lines…", self._choose_lines), tip="Mapped", shown=lambda: self._name == MAP
        )
        for place, layer in enumerate(("Cover", "Refractor")):
            for name, label, quantity, unit in PROPERTIES:
                field = Number(
                    quantity, partial(self._property, place, name), partial(self._set_property, place, name), unit=unit
                )
                self.bar.add(f"{layer} {label}", field, shown=lambda: self._name == CALCULATOR)

    @property
    def _name(self) -> str:
        return self.session.view.amplitudes.page if self.session.view.amplitudes.page in NAMES else NAMES[0]

    @property
    def _amplitudes(self) -> Amplitudes:
        view = self.session.view.amplitudes
        if not self.session.dragging:
            self._settled = self.session.results
        return self.kept(
            "amplitudes",
            Amplitudes,
            self._settled,
            view.index if view.index in self._refractors().values() else None,
            view.smooth,
        )

    def _refractors(self) -> dict[str, int | None]:
        count = self.session.results.analysis.count if self.session.results.analysis else 0
        return {"Best reversed": None} | {f"Layer {index + 1}": index for index in range(1, count)}

    def draw(self) -> None:
        if self._name == CALCULATOR:
            self.view.show_page(self.kept("calculator", calculator_page, *self._media))
            return
        needs.analysis(self.session)
        self.session.amplitudes_seen = True
        if self._name == MAP:
            page = self.later("map", _map, self._amplitudes, self._others, self._mapped, stale=True)
        else:
            page = self.later(self._name, _lined_up, self._name, self._amplitudes, stale=True)
        self.view.show_page(
            self.kept(
                "page", lambda page, numbers: page if numbers else replace(page, listing=None), page, self._numbers
            )
        )

    def _set(self, name: str, value: object) -> None:
        setattr(self, name, value)
        self.refresh()

    def _property(self, place: int, name: str) -> float:
        return getattr(self._media[place], name)

    def _set_property(self, place: int, name: str, value: float) -> None:
        self._media[place] = replace(self._media[place], **{name: value})
        self.refresh()

    def _use_tool(self, used: bool) -> None:
        self.session.look(tool=Tool.AMPLITUDE if used else Tool.PICK)

    def _choose_lines(self) -> None:
        dialogs.choose_files(
            self,
            "The projects of the other lines",
            PROJECTS,
            lambda paths: self._set("_others", tuple(p for p in paths if p != self.session.path)),
        )

    def _hand_over(self) -> None:
        self.session.edit(
            "Give the model the weak zones", lambda project: with_zone_contacts(project, self._amplitudes)
        )


def _lined_up(name: str, amplitudes: Amplitudes) -> Page:
    page = PAGES[name](amplitudes)
    results = amplitudes.results
    if not (page.chart and page.chart.x.name == ALONG.name and results.section and results.arrivals):
        return page
    x = replace(page.chart.x, limits=extent(results.section, results.arrivals.picks))
    return replace(page, chart=replace(page.chart, x=x))


def _map(own: Amplitudes, others: tuple[Path, ...], what: Mapped) -> Page:
    lines = [own, *(replace(own, results=interpret(open_project(path)[0])) for path in others)]
    return map_page(lines, what, own.project.units)
