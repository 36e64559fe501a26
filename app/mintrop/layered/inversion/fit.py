"""One ground model's fit to the data: its objective, the steps that lower that, and its score."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Generic, Protocol, Self, TypeVar

import numpy as np

from mintrop.layered.inversion.data_terms import DepthTerm, PickTerm
from mintrop.layered.inversion.ground import Ground
from mintrop.layered.inversion.posterior import Hyperparameters, LinearisedProblem, Posterior
from mintrop.layered.inversion.prior_terms import PriorTerm, effect_terms, log_prior, prior_terms
from mintrop.layered.inversion.priors import Priors, tempering
from mintrop.layered.inversion.unknowns import Key, Linear, Unknowns, stacked
from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.rays.derivatives import jacobian
from mintrop.layered.rays.tracing import Rays, rms, traced
from mintrop.numerics.arrays import Floats
from mintrop.numerics.banded import Sparse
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


class Parametrised(Protocol):
    """A ground model of any kind, as named unknowns."""

    @property
    def values(self) -> Mapping[Key, Floats]:
        """Each group of unknowns."""

    @property
    def positions(self) -> dict[Key, Floats]:
        """The x of those that lie along the line."""

    def with_values(self, changed: Mapping[Key, Floats]) -> Self:
        """The ground with these unknowns replaced."""


class Timed(Protocol):
    """Rays of any tracer."""

    @property
    def time(self) -> Floats:
        """Each pick's modelled time, in seconds."""


AnyGround = TypeVar("AnyGround", bound=Parametrised)
AnyRays = TypeVar("AnyRays", bound=Timed)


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
class FitState(Generic[AnyGround, AnyRays]):
    """A ground with its rays, and the `effects`: the statics and the model error of the picks."""

    ground: AnyGround
    rays: AnyRays
    effects: Mapping[Key, Floats]


