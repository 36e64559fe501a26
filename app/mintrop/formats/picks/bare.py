"""Finding the columns of picks where no heading names them, by what makes physical sense."""

from itertools import product

import numpy as np

from mintrop.formats.picks.sense import SENSIBLE, growth, starts_at_shot
from mintrop.formats.tables.fields import Fields
from mintrop.numerics.arrays import Floats
from mintrop.survey.errors import MintropError

_NEEDED = ("shot_x", "receiver_x", "time")
_FEWEST_ROWS = 5
_SAMPLED_ROWS = 1500
_WIDEST = 12
_ALIKE = 0.02
"""Readings whose growth differs by less than this are told apart by how tables are usually laid out."""


def guess_columns(fields: Fields) -> bool:
    """Give shot x, receiver x and time the columns in which times grow best with distance, if any do."""
    table = fields.table
    if len(table.rows) < _FEWEST_ROWS or table.width > _WIDEST or any(each.numbers for each in table.headings):
        return False
    values = {column: each for column in range(table.width) if (each := _sample(fields, column)) is not None}
    unnamed = [column for column in fields.free if column in values and not table.headings[column].meanings]
    choices = [[fields[name]] if name in fields else unnamed * (name not in fields.given) for name in _NEEDED]
    scores = {
        (shot, x, time): growth(values[shot], values[x], values[time])
        for shot, x, time in product(*choices)
        if len({shot, x, time} & values.keys()) == 3 and _could_be(values[shot], values[x], values[time], shot == 0)
    }
    if max(scores.values(), default=0) < SENSIBLE:
        return False
    best = [columns for columns, score in scores.items() if score > max(scores.values()) - _ALIKE]
    chosen = min(best, key=lambda each: (_changes(values[each[0]]), _changes(np.diff(values[each[1]])), each[::-1]))
    for name, column in zip(_NEEDED, chosen, strict=True):
        fields.guessed |= {name} - fields.keys()
        fields[name] = column
    _guess_coordinates(fields, {column: values[column] for column in unnamed if column not in chosen}, values)
    return True


def _sample(fields: Fields, column: int) -> Floats | None:
    """The numbers of the first and the last rows, with those typed only once filled in."""
    try:
        values = fields.table.numbers(column, required=False)[fields.carried(column)]
    except MintropError:
        return None
    half = _SAMPLED_ROWS // 2
    return np.r_[values[:half], values[half:][-half:]] if np.isfinite(values).mean() > 0.5 else None


def _changes(values: Floats) -> int:
    return int((abs(np.diff(values)) > 1e-6).sum())


def _could_be(shot: Floats, receiver: Floats, time: Floats, shot_first: bool) -> bool:
    """Shots have several picks each; times are neither the distances nor a count of the rows."""
    shots = len(np.unique(shot))
    timed = np.isfinite(shot + receiver + time)
    if timed.sum() < _FEWEST_ROWS or 2 * shots > len(shot) or not np.ptp(receiver[timed]):
        return False
    distance = abs(receiver - shot)[timed]
    time = time[timed]
    if np.allclose(abs(time), distance, atol=0.011) or (np.diff(time) == 1).all() or np.mean(time < 0) > 0.2:
        return False
    return shots > 1 or (shot_first and starts_at_shot(distance, time) and time.min() < time.max() / 2)


def _guess_coordinates(fields: Fields, spare: dict[int, Floats], values: dict[int, Floats]) -> None:
    """Columns beside shot x and receiver x that have one value for each of those are their other coordinates."""
    found = {owner: fields[f"{owner}_x"] for owner in ("shot", "receiver")}

    def beside(step: int) -> list[dict[str, int]]:
        columns = {owner: at + step for owner, at in found.items()}
        return [columns] * all(at in spare and _follows(spare[at], values[at - step]) for at in columns.values())

    pairs = beside(1) + beside(2) if beside(1) else []
    for before in beside(-1) if {"shot_x", "receiver_x"} <= fields.guessed else ():
        if not fields.counts(before["receiver"]):  # the line runs nearer to north than to east
            fields.update({f"{owner}_x": at for owner, at in before.items()})
            pairs.insert(0, found)
    for quantity, columns in zip(("y", "elevation"), pairs, strict=False):
        for owner, column in columns.items():
            if (name := f"{owner}_{quantity}") not in fields and name not in fields.given:
                fields[name] = column
                fields.guessed.add(name)


def _follows(values: Floats, x: Floats) -> bool:
    return bool(np.isfinite(values).all()) and len(np.unique(np.column_stack([x, values]), axis=0)) == len(np.unique(x))
