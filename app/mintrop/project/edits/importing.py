"""Brings files into a project, each by what it holds."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import IntEnum
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.formats.maps.ags import is_ags
from mintrop.formats.maps.features import FEATURE_SUFFIXES
from mintrop.formats.maps.rasters import is_ascii_grid, is_image, is_tiff
from mintrop.formats.maps.tables import LINE_HEADINGS, is_coordinate_table
from mintrop.formats.names import readable
from mintrop.formats.picks.files import is_pick_file, read_picks
from mintrop.formats.reading import Question, Reading
from mintrop.formats.records.files import RECORD_SUFFIXES, first_of_many, is_record
from mintrop.formats.records.text import is_text_record
from mintrop.formats.tables.geometry import is_geometry_file, read_geometry
from mintrop.formats.tables.ground_columns import holds_ground
from mintrop.formats.tables.section import is_section, read_section
from mintrop.formats.tables.site import has_map_positions, is_borehole_table, read_boreholes
from mintrop.formats.tables.surface_waves import is_curve_table
from mintrop.formats.tables.table import Table, peek_table
from mintrop.formats.tables.topography import read_topography
from mintrop.geometry.ground import station_means
from mintrop.messages.message import Message
from mintrop.messages.wording import for_interpreter
from mintrop.project.document import Project
from mintrop.project.edits import placing
from mintrop.project.edits.attach import attach_picks
from mintrop.project.edits.geometry import with_geometry, with_topography
from mintrop.project.edits.job import add_lines, job_of, line_positions
from mintrop.project.edits.noise import add_curve, add_noise, add_stations
from mintrop.project.edits.pick_sets import with_wave
from mintrop.project.edits.records import add_records, folder_of_records, line_name
from mintrop.project.edits.site import add_boreholes
from mintrop.project.file.storage import SUFFIX, open_project
from mintrop.survey.errors import MintropError, Progress, no_progress
from mintrop.survey.picks import Wave
from mintrop.survey.topography import Topography
from mintrop.survey.units import in_full


class Kind(IntEnum):
    """What a file holds, in the order in which kinds are brought in. A `TABLE` could be anything."""

    PROJECT = 0
    LINE = 1  # a folder, a pick file or a project, as a further line of the job
    RECORDS = 2
    GEOMETRY = 3
    PICKS = 4
    TOPOGRAPHY = 5
    SECTION = 6
    COORDINATES = 7
    TERRAIN = 8
    IMAGE = 9
    BOREHOLES = 10
    CUT = 11
    NOISE = 12
    STATIONS = 13  # of the noise
    CURVE = 14
    TABLE = 15


_CURVE = re.compile("curve|dispersion")


def kind_of(path: Path, reading: Reading | None = None) -> Kind:
    """What a file or folder seems to hold, with the user's answers about it."""
    reading = reading or Reading()
    if path.suffix.lower() == SUFFIX:
        return Kind.PROJECT
    if path.is_dir():
        return Kind.PICKS if is_pick_file(path) and not any(map(is_record, path.iterdir())) else Kind.RECORDS
    if is_record(path):
        return Kind.RECORDS
    if kind := _kind_of_map(path):
        return kind
    if is_geometry_file(path) and "time" not in reading.columns:
        return Kind.GEOMETRY
    table = peek_table(path)
    if table and is_section(table):
        return Kind.SECTION
    if table and is_curve_table(table):
        return Kind.CURVE
    if table and not table.titles and _CURVE.search(path.stem.casefold()) and not is_pick_file(path, reading):
        return Kind.CURVE
    if table and is_text_record(path, reading):
        return Kind.RECORDS
    if is_pick_file(path, reading):
        return Kind.PICKS
    if table and is_borehole_table(table, reading):
        return Kind.BOREHOLES
    if table and ("time" in reading.columns or {"shot", "time"} <= {m for h in table.headings for m in h.meanings}):
        return Kind.TABLE  # faulty picks must not pass for the ground under their geophones
    if table and is_coordinate_table(table, reading) and not _is_one_profile(table, reading):
        return Kind.COORDINATES
    if table and holds_ground(table, reading) and not (reading.shots and not table.titles):
        return Kind.TOPOGRAPHY
    return Kind.RECORDS if path.suffix.lower() in RECORD_SUFFIXES and not table else Kind.TABLE


def _kind_of_map(path: Path) -> Kind | None:
    if path.suffix.lower() in FEATURE_SUFFIXES:
        return Kind.COORDINATES
    if is_image(path):
        return Kind.IMAGE
    if is_tiff(path) or is_ascii_grid(path):
        return Kind.TERRAIN
    return Kind.BOREHOLES if is_ags(path) else None


def _is_one_profile(table: Table, reading: Reading) -> bool:
    """Whether a table of coordinates names one line and has its elevations, which makes it that line's topography."""
    column = table.find(*LINE_HEADINGS)
    levels = any(each.meanings & {"elevation", "z", "height"} for each in table.headings)
    return levels and column is not None and len(set(table.texts(column)) - {""}) == 1 and holds_ground(table, reading)


