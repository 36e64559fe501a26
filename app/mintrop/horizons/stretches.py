"""A horizon's depths, summarised over stretches of the line."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mintrop.horizons.depths import DepthProfile
from mintrop.numerics.arrays import Floats

USUAL_COUNT = 6
"""Unless the user chooses them, a line has at most so many stretches, of a round length."""


class Stretch(NamedTuple):
    """The depths in metres under the stations from `start` to `end`.

    `mean` is over those where the velocity is reached. `least` and `greatest` take in the 95 % band of every station.
    There is no greatest depth if it is `unreached` under any of the `stations`.
    """

    start: float
    end: float
    mean: float
    least: float
    greatest: float
    stations: int
    unreached: int


def stretch_edges(x: Floats, chosen: Sequence[float], unit: float = 1.0) -> Floats:
    """Where the stretches between the end stations meet, in metres.

    One `chosen` value is the length of every stretch, and several are the positions at which they meet. Without any,
    the length is round in a `unit` of so many metres.
    """
    if len(chosen) > 1:
        return np.unique(np.clip([x[0], *chosen, x[-1]], x[0], x[-1]))
    lengths = unit * np.outer(10.0 ** np.arange(-1, 5), [1, 2, 2.5, 5]).ravel()
    length = chosen[0] if chosen else lengths[lengths * USUAL_COUNT >= np.ptp(x)].min(initial=lengths[-1])
    length = max(length, np.ptp(x) / len(x))
    inner = length * np.arange(np.ceil(x[0] / length), x[-1] / length)
    inner = inner[(inner > x[0] + 0.2 * length) & (inner < x[-1] - 0.2 * length)]
    return np.r_[x[0], inner, x[-1]]


def stretches(profile: DepthProfile, edges: Floats) -> Iterator[Stretch]:
    """Each stretch, with the stations in it and on its ends; or with the nearest, if it holds none."""
    for start, end in pairwise(edges.tolist()):
        away = np.maximum(start - profile.x, profile.x - end).clip(0)
        here = away <= away.min() + 1e-6
        reached = here & profile.covered
        mean = float(profile.depth[reached].mean()) if reached.any() else np.nan
        least = float(profile.low[here].min())
        greatest = float(profile.high[here].max())
        yield Stretch(start, end, mean, least, greatest, int(here.sum()), int(here.sum() - reached.sum()))
