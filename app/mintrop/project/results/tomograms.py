"""The tomogram in use, and the doubts about it."""

from mintrop.messages.message import Message
from mintrop.project.document import Inverted, Project
from mintrop.project.results.interpretation import Results
from mintrop.survey.errors import MintropError
from mintrop.tomography.diagnostics import implausible_velocities
from mintrop.tomography.settings import Start

STALE = Message("tomogram_stale")
LAYERED_START = Message("layered_start")


def latest(project: Project) -> Inverted:
    """The tomogram in use."""
    if not project.pick_set.tomograms:
        raise MintropError(f"“{project.pick_set.name}” has no tomogram yet.")
    return project.pick_set.tomograms[0]


def tomogram_doubts(results: Results, found: Inverted) -> tuple[Message, ...]:
    """What a reader of a tomogram must be told of it and of the line's geometry."""
    return (*(doubt.message for doubt in results.geometry_doubts), *own_doubts(results, found))


def own_doubts(results: Results, found: Inverted) -> tuple[Message, ...]:
    """The doubts about the tomogram itself."""
    return (
        *[STALE] * (not results.is_fresh(found)),
        *found.tomogram.notes,
        *implausible_velocities(found.tomogram, results.project.pick_set.wave),
        *results.sharpness_doubts,
        *[LAYERED_START] * (found.tomogram.start is Start.LAYERED),
    )
