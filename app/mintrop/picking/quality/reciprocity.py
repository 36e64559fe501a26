"""A wave takes as long from A to B as from B to A."""

from dataclasses import dataclass

import numpy as np

from mintrop.numerics.arrays import Columns, Floats, Ints, column
from mintrop.survey.picks import SAME_PLACE, Picks, spacing

WIDEST_GAP, FURTHEST_BEYOND = 2.1, 1.05
"""In receiver spacings: how far a curve is interpolated, and how far it is carried past its end."""


@dataclass(frozen=True, eq=False)
class Reciprocals(Columns):
    """A row per pair of shots, each way round: the time from `shot` at `x` to `other` at `other_x`, and back.

    `row` is the pick of `shot` nearest to the other. `exact` is set where both shots are on geophones.
    """

    shot: Ints = column(np.int64)
    other: Ints = column(np.int64)
    x: Floats = column(float)
    other_x: Floats = column(float)
    time: Floats = column(float)
    back: Floats = column(float)
    row: Ints = column(np.int64)
    exact: np.ndarray = column(bool)

    @property
    def mismatch(self) -> Floats:
        """How much later the time from `shot` is."""
        return self.time - self.back

    @property
    def once(self) -> "Reciprocals":
        """Each pair once."""
        return self.take(self.shot < self.other)


def curve_at(x: Floats, time: Floats, at: Floats, step: float) -> tuple[Floats, Ints]:
    """One side of a shot's curve at other positions, NaN where it has no picks near; and the nearest pick to each."""
    after = np.searchsorted(x, at).clip(1, len(x) - 1) if len(x) > 1 else np.zeros(len(at), np.int64)
    before = (after - 1).clip(0)
    nearest = np.where(abs(x[before] - at) <= abs(x[after] - at), before, after)
    gap = x[after] - x[before]
    apart = abs(x[nearest] - at)
    value = time[before] + (time[after] - time[before]) * (at - x[before]) / np.where(gap > SAME_PLACE, gap, np.nan)
    for end, inner, beyond in ((0, min(2, len(x) - 1), at < x[0]), (-1, max(-3, -len(x)), at > x[-1])):
        if x[end] != x[inner]:
            value[beyond] = time[end] + (time[end] - time[inner]) / (x[end] - x[inner]) * (at[beyond] - x[end])
    value[(gap > WIDEST_GAP * step) | (apart > FURTHEST_BEYOND * step)] = np.nan
    return np.where(apart <= 0.02 * step, time[nearest], value), nearest


def reciprocals(picks: Picks, shot: Ints) -> Reciprocals:
    """Every pair of shots whose curves reach each other's position.

    Parameters
    ----------
    picks
        Times in seconds, at positions in metres.
    shot
        The number of each pick's shot.
    """
    shots, first = np.unique(shot, return_index=True)
    places = picks.shot_x[first]
    step = spacing(picks.receiver_x)
    time = np.full((len(shots),) * 2, np.nan)
    row = np.zeros((len(shots),) * 2, np.int64)
    order = np.lexsort((picks.receiver_x, shot))
    offset = picks.offset
    for index, rows in enumerate(np.split(order, np.searchsorted(shot[order], shots[1:])) if len(shots) else ()):
        for side in (-1, 1):
            mine = rows[side * offset[rows] > SAME_PLACE]
            others = side * (places - places[index]) > 0.5 * step
            if len(mine):
                time[index, others], nearest = curve_at(picks.receiver_x[mine], picks.time[mine], places[others], step)
                row[index, others] = mine[nearest]
    one, two = np.nonzero(np.isfinite(time + time.T))
    on = [abs(picks.receiver_x[row[a, b]] - places[b]) <= 0.02 * step for a, b in ((one, two), (two, one))]
    return Reciprocals(
        shots[one], shots[two], places[one], places[two], time[one, two], time[two, one], row[one, two], on[0] & on[1]
    )
