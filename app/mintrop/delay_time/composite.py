"""One forward and one reverse curve of a refractor along the whole line, joined from those of every source.

Curves that overlap are parallel, so each is the composite plus a shift. Reciprocity sets the level: a source's forward
shift is the reverse composite at that source, and the other way round. All of this is solved together.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mintrop.numerics.arrays import Bools, Floats, Ints
from mintrop.numerics.fitting import Equations, between_nodes, outlier_inflation, solve
from mintrop.survey.arrivals import Arrivals


@dataclass(frozen=True, eq=False)
class Composite:
    """Times at the stations `x` from sources at `first` and at `last`, and the `reciprocal` time between those.

    Where a curve is not `measured` (row 0 is the reverse one), it is extrapolated at the refractor's velocity.
    """

    x: Floats
    forward: Floats
    reverse: Floats
    measured: Bools
    first: float
    last: float
    reciprocal: float
    extrapolated: bool

    @property
    def both(self) -> Bools:
        """Where there are arrivals from both directions."""
        return self.measured[0] & self.measured[1]

    @property
    def plus(self) -> Floats:
        """The delay time in seconds, (t_forward + t_reverse - t_reciprocal) / 2 (Hagedoorn, 1959)."""
        return (self.forward + self.reverse - self.reciprocal) / 2

    @property
    def minus(self) -> Floats:
        """(t_forward - t_reverse + t_reciprocal) / 2 in seconds, whose slope is the refractor's slowness."""
        return (self.forward - self.reverse + self.reciprocal) / 2


def composite_curves(arrivals: Arrivals, chosen: Bools, time: Floats, transit: Floats) -> Composite | None:
    """Join the head waves of all sources into one forward and one reverse curve, by weighted least squares.

        t(source, station) = C_direction(station) + shift(source, direction)
        shift(source, direction) = C_opposite(position of the source)

    The first line says that the curves are parallel, as for phantom arrivals (Redpath, 1973), and the second is
    reciprocity. Returns None unless two stations have arrivals from both directions.

    Parameters
    ----------
    chosen
        Which of the arrivals are head waves of this refractor.
    time
        The time t of every arrival in seconds, corrected for shot depth.
    transit
        Seconds along the refractor from each station to the next, which bridge what is not measured.
    """
    x = arrivals.stations
    count = len(arrivals.stations)
    station = np.searchsorted((x[1:] + x[:-1]) / 2, arrivals.station_x[chosen])
    forward = arrivals.forward[chosen]
    error = arrivals.picks.error[chosen]
    measured = np.bincount(forward * count + station, minlength=2 * count).reshape(2, count) > 0
    if measured.all(axis=0).sum() < 2:
        return None
    curves, curve = np.unique(arrivals.curve[chosen], return_inverse=True)
    source_x = arrivals.sources[0][curves // 2]
    usual = float(np.median(error))
    data = Equations(
        np.column_stack([forward * count + station, 2 * count + curve]), np.ones((len(curve), 2)), time[chosen], error
    )
    reciprocity = _reciprocity(arrivals, measured, source_x, curves % 2, usual)
    level = Equations(np.array([[2 * count]]), np.ones((1, 1)), np.zeros(1), np.array([usual]))
    for _ in range(2):
        found = solve([data, reciprocity, level, *_gap_constraints(measured, transit, usual)], 2 * count + len(curves))[
            0
        ]
        data = data._replace(error=error * outlier_inflation((data.value - data.predict(found)) / error))
    shift = found[2 * count :]
    first, last = _reference_pair(arrivals, source_x, curves % 2)
    extrapolated = not any(
        abs(arrivals.station_x[chosen][curve == one] - source_x[other]).min() <= 0.55 * arrivals.spacing
        for one, other in ((first, last), (last, first))
    )
    curves_there = found[count : 2 * count] + shift[first], found[:count] + shift[last]
    ends = float(source_x[first]), float(source_x[last])
    return Composite(x, *curves_there, measured, *ends, float(shift[first] + shift[last]), extrapolated)


def _reference_pair(arrivals: Arrivals, source_x: Floats, forward: Ints) -> tuple[int, int]:
    """The forward and the reverse curve whose sources are nearest to the ends of the stations."""
    first, last = (
        int(np.where(forward == side, abs(source_x - end), np.inf).argmin())
        for side, end in ((1, arrivals.stations[0]), (0, arrivals.stations[-1]))
    )
    return first, last


def _reciprocity(arrivals: Arrivals, measured: Bools, source_x: Floats, forward: Ints, error: float) -> Equations:
    """Each shift is the opposite composite at its source, the less surely the further that is from a measurement."""
    x = arrivals.stations
    count = len(arrivals.stations)
    opposite = 1 - forward
    index, share = between_nodes(x, source_x)
    inner = min(5, count - 1)
    for beyond, end, within in ((source_x < x[0], 0, inner), (source_x > x[-1], count - 1, count - 1 - inner)):
        reach = (source_x[beyond] - x[end]) / (x[end] - x[within])
        index[beyond] = (end, within)
        share[beyond] = np.column_stack([1 + reach, -reach])
    apart = np.where(measured[opposite], abs(source_x[:, None] - x), np.inf).min(axis=1) / arrivals.spacing
    index = np.column_stack([opposite[:, None] * count + index, 2 * count + np.arange(len(forward))])
    return Equations(
        index, np.column_stack([share, -np.ones(len(forward))]), 0 * source_x, error * (0.3 + 1.5 * apart**1.5)
    )


def _gap_constraints(measured: Bools, transit: Floats, error: float) -> Iterator[Equations]:
    """Where a curve is missing, the minus time keeps the refractor's slope; where both are, the plus time stays."""
    count = measured.shape[1]
    both = measured[0] & measured[1]
    either = measured[0] | measured[1]
    index = np.arange(count - 1)[:, None] + [0, 1, count, count + 1]
    for factors, value, needed, tolerance in (
        ([0.5, -0.5, -0.5, 0.5], transit, ~(both[:-1] & both[1:]), 0.3 * transit + error),
        ([-0.5, 0.5, -0.5, 0.5], 0 * transit, ~(either[:-1] & either[1:]), 3 * (transit + error)),
    ):
        yield Equations(index, np.tile(factors, (count - 1, 1)), value, tolerance * np.where(needed, 1, 300))
