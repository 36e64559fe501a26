"""Head waves of one refractor from two shots on the same side differ by a constant."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mintrop.numerics.arrays import Columns, Floats, Ints, column
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.picks import stations

FEWEST_SHARED = 4


@dataclass(frozen=True, eq=False)
class Departures(Columns):
    """How much later the arrival `row` is than the curve of the next source beyond its own makes it.

    `pair` groups them.
    """

    row: Ints = column(np.int64)
    other_row: Ints = column(np.int64)
    pair: Ints = column(np.int64)
    departure: Floats = column(float)


def departures(arrivals: Arrivals, layer: Ints) -> Departures:
    """Compare each curve with that of the neighbouring source, wherever both are in one refractor.

    departure(x) = t(x) - t_neighbour(x) - median of that difference,   in seconds
    """
    station = stations(arrivals.station_x)[1]
    found = [Departures(*np.empty((4, 0)))]
    for side in (0, 1):
        curves = [
            np.flatnonzero(arrivals.curve == curve) for curve in np.unique(arrivals.curve[arrivals.forward == side])
        ]
        for beyond, own in pairwise(curves if side else curves[::-1]):
            for number in range(2, layer.max() + 1):
                a, b = own[layer[own] == number], beyond[layer[beyond] == number]
                _, in_a, in_b = np.intersect1d(station[a], station[b], return_indices=True)
                if len(in_a) >= FEWEST_SHARED:
                    gap = arrivals.picks.time[a[in_a]] - arrivals.picks.time[b[in_b]]
                    found.append(Departures(a[in_a], b[in_b], np.full(len(gap), len(found)), gap - np.median(gap)))
    return Departures.join(found)
