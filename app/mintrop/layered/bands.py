"""The 95 % bands of a refined model, over all the kinds of model that the picks leave open."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import scipy

from mintrop.layered.fit import Fit
from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.unknowns import gradient_of
from mintrop.layered.weighing import Weighted
from mintrop.numerics.arrays import Bools, Floats
from mintrop.numerics.fitting import between_nodes

NORMAL_95 = 1.96


OTHER_LAW, CALIBRATED = 0.05, 20.0
"""The share of a graded layer's rise by which its mean velocity is uncertain because the ground follows another law.
A borehole removes that to about so many depths from it."""

UNSAMPLED, LEAST_VARIATION = 0.8, 0.035
"""The share of a layer's variation along the line that its lower part has of its own, where no direct wave goes, and
the least variation that this is reckoned from, unless the user asks for uniform layers."""

SAME_REFRACTOR = 1.35
"""In a model with another number of layers, a refractor is the same if its velocity is within this factor."""

SPIKE_SLOPE = 0.5
"""A depth that is reached by slopes steeper than this from both of its neighbours rests on one station."""


def depth_bands(best: Fit, fits: Sequence[Weighted], x: Floats, seen: Bools) -> tuple[Floats, Floats]:
    """The least and the greatest depth of each refractor at `x`, in metres.

    They are the 2.5 and 97.5 % points of a sum of Gaussians, one for each of the `fits`, and always include the depth
    of the `best` model. `seen` is where each refractor gives first arrivals.
    """
    depths, unseen, limits = best.model.depths(x)[1:], _unseen_layers(best, x, seen) / NORMAL_95, []
    for index, depth in enumerate(depths, 1):
        weight, mean, variance = (np.array(part) for part in zip(*gaussians(best, fits, index, x), strict=True))
        deviation = np.sqrt(variance + unseen[index - 1] ** 2) + 1e-6
        low, high = (_quantile(weight / weight.sum(), mean, deviation, share) for share in (0.025, 0.975))
        least = NORMAL_95 * deviation[0] / 2
        limits.append(_over_breaks(best, index, x, np.minimum(low, depth - least), np.maximum(high, depth + least)))
    return np.array(limits)[:, 0].clip(0), np.array(limits)[:, 1]


def gaussians(best: Fit, fits: Sequence[Weighted], index: int, x: Floats) -> Iterator[tuple[float, Floats, Floats]]:
    """The weight, mean and variance of the depth of the best model's refractor `index` in each fit that has it."""
    for fit, weight in fits:
        if own := _counterpart(best.model, index, fit.model, x):
            yield weight, fit.model.depths(x)[own], depth_variance(fit, own, x)


def _counterpart(model: LayeredModel, index: int, other: LayeredModel, x: Floats) -> int:
    if len(other.layers) == len(model.layers):
        return index
    apart = abs(np.log(other.velocities(x).mean(axis=1) / model.velocities(x)[index].mean()))
    return int(apart.argmin()) if apart.min() < np.log(SAME_REFRACTOR) else 0


def depth_variance(fit: Fit, index: int, x: Floats) -> Floats:
    """The variance of one refractor's depth in one fit."""
    nodes, shares = between_nodes(fit.model.layers[index].top.ramp_x, x)
    fitted = fit.posterior.factor.variances(fit.unknowns.nodes[index][nodes], shares) * optimism(fit)
    return fitted + unsampled_variance(fit, index, x, holes_to(fit, index))


def holes_to(fit: Fit, index: int) -> list[float]:
    """The x of each held borehole that reaches this refractor."""
    return [x for own, x, _ in fit.problem.holds.depths if own == index]


def unsampled_variance(fit: Fit, index: int, x: Floats, holes: list[float]) -> Floats:
    """What the parts of the layers above that no direct wave samples add to a depth's variance, away from `holes`."""
    thickness, variance = np.diff(fit.model.depths(x), axis=0), np.zeros(len(x))
    away = abs(x[:, None] - holes).min(axis=1, initial=np.inf) / fit.problem.thicknesses[:index].sum()
    for above in range(index):
        variation = max(
            fit.scales.deviations.get(f"variation {above}", 0.0), LEAST_VARIATION * (not fit.problem.uniform)
        )
        variance += (UNSAMPLED * variation * thickness[above]) ** 2 * -np.expm1(-away)
        rise = np.log(fit.model.layers[above].gradient.ratio(thickness[above]))
        variance += (OTHER_LAW * rise * thickness[above]) ** 2 * -np.expm1(-away / CALIBRATED)
    return variance


def optimism(fit: Fit) -> float:
    """The factor on variances by which picks that err together count as fewer, and none as better than its error."""
    return max(fit.arrivals.errors_known / fit.scales.variance, fit.scales.correlation)


def _quantile(weight: Floats, mean: Floats, deviation: Floats, share: float) -> Floats:
    low, high = (mean - 3 * deviation).min(axis=0), (mean + 3 * deviation).max(axis=0)
    for _ in range(30):
        middle = (low + high) / 2
        under = weight @ scipy.special.ndtr((middle - mean) / deviation) < share
        low, high = np.where(under, middle, low), np.where(under, high, middle)
    return low


