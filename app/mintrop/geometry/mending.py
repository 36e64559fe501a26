"""Positions to propose for shots and channels whose headers are wrong."""

from collections import Counter

import numpy as np

from mintrop.numerics.arrays import Floats
from mintrop.survey.picks import SAME_PLACE

MAJORITY = 0.8
"""A rule must hold for this share of the shots or channels. Lower mends more lines, and mends some wrongly."""


def positions_of_numbered_shots(numbers: Floats, loudest: Floats, ends: Floats, step: float) -> Floats | None:
    """Where shots were whose headers count them, and do not measure them; None if that is not what they do.

        x = a + b * number

    b is the median slope between the shots that are loudest inside their spread. A shot that is off this line has a
    wrong number, and is put at its loudest trace. The line carries on to shots beyond the spread.

    Parameters
    ----------
    numbers
        The headers' positions.
    loudest, ends
        For each shot, the positions in metres of its loudest trace, and of its first and last geophone.
    step
        The spacing of the geophones, in metres.
    """
    inside = (loudest > ends[:, 0]) & (loudest < ends[:, 1])
    known = np.unique(numbers[inside])
    if len(known) < 4 or (known % 1).any() or np.median(np.diff(known)) != 1:
        return None
    apart, further = (np.subtract.outer(values[inside], values[inside]) for values in (numbers, loudest))
    slope = np.median(further[apart > 0] / apart[apart > 0])
    line = np.median((loudest - slope * numbers)[inside]) + slope * numbers
    agrees = abs(line.clip(*ends.T) - loudest) <= 0.75 * step
    return np.where(agrees, line, loudest).round(3) if agrees.mean() >= MAJORITY else None


def channels_are_reversed(claimed: Floats, loudest: Floats, ends: Floats, step: float) -> bool:
    """Whether most shots are loudest at the mirror image of their place in the spread."""
    return bool(np.mean(abs((ends.sum(axis=1) - claimed).clip(*ends.T) - loudest) <= 1.5 * step) >= MAJORITY)


def usual_spread(own: Floats, others: list[Floats]) -> Floats | None:
    """The spread of most other shots, if this one differs from it in only a few channels."""
    alike = Counter(
        tuple(x) for x in others if len(x) == len(own) and MAJORITY <= np.mean(abs(x - own) <= SAME_PLACE) < 1
    )
    usual, count = alike.most_common(1)[0] if alike else ((), 0)
    return np.array(usual) if 2 * count > len(others) and len(set(usual)) == len(usual) else None
