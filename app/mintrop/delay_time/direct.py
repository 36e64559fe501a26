"""The velocity of the top layer, from the direct wave."""

from dataclasses import dataclass

import numpy as np

from mintrop.delay_time.velocity import Velocity
from mintrop.numerics.arrays import Bools, Floats
from mintrop.numerics.fitting import outlier_inflation
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import SAME_PLACE

ZONE_CONTRAST = 0.04
"""A velocity that varies along the line gets a new zone at each change by this share. Less is smoother but slower."""


@dataclass(frozen=True, eq=False)
class DirectWave:
    """Lines through the origin of time against distance: one for all the picks, and one for each source at `x`.

    Slownesses are in s/m. `shrunk_slowness` is each source's slowness shrunk towards the mean; see `fit_direct`.
    """

    mean: Velocity
    x: Floats
    slowness: Floats
    slowness_error: Floats
    shrunk_slowness: Floats

    def along_line(self) -> Velocity:
        """The velocity interpolated between the sources, as narrow zones."""
        x = np.linspace(self.x[0], self.x[-1], 400)
        velocity = np.interp(x, self.x, 1 / self.shrunk_slowness)
        level = np.round(np.log(velocity / self.mean.values[0]) / ZONE_CONTRAST)
        breaks = np.flatnonzero(np.diff(level)) + 1
        values = tuple(float(part.mean()) for part in np.split(velocity, breaks))
        return Velocity(values, (np.nan,) * len(values), tuple(x[breaks].round(3).tolist()))


def fit_direct(arrivals: Arrivals, chosen: Bools) -> DirectWave:
    """Fit t = s * distance to the direct wave of each source, and pool the slownesses s as random effects.

        s = sum(w * distance * t) / sum(w * distance**2),   w = 1 / pick error**2
        mean = sum(s / (v + b)) / sum(1 / (v + b))
        shrunk s = mean + (s - mean) * b / (v + b)

    v is the variance of one source's s. b is the variance between sources, which is zero unless their chi-squared about
    the mean is over twice its degrees of freedom. A second pass weighs outliers down.

    Parameters
    ----------
    chosen
        Which of the arrivals are direct waves. Those at the shot itself give no velocity, and are passed over.
    """
    if not (chosen := chosen & (arrivals.distance > SAME_PLACE)).any():
        raise MintropError("No pick is a direct wave.", "Pick traces near a shot, or give layer 1 a velocity.")
    distance = arrivals.distance[chosen]
    time = arrivals.picks.time[chosen]
    error = arrivals.picks.error[chosen]
    used, source = np.unique(arrivals.sources[1][chosen], return_inverse=True)
    residual = np.zeros(len(time))
    for _ in range(2):
        error = error * outlier_inflation(residual)
        weight = error**-2.0
        precision = np.bincount(source, weight * distance**2)
        slowness = np.bincount(source, weight * distance * time) / precision
        residual = (time - slowness[source] * distance) / error
    freedom = len(time) - len(used)
    variance = (np.sum(residual**2) / freedom if freedom else 1.0) / precision + 1e-18
    mean = slowness @ precision / precision.sum()
    excess = np.sum((slowness - mean) ** 2 / variance) - 2 * (len(used) - 1)
    between = max(excess, 0.0) / np.sum(1 / variance)  # the variance between sources that chance does not explain
    total = np.sum(1 / (variance + between))
    mean = np.sum(slowness / (variance + between)) / total
    return DirectWave(
        Velocity.from_slowness(np.array([mean]), np.array([total**-0.5])),
        arrivals.sources[0][used],
        slowness,
        np.sqrt(variance),
        mean + (slowness - mean) * between / (between + variance),
    )
