"""Writes a job in the format that a file's extension names, or as the whole set in one folder."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from mintrop.figures.charts.mapping import tables
from mintrop.figures.charts.mapping.map import MapValue, horizon_name, map_chart
from mintrop.figures.charts.subject import Drawing
from mintrop.figures.export import FIGURE_SUFFIXES, TABLE_SUFFIXES, require_suffix
from mintrop.formats.exports.maps.contents import MapContents, station_columns, surface_columns
from mintrop.formats.exports.maps.drawing import write_map_dxf
from mintrop.formats.exports.maps.geopackage import write_geopackage
from mintrop.formats.exports.maps.geotiff import write_geotiff
from mintrop.formats.exports.maps.kmz import require_system, write_kmz
from mintrop.formats.exports.maps.landxml import write_landxml
from mintrop.formats.exports.workbook import write_table, write_workbook
from mintrop.formats.maps.systems import map_units, system_name
from mintrop.formats.output import write_csv, write_text, writing_folder
from mintrop.formats.tables.site import borehole_columns
from mintrop.messages.message import Message
from mintrop.project.document import Project
from mintrop.project.edits.folders import job_files
from mintrop.project.edits.job import job_of
from mintrop.project.file.storage import SUFFIX, save_project
from mintrop.project.findings.listing import cautions
from mintrop.project.findings.mapping import OF_JOB
from mintrop.project.results.interpretation import Results, interpret
from mintrop.project.results.job import job_lines
from mintrop.project.results.lines import on_p_waves
from mintrop.project.results.mapping import site_of
from mintrop.project.sheet import Sheet
from mintrop.survey.errors import MintropError, Progress, no_progress

_MAP_FILES = {".tif": write_geotiff, ".tiff": write_geotiff, ".gpkg": write_geopackage, ".xml": write_landxml}
_MAP_FILES[".dxf"] = write_map_dxf
JOB_SUFFIXES = (*TABLE_SUFFIXES, *FIGURE_SUFFIXES, *_MAP_FILES, ".kmz", SUFFIX)
INDEX = "index.txt"
BALLOON_PIXELS = 1400


def job_notes(project: Project) -> tuple[str, ...]:
    """What every file of a job says: its horizon, its coordinate system and its doubts."""
    horizon = horizon_name(site_of(project), project.units)
    said = f"The surface is {horizon}, and is blank far from the data. Coordinates: {system_name(job_of(project).crs)}."
    model = site_of(project).model
    if model and model.has_interpolated_ground:
        said += " Where no terrain model gives the ground, it is interpolated, which the band does not allow for."
    return said, *cautions(Results(project), OF_JOB)


def map_contents(project: Project) -> MapContents:
    """What goes into the tables and the map files. A borehole without a level gets that of the ground."""
    site = site_of(project)
    job = job_of(project)
    model = site.require_model()
    level = site.holes.level.copy()
    rows = site.near & np.isnan(level)
    level[rows] = model.ground(site.holes.positions[rows])
    holes = replace(site.holes, level=level).take(np.isfinite(site.holes.positions))
    corners = np.reshape(job.cut.corners if job.cut else (), (-1, 3))
    lines = tuple(site.tied.values())
    return MapContents(project.title, job.crs, project.units, model.surface, lines, holes, corners, job_notes(project))


def export_job(project: Project, path: Path, shown: MapValue = MapValue.DEPTH) -> tuple[Message, ...]:
    """Write the surface as a table, a map, a file for GIS or CAD, or the job as a project.

    A figure has the value that is `shown`. Returns notes on what the file lacks.
    """
    require_suffix([path], JOB_SUFFIXES, "a job")
    suffix = path.suffix.lower()
    if suffix == SUFFIX:
        save_project(project, path)
    elif suffix in FIGURE_SUFFIXES:
        from mintrop.figures.map_sheet import map_figure
        from mintrop.figures.page import save_figure

        chart = map_chart(project, shown)
        chart = replace(
            chart, title=f"{project.sheet.title or project.title}: {chart.title[0].lower()}{chart.title[1:]}"
        )
        return save_figure(map_figure(chart, project.units, 10.0, 8.0, job_notes(project)), path, project.sheet.dpi)
    elif suffix == ".csv":
        write_csv(path, surface_columns(map_contents(project)))
    elif suffix == ".xlsx":
        contents = map_contents(project)
        listings = tables.line_listing(project), tables.crossing_listing(site_of(project))
        sheets = {"Stations": station_columns(contents, project.units), "Surface": surface_columns(contents)}
        write_workbook(path, sheets | {each.title: each.columns(project.units) for each in listings})
    elif suffix == ".kmz":
        require_system(job_of(project).crs, path)
        write_kmz(map_contents(project), path, _sections(project))
    else:
        _MAP_FILES[suffix](map_contents(project), path)
    return ()


def export_stations(project: Project, path: Path) -> None:
    """Write the tied depths under the stations of every line."""
    require_suffix([path], TABLE_SUFFIXES, "a table")
    write_table(path, "Stations", station_columns(map_contents(project), project.units))


def _sections(project: Project) -> dict[str, bytes]:
    """The section of each line that gives the horizon, as a PNG."""
    from mintrop.figures.page import png_of
    from mintrop.figures.sheet import sheet_figure

    site = site_of(project)
    lines = (interpret(on_p_waves(project.opened(n))) for n, each in enumerate(project.lines) if each.name in site.own)
    return {
        line.project.name: png_of(
            sheet_figure(line, Sheet(), Drawing.SECTION if line.section else Drawing.DEPTHS), BALLOON_PIXELS
        )
        for line in lines
    }


def hand_over(project: Project, folder: Path, progress: Progress = no_progress) -> tuple[Message, ...]:
    """Write the whole set into a folder, with an index. If one file fails, the folder is left as it was."""
    from mintrop.figures.report.document import write_report

    site = site_of(project)
    site.require_model()
    job = job_of(project)
    units = project.units
    surface = partial(export_job, project)

    def report(path: Path) -> tuple[Message, ...]:
        lines = job_lines([interpret(project)], project.report.lines, lambda _: progress(0.0))
        return write_report(lines, project, path, lambda _: progress(0.0))

    holes = borehole_columns(site.holes, units, map_units(job.crs, units))
    files: dict[str, tuple[str, Callable[[Path], tuple[Message, ...] | None]]] = {
        "report.pdf": ("The report.", report),
        "map.png": ("The map of the depth.", surface),
        "stations.csv": ("The depth and its band under each station.", partial(export_stations, project)),
        "surface.csv": ("The same at each node of a grid.", surface),
        "crossings.csv": (
            "The depths where lines cross.",
            partial(write_csv, columns=tables.crossing_listing(site).columns(units)),
        ),
        "boreholes.csv": ("The strata of the boreholes.", partial(write_csv, columns=holes)),
        "surface.tif": ("GeoTIFF: the horizon's elevation, its depth, and both edges of its band.", surface),
        "job.gpkg": ("GeoPackage: lines, stations, boreholes, contours and the cut.", surface),
        "job.kmz": ("Google Earth: lines with their sections, boreholes and depth contours.", surface),
        "surfaces.xml": ("LandXML: the ground, the horizon and both edges of its band.", surface),
        "job.dxf": ("CAD: lines and elevation contours in three dimensions.", surface),
    }
    notes = [Message("no_kmz")] * (not job.crs)
    for name, wanted in (("job.kmz", job.crs), ("boreholes.csv", site.holes), ("crossings.csv", site.crossings)):
        if not wanted:
            del files[name]
    if job_files(folder) or (not (folder / INDEX).exists() and any((folder / name).exists() for name in files)):
        raise MintropError(
            f"{folder.absolute().name} holds files of your own that the set would replace or be mixed up with.",
            "Hand over into a new folder.",
        )
    with writing_folder(folder) as made:
        for done, (name, (_, write)) in enumerate(files.items()):
            progress(done / len(files))
            notes += write(made / name) or ()
        listed = [f"{name:<16}{meaning}" for name, (meaning, _) in files.items()]
        answers = [*tables.answer_words(project), *job_notes(project)]
        write_text(made / INDEX, "\n".join([project.title, "", *answers, "", *listed, ""]))
    return tuple(dict.fromkeys(notes))
