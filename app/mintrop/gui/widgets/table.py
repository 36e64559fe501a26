"""Shows a listing as a table, which can be copied, and typed or pasted into where it has editors."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QContextMenuEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QTableView

from mintrop.figures.listing import Listing
from mintrop.formats.output import csv_text, write_csv
from mintrop.gui import dialogs
from mintrop.gui.findings.handling import before_export
from mintrop.gui.session import Session
from mintrop.gui.widgets.controls import typed_number
from mintrop.gui.widgets.parts import plain_tip
from mintrop.numerics.arrays import Ints
from mintrop.project.document import Project
from mintrop.project.findings.finding import Stage
from mintrop.survey.errors import MintropError

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
Editor = Callable[[Project, Ints, Any], Project]
"""Puts an array of values, in metres and seconds and NaN where cleared, into rows of one field."""


class _Model(QAbstractTableModel):
    typed = Signal(int, int, str)

    def __init__(self, table: "TableView") -> None:
        super().__init__(table)
        self.listing = Listing("", ())
        self.units = table.session.project.units
        self.editable = set[str]()

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return len(self.listing)

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return len(self.listing.fields)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.listing.fields):
            return None
        field = self.listing.fields[section]
        if role == Role.DisplayRole:
            return field.quantity.label(field.name, self.units)
        if role == Role.TextAlignmentRole and len(field.values) and isinstance(field.values[0], str):
            return Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        return plain_tip(field.tip) if role == Role.ToolTipRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        field = self.listing.fields[index.column()]
        value = field.values[index.row()]
        if isinstance(value, bool | np.bool_):
            return (
                (Qt.CheckState.Checked if value else Qt.CheckState.Unchecked) if role == Role.CheckStateRole else None
            )
        if role in (Role.DisplayRole, Role.EditRole):
            return field.text(index.row(), self.units)
        if role == Role.ToolTipRole and isinstance(value, str):
            return plain_tip(value)
        if role == Role.TextAlignmentRole and not isinstance(value, str):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Role.DecorationRole and not index.column() and self.listing.colours:
            return QColor(colour) if (colour := self.listing.colours[index.row()]) else None
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        field = self.listing.fields[index.column()]
        if field.name not in self.editable:
            return flags
        tick = isinstance(field.values[index.row()], bool | np.bool_)
        return flags | (Qt.ItemFlag.ItemIsUserCheckable if tick else Qt.ItemFlag.ItemIsEditable)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        text = str(int(Qt.CheckState(value) == Qt.CheckState.Checked)) if role == Role.CheckStateRole else value
        if text != self.data(index):
            self.typed.emit(index.row(), index.column(), text)
        return True


class TableView(QTableView):
    """A value typed with several rows selected goes into all of them. `chosen` is the row that the user moved to."""

    chosen = Signal(int)

    def __init__(self, session: Session, editors: Mapping[str, Editor] | None = None) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.setAlternatingRowColors(True)
        self.session = session
        self._editors = editors or {}
        self._quiet = False
        self._model = _Model(self)
        self._model.editable = set(self._editors)
        self._model.typed.connect(self._typed, Qt.ConnectionType.QueuedConnection)
        self.setModel(self._model)
        self.setFrameShape(QTableView.Shape.NoFrame)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setResizeContentsPrecision(40)
        if not editors:
            self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.selectionModel().currentRowChanged.connect(self._moved)

    @property
    def listing(self) -> Listing:
        """What is shown."""
        return self._model.listing

    @property
    def selected_rows(self) -> Ints:
        """The rows that hold a selected cell."""
        return np.unique(np.array([index.row() for index in self.selectedIndexes()], np.int64))

    def show_listing(self, listing: Listing) -> None:
        """Show a listing. The selection stays if its shape does."""
        model = self._model
        units = self.session.project.units
        old, new = ((len(each), [field.name for field in each.fields]) for each in (model.listing, listing))
        if old == new and units is model.units:
            model.listing = listing
            self.viewport().update()
            return
        model.beginResetModel()
        model.listing = listing
        model.units = units
        model.endResetModel()
        self.horizontalHeader().setStretchLastSection(
            bool(len(listing)) and isinstance(listing.fields[-1].values[0], str)
        )
        self.resizeColumnsToContents()
        for column, field in enumerate(listing.fields):
            if field.name in self._editors:
                self.setColumnWidth(
                    column, max(self.columnWidth(column), self.fontMetrics().horizontalAdvance("00000.000"))
                )

    def show_row(self, row: int) -> None:
        """Select a row without reporting it as chosen."""
        if row != self.currentIndex().row() and 0 <= row < len(self.listing):
            self._quiet = True
            flag = QItemSelectionModel.SelectionFlag
            self.selectionModel().setCurrentIndex(self._model.index(row, 0), flag.ClearAndSelect | flag.Rows)
            self._quiet = False

    @property
    def whole_size(self) -> QSize:
        """The size that shows every row and column."""
        across, down = self.horizontalHeader(), self.verticalHeader()
        width = sum(max(across.sectionSizeHint(n), self.sizeHintForColumn(n)) for n in range(across.count()))
        return QSize(width + 20, across.sizeHint().height() + len(self.listing) * down.defaultSectionSize() + 4)

    def _moved(self, index: QModelIndex) -> None:
        if index.isValid() and not self._quiet:
            self.chosen.emit(index.row())

    def _typed(self, row: int, column: int, text: str) -> None:
        rows = self.selected_rows if row in self.selected_rows else np.array([row])
        self._put(rows, column, [[text]] * len(rows))

    def _paste(self) -> None:
        cells = [line.split("\t") for line in QApplication.clipboard().text().splitlines() if line.strip()]
        if not cells or not (selected := self.selectedIndexes()):
            return
        rows = self.selected_rows
        column = min(index.column() for index in selected)
        if len(cells) == 1:
            self._put(rows, column, cells * len(rows))
        elif rows[0] + len(cells) > len(self.listing):
            self.session.warned.emit(
                f"{len(cells)} rows do not fit: the table has {len(self.listing) - rows[0]} from here."
            )
        else:
            self._put(rows[0] + np.arange(len(cells)), column, cells)

    def _put(self, rows: Ints, column: int, cells: list[list[str]]) -> None:
        fields = self.listing.fields[column : column + len(cells[0])]
        units = self._model.units

        def change(project: Project) -> Project:
            if {len(line) for line in cells} != {len(fields)} or any(f.name not in self._editors for f in fields):
                raise MintropError(
                    "These values do not fit the columns that can be changed. Select the first cell for them."
                )
            for field, texts in zip(fields, zip(*cells, strict=True), strict=True):
                if isinstance(field.values[rows[0]], str):
                    values = np.array(texts, object)
                else:
                    values = np.array([typed_number(text) for text in texts], float) * field.quantity.size(units)
                project = self._editors[field.name](project, rows, values)
            return project

        self.session.edit(f"Change {self.listing.title.lower()}", change)

    def _copy(self) -> None:
        """The whole table with its headings, unless several cells are selected."""
        columns = self.listing.columns(self._model.units)
        if len(rows := self.selected_rows) < 2:
            QApplication.clipboard().setText(csv_text(columns, "\t"))
            return
        names = [list(columns)[column] for column in sorted({index.column() for index in self.selectedIndexes()})]
        QApplication.clipboard().setText(
            csv_text({name: columns[name][rows] for name in names}, "\t").partition("\n")[2]
        )

    def _export(self) -> None:
        columns = self.listing.columns(self._model.units)
        name = f"{self.session.project.name} {self.listing.title.lower()}"

        def write(path: Path) -> None:
            self.session.write(path, lambda _: write_csv(path, columns))

        ask = partial(dialogs.choose_output, self, "Export the table", name, {"CSV table": ".csv"}, write)
        before_export(self, self.session, tuple(Stage), ask)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        elif event.matches(QKeySequence.StandardKey.Paste) and self._editors:
            self._paste()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self.actions())
        menu.addAction("Copy", self._copy)
        if self._editors:
            menu.addAction("Paste", self._paste)
        menu.addAction("Export as CSV…", self._export)
        menu.popup(event.globalPos())
