"""Shows a page: a line of text over a plot and a table."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QSplitter, QVBoxLayout, QWidget

from mintrop.figures.chart import Mark
from mintrop.figures.charts.page import Page
from mintrop.gui.session import Session
from mintrop.gui.widgets.parts import plain_label, plain_tip, push_button
from mintrop.gui.widgets.plot import Plot
from mintrop.gui.widgets.table import Editor, TableView

LEAST_PLOT, LEAST_TABLE = 230, 70
"""The heights in pixels of a plot with its legend, and of a table. With less room for both, a button switches them."""

TABLE_SHARE = 0.3
"""The most that a table takes of the width or the height, until the user moves the splitter."""


class PageView(QWidget):
    """Choosing a row brings up its trace."""

    def __init__(self, session: Session, editors: Mapping[str, Editor] | None = None) -> None:
        super().__init__()
        self.session = session
        self.page = Page("", None)
        self.plot = Plot(session)
        self.table = TableView(session, editors)
        self.summary = plain_label(wrap=True)
        self._splitter = QSplitter(Qt.Orientation.Vertical)
        self.summary.setIndent(0)
        self.summary.setStyleSheet("padding: 0 6px 2px 6px")
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.summary.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.table.chosen.connect(self._show_row)
        self._splitter.addWidget(self.plot)
        self._splitter.addWidget(self.table)
        self._switch = push_button("", self._switch_over)
        self._table_first = False
        self._switch.setAutoRaise(True)
        self._arranged: object = None
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.summary)
        layout.addWidget(self._splitter, 1)
        layout.addWidget(self._switch)

    def show_page(self, page: Page, live: Sequence[Mark] = (), aids: Sequence[Mark] = ()) -> None:
        """Show the parts that the page has. `live` and `aids` go over its chart."""
        if page is not self.page:
            self.page = page
            self.summary.setText(page.summary)
            self.summary.setToolTip(plain_tip(page.summary))
            if page.listing is not None:
                self.table.show_listing(page.listing)
            if not self.plot.canvas.gesture:
                self._arrange()
        if page.chart:
            self.plot.show_chart(page.chart, live, aids)

    def _arrange(self) -> None:
        """The table goes beside the plot if it is long and narrow, under it if not, and behind it without room."""
        page = self.page
        wanted = self.table.whole_size
        both = page.chart is not None and page.listing is not None and len(page.listing) > 0
        most = max(self.height() - LEAST_PLOT - 25 * both, 0) if page.chart else 0.4 * self.height()
        self.summary.setMinimumHeight(0)
        text = int(min(max(self.summary.heightForWidth(self.width()), 0), 0.4 * self.height(), max(most, 18)))
        self.summary.setFixedHeight(text)
        self.summary.setVisible(bool(page.summary))
        room = self.height() - text * bool(page.summary)
        beside = wanted.width() < 0.4 * self.width() and wanted.height() > TABLE_SHARE * room and self.width() > 720
        cramped = both and not beside and room < LEAST_PLOT + LEAST_TABLE
        self._switch.setText("Show the plot" if self._table_first else "Show the table")
        self._switch.setVisible(cramped)
        self.table.setVisible(
            (both or not page.chart) and page.listing is not None and (self._table_first or not cramped)
        )
        self.plot.setVisible(page.chart is not None and not (self._table_first and cramped))
        if (
            both
            and (arranged := (beside, wanted.height(), self.size(), page.listing and page.listing.title))
            != self._arranged
        ):
            self._arranged = arranged
            whole = self.width() if beside else room
            height = wanted.height() + 16 * (wanted.width() > self.width())
            part = wanted.width() if beside else max(min(height, TABLE_SHARE * room, room - LEAST_PLOT), LEAST_TABLE)
            self._splitter.setOrientation(Qt.Orientation.Horizontal if beside else Qt.Orientation.Vertical)
            self._splitter.setSizes([int(whole - part), int(part)])

    def _switch_over(self) -> None:
        self._table_first = not self._table_first
        self._arrange()

    def _show_row(self, row: int) -> None:
        if row < len(self.page.traces) and 0 <= self.page.traces[row] < len(self.session.project.line.traces):
            self.session.show_trace(self.page.traces[row])

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()
