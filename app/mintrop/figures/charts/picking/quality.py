"""The pages of the Quality panel."""

from dataclasses import replace

import numpy as np

from mintrop.figures.chart import ACCENT, ALONG, MUTED, Axis, Chart, Curve, Mark, Points, by_group, segments
from mintrop.figures.charts.page import Page
from mintrop.figures.listing import Field, Listing
from mintrop.figures.palette import MODELLED, RAMP
from mintrop.figures.quantity import Quantity
from mintrop.numerics.arrays import Floats, Ints
from mintrop.picking.quality.parallelism import departures
from mintrop.project.document import Project
from mintrop.project.results.interpretation import Results
from mintrop.project.results.quality import Quality, quality_of
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import stations

LENGTH = Quantity.LENGTH
TIME = Quantity.TIME
MOST_ROWS = 500


def _worst_first(summary: str, chart: Chart, fields: tuple[Field, ...], traces: Ints, size: Floats) -> Page:
    order = np.argsort(-abs(size), kind="stable")[:MOST_ROWS]
    listing = Listing(chart.title, tuple(replace(field, values=field.values[order]) for field in fields))
    return Page(summary, chart, listing, traces[order])


def _about_zero(title: str, name: str, x: Floats, *marks: Mark) -> Chart:
    return Chart(title, ALONG, Axis(name, TIME), (Curve(np.array([x.min(), x.max()]), np.zeros(2), MUTED), *marks))


def reciprocal_page(quality: Quality) -> Page:
    """Each shot's times less those that come back."""
    pairs = quality.reciprocals
    if not len(pairs):
        raise MintropError("No two shots have picks at each other's position, so there are no reciprocal times.")
    traces = quality.picks.trace[pairs.row]
    size = 1e3 * abs(pairs.once.mismatch)
    marks = (
        Points(pairs.x[here], pairs.mismatch[here], colour, label, size=5, traces=traces[here])
        for here, colour, label in ((~pairs.exact, MUTED, "Interpolated"), (pairs.exact, ACCENT, "Shots on geophones"))
    )
    fields = (
        Field("From", pairs.x, LENGTH),
        Field("To", pairs.other_x, LENGTH),
        Field("Time", pairs.time, TIME),
        Field("Mismatch", pairs.mismatch, TIME, tip="This time less the time back"),
    )
    summary = f"{len(size)} pairs: median mismatch {np.median(size):.2f} ms, largest {size.max():.2f} ms."
    return _worst_first(
        summary, _about_zero("Reciprocal times", "Mismatch", pairs.x, *marks), fields, traces, pairs.mismatch
    )


def trigger_page(quality: Quality) -> Page:
    """The shift that each shot calls for. Its rows are those of `quality.shifts`."""
    shifts = quality.shifts
    if not len(shifts):
        raise MintropError("Trigger errors show in reciprocal times and in picks beside the shot. There are none.")
    traces = np.array([quality.nearest_trace(shot) for shot in shifts.shot])
    bars = segments(shifts.x, shifts.shift - 2 * shifts.error, shifts.x, shifts.shift + 2 * shifts.error)
    marks = (
        Points(shifts.x[here], shifts.shift[here], colour, label, size=7, traces=traces[here])
        for here, colour, label in ((~shifts.clear, ACCENT, "Within chance"), (shifts.clear, MODELLED, "Clear"))
    )
    fields = (
        Field("Shot x", shifts.x, LENGTH),
        Field("Shift", shifts.shift, TIME, tip="To add to the shot's times"),
        Field("±", shifts.error, TIME, tip="One standard error"),
        Field("Pairs", shifts.pairs, tip="Reciprocal times behind it"),
        Field("Clear", shifts.clear),
    )
    chart = _about_zero("Trigger errors", "Shift", shifts.x, Curve(*bars, MUTED), *marks)
    unchecked = len(np.unique(quality.shot)) - len(shifts)
    summary = (
        f"Shots with a clear error: {shifts.clear.sum()}."
        + f" Shots that cannot be checked: {unchecked}." * bool(unchecked)
    )
    return Page(summary, chart, Listing(chart.title, fields), traces)


