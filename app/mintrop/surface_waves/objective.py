"""The one objective of the Vs inversion, its minimum from a start, and the posterior about that minimum."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mintrop.numerics.arrays import Bools, Floats
from mintrop.numerics.gauss_newton import damped_step
from mintrop.surface_waves.curve import HIGHEST_MODE, DispersionCurve
from mintrop.surface_waves.forward import COARSE, PWaves, ridge_velocities

SLOWEST_VS, FASTEST_VS = 30.0, 4500.0
MOST_STEPS = 25
LONGEST_STEP = 0.4
"""No step changes a logarithm by more than this. Longer ones arrive sooner, but jump between modes."""
CAUCHY_SCALE = 3.0
"""A point that is off by this many errors has half its weight."""
OTHER_MODE, NO_MODE = 0.5, 4.0
"""Added to a point's squared residual if it is fitted on another mode than its own, and if that is not guided."""
RISE, FALL, CORNER = 0.25, 0.12, 0.04
"""The prior's mean rise and fall of ln(Vs) across a boundary, and the change within which it is Gaussian."""
TAIL = 2.0
"""Beyond so many mean changes, the prior falls off with a power of the change. That admits a jump to rock."""
DECIMALS = 3
"""ln(Vs) is rounded to 0.1 % at each step, so that the solver's rounding errors cannot grow from step to step."""
DIFFERENCE_STEP = 0.01


class Target:
    """A curve as it is fitted. Points that are `open` may be on another mode than they were picked as."""

    def __init__(self, curve: DispersionCurve) -> None:
        self.curve = curve
        self.data = np.log(curve.velocity)
        self.spread = curve.error / curve.velocity
        first = curve.mode == 0
        least = np.array([curve.velocity[first & (curve.frequency <= f)].min(initial=np.inf) for f in curve.frequency])
        self.open: Bools = ~curve.manual & (~first | (curve.velocity > 1.05 * least + curve.error))
        highest = np.where(self.open, HIGHEST_MODE, curve.mode)
        modes = np.arange(highest.max() + 1)[:, None]
        self.allowed: Bools = (modes == curve.mode) | self.open
        self.penalty = np.where(self.allowed, OTHER_MODE * abs(modes - curve.mode).clip(max=1), np.inf)

    def modelled(self, top: Floats, vs: Floats, p: PWaves | None, wanted: Bools) -> Floats:
        """The logarithm of each mode's velocity (row) at each point (column) where it is `wanted`; else NaN."""
        found = np.full(wanted.shape, np.nan)
        for mode, here in enumerate(wanted):
            if here.any():
                found[mode, here] = ridge_velocities(self.curve.frequency[here], top, vs, p, mode, COARSE)
        return np.log(found)


@dataclass(frozen=True, eq=False)
class VsPrior:
    """Layers under the depths `top`. Across each boundary ln(Vs) changes by about `change`, in multiples of `freedom`.

    ln(Vs) of a layer is `rock` with a standard deviation of one over `rock_weight`, which is 0 where nothing says so.
    """

    top: Floats
    change: Floats
    freedom: Floats
    rock: Floats
    rock_weight: Floats


