"""Regularised Gauss-Newton steps on log slowness."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import scipy

from mintrop.numerics.arrays import Bools, Floats
from mintrop.numerics.fitting import outlier_inflation
from mintrop.numerics.gauss_newton import damped_step
from mintrop.tomography.graph import Sparse
from mintrop.tomography.rays import Traced, Tracer
from mintrop.tomography.roughness import Roughness
from mintrop.tomography.wavepaths import fresnel_sensitivity

MOST_ITERATIONS = 30

INNER_TOLERANCE, INNER_STEPS, USUAL_PICKS = 0.1, 16, 800
"""Conjugate gradients end at this share of the first residual, or after so many steps.

More picks than usual decide finer detail, which comes last, so both are then tightened by up to a factor of 3.
"""

LEAST_SMOOTHING, LOW_SMOOTHING = 0.5, 30.0
"""The floor of the automatic smoothing, and the multiple of chi-squared above which a stall does not end it.

Lower values fit difficult picks more closely, at the cost of more iterations and a rougher model.
"""

STALLED = 0.97
"""Three steps that leave more than this share of the misfit are a stall. Higher spends more steps on small gains."""

MISFIT_TOLERANCE = 1.1
"""Misfits within this factor count as equal, and the smoother model wins. Higher gives up fit for smoothness."""


@dataclass(frozen=True, eq=False)
class TomographyProblem:
    """Times and their errors in seconds. `start` and `bounds` (least, most) are log slownesses in flat order."""

    tracer: Tracer
    time: Floats
    error: Floats
    start: Floats
    roughness: Roughness
    bounds: tuple[float, float]
    robust: bool = False
    frequency: float | None = None

    def at(self, model: Floats, smoothing: float = np.nan) -> "TomogramFit":
        """The fit of a model, which is first brought within the bounds."""
        model = model.clip(*self.bounds)
        return TomogramFit(self, model, self.tracer.trace(np.exp(model)), smoothing)


@dataclass(frozen=True, eq=False)
class TomogramFit:
    """A model of log slownesses, its rays, and the smoothing that led to it."""

    problem: TomographyProblem
    model: Floats
    traced: Traced
    smoothing: float

    @cached_property
    def residual(self) -> Floats:
        """Picked minus modelled times."""
        return self.problem.time - self.traced.time

    @cached_property
    def error(self) -> Floats:
        """The pick errors; in a robust fit, inflated for outliers."""
        error = self.problem.error
        return error * outlier_inflation(self.residual / error) if self.problem.robust else error

    @property
    def outliers(self) -> Bools:
        """The picks whose errors are inflated."""
        return self.error > self.problem.error

    @cached_property
    def misfit(self) -> float:
        """The mean square of the residuals in units of the pick errors; in a robust fit, without the outliers."""
        return float(np.mean((self.residual / self.error)[~self.outliers] ** 2))

    def lengths(self) -> Sparse:
        """The metres of each ray in each cell."""
        return self.problem.tracer.lengths(self.traced)

    def sensitivity(self) -> Sparse:
        """The Jacobian J = d time / d ln(slowness), which is the seconds that each ray spends in each cell."""
        slowness = np.exp(self.model)
        thin = self.lengths()
        frequency = self.problem.frequency
        thin.data *= slowness[thin.indices]
        return fresnel_sensitivity(self.problem.tracer, slowness, thin, frequency) if frequency else thin

    @property
    def velocity(self) -> Floats:
        """The model in m/s, as [row, column]."""
        return self.problem.tracer.grid.shaped(np.exp(-self.model))


def descend(fit: TomogramFit, smoothing: float | None, report: Callable[[TomogramFit], None]) -> TomogramFit:
    """Minimise the regularised misfit by damped Gauss-Newton steps, lowering its weight λ from step to step.

        sum(((t - T(m)) / pick error)**2) + λ (m - m0)' R (m - m0)

    m is ln(slowness in s/m) of each cell, m0 the start, T the ray-traced times and R the `Roughness`. As in Occam's
    inversion (Constable and others, 1987), the aim is the smoothest model whose chi-squared per pick is 1. If that is
    out of reach, the result is the smoothest model that fits nearly as well as the best.

    Parameters
    ----------
    fit
        The model to start from, with its problem.
    smoothing
        The final λ, or None to lower it until the picks are fitted.
    report
        Is called with the fit after each step.
    """
    misfits = [fit.misfit]
    models = []
    fit, damping = _first_step(fit, smoothing)
    while True:
        report(fit)
        misfits.append(fit.misfit)
        models.append((fit.model, fit.smoothing))
        stalled = len(models) > 2 and fit.misfit > STALLED * misfits[-4]
        if (stalled and models[-3][1] == smoothing) if smoothing else fit.misfit <= 1:
            return fit
        given_up = (
            stalled
            and not smoothing
            and (fit.misfit <= MISFIT_TOLERANCE or fit.smoothing <= LOW_SMOOTHING * fit.misfit)
        )
        if given_up or len(models) == MOST_ITERATIONS:
            break
        arriving = fit.misfit**2 < misfits[-2] and fit.misfit < 1.3  # one more such step would pass 1
        far = fit.misfit**2 > 1.5 * misfits[-2] and fit.misfit > 1.5 and not damping
        cooling = 0.25 if smoothing else 0.65 if arriving else 0.2 if far else 0.4
        fit, damping = _stepped(fit, max(cooling * fit.smoothing, smoothing or LEAST_SMOOTHING), damping)
    return fit if smoothing else fit.problem.at(*models[_good_enough(np.array(misfits[1:]))])


def _good_enough(misfits: Floats) -> int:
    best = misfits.min()
    return int(np.argmax(misfits <= best * (MISFIT_TOLERANCE if best > MISFIT_TOLERANCE else 1.0)))


def _first_step(start: TomogramFit, smoothing: float | None) -> tuple[TomogramFit, float]:
    """A very smooth step; and smoother ones instead, while they fit the picks better than their errors warrant."""
    found = _stepped(start, max(len(start.residual) * max(start.misfit, 1.0), smoothing or 0.0), 0.0)
    for _ in range(0 if smoothing else 3):
        if (
            found[0].misfit > 1 / MISFIT_TOLERANCE
            or (smoother := _stepped(start, 4 * found[0].smoothing, 0.0))[0].misfit > 1
        ):
            break
        found = smoother
    return found


def _stepped(fit: TomogramFit, smoothing: float, damping: float) -> tuple[TomogramFit, float]:
    """One step that lowers the cost, and the damping for the next. Damping rises when rays move more than predicted."""
    outcome = damped_step(_LinearisedTomogram(fit, smoothing), damping)
    return outcome.state or replace(fit, smoothing=smoothing), outcome.damping


class _LinearisedTomogram:
    """The objective of `descend` along the rays of one fit. The damping matrix is the roughness."""

    def __init__(self, fit: TomogramFit, smoothing: float) -> None:
        self._fit = fit
        self._smoothing = smoothing
        self._sensitivity = fit.sensitivity()
        self.least_damping = smoothing
        self.cost = self._objective(fit.residual, fit.model)

    def step(self, damping: float) -> tuple[Floats, float]:
        """The step, and the fall of the objective if the rays stayed where they are."""
        fit = self._fit
        step = _step(fit, self._sensitivity, self._smoothing, damping)
        return step, self.cost - self._objective(fit.residual - self._sensitivity @ step, fit.model + step)

    def trial(self, step: Floats) -> tuple[TomogramFit, float]:
        """The fit after a step, with its rays traced again, and its objective."""
        moved = self._fit.problem.at(self._fit.model + step, self._smoothing)
        return moved, self._objective(moved.residual, moved.model)

    def _objective(self, residual: Floats, model: Floats) -> float:
        problem = self._fit.problem
        misfit = float(np.sum((residual / self._fit.error) ** 2))
        return misfit + self._smoothing * problem.roughness(model - problem.start)


def _step(fit: TomogramFit, sensitivity: Sparse, smoothing: float, damping: float) -> Floats:
    """Solve for the step by preconditioned conjugate gradients. Cells that press against a bound stay on it.

    (J' W J + (λ + damping) R) step = J' W (t - T) - λ R (m - m0),   W = 1 / pick error**2
    """
    problem = fit.problem
    weight = fit.error**-2.0
    back = sensitivity.T
    matrix = problem.roughness.matrix
    negative_gradient = back @ (weight * fit.residual) - smoothing * (matrix @ (fit.model - problem.start))
    free = ~np.where(negative_gradient < 0, fit.model <= problem.bounds[0], fit.model >= problem.bounds[1])
    squares = scipy.sparse.csc_array((back.data**2, back.indices, back.indptr), shape=back.shape)
    solve = problem.roughness.solver(smoothing + damping, 0.1 * (squares @ weight))

    def hessian(m: Floats) -> Floats:
        return free * (back @ (weight * (sensitivity @ m)) + (smoothing + damping) * (matrix @ m))

    care = np.clip(np.sqrt(len(weight) / USUAL_PICKS), 1, 3)
    operator = partial(scipy.sparse.linalg.LinearOperator, matrix.shape, dtype=float)
    step: Floats = scipy.sparse.linalg.cg(
        operator(hessian),
        free * negative_gradient,
        rtol=INNER_TOLERANCE / care,
        maxiter=round(care * INNER_STEPS),
        M=operator(lambda residual: free * solve(residual)),
    )[0]
    return step
