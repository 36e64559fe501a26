"""From distances along the ground to horizontal ones."""

import numpy as np

from mintrop.messages.message import Message
from mintrop.messages.quantities import Position
from mintrop.numerics.arrays import Floats
from mintrop.survey.errors import MintropError


def horizontal_positions(tape: Floats, elevation: Floats, origin: float) -> Floats:
    """The x of points at rising `tape` distances, with dx = sqrt(ds**2 - dz**2) between them. `origin` stays put."""
    if (steep := abs(np.diff(elevation)) >= np.diff(tape)).any():
        raise MintropError(Message("tape_too_short", x=Position(tape[:-1][steep][0])))
    level = np.r_[0, np.cumsum(np.sqrt(np.diff(tape) ** 2 - np.diff(elevation) ** 2))]
    return level + origin - np.interp(origin, tape, level)
