"""Sections through a job's surface: along a route, under a line, and all lines as a fence diagram."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from mintrop.figures.chart import INK, Area, Axis, Chart, Curve, Dash, Mark, Points, Symbol, Text
from mintrop.figures.charts.bands import band_marks
from mintrop.figures.charts.mapping.map import BOREHOLE, horizon_name
from mintrop.figures.palette import GUIDE, HORIZON, layer_colour
from mintrop.figures.quantity import Quantity
from mintrop.mapping.boreholes import NEAR_LEAST
from mintrop.mapping.lines import LineDepths
from mintrop.mapping.plane import as_points, chainage
from mintrop.project.document import Project
from mintrop.project.edits.job import job_of
from mintrop.project.results.mapping import SiteResults, site_of
from mintrop.survey.errors import MintropError
from mintrop.survey.topography import Topography
from mintrop.survey.units import Units

LENGTH = Quantity.LENGTH
SURFACE = "#0B7A75"
ROUTE_POINTS = 300
VIEW_DIP = np.radians(35)
PALE_COVER, PALE_BASE = "#F3D9A4", "#A5CFC2"


def tied_marks(project: Project, bands: bool = True) -> list[Mark]:
    """The job's horizon under the line that is open, unless that is left out of the surface."""
    site = site_of(project) if project.job and project.line.mapped else None
    if not (site and site.model and project.name not in site.left_out):
        return []
    line = site.tied[project.name]
    edges = np.where(np.isfinite(line.depth), line.ground - np.array([line.low, line.high]), np.nan)
    band = Curve(
        np.r_[line.x, np.nan, line.x],
        np.r_[edges[0], np.nan, edges[1]],
        GUIDE,
        "95 % band of the tie",
        1.2,
        Dash.DOTTED,
    )
    return [Curve(line.x, line.ground - line.depth, GUIDE, "Horizon tied to the job", 2), *[band] * bands]


def route_chart(project: Project) -> Chart:
    """The ground, the horizon with its band, the cut and the nearby boreholes along the job's route."""
    job = job_of(project)
    site = site_of(project)
    model = site.require_model()
    corners = as_points(job.route)
    if len(corners) < 2:
        raise MintropError("There is no route yet.", "Draw one on the map.")
    route = Topography(chainage(corners), 0 * corners.real, corners.real, corners.imag)
    x = np.union1d(np.linspace(0, route.x[-1], ROUTE_POINTS), route.x)
    points = route.positions(x)
    depth, low, high = model.band(points)
    if np.isnan(depth).all():
        raise MintropError("The route is far from every line.", "Draw it again.")
    measured = np.isfinite(depth) | (np.isfinite(model.terrain.at(points)) if model.terrain else False)
    ground = np.where(measured, model.ground(points), np.nan)
    marks: list[Mark] = [
        Area(x, ground, ground - depth, layer_colour(1), opacity=0.3),
        *band_marks(x, ground - low, ground - high, x, INK, "95 % band"),
        Curve(x, ground, INK, "Ground"),
        Curve(x, ground - depth, SURFACE, horizon_name(site, project.units).removeprefix("the ").capitalize(), 3),
    ]
    if job.cut:
        floor = job.cut.floor(points)
        marks.append(Curve(x, np.where(floor < ground, floor, np.nan), HORIZON, "Floor of the cut", 2))
    marks += _drilled(site, route, project.units)
    along = Axis("Distance along the route", LENGTH, (0, float(x[-1])))
    return Chart("Section along the route", along, Axis("Elevation", LENGTH), tuple(marks))


def _drilled(site: SiteResults, route: Topography, units: Units) -> Iterator[Mark]:
    holes = site.holes.take(site.check.is_horizon if site.check else slice(0))
    x, off = route.nearest(holes.easting, holes.northing)
    ground = site.require_model().ground(route.positions(x))
    near = np.flatnonzero((off <= 2 * NEAR_LEAST) & (x >= 0) & (x <= route.x[-1]))
    yield Points(x[near], (ground - holes.top)[near], BOREHOLE, "Drilled depth", Symbol.SQUARE, 8)
    for row in near:
        yield Curve(x[[row, row]], ground[row] - np.array([0, holes.top[row]]), BOREHOLE, width=1.5)
        text = f"{holes.name[row]} ({LENGTH.text(off[row], units, 0)} off)"
        yield Text(x[row], ground[row], text, INK, (0.5, 1.2), boxed=True)


def fence_chart(project: Project, azimuth: float = 20.0) -> Chart:
    """The tied lines as upright panels, seen from above towards this azimuth in degrees, in parallel projection."""
    site = site_of(project)
    lines = [site.tied[line.name] for line in site.require_model().lines]
    everywhere = np.concatenate([line.positions for line in lines])
    usual = float(np.nanmedian(np.concatenate([line.depth for line in lines])))
    radius = abs(everywhere - everywhere.mean()).max()
    relief = np.ptp(np.concatenate([line.ground for line in lines]))
    exaggeration = float(np.clip(np.round(radius / max(5 * usual, 2 * relief, 1)), 1, 5))
    datum = float(np.mean([line.ground.mean() for line in lines]))
    panels = []
    names = []
    for line in lines:
        cuts = [each.x[each.lines.index(line.name)] for each in site.crossings if line.name in each.lines]
        x = np.union1d(line.x, cuts)
        turned = (line.path.positions(x) - everywhere.mean()) * np.exp(1j * np.radians(azimuth))
        up = turned.imag * np.sin(VIEW_DIP) + exaggeration * np.cos(VIEW_DIP) * (_levels(line, x, usual) - datum)
        names.append(Text(turned.real[0], up[0, 0], line.name, INK, (0.5, 1.3), boxed=True, optional=True))
        for first, last in pairwise(np.unique([0, *np.searchsorted(x, cuts), len(x) - 1])):
            part = slice(first, last + 1)
            panels.append((-turned.imag[part].mean(), turned.real[part], up[:, part]))
    marks = [mark for _, across, up in sorted(panels, key=lambda each: each[0]) for mark in _panel(across, up)]
    title = f"Fence diagram, looking towards {azimuth % 360:03.0f}°, vertical exaggeration {exaggeration:g}×"
    axes = Axis("Across the view", LENGTH), Axis("Up the view", LENGTH)
    return Chart(title, *axes, (*marks, *names), equal=True)


def _levels(line: LineDepths, x: np.ndarray, usual: float) -> np.ndarray:
    """The elevation of the ground, of the horizon, and of the base of each colour."""
    cover = np.where(np.isnan(line.depth), line.low, line.depth)
    rows = line.ground - np.array([0 * cover, line.depth, cover, line.depth + 0.4 * usual])
    return np.array([np.interp(x, line.x, row) for row in rows])


def _panel(across: np.ndarray, up: np.ndarray) -> Iterator[Mark]:
    yield Area(across, up[0], up[2], PALE_COVER, "Above the horizon", 1.0)
    yield Area(across, up[1], up[3], PALE_BASE, "Below it", 1.0)
    yield Curve(across, up[0], "#7A5C1E")
    yield Curve(across, up[1], SURFACE, "Horizon", 2)
    for end in (0, -1):
        yield Curve(across[[end, end]], np.array([up[0, end], np.fmin(up[2, end], up[3, end])]), "#7A5C1E", opacity=0.6)
