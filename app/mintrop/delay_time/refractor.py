"""The curves of one refractor, and its velocity by every estimator."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mintrop.delay_time.composite import Composite, composite_curves
from mintrop.delay_time.datum import Datum
from mintrop.delay_time.depths import thicknesses
from mintrop.delay_time.dipping import Plane, plane_from_slopes
from mintrop.delay_time.grm import GrmCurve, GrmFamily, grm_curve, grm_family
from mintrop.delay_time.settings import Estimator, LayerSettings
from mintrop.delay_time.slopes import fit_zones, hobson_overton, propose_breaks, runs
from mintrop.delay_time.time_term import TimeTermProblem, TimeTerms, distance_along
from mintrop.delay_time.velocity import Velocity, vertical_slowness
from mintrop.layered.model.layers import FASTEST, SLOWEST
from mintrop.numerics.arrays import Bools, Floats
from mintrop.numerics.fitting import Straight, fit_straight
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.errors import MintropError


@dataclass(frozen=True, eq=False)
class SlopeFit:
    """A curve whose slope against `along` is the refractor's slowness, at the positions `x`, and its fit."""

    x: Floats
    along: Floats
    time: Floats
    fitted: Floats
    velocity: Velocity


@dataclass(frozen=True, eq=False)
class Refractor:
    """The top of layer `number`, under a `cover` and the refractors `above`. Parts are computed on demand.

    What an estimator needs to know of the layers above, it takes from their time-terms.
    """

    arrivals: Arrivals
    chosen: Bools
    settings: LayerSettings
    cover: Velocity
    above: tuple["Refractor", ...]
    problem: TimeTermProblem
    terms: TimeTerms

    @property
    def number(self) -> int:
        """The layer whose top this is."""
        return len(self.above) + 2

    def estimate(self, estimator: Estimator) -> Velocity:
        """The velocity by one estimator, or an error that says what the picks lack for it."""
        if estimator in (Estimator.MINUS, Estimator.ARC_LENGTH, Estimator.GRM):
            return self.slope_fit(estimator).velocity
        if estimator is Estimator.TIME_TERM:
            return self.problem.solve(self.chosen).velocity if self.settings.velocity else self.terms.velocity
        if estimator is Estimator.REGRESSION:
            slopes = [line for line in self.slopes if line]
            if not slopes:
                raise self._lacks("a shot with two of its head waves on one side")
            error = np.sqrt(sum(line.slope_error**2 for line in slopes)) / len(slopes)
            return Velocity.from_slowness(np.array([np.mean([line.slope for line in slopes])]), np.array([error]))
        if estimator is Estimator.DIP_CORRECTED:
            speed = self.plane.velocity
            plain = self.estimate(Estimator.REGRESSION)
            return Velocity((speed,), (plain.errors[0] * speed / plain.values[0],))
        if (found := hobson_overton(self.arrivals, self.chosen, self._along)) is None:
            raise self._lacks("a forward and a reverse shot whose head waves reach two of the same geophones")
        return found

    def _lacks(self, what: str) -> MintropError:
        return MintropError(f"Layer {self.number} lacks {what}.")

    @cached_property
    def _along(self) -> Floats:
        arrivals = self.arrivals
        x = self.arrivals.nodes
        return distance_along(arrivals, arrivals.ground.elevation_at(x), np.ptp(x) / 4)[arrivals.is_station]

    @cached_property
    def on_datum(self) -> tuple[Floats, Floats]:
        """The distance and the time of every arrival, as a head wave of this refractor on the sloping datum."""
        x = self.arrivals.station_x
        return Datum.through(self.arrivals).corrected(
            self.arrivals, vertical_slowness(self.cover.at(x), self.terms.velocity.at(x))
        )

    @cached_property
    def slopes(self) -> list[Straight | None]:
        """The slope that the reverse curves share on the datum, and that of the forward ones."""
        sides = [self.chosen & (self.arrivals.forward == side) for side in (0, 1)]
        return [
            fit_straight(self.on_datum[0][s], self.on_datum[1][s], self.arrivals.curve[s]) if s.any() else None
            for s in sides
        ]

    @cached_property
    def plane(self) -> Plane:
        """The plane that has these slopes."""
        reverse, forward = self.slopes
        if reverse is None or forward is None:
            raise self._lacks("a reverse shot, without which dip and velocity cannot be told apart")
        speeds = [self.cover.mean(self.arrivals.stations), *(upper.plane.velocity for upper in self.above)]
        if (
            found := plane_from_slopes(speeds, [u.plane.dip for u in self.above], (reverse.slope, forward.slope))
        ) is None:
            raise MintropError(f"No plane refractor has the slopes of layer {self.number}.", "Check its picks.")
        return found

    @property
    def dip(self) -> float:
        """The plane's dip from the horizontal in degrees, positive where it deepens with x."""
        return float(np.degrees(self.plane.dip + Datum.through(self.arrivals).dip))

    @cached_property
    def found_composite(self) -> Composite:
        """The composite curves with the reciprocal time that the picks give."""
        x = self.arrivals.stations
        transit = np.diff(self._along) / self.terms.velocity.at((x[1:] + x[:-1]) / 2)
        found = composite_curves(self.arrivals, self.chosen, self.arrivals.picks.time + self.problem.uphole, transit)
        if found is None:
            raise self._lacks("a reverse shot: at least two geophones must have its head wave from both directions")
        return found

    @property
    def composite(self) -> Composite:
        """The composite curves, with the user's reciprocal time if there is one."""
        given = self.settings.reciprocal_time
        return replace(self.found_composite, reciprocal=given, extrapolated=False) if given else self.found_composite

    def normal_thicknesses(self, x: Floats, delay: Floats, velocity: Velocity) -> tuple[Floats, Floats]:
        """The thickness of each layer above at `x` if this refractor has this delay and velocity, and their speeds."""
        delays = [np.interp(x, self.arrivals.nodes, upper.terms.delay) for upper in self.above]
        velocities = [self.cover, *(upper.terms.velocity for upper in self.above)]
        return thicknesses(x, [*delays, delay], [*velocities, velocity]).clip(0), np.array(
            [v.at(x) for v in velocities]
        )

    @cached_property
    def family(self) -> GrmFamily:
        """The GRM's curves."""
        composite = self.composite
        velocity = self.terms.velocity
        x = composite.x[composite.both]
        thickness, speeds = self.normal_thicknesses(x, composite.plus[composite.both], velocity)
        calculated = 2 * np.sum(thickness / (velocity.at(x) * vertical_slowness(speeds, velocity.at(x))), axis=0).mean()
        return grm_family(composite, self.arrivals.spacing, float(calculated), self.noise)

    @cached_property
    def grm(self) -> GrmCurve:
        """The curve of the XY in use."""
        curve = grm_curve(self.composite, self.family.proposed if self.settings.xy is None else self.settings.xy)
        if len(curve.x) < 2:
            raise self._lacks(f"forward and reverse head waves that are XY = {curve.xy:g} m apart")
        return curve

    @property
    def noise(self) -> float:
        """The standard error of a composite time in seconds: the median pick error over the root of the fold."""
        folds = max(self.chosen.sum() / self.found_composite.measured.sum(), 1)
        return float(np.median(self.arrivals.picks.error[self.chosen]) / np.sqrt(folds))

    def _curve(self, estimator: Estimator) -> tuple[Floats, Floats]:
        both = self.composite.both
        return (
            (self.grm.x, self.grm.analysis)
            if estimator is Estimator.GRM
            else (self.composite.x[both], self.composite.minus[both])
        )

    def slope_fit(self, estimator: Estimator) -> SlopeFit:
        """The refractor's velocity from a slope: time = distance / V + constant, in each zone.

            minus times   (t_forward - t_reverse + t_reciprocal) / 2 against distance (Hagedoorn, 1959)
            GRM           the velocity-analysis function against distance (Palmer, 1980)
            arc length    the minus times against sum(sqrt(dx**2 + dz**2)) along the refractor (Singh, 1979)

        The refractor's elevation z depends on V, so the arc length is iterated five times.
        """
        x, time = self._curve(estimator)
        fit = self._fit(x, np.interp(x, self.arrivals.stations, self._along), time)
        for _ in range(5 * (estimator is Estimator.ARC_LENGTH)):
            depth = self.normal_thicknesses(x, self.composite.plus[self.composite.both], fit.velocity)[0].sum(axis=0)
            arcs = np.hypot(np.diff(x), np.diff(self.arrivals.ground.elevation_at(x) - depth))
            fit = self._fit(x, np.cumsum(np.r_[x[0], arcs]), time)
        return fit

    def _fit(self, x: Floats, along: Floats, time: Floats) -> SlopeFit:
        found = fit_zones(x, along, time, runs(x, self.arrivals.spacing), self.settings.contacts)
        if found is None or not all(SLOWEST <= value <= FASTEST for value in found[0].values):
            raise self._lacks(
                "enough geophones with head waves from both directions" + " in each zone" * bool(self.settings.contacts)
            )
        return SlopeFit(x, along, time, found[1], found[0])

    def proposed_contacts(self, estimator: Estimator) -> tuple[float, ...]:
        """The breaks in the minus times, or in the GRM's velocity analysis."""
        return propose_breaks(*self._curve(estimator), 0.5 * self.noise)
