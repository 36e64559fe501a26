"""The velocities that rays measure."""

from dataclasses import dataclass

import numpy as np

from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.rays.tracing import Rays


@dataclass(frozen=True)
class RayVelocities:
    """The velocity in m/s along the rays in each of the `layers`, and in their `zones`; NaN where no ray goes.

    `errors` are the half-widths of the zones' 95 % bands, if a refinement gave them.
    """

    layers: tuple[float, ...]
    zones: tuple[tuple[float, ...], ...]
    errors: tuple[tuple[float, ...], ...] | None = None


def ray_velocities(model: LayeredModel, rays: Rays) -> RayVelocities:
    """V = sum(length) / sum(time), over the legs of all rays in a layer or a zone.

    The velocity at the top of a graded layer is an extrapolation, while the picks fix this one.
    """
    counts = [len(layer.velocities) for layer in model.layers]
    first = np.cumsum([0, *counts])
    ends = np.flatnonzero(rays.zone >= 0)
    zone = rays.zone[ends]
    length = np.hypot(rays.x[ends] - rays.x[ends - 1], rays.z[ends] - rays.z[ends - 1])
    time = length / np.concatenate([layer.velocities for layer in model.layers])[zone]
    for index, layer in enumerate(model.layers):
        if layer.gradient.power or layer.variation:
            here = (zone >= first[index]) & (zone < first[index + 1])
            x, z = ((values[ends[here]] + values[ends[here] - 1]) / 2 for values in (rays.x, rays.z))
            time[here] /= layer.factor_at(x) * layer.gradient.ratio(model.elevations(x)[index] - z)
    lengths, times = (np.bincount(zone, values, first[-1]) for values in (length, time))
    with np.errstate(invalid="ignore"):
        layers = np.add.reduceat(lengths, first[:-1]) / np.add.reduceat(times, first[:-1])
        zones = np.split(lengths / times, first[1:-1])
    return RayVelocities(tuple(layers.tolist()), tuple(tuple(each.tolist()) for each in zones))
