"""Opens a file with the user's own answers: what it holds, its units, and which column is which."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from mintrop.figures.listing import Field, Listing
from mintrop.formats.maps.tables import COORDINATE_COLUMNS
from mintrop.formats.picks.files import own_reader
from mintrop.formats.reading import BOREHOLE_COLUMNS, GEOMETRY_COLUMNS, GROUND_COLUMNS, NO_COLUMN, Reading
from mintrop.formats.records.files import is_record
from mintrop.formats.tables.table import Table, peek_table
from mintrop.gui import dialogs
from mintrop.gui.session import Session
from mintrop.gui.widgets.controls import Bar, Choice, Stepper, Toggle, Words, sync_all
from mintrop.gui.widgets.parts import plain_label
from mintrop.gui.widgets.table import TableView
from mintrop.project.edits.importing import Kind, describe
from mintrop.survey.errors import MintropError
from mintrop.survey.units import Units

COLUMNS = {
    Kind.PICKS: (
        *("shot_x", "receiver_x", "offset", "time", "shot_elevation", "receiver_elevation"),
        *("shot_y", "receiver_y", "error", "layer"),
    ),
    Kind.TOPOGRAPHY: GROUND_COLUMNS,
    Kind.GEOMETRY: GEOMETRY_COLUMNS,
    Kind.BOREHOLES: BOREHOLE_COLUMNS,
    Kind.COORDINATES: COORDINATE_COLUMNS,
    Kind.CUT: GROUND_COLUMNS[1:],
}
KINDS = {kind.name.title(): kind for kind in (*COLUMNS, Kind.RECORDS)}
AUTOMATIC = "Automatic"
ROWS_SHOWN, COLUMNS_SHOWN = 50, 30


class ImportDialog(QDialog):
    """Shows the start of the file, and what the present answers make of it. `chosen` gets them on OK."""

    def __init__(
        self, parent: QWidget, session: Session, kind: Kind, paths: list[Path], chosen: Callable[[Kind, Reading], None]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {paths[0].name}")
        self._session = session
        self._path = paths[0]
        self._kind = kind if kind in KINDS.values() else Kind.PICKS
        self._reading = Reading(session.project.units)
        self._typed = dict[str, str]()
        self._own_layout = self._path.is_file() and own_reader(self._path, self._reading) is not None
        self._cells = None if is_record(self._path) else peek_table(self._path)
        self.outcome = plain_label(wrap=True)
        table = TableView(session)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.accepted.connect(lambda: chosen(self._kind, self._answers()))
        layout = QVBoxLayout(self)
        for widget in (self._file_bar(), self._layout_bar(), self._column_bar(), table, self.outcome, self.buttons):
            layout.addWidget(widget)
        shown = self._cells is not None and not (self._own_layout and self._cells.left_out)
        table.show_listing(_preview(self._cells if shown else None))
        table.setVisible(shown)
        dialogs.fit_to_screen(self, 860, 560 if shown else 240)
        self._update()

    def _for(self, *kinds: Kind, table: bool = False) -> Callable[[], bool]:
        """Whether the file is taken for one of these kinds, and if need be, is a plain `table`."""
        return lambda: self._kind in kinds and (not table or (self._cells is not None and not self._own_layout))

    def _file_bar(self) -> Bar:
        bar = Bar()
        picks = self._for(Kind.PICKS)
        bar.add("The file holds", Choice(KINDS, lambda: self._kind, self._set_kind))
        lengths = Choice({"Metres": Units.METRES, "Feet": Units.FEET}, *self._bound("units"))
        bar.add("Lengths in", lengths, tip="Where the file names no unit", shown=self._for(*COLUMNS))
        times = Choice({AUTOMATIC: None, "Milliseconds": "ms", "Seconds": "s"}, *self._bound("time_unit"))
        bar.add("Times in", times, shown=picks)
        marks = Choice({AUTOMATIC: None, "Point": ".", "Comma": ","}, *self._bound("decimal"))
        bar.add("Decimal mark", marks, shown=self._for(*COLUMNS, table=True))
        bar.add("z is", Choice({"Elevation": None, "Depth": True}, *self._bound("z_is_depth")), shown=picks)
        return bar

    def _layout_bar(self) -> Bar:
        bar = Bar()
        records = self._for(Kind.RECORDS)
        for name, label, example, tip, shown in (
            (
                "shots",
                "Shots at",
                "-2; 48",
                "In the order of the table or the records. A dash leaves one out of a table",
                [Kind.PICKS],
            ),
            ("spacing", "Spacing", "2", "Between numbered stations", [Kind.PICKS, Kind.TOPOGRAPHY, Kind.GEOMETRY]),
        ):
            of_table = self._for(*shown, table=True)
            bar.add(label, self._words(name, example), tip=tip, shown=lambda own=of_table: own() or records())  # type: ignore[misc]
        bar.add("Sample interval (ms)", self._words("interval_ms", "0.25"), tip="Of records as text", shown=records)
        order = Toggle("Keep GREMIX shots in the order written", *self._bound("as_written"))
        bar.add("", order, shown=lambda: self._kind is Kind.PICKS and self._own_layout)
        tape = Toggle("Distances were measured along the ground", *self._bound("tape"))
        tip = "Converts this table alone. If the shots and receivers were set out by tape too, use the geometry editor"
        bar.add("", tape, tip=tip, shown=self._for(Kind.TOPOGRAPHY))
        for field in vars(self._reading.header_bytes):
            stepper = Stepper(1, 237, 1, "", partial(self._byte, field), partial(self._set_byte, field))
            tip = "In SEG-Y and SU trace headers"
            bar.add(f"{_label(field)} at byte", stepper, tip=tip, shown=lambda: records() and self._cells is None)
        return bar

    def _column_bar(self) -> Bar:
        bar = Bar()
        names = _names(self._cells) if self._cells else []
        options = {AUTOMATIC: None, "None": NO_COLUMN} | {name: number for number, name in enumerate(names, 1)}
        for field in dict.fromkeys(field for fields in COLUMNS.values() for field in fields):
            choice = Choice(options, partial(self._column, field), partial(self._map, field))
            kinds = [kind for kind, fields in COLUMNS.items() if field in fields]
            bar.add(_label(field), choice, shown=self._for(*kinds, table=True))
        return bar

    def _words(self, name: str, example: str) -> Words:
        words = Words(lambda: self._typed.get(name, ""), partial(self._type, name))
        words.setPlaceholderText(f"such as {example}")
        return words

    def _bound(self, name: str) -> tuple[Any, Any]:
        return lambda: getattr(self._reading, name), lambda value: self._update(**{name: value})

    def _set_kind(self, kind: Kind) -> None:
        self._kind = kind
        self._update(columns={})

    def _type(self, name: str, text: str) -> None:
        self._typed[name] = text
        self._update()

    def _column(self, field: str) -> int | str | None:
        return self._reading.columns.get(field)

    def _map(self, field: str, column: int | None) -> None:
        others = {name: at for name, at in self._reading.columns.items() if name != field and (at != column or not at)}
        self._update(columns=others if column is None else others | {field: column})

    def _byte(self, field: str) -> int:
        return getattr(self._reading.header_bytes, field)

    def _set_byte(self, field: str, byte: float) -> None:
        self._update(header_bytes=replace(self._reading.header_bytes, **{field: int(byte)}))

    def _answers(self) -> Reading:
        reading = self._reading
        for name, text in self._typed.items():
            reading = reading.answered(name, text) if text.strip() else reading
        return reading

    def _update(self, **changes: Any) -> None:
        self._reading = replace(self._reading, **changes)
        sync_all(self, self._session.project.units)
        try:
            text = describe(self._session.project, self._path, self._kind, self._answers())
            usable = True
        except MintropError as error:
            text = str(error)
            usable = False
        self.outcome.setText(text)
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(usable)


def _label(field: str) -> str:
    return "Position" if field == "x" else field.replace("_", " ").capitalize()


def _names(cells: Table) -> list[str]:
    titles = (cells.titles or [""] * cells.width)[:COLUMNS_SHOWN]
    return [f"{number}: {title[:24]}" if title else f"Column {number}" for number, title in enumerate(titles, 1)]


def _preview(cells: Table | None) -> Listing:
    names = _names(cells) if cells else []
    return Listing(
        "Preview",
        tuple(Field(name, [row[n] for row in cells.rows[:ROWS_SHOWN]]) for n, name in enumerate(names) if cells),
    )
