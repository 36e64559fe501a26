"""Trigger errors: a constant by which all the times of a shot are off."""

from dataclasses import dataclass

import numpy as np

from mintrop.numerics.arrays import Bools, Columns, Floats, Ints, column
from mintrop.numerics.fitting import Equations, outlier_inflation, robust_scale, solve
from mintrop.picking.quality.reciprocity import Reciprocals
from mintrop.survey.picks import Picks, State, spacing

LEAST_ERROR = 1e-4
"""The least error of any evidence, in seconds. Lower finds smaller shifts, and takes rounding for them."""

SLIGHT_SHIFT, LARGE_SHIFT = 0.05, 0.15
"""A trigger error under the first share of the median time hardly moves a depth, and one over the second is serious."""


@dataclass(frozen=True, eq=False)
class ShotShifts(Columns):
    """A row per shot that has evidence. `shift` is to be added to its times, and `clear` says that it is no chance."""

    shot: Ints = column(np.int64)
    x: Floats = column(float)
    shift: Floats = column(float)
    error: Floats = column(float)
    pairs: Ints = column(np.int64)
    clear: Bools = column(bool)

    def slight_for(self, picks: Picks) -> Bools:
        """Which shifts matter little even to a method without statics."""
        return abs(self.shift) < SLIGHT_SHIFT * np.median(picks.time)

    def large_for(self, picks: Picks) -> Bools:
        """Which shifts are too large for a refinement's statics to absorb."""
        return abs(self.shift) > LARGE_SHIFT * np.median(picks.time)


def moved_by_hand(picks: Picks, shot: Ints) -> Bools:
    """The manual picks of shots whose picks are mostly automatic.

    A trigger error moves every pick of a record, so a few that were moved by themselves are no evidence of one.
    """
    manual = picks.state == State.MANUAL
    return manual & (2 * np.bincount(shot, manual) < np.bincount(shot))[shot]


def _at_the_shot(picks: Picks, rows: Ints, step: float) -> tuple[float, float]:
    """A curve carried back to its shot: the time there, and the time that it gains over one receiver spacing."""
    distance = np.hypot(picks.offset[rows], picks.shot_depth[rows])
    found = []
    for side in (-1, 1):
        near = np.flatnonzero(side * picks.offset[rows] > -0.1 * step)
        near = near[np.argsort(distance[near])][:2]
        if (
            len(near) == 2
            and distance[near[0]] < 1.3 * step
            and 0.2 * step < (run := np.ptp(distance[near])) < 2.1 * step
        ):
            slope = np.diff(picks.time[rows[near]])[0] / run
            found.append((picks.time[rows[near[0]]] - slope * distance[near[0]], slope * step))
    intercept, gain = np.mean(found, axis=0) if found else (np.nan, np.nan)
    return float(intercept), float(gain)


def _near_offsets(picks: Picks, shot: Ints) -> tuple[Floats, float, float]:
    """Each shot's time at zero offset, NaN if unknown; their median; and the usual time between two geophones."""
    step = spacing(picks.receiver_x)
    found = np.array([_at_the_shot(picks, np.flatnonzero(shot == each), step) for each in np.unique(shot)])
    near, gain = found.reshape(-1, 2).T
    seen = np.isfinite(near)
    return (near, float(np.median(near[seen])), float(np.median(abs(gain[seen])))) if seen.any() else (near, 0.0, 0.0)


def common_delay(picks: Picks, shot: Ints) -> float:
    """The time in seconds at which the curves of most shots meet their shots; zero unless that is plainly late.

    Picks cannot tell whether it is a trigger that fires early on every shot, or slow soil too thin for the geophones to
    see. Curves are a little late wherever velocity rises with depth, so it must exceed the time between two geophones.
    """
    near, usual, cell = _near_offsets(picks, shot)
    near = near[np.isfinite(near)]
    return usual if usual > max(cell, 3 * robust_scale(near - usual) / np.sqrt(max(len(near), 1))) else 0.0


def shot_shifts(picks: Picks, shot: Ints, pairs: Reciprocals) -> ShotShifts:
    """Fit each shot's trigger error e, in seconds, taking most shots as right. The shift to apply is -e.

        t(A to B) - t(B to A) = e_A - e_B                           for each reciprocal pair
        t_A at zero offset - its median over the shots = e_A        where a shot has geophones beside it

    A delay that all shots share is left to `common_delay`. Times that are all early have no other cause, and are
    shifted. No shift makes a pick negative.

    Parameters
    ----------
    shot
        The number of each pick's shot.
    pairs
        The reciprocal times of these picks.
    """
    shots, first = np.unique(shot, return_index=True)
    count = len(shots)
    once = pairs.once
    near, usual, cell = _near_offsets(picks, shot)
    seen = np.flatnonzero(np.isfinite(near))
    ends = np.searchsorted(shots, np.column_stack([once.shot, once.other]))
    blocks = [
        Equations(ends, np.tile([1.0, -1.0], (len(once), 1)), once.mismatch, np.ones(len(once))),
        Equations(seen[:, None], np.ones((len(seen), 1)), near[seen] - usual, np.ones(len(seen))),
    ]
    picked = (
        float(np.nanmedian(picks.error)) if np.isfinite(picks.error).any() else 0.01 * float(np.median(abs(picks.time)))
    )
    floors = [max(picked if len(once) < 3 * count else 0, LEAST_ERROR), max(0.2 * cell, picked, LEAST_ERROR)]
    late, variance, scales = _robust_fit(blocks, floors, count)
    pair_count = np.bincount(ends.ravel(), minlength=count)
    late += usual * (-usual > max(cell, 3 * scales[1] / np.sqrt(max(len(seen), 1))))
    late = np.minimum(late, [max(picks.time[shot == each].min(), 0.0) for each in shots])
    error = np.sqrt(variance)
    clear = abs(late) > np.maximum(3 * error, 2 * scales[0])
    return ShotShifts(shots, picks.shot_x[first], -late, error, pair_count, clear).take(
        np.isfinite(near) | (pair_count > 0)
    )


def _robust_fit(blocks: list[Equations], floors: list[float], count: int) -> tuple[Floats, Floats, list[float]]:
    """Reweighted least squares. A weak L1 prior towards zero settles what the equations leave open."""
    late, every = np.zeros(count), np.arange(count)
    for _ in range(12):
        residuals = [block.value - block.predict(late) for block in blocks]
        scales = [max(robust_scale(residual), floor) for residual, floor in zip(residuals, floors, strict=True)]
        weighted = [
            b._replace(error=s * np.sqrt(outlier_inflation(r / s)))
            for b, r, s in zip(blocks, residuals, scales, strict=True)
        ]
        prior_error = 3 * np.sqrt(scales[0] * np.maximum(abs(late), 0.3 * scales[0]))
        late, variance = solve(
            [*weighted, Equations(every[:, None], np.ones((count, 1)), 0 * late, prior_error)], count, every
        )
    return late, variance, scales
