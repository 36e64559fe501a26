"""The geometry editor: tables of shots, receivers and records beside a picture of them."""

from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QDialog, QPushButton, QSplitter, QTabWidget, QVBoxLayout, QWidget

from mintrop.figures.charts.picking import geometry as charts
from mintrop.gui import dialogs, needs
from mintrop.gui.findings.handling import mend
from mintrop.gui.geometry.forms import GeometryForms
from mintrop.gui.messages import Banner
from mintrop.gui.session import Session
from mintrop.gui.widgets.controls import Choice
from mintrop.gui.widgets.panel import Actions, Panel
from mintrop.gui.widgets.parts import action_button, plain_label, push_button, row
from mintrop.gui.widgets.plot import Plot
from mintrop.gui.widgets.table import TableView
from mintrop.messages.wording import for_interpreter
from mintrop.numerics.arrays import Floats, Ints
from mintrop.project.document import Project
from mintrop.project.edits.blows import remove_shots, set_blow
from mintrop.project.edits.geometry import set_time_shift
from mintrop.project.edits.layout import same_spread, set_geophones, set_shots
from mintrop.project.findings.finding import Finding, Stage
from mintrop.project.results.geometry import loudest_traces

SHOT_FIELDS = {"x": "x", "Elevation": "elevation", "Depth": "depth", "Off line": "offline"}
RECEIVER_FIELDS = {"x": "receiver_x", "Elevation": "receiver_elevation"}


def _shift(project: Project, shots: Ints, seconds: Floats) -> Project:
    traces = np.flatnonzero(np.isin(project.line.traces.shot, shots))
    return set_time_shift(
        project, traces, np.nan_to_num(seconds)[np.searchsorted(shots, project.line.traces.shot[traces])]
    )


def _set_blows(name: str, project: Project, rows: Ints, values: Floats) -> Project:
    places = charts.blow_places(project.line)
    for index, value in zip(rows.tolist(), values.tolist(), strict=True):
        meant: dict[str, Any] = {
            "included": bool(value),
            "sign": -1 if value else 1,
            "first_sample": None if np.isnan(value) else value,
        }
        project = set_blow(project, *places[index], **{name: meant[name]})
    return project


