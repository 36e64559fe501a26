"""Regularised Gauss-Newton steps on log slowness."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from mintrop.survey.arrays import Bools, Floats
from mintrop.survey.fitting import widening
from mintrop.tomography.graph import Sparse
from mintrop.tomography.rays import Traced, Tracer
from mintrop.tomography.roughness import Roughness
from mintrop.tomography.wavepaths import widened

MOST_ITERATIONS = 30

LEAST_SMOOTHING, LOW_SMOOTHING = 0.5, 30.0
"""The automatic smoothing ends at the first, and does not give up above the second times the misfit."""

STALLED = 0.97
"""The misfit has stopped falling when three steps leave more than this share of it."""

NEARLY = 1.1
"""Misfits within this factor are as good as each other."""


@dataclass(frozen=True, eq=False)
class Problem:
    """Times and their errors in seconds. `start` and `bounds` (least, most) are log slownesses in flat order."""

    tracer: Tracer
    time: Floats
    error: Floats
    start: Floats
    roughness: Roughness
    bounds: tuple[float, float]
    robust: bool = False
    frequency: float | None = None

    def at(self, model: Floats, smoothing: float = np.nan) -> "Fit":
        """The fit of a model, which is first brought within the bounds."""
        model = model.clip(*self.bounds)
        return Fit(self, model, self.tracer.trace(np.exp(model)), smoothing)


@dataclass(frozen=True, eq=False)
class Fit:
    """A model of log slownesses, its rays, and the smoothing that led to it."""

    problem: Problem
    model: Floats
    traced: Traced
    smoothing: float

    @cached_property
    def residual(self) -> Floats:
        """Picked minus modelled times."""
        return self.problem.time - self.traced.time

    @cached_property
    def error(self) -> Floats:
        """The pick errors; in a robust fit, widened for wild picks."""
        error = self.problem.error
        return error * widening(self.residual / error) if self.problem.robust else error

    @property
    def wild(self) -> Bools:
        """The picks whose errors are widened."""
        return self.error > self.problem.error

    @cached_property
    def misfit(self) -> float:
        """The mean square of the residuals in units of the pick errors; in a robust fit, without the wild picks."""
        return float(np.mean((self.residual / self.error)[~self.wild] ** 2))

    def lengths(self) -> Sparse:
        """The metres of each ray in each cell."""
        return self.problem.tracer.lengths(self.traced)

    def sensitivity(self) -> Sparse:
        """The derivative of each time by each cell's log slowness."""
        slowness, thin, frequency = np.exp(self.model), self.lengths(), self.problem.frequency
        thin.data *= slowness[thin.indices]
        return widened(self.problem.tracer, slowness, thin, frequency) if frequency else thin

    @property
    def velocity(self) -> Floats:
        """The model in m/s, as [row, column]."""
        return self.problem.tracer.grid.shaped(np.exp(-self.model))


def descend(fit: Fit, smoothing: float | None, report: Callable[[Fit], None]) -> Fit:
    """Step from a fit while the smoothing falls: to `smoothing`, or without one until the picks are fitted.

    If they cannot be, the result is the smoothest model that fits nearly as well as the best. `report` gets each step.
    """
    weight, damping = max(len(fit.residual) * max(fit.misfit, 1.0), smoothing or 0.0), 0.0
    misfits, models = [fit.misfit], [(fit.model, weight)]
    for _ in range(MOST_ITERATIONS):
        fit, damping = _stepped(fit, weight, damping)
        report(fit)
        misfits.append(fit.misfit)
        models.append((fit.model, weight))
        stalled = len(misfits) > 3 and fit.misfit > STALLED * misfits[-4]
        if (stalled and models[-3][1] == smoothing) if smoothing else fit.misfit <= 1:
            return fit
        if stalled and not smoothing and weight <= LOW_SMOOTHING * fit.misfit:
            break
        cooling = 0.25 if smoothing else float(np.clip(fit.misfit**-3, 0.4, 0.7))
        weight = max(cooling * weight, smoothing or LEAST_SMOOTHING)
    return fit if smoothing else fit.problem.at(*models[np.argmax(np.array(misfits) <= NEARLY * min(misfits))])


def _stepped(fit: Fit, smoothing: float, damping: float) -> tuple[Fit, float]:
    """One step that lowers the cost, and the damping for the next. Damping rises when rays move more than foreseen."""
    problem, sensitivity = fit.problem, fit.sensitivity()

    def cost(residual: Floats, model: Floats) -> float:
        return float(np.sum((residual / fit.error) ** 2)) + smoothing * problem.roughness(model - problem.start)

    before = cost(fit.residual, fit.model)
    for _ in range(4):
        step = _step(fit, sensitivity, smoothing, damping)
        foreseen = before - cost(fit.residual - sensitivity @ step, fit.model + step)
        if not foreseen > 0:
            break
        trial = problem.at(fit.model + step, smoothing)
        gain = (before - cost(trial.residual, trial.model)) / foreseen
        damping = damping / 3 if gain > 0.6 else max(3 * damping, smoothing) if gain < 0.3 else damping
        if gain > 0:
            return trial, damping
    return replace(fit, smoothing=smoothing), damping


def _step(fit: Fit, sensitivity: Sparse, smoothing: float, damping: float) -> Floats:
    """Solve the normal equations by conjugate gradients. Cells that press against a bound stay on it."""
    problem, weight, back = fit.problem, fit.error**-2.0, sensitivity.T
    matrix, size = problem.roughness.matrix, len(fit.model)
    downhill = back @ (weight * fit.residual) - smoothing * (matrix @ (fit.model - problem.start))
    free = ~np.where(downhill < 0, fit.model <= problem.bounds[0], fit.model >= problem.bounds[1])
    squares = scipy.sparse.csc_array((back.data**2, back.indices, back.indptr), shape=back.shape)
    solve = problem.roughness.solver(smoothing + damping, 0.1 * (squares @ weight))

    def curvature(m: Floats) -> Floats:
        return free * (back @ (weight * (sensitivity @ m)) + (smoothing + damping) * (matrix @ m))

    operator = scipy.sparse.linalg.LinearOperator
    normal, guide = (operator((size, size), f, dtype=float) for f in (curvature, lambda b: free * solve(b)))
    return scipy.sparse.linalg.cg(normal, free * downhill, rtol=0.03, maxiter=25, M=guide)[0]
