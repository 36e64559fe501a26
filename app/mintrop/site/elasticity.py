"""Vs30 and typical elastic constants along a line, from sections of P and S velocity."""

from typing import NamedTuple

import numpy as np

from mintrop.layered.model.layers import LayeredModel
from mintrop.numerics.arrays import Floats
from mintrop.numerics.sampler import Sampler
from mintrop.survey.speeds import VS30_DEPTH, mean_to_depth

SLICES = 600


class Vs30(NamedTuple):
    """`velocity` is NaN where the section does not reach 30 m. `reached` is its greatest depth, up to that."""

    velocity: Floats
    reached: float


def vs30(shear: Sampler, x: Floats, ground: Floats) -> Vs30:
    """The time-averaged S velocity of the top 30 m under each `x`, in m/s.

        Vs30 = 30 m / sum(h / Vs)

    The sum runs over slices of thickness h, from the elevation `ground` down.

    Parameters
    ----------
    shear
        Gives the S velocity in m/s at positions and elevations, and NaN where it is not known.
    x, ground
        Positions along the line and the elevation of the ground there, in metres.
    """
    thickness = VS30_DEPTH / SLICES
    velocity = shear(x, ground - thickness * (np.arange(SLICES)[:, None] + 0.5))
    return Vs30(mean_to_depth(velocity), float(thickness * np.isfinite(velocity).sum(axis=0).max()))


def density_at(densities: tuple[float, ...], model: LayeredModel, x: Floats, elevation: Floats) -> Floats:
    """The density of the layer at each point. The last of the `densities` holds for all layers below."""
    return np.array(densities)[model.layer_at(x, elevation).clip(0, len(densities) - 1)]


def layer_middles(model: LayeredModel, x: Floats, reach: float) -> Floats:
    """The depth of the middle of each layer. The last is taken to end not far under its top, and within `reach`."""
    tops = model.depths(x)
    return (tops + np.vstack([tops[1:], np.minimum(1.6 * tops[-1] + 1, reach)])) / 2


def medians_along(samplers: tuple[Sampler, Sampler, Sampler], x: Floats, ground: Floats, depths: Floats) -> Floats:
    """Rows of depth, Vp, Vs and density: for each row of `depths`, the medians where both velocities are known."""
    rows = [(depth, *(sample(x, ground - depth) + 0 * depth for sample in samplers)) for depth in depths]
    medians = [
        [np.median(values[known]) for values in row] for row in rows if (known := np.isfinite(row[1] + row[2])).any()
    ]
    return np.array(medians).reshape(-1, 4).T
