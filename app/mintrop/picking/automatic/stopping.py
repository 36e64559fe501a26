"""Which traces get no pick, and why."""

from collections.abc import Sequence

import numpy as np

from mintrop.numerics.arrays import Bools, Floats, Ints
from mintrop.picking.automatic.consensus import Estimate
from mintrop.picking.automatic.filters import mean_across, sum_across
from mintrop.picking.automatic.panel import CYCLE, TracePanel, is_spread_out
from mintrop.picking.automatic.sorting import FEWEST_TRACES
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

SAMPLING_ERROR = 1.5
"""An onset can be placed this many steps early by the sampling alone."""


def gaps(panel: TracePanel, time: Floats, seen: Floats, chance: Floats, expected: Estimate) -> Ints:
    """The `Gap` of each trace whose pick would be at `time`."""
    anchored = np.isfinite(panel.anchor)
    seen = np.minimum(mean_across(seen, [0.25, 0.5, 0.25]), 2 * seen)
    lost = (
        (seen < LEAST_VISIBILITY)
        | (chance < LEAST_PHASE_PROBABILITY)
        | (time < panel.recorded - SAMPLING_ERROR)
        | (time > panel.ended - SAMPLING_ERROR)
    )
    astray = np.abs(time - expected.time) > np.maximum(OUTLIER_THRESHOLD * expected.error, CYCLE / 3)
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
