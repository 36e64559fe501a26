"""Starting models that depend only on the set of picks."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from mintrop.layered.model.layers import FASTEST, SLOWEST, Interface, Layer, LayeredModel
from mintrop.numerics.arrays import Floats
from mintrop.survey.arrivals import Arrivals

RANGES = 24
"""The line's travel-time curve is averaged in this many ranges of distance, which are narrow near the shot."""

SHARPNESS = 3.0
"""Broken lines are averaged with weights of their misfit to minus this power. The best alone would jump about."""

LEAST_CONTRAST = 1.3
"""Each layer of a start is at least this many times as fast as the one above."""

LATERAL_CONTRAST = 1.5
"""The two ends of a line get a start of their own if their depths, or their covers, differ by this factor."""

FURTHEST_CROSSOVER = 0.6
"""A crossover beyond this share of the longest offset is taken as no sign of a refractor."""

FEWEST_PICKS = 6
"""Each end needs so many picks for that."""


def starts(arrivals: Arrivals, count: int) -> Iterator[LayeredModel]:
    """Uniform layers parallel to the ground. If the line's two ends are unlike, layers that join those of each end."""
    slowness, crossovers = _branches(arrivals, count)
    yield _model(arrivals, slowness, _depths(slowness, crossovers)[:, None])
    at, contrast = _change_of_cover(arrivals)
    two_covers = contrast > LATERAL_CONTRAST
    at = at if two_covers else float(arrivals.stations[[0, -1]].mean())
    ends = np.array([arrivals.picks.shot_x, arrivals.picks.receiver_x])
    sides = [ends.max(axis=0) < at + arrivals.spacing / 2, ends.min(axis=0) > at - arrivals.spacing / 2]
    if min(side.sum() for side in sides) < FEWEST_PICKS:
        return
    branches = [_branches(arrivals.take(side), count) for side in sides]
    own, crossovers = (np.column_stack(part) for part in zip(*branches, strict=True))
    reach = np.array([arrivals.distance[side].max() for side in sides])
    if two_covers:  # a refractor that one side does not show must not come first across the contact either
        crossovers[-1] = np.where(
            crossovers[-1] > FURTHEST_CROSSOVER * reach, 2 * arrivals.distance.max(), crossovers[-1]
        )
    common = own.min(axis=1) if two_covers else np.sqrt(own.prod(axis=1))
    covers = own[0] if two_covers else common[[0, 0]]
    at_ends = np.array([_depths(np.r_[covers[side], common[1:]], crossovers[:, side]) for side in (0, 1)]).T
    middles = (arrivals.stations[[0, -1]] + at) / 2
    model = _model(arrivals, common, np.array([np.interp(arrivals.nodes, middles, pair) for pair in at_ends]))
    if two_covers:
        yield model.with_layer(0, velocities=tuple((1 / covers).clip(SLOWEST, FASTEST).tolist()), contacts=(at,))
    elif abs(np.diff(np.log(at_ends))).max() > np.log(LATERAL_CONTRAST):
        yield model


def _depths(slowness: Floats, crossovers: Floats) -> Floats:
    """The depths of level layers by the intercept-time method: t = sum(2 h sqrt(s**2 - s_refractor**2))."""
    thickness = np.zeros(len(crossovers))
    for index, intercept in enumerate(np.cumsum(-np.diff(slowness) * crossovers)):
        vertical = 2 * np.sqrt(slowness[: index + 1] ** 2 - slowness[index + 1] ** 2)
        thickness[index] = (intercept - vertical[:-1] @ thickness[:index]) / vertical[-1]
    return np.cumsum(thickness)


def _model(arrivals: Arrivals, slowness: Floats, depths: Floats) -> LayeredModel:
    ground = Interface(arrivals.ground.x, arrivals.ground.elevation)
    x = arrivals.nodes
    tops = [ground, *(Interface(x, ground.at(x) - depth) for depth in depths)]
    velocities = (1 / slowness).clip(SLOWEST, FASTEST).tolist()
    return LayeredModel(tuple(Layer(top, (velocity,)) for top, velocity in zip(tops, velocities, strict=True)))


def _change_of_cover(arrivals: Arrivals) -> tuple[float, float]:
    """The x that best parts the picks beside the shots into two groups of velocity, and the ratio of those."""
    order = np.lexsort((arrivals.distance, arrivals.curve))
    near = order[np.diff(arrivals.curve[order], prepend=-1) > 0]
    near = near[arrivals.distance[near] <= 2.1 * arrivals.spacing]
    x = (arrivals.source_x + arrivals.station_x)[near] / 2
    speed = np.log(arrivals.distance[near] / arrivals.picks.time[near])[np.argsort(x, kind="stable")]
    if len(x) < 2:
        return np.nan, 1.0
    cut = min(range(1, len(x)), key=lambda n: sum(abs(part - np.median(part)).sum() for part in np.split(speed, [n])))
    contrast = np.exp(abs(np.median(speed[:cut]) - np.median(speed[cut:])))
    return float(np.sort(x)[cut - 1 : cut + 1].mean()), float(contrast)


def _median_curve(arrivals: Arrivals) -> tuple[Floats, Floats, Floats]:
    """In each range of distance: the mean distance, the time at the median slowness, and the number of picks."""
    distance = arrivals.distance
    group = np.floor(RANGES * np.sqrt(distance / distance.max()) - 1e-9)
    members = [group == each for each in np.unique(group)]
    middle = np.array([np.mean(distance[each]) for each in members])
    slowness = np.array([np.median(arrivals.picks.time[each] / distance[each]) for each in members])
    return middle, middle * slowness, np.sum(members, axis=1)


def _branches(arrivals: Arrivals, count: int) -> tuple[Floats, Floats]:
    """The slownesses and the crossover distances of a broken line from the origin through the median curve.

    Medians leave wild picks out from the first step.
    """
    distance, time, size = _median_curve(arrivals)
    weight = np.sqrt(size) / (time + 0.2 * np.median(time))
    places = np.geomspace(distance[0], max(distance[-1], 2 * distance[0]), 16 - count)
    crossovers = np.array(list(combinations(places, count - 1)))
    edges = np.pad(crossovers, ((0, 0), (1, 1)), constant_values=(0, np.inf))
    design = np.diff(np.minimum(distance[:, None], edges[:, None]), axis=2) * weight[:, None]
    normal = design.mT @ design
    usual = time[-1] / distance[-1]
    ridge = 1e-6 * normal.max()
    pull = (weight * time) @ design + ridge * usual
    slowness = np.linalg.solve(normal + ridge * np.eye(count), pull[..., None])[..., 0].clip(usual / 5)
    for index in range(1, count):
        slowness[:, index] = np.minimum(slowness[:, index], slowness[:, index - 1] / LEAST_CONTRAST)
    misfit = (((design @ slowness[..., None])[..., 0] - weight * time) ** 2).sum(axis=1)
    share = (misfit.min() / (misfit + 1e-30)) ** SHARPNESS + 1e-30
    return np.exp(share @ np.log(slowness) / share.sum()), np.exp(share @ np.log(crossovers) / share.sum())