class VsFit:
    """The objective at `values`, the ln(Vs) of each layer. It is -2 ln of the posterior density:

        sum(c**2 ln(1 + (r / c)**2)) + sum(2 t ln(1 + (sqrt(d**2 + e**2) - e) / (t b))) + sum((w (values - rock))**2)

    r is a point's residual from the mode that suits it best, in errors, and c the Cauchy scale. d is the change across
    a boundary less the expected one. Its prior is Laplace's, rounded within e, with the scale b of a rise or a fall
    and the tail t. That allows sharp boundaries, and a slow layer only where the curve needs one.
    """

    least_damping = 10.0

    def __init__(self, target: Target, prior: VsPrior, p: PWaves | None, values: Floats) -> None:
        self.target = target
        self.prior = prior
        self.p = p
        self.values = allowed(values).round(DECIMALS)
        modelled = target.modelled(prior.top, np.exp(self.values), p, target.allowed)
        penalty = target.penalty + NO_MODE * np.isnan(modelled)
        modelled = np.nan_to_num(modelled, nan=self.values[-1])
        squares = ((target.data - modelled) / target.spread) ** 2 + penalty
        self.mode = squares.argmin(axis=0)
        self._modelled = modelled[self.mode, np.arange(len(self.mode))]
        self._change = np.diff(self.values) - prior.change
        self._scale = prior.freedom * np.where(self._change > 0, RISE, FALL)
        self._size = (np.hypot(self._change, CORNER) - CORNER) / self._scale
        self.cost = float(
            CAUCHY_SCALE**2 * np.log1p(squares.min(axis=0) / CAUCHY_SCALE**2).sum()
            + 2 * TAIL * np.log1p(self._size / TAIL).sum()
            + ((prior.rock_weight * (self.values - prior.rock)) ** 2).sum()
        )

    def minimum(self, tolerance: float = 0.02) -> "VsFit":
        """The fit at which damped Gauss-Newton steps from this one gain less than the tolerance."""
        fit = self
        damping = self.least_damping
        for _ in range(MOST_STEPS):
            outcome = damped_step(fit, damping)
            fit = outcome.state or fit
            damping = outcome.damping
            if outcome.fall < tolerance:
                break
        return fit

    @cached_property
    def _of_data(self) -> tuple[Floats, Floats]:
        """The normal matrix and the right-hand side of the curve and the rock, reweighted for the Cauchy loss."""
        target = self.target
        prior = self.prior
        wanted = np.arange(len(target.allowed))[:, None] == self.mode
        points = np.arange(len(self.mode))
        columns = [
            np.nan_to_num(target.modelled(prior.top, np.exp(nudged), self.p, wanted), nan=nudged[-1])[self.mode, points]
            for nudged in self.values + DIFFERENCE_STEP * np.eye(len(self.values))
        ]
        slopes = (np.array(columns) - self._modelled) / DIFFERENCE_STEP
        design = np.where(abs(slopes) < 6, slopes, 0.0).T / target.spread[:, None]  # more is a jump to another mode
        residual = (target.data - self._modelled) / target.spread
        weight = 1 / (1 + (residual / CAUCHY_SCALE) ** 2)
        normal = design.T @ (weight[:, None] * design) + np.diag(prior.rock_weight**2)
        return normal, design.T @ (weight * residual) - prior.rock_weight**2 * (self.values - prior.rock)

    def step(self, damping: float) -> tuple[Floats, float]:
        """The step, and the fall of the objective that is predicted for it."""
        across = np.diff(np.eye(len(self.values)), axis=0)
        weight = 1 / (self._scale * np.hypot(self._change, CORNER) * (1 + self._size / TAIL))
        normal = self._of_data[0] + across.T @ (weight[:, None] * across)
        negative_gradient = self._of_data[1] - across.T @ (weight * self._change)
        step = np.linalg.solve(normal + damping * np.eye(len(normal)), negative_gradient).astype(float)
        step /= max(1.0, abs(step).max() / LONGEST_STEP)
        return step, float(step @ (2 * negative_gradient - normal @ step))

    def trial(self, step: Floats) -> tuple["VsFit", float]:
        """The fit at the allowed values nearest to a step, and its objective."""
        moved = VsFit(self.target, self.prior, self.p, self.values + step)
        return moved, moved.cost

    @property
    def covariance(self) -> Floats:
        """That of `values` in the linearised posterior (Tarantola, 2005), with a Gaussian for the prior.

        That is wider where the fit has a jump, and with depth, where the curve's slopes overstate what it resolves.
        """
        width = np.hypot(self.prior.freedom * np.hypot(RISE, FALL), self._change)
        width *= 0.7 + 1.3 * self.prior.top[1:] / self.prior.top[-1]
        across = np.diff(np.eye(len(self.values)), axis=0) / width[:, None]
        return np.linalg.inv(self._of_data[0] + across.T @ across + 0.1 * np.eye(len(self.values))).astype(float)


def allowed(values: Floats) -> Floats:
    """The nearest ln(Vs) whose half-space is the fastest layer. Otherwise it would guide no waves."""
    values = values.clip(np.log(SLOWEST_VS), np.log(FASTEST_VS))
    return np.append(values[:-1], max(values[-1], values[:-1].max() + 1e-3))
