"""The 95 % bands of a refined model's velocities, by averaging over the models that have as many layers."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from mintrop.layered.bands.depths import NORMAL_95, Weighted
from mintrop.layered.inversion.fit import LayeredFit
from mintrop.layered.inversion.ground import LayerProfile
from mintrop.layered.inversion.unknowns import Linear
from mintrop.layered.rays.velocities import RayVelocities, ray_velocities
from mintrop.numerics.arrays import Floats
from mintrop.numerics.fitting import between_nodes

Bands = tuple[tuple[float, ...], ...]
"""The half-width in m/s of each zone's band, for each layer."""

Level = Callable[[LayeredFit, int], tuple[float, Linear]]
"""Gives ln(V / V0) of the velocity in question for a fit's layer, and the derivatives of that."""


def velocity_bands(best: LayeredFit, fits: Sequence[Weighted]) -> Bands:
    """The bands of the velocities in the section's table; 0 for one that is held."""

    def level(fit: LayeredFit, index: int) -> tuple[float, Linear]:
        slopes = fit.ground.profile_slopes(index, fit.unknowns)
        return fit.ground.profiles[index].mean, slopes.row(LayerProfile._fields.index("mean"))

    return _bands(best, fits, level)


def measured_velocities(best: LayeredFit, fits: Sequence[Weighted]) -> RayVelocities:
    """The velocities along the rays, with their bands. Each is that of the layer's gradient at some one depth."""
    measured = cache(lambda fit: ray_velocities(fit.model, fit.rays))

    def level(fit: LayeredFit, index: int) -> tuple[float, Linear]:
        layer = fit.model.layers[index]
        top = np.log(layer.velocity_at(fit.arrivals.stations)).mean()
        rise = float(np.nan_to_num(np.log(measured(fit).layers[index]) - top))
        power = layer.gradient.power
        stretch = float(np.clip(rise / power, 0, 20)) if power else 0.0  # ln(1 + depth / scale)
        slopes = fit.ground.profile_slopes(index, fit.unknowns)
        return rise, slopes.row(0) * stretch + slopes.row(1) * (power * np.expm1(-stretch))

    return replace(measured(best), errors=_bands(best, fits, level))


def _bands(best: LayeredFit, fits: Sequence[Weighted], level: Level) -> Bands:
    x = best.arrivals.stations
    alike = [each for each in fits if each.fit.ground.count == best.ground.count]
    total = sum(each.weight for each in alike)

    def band(index: int, places: Floats) -> float:
        own = _log_velocity(best, index, places, level)[0]
        found = [(weight, *_log_velocity(fit, index, places, level)) for fit, weight in alike]
        variance = sum(weight * (variance + (mean - own) ** 2) for weight, mean, variance in found) / total
        return float(NORMAL_95 * np.exp(own) * np.sqrt(variance))

    bands = []
    for index, layer in enumerate(best.model.layers):
        zone = np.searchsorted(layer.contacts, x)
        middles = np.convolve(np.r_[x[0], layer.contacts, x[-1]], [0.5, 0.5], "valid")
        bands.append(tuple(band(index, x[zone == n] if n in zone else middles[[n]]) for n in range(len(middles))))
    return tuple(bands)


def _log_velocity(fit: LayeredFit, index: int, x: Floats, level: Level) -> tuple[float, float]:
    """The mean and the variance of a layer's log velocity, averaged over these places."""
    layer = fit.model.layers[index]
    rise, rise_slopes = level(fit, index)
    slopes = fit.ground.velocity_slopes(index, fit.unknowns).row(np.searchsorted(layer.contacts, x))
    if layer.variation:
        nodes, shares = between_nodes(layer.variation.x, x)
        slopes += Linear(fit.unknowns.columns["variation", index][nodes], shares)
    probe = (slopes.mean() + rise_slopes).matrix(fit.unknowns.size).toarray()[0]
    variance = max(float(probe @ fit.uncertainty.factor.solve(probe)), 0.0)
    return float(np.log(layer.velocity_at(x)).mean() + rise), variance
