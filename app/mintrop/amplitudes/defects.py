"""Why a trace gives no amplitude, and how clipped and normalised traces are recognised."""

from enum import IntEnum

import numpy as np

from mintrop.numerics.arrays import Bools, Floats, Samples
from mintrop.survey.records import Gather

FEWEST_TRACES = 6
"""With fewer live traces than this, a gather cannot show that it was normalised."""


class Flag(IntEnum):
    """What keeps a trace's amplitude from being used."""

    GOOD = 0
    UNRECORDED = 1
    KILLED = 2
    DEAD = 3
    UNPICKED = 4
    NORMALISED = 5
    CLIPPED = 6
    NOISY = 7
    UNCLEAR = 8

    @property
    def words(self) -> str:
        """What is said of such a trace."""
        longer = {
            Flag.UNRECORDED: "without a record",
            Flag.UNPICKED: "without a first break",
            Flag.NORMALISED: "normalised already",
            Flag.UNCLEAR: "without a clear first cycle",
        }
        return longer.get(self, self.name.lower())


def clipped(gather: Gather, begin: Floats, end: Floats) -> Bools:
    """Which traces are flat at the top of their range between their two times, in seconds.

    A recorder's anti-alias filter makes a flat top ring, so a square lobe counts as well as equal samples.
    """
    samples = gather.samples
    found = np.zeros(len(gather), bool)
    level = samples.mean(axis=1)
    high = 0.7 * np.maximum(samples.max(axis=1) - level, level - samples.min(axis=1))
    first, last = (np.nan_to_num((time - gather.start) / gather.interval).clip(0).astype(int) for time in (begin, end))
    for row in np.flatnonzero((last > first) & (first < samples.shape[1])):
        part = samples[row, first[row] : last[row] + 1] - level[row]
        found[row] = any(_flat_topped(side) for side in (part, -part) if side.max() > high[row])
    return found


def _flat_topped(wave: Samples) -> bool:
    """A sine is above 3/4 of its peak for 0.55 of the time that it is above 1/4, and above 0.98 for 0.15 of it."""
    level, top, shoulder, foot = (int((wave >= share * wave.max()).sum()) for share in (1 - 1e-6, 0.98, 0.75, 0.25))
    return level >= 3 or (top >= 4 and top > 0.4 * foot) or (shoulder >= 7 and shoulder > 0.8 * foot)


def normalised(gather: Gather, live: Bools) -> bool:
    """Whether the live traces have one peak, or one power at very different distances, as no true record has."""
    if live.sum() < FEWEST_TRACES:
        return False
    samples = gather.samples
    allowed = 1.2 if _range(abs(gather.offset[live]) + 1e-3) > 2 else 1.01
    peak = np.maximum(samples.max(axis=1), -samples.min(axis=1))[live]
    if _range(samples.std(axis=1)[live]) >= allowed and _range(peak) >= 1.01:
        return False
    at_rail = (abs(samples[live]) >= (1 - 1e-6) * peak[:, None]).sum(axis=1) >= 3  # clipping also makes traces alike
    return bool(at_rail.mean() < 0.5)


def _range(values: Floats | Samples) -> float:
    """The greatest over the least, without the tenth at either end."""
    ordered = np.sort(values)
    tenth = round(len(values) / 10)
    return float(ordered[-1 - tenth] / max(ordered[tenth], 1e-30))
