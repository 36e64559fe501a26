"""Brings the files of a site into a job: coordinates, a terrain model, an image, boreholes and a cut."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.formats.maps import systems
from mintrop.formats.maps.ags import is_ags, read_ags
from mintrop.formats.maps.features import FEATURE_SUFFIXES, Feature, FeatureKind, read_features
from mintrop.formats.maps.positions import Located, in_job
from mintrop.formats.maps.rasters import Window, read_backdrop, read_terrain
from mintrop.formats.maps.tables import cut_of, read_coordinates, read_cut
from mintrop.formats.names import readable
from mintrop.formats.reading import Reading
from mintrop.formats.tables.site import read_mapped_boreholes
from mintrop.mapping import placing
from mintrop.mapping.boreholes import near_lines
from mintrop.mapping.placing import SurveyedPoints
from mintrop.mapping.plane import bounds, chainage
from mintrop.mapping.surface import main_group
from mintrop.mapping.volumes import Cut
from mintrop.messages.message import Message
from mintrop.messages.quantities import Length, Position
from mintrop.numerics.arrays import Complexes, Floats
from mintrop.project.appearance import Note
from mintrop.project.document import Project
from mintrop.project.edits.job import add_job_boreholes, job_of, line_positions, on_every_line, with_cut
from mintrop.survey.errors import MintropError

MARGIN = 0.6
"""A raster is kept to this share of the longest line beyond the lines."""
FIRST_FLOOR = 3.0
"""A cut that has no levels gets its floor so many metres under the lowest ground around it."""


def _key(name: str) -> str:
    """Names match whatever their letter case, spaces, dashes and leading zeros, and with or without "line"."""
    plain = "-".join(re.findall(r"[^\W\d_]+|[1-9]\d*|0(?!\d)", readable(name).casefold()))
    plain = re.sub(r"(?<!\d)-|-(?!\d)", "", plain)
    return re.sub(r"^(line|l)(?=\d)", "", plain)


def line_named(project: Project, name: str) -> str | None:
    """The line that a name in a file means."""
    names = [line.name for line in project.lines]
    alike = [name] if name in names else [each for each in names if _key(each) == _key(name)]
    return alike[0] if len(alike) == 1 else None


def _noted(project: Project, notes: Sequence[Message]) -> Loaded[Project]:
    """The job, which keeps these notes for its findings and its report."""
    return Loaded(project.with_job(notes=tuple(dict.fromkeys((*job_of(project).notes, *notes)))), tuple(notes))


def _may_adopt(project: Project) -> bool:
    return not (job_of(project).crs or line_positions(project))


def add_coordinates(project: Project, path: Path, reading: Reading) -> Loaded[Project]:
    """Place the lines that a table, a GPX or KML file or a shapefile names. Those may place boreholes too."""
    if path.suffix.lower() in FEATURE_SUFFIXES:
        return _add_features(project, path, reading)
    read = read_coordinates(path, job_of(project).crs, reading, _may_adopt(project))
    placed = place_lines(project.with_job(crs=read.value[1]), read.value[0], path.name)
    return _noted(placed.value, read.notes + placed.notes)


def place_lines(project: Project, points: SurveyedPoints, source: str) -> Loaded[Project]:
    """The job with its lines through these points, and on its terrain model if it has one."""
    given = list(dict.fromkeys(points.line.tolist()))
    meant = {
        name: project.name if len(given) == len(project.lines) == 1 else line_named(project, name) for name in given
    }
    if all(name is None for name in meant.values()):
        own = tuple(line.name for line in project.lines)
        raise MintropError(Message("no_line_named", file=source, names=tuple(given), lines=own))
    unused = tuple(name for name in given if meant[name] is None)
    notes = [Message("points_unused", source, names=unused)] * bool(unused)
    if len(given) == len(project.lines) == 1 and not line_named(project, given[0]):
        notes.append(Message("line_assumed", source, given=given[0], name=project.name))
    lines = []
    for line in project.lines:
        own_points = points.take(np.isin(points.line, [name for name in given if meant[name] == line.name]))
        own_points = own_points.take(np.unique(own_points.x, return_index=True)[1])
        if len(own_points) > 1 and np.ptp(chainage(own_points.position)) > 0:
            line = replace(line, line=placing.on_map(line.line, own_points))
            _require_metres(line, own_points, source)
        elif len(own_points):
            notes.append(Message("one_point", source, name=line.name))
        lines.append(line)
    levelled = _levelled(project.with_lines(lines), project)
    return Loaded(levelled.value, (*notes, *levelled.notes))


def _require_metres(line: Project, points: SurveyedPoints, source: str) -> None:
    length = chainage(points.position)[-1]
    if length < 1e-3 * np.ptp(points.x):
        raise MintropError(
            f"In {source}, {line.name} is over a thousand times shorter on the map than along itself.",
            "If the positions are degrees, head their columns longitude and latitude.",
        )


def _add_features(project: Project, path: Path, reading: Reading) -> Loaded[Project]:
    features, notes, crs = _features(project, path)
    holes = job_of(project).boreholes
    parts = []
    unused = []
    for each in features:
        if each.kind is FeatureKind.POINT and each.name in holes.name:
            holes = holes.put(holes.name == each.name, easting=each.points[0].real, northing=each.points[0].imag)
        elif found := _surveyed(project, each, reading):
            parts.append(found)
        else:
            unused.append(each.name or "unnamed")
    if len(unused) == len(features) and any(each.kind is FeatureKind.OUTLINE for each in features):
        return Loaded(project, (Message("outline_unused", path.name),))
    if len(unused) == len(features):
        own = tuple(line.name for line in project.lines)
        raise MintropError(Message("no_line_named", file=path.name, names=tuple(unused), lines=own))
    notes += (Message("points_unused", path.name, names=tuple(unused)),) * bool(unused)
    project = project.with_job(crs=crs, boreholes=holes)
    placed = place_lines(project, SurveyedPoints.join(parts), path.name) if parts else Loaded(project)
    return _noted(placed.value, notes + placed.notes)


def _features(project: Project, path: Path) -> tuple[list[Feature], tuple[Message, ...], str]:
    """The features of a file in the job's system, the notes on that, and that system."""
    features, source = read_features(path)
    crs = job_of(project).crs
    points = np.concatenate([each.points for each in features]) * (1 if source else systems.unit_of(crs))
    located = in_job(Located(points, source), crs, path.name, _may_adopt(project))
    parts = np.split(located.value.points, np.cumsum([len(each.points) for each in features])[:-1])
    return (
        [each._replace(points=part) for each, part in zip(features, parts, strict=True)],
        located.notes,
        located.value.crs,
    )


