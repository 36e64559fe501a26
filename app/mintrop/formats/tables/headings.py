"""Telling a table's header and body from its titles, comments and remarks."""

import re
import unicodedata
from collections import Counter
from itertools import zip_longest
from typing import NamedTuple

from mintrop.formats.tables.cells import Row, trimmed
from mintrop.formats.tables.header_row import header_among, is_units, names_columns
from mintrop.formats.tables.numerals import is_missing, is_number
from mintrop.formats.tables.vocabulary import ALONG, DIRECTIONS, OWNERS, understood, unit_of
from mintrop.survey.errors import MintropError

_TOTALS = ("total", "totals", "sum", "mean", "average")
_SAMPLED_ROWS = 500
_TITLE_ROWS = 10


class Parts(NamedTuple):
    """The headings, if any; the rows of data; all other rows; and the lines that may have been data."""

    header: tuple[str, ...]
    body: list[Row]
    captions: list[Row]
    left_out: list[int]


def normalised(heading: str) -> str:
    """Lower case, with underscores between words and the unit in short: "Time (msec)" is `time_ms`."""
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", heading).lower())
    if len(words) > 1 and (unit := unit_of(words[-1])):
        words[-2:] = [unit] if words[-2] == "in" else [words[-2], unit]
    return "_".join(words)


def parts_of(rows: list[Row], name: str, *, spaced: bool) -> Parts:
    """The parts of a table. `spaced` rows were split at spaces."""
    rows = _upright(rows, spaced)
    start, usual = _first_full_row(rows, name)
    above = rows[max(start - _SAMPLED_ROWS, 0) : start]
    places, header = header_among(above, rows[start], usual, spaced=spaced)
    places = [place + start - len(above) for place in places]
    last = places[-1] if header else max((i for i in range(start) if _is_title(rows[i])), default=-1)
    repeats = {rows[place].cells for place in places}
    numeric = _numeric_columns(rows[start:])
    body = []
    captions = [row for i, row in enumerate(rows[: last + 1]) if i not in places]
    left_out = [row.line for row in captions if not header and not row.comment and row.number_count]
    for row in rows[last + 1 :]:
        if row.cells in repeats:
            continue
        if not row.comment and any(map(is_number, row.cells)) and not _is_total(row) and not _is_caption(row, numeric):
            body.append(row)
            continue
        captions.append(row)
        left_out += [row.line] * (not _is_decoration(row))
    if not body:
        raise MintropError(f"{name} holds no rows of numbers.")
    if spaced and len(header) > (width := max(len(row.cells) for row in body)):
        if any(understood(cell).meanings - {"description"} for cell in header[width:]):  # which is which is not known
            return Parts((), body, [*(rows[place] for place in places), *captions], left_out)
        header = header[:width]
    return Parts(header, _indented(header, body) if spaced else body, captions, left_out)


def _upright(rows: list[Row], spaced: bool) -> list[Row]:
    """A table that was typed across the page, with its headings down the first column, is turned."""
    if len(rows) > _SAMPLED_ROWS or (count := max((row.number_count for row in rows), default=0)) < 4:
        return rows
    start = next(i for i, row in enumerate(rows) if row.number_count > count / 2)
    grid = [row.cells for row in rows[start:]]
    count = rows[start].number_count
    if spaced and all(len(cells) > count for cells in grid):
        grid = [(" ".join(cells[:-count]), *cells[-count:]) for cells in grid]
    first = understood(grid[0][0])
    named = first.meanings & (ALONG | OWNERS) and not (first.strange or first.numbers)
    if not (named and 1 < len(grid) < count and {len(grid[0]), max(map(len, grid))} == {count + 1}):
        return rows
    return [*rows[:start], *(Row(rows[start].line, trimmed(cells)) for cells in zip_longest(*grid, fillvalue=""))]


