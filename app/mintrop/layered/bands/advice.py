"""What a further measurement would do to the bands, and how well each borehole follows from the others."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import itemgetter

import numpy as np

from mintrop.layered.bands.depths import (
    NORMAL_95,
    Weighted,
    depth_slopes,
    depth_variance,
    gaussians,
    holes_to,
    unsampled_variance,
)
from mintrop.layered.inversion.data_terms import SHOTS
from mintrop.layered.inversion.fit import LayeredFit, Report
from mintrop.layered.rays.derivatives import jacobian
from mintrop.layered.rays.tracing import trace
from mintrop.layered.section import Prediction
from mintrop.messages.message import Message
from mintrop.messages.quantities import Length, Ordinal, Position
from mintrop.numerics.arrays import Floats
from mintrop.numerics.banded import Sparse
from mintrop.survey.boreholes import depth_error
from mintrop.survey.picks import Picks

MOST_PLACES = 24
"""Boreholes and shots are tried at no more places than this."""

GEOPHONES = 12
"""So many further geophones are tried beside a shot, out to where the head wave overtakes the direct wave."""

WORTH_SAYING = 0.05
"""The least share by which a measurement must narrow the mean band."""


def advice(fits: Sequence[Weighted], half_width: float) -> tuple[Message, ...]:
    """The best place for a borehole and for closer geophones, the more useful first.

    Each is judged on the last refractor, whose band has this mean `half_width` in metres. A measurement of variance R,
    with covariance c to a depth, takes c**2 / R off the variance of that depth.
    """
    best = fits[0].fit
    x = best.arrivals.stations
    index = len(best.model.layers) - 1
    weight, mean, variance = (np.array(part) for part in zip(*gaussians(best, fits, index, x), strict=True))
    apart = np.sqrt(weight / weight.sum())[:, None] * (mean - weight @ mean / weight.sum())
    total = variance[0] + (apart**2).sum(axis=0)
    found = []
    for options in (_boreholes(best, apart, total), _geophones(best, total)):
        shares = [(np.sqrt(left.clip(0)).mean() / np.sqrt(total).mean(), measurement) for left, measurement in options]
        found += sorted(shares, key=itemgetter(0))[:1]
    return tuple(
        Message(
            "narrower_band",
            measurement=measurement,
            layer=Ordinal(index + 1),
            before=Length(half_width),
            after=Length(share * half_width),
        )
        for share, measurement in sorted(found, key=itemgetter(0))
        if share < 1 - WORTH_SAYING
    ) or (Message("nothing_narrows"),)


def _last_refractor(fit: LayeredFit) -> Sparse:
    """The derivatives of its depth at each station."""
    return depth_slopes(fit, fit.ground.count - 1, fit.arrivals.stations).matrix(fit.unknowns.size)


def _some(count: int) -> list[int]:
    return np.unique(np.linspace(0, count - 1, min(count, MOST_PLACES)).round().astype(int)).tolist()


def _boreholes(fit: LayeredFit, apart: Floats, total: Floats) -> Iterator[tuple[Floats, Message]]:
    x = fit.arrivals.stations
    places = _some(len(x))
    depth = fit.model.depths(x)[-1]
    slopes = _last_refractor(fit)
    shared = slopes @ fit.uncertainty.factor.solve(slopes[places].toarray().T) + apart.T @ apart[:, places]
    index = len(fit.model.layers) - 1
    fitted = total - unsampled_variance(fit, index, x, holes_to(fit, index))
    for column, place in enumerate(places):
        left = fitted - shared[:, column] ** 2 / (fitted[place] + depth_error(depth, 0 * depth)[place] ** 2)
        left += unsampled_variance(fit, index, x, [*holes_to(fit, index), x[place]])
        yield (left, Message("further_borehole", layer=Ordinal(index + 1), x=Position(x[place])))


def _geophones(fit: LayeredFit, total: Floats) -> Iterator[tuple[Floats, Message]]:
    arrivals = fit.arrivals
    shots = fit.problem.picks.positions[SHOTS]
    x = arrivals.stations
    near = np.flatnonzero((shots > x[0] - arrivals.spacing) & (shots < x[-1] + arrivals.spacing))
    if not len(near):
        return
    near = near[_some(len(near))]
    direct = arrivals.distance[fit.rays.layer == 1]
    step = float(f"{min(max(direct.max(initial=0), arrivals.spacing) / GEOPHONES, arrivals.spacing / 2):.1g}")
    offsets = step * np.arange(1, GEOPHONES + 1) * np.where(shots[near] < x.mean(), 1, -1)[:, None]
    pairs = Picks(shots[near].repeat(GEOPHONES), (shots[near, None] + offsets).ravel(), np.zeros(offsets.size))
    design = (jacobian(fit.model, trace(fit.model, pairs)) @ fit.ground.chain(fit.unknowns)).toarray()
    design[np.arange(len(pairs)), fit.unknowns.columns[SHOTS][near].repeat(GEOPHONES)] = 1
    response = fit.uncertainty.factor.solve(design.T)
    covariance = _last_refractor(fit) @ response
    noise = (np.median(arrivals.picks.error) * fit.hyperparameters.noise) ** 2 * np.eye(GEOPHONES)
    for shot, rows in zip(shots[near], np.arange(len(pairs)).reshape(-1, GEOPHONES), strict=True):
        shared = covariance[:, rows]
        taken = (shared * np.linalg.solve(design[rows] @ response[:, rows] + noise, shared.T).T).sum(axis=1)
        yield (total - taken, Message("further_geophones", count=GEOPHONES, spacing=Length(step), x=Position(shot)))


def predictions(fit: LayeredFit, check: Report) -> tuple[Prediction, ...]:
    """Each held borehole's depth as the picks and the other boreholes give it, in a model of the same kind."""
    holes = fit.problem.boreholes
    found = []
    for row, (index, x) in enumerate(zip(holes.index.tolist(), holes.x.tolist(), strict=True)):
        without = LayeredFit(
            replace(fit.problem, boreholes=holes.without(row)), fit.state, fit.hyperparameters
        ).converged(check)
        deviation = np.sqrt(depth_variance(without, index, np.array([x]))[0])
        found.append(Prediction(index, x, float(without.model.depths([x])[index, 0]), float(NORMAL_95 * deviation)))
    return tuple(found)