def with_first_record(project: Project, files: Sequence[tuple[Kind, Path]], reading: Reading) -> Project | None:
    """A new project with only the first record of a large survey, to look at while the others are read."""
    paths = [folder_of_records(path) for kind, path in files if kind is Kind.RECORDS]
    record = None if project.line.shots else first_of_many(paths, reading)
    return project.with_line(project.line.with_records([record])) if record else None


def _surface(project: Project) -> Topography | None:
    traces = project.line.traces
    stations = Topography(*station_means(traces.receiver_x, traces.receiver_elevation)) if len(traces) else None
    return project.line.topography or stations


def describe(project: Project, path: Path, kind: Kind, reading: Reading) -> str:
    """What a file gives when it is read in this way. Of a folder, only the first record is read."""

    def span(values: Any) -> str:
        low, high = np.array([np.min(values), np.max(values)]) / reading.units.metres
        return f"from {in_full(low)} to {in_full(high)} {reading.units}"

    if kind is Kind.TOPOGRAPHY:
        ground = read_topography(path, reading)
        text = f"{len(ground.value)} points {span(ground.value.x)}, at elevations {span(ground.value.elevation)}."
        notes = ground.notes
    elif kind is Kind.GEOMETRY:
        table = read_geometry(path, reading)
        text = f"{len(table.value)} traces, with receivers {span(table.value.receiver_x)}."
        notes = table.notes
    elif _is_of_the_job(project, path, kind, reading):
        added = add_file(project, path, kind, reading)
        job = job_of(added.value)
        text = {
            Kind.BOREHOLES: f"The job then has {len(job.boreholes.first_rows)} boreholes.",
            Kind.CUT: f"A cut with {len(job.cut.corners) if job.cut else 0} corners.",
        }.get(kind, f"{len(line_positions(added.value))} of {len(added.value.lines)} lines are then on the map.")
        notes = added.notes
    elif kind is Kind.BOREHOLES:
        holes = read_boreholes(path, _surface(project), reading)
        text = f"{len(holes.value)} strata in boreholes {span(holes.value.x)}, with tops {span(holes.value.top)}."
        notes = holes.notes
    elif kind is Kind.RECORDS:
        inside = sorted(folder_of_records(path).iterdir()) if path.is_dir() else []
        first = next(chain(filter(is_record, inside), (each for each in inside if is_text_record(each, reading))), path)
        added = add_records(Project(), [first], replace(reading, shots=reading.shots[:1]))
        line = added.value.line
        notes = added.notes
        text = f"{first.name}: {len(line.traces)} traces, shots {span(line.shot_x)}, "
        text += f"receivers {span(line.traces.receiver_x)}."
    else:
        read = read_picks(path, reading)
        picks = read.value
        notes = read.notes
        text = f"{len(picks)} picks of up to {1e3 * picks.time.max():g} ms, "
        text += f"with shots {span(picks.shot_x)} and receivers {span(picks.receiver_x)}."
    return "\n".join([text, *(for_interpreter(note, reading.units) for note in notes)])


def _is_of_the_job(project: Project, path: Path, kind: Kind, reading: Reading) -> bool:
    """Whether a file is of the whole job, and not of the line that is open."""
    if kind is Kind.BOREHOLES:
        return is_ags(path) or bool(project.job and has_map_positions(path, reading))
    return kind in _OF_THE_JOB


def _add_line(project: Project, path: Path, reading: Reading) -> Loaded[Project]:
    """A line is named after its file or folder. Its notes stay with it, and are among its findings."""
    added = load([path], reading).value
    if not len(added.line.traces):
        raise MintropError(f"{path.name} holds neither records nor picks, so it cannot be a line.")
    if path.is_dir():
        added = replace(added, name=line_name(path))
    elif not added.others:
        added = replace(added, name=readable(path.stem))
    return Loaded(add_lines(project, added))


_OF_THE_JOB: dict[Kind, Callable[[Project, Path, Reading], Loaded[Project]]] = {
    Kind.LINE: _add_line,
    Kind.COORDINATES: placing.add_coordinates,
    Kind.TERRAIN: lambda project, path, _: placing.add_terrain(project, path),
    Kind.IMAGE: lambda project, path, _: placing.add_backdrop(project, path),
    Kind.BOREHOLES: placing.add_mapped_boreholes,
    Kind.CUT: placing.add_cut,
}


def _line_meant(project: Project, path: Path) -> int:
    """The line of a job that a table names, or else the one that is open."""
    table = peek_table(path) if project.others else None
    column = table.find(*LINE_HEADINGS) if table else None
    if not table or column is None or not (given := tuple(dict.fromkeys(filter(None, table.texts(column))))):
        return project.place
    names = [line.name for line in project.lines]
    if len(given) > 1:
        raise MintropError(f"{path.name} names several lines.", "Give it map positions, or make a table for each line.")
    if not (name := placing.line_named(project, given[0])):
        raise MintropError(Message("no_line_named", file=path.name, names=given, lines=tuple(names)))
    return names.index(name)


