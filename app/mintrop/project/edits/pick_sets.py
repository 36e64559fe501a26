"""Adding, naming and removing pick sets."""

from dataclasses import replace
from itertools import count

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Bools
from mintrop.project.document import PickSet, Project, TracePicks
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Wave
from mintrop.survey.records import CROSS_LINE, VERTICAL


def add_pick_set(project: Project, copy: bool) -> Project:
    """Add an empty set, or a copy of the active one, and make it the active one."""
    names = {pick_set.name for pick_set in project.pick_sets}
    name = next(name for number in count(2) if (name := f"Picks {number}") not in names)
    new = project.pick_set if copy else PickSet(picks=TracePicks.blank(len(project.line.traces)))
    new = replace(new, name=name, component=project.pick_set.component)
    new = replace(new, wave=project.pick_set.wave) if new.component else new
    return replace(project, pick_sets=(*project.pick_sets, new), active=len(project.pick_sets))


def with_sets_for_components(project: Project) -> Loaded[Project]:
    """Cross-line records are picked as SH waves: in a pick set of their own, if the line has vertical ones too."""
    line = project.line
    kinds = {frozenset(record.channels.component.tolist()) for record in line.records}
    shear = next((name for name in CROSS_LINE if {name} in kinds), None)
    if not shear or any(each.component for each in project.pick_sets):
        return Loaded(project)
    if VERTICAL not in line.components:
        unused = project.pick_set.wave is Wave.P and not np.isfinite(project.picks.time).any()
        return Loaded(project.with_pick_set(wave=Wave.SH) if unused else project)
    sets = [_bound(each, line.origins[2] == shear, shear) for each in project.pick_sets]
    for wave, component in ((Wave.P, VERTICAL), (Wave.SH, shear)):
        if component not in (each.component for each in sets):
            names = (f"{wave} picks" + f" {number}" * (number > 1) for number in count(1))
            name = next(name for name in names if name not in (each.name for each in sets))
            sets.append(PickSet(name, wave, TracePicks.blank(len(line.traces)), component=component))
    return Loaded(replace(project, pick_sets=tuple(sets)), (Message("p_and_s_records"),))


def _bound(pick_set: PickSet, cross_line: Bools, shear: str) -> PickSet:
    """A set with the component that most of its picks are on; without picks, with that of its wave."""
    picked = np.isfinite(pick_set.picks.time)
    if cross_line[picked].mean() > 0.5 if picked.any() else pick_set.wave is not Wave.P:
        return replace(pick_set, component=shear, wave=Wave.SH if pick_set.wave is Wave.P else pick_set.wave)
    return replace(pick_set, component=VERTICAL)


def without_unrecorded_sets(project: Project) -> Project:
    """The project without the sets of a component whose last record is gone. Their picks went with the records."""
    held = ("", *(project.line.components or [VERTICAL]))
    sets = tuple(each for each in project.pick_sets if each.component in held)
    if len(sets) == len(project.pick_sets):
        return project
    active = sets.index(project.pick_set) if project.pick_set in sets else 0
    sets = tuple(replace(each, component="") for each in sets or project.pick_sets[:1])
    return replace(project, pick_sets=sets, active=active)


def with_wave(project: Project, wave: Wave) -> Project:
    """The project with this wave in the active set. If P and S records have a set each, theirs becomes active."""
    own = [
        n for n, each in enumerate(project.pick_sets) if each.component and (each.wave is Wave.P) == (wave is Wave.P)
    ]
    return (replace(project, active=own[0]) if own and project.active not in own else project).with_pick_set(wave=wave)


def rename_pick_set(project: Project, name: str) -> Project:
    """Rename the active set."""
    if not (name := name.strip()) or any(s.name == name and s is not project.pick_set for s in project.pick_sets):
        raise MintropError("A pick set needs a name that no other has.")
    return project.with_pick_set(name=name)


def remove_pick_set(project: Project) -> Project:
    """Remove the active set."""
    if len(project.pick_sets) == 1:
        raise MintropError("The last pick set cannot be removed.")
    sets = project.pick_sets[: project.active] + project.pick_sets[project.active + 1 :]
    return replace(project, pick_sets=sets, active=max(project.active - 1, 0))


def rename_line(project: Project, name: str) -> Project:
    """Give the line the name that its figures and reports carry."""
    if not (name := " ".join(name.split())):
        raise MintropError("A line needs a name.")
    if any(other.name == name for other in project.others):
        raise MintropError(f"Another line of the job is named {name}.")
    return replace(project, name=name)
