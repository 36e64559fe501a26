"""Which strata are a horizon, and how their depths compare with what the rest of the site predicts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mintrop.layered.bands.depths import NORMAL_95
from mintrop.mapping.kriging import DepthField
from mintrop.mapping.plane import distance_to_nearest
from mintrop.numerics.arrays import Bools, Complexes, Floats
from mintrop.survey.boreholes import Boreholes, depth_error
from mintrop.survey.line import Line

NEAR_SHARE, NEAR_LEAST = 0.1, 10.0
"""A borehole is drawn on a section if it is within this share of the line's length, or within so many metres."""
SHARP_RISE, SHARP_DEPTH = 1.2, 1.15
"""A velocity lies at a sharp boundary if two around it, this factor apart, lie within the second in depth."""
SAME_BOUNDARY = 1.5


class DrilledCheck(NamedTuple):
    """For each stratum: whether its top `is_horizon`, and whether the surface is calibrated on it, or `used`.

    `depth`, `low` and `high` are what the rest of the site predicts there, with the 95 % band; NaN off the map.
    `outside` tells if the drilled depth disagrees with that.
    """

    is_horizon: Bools
    used: Bools
    depth: Floats
    low: Floats
    high: Floats
    outside: Bools


def tops_of_layer(holes: Boreholes, number: int, count: int) -> Bools:
    """Which strata begin the layer of this number in a site of `count` layers. Rock head begins the last."""
    return (holes.layer == number) | (holes.rock & (holes.layer == 0) & (number == count))


def is_at_rock_head(slower: Floats, faster: Floats, seismic: Floats, drilled: Floats) -> bool:
    """Whether the depth to a velocity is the boundary that boreholes show, so that they can calibrate it.

    The depths to a `slower` and to a `faster` velocity must be about the same under most stations. And the `seismic`
    depths at the boreholes must be about the `drilled` ones.
    """
    ratios = (seismic + 0.1) / (drilled + 0.1)
    return bool(
        np.mean(faster <= SHARP_DEPTH * slower) > 0.5 and abs(np.median(np.log(ratios))) < np.log(SAME_BOUNDARY)
    )


def check_drilled(holes: Boreholes, field: DepthField, is_horizon: Bools, used: Bools, on_map: Bools) -> DrilledCheck:
    """Compare the strata with a field that passes through those `used`."""
    band = np.full((3, len(holes)), np.nan)
    band[:, on_map] = field.band(holes.positions[on_map])
    margin = NORMAL_95 * depth_error(holes.top, holes.error) * ~used  # the band of one that is used has its error
    band[:, used] = field.without_each_borehole()
    depth, low, high = band
    allowed = np.hypot(np.where(holes.top < depth, depth - low, high - depth), margin)
    return DrilledCheck(is_horizon, used, depth, low, high, is_horizon & (abs(holes.top - depth) > allowed))


def beside_line(holes: Boreholes, line: Line) -> tuple[Floats, Floats, Bools]:
    """Each stratum's position along a mapped line, its distance from it, and whether that is near."""
    assert line.topography is not None
    x, off = line.topography.nearest(holes.easting, holes.northing)
    near = max(NEAR_LEAST, NEAR_SHARE * float(np.ptp(line.ends)))
    return x, off, np.hypot(off, x - x.clip(*line.ends)) <= near


def near_lines(points: Complexes, paths: Sequence[Complexes]) -> Bools:
    """Which points have a position within about one length of a line."""
    found = np.isfinite(points)
    length = np.median([abs(path[-1] - path[0]) for path in paths])
    found[found] = distance_to_nearest(points[found], np.concatenate(paths)) <= length
    return found
