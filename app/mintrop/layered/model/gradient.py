"""How velocity changes within a layer: with depth along a curve that can bend, and smoothly along the line."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mintrop.messages.message import Message
from mintrop.messages.quantities import Length
from mintrop.numerics.arrays import Columns, Floats, column
from mintrop.survey.errors import MintropError

LOWEST_POWER, HIGHEST_POWER = -1.0, 4.0
SHORTEST_SCALE, LONGEST_SCALE = 0.01, 10_000.0


@dataclass(frozen=True)
class Gradient:
    """The velocity at a vertical depth h under the top of a layer, where it is V0.

        V = V0 * (1 + h / scale) ** power

    A power of 0 is a uniform layer, and 1 a straight gradient of V0 / scale per second (Slotnick, 1959). Soil that
    stiffens under its own weight has about 1/6 to 1/3 (Gassmann, 1951). `scale` is in metres. Refinement leaves a
    `locked` gradient alone.
    """

    power: float = 0.0
    scale: float = 1.0
    locked: bool = False

    def __post_init__(self) -> None:
        if not (LOWEST_POWER <= self.power <= HIGHEST_POWER and SHORTEST_SCALE <= self.scale <= LONGEST_SCALE):
            raise MintropError(
                Message(
                    "gradient_out_of_range",
                    lowest=LOWEST_POWER,
                    highest=HIGHEST_POWER,
                    shortest=Length(SHORTEST_SCALE),
                    longest=Length(LONGEST_SCALE),
                )
            )

    @classmethod
    def rising(cls, rise: float, depth: float, scale: float, locked: bool = False) -> "Gradient":
        """The gradient of this scale with ln(V / V0) = `rise` at a `depth`, or the nearest that is allowed."""
        scale = min(max(float(scale), SHORTEST_SCALE), LONGEST_SCALE)
        return cls(min(max(float(rise / np.log1p(depth / scale)), LOWEST_POWER), HIGHEST_POWER), scale, locked)

    def ratio(self, depth: ArrayLike) -> Floats:
        """V / V0 at these depths."""
        return (1 + np.maximum(depth, 0.0) / self.scale) ** self.power

    def mean_ratio(self, thickness: ArrayLike) -> Floats:
        """The thickness over the vertical time through it, as a multiple of V0."""
        return 1 / mean_slowness(self.power, 0.0, np.log1p(np.maximum(thickness, 0.0) / self.scale))


def mean_slowness(power: Floats | float, start: Floats | float, end: Floats) -> Floats:
    """V0 times the mean slowness along a straight line, whose ends are given as ln(1 + h / scale)."""
    return np.exp(-power * start) * _exprel((1 - power) * (end - start)) / _exprel(end - start)


def _exprel(value: Floats) -> Floats:
    value = np.where(value == 0, 1e-300, value)
    return np.expm1(value) / value


@dataclass(frozen=True, eq=False)
class Variation(Columns):
    """A factor on a layer's velocity, linear between the positions `x` and level beyond them."""

    x: Floats = column(float)
    factor: Floats = column(float)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (len(self) and (np.diff(self.x) > 0).all() and ((self.factor > 0.05) & (self.factor < 20)).all()):
            raise MintropError("A velocity's variation needs positions in order of x, and factors from 0.05 to 20.")

    def at(self, x: ArrayLike) -> Floats:
        """The factor at `x`."""
        return np.interp(np.asarray(x, dtype=float), self.x, self.factor)
