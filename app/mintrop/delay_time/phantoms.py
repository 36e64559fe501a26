"""Phantom arrivals: the head waves near a source that earlier arrivals hide, taken from a source further out."""

from dataclasses import dataclass

import numpy as np

from mintrop.numerics.arrays import Bools, Floats, Ints
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.picks import stations

NEAREST_DONORS = 30
"""The sources beyond a curve's own that are tried. More may fill a wider gap, and take longer."""


@dataclass(frozen=True, eq=False)
class Phantoms:
    """The arrivals `rows` of the source at `donor_x`, made earlier by `shift` to stand for the source at `source_x`.

    `scatter` is the standard deviation of the shift over the `shared` stations.
    """

    source_x: float
    donor_x: float
    shift: float
    scatter: float
    shared: int
    rows: Ints
    x: Floats
    time: Floats


def phantom_arrivals(arrivals: Arrivals, chosen: Bools) -> list[Phantoms]:
    """For each curve of a refractor, the phantoms from the source beyond it that fills most of its gap.

        t_phantom(x) = t_far(x) - mean(t_far - t_near)

    The mean is over the stations, at least two, where both sources have this head wave (Redpath, 1973).

    Parameters
    ----------
    chosen
        Which of the arrivals are head waves of this refractor.
    """
    found = []
    station = stations(arrivals.station_x)[1]
    time = arrivals.picks.time
    for side in (0, 1):
        numbers = np.unique(arrivals.curve[chosen & (arrivals.forward == side)])[:: 1 if side else -1]
        curves = [np.flatnonzero(chosen & (arrivals.curve == number)) for number in numbers]
        for place, own in enumerate(curves):
            source = arrivals.source_x[own[0]]
            options = []
            for donor in curves[max(place - NEAREST_DONORS, 0) : place]:
                ahead = (arrivals.station_x[donor] - source) * (2 * side - 1)
                gap = donor[(ahead >= 0) & (ahead < abs(arrivals.station_x[own] - source).min() - 0.01)]
                _, mine, theirs = np.intersect1d(station[own], station[donor], return_indices=True)
                if len(gap) and len(mine) >= 2:
                    options.append((len(gap), len(mine), gap, time[donor[theirs]] - time[own[mine]]))
            if options:
                _, shared, gap, lag = max(options, key=lambda option: option[:2])
                shift = float(lag.mean())
                donor_x = float(arrivals.source_x[gap[0]])
                scatter = float(lag.std(ddof=1))
                found.append(
                    Phantoms(source, donor_x, shift, scatter, shared, gap, arrivals.station_x[gap], time[gap] - shift)
                )
    return found
