"""The report's map of a job: its surface with the band, its crossings, its boreholes and its volumes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import compress

from mintrop.figures.chart import Chart
from mintrop.figures.charts.mapping import tables
from mintrop.figures.charts.mapping.map import MapValue, map_chart
from mintrop.figures.charts.mapping.sections import fence_chart, route_chart
from mintrop.figures.listing import Listing
from mintrop.figures.map_sheet import map_figure
from mintrop.figures.report.blocks import MARGIN, Block, Paragraph, Picture, TableBlock
from mintrop.figures.report.scope import Part, ReportScope
from mintrop.formats.maps.systems import system_name
from mintrop.project.edits.job import job_of
from mintrop.project.results.interpretation import Results
from mintrop.project.results.mapping import site_of
from mintrop.survey.errors import MintropError

KEY, VOLUMES = "map", "volumes"
METHOD = (
    "The lines are tied by kriging, which allows for the error that they share because they cross the same soil. So "
    "the tied depths differ from those of each line's own section, and a borehole calibrates them all. The surface is "
    "blank far from all data."
)
_BOREHOLE_COLUMNS = ("Borehole", "Easting", "Northing", "Top", "Predicted", "Band ±", "Remark")


def verdict(job: ReportScope, volumes: bool) -> Iterator[Block]:
    """For the summary: the surface, the crossings and the cut."""
    project = job.lines[0].project
    if not (project.job and (site := site_of(project)).model):
        return
    yield Paragraph(tables.surface_words(site, job.units), lead="Across the site.")
    if site.crossings:
        yield Paragraph(tables.crossing_words(site, job.units), lead="Lines cross.")
    if project.job.cut and volumes:
        try:
            yield Paragraph(tables.volume_words(project), lead="The cut.")
        except MintropError as error:
            yield job.say(error.message, lead="The cut.")


def _picture(job: ReportScope, chart: Chart, caption: str = "", height: float = 0.46) -> Picture:
    width = job.paper.inches[0] - 2 * MARGIN
    make = partial(map_figure, replace(chart, title=""), job.units, width, height * width)
    return Picture(make, f"{chart.title}. {caption}".strip())


def _map(job: ReportScope, results: Results) -> Iterator[Block]:
    project = results.project
    site = site_of(project)
    yield _picture(job, map_chart(project), "Each line is named where its chainage is least.", 0.7)
    if not site.model:
        yield from (job.say(cause) for cause in site.causes)
        return
    yield Paragraph(f"{METHOD} Coordinates are in {system_name(job_of(project).crs)}.")
    yield from (_picture(job, map_chart(project, each)) for each in (MapValue.BAND, MapValue.ELEVATION))
    if len(site.require_model().lines) > 1:
        yield _picture(job, fence_chart(project))
        yield Paragraph(tables.crossing_words(site, job.units))
    if site.crossings:
        yield TableBlock(tables.crossing_listing(site), job.units, "The lines' own depths where they cross.")
    if site.check and (rows := site.check.is_horizon).any():
        fields = (each for each in tables.job_borehole_listing(site).fields if each.name in _BOREHOLE_COLUMNS)
        own = tuple(replace(each, values=list(compress(each.values, rows)), decimals=1) for each in fields)
        yield TableBlock(
            Listing("Boreholes", own), job.units, "Drilled depths, and what the rest of the site predicts."
        )
    if job_of(project).route:
        try:
            yield job.chart(None, route_chart(project), 3.0, "The section along the route")
        except MintropError as error:
            yield job.say(error.message)


def _volumes(job: ReportScope, results: Results) -> Iterator[Block]:
    project = results.project
    yield Paragraph(tables.volume_words(project))
    yield TableBlock(tables.volume_listing(project), job.units, "The volumes in place, with their 95 % ranges.")
    cut = job_of(project).cut
    sides = f"Its sides rise 1 in {cut.slope:g}." if cut and cut.slope else "Its sides are upright."
    yield TableBlock(tables.corner_listing(project), job.units, f"The corners of the cut's floor. {sides}")
    yield Paragraph(
        "The range is that of the volumes under a thousand surfaces that fit the data. It allows for neither bulking, "
        "overbreak nor an error in the ground's level."
    )


def _has_map(results: Results) -> bool:
    return bool(results.project.job and site_of(results.project).paths)


PARTS = {
    8: Part(KEY, "The map", _map, _has_map, whole=True),
    9: Part(VOLUMES, "Volumes", _volumes, lambda results: job_of(results.project).cut, whole=True),
}
