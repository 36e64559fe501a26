"""What the user says about the site."""

from dataclasses import dataclass, field

import numpy as np

from mintrop.numerics.arrays import Floats
from mintrop.site.classes import ClassTable
from mintrop.site.moduli import DENSEST, LIGHTEST
from mintrop.site.saturation import Water
from mintrop.survey.errors import MintropError


@dataclass(frozen=True)
class Site:
    """An excavation's floor is at the elevation `level`, at a `depth` under the ground, or on a `grade` line through
    points of x and elevation. At most one of the three is given. `rippability` replaces the default classes.

    `densities` in kg/m³ are for the layers from the top; the last holds for all below. `hidden` is the velocity of a
    layer that may lie unseen. With `from_tomogram`, velocities are the tomogram's and not the layers'.
    With `from_surface_waves`, Vs is theirs even if there is a pick set of S waves. `stretches` is the length
    in metres of those in the table of depths, or several positions at which they meet.
    """

    level: float | None = None
    rippability: ClassTable | None = None
    densities: tuple[float, ...] = ()
    hidden: float | None = None
    from_tomogram: bool = False
    depth: float | None = None
    grade: tuple[tuple[float, float], ...] = ()
    from_surface_waves: bool = False
    water: Water = field(default_factory=Water)
    stretches: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if not all(LIGHTEST <= density <= DENSEST for density in self.densities):
            raise MintropError(f"A density must lie between {LIGHTEST:.0f} and {DENSEST:.0f} kg/m³.")
        if self.depth is not None and not self.depth > 0:
            raise MintropError("The depth of an excavation is measured down from the ground, and is above zero.")
        if not np.isfinite(self.stretches).all() or (len(self.stretches) == 1 and self.stretches[0] <= 0):
            raise MintropError("Give the stretches a length above zero, or the chainages at which they meet.")
        if self.grade and not (
            len(self.grade) > 1 and np.isfinite(self.grade).all() and (np.diff([x for x, _ in self.grade]) > 0).all()
        ):
            raise MintropError("A grade line needs two or more points, each with an elevation and an x of its own.")

    @property
    def excavated(self) -> bool:
        """Whether an excavation is given."""
        return self.level is not None or self.depth is not None or bool(self.grade)

    def floor(self, x: Floats, ground: Floats) -> Floats:
        """The elevation of the excavation's floor under a ground; NaN where there is none, as beyond a grade line."""
        if self.grade:
            along, elevation = np.transpose(self.grade)
            return np.interp(x, along, elevation, np.nan, np.nan)
        if self.depth is not None:
            return ground - self.depth
        return np.full(len(x), np.nan if self.level is None else self.level)
