"""The map of a job: its horizon in colour and contours over the terrain, with its lines, boreholes and cut."""

from collections.abc import Iterator
from enum import StrEnum
from functools import lru_cache

import numpy as np

from mintrop.figures.chart import INK, Axis, Chart, Curve, Dash, Mark, Points, Symbol, Text
from mintrop.figures.palette import HORIZON, SHOT
from mintrop.figures.quantity import Quantity
from mintrop.figures.shading import ColourScale, MapPicture
from mintrop.formats.maps.rasters import pixels_of
from mintrop.mapping.plane import as_points, bounds
from mintrop.mapping.raster import Backdrop, MapGrid, Terrain
from mintrop.mapping.surface import Surface
from mintrop.numerics.arrays import Complexes, Floats
from mintrop.project.document import Project
from mintrop.project.edits.job import job_of
from mintrop.project.results.mapping import SiteResults, cut_volumes, site_of
from mintrop.survey.errors import MintropError
from mintrop.survey.units import Units

LENGTH = Quantity.LENGTH
LINE, BOREHOLE, ROUTE, ISOLINE = SHOT, "#7B2FBE", "#E07000", "#26343C"
BLANK = 244
PIXELS = 1100
"""The longer side of the picture under the map."""
MOST_STATIONS, MOST_LABELS = 600, 24


class MapValue(StrEnum):
    """What the colours and the contours show."""

    DEPTH = "Depth"
    ELEVATION = "Elevation"
    BAND = "95 % band"
    NONE = "No surface"

    def of(self, surface: Surface) -> Floats:
        """Its value at each node."""
        return {self.ELEVATION: surface.elevation, self.BAND: surface.half_width}.get(self, surface.depth)


_SCALES = {
    MapValue.DEPTH: ("Depth", "YlGnBu"),
    MapValue.ELEVATION: ("Elevation", "viridis"),
    MapValue.BAND: ("Half-width of the 95 % band", "YlOrBr"),
}


def horizon_name(site: SiteResults, units: Units) -> str:
    """Such as "the top of layer 2 (3100 m/s)" or "the 2000 m/s horizon"."""
    if site.velocity:
        return f"the {Quantity.SPEED.text(site.velocity, units)} horizon"
    if not len(site.layers):
        return "the top of the last layer"
    return f"the top of layer {site.layer} ({Quantity.SPEED.text(site.layers[site.layer - 1], units)})"


def map_chart(project: Project, shown: MapValue = MapValue.DEPTH, image: bool = True, outlines: bool = True) -> Chart:
    """The map, on the job's `image` if it has one, and otherwise on the hillshade of its terrain.

    `outlines` are the cut and the route.
    """
    site = site_of(project)
    job = job_of(project)
    if not site.paths:
        raise MintropError("No line is on the map yet.", "Import two or more surveyed points for each line.")
    surface = site.model.surface if site.model and shown is not MapValue.NONE else None
    points = np.concatenate([*site.paths.values(), site.holes.positions[site.near]])
    margin = 0.14 * max(1.0, *(abs(path[-1] - path[0]) for path in site.paths.values()))
    low, high = bounds(points, margin * np.ceil(site.model.reach / margin if site.model else 1))
    under = job.backdrop if image and job.backdrop else job.terrain
    marks = [
        _picture(surface, shown, under, low, high),
        *(_contours(surface, shown, project.units) if surface else ()),
        *_lines(site),
        *_boreholes(site),
        *_next_borehole(project),
        *(outline_marks(project) if outlines else ()),
    ]
    what = {MapValue.DEPTH: "Depth to", MapValue.ELEVATION: "Elevation of", MapValue.BAND: "Band of the depth to"}
    title = f"{what[shown]} {horizon_name(site, project.units)}" if surface else "Map"
    x = Axis("Easting", LENGTH, (low.real, high.real))
    return Chart(title, x, Axis("Northing", LENGTH, (low.imag, high.imag)), tuple(marks), equal=True)


def polyline(points: Complexes, colour: str, label: str = "", width: float = 1.0, dash: Dash = Dash.SOLID) -> Curve:
    """A line on the map."""
    return Curve(points.real, points.imag, colour, label, width, dash)


def _joined(parts: list[Complexes]) -> Complexes:
    return np.concatenate([[], *(np.append(part, complex(np.nan, np.nan)) for part in parts)])


