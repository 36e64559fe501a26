"""One trial of an inversion: a layering and a start drawn at random, and the steps that fit it to the curve."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mintrop.numerics.arrays import Bools, Floats, Ints
from mintrop.numerics.gauss_newton import damped_step
from mintrop.surface_waves.curve import HIGHEST_MODE, DispersionCurve
from mintrop.surface_waves.forward import COARSE, PWaves, ridge_velocities

MOST_STEPS = 9

FIRST_DAMPING, LEAST_DAMPING = 3.0, 30.0
"""The damping of the first step, and the least after a poor one. More wastes fewer steps, but shortens them."""

LONGEST_STEP = 0.5
"""No step changes a logarithm by more than this. Longer ones arrive sooner, but jump between modes."""

CAUCHY_SCALE = 3.0
"""A point that is off by this many errors has half its weight."""

OTHER_MODE, NO_MODE = 1.0, 4.0
"""Added to a point's squared residual for each mode that it is from its own, and if its mode is not guided."""

STRAY = 3.0
"""The most that a point can cost which is `far_above` the fundamental."""

REVERSAL = 1.0
"""The misfit that a fall of 1 in ln(Vs) with depth must save. Slow layers can mimic nearly any curve."""

CONTRAST, THICKNESS = 0.5, 0.45
"""The standard deviations of the prior, about a trial's own draw: of ln(Vs) across a boundary, and of ln(thickness)."""

DECIMALS = 3
"""The logarithms of a trial are rounded to so many decimals, or 0.1 %. More let rounding errors grow; fewer fit worse.

The forward solver's roots jump by up to 1e-6 when the last digit of a layer changes. The finite differences and each
further step magnify that, until two runs end in different profiles. Rounding each step stops it at the source.
"""

DIFFERENCE_STEP = 0.01
SLOWEST_VS, FASTEST_VS = 30.0, 4500.0


class Target:
    """A curve as the trials fit it. Points that are `open` may be on a higher mode than they were picked as."""

    def __init__(self, curve: DispersionCurve) -> None:
        self.curve = curve
        self.spread = curve.error / curve.velocity
        first = curve.mode == 0
        least = np.array([curve.velocity[first & (curve.frequency <= f)].min(initial=np.inf) for f in curve.frequency])
        self.open: Bools = ~curve.manual & (~first | (curve.velocity > 1.05 * least + curve.error))
        highest = np.where(self.open, np.where(first, HIGHEST_MODE - 1, HIGHEST_MODE), curve.mode)
        modes = np.arange(highest.max() + 1)[:, None]
        self.allowed: Bools = (modes == curve.mode) | (self.open & (modes <= highest))
        self.penalty = np.where(self.allowed, OTHER_MODE * abs(modes - curve.mode), np.inf)
        self.most = np.where(curve.far_above, STRAY, np.inf)

    def modelled(self, top: Floats, vs: Floats, p: PWaves | None, wanted: Bools) -> Floats:
        """The logarithm of each mode's velocity (row) at each point (column) where it is `wanted`; else NaN."""
        found = np.full(wanted.shape, np.nan)
        for mode, here in enumerate(wanted):
            if here.any():
                found[mode, here] = ridge_velocities(self.curve.frequency[here], top, vs, p, mode, COARSE)
        return np.log(found)


class Match(NamedTuple):
    """The mode of each point, the logarithm of its modelled velocity, and what that choice of mode costs."""

    mode: Ints
    modelled: Floats
    penalty: Floats


