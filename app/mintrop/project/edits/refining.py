"""Refines a project's section, around all that the user has set."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mintrop.delay_time.assignment import MOST_LAYERS
from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.refinement import Refinement
from mintrop.layered.section import Recipe, Section, Stage
from mintrop.project.document import Project
from mintrop.project.results.interpretation import Results, interpret
from mintrop.survey.errors import Progress, no_progress

STOPPED = "raytrace, stopped early"
Watch = Callable[[tuple[Stage, ...]], object]


def refinement_of(results: Results, progress: Progress = no_progress) -> Refinement:
    """A refinement with what the user has set. The number of layers is open unless that, or a model, gives it.

    A number that was found under other holds is open again, as a wrong hold can call for a layer that is not there.
    """
    assert results.arrivals is not None
    project, holds = results.project, results.holds
    named = [project.picks.layer.max(), *(held[0] + 1 for held in (*holds.velocities, *holds.contacts, *holds.depths))]

    own = project.pick_set.section
    found_with_other_holds = (
        own and own.recipe and own.recipe.layers_found and own.recipe.holds != holds and not own.held
    )
    given = project.settings.layer_count or (own and not found_with_other_holds)

    def other_start(count: int) -> LayeredModel | None:
        if given or not max(2, *named) <= count <= MOST_LAYERS:
            return None
        section = interpret(project.with_pick_set(section=None).with_settings(layer_count=count), results).section
        return section.model if section else None

    settings, faults = project.pick_set.refining, project.settings.faults
    return Refinement(results.arrivals, settings, holds, faults, other_start, progress=progress)


def refined(results: Results, watch: Watch = lambda _: None, progress: Progress = no_progress) -> Project:
    """The project with its refined section and every stage. `watch` gets the stages so far, after each."""
    project, shown, stages = results.project, results.require_section(), list[Stage]()

    def reached(stage: Stage) -> None:
        stages.append(stage if stages else replace(stage, name=f"Start: {shown.method}"))
        watch(tuple(stages))

    section = replace(refinement_of(results, progress), watch=reached).section(shown.model)
    own, settings = project.pick_set.section, project.pick_set.refining
    found = bool(own.recipe and own.recipe.layers_found) if own else not project.settings.layer_count
    recipe = Recipe(shown.method, len(stages) - 1, settings.smoothing, found, results.holds, settings.uniform)
    return project.with_pick_set(section=replace(section, recipe=recipe), stages=tuple(stages))


def stopped_at(results: Results, stages: tuple[Stage, ...]) -> Project:
    """The project with the last of these stages as its section, which has no bands."""
    model, x = stages[-1].model, results.require_section().x
    note = "The refinement was stopped before it had settled."
    section = Section(model, STOPPED, x, np.ones((len(model.layers) - 1, len(x)), bool), notes=(note,))
    return results.project.with_pick_set(section=section, stages=stages)
