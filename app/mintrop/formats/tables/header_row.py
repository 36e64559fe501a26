"""Finding the headings among the rows above a table's numbers, and putting them together."""

import re
from collections.abc import Sequence
from itertools import takewhile, zip_longest

from mintrop.formats.tables.cells import Row
from mintrop.formats.tables.numerals import is_number
from mintrop.formats.tables.vocabulary import ALONG, DIRECTIONS, OWNERS, understood, unit_of

_QUANTITIES = ALONG | {"y", "z", "elevation", "height", "depth", "easting", "northing", "number", "name", "offline"}


def header_among(rows: Sequence[Row], first: Row, count: int, *, spaced: bool) -> tuple[list[int], tuple[str, ...]]:
    """The places of the rows that make the header, and its headings; nothing if there is none.

    `rows` stand above `first`, the first row that has the usual `count` of numbers. `spaced` rows were split at spaces.
    """
    width = len(first.cells)
    both = [*rows, first]
    named = {i: _grouped(row.cells, width) if spaced else row.cells for i, row in enumerate(both)}
    for i in reversed(range(len(both))):
        if _lists_positions(named[i], by_shots=False) and len(named[i]) >= width:
            return [i], named[i]
    for i in reversed(range(1, len(rows)) if not spaced else ()):
        if headings := _stacked(rows[i - 1], rows[i], count):
            return _with_units([i - 1, i], headings, rows)
    candidates = [i for i in range(len(rows)) if names_columns(named[i], count) and not is_units(rows[i])]
    if not candidates:
        listing = [i for i in named if _lists_positions(named[i], by_shots=True) and len(named[i]) >= width]
        return (listing[-1:], named[listing[-1]]) if listing else ([], ())

    def merit(i: int) -> tuple[int, bool, bool, int]:
        headings = [understood(cell) for cell in named[i]]
        fits = len(named[i]) == width if spaced else not rows[i].comment
        known = min(sum(bool(each.meanings) and not each.strange for each in headings), count)
        return known * (fits or not spaced), any(each.length_unit or each.time_unit for each in headings), fits, i

    place = max(candidates, key=merit)
    return _with_units([place], named[place], rows)


def names_columns(cells: Sequence[str], count: int) -> bool:
    """Whether these cells could name `count` columns."""
    words = sum(any(map(str.isalpha, cell)) or cell == "#" for cell in cells)
    return words >= count and not any(map(is_number, cells))


def is_units(row: Row) -> bool:
    """Whether a row holds nothing but units."""
    cells = [words for cell in row.cells if (words := re.findall(r"[^\W_]+", cell.lower()))]
    return bool(cells) and all(unit_of(words[0]) and len("_".join(words)) <= 12 for words in cells)


def _lists_positions(cells: Sequence[str], *, by_shots: bool) -> bool:
    """Whether a row names the geophones' column, and then gives the position of each other column's shot."""
    filled = [cell for cell in cells if cell]
    labels = [understood(cell) for cell in takewhile(lambda cell: not is_number(cell), filled)]
    positions = filled[len(labels) :]
    allowed = ALONG | OWNERS | {"number", "channel", "elevation"}
    return (
        bool(labels)
        and len(positions) > 1
        and all(map(is_number, positions))
        and all(each.meanings and each.meanings <= allowed and not (each.strange or each.numbers) for each in labels)
        and by_shots == (labels[0].meanings & OWNERS == {"shot"})
    )


def _stacked(upper: Row, lower: Row, count: int) -> tuple[str, ...]:
    """The headings of two rows, if the upper spans groups of columns, as "Shot" does over "x" and "z"."""
    filled = [understood(cell) for row in (upper, lower) for cell in row.cells if cell]
    known = all(each.meanings or each.length_unit or not each.strange for each in filled)
    if not known or len(upper.cells) < 2 or is_units(lower) or upper.number_count or upper.line + 1 != lower.line:
        return ()
    if any(is_number(cell) and not above for above, cell in zip(_spread(upper.cells), lower.cells, strict=False)):
        return ()
    pairs = list(zip_longest(upper.cells, lower.cells, fillvalue=""))
    if any(own and is_number(cell) and not understood(own).meanings & {"time", "shot"} for own, cell in pairs):
        return ()
    if lower.number_count == len(lower.cells):
        return ()
    spans = _spread([own for own, _ in pairs])
    headings = tuple(f"{span} {cell}".strip() if cell else own for span, (own, cell) in zip(spans, pairs, strict=True))
    has_gaps = "" in lower.cells or "" in upper.cells or len(upper.cells) != len(lower.cells)
    return headings if has_gaps and names_columns(headings, count) else ()


def _spread(cells: Sequence[str]) -> list[str]:
    """Each empty cell takes the text to its left, as under a merged cell."""
    spans = list(cells)
    for index in range(1, len(spans)):
        spans[index] = spans[index] or spans[index - 1]
    return spans


def _with_units(places: list[int], headings: Sequence[str], rows: Sequence[Row]) -> tuple[list[int], tuple[str, ...]]:
    """The headings with the units of a row of units below them."""
    below = places[-1] + 1
    if below >= len(rows) or not is_units(rows[below]):
        return places, tuple(headings)
    joined = []
    for heading, cell in zip_longest(headings, rows[below].cells, fillvalue=""):
        own = understood(heading)
        unit = cell.strip("()[] ")
        repeated = unit_of(unit.lower()) in {own.length_unit, own.time_unit} - {""}
        joined.append(heading if repeated or not any(map(str.isalpha, unit)) else f"{heading} ({unit})".strip())
    return [*places, below], tuple(joined)


def _grouped(words: Sequence[str], width: int) -> tuple[str, ...]:
    """Splitting at spaces parts headings such as "Shot x (m)"; put them together again, if there are too many."""
    cells: list[str] = []
    for word in words:
        opened = cells and (word.startswith(("(", "[")) or cells[-1].count("(") > cells[-1].count(")"))
        cells[-1:] = [f"{cells[-1]} {word}"] if opened else [*cells[-1:], word]
    if len(cells) <= width:
        return tuple(cells)
    headings = cells[:1]
    for word in cells[1:]:
        headings[-1:] = [f"{headings[-1]} {word}"] if _continues(headings[-1], word) else [headings[-1], word]
    return tuple(headings)


def _continues(heading: str, word: str) -> bool:
    so_far, more = understood(heading), understood(word)
    if so_far.strange or more.strange or heading.endswith((")", "]")):
        return False
    if not so_far.meanings or not more.meanings or more.meanings <= {"top", "base", "number"}:
        return bool(so_far.meanings) or not so_far.length_unit
    if so_far.numbers:
        return False
    qualified = so_far.meanings <= OWNERS and more.meanings <= _QUANTITIES | {"point"}
    directed = so_far.meanings <= DIRECTIONS and more.meanings <= {"time", "shot"}
    return qualified or directed or (so_far.meanings <= {"time", "pick"} and more.meanings <= {"time", "error"})
