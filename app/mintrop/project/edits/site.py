"""Edits of a project's boreholes, excavation and rippability classes."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.formats.reading import Question, Reading
from mintrop.formats.tables.topography import read_topography
from mintrop.messages.message import Message
from mintrop.messages.quantities import Length, Position
from mintrop.numerics.arrays import Ints
from mintrop.project.document import Project
from mintrop.project.results.site import rippability_table
from mintrop.site.classes import ClassTable
from mintrop.survey.boreholes import Boreholes
from mintrop.survey.errors import MintropError


def edit_classes(project: Project, names: list[str], lowest: list[float]) -> Project:
    """Changed classes no longer pass for those of their source."""
    source = rippability_table(project).source
    source = source if project.site.rippability else f"Modified from {source}"
    return project.with_site(rippability=ClassTable(source, tuple(names), tuple(lowest)))


def add_boreholes(project: Project, added: Boreholes) -> Project:
    """The project with these boreholes, in place of any of the same names."""
    return replace(project, boreholes=project.boreholes.updated(added))


def add_stratum(project: Project, after: int | None) -> Project:
    """A further stratum under a row; without one, a new borehole in the middle of the line."""
    holes = project.boreholes
    if after is None:
        name = next(name for number in range(1, len(holes) + 2) if (name := f"BH{number}") not in holes.name)
        return add_boreholes(
            project, Boreholes(np.array([name]), np.round([np.median(project.line.traces.receiver_x)]))
        )
    new = Boreholes(holes.name[[after]], holes.x[after], np.nanmax([holes.base[after], holes.top[after]]))
    return replace(
        project, boreholes=Boreholes.join([holes.take(slice(after + 1)), new, holes.take(slice(after + 1, None))])
    )


def edit_strata(field: str, project: Project, rows: Ints, values: Any) -> Project:
    """Put values into one column. A position is that of the whole borehole."""
    holes = project.boreholes
    column = getattr(holes, field).astype(object)
    column[rows] = np.nan_to_num(values) if field in ("layer", "held") else values
    for row in rows if field == "x" else ():
        column[holes.name == holes.name[row]] = column[row]
    return replace(project, boreholes=replace(holes, **{field: column.tolist()}))


def set_excavation(
    project: Project, level: float | None = None, depth: float | None = None, grade: Iterable[tuple[float, float]] = ()
) -> Project:
    """Give the excavation one kind of floor, in place of any other; or none."""
    return project.with_site(level=level, depth=depth, grade=tuple(sorted((float(x), float(z)) for x, z in grade)))


def draw_grade(project: Project) -> Project:
    """Make the floor a grade line between the end geophones: where it is now, or else 2 m under the ground."""
    traces = project.line.traces.take(project.line.in_use)
    ends = traces.take(np.array([traces.receiver_x.argmin(), traces.receiver_x.argmax()]))
    floor = project.site.floor(ends.receiver_x, ends.receiver_elevation)
    floor = np.where(np.isnan(floor), ends.receiver_elevation - 2, floor).round(2)
    return set_excavation(project, grade=zip(ends.receiver_x, floor, strict=True))


def edit_grade(axis: int, project: Project, rows: Ints, values: Any) -> Project:
    """Put values into the grade line's positions (0) or elevations (1)."""
    points = np.array(project.site.grade)
    points[rows, axis] = values
    return set_excavation(project, grade=points)


def import_grade(project: Project, path: Path) -> Loaded[Project]:
    """Take the grade line from a table like one of topography. Map coordinates place it if the line has them too."""
    try:
        read = read_topography(path, Reading(project.units))
    except Question as question:
        raise MintropError(f"{question} Head the grade line's columns “distance” and “elevation”.") from None
    grade = read.value
    ground = project.line.topography
    notes = read.notes
    x = grade.x
    stations = project.line.traces.receiver_x
    if grade.mapped and ground and ground.mapped:
        x, apart = ground.nearest(grade.easting, grade.northing)
        notes += (Message("grade_by_map", file=path.name, off=Length(apart.max())),)
    elif grade.mapped:
        notes += (Message("grade_along_line", file=path.name, x=Position(x[0])),)
    if x.max() <= stations.min() or x.min() >= stations.max():
        reach = Message("runs_from", file=path.name, first=Position(x.min()), last=Position(x.max()))
        raise MintropError(
            Message("other_origin", reach=reach, first=Position(stations.min()), last=Position(stations.max()))
        )
    return Loaded(set_excavation(project, grade=zip(x, grade.elevation, strict=True)), notes)
