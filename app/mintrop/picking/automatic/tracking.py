"""Following the first break from trace to trace through one panel."""

from typing import NamedTuple

import numpy as np

from mintrop.numerics.arrays import Floats, Ints
from mintrop.picking.automatic.anchors import SAME_PHASE
from mintrop.picking.automatic.consensus import Estimate
from mintrop.picking.automatic.evidence import Evidence
from mintrop.picking.automatic.panel import CYCLE, TracePanel
from mintrop.picking.automatic.path import best_path

# Costs are natural logarithms of odds.
LATE_PENALTY = 4 / CYCLE
"""The cost of each step by which a time is later than the trace nearer the shot allows."""

EARLY_PENALTY = 8 / CYCLE
"""The cost of each step by which a time falls with distance, or departs from the slope of a good guide."""

ANCHOR_PENALTY = 64 / CYCLE
"""The cost of each step away from the swing of a manual pick."""

LEAST_LOG_PROBABILITY = -9.0
"""No time scores lower than this, since the network can be wrong."""

GUIDE_CUTOFF = 8.0
"""Beyond this many of a guide's errors, its pull fades."""


class Followed(NamedTuple):
    """The mean and the standard deviation of the first break near a path, and the chance that it is there at all."""

    time: Floats
    error: Floats
    chance: Floats


def track(found: Evidence) -> Followed:
    """The likeliest first breaks that are shaped like a travel-time curve.

    Away from the shot, time may grow freely up to in proportion to distance. Without positions, any change costs.
    """
    panel = found.panel
    times = panel.times
    distance = np.abs(panel.offset) + 1e-9
    scale = np.roll(distance, 1) / distance if panel.placed else np.ones(len(panel))
    scaled = panel.origin + np.outer(scale, np.maximum(times - panel.origin, 0.1))
    low, high = (_columns(panel, bound(scaled, times)) for bound in (np.minimum, np.maximum))
    later, earlier = (np.where(side, EARLY_PENALTY, LATE_PENALTY) for side in (scale > 1, scale < 1))
    return _near(found, best_path(_score(found), low, high, later, earlier))


def follow(found: Evidence, guide: Estimate) -> Followed:
    """The likeliest first breaks that run near the guide and parallel to it."""
    panel = found.panel
    apart = (panel.times - guide.time[:, None]) / (GUIDE_CUTOFF * guide.error[:, None])
    before = _columns(panel, panel.times - np.diff(np.rint(guide.time), prepend=0)[:, None])
    stiffness = EARLY_PENALTY / guide.error
    return _near(found, best_path(_score(found) - 2 * np.log1p(apart**2), before, before, stiffness, stiffness))


def _score(found: Evidence) -> Floats:
    panel, reading, _ = found
    astray = np.fmax(np.abs(panel.times - panel.anchor[:, None]) - SAME_PHASE, 0)
    return np.logaddexp(reading.score, LEAST_LOG_PROBABILITY) - ANCHOR_PENALTY * astray


def _near(found: Evidence, path: Ints) -> Followed:
    """What the network says of the swing that each column of the path lies on."""
    panel, reading, _ = found
    apart = np.arange(len(panel.times)) - path[:, None]
    weight = np.exp(np.logaddexp(reading.score, LEAST_LOG_PROBABILITY)) * (np.abs(apart) <= SAME_PHASE)
    chance = weight.sum(axis=1)
    shift = (weight * apart).sum(axis=1) / chance
    spread = np.sqrt((weight * (apart - shift[:, None]) ** 2).sum(axis=1) / chance)
    return Followed(panel.times[path] + shift, spread, np.minimum(chance, 1.0))


def _columns(panel: TracePanel, times: Floats) -> Ints:
    return np.rint(np.clip(times - panel.first, -1, panel.samples.shape[1])).astype(np.int64)
