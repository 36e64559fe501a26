"""Edits of a job: its lines, its coordinate system, its horizon, its boreholes, its cut and its route."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from mintrop.formats.maps import systems
from mintrop.formats.maps.rasters import in_system
from mintrop.layered.inversion.priors import Cover
from mintrop.mapping.placing import path_of
from mintrop.mapping.plane import as_points
from mintrop.mapping.volumes import Cut
from mintrop.numerics.arrays import Complexes, Ints
from mintrop.project.document import Project
from mintrop.project.edits.horizons import with_horizon
from mintrop.project.edits.refining import with_priors
from mintrop.project.job import JobSite
from mintrop.survey.boreholes import Boreholes
from mintrop.survey.errors import MintropError


def job_of(project: Project) -> JobSite:
    """What the lines share; nothing, for a single line."""
    return project.job or JobSite()


def on_every_line(project: Project, change: Callable[[Project], Project]) -> Project:
    """The project with this edit made to each line."""
    return project.with_lines([change(line) for line in project.lines]) if project.job else change(project)


def add_lines(project: Project, added: Project) -> Project:
    """The job with the lines of another project too, each under a name of its own.

    It takes the other's boreholes, and whatever else of a site it does not yet have.
    """
    own = job_of(project)
    if own.crs and job_of(added).crs not in ("", own.crs):
        added = with_system(added, own.crs, convert=True)
    other = job_of(added)
    lines = [line for line in project.lines if len(line.line.traces)]
    project = project if lines else replace(project, sheet=added.sheet, report=added.report)
    for line in added.lines:
        taken = {each.name for each in lines}
        stem = line.name or "Line"
        names = (stem if number == 1 else f"{stem} ({number})" for number in count(1))
        lines.append(replace(line, name=next(name for name in names if name not in taken)))
    missing = {name: value for name, value in vars(other).items() if not getattr(own, name)}
    holes = Boreholes.join([own.boreholes, other.boreholes.take(~np.isin(other.boreholes.name, own.boreholes.name))])
    return project.with_lines(lines).with_job(**missing | {"boreholes": holes})


def remove_line(project: Project) -> Project:
    """The job without the line that is open."""
    if not project.others:
        raise MintropError("The last line of a job cannot be removed.")
    return project.with_lines(project.others)


def set_tied(project: Project, rows: Ints, values: Any) -> Project:
    """Take these lines into the tie, or out of it."""
    lines = list(project.lines)
    for row, value in zip(rows, values, strict=True):
        lines[row] = replace(lines[row], tied=bool(value))
    return project.with_lines(lines)


def with_job_horizon(project: Project, velocity: float | None = None, layer: int | None = None) -> Project:
    """Map the depth to a velocity in m/s, which each line then draws too; or else the top of a layer."""
    marked = on_every_line(project, lambda line: with_horizon(line, velocity)) if velocity is not None else project
    return marked.with_job(velocity=velocity, layer=layer)


def with_cover(project: Project, cover: Cover) -> Project:
    """The job in which every line is refined with this kind of soil."""
    return on_every_line(project, lambda line: with_priors(line, cover=cover))


def line_positions(project: Project) -> list[Complexes]:
    """The path of each line that has a place on the map."""
    return [path_of(each.line)[1] for each in project.lines if each.line.mapped and each.line.in_use.any()]


def with_system(project: Project, name: str, convert: bool = False) -> Project:
    """The job in the coordinate system of this name or code. Positions keep their numbers, or else `convert`."""
    old = job_of(project).crs
    crs = systems.job_system(name) if name.strip() else ""
    if convert and old and crs and old != crs:
        project = _converted(project, old, crs)
    if paths := line_positions(project):
        points = np.concatenate(paths)
        scale = systems.unit_of(crs)
        if not (
            old or job_of(project).terrain or job_of(project).backdrop or systems.is_in_area(points, crs)
        ) and systems.is_in_area(scale * points, crs):
            return _moved(project, lambda points: scale * points).with_job(crs=crs)  # feet that were read as metres
        systems.require_in_area(points, crs, "the lines")
    return project.with_job(crs=crs)


def _converted(project: Project, old: str, crs: str) -> Project:
    job = job_of(project)
    return _moved(project, lambda points: systems.transformed(points, old, crs)).with_job(
        terrain=job.terrain and in_system(job.terrain, old, crs),
        backdrop=job.backdrop and in_system(job.backdrop, old, crs),
    )


def _moved(project: Project, move: Callable[[Complexes], Complexes]) -> Project:
    """The job with every position moved, and without its rasters."""

    def moved(table: Any) -> Any:
        points = move(table.easting + 1j * table.northing)
        return replace(table, easting=points.real, northing=points.imag)

    def moved_line(each: Project) -> Project:
        line = replace(each.line, topography=moved(each.line.topography)) if each.line.mapped else each.line
        return replace(each, line=line, boreholes=moved(each.boreholes))

    def corners(given: Sequence[tuple[float, ...]]) -> Any:
        points = move(as_points(given)).tolist()
        return tuple((point.real, point.imag, *each[2:]) for point, each in zip(points, given, strict=True))

    job = job_of(project)
    return on_every_line(project, moved_line).with_job(
        boreholes=moved(job.boreholes),
        cut=job.cut and replace(job.cut, corners=corners(job.cut.corners)),
        route=corners(job.route),
        terrain=None,
        backdrop=None,
    )


def add_job_boreholes(project: Project, added: Boreholes) -> Project:
    """The job with these boreholes, in place of any of the same names."""
    return project.with_job(boreholes=job_of(project).boreholes.updated(added))


def _own_rows(project: Project, rows: Ints) -> Boreholes:
    holes = job_of(project).boreholes
    if not len(rows):
        raise MintropError("Select the strata in the table first.")
    if rows.max() >= len(holes):
        raise MintropError("That borehole belongs to one line.", "Open the line, and change it in the Site panel.")
    return holes


def edit_job_strata(field: str, project: Project, rows: Ints, values: Any) -> Project:
    """Put values into one column of the job's boreholes. A name, a position or a level is the whole borehole's."""
    holes = _own_rows(project, rows)
    column = getattr(holes, field).astype(object)
    for row, value in zip(rows, np.nan_to_num(values) if field in ("layer", "held") else values, strict=True):
        column[holes.name == holes.name[row] if field in ("name", "easting", "northing", "level") else row] = value
    return project.with_job(boreholes=replace(holes, **{field: column.tolist()}))


def mark_rock_head(project: Project, rows: Ints, values: Any) -> Project:
    """Make each of these strata its borehole's rock head, on which the surface is calibrated; or make it none."""
    holes = _own_rows(project, rows)
    for row, value in zip(rows.tolist(), values, strict=True):
        cleared = (holes.name == holes.name[row]) & holes.rock if value else [row]
        holes = holes.put(cleared, rock=False, held=False).put(row, rock=bool(value), held=bool(value))
    return project.with_job(boreholes=holes)


