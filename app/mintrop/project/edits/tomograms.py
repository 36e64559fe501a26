"""Edits that make and choose a project's tomograms."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from mintrop.delay_time.suggestions import suggested_faults
from mintrop.layered.section import DepthSection
from mintrop.project.document import Inverted, Project
from mintrop.project.edits.refining import is_from_picks, refinement_of
from mintrop.project.results.interpretation import Results, interpret
from mintrop.project.results.tomograms import latest
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.errors import MintropError, Progress, no_progress
from mintrop.tomography.contours import contour_model
from mintrop.tomography.inversion import invert
from mintrop.tomography.settings import Start
from mintrop.tomography.tomogram import VelocityGrid

STARTS = {
    Start.AUTO: "Best-fitting start",
    Start.GRADIENT: "Gradient",
    Start.DELTA_T_V: "Delta-t-V",
    Start.PROFILE: "Fitted profile",
    Start.LAYERED: "The section",
}


def inverted(
    results: Results, show: Callable[[VelocityGrid], None] | None = None, progress: Progress = no_progress
) -> Project:
    """The project with a new tomogram. Only the start “The section” uses a model that the user has shaped."""
    settings = results.project.pick_set.tomography
    source = _source(results)
    if results.arrivals is None or (settings.start is Start.LAYERED and source.section is None):
        raise results.refusal
    section = source.section
    tomogram = invert(
        results.arrivals,
        settings,
        layered=section.model if section else None,
        refinement=refinement_of(source, progress),
        refined=bool(section and section.appraisal),
        layer_count=results.project.settings.layer_count,
        faulted=bool(suggested_faults(source.assigned, ())),
        progress=progress,
        show=show,
    )
    return with_tomogram(results, tomogram)


def _source(results: Results) -> Results:
    """The results whose section a tomogram may start from."""
    project = results.project
    own = results.section
    if (
        project.pick_set.tomography.start is Start.LAYERED
        or not project.pick_set.section
        or (own and is_from_picks(own))
    ):
        return results
    return interpret(project.with_pick_set(section=None), results)


def with_smooth_start(
    results: Results, show: Callable[[VelocityGrid], None] | None = None, progress: Progress = no_progress
) -> Project:
    """The project with the tomogram from a smooth start in use. It is made, like the latest, unless there is one."""
    if found := results.smooth_tomogram:
        return in_front(results.project, found)
    if results.arrivals is None:
        raise results.refusal
    settings = replace(latest(results.project).tomogram.settings, start=Start.AUTO)
    return with_tomogram(results, invert(results.arrivals, settings, progress=progress, show=show))


def with_tomogram(results: Results, tomogram: VelocityGrid) -> Project:
    """The project with this tomogram first, in place of any from the same start or of other picks."""
    assert results.arrivals is not None
    layered = tomogram.start is Start.LAYERED and _source(results).section
    name = f"Layers ({layered.method})" if layered else STARTS[tomogram.start]
    new = Inverted(name, tomogram, results.arrivals.fingerprint)
    others = (old for old in results.project.pick_set.tomograms if old.name != name and old.fitted_to == new.fitted_to)
    return results.project.with_pick_set(tomograms=(new, *others))


def with_contour_section(project: Project, arrivals: Arrivals, velocities: Sequence[float]) -> Project:
    """The project with a section whose refractors are these contours. A layer's velocity is that of its rays."""
    if not velocities:
        raise MintropError("Give the velocity of a contour, or click on the tomogram.")
    model = contour_model(latest(project).tomogram, arrivals, velocities)
    covered = np.ones((len(model.layers) - 1, len(arrivals.stations)), bool)
    return project.with_pick_set(section=DepthSection(model, "tomogram contours", arrivals.stations, covered))


def in_front(project: Project, found: Inverted) -> Project:
    """The project with one of its tomograms as the one in use."""
    return project.with_pick_set(tomograms=(found, *(each for each in project.pick_set.tomograms if each is not found)))


def with_both_starts(results: Results, progress: Progress = no_progress) -> Results:
    """The results with a tomogram from a smooth start behind one of these picks from a layered start."""
    found = results.project.pick_set.tomograms
    if not (found and results.is_fresh(found[0])):
        return results
    return replace(results, project=in_front(with_smooth_start(results, progress=progress), found[0]))
