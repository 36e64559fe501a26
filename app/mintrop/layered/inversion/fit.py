"""One ground model's fit to the data: its objective, the steps that lower that, and its score."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mintrop.layered.inversion.data_terms import DepthTerm, PickTerm
from mintrop.layered.inversion.ground import Ground
from mintrop.layered.inversion.posterior import Hyperparameters, LinearisedProblem, Posterior
from mintrop.layered.inversion.prior_terms import log_prior, prior_terms
from mintrop.layered.inversion.priors import Priors, tempering
from mintrop.layered.inversion.unknowns import Key, Linear, Unknowns, stacked
from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.rays.tracing import Rays, rms, traced
from mintrop.numerics.arrays import Floats
from mintrop.numerics.fitting import robust_scale
from mintrop.numerics.gauss_newton import damped_step
from mintrop.survey.arrivals import Arrivals

NOISE_DEGREES_OF_FREEDOM = 8.0
"""The degrees of freedom of the picks' noise. Fewer heed wild picks less, and converge more slowly."""

LEAST_NOISE, LEAST_UNSTATED_NOISE = 0.8, 0.1
"""The noise is at least this share of the pick errors: of stated ones, and of the one that is assumed without them."""

COOLING = 0.4
"""One step takes the noise as at least this share of the misfit before it, so that broad features are fitted first."""

LONGEST_STEP = 0.6
"""One step changes a log velocity, a log thickness or a relief by at most this, and a gradient by twice this."""

SCALE_STEP = 0.5
"""Times are far from linear in a gradient's log scale, which would swing to and fro unless damped to such a step."""

SCORE_TOLERANCE = 0.2
"""A fit has converged once a step changes its score by less than this."""

EXTRAPOLATION = 0.3
"""A trial may yet gain this share of its last and its next step again. More finds more faults, and takes longer."""

FEW_PICKS = 300
"""A trial gets at least this number over that of the picks as steps. With few picks they are cheap, and erratic."""

MOST_STEPS = 25

Report = Callable[["LayeredFit"], object]


@dataclass(frozen=True, eq=False)
class LayeredProblem:
    """The data terms and the priors. `smoothing` multiplies the weight that the picks give to curvature."""

    picks: PickTerm
    boreholes: DepthTerm
    held: DepthTerm
    priors: Priors
    smoothing: float = 1.0
    uniform: bool = False

    @property
    def tempering(self) -> float:
        """The power to which the likelihood is raised."""
        return tempering(self.priors, len(self.picks.arrivals))

    @property
    def depth_terms(self) -> list[DepthTerm]:
        """The terms of depths that have any."""
        return [term for term in (self.boreholes, self.held) if len(term)]


@dataclass(frozen=True, eq=False)
class FitState:
    """A ground with its rays, and the `effects`: the statics and the model error of the picks."""

    ground: Ground
    rays: Rays
    effects: Mapping[Key, Floats]