def _surveyed(project: Project, feature: Feature, reading: Reading) -> SurveyedPoints | None:
    """A path with a line's name runs from its first station to its last. A point is named as "L1 115"."""
    if feature.kind is FeatureKind.LINE and (name := line_named(project, feature.name)) and len(feature.points) > 1:
        first, last = next(each for each in project.lines if each.name == name).line.ends
        along = chainage(feature.points)
        x = first + (last - first) * along / (along[-1] or 1)
        return SurveyedPoints(np.full(len(x), name), x, feature.points)
    found = re.fullmatch(r"(.+?)[ _@:]+(-?\d+(?:\.\d*)?) ?m?", feature.name)
    if feature.kind is FeatureKind.POINT and found and (name := line_named(project, found[1])):
        return SurveyedPoints(np.array([name]), np.array([float(found[2]) * reading.units.metres]), feature.points)
    return None


def _window(project: Project, name: str) -> Window:
    if not (paths := line_positions(project)):
        raise MintropError(f"{name} cannot be used until the lines are on the map.", "Import their coordinates first.")
    near = [path for path, kept in zip(paths, main_group(paths), strict=True) if kept]
    return bounds(np.concatenate(near), MARGIN * max(chainage(path)[-1] for path in near))


def add_terrain(project: Project, path: Path) -> Loaded[Project]:
    """The job on a terrain model. A job without a coordinate system takes the model's."""
    crs = job_of(project).crs
    read = read_terrain(path, _window(project, path.name), crs, project.units.metres)
    terrain, named = read.value
    if not np.isfinite(terrain.at(np.concatenate(line_positions(project)))).any():
        raise MintropError(f"{path.name} has no elevations under the lines.", "Check the coordinates and their system.")
    notes = read.notes
    if not crs and named and (crs := systems.code_of(named)):
        notes += (Message("system_taken", path.name, system=systems.system_name(crs)),)
    levelled = _levelled(project.with_job(terrain=terrain, crs=crs), project)
    return _noted(levelled.value, notes + levelled.notes)


def _draped(project: Project) -> set[str]:
    """The lines whose levels are those of the terrain model."""
    terrain = job_of(project).terrain
    checks = {
        each.name: placing.check_levels(each.line, terrain) for each in project.lines if terrain and each.line.mapped
    }
    return {name for name, check in checks.items() if np.hypot(check.offset, check.scatter) < 0.002}


def _levelled(project: Project, before: Project) -> Loaded[Project]:
    """A line without levels of its own takes the terrain model's. One on another datum is moved onto it.

    So is a cut that was on the lines' old datum.
    """
    terrain = job_of(project).terrain
    borrowed = _draped(before)
    draped = []
    moved = {}

    def level(line: Project) -> Project:
        if not (terrain and line.line.mapped) or (check := placing.check_levels(line.line, terrain)).covered < 0.5:
            return line
        if (check.flat or line.name in borrowed) and max(abs(check.offset), check.scatter) > 0.01:
            draped.append(line.name)
            return replace(_raised(line, check.offset), line=placing.on_terrain(line.line, terrain))
        if abs(check.offset) > placing.OTHER_DATUM:
            moved[line.name] = Length(round(check.offset, 2))
            return _raised(line, moved[line.name])
        return line

    levelled = on_every_line(project, level)
    file = terrain.name if terrain else ""
    notes = [Message("levels_from_terrain", file=file, names=tuple(draped))] * bool(draped)
    notes += [Message("levels_moved", file=file, names=tuple(moved), by=tuple(moved.values()))] * bool(moved)
    if (cut := job_of(project).cut) and (draped or moved):
        old, new = (_ground_near(each, cut.outline).mean() for each in (project, levelled))
        floor = np.mean([corner[2] for corner in cut.corners])
        if abs(new - old) > placing.OTHER_DATUM and abs(floor - old) < abs(floor - new):
            by = Length(round(new - old, 2))
            levelled = with_cut(levelled, [(x, y, z + by) for x, y, z in cut.corners])
            notes.append(Message("floor_moved", by=by))
    return Loaded(levelled, tuple(notes))


