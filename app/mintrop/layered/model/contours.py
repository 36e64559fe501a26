"""Where a graded layer reaches round velocities."""

import numpy as np

from mintrop.layered.model.layers import FASTEST, LayeredModel
from mintrop.numerics.arrays import Floats

MOST = 5
"""The most contours in one layer."""


def contour_levels(model: LayeredModel, index: int, x: Floats, floor: float, unit: float = 1.0) -> list[float]:
    """The velocities in m/s, round multiples of `unit`, that a layer has above `floor`, from the top down."""
    layer = model.layers[index]
    top, base = _span(model, index, x, floor)
    if not (power := layer.gradient.power):
        return []
    speed = layer.velocity_at(x)
    ends = np.median(speed), np.quantile(speed * layer.gradient.ratio(top - base), 0.8 if power > 0 else 0.2)
    low, high = np.sort(np.minimum(ends, FASTEST)) / unit
    step = next(step for n in range(1, 5) for size in (1, 2, 5) if (high - low) / (step := size * 10**n) <= MOST)
    return (np.arange(np.ceil(low / step), high / step) * step * unit)[:: int(np.sign(power))].tolist()


def contour_elevations(model: LayeredModel, index: int, x: Floats, floor: float, velocities: list[float]) -> Floats:
    """Where a graded layer has each velocity, a row for each, kept between its top and its base or the `floor`."""
    layer = model.layers[index]
    top, base = _span(model, index, x, floor)
    logs = np.log(np.divide.outer(velocities, layer.velocity_at(x))) / layer.gradient.power
    return np.maximum(top - layer.gradient.scale * np.expm1(logs.clip(0, 30)), base)


def _span(model: LayeredModel, index: int, x: Floats, floor: float) -> tuple[Floats, Floats]:
    tops = np.vstack([model.elevations(x), np.full(len(x), floor)])
    return tops[index], np.minimum(np.maximum(tops[index + 1], floor), tops[index])
