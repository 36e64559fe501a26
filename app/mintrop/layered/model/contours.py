"""Where a graded layer reaches round velocities."""

import numpy as np

from mintrop.layered.model.layers import FASTEST, LayeredModel
from mintrop.numerics.arrays import Floats


def contour_levels(model: LayeredModel, index: int, x: Floats, base: Floats, most: int, unit: float) -> list[float]:
    """At `most` so many velocities in m/s, round multiples of `unit`, that a layer has above the elevations `base`."""
    layer = model.layers[index]
    if not (most and (power := layer.gradient.power)):
        return []
    speed = layer.velocity_at(x)
    at_base = speed * layer.gradient.ratio(model.elevations(x)[index] - base)
    low, high = np.sort(np.minimum([np.median(speed), np.quantile(at_base, 0.7 if power > 0 else 0.3)], FASTEST)) / unit
    choices = (np.arange(np.ceil(low / step), high / step) * step for step in np.outer([100, 1000], [1, 2, 5]).ravel())
    return (unit * next((levels for levels in choices if len(levels) <= most), np.empty(0))).tolist()


def contour_elevations(model: LayeredModel, index: int, x: Floats, base: Floats, velocities: list[float]) -> Floats:
    """Where a graded layer has each velocity, a row for each; NaN where that is above its top or below its `base`."""
    layer = model.layers[index]
    logs = np.log(np.divide.outer(velocities, layer.velocity_at(x))) / layer.gradient.power
    elevations = model.elevations(x)[index] - layer.gradient.scale * np.expm1(logs.clip(0, 30))
    return np.where((logs > 0) & (elevations > base), elevations, np.nan)
