"""What the user says about the site."""

from dataclasses import dataclass

from mintrop.site.classes import ClassTable
from mintrop.site.moduli import DENSEST, LIGHTEST
from mintrop.survey.errors import MintropError


@dataclass(frozen=True)
class Site:
    """`level` is the elevation of an excavation's floor, and `rippability` replaces the default classes.

    `densities` in kg/m³ are for the layers from the top; the last holds for all below. `hidden` is the velocity of a
    layer that may lie unseen. With `from_tomogram`, velocities are the tomogram's and not the layers'.
    """

    level: float | None = None
    rippability: ClassTable | None = None
    densities: tuple[float, ...] = ()
    hidden: float | None = None
    from_tomogram: bool = False

    def __post_init__(self) -> None:
        if not all(LIGHTEST <= density <= DENSEST for density in self.densities):
            raise MintropError(f"A density must lie between {LIGHTEST:.0f} and {DENSEST:.0f} kg/m³.")
