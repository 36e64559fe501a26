"""What the user chooses about a tomogram. Whatever is left unset is found from the picks."""

import math
from dataclasses import dataclass
from enum import StrEnum

from mintrop.layered.model.layers import FASTEST, SLOWEST
from mintrop.survey.errors import MintropError, one_of


class Start(StrEnum):
    """The model that an inversion starts from. `AUTO` is whichever of the others the picks favour."""

    AUTO = "auto"
    GRADIENT = "gradient"
    DELTA_T_V = "delta-t-v"
    LAYERED = "layered"
    PROFILE = "profile"


@dataclass(frozen=True)
class TomographySettings:
    """In seconds, metres, m/s and Hz.

    `error` replaces every pick's own. `smoothing` is held fixed instead of being lowered until the picks are fitted.
    `robust` gives outliers less weight. `slowest` and `fastest` bound the velocities. With a `frequency`, a pick
    acts on its Fresnel volume instead of on a thin ray. `cell_size` is the width of the cells.
    """

    start: Start = Start.AUTO
    error: float | None = None
    smoothing: float | None = None
    robust: bool = False
    slowest: float | None = None
    fastest: float | None = None
    frequency: float | None = None
    cell_size: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "start", one_of(Start, self.start))
        velocity = f"A velocity bound must lie between {SLOWEST:.0f} and {FASTEST:.0f} m/s."
        for value, low, high, problem in (
            (self.error, 1e-6, 1.0, "The pick error must lie between 0.001 and 1000 ms."),
            (self.smoothing, 1e-3, 1e9, "The smoothing must lie between 0.001 and 1e9."),
            (self.slowest, SLOWEST, FASTEST, velocity),
            (self.fastest, SLOWEST, FASTEST, velocity),
            (self.frequency, 1.0, 1e5, "The frequency of wavepaths must lie between 1 and 100000 Hz."),
            (self.cell_size, 1e-3, 1e4, "The cell size must lie between 0.001 and 10000 m."),
        ):
            if value is not None and not low <= value <= high:
                raise MintropError(problem)
        if (self.slowest or 0.0) >= (self.fastest or math.inf):
            raise MintropError("The lower velocity bound must be less than the upper one.")
