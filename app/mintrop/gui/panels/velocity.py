"""The Velocity panel: each layer's velocity and the fit behind it."""

import numpy as np

from mintrop.figures.charts.velocity import fit_chart, velocity_listing
from mintrop.gui.panels import needs
from mintrop.gui.widgets.panel import Panel
from mintrop.gui.widgets.plot import Plot
from mintrop.gui.widgets.table import Table
from mintrop.project.document import Project
from mintrop.survey.arrays import Floats, Ints


def _hold(project: Project, layers: Ints, velocities: Floats) -> Project:
    settings = project.settings
    for index, velocity in zip(layers.tolist(), velocities.tolist(), strict=True):
        settings = settings.with_layer(index, velocity=None if np.isnan(velocity) else velocity)
    return project.with_pick_set(settings=settings)


class VelocityPanel(Panel):
    """The plot is that of the layer chosen in the table."""

    title = "Velocity"

    def build(self) -> None:
        self.table, self.plot = Table(self.session, {"Hold at": _hold}), Plot(self.session)
        self.table.chosen.connect(lambda row: self.session.look(layer=row))
        self.body.addWidget(self.table)
        self.body.addWidget(self.plot, 1)

    def draw(self) -> None:
        analysis = needs.analysis(self.session)
        index = min(max(self.session.view.layer, 0), analysis.count - 1)
        self.table.show_listing(self.kept("table", velocity_listing, analysis))
        self.table.show_row(index)
        self.table.fit_height()
        self.plot.show_chart(self.kept("chart", fit_chart, analysis, index))
