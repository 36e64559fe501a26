"""A project's section by any method, and the other sections that it can be compared with."""

from collections.abc import Sequence
from enum import StrEnum

import numpy as np

from mintrop.delay_time.settings import Method
from mintrop.layered.model.editing import faults_of
from mintrop.layered.section import DepthSection
from mintrop.project.document import KeptModel, Project
from mintrop.project.edits.refining import refined
from mintrop.project.results.interpretation import Results, interpret
from mintrop.survey.errors import MintropError


class AnyMethod(StrEnum):
    """The delay-time methods, and refinement."""

    INTERCEPT = "intercept"
    PLUS_MINUS = "plus-minus"
    GRM = "grm"
    TIME_TERM = "time-term"
    RAYTRACE = "raytrace"


def with_method(project: Project, method: Method) -> Project:
    """The project with a section that follows the picks by this method."""
    return project.with_settings(method=method).with_pick_set(section=None)


def section_by(project: Project, method: AnyMethod) -> Results:
    """Results with a section. Refinement starts from the project's own model, if it has one."""
    if method is AnyMethod.RAYTRACE:
        start = interpret(project)
        return interpret(refined(start), start)
    results = interpret(with_method(project, Method(method)))
    results.require_section()
    return results


def known_faults(project: Project, section: DepthSection) -> tuple[float, ...]:
    """The faults that are marked or in the model."""
    return tuple(sorted({*project.settings.faults, *faults_of(section.model)}))


def keep_model(project: Project, name: str, section: DepthSection) -> Project:
    """Keep a section under a name."""
    if not (name := name.strip()) or any(kept.name == name for kept in project.pick_set.kept):
        raise MintropError("A model needs a name that no other has.")
    return project.with_pick_set(kept=(*project.pick_set.kept, KeptModel(name, section)))


def fitting_models(section: DepthSection | None) -> tuple[KeptModel, ...]:
    """The other models that a refinement found to fit, by name."""
    if not (section and section.appraisal):
        return ()
    return tuple(
        KeptModel(
            each.name,
            DepthSection(each.model, each.name, section.x, np.ones((len(each.model.layers) - 1, len(section.x)), bool)),
        )
        for each in section.appraisal.alternatives
    )


def alternatives(results: Results, names: Sequence[Method | KeptModel]) -> list[tuple[str, Results]]:
    """The results of other methods and of kept models on the same picks, each with its name."""
    project = results.project
    return [
        (each.label, interpret(with_method(project, each), results))
        if isinstance(each, Method)
        else (each.name, interpret(project.with_pick_set(section=each.section), results))
        for each in names
    ]
