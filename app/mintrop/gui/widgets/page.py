"""Shows a page: a line of text over a plot and a table."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QSplitter, QVBoxLayout, QWidget

from mintrop.figures.chart import Mark
from mintrop.figures.charts.page import Page
from mintrop.gui.session import Session
from mintrop.gui.widgets.parts import plain_label, plain_tip
from mintrop.gui.widgets.plot import Plot
from mintrop.gui.widgets.table import Editor, Table

SIDE_BY_SIDE = 720
"""With this many pixels across, and far fewer down, the table stands beside the plot."""


class PageView(QWidget):
    """Choosing a row brings up its trace."""

    def __init__(self, session: Session, editors: Mapping[str, Editor] | None = None) -> None:
        super().__init__()
        self.session, self.page = session, Page("", None)
        self.plot, self.table = Plot(session), Table(session, editors)
        self.summary, self._splitter = plain_label(wrap=True), QSplitter(Qt.Orientation.Vertical)
        self.summary.setIndent(0)
        self.summary.setStyleSheet("padding: 0 6px 2px 6px")
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.summary.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.table.chosen.connect(self._show_row)
        self._splitter.addWidget(self.plot)
        self._splitter.addWidget(self.table)
        self._splitter.setSizes([3000, 2000])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.summary)
        layout.addWidget(self._splitter, 1)

    def show_page(self, page: Page, live: Sequence[Mark] = (), aids: Sequence[Mark] = ()) -> None:
        """Show the parts that the page has. `live` and `aids` go over its chart."""
        if page is not self.page:
            self.page = page
            self.summary.setText(page.summary)
            self.summary.setToolTip(plain_tip(page.summary))
            if page.listing is not None:
                self.table.show_listing(page.listing)
            if not self.plot.canvas.gesture:
                self._fit_summary()
                self.table.setVisible(page.listing is not None)
                self.plot.setVisible(page.chart is not None)
        if page.chart:
            self.plot.show_chart(page.chart, live, aids)

    def _fit_summary(self) -> None:
        self.summary.setVisible(bool(self.page.summary))
        self.summary.setMinimumHeight(0)
        self.summary.setFixedHeight(int(min(max(self.summary.heightForWidth(self.width()), 0), 0.4 * self.height())))

    def _show_row(self, row: int) -> None:
        if row < len(self.page.traces) and 0 <= self.page.traces[row] < len(self.session.project.line.traces):
            self.session.show_trace(self.page.traces[row])

    def resizeEvent(self, event: QResizeEvent) -> None:
        beside = self.width() >= max(SIDE_BY_SIDE, 1.9 * self.height())
        self._splitter.setOrientation(Qt.Orientation.Horizontal if beside else Qt.Orientation.Vertical)
        self._fit_summary()
