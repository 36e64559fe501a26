"""Finds the lines and the site's files in a job's folder, and makes a job of such files."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mintrop.formats.loaded import Loaded
from mintrop.formats.maps.features import FEATURE_SUFFIXES
from mintrop.formats.names import readable
from mintrop.formats.reading import Reading
from mintrop.formats.records.files import is_record
from mintrop.formats.records.noise import is_noise
from mintrop.formats.tables.surface_waves import station_names
from mintrop.formats.tables.table import peek_table
from mintrop.formats.tables.text import peek_text
from mintrop.project.document import Project
from mintrop.project.edits.importing import Kind, add_files, kind_of
from mintrop.project.edits.job import job_of, with_system
from mintrop.project.edits.noise import places_noise
from mintrop.project.file.storage import open_project
from mintrop.survey.errors import MintropError

Files = list[tuple[Kind, Path]]
_OF_A_SITE = (Kind.COORDINATES, Kind.TERRAIN, Kind.BOREHOLES, Kind.CUT)
_TABLES = (Kind.TOPOGRAPHY, Kind.GEOMETRY, Kind.TABLE)
_CUT = re.compile(r"(?<![a-z])(cut|excavation)")


def _entries(folder: Path) -> list[Path]:
    """In the order of their names, with L9 before L10."""
    try:
        found = [path for path in folder.iterdir() if not path.name.startswith((".", "~$"))]
    except OSError:
        return []
    return sorted(found, key=lambda path: re.sub(r"\d+", lambda digits: digits[0].zfill(12), path.name.casefold()))


def _holds_records(folder: Path, depth: int = 1) -> bool:
    entries = _entries(folder)
    return any(map(is_record, entries)) or bool(depth and any(_holds_records(each, 0) for each in entries))


def _lines_in(folder: Path) -> list[Path]:
    """Its folders of records; or if it has none, its pick files; or if it has none of those, its projects.

    A folder named "lines" may mix them, and gives the first of these for each name.
    """
    entries = _entries(folder)
    folders = [path for path in entries if path.is_dir() and _holds_records(path) and not is_noise(path)]
    mixed = folder.name.casefold() == "lines"
    if folders and not mixed:
        return folders
    kinds = {path: kind_of(path) for path in entries if path not in folders}
    picks, projects = ([path for path in kinds if kinds[path] is kind] for kind in (Kind.PICKS, Kind.PROJECT))
    if not mixed:
        return picks or projects
    unread = [path for path in kinds if kinds[path] is Kind.TABLE and path.suffix in {each.suffix for each in picks}]
    by_name = {path.name if path.is_dir() else path.stem: path for path in (*unread, *projects, *picks, *folders)}
    return [path for path in entries if path in by_name.values() or (path in picks and not folders)]


def job_files(folder: Path) -> Files:
    """The lines of a folder and the site's files beside them; nothing unless it holds several lines.

    The lines may be in a folder named "lines".
    """
    entries = _entries(folder)
    if not entries or any(map(is_record, entries)) or kind_of(folder) is Kind.PICKS:
        return []
    inner = next((path for path in entries if path.is_dir() and path.name.casefold() == "lines"), folder)
    if len(lines := _lines_in(inner)) < 2:
        return []
    others = [(kind_in_a_job(path), path) for path in entries if path.is_file() and path not in lines]
    return [(Kind.LINE, path) for path in lines] + [
        file for file in others if file[0] in _OF_A_SITE and not _is_exported(file[1])
    ]


def _is_exported(path: Path) -> bool:
    """Whether a file is a table of a job's results, which has old positions."""
    return "depth_low_" in peek_text(path)[:400]


def kind_in_a_job(path: Path) -> Kind:
    """What a file holds. The corners of a cut look like a line's topography, so only their file's name tells."""
    kind = kind_of(path)
    may_be = kind in (Kind.TOPOGRAPHY, Kind.TABLE) or path.suffix.lower() in FEATURE_SUFFIXES
    return Kind.CUT if may_be and _CUT.search(path.stem.casefold()) else kind


def files_of(paths: Sequence[Path], project: Project | None = None) -> Files:
    """What these files and folders hold for a project, with the contents of a job's folder in its place.

    Records that last too long for shots are noise. A line's folder brings any that are in a folder of their own.
    """
    found: Files = []
    for path in paths:
        found += job_files(path) or _with_noise(path, kind_in_a_job(path) if project and project.job else kind_of(path))
    placed = any(kind is Kind.NOISE for kind, _ in found)
    return [
        (
            Kind.STATIONS
            if kind in _TABLES and ((placed and _has_stations(path)) or (project and places_noise(project, path)))
            else kind,
            path,
        )
        for kind, path in found
    ]


def _has_stations(path: Path) -> bool:
    return bool(path.is_file() and (table := peek_table(path)) and station_names(table))


def _with_noise(path: Path, kind: Kind) -> Files:
    if kind is not Kind.RECORDS:
        return [(kind, path)]
    entries = _entries(path)
    noise = [path] if is_noise(path) else [each for each in entries if each.is_dir() and is_noise(each)][:1]
    if not noise:
        return [(kind, path)]
    shots = (
        [path]
        if any(map(is_record, entries))
        else [each for each in entries if each.is_dir() and _holds_records(each, 0)]
    )
    files = [(Kind.RECORDS, each) for each in shots if each not in noise and not is_noise(each)]
    return files + noise_files(noise[0], path)


def noise_files(noise: Path, beside: Path) -> Files:
    """Noise records, with a table of their stations if one lies among them or in the folder `beside`."""
    near = (*_entries(noise), *_entries(beside))
    tables = [each for each in near if "station" in each.name.casefold() and _has_stations(each)]
    return [(Kind.NOISE, noise), *((Kind.STATIONS, each) for each in tables[:1])]


def with_job_name(project: Project, files: Files) -> Project:
    """A job without a name takes that of the folder which holds its lines."""
    lines = [path for kind, path in files if kind is Kind.LINE]
    if not (lines and project.job) or project.job.name:
        return project
    folder = lines[0].absolute().parent
    return project.with_job(name=readable((folder.parent if folder.name.casefold() == "lines" else folder).name))


def load_job(
    lines: Sequence[Path], site: dict[Kind, Path | None], crs: str | None, reading: Reading
) -> Loaded[Project]:
    """A job of lines, of a job's folder or of a saved job, with these files of its `site` and in the system `crs`.

    A line that cannot be read only gets a note, as long as there is another.
    """
    given = {kind: path for kind, path in site.items() if path}
    for path in (path for path in (*lines, *given.values()) if not path.exists()):
        raise MintropError(f"{path} does not exist.")
    files = [file for path in lines for file in job_files(path) or [(Kind.LINE, path)]]
    own = [file for file in files if file[0] is Kind.LINE]
    if len(own) == 1 and kind_of(own[0][1]) is Kind.PROJECT:
        saved = open_project(own[0][1])[0]
        loaded = Loaded(saved if saved.job else replace(saved, name=readable(own[0][1].stem)).with_job())
    else:
        loaded = add_files(Project(units=reading.units), own, reading, strict=len(own) == 1)
    if not len(loaded.value.line.traces):
        raise MintropError(loaded.notes[0] if loaded.notes else "A job needs at least one line.")
    project = with_job_name(loaded.value, own)
    project = with_system(project, crs, convert=bool(job_of(project).crs)) if crs else project
    others = [file for file in files if file[0] not in (Kind.LINE, *given)] + list(given.items())
    placed = add_files(project, others, reading, strict=True)
    return Loaded(placed.value, loaded.notes + placed.notes)
