"""The 95 % bands of a refined model, by Bayesian model averaging over the models that the search tried."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import scipy

from mintrop.layered.inversion.fit import LayeredFit
from mintrop.layered.inversion.unknowns import Linear
from mintrop.layered.model.layers import LayeredModel
from mintrop.numerics.arrays import Bools, Floats

NORMAL_95 = 1.96

LEAST_WEIGHT = 0.01
"""A model that is less probable than this is left out."""

GRADIENT_FORM_ERROR, CALIBRATION_RANGE = 0.05, 20.0
"""The share of a graded layer's rise by which its mean velocity is uncertain because the ground follows another law.
A borehole removes that to about so many depths from it."""

UNSAMPLED = (0.028, 0.064)
"""The least and the greatest share by which a layer's lower part, where no direct wave goes, varies on its own."""

SAME_REFRACTOR = 1.5
"""In a model with another number of layers, a refractor is the same if its mean depth is within this factor."""

LEAST_CONTRAST = 1.1
"""A refractor bends rays enough to be measured if it is this many times as fast as the layer above."""

SPIKE_SLOPE = 0.5
"""A depth that is reached by slopes steeper than this from both of its neighbours rests on one station."""


class Weighted(NamedTuple):
    """A fit, and its posterior probability."""

    fit: LayeredFit
    weight: float


def weighted(best: LayeredFit, tried: Sequence[LayeredFit]) -> list[Weighted]:
    """The fits that are probable enough to count, with the best first."""
    fits = [best, *(fit for fit in tried if fit is not best)]
    odds = np.exp(np.minimum([fit.score - best.score for fit in fits], 0))
    kept = np.flatnonzero(odds >= LEAST_WEIGHT * odds.sum())
    return [Weighted(fits[each], float(odds[each] / odds[kept].sum())) for each in kept]


def depth_bands(best: LayeredFit, fits: Sequence[Weighted], x: Floats, seen: Bools) -> tuple[Floats, Floats]:
    """The least and the greatest depth of each refractor at `x`, in metres.

    They are the 2.5 and 97.5 % points of a sum of Gaussians, one for each of the `fits`, and always include the depth
    of the `best` model. `seen` is where each refractor gives first arrivals.
    """
    unseen = _unseen_layers(best, x, seen) / NORMAL_95
    limits = []
    for index, depth in enumerate(best.model.depths(x)[1:], 1):
        weight, mean, variance = (np.array(part) for part in zip(*gaussians(best, fits, index, x), strict=True))
        deviation = np.sqrt(variance + unseen[index - 1] ** 2) + 1e-6
        low, high = (_quantile(weight / weight.sum(), mean, deviation, share) for share in (0.025, 0.975))
        least = NORMAL_95 * deviation[0] / 2
        limits.append(_over_breaks(best, index, x, np.minimum(low, depth - least), np.maximum(high, depth + least)))
    low, high = np.array(limits).transpose(1, 0, 2)
    depths = best.model.depths(x)
    hidden = no_faster(best.model, x)
    low = np.where(hidden, np.minimum(low, depths[:-1]), low)
    return low.clip(0), np.where(hidden, np.maximum(high, depths[1:] + best.ground.grid.diving_depth), high)


def no_faster(model: LayeredModel, x: Floats) -> Bools:
    """For each refractor and station, whether it is hardly faster than the layer above. It may then be at any depth."""
    speeds, depths = model.velocities(x), model.depths(x)
    return (speeds[1:] < LEAST_CONTRAST * speeds[:-1]) & (np.diff(depths, axis=0) > 0)


def gaussians(
    best: LayeredFit, fits: Sequence[Weighted], index: int, x: Floats
) -> Iterator[tuple[float, Floats, Floats]]:
    """The weight, mean and variance of the depth of the best model's refractor `index` in each fit that has it."""
    for fit, weight in fits:
        if own := _counterpart(best.model, index, fit.model, x):
            yield weight, fit.model.depths(x)[own], depth_variance(fit, own, x)


def _counterpart(model: LayeredModel, index: int, other: LayeredModel, x: Floats) -> int:
    if len(other.layers) == len(model.layers):
        return index
    apart = abs(np.log(other.depths(x)[1:].mean(axis=1) / model.depths(x)[index].mean()))
    return int(apart.argmin()) + 1 if apart.min() < np.log(SAME_REFRACTOR) else 0


