"""The Job panel: the tables of a job's lines, crossings, boreholes and cut."""

from collections.abc import Callable
from functools import partial

import numpy as np

from mintrop.figures.charts.mapping import tables
from mintrop.figures.charts.page import Page
from mintrop.formats.maps.systems import system_name
from mintrop.gui import needs
from mintrop.gui.mapping.controls import add_cut_controls
from mintrop.gui.widgets.controls import Choice, Tabs
from mintrop.gui.widgets.page import PageView
from mintrop.gui.widgets.panel import Needs, Panel
from mintrop.gui.widgets.parts import action_button, push_button
from mintrop.gui.widgets.table import Editor
from mintrop.layered.inversion.priors import Cover
from mintrop.messages.wording import counted, for_interpreter
from mintrop.project.document import Project
from mintrop.project.edits import job as edits
from mintrop.project.edits.picks import set_layer_count
from mintrop.project.results.mapping import site_of
from mintrop.survey.errors import MintropError

LINES, CROSSINGS, BOREHOLES, CUT = PAGES = ("Lines", "Crossings", "Boreholes", "Cut")
_STRATA = {"Borehole": "name", "Ground level": "level", "Hold": "held"}
_STRATA |= {name: name.lower() for name in ("Easting", "Northing", "Top", "Base", "Layer", "Description")}
EDITORS: dict[str, Editor] = {
    "Tied": edits.set_tied,
    "Rock head": edits.mark_rock_head,
    **{name: partial(edits.edit_job_strata, field) for name, field in _STRATA.items()},
    **{
        name: partial(edits.edit_corners, n)
        for n, name in enumerate(("Corner easting", "Corner northing", "Floor level"))
    },
}


def _page(project: Project, name: str) -> Page:
    site = site_of(project)
    if name == LINES:
        text = f"{counted(len(project.lines), 'line')}, of which the map has {len(site.paths)}"
        return Page(f"{text}, in {system_name(edits.job_of(project).crs)}.", None, tables.line_listing(project))
    if name == CROSSINGS:
        return Page(tables.crossing_words(site, project.units), None, tables.crossing_listing(site))
    if name == BOREHOLES:
        hint = "Tick the stratum that is rock head in each borehole. One that is held calibrates every line."
        text = hint if len(site.holes) else "No boreholes yet. Import a table or an AGS file, or add one."
        return Page(text, None, tables.job_borehole_listing(site))
    try:
        text = tables.volume_words(project)
    except MintropError as error:
        text = for_interpreter(error.message, project.units)
    return Page(text, None, tables.corner_listing(project))


class JobPanel(Panel):
    """Choosing a row of the lines opens that line."""

    title = "Job"

    def build(self) -> None:
        session = self.session
        self._name, put_name = session.choice("job table", LINES)
        self.view = PageView(session, EDITORS)
        self.table = self.view.table
        self.table.chosen.connect(lambda row: session.open_line(row) if self._name() == LINES else None)
        self.body.addWidget(self.view)
        self.bar.add("", Tabs(lambda: {name: name for name in PAGES}, self._name, put_name))
        self._add_commands(LINES, "process_lines", "open_coordinates", "choose_system", "open_terrain")
        counts = {"Auto": None} | {str(count): count for count in range(2, 6)}
        self.bar.add("Layers", Choice(counts, self._count, self._put_count), tip="Of every line", shown=self._on(LINES))
        soil = Choice({each.title(): each for each in Cover}, self._cover, self._put_cover)
        self.bar.add("Cover", soil, tip="How the soil's velocity changes with depth", shown=self._on(LINES))
        self._add_commands(BOREHOLES, "open_boreholes")
        buttons = push_button("New borehole", self._new_borehole), push_button("Remove", self._remove_strata)
        self.bar.add("", *buttons, shown=self._on(BOREHOLES))
        accept = push_button("Accept the guesses", lambda: session.edit("Accept the guesses", edits.accept_rock_heads))
        self.bar.add("", accept, shown=lambda: self._name() == BOREHOLES and self._has_guesses())
        self._add_commands(CUT, "open_cut")
        add_cut_controls(self.bar, session, self._on(CUT))
        for text, changes in (("Remove the cut", {"cut": None}), ("Remove the route", {"route": ()})):
            button = push_button(text, partial(session.edit, text, partial(Project.with_job, **changes)))
            self.bar.add("", button, shown=partial(self._has, *changes))

    def _on(self, page: str) -> Callable[[], bool]:
        return lambda: self._name() == page

    def _has(self, name: str) -> object:
        return self._name() == CUT and getattr(edits.job_of(self.session.project), name)

    def _has_guesses(self) -> bool:
        holes = edits.job_of(self.session.project).boreholes
        return bool((holes.rock & ~holes.held).any())

    def _add_commands(self, page: str, *names: str) -> None:
        for name in names:
            self.bar.add("", action_button(self.commands[name], text=True), shown=self._on(page))

    def _count(self) -> int | None:
        counts = {line.settings.layer_count for line in self.session.project.lines}
        return counts.pop() if len(counts) == 1 else 0

    def _put_count(self, count: int | None) -> None:
        change = partial(edits.on_every_line, change=partial(set_layer_count, count=count))
        self.session.edit("Set the number of layers", change)

    def _cover(self) -> str:
        kinds = {line.pick_set.refining.priors.cover for line in self.session.project.lines}
        return kinds.pop() if len(kinds) == 1 else ""

    def _put_cover(self, cover: Cover) -> None:
        self.session.edit("Set the kind of cover", partial(edits.with_cover, cover=cover))

    def _new_borehole(self) -> None:
        paths = edits.line_positions(self.session.project)
        middle = complex(np.concatenate(paths).mean()) if paths else 0j
        self.session.edit("Add a borehole", lambda project: edits.new_job_borehole(project, middle))

    def _remove_strata(self) -> None:
        self.session.edit("Remove strata", lambda project: edits.remove_job_strata(project, self.table.selected_rows))

    def draw(self) -> None:
        needs.line(self.session)
        project = self.session.history.project
        if not project.job:
            raise Needs("This project is one line. Further lines make it a job.", "add_folder")
        name = self._name() if self._name() in PAGES else LINES
        self.view.show_page(self.later(name, _page, project, name, stale=True))
        if name == LINES:
            self.table.show_row(project.place)
