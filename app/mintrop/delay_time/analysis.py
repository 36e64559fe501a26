"""A line's picks assigned to layers, with the fit behind each layer's velocity."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mintrop.delay_time.assignment import assign_layers
from mintrop.delay_time.depths import migrate, thicknesses
from mintrop.delay_time.direct import DirectWave, fit_direct
from mintrop.delay_time.refractor import Refractor
from mintrop.delay_time.settings import Estimator, Method, Settings
from mintrop.delay_time.time_term import TimeTermProblem, distance_along
from mintrop.delay_time.velocity import Velocity, vertical_slowness
from mintrop.layered.model.layers import FASTEST, SLOWEST
from mintrop.messages.message import Message
from mintrop.messages.quantities import Length, Ordinal, Speed
from mintrop.numerics.arrays import Bools, Ints
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.errors import MintropError

ZONED = (Estimator.TIME_TERM, Estimator.MINUS, Estimator.ARC_LENGTH, Estimator.GRM)
"""The estimators that give a velocity for each zone."""

HARD_SURFACE = 1500.0
"""No dry or loose soil is this fast, in m/s."""


@dataclass(frozen=True, eq=False)
class Analysis:
    """`layer` is each arrival's layer, from 1. Elsewhere `index` counts layers from 0, so refractors start at 1."""

    arrivals: Arrivals
    settings: Settings
    layer: Ints
    count: int

    def chosen(self, index: int) -> Bools:
        """Which arrivals came through a layer."""
        return self.layer == index + 1

    def typed(self, index: int) -> Velocity | None:
        """The velocity that the user gave a layer."""
        value = self.settings.layers[index].velocity
        return None if value is None else Velocity((value,), (0.0,))

    def estimator(self, index: int, method: Method | None = None) -> Estimator:
        """The estimator that a layer's velocity comes from, unless it is typed."""
        own = self.settings.layers[index]
        wanted = own.estimator or ((method or self.settings.method).estimator if index else Estimator.DIRECT)
        return Estimator.MINUS if index and own.contacts and wanted not in ZONED else wanted

    def estimate(self, index: int, estimator: Estimator) -> Velocity:
        """A layer's velocity by one estimator, or an error that says why it gives none."""
        if index:
            return checked(self.refractors[index - 1].estimate(estimator), index)
        return checked(self.direct.along_line() if estimator is Estimator.ALONG_LINE else self.direct.mean, 0)

    def velocity(self, index: int, method: Method | None = None) -> Velocity:
        """The velocity that a method's section gives a layer; by default the method of the settings."""
        return self.typed(index) or self.estimate(index, self.estimator(index, method))

    @cached_property
    def direct(self) -> DirectWave:
        """The fit of the direct wave."""
        return fit_direct(self.arrivals, self.chosen(0))

    @cached_property
    def cover(self) -> Velocity:
        """The top layer's velocity."""
        return self.velocity(0)

    @cached_property
    def refractors(self) -> list[Refractor]:
        """Each refractor with its time-terms.

        A first solution takes the refractors to follow the ground. The second measures distances along the
        refractors that the first found, and allows for zones and buried shots.
        """
        self._require_head_waves()
        arrivals = self.arrivals
        x = self.arrivals.nodes
        picks = self.arrivals.picks
        found = list[Refractor]()
        problem = TimeTermProblem(arrivals, distance_along(arrivals, arrivals.ground.elevation_at(x), np.ptp(x) / 4))
        first = [problem.solve(self.chosen(index), self.typed(index), passes=1) for index in range(1, self.count)]
        velocities = [self.cover, *(checked(terms.velocity, index) for index, terms in enumerate(first, 1))]
        tops = migrate(arrivals, thicknesses(x, [terms.delay for terms in first], velocities))
        for index in range(1, self.count):
            own = self.settings.layers[index]
            chosen = self.chosen(index)
            typed = self.typed(index)
            reach = max(np.ptp(arrivals.stations) / 4, 2 * np.mean(tops[0] - tops[index]))
            uphole = picks.shot_depth * vertical_slowness(
                self.cover.at(picks.shot_x), velocities[index].at(picks.shot_x)
            )
            problem = TimeTermProblem(
                arrivals, distance_along(arrivals, tops[index], reach), () if typed else own.contacts, uphole
            )
            checked((terms := problem.solve(chosen, typed)).velocity, index)
            found.append(Refractor(arrivals, chosen, own, self.cover, tuple(found), problem, terms))
        return found

    def _require_head_waves(self) -> None:
        if self.count < 2:
            raise MintropError(self._no_refractor())
        for index in range(1, self.count):
            if len(np.unique(self.arrivals.distance[self.chosen(index)].round(2))) < 2:
                raise MintropError(
                    f"Too few picks come from layer {index + 1}.", "Use fewer layers, or assign picks to that layer."
                )

    def _no_refractor(self) -> Message:
        """What one straight branch says of the ground. The least depth is that of a crossover at the longest offset."""
        velocity = self.direct.mean.values[0]
        if velocity > HARD_SURFACE:
            return Message("hard_surface", velocity=Speed(velocity))
        rock = max(HARD_SURFACE, 2 * velocity)
        depth = self.arrivals.distance.max() / 2 * np.sqrt((rock - velocity) / (rock + velocity))
        return Message("no_refractor", velocity=Speed(velocity), rock=Speed(rock), depth=Length(depth))


def analyse(arrivals: Arrivals, settings: Settings) -> Analysis:
    """Assign the arrivals to layers. Everything else is computed when it is asked for.

    Parameters
    ----------
    arrivals
        First breaks in seconds, at positions in metres in the plane of the line.
    settings
        The number of layers, and any velocities in m/s that are held.
    """
    assignment = assign_layers(arrivals, settings.layer_count)
    return Analysis(arrivals, settings, assignment.layer, assignment.count)


def checked(velocity: Velocity, index: int) -> Velocity:
    """The velocity, if an earth material can have it."""
    for value in velocity.values:
        if not SLOWEST <= value <= FASTEST:
            raise MintropError(Message("impossible_layer", layer=Ordinal(index + 1), velocity=Speed(value)))
    return velocity
