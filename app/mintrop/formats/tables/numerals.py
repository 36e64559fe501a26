"""Numbers as people write them: with a decimal point or comma, and perhaps with their thousands marked."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

LARGEST_NUMBER = 1e30

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eEdD][+-]?\d+)?")
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<group>[.,'\u2019\xa0\u202f\u2009])\d{3}((?P=group)\d{3})*((?!(?P=group))[.,]\d*)?"
)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_CHAINAGE = re.compile(r"(?:(?:ch|pk|km|sta|k)\.? ?)?(-?\d+) ?\+ ?(\d{2,3})([.,]\d+)?", re.IGNORECASE)
UNIT_MARKS = {"'": "ft", "feet": "ft", "sec": "s", "msec": "ms", "µs": "us"} | {
    unit: unit for unit in ("m", "ft", "km", "cm", "mm", "s", "ms")
}
_WITH_UNIT = re.compile(rf"(.*\d)\s?({'|'.join(UNIT_MARKS)})")
_SIGNS = str.maketrans("−–\uff0d\uff0e", "---.")
_FLOAT_SPELLING = str.maketrans(",dD", ".ee")
_MISSING = frozenset({"", "-", "--", "–", "—", "nan", "-nan", "na", "n/a", "#n/a", "null", "none"})
_OTHER_MARK = {".": ",", ",": "."}
_LONGEST = 64


def is_number(cell: str) -> bool:
    """Whether `cell` is a number in any spelling, perhaps as a chainage or with its unit."""
    if len(cell) > _LONGEST:
        return False
    if _PLAIN.fullmatch(cell):
        return True
    digits = number_and_unit(cell)[0]
    return bool(_PLAIN.fullmatch(digits) or _GROUPED.fullmatch(digits) or _CHAINAGE.fullmatch(digits))


def number_and_unit(cell: str) -> tuple[str, str]:
    """A cell such as "12.5 ft" in two parts. The unit is empty if there is none."""
    cell = cell if cell.isascii() else cell.translate(_SIGNS)
    found = None if cell[-1:].isdigit() else _WITH_UNIT.fullmatch(cell)
    return (found[1], UNIT_MARKS[found[2]]) if found else (cell, "")


def chainage_digits(cell: str) -> int:
    """The digits after the plus sign of a chainage: three in 1+250, and none in any other number."""
    found = _CHAINAGE.fullmatch(cell) if "+" in cell else None
    return len(found[2]) if found else 0


def is_ambiguous(cell: str) -> bool:
    """Whether the one mark in a cell such as 1,250 could be for decimals or for thousands."""
    return bool(_EITHER.fullmatch(cell))


def is_missing(cell: str) -> bool:
    """Whether `cell` is empty, or says that there is no value."""
    return cell.lower() in _MISSING


@dataclass(frozen=True)
class Spelling:
    """The marks that some cells clearly use for decimals and for thousands. They settle what 1,234 means."""

    decimal: frozenset[str] = frozenset()
    grouping: frozenset[str] = frozenset()

    @classmethod
    def of(cls, cells: Iterable[str]) -> Self:
        """What these cells show."""
        decimal: set[str] = set()
        grouping: set[str] = set()
        for cell in (number_and_unit(each)[0] for each in set(cells)):
            if is_ambiguous(cell) or not is_number(cell):
                continue
            if grouped := _GROUPED.fullmatch(cell):
                grouping.add(grouped["group"])
                cell = cell.replace(grouped["group"], "")
            decimal.update(mark for mark in ".," if mark in cell)
        return cls(frozenset(decimal), frozenset(grouping))

    def value(self, cell: str) -> float:
        """The number in `cell`. A `ValueError` says why there is none."""
        digits, unit = number_and_unit(cell)
        if unit or not is_number(cell):
            raise ValueError(f'"{cell[:_LONGEST]}" is not a number' if cell else "the value is missing")
        if "+" in digits and (chainage := _CHAINAGE.fullmatch(digits)):
            digits = "".join(chainage.groups(""))
        elif (grouped := _GROUPED.fullmatch(digits)) and self._is_grouped(digits, grouped["group"]):
            digits = digits.replace(grouped["group"], "")
        value = float(digits.translate(_FLOAT_SPELLING))
        if abs(value) > LARGEST_NUMBER:
            raise ValueError(f"{cell} is too large")
        return value

    def _is_grouped(self, cell: str, mark: str) -> bool:
        if not _EITHER.fullmatch(cell):
            return True
        if mark in self.grouping and mark not in self.decimal:
            return True
        if mark in self.decimal or _OTHER_MARK[mark] not in self.decimal:
            return False
        raise ValueError(
            f'in {cell} the "{mark}" may mark decimals or thousands, as other numbers have a decimal '
            f'"{_OTHER_MARK[mark]}". Use one decimal mark, and none for thousands'
        )
