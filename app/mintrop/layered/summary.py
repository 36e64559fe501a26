"""A section in a few numbers. Whatever states one of them takes it from here, so that all agree."""

from typing import NamedTuple

import numpy as np

from mintrop.layered.section import Section
from mintrop.numerics.arrays import Floats


class Span(NamedTuple):
    """The least, the mean and the greatest of a quantity under the stations, with a value for each layer."""

    least: Floats
    mean: Floats
    greatest: Floats


class Summary(NamedTuple):
    """Depths in metres and velocities in m/s, over all stations, for each layer from the top.

    `error` is the median half-width of the depths' bands, and `measured` the share of the stations that rays cover.
    Those two and the depths are NaN for the first layer. `velocity_error` is the median half-width of the velocities'
    bands.
    """

    depth: Span
    velocity: Span
    error: Floats
    measured: Floats
    velocity_error: Floats


def summarise(section: Section) -> Summary:
    """The numbers of the section table's depth and velocity columns, at its stations."""
    depth, velocity = section.model.depths(section.x), section.model.velocities(section.x)
    depth[0] = np.nan
    error = np.nan * depth[1:] if section.depth_error is None else section.depth_error
    zones = [np.searchsorted(layer.contacts, section.x) for layer in section.model.layers]
    speed_errors = section.velocity_error or [(np.nan,) * len(layer.velocities) for layer in section.model.layers]
    return Summary(
        Span(depth.min(axis=1), depth.mean(axis=1), depth.max(axis=1)),
        Span(velocity.min(axis=1), section.mean_velocities, velocity.max(axis=1)),
        np.r_[np.nan, np.median(error, axis=1)],
        np.r_[np.nan, section.covered.mean(axis=1)],
        np.array([np.median(np.take(each, zone)) for each, zone in zip(speed_errors, zones, strict=True)]),
    )