@lru_cache(4)
def _picture(
    surface: Surface | None, shown: MapValue, under: Terrain | Backdrop | None, low: complex, high: complex
) -> MapPicture:
    """The colours are mixed once, so that panning only has to look them up."""
    low, high = bounds(np.array([low, high]), 0.25 * abs(high - low))
    grid = MapGrid.covering(low, high, max((high - low).real, (high - low).imag) / PIXELS)
    nodes = grid.nodes
    colours = np.full((*nodes.shape, 3), np.nan)
    if isinstance(under, Backdrop):
        colours = np.stack([under.grid.sample(band, nodes) for band in np.moveaxis(pixels_of(under), 2, 0)], axis=2)
    elif under:
        colours[:] = (255 * (0.3 + 0.93 * under.grid.sample(under.hillshade, nodes))).clip(0, 255)[..., None]
    colours = np.nan_to_num(colours, nan=BLANK)
    scale = None
    if surface:
        values = shown.of(surface)
        scale = ColourScale.ramp(_SCALES[shown][0], LENGTH, np.nanmin(values), np.nanmax(values), _SCALES[shown][1])
        own = scale.pixels(surface.grid.sample(values, nodes))
        shaded = own[..., :3] * (0.6 + 0.4 * colours / BLANK if isinstance(under, Terrain) else 1)
        colours += own[..., 3:] / 255 * (0.6 if isinstance(under, Backdrop) else 1.0) * (shaded.clip(0, 255) - colours)
    colours[[0, -1]] = colours[:, [0, -1]] = BLANK
    return MapPicture(grid, np.dstack([colours, np.full(nodes.shape, 255)]).astype(np.uint8), scale)


@lru_cache(4)
def _contours(surface: Surface, shown: MapValue, units: Units) -> tuple[Mark, ...]:
    found = sorted(surface.contours(shown.of(surface), units.metres), key=lambda each: -len(each.points))
    points = _joined([each.points[np.r_[0 : len(each.points) : len(each.points) // 200 + 1, -1]] for each in found])
    labels = []
    for level, piece in (each for each in found[:MOST_LABELS] if len(each.points) > 20):
        first, *others = ((each.real, each.imag) for each in piece[np.array([4, 2, 6]) * len(piece) // 8].tolist())
        text = f"{level / units.metres:g}"
        labels.append(Text(*first, text, INK, boxed=True, optional=True, elsewhere=tuple(others)))
    return Curve(points.real, points.imag, ISOLINE, width=0.8, opacity=0.7), *labels


def _lines(site: SiteResults) -> Iterator[Mark]:
    for used, label, dash in ((True, "Line", Dash.SOLID), (False, "Line, not in the surface", Dash.DASHED)):
        paths = [path for name, path in site.paths.items() if (name not in site.left_out) == used]
        yield polyline(_joined(paths), LINE, label, 2, dash)
    stations = np.concatenate([[], *(line.positions for line in site.own.values())])
    if len(stations) <= MOST_STATIONS:
        yield Points(stations.real, stations.imag, LINE, "Station", size=4)
    for name, path in site.paths.items():
        away = (path[0] - path[-1]) / max(abs(path[0] - path[-1]), 1e-9)
        anchor = 0.5 - 0.75 * away.real, 0.5 + 0.75 * away.imag
        yield Text(path[0].real, path[0].imag, name, INK, anchor, boxed=True, optional=len(site.paths) > 12, rank=2)
    failing = np.array([each.position for each in site.crossings if each.fails], complex)
    yield Points(failing.real, failing.imag, LINE, "Crossing that does not tie", size=15, hollow=True)


def _boreholes(site: SiteResults) -> Iterator[Mark]:
    holes = site.holes.take(site.holes.first_rows)
    used = np.isin(holes.name, site.holes.name[site.check.used] if site.check else [])
    for rows, label in ((used, "Borehole"), (~used, "Borehole, not calibrated on")):
        yield Points(holes.easting[rows], holes.northing[rows], BOREHOLE, label, Symbol.SQUARE, 9, rows is not used)
    for name, point in zip(holes.name.tolist(), holes.positions.tolist(), strict=True):
        if np.isfinite(point):
            yield Text(point.real, point.imag, name, INK, (-0.25, 1.1), boxed=True, optional=True, rank=1)


def outline_marks(project: Project) -> list[Mark]:
    """The route and the cut."""
    job = job_of(project)
    ring = as_points([*job.cut.corners, job.cut.corners[0]] if job.cut else [])
    return [polyline(as_points(job.route), ROUTE, "Route", 2.5), polyline(ring, HORIZON, "Cut", 2.5)]


def _next_borehole(project: Project) -> Iterator[Mark]:
    try:
        best = cut_volumes(project).borehole
    except MintropError:
        return  # there is no cut, or the findings say why it has no volumes
    if best is not None:
        yield Points(np.array([best.real]), np.array([best.imag]), BOREHOLE, "Best next borehole", Symbol.STAR, 17)
