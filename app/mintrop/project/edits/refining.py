"""Refines a project's section, around all that the user has set."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from mintrop.delay_time.settings import Method
from mintrop.layered.bands.appraisal import RAYTRACE
from mintrop.layered.model.editing import under
from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.refinement import Refinement
from mintrop.layered.section import DepthSection, ModelStage, Recipe
from mintrop.messages.message import Message
from mintrop.project.document import Project
from mintrop.project.edits.picks import set_layer_count
from mintrop.project.results.interpretation import OUT_OF_DATE, Results, interpret
from mintrop.survey.errors import Progress, no_progress

FROM_PICKS = "intercept times"
STOPPED = "raytrace, stopped early"
REFINED = (RAYTRACE, STOPPED, OUT_OF_DATE)
"""The methods of the sections that refinement has made."""
Watch = Callable[[tuple[ModelStage, ...]], object]


def refinement_of(results: Results, progress: Progress = no_progress) -> Refinement:
    """A refinement with what the user has set."""
    assert results.arrivals is not None
    project = results.project
    faults = project.settings.faults
    return Refinement(results.arrivals, project.pick_set.refining, results.holds, faults, progress=progress)


def refined(results: Results, watch: Watch = lambda _: None, progress: Progress = no_progress) -> Project:
    """The project with its refined section and every stage. `watch` gets the stages so far, after each."""
    start, drawn = _start(results)
    stages = list[ModelStage]()

    def reached(stage: ModelStage) -> None:
        stages.append(stage if stages else replace(stage, name=f"Start: {start}"))
        watch(tuple(stages))

    refinement = replace(refinement_of(results, progress), watch=reached)
    section = refinement.section(results.project.settings.layer_count, drawn)
    return _with_section(results, section, tuple(stages))


def with_other_count(results: Results, watch: Watch = lambda _: None, progress: Progress = no_progress) -> Project:
    """The project refined with the number of layers that was nearly as probable. It offers the present one in turn."""
    shown = results.require_section()
    assert shown.appraisal is not None
    start = interpret(set_layer_count(results.project, shown.appraisal.other_count), results)
    project = refined(start, watch, progress)
    section = project.pick_set.section
    assert section is not None and section.appraisal is not None
    appraisal = replace(section.appraisal, other_count=len(shown.model.layers))
    return project.with_pick_set(section=replace(section, appraisal=appraisal))


def stopped_at(results: Results, stages: tuple[ModelStage, ...]) -> Project:
    """The project with the last of these stages as its section, which has no bands."""
    model = stages[-1].model
    x = results.require_section().x
    note = Message("refinement_stopped")
    section = DepthSection(model, STOPPED, x, np.ones((len(model.layers) - 1, len(x)), bool), notes=(note,))
    return _with_section(results, section, stages)


def with_priors(project: Project, **changes: Any) -> Project:
    """The project with these fields of its `Priors` changed, for the next refinement."""
    settings = project.pick_set.refining
    return project.with_pick_set(refining=replace(settings, priors=replace(settings.priors, **changes)))


def is_from_picks(section: DepthSection) -> bool:
    """Whether a section was refined from the picks alone, and not from a model of the user's."""
    return bool(section.recipe and section.recipe.start in (FROM_PICKS, *Method))


def _start(results: Results) -> tuple[str, LayeredModel | None]:
    """The name of the start, and its model if it is the user's. A refined section starts again as it did before."""
    shown = results.require_section()
    own = results.project.pick_set.section
    if own is None or is_from_picks(own):
        return FROM_PICKS, None
    if own.recipe and own.recipe.drawn and results.arrivals:
        return own.recipe.start, under(own.recipe.drawn, results.arrivals.ground)
    return shown.method, shown.model


def _with_section(results: Results, section: DepthSection, stages: tuple[ModelStage, ...]) -> Project:
    project = results.project
    settings = project.pick_set.refining
    start, drawn = _start(results)
    found = not (project.settings.layer_count or drawn)
    recipe = Recipe(
        start, len(stages) - 1, settings.smoothing, found, results.holds, settings.uniform, settings.priors, drawn
    )
    return project.with_pick_set(section=replace(section, recipe=recipe), stages=stages)
