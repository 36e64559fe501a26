"""Brings picks into the vertical plane of the line, under one ground surface."""

from dataclasses import replace

import numpy as np
import scipy

from mintrop.numerics.arrays import Floats
from mintrop.survey.picks import Picks, spacing, stations
from mintrop.survey.topography import Topography


def station_means(x: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The distinct positions, and the mean of the values at each."""
    distinct, index = stations(x)
    return distinct, np.bincount(index, values) / np.bincount(index)


def ground_of(picks: Picks, surveyed: Topography | None = None) -> Topography:
    """The ground through the stations, following the surveyed topography between and beyond them.

    The side with more stations, usually the receivers, decides wherever the other disagrees or is buried.
    """
    sides = [
        station_means(picks.receiver_x, picks.receiver_elevation),
        station_means(picks.shot_x, picks.shot_elevation),
    ]
    (x, z), (other_x, other_z) = sorted(sides, key=lambda side: -len(side[0]))
    step = spacing(x)
    apart = _distance_to_nearest(other_x, x) > 0.1 * step
    adds = apart & (_depth_below(x, z, other_x, other_z) == 0)
    x, z = station_means(np.r_[x, other_x[adds]], np.r_[z, other_z[adds]])
    if surveyed is None:
        return Topography(x, z)
    between = surveyed.x[_distance_to_nearest(surveyed.x, x) > 0.1 * step]
    every_x = np.sort(np.r_[x, between])
    return Topography(every_x, surveyed.elevation_at(every_x) + np.interp(every_x, x, z - surveyed.elevation_at(x)))


def _distance_to_nearest(x: Floats, known: Floats) -> Floats:
    after = np.searchsorted(known, x).clip(0, len(known) - 1)
    return np.minimum(abs(known[after] - x), abs(known[(after - 1).clip(0)] - x))


def _depth_below(ground_x: Floats, ground_z: Floats, x: Floats, z: Floats) -> Floats:
    """How far points lie under the ground, where a hollow with sides of 1 in 2 cannot explain it; otherwise 0."""
    depth = np.interp(x, ground_x, ground_z) - z
    within = (x >= ground_x[0] - 0.1 * spacing(ground_x)) & (x <= ground_x[-1] + 0.1 * spacing(ground_x))
    return np.where(within & (depth > 0.1 + 0.5 * _distance_to_nearest(x, ground_x)), depth, 0.0)


def on_ground(picks: Picks, ground: Topography) -> Picks:
    """Picks whose stations lie on `ground`; a shot whose elevation is clearly under it becomes a buried shot."""
    burial = _depth_below(ground.x, ground.elevation, picks.shot_x, picks.shot_elevation)
    return replace(
        picks,
        shot_elevation=ground.elevation_at(picks.shot_x),
        receiver_elevation=ground.elevation_at(picks.receiver_x),
        shot_depth=np.maximum(picks.shot_depth, burial),
    )


def offline_delay(picks: Picks, straight: Floats | None = None) -> Floats:
    """The seconds by which each pick is later because its shot is beside the line, or earlier because the line bends.

        delay = T(sqrt(straight**2 + distance from the line**2)) - T(|offset|)

    `straight` is the horizontal distance across the line's bends, which is |offset| on a straight line. T is the
    rising, concave travel-time curve through the origin that best fits all the picks.
    """
    along = abs(picks.offset)
    reach = np.hypot(along if straight is None else straight, picks.shot_offline)
    if np.allclose(reach, along, rtol=0, atol=1e-6):
        return np.zeros(len(picks))
    bends = np.unique(np.quantile(reach, np.linspace(0, 1, 13) ** 2))
    weights = scipy.optimize.nnls(np.minimum(reach[:, None], bends), picks.time)[0]  # any such sum rises and is concave
    return (np.minimum(reach[:, None], bends) - np.minimum(along[:, None], bends)) @ weights
