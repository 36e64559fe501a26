"""Starting models: a velocity in m/s for each cell of a grid."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from mintrop.layered.model.layers import FASTEST, SLOWEST, LayeredModel
from mintrop.numerics.arrays import Floats, Ints
from mintrop.numerics.fitting import nonnegative
from mintrop.survey.picks import Picks
from mintrop.tomography.grid import Grid

RANGES = 16
"""The ranges of distance in which a travel-time curve is averaged. More resolve more branches, each noisier."""

MIDPOINTS = 24
"""Delta-t-V soundings in each length of the longest ray. More follow lateral change, with fewer picks in each."""


def gradient_start(grid: Grid, picks: Picks) -> Floats:
    """The velocity v = v0 + g z, in m/s, that best fits the line's median travel-time curve by least squares.

        t = (2 / g) * asinh(g * d / (2 * v0))      at the distance d (Slotnick, 1959)

    Below the depth at which the longest ray turns, the velocity is constant.

    Parameters
    ----------
    grid
        The cells, with their depths in metres.
    picks
        Times in seconds, at positions in metres.
    """
    distance, time = _mean_curve(picks)
    scales = distance.max() * np.geomspace(1e-3, 1e2, 200)[:, None]  # v0 / g
    shapes = 2 * scales * np.arcsinh(distance / (2 * scales))
    slowness = shapes @ time / (shapes**2).sum(axis=1)
    best = ((slowness[:, None] * shapes - time) ** 2).sum(axis=1).argmin()
    scale = scales[best, 0]
    deepest = np.hypot(scale, distance.max() / 2) - scale
    return np.tile((1 + np.minimum(grid.depth, deepest)[:, None] / scale) / slowness[best], grid.shape[1])


def delta_t_v_start(grid: Grid, picks: Picks) -> Floats:
    """Velocities in m/s from one-dimensional soundings, after the Delta-t-V method (Gebrande and Miller, 1985).

    The picks around each midpoint are fitted by straight branches of falling slowness p. The intercept times

        T_n = 2 * sum over k < n of h_k * sqrt(p_k**2 - p_n**2)

    give the thicknesses h from the top down, and the soundings are then smoothed along the line.

    Parameters
    ----------
    grid
        The cells, with their positions and depths in metres.
    picks
        Times in seconds, at positions in metres.
    """
    middle = picks.shot_x + picks.offset / 2
    distance = picks.distance
    step = distance.max() / MIDPOINTS
    fastest = velocity_range(picks)[1]
    group = _ranges(distance)
    places = np.arange(middle.min(), middle.max() + step, step)
    member = group[:, None] == np.unique(group)
    sums = np.hstack([member, member * distance[:, None], member * picks.time[:, None]])
    curves = []
    for x in places:
        weight = np.exp(-0.5 * ((middle - x) / (2 * step + 0.1 * distance)) ** 2) + 1e-9
        curves.append((weight @ sums).reshape(3, -1))
    mass, near_distance, near_time = np.swapaxes(curves, 0, 1)
    soundings = [_sounding(grid, *each) for each in _branches(near_distance / mass, near_time / mass, fastest)]
    blended = _blurred(_blurred(np.log(soundings)).T).T
    return np.exp([np.interp(grid.x, places, row) for row in blended.T])


def _blurred(rows: Floats) -> Floats:
    """The rows smoothed across each other by a Gaussian of one row."""
    shifts = np.arange(-4, 5)
    weights = np.exp(-0.5 * shifts**2)
    return np.tensordot(
        weights / weights.sum(), rows[(shifts[:, None] + np.arange(len(rows))).clip(0, len(rows) - 1)], 1
    )


def layered_start(grid: Grid, model: LayeredModel) -> Floats:
    """A layered model in cells. One that an interface cuts keeps the delay of a head wave along its fastest part."""
    tops = model.depths(grid.x)
    edges = grid.depth_edges[:, None]
    parts = []
    for layer, top, base in zip(model.layers, tops, [*tops[1:], np.inf], strict=True):
        within = np.clip(edges, top, base) - top
        velocity = layer.velocity_at(grid.x) * layer.gradient.ratio((within[1:] + within[:-1]) / 2)
        parts.append((np.diff(within, axis=0) / np.diff(edges, axis=0), 1 / np.minimum(velocity, FASTEST)))
    share, slowness = np.swapaxes(parts, 0, 1)
    least = np.where(share > 0, slowness, np.inf).min(axis=0)
    return 1 / np.hypot(least, (share * np.sqrt((slowness**2 - least**2).clip(0))).sum(axis=0))


def velocity_range(picks: Picks) -> tuple[float, float]:
    """Generous bounds on the velocities that these picks can show, in m/s."""
    distance, time = _mean_curve(picks)
    slowest = np.quantile(picks.distance / picks.time, 0.01)
    typical = (distance / time).max()
    far = distance >= distance.max() / 3
    slope = np.polyfit(distance[far], time[far], 1)[0] if far.sum() > 1 else 1 / typical
    fastest = 2 / np.clip(slope, 0.2 / typical, 1 / typical)
    return float(np.clip(slowest / 3, SLOWEST, FASTEST / 4)), float(np.clip(fastest, 4 * SLOWEST, FASTEST))


def _ranges(distance: Floats) -> Ints:
    """Each pick's range of distance. Ranges are narrow near the shot, where curves bend most."""
    return np.searchsorted(distance.min() + np.ptp(distance) * np.linspace(0, 1, RANGES + 1)[1:-1] ** 2, distance)


@lru_cache(1)
def _mean_curve(picks: Picks) -> tuple[Floats, Floats]:
    """The line's travel-time curve, as medians in ranges of distance, which outliers do not move."""
    distance = picks.distance
    group = _ranges(picks.distance)
    medians = [(np.median(distance[group == n]), np.median(picks.time[group == n])) for n in np.unique(group)]
    return np.array(medians)[:, 0], np.array(medians)[:, 1]


def _branches(distances: Floats, times: Floats, fastest: float) -> Iterator[tuple[Floats, Floats]]:
    """For each row, the slowness and intercept time of each piece of the best rising, concave curve from the origin."""
    fits = nonnegative(np.minimum(distances[:, :, None], distances[:, None]), times - distances / fastest)
    for distance, weights in zip(distances, fits, strict=True):
        kept = (weights > 1e-6 / fastest) | (distance == distance[-1])
        weights, bends = weights[kept], distance[kept]
        yield np.cumsum(weights[::-1])[::-1] + 1 / fastest, np.append(0, np.cumsum(weights * bends)[:-1])


def _sounding(grid: Grid, slowness: Floats, intercept: Floats) -> Floats:
    """Each branch's ray turns where the velocity is its apparent one; the layers above are stripped from its time."""
    thickness = np.zeros(len(slowness) - 1)
    for n in range(1, len(slowness)):
        vertical = 2 * np.sqrt(slowness[:n] ** 2 - slowness[n] ** 2)
        thickness[n - 1] = max(intercept[n] - vertical @ thickness[:n], 0) / vertical[-1]
    inside = np.clip(grid.depth_edges[:, None] - np.append(0, np.cumsum(thickness)), 0, np.append(thickness, np.inf))
    return np.diff(grid.depth_edges) / np.diff(inside @ slowness)