class GroundFit(ABC, Generic[AnyGround, AnyRays]):
    """A problem linearised about one state. Its `cost` is minus twice the log posterior, but for constants:

        (f + 1) sum(ln(1 + r**2 / (f noise**2))) + sum(d**2) + sum(weight (departure / deviation)**2)

    r is each pick's residual over its error, f the `NOISE_DEGREES_OF_FREEDOM`, and d each depth's residual over its
    error. The last sum is over the equations of the prior.
    """

    least_damping = 2.0
    step_limits: ClassVar[Mapping[str, float]]
    """The multiple of `LONGEST_STEP` by which one step may change the unknowns of each name."""

    def __init__(
        self,
        problem: LayeredProblem,
        state: FitState[AnyGround, AnyRays],
        before: Hyperparameters | None = None,
        updates: int = 2,
    ) -> None:
        self.problem = problem
        self.state = state
        self.ground = ground = state.ground
        self.values = {**ground.values, **state.effects}
        self.unknowns = unknowns = Unknowns(self.values, {**ground.positions, **problem.picks.positions})
        self.vector = unknowns.vector(self.values)
        self.residual = problem.picks.residuals(state.rays.time, unknowns, self.vector)
        scatter = robust_scale(self.residual)
        least = LEAST_NOISE if self.arrivals.errors_known else LEAST_UNSTATED_NOISE
        own = before or Hyperparameters()
        own = replace(own, noise=max(own.noise if before else 0.0, scatter, least))
        self.weight = (NOISE_DEGREES_OF_FREEDOM + 1) / (NOISE_DEGREES_OF_FREEDOM + (self.residual / own.noise) ** 2)
        picks = problem.picks.derivatives(self._time_derivatives(), unknowns), self.residual, self.weight
        rows = stacked([Linear.none(0), *self._depth_derivatives()])
        terms = [*effect_terms(self.arrivals, problem.priors, unknowns, own.noise), *self._prior_terms()]
        self.equations = LinearisedProblem(unknowns, self.vector, picks, (rows, self._depth_residuals(ground)), terms)
        for _ in range(updates):
            own = Posterior(self.equations, own).reestimated(max(least, COOLING * scatter))
        self.hyperparameters = own
        smoothed = {
            key: value / np.sqrt(problem.smoothing) for key, value in own.deviations.items() if key[0] == "curvature"
        }
        self.posterior = Posterior(self.equations, replace(own, deviations={**own.deviations, **smoothed}))
        self.cost = self._cost(state, self.vector)

    @staticmethod
    @abstractmethod
    def _traced(ground: AnyGround, arrivals: Arrivals) -> AnyRays:
        """The rays through a ground."""

    @abstractmethod
    def _time_derivatives(self) -> Sparse:
        """The derivative of each ray's time in seconds by each unknown."""

    @abstractmethod
    def _depth_residuals(self, ground: AnyGround) -> Floats:
        """The residuals of the boreholes and the held depths, over their errors."""

    @abstractmethod
    def _depth_derivatives(self) -> Iterable[Linear]:
        """The derivatives of what is modelled there, over those errors."""

    @abstractmethod
    def _prior_terms(self) -> Iterable[PriorTerm]:
        """The prior of the ground."""

    def _log_prior(self) -> float:
        """The log prior probability of the ground's structure."""
        return 0.0

    def _restrained(self) -> Iterable[Linear]:
        """Functions of a step that are drawn to zero."""
        return ()

    @classmethod
    def started(cls, problem: LayeredProblem, ground: AnyGround) -> Self:
        """The fit of a ground before any step."""
        effects = {key: np.zeros(len(x)) for key, x in problem.picks.positions.items()}
        return cls(problem, FitState(ground, cls._traced(ground, problem.picks.arrivals), effects), updates=1)

    def moved_to(self, ground: AnyGround) -> Self:
        """The fit of another ground with as many layers, with this one's statics and hyperparameters."""
        state = FitState(ground, self._traced(ground, self.arrivals), self.state.effects)
        return type(self)(self.problem, state, self.hyperparameters)

    @property
    def arrivals(self) -> Arrivals:
        """The picks."""
        return self.problem.picks.arrivals

    @property
    def rays(self) -> AnyRays:
        """The rays through the ground."""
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
        return float(self.problem.tempering * evidence + self._log_prior())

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

    def _cost(self, state: FitState[AnyGround, AnyRays], vector: Floats) -> float:
        residual = self.problem.picks.residuals(state.rays.time, self.unknowns, vector) / self.hyperparameters.noise
        departure = self.equations.departure + self.equations.prior_matrix @ (vector - self.vector)
        picks = (NOISE_DEGREES_OF_FREEDOM + 1) * np.log1p(residual**2 / NOISE_DEGREES_OF_FREEDOM).sum()
        return float(picks + (self._depth_residuals(state.ground) ** 2).sum() + self.posterior.precision @ departure**2)

    def step(self, damping: float) -> tuple[Floats, float]:
        """The Gauss-Newton step with this damping, and the fall of the cost that is predicted for it."""
        step = self.posterior.damped(damping, stacked([Linear.none(0), *self._restrained()]))
        limits = self.step_limits
        parts = self.unknowns.named(step).items()
        size = max(abs(part).max() / limits[name] for (name, _), part in parts if name in limits)
        step = step / max(1.0, size / LONGEST_STEP, np.sqrt(damping / 4))
        return step, self.posterior.fall(step)

    def ground_after(self, step: Floats) -> AnyGround:
        """The ground after a change of the unknowns."""
        values = self.unknowns.named(self.vector + step)
        return self.ground.with_values({key: values[key] for key in self.ground.values})

    def trial(self, step: Floats) -> tuple[FitState[AnyGround, AnyRays], float]:
        """The state after a step, and its cost."""
        values = self.unknowns.named(self.vector + step)
        ground = self.ground_after(step)
        state = FitState(ground, self._traced(ground, self.arrivals), {key: values[key] for key in self.state.effects})
        return state, self._cost(state, self.vector + step)

    def converged(
        self, report: Callable[[Self], object], steps: int = MOST_STEPS, rival: float = -np.inf, patience: int = 1
    ) -> Self:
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
            fit = type(self)(self.problem, state, fit.hyperparameters)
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


class LayeredFit(GroundFit[Ground, Rays]):
    """The fit of layers."""

    step_limits: ClassVar = {"velocity": 1, "thickness": 1, "relief": 1, "variation": 1, "gradient": 2}

    @property
    def model(self) -> LayeredModel:
        """The layered model."""
        return self.ground.model

    @staticmethod
    def _traced(ground: Ground, arrivals: Arrivals) -> Rays:
        return traced(ground.model, arrivals)

    def _time_derivatives(self) -> Sparse:
        return jacobian(self.model, self.rays) @ self.ground.chain(self.unknowns)

    def _depth_residuals(self, ground: Ground) -> Floats:
        return np.concatenate([[], *(term.residuals(ground) for term in self.problem.depth_terms)])

    def _depth_derivatives(self) -> Iterable[Linear]:
        return (term.derivatives(self.ground, self.unknowns) for term in self.problem.depth_terms)

    def _prior_terms(self) -> Iterable[PriorTerm]:
        return prior_terms(self.ground, self.problem.priors, self.unknowns, self.vector)

    def _log_prior(self) -> float:
        return log_prior(self.ground, self.problem.priors, self.correlation)

    def _restrained(self) -> Iterable[Linear]:
        return (self.unknowns.each(key).row(1) * (1 / SCALE_STEP) for key in self.values if key[0] == "gradient")