@dataclass(frozen=True, eq=False)
class Trial:
    """`values` are the logarithms of the layers' Vs and then of their thicknesses, and `centre` those of the prior.

    `data` are the logarithms of the curve's velocities, with this trial's own noise. In a trial that is `rising`, no
    layer is slower than the one above. A `robust` one heeds a far higher ridge only where it nearly fits it.
    """

    target: Target
    values: Floats
    centre: Floats
    data: Floats
    p: PWaves | None
    rising: bool
    robust: bool

    @property
    def layers(self) -> tuple[Floats, Floats]:
        """The top and the Vs of each layer."""
        return layers_of(self.values)

    def matched(self, values: Floats, data: Floats) -> Match:
        """Each point on the mode that suits it best."""
        target = self.target
        top, vs = layers_of(values)
        modelled = target.modelled(top, vs, self.p, target.allowed)
        penalty = target.penalty + NO_MODE * np.isnan(modelled)
        modelled = np.nan_to_num(modelled, nan=np.log(vs[-1]))
        mode = (((data - modelled) / target.spread) ** 2 + penalty).argmin(axis=0)
        points = np.arange(len(data))
        return Match(mode, modelled[mode, points], penalty[mode, points])

    def misfit(self) -> float:
        """The mean loss per point of the picked curve, about a chi-squared; and the cost of any slow layers."""
        data = np.log(self.target.curve.velocity)
        falls = -np.diff(np.log(self.layers[1])).clip(max=0).sum()
        return float(self._loss(self.matched(self.values, data), data, self.target.most) / len(data) + REVERSAL * falls)

    def _loss(self, match: Match, data: Floats, most: Floats | float = np.inf) -> float:
        squares = ((data - match.modelled) / self.target.spread) ** 2 + match.penalty
        return float(np.minimum(CAUCHY_SCALE**2 * np.log1p(squares / CAUCHY_SCALE**2), most).sum())

    def fitted(self) -> "Trial":
        """The trial after damped Gauss-Newton steps (Levenberg, 1944; Marquardt, 1963) on

            sum(c**2 * ln(1 + (r / c)**2)) + |prior @ (values - centre)|**2

        where r is a point's residual in units of its error, and c the Cauchy scale.
        """
        fit = _TrialFit(self, self._allowed(self.values))
        damping = FIRST_DAMPING
        for _ in range(MOST_STEPS):
            outcome = damped_step(fit, damping)
            fit = outcome.state or fit
            damping = outcome.damping
            if outcome.fall < 0.3 + 0.01 * fit.cost:
                break
        return replace(self, values=fit.values)

    def _jacobian(self, values: Floats, match: Match) -> Floats:
        wanted = np.arange(len(self.target.allowed))[:, None] == match.mode
        points = np.arange(len(match.mode))
        columns = []
        for nudged in values + DIFFERENCE_STEP * np.eye(len(values)):
            top, vs = layers_of(nudged)
            columns.append(
                np.nan_to_num(self.target.modelled(top, vs, self.p, wanted), nan=np.log(vs[-1]))[match.mode, points]
            )
        slopes = (np.array(columns) - match.modelled) / DIFFERENCE_STEP
        return np.where(abs(slopes) < 6, slopes, 0.0).T / self.target.spread[:, None]  # more is a jump to another mode

    def _allowed(self, values: Floats) -> Floats:
        """The nearest values, rounded, whose half-space is the fastest layer. Otherwise it would guide no waves."""
        count = (len(values) + 1) // 2
        speeds = values[:count].clip(np.log(SLOWEST_VS), np.log(FASTEST_VS))
        if self.rising:
            speeds = (np.maximum.accumulate(speeds) + np.minimum.accumulate(speeds[::-1])[::-1]) / 2
        speeds = speeds.round(DECIMALS)
        speeds[-1] = max(speeds[-1], speeds.max() + 1e-3 * (speeds[-1] < speeds.max()))
        return np.append(speeds, values[count:]).round(DECIMALS)


class _TrialFit:
    """The objective of `Trial.fitted` at some values, linearised by iteratively reweighted least squares."""

    least_damping = LEAST_DAMPING

    def __init__(self, trial: Trial, values: Floats) -> None:
        self.values = values
        self._trial = trial
        self._match = trial.matched(values, trial.data)
        self._most = trial.target.most if trial.robust else np.inf
        self._prior = _prior(len(values))
        self._departure = self._prior @ (values - trial.centre)
        self.cost = trial._loss(self._match, trial.data, self._most) + float(self._departure @ self._departure)

    @cached_property
    def _normal_equations(self) -> tuple[Floats, Floats]:
        """The matrix and the right-hand side, without damping."""
        trial = self._trial
        residual = (trial.data - self._match.modelled) / trial.target.spread
        weight = (residual**2 + self._match.penalty < self._most) / (1 + (residual / CAUCHY_SCALE) ** 2)
        design = trial._jacobian(self.values, self._match)
        normal = design.T @ (weight[:, None] * design) + self._prior.T @ self._prior
        return normal, design.T @ (weight * residual) - self._prior.T @ self._departure

    def step(self, damping: float) -> tuple[Floats, float]:
        """The step, and the fall of the objective that is predicted for it."""
        normal, negative_gradient = self._normal_equations
        step = np.linalg.solve(normal + damping * np.eye(len(normal)), negative_gradient).astype(float)
        step /= max(1.0, abs(step).max() / LONGEST_STEP)
        return step, float(step @ (2 * negative_gradient - normal @ step))

    def trial(self, step: Floats) -> tuple["_TrialFit", float]:
        """The fit at the allowed values nearest to a step, and its objective."""
        moved = _TrialFit(self._trial, self._trial._allowed(self.values + step))
        return moved, moved.cost


def layers_of(values: Floats) -> tuple[Floats, Floats]:
    """The top and the Vs of each layer, from the values of a trial."""
    count = (len(values) + 1) // 2
    sizes = np.exp(values)
    return np.append(0.0, np.cumsum(sizes[count:])), sizes[:count]


def values_of(top: Floats, vs: Floats) -> Floats:
    """The reverse of `layers_of`."""
    return np.log(np.append(vs, np.diff(top)))


def _prior(size: int) -> Floats:
    count = (size + 1) // 2
    rows = np.eye(size)
    return np.vstack([np.diff(rows[:count], axis=0) / CONTRAST, rows[count:] / THICKNESS])
