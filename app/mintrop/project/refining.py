"""Refines a project's section, around all that the user has set."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mintrop.delay_time.settings import Settings
from mintrop.layered.editing import add_fault, add_node, faults_of, lock_nodes, set_velocity
from mintrop.layered.model import LayeredModel
from mintrop.layered.refinement import Stage, refine
from mintrop.layered.section import Section
from mintrop.project.document import Project
from mintrop.project.results import Results, interpret
from mintrop.survey.errors import MintropError, Progress, no_progress

STOPPED = "raytrace, stopped early"
Watch = Callable[[tuple[Stage, ...]], object]


def starting_model(results: Results) -> LayeredModel:
    """The section on show, with the marked faults, the held velocities and zones, and the boreholes' depths."""
    project, model = results.project, results.require_section().model
    assert results.arrivals is not None
    low, high, spacing = results.arrivals.nodes[0], results.arrivals.nodes[-1], results.arrivals.spacing
    for x in project.settings.faults:
        if not low < x < high:
            raise MintropError(f"The fault at {x:g} m is outside the line, which runs from {low:g} to {high:g} m.")
        if abs(np.array(faults_of(model)) - x).min(initial=np.inf) > 0.1 * spacing:
            model = add_fault(model, x)
    for index, (layer, own) in enumerate(zip(model.layers, project.settings.layers, strict=False)):
        if project.pick_set.section is None:
            model = model.with_layer(index, locked_contacts=(True,) * len(layer.contacts))
        for zone in range(len(layer.velocities)) if own.velocity else ():
            if not layer.locked_velocities[zone] and own.velocity:
                model = set_velocity(model, index, zone, own.velocity)
    return _through_boreholes(model, project)


def _through_boreholes(model: LayeredModel, project: Project) -> LayeredModel:
    holes = project.boreholes.take(project.boreholes.held)
    for name, x, depth, layer in zip(holes.name, holes.x, holes.top, holes.layer, strict=True):
        if layer > len(model.layers):
            raise MintropError(f"“{name}” holds layer {layer}, but the section has {len(model.layers)} layers.")
        model, node = add_node(model, layer - 1, x)
        top = model.layers[layer - 1].top.put([node], elevation=model.ground.at(x) - depth)
        model = lock_nodes(model.with_layer(layer - 1, top=top), layer - 1, [node])
    return model


def refined(results: Results, watch: Watch = lambda _: None, progress: Progress = no_progress) -> Project:
    """The project with its refined section and every stage. `watch` gets the stages so far, after each.

    To delay times a slow zone can look like a further layer. So where the number of layers is Mintrop's own and zones
    are found, one layer fewer is tried too, and is kept if it fits as well.
    """
    project, (section, stages) = results.project, _run(results, watch, progress)
    count, zoned = len(section.model.layers), any(layer.contacts for layer in section.model.layers[1:])
    chosen = project.pick_set.section or project.picks.layer.any() or project.boreholes.held.any()
    if (
        zoned
        and count > 2
        and not chosen
        and project.settings == Settings(project.settings.method, faults=project.settings.faults)
    ):
        with suppress(MintropError):
            fewer = _run(interpret(project.with_settings(layer_count=count - 1), results), lambda _: None, progress)
            section, stages = fewer if fewer[1][-1].misfit < 1.03 * stages[-1].misfit else (section, stages)
    return project.with_pick_set(section=section, stages=stages)


def _run(results: Results, watch: Watch, progress: Progress) -> tuple[Section, tuple[Stage, ...]]:
    origin, stages = results.require_section().method, list[Stage]()
    assert results.arrivals is not None

    def reached(stage: Stage) -> None:
        stages.append(stage if stages else replace(stage, name=f"Start: {origin}"))
        watch(tuple(stages))

    section = refine(results.arrivals, starting_model(results), results.project.pick_set.refining, reached, progress)
    return section, tuple(stages)


def stopped_at(results: Results, stages: tuple[Stage, ...]) -> Project:
    """The project with the last of these stages as its section, which has no bands."""
    model, x = stages[-1].model, results.require_section().x
    note = "The refinement was stopped before it had settled."
    section = Section(model, STOPPED, x, np.ones((len(model.layers) - 1, len(x)), bool), notes=(note,))
    return results.project.with_pick_set(section=section, stages=stages)
