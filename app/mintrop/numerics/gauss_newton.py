"""The damped Gauss-Newton step that refinement, tomography and the Vs inversion share."""

from typing import Generic, NamedTuple, Protocol, TypeVar

from mintrop.numerics.arrays import Floats

State = TypeVar("State")
State_co = TypeVar("State_co", covariant=True)

ATTEMPTS = 4
"""So many steps are tried, each with more damping. More rescue a few fits, at one forward solution each."""

POOR_GAIN, GOOD_GAIN = 0.3, 0.6
"""Damping rises when a step gains less than the first share of what was predicted, and falls above the second."""

DAMPING_FACTOR = 3.0


class Linearisation(Protocol[State_co]):
    """A least-squares problem, linearised about its present model."""

    @property
    def cost(self) -> float:
        """The objective at the present model."""

    @property
    def least_damping(self) -> float:
        """The damping that a poor undamped step is followed by."""

    def step(self, damping: float) -> tuple[Floats, float]:
        """The step with this damping, and the fall of the objective that the linearisation predicts for it."""

    def trial(self, step: Floats) -> tuple[State_co, float]:
        """The state after a step, and its objective."""


class Outcome(NamedTuple, Generic[State]):
    """The new `state`, or None if no step lowers the objective; the `fall` of that; and the next step's `damping`."""

    state: State | None
    fall: float
    damping: float


def damped_step(problem: Linearisation[State], damping: float, tolerance: float = 0.0) -> Outcome[State]:
    """One step that lowers the objective (Levenberg, 1944; Marquardt, 1963).

        (J' W J + R + damping D) step = J' W residual - R (model - prior mean)

    J is the Jacobian, W the weights of the data, R the precision of the prior and D the problem's own damping matrix.
    The gain ratio, the actual over the predicted fall of the objective, sets the next damping.

    Parameters
    ----------
    problem
        Solves those equations, and evaluates the objective.
    damping
        That of the last outcome, or 0 at the start.
    tolerance
        A step that is predicted to lower the objective by no more than this is not tried.
    """
    for _ in range(ATTEMPTS):
        step, predicted = problem.step(damping)
        if not predicted > tolerance:
            break
        state, cost = problem.trial(step)
        fall = problem.cost - cost
        if fall > GOOD_GAIN * predicted:
            damping /= DAMPING_FACTOR
        elif not fall >= POOR_GAIN * predicted:
            damping = max(DAMPING_FACTOR * damping, problem.least_damping)
        if fall > 0:
            return Outcome(state, fall, damping)
    return Outcome(None, 0.0, damping)
