"""How an interpretation looks: the names, colours and hatches of its layers, its notes, and the tomogram's colours."""

import math
import re
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, Self

from mintrop.survey.errors import MintropError

LONGEST_TEXT = 60
"""A text on the section is one line, which must fit across a page."""


class Hatch(StrEnum):
    """A pattern over a layer's colour."""

    NONE = "No hatch"
    DOTS = "Dots"
    LINES = "Level lines"
    SLANTS = "Slanting lines"
    CROSSES = "Crosses"
    GRID = "Grid"


class Palette(StrEnum):
    """A colour map, by its name in Matplotlib. All but Turbo rise steadily in lightness."""

    VIRIDIS = "viridis"
    CIVIDIS = "cividis"
    PLASMA = "plasma"
    TURBO = "turbo"
    GREY = "gray"


@dataclass(frozen=True)
class LayerStyle:
    """Without a `colour`, as #RRGGBB, a layer has that of its number."""

    name: str = ""
    colour: str = ""
    hatch: Hatch = Hatch.NONE

    def __post_init__(self) -> None:
        if self.colour and not re.fullmatch("#[0-9A-Fa-f]{6}", self.colour):
            raise MintropError(f"A colour is written as #RRGGBB, not as {self.colour}.")
        if len(self.name) > LONGEST_TEXT:
            raise MintropError(f"A layer's name has up to {LONGEST_TEXT} letters.")


@dataclass(frozen=True)
class Note:
    """A text on the section at an x and an elevation in metres, with an arrow to the `tip` if it has one."""

    text: str
    x: float
    elevation: float
    tip: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if not all(map(math.isfinite, (self.x, self.elevation, *(self.tip or ())))):
            raise MintropError("A note needs a position and an elevation.")
        if len(self.text) > LONGEST_TEXT:
            raise MintropError(
                f"A note on the section has up to {LONGEST_TEXT} letters. The report takes longer texts."
            )


@dataclass(frozen=True)
class TomogramStyle:
    """The range of the colours and the velocities of the contours, in m/s. What is left out follows the tomogram."""

    palette: Palette = Palette.VIRIDIS
    slowest: float | None = None
    fastest: float | None = None
    contours: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if not 0 <= (self.slowest or 0) < (math.inf if self.fastest is None else self.fastest):
            raise MintropError("The colours must run from a lower velocity to a higher one.")
        if len(self.contours) > 30 or not all(velocity > 0 for velocity in self.contours):
            raise MintropError("There can be up to 30 contours, each at a velocity above zero.")


@dataclass(frozen=True)
class Appearance:
    """`layers` has a style for each layer of the section that they were given to."""

    layers: tuple[LayerStyle, ...] = ()
    notes: tuple[Note, ...] = ()
    tomogram: TomogramStyle = field(default_factory=TomogramStyle)

    def styles(self, count: int) -> tuple[LayerStyle, ...]:
        """Those of a section of `count` layers. Names that were given to another number would name the wrong ones."""
        return self.layers if len(self.layers) == count else (LayerStyle(),) * count

    def with_layer(self, count: int, index: int, **changes: Any) -> Self:
        """A copy in which fields of one of `count` layers' styles are replaced."""
        styles = self.styles(count)
        return replace(self, layers=(*styles[:index], replace(styles[index], **changes), *styles[index + 1 :]))

    def with_note(self, place: int, note: Note | None) -> Self:
        """A copy in which the note at this place is replaced, added or with None removed."""
        return replace(self, notes=(*self.notes[:place], *filter(None, [note]), *self.notes[place + 1 :]))