def parallel_page(results: Results) -> Page:
    """How far overlapping head-wave curves are from parallel."""
    found = results.analysis and departures(results.analysis.arrivals, results.analysis.layer)
    if not found or not results.analysis:
        raise MintropError("No two neighbouring shots have head waves of one refractor at four of the same geophones.")
    arrivals = results.analysis.arrivals
    x = arrivals.station_x[found.row]
    traces = arrivals.picks.trace[found.row]
    marks = (
        Curve(*by_group(x, found.departure, found.pair), MUTED, opacity=0.5),
        Points(x, found.departure, ACCENT, "Departure", size=4, traces=traces),
    )
    fields = (
        Field("Shot x", arrivals.source_x[found.row], LENGTH),
        Field("Against", arrivals.source_x[found.other_row], LENGTH, tip="The next shot beyond it"),
        Field("At", x, LENGTH),
        Field("Departure", found.departure, TIME),
    )
    summary = f"Median departure {1e3 * np.median(abs(found.departure)):.2f} ms. "
    summary += "A spike is a wrong pick; a trend is velocity rising with depth."
    return _worst_first(summary, _about_zero("Parallelism", "Departure", x, *marks), fields, traces, found.departure)


def pseudo_page(project: Project) -> Page:
    """Distance over time, hung under each midpoint at its offset."""
    every = quality_of(project).picks
    picks = every.take((every.time > 0) & (every.distance > 0.01))
    units = project.units
    if not len(picks):
        raise MintropError("No pick is away from its shot and after it.")
    speed = picks.distance / picks.time
    middle = (picks.shot_x + picks.receiver_x) / 2
    edges = np.geomspace(np.quantile(speed, 0.02), np.quantile(speed, 0.98), len(RAMP) + 1)
    kind = np.searchsorted(edges[1:-1], speed)
    size = float(np.clip(220 / np.sqrt(len(picks)), 3, 6.9))
    labels = [f"< {Quantity.SPEED.text(edge, units)}" for edge in edges[1:-1]] + ["Faster"]
    marks = tuple(
        Points(
            middle[kind == n], abs(picks.offset[kind == n]), colour, labels[n], size=size, traces=picks.trace[kind == n]
        )
        for n, colour in enumerate(RAMP)
    )
    fields = (
        Field("Midpoint", middle, LENGTH),
        Field("Offset", picks.offset, LENGTH),
        Field("Apparent velocity", speed, Quantity.SPEED, 0),
    )
    chart = Chart("Apparent velocity", ALONG, Axis("Offset", LENGTH, flipped=True), marks)
    return Page("A diagonal stripe is one shot or one geophone.", chart, Listing(chart.title, fields), picks.trace)


def residual_page(results: Results, side: str) -> Page:
    """Picked less ray-traced times, by "shot" or by "receiver"."""
    if not (results.arrivals and results.rays):
        raise MintropError(results.problem or "Residuals need a section.")
    picks = results.arrivals.picks
    residual = results.arrivals.picks.time - results.rays.time
    x, group = stations(at := getattr(picks, f"{side}_x"))
    count = np.bincount(group)
    order = np.lexsort((abs(residual), group))
    mean = np.bincount(group, residual) / count
    rms = np.sqrt(np.bincount(group, residual**2) / count)
    marks = Points(at, residual, ACCENT, "Pick", size=4, traces=picks.trace), Curve(x, mean, MODELLED, "Mean", 2)
    fields = (
        Field(f"{side.title()} x", x, LENGTH),
        Field("Mean", mean, TIME),
        Field("RMS", rms, TIME),
        Field("Picks", count),
    )
    chart = _about_zero(f"Residuals by {side}", "Residual", x, *marks)
    return _worst_first(
        "Picked less modelled times. Each row leads to its worst pick.",
        chart,
        fields,
        picks.trace[order[np.cumsum(count) - 1]],
        rms,
    )


def comparison_page(project: Project, other: int | None) -> Page:
    """The active picks less those of another set."""
    picks = quality_of(project).picks
    if other is None:
        raise MintropError("Choose a pick set to compare with, in the Line panel.")
    name = project.pick_sets[other].name
    gap = picks.time - project.pick_sets[other].picks.time[picks.trace]
    picks = picks.take(np.isfinite(gap))
    gap = gap[np.isfinite(gap)]
    if not len(gap):
        raise MintropError(f"No trace has a pick in {name} too.")
    summary = (
        f"{len(gap)} traces are picked in {name} too: median difference {1e3 * np.median(gap):+.2f} ms, "
        f"{100 * np.mean(abs(gap) <= 0.002):.0f} % within 2 ms."
    )
    chart = _about_zero(
        "Pick sets",
        "Difference",
        picks.receiver_x,
        Points(picks.receiver_x, gap, ACCENT, "Difference", size=5, traces=picks.trace),
    )
    fields = (
        Field("Shot x", picks.shot_x, LENGTH),
        Field("Receiver x", picks.receiver_x, LENGTH),
        Field("Difference", gap, TIME),
    )
    return _worst_first(summary, chart, fields, picks.trace, gap)
