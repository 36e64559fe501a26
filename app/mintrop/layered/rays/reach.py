"""How deep the rays go under each station."""

import numpy as np

from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.rays.tracing import Rays
from mintrop.numerics.arrays import Floats
from mintrop.survey.picks import spacing

BELOW_RAYS = 1.15
"""The ground is measured to this many times the depth of the deepest ray, since a wave senses more than its ray."""

RAY_CONE = 0.5
"""A ray samples the ground under the stations within this share of its depth to either side, or within a spacing."""

MOST_PIECES = 8
"""A long leg of a ray is sampled at no more points than this. Those of other rays fall between them."""


def ray_depths(model: LayeredModel, rays: Rays, stations: Floats) -> Floats:
    """The greatest depth in metres that the rays sample under each station."""
    step = spacing(stations)
    long = np.flatnonzero((rays.zone[1:] >= 0) & (abs(np.diff(rays.x)) > step))
    pieces = int(min(abs(rays.x[long + 1] - rays.x[long]).max(initial=0) / step, MOST_PIECES)) + 1
    x, z = (np.r_[each, np.linspace(each[long], each[long + 1], pieces + 1).ravel()] for each in (rays.x, rays.z))
    return depth_sampled(x, model.ground.at(x) - z, stations)


def depth_sampled(x: Floats, depth: Floats, stations: Floats) -> Floats:
    """The same for any points of rays."""
    step = spacing(stations)
    bins = np.rint(4 * x / step).astype(np.int64)
    deepest = np.zeros(np.ptp(bins) + 1)
    np.maximum.at(deepest, bins - bins.min(), depth)
    used = np.flatnonzero(deepest)
    near = abs(stations[:, None] - (used + bins.min()) * step / 4) <= np.maximum(step, RAY_CONE * deepest[used])
    return np.where(near, deepest[used], 0.0).max(axis=1, initial=0.0)
