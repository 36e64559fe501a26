"""Which traces go into a dispersion image: windows along the line, and the side of each shot that lies in one."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mintrop.messages.message import Message
from mintrop.messages.quantities import Length
from mintrop.numerics.arrays import Floats, Ints
from mintrop.surface_waves.settings import SurfaceWaveSettings
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import SAME_PLACE, spacing, stations
from mintrop.survey.records import Gather

FEWEST_CHANNELS = 10
"""With fewer on one side of a shot, noise lines up as well as a wave does."""

LONG_LINE = 1.7
"""A line of more than this many spread lengths gets a profile every half spread."""

SHORTEST_SIDE = 0.6
"""A side that is shorter than this share of the longest would blur the stack, and is left out."""

SOFT_SOIL = 80.0
"""A low group velocity of ground roll, in m/s."""

MOST_WINDOWS, PIECES = 200, 40


class Window(NamedTuple):
    """A stretch of line, in metres."""

    left: float
    right: float

    @property
    def x(self) -> float:
        """Its middle."""
        return (self.left + self.right) / 2


def windows(receivers: Sequence[Floats], length: float | None) -> list[Window]:
    """Windows of a `length` that overlap by half, given the geophones of each shot. A single spread needs only one."""
    x = np.concatenate(receivers)
    first = float(x.min())
    last = float(x.max())
    spread = float(np.median([np.ptp(each) for each in receivers]))
    length = length or (spread if last - first > LONG_LINE * spread else np.inf)
    if not 0 < length < last - first - SAME_PLACE:
        return [Window(first, last)]
    least = (FEWEST_CHANNELS - 1) * float(np.median([spacing(each) for each in receivers]))
    if length < least - SAME_PLACE:
        raise MintropError(Message("window_too_short", count=FEWEST_CHANNELS, length=Length(least)))
    count = min(round(2 * (last - first - length) / length) + 1, MOST_WINDOWS)
    return [Window(left, left + length) for left in np.linspace(first, last - length, max(count, 2)).tolist()]


def sides(shot: Ints, shot_x: Floats, x: Floats, window: Window, settings: SurfaceWaveSettings) -> list[Ints]:
    """The traces of each side of a shot that can be used in a window, as places in these columns of a row per trace.

    Unless the user has chosen offsets, shots further from the window than it is long are used only if there are no
    others: their short waves have died away.
    """
    offset = x - shot_x
    slack = 0.25 * spacing(x)
    inside = (x >= window.left - slack) & (x <= window.right + slack) & (abs(offset) > SAME_PLACE)
    inside &= (abs(offset) >= (settings.nearest or 0) - SAME_PLACE) & (abs(offset) <= (settings.farthest or np.inf))
    rows = np.flatnonzero(inside)
    rows = rows[np.lexsort((abs(offset[rows]), key := 2 * shot[rows] + (offset[rows] > 0)))]
    found = np.split(rows, np.flatnonzero(np.diff(np.sort(key))) + 1)
    if (most := max(len(stations(x[side])[0]) for side in found)) < FEWEST_CHANNELS:
        raise MintropError(
            f"Surface waves need at least {FEWEST_CHANNELS} live channels on one side of a shot, and there are at "
            f"most {most}." + " Choose a wider range of offsets." * bool(settings.nearest or settings.farthest)
        )
    found = [side for side in found if len(stations(x[side])[0]) >= FEWEST_CHANNELS]
    if settings.farthest is None:
        found = [side for side in found if abs(offset[side[0]]) <= window.right - window.left] or found
    longest = max(np.ptp(x[side]) for side in found)
    return [side for side in found if np.ptp(x[side]) >= SHORTEST_SIDE * longest]


def group_velocity(gather: Gather) -> float:
    """The velocity in m/s at which the strongest energy moves out over the nearest third of a side's traces.

    A trace that is about as loud throughout gives no time, and counts as `SOFT_SOIL`.
    """
    speeds = []
    for row in np.argsort(abs(gather.offset))[: max(len(gather) // 3, 4)]:
        times = gather.start[row] + gather.interval * np.arange(gather.samples.shape[1])
        after = gather.samples[row, times > 0].astype(float)
        if len(after) < 2 * PIECES:
            continue
        energy = np.array([piece.mean() for piece in np.array_split((after - after.mean()) ** 2, PIECES)])
        excess = np.cumsum((energy - 3 * np.quantile(energy, 0.25)).clip(0))
        halfway = (np.searchsorted(excess, excess[-1] / 2) + 0.5) / PIECES * times[-1]
        speeds.append(abs(gather.offset[row]) / halfway if excess[-1] > 0.2 * energy.sum() else SOFT_SOIL)
    return float(np.median(speeds)) if speeds else SOFT_SOIL


def reached_in_time(gather: Gather) -> Gather:
    """A side's traces without those that the ground roll had not crossed when the recording stopped."""
    return taken(gather, np.flatnonzero(abs(gather.offset) <= 0.9 * group_velocity(gather) * gather.end))


def taken(gather: Gather, rows: Ints) -> Gather:
    """These traces of a gather."""
    parts: dict[str, Any] = {name: part[rows] for name, part in vars(gather).items() if isinstance(part, np.ndarray)}
    return replace(gather, **parts)
