"""The state of each line of a job. It is kept for as long as the line is unchanged."""

from dataclasses import dataclass, replace
from enum import StrEnum
from weakref import WeakKeyDictionary

import numpy as np

from mintrop.horizons.depths import DepthTable
from mintrop.layered.bands.appraisal import RAYTRACE
from mintrop.layered.section import DepthSection
from mintrop.messages.message import Message
from mintrop.project.document import PickSet, Project
from mintrop.project.edits.refining import REFINED
from mintrop.project.findings.finding import Stage
from mintrop.project.findings.listing import OF_SECTION, open_findings
from mintrop.project.results.horizons import fresh_depths
from mintrop.project.results.interpretation import OUT_OF_DATE, Results, interpret
from mintrop.survey.picks import Wave


class Readiness(StrEnum):
    """How far a line has come."""

    UNPICKED = "Not picked"
    NO_SECTION = "No section"
    UNREFINED = "Not refined"
    STALE = "Out of date"
    OWN_MODEL = "Own model"
    REFINED = "Refined"


@dataclass(frozen=True, eq=False)
class LineState:
    """`depths` are those to each velocity, if they are up to date. `doubts` are the open findings, the worst first."""

    readiness: Readiness
    wave: Wave
    section: DepthSection | None
    depths: DepthTable | None
    misfit: float
    doubts: tuple[Message, ...]


_STATES: WeakKeyDictionary[PickSet, tuple[tuple[object, ...], LineState]] = WeakKeyDictionary()


def on_p_waves(line: Project) -> Project:
    """The line with the pick set that the job uses: the active one, unless that is of S waves and another of P."""
    of_p = [index for index, each in enumerate(line.pick_sets) if each.wave is Wave.P]
    return line if line.active in of_p or not of_p else replace(line, active=of_p[0])


def state_of(line: Project) -> LineState:
    """The state of one of `Project.lines`."""
    line = on_p_waves(line)
    inputs = line.line, line.boreholes, line.site, line.surface_waves, line.notes
    known = _STATES.get(line.pick_set)
    if known is None or known[0] != inputs:
        results = interpret(line)
        found = open_findings(results, (*OF_SECTION, Stage.DEPTHS)) if len(line.line.traces) else ()
        doubts = tuple(each.message for each in found if each.casts_doubt)
        own = readiness(results), line.pick_set.wave, results.section, fresh_depths(results), results.misfit, doubts
        known = _STATES[line.pick_set] = inputs, LineState(*own)
    return known[1]


def readiness(results: Results) -> Readiness:
    """A section is out of date once the picks, what is held or what is assumed have changed."""
    section = results.section
    if section is None:
        return Readiness.NO_SECTION if np.isfinite(results.project.picks.time).any() else Readiness.UNPICKED
    recipe = section.recipe
    priors = results.project.pick_set.refining.priors
    if section.method == OUT_OF_DATE or (
        recipe and (recipe.holds != results.holds or recipe.priors not in (None, priors))
    ):
        return Readiness.STALE
    if section.method == RAYTRACE:
        return Readiness.REFINED
    return (
        Readiness.OWN_MODEL
        if results.project.pick_set.section and section.method not in REFINED
        else Readiness.UNREFINED
    )
