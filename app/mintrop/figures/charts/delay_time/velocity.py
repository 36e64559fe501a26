"""Each layer's velocity by every estimator, and the curves behind them. Each page is of the layer `index`."""

from collections.abc import Callable
from functools import partial

import numpy as np

from mintrop.delay_time.analysis import Analysis
from mintrop.delay_time.faults import likely_faults, step_at
from mintrop.delay_time.settings import Estimator
from mintrop.figures.chart import (
    ACCENT,
    ALONG,
    MUTED,
    TIME,
    Axis,
    Chart,
    Curve,
    Dash,
    Mark,
    Points,
    by_group,
    segments,
)
from mintrop.figures.charts.delay_time.grm import average_velocity_page, grm_page
from mintrop.figures.charts.layered.outlines import speed_range
from mintrop.figures.charts.page import Page
from mintrop.figures.listing import Field, Listing
from mintrop.figures.palette import MODELLED, layer_colour
from mintrop.figures.quantity import Quantity
from mintrop.numerics.arrays import Floats
from mintrop.survey.errors import MintropError
from mintrop.survey.units import Units

LENGTH = Quantity.LENGTH
SPEED = Quantity.SPEED
FAULTS = "Plus times and faults"


def estimators_of(index: int) -> list[Estimator]:
    """The estimators that apply to a layer."""
    return list(Estimator)[2:] if index else list(Estimator)[:2]


def layer_labels(analysis: Analysis, units: Units) -> dict[str, int]:
    """Each layer's index, by its number and the velocity that the section gives it, or the range of its zones."""
    labels = {}
    for index in range(analysis.count):
        try:
            speed = f"{speed_range(analysis.velocity(index).at(analysis.arrivals.stations), units)} {units.speed}"
        except MintropError:
            speed = "none"
        labels[f"{index + 1}: {speed}"] = index
    return labels


