"""Finds the lateral changes of velocity that a misfit calls for."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mintrop.layered.derivatives import times_by_stretch
from mintrop.layered.fit import Fit
from mintrop.layered.model.editing import add_contact, remove_contact
from mintrop.layered.model.layers import FASTEST, SLOWEST, LayeredModel
from mintrop.layered.posterior import Posterior
from mintrop.layered.regrading import with_same_delays, with_variation

LEAST_CONTRAST = 1.15
"""A smaller change of velocity is left to the smooth variation."""
LEAST_GAIN = 8.0
"""A contact is tried only if it promises to take this much off the objective."""
EVEN_VARIATION = 0.015
"""The variation that a layer keeps while its contacts are scored."""
NARROWEST = 2.5
"""Station spacings."""
MOST_PLACES = 300
"""On a longer line, not every gap between stations is tried."""


def proposals(fit: Fit) -> Iterator[LayeredModel]:
    """Models with further zones that are worth a trial, the likeliest first."""
    layers = [index for index, layer in enumerate(fit.problem.start.layers) if not layer.varies_smoothly]
    found = sorted((_best_in(fit, index) for index in layers), key=lambda each: -each[0])
    yield from (model for gain, model in found[:2] if gain > 0)
    if 0 in layers and not any(fit.model.layers[0].locked_velocities):
        yield from _other_cover(fit)


def _best_in(fit: Fit, index: int) -> tuple[float, LayeredModel]:
    """Scores a change of slowness between each pair of places, less what the model's other unknowns could mimic.

    The layer's own smooth variation is set aside for this, since it would stand in for any zone.
    """
    layer, x, least = fit.model.layers[index], fit.arrivals.stations, NARROWEST * fit.arrivals.spacing
    places = ((x[1:] + x[:-1]) / 2)[1:-1][:: len(x) // MOST_PLACES + 1]
    places = places[abs(places[:, None] - np.array(layer.contacts)).min(axis=1, initial=np.inf) >= least]
    edges = np.sort(np.r_[places, layer.contacts])
    times = (
        times_by_stretch(fit.model, fit.rays, index, edges)
        .multiply((fit.weight / fit.arrivals.picks.error)[:, None])
        .tocsr()
    )
    even = replace(fit.scales, deviations={**fit.scales.deviations, f"variation {index}": EVEN_VARIATION})
    posterior, noise = Posterior(fit.equations, even), fit.posterior.noise
    shared = (times.T @ fit.equations.design).toarray()
    normal = (times.T @ times).toarray() - shared @ posterior.factor.solve(shared.T) / noise
    normal, downhill = np.pad(normal.cumsum(0).cumsum(1), (1, 0)), np.r_[0, np.cumsum(times.T @ posterior.unexplained)]
    bounds = np.r_[-np.inf, edges, np.inf]
    low, high = np.triu_indices(len(bounds), 1)
    zone, is_new = (bounds[:, None] >= np.array(layer.contacts)).sum(axis=1), np.isin(bounds, places).astype(int)
    count = is_new[low] + is_new[high]
    allowed = (
        (count > 0)
        & (zone[low] == np.searchsorted(layer.contacts, bounds[high]))
        & (bounds[high] - bounds[low] >= least)
    )
    allowed &= ~np.array(layer.locked_velocities)[zone[low]]
    precision = normal[low, low] + normal[high, high] - 2 * normal[low, high] + noise
    change = (downhill[high] - downhill[low]) / precision
    gain = np.where(
        allowed & (abs(change) > (1.0 if layer.variation else 0.5) * np.log(LEAST_CONTRAST)),
        change**2 * precision / fit.scales.variance - LEAST_GAIN * count,
        -np.inf,
    )
    best, model = int(gain.argmax()), fit.model
    if layer.variation:
        model = with_variation(with_variation(model, index, None), index, layer.variation.x)
    for end in (low[best], high[best]):
        model = add_contact(model, index, bounds[end], locked=False) if is_new[end] else model
    speeds = np.array(model.layers[index].velocities)
    speeds[np.searchsorted(model.layers[index].contacts, bounds[low[best]], "right")] *= np.exp(
        -np.clip(change[best], -0.3, 0.3)
    )
    return float(gain[best]), model.with_layer(index, velocities=tuple(speeds.clip(SLOWEST, FASTEST).tolist()))


def _other_cover(fit: Fit) -> Iterator[LayeredModel]:
    """A model with a contact in the top layer, if the picks beside the shots fall into two groups of velocity.

    Delay times take the faster cover for a refractor, and no small change of that model would find the contact. It is
    put where the depth changes most between the groups, and the refractors move so as to keep their delay times.
    """
    arrivals, model = fit.arrivals, fit.model
    order = np.lexsort((arrivals.distance, arrivals.curve))
    near = order[np.diff(arrivals.curve[order], prepend=-1) > 0]
    near = near[(arrivals.distance[near] <= 2.1 * arrivals.spacing)]
    near = near[np.argsort((arrivals.source_x + arrivals.station_x)[near])]
    x = (arrivals.source_x + arrivals.station_x)[near] / 2
    ratio = np.log(arrivals.distance[near] / arrivals.picks.time[near] / model.layers[0].velocity_at(x))
    if len(x) < 2:
        return
    cut = min(range(1, len(x)), key=lambda n: sum(abs(part - np.median(part)).sum() for part in np.split(ratio, [n])))
    factors = np.exp([np.median(ratio[:cut]), np.median(ratio[cut:])])
    middles, change = (arrivals.stations[1:] + arrivals.stations[:-1]) / 2, np.diff(model.depths(arrivals.stations)[1])
    between = (middles > x[cut - 1] - arrivals.spacing / 2) & (middles < x[cut] + arrivals.spacing / 2)
    if factors.max() / factors.min() < LEAST_CONTRAST**3 or not between.any():
        return
    at = float(middles[np.where(between, abs(change), -1).argmax()])
    cover = add_contact(model, 0, at, locked=False).layers[0]
    speeds = cover.velocities * factors[(np.r_[cover.contacts, np.inf] > at).astype(int)]
    speeds = speeds.clip(SLOWEST, max(0.8 * min(model.layers[1].velocities), SLOWEST))
    yield with_same_delays(model.with_layer(0, **vars(replace(cover, velocities=tuple(speeds.tolist())))), model)


def without_weak_contact(fit: Fit) -> LayeredModel | None:
    """The model without a free contact whose contrast is small or doubtful, or whose zone is too narrow to tell."""
    x, least, worst = fit.arrivals.stations, 0.6 * NARROWEST * fit.arrivals.spacing, (1.0, 0, 0)
    for index, layer in enumerate(fit.model.layers):
        many = fit.problem.start.layers[index].varies_smoothly
        for contact in np.flatnonzero(np.logical_not(layer.locked_contacts) & (not many)).tolist():
            one, other = fit.unknowns.zones[index][contact : contact + 2]
            error = np.sqrt(fit.posterior.factor.variances(np.array([[one, other]]), np.array([[1.0, -1.0]]))[0])
            contrast = abs(fit.unknowns.values[one] - fit.unknowns.values[other])
            width = np.diff(np.r_[x[0], layer.contacts, x[-1]][contact : contact + 3]).min()
            worst = min(
                worst,
                (
                    min(
                        contrast / max(np.log(LEAST_CONTRAST), 2 * error * np.sqrt(fit.scales.correlation)),
                        width / least,
                    ),
                    index,
                    contact,
                ),
            )
    return remove_contact(fit.model, *worst[1:]) if worst[0] < 1 else None
