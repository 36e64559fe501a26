"""Small-strain elastic constants from P and S velocities."""

from typing import NamedTuple

import numpy as np

from mintrop.numerics.arrays import Floats

LEAST_RATIO = float(np.sqrt(2))
"""Below this Vp/Vs, Poisson's ratio is negative, as in no soil or rock."""
WIDEST_VS_RANGE = 2.0
"""A modulus is marked as unsure where the greatest Vs that fits is over this many times the least."""
LIGHTEST, DENSEST = 500.0, 6000.0  # kg/m³


class Moduli(NamedTuple):
    """Moduli are in pascals. All are NaN where the ratio is impossible."""

    ratio: Floats
    poisson: Floats
    shear: Floats
    young: Floats
    bulk: Floats


def moduli(p: Floats, s: Floats, density: Floats) -> Moduli:
    """The small-strain elastic constants of an isotropic solid.

        Poisson's ratio = (Vp² − 2 Vs²) / (2 Vp² − 2 Vs²)
        G = ρ Vs²,   E = 2 G (1 + Poisson's ratio),   K = ρ Vp² − 4 G / 3

    Parameters
    ----------
    p, s
        Vp and Vs, in m/s.
    density
        ρ, in kg/m³.
    """
    ratio = np.where(p / s >= LEAST_RATIO - 1e-12, p / s, np.nan)
    poisson = (ratio**2 - 2) / (2 * ratio**2 - 2)
    shear = density * s**2 + 0 * ratio
    return Moduli(ratio, poisson, shear, 2 * shear * (1 + poisson), shear * (ratio**2 - 4 / 3))
