"""Each layer's velocity, and the fit behind it."""

import numpy as np

from mintrop.delay_time.analysis import Analysis
from mintrop.figures.chart import TIME, Axis, Chart, Curve, Points
from mintrop.figures.listing import Field, Listing
from mintrop.figures.palette import layer_colour
from mintrop.figures.quantity import Quantity


def velocity_listing(analysis: Analysis) -> Listing:
    """A row per layer."""
    layers, velocities = range(analysis.count), analysis.velocities
    held = [analysis.settings.layers[index].velocity or np.nan for index in layers]
    fields = (
        Field("Layer", [index + 1 for index in layers]),
        Field("Velocity", [v.values[0] for v in velocities], Quantity.SPEED, 0),
        Field("±", [v.errors[0] for v in velocities], Quantity.SPEED, 0, "One standard error"),
        Field("Picks", [int(analysis.chosen(index).sum()) for index in layers]),
        Field("Hold at", held, Quantity.SPEED, 0, "Type a velocity to use instead; clear it to fit again"),
    )
    return Listing("Velocities", fields, tuple(layer_colour(index + 1) for index in layers))


def fit_chart(analysis: Analysis, index: int) -> Chart:
    """Time against distance for one layer. Head waves have the delays at both ends taken off."""
    arrivals, chosen = analysis.arrivals, analysis.chosen(index)
    time, distance, name = arrivals.picks.time, arrivals.distance, "Distance from the shot"
    if index:
        terms, name = analysis.time_terms[index - 1], "Distance along the refractor"
        time, distance = time - terms.predicted + terms.along, terms.length
    ends = np.array([0, distance[chosen].max(initial=0)])
    marks = (
        Points(
            distance[chosen],
            time[chosen],
            layer_colour(index + 1),
            "Picks",
            size=5,
            traces=arrivals.picks.trace[chosen],
        ),
        Curve(ends, ends / analysis.velocities[index].mean(arrivals.stations), label="Fit"),
    )
    y = Axis("Time less delays", Quantity.TIME) if index else TIME
    return Chart(f"Velocity of layer {index + 1}", Axis(name, Quantity.LENGTH), y, marks)
