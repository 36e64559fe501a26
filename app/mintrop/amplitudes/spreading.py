"""How head waves weaken with distance: the laws of spreading, a fitted exponent, and attenuation."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mintrop.amplitudes.head_waves import HeadWaves
from mintrop.numerics.arrays import Floats, Ints
from mintrop.numerics.fitting import robust_scale
from mintrop.survey.errors import MintropError

LAWS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "1/x": lambda distance, run: 1 / distance,
    "1/x²": lambda distance, run: distance**-2.0,
    "1/x³": lambda distance, run: distance**-3.0,
    "1/√(r L³)": lambda distance, run: (distance * run**3) ** -0.5,
}
"""Amplitude against the distance and against the run in the refractor, but for a factor."""


@dataclass(frozen=True, eq=False)
class Decay:
    """Amplitudes fall as distance^(−exponent); or as (r L³)^(−1/2) exp(−attenuation r), with attenuation in 1/m.

    Each has its standard error. `levelled` are the amplitudes as if every blow had had the usual strength.
    """

    exponent: float
    exponent_error: float
    attenuation: float
    attenuation_error: float
    frequency: float
    levelled: Floats

    @property
    def attenuates(self) -> bool:
        """Whether amplitudes fall clearly faster than spreading explains."""
        return self.attenuation > 2 * self.attenuation_error

    def quality_factor(self, velocity: float) -> float:
        """Q = π f / (attenuation × velocity), with the refractor's velocity in m/s; NaN without clear attenuation."""
        return np.pi * self.frequency / (self.attenuation * velocity) if self.attenuates else np.nan


def fit_decay(waves: HeadWaves) -> Decay:
    """Fit two laws of decay to the amplitudes A of all shots, with a level for each side of each shot.

        ln A = level − exponent * ln r
        ln A = level − ln(r L³) / 2 − attenuation * r

    r is the distance and L the run in the refractor, in metres (Nikrouz, 2015).

    Parameters
    ----------
    waves
        Amplitudes in any unit, with their distances in metres. The attenuation comes out in nepers per metre.
    """
    curve = np.unique(waves.curve, return_inverse=True)[1]
    size = np.log(waves.amplitude)
    if len(waves) < curve.max(initial=0) + 4:
        raise MintropError("Too few head waves have an amplitude to show how it falls with distance.")
    weight = waves.error_factor**-2.0
    reach = np.log(waves.distance)
    exponent = _slope(-reach, size, curve, weight)
    attenuation = _slope(-waves.distance, size - np.log(waves.spreading), curve, weight)
    strength = _means(size + exponent[0] * reach, curve, weight)
    levelled = np.exp(size - strength + np.median(strength))
    return Decay(*exponent, *attenuation, float(1 / np.median(waves.period)), levelled)


def law_through(waves: HeadWaves, amplitude: Floats, law: Callable[[Floats, Floats], Floats], at: Floats) -> Floats:
    """A law at the distances `at`, scaled to pass through the middle of the amplitudes."""
    critical = np.median(waves.distance - waves.run)
    run = np.where(at > 1.2 * critical, at - critical, np.nan)
    return law(at, run) * np.median(amplitude / law(waves.distance, waves.run))


def _means(values: Floats, group: Ints, weight: Floats) -> Floats:
    return (np.bincount(group, weight * values) / np.bincount(group, weight))[group]


def _slope(x: Floats, y: Floats, group: Ints, given: Floats) -> tuple[float, float]:
    """The slope that the groups share, and its standard error. Outliers are weighed down.

    Neighbouring geophones err together, so the error is the larger of the ordinary and the cluster-robust one.
    """
    weight = given
    groups = group.max() + 1
    for _ in range(3):
        dx, dy = x - _means(x, group, weight), y - _means(y, group, weight)
        if (spread := weight @ dx**2) < 1e-12:
            raise MintropError("No shot has head-wave amplitudes at two distances.")
        slope = weight @ (dx * dy) / spread
        residual = dy - slope * dx
        between_groups = (
            np.sum(np.bincount(group, weight * dx * residual) ** 2) * groups / max(groups - 1, 1) / spread**2
        )
        within_groups = weight @ residual**2 / (len(x) - groups - 1) / spread
        weight = given / np.maximum(1, abs(residual) / (2 * robust_scale(residual) + 1e-9)) ** 2
    return float(slope), float(np.sqrt(max(between_groups, within_groups)))
