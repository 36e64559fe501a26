"""Where lines cross on the map, and how their own depths differ there."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mintrop.layered.bands.depths import NORMAL_95
from mintrop.mapping.kriging import OFFSET, observed
from mintrop.mapping.lines import LineDepths
from mintrop.mapping.plane import intersections

SAME_GROUND = 0.5
"""Metres by which two measures of the ground at one place may differ, before either is doubted."""


class Crossing(NamedTuple):
    """Each pair has the first line's value and then the second's, in metres. A depth is NaN if it is not reached.

    `allowed` is the mismatch that the two lines' bands exceed one time in twenty.
    """

    lines: tuple[str, str]
    position: complex
    x: tuple[float, float]
    ground: tuple[float, float]
    depth: tuple[float, float]
    allowed: float

    @property
    def mismatch(self) -> float:
        """The first depth less the second, before the lines are tied."""
        return self.depth[0] - self.depth[1]

    @property
    def fails(self) -> bool:
        """Whether the mismatch is more than the bands allow."""
        return abs(self.mismatch) > self.allowed


def crossings(lines: Sequence[LineDepths]) -> Iterator[Crossing]:
    """Every place where two lines cross between their end stations.

        allowed = 1.96 * depth * sqrt((site1 - site2)**2 + line1**2 + line2**2 + own1**2 + own2**2)

    Those are the standard deviations of the errors in log depth. The error that the whole site shares moves both
    lines alike, so it allows no mismatch.
    """
    for one, other in combinations(lines, 2):
        for places in intersections(one.positions, other.positions):
            x = [
                float(np.interp(at, range(len(line.x)), line.x)) for line, at in zip((one, other), places, strict=True)
            ]
            ground, depth = (
                (
                    float(np.interp(x[0], one.x, getattr(one, name))),
                    float(np.interp(x[1], other.x, getattr(other, name))),
                )
                for name in ("ground", "depth")
            )
            allowed = _allowed(one, other, x, sum(depth) / 2) if np.isfinite(sum(depth)) else np.nan
            position = complex(one.path.positions(x[0]))
            yield Crossing((one.name, other.name), position, (x[0], x[1]), ground, depth, allowed)


def _allowed(one: LineDepths, other: LineDepths, x: Sequence[float], depth: float) -> float:
    offset = OFFSET * max(depth, 1.0)
    shared = []
    variance = 0.0
    for line, at in zip((one, other), x, strict=True):
        data = observed(line, 0, offset)
        stations = line.x[np.isfinite(line.depth)]
        shared.append(np.interp(at, stations, data.site_error))
        variance += np.interp(at, stations, data.line_error**2 + data.own_error**2)
    return float(NORMAL_95 * (depth + offset) * np.sqrt(variance + (shared[0] - shared[1]) ** 2))
