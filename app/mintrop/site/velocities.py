"""The velocity at any point of a layered section, as deep as the survey reaches."""

import numpy as np

from mintrop.layered.model.layers import FASTEST, LayeredModel
from mintrop.layered.section import DepthSection
from mintrop.numerics.arrays import Floats
from mintrop.numerics.sampler import Sampler
from mintrop.site.layout import depth_reached
from mintrop.site.planning import Earth
from mintrop.survey.arrivals import Arrivals

SEEN_CONTRAST = 2.0
"""Layers reach as deep as one this many times faster than the last would have been seen, or a quarter of the
longest offset if that is less."""


def depth_of_investigation(section: DepthSection, arrivals: Arrivals) -> float:
    """The depth in metres to which the layers are known.

    It is the depth at which a layer `SEEN_CONTRAST` times as fast as the fastest would just give first arrivals at the
    longest offset, under flat layers of the section's mean thicknesses and velocities. It is at most a quarter of
    that offset, and at least one station spacing under the deepest refractor.
    """
    speeds = section.mean_velocities
    depths = section.model.depths(section.x)
    thicknesses = (*np.diff(depths.mean(axis=1)).clip(0.01).tolist(), 1.0)
    earth = Earth((*speeds.tolist(), min(SEEN_CONTRAST * speeds.max(), FASTEST)), thicknesses, (0.0,) * len(speeds))
    offset = min(float(arrivals.distance.max()), 1.2 * float(np.ptp(section.x)))
    seen = np.fmin(depth_reached(earth, len(speeds), offset), offset / 4)
    return float(max(seen, depths[-1].max() + arrivals.spacing))


def layered_sampler(model: LayeredModel, reach: float) -> Sampler:
    """The velocity of a model down to a depth of `reach` metres."""

    def sample(x: Floats, elevation: Floats) -> Floats:
        return np.where(elevation >= model.ground.at(x) - reach, model.velocity_at(x, elevation), np.nan)

    return sample


def velocity_between(section: DepthSection, index: int) -> float:
    """The geometric mean of the velocities of layer `index` and the one above: a guess at a layer hidden there."""
    speeds = section.mean_velocities
    return float(np.sqrt(speeds[index - 1] * speeds[index]))


def unnoticed_lead(arrivals: Arrivals) -> float:
    """The time in seconds by which a head wave could come first and not be noticed: twice the usual pick error."""
    return 2 * float(np.median(arrivals.picks.error))
