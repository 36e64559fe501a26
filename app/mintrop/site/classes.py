"""Classes of ground by velocity, and how much of each an excavation meets."""

from dataclasses import dataclass

import numpy as np

from mintrop.layered.model.layers import SLOWEST
from mintrop.messages.message import Message
from mintrop.messages.quantities import Speed
from mintrop.numerics.arrays import Floats
from mintrop.numerics.sampler import Sampler
from mintrop.survey.errors import MintropError

MOST_CLASSES = 9
SATURATED_SOIL = "Saturated soil"

NEGLIGIBLE = 0.002
"""A share of an excavation that is too small to mention."""


@dataclass(frozen=True)
class ClassTable:
    """Each class runs from its `lowest` P velocity in m/s up to that of the next."""

    source: str
    names: tuple[str, ...]
    lowest: tuple[float, ...]

    def __post_init__(self) -> None:
        most = MOST_CLASSES + 2 * (SATURATED_SOIL in self.names)  # it may cut a class in two
        if not (2 <= len(self.names) == len(self.lowest) <= most and all(map(str.strip, self.names))):
            raise MintropError(f"A class table has 2 to {MOST_CLASSES} classes, each with a name and a velocity.")
        if self.lowest[0] != 0 or not (np.diff(self.lowest) > 0).all():
            raise MintropError("The classes must start from a velocity of 0, and their velocities must rise.")
        if self.lowest[1] < SLOWEST:
            raise MintropError(Message("class_too_slow", velocity=Speed(self.lowest[1])))

    def name_of(self, velocity: float) -> str:
        """The class of a velocity."""
        return self.names[int(np.searchsorted(self.lowest, velocity, "right")) - 1]


def class_areas(table: ClassTable, sample: Sampler, x: Floats, ground: Floats, floor: Floats | float) -> Floats:
    """The area in m² of each class between the ground and the elevations `floor`, and last that without a velocity.

    Parameters
    ----------
    table
        The classes, with their limits in m/s.
    sample
        Gives the P velocity in m/s at positions and elevations, and NaN where it is not known.
    x
        The middles of equal strips along the line, in metres.
    ground, floor
        The elevations of the top and the bottom of the excavation in each strip, in metres.
    """
    height = np.fmax(ground - floor, 0)
    velocity = sample(x, ground - height * (np.arange(400)[:, None] + 0.5) / 400)
    kind = np.where(np.isnan(velocity), len(table.names), np.searchsorted(table.lowest, velocity, "right") - 1)
    cell = np.broadcast_to(height * (x[1] - x[0]) / 400, kind.shape)
    return np.bincount(kind.ravel(), cell.ravel(), len(table.names) + 1).astype(float)
