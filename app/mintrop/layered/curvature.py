"""Whether the direct wave is curved, as it is where soil stiffens with depth."""

import numpy as np

from mintrop.numerics.arrays import Bools
from mintrop.numerics.fitting import outlier_inflation
from mintrop.survey.arrivals import Arrivals

FEWEST = 6
LEAST_RISE, SIGNIFICANT = 1.15, 3.0
"""A curve counts if its apparent velocity rises by this factor, and by so many standard errors."""


def direct_wave_rise(arrivals: Arrivals, direct: Bools) -> tuple[float, float] | None:
    """The direct wave's apparent velocity in m/s at the shot and at its far end, if it clearly rises.

        t = s * d + c * d**2

    is fitted to the `direct` arrivals, with a slowness s for each source and one curvature c. The far end is the
    distance d within which nine in ten of them lie.
    """
    distance = arrivals.distance[direct]
    time = arrivals.picks.time[direct]
    error = arrivals.picks.error[direct]
    source = np.unique(arrivals.sources[1][direct], return_inverse=True)[1]
    if (freedom := len(time) - source.max(initial=0) - 2) < FEWEST - 2:
        return None
    residual = np.zeros(len(time))
    for _ in range(2):
        weight = (error * outlier_inflation(residual / error)) ** -2.0
        norm = np.bincount(source, weight * distance**2)
        square, rest = (
            v - distance * (np.bincount(source, weight * distance * v) / norm)[source] for v in (distance**2, time)
        )
        if (information := weight @ square**2) <= 1e-9 * (weight @ distance**4):
            return None
        curvature = weight @ (square * rest) / information
        residual = rest - curvature * square
    deviation = np.sqrt(max(weight @ residual**2 / freedom, 0.25) / information)
    near = weight @ (distance * (time - curvature * distance**2)) / norm.sum()
    far = max(near + 2 * curvature * np.quantile(distance, 0.9), near / 4)
    return (
        (float(1 / near), float(1 / far)) if -curvature > SIGNIFICANT * deviation and near > LEAST_RISE * far else None
    )
