"""The one reader for the tables that people type: text in any usual form, and .xlsx."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from statistics import median

import numpy as np

from mintrop.formats.output import GUARDED_STARTS
from mintrop.formats.tables.cells import SPACES, Row, split_rows
from mintrop.formats.tables.headings import check_widths, normalised, parts_of
from mintrop.formats.tables.numerals import (
    Spelling,
    chainage_digits,
    is_ambiguous,
    is_missing,
    is_number,
    number_and_unit,
)
from mintrop.formats.tables.text import decode, peek_bytes, peek_text, read_bytes
from mintrop.formats.tables.vocabulary import ALONG, METRES_PER, SECONDS_PER, ColumnHeading, understood
from mintrop.formats.tables.workbook import OLD_EXCEL_START, ZIP_START, workbook_rows
from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal
from mintrop.numerics.arrays import Floats, Ints
from mintrop.survey.errors import MintropError
from mintrop.survey.units import Units

_LARGEST_WHOLE = 2**53
_MOST_CELLS = 20_000_000
_UNIT_NAMES = {"m": "metres", "ft": "feet"}
_LENGTHS = ALONG | {"spacing", "elevation", "height", "depth", "shot"}
_USUAL_STEP = 100
"""Neighbouring positions or elevations seldom differ by more than this."""


@dataclass(frozen=True)
class Table:
    """Equally wide rows of text. Columns count from 0, and `lines` says where in the file each row is.

    `titles` are the headings as they were typed, and `captions` the rows that are neither those nor data. `decimal` is
    the user's decimal mark. Guesses made while reading numbers are added to `notes`, so take those last.
    """

    name: str
    titles: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    lines: tuple[int, ...]
    captions: tuple[Row, ...] = ()
    left_out: tuple[int, ...] = ()
    delimiter: str = ""
    decimal: str | None = None
    remarks: list[Message] = field(default_factory=list)

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.rows[0])

    @cached_property
    def header(self) -> tuple[str, ...]:
        """The headings in one spelling."""
        return tuple(map(normalised, self.titles))

    @cached_property
    def headings(self) -> tuple[ColumnHeading, ...]:
        """What each column's heading means, with the unit that its cells name if it names none."""
        found = []
        for column, heading in enumerate(map(understood, self.titles or [""] * self.width)):
            unit = number_and_unit(next((row[column] for row in self.rows if is_number(row[column])), ""))[1]
            if unit in SECONDS_PER and not heading.time_unit:
                heading = understood(f"{heading.text} ({unit})")._replace(text=heading.text)
            found.append(heading._replace(length_unit=heading.length_unit or unit * (unit in METRES_PER)))
        return tuple(found)

    @property
    def notes(self) -> tuple[Message, ...]:
        """What was guessed or left out so far."""
        skipped = Message("rows_of_text", self.name, lines=tuple(map(Ordinal, self.left_out)))
        return (*dict.fromkeys(self.remarks), *[skipped] * bool(self.left_out))

    def remark(self, message: Message) -> None:
        """Add a note about this table."""
        self.remarks.append(message.about(self.name))

    def find(self, *names: str) -> int | None:
        """The column under the first of these names that the header has. Underscores do not count."""
        headings = [heading.replace("_", "") for heading in self.header]
        for name in names:
            key = normalised(name).replace("_", "")
            columns = [column for column, heading in enumerate(headings) if heading == key]
            if len({tuple(self.texts(column)) for column in columns}) > 1:
                raise MintropError(
                    f"{self.name} has {len(columns)} columns named {name}.", "Rename or remove the others."
                )
            if columns:
                return columns[0]
        return None

    def label(self, column: int) -> str:
        """What messages call a column."""
        return f"“{self.titles[column]}”" if self.titles and self.titles[column] else f"column {column + 1}"

    def labels(self, columns: Iterable[int]) -> str:
        """What messages call several columns."""
        return ", ".join(map(self.label, columns))

    def fault(self, row: int, cause: str) -> MintropError:
        """An error that names the file and the line of a row."""
        return MintropError(f"{self.name}, line {self.lines[row]}: {cause}.")

    def texts(self, column: int) -> list[str]:
        """The cells of a column, without the apostrophe that keeps a spreadsheet from running them."""
        cells = (row[column] for row in self.rows)
        return [cell[1:] if cell.startswith("'") and cell.startswith(GUARDED_STARTS, 1) else cell for cell in cells]

    def is_numeric(self, column: int) -> bool:
        """Whether a column holds more numbers than words."""
        cells = [row[column] for row in self.rows[:: len(self.rows) // 2000 + 1] if not is_missing(row[column])]
        return 2 * sum(map(is_number, cells)) > len(cells)

    def numbers(self, column: int, *, required: bool = True) -> Floats:
        """The numbers of a column. An empty cell is an error if they are `required`, and otherwise NaN."""
        cells = [row[column].removeprefix("'") for row in self.rows]
        heading = self.headings[column]
        parts = {cell: number_and_unit(cell) for cell in dict.fromkeys(cells)}
        spelling = self._spelling_of(column, [digits for digits, _ in parts.values()])
        values = {}
        for cell, (digits, unit) in parts.items():
            try:
                if unit not in ("", heading.length_unit, heading.time_unit):
                    raise ValueError(f'"{cell}" is not in the unit of its column')
                values[cell] = math.nan if not required and is_missing(cell) else spelling.value(digits)
            except ValueError as error:
                raise self.fault(cells.index(cell), f"under {self.label(column)}, {error}") from None
        return np.array([values[cell] for cell in cells])

    def whole_numbers(self, column: int, *, required: bool = True) -> Ints:
        """The counts in a column. An empty cell is an error if they are `required`, and otherwise 0."""
        values = np.nan_to_num(self.numbers(column, required=required))
        for row in np.flatnonzero((values % 1 != 0) | (values < 0) | (values > _LARGEST_WHOLE))[:1]:
            raise self.fault(int(row), f"under {self.label(column)}, {values[row]:g} is not a whole number from 0 up")
        return values.astype(np.int64)

    @cached_property
    def named_units(self) -> set[str]:
        """Which of metres and feet the headings name, or else the titles."""
        captions = [understood(row.text) for row in self.captions[:50]]
        titles = [each for each in captions if each.meanings & _LENGTHS or not each.strange]
        own, others = ({each.length_unit for each in some} & _UNIT_NAMES.keys() for some in (self.headings, titles))
        return own or others

    def unit_of_length(self, own: str, units: Units) -> float:
        """In metres, the `own` unit of some lengths; without one, the only unit that the table names, or `units`."""
        if not own and len(self.named_units) == 1:
            (own,) = self.named_units
            self.remark(Message("only_unit", unit=_UNIT_NAMES[own]))
        elif not own and self.named_units:
            self.remark(Message("two_units", unit=_UNIT_NAMES[units]))
        return METRES_PER[own or units]

    def metres(self, column: int, units: Units = Units.METRES, *, required: bool = True) -> Floats:
        """The lengths in a column, in metres. They are in `units` unless the table says otherwise."""
        unit = self.unit_of_length(self.headings[column].length_unit, units)
        for row, cells in enumerate(self.rows):
            if chainage_digits(cells[column]) == 2 and unit != Units.FEET.metres:
                cause = f"{cells[column]} counts hundreds of feet, or stakes. Name the unit as feet, or give distances"
                raise self.fault(row, f"under {self.label(column)}, {cause}")
        return self.numbers(column, required=required) * unit

    def lengths(self, *stems: str, units: Units = Units.METRES, required: bool = True) -> Floats | None:
        """The column `STEM_m`, `STEM_ft` or `STEM` in metres; None if there is no such column."""
        column = self.find(*(f"{stem}_{unit}" for stem in stems for unit in (*METRES_PER, "")))
        return None if column is None else self.metres(column, units, required=required)

    def _spelling_of(self, column: int, cells: list[str]) -> Spelling:
        """How a column marks decimals and thousands: as the user says, as it shows, or as makes the better sense."""
        if self.decimal:
            return Spelling(frozenset(self.decimal), frozenset(".,") - {self.decimal})
        own = Spelling.of(cells)
        if own.decimal or own.grouping or not (marked := [cell for cell in cells if is_ambiguous(cell)]):
            return own
        marks = {cell[-4] for cell in marked}
        others = self._spelling
        if len(marks) > 1:
            return Spelling(frozenset(".") if self.delimiter == "," else frozenset(","))
        (mark,) = marks
        if mark in others.decimal | others.grouping:
            return others
        if mark == "." and self.delimiter != ";" and not others.decimal:
            return own
        sample = [cell for cell in cells[:2000] if is_ambiguous(cell) or cell.isdecimal()]
        values = [abs(float(cell.replace(mark, ""))) for cell in sample]
        runs_on = max(values, default=0) < 10_000 and any(100 <= value < 1000 for value in values)  # 998, then 1,002
        gentle = median([abs(b - a) for a, b in pairwise(values)] or [0]) <= _USUAL_STEP
        thousands = runs_on or (gentle and (bool(others.decimal) or (mark == "," and self.delimiter in (",", ""))))
        if thousands or others.decimal or self.delimiter in (",", "") or mark == ".":
            value = marked[0].replace(mark, "" if thousands else ".")
            self.remark(Message("decimal_mark", column=self.label(column), written=marked[0], value=value))
        return Spelling(grouping=frozenset(mark * thousands))

    @cached_property
    def _spelling(self) -> Spelling:
        return Spelling.of(cell for row in self.rows for cell in row)


def read_table(path: Path, decimal: str | None = None) -> Table:
    """The table in a text file or an .xlsx workbook. `decimal` is its decimal mark, if the user has given that."""
    data = read_bytes(path)
    if data.startswith(OLD_EXCEL_START):
        raise MintropError(f"{path.name} is an old or password-protected Excel file.", "Save it as .xlsx or CSV.")
    if data.startswith(ZIP_START):
        sheet = workbook_rows(data, path.name)
        return replace(_table_of(sheet.value, path.name, ""), remarks=list(sheet.notes), decimal=decimal)
    text = decode(data, path.name)
    return replace(parse_table(text.value, path.name), remarks=list(text.notes), decimal=decimal)


def parse_table(text: str, name: str, *, lenient: bool = False) -> Table:
    """The table in `text`. Messages call it `name`. `lenient` lets rows of the wrong width pass."""
    rows, delimiter = split_rows(text, name)
    return _table_of(rows, name, delimiter, lenient)


def peek_table(path: Path) -> Table | None:
    """Enough of a table to see what kind it is; None if the file holds none."""
    try:
        if peek_bytes(path).startswith(ZIP_START):
            return _table_of(workbook_rows(read_bytes(path), path.name).value, path.name, "", lenient=True)
        return parse_table(peek_text(path), path.name, lenient=True)
    except MintropError:
        return None


def _table_of(rows: list[Row], name: str, delimiter: str, lenient: bool = False) -> Table:
    """The table in rows of cells, without columns that hold nothing."""
    header, body, captions, left_out = parts_of(rows, name, spaced=delimiter == SPACES)
    width = max(len(header), *(len(row.cells) for row in body))
    if width * len(body) > _MOST_CELLS:
        raise MintropError(f"{name} is beyond the limit of {_MOST_CELLS:,} cells.")
    if not lenient:
        check_widths(header, body, name, spaced=delimiter == SPACES)
    padded = [cells + ("",) * (width - len(cells)) for cells in (header, *(row.cells for row in body))]
    used = [column for column in range(width) if any(cells[column] for cells in padded)]
    if len(used) < width:
        padded = [tuple(cells[column] for column in used) for cells in padded]
    lines = tuple(row.line for row in body)
    return Table(name, padded[0] if header else (), tuple(padded[1:]), lines, (*captions,), (*left_out,), delimiter)