def depth_slopes(fit: LayeredFit, index: int, x: Floats) -> Linear:
    """The derivatives of one refractor's depths. Where a layer has pinched out, they let it open again."""
    return fit.ground.depth_slopes(x, fit.unknowns, thinning=False)[index]


def depth_variance(fit: LayeredFit, index: int, x: Floats) -> Floats:
    """The variance of one refractor's depth in one fit."""
    return fit.uncertainty.variances(depth_slopes(fit, index, x)) + unsampled_variance(
        fit, index, x, holes_to(fit, index)
    )


def holes_to(fit: LayeredFit, index: int) -> list[float]:
    """The x of each held borehole that reaches this refractor."""
    return fit.problem.boreholes.x[fit.problem.boreholes.index == index].tolist()


def unsampled_variance(fit: LayeredFit, index: int, x: Floats, holes: list[float]) -> Floats:
    """What the parts of the layers above that no direct wave samples add to a depth's variance, away from `holes`."""
    variance = np.zeros(len(x))
    away = abs(x[:, None] - holes).min(axis=1, initial=np.inf) / fit.ground.usual_depth(index)
    for above, thickness in enumerate(np.diff(fit.model.depths(x), axis=0)[:index]):
        varies = ("variation", above) in fit.values
        share = np.clip(0.8 * varies * fit.hyperparameters.deviations.get(("variation", above), 0.0), *UNSAMPLED)
        variance += (share * thickness) ** 2 * -np.expm1(-away) * (not fit.problem.uniform)
        rise = np.log(fit.model.layers[above].gradient.ratio(thickness))
        variance += (GRADIENT_FORM_ERROR * rise * thickness) ** 2 * -np.expm1(-away / CALIBRATION_RANGE)
    return variance


def _quantile(weight: Floats, mean: Floats, deviation: Floats, share: float) -> Floats:
    low = (mean - 3 * deviation).min(axis=0)
    high = (mean + 3 * deviation).max(axis=0)
    for _ in range(30):
        middle = (low + high) / 2
        under = weight @ scipy.special.ndtr((middle - mean) / deviation) < share
        low = np.where(under, middle, low)
        high = np.where(under, high, middle)
    return low


def spikes(model: LayeredModel, x: Floats) -> Bools:
    """For each refractor and station, whether the depth stands out from both of its neighbours."""
    slopes = np.diff(model.depths(x)[1:]) / np.diff(x)
    before, after = slopes[:, :-1], slopes[:, 1:]
    found = (before * after < 0) & (np.minimum(abs(before), abs(after)) > SPIKE_SLOPE)
    return np.pad(found, ((0, 0), (1, 1)))[:, : len(x)]


def _over_breaks(fit: LayeredFit, index: int, x: Floats, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """A spike's band takes in its neighbours', and so does that of a station that may be across a step from here."""
    variances = fit.uncertainty.variances(fit.unknowns.each(("faults", 0))) * ~fit.ground.fixed_faults
    doubtful = spikes(fit.model, x)[index - 1]
    doubtful |= (abs(x[:, None] - fit.ground.faults) < NORMAL_95 * np.sqrt(variances)).any(axis=1)
    around = np.clip(np.arange(len(x)) + np.array([[-1], [0], [1]]), 0, len(x) - 1)
    return np.where(doubtful, low[around].min(axis=0), low), np.where(doubtful, high[around].max(axis=0), high)


def _unseen_layers(fit: LayeredFit, x: Floats, seen: Bools) -> Floats:
    """Away from where a layer gives first arrivals, it may have pinched out, and the one above make up its delay."""
    speeds = fit.model.velocities(x)
    depths = fit.model.depths(x)
    extra = np.zeros(seen.shape)
    for index in range(1, len(speeds) - 1):
        thickness = depths[index + 1] - depths[index]
        known = np.r_[-np.inf, x[seen[index - 1]], np.inf]
        after = np.searchsorted(known, x)
        away = np.minimum(known[after] - x, x - known[after - 1]) / np.maximum(thickness, 2 * fit.arrivals.spacing)
        upper, own = (
            np.sqrt(np.maximum(speeds[n] ** -2.0 - speeds[index + 1] ** -2.0, 1e-16)) for n in (index - 1, index)
        )
        share = np.minimum(own / upper, 1)
        open_ = thickness * np.minimum(away, 1)
        extra[index - 1] = np.maximum(extra[index - 1], open_ * share)
        extra[index:] = np.maximum(extra[index:], open_ * (1 - share))
    return extra
