"""Fits a layered model to every pick by ray tracing."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count

import numpy as np

from mintrop.layered import doubts
from mintrop.layered.advice import advice, predictions
from mintrop.layered.alternatives import alternatives
from mintrop.layered.bands import depth_bands, released, spikes, velocity_bands
from mintrop.layered.fit import Fit, Report
from mintrop.layered.holds import with_holds, with_locks_of, with_steps
from mintrop.layered.layer_count import POOR, Start, break_may_do, choose_count, count_note
from mintrop.layered.model.editing import unlocked, with_nodes
from mintrop.layered.model.layers import Interface, LayeredModel
from mintrop.layered.problem import Problem
from mintrop.layered.rays.tracing import rms, traced
from mintrop.layered.regrading import made_uniform
from mintrop.layered.search import TRIAL_PASSES, Search, first_graded_fit
from mintrop.layered.section import Appraisal, Holds, Section, Stage, ray_coverage
from mintrop.layered.weighing import Weighted, weighted
from mintrop.numerics.kernels import serial_algebra
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.errors import MintropError, Progress, no_progress

RAYTRACE = "raytrace"
OUTLINE_PASSES, OUTLINE_PICKS = 5, 5000
"""An outline has this many passes, over at most this many of the picks, which are evenly spread."""

WIDEST_BAND = 0.6
"""A depth whose band is over this share of it, and over a station spacing, is not taken as measured."""

MOST_NODES = 2400
"""On a line that would have more in all refractors together, not every station gets a node."""


@dataclass(frozen=True)
class RefineSettings:
    """`smoothing` is the power of ten by which the smoothing that the picks choose is raised.

    With `uniform`, no layer has a gradient or a variation.
    """

    smoothing: float = 0.0
    find_zones: bool = True
    uniform: bool = False

    def __post_init__(self) -> None:
        if not abs(self.smoothing) <= 4:
            raise MintropError("The smoothing must lie between -4 and 4.")


@dataclass(frozen=True)
class Refinement:
    """Fits layers to picks by ray tracing (Scott, 1973), with what the user holds and the `faults` that are marked.

    The unknowns are the refractors' nodes, each layer's zones, gradient and variation, and a delay for each shot and
    geophone. `Fit` has the objective, and `priors` what is assumed. `other_start` gives a start of another number of
    layers, or None where that number is not allowed. `watch` gets each stage.
    """

    arrivals: Arrivals
    settings: RefineSettings = field(default_factory=RefineSettings)
    holds: Holds = field(default_factory=Holds)
    faults: tuple[float, ...] = ()
    other_start: Start = lambda _: None
    watch: Callable[[Stage], object] = lambda _: None
    progress: Progress = no_progress

    @serial_algebra()
    def section(self, start: LayeredModel) -> Section:
        """The most probable model near `start`, with its bands and the other models that fit."""
        first, best, others = self._searched(start)
        fits = weighted(best.best, [fit for search in (best, *others) for fit in search.tried])
        found = _section(fits[0].fit, [self._released(each) for each in fits], self._check)
        notes = (*self.arrivals.notes, *count_note(first.best, fits[0].fit, others), *found.notes)
        return replace(found, model=self._as_given(found.model, start), notes=notes)

    @serial_algebra()
    def outline(self, start: LayeredModel) -> LayeredModel:
        """Layers after a few passes: enough to start a tomogram from. Only those that fit well are taken further."""
        search = Search(self._outlined(start), self._check, self._check, passes=OUTLINE_PASSES)
        if max(search.best.scales.variance, search.best.scales.correlation) <= POOR:
            search.find_breaks(self.settings.find_zones)
            search.simplify()
        return search.best.model

    def forecast(self, start: LayeredModel) -> float:
        """The chi-squared per pick that `outline` will reach, as one linear step foresees it.

        It is 0 where the layers fit poorly but the residuals of neighbouring picks are unrelated. What is then missing
        is local, as at a fault, and an outline may find it.
        """
        fit = first_graded_fit(self._outlined(start))
        return 0.0 if fit.scales.correlation <= POOR < fit.scales.variance else fit.forecast

    def _outlined(self, start: LayeredModel) -> Problem:
        spread = np.arange(len(self.arrivals)) * 0.618034 % 1 < OUTLINE_PICKS / len(self.arrivals)
        return replace(self, arrivals=self.arrivals.take(spread))._problem(start)

    def _searched(self, start: LayeredModel) -> tuple[Search, Search, list[Search]]:
        """The search from this start, the one with the best number of layers, and the others."""
        passes = count(1)

        def report(fit: Fit) -> None:
            self.watch(Stage(f"Pass {next(passes)}", self._as_given(fit.model, start), fit.misfit))
            self._check(fit)

        self.watch(Stage("Start", start, rms(self.arrivals.picks.time - traced(start, self.arrivals).time)))
        first = self._search(start, report=report)
        best, others = choose_count(first, self.other_start, partial(self._search, report=self._check))
        best.simplify()
        if best is not first:
            report(best.best)
        return first, best, others

    def _search(self, start: LayeredModel, rival: Fit | None = None, *, report: Report) -> Search:
        search = Search(self._problem(start), report, self._check, rival)
        if not rival or break_may_do(search.best, rival):
            search.find_breaks(self.settings.find_zones)
        return search

    def _problem(self, start: LayeredModel) -> Problem:
        arrivals, settings = self.arrivals, self.settings
        start = with_holds(with_steps(start, self.faults, arrivals), self.holds, arrivals.spacing)
        start = _with_station_nodes(made_uniform(start, arrivals.stations) if settings.uniform else start, arrivals)
        return Problem(arrivals, start, self.holds, self.faults, 10**settings.smoothing, settings.uniform)

    def _check(self, _: Fit) -> None:
        self.progress(0.0)

    def _released(self, weighted: Weighted) -> Weighted:
        """A depth held by hand is an assumption, so the bands are those that the picks give without it."""
        fit, model = weighted.fit, released(weighted.fit)
        return Weighted(fit.after(model).settled(TRIAL_PASSES, self._check), weighted.weight) if model else weighted

    @staticmethod
    def _as_given(model: LayeredModel, start: LayeredModel) -> LayeredModel:
        return with_locks_of(model, start) if len(model.layers) == len(start.layers) else unlocked(model)


def _with_station_nodes(model: LayeredModel, arrivals: Arrivals) -> LayeredModel:
    """Each refractor with nodes at the stations and the off-end shots, and with its own locked nodes and steps."""
    x = arrivals.nodes
    every = len(x) * (len(model.layers) - 1) // MOST_NODES + 1
    x = x[(np.arange(len(x)) % every == 0) | ~arrivals.is_station | (x == arrivals.stations[-1])]
    for index, layer in enumerate(model.layers[1:], 1):
        kept = layer.top.locked | np.isin(layer.top.x, layer.top.steps)
        new = x[abs(x[:, None] - layer.top.x[kept]).min(axis=1, initial=np.inf) > 0.2 * arrivals.spacing]
        top = with_nodes(layer.top, kept, Interface(new, model.elevations(new)[index])) if len(new) else layer.top
        model = model.with_layer(index, top=top)
    return model


def _section(fit: Fit, fits: list[Weighted], check: Report) -> Section:
    x, model, values = fit.arrivals.stations, fit.model, fit.unknowns.values
    seen, depths = ray_coverage(model, fit.rays, x, doubts.resolving_rays(fit)), model.depths(x)[1:]
    low, high = depth_bands(fit, fits, x, seen)
    error = np.maximum(depths - low, high - depths)
    free, held = fits[0].fit, [layer.top.x[layer.top.locked] for layer in model.layers[1:]]
    assumed = np.array([abs(x[:, None] - at).min(axis=1, initial=np.inf) < fit.arrivals.spacing / 2 for at in held])
    own_low, own_high = (low, high) if free is fit else depth_bands(free, fits, x, seen)
    appraisal = Appraisal(
        alternatives(fits, check),
        advice(fits, float((own_high - own_low)[-1].mean() / 2)),
        predictions(free, check),
        rms(values[fit.unknowns.triggers]),
        rms(values[fit.unknowns.geophones]),
        fit.net_misfit,
        rms(fit.residual) ** 2,
    )
    return Section(
        model,
        RAYTRACE,
        x,
        covered=seen & (error < np.maximum(WIDEST_BAND * depths, fit.arrivals.spacing)) & ~spikes(model, x) & ~assumed,
        depth_error=error,
        velocity_error=velocity_bands(fit, fits),
        notes=(
            *doubts.assumption_notes(fit),
            *doubts.model_notes(fit),
            *doubts.unseen_notes(seen),
            *doubts.boundary_notes(fit),
            *doubts.delay_notes(fit),
        ),
        fitted_to=fit.arrivals.fingerprint,
        depth_low=low,
        depth_high=high,
        appraisal=appraisal,
    )
