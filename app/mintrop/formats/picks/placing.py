"""Where the shots and geophones of a table of curves were: as it or the user says, or as the times allow."""

import numpy as np

from mintrop.formats.picks.curves import TableCurve
from mintrop.formats.picks.sense import SENSIBLE, growth, starts_at_shot
from mintrop.formats.reading import Question
from mintrop.formats.tables.fields import Fields
from mintrop.formats.tables.vocabulary import DIRECTIONS, ColumnHeading, understood
from mintrop.messages.message import Message
from mintrop.messages.quantities import Position
from mintrop.messages.wording import counted
from mintrop.numerics.arrays import Floats
from mintrop.survey.picks import stations
from mintrop.survey.units import in_full

_UNLIKE = 1.6
"""The direct waves at the two ends of a spread seldom differ by more than this factor."""

_FLATTEST_START, _STEEPEST_START = 0.7, 3.5
"""A first time outside these multiples of what the slope after it suggests may be from a shot that lay elsewhere."""


def shot_positions(fields: Fields, curves: list[TableCurve]) -> Floats:
    """The position of each curve's shot in metres; NaN for one that the user leaves out."""
    table = fields.table
    reading = fields.reading
    if reading.shots:
        if len(reading.shots) != len(curves):
            raise _ask(fields, curves, f"{len(reading.shots)} shot positions were given")
        return np.array(reading.shots) * reading.units.metres
    shots = _stated(fields, [curve.label for curve in curves])
    shots = _in_captions(fields, curves) if shots is None else shots
    if shots is None and (shots := _assumed(curves)) is not None:
        table.remark(Message("shots_assumed", x=tuple(map(Position, shots))))
    if shots is None:
        raise _ask(fields, curves, "it does not say where they were")
    return shots


def _ask(fields: Fields, curves: list[TableCurve], cause: str) -> Question:
    names = ", ".join(f"“{curve.label.text}”" for curve in curves[:8] if curve.label.text)
    x = np.concatenate([curve.x for curve in curves]) / fields.reading.units.metres
    example = np.linspace(x.min() - 2, x.max() + 2, len(curves)).round(1).tolist()
    which = counted(len(curves), "shot") + f" ({names})" * bool(names)
    return Question(
        f"{fields.table.name} has the times of {which}, but {cause}. Give the position of each, in that order. "
        f"Its distances run from {in_full(x.min())} to {in_full(x.max())} {fields.reading.units}.",
        shots=example,
    )


def _stated(fields: Fields, labels: list[ColumnHeading]) -> Floats | None:
    """The position in each label. Bare numbers that run on by ones only count the shots."""
    values = [each.place if each.place is not None else (each.numbers or (None,))[-1] for each in labels]
    if None in values:
        return None
    numbers = np.array(values, float)
    if any(each.place is None for each in labels):
        by_ones = numbers.min() > 0 and not (numbers % 1).any() and np.ptp(numbers) < 2 * len(numbers)
        if by_ones or any(len(each.numbers) > 2 for each in labels):
            return None
    units = [fields.table.unit_of_length(each.length_unit, fields.reading.units) for each in labels]
    return numbers * units


def _in_captions(fields: Fields, curves: list[TableCurve]) -> Floats | None:
    """From a row of shot positions, or from titles such as "Reverse shot at 48 m"."""
    titles = [understood(row.text) for row in fields.table.captions]
    titles = [each for each in titles if each.meanings & {"shot", *DIRECTIONS} and each.numbers]
    titles = [each for each in titles if not each.meanings & {"spacing", "number", "other"}]
    for title in titles:
        if len(title.numbers) == len(curves) > 1 and not title.meanings - {"shot"} and not title.strange:
            sure = title.place is not None
            return _stated(fields, [title._replace(numbers=(x,), place=x if sure else None) for x in title.numbers])
    matched = []
    for curve in curves:
        direction = curve.label.meanings & DIRECTIONS
        number = curve.label.numbers[:1]
        matched += [
            title
            for title in titles
            if len(curves) == 1
            or (direction and title.meanings & DIRECTIONS == direction)
            or (number and len(title.numbers) > 1 and title.numbers[:1] == number)
        ][:1]
    shots = _stated(fields, matched) if len(matched) == len(curves) else None
    if shots is None and any(title.place is not None for title in titles):
        raise _ask(fields, curves, "its titles do not plainly say where each was")
    return shots


