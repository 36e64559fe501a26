"""Depths under the sources from intercept times and from crossover distances."""

from dataclasses import dataclass

import numpy as np

from mintrop.delay_time.analysis import Analysis
from mintrop.delay_time.datum import Datum
from mintrop.delay_time.dipping import Plane, plane_with_velocity, thicknesses_from_intercepts
from mintrop.delay_time.settings import Method
from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal, Speed
from mintrop.numerics.arrays import Columns, Floats, Ints, column
from mintrop.numerics.fitting import fit_straight
from mintrop.survey.errors import MintropError

NEAREST = 8
"""Picks of a branch, nearest to its source, that give its intercept. More cut noise, but average over more relief."""


@dataclass(frozen=True, eq=False)
class StraightBranches(Columns):
    """A row for each refractor on each curve. Depths are vertical, under the source.

    `velocity` is the branch's own apparent one, and `crossover` is NaN where the layer above has no picks.
    """

    curve: Ints = column(np.int64)
    x: Floats = column(float)
    layer: Ints = column(np.int64)
    velocity: Floats = column(float)
    intercept: Floats = column(float)
    crossover: Floats = column(float)
    intercept_depth: Floats = column(float, np.nan)
    crossover_depth: Floats = column(float, np.nan)


class Intercepts:
    """The intercept-time method. Each refractor is a plane of one dip, whose depth may differ from source to source.

    With p_n the apparent slowness of refractor n in a branch's direction, its intercept time is

        T_n = mean(t - p_n * distance)              from the picks on the datum, or
        T_n = T_(n-1) + x_c * (p_(n-1) - p_n)       from the crossover distance x_c.

    `thicknesses_from_intercepts` turns either into depths. Units are metres and seconds.
    """

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._datum = Datum.through(analysis.arrivals)
        self.velocities = [analysis.cover]
        self.planes = list[Plane]()
        for index in range(1, analysis.count):
            self._add_plane(index)
        rows = [row for index in range(1, analysis.count) for row in self._rows(index)]
        if not rows:
            raise MintropError("No curve has a branch from a refractor, so there are no intercept times.")
        self.found = StraightBranches(*np.array(rows).T)

    def _add_plane(self, index: int) -> None:
        analysis = self._analysis
        x = self._analysis.arrivals.stations
        slopes = [line.slope if line else np.nan for line in analysis.refractors[index - 1].slopes]
        self.velocities.append(analysis.velocity(index, Method.INTERCEPT))
        *speeds, own = (velocity.mean(x) for velocity in self.velocities)
        if (plane := plane_with_velocity(speeds, [p.dip for p in self.planes], (slopes[0], slopes[1]), own)) is None:
            raise MintropError(Message("no_plane_refractor", velocity=Speed(own), layer=Ordinal(index + 1)))
        self.planes.append(plane)

    def _rows(self, index: int) -> list[tuple[float, ...]]:
        analysis = self._analysis
        arrivals = self._analysis.arrivals
        rows = list[tuple[float, ...]]()
        distance, time = analysis.refractors[index - 1].on_datum
        for curve in np.unique(arrivals.curve[analysis.chosen(index)]):
            own, upper = (np.flatnonzero((arrivals.curve == curve) & analysis.chosen(n)) for n in (index, index - 1))
            near = own[np.argsort(distance[own])[:NEAREST]]
            line = fit_straight(distance[own], time[own])
            intercept = float(np.mean(time[near] - self.planes[index - 1].slowness[curve % 2] * distance[near]))
            velocity = 1 / line.slope if line and line.slope else np.nan
            rows.append(
                (curve, arrivals.source_x[own[0]], index + 1, velocity, intercept, self._crossover(upper, near))
            )
        return rows

    def _crossover(self, upper: Ints, lower: Ints) -> float:
        """Where the lines through two branches meet, kept between their picks."""
        distance = self._analysis.arrivals.distance
        time = self._analysis.arrivals.picks.time
        if not len(upper):
            return np.nan
        origin = np.zeros(int(self._analysis.layer[upper[0]] == 1))
        one = fit_straight(np.r_[origin, distance[upper]], np.r_[origin, time[upper]])
        two = fit_straight(distance[lower], time[lower])
        low, high = sorted([distance[upper].max(), distance[lower].min()])
        if one and two and one.slope > two.slope:
            return float(np.clip((two.intercept - one.intercept) / (one.slope - two.slope), low, high))
        return float(low + high) / 2

    def _times_at(self, x: Floats) -> Floats:
        """Each refractor's intercept time at `x`, between the sources; beyond them it follows the dip."""
        rows = []
        along = self._datum.frame(x, self._analysis.arrivals.ground.elevation_at(x))[0]
        for number, plane in enumerate(self.planes, 2):
            own = self.found.take(self.found.layer == number)
            trend = plane.slowness[1] - plane.slowness[0]
            sources, source = np.unique(own.x, return_inverse=True)
            at = self._datum.frame(sources, self._analysis.arrivals.ground.elevation_at(sources))[0]
            rows.append(
                np.interp(along, at, np.bincount(source, own.intercept) / np.bincount(source) - trend * at)
                + trend * along
            )
        return np.array(rows)

    def _elevations(self, x: Floats, times: Floats) -> Floats:
        """The elevation under `x` of planes with these intercept times."""
        along = self._datum.frame(x, self._analysis.arrivals.ground.elevation_at(x))[0]
        foot_x, foot_z = self._datum.unframe(along, -np.cumsum(thicknesses_from_intercepts(self.planes, times), axis=0))
        return foot_z - (x - foot_x) * np.tan(self.dips)[:, None]

    @property
    def dips(self) -> Floats:
        """Each refractor's dip from the horizontal, in radians."""
        return np.array([plane.dip for plane in self.planes]) + self._datum.dip

    def elevations(self, x: Floats) -> Floats:
        """A row for each refractor."""
        return self._elevations(x, self._times_at(x))

    def branches(self) -> StraightBranches:
        """Every branch with its depth from its own intercept, and from its crossover distance."""
        found = self.found
        ground = self._analysis.arrivals.ground.elevation_at(self.found.x)
        rows = found.layer - 2
        columns = np.arange(len(found))
        times = self._times_at(found.x)
        cover = 1 / self.velocities[0].at(found.x)
        slowness = np.array(
            [[cover, cover], *(np.tile(np.array(p.slowness)[:, None], len(found)) for p in self.planes)]
        )
        above = self._datum.frame(found.x, ground)[1]
        lag = found.crossover * (
            slowness[rows, found.curve % 2, columns] - slowness[rows + 1, found.curve % 2, columns]
        )
        lifts = np.array([0, *(plane.rates[0] for plane in self.planes)])  # crossovers are seen on the ground
        from_crossover = np.vstack([0 * lag, times])[rows, columns] + lag + above * (lifts[rows] - lifts[rows + 1])
        depths = []
        for own in (found.intercept, from_crossover):
            times[rows, columns] = own
            depths.append(ground - self._elevations(found.x, np.nan_to_num(times))[rows, columns] + 0 * own)
        return found.put(slice(None), intercept_depth=depths[0], crossover_depth=depths[1])