class GeometryPanel(Panel):
    """Every change is an ordinary edit of the project, which the main window follows and can undo."""

    title = "Geometry"

    def build(self) -> None:
        session = self.session
        self._only_selected = False
        self.reason = plain_label(wrap=True)
        self.profile = Plot(session)
        self.spreads = Plot(session)
        self._build_tables()
        scopes = Choice({"All shots": False, "Selected shots": True}, lambda: self._only_selected, self._set_scope)
        self.bar.add("Apply to", scopes, tip="The shots that the buttons and the table of receivers act on")
        for name in ("undo", "redo", "open_geometry", "export_geometry", "open_topography"):
            self.bar.add("", action_button(self.commands[name], text=name not in ("undo", "redo")))
        self.bar.add("", close := QPushButton("Close", autoDefault=False))
        close.clicked.connect(self.window().hide)
        forms = GeometryForms(session, self._chosen)
        pictures = QSplitter(Qt.Orientation.Vertical)
        sides = QSplitter()
        for parent, children in ((pictures, (self.profile, self.spreads)), (sides, (self.tabs, pictures))):
            for child in children:
                parent.addWidget(child)
            parent.setSizes([1000, 1200])
        self.remedy = push_button("", self._mend)
        self.remedy.setProperty("kind", "remedy")
        row(doubts := QWidget(), self.reason, self.remedy).setStretch(0, 1)
        session.findings.changed.connect(self.refresh)
        for widget in (doubts, forms.receivers(), forms.shots(), forms.whole_line()):
            self.body.addWidget(widget)
        self.body.addWidget(sides, 1)
        self.reason.setProperty("kind", "notice")

    def _build_tables(self) -> None:
        session = self.session
        self.tabs = QTabWidget()
        self.shots = TableView(
            session, {k: partial(set_shots, name=v) for k, v in SHOT_FIELDS.items()} | {"Shift": _shift}
        )
        self.geophones = TableView(
            session, {key: partial(self._set_receivers, name) for key, name in RECEIVER_FIELDS.items()}
        )
        blow_fields = {"Use": "included", "Subtract": "sign", "First sample": "first_sample"}
        self.records = TableView(session, {key: partial(_set_blows, name) for key, name in blow_fields.items()})
        self.shots.addAction("Remove these shots", self._remove)
        self.shots.chosen.connect(session.show_shot)
        self.shots.selectionModel().selectionChanged.connect(self._follow_selection)
        self.records.chosen.connect(lambda row: session.show_shot(charts.blow_places(session.project.line)[row][0]))
        for table, name in ((self.shots, "Shots"), (self.geophones, "Receivers"), (self.records, "Records")):
            self.tabs.addTab(table, name)

    def draw(self) -> None:
        line = needs.line(self.session)
        shot = self.session.shot
        results = self.session.results
        self.shots.show_listing(self.kept("shots", charts.shot_positions, line))
        self.shots.show_row(shot)
        self.geophones.show_listing(self.kept("receivers", charts.receiver_positions, line, shot))
        self.tabs.setTabText(1, f"Receivers of shot {shot + 1}")
        self.records.show_listing(self.kept("records", charts.record_listing, line))
        self.profile.show_chart(self.kept("profile", charts.profile_chart, line))
        self.spreads.show_chart(self.kept("spreads", charts.spread_chart, line, loudest_traces(line)))
        doubts = [for_interpreter(doubt.message, results.project.units) for doubt in results.geometry_doubts]
        self.reason.setText("\n".join(doubts[:3]))
        self.reason.setVisible(bool(doubts))
        self.remedy.setText(found.remedy.label if (found := self._mendable) and found.remedy else "")
        self.remedy.setVisible(bool(found))

    def _mend(self) -> None:
        if found := self._mendable:
            mend(self.session, self.commands, found)

    @property
    def _mendable(self) -> Finding | None:
        """The worst finding about the line that one edit mends."""
        found = self.session.findings.open
        return next((each for each in found if each.stage is Stage.LINE and each.remedy and each.remedy.edit), None)

    def _chosen(self) -> list[int]:
        if self._only_selected:
            return self.shots.selected_rows.tolist() or [self.session.shot]
        return list(range(len(self.session.project.line.shots)))

    def _set_scope(self, only_selected: bool) -> None:
        self._only_selected = only_selected
        self.refresh()

    def _follow_selection(self) -> None:
        if len(self.shots.selected_rows) > 1 and not self._only_selected:
            self._set_scope(True)

    def _set_receivers(self, name: str, project: Project, rows: Ints, values: Floats) -> Project:
        shots = {self.session.shot, *self._chosen()}.intersection(same_spread(project.line, self.session.shot))
        return set_geophones(project, sorted(shots), rows, values, name)

    def _remove(self) -> None:
        shots = self.shots.selected_rows.tolist()
        self.session.edit("Remove shots", lambda project: remove_shots(project, shots))


class GeometryEditor(QDialog):
    """A window of its own, which stays open beside the main one."""

    def __init__(self, parent: QWidget, session: Session, commands: Actions) -> None:
        super().__init__(parent)
        self.setWindowTitle("Geometry")
        self.panel = GeometryPanel(session, commands)
        self.banner = Banner(session)
        self.addActions([commands[name] for name in ("undo", "redo", "save")])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        layout.addWidget(self.banner)
        layout.addWidget(self.panel, 1)
        layout.setSizeConstraint(QVBoxLayout.SizeConstraint.SetNoConstraint)
        self.setMinimumSize(760, 480)
        dialogs.fit_to_screen(self, 1240, 660)
        session.started.connect(self.hide)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.banner.say("")
        self.panel.set_in_sight(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self.panel.set_in_sight(False)
