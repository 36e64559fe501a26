"""What a reader of a tomogram must be told."""

from collections.abc import Iterator

import numpy as np

from mintrop.layered.misfit import pick_errors
from mintrop.layered.rays.tracing import rms
from mintrop.messages.message import Message
from mintrop.messages.quantities import Duration, Length, Speed
from mintrop.numerics.fitting import robust_scale
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.picks import Wave
from mintrop.survey.speeds import implausible
from mintrop.tomography.descent import MISFIT_TOLERANCE, TomogramFit
from mintrop.tomography.tomogram import VelocityGrid

LOOSE_FIT = 0.25
"""Below this chi-squared the pick errors look too large."""

OUTLIER_THRESHOLD = 5.0
"""A residual of this many standard deviations is reported. Lower finds more bad picks, and blames more good ones."""


def doubts_about(tomogram: VelocityGrid, fit: TomogramFit, arrivals: Arrivals) -> tuple[Message, ...]:
    """The doubts about a tomogram, which `fit` describes."""
    return (
        *arrivals.notes,
        *_misfit(tomogram, fit, arrivals),
        *_outliers(fit),
        *_bounds(tomogram, fit),
        *_geometry(tomogram, arrivals),
    )


def implausible_velocities(tomogram: VelocityGrid, wave: Wave) -> list[Message]:
    """The velocities that no shallow ground has, unless under a twentieth of the cells have them."""
    sampled = tomogram.masked[np.isfinite(tomogram.masked)]
    remarks = [implausible(each, wave) for each in np.quantile(sampled, [0.05, 0.95])] if len(sampled) else []
    return [Message("tomogram_velocity", velocity=remark) for remark in remarks if remark]


def _misfit(tomogram: VelocityGrid, fit: TomogramFit, arrivals: Arrivals) -> Iterator[Message]:
    settings = tomogram.settings
    errors = pick_errors(rms(fit.problem.error), bool(arrivals.errors_known or settings.error))
    misfit = Duration(tomogram.rms)
    if fit.misfit > MISFIT_TOLERANCE:
        held = ((Message("smoothing_held"), settings.smoothing), (Message("frequency_held"), settings.frequency))
        remedies = tuple(remedy for remedy, value in held if value)
        yield Message("tomogram_misfit", misfit=misfit, errors=errors, chi2=tomogram.chi2, remedies=remedies)
    elif fit.misfit < LOOSE_FIT and settings.smoothing:
        yield Message("tomogram_overfit", misfit=misfit, errors=errors, chi2=tomogram.chi2)
    elif fit.misfit < LOOSE_FIT:
        yield Message("tomogram_near_start", misfit=misfit, errors=errors, chi2=tomogram.chi2)


def _outliers(fit: TomogramFit) -> Iterator[Message]:
    residual = fit.residual / fit.problem.error
    if count := int((abs(residual) > OUTLIER_THRESHOLD * max(robust_scale(residual), 1.0)).sum()):
        if fit.problem.robust:
            yield Message("outliers_weighted", count=count)
        else:
            yield Message("outliers", count=count)


def _bounds(tomogram: VelocityGrid, fit: TomogramFit) -> Iterator[Message]:
    fastest, slowest = np.exp(np.negative(fit.problem.bounds))
    if count := int(np.isclose(tomogram.masked, fastest, rtol=1e-3).sum()):
        yield Message("cells_at_upper_bound", bound=Speed(fastest), count=count)
    if count := int(np.isclose(tomogram.masked, slowest, rtol=1e-3).sum()):
        yield Message("cells_at_lower_bound", bound=Speed(slowest), count=count)


def _geometry(tomogram: VelocityGrid, arrivals: Arrivals) -> Iterator[Message]:
    if not arrivals.shot_both_ways:
        yield Message("tomogram_not_reversed")
    if tomogram.coverage[-1].any():
        yield Message("rays_at_base")
    picks = arrivals.picks
    x = np.r_[picks.shot_x, picks.receiver_x]
    elevation = np.r_[picks.shot_elevation, picks.receiver_elevation]
    if (gap := abs(tomogram.ground_at(x) - elevation).max()) > 0.25 * min(arrivals.spacing, 2 * tomogram.cell_size):
        yield Message("stations_off_grid", off=Length(gap))
