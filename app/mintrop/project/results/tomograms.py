"""The tomogram in use, and the doubts about it."""

import numpy as np

from mintrop.project.document import Inverted, Project
from mintrop.project.results.interpretation import Results
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Wave
from mintrop.survey.speeds import implausible
from mintrop.tomography.settings import Start
from mintrop.tomography.tomogram import Tomogram

STALE = "The picks have changed since this tomogram was made. Invert them again."
LAYERED_START = (
    "Sharp boundaries and contacts come from the layered start. The picks allow them, but may not need them."
)


def latest(project: Project) -> Inverted:
    """The tomogram in use."""
    if not project.pick_set.tomograms:
        raise MintropError(f"“{project.pick_set.name}” has no tomogram yet.")
    return project.pick_set.tomograms[0]


def tomogram_doubts(results: Results, found: Inverted) -> tuple[str, ...]:
    """What a reader of a tomogram must be told of it and of the line's geometry, in the project's units."""
    doubts = (*(doubt.text for doubt in results.geometry_doubts), *own_doubts(results, found))
    return tuple(map(results.project.units.worded, doubts))


def own_doubts(results: Results, found: Inverted) -> tuple[str, ...]:
    """The doubts about the tomogram itself."""
    return (
        *[STALE] * (not results.is_fresh(found)),
        *found.tomogram.notes,
        *_implausible(found.tomogram, results.project.pick_set.wave),
        *results.sharpness_doubts,
        *[LAYERED_START] * (found.tomogram.start is Start.LAYERED),
    )


def _implausible(tomogram: Tomogram, wave: Wave) -> list[str]:
    """The velocities that no shallow ground has, unless only a few cells have them."""
    sampled = tomogram.masked[np.isfinite(tomogram.masked)]
    remarks = [(each, implausible(each, wave)) for each in np.quantile(sampled, [0.05, 0.95])] if len(sampled) else []
    return [f"The tomogram reaches {velocity:.0f} m/s, which is {remark}" for velocity, remark in remarks if remark]
