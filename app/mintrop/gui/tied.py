"""The job's horizon, for the panels of one line."""

from contextlib import suppress

from mintrop.figures.chart import Mark
from mintrop.figures.charts.mapping.sections import tied_marks
from mintrop.gui.widgets.panel import Needs, Panel


def tied_horizon(panel: Panel) -> list[Mark]:
    """The marks of the job's horizon for a panel of the line, once they are known."""
    project = panel.session.history.project
    with suppress(Needs):
        return panel.later("tied", tied_marks, project, stale=True, patient=False) if project.job else []
    return []
