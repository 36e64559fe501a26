"""Finds the faults that nobody has marked."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mintrop.layered.fit import Fit
from mintrop.layered.model.editing import add_fault, faults_of
from mintrop.layered.model.layers import LayeredModel
from mintrop.numerics.arrays import Floats

LEAST_THROW = 0.2
"""A step is tried where a refractor's depth changes by this share of it, and of a spacing, within `RAMP` gaps."""

RAMP = 3
"""Without a step, a fault comes out as a ramp over about this many gaps between stations."""

STEEPER = 2.5
"""The ramp must also be this many times as high as most changes of depth over that distance."""


def proposals(fit: Fit) -> Iterator[LayeredModel]:
    """Models with a step in place of the steepest ramp, at each of its two likeliest places.

    Waves from a fault's upper edge arrive first over the deep side, so the ramp begins at the fault and lies on that
    side.
    """
    x, model, found = fit.arrivals.stations, fit.model, []
    gaps = min(RAMP, len(x) // 5)
    if not gaps:
        return
    middles = (x[gaps:] + x[:-gaps]) / 2
    clear = abs(middles[:, None] - faults_of(model)).min(axis=1, initial=np.inf) > 1.5 * gaps * fit.arrivals.spacing
    for tops, depth in zip(model.elevations(x)[1:], model.depths(x)[1:], strict=True):
        level = tops - np.median(np.diff(tops) / np.diff(x)) * x
        rise = level[gaps:] - level[:-gaps]
        least = max(STEEPER * np.quantile(abs(rise), 0.6), LEAST_THROW * max(depth.mean(), fit.arrivals.spacing))
        found.append((abs(rise[first := int((abs(rise) * clear).argmax())]) * clear[first] / least, first, level))
    height, first, level = max(found, key=lambda each: each[0])
    if height > 1:
        steepest = first + int(abs(np.diff(level[first : first + gaps + 1])).argmax())
        for gap in (steepest, steepest + int(np.sign(level[steepest + 1] - level[steepest]))):
            if 1 <= gap < len(x) - 2:
                yield _stepped(model, x, gap, min(first, gap), max(first + gaps, gap + 1))


def _stepped(model: LayeredModel, x: Floats, gap: int, first: int, last: int) -> LayeredModel:
    """A step in the middle of a gap, with each refractor level from there to the stations `first` and `last`."""
    at = float(x[gap : gap + 2].mean())
    model = add_fault(model, at)
    for index, layer in enumerate(model.layers[1:], 1):
        top = layer.top
        level = np.where(top.ramp_x < at, top.at(x[first]), top.at(x[last]))
        inside = (top.x > x[first]) & (top.x < x[last]) & ~top.locked
        model = model.with_layer(index, top=replace(top, elevation=np.where(inside, level, top.elevation)))
    return model
