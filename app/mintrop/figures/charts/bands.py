"""How the 95 % band of a depth is drawn: as error bars between dotted limits, which no reader takes for a stratum."""

import numpy as np

from mintrop.figures.chart import Curve, Dash, Mark, segments
from mintrop.numerics.arrays import Floats

MOST_BARS = 48


def band_marks(x: Floats, upper: Floats, lower: Floats, stations: Floats, colour: str, label: str) -> list[Mark]:
    """The band between these elevations at `x`, with a bar under each of the `stations` as far as there is room."""
    at = stations[:: -(-len(stations) // MOST_BARS)]
    ends = [np.interp(at, x, edge) for edge in (upper, lower)]
    edges = np.r_[x, np.nan, x], np.r_[upper, np.nan, lower]
    return [
        Curve(*segments(at, ends[0], at, ends[1]), colour, opacity=0.35),
        Curve(*edges, colour, label, dash=Dash.FINE, width=1.2),
    ]
