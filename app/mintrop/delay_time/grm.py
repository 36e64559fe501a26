"""The generalised reciprocal method (Palmer, 1980): forward and reverse times taken XY apart."""

from dataclasses import dataclass

import numpy as np

from mintrop.delay_time.composite import Composite
from mintrop.numerics.arrays import Floats
from mintrop.numerics.fitting import local_lines

MOST_CURVES = 13
FEWEST_POINTS = 8
"""A curve with fewer points is left out of the family. Fewer allow a wider XY, but can look smooth by chance."""


@dataclass(frozen=True, eq=False)
class GrmCurve:
    """At the midpoints `x` between X and Y: the velocity-analysis function, and the half-sum that gives time-depths."""

    xy: float
    x: Floats
    analysis: Floats
    half_sum: Floats

    def time_depth(self, velocity: Floats | float) -> Floats:
        """t_G = (t_AY + t_BX - t_AB - XY / V) / 2 in seconds, for the refractor velocity V in m/s."""
        return self.half_sum - self.xy / velocity / 2


def grm_curve(composite: Composite, xy: float) -> GrmCurve:
    """The GRM's functions at the midpoints of X and Y, wherever X has a reverse arrival and Y a forward one.

        velocity analysis   t_V = (t_AY - t_BX + t_AB) / 2
        half-sum            (t_AY + t_BX - t_AB) / 2

    A and B are the forward and the reverse source, and times are in seconds. The slope of t_V is the refractor's
    slowness. XY = 0 gives the plus-minus method (Palmer, 1980).

    Parameters
    ----------
    composite
        The forward times t_AY, the reverse times t_BX and the reciprocal time t_AB.
    xy
        The distance from X to Y, in metres.
    """
    x = composite.x
    y = composite.x + xy
    known = composite.measured[0] & (np.interp(y - 1e-6, x, composite.measured[1], right=0) > 0.99)
    forward = np.interp(y, x, composite.forward)[known]
    reverse = composite.reverse[known]
    return GrmCurve(
        xy,
        x[known] + xy / 2,
        (forward - reverse + composite.reciprocal) / 2,
        (forward + reverse - composite.reciprocal) / 2,
    )


@dataclass(frozen=True, eq=False)
class GrmFamily:
    """Curves for XY from zero upwards. `calculated` is the XY that the depths and velocities imply.

    The observed optimum has the `smoothest` velocity analysis and should have the `roughest` time-depths. It is
    `resolved` if it is smoother than the curve at the calculated XY by more than chance; a plane refractor's is not.
    """

    curves: list[GrmCurve]
    calculated: float
    smoothest: float
    resolved: bool
    spacing: float
    reach: float

    @property
    def roughest(self) -> float:
        """The XY whose time-depths depart most from a straight line over `reach` metres."""
        return max(self.curves, key=lambda curve: _roughness(curve.x, curve.half_sum, self.reach)).xy

    @property
    def proposed(self) -> float:
        """The observed optimum if there is one, and otherwise the XY of the family nearest to the calculated one."""
        return (
            self.smoothest
            if self.resolved
            else min((c.xy for c in self.curves), key=lambda xy: abs(xy - self.calculated))
        )

    @property
    def disagrees(self) -> bool:
        """Whether the observed and the calculated XY differ by more than the spacing can explain."""
        return self.resolved and abs(self.smoothest - self.calculated) > max(1.01 * self.spacing, 0.3 * self.calculated)


def grm_family(composite: Composite, spacing: float, calculated: float, noise: float) -> GrmFamily:
    """The curves for XY from zero to well beyond the calculated XY, and the optimum among them (Palmer, 1980).

    The optimum has the least roughness, which is the mean square departure of t_V from a running straight line. It is
    resolved if the roughness at the calculated XY is over 1 + 7 / sqrt(n) times as large, for n points.

    Parameters
    ----------
    spacing
        The station spacing in metres. Each XY is a whole number of spacings.
    calculated
        XY = 2 * sum(h_k * tan i_k) over the layers above the refractor, in metres.
    noise
        The standard error of a composite time, in seconds.
    """
    widest = max(int(np.ceil(2.5 * calculated / spacing)), 5)
    steps = np.arange(0, widest + 1, widest // MOST_CURVES + 1)
    every = [grm_curve(composite, float(step * spacing)) for step in steps]
    curves = every[:1] + [curve for curve in every[1:] if len(curve.x) >= FEWEST_POINTS]
    reach = max(4 * spacing, 1.5 * calculated)
    roughness = np.array([_roughness(curve.x, curve.analysis, reach) for curve in curves]) + 0.05 * noise**2
    best = int(roughness.argmin())
    expected = int(np.argmin([abs(curve.xy - calculated) for curve in curves]))
    resolved = roughness[expected] > roughness[best] * (1 + 7 / np.sqrt(len(curves[best].x)))
    step = float(steps[1] * spacing)
    return GrmFamily(curves, calculated, curves[best].xy, bool(resolved), step, reach)


def _roughness(x: Floats, y: Floats, reach: float) -> float:
    """The mean square departure from a running straight line, which follows a change of velocity."""
    return float(np.mean((y - local_lines(x, y, x, reach)[0]) ** 2))


def average_velocity(xy: float, time_depth: float, refractor: float) -> float:
    """The mean velocity above the refractor in m/s, hidden layers included (Palmer, 1980).

        V_mean = sqrt(V**2 * XY / (XY + 2 * t_G * V))

    Parameters
    ----------
    xy
        The optimum XY, in metres.
    time_depth
        t_G, in seconds.
    refractor
        V, in m/s.
    """
    return float(refractor * np.sqrt(xy / (xy + 2 * time_depth * refractor)))
