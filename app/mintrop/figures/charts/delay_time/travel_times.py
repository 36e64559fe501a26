"""The travel-time curves of all shots, as observed and as the methods see them."""

from dataclasses import replace
from enum import StrEnum

import numpy as np

from mintrop.delay_time.analysis import Analysis
from mintrop.delay_time.corrections import datum_correction, top_layer_delay
from mintrop.delay_time.intercepts import Intercepts
from mintrop.delay_time.phantoms import phantom_arrivals
from mintrop.figures.chart import (
    ACCENT,
    ALONG,
    INK,
    MUTED,
    TIME,
    Axis,
    Chart,
    Curve,
    Dash,
    Mark,
    Points,
    Symbol,
    by_group,
)
from mintrop.figures.charts.page import Page
from mintrop.figures.listing import Field, Listing
from mintrop.figures.palette import GUIDE, MODELLED, SHOT, layer_colour
from mintrop.figures.quantity import Quantity
from mintrop.numerics.arrays import Bools, Floats, Ints
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import SAME_PLACE
from mintrop.survey.units import Units

LENGTH = Quantity.LENGTH


class Curves(StrEnum):
    """How the travel times are shown."""

    OBSERVED = "Observed"
    DATUM = "On a sloping datum"
    STRIPPED = "Top layer stripped"
    REDUCED = "Reduced"
    PHANTOMS = "Phantom arrivals"
    COMPOSITE = "Composite curves"
    INTERCEPTS = "Intercept times"


def layer_points(x: Floats, y: Floats, layer: Ints, traces: Ints) -> list[Mark]:
    """Points in the colour of their layer."""
    size = float(np.clip(160 / np.sqrt(len(x) + 1), 3, 6.9))
    return [
        Points(x[here], y[here], layer_colour(n), f"Layer {n}" if n else "Pick", size=size, traces=traces[here])
        for n in np.unique(layer).tolist()
        for here in [layer == n]
    ]


def modelled_curves(arrivals: Arrivals, times: Floats) -> Curve:
    """Modelled times, shot by shot; paler where there are so many that they would hide the picks."""
    opacity = float(np.clip(700 / len(arrivals), 0.4, 1))
    return Curve(*by_group(arrivals.station_x, times, arrivals.curve), MODELLED, "Modelled", opacity=opacity)


def shot_curve(arrivals: Arrivals, times: Floats, own: Bools) -> Curve:
    """The curve through one shot's `own` arrivals, to stand out from the others."""
    return Curve(*by_group(arrivals.station_x[own], times[own], arrivals.curve[own]), INK, width=3)


def correction(analysis: Analysis, kind: Curves, reduction: float | None = None) -> Floats:
    """What a view takes off each arrival's time; NaN for those that it leaves out."""
    arrivals = analysis.arrivals
    picks = analysis.arrivals.picks
    if kind is Curves.REDUCED:
        return abs(picks.offset) / (reduction or analysis.velocity(analysis.count - 1).mean(arrivals.stations))
    if kind is Curves.STRIPPED:
        return top_layer_delay(analysis)
    return datum_correction(analysis) if kind is Curves.DATUM else np.zeros(len(picks))


def travel_time_chart(
    arrivals: Arrivals, analysis: Analysis | None, taken: Floats | float = 0.0, axis: Axis = TIME
) -> Chart:
    """Picks by layer, joined shot by shot."""
    x = arrivals.station_x
    time = arrivals.picks.time - taken
    traces = arrivals.picks.trace
    sources = arrivals.sources[0]
    marks = (
        Curve(*by_group(x, time, arrivals.curve), MUTED, opacity=0.7),
        *layer_points(x, time, analysis.layer if analysis else 0 * traces, traces),
        Points(sources, 0 * sources, SHOT, "Geophone" if arrivals.reversed_roles else "Shot", Symbol.STAR, 12),
    )
    low = np.nanmin(np.r_[0, time])
    high = np.nanmax(np.r_[1e-3, time])
    across = arrivals.stations[[0, -1]] + np.array([-1, 1]) * max(1.6 * arrivals.spacing, 0.02 * np.ptp(x))
    return Chart(
        "Travel times",
        replace(ALONG, limits=tuple(across.tolist())),
        replace(axis, limits=(low - 0.04 * (high - low), 1.05 * high)),
        marks,
    )


def observed_page(arrivals: Arrivals, analysis: Analysis | None) -> Page:
    """The picks as they are, which needs no layers."""
    return Page("", travel_time_chart(arrivals, analysis))


def crossovers(analysis: Analysis, source_x: float) -> tuple[Ints, Ints]:
    """On the curves of one source, the arrivals before and after each change of layer."""
    arrivals = analysis.arrivals
    rows = np.flatnonzero(abs(arrivals.source_x - source_x) <= SAME_PLACE)
    rows = rows[np.lexsort((arrivals.distance[rows], arrivals.curve[rows]))]
    change = np.flatnonzero((np.diff(arrivals.curve[rows]) == 0) & (np.diff(analysis.layer[rows]) > 0))
    return rows[change], rows[change + 1]