class LayeredFit:
    """A problem linearised about one state. Its `cost` is minus twice the log posterior, but for constants:

        (f + 1) sum(ln(1 + r**2 / (f noise**2))) + sum(d**2) + sum(weight (departure / deviation)**2)

    r is each pick's residual over its error, f the `NOISE_DEGREES_OF_FREEDOM`, and d each depth's residual over its
    error. The last sum is over the equations of the prior.
    """

    least_damping = 2.0

    def __init__(
        self, problem: LayeredProblem, state: FitState, before: Hyperparameters | None = None, updates: int = 2
    ) -> None:
        self.problem = problem
        self.state = state
        self.ground = ground = state.ground
        self.values = {**ground.values, **state.effects}
        self.unknowns = unknowns = Unknowns(self.values, {**ground.positions, **problem.picks.positions})
        self.vector = unknowns.vector(self.values)
        self.residual = problem.picks.residuals(state.rays, unknowns, self.vector)
        scatter = robust_scale(self.residual)
        least = LEAST_NOISE if self.arrivals.errors_known else LEAST_UNSTATED_NOISE
        own = before or Hyperparameters()
        own = replace(own, noise=max(own.noise if before else 0.0, scatter, least))
        self.weight = (NOISE_DEGREES_OF_FREEDOM + 1) / (NOISE_DEGREES_OF_FREEDOM + (self.residual / own.noise) ** 2)
        picks = problem.picks.derivatives(ground, state.rays, unknowns), self.residual, self.weight
        rows = stacked([Linear.none(0), *(term.derivatives(ground, unknowns) for term in problem.depth_terms)])
        terms = list(prior_terms(ground, problem.priors, unknowns, self.vector, own.noise))
        self.equations = LinearisedProblem(unknowns, self.vector, picks, (rows, self._depth_residuals(ground)), terms)
        for _ in range(updates):
            own = Posterior(self.equations, own).reestimated(max(least, COOLING * scatter))
        self.hyperparameters = own
        smoothed = {
            key: value / np.sqrt(problem.smoothing) for key, value in own.deviations.items() if key[0] == "curvature"
        }
        self.posterior = Posterior(self.equations, replace(own, deviations={**own.deviations, **smoothed}))
        self.cost = self._cost(state, self.vector)

    @classmethod
    def started(cls, problem: LayeredProblem, ground: Ground) -> "LayeredFit":
        """The fit of a ground before any step."""
        effects = {key: np.zeros(len(x)) for key, x in problem.picks.positions.items()}
        return cls(problem, FitState(ground, traced(ground.model, problem.picks.arrivals), effects), updates=1)

    def moved_to(self, ground: Ground) -> "LayeredFit":
        """The fit of another ground with as many layers, with this one's statics and hyperparameters."""
        state = FitState(ground, traced(ground.model, self.arrivals), self.state.effects)
        return LayeredFit(self.problem, state, self.hyperparameters)

    @property
    def arrivals(self) -> Arrivals:
        """The picks."""
        return self.problem.picks.arrivals

    @property
    def model(self) -> LayeredModel:
        """The layered model."""
        return self.ground.model

    @property
    def rays(self) -> Rays:
        """The rays through it."""
        return self.state.rays

    @property
    def misfit(self) -> float:
        """The RMS of picked minus ray-traced times, in seconds."""
        return rms(self.arrivals.picks.time - self.rays.time)

    @property
    def net_residual(self) -> Floats:
        """Picked minus ray-traced times without the statics, in seconds."""
        return self.arrivals.picks.time - self.rays.time - self.problem.picks.statics(self.values)

    @property
    def correlation(self) -> float:
        """The correlation of the net residuals of neighbouring picks on a curve.

        Wild ones are clipped. Residuals that are smaller than the noise count as if that made up the rest.
        """
        residual = (self.net_residual / self.arrivals.picks.error / self.hyperparameters.noise).clip(-3, 3)
        one, other = residual[self.problem.picks.neighbours]
        return float(2 * one @ other / max(one @ one + other @ other, 2 * len(one), 1))

    @cached_property
    def score(self) -> float:
        """The tempered log evidence by Laplace's approximation (MacKay, 1992), plus the log prior of the structure."""
        normaliser = 2 * len(self.residual) * np.log(self.hyperparameters.noise)
        evidence = -(self.cost + normaliser + self.posterior.complexity) / 2
        return float(self.problem.tempering * evidence + log_prior(self.ground, self.problem.priors, self.correlation))

    @cached_property
    def uncertainty(self) -> Posterior:
        """The posterior that bands are taken from. In it, the priors of the whole line have their stated widths."""
        own = self.posterior.hyperparameters
        stated = {term.key: 1.0 for term in self.equations.terms if term.whole_line}
        return Posterior(self.equations, replace(own, deviations={**own.deviations, **stated}))

    @property
    def predicted_gain(self) -> float:
        """What the next step is predicted to add to the score."""
        return self.problem.tempering * float(self.posterior.step @ self.posterior.pull) / 2

    def _depth_residuals(self, ground: Ground) -> Floats:
        return np.concatenate([[], *(term.residuals(ground) for term in self.problem.depth_terms)])

    def _cost(self, state: FitState, vector: Floats) -> float:
        residual = self.problem.picks.residuals(state.rays, self.unknowns, vector) / self.hyperparameters.noise
        departure = self.equations.departure + self.equations.prior_matrix @ (vector - self.vector)
        picks = (NOISE_DEGREES_OF_FREEDOM + 1) * np.log1p(residual**2 / NOISE_DEGREES_OF_FREEDOM).sum()
        return float(picks + (self._depth_residuals(state.ground) ** 2).sum() + self.posterior.precision @ departure**2)

    def step(self, damping: float) -> tuple[Floats, float]:
        """The Gauss-Newton step with this damping, and the fall of the cost that is predicted for it."""
        scales = (self.unknowns.each(key).row(1) for key in self.values if key[0] == "gradient")
        step = self.posterior.damped(damping, stacked([Linear.none(0), *scales]) * (1 / SCALE_STEP))
        limits = {"velocity": 1, "thickness": 1, "relief": 1, "variation": 1, "gradient": 2}
        parts = self.unknowns.named(step).items()
        size = max(abs(part).max() / limits[name] for (name, _), part in parts if name in limits)
        step = step / max(1.0, size / LONGEST_STEP, np.sqrt(damping / 4))
        return step, self.posterior.fall(step)

    def trial(self, step: Floats) -> tuple[FitState, float]:
        """The state after a step, and its cost."""
        values = self.unknowns.named(self.vector + step)
        ground = self.ground.with_values({key: values[key] for key in self.ground.values})
        state = FitState(ground, traced(ground.model, self.arrivals), {key: values[key] for key in self.state.effects})
        return state, self._cost(state, self.vector + step)

    def converged(
        self, report: Report, steps: int = MOST_STEPS, rival: float = -np.inf, patience: int = 1
    ) -> "LayeredFit":
        """The fit after at most so many steps, each of which is reported.

        After `patience` steps, or more if the picks are few, it gives up if it is unlikely to reach a `rival` score.
        """
        patience = max(patience, FEW_PICKS // len(self.residual))
        fit = self
        damping = 0.0
        least_fall = SCORE_TOLERANCE / self.problem.tempering
        for count in range(1, steps + 1):
            state, fall, damping = damped_step(fit, damping, least_fall / 2)
            if state is None:
                break
            before = fit
            fit = LayeredFit(self.problem, state, fit.hyperparameters)
            report(fit)
            gain = abs(fit.score - before.score)
            hopeless = (
                count >= patience
                and fit.score + fit.predicted_gain + EXTRAPOLATION * (fit.predicted_gain + gain) + SCORE_TOLERANCE
                < rival
            )
            if hopeless or (fall < least_fall and gain < SCORE_TOLERANCE):
                break
        return fit
