"""Which traces get no pick, and why."""

from collections.abc import Sequence

import numpy as np
import scipy

from mintrop.numerics.arrays import Bools, Floats, Ints
from mintrop.picking.automatic.consensus import Estimate
from mintrop.picking.automatic.filters import mean_across, median_across, sum_across
from mintrop.picking.automatic.panel import CYCLE, TracePanel, is_spread_out, smoothed
from mintrop.picking.automatic.sorting import FEWEST_TRACES
from mintrop.picking.automatic.tracking import Followed
from mintrop.survey.picks import Gap, spacing, stations
from mintrop.survey.speeds import FASTEST_ROCK

LEAST_VISIBILITY = 0.4
"""The least chance that the arrival shows on a trace that is picked. Its neighbours can up to double its own."""

LEAST_PHASE_PROBABILITY = 0.25
"""The least chance that a pick is on the right swing."""

FEWEST_NEIGHBOURS = 2
"""A pick needs this many others within three traces of it, or it is taken for noise."""

OUTLIER_THRESHOLD = 5.0
"""A pick is withheld if it is this many of its shot's usual misfits, and a third of a period, from the line's fit."""

AGREEMENT = CYCLE / 3
"""An onset is on the line's fit if it is this near."""
RISE = 2.0
"""A trace must become so many times louder at an onset that is confirmed. Other shots alone never make a pick."""
CONFIRMING, NEARBY = 2, 1.6
"""So many clear arrivals of other shots confirm one, if both their ends are within so many spacings of its own."""
SAMPLING_ERROR = 1.5
"""An onset can be placed this many steps early by the sampling alone."""


def confirmed(
    panels: Sequence[TracePanel], own: Sequence[Followed], expected: Sequence[Estimate], seen: Sequence[Floats]
) -> list[Bools]:
    """Which rises in loudness lie on the line's fit where other shots hold that fit to clear arrivals.

    Those are arrivals between nearly the same two places, whichever of them was the shot. One must be about as
    far from its shot, since every arrival fades at some distance.
    """
    shot = np.repeat(np.arange(len(panels)), [len(panel) for panel in panels])
    ends = np.sort(np.vstack([np.column_stack([panel.shot_x, panel.receiver_x]) for panel in panels]), axis=1)
    apart = np.concatenate([abs(a.time - b.time) for a, b in zip(own, expected, strict=True)])
    placed = np.array([panel.placed for panel in panels])[shot]
    fits = placed & (apart < AGREEMENT) & (np.concatenate([each.chance for each in own]) > LEAST_PHASE_PROBABILITY)
    clear = np.flatnonzero(fits & (np.concatenate(seen) >= LEAST_VISIBILITY))
    louder = np.concatenate([_rise(panel, each.time) > RISE for panel, each in zip(panels, own, strict=True)])
    faint = np.flatnonzero(fits & louder)
    between, step = (spacing(np.concatenate([getattr(p, name) for p in panels])) for name in ("shot_x", "receiver_x"))
    reach = NEARBY * max(between, step)
    distance = np.ptp(ends, axis=1)
    found = np.zeros(len(shot), bool)
    if len(clear) and len(faint):
        tree = scipy.spatial.KDTree(ends[clear])
        for row, near in zip(faint, tree.query_ball_point(ends[faint], reach, p=np.inf), strict=True):
            others = clear[near][shot[clear[near]] != shot[row]]
            found[row] = len(others) >= CONFIRMING and distance[others].max() >= distance[row] - step
    return np.split(found, np.flatnonzero(np.diff(shot)) + 1)


def _rise(panel: TracePanel, time: Floats) -> Floats:
    """The RMS of the period after each time over that of the period before, as the median of three traces."""
    before, after = smoothed(panel.windows(time, CYCLE, CYCLE)).reshape(len(panel), 2, CYCLE).std(axis=2).T
    return median_across(after / (before + 1e-12), 3)


def gaps(panel: TracePanel, time: Floats, seen: Floats, chance: Floats, expected: Estimate, sure: Bools) -> Ints:
    """The `Gap` of each trace whose pick would be at `time`. Those that other shots make `sure` need not show well."""
    anchored = np.isfinite(panel.anchor)
    seen = np.minimum(mean_across(seen, [0.25, 0.5, 0.25]), 2 * seen)
    lost = (
        ((seen < LEAST_VISIBILITY) & ~sure)
        | (chance < LEAST_PHASE_PROBABILITY)
        | (time < panel.recorded - SAMPLING_ERROR)
        | (time > panel.ended - SAMPLING_ERROR)
    )
    astray = np.abs(time - expected.time) > np.maximum(OUTLIER_THRESHOLD * expected.error, AGREEMENT)
    good = anchored | ~(lost | astray)
    impossible = time < earliest(panel, time, good) - SAMPLING_ERROR
    good &= ~impossible
    if len(panel) >= FEWEST_TRACES:
        lost |= (
            good
            & (sum_across(1.0 * good + anchored, [1, 1, 1, 0, 1, 1, 1]) < FEWEST_NEIGHBOURS)
            & ~_beside_the_shot(panel)
        )
    reasons = [Gap.NONE, Gap.LOST, Gap.IMPOSSIBLE, Gap.ASTRAY]
    return np.select([anchored, lost, impossible, astray], reasons, Gap.NONE)


def earliest(panel: TracePanel, time: Floats, good: Bools) -> Floats:
    """The soonest that a wave through any rock could reach each trace, or its record's start if that is later.

    The shot's instant is time zero, unless the ground moved before that: then the nearest good picks give it.
    """
    travel = np.abs(panel.offset) / FASTEST_ROCK / panel.step * is_spread_out(panel.receiver_x)
    witnesses = np.flatnonzero(good & (_beside_the_shot(panel) | (panel.origin < 0)))
    witnesses = witnesses[np.argsort(time[witnesses])[:3]]
    is_late = witnesses.size and (panel.origin < 0 or time[witnesses].min() < -SAMPLING_ERROR)
    return np.maximum(travel + (min((time - travel)[witnesses].min(), 0) if is_late else 0.0), panel.recorded)


def with_noisy_channels(panels: Sequence[TracePanel], found: Sequence[Ints], seen: Sequence[Floats]) -> list[Ints]:
    """The gaps, with those told apart whose geophone shows no arrival from any shot, though others as far away do."""
    station = stations(np.concatenate([panel.receiver_x for panel in panels]))[1]
    gap = np.concatenate(found)
    distance = np.abs(np.concatenate([panel.offset for panel in panels]))
    picked = gap == Gap.NONE
    within_reach = distance <= (np.median(distance[picked]) if picked.any() else -1.0)
    shows = np.concatenate(seen)
    anchored = np.isfinite(np.concatenate([panel.anchor for panel in panels]))
    heard = np.bincount(station, shows) / np.bincount(station) > LEAST_VISIBILITY
    heard |= np.bincount(station, anchored | (picked & (shows >= LEAST_VISIBILITY))) > 0
    silent = ~heard & (np.bincount(station, within_reach) > 0)
    return np.split(np.where(silent[station], Gap.NOISE, gap), np.cumsum([len(panel) for panel in panels])[:-1])


def _beside_the_shot(panel: TracePanel) -> Bools:
    return panel.placed & (np.abs(panel.offset) <= 1.5 * spacing(panel.receiver_x))
