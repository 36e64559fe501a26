"""Faults of the field work that show in the picks and traces: misplaced shots, and swapped or reversed channels."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations, groupby
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from mintrop.numerics.arrays import Floats, Ints
from mintrop.picking.energy import among_neighbours
from mintrop.picking.phases import correlation, period_at
from mintrop.survey.picks import Picks, spacing, stations
from mintrop.survey.records import Gather

LEAST_GAIN = 5e-4
"""Moving a spread must make a curve more even by so many seconds."""


@dataclass(frozen=True)
class Blunder:
    """`trace` shows it best. `x` is the shot's or the geophone's position, and `other_x` where it seems to be."""

    trace: int
    x: float
    other_x: float = np.nan


def misplaced_shots(picks: Picks, shot: Ints) -> Iterator[Blunder]:
    """Shots whose earliest picks are more than a geophone away from them."""
    step = spacing(picks.receiver_x)
    for rows in (np.flatnonzero(shot == each) for each in np.unique(shot)):
        rows = rows[np.argsort(picks.receiver_x[rows])]
        x = picks.receiver_x[rows]
        time = picks.time[rows]
        claimed = picks.shot_x[rows[0]]
        if len(rows) < 6:
            continue
        smoothed = among_neighbours(time)
        earliest = np.where(smoothed <= smoothed.min(), time, np.inf).argmin()
        nearest = abs(x - claimed).argmin()
        elsewhere = earliest != nearest and abs(x[earliest] - claimed) > 1.2 * step
        if abs(x[nearest] - claimed) > 2 * step:  # from beyond the spread, thinning cover can make times fall a little
            clear = time[earliest] < 0.5 * time[nearest] or np.cov(abs(x - claimed), time)[0, 1] < 0
        else:
            clear = time[nearest] - time[earliest] > 0.08 * np.ptp(smoothed)
        if elsewhere and clear:
            yield Blunder(int(picks.trace[rows[earliest]]), float(claimed), float(x[earliest]))


def spread_offset(picks: Picks, shot: Ints) -> tuple[float, int] | None:
    """How far in metres all geophones must move for the curves to be even about their shots, and a trace that shows it.

    It is one or two spacings, and None unless that at least halves the lopsidedness of most shots inside the spread.
    """
    step = spacing(picks.receiver_x)
    moves = step * np.array([0, -1, 1, -2, 2])
    curves = [np.flatnonzero((shot == each) & (abs(picks.offset) < 9 * step)) for each in np.unique(shot)]
    uneven = np.array(
        [[_lopsidedness(picks.offset[rows] + move, picks.time[rows], step) for move in moves] for rows in curves]
    )
    inside = np.isfinite(uneven[:, 0])
    evened = (uneven < 0.5 * uneven[:, :1]) & (uneven[:, :1] - uneven > LEAST_GAIN)
    best = int(np.where(evened, uneven[:, :1] - uneven, 0).sum(axis=0).argmax())
    if evened[:, best].sum() < max(2, 0.7 * (inside & np.isfinite(uneven[:, best])).sum(), 0.5 * inside.sum()):
        return None
    rows = curves[int(evened[:, best].argmax())]
    return float(moves[best]), int(picks.trace[rows[abs(picks.offset[rows]).argmin()]])


def _lopsidedness(offset: Floats, time: Floats, step: float) -> float:
    """The RMS difference between a curve's sides near its shot, less what a dip explains; NaN without two sides.

    Each side starts from zero at the shot, and is compared with the other at the distances of its own picks.
    """
    sides = []
    for side in (-offset, offset):
        near = np.flatnonzero((side > 0.2 * step) & (side < 6.1 * step))
        if len(near) < 3:
            return np.nan
        near = near[np.argsort(side[near])]
        sides.append((side[near], time[near]))
    (left, left_time), (right, right_time) = sides
    distance = np.union1d(left, right)
    distance = distance[(distance > max(left[0], right[0]) - 0.6 * step) & (distance <= min(left[-1], right[-1]))]
    if len(distance) < 2:
        return np.nan
    apart = np.interp(distance, np.r_[0, right], np.r_[0, right_time]) - np.interp(
        distance, np.r_[0, left], np.r_[0, left_time]
    )
    apart -= distance * (apart @ distance) / (distance @ distance)
    return float(np.sqrt(np.mean(np.r_[apart, time[abs(offset) <= 0.2 * step]] ** 2)))


def swapped_channels(picks: Picks, shot: Ints) -> Iterator[Blunder]:
    """Pairs of geophones whose exchange smooths the curves of most shots. A local delay is not cured by that."""
    x, station = stations(picks.receiver_x)
    if len(x) < 6:
        return
    row = np.unique(shot, return_inverse=True)[1]
    time = np.full((row.max() + 1, len(x)), np.nan)
    trace = np.zeros(len(x), np.int64)
    time[row, station] = picks.time
    trace[station] = picks.trace
    curvature = _curvature(time)
    usual = np.median(curvature[curvature > 0]) if curvature.any() else np.inf
    roughest = np.argsort(-curvature.sum(axis=0))[:8] + 1
    candidates = {*combinations(sorted(roughest.tolist()), 2), *((i, i + 1) for i in range(len(x) - 1))}
    gains = {}
    for one, two in candidates:
        near = np.unique(np.clip(np.add.outer([one, two], range(-2, 3)), 0, len(x) - 1))
        turned = np.where(near == one, two, np.where(near == two, one, near))
        counted = np.isin(near[1:-1], np.add.outer([one, two], range(-1, 2)))
        both = np.isfinite(time[:, one] + time[:, two])
        before, after = (_curvature(time[both][:, order])[:, counted].sum(axis=1) for order in (near, turned))
        if (
            both.sum() >= 3
            and np.mean(after < before) >= 0.75
            and after.sum() < 0.6 * before.sum()
            and np.median(before - after) > 2 * usual
        ):
            gains[one, two] = before.sum() - after.sum()
    taken: set[int] = set()
    for one, two in sorted(gains, key=lambda pair: -gains[pair]):
        if taken.isdisjoint((one, two)):
            taken.update((one - 1, one, one + 1, two - 1, two, two + 1))
            yield Blunder(int(trace[one]), float(x[one]), float(x[two]))


def _curvature(time: Floats) -> Floats:
    return np.nan_to_num(abs(np.diff(time, 2, axis=1)))


class Vote(NamedTuple):
    """How a trace at `x` correlates with its neighbours."""

    x: float
    coefficient: float
    trace: int


def polarity_votes(gather: Gather, picked: Floats) -> Iterator[Vote]:
    """The correlation of each first motion with both neighbours', where those agree. `picked` is by trace."""
    rows = np.argsort(gather.receiver_x)
    rows = rows[np.isfinite(picked[gather.trace[rows]]) & ~gather.killed[rows]].tolist()
    time = picked[gather.trace]
    x = gather.receiver_x
    period = float(np.median([period_at(gather, row, time[row]) for row in rows[:: len(rows) // 5 + 1]] or [0]))
    for left, row, right in zip(rows, rows[1:], rows[2:], strict=False):
        if (
            gather.offset[left] * gather.offset[right] > 0
            and x[left] < x[right]
            and correlation(gather, (left, right), (time[left], time[right]), period) > 0.7
        ):
            expected = float(np.interp(x[row], x[[left, right]], time[[left, right]]))
            both = (correlation(gather, (side, row), (time[side], expected), period) for side in (left, right))
            yield Vote(round(float(x[row]), 2), min(both, key=abs), int(gather.trace[row]))


def reversed_geophones(votes: Iterable[Vote]) -> Iterator[Blunder]:
    """Geophones whose first motion opposes their neighbours' in most shots."""
    for place, group in groupby(sorted(votes), key=attrgetter("x")):
        if len(found := list(group)) >= 2 and np.mean([vote.coefficient < -0.5 for vote in found]) > 0.6:
            yield Blunder(found[0].trace, place)