def curves_page(analysis: Analysis, kind: Curves, index: int, reduction: float | None, units: Units) -> Page:
    """One view of the curves. Phantoms and composite curves are those of the layer `index`."""
    if kind in _WORKINGS:
        return _WORKINGS[kind](analysis, index, units)
    names = {Curves.DATUM: "Time on the datum", Curves.STRIPPED: "Time under layer 1", Curves.REDUCED: "Reduced time"}
    axis = replace(TIME, name=names.get(kind, TIME.name))
    return Page("", travel_time_chart(analysis.arrivals, analysis, correction(analysis, kind, reduction), axis))


def _phantom_page(analysis: Analysis, index: int, units: Units) -> Page:
    arrivals = analysis.arrivals
    if not (found := phantom_arrivals(arrivals, analysis.chosen(index))):
        raise MintropError(
            f"Phantoms need a shot beyond another, with head waves of layer {index + 1} at two geophones in common."
        )
    x, time, rows = (np.concatenate([getattr(each, name) for each in found]) for name in ("x", "time", "rows"))
    chart = travel_time_chart(arrivals, analysis)
    group = np.repeat(range(len(found)), [len(each.x) for each in found])
    marks = (
        Curve(*by_group(x, time, group), GUIDE, dash=Dash.DOTTED),
        Points(x, time, GUIDE, "Phantom", Symbol.DIAMOND, 8, hollow=True, traces=arrivals.picks.trace[rows]),
    )
    fields = (
        Field("Shot x", [each.source_x for each in found], LENGTH),
        Field("From shot", [each.donor_x for each in found], LENGTH),
        Field("Shift", [each.shift for each in found], Quantity.TIME),
        Field("Scatter", [each.scatter for each in found], Quantity.TIME, tip="The standard deviation of the shift"),
        Field("Shared", [each.shared for each in found], tip="Geophones with a head wave from both shots"),
    )
    traces = arrivals.picks.trace[[each.rows[0] for each in found]]
    return Page("", replace(chart, marks=chart.marks + marks), Listing("Phantom arrivals", fields), traces)


def _composite_page(analysis: Analysis, index: int, units: Units) -> Page:
    refractor = analysis.refractors[index - 1]
    marks = list[Mark]()
    found = refractor.composite
    for time, measured, colour, name in zip(
        (found.reverse, found.forward), found.measured, (MODELLED, ACCENT), ("Reverse", "Forward"), strict=True
    ):
        marks.append(Curve(found.x, time, MUTED, "Extrapolated", dash=Dash.DASHED))
        marks += [
            Curve(found.x, np.where(measured, time, np.nan), colour),
            Points(found.x[measured], time[measured], colour, name),
        ]
    ends = np.array([found.first, found.last])
    marks.append(Points(ends, np.full(2, found.reciprocal), INK, "Reciprocal time", Symbol.PLUS, 12))
    origin = "typed" if refractor.settings.reciprocal_time else "extrapolated" if found.extrapolated else "measured"
    summary = f"From the shots at {LENGTH.text(found.first, units)} and {LENGTH.text(found.last, units)}. "
    summary += f"Reciprocal time {Quantity.TIME.text(found.reciprocal, units)}, {origin}."
    return Page(summary, Chart(f"Composite curves of layer {index + 1}", ALONG, TIME, tuple(marks)))


def _intercept_page(analysis: Analysis, index: int, units: Units) -> Page:
    found = Intercepts(analysis).branches()
    chart = curves_page(analysis, Curves.DATUM, index, None, units).chart
    assert chart is not None
    fields = (
        Field("Shot x", found.x, LENGTH),
        Field("Side", [("Reverse", "Forward")[curve % 2] for curve in found.curve]),
        Field("Layer", found.layer),
        Field("Apparent", found.velocity, Quantity.SPEED, 0, "The velocity that this branch alone shows"),
        Field(
            "Intercept", found.intercept, Quantity.TIME, tip="On the datum, with the slope that its direction shares"
        ),
        Field("Depth", found.intercept_depth, LENGTH, tip="Vertical, under the shot, from the intercept time"),
        Field("Crossover", found.crossover, LENGTH, tip="Type a distance to assign the picks of this curve by it"),
        Field("Crossover depth", found.crossover_depth, LENGTH),
    )
    marks = (Points(found.x, found.intercept, INK, "Intercept", Symbol.PLUS, 9),)
    arrivals = analysis.arrivals
    traces = np.array(
        [
            arrivals.picks.trace[(arrivals.curve == c) & (analysis.layer == n)][0]
            for c, n in zip(found.curve, found.layer, strict=True)
        ]
    )
    return Page("", replace(chart, marks=chart.marks + marks), Listing("Intercept times", fields), traces)


_WORKINGS = {Curves.PHANTOMS: _phantom_page, Curves.COMPOSITE: _composite_page, Curves.INTERCEPTS: _intercept_page}
