"""Whether a model fits the picks as well as their errors allow."""

import numpy as np

from mintrop.layered.rays.tracing import Rays, rms
from mintrop.layered.section import DepthSection
from mintrop.messages.message import Message
from mintrop.messages.quantities import Duration
from mintrop.survey.arrivals import Arrivals

POOR_FIT, POOR_REFINED_FIT = 2.0, 1.5
"""A misfit of this many times the pick errors is reported as a doubt."""


def misfit_doubts(arrivals: Arrivals, rays: Rays, section: DepthSection) -> tuple[Message, ...]:
    """A warning if the RMS of the residuals, each over its pick's error, is too large.

    In a refined section, the statics of the shots and geophones are taken off first.
    """
    residual = arrivals.picks.time - rays.time
    error = arrivals.picks.error
    refined = bool(section.fitted_to)
    if (np.sqrt(section.appraisal.chi2) if section.appraisal else rms(residual / error)) <= (
        POOR_REFINED_FIT if refined else POOR_FIT
    ):
        return ()
    misfit = Message(
        "misses_picks",
        misfit=Duration(rms(residual)),
        errors=pick_errors(float(np.median(error)), arrivals.errors_known),
    )
    if refined:
        return (Message("refined_misfit", misfit=misfit),)
    return (Message("unrefined_misfit", misfit=misfit),)


def pick_errors(error: float, stated: bool) -> Message:
    """The usual error of the picks in seconds, as a part of another message."""
    if stated:
        return Message("stated_errors", error=Duration(error))
    return Message("assumed_error", error=Duration(error))
