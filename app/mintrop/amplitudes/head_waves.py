"""The amplitudes of one refractor's head waves, with the paths that they took."""

from dataclasses import dataclass

import numpy as np

from mintrop.amplitudes.first_cycles import FirstCycles
from mintrop.delay_time.refractor import Refractor
from mintrop.delay_time.velocity import Velocity, vertical_slowness
from mintrop.numerics.arrays import Bools, Columns, Floats, Ints, column
from mintrop.survey.picks import stations

SHORTEST_RUN = 0.25
"""The least share of the distance taken as L. Lower is truer near the critical distance, where L^(−3/2) blows up."""
S_LAG = 0.7
"""In rock, the S wave falls behind the P wave by about this share of the P wave's time."""
MOST_STRETCH = 1.35
"""A first cycle this much longer than usual has merged with a later wave. Lower also rejects more good traces."""


@dataclass(frozen=True, eq=False)
class HeadWaves(Columns):
    """A row per arrival, in metres and seconds. `run` is the part of the `distance` that lies in the refractor.

    `time` is the first break and `end` the second extremum after it. `error_factor` multiplies the amplitude's error.
    It is 1 for a head wave that stands alone, and more where the S wave along the refractor, or the head wave of a
    shallower one, comes before `end`.
    """

    trace: Ints = column(np.int64)
    shot: Ints = column(np.int64)
    shot_x: Floats = column(float)
    x: Floats = column(float)
    distance: Floats = column(float)
    run: Floats = column(float)
    amplitude: Floats = column(float)
    time: Floats = column(float, np.nan)
    end: Floats = column(float, np.nan)
    period: Floats = column(float, np.nan)
    error_factor: Floats = column(float, 1.0)
    sign: Floats = column(float, 1.0)  # of the first half-cycle

    @property
    def forward(self) -> Ints:
        """1 where the receiver has a larger x than the shot, otherwise 0."""
        return (self.x > self.shot_x).astype(np.int64)

    @property
    def curve(self) -> Ints:
        """Twice the shot's index, plus 1 on its forward side. Two shots at one place have two strengths."""
        return 2 * self.shot + self.forward

    @property
    def spreading(self) -> Floats:
        """The geometrical spreading (r L³)^(−1/2) of a point source's head wave, in 1/m² (Heelan, 1953).

        r is the `distance` and L the `run`. The law holds many wavelengths beyond the critical distance.
        """
        return (self.distance * self.run**3) ** -0.5


def head_waves(refractor: Refractor, cycles: FirstCycles, shot: Ints) -> HeadWaves:
    """The refractor's arrivals that have an amplitude.

    Parameters
    ----------
    refractor
        Its arrivals, with its velocity in m/s and its delay times in seconds.
    cycles
        The first cycle of each trace of the line: times in seconds, and amplitudes in the record's unit.
    shot
        The number of each trace's shot.
    """
    arrivals = refractor.arrivals
    picks = arrivals.picks
    own = cycles.take(arrivals.picks.trace)
    time = picks.time + arrivals.offline
    end = np.maximum(own.peak, own.trough)
    run = np.maximum(arrivals.distance - critical_distance(refractor), SHORTEST_RUN * arrivals.distance)
    error_factor = 1 + np.minimum(
        ((end - time) / (S_LAG * run / refractor.terms.velocity.at(picks.receiver_x))) ** 4, 5
    )
    for upper in refractor.above:
        error_factor = np.where(upper.terms.predicted < end, np.maximum(error_factor, 3), error_factor)
    places = picks.trace, shot[picks.trace], picks.shot_x, picks.receiver_x, arrivals.distance, run
    waves = HeadWaves(*places, own.amplitude, time, end, own.period, error_factor, np.sign(own.trough - own.peak))
    return waves.take(refractor.chosen & np.isfinite(own.amplitude))


def overtaken(waves: HeadWaves, cover: Velocity) -> Bools:
    """Which first cycles hold a later and far stronger wave.

    That is so where the direct wave comes before the second extremum, or where the period is `MOST_STRETCH` times what
    is usual for both the shot and the station.
    """
    direct = waves.distance / cover.at((waves.shot_x + waves.x) / 2)
    stretch = np.log(waves.period) - group_medians(np.log(waves.period), waves.shot)
    stretch -= group_medians(stretch, stations(waves.x)[1]).clip(0) if len(waves) else 0
    return (direct < waves.end) | (stretch > np.log(MOST_STRETCH))


def group_medians(values: Floats, group: Ints) -> Floats:
    """For each value, the median of its group; of two middle values, the lower."""
    ordered = values[np.lexsort((values, group))]
    count = np.bincount(group)
    return ordered[(np.cumsum(count) - count + (count - 1) // 2)[group]]


def critical_distance(refractor: Refractor) -> Floats:
    """The part of each arrival's distance, in metres, that its ray covers above the refractor.

    sum of h_k * tan i_k over the layers under the shot, plus the same under the receiver;   sin i_k = V_k / V_n
    """
    nodes = refractor.arrivals.nodes
    picks = refractor.arrivals.picks
    velocity = refractor.terms.velocity
    thickness, speeds = refractor.normal_thicknesses(nodes, refractor.terms.delay, velocity)
    reach = np.sum(thickness / (velocity.at(nodes) * vertical_slowness(speeds, velocity.at(nodes))), axis=0)
    return np.interp(picks.shot_x, nodes, reach) + np.interp(picks.receiver_x, nodes, reach)
