"""The Line panel: the shots, and how far their picking has come."""

from dataclasses import replace

from mintrop.figures.charts.picking.line import shot_listing
from mintrop.gui import needs
from mintrop.gui.widgets.controls import Choice
from mintrop.gui.widgets.panel import Panel
from mintrop.gui.widgets.parts import menu_button
from mintrop.gui.widgets.table import TableView
from mintrop.survey.picks import Wave


class LinePanel(Panel):
    """Choosing a row brings up that shot."""

    title = "Line"

    def build(self) -> None:
        self.table = TableView(self.session)
        self._add_pick_sets()
        self.table.chosen.connect(self.session.show_shot)
        self.body.addWidget(self.table)

    def _add_pick_sets(self) -> None:
        session = self.session

        def names() -> dict[str, int]:
            return {pick_set.name: index for index, pick_set in enumerate(session.project.pick_sets)}

        def activate(index: int) -> None:
            session.edit("Switch pick sets", lambda project: replace(project, active=index))

        def set_wave(wave: Wave) -> None:
            session.edit("Set the wave type", lambda project: project.with_pick_set(wave=wave))

        sets = Choice(names, lambda: session.project.active, activate)
        wave = Choice({f"{wave} waves": wave for wave in Wave}, lambda: session.project.pick_set.wave, set_wave)
        sets.setMaximumWidth(130)
        wave.setAccessibleName("Wave")
        commands = [self.commands[f"{verb}_set"] for verb in ("new", "copy", "rename", "remove")]
        self.bar.add("", sets, wave, menu_button("⋯", commands), tip="The pick set, and the wave that it holds")
        others = Choice(
            lambda: {"None": ""} | {name: name for name in names() if name != session.project.pick_set.name},
            lambda: "" if session.compared is None else session.view.compared,
            session.bound("compared")[1],
        )
        self._compare = self.bar.add("Compare", others, tip="Another pick set, to show on the gather and in Quality")

    def draw(self) -> None:
        line = needs.line(self.session)
        project = self.session.project
        self.table.show_listing(self.kept("shots", shot_listing, line, project.picks))
        self._compare.setVisible(len(project.pick_sets) > 1)
        self.table.show_row(self.session.shot)
