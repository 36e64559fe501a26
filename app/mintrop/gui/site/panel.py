"""The Site panel: what the section means for the engineer."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import mintrop.gui.site.excavation as excavation
from mintrop.figures.charts.page import Page
from mintrop.figures.charts.site import moduli
from mintrop.figures.charts.site import pages as site
from mintrop.figures.charts.site.rippability import rippability_page
from mintrop.figures.quantity import Quantity
from mintrop.formats.loaded import Loaded
from mintrop.formats.tables.site import read_classes
from mintrop.gui import dialogs, needs
from mintrop.gui.widgets.controls import Choice, Number, Numbers
from mintrop.gui.widgets.gestures import Gesture, Pointer
from mintrop.gui.widgets.page import PageView
from mintrop.gui.widgets.panel import Panel
from mintrop.gui.widgets.parts import action_button, menu_button, push_button
from mintrop.numerics.arrays import Ints
from mintrop.project.document import Project
from mintrop.project.edits.site import add_stratum, edit_classes, edit_strata
from mintrop.project.results.interpretation import Results
from mintrop.project.results.site import classes_of, is_averaged, rippability_table, vs_from_surface_waves
from mintrop.project.results.surface_waves import has_profiles
from mintrop.survey.errors import MintropError

BOREHOLES, RIPPABILITY, GRADE, JOINTING, HIDDEN, MODULI, VS30 = PAGES = (
    "Boreholes",
    "Rippability",
    "Grade line",
    "Jointing",
    "Hidden layer",
    "Elastic constants",
    "Vs30",
)
STRATA = {
    "Borehole": "name",
    "x": "x",
    "Top": "top",
    "Base": "base",
    "Description": "description",
    "Layer": "layer",
    "Hold": "held",
    "Error": "error",
}


class SitePanel(Panel):
    """The tables of boreholes and of rippability classes are typed into."""

    title = "Site"

    def build(self) -> None:
        session = self.session
        editors = {name: partial(edit_strata, field) for name, field in STRATA.items()}
        self.view = PageView(
            session,
            {
                **editors,
                **excavation.EDITORS,
                "Ripping class": partial(self._edit_class, 0),
                "From": partial(self._edit_class, 1),
            },
        )
        self.plot = self.view.plot
        self.table = self.view.table
        self._constant = "Poisson's ratio"
        self.plot.press = self._press
        self.body.addWidget(self.view)
        self.bar.add(
            "", Choice({name: name for name in PAGES}, lambda: self._name, session.bound("site")[1]), tip="Subject"
        )
        strata = (
            push_button(text, run)
            for text, run in (
                ("New borehole", partial(self._add, False)),
                ("Add a stratum", partial(self._add, True)),
                ("Remove", self._remove),
            )
        )
        self._add_for((BOREHOLES,), "", *strata, action_button(self.commands["open_boreholes"], text=True))
        self._add_for(
            (RIPPABILITY, MODULI, VS30),
            "From",
            Choice(self._sources, *self._setting("from_tomogram", "Choose the velocities")),
        )
        sources = {"S-wave picks": False, "Surface waves": True}
        put_source = self._setting("from_surface_waves", "Choose the source of Vs")[1]
        self.bar.add(
            "Vs from",
            Choice(sources, lambda: vs_from_surface_waves(session.project), put_source),
            shown=lambda: self._name in (MODULI, VS30) and has_profiles(session.project),
        )
        excavation.add_controls(
            self.bar, session, lambda: self._name in (RIPPABILITY, GRADE), lambda: session.look(site=GRADE)
        )
        self._add_for((RIPPABILITY,), "", self._class_menu())
        self._add_for(
            (JOINTING, HIDDEN),
            "",
            Choice(self._refractors, lambda: self._index, session.bound("site_layer")[1]),
            tip="Refractor",
        )
        self._add_for(
            (HIDDEN,),
            "Hidden velocity",
            Number(Quantity.SPEED, *self._setting("hidden", "Set the hidden velocity"), "between"),
        )
        constants = Choice({name: name for name in moduli.CONSTANTS}, lambda: self._constant, self._show_constant)
        self._add_for((MODULI,), "", constants, tip="Constant")
        densities = Numbers(Quantity.PLAIN, *self._setting("densities", "Set the densities"), unit="kg/m³")
        self._add_for((MODULI,), "Density", densities, tip="One value, or one for each layer of the P section")

    def _add_for(self, pages: tuple[str, ...], label: str, *controls: Any, tip: str = "") -> None:
        self.bar.add(label, *controls, tip=tip, shown=lambda: self._name in pages)

    def _sources(self) -> dict[str, bool]:
        averaged = self._name == RIPPABILITY and is_averaged(self.session.results)
        return {"The Depths panel" if averaged else "The layers": False, "The tomogram": True}

    def _edit_class(self, column: int, project: Project, rows: Ints, values: Any) -> Project:
        table = rippability_table(project)
        shown = classes_of(self.session.results)
        columns: list[list[Any]] = [list(table.names), list(table.lowest)]
        for row, value in zip(rows[rows < len(shown.names)], values.tolist(), strict=False):
            if (shown.names[row], shown.lowest[row]) not in zip(table.names, table.lowest, strict=True):
                raise MintropError("Saturated soil sets this row.", "Change it under Water in the Depths panel.")
            columns[column][table.lowest.index(shown.lowest[row])] = value
        return edit_classes(project, *columns)

    def _class_menu(self) -> Any:
        button = menu_button("Classes ▾", [])
        edit = self.session.edit
        button.addAction("Add a class", lambda: edit("Add a class", partial(_resize_classes, by=1)))
        button.addAction("Remove the last class", lambda: edit("Remove a class", partial(_resize_classes, by=-1)))
        button.addAction("Name their source…", self._name_source)
        button.addAction(
            "Import a table…",
            lambda: dialogs.choose_files(self, "Open classes", {"Tables": ".csv .txt .xlsx"}, self._import_classes),
        )
        button.addAction(
            "Use the default", lambda: edit("Use the default classes", lambda p: p.with_site(rippability=None))
        )
        return button

    @property
    def _name(self) -> str:
        return self.session.view.site if self.session.view.site in PAGES else BOREHOLES

    @property
    def _index(self) -> int:
        chosen = self.session.view.site_layer
        every = self._refractors().values()
        return chosen if chosen in every else max(every, default=1)

    def _refractors(self) -> dict[str, int]:
        count = len(self.session.results.section.model.layers) if self.session.results.section else 0
        return {
            f"{'From' if self._name == JOINTING else 'Above'} layer {index + 1}": index for index in range(1, count)
        }

    def draw(self) -> None:
        needs.line(self.session)
        if self._name == BOREHOLES:
            results = replace(self.session.results, project=self.session.project)
            self.view.show_page(
                self.kept(
                    "boreholes", lambda *_: site.boreholes_page(results), self.session.results, self.session.project
                )
            )
            self.note()
            return
        if not (self._name == VS30 and vs_from_surface_waves(self.session.project)):
            needs.arrivals(self.session)
        page = self.later(self._name, _page, self._name, self.session.results, self._index, self._constant, stale=True)
        digging = self._name in (RIPPABILITY, GRADE)
        self.view.show_page(page, aids=excavation.grade_handles(self.session.project) if digging else ())
        self.note(*page.doubts)

    def _setting(self, name: str, label: str) -> tuple[Any, Any]:
        return lambda: getattr(self.session.project.site, name), lambda value: self.session.edit(
            label, lambda p: p.with_site(**{name: value})
        )

    def _show_constant(self, name: str) -> None:
        self._constant = name
        self.refresh()

    def _add(self, stratum: bool) -> None:
        rows = [len(self.session.project.boreholes) - 1, *self.table.selected_rows]
        self.session.edit(
            "Add a stratum", lambda project: add_stratum(project, rows[-1] if stratum and rows[-1] >= 0 else None)
        )

    def _remove(self) -> None:
        def change(project: Project) -> Project:
            if not len(rows := self.table.selected_rows):
                raise MintropError("Select the strata to remove in the table first.")
            return replace(project, boreholes=project.boreholes.take(~np.isin(range(len(project.boreholes)), rows)))

        self.session.edit("Remove strata", change)

    def _name_source(self) -> None:
        def named(source: str) -> None:
            self.session.edit(
                "Name the classes' source",
                lambda p: p.with_site(rippability=replace(rippability_table(p), source=source)),
            )

        dialogs.ask_text(self, "Source of the classes", rippability_table(self.session.project).source, named)

    def _import_classes(self, paths: list[Path]) -> None:
        def change(project: Project, _: object) -> Loaded[Project]:
            read = read_classes(paths[0])
            return Loaded(project.with_site(rippability=read.value), read.notes)

        self.session.edit_later("Import classes", change)

    def _press(self, pointer: Pointer) -> Gesture | None:
        return excavation.press(self.session, pointer) if self._name in (RIPPABILITY, GRADE) else None


def _page(name: str, results: Results, index: int, constant: str) -> Page:
    if name in (JOINTING, HIDDEN):
        return (site.jointing_page if name == JOINTING else site.hidden_page)(results, index)
    if name in (MODULI, VS30):
        return moduli.moduli_page(results, constant) if name == MODULI else moduli.vs30_page(results)
    page = rippability_page(results)
    return replace(page, listing=excavation.grade_listing(results.project)) if name == GRADE else page


def _resize_classes(project: Project, by: int) -> Project:
    table = rippability_table(project)
    count = len(table.names) + by
    return edit_classes(project, [*table.names, "New class"][:count], [*table.lowest, table.lowest[-1] + 500][:count])
