"""A line's picks dealt to layers, with the fit behind each layer's velocity."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mintrop.delay_time.assignment import assign_layers
from mintrop.delay_time.depths import migrate, thicknesses
from mintrop.delay_time.direct import DirectWave, fit_direct
from mintrop.delay_time.settings import Settings
from mintrop.delay_time.time_term import TimeTermProblem, TimeTerms, distance_along
from mintrop.delay_time.velocity import Velocity, vertical_slowness
from mintrop.layered.model import FASTEST, SLOWEST
from mintrop.survey.arrays import Bools, Floats, Ints
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.errors import MintropError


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

    @cached_property
    def direct(self) -> DirectWave | None:
        """The fit of the direct wave, if any was picked."""
        return fit_direct(self.arrivals, self.chosen(0)) if self.chosen(0).any() else None

    @cached_property
    def cover(self) -> Velocity:
        """The top layer's velocity."""
        if typed := self.typed(0):
            return typed
        if self.direct is None:
            raise MintropError("No pick is a direct wave. Pick traces near a shot, or give layer 1 a velocity.")
        return checked(self.direct.mean, 0)

    @cached_property
    def time_terms(self) -> list[TimeTerms]:
        """The time-terms of each refractor.

        A first solution takes the refractors to follow the ground. The second measures distances along the
        refractors that the first found, and allows for buried shots.
        """
        self._require_head_waves()
        arrivals, x = self.arrivals, self.arrivals.nodes
        problem = TimeTermProblem(arrivals, distance_along(arrivals, arrivals.ground.elevation_at(x), np.ptp(x) / 4))
        first = [problem.solve(self.chosen(index), self.typed(index), passes=1) for index in range(1, self.count)]
        velocities = [self.cover, *(checked(terms.velocity, index) for index, terms in enumerate(first, 1))]
        tops = migrate(arrivals, thicknesses(x, [terms.delay for terms in first], velocities))
        second = []
        for index in range(1, self.count):
            reach = max(np.ptp(arrivals.stations) / 4, 2 * np.mean(tops[0] - tops[index]))
            problem = TimeTermProblem(
                arrivals, distance_along(arrivals, tops[index], reach), (), self.uphole(velocities[index])
            )
            second.append(problem.solve(self.chosen(index), self.typed(index)))
        return second

    @cached_property
    def velocities(self) -> list[Velocity]:
        """Each layer's velocity."""
        return [self.cover, *(checked(terms.velocity, index) for index, terms in enumerate(self.time_terms, 1))]

    def uphole(self, refractor: Velocity) -> Floats:
        """The time that each head wave saves because its shot is buried in the top layer."""
        picks = self.arrivals.picks
        return picks.shot_depth * vertical_slowness(self.cover.at(picks.shot_x), refractor.at(picks.shot_x))

    def _require_head_waves(self) -> None:
        if self.count < 2:
            raise MintropError("The picks show no refractor. Pick further from the shots, or set the number of layers.")
        for index in range(1, self.count):
            if len(np.unique(self.arrivals.distance[self.chosen(index)].round(2))) < 2:
                raise MintropError(
                    f"Too few picks come from layer {index + 1}. Use fewer layers, or assign picks to that layer."
                )


def analyse(arrivals: Arrivals, settings: Settings) -> Analysis:
    """Deal the arrivals to layers. Everything else is computed when it is asked for."""
    assignment = assign_layers(arrivals, settings.layer_count)
    return Analysis(arrivals, settings, assignment.layer, assignment.count)


def checked(velocity: Velocity, index: int) -> Velocity:
    """The velocity, if an earth material can have it."""
    for value in velocity.values:
        if not SLOWEST <= value <= FASTEST:
            raise MintropError(
                f"Layer {index + 1} comes out at {value:.0f} m/s, which no ground has. "
                "Check the geometry, the time unit and the layer assignment."
            )
    return velocity
