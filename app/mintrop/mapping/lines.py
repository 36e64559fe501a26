"""What each line says of a horizon, and which of its layers that horizon is."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mintrop.layered.section import DepthSection
from mintrop.numerics.arrays import Complexes, Floats
from mintrop.survey.topography import Topography

WITHOUT_BAND = 1.5
"""A depth without a band is taken to lie within this factor of the truth, 19 times in 20."""
SAME_MATERIAL = 1.6
"""A refractor that is slower than a layer of the site by more than this factor is another material."""


@dataclass(frozen=True, eq=False)
class LineDepths:
    """A horizon's depth and its 95 % band in metres, under the stations `x` of a line that runs along `path`.

    Where the rays do not reach the horizon, `depth` and `high` are NaN, and it lies deeper than `low`.
    """

    name: str
    path: Topography
    x: Floats
    ground: Floats
    depth: Floats
    low: Floats
    high: Floats

    @cached_property
    def positions(self) -> Complexes:
        """Where the stations are on the map."""
        return self.path.positions(self.x)


def refractor_depths(name: str, path: Topography, section: DepthSection, index: int) -> LineDepths:
    """The top of the layer of this index. Where the section does not measure it, its band is at least the widest."""
    x = section.x
    depth = section.model.depths(x)[index]
    low = depth / WITHOUT_BAND
    high = depth * WITHOUT_BAND
    if band := section.band(x):
        measured = section.covered[index - 1]
        low = np.where(measured, band[0][index - 1], np.minimum(band[0][index - 1], low))
        high = np.where(measured, band[1][index - 1], np.maximum(band[1][index - 1], high))
    return LineDepths(name, path, x, section.model.ground.at(x), depth, low, high)


def layer_velocities(section: DepthSection) -> Floats:
    """The velocity of each layer in m/s: as its rays measure it, or else its mean."""
    measured = np.array(section.ray_velocities.layers) if section.ray_velocities else np.nan
    return np.where(np.isfinite(measured), measured, section.mean_velocities)


def site_layers(velocities: Sequence[Floats]) -> Floats:
    """The velocity of each layer of the site: the median over the lines that have the commonest number of layers."""
    counts = Counter(map(len, velocities))
    count = max(counts, key=lambda each: (counts[each], each))
    return np.median([own for own in velocities if len(own) == count], axis=0)


def matching_layer(own: Floats, site: Floats, index: int) -> int | None:
    """The index of the refractor of a line that is the site's layer of this index, by their velocities.

    It is the nearest in velocity, of those that are nearer to this layer of the site than to any other.
    """
    apart = abs(np.log(own[1:, None] / site))
    alike = (apart.argmin(axis=1) == index) & (SAME_MATERIAL * own[1:] >= site[index])
    return int(np.where(alike, apart[:, index], np.inf).argmin()) + 1 if alike.any() else None
