"""Which column of a table holds what: as the user says, or else as its heading means."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace

import numpy as np

from mintrop.formats.reading import COLUMNS, NO_COLUMN, Question, Reading
from mintrop.formats.tables.numerals import is_missing
from mintrop.formats.tables.table import Table
from mintrop.formats.tables.vocabulary import METRES_PER, SECONDS_PER, understood
from mintrop.messages.message import Message
from mintrop.messages.quantities import Length
from mintrop.numerics.arrays import Floats, Ints
from mintrop.survey.errors import MintropError

_UNITS = (*METRES_PER, *SECONDS_PER, "")
_DITTO = frozenset({'"', "''", "〃", "”", "„", "»", "ditto", "idem"})


class Fields(dict[str, int]):
    """The column of each field. It starts with the user's choices among `names`."""

    def __init__(self, table: Table, reading: Reading, names: Collection[str]) -> None:
        self.table = table
        self.reading = reading
        self.given = {name for name in reading.columns if name in names}
        self.guessed = set[str]()
        for name in (name for name in reading.columns if name in names and reading.columns[name] != NO_COLUMN):
            column = self._column(name, reading.columns[name])
            for other in (other for other in self if self[other] == column):
                raise MintropError(f"{table.name}: {other} and {name} each need a column of their own.")
            self[name] = column

    def _column(self, name: str, wanted: int | str) -> int:
        table = self.table
        if isinstance(wanted, int):
            if not 1 <= wanted <= table.width:
                raise MintropError(f"{table.name} has {table.width} columns, so {name} cannot be in column {wanted}.")
            return wanted - 1
        if (column := table.titles.index(wanted) if wanted in table.titles else table.find(wanted)) is None:
            raise MintropError(f"{table.name} has no column “{wanted}” for {name}: {self.listing}.")
        return column

    @property
    def listing(self) -> str:
        """The table's columns, for a message."""
        table = self.table
        return f"its columns are {table.labels(range(min(table.width, 12)))}" if table.titles else "it has no header"

    @property
    def free(self) -> list[int]:
        """The columns that no field has."""
        taken = set(self.values())
        return [column for column in range(self.table.width) if column not in taken]

    def seek(
        self, name: str, patterns: Iterable[str], *, loosely: bool = False, accept: Callable[[int], bool] | None = None
    ) -> None:
        """Give a field the free column that matches the first pattern, unless it has one or the user has chosen.

        A pattern is the meanings of a heading, such as "shot x". Sought `loosely`, the heading may have other words
        too, and the choice is noted.
        """
        headings = self.table.headings
        for pattern in patterns if name not in self and name not in self.given else ():
            matches = [
                column
                for column in self.free
                if headings[column].meanings == set(pattern.split())
                and (loosely or not (headings[column].strange or headings[column].numbers))
                and (accept is None or accept(column))
            ]
            if matches:
                self[name] = self._best(name, matches)
                self.guessed |= {name} if loosely else set()
                return

    def _best(self, name: str, columns: list[int]) -> int:
        """The commoner word wins, and then the commoner unit."""
        table = self.table
        merits = {
            column: (each.rank, _UNITS.index(each.time_unit or each.length_unit))
            for column in columns
            for each in [table.headings[column]]
        }
        best = [column for column in columns if merits[column] == min(merits.values())]
        if len({tuple(table.texts(column)) for column in best}) > 1:
            text = f"{table.name} has {len(best)} columns for {name}: {table.labels(best)}."
            if name not in COLUMNS:
                raise MintropError(f"{text} Rename or remove the others.")
            raise Question(f"{text} Say which to use.", **{name: best[0] + 1})
        return best[0]

    def metres(self, name: str, *, required: bool = True) -> Floats:
        """A field's lengths in metres."""
        return self.table.metres(self[name], self.reading.units, required=required)

    def counts(self, column: int) -> bool:
        """Whether a column without a unit seems to number stations, and not to measure their distances."""
        cells = {cell for cell in self.table.texts(column) if not is_missing(cell)}
        if self.table.headings[column].length_unit or not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
            return False
        values = np.unique([int(cell) for cell in cells])
        return len(values) > 1 and values[0] > 0 and bool(np.median(np.diff(values)) == 1)

    @property
    def spacing(self) -> float | None:
        """The metres between stations, if the user or a title gives them."""
        if self.reading.spacing:
            return self.reading.spacing * self.reading.units.metres
        for title in (understood(row.text) for row in self.table.captions):
            between = "spacing" in title.meanings and not title.meanings & {"shot", "other"} and not title.time_unit
            value = title.place or (title.numbers[0] if len(title.numbers) == 1 else 0)
            if (between or "geophonabstand" in title.text.lower()) and value > 0:
                return value * self.table.unit_of_length(title.length_unit, self.reading.units)
        return None

    def from_stations(self, column: int, numbers: Floats, first: float | None = None) -> Floats:
        """Station numbers as distances from the `first` station, which by default is the lowest of them."""
        if (spacing := self.spacing) is None:
            raise Question(
                f"{self.table.name}: {self.table.label(column)} holds station numbers. Give the spacing between "
                "stations; it is 1 if they are distances.",
                spacing=2,
            )
        first = np.nanmin(numbers) if first is None else first
        self.table.remark(Message("station_spacing", spacing=Length(spacing), first=float(first)))
        return (numbers - first) * spacing

    def carried(self, column: int) -> Ints:
        """For each row, the row whose cell counts: the last filled one, where a value is typed only once.

        A column that repeats its values does not leave them out on purpose, and there only ditto marks are filled.
        """
        cells = np.array(self.table.texts(column))
        rows = np.arange(len(self.table.rows))
        blank = cells == ""
        ditto = np.isin(np.char.lower(cells), list(_DITTO))
        repeats = ((cells[1:] == cells[:-1]) & ~(blank | ditto)[1:]).any()
        return np.maximum.accumulate(np.where(ditto | (blank & ~repeats), 0, rows))

    def fill_down(self, column: int, source: Ints) -> None:
        """Fill a column of the table from these rows."""
        rows = self.table.rows
        table = self.table
        if any(rows[at][column] != row[column] for row, at in zip(rows, source.tolist(), strict=True)):
            filled = tuple(
                (*row[:column], rows[at][column], *row[column + 1 :])
                for row, at in zip(rows, source.tolist(), strict=True)
            )
            self.table = replace(table, rows=filled)
            table.remark(Message("filled_down", column=table.label(column)))

    def notes(self, also_used: Collection[int] = ()) -> tuple[Message, ...]:
        """The table's notes, with the columns that were guessed and those that were not used."""
        table = self.table
        if guesses := [
            Message("column_as", column=table.label(self[name]), meaning=name.replace("_", " "))
            for name in self
            if name in self.guessed
        ]:
            table.remark(Message("columns_guessed", guesses=tuple(guesses)))
        if unused := [column for column in self.free if column not in also_used and any(table.texts(column))]:
            table.remark(Message("unused_columns", columns=table.labels(unused)))
        return table.notes