def add_file(project: Project, path: Path, kind: Kind, reading: Reading) -> Loaded[Project]:
    """The project with one file of any kind but records brought in."""
    if _is_of_the_job(project, path, kind, reading):
        if kind is not Kind.LINE and not len(project.line.traces):
            raise MintropError(f"{path.name} belongs to a job, and no line is open.", "Open the lines first.")
        return _OF_THE_JOB[kind](project, path, reading)
    if kind is Kind.STATIONS:
        return add_stations(project, path, reading)
    if kind is Kind.CURVE:
        added = add_curve(project, path, reading)
        return Loaded(replace(added.value, name=project.name or readable(path.stem)), added.notes)
    if kind in (Kind.TOPOGRAPHY, Kind.BOREHOLES) and (place := _line_meant(project, path)) != project.place:
        there = add_file(project.opened(place), path, kind, reading)
        note = Message("line_taken", path.name, name=there.value.name)
        return Loaded(there.value.opened(project.place), (note, *there.notes))
    if kind is Kind.GEOMETRY:
        table = read_geometry(path, replace(reading, columns={}) if "time" in reading.columns else reading)
        notes = table.notes
        added = with_geometry(project, table.value, path.name)
    elif kind is Kind.TOPOGRAPHY:
        ground = read_topography(path, reading)
        notes = ground.notes
        added = with_topography(project, ground.value, path.name)
    elif kind is Kind.BOREHOLES:
        holes = read_boreholes(path, _surface(project), reading)
        notes = holes.notes
        added = Loaded(add_boreholes(project, holes.value))
    elif kind is Kind.SECTION:
        section = read_section(path)
        notes = section.notes
        added = Loaded(project.with_pick_set(section=section.value))
    else:
        picks = read_picks(path, reading)
        notes = picks.notes
        added = attach_picks(replace(project, name=project.name or readable(path.stem)), picks.value, path.name)
    return Loaded(added.value, notes + added.notes)


def add_files(
    project: Project,
    files: Sequence[tuple[Kind, Path]],
    reading: Reading,
    progress: Progress = no_progress,
    *,
    strict: bool = False,
    ask: Callable[[Kind, list[Path]], object] | None = None,
) -> Loaded[Project]:
    """The project with these files brought in.

    Unless `strict`, one that is refused only gets a note. One that needs an answer is passed to any `ask`.
    """
    records = [path for kind, path in files if kind is Kind.RECORDS]
    ordered = sorted(files, key=lambda file: Kind.PICKS if file[0] is Kind.TABLE else file[0])
    noise = [path for kind, path in files if kind is Kind.NOISE]
    steps = [(Kind.RECORDS, records)] * bool(records) + [(Kind.NOISE, noise)] * bool(noise)
    steps += [(kind, [path]) for kind, path in ordered if kind not in (Kind.PROJECT, Kind.RECORDS, Kind.NOISE)]
    steps.sort(key=lambda step: step[0] is not Kind.LINE)
    notes, refusals = tuple[Message, ...](), tuple[Message, ...]()
    for done, (kind, paths) in enumerate(steps):
        if done:
            progress(done / len(steps))
        try:
            if kind is Kind.RECORDS:
                added = add_records(project, paths, reading, progress)
            elif kind is Kind.NOISE:
                added = add_noise(project, paths, reading, progress)
                added = Loaded(replace(added.value, name=project.name or line_name(paths[0].parent)), added.notes)
            else:
                added = add_file(project, paths[0], kind, reading)
        except MintropError as error:
            if strict:
                raise
            if ask and isinstance(error, Question) and kind is not Kind.LINE:
                ask(kind, paths)
            else:
                refusals += (error.message,)
        else:
            of_the_line = added.notes and added.value.job is project.job
            project = added.value.with_notes(added.notes) if of_the_line else added.value
            notes = notes + added.notes
    return Loaded(project, refusals + notes)


def load(
    inputs: Sequence[Path],
    reading: Reading,
    *,
    geometry: Path | None = None,
    topography: Path | None = None,
    wave: Wave | None = None,
    progress: Progress = no_progress,
) -> Loaded[Project]:
    """A project from a saved one, records, pick files or several of these. A new one is of this `wave`."""
    for path in (*inputs, geometry, topography):
        if path is not None and not path.exists():
            raise MintropError(f"{path} does not exist.")
    files = [(kind_of(path, reading), path) for path in inputs]
    files += [(kind, path) for kind, path in ((Kind.GEOMETRY, geometry), (Kind.TOPOGRAPHY, topography)) if path]
    saved = [path for kind, path in files if kind is Kind.PROJECT]
    if len(saved) > 1:
        raise MintropError(f"Give one project at a time, not {saved[0].name} and {saved[1].name}.")
    project = open_project(saved[0])[0] if saved else Project(units=reading.units)
    first = add_files(project, [file for file in files if file[0] is Kind.RECORDS], reading, progress, strict=True)
    project = with_wave(first.value, wave) if wave and not saved else first.value
    rest = add_files(project, [file for file in files if file[0] is not Kind.RECORDS], reading, progress, strict=True)
    return Loaded(rest.value, first.notes + rest.notes)
