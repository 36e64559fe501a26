"""A profile of shear-wave velocity, with the others that fit the same curve."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mintrop.numerics.arrays import Bools, Floats
from mintrop.surface_waves.curve import DispersionCurve
from mintrop.surface_waves.forward import PWaves, phase_velocities, ridge_velocities
from mintrop.survey.speeds import VS30_DEPTH, mean_to_depth

SLOWER, MOST_PROFILES = 0.88, 0.85
"""A slow layer has less than the first share of the Vs above it, in the second share of the other profiles."""

ROWS = 24


class MeanVs(NamedTuple):
    """The time-averaged Vs in m/s down to `depth` metres, and its range over the profiles that fit."""

    depth: float
    velocity: float
    low: float
    high: float

    @property
    def is_vs30(self) -> bool:
        """Whether it reaches 30 m."""
        return self.depth >= VS30_DEPTH


class SlowLayer(NamedTuple):
    """Depths in metres, with the Vs in the layer and the greatest above it."""

    top: float
    base: float
    velocity: float
    above: float


@dataclass(frozen=True, eq=False)
class Profile:
    """Layers of `vs` in m/s under the depths `top` in metres, known down to `depth`. The last is a half-space.

    `other_tops` and `other_vs` have a row for each sample of the `posterior`, whose middle 95 % are the range. In
    projects of format 2 they are the profiles that fit, the best first, and the range takes in all of them.
    `p` is the Vp that goes with the layers, and None for Love waves; `section` is any that refraction gave.
    `fitted_to` is the fingerprint of the curve. A profile that is `edited` keeps the range of the inversion.
    `water` is the depth of the water table in metres, if the user gave one.
    """

    top: Floats
    vs: Floats
    depth: float
    other_tops: Floats
    other_vs: Floats
    p: PWaves | None
    section: PWaves | None
    fitted_to: str
    edited: bool = False
    water: float | None = None
    posterior: bool = False

    def __post_init__(self) -> None:
        shapes = self.top.shape == self.vs.shape and self.other_tops.shape == self.other_vs.shape
        if not (shapes and self.other_vs.ndim == 2 and (np.diff(self.top) > 0).all() and (self.vs > 0).all()):
            raise ValueError("a Vs profile has layers that cannot be")

    @property
    def from_section(self) -> bool:
        """Whether Vp was measured, and not assumed."""
        return self.section is not None

    def at(self, depth: Floats) -> Floats:
        """Vs at these depths."""
        return layer_values(self.top, self.vs, depth)

    def others_at(self, depth: Floats) -> Floats:
        """The same of each profile that fits, a row for each."""
        return np.array([layer_values(*each, depth) for each in zip(self.other_tops, self.other_vs, strict=True)])

    @cached_property
    def rows(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The top, Vs, and least and greatest Vs that fit, of thin layers down to the depth reached."""
        own = self.top[self.top < self.depth]
        even = np.round(self.depth * (np.arange(ROWS) / ROWS) ** 1.4, 2)
        top = np.sort(np.append(own, even[abs(even[:, None] - own).min(axis=1) > 0.01 * self.depth]))
        within = top + np.diff(top, append=self.depth) * np.array([[0.2], [0.5], [0.8]])
        others = self.others_at(within.ravel()).reshape(-1, len(top))
        vs = self.at(within[1])
        low, high = self._range(others)
        return top, vs, low, high

    def _range(self, others: Floats) -> Floats:
        return np.quantile(others, [0.025, 0.975] if self.posterior else [0.0, 1.0], axis=0)

    def limits_at(self, depth: Floats) -> tuple[Floats, Floats]:
        """The least and the greatest Vs that fit at these depths."""
        top, _, low, high = self.rows
        return layer_values(top, low, depth), layer_values(top, high, depth)

    def mean_to(self, depth: float) -> MeanVs:
        """The time-averaged Vs, depth / sum(h / Vs), over the layers of thickness h down to `depth`."""
        others = [mean_vs(*each, depth) for each in zip(self.other_tops, self.other_vs, strict=True)]
        return MeanVs(depth, mean_vs(self.top, self.vs, depth), *self._range(np.array(others)).tolist())

    @cached_property
    def mean(self) -> MeanVs:
        """Vs30 if the depth reached supports it, and otherwise the mean to that depth."""
        return self.mean_to(min(self.depth, VS30_DEPTH))

    def modelled(self, frequency: Floats, mode: int) -> Floats:
        """The velocity of one mode at rising frequencies."""
        return ridge_velocities(frequency, self.top, self.vs, self.p, mode)

    def residuals(self, curve: DispersionCurve) -> Floats:
        """Picked minus modelled velocities, in errors. A mode that is not guided has the half-space's Vs."""
        modelled = np.zeros(len(curve))
        for mode in np.unique(curve.mode).tolist():
            frequency, place = np.unique(curve.frequency[curve.mode == mode], return_inverse=True)
            modelled[curve.mode == mode] = np.nan_to_num(self.modelled(frequency, mode), nan=self.vs[-1])[place]
        return (curve.velocity - modelled) / curve.error

    def has_mode_at(self, curve: DispersionCurve) -> Bools:
        """Which points of a curve in order of frequency lie within two errors of the very mode that they name."""
        modelled = np.zeros(len(curve))
        for mode in np.unique(curve.mode).tolist():
            own = curve.mode == mode
            modelled[own] = phase_velocities(curve.frequency[own], self.top, self.vs, self.p, mode)
        return abs(curve.velocity - modelled) < 2 * curve.error

    def stray(self, curve: DispersionCurve) -> Bools:
        """The points far above the fundamental that no mode explains."""
        return curve.far_above & (abs(self.residuals(curve)) > 2)

    def misfit(self, curve: DispersionCurve) -> float:
        """The RMS of the residuals of all other points."""
        residuals = self.residuals(curve)[~self.stray(curve)]
        return float(np.sqrt(np.mean(residuals**2))) if len(residuals) else np.nan

    @cached_property
    def slow_layer(self) -> SlowLayer | None:
        """The stretch that this profile, and most of the others, make slower than ground above it."""
        depth = self.depth * (np.arange(200) + 0.5) / 200
        others = self.others_at(depth)[: None if self.posterior else len(self.other_vs) // 2 + 1]
        shown = np.mean(others < SLOWER * np.maximum.accumulate(others, axis=1), axis=0) >= MOST_PROFILES
        own = self.at(depth)
        above = np.maximum.accumulate(own)
        slow = own < SLOWER * above
        if (shown & slow).sum() < 4:
            return None
        run = np.cumsum(~slow)
        inside = slow & (run == np.bincount(run[shown & slow]).argmax())
        top, base = depth[inside][[0, -1]] + np.array([-0.5, 0.5]) * self.depth / 200
        return SlowLayer(float(top), float(base), float(mean_to_depth(own[inside])), float(above[inside][0]))


def layer_values(top: Floats, values: Floats, depth: Floats) -> Floats:
    """The value of the layer at each depth."""
    return values[(np.searchsorted(top, depth, "right") - 1).clip(0)]


def mean_vs(top: Floats, vs: Floats, depth: float) -> float:
    """The depth over the vertical travel time down to it."""
    return float(depth / (np.diff(np.minimum(top, depth), append=depth) / vs).sum())
