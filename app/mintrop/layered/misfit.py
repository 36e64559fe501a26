"""Whether a model fits the picks as well as their errors allow."""

import numpy as np

from mintrop.layered.rays.tracing import Rays, rms
from mintrop.layered.section import Section
from mintrop.survey.arrivals import Arrivals

POOR_FIT, POOR_REFINED_FIT = 2.0, 1.5
"""A misfit of this many times the pick errors is reported as a doubt."""


def misfit_doubts(arrivals: Arrivals, rays: Rays, section: Section) -> tuple[str, ...]:
    """A warning if the RMS of the residuals, each over its pick's error, is too large.

    In a refined section, the delays of the shots and geophones are taken off first.
    """
    residual, error, refined = arrivals.picks.time - rays.time, arrivals.picks.error, bool(section.fitted_to)
    if (np.sqrt(section.appraisal.chi2) if section.appraisal else rms(residual / error)) <= (
        POOR_REFINED_FIT if refined else POOR_FIT
    ):
        return ()
    kind = "pick errors" if arrivals.errors_known else "assumed pick error"
    return (
        f"The section misses the picks by {1e3 * rms(residual):.2f} ms, well above the {kind} of "
        f"{1e3 * np.median(error):.2f} ms. Layers may be the wrong kind of model here. Check the picks and the layers. "
        + ("The bands are widened for it." if refined else "Refining may mend it."),
    )
