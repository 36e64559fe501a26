"""The command that makes one map of several lines."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Argument, Option

from mintrop.cli import options as o
from mintrop.figures.charts.mapping import tables
from mintrop.figures.export import TABLE_SUFFIXES, require_suffix
from mintrop.figures.job_export import JOB_SUFFIXES, export_job, export_stations, hand_over
from mintrop.layered.inversion.priors import Cover
from mintrop.numerics.kernels import compile_ahead
from mintrop.project.document import Project
from mintrop.project.edits.folders import job_files, load_job
from mintrop.project.edits.importing import Kind
from mintrop.project.edits.job import job_of, with_cover
from mintrop.project.edits.processing import process_lines, with_choices, with_processed
from mintrop.project.file.storage import SUFFIX
from mintrop.project.findings.listing import OF_SECTION
from mintrop.project.findings.mapping import OF_JOB
from mintrop.project.results.interpretation import Results, interpret
from mintrop.project.results.lines import on_p_waves, state_of
from mintrop.project.results.mapping import cut_volumes, site_of
from mintrop.rehearsal import tell_compiling
from mintrop.survey.errors import MintropError
from mintrop.survey.units import MS


def job(
    lines: Annotated[
        list[Path],
        Argument(metavar="LINE...", help="A folder of records, a pick file or a project; or a job's folder."),
    ],
    coordinates: Annotated[Path | None, Option(help="Surveyed points: a table, GPX, KML or a shapefile.")] = None,
    crs: Annotated[str | None, Option(help="The projected coordinate system, by its EPSG code or its name.")] = None,
    ground: Annotated[Path | None, Option(metavar="RASTER", help="A terrain model: GeoTIFF or ESRI ASCII.")] = None,
    image: Annotated[Path | None, Option(help="A georeferenced image to draw the map on.")] = None,
    layers: o.Layers = None,
    cover: Annotated[Cover | None, Option(help="How the top layer's velocity changes with depth.")] = None,
    to: Annotated[float | None, Option(metavar="V", help="Map the depth to this velocity.")] = None,
    boreholes: Annotated[Path | None, Option(help="Boreholes with map positions: a table or an AGS file.")] = None,
    accept: Annotated[bool, Option("--accept-rock-head", help="Calibrate on the guessed rock heads too.")] = False,
    untied: Annotated[list[str] | None, Option(metavar="NAME", help="Leave a line out of the tie. May repeat.")] = None,
    cut: Annotated[Path | None, Option(help="The corners of a cut's floor: a table, KML or a shapefile.")] = None,
    slope: Annotated[float | None, Option(help="The cut's sides go so far across for 1 up.")] = None,
    outputs: o.Outputs = None,
    stations: Annotated[Path | None, Option(metavar="TABLE", help="Write the depths under every station.")] = None,
    handover: Annotated[Path | None, Option(metavar="FOLDER", help="Write the whole set with the report.")] = None,
    answers: o.Answers = None,
    units: o.Lengths = None,
    as_json: o.Json = False,
) -> None:
    """Tie several lines, and map the top of their last layer or the depth to a velocity."""
    outputs = outputs or []
    require_suffix(outputs, JOB_SUFFIXES, "a job")
    require_suffix([stations] if stations else [], TABLE_SUFFIXES, "a table")
    site = {
        Kind.COORDINATES: coordinates,
        Kind.TERRAIN: ground,
        Kind.IMAGE: image,
        Kind.BOREHOLES: boreholes,
        Kind.CUT: cut,
    }
    inside = [path for folder in lines for _, path in job_files(folder)]
    o.protect_inputs([*outputs, *filter(None, [stations])], [*lines, *inside, *site.values()])
    loaded = load_job(lines, site, crs, o.reading_of(answers, units))
    project = o.speaking(replace(loaded.value, units=units or loaded.value.units))
    o.warn(loaded.notes)
    velocity = None if to is None else to * project.units.metres
    project = with_choices(project, layers, velocity, untied or (), accept, slope)
    project = with_cover(project, cover) if cover else project
    if not site_of(project).paths and any(path.suffix.lower() != SUFFIX for path in outputs):
        raise MintropError("No line has a place on the map.", "Give their surveyed points with --coordinates.")
    compile_ahead("layered", *["tomography"] * bool(job_of(project).velocity), tell=tell_compiling)
    processed = with_processed(project, process_lines(project))
    project = processed.value
    o.warn(processed.notes)
    told = [o.tell_findings(interpret(on_p_waves(line)), OF_SECTION, f"{line.name}: ") for line in project.lines]
    of_job = o.tell_findings(Results(project), OF_JOB)
    for path in sorted(outputs, key=lambda path: path.suffix.lower() != SUFFIX):  # the work is saved, whatever follows
        o.warn(export_job(project, path))
    if stations:
        export_stations(project, stations)
    if handover:
        o.warn(hand_over(project, handover))
    if as_json:
        o.print_json(_summary(project, told) | of_job)
    else:
        _print_summary(project)


def _summary(project: Project, findings: list[dict[str, Any]]) -> dict[str, Any]:
    site = site_of(project)
    lines = [
        {
            "name": line.name,
            "state": state_of(line).readiness.lower(),
            "rms_ms": state_of(line).misfit / MS,
            "in_surface": line.name not in site.left_out,
            **own,
        }
        for line, own in zip(project.lines, findings, strict=True)
    ]
    crossings = [
        {
            "lines": each.lines,
            "easting_m": each.position.real,
            "northing_m": each.position.imag,
            "x_m": each.x,
            "depths_m": each.depth,
            "mismatch_m": each.mismatch,
            "allowed_m": each.allowed,
        }
        for each in site.crossings
    ]
    horizon = {"velocity_m_s": site.velocity} if site.velocity else {"layer": site.layer, "velocities_m_s": site.layers}
    return {
        "crs": job_of(project).crs or None,
        "horizon": horizon,
        "lines": lines,
        "crossings": crossings,
        "cut": _cut(project),
    }


def _cut(project: Project) -> dict[str, Any] | None:
    if not job_of(project).cut:
        return None
    found = cut_volumes(project)
    best = found.borehole
    return {
        "total_m3": found.total,
        "rock_m3": found.rock,
        "rock_range_m3": [found.low, found.high],
        "next_borehole_m": None if best is None else [best.real, best.imag],
    }


def _print_summary(project: Project) -> None:
    for line in project.lines:
        state = state_of(line)
        misfit = f", RMS misfit {state.misfit / MS:.2f} ms" * bool(np.isfinite(state.misfit))
        print(f"{line.name}: {state.readiness.lower()}{misfit}")
    if (site := site_of(project)).paths:
        print(tables.surface_words(site, project.units), tables.crossing_words(site, project.units), sep="\n")
    if job_of(project).cut:
        print(tables.volume_words(project))


COMMANDS = {"job": job}
