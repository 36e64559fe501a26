"""From distances along the ground to horizontal ones."""

import numpy as np

from mintrop.numerics.arrays import Floats
from mintrop.survey.errors import MintropError
from mintrop.survey.units import in_full


def horizontal_positions(tape: Floats, elevation: Floats, origin: float) -> Floats:
    """The x of points at rising `tape` distances, with dx = sqrt(ds**2 - dz**2) between them. `origin` stays put."""
    if (steep := abs(np.diff(elevation)) >= np.diff(tape)).any():
        raise MintropError(f"After {in_full(tape[:-1][steep][0])} m the ground rises by more than the tape's length.")
    level = np.r_[0, np.cumsum(np.sqrt(np.diff(tape) ** 2 - np.diff(elevation) ** 2))]
    return level + origin - np.interp(origin, tape, level)
