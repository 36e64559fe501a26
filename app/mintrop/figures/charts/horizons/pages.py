"""The ground by its velocities or its classes, and the depth of each class by stretches of the line."""

from dataclasses import replace

import numpy as np

from mintrop.figures.chart import ALONG, Chart, Curve, Mark
from mintrop.figures.charts.layered.appearance import with_notes
from mintrop.figures.charts.layered.section import ELEVATION, interface_marks
from mintrop.figures.charts.page import Page
from mintrop.figures.charts.site.boreholes import borehole_marks, drawn_boreholes
from mintrop.figures.charts.site.pages import class_shading
from mintrop.figures.listing import Field, Listing
from mintrop.figures.palette import class_colours_of
from mintrop.figures.quantity import Quantity
from mintrop.figures.shading import ColourScale, Shading
from mintrop.horizons.depths import DepthProfile, DepthTable
from mintrop.horizons.stretches import Stretch, stretch_edges, stretches
from mintrop.messages.wording import for_client
from mintrop.project.results.horizons import require_depths
from mintrop.project.results.interpretation import Results
from mintrop.project.results.site import classes_of, is_averaged
from mintrop.survey.picks import Wave
from mintrop.survey.units import Units

LENGTH = Quantity.LENGTH
SPEED = Quantity.SPEED
RANGE = "The range takes in the 95 % band under every station of the stretch."


NOT_FOLLOWED = "These depths are from the picks alone. The refractors drawn over them are the interpreter's own model."


def depths_page(results: Results) -> Page:
    """The kind of ground, its chart with the boreholes, and for P waves the depth of each class."""
    table = require_depths(results)
    project = results.project
    chart = ground_chart(results)
    assert results.arrivals is not None
    logs = borehole_marks(drawn_boreholes(project), results.arrivals.ground, chart.limits()[0])
    listing = class_depths(results) if project.pick_set.wave is Wave.P else None
    summary = for_client(table.verdict, project.units)
    lines = list[Mark]()
    if results.section and not is_averaged(results):
        summary += f" {NOT_FOLLOWED}"
        lines = interface_marks(results.section, *chart.limits()[0], bands=False)
    chart = with_notes(replace(chart, marks=(*chart.marks, *lines, *logs)), project.pick_set.appearance.notes)
    return Page(summary, chart, listing)


def ground_chart(results: Results) -> Chart:
    """The ground as deep as the rays reach: for P waves by its classes, and otherwise by its velocity."""
    table = require_depths(results)
    x = table.x
    if results.project.pick_set.wave is Wave.P:
        classes = classes_of(results)
        shading = class_shading(classes, table.sample)
        deepest = 1.6 * np.fmin(table.to(classes.lowest[-1]).depth, table.reach)
    else:
        speeds = table.sample(x, table.ground - np.outer([0, 1], table.reach))
        shading = Shading(table.sample, ColourScale.ramp("Velocity", SPEED, np.nanmin(speeds), np.nanmax(speeds)))
        deepest = table.reach
    floor = float((table.ground - np.maximum(deepest, 0.04 * np.ptp(x))).min())
    peak = float(table.ground.max())
    marks: tuple[Mark, ...] = shading, Curve(x, table.ground)
    across = replace(ALONG, limits=(x[0] - 0.02 * np.ptp(x), x[-1] + 0.02 * np.ptp(x)))
    return Chart("Depths", across, replace(ELEVATION, limits=(floor, peak + 0.14 * (peak - floor))), marks)


def _edges(results: Results, table: DepthTable) -> np.ndarray:
    return stretch_edges(table.x, results.project.site.stretches, results.project.units.metres)


def class_depths(results: Results) -> Listing:
    """For each stretch, the depth at which each class of ripping begins."""
    table = require_depths(results)
    classes = classes_of(results)
    by_class = [list(stretches(table.to(lowest), _edges(results, table))) for lowest in classes.lowest[1:]]
    rows = [each for stretch in zip(*by_class, strict=True) for each in stretch]
    count = len(by_class[0])
    start, end, *depths = stretch_fields(rows)
    fields = Field("Ground", classes.names[1:] * count), Field("Velocity", classes.lowest[1:] * count, SPEED, 0)
    return Listing("Depth to each class", (start, end, *fields, *depths), class_colours_of(classes)[1:] * count)


def horizon_depths(results: Results, horizon: DepthProfile) -> Listing:
    """The horizon's depth in each stretch."""
    rows = list(stretches(horizon, _edges(results, require_depths(results))))
    return Listing("Depth to the velocity", stretch_fields(rows))


def stretch_fields(rows: list[Stretch]) -> tuple[Field, ...]:
    """The ends of each stretch, its depths, and a remark if any needs one."""

    def remark(row: Stretch) -> str:
        if row.unreached == row.stations:
            return "Deeper than the least depth"
        return f"Not reached under {row.unreached} of {row.stations} stations" * bool(row.unreached)

    fields = (
        Field("From chainage", [row.start for row in rows], LENGTH, 1),
        Field("To chainage", [row.end for row in rows], LENGTH, 1),
        Field("Mean depth", [row.mean for row in rows], LENGTH, 1, "Under the stations where it is reached"),
        Field("Least depth", [row.least for row in rows], LENGTH, 1, RANGE),
        Field("Greatest depth", [row.greatest for row in rows], LENGTH, 1, RANGE),
    )
    remarks = [remark(row) for row in rows]
    return (*fields, Field("Remark", remarks)) if any(remarks) else fields


def horizon_words(horizon: DepthProfile, units: Units) -> str:
    """How deep the horizon lies, and how surely."""
    velocity = SPEED.text(horizon.velocity, units)
    covered = horizon.covered
    below = LENGTH.text(horizon.low[~covered].min(initial=np.inf), units, 1)
    if not covered.any():
        usual = LENGTH.text(float(np.median(horizon.low)), units, 1)
        return f"The rays do not reach {velocity}. It lies deeper than {usual} under half of the line or more."
    depth = horizon.depth[covered]
    least, mean, most = (LENGTH.text(each, units, 1) for each in (depth.min(), depth.mean(), depth.max()))
    error = LENGTH.text(float(np.median((horizon.high - horizon.low)[covered])) / 2, units, 1)
    words = f"The ground reaches {velocity} at {mean} on average, from {least} to {most}, usually to ± {error}."
    if covered.all():
        return words
    missed = f"Under {(~covered).sum()} of {len(covered)} stations the rays do not reach it"
    return f"{words} {missed}, and it is deeper than {below}."