def _assumed(curves: list[TableCurve]) -> Floats | None:
    """One shot at zero, or a reversed pair that lie equally far beyond the geophones; None if the times deny that."""
    timed = [(curve.x[np.isfinite(curve.time)], curve.time[np.isfinite(curve.time)]) for curve in curves]
    rising = [growth(np.full(len(x), x.min() - 1e-3), x, time) > 0 for x, time in timed]
    if len(curves) == 1:
        return np.zeros(1) if starts_at_shot(*timed[0]) and rising[0] else None
    named = ["reverse" in curve.label.meanings for curve in curves]
    if len(curves) > 2 or (sum(rising) != 1 and not (all(rising) and sum(named) == 1)):
        return None
    back = named.index(True) if all(rising) else rising.index(False)
    x, time = timed[1 - back]
    back_x, back_time = timed[back]
    every = np.concatenate([curve.x for curve in curves])
    on_last = not all(rising) and (back_x.max() < every.max() or back_time[back_x.argmax()] <= 0)
    far = every.max() + (0.0 if on_last else every.min())
    distance = back_x if all(rising) else far - back_x
    if not (starts_at_shot(x, time) and starts_at_shot(distance, back_time)):
        return None
    if not all(rising) and not _direct_waves_agree([(x, time), (distance, back_time)], on_last):
        return None
    return np.array([far, 0.0] if back == 0 else [0.0, far])


def is_reversed_pair(curves: list[TableCurve]) -> bool:
    """Whether these are two curves that rise from the two ends of a spread, as first arrivals do."""
    shots = _assumed(curves) if len(curves) == 2 and len(curves[0].x) > 4 else None
    return shots is not None and all(
        growth(np.full(len(curve.x), shot), curve.x, curve.time) > 0.9
        for curve, shot in zip(curves, shots, strict=True)
    )


def _direct_waves_agree(ends: list[tuple[Floats, Floats]], placed: bool) -> bool:
    """Whether each end's first times could be direct waves, and unless the far shot is `placed`, alike at both."""
    slowness = []
    for distance, time in ends:
        near = np.argsort(np.where(distance > 1e-6, distance, np.inf))[:2]
        if len(near) < 2 or distance[near].min() <= 1e-6:
            return False
        slowness.append(time[near[0]] / distance[near[0]])
        expected = slowness[-1] * np.ptp(distance[near])
        if not _FLATTEST_START * np.ptp(time[near]) <= expected <= _STEEPEST_START * np.ptp(time[near]):
            return False
    return placed or max(slowness) <= _UNLIKE * min(slowness)


def receiver_positions(fields: Fields, column: int, shot_x: Floats, x: Floats, time: Floats) -> Floats | None:
    """The receivers' positions, where `x` may be those or the distances from the shot; None if neither makes sense."""
    table = fields.table
    meanings = fields.table.headings[column].meanings
    named_offset = column == fields.get("offset") or ("offset" in meanings and "receiver_x" not in fields.given)
    may_be_offset = named_offset or ("distance" in meanings and "receiver_x" not in fields.given)
    as_given = growth(shot_x, x, time) if "offset" not in fields.given else 0.0
    as_offsets = growth(shot_x, shot_x + x, time) if may_be_offset else 0.0
    if "offset" not in fields.given and as_given + (-1e-6 if named_offset else 0.02) >= as_offsets:
        if named_offset and shot_x.any():
            table.remark(Message("offset_as_position", column=table.label(column)))
        return x if as_given >= SENSIBLE else None
    if as_offsets < SENSIBLE and "offset" not in fields.given:
        return None
    if x.min() < 0 or not np.ptp(shot_x):
        receivers = shot_x + x
        side = Message("signed_offsets")
    else:
        receivers, side = _directed(fields, column, shot_x, x)
    if shot_x.any():
        table.remark(Message("taken_as_offset", column=table.label(column), side=side))
    return receivers


def _directed(fields: Fields, column: int, shot_x: Floats, distance: Floats) -> tuple[Floats, Message]:
    """Distances without a sign: outer shots face each other, unless all shooting one way shares more geophones."""
    inward = shot_x + distance * np.where(shot_x > (shot_x.min() + shot_x.max()) / 2, -1, 1)
    onward = shot_x + distance
    counts = [len(stations(each)[0]) for each in (inward, onward)]
    between = shot_x.min() - 1e-6 <= inward.min() and inward.max() <= shot_x.max() + 1e-6
    ends_only = all(x <= inward.min() + 1e-6 or x >= inward.max() - 1e-6 for x in np.unique(shot_x))
    if len(np.unique(shot_x + 1j * distance)) == len(distance):
        if between and (ends_only or len(np.unique(shot_x)) == 2):
            return inward, Message("offsets_inward")
        if counts[1] < min(counts[0], len(distance)) and onward.min() >= shot_x.max():
            return onward, Message("offsets_onward")
    raise Question(
        f"{fields.table.name}: {fields.table.label(column)} gives distances from the shots, but not to which side. "
        "Make those towards smaller x negative, or give a column of the geophones' positions.",
        receiver_x=column + 1,
    )


def ask_for_shots(fields: Fields, curves: list[TableCurve], shots: Floats) -> Question:
    """The question for shot positions that the times deny."""
    places = ", ".join(in_full(x) for x in shots[:8])
    return _ask(fields, curves, f"they do not grow with distance from {places} m")
