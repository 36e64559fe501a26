"""A tomogram's values between the centres of its cells."""

import numpy as np

from mintrop.numerics.arrays import Floats
from mintrop.numerics.fitting import between_nodes
from mintrop.numerics.sampler import Sampler
from mintrop.tomography.tomogram import VelocityGrid


def smooth(tomogram: VelocityGrid, values: Floats, gaps: bool = False) -> Sampler:
    """Values of the cells, interpolated between their centres, within the mask and the cells that have a value.

    With `gaps`, the gaps between rays have their values too.
    """
    known = (tomogram.enclosed if gaps else tomogram.sampled) & np.isfinite(values)
    filled = np.where(np.isfinite(values), values, np.nanmedian(values) if known.any() else 0.0)

    def sample(x: Floats, elevation: Floats) -> Floats:
        depth = tomogram.ground_at(x) - elevation
        columns, shares = between_nodes(tomogram.x, x)
        across = (filled[:, columns] * shares).sum(axis=2)
        column = np.arange(len(x))
        place = np.interp(depth, tomogram.depth, np.arange(len(across)))
        row = np.minimum(place.astype(np.int64), len(across) - 2)
        found = across[row, column] + (place - row) * np.diff(across, axis=0)[row, column]
        inside = (
            (depth >= 0)
            & (depth <= tomogram.depth_edges[-1])
            & (x >= tomogram.x_edges[0])
            & (x <= tomogram.x_edges[-1])
        )
        return np.where(inside & known[tomogram.cell_at(x, depth)], found, np.nan)

    return sample


def velocity_sampler(tomogram: VelocityGrid, gaps: bool = False) -> Sampler:
    """The velocity at any points. Slowness is interpolated, as it is for the contours."""
    slowness = smooth(tomogram, 1 / tomogram.velocity, gaps)
    return lambda x, elevation: 1 / slowness(x, elevation)
