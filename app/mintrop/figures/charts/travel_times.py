"""The travel-time curves of all shots."""

from dataclasses import replace

import numpy as np

from mintrop.delay_time.analysis import Analysis
from mintrop.figures.chart import ALONG, MUTED, TIME, Chart, Curve, Mark, Points, Symbol, by_group
from mintrop.figures.palette import MODELLED, SHOT, layer_colour
from mintrop.survey.arrays import Floats, Ints
from mintrop.survey.arrivals import Arrivals


def layer_points(x: Floats, y: Floats, layer: Ints, traces: Ints) -> list[Mark]:
    """Points in the colour of their layer."""
    size = float(np.clip(160 / np.sqrt(len(x) + 1), 3, 7))
    return [
        Points(x[here], y[here], layer_colour(n), f"Layer {n}" if n else "Pick", size=size, traces=traces[here])
        for n in np.unique(layer).tolist()
        for here in [layer == n]
    ]


def modelled_curves(arrivals: Arrivals, times: Floats) -> Curve:
    """Modelled times, shot by shot."""
    return Curve(*by_group(arrivals.station_x, times, arrivals.curve), MODELLED, "Modelled")


def travel_time_chart(arrivals: Arrivals, analysis: Analysis | None) -> Chart:
    """Picks by layer, joined shot by shot."""
    x, time, traces, sources = arrivals.station_x, arrivals.picks.time, arrivals.picks.trace, arrivals.sources[0]
    marks = (
        Curve(*by_group(x, time, arrivals.curve), MUTED, opacity=0.7),
        *layer_points(x, time, analysis.layer if analysis else 0 * traces, traces),
        Points(sources, 0 * sources, SHOT, "Geophone" if arrivals.reversed_roles else "Shot", Symbol.STAR, 12),
    )
    return Chart("Travel times", ALONG, replace(TIME, limits=(-0.04 * time.max(), 1.05 * time.max())), marks)
