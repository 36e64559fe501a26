"""Adding, naming and removing pick sets."""

from dataclasses import replace
from itertools import count

from mintrop.project.document import PickSet, Project, TracePicks
from mintrop.survey.errors import MintropError


def add_pick_set(project: Project, copy: bool) -> Project:
    """Add an empty set, or a copy of the active one, and make it the active one."""
    names = {pick_set.name for pick_set in project.pick_sets}
    name = next(name for number in count(2) if (name := f"Picks {number}") not in names)
    new = project.pick_set if copy else PickSet(picks=TracePicks.blank(len(project.line.traces)))
    return replace(project, pick_sets=(*project.pick_sets, replace(new, name=name)), active=len(project.pick_sets))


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
