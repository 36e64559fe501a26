"""How a section is put on paper."""

from dataclasses import dataclass
from enum import StrEnum

from mintrop.survey.errors import MintropError
from mintrop.survey.units import Units


class Paper(StrEnum):
    """A page, on its long side."""

    FITTED = "Fit the section"
    A4 = "A4"
    A3 = "A3"
    A2 = "A2"
    LETTER = "Letter"
    TABLOID = "Tabloid"

    @property
    def inches(self) -> tuple[float, float] | None:
        """Its width and height, if they are fixed."""
        sizes = {
            "A4": (297, 210),
            "A3": (420, 297),
            "A2": (594, 420),
            "Letter": (279.4, 215.9),
            "Tabloid": (431.8, 279.4),
        }
        return (sizes[self][0] / 25.4, sizes[self][1] / 25.4) if self in sizes else None


class Overlay(StrEnum):
    """What may be drawn on a section."""

    VELOCITIES = "Velocities"
    BANDS = "Error bands"
    STATIONS = "Shots and geophones"
    BOREHOLES = "Boreholes"
    RAYS = "Rays"
    RIPPABILITY = "Rippability"
    REFRACTORS = "Refractors on the tomogram"


@dataclass(frozen=True)
class Sheet:
    """`scale` is the horizontal one, as 1 : scale. It, the `exaggeration` and the `units` are chosen if left out.

    With `mapped`, a drawing is in map coordinates. The texts fill the title block.
    """

    paper: Paper = Paper.FITTED
    scale: float | None = None
    exaggeration: float | None = None
    dpi: int = 300
    units: Units | None = None
    overlays: tuple[Overlay, ...] = (Overlay.VELOCITIES, Overlay.BANDS, Overlay.STATIONS, Overlay.BOREHOLES)
    mapped: bool = False
    title: str = ""
    client: str = ""
    site: str = ""
    author: str = ""
    date: str = ""

    def __post_init__(self) -> None:
        if not (1 <= (self.scale or 1) <= 1e6 and 0.1 <= (self.exaggeration or 1) <= 100 and 50 <= self.dpi <= 1200):
            raise MintropError("A scale is 1 to 1000000, an exaggeration 0.1 to 100, and a resolution 50 to 1200 dpi.")
