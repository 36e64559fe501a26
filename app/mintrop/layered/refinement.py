"""Fits a layered model to every pick by ray tracing."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from mintrop.layered.bands.appraisal import appraised
from mintrop.layered.inversion.data_terms import DepthTerm, PickTerm
from mintrop.layered.inversion.fit import LayeredFit, LayeredProblem
from mintrop.layered.inversion.ground import Ground, NodeGrid
from mintrop.layered.inversion.holds import with_holds, with_locks_of, with_steps, with_variations
from mintrop.layered.inversion.moves import graded
from mintrop.layered.inversion.priors import Priors
from mintrop.layered.inversion.search import Search
from mintrop.layered.inversion.starts import starts
from mintrop.layered.model.layers import MOST_LAYERS, LayeredModel
from mintrop.layered.rays.tracing import rms, traced
from mintrop.layered.section import DepthSection, Holds, ModelStage
from mintrop.numerics.kernels import serial_algebra
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.errors import MintropError, Progress, no_progress

OUTLINE_STEPS, OUTLINE_PICKS = 5, 5000
"""An outline takes at most this many steps for each model, over at most this many picks, which are evenly spread."""

POOR_CHI2 = 1.5
"""Layers whose chi-squared per pick stays above this are not taken further in an outline."""


@dataclass(frozen=True)
class RefineSettings:
    """`smoothing` is the power of ten by which the smoothing that the picks choose is raised.

    With `uniform`, no layer has a gradient or a variation.
    """

    smoothing: float = 0.0
    find_zones: bool = True
    uniform: bool = False
    priors: Priors = field(default_factory=Priors)

    def __post_init__(self) -> None:
        if not abs(self.smoothing) <= 4:
            raise MintropError("The smoothing must lie between -4 and 4.")


@dataclass(frozen=True)
class Refinement:
    """Fits layers to picks by ray tracing (Scott, 1973), with what the user holds and the `faults` that are marked.

    `LayeredFit` has the objective and the score, and `Search` chooses among models by that. `watch` gets each stage.
    """

    arrivals: Arrivals
    settings: RefineSettings = field(default_factory=RefineSettings)
    holds: Holds = field(default_factory=Holds)
    faults: tuple[float, ...] = ()
    watch: Callable[[ModelStage], object] = lambda _: None
    progress: Progress = no_progress

    @serial_algebra()
    def section(self, layers: int | None = None, drawn: LayeredModel | None = None) -> DepthSection:
        """The most probable model, with its bands and the other models that fit.

        It depends on the set of picks, and not on their order.

        Parameters
        ----------
        layers
            The number of layers, or None to find it.
        drawn
            A model of the user's to start from. It sets the number of layers, and what is locked in it stays.
        """
        search, best = self.searched(layers, drawn)
        found = appraised(best, search.tried, search.runner_up(best), self._check)
        return replace(
            found,
            model=with_locks_of(found.model, drawn),
            notes=(*self.arrivals.notes, *found.notes),
            fitted_to=self.arrivals.fingerprint,
        )

    def searched(
        self,
        layers: int | None,
        drawn: LayeredModel | None = None,
        to_beat: Callable[[LayeredFit], float] = lambda _: -np.inf,
    ) -> tuple[Search, LayeredFit]:
        """The search behind `section`, with the fits that it tried, and the best of them."""
        arrivals = self.arrivals.in_order()
        drilled = (index + 1 for index, _, _ in self.holds.depths)
        fewest = min(max(2, int(arrivals.picks.layer.max()), *drilled), MOST_LAYERS)
        counts = [layers] if layers else range(fewest, MOST_LAYERS + 1)
        first = drawn or next(starts(arrivals, counts[0]))
        groups = [[drawn]] if drawn else (starts(arrivals, each) for each in counts)
        passes = count(1)
        shown = list[LayeredFit]()

        def report(fit: LayeredFit) -> None:
            if fit not in shown[-1:]:
                shown[:] = [fit]
                self.watch(ModelStage(f"Pass {next(passes)}", with_locks_of(fit.model, drawn), fit.misfit))
            self._check(fit)

        self.watch(ModelStage("Start", first, rms(arrivals.picks.time - traced(first, arrivals).time)))
        search = Search(self._problem(arrivals, first), report, self._check, self.settings.find_zones, to_beat=to_beat)
        return search, search.best((self._ground(arrivals, start) for start in group) for group in groups)

    @serial_algebra()
    def outline(self, start: LayeredModel) -> LayeredModel:
        """Layers after a few steps: enough to start a tomogram from. Only those that fit well are taken further."""
        fit = self._first_fit(start).converged(self._check, OUTLINE_STEPS)
        if rms(fit.net_residual / fit.arrivals.picks.error) ** 2 > POOR_CHI2:
            return fit.model
        return (
            Search(fit.problem, self._check, self._check, self.settings.find_zones, OUTLINE_STEPS).improved(fit).model
        )

    def forecast(self, start: LayeredModel) -> float:
        """The chi-squared per pick that `outline` will reach, as one linear step foresees it."""
        fit = self._first_fit(start)
        effects = fit.problem.picks.effects(fit.unknowns)(fit.posterior.step) / fit.arrivals.picks.error
        return rms(fit.residual - fit.equations.design @ fit.posterior.step + effects) ** 2

    def thinned(self) -> "Refinement":
        """The same with the picks in order, and at most `OUTLINE_PICKS` of them."""
        spread = np.arange(len(self.arrivals)) * 0.618034 % 1 < OUTLINE_PICKS / len(self.arrivals)
        return replace(self, arrivals=self.arrivals.in_order().take(spread))

    def _first_fit(self, start: LayeredModel) -> LayeredFit:
        arrivals = self.thinned().arrivals
        problem = self._problem(arrivals, start)
        return LayeredFit.started(problem, graded(self._ground(arrivals, start), problem))

    def _problem(self, arrivals: Arrivals, start: LayeredModel) -> LayeredProblem:
        settings = self.settings
        depths = DepthTerm.drilled(self.holds), DepthTerm.held(start)
        return LayeredProblem(PickTerm(arrivals), *depths, settings.priors, 10**settings.smoothing, settings.uniform)

    def _ground(self, arrivals: Arrivals, start: LayeredModel) -> Ground:
        held = [x for layer in start.layers for x in layer.top.steps if layer.top.locked[layer.top.x == x].any()]
        start = with_holds(with_steps(with_variations(start), self.faults, arrivals), self.holds, arrivals.spacing)
        return Ground.of(NodeGrid.of(arrivals, start), start, (*self.faults, *held))

    def _check(self, _: LayeredFit) -> None:
        self.progress(0.0)
