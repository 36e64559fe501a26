"""The GRM's families of curves, and its depths. Each page is of the layer `index`."""

import numpy as np

from mintrop.delay_time.analysis import Analysis
from mintrop.delay_time.average_velocity import grm_depths
from mintrop.delay_time.settings import Estimator
from mintrop.figures.chart import (
    ALONG,
    MUTED,
    Axis,
    Chart,
    Curve,
    Mark,
    Text,
)
from mintrop.figures.charts.page import Page
from mintrop.figures.palette import layer_colour
from mintrop.figures.quantity import Quantity
from mintrop.survey.units import Units

LENGTH = Quantity.LENGTH
SPEED = Quantity.SPEED


def grm_page(depths: bool, analysis: Analysis, index: int, units: Units) -> Page:
    """The family of velocity analyses, less their mean slope, or of time-depths. Each is set off from the last."""
    refractor = analysis.refractors[index - 1]
    marks = list[Mark]()
    family = refractor.family
    used = refractor.grm
    speed = refractor.slope_fit(Estimator.GRM).velocity.mean(refractor.grm.x)
    curves = sorted({curve.xy: curve for curve in (*family.curves, used)}.values(), key=lambda curve: curve.xy)
    values = [curve.time_depth(speed) if depths else curve.analysis - curve.x / speed for curve in curves]
    gap = 0.35 * max(float(np.ptp(values[0])), 4 * refractor.noise)
    for place, (curve, y) in enumerate(zip(curves, values, strict=True)):
        colour = layer_colour(index + 1) if curve is used else MUTED
        label = f"{curve.xy / units.metres:.3g}"
        marks.append(
            Curve(curve.x, y + place * gap, colour, f"XY {label} {units}", 1 + (curve is used), listed=curve is used)
        )
        marks.append(Text(curve.x[-1], y[-1] + place * gap, f" {label}", colour, (0, 0.5)))
    observed = f"smoothest {LENGTH.text(family.smoothest, units)}, roughest {LENGTH.text(family.roughest, units)}"
    summary = f"XY: {observed}{'' if family.resolved else ' (not clear)'}, "
    summary += f"calculated {LENGTH.text(family.calculated, units)}. "
    summary += f"Each curve is {Quantity.TIME.text(gap, units)} later than the last."
    x = Axis(ALONG.name, LENGTH, (curves[0].x[0] - family.spacing, curves[0].x[-1] + 0.08 * np.ptp(curves[0].x)))
    name = "Time-depth" if depths else f"T_V − x / {speed / units.metres:.0f}"
    return Page(
        summary,
        Chart(
            "GRM " + ("time-depths" if depths else "velocity analysis"),
            x,
            Axis(name, Quantity.TIME, flipped=depths),
            tuple(marks),
        ),
    )


def average_velocity_page(analysis: Analysis, index: int, units: Units) -> Page:
    """The GRM's depths layer by layer, and from the average velocity that XY implies."""
    found = grm_depths(refractor := analysis.refractors[index - 1])
    marks = (
        Curve(found.x, found.by_layers, label="Layer by layer"),
        Curve(found.x, found.by_average, layer_colour(index + 1), "Average velocity", 2),
    )
    xy = LENGTH.text(refractor.grm.xy, units)
    average = SPEED.text(found.velocity, units)
    chart = Chart("GRM depths", ALONG, Axis("Normal depth", LENGTH, flipped=True), marks)
    return Page(f"XY = {xy} gives an average velocity of {average}.", chart)
