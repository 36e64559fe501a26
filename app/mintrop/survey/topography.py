"""The ground along the line, and where the line lies on a map."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mintrop.numerics.arrays import Columns, Complexes, Floats, column

SAME_LENGTH = 0.03
"""Metres, which allows for coordinates that are rounded to the centimetre."""


@dataclass(frozen=True, eq=False)
class Topography(Columns):
    """Surveyed points in order of x, in metres. Map coordinates are NaN where there are none."""

    x: Floats = column(float)
    elevation: Floats = column(float)
    easting: Floats = column(float, np.nan)
    northing: Floats = column(float, np.nan)

    @property
    def mapped(self) -> bool:
        """Whether positions along the line can be put on a map."""
        return len(self) > 1 and bool(np.isfinite(self.easting).all() and np.isfinite(self.northing).all())

    def elevation_at(self, x: ArrayLike) -> Floats:
        """Ground elevation; level beyond the last points."""
        return np.interp(np.asarray(x, dtype=float), self.x, self.elevation)

    def map_position(self, x: Floats) -> tuple[Floats, Floats]:
        """Easting and northing; beyond its ends the line keeps its overall bearing."""
        beyond = (x - np.clip(x, self.x[0], self.x[-1])) / (self.x[-1] - self.x[0])
        easting, northing = (np.interp(x, self.x, v) + beyond * (v[-1] - v[0]) for v in (self.easting, self.northing))
        return easting, northing

    def positions(self, x: ArrayLike) -> Complexes:
        """The same, as points on the map."""
        easting, northing = self.map_position(np.asarray(x, dtype=float))
        return easting + 1j * northing

    def straight_distance(self, one: Floats, other: Floats) -> Floats:
        """The distance between positions along the line, straight across its bends.

        If x was measured along the bends, that is no more than the difference in x, whatever the scatter of the map
        positions. If x is a projection onto a straight line, it is no less. A map at another scale changes nothing.
        """
        legs = abs(np.diff(self.positions(self.x))) / self.map_scale
        apart = abs(self.positions(one) - self.positions(other)) / self.map_scale
        projected = (legs >= np.diff(self.x) - SAME_LENGTH).all()
        return np.asarray(apart if projected else np.minimum(apart, abs(one - other)), float)

    @property
    def map_scale(self) -> float:
        """The length on the map over that in x. It is 1 if x may be measured along the bends, or across them."""
        points = self.positions(self.x)
        lengths = np.array([abs(points[-1] - points[0]), abs(np.diff(points)).sum()]) / np.ptp(self.x)
        return float(np.clip(1.0, lengths[0], lengths[1])) or 1.0

    def nearest(self, easting: Floats, northing: Floats) -> tuple[Floats, Floats]:
        """The position along the line that is nearest to each point on the map, and the distance to it."""
        nodes = self.easting + 1j * self.northing
        points = (easting + 1j * northing)[:, None]
        legs = np.diff(nodes)
        share = ((points - nodes[:-1]) * legs.conj()).real / (abs(legs) ** 2 + 1e-12)
        inner = np.arange(len(legs))
        share = share.clip(np.where(inner == 0, -np.inf, 0), np.where(inner == len(legs) - 1, np.inf, 1))
        apart = abs(nodes[:-1] + share * legs - points)
        best = np.arange(len(points)), np.nan_to_num(apart).argmin(axis=1)
        return (self.x[:-1] + share * np.diff(self.x))[best], apart[best]
