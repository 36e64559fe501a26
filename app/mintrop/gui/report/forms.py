"""The report dialog's tabs, which change a draft of the project."""

from collections.abc import Callable, Sequence
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QFormLayout,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from mintrop.figures.report.document import lines_with, ordered_parts
from mintrop.formats.names import real_path
from mintrop.gui import dialogs
from mintrop.gui.files.saving import PROJECTS
from mintrop.gui.view import with_field
from mintrop.gui.widgets.controls import OUTPUT_UNITS, Choice, Words, named, sync_all
from mintrop.gui.widgets.parts import plain_label, push_button, row
from mintrop.project.document import Edit, Project
from mintrop.project.file.house_style import read_logo
from mintrop.project.report import ReportPaper
from mintrop.project.results.interpretation import Results

KEY = Qt.ItemDataRole.UserRole
TEXTS = {
    "Title": "sheet.title",
    "Client": "sheet.client",
    "Site": "sheet.site",
    "Job": "report.job",
    "Date": "sheet.date",
    "Prepared by": "sheet.author",
    "Checked by": "report.checked_by",
    "Company": "report.layout.company",
}


class ReportForms(QTabWidget):
    """`draft` gives the project as it would be, and `change` edits that. `own` is the project's own file."""

    def __init__(self, draft: Callable[[], Project], change: Callable[[Edit], None], own: Path | None) -> None:
        super().__init__()
        self._draft = draft
        self._change = change
        self._own = own
        for name, make in (
            ("Parts", self._parts),
            ("Title block", self._title),
            ("Texts", self._texts),
            ("Lines", self._lines),
        ):
            make(page := QWidget())
            self.addTab(page, name)

    def _set(self, path: str, value: Any) -> None:
        self._change(lambda project: with_field(project, path, value))

    def _bound(self, path: str) -> tuple[Callable[[], Any], Callable[[Any], None]]:
        return lambda: attrgetter(path)(self._draft()), partial(self._set, path)

    def _parts(self, page: QWidget) -> None:
        self.parts = QListWidget()
        self.parts.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.parts.itemChanged.connect(self._ticked)
        self.parts.model().rowsMoved.connect(lambda: self._set("report.layout.order", tuple(self._keys())))
        buttons = _buttons({"Move up": partial(self._move, -1), "Move down": partial(self._move, 1)})
        _column(
            page,
            plain_label("The summary, with the open findings, always comes first.", "muted", True),
            self.parts,
            buttons,
        )

    def _keys(self) -> list[str]:
        return [self.parts.item(place).data(KEY) for place in range(self.parts.count())]

    def _ticked(self, item: QListWidgetItem) -> None:
        layout = self._draft().report.layout
        self._set("report.layout", layout.with_part(item.data(KEY), item.checkState() == Qt.CheckState.Checked))

    def _move(self, by: int) -> None:
        keys = self._keys()
        place = self.parts.currentRow()
        if place >= 0 and 0 <= place + by < len(keys):
            keys.insert(place + by, keys.pop(place))
            self.parts.setCurrentRow(place + by)
            self._set("report.layout.order", tuple(keys))

    def _title(self, page: QWidget) -> None:
        ask = partial(
            dialogs.choose_files, self, "Choose a logo", {"Pictures": ".png .jpg .jpeg .bmp .tif"}, self._read_logo
        )
        controls: dict[str, QWidget] = {
            **{label: Words(*self._bound(path)) for label, path in TEXTS.items()},
            "Logo": _buttons({"Choose a logo…": ask, "No logo": partial(self._set, "report.layout.logo", "")}),
            "Paper": Choice(named(ReportPaper), *self._bound("report.layout.paper")),
            "Units": Choice(OUTPUT_UNITS, *self._bound("report.layout.units")),
        }
        form = QFormLayout(page)
        for label, control in controls.items():
            control.setAccessibleName(label)
            form.addRow(label, control)

    def _read_logo(self, paths: list[Path]) -> None:
        self._change(lambda project: with_field(project, "report.layout.logo", read_logo(paths[0])))

    def _texts(self, page: QWidget) -> None:
        widgets: list[QWidget] = []
        for name in ("introduction", "conclusions"):
            field = QPlainTextEdit(tabChangesFocus=True)
            field.setPlainText(getattr(self._draft().report, name))
            field.setAccessibleName(name.title())
            field.setPlaceholderText("Each line is a paragraph. One that starts with a dash is an item of a list.")
            field.textChanged.connect(lambda name=name, field=field: self._set(f"report.{name}", field.toPlainText()))
            widgets += [plain_label(name.title()), field]
        _column(page, *widgets)

    def _lines(self, page: QWidget) -> None:
        self.lines = QListWidget()
        ask = partial(dialogs.choose_files, self, "The projects of the other lines", PROJECTS, self._add_lines)
        hint = (
            "Lines of other projects to add to the report, as they were last saved. All share this project's settings."
        )
        _column(
            page,
            plain_label(hint, "muted", True),
            self.lines,
            _buttons({"Add lines…": ask, "Remove": self._remove_line}),
        )

    def _add_lines(self, paths: list[Path]) -> None:
        every = dict.fromkeys(real_path(path) for path in (*self._draft().report.lines, *paths))
        self._set("report.lines", tuple(path for path in every if not (self._own and path == real_path(self._own))))

    def _remove_line(self) -> None:
        lines = self._draft().report.lines
        self._set("report.lines", tuple(path for place, path in enumerate(lines) if place != self.lines.currentRow()))

    def sync(self, lines: Sequence[Results]) -> None:
        """Show the draft. A part that the user has not decided on is ticked if any of these lines has what it shows."""
        draft = self._draft()
        sync_all(self, draft.units)
        with QSignalBlocker(self.parts):
            for place, part in enumerate(ordered_parts(draft.report.layout)):
                item = self.parts.item(place) or QListWidgetItem(self.parts)
                item.setText(part.title)
                item.setData(KEY, part.key)
                enabled = Qt.ItemFlag.ItemIsEnabled
                usable = not part.needs_section or any(line.section for line in lines)
                item.setFlags(item.flags() | enabled if usable else item.flags() & ~enabled)
                item.setCheckState(Qt.CheckState.Checked if lines_with(part, lines, draft) else Qt.CheckState.Unchecked)
        names = [path.name for path in draft.report.lines]
        if names != [self.lines.item(place).text() for place in range(self.lines.count())]:
            self.lines.clear()
            self.lines.addItems(names)


def _buttons(runs: dict[str, Callable[[], object]]) -> QWidget:
    row(buttons := QWidget(), *(push_button(text, run) for text, run in runs.items())).addStretch()
    return buttons


def _column(page: QWidget, *widgets: QWidget) -> None:
    layout = QVBoxLayout(page)
    for widget in widgets:
        layout.addWidget(widget)
