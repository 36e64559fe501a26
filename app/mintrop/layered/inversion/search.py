"""Chooses the number of layers, the contacts, the faults and the gradients, all by one score."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from mintrop.layered.inversion.fit import MOST_STEPS, LayeredFit, LayeredProblem, Report
from mintrop.layered.inversion.ground import Ground
from mintrop.layered.inversion.moves import breaks, graded, other_gradients, uniform_layers, without_variations
from mintrop.layered.inversion.prior_terms import CORRELATED
from mintrop.layered.inversion.priors import Cover

EQUIVALENT_SCORE = 3.0
"""Models whose scores differ by less than this are about as probable."""

IMPROBABLE = 5.0
"""A fit that scores this much less than another has no weight in the bands, and its memory is freed."""

NEAR_TIE = 0.65
"""Another number of layers is worth offering if it scores less by at most this share of the penalty on a layer."""

LEAST_IMPROVEMENT = 0.97
"""A further layer is offered only if it cuts the misfit to this share."""

MOST_BREAKS = 6
"""At most so many contacts and faults are added. Each costs several trials."""


@dataclass
class Search:
    """A greedy search. `tried` collects the fits that are probable enough to matter.

    `report` gets each step of the first fit and each fit that takes the lead, and `check` every other step. Without
    `find_zones`, no contact is added. `to_beat` gets the first fit, and gives the score below which layers count for
    nothing beside other kinds of model. Trials that cannot reach it are given up.
    """

    problem: LayeredProblem
    report: Report
    check: Report
    find_zones: bool = True
    steps: int = MOST_STEPS
    to_beat: Callable[[LayeredFit], float] = lambda _: -np.inf
    tried: list[LayeredFit] = field(default_factory=list)
    _floor: float = -np.inf

    def best(self, starts: Iterable[Iterable[Ground]]) -> LayeredFit:
        """The best fit. `starts` has a group for each number of layers, from the fewest, with the level one first.

        The search ends when a further layer gains nothing. If the residuals are still correlated it tries two further
        layers as well, since a gradient can stand in for three thin layers where two layers cannot.
        """
        groups = iter(starts)
        first, *others = next(groups)
        level = self._started(first, self.report, -np.inf)
        self._floor = self.to_beat(level)
        fits = (self._started(other, self.check, level.score + EQUIVALENT_SCORE) for other in others)
        best = next((fit for fit in fits if fit.score > level.score + EQUIVALENT_SCORE), level)
        start = 0 if best is level else -1
        best = self.improved(best)
        for group in groups:
            self.report(best)
            ground = list(group)[start]
            further = ground.count - best.ground.count
            fit = self._started(ground, self.check, best.score - self._margin * (further == 1))
            if fit.score > best.score:
                best = self.improved(fit)
                continue
            self._keep([fit] * (not self.problem.uniform))
            if best.correlation < CORRELATED or further > 1:
                break
        self.report(best)
        return best

    def runner_up(self, best: LayeredFit) -> LayeredFit | None:
        """The best fit with another number of layers, if that is nearly as probable. More layers must fit better."""
        fewer = [fit for fit in self.tried if fit.ground.count < best.ground.count]
        more = [
            fit
            for fit in self.tried
            if fit.ground.count > best.ground.count and fit.misfit < LEAST_IMPROVEMENT * best.misfit
        ]
        near = (fit for fit in fewer + more if fit.score > best.score - self._margin)
        return max(near, key=lambda fit: fit.score, default=None)

    @property
    def _margin(self) -> float:
        return NEAR_TIE * self.problem.priors.layer_penalty

    def _started(self, start: Ground, report: Report, rival: float) -> LayeredFit:
        return LayeredFit.started(self.problem, graded(start, self.problem)).converged(
            report, self.steps, max(rival, self._floor), patience=2
        )

    def improved(self, fit: LayeredFit) -> LayeredFit:
        """The fit after the changes of its structure that raise its score."""
        fits = [fit]
        for _ in range(MOST_BREAKS):
            before = fit
            for trial in self._trials(before, breaks(before, self.find_zones), before.score - EQUIVALENT_SCORE / 2):
                fits.append(trial)
                if trial.score > before.score:
                    fit = trial
                    break
            if fit is before:
                break
        if self.problem.uniform:
            fits = [fit.moved_to(without_variations(fit.ground)).converged(self.check, self.steps)]
        else:
            near = [each for each in fits if each.score > fit.score - EQUIVALENT_SCORE]
            fits += self._trials(fit, other_gradients(fit), fit.score - EQUIVALENT_SCORE)
            fit = max(fits, key=lambda each: each.score)
            for each in dict.fromkeys([fit, *near]) if self.problem.priors.cover is not Cover.STIFFENING else ():
                fits += self._trials(each, [uniform_layers(each.ground)], fit.score)
        self._keep(fits)
        return max(fits, key=lambda each: each.score)

    def _trials(self, fit: LayeredFit, moves: Iterable[Ground], rival: float) -> Iterator[LayeredFit]:
        trials = (fit.moved_to(ground).converged(self.check, self.steps, max(rival, self._floor)) for ground in moves)
        return (trial for trial in trials if trial.score > fit.score - IMPROBABLE)

    def _keep(self, fits: list[LayeredFit]) -> None:
        fits = self.tried + fits
        least = max(fit.score for fit in fits) - max(self._margin, IMPROBABLE)
        self.tried = [fit for fit in fits if fit.score > least]
