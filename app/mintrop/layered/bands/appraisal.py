"""A fit as a section: with its bands, where it is measured, and what a reader must be told."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mintrop.layered.bands import diagnostics
from mintrop.layered.bands.advice import advice, predictions
from mintrop.layered.bands.alternatives import alternatives
from mintrop.layered.bands.depths import Weighted, depth_bands, no_faster, spikes, weighted
from mintrop.layered.bands.velocities import measured_velocities, velocity_bands
from mintrop.layered.inversion.data_terms import GEOPHONES, SHOTS, DepthTerm
from mintrop.layered.inversion.fit import LayeredFit, Report
from mintrop.layered.rays.tracing import rms
from mintrop.layered.section import Appraisal, DepthSection, ray_coverage
from mintrop.numerics.arrays import Bools

RAYTRACE = "raytrace"

WIDEST_BAND = 0.6
"""A depth whose band is over this share of it, and over a station spacing, is not taken as measured."""

PLUNGE = 0.1
"""Where it is not measured, a refractor may lie this share deeper than its deepest measured point."""

LEVEL_ERROR = 0.02
"""Beyond that it is drawn back to that depth with this relative error, so picks that need more depth still get it."""


def appraised(
    best: LayeredFit, tried: Sequence[LayeredFit], runner_up: LayeredFit | None, check: Report
) -> DepthSection:
    """The section of the best fit. Its bands take in the other fits that were `tried`."""
    x = best.arrivals.stations
    fits = [Weighted(_released(fit, check), weight) for fit, weight in weighted(best, tried)]
    free = fits[0].fit
    seen = ray_coverage(best.model, best.rays, x, diagnostics.resolving_rays(best)) & ~no_faster(best.model, x)
    own_low, own_high = depth_bands(free, fits, x, seen)
    low, high = (own_low, own_high) if free is best else depth_bands(best, fits, x, seen)
    depths = best.model.depths(x)[1:]
    narrow = np.maximum(depths - low, high - depths) < np.maximum(WIDEST_BAND * depths, best.arrivals.spacing)
    covered = seen & narrow & ~_near(best, best.problem.held)
    best = _without_plunges(best, covered, check)
    depths = best.model.depths(x)[1:]
    low = np.minimum(low, depths)
    high = np.maximum(high, depths)
    appraisal = Appraisal(
        alternatives(fits),
        advice(fits, float((own_high - own_low)[-1].mean() / 2)),
        predictions(free, check),
        rms(best.values[SHOTS]),
        rms(best.values[GEOPHONES]),
        rms(best.net_residual),
        rms(best.net_residual / best.arrivals.picks.error) ** 2,
        runner_up.ground.count if runner_up else 0,
    )
    return DepthSection(
        best.model,
        RAYTRACE,
        x,
        covered=covered & ~spikes(best.model, x),
        depth_error=np.maximum(depths - low, high - depths),
        velocity_error=velocity_bands(best, fits),
        notes=(
            *diagnostics.assumption_notes(best, best.problem.uniform),
            *diagnostics.model_notes(best),
            *diagnostics.unseen_notes(seen),
            *diagnostics.boundary_notes(best),
            *diagnostics.static_notes(best),
        ),
        depth_low=low,
        depth_high=high,
        appraisal=appraisal,
        ray_velocities=measured_velocities(best, fits),
    )


def _near(fit: LayeredFit, term: DepthTerm) -> Bools:
    """For each refractor and station, whether one of these depths is there."""
    near = abs(fit.arrivals.stations[:, None] - term.x) < fit.arrivals.spacing / 2
    return np.array([near[:, term.index == index].any(axis=1) for index in range(1, fit.ground.count)])


def _released(fit: LayeredFit, check: Report) -> LayeredFit:
    """A depth held by hand is an assumption, so the bands are those that the picks give without it."""
    if not len(fit.problem.held):
        return fit
    problem = replace(fit.problem, held=DepthTerm.held(fit.model))  # the fitted model has no locked nodes
    return LayeredFit(problem, fit.state).converged(check)


def _without_plunges(fit: LayeredFit, covered: Bools, check: Report) -> LayeredFit:
    """The fit in which a refractor keeps its depth where it is not measured, as far as the picks allow."""
    x = fit.arrivals.stations
    depths = fit.model.depths(x)[1:]
    deepest = np.where(covered, depths, 0).max(axis=1)
    for term in fit.problem.depth_terms:
        np.maximum.at(deepest, term.index - 1, term.depth)
    plunges = (deepest > 0) & (depths.max(axis=1) > (1 + PLUNGE) * deepest)
    row, station = np.nonzero(plunges[:, None] & (depths > deepest[:, None]))
    if not len(row):
        return fit
    held = fit.problem.held.joined(DepthTerm(row + 1, x[station], deepest[row], LEVEL_ERROR * deepest[row]))
    return LayeredFit(replace(fit.problem, held=held), fit.state, fit.hyperparameters).converged(check)
