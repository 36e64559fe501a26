"""A section in a few numbers. Whatever states one of them takes it from here, so that all agree."""

from typing import NamedTuple

import numpy as np

from mintrop.layered.model.editing import faults_of
from mintrop.layered.section import DepthSection
from mintrop.numerics.arrays import Floats


class Span(NamedTuple):
    """The least, the mean and the greatest of a quantity under the stations, with a value for each layer."""

    least: Floats
    mean: Floats
    greatest: Floats


class Summary(NamedTuple):
    """Depths in metres and velocities in m/s, for each layer from the top.

    `depth` is taken over the stations at which it is measured, and `measured` is their share. `error` is the median
    half-width of the depths' bands there. Those three are NaN for the first layer, and the depths and their error
    also for one that is nowhere measured. `ray_velocity` is the velocity that the rays measure.
    `contacts` has the positions of each layer's, and `faults` those of the steps.
    """

    depth: Span
    error: Floats
    measured: Floats
    ray_velocity: Floats
    contacts: tuple[tuple[float, ...], ...]
    faults: tuple[float, ...]


def summarise(section: DepthSection) -> Summary:
    """The numbers of the section table's depth columns at its stations, and the velocities that the rays measure."""
    model = section.model
    depths = model.depths(section.x)[1:]
    errors = np.nan * depths if section.depth_error is None else section.depth_error
    rows = np.full((len(model.layers), 4), np.nan)
    for index, (depth, error, here) in enumerate(zip(depths, errors, section.covered, strict=True), 1):
        if here.any():
            rows[index] = depth[here].min(), depth[here].mean(), depth[here].max(), np.median(error[here])
    rays = section.ray_velocities
    return Summary(
        Span(*rows.T[:3]),
        rows[:, 3],
        np.r_[np.nan, section.covered.mean(axis=1)],
        np.array(rays.layers) if rays else np.full(len(rows), np.nan),
        tuple(() if layer.varies_smoothly else layer.contacts for layer in model.layers),
        tuple(faults_of(model)),
    )
