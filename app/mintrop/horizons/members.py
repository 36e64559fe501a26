"""The models that are averaged. Each gives its velocities under the stations, and the depth of its rays."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from mintrop.layered.inversion.fit import GroundFit, LayeredFit
from mintrop.layered.inversion.ground import Ground
from mintrop.layered.rays.reach import depth_sampled, ray_depths
from mintrop.numerics.arrays import Floats
from mintrop.tomography.smooth_fit import SmoothFit
from mintrop.tomography.smooth_ground import velocity_jumps

LAYERED_INFLATION, SMOOTH_INFLATION = 1.9, 1.6
"""The factors on the posteriors' standard deviations. Ground varies in ways that no model has, so on known earths the
95 % band of the posterior alone holds only about 65 % of the true depths for layers, and 75 % for smooth ground."""

SHARP_RISE = np.log(1.25)
"""A boundary is sharp if ln(V) jumps by this much across it."""


@dataclass(frozen=True, eq=False)
class Member:
    """A fit with its posterior probability.

    `log_velocity` gives ln(V) of a ground of its kind, with a row per station and a column per depth. `reach` is the
    depth of its rays under each station, in metres.
    """

    fit: GroundFit[Any, Any]
    probability: float
    sharp: bool
    reach: Floats
    log_velocity: Callable[[Any], Floats]

    def draws(self, pairs: int) -> Iterator[Floats]:
        """ln(V) of grounds drawn from the inflated posterior, in pairs on opposite sides of the fit."""
        fit = self.fit
        inflation = LAYERED_INFLATION if isinstance(fit, LayeredFit) else SMOOTH_INFLATION
        for change in inflation * fit.uncertainty.draws(pairs):
            for step in (change, -change):
                yield self.log_velocity(fit.ground_after(step))


def of_layers(fit: LayeredFit, probability: float, depths: Floats) -> Member:
    """A layered model, sampled at these depths in metres."""
    x = fit.arrivals.stations
    elevation = fit.model.ground.at(x) - depths[:, None]

    def log_velocity(ground: Ground) -> Floats:
        return np.log(ground.model.velocity_at(x, elevation)).T

    reach = ray_depths(fit.model, fit.rays, x)
    return Member(fit, probability, velocity_jumps(fit.model, x).max() >= SHARP_RISE, reach, log_velocity)


def of_smooth(fit: SmoothFit, probability: float, depths: Floats) -> Member:
    """A smooth model, sampled at these depths in metres."""
    x = fit.arrivals.stations
    mesh = fit.ground.mesh
    places = mesh.places(np.repeat(x, len(depths)), np.tile(depths, len(x)))
    crossed = np.unique(mesh.tracer.lengths(fit.rays).indices)
    column, row = np.divmod(crossed, mesh.tracer.grid.shape[0])
    reach = depth_sampled(mesh.tracer.grid.x[column], mesh.tracer.grid.depth[row], x)
    sharp = fit.ground.rise >= SHARP_RISE
    return Member(fit, probability, sharp, reach, lambda ground: ground.log_velocity(places).reshape(len(x), -1))
