"""What a reader of a tomogram must be told."""

from collections.abc import Iterator

import numpy as np

from mintrop.layered.rays.tracing import rms
from mintrop.numerics.fitting import robust_scale
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.units import MS
from mintrop.tomography.descent import MISFIT_TOLERANCE, Fit
from mintrop.tomography.tomogram import Tomogram

LOOSE_FIT = 0.25
"""Below this chi-squared the pick errors look too large."""

OUTLIER_THRESHOLD = 5.0
"""A residual of this many standard deviations is reported. Lower finds more bad picks, and blames more good ones."""


def doubts_about(tomogram: Tomogram, fit: Fit, arrivals: Arrivals) -> tuple[str, ...]:
    """The doubts about a tomogram, which `fit` describes."""
    return (
        *arrivals.notes,
        *_misfit(tomogram, fit, arrivals),
        *_outliers(fit),
        *_bounds(tomogram, fit),
        *_geometry(tomogram, arrivals),
    )


def _misfit(tomogram: Tomogram, fit: Fit, arrivals: Arrivals) -> Iterator[str]:
    settings = tomogram.settings
    kind = "pick errors" if arrivals.errors_known or settings.error else "assumed pick error"
    misses = f"The tomogram misses the picks by {tomogram.rms / MS:.2f} ms"
    errors = f"the {kind} of {rms(fit.problem.error) / MS:.2f} ms (chi-squared {tomogram.chi2:.2g})"
    if fit.misfit > MISFIT_TOLERANCE:
        held = (("less smoothing", settings.smoothing), ("a higher frequency", settings.frequency))
        remedies = "".join(f"{remedy}, " for remedy, value in held if value)
        yield f"{misses} and does not reach {errors}. Check the picks; try {remedies}another start or a larger error."
    elif fit.misfit < LOOSE_FIT and settings.smoothing:
        yield f"{misses}, far less than {errors}. With this smoothing it may show noise as structure."
    elif fit.misfit < LOOSE_FIT:
        yield f"{misses}, far less than {errors}, so it stays near its start. A smaller error may show more."


def _outliers(fit: Fit) -> Iterator[str]:
    residual = fit.residual / fit.problem.error
    if count := int((abs(residual) > OUTLIER_THRESHOLD * max(robust_scale(residual), 1.0)).sum()):
        effect = "They count for little" if fit.problem.robust else "Check them, or use the robust option"
        yield f"Picks that lie far from their modelled times: {count}. {effect}."


def _bounds(tomogram: Tomogram, fit: Fit) -> Iterator[str]:
    for name, bound in zip(("upper", "lower"), np.exp(np.negative(fit.problem.bounds)), strict=True):
        if count := int(np.isclose(tomogram.masked, bound, rtol=1e-3).sum()):
            yield (
                f"Sampled cells at the {name} velocity bound of {bound:.0f} m/s: {count}. "
                "Their velocities are limits, not measurements."
            )


def _geometry(tomogram: Tomogram, arrivals: Arrivals) -> Iterator[str]:
    if len(np.unique(arrivals.forward)) == 1 or len(arrivals.sources[0]) == 1:
        yield "The line is not reversed, so a dip cannot be told from a change of velocity."
    if tomogram.coverage[-1].any():
        yield "Rays reach the base of the grid, so the deepest velocities may be too high."
    picks = arrivals.picks
    x, elevation = np.r_[picks.shot_x, picks.receiver_x], np.r_[picks.shot_elevation, picks.receiver_elevation]
    if (gap := abs(tomogram.ground_at(x) - elevation).max()) > 0.25 * min(arrivals.spacing, 2 * tomogram.cell_size):
        yield f"Stations are up to {gap:.2f} m off the top of the grid. Smaller cells follow the ground better."
