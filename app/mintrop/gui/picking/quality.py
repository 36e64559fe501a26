"""The Quality panel: the picks checked against each other."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtWidgets import QPushButton

from mintrop.figures.charts.page import Page
from mintrop.figures.charts.picking import quality as pages
from mintrop.gui import needs
from mintrop.gui.widgets.controls import Choice
from mintrop.gui.widgets.page import PageView
from mintrop.gui.widgets.panel import Panel
from mintrop.project.document import Project
from mintrop.project.edits.geometry import apply_shifts

TRIGGERS = "Trigger errors"
PAGES: dict[str, tuple[Callable[..., Page], tuple[str, ...]]] = {
    "Reciprocal times": (pages.reciprocal_page, ("quality",)),
    TRIGGERS: (pages.trigger_page, ("quality",)),
    "Parallelism": (pages.parallel_page, ("results",)),
    "Apparent velocity": (pages.pseudo_page, ("project",)),
    "Residuals by shot": (partial(pages.residual_page, side="shot"), ("results",)),
    "Residuals by receiver": (partial(pages.residual_page, side="receiver"), ("results",)),
    "Pick sets": (pages.comparison_page, ("project", "compared")),
}
"""Each page's function, and the attributes of the session that it takes."""


class QualityPanel(Panel):
    """Every point and every row leads to its trace."""

    title = "Quality"

    def build(self) -> None:
        session = self.session
        self.view = PageView(session)
        self.plot = self.view.plot
        self.table = self.view.table
        self.bar.add("", Choice({name: name for name in PAGES}, *session.bound("check")), tip="Check")
        self._apply = self.bar.add(
            "", button := QPushButton("Apply shifts"), tip="To the selected rows, or else the clear ones"
        )
        button.clicked.connect(self._apply_shifts)
        self.body.addWidget(self.view)

    def draw(self) -> None:
        name = self.session.view.check if self.session.view.check in PAGES else next(iter(PAGES))
        self._apply.setVisible(name == TRIGGERS)
        needs.picks(self.session)
        make, inputs = PAGES[name]
        self.view.show_page(self.later(name, make, *(getattr(self.session, each) for each in inputs), stale=True))

    def _apply_shifts(self) -> None:
        rows = self.table.selected_rows.tolist() if self.session.view.check == TRIGGERS else []

        def applied(project: Project) -> Project:
            shifts = self.session.quality.shifts
            return apply_shifts(project, shifts.take(np.isin(range(len(shifts)), rows) if len(rows) else shifts.clear))

        self.session.edit("Correct trigger errors", applied)
        self.table.clearSelection()