def spikes(model: LayeredModel, x: Floats) -> Bools:
    """For each refractor and station, whether the depth stands out from both of its neighbours."""
    slopes = np.diff(model.depths(x)[1:]) / np.diff(x)
    before, after = slopes[:, :-1], slopes[:, 1:]
    found = (before * after < 0) & (np.minimum(abs(before), abs(after)) > SPIKE_SLOPE)
    return np.pad(found, ((0, 0), (1, 1)))[:, : len(x)]


def _over_breaks(fit: Fit, index: int, x: Floats, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """A spike's band takes in its neighbours', and so does that of a station that may be across a step from here."""
    unknowns, doubtful = fit.unknowns, spikes(fit.model, x)[index - 1]
    variances = fit.posterior.factor.variances(unknowns.steps[:, None], np.ones((len(unknowns.steps), 1)))
    doubtful |= (abs(x[:, None] - unknowns.faults) < NORMAL_95 * np.sqrt(variances)).any(axis=1)
    around = np.clip(np.arange(len(x)) + np.array([[-1], [0], [1]]), 0, len(x) - 1)
    return np.where(doubtful, low[around].min(axis=0), low), np.where(doubtful, high[around].max(axis=0), high)


def _unseen_layers(fit: Fit, x: Floats, seen: Bools) -> Floats:
    """Away from where a layer gives first arrivals, it may have pinched out, and the one above make up its delay."""
    speeds, depths, extra = fit.model.velocities(x), fit.model.depths(x), np.zeros(seen.shape)
    for index in range(1, len(speeds) - 1):
        thickness, known = depths[index + 1] - depths[index], np.r_[-np.inf, x[seen[index - 1]], np.inf]
        after = np.searchsorted(known, x)
        away = np.minimum(known[after] - x, x - known[after - 1]) / np.maximum(thickness, 2 * fit.arrivals.spacing)
        upper, own = (
            np.sqrt(np.maximum(speeds[n] ** -2.0 - speeds[index + 1] ** -2.0, 1e-16)) for n in (index - 1, index)
        )
        share, open_ = np.minimum(own / upper, 1), thickness * np.minimum(away, 1)
        extra[index - 1] = np.maximum(extra[index - 1], open_ * share)
        extra[index:] = np.maximum(extra[index:], open_ * (1 - share))
    return extra


def velocity_bands(best: Fit, fits: Sequence[Weighted]) -> tuple[tuple[float, ...], ...]:
    """The half-width in m/s of the band of each zone's mean velocity, for each layer; 0 for one that is held."""
    x, alike = best.arrivals.stations, [each for each in fits if len(each.fit.model.layers) == len(best.model.layers)]
    bands = []
    for index, layer in enumerate(best.model.layers):
        zone = np.searchsorted(layer.contacts, x)
        middles = np.convolve(np.r_[x[0], layer.contacts, x[-1]], [0.5, 0.5], "valid")
        places = [x[zone == n] if n in zone else middles[[n]] for n in range(len(layer.velocities))]
        own = _log_velocities(best, index, places)[0]
        found = [(weight, *_log_velocities(fit, index, places)) for fit, weight in alike]
        variance = sum(w * (v + (mean - own) ** 2) for w, mean, v in found) / sum(each.weight for each in alike)
        bands.append(tuple((NORMAL_95 * np.exp(own) * np.sqrt(variance)).tolist()))
    return tuple(bands)


def _log_velocities(fit: Fit, index: int, places: Sequence[Floats]) -> tuple[Floats, Floats]:
    """The mean and the variance of a layer's log velocity over each set of places."""
    model, unknowns, layer = fit.model, fit.unknowns, fit.model.layers[index]

    def means(model: LayeredModel) -> Floats:
        return np.array([np.log(model.velocities(x)[index]).mean() for x in places])

    slopes, mean = np.zeros((len(unknowns.values), len(places))), means(model)
    for column, x in enumerate(places):
        np.add.at(slopes[:, column], unknowns.zones[index][np.searchsorted(layer.contacts, x)], -1 / len(x))
        if layer.variation:
            nodes, shares = between_nodes(layer.variation.x, x)
            np.add.at(slopes[:, column], unknowns.variations[index][nodes], -shares / len(x))
    for place, nudge in zip(shapes := unknowns.shapes[index], 1e-3 * np.eye(2), strict=False):
        nudged = gradient_of(
            unknowns.values[shapes] + nudge, fit.problem.thicknesses[index], np.sign(layer.gradient.power)
        )
        slopes[place] = 1e3 * (means(model.with_layer(index, gradient=nudged)) - mean)
    return mean, (slopes * fit.posterior.factor.solve(slopes)).sum(axis=0).clip(0) * optimism(fit)


def released(fit: Fit) -> LayeredModel | None:
    """The model with the depths that are held by hand set free; None if there are none."""
    if not any(layer.top.locked.any() for layer in fit.model.layers):
        return None
    return LayeredModel(tuple(replace(each, top=each.top.put(slice(None), locked=False)) for each in fit.model.layers))
