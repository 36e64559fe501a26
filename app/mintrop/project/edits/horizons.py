"""Edits that find the depths to each velocity, choose a horizon and give the water table."""

from typing import Any

from mintrop.horizons.averaging import depth_table
from mintrop.layered.model.layers import require_velocities
from mintrop.project.document import FoundDepths, Project
from mintrop.project.edits.refining import refinement_of
from mintrop.project.results.horizons import depth_inputs, fresh_depths
from mintrop.project.results.interpretation import Results
from mintrop.site.saturation import Water
from mintrop.survey.errors import Progress, no_progress


def with_depths(results: Results, progress: Progress = no_progress) -> Project:
    """The project with its depths to each velocity. They are found unless they are up to date."""
    if fresh_depths(results):
        return results.project
    inputs = depth_inputs(results)
    table = depth_table(refinement_of(results, progress), inputs.layer_count)
    return results.project.with_pick_set(depths=FoundDepths(table, inputs))


def with_horizon(project: Project, velocity: float | None) -> Project:
    """The project with the depth to this velocity in m/s as its horizon, or without one."""
    if velocity is not None:
        require_velocities(velocity)
    return project.with_pick_set(horizon=velocity)


def with_water(project: Project, **given: Any) -> Project:
    """The project with these fields of `Water` in place of all that was said before."""
    return project.with_site(water=Water(**given))
