"""Boreholes and trial pits."""

from dataclasses import dataclass

import numpy as np

from mintrop.numerics.arrays import Bools, Columns, Complexes, Floats, Ints, Texts, column
from mintrop.survey.errors import MintropError

LEAST_ERROR, SHARE_OF_DEPTH = 0.1, 0.015
"""A drilled depth without a stated error is taken to be good to this many metres, or this share of it if more."""


def depth_error(depth: Floats, stated: Floats) -> Floats:
    """One standard deviation of each drilled depth, in metres: the `stated` one where that is above zero."""
    return np.where(stated > 0, stated, np.maximum(LEAST_ERROR, SHARE_OF_DEPTH * depth))


@dataclass(frozen=True, eq=False)
class Boreholes(Columns):
    """A row per stratum of each log. `top` and `base` are depths below the ground; `base` is NaN where unknown.

    `layer` is the seismic layer that begins at `top`, or 0. Where it is `held`, refinement is calibrated on that
    depth. `error` is one standard deviation of `top`; NaN where it is not stated. `rock` marks the stratum that
    is rock head, whatever the number of its layer. Until that is `held` it is a guess, and calibrates nothing.
    `easting`, `northing`, the `level` of the ground and the depth of the first `water` strike are NaN where unknown.
    """

    name: Texts = column(str)
    x: Floats = column(float, 0.0)
    top: Floats = column(float, 0.0)
    base: Floats = column(float, np.nan)
    description: Texts = column(str, "")
    layer: Ints = column(np.int64, 0)
    held: Bools = column(bool, False)
    error: Floats = column(float, np.nan)
    rock: Bools = column(bool, False)
    easting: Floats = column(float, np.nan)
    northing: Floats = column(float, np.nan)
    level: Floats = column(float, np.nan)
    water: Floats = column(float, np.nan)

    def __post_init__(self) -> None:
        super().__post_init__()
        for wrong, cause in (
            (~np.isfinite(self.x + self.top), "needs a position and a depth"),
            (self.top < 0, "has a depth above the ground. Depths count downwards"),
            (self.error <= 0, "has an error that is not above zero"),
            (self.base < self.top, "has a base above its top"),
            ((self.layer < 0) | (self.layer > 20), "names a layer that no section has"),
            (
                self.held & (self.layer < 2) & ~self.rock,
                "can hold only a refractor: give it the layer, from 2, that begins there",
            ),
        ):
            if wrong.any():
                raise MintropError(f"A stratum of “{self.name[wrong][0]}” {cause}.")

    @property
    def positions(self) -> Complexes:
        """Where each stratum is on the map."""
        return self.easting + 1j * self.northing

    @property
    def first_rows(self) -> Ints:
        """The first row of each borehole, in the table's order."""
        return np.sort(np.unique(self.name, return_index=True)[1])

    def updated(self, added: "Boreholes") -> "Boreholes":
        """These boreholes and the `added` ones, which take the place of any of the same names."""
        return Boreholes.join([self.take(~np.isin(self.name, added.name)), added])

    @classmethod
    def none(cls) -> "Boreholes":
        """No boreholes."""
        return cls(np.empty(0, str))
