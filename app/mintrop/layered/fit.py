"""One model's fit to the picks, linearised about its rays, and the Gauss-Newton step from it."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np
import scipy

from mintrop.layered.derivatives import Sparse, jacobian
from mintrop.layered.feasible import confined, feasible
from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.posterior import Equations, Posterior, Scales
from mintrop.layered.priors import assumptions, drilled_depths, log_odds
from mintrop.layered.problem import Problem
from mintrop.layered.rays.tracing import Rays, rms, traced
from mintrop.layered.regrading import straightened
from mintrop.layered.unknowns import Unknowns
from mintrop.numerics.arrays import Floats
from mintrop.numerics.banded import Factor
from mintrop.numerics.fitting import robust_scale

CAUCHY_SCALE = 4.0
"""A pick that is off by this many times the scatter has half its weight."""

LONGEST_CORRELATION, FEWEST_INDEPENDENT = 0.85, 30
"""The most by which neighbouring residuals are taken to be correlated, and the fewest picks that they then count as."""

HOPELESS = -7.0
"""A trial whose log odds would stay below this, even if its next step did all that it promises, is given up."""

UNFORESEEN = 10.0
"""A trial with fewer layers than its rival has far to move, and may gain this many times what a step promises."""

FEW_PICKS = 100
"""With fewer picks than this no trial is given up: it costs little, and one step can change its odds greatly."""

SETTLED = 1.0
"""A step that takes less than this off the objective has changed the model by less than its uncertainty."""

DAMPING = 0.1
"""While a model is far from fitting, the noise is taken as at least this share of its misfit, which shortens steps."""

LONGEST_STEP = 0.5
"""The most by which one step changes the logarithm of a velocity; a gradient's shape may change twice as much."""

Report = Callable[["Fit"], object]


