"""Whether a reading of a table makes physical sense: times must grow with the distance from their shot."""

import numpy as np

from mintrop.numerics.arrays import Floats, Ints

SENSIBLE = 0.7
"""The least `growth` of a reading that was guessed. Field lines have 0.85 to 1."""

_FURTHEST = 10
"""In lengths of the spread."""


def growth(shot_x: Floats, receiver_x: Floats, time: Floats) -> float:
    """The mean of two rank correlations of time with distance: over all picks, and within the shots.

    It is zero if every shot is far from all receivers, and 1 if there are too few picks to tell.
    """
    known = np.isfinite(shot_x + receiver_x + time)
    if known.sum() < 2:
        return float(known.any())
    distance = abs(receiver_x - shot_x)[known]
    time = time[known]
    shot = np.unique(shot_x[known], return_inverse=True)[1]
    if distance.min() > _FURTHEST * np.ptp(receiver_x[known]) > 0:
        return 0.0
    ranks = _ranks(distance.round(6)), _ranks(time)
    overall = _correlation(*ranks, 0 * shot, 0.0)
    return (overall + _correlation(*ranks, shot, overall)) / 2


def _ranks(values: Floats) -> Floats:
    _, index, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (counts.cumsum() - counts / 2)[index]


def _correlation(a: Floats, b: Floats, group: Ints, otherwise: float) -> float:
    """The mean over the groups in which both values vary."""
    a, b = (each - (np.bincount(group, each) / np.bincount(group))[group] for each in (a, b))
    scale = np.sqrt(np.bincount(group, a * a) * np.bincount(group, b * b))
    varied = scale > 1e-9
    return float(np.mean(np.bincount(group, a * b)[varied] / scale[varied])) if varied.any() else otherwise


def starts_at_shot(distance: Floats, time: Floats) -> bool:
    """Whether a curve could start from zero time at zero distance, and bend only towards higher velocities."""
    order = np.argsort(distance)
    distance, time = distance[order], time[order]
    if len(time) < 2 or distance[0] < -1e-6:
        return bool(distance[0] > 0)
    if distance[0] < 1e-6:
        return bool(abs(time[0]) <= 0.3 * time[1])
    further = max(len(time) // 3, 1)
    return bool(time[0] * (distance[further] - distance[0]) >= 0.6 * distance[0] * (time[further] - time[0]))
