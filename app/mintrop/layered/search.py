"""Tries the kinds of model that the picks leave open, and keeps the most probable."""

import numpy as np

from mintrop.layered import contacts, steps
from mintrop.layered.fit import HOPELESS, Fit, Report
from mintrop.layered.model.gradient import Gradient
from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.priors import SLOW_BASE, gradient_prior, usual_gradient
from mintrop.layered.problem import Problem
from mintrop.layered.regrading import made_uniform, regraded, with_variation
from mintrop.layered.weighing import direct_wave_odds

MOST_PASSES, EVEN_PASSES, TRIAL_PASSES, MOST_TRIALS = 25, 8, 10, 8

BAD = 2.0
"""A fit is bad if the variance of its residuals is this many times that of the stated errors."""

EVEN = 0.03
"""A layer whose velocity varies along the line by less than this share is tried without."""

CLEAR_RISE = 0.15
"""Under the top layer, a gradient whose rise is known to this share is not tried without."""

VARIATION_SPACINGS = 3
"""The nodes of a variation are at least this many stations apart, and as far as the layer's base is deep."""


class Search:
    """`tried` has the most probable fit of each kind that was tried, and `best` the most probable of those.

    `report` gets each pass of the best fit, and `check` each pass of a trial. The search is cut short if it cannot
    beat a `rival`.
    """

    def __init__(
        self,
        problem: Problem,
        report: Report,
        check: Report,
        rival: Fit | None = None,
        passes: int = MOST_PASSES,
    ) -> None:
        self.problem, self._report, self._check, self._passes = problem, report, check, passes
        even = Fit(problem, made_uniform(problem.start, problem.arrivals.stations)).settled(
            passes if problem.uniform else min(passes, EVEN_PASSES), report
        )
        self.best = self._even = self._pruned(even, report)
        self.tried = [self.best]
        self._graded = None if problem.uniform else self._grade(self.best, rival)
        if self._graded and any(layer.gradient.power > 0 for layer in problem.start.layers):
            own = self._grade(self.best, self._graded, problem.start)
            self._graded = own if own.odds_over(self._graded) > 0 else self._graded

    def find_breaks(self, zones: bool) -> None:
        """Add faults, and with `zones` contacts, for as long as one makes the model more probable.

        A gradient can half hide a strong contact, so breaks are sought in uniform layers too while the fit is bad.
        """
        if self.best is self._graded:
            self._graded = self._with_breaks(self.best, zones)
        bad = self.best.arrivals.errors_known and self.best.scales.variance > BAD
        if self.best is self._even or bad:
            broken = self._with_breaks(self._even, zones)
            if self._graded and broken is not self._even and broken.odds_over(self._graded) > HOPELESS:
                self._graded = max(self._graded, self._grade(broken), key=lambda fit: fit.odds_over(broken))

    def simplify(self) -> None:
        """Try each layer without its variation, and then without its gradient."""
        if (fit := self._graded) is None:
            return
        self._graded, layers, thicknesses = None, range(len(fit.model.layers)), self.problem.thicknesses
        for index in layers:
            if fit.model.layers[index].variation and fit.scales.deviations[f"variation {index}"] < EVEN:
                fit = self._better(fit, with_variation(fit.model, index, None))
        for index in reversed(layers):
            gradient = fit.model.layers[index].gradient
            if gradient.power and not gradient.locked and (not index or _error_of_rise(fit, index) > CLEAR_RISE):
                fit = self._better(fit, regraded(fit.model, index, Gradient(), thicknesses[index]), patient=not index)
        for index in {layer - 1 for layer, _, _ in self.problem.holds.depths}:
            if not (fit.model.layers[index].gradient.power or fit.model.layers[index].gradient.locked):
                falling = usual_gradient(SLOW_BASE, thicknesses[index])
                fit = self._better(fit, regraded(fit.model, index, falling, thicknesses[index]))

    def _grade(self, fit: Fit, rival: Fit | None = None, model: LayeredModel | None = None) -> Fit:
        return self._noted(self._tried(fit, _with_gradients(self.problem, model or fit.model), self._passes, rival))

    def _with_breaks(self, fit: Fit, zones: bool) -> Fit:
        for _ in range(MOST_TRIALS):
            before = fit
            for model in contacts.proposals(before) if zones else ():
                if (fit := self._better(before, model)) is not before:
                    break
            for model in list(steps.proposals(before)) if fit is before else ():
                fit = self._better(fit, model)
            if fit is before:
                break
        return fit

    def _better(self, fit: Fit, model: LayeredModel, patient: bool = False) -> Fit:
        """A fit, or that of a model of another kind if it turns out more probable.

        A `patient` trial is settled even if it cannot win, as long as the direct waves allow it.
        """
        trial = self._tried(fit, model, TRIAL_PASSES, fit)
        if patient and direct_wave_odds(trial, fit) > HOPELESS:
            trial = trial.settled(TRIAL_PASSES, self._check)
        if _kind(trial.model) == _kind(fit.model):
            return fit
        better = trial.odds_over(fit) > 0
        trial = self._noted(trial.settled(MOST_PASSES * better, self._check))
        return trial if better else fit

    def _tried(self, fit: Fit, model: LayeredModel, passes: int, rival: Fit | None) -> Fit:
        return self._pruned(fit.after(model).settled(passes, self._check, rival), self._check, rival)

    def _noted(self, fit: Fit) -> Fit:
        same = [other for other in self.tried if _kind(other.model) == _kind(fit.model)]
        if all(fit.odds_over(other) > 0 for other in same):
            self.tried = [*(other for other in self.tried if other not in same), fit]
            if self.best in same or fit.odds_over(self.best) > 0:
                self.best = fit
                self._report(fit)
        return fit

    def _pruned(self, fit: Fit, report: Report, rival: Fit | None = None) -> Fit:
        while (simpler := contacts.without_weak_contact(fit)) is not None:
            fit = fit.after(simpler).settled(TRIAL_PASSES, report, rival)
        return fit


def first_graded_fit(problem: Problem) -> Fit:
    """The start with the usual gradients, before any step."""
    return Fit(problem, _with_gradients(problem, made_uniform(problem.start, problem.arrivals.stations)))


def _error_of_rise(fit: Fit, index: int) -> float:
    return float(np.sqrt(fit.posterior.factor.variances(fit.unknowns.shapes[index][None, :1], np.ones((1, 1)))[0]))


def _kind(model: LayeredModel) -> list[object]:
    return [
        (
            np.sign(each.gradient.power),
            bool(each.variation),
            len(each.contacts),
            *np.searchsorted(each.top.x, each.top.steps),
        )
        for each in model.layers
    ]


def _with_gradients(problem: Problem, model: LayeredModel) -> LayeredModel:
    """The model with a gradient and a variation in each layer that has none, unless the user holds that layer."""
    arrivals, depths = problem.arrivals, np.cumsum(problem.thicknesses)
    for index, layer in enumerate(model.layers):
        thickness = problem.thicknesses[index]
        if not (layer.gradient.power > 0 or layer.gradient.locked):
            model = regraded(
                model,
                index,
                usual_gradient(gradient_prior(model.with_layer(index, gradient=Gradient()), index), thickness),
                thickness,
            )
        if not (any(layer.locked_velocities) or layer.varies_smoothly):
            first, last = arrivals.stations[[0, -1]]
            count = max(round((last - first) / max(VARIATION_SPACINGS * arrivals.spacing, depths[index])), 1)
            model = with_variation(model, index, np.linspace(first, max(last, first + 1), count + 1))
    return model
