"""A spread and its five shots, for an expected earth and a target depth."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.rays.tracing import Rays, trace
from mintrop.messages.message import Message
from mintrop.messages.quantities import Length
from mintrop.numerics.arrays import Floats, Ints
from mintrop.site.planning import DEEPEST, Earth, branches
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Picks
from mintrop.survey.units import Units

ROUND_SPACINGS = np.outer([0.1, 1, 10, 100, 1000], [1, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5]).ravel()
FEWEST_SEEING = 3
"""Geophones that must have a layer as their first arrival. Fewer claim more depth, from a slope that is less sure."""
LENGTH_OVER_DEPTH = 5
"""The least ratio of a spread's length to its target's depth. Higher is safer, but widens the geophone spacing."""


@dataclass(frozen=True)
class Plan:
    """The `target` depth is by default that of the deepest visible layer. A `spacing` replaces the proposed one."""

    earth: Earth = field(default_factory=Earth)
    channels: int = 24
    target: float | None = None
    spacing: float | None = None

    def __post_init__(self) -> None:
        if not 6 <= self.channels <= 1000:
            raise MintropError("A spread has 6 to 1000 channels.")
        if not all(value is None or 0.05 <= value <= DEEPEST for value in (self.target, self.spacing)):
            raise MintropError(Message("target_out_of_range", least=Length(0.05), most=Length(DEEPEST)))


@dataclass(frozen=True, eq=False)
class SpreadLayout:
    """The earth's thicknesses are those under the middle of the spread. `index` is the layer aimed at."""

    earth: Earth
    index: int
    receivers: Floats
    shots: Floats

    @property
    def spacing(self) -> float:
        """Between geophones."""
        return float(self.receivers[1])

    @property
    def length(self) -> float:
        """From the first geophone to the last."""
        return float(self.receivers[-1])

    @cached_property
    def model(self) -> LayeredModel:
        """The earth under the spread."""
        return self.earth.model(self.length / 2, 2 * float(np.ptp(self.shots)))

    @cached_property
    def pairs(self) -> Picks:
        """Every shot into every geophone."""
        return Picks(self.shots.repeat(len(self.receivers)), np.tile(self.receivers, len(self.shots)), np.zeros(()))

    @cached_property
    def rays(self) -> Rays:
        """The first arrivals."""
        return trace(self.model, self.pairs)

    @property
    def seeing(self) -> Ints:
        """How many geophones have each layer as their first arrival: a row per shot."""
        return (self.rays.layer.reshape(len(self.shots), -1, 1) == 1 + np.arange(len(self.earth.velocities))).sum(
            axis=1
        )

    @property
    def record_length(self) -> float:
        """Twice the latest first arrival, rounded up to 50 ms."""
        return float(np.ceil(2 * self.rays.time.max() / 0.05) * 0.05)

    @property
    def reach(self) -> float:
        """The greatest depth at which a few geophones would still see the target layer from an end shot."""
        return depth_reached(self.earth, self.index, self.length - (FEWEST_SEEING - 1.5) * self.spacing)


def lay_out(plan: Plan, units: Units = Units.METRES) -> SpreadLayout:
    """A spread twice as long as the target's crossover distance, and at least five times as long as it is deep.

    The off-end shots stand one crossover distance out, so that every geophone has the target from both sides.

    Parameters
    ----------
    plan
        The expected velocities in m/s and thicknesses in metres, the target layer, and the equipment.
    units
        The unit in which the spacing is a round number. The result is in metres.
    """
    earth = plan.earth
    seen = [index for index, wave in enumerate(branches(earth)) if index and not wave.hidden]
    if not seen:
        raise MintropError(
            "No layer of this earth gives a first arrival under the top one, so refraction sees nothing."
        )
    target = plan.target or float(earth.depths[seen[-1]])
    index = next((index for index in seen if earth.depths[index] >= target - 1e-9), seen[-1])
    crossover = _crossover(_deepened(earth, index, max(target, earth.depths[index])), index)
    if np.isnan(crossover):
        raise MintropError(f"With these dips, layer {index + 1} gives first arrivals in one direction only.")
    needed = max(2 * crossover, LENGTH_OVER_DEPTH * target) / (plan.channels - 1) / units.metres
    spacing = plan.spacing or units.metres * ROUND_SPACINGS[needed <= ROUND_SPACINGS].min(initial=max(needed, 7500))
    length = spacing * (plan.channels - 1)
    out = spacing * (np.ceil(crossover / spacing) + 0.5)
    middle = spacing * (plan.channels // 2 - 0.5)
    shots = np.array([-out, -spacing / 2, middle, length + spacing / 2, length + out])
    return SpreadLayout(earth, index, np.linspace(0, length, plan.channels), shots)


def _deepened(earth: Earth, index: int, depth: float) -> Earth:
    """With the layer above `index` made thicker or thinner, to put that one at this depth."""
    thickness = float(np.clip(depth - earth.depths[index - 1], 0.01, DEEPEST))
    return replace(earth, thicknesses=(*earth.thicknesses[: index - 1], thickness, *earth.thicknesses[index:]))


def _crossover(earth: Earth, index: int) -> float:
    """That of the worse direction, as if nothing lay deeper."""
    upper = Earth(earth.velocities[: index + 1], earth.thicknesses[:index], earth.dips[:index])
    return float(np.max([branches(side)[index].crossover for side in (upper, upper.mirrored())]))


def depth_reached(earth: Earth, index: int, offset: float) -> float:
    """The depth at which a layer's crossover distance is `offset`; NaN if it is further out at any depth."""
    low = float(earth.depths[index - 1])
    high = float(earth.depths[index - 1]) + offset
    if not _crossover(_deepened(earth, index, low), index) <= offset:
        return np.nan
    for _ in range(20):
        middle = (low + high) / 2
        low, high = (middle, high) if _crossover(_deepened(earth, index, middle), index) <= offset else (low, middle)
    return low