class Fit:
    """A model with its rays, and the delays of the shots and geophones. Its objective, a chi-square, is

        sum(c**2 * ln(1 + (r / c)**2)) / variance + sum(departure**2 * precision)

    The first sum is over the picks: r is the picked time less the ray's and the two delays, over the pick's error, and
    c the Cauchy scale. The second is over the equations of `priors` and of the boreholes. `Posterior` adds a small
    linear term.
    """

    def __init__(
        self, problem: Problem, model: LayeredModel, before: "Fit | None" = None, at: tuple[Rays, Floats] | None = None
    ) -> None:
        self.problem, self.arrivals, self.model, picks = problem, problem.arrivals, model, problem.arrivals.picks
        self.rays, extras = at or (traced(model, self.arrivals), before.extras if before else None)
        self.unknowns, self._stalled = Unknowns(problem, model, extras), False
        self.residual = self._residual(self.rays, self.unknowns.values)
        self._cauchy = CAUCHY_SCALE * max(robust_scale(self.residual), 1.0)
        self.weight = 1 / np.sqrt(1 + (self.residual / self._cauchy) ** 2)
        design = (jacobian(self.unknowns, self.rays) + self._by_delays).multiply((self.weight / picks.error)[:, None])
        assumed = [*assumptions(problem, self.unknowns), drilled_depths(problem, self.unknowns)]
        self.equations = Equations(self.unknowns, design.tocsr(), self.weight * self.residual, assumed)
        self.scales: Scales = before.scales if before else Scales(self._variance(self.equations.residual, 0.0))
        for _ in range(2 if before else 5):
            self.scales = self._reestimated(Posterior(self.equations, self.scales))
        self.posterior = Posterior(self.equations, self.scales.smoothed(problem.smoothing))

    def after(self, model: LayeredModel) -> "Fit":
        """The fit of a changed model of as many layers."""
        return Fit(self.problem, model, self)

    @property
    def extras(self) -> Floats:
        """The values of the unknowns that the model does not hold."""
        return self.unknowns.values[self.unknowns.extras]

    @property
    def misfit(self) -> float:
        """The RMS of picked minus ray-traced times, in seconds."""
        return rms(self.arrivals.picks.time - self.rays.time)

    @property
    def net_misfit(self) -> float:
        """The same after the delays of the shots and geophones."""
        return rms(self.residual * self.arrivals.picks.error)

    @property
    def forecast(self) -> float:
        """The chi-squared per pick that the next step promises the rays alone, without the delays."""
        delays = self._by_delays @ (self.unknowns.values + self.posterior.step) / self.arrivals.picks.error
        return rms(self.posterior.unexplained / self.weight + delays) ** 2

    @cached_property
    def _by_delays(self) -> Sparse:
        problem, unknowns, count = self.problem, self.unknowns, len(self.arrivals)
        shot, geophone = problem.shots[1], problem.geophones[1]
        columns = np.c_[unknowns.triggers[shot], unknowns.geophones[geophone]]
        entries = np.ones(2 * count), columns.ravel(), 2 * np.arange(count + 1)
        return scipy.sparse.csr_array(entries, shape=(count, len(unknowns.values)))

    def _residual(self, rays: Rays, values: Floats) -> Floats:
        picks = self.arrivals.picks
        return (picks.time - rays.time - self._by_delays @ values) / picks.error

    def _reestimated(self, posterior: Posterior) -> Scales:
        left = posterior.unexplained
        variance, correlation = self._variance(left, posterior.freedom), self._correlation(left)
        variance = max(variance, DAMPING * self._variance(self.equations.residual, 0.0))
        return replace(posterior.reestimated(), variance=variance, correlation=correlation)

    def _variance(self, residual: Floats, freedom: float) -> float:
        """The stated errors count as a few picks' worth of evidence, and the noise is never far below them."""
        least = 0.5 if self.arrivals.errors_known else 0.15
        return max(float((residual @ residual + 4) / (max(len(residual) - freedom, 0) + 4)), least**2)

    def _correlation(self, residual: Floats) -> float:
        """(1 + r) / (1 - r), for the correlation r of neighbouring picks of a curve, less what chance gives."""
        order = np.lexsort((self.arrivals.distance, self.arrivals.curve))
        values, same = residual[order], np.diff(self.arrivals.curve[order]) == 0
        lag = (values[1:] * values[:-1])[same].sum() / (values @ values + 0.1 * len(values))
        lag = np.clip(lag - 1 / np.sqrt(len(values)), 0, LONGEST_CORRELATION)
        return float(min((1 + lag) / (1 - lag), max(len(values) / FEWEST_INDEPENDENT, 1)))

    def _loss(self, residual: Floats) -> float:
        return float(self._cauchy**2 * np.log1p((residual / self._cauchy) ** 2).sum())

    def _objective(self, rays: Rays, values: Floats) -> float:
        assumed = self.posterior.precisions @ self.equations.departures(values) ** 2 + 2 * self.posterior.tilt @ values
        return self._loss(self._residual(rays, values)) / self.posterior.noise + float(assumed)

    @cached_property
    def _misfit_cost(self) -> float:
        variance = self.scales.variance
        return (self._loss(self.residual) / variance + len(self.residual) * float(np.log(variance))) / 2

    def odds_over(self, other: "Fit") -> float:
        """The logarithm of how much more probable this kind of model is than another, by Laplace's approximation.

        The evidence is divided by the number of neighbouring picks that err together.
        """
        correlation = np.sqrt(self.scales.correlation * other.scales.correlation)
        evidence = other._misfit_cost + other.posterior.complexity - self._misfit_cost - self.posterior.complexity
        return float(evidence / correlation + log_odds(self.problem, self.model) - log_odds(other.problem, other.model))

    def settled(self, passes: int, report: Report, rival: "Fit | None" = None) -> "Fit":
        """The fit after at most so many steps, each of which is reported. It gives up once it cannot beat a `rival`."""
        fit, enough = self, SETTLED * max(len(self.residual) / 500, 1) * self.scales.correlation
        rival = rival if len(self.residual) >= FEW_PICKS else None
        hope = (UNFORESEEN if rival and len(rival.model.layers) > len(self.model.layers) else 1) / 2
        for _ in range(0 if self._stalled else passes):
            before, promised = fit, fit.posterior.step @ fit.posterior.downhill
            if promised < enough / 2 or (
                rival and fit is not self and fit.odds_over(rival) + hope * promised / fit.scales.correlation < HOPELESS
            ):
                break
            fit, gain = fit._improved()
            if gain:
                report(fit)
            changes = [np.log(new / before.scales.deviations[name]) for name, new in fit.scales.deviations.items()]
            if gain < enough * (1 if gain > 0.3 * promised else 4) and np.abs(changes).max() < 0.2:
                fit._stalled = True
                break
        return fit

    def _improved(self) -> tuple["Fit", float]:
        """The fit after one step, and by how much that lowered the objective; this fit and 0 if no step does."""
        step, before = self._step(), self._objective(self.rays, self.unknowns.values)
        for share, straighten in ((1.0, True), (0.4, True), (0.25, False), (0.06, False)):
            model, extras = self.stepped(share * step, straighten), self.extras + share * step[self.unknowns.extras]
            rays = traced(model, self.arrivals)
            if (gain := before - self._objective(rays, Unknowns(self.problem, model, extras).values)) > 0:
                return Fit(self.problem, model, self, (rays, extras)), gain
        return self, 0.0

    def stepped(self, step: Floats, straighten: bool = True) -> LayeredModel:
        """The model after a step of the unknowns."""
        unknowns, spacing = self.unknowns, self.arrivals.spacing
        values = feasible(unknowns, unknowns.values + step, spacing)
        if straighten and any(map(len, unknowns.shapes)):
            step, sideways = values - unknowns.values, np.concatenate([unknowns.steps, *unknowns.contacts])
            places, step[sideways] = values[sideways], 0  # a node that changes its zone must not be moved for that
            near, end = (unknowns.model_of(unknowns.values + share * step) for share in (0.01, 1.0))
            values = Unknowns(self.problem, straightened(self.model, near, end, 100, self.problem.thicknesses)).values
            values[sideways] = places
        return unknowns.model_of(feasible(unknowns, values, spacing))

    def _step(self) -> Floats:
        """Nodes that the step would lift through the interface above are held against it, and it is solved again."""
        unknowns, posterior, pattern = self.unknowns, self.posterior, self.equations.pattern
        step, normal, downhill = posterior.step, posterior.normal, posterior.downhill
        nodes = np.concatenate(unknowns.nodes)
        for _ in range(2):
            allowed = confined(unknowns, unknowns.values + step) - unknowns.values
            if not len(over := nodes[step[nodes] > allowed[nodes] + 0.01]):
                break
            normal, downhill, slots = normal.copy(), downhill.copy(), pattern.slots(over, over)
            downhill[over] += 30 * normal[slots] * allowed[over]
            normal[slots] *= 31
            step = Factor(pattern, normal).solve(downhill)
        zones, shapes = (abs(step[np.concatenate(places)]) for places in (self.unknowns.zones, self.unknowns.shapes))
        return step / max(1.0, zones.max() / LONGEST_STEP, shapes.max(initial=0) / (2 * LONGEST_STEP))
