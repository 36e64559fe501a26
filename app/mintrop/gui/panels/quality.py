"""The Quality panel: the picks checked against each other."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QSplitter

from mintrop.figures.charts import quality as pages
from mintrop.gui.panels import needs
from mintrop.gui.widgets.controls import Choice, plain_label
from mintrop.gui.widgets.panel import Panel
from mintrop.gui.widgets.plot import Plot
from mintrop.gui.widgets.table import Table
from mintrop.project.document import Project
from mintrop.project.quality import apply_shifts

TRIGGERS = "Trigger errors"
PAGES: dict[str, tuple[Callable[..., pages.Page], tuple[str, ...]]] = {
    "Findings": (pages.findings_page, ("quality",)),
    "Reciprocal times": (pages.reciprocal_page, ("quality",)),
    TRIGGERS: (pages.trigger_page, ("quality",)),
    "Parallelism": (pages.parallel_page, ("results",)),
    "Apparent velocity": (pages.pseudo_page, ("quality",)),
    "Residuals by shot": (partial(pages.residual_page, side="shot"), ("results",)),
    "Residuals by receiver": (partial(pages.residual_page, side="receiver"), ("results",)),
    "Pick sets": (pages.comparison_page, ("quality", "compared")),
}
"""Each page's function, and the attributes of the session that it takes."""


class QualityPanel(Panel):
    """Every point and every row leads to its trace."""

    title = "Quality"

    def build(self) -> None:
        session = self.session
        self.plot, self.table, self.summary = Plot(session), Table(session), plain_label(kind="muted", wrap=True)
        self.summary.setContentsMargins(6, 0, 6, 2)
        self.table.chosen.connect(self._show_row)
        self.bar.add("", Choice({name: name for name in PAGES}, *session.bound("check")), tip="Check")
        self._apply = self.bar.add(
            "", button := QPushButton("Apply shifts"), tip="To the selected rows, or else the clear ones"
        )
        button.clicked.connect(self._apply_shifts)
        self.body.addWidget(self.summary)
        self.body.addWidget(splitter := QSplitter(Qt.Orientation.Vertical), 1)
        splitter.addWidget(self.plot)
        splitter.addWidget(self.table)
        splitter.setSizes([3000, 2000])

    def draw(self) -> None:
        name = self.session.view.check if self.session.view.check in PAGES else next(iter(PAGES))
        self._apply.setVisible(name in (TRIGGERS, "Findings"))
        needs.picks(self.session)
        make, inputs = PAGES[name]
        self._page = self.later(name, make, *(getattr(self.session, each) for each in inputs), stale=True)
        self.summary.setText(self._page.summary)
        self.summary.setVisible(bool(self._page.summary))
        self.table.show_listing(self._page.listing)
        self.plot.setVisible(self._page.chart is not None)
        if self._page.chart:
            self.plot.show_chart(self._page.chart)

    def _show_row(self, row: int) -> None:
        if (trace := self._page.traces[row]) < len(self.session.project.line.traces):
            self.session.show_trace(trace)

    def _apply_shifts(self) -> None:
        rows = self.table.selected_rows.tolist() if self.session.view.check == TRIGGERS else []

        def applied(project: Project) -> Project:
            shifts = self.session.quality.shifts
            return apply_shifts(project, shifts.take(np.isin(range(len(shifts)), rows) if len(rows) else shifts.clear))

        self.session.edit("Correct trigger errors", applied)
        self.table.clearSelection()
