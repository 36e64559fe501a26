"""What surface waves and refraction tell each other: Vp for the one, and a slow layer for the other."""

from typing import NamedTuple

import numpy as np

from mintrop.layered.model.layers import LayeredModel
from mintrop.surface_waves.forward import PWaves
from mintrop.surface_waves.profile import Profile, SlowLayer, layer_values, mean_vs
from mintrop.surface_waves.spreads import Window

LEAST_RATIO = 1.45
"""Vp is taken as at least this many times Vs, which is a Poisson's ratio of 0.05."""


class DepthError(NamedTuple):
    """The layer, counted from 0, whose top may be drawn `error` metres too deep at its mean `depth`."""

    layer: int
    depth: float
    error: float


def p_waves_under(model: LayeredModel, window: Window) -> PWaves:
    """A section's mean layers under a window. A graded one is cut in two; the water table is one of its refractors."""
    x = np.linspace(*window, 25)
    depths = model.depths(x).mean(axis=1)
    tops = list[float]()
    speeds = list[float]()
    for layer, top, base in zip(model.layers, depths, [*depths[1:], 2 * depths[-1] + 1], strict=True):
        edges = np.linspace(0, base - top, 3 if layer.gradient.power else 2)
        if base - top > 0.05:
            tops += (top + edges[:-1]).tolist()
            speeds += (layer.velocity_at(x).mean() * layer.gradient.ratio((edges[1:] + edges[:-1]) / 2)).tolist()
    return PWaves(np.append(0, tops[1:]), np.array(speeds), LEAST_RATIO)


def too_fast_for(profile: Profile, section: PWaves) -> float:
    """The share of a profile's depth in which a section's Vp is too low for its Vs."""
    depth = profile.depth * (np.arange(100) + 0.5) / 100
    return float(np.mean(layer_values(section.top, section.velocity, depth) < LEAST_RATIO * profile.at(depth)))


def change_of_vp(old: PWaves, new: PWaves, depth: float) -> float:
    """The greatest change of the mean Vp from the ground to any depth down to this one, as a logarithm."""
    means = [
        [mean_vs(each.top, each.velocity, base) for base in np.linspace(0.1, 1, 10) * depth] for each in (old, new)
    ]
    return float(abs(np.diff(np.log(means), axis=0)).max())


def depth_error(model: LayeredModel, window: Window, slow: SlowLayer) -> DepthError | None:
    """By how much a slow layer may put the first refractor under its top too deep; None if there is no such refractor.

        error = h * (q(r V, Vn) / q(V, Vn) - 1),   q(a, b) = sqrt(1 / a**2 - 1 / b**2)

    Refraction takes the slow layer's delay for more of the layer over the refractor, of velocity V (Redpath, 1973). Vn
    is the refractor's velocity, h the slow layer's thickness above it, and r its Vs over that above. So this is the
    error if Vp falls as Vs does. Under the water table it falls less.
    """
    x = np.linspace(*window, 25)
    depths, speeds = model.depths(x).mean(axis=1), model.velocities(x).mean(axis=1)
    index = int(np.searchsorted(depths, slow.top + 0.25 * (slow.base - slow.top)))
    if not 0 < index < len(depths) or speeds[index] <= speeds[index - 1]:
        return None
    own, slower = np.sqrt(
        (speeds[index - 1] * np.array([1, slow.velocity / slow.above])) ** -2.0 - speeds[index] ** -2.0
    )
    thickness = min(slow.base - slow.top, (depths[index] - slow.top) * own / slower)
    return DepthError(index, float(depths[index]), float(thickness * (slower / own - 1)))