def _indented(header: tuple[str, ...], body: list[Row]) -> list[Row]:
    """Between spaces, cells that were left empty under the shot or the borehole do not show; put them back."""
    short, usual = Counter(len(header) - len(row.cells) for row in body).most_common(1)[0]
    leading = [understood(cell).meanings & {"shot", "file", "borehole"} for cell in header[: max(short, 0)]]
    if not (leading and all(leading) and len(body[0].cells) == len(header) and 2 * usual >= len(body)):
        return body
    return [row._replace(cells=("",) * short * (len(row.cells) + short == len(header)) + row.cells) for row in body]


def _first_full_row(rows: list[Row], name: str) -> tuple[int, int]:
    """The place of the first row with as many numbers as most have, and that count."""
    sample = [row for row in rows[:: len(rows) // _SAMPLED_ROWS + 1] if not (row.comment or _is_total(row))]
    counts = Counter(count for row in sample if (count := row.number_count))
    if not counts:
        raise MintropError(f"{name} holds no rows of numbers.")
    usual = max(counts, key=lambda count: (count > 1, counts[count], count))
    numeric = _numeric_columns(rows)
    data = (i for i, row in enumerate(rows) if not (row.comment or _is_total(row)) and row.number_count >= usual)
    first = next(data)
    full = (i for i in data if not _is_title(rows[i]))
    above = {row.cells for row in rows[:first]}
    following = rows[first : first + _TITLE_ROWS]
    header_follows = any(names_columns(row.cells, usual) and row.cells not in above for row in following)
    if _is_title(rows[first]) and (header_follows or _is_caption(rows[first], numeric)):  # such as "Line 2, 2024"
        first = next(full, first)
    return first, usual


def _numeric_columns(rows: list[Row]) -> set[int]:
    """The columns in which most rows with several numbers have one."""
    sample = [row for row in rows[:: len(rows) // _SAMPLED_ROWS + 1] if row.number_count > 1 and not row.comment]
    counts = Counter(column for row in sample for column, cell in enumerate(row.cells) if is_number(cell))
    return {column for column, count in counts.items() if 2 * count >= len(sample)}


def _is_caption(row: Row, numeric: set[int]) -> bool:
    """Whether a row with numbers starts by naming a shot or the spacing, and is no row of data with a label."""
    column, cell = next((column, cell) for column, cell in enumerate(row.cells) if cell)
    if is_number(cell) or not (column in numeric or row.number_count < 2):
        return False
    words = " ".join(each for each in row.cells if not is_number(each))
    return bool(understood(words).meanings & {"shot", "spacing", *DIRECTIONS})


def _is_decoration(row: Row) -> bool:
    """A rule, a row of units or a comment in words: nobody would take it for data."""
    return is_units(row) or not any(map(normalised, row.cells)) or (row.comment and row.number_count < 2)


def _is_total(row: Row) -> bool:
    return row.cells[0].lower().rstrip(":") in _TOTALS


def _is_title(row: Row) -> bool:
    """A row that starts with a number may be data with a slip of the hand, which must be reported."""
    filled = [cell for cell in row.cells if cell]
    return len(filled) == 1 or not (is_number(filled[0]) or is_missing(filled[0]))


def check_widths(header: tuple[str, ...], body: list[Row], name: str, *, spaced: bool) -> None:
    """Refuse a row whose values may have slid into the wrong columns. Remarks at the end do no harm."""
    usual = Counter(len(row.cells) for row in body).most_common(1)[0][0]
    width = len(header) if header else usual
    uneven = [row for row in body if len(row.cells) > width or (spaced and len(row.cells) < width)]
    if not uneven:
        return
    whole = [row.cells for row in body if len(row.cells) == width]
    numeric = [not whole or any(is_number(cells[i]) for cells in whole) for i in range(width)]
    for row in uneven:
        if len(row.cells) > width:
            slid = is_number(row.cells[width]) or (is_number(row.cells[width - 1]) and not numeric[-1])
        else:
            slid = any(numeric[len(row.cells) :])
        if slid:
            raise MintropError(
                f"{name}, line {row.line}: there are {len(row.cells)} values for {width} columns. "
                "Look for a missing value or heading, or a stray separator."
            )
