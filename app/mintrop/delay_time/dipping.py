"""Plane dipping layers from the forward and reverse slopes of their head waves (Adachi, 1954).

Angles are in radians from the datum's normal, and a dip is positive where an interface deepens with x.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mintrop.numerics.arrays import Floats


@dataclass(frozen=True, eq=False)
class Plane:
    """A refractor, and its apparent slowness in the reverse and in the forward direction.

    `rates` is the intercept time that a metre of each layer above it gives, measured along the datum's normal.
    """

    velocity: float
    dip: float
    slowness: tuple[float, float]
    rates: Floats


def plane_from_slopes(speeds: Sequence[float], dips: Sequence[float], slowness: tuple[float, float]) -> Plane | None:
    """The true velocity and dip of a plane refractor from its two apparent slownesses; None if no plane has them.

    The rays emerge at sin(angle) = V1 * slowness, and Snell's law carries them down through each interface. With a and
    b the angles of the forward and the reverse ray in the layer just above the refractor (Adachi, 1954),

        V_n = V_(n-1) / sin((a + b) / 2)
        dip = (a - b) / 2

    Parameters
    ----------
    speeds
        The velocities of the layers above the refractor, from the top, in m/s.
    dips
        The dips of the interfaces between those layers, in radians.
    slowness
        The slopes of the reverse and of the forward branch, in s/m.
    """
    reverse, forward = speeds[0] * slowness[0], speeds[0] * slowness[1]
    rates = []
    for index, speed in enumerate(speeds):
        if not max(abs(reverse), abs(forward)) < 1:
            return None
        top_dip = dips[index - 1] if index else 0.0
        back = np.arcsin(reverse) - top_dip
        ahead = np.arcsin(forward) + top_dip
        rates.append((np.cos(back) + np.cos(ahead)) / speed)
        if index + 1 < len(speeds):
            ratio = speeds[index + 1] / speed
            reverse = ratio * np.sin(back + dips[index])
            forward = ratio * np.sin(ahead - dips[index])
    critical = (ahead + back) / 2
    return (
        Plane(speeds[-1] / np.sin(critical), (ahead - back) / 2, slowness, np.array(rates)) if critical > 1e-3 else None
    )


def plane_with_velocity(
    speeds: Sequence[float], dips: Sequence[float], slowness: tuple[float, float], velocity: float
) -> Plane | None:
    """The refractor of a known velocity. Its dip is that of the two slopes, or of one if the other is NaN."""
    trial = np.nan_to_num(slowness, nan=1 / velocity)
    free = np.isnan(slowness) if np.isnan(slowness).any() else np.full(2, True)
    for _ in range(20):
        if (plane := plane_from_slopes(speeds, dips, (trial[0], trial[1]))) is None:
            return None
        trial = trial + free * (1 / velocity - 1 / plane.velocity) * 2 / free.sum()
    return plane


def thicknesses_from_intercepts(planes: Sequence[Plane], intercepts: Floats) -> Floats:
    """The thickness in metres of each layer, along the datum's normal, from intercept times (Adachi, 1954).

        T_n = sum over k < n of h_k * (cos a_k + cos b_k) / V_k

    a_k and b_k are the angles of refractor n's forward and reverse rays in layer k.

    Parameters
    ----------
    planes
        The refractors from the top.
    intercepts
        T in seconds, with a row per refractor and a column per position.
    """
    found = np.zeros(intercepts.shape)
    for index, plane in enumerate(planes):
        found[index] = (intercepts[index] - plane.rates[:-1] @ found[:index]) / plane.rates[-1]
    return found