def _raised(line: Project, by: float) -> Project:
    """The line with so many metres added to every elevation that the user gave it."""

    def up(level: float | None) -> float | None:
        return None if level is None else level + by

    def notes_of(looks: Sequence[Note]) -> Iterator[Note]:
        for note in looks:
            yield replace(note, elevation=note.elevation + by, tip=note.tip and (note.tip[0], note.tip[1] + by))

    site = line.site
    sets = (
        replace(s, appearance=replace(s.appearance, notes=(*notes_of(s.appearance.notes),))) for s in line.pick_sets
    )
    return replace(line, line=placing.raised(line.line, by), pick_sets=tuple(sets)).with_site(
        level=up(site.level),
        grade=tuple((x, z + by) for x, z in site.grade),
        water=replace(site.water, level=up(site.water.level)),
    )


def take_terrain_levels(project: Project, names: Sequence[str]) -> Project:
    """Give these lines the terrain model's levels in place of their own."""
    terrain = job_of(project).terrain
    return on_every_line(
        project,
        lambda each: (
            replace(each, line=placing.on_terrain(each.line, terrain)) if terrain and each.name in names else each
        ),
    )


def add_backdrop(project: Project, path: Path) -> Loaded[Project]:
    """The job with a georeferenced image under its map."""
    read = read_backdrop(path, _window(project, path.name), job_of(project).crs, project.units.metres)
    return Loaded(project.with_job(backdrop=read.value), read.notes)


def add_mapped_boreholes(project: Project, path: Path, reading: Reading) -> Loaded[Project]:
    """The job with the boreholes of a table or of an AGS file. One that names no grid is taken to be in the job's."""
    job = job_of(project)
    if not is_ags(path):
        read = read_mapped_boreholes(path, job.crs, job.terrain, reading)
        return _noted(add_job_boreholes(project, read.value), read.notes)
    logs = read_ags(path)
    holes, source = logs.value
    located = in_job(Located(holes.positions, source), job.crs, path.name, _may_adopt(project))
    points, crs = located.value
    notes = logs.notes + located.notes
    if not source and np.isfinite(points).any():
        notes += (Message("ags_grid", path.name, system=systems.system_name(crs)),)
    added = replace(holes, easting=points.real, northing=points.imag)
    return _noted(add_job_boreholes(project.with_job(crs=crs), added), notes)


def add_cut(project: Project, path: Path, reading: Reading) -> Loaded[Project]:
    """The job with the cut of a table, or the first outline of a KML file or a shapefile."""
    if path.suffix.lower() not in FEATURE_SUFFIXES:
        read = read_cut(path, job_of(project).crs, reading)
        return _noted(_with_cut_near(project, read.value, path.name), read.notes)
    features, notes, _ = _features(project, path)
    if not (outlines := [each for each in features if each.kind is FeatureKind.OUTLINE]):
        raise MintropError(f"{path.name} holds no outline for a cut.")
    points, levels = outlines[0][2:]
    notes += (Message("first_outline", path.name, count=len(outlines)),) * (len(outlines) > 1)
    if not (np.isfinite(levels).all() and levels.any()):
        levels = np.full(len(points), first_floor(project, points))
        notes += (Message("floor_assumed", path.name, level=Position(levels[0])),)
    return _noted(_with_cut_near(project, cut_of(points, levels, path.name), path.name), notes)


def _with_cut_near(project: Project, cut: Cut, name: str) -> Project:
    paths = line_positions(project)
    if paths and not near_lines(cut.outline, paths).any():
        cause = " Its easting and northing seem to be swapped." * bool(
            near_lines(systems.swapped(cut.outline), paths).any()
        )
        raise MintropError(f"The cut in {name} lies far from every line.{cause}")
    return with_cut(project, cut.corners)


def first_floor(project: Project, outline: Complexes) -> float:
    """A level to start a cut's floor at, from the ground of the lines nearest to its corners."""
    return float(np.floor(_ground_near(project, outline).min() - FIRST_FLOOR))


def _ground_near(project: Project, outline: Complexes) -> Floats:
    grounds = [ground for each in project.lines if (ground := each.line.topography) and ground.mapped]
    if not grounds:
        raise MintropError("A cut needs lines on the map.", "Import their coordinates first.")
    points = np.concatenate([ground.positions(ground.x) for ground in grounds])
    levels = np.concatenate([ground.elevation for ground in grounds])
    return levels[abs(outline[:, None] - points).argmin(axis=1)]