def accept_rock_heads(project: Project) -> Project:
    """Calibrate the surface on every rock head that was only a guess."""
    holes = job_of(project).boreholes
    return project.with_job(boreholes=holes.put(holes.rock, held=True))


def new_job_borehole(project: Project, position: complex) -> Project:
    """A further borehole, whose depth to rock is still to be typed and marked as rock head."""
    names = job_of(project).boreholes.name
    name = next(name for number in count(1) if (name := f"BH{number}") not in names)
    place: dict[str, Any] = {"easting": round(position.real, 2), "northing": round(position.imag, 2)}
    return add_job_boreholes(project, Boreholes(np.array([name]), description=np.array(["Rock"]), **place))


def remove_job_strata(project: Project, rows: Ints) -> Project:
    """The job without these rows of its boreholes."""
    holes = _own_rows(project, rows)
    return project.with_job(boreholes=holes.take(~np.isin(range(len(holes)), rows)))


def with_cut(project: Project, corners: Sequence[Sequence[float]] | None = None, slope: float | None = None) -> Project:
    """The job with these corners of its cut, or this side slope, or both."""
    cut = job_of(project).cut
    if corners is None and cut is None:
        raise MintropError("There is no cut yet.", "Draw one on the map, or import its corners.")
    given = [(float(x), float(y), float(z)) for x, y, z in (cut.corners if corners is None and cut else corners or ())]
    notes = tuple(note for note in job_of(project).notes if corners is None or note.kind != "floor_assumed")
    return project.with_job(cut=Cut(tuple(given), (cut.slope if cut else 0.0) if slope is None else slope), notes=notes)


def edit_corners(axis: int, project: Project, rows: Ints | slice, values: Any) -> Project:
    """Put values into the eastings (0), the northings (1) or the elevations (2) of the cut's corners."""
    cut = job_of(with_cut(project)).cut
    assert cut is not None
    corners = np.array(cut.corners)
    corners[rows, axis] = values
    return with_cut(project, corners.tolist())
