"""The Section panel: the depth section, its rays, and the model's editor."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QResizeEvent

from mintrop.figures.chart import Mark
from mintrop.figures.charts.section import ray_marks, section_chart
from mintrop.gui.panels import needs
from mintrop.gui.panels.model_editor import ModelEditor
from mintrop.gui.panels.travel_times import layer_count_choice
from mintrop.gui.view import RaysShown
from mintrop.gui.widgets.controls import Bar, Choice, action_button, named, plain_label
from mintrop.gui.widgets.panel import WAITING, Needs, Panel
from mintrop.gui.widgets.plot import Plot
from mintrop.project.results import Results

ROOMY = 620
"""A panel of fewer pixels across shows the fields for typing only once the model is being edited."""


class SectionPanel(Panel):
    """The section follows the picks until the user edits it."""

    title = "Section"

    def build(self) -> None:
        session = self.session
        self.plot, self.editor = Plot(session), ModelEditor(session, self.refresh)
        self.plot.press = self.editor.press
        self.fields = Bar()
        self.body.addWidget(self.plot, 1)
        self.body.addWidget(self.fields)
        self.bar.add("Layers", layer_count_choice(session))
        self.bar.add("", Choice(named(RaysShown), *session.bound("rays")), tip="Rays")
        self.editor.add_controls(self.fields)
        self.fields.add("", action_button(self.commands["follow_picks"], text=True))
        self.bar.add("", scale := plain_label(kind="muted"), tip="Vertical exaggeration")
        self.plot.canvas.box.sigTransformChanged.connect(
            lambda: scale.setText(f"V.E. {self.plot.canvas.exaggeration:.1f}×")
        )
        self.plot.canvas.released.connect(self.refresh)

    def draw(self) -> None:
        session = self.session
        arrivals, results, units = needs.arrivals(session), session.results, session.project.units
        ahead = session.dragging and results.project is not session.project and session.project.pick_set.section
        if (section := ahead or results.section) is None:
            raise Needs(results.problem or WAITING)
        self.editor.follow(section)
        rays = self.kept("rays", _rays, results, session.view.rays, session.shot)
        chart = self.kept("chart", section_chart, section, arrivals.picks, rays, units)
        self.plot.show_chart(chart, aids=self.editor.marks())
        self.note(*results.doubts)
        if not self.plot.canvas.gesture:
            self.fields.setVisible(self.width() >= ROOMY or bool(self.editor.node or session.project.pick_set.section))

    def resizeEvent(self, event: QResizeEvent) -> None:
        if (event.oldSize().width() >= ROOMY) != (self.width() >= ROOMY):
            self.refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) and not self.plot.canvas.gesture:
            self.editor.remove_node()
        else:
            super().keyPressEvent(event)


def _rays(results: Results, shown: RaysShown, shot: int) -> list[Mark]:
    if results.rays is None or results.arrivals is None or shown is RaysShown.NONE:
        return []
    shots = results.project.line.traces.shot[results.arrivals.picks.trace]
    return ray_marks(results.rays, shots == shot if shown is RaysShown.SHOT else np.full(len(shots), True))
