"""The tomogram in use, and the doubts about it."""

import numpy as np

from mintrop.project.document import Inverted, Project
from mintrop.project.results.interpretation import Results
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Wave
from mintrop.survey.speeds import implausible
from mintrop.tomography.settings import Start
from mintrop.tomography.tomogram import Tomogram


def latest(project: Project) -> Inverted:
    """The tomogram in use."""
    if not project.pick_set.tomograms:
        raise MintropError(f"“{project.pick_set.name}” has no tomogram yet.")
    return project.pick_set.tomograms[0]


def tomogram_doubts(results: Results, found: Inverted) -> tuple[str, ...]:
    """What a reader of a tomogram must be told."""
    fresh = results.arrivals and results.arrivals.fingerprint == found.fitted_to
    stale = () if fresh else ("The picks have changed since this tomogram was made. Invert them again.",)
    start = "Sharp boundaries and contacts come from the layered start. The picks allow them, but may not need them."
    doubts = (
        *stale,
        *(doubt.text for doubt in results.geometry_doubts),
        *found.tomogram.notes,
        *_implausible(found.tomogram, results.project.pick_set.wave),
        *results.sharpness_doubts,
        *[start] * (found.tomogram.start is Start.LAYERED),
    )
    return tuple(map(results.project.units.worded, doubts))


def _implausible(tomogram: Tomogram, wave: Wave) -> list[str]:
    """The velocities that no shallow ground has, unless only a few cells have them."""
    sampled = tomogram.masked[np.isfinite(tomogram.masked)]
    remarks = [(each, implausible(each, wave)) for each in np.quantile(sampled, [0.05, 0.95])] if len(sampled) else []
    return [f"The tomogram reaches {velocity:.0f} m/s, which is {remark}" for velocity, remark in remarks if remark]