def velocity_listing(analysis: Analysis, index: int, units: Units) -> Listing:
    """A row per estimator, with a velocity and its error for each zone."""
    names = estimators_of(index)
    remarks = []
    zones = len(analysis.settings.layers[index].contacts) + 1 if index else 1
    numbers = np.full((2 * zones, len(names)), np.nan)
    for row, estimator in enumerate(names):
        try:
            found = analysis.estimate(index, estimator)
        except MintropError as error:
            remarks.append(str(error))
            continue
        if len(found.values) in (1, zones):
            numbers[:, row] = np.tile(np.column_stack([found.values, found.errors]).ravel(), zones // len(found.values))
        whole = ["one value for all zones"] * (len(found.values) < zones)
        remarks.append(", ".join(filter(None, [*whole, _remark(analysis, index, estimator, found.values, units)])))
    fields = [
        Field("Estimator", [name.value for name in names]),
        Field(
            "Use",
            [not analysis.typed(index) and name is analysis.estimator(index) for name in names],
            tip="Tick the one for the section",
        ),
    ]
    for zone in range(zones):
        fields.append(
            Field(f"Zone {zone + 1}" if zones > 1 else "V", numbers[2 * zone], SPEED, 0, "Velocity, zone by zone")
        )
        fields.append(
            Field(f"±{zone + 1}" if zones > 1 else "±", numbers[2 * zone + 1], SPEED, 0, "One standard error")
        )
    return Listing(f"Velocity of layer {index + 1}", (*fields, Field("Remark", remarks)))


def _remark(analysis: Analysis, index: int, estimator: Estimator, values: tuple[float, ...], units: Units) -> str:
    if estimator is Estimator.ALONG_LINE:
        return f"{SPEED.text(min(values), units)} to {SPEED.text(max(values), units)}"
    if estimator is Estimator.DIP_CORRECTED:
        return f"dip {analysis.refractors[index - 1].dip:+.1f}°"
    if estimator is Estimator.GRM:
        return f"XY {LENGTH.text(analysis.refractors[index - 1].grm.xy, units)}"
    return "an upper estimate" if estimator is Estimator.ARC_LENGTH else ""


def _picks(analysis: Analysis, index: int, x: Floats, y: Floats) -> Points:
    chosen = analysis.chosen(index)
    return Points(
        x[chosen], y[chosen], layer_colour(index + 1), "Picks", size=5, traces=analysis.arrivals.picks.trace[chosen]
    )


def direct_page(analysis: Analysis, index: int, units: Units) -> Page:
    """The direct wave's time against distance."""
    slowness = 1 / analysis.direct.mean.values[0]
    arrivals = analysis.arrivals
    ends = np.array([0, arrivals.distance[analysis.chosen(0)].max()])
    marks = _picks(analysis, 0, arrivals.distance, arrivals.picks.time), Curve(ends, ends * slowness, label="Fit")
    return Page("", Chart("Direct wave", Axis("Distance from the shot", LENGTH), TIME, marks))


def along_line_page(analysis: Analysis, index: int, units: Units) -> Page:
    """The direct wave's velocity at each source."""
    direct = analysis.direct
    speed = 1 / direct.slowness
    error = direct.slowness_error / direct.slowness**2
    marks = (
        Curve(*segments(direct.x, speed - error, direct.x, speed + error), MUTED),
        Curve(direct.x, 1 / direct.shrunk_slowness, label="Along the line"),
        Curve(direct.x, 0 * speed + direct.mean.values[0], MUTED, "Mean", dash=Dash.DASHED),
        Points(direct.x, speed, layer_colour(1), "Each shot", size=7),
    )
    return Page(
        "Each shot is drawn towards the mean by what chance can explain.",
        Chart("Direct wave by shot", ALONG, Axis("Velocity", SPEED), marks),
    )


def time_term_page(analysis: Analysis, index: int, units: Units) -> Page:
    """Head-wave times less the delays at both ends."""
    terms = analysis.refractors[index - 1].terms
    ends = np.array([0, terms.length[analysis.chosen(index)].max()])
    marks = (
        _picks(analysis, index, terms.length, analysis.arrivals.picks.time - terms.predicted + terms.along),
        Curve(ends, ends / terms.velocity.mean(analysis.arrivals.stations), label="Mean velocity"),
    )
    return Page(
        "",
        Chart(
            "Time-term fit",
            Axis("Distance along the refractor", LENGTH),
            Axis("Time less delay times", Quantity.TIME),
            marks,
        ),
    )


def regression_page(analysis: Analysis, index: int, units: Units) -> Page:
    """Each curve on the datum, with the slope that its direction shares."""
    refractor = analysis.refractors[index - 1]
    arrivals = analysis.arrivals
    distance, time = refractor.on_datum
    marks = list[Mark]()
    words = []
    for side, line in enumerate(refractor.slopes):
        if line:
            here = refractor.chosen & (arrivals.forward == side)
            name = ("Reverse", "Forward")[side]
            curve = arrivals.curve[here]
            rest = time[here] - line.slope * distance[here]
            fitted = line.slope * distance[here] + np.bincount(curve, rest)[curve] / np.bincount(curve)[curve]
            marks.append(Curve(*by_group(arrivals.station_x[here], fitted, curve), (MODELLED, ACCENT)[side], name))
            words.append(f"{name} {SPEED.text(1 / (line.slope or np.nan), units)}")
    chart = Chart(
        "Regression",
        ALONG,
        Axis("Time on the datum", Quantity.TIME),
        (_picks(analysis, index, arrivals.station_x, time), *marks),
    )
    return Page(f"Apparent velocities: {', '.join(words)}.", chart)


def slope_page(estimator: Estimator, analysis: Analysis, index: int, units: Units) -> Page:
    """The minus times against distance or against arc length."""
    fit = analysis.refractors[index - 1].slope_fit(estimator)
    x, axis = (fit.along, Axis("Arc length", LENGTH)) if estimator is Estimator.ARC_LENGTH else (fit.x, ALONG)
    marks = Points(x, fit.time, layer_colour(index + 1), "Minus time"), Curve(x, fit.fitted, label="Fit")
    return Page("", Chart(estimator.value, axis, Axis("Minus time", Quantity.TIME), marks))


def plus_page(analysis: Analysis, index: int, units: Units) -> Page:
    """The delay times, with the throw of each marked or likely fault."""
    refractor = analysis.refractors[index - 1]
    composite = refractor.composite
    single = refractor.composite.measured.sum(axis=0) == 1
    steps = [step for x in analysis.settings.faults if (step := step_at(refractor, x))]
    steps += [
        s
        for s in likely_faults(refractor)
        if all(abs(s.x - other.x) > 2 * analysis.arrivals.spacing for other in steps)
    ]
    marks = (
        Curve(composite.x, refractor.terms.delay[analysis.arrivals.is_station], MUTED, "Time-term"),
        Points(composite.x[composite.both], composite.plus[composite.both], layer_colour(index + 1), "Plus time"),
        Points(composite.x[single], composite.plus[single], layer_colour(index + 1), "From one direction", hollow=True),
    )
    words = [
        f"An offset of {Quantity.TIME.text(s.offset, units)} at {LENGTH.text(s.x, units)} "
        f"is a throw of {LENGTH.text(s.throw, units)}."
        for s in steps
    ]
    return Page(" ".join(words), Chart("Delay times", ALONG, Axis("Delay time", Quantity.TIME, flipped=True), marks))


Make = Callable[[Analysis, int, Units], Page]
COVER_PAGES: dict[str, Make] = {Estimator.DIRECT.value: direct_page, Estimator.ALONG_LINE.value: along_line_page}
GRM_PAGES: dict[str, Make] = {
    "GRM": partial(grm_page, False),
    "GRM time-depths": partial(grm_page, True),
    "GRM average velocity": average_velocity_page,
}
REFRACTOR_PAGES: dict[str, Make] = {
    "Time-term": time_term_page,
    "Regression": regression_page,
    "Minus times": partial(slope_page, Estimator.MINUS),
    "Arc length": partial(slope_page, Estimator.ARC_LENGTH),
    FAULTS: plus_page,
    **GRM_PAGES,
}


def page_of(estimator: Estimator) -> str:
    """The name of the page that shows an estimator's working."""
    shared = {Estimator.DIP_CORRECTED: Estimator.REGRESSION, Estimator.HOBSON_OVERTON: Estimator.MINUS}
    return shared.get(estimator, estimator).value
