"""What stays the same through one refinement."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.section import Holds
from mintrop.numerics.arrays import Floats, Ints
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.picks import stations

DIVING_DEPTH = 0.1
"""The gradient of the last layer is described at this share of the longest offset, about where its rays turn."""


@dataclass(frozen=True, eq=False)
class Problem:
    """The picks, the starting model, and what the user holds.

    `faults` are the steps whose position is given. `smoothing` multiplies the weight that the picks give to roughness.
    With `uniform`, no layer is given a gradient or a variation.
    """

    arrivals: Arrivals
    start: LayeredModel
    holds: Holds
    faults: tuple[float, ...] = ()
    smoothing: float = 1.0
    uniform: bool = False

    @cached_property
    def shots(self) -> tuple[Floats, Ints]:
        """The x of each shot, and each pick's shot. Records shot at one place have a trigger each."""
        picks = self.arrivals.picks
        keys = stations(picks.shot_x)[1] * len(picks) + np.unique(picks.file, return_inverse=True)[1]
        _, first, shot = np.unique(keys, return_index=True, return_inverse=True)
        return picks.shot_x[first], shot

    @cached_property
    def geophones(self) -> tuple[Floats, Ints]:
        """The x of each geophone, and each pick's geophone."""
        return stations(self.arrivals.picks.receiver_x)

    @cached_property
    def thicknesses(self) -> Floats:
        """For each layer, the depth under its top at which its gradient is described: mostly its mean thickness."""
        arrivals = self.arrivals
        means = np.diff(self.start.depths(arrivals.stations).mean(axis=1))
        return np.r_[means, DIVING_DEPTH * arrivals.distance.max()].clip(0.2 * arrivals.spacing)
