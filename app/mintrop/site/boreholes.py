"""Compares drilled depths with those of a section."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mintrop.layered.section import DepthSection
from mintrop.messages.message import Message
from mintrop.messages.quantities import Length, Ordinal
from mintrop.numerics.arrays import Bools, Floats
from mintrop.survey.boreholes import Boreholes, depth_error

WITHOUT_BAND = 0.15
"""A section without bands disagrees with a borehole if it is off by this share."""


class Comparison(NamedTuple):
    """For each stratum, NaN where the section has no such layer there.

    `depth` and `band` are the section's. `used` tells if the section was calibrated on the stratum. If it was,
    `predicted` and `predicted_band` are those that the picks and the other boreholes give; otherwise they are the
    section's again. `outside` tells if the drilled depth disagrees with them, beyond its own error.
    """

    depth: Floats
    band: Floats
    used: Bools
    predicted: Floats
    predicted_band: Floats
    outside: Bools


def compare(holes: Boreholes, section: DepthSection | None) -> Comparison:
    """The section's depth of the layer that each stratum names."""
    depth, low, high = np.full((3, len(holes)), np.nan)
    if section:
        there = (holes.layer > 1) & (holes.layer <= len(section.model.layers))
        rows = np.flatnonzero(there & (holes.x >= section.x[0]) & (holes.x <= section.x[-1]))
        depth[rows] = section.model.depths(holes.x)[holes.layer[rows] - 1, rows]
        if len(rows) and (limits := section.band(holes.x)):
            low[rows], high[rows] = (limit[holes.layer[rows] - 2, rows] for limit in limits)
    band = np.maximum(depth - low, high - depth)
    predicted = depth.copy()
    used = np.zeros(len(holes), bool)
    if section and section.appraisal and section.recipe:
        for (index, x, top), own in zip(section.recipe.holds.depths, section.appraisal.predictions, strict=True):
            here = holes.held & (holes.layer == index + 1) & (holes.x == x) & (holes.top == top)
            used[here] = True
            predicted[here] = own.depth
            low[here], high[here] = own.depth - own.error, own.depth + own.error
    side = np.where(holes.top < predicted, predicted - low, high - predicted)
    allowed = np.hypot(np.where(np.isnan(side), WITHOUT_BAND * depth, side), 1.96 * depth_error(holes.top, holes.error))
    wider = np.maximum(predicted - low, high - predicted)
    return Comparison(depth, band, used, predicted, wider, abs(predicted - holes.top) > allowed)


def disagreements(holes: Boreholes, section: DepthSection) -> Iterator[Message]:
    """A warning for each stratum that the section, or the rest of its evidence, contradicts."""
    found = compare(holes, section)
    for row in np.flatnonzero(found.outside):
        name = str(holes.name[row])
        layer = Ordinal(holes.layer[row])
        drilled = Length(holes.top[row])
        own = Length(found.predicted[row])
        if found.used[row]:
            yield Message("held_borehole_disagrees", name=name, layer=layer, drilled=drilled, predicted=own)
        else:
            yield Message("borehole_disagrees", name=name, layer=layer, drilled=drilled, predicted=own)
