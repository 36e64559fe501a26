"""Splitting text into rows of cells, whatever separates them."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mintrop.formats.tables.numerals import UNIT_MARKS, is_number
from mintrop.formats.tables.text import split_lines
from mintrop.survey.errors import MintropError

SPACES = " "
MOST_ROWS = 1_000_000
LONGEST_LINE = 100_000

_DELIMITERS = ("\t", ";", "|", ",", SPACES)
_SEVERAL_NUMBERS = re.compile(r"[-+.\d]+(?:[\s,;|]+[-+.\d]*)+")
_COMMENT = re.compile(r"\s*#(?!N/[AV]|[A-Z/0¡¿]+[!?]|#{2,}[,;\t])")  # a spreadsheet's errors start with # too
_WORD = re.compile(rf'"([^"]*)"(?!\S)|([-+.,\d]*\d (?:{"|".join(UNIT_MARKS)})(?!\S)|\S+)')
_SPACED_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}( \d{3})+([.,]\d*)?")
_SAMPLED_LINES = 200
_LINES_IN_A_CELL = 20


class Row(NamedTuple):
    """The trimmed cells of one line, without empty ones at its end. A comment has lost its `#`."""

    line: int
    cells: tuple[str, ...]
    comment: bool = False

    @property
    def text(self) -> str:
        """The cells as one phrase."""
        return " ".join(filter(None, self.cells))

    @property
    def number_count(self) -> int:
        """How many of the cells are numbers."""
        return sum(map(is_number, self.cells))


def trimmed(cells: Sequence[str]) -> tuple[str, ...]:
    """The cells without surrounding space, up to the last that holds something."""
    result = [cell.strip() for cell in cells]
    while result and not result[-1]:
        result.pop()
    return tuple(result)


def split_rows(text: str, name: str) -> tuple[list[Row], str]:
    """The rows that are not empty, and the delimiter that was found."""
    lines = split_lines(text.replace("\u200b", ""))
    if len(lines) > MOST_ROWS + 1 or max(map(len, lines)) > LONGEST_LINE:
        raise MintropError(f"{name} is beyond the limit of {MOST_ROWS:,} lines of {LONGEST_LINE:,} characters.")
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0], re.IGNORECASE):
        delimiter = declared[1]
        lines[0] = ""
    else:
        delimiter = _find_delimiter(lines)
    rows = []
    for number, line in _whole_lines(lines, delimiter):
        comment = bool(_COMMENT.match(line))
        if cells := _split(line.lstrip().lstrip("#") if comment else line, delimiter):
            rows.append(Row(number, cells, comment))
    rows = _aligned(rows, lines) if delimiter == SPACES else rows
    return _with_number_sign(rows, lines), delimiter


def _aligned(rows: list[Row], lines: list[str]) -> list[Row]:
    """Where wider gaps part a line into as many cells as the rows of numbers have, single spaces lie within cells."""
    widths = Counter(len(row.cells) for row in rows[:: len(rows) // _SAMPLED_LINES + 1] if is_number(row.cells[0]))
    usual = max(widths, key=lambda width: (widths[width], width), default=0)
    fitting = {usual, *(width for width in widths if width > usual and widths[width] > 1)}  # a shot's first rows

    def joined(row: Row) -> Row:
        line = lines[row.line - 1].strip()
        cells = tuple(re.split(r"\s{2,}", line.lstrip("# ") if row.comment else line))
        slid = any(" " in cell and is_number(cell.split()[0]) and not is_number(cell) for cell in cells)
        return row if slid or len(cells) not in fitting or '"' in line else row._replace(cells=cells)

    return [joined(row) if len(row.cells) > usual > 1 else row for row in rows]


def _with_number_sign(rows: list[Row], lines: list[str]) -> list[Row]:
    """A first heading of `#` alone, as in "#,Distance,Time", names a column and starts no comment."""
    return [
        Row(row.line, ("#", *row.cells[1:])) if row.comment and re.match(r"#[,;]\w", lines[row.line - 1]) else row
        for row in rows
    ]


def _find_delimiter(lines: list[str]) -> str:
    """The first delimiter that cleanly splits most of the lines that any of them can split."""
    sample = [line for line in lines if re.search(r"\d", line) and not _COMMENT.match(line)]
    sample = sample[:: len(sample) // _SAMPLED_LINES + 1]
    if _is_one_column(sample):
        return SPACES
    scores = {mark: sum(_splits_cleanly(line, mark) for line in sample) for mark in _DELIMITERS}
    needed = max(max(scores.values()) / 2, 1)
    return next((mark for mark in _DELIMITERS if scores[mark] >= needed), SPACES)


def _is_one_column(lines: list[str]) -> bool:
    """A column such as 0 / 0,5 / 1 has its commas in only some lines."""
    return all(is_number(line.strip()) for line in lines) and sum("," not in line for line in lines) > 1


def _splits_cleanly(line: str, delimiter: str) -> bool:
    if delimiter != SPACES and delimiter not in line:
        return False
    cells = _split(line, delimiter)
    joined = any(_SEVERAL_NUMBERS.fullmatch(cell[:40]) and not is_number(cell) for cell in cells)
    return len(cells) > 1 and any(map(is_number, cells)) and not joined


def _split(line: str, delimiter: str) -> tuple[str, ...]:
    if delimiter == SPACES:
        return trimmed([quoted or bare for quoted, bare in _WORD.findall(_without_remark(line))])
    if delimiter == "\t" and "\t" not in line.strip() and len(words := line.split()) > 1 and all(map(is_number, words)):
        return tuple(words)
    quoted = '"' in line
    cells = trimmed(
        next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) if quoted else line.split(delimiter)
    )
    if delimiter == ";":
        return tuple(cell.replace(" ", "") if _SPACED_THOUSANDS.fullmatch(cell) else cell for cell in cells)
    return cells


def _without_remark(line: str) -> str:
    """After numbers, a lone `#` starts a remark. In a heading, as in "Pick #", it does not."""
    data = re.sub(r"\s#(\s.*)?$", "", line)
    return data if re.search(r"\d", data) else line


def _whole_lines(lines: list[str], delimiter: str) -> Iterator[tuple[int, str]]:
    """The lines with their numbers. Those that a quoted cell runs across are joined."""
    index = 0
    while index < len(lines):
        count = _lines_of_row(lines[index : index + _LINES_IN_A_CELL], delimiter) if lines[index].count('"') % 2 else 1
        yield index + 1, " ".join(lines[index : index + count])[:LONGEST_LINE]
        index += count


def _lines_of_row(lines: list[str], delimiter: str) -> int:
    """A stray quote, or a ditto mark, must not swallow the rows of numbers below it."""
    for count, line in enumerate(lines[1:], 2):
        if sum(map(is_number, _split(line.partition('"')[0], delimiter))) > 1:
            break
        if line.count('"') % 2:
            return count
    return 1
