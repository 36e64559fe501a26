"""Random ground for training: when each wave reaches each geophone, and how strong and long it is there."""

from functools import cache
from typing import NamedTuple

import numpy as np

from mintrop.numerics.arrays import Floats


class Dice:
    """The random draws that the training records are made of."""

    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)

    def chance(self, share: float) -> bool:
        return bool(self.random.random() < share)

    def between(self, low: float, high: float) -> float:
        return low + (high - low) * self.random.random()

    def scale(self, low: float, high: float) -> float:
        """A number whose logarithm is uniform."""
        return low * (high / low) ** self.random.random()

    def sign(self) -> float:
        return 1.0 if self.chance(0.5) else -1.0

    def normal(self, *shape: int) -> Floats:
        return self.random.standard_normal(shape)

    def some(self, count: int, share: float) -> Floats:
        """Ones and zeros."""
        return (self.random.random(count) < share).astype(float)

    def wander(self, count: int, length: float) -> Floats:
        """Values of unit variance that stay alike over about `length` places."""
        weights = _bell(round(length, 1))
        return np.convolve(self.normal(count + len(weights) - 1), weights, "valid")

    def factors(self, count: int, spread: float) -> Floats:
        """Factors about one, partly alike from place to place."""
        mixed = 0.7 * self.wander(count, self.scale(1, 6)) + self.between(0.1, 0.7) * self.normal(count)
        return np.exp(spread * mixed)


@cache
def _bell(width: float) -> Floats:
    weights = np.exp(-0.5 * (np.arange(-int(3 * width), int(3 * width) + 1) / width) ** 2)
    return weights / np.linalg.norm(weights)


class Arrival(NamedTuple):
    """A wave's time and period in seconds, and its size, at each geophone."""

    time: Floats
    period: Floats
    size: Floats


def spread(dice: Dice, count: int) -> tuple[Floats, float]:
    """The rising offsets of `count` geophones, and their spacing."""
    gap = dice.scale(0.7, 6) if dice.chance(0.85) else dice.scale(0.2, 25)
    steps = np.ones(count)
    if dice.chance(0.2):
        steps += dice.some(count, 0.08) * dice.random.integers(1, 4, count)
    if dice.chance(0.06):
        steps[[1, 2, -2, -1]] = 0.5
    x = np.cumsum(steps) - steps[0]
    kind = dice.between(0, 1)
    if kind < 0.55:
        shot = float(dice.random.choice(x)) + (0.0 if dice.chance(0.35) else 0.5)
    elif kind < 0.75:
        shot = -float(dice.random.choice([0, 0.25, 0.5, 1, 1, 2]))
    else:
        shot = -dice.scale(2, 60)
    return np.sort((x - shot) * gap * dice.sign()), gap


def body_waves(
    dice: Dice, offset: Floats, gap: float, period: float, speeds: tuple[float, float], weakest: float
) -> list[Arrival]:
    """The direct wave and the head waves of a few uneven layers whose velocities span `speeds`.

    No head wave is much less than the share `weakest` of the wave above it.
    """
    soil, rock = speeds
    count, distance = len(offset), np.abs(offset)
    layers = int(dice.random.choice([1, 2, 2, 2, 3, 3, 3, 4, 5]))
    shares = np.r_[0, np.sort(dice.random.uniform(0.15, 0.9, max(layers - 2, 0))), 1][:layers]
    slowness = 1 / (soil * (rock / soil) ** shares)
    crossover = np.sort([dice.scale(0.6 * gap, max(0.8 * distance.max(), 2 * gap)) for _ in range(layers - 1)])
    intercept = np.r_[0, np.cumsum(-np.diff(slowness) * crossover)]
    near = -np.expm1(-distance / (2 * gap))
    statics = period * (dice.scale(0.005, 0.09) * dice.normal(count) + dice.scale(0.01, 0.15) * dice.wander(count, 2))
    statics = near * np.clip(statics, -0.1 * distance / soil, 0.1 * distance / soil)
    bend, uneven = dice.between(0, 0.25) * dice.chance(0.6), dice.scale(0.01, 0.14)
    size = (distance / gap + 0.3) ** -dice.between(0.8, 2.2) * dice.factors(count, dice.between(0.05, 0.5))
    size *= np.exp(-dice.between(0, 2) * distance / distance.max())
    periods = period * ((distance + gap) / (np.median(distance) + gap)) ** dice.between(
        0, 0.35 if dice.chance(0.8) else 0.6
    )
    periods *= dice.factors(count, dice.between(0.02, 0.16))
    waves, relief = [], np.zeros(count)
    for layer in range(layers):
        if layer == 0:
            reach = crossover[0] if layers > 1 else distance.max()
            time = slowness[0] * distance * ((distance + 0.01) / reach) ** -bend * dice.factors(count, uneven / 2)
        else:
            shape = dice.wander(count, dice.scale(2, 12))
            if dice.chance(0.12):
                shape += 2 * dice.normal(1) * np.tanh(np.arange(count) - dice.between(0, count))
            thickness = intercept[layer] - intercept[layer - 1]
            relief = relief + thickness * np.clip(uneven * shape, -0.4, 0.4)
            dip = np.clip(0.2 * dice.normal(1), -0.6, 0.6)
            time = intercept[layer] + relief + slowness[layer] * (distance + dip * offset)
            weaker = dice.scale(0.25, 1.1) if dice.chance(0.65) else dice.scale(weakest, 0.4)
            size = size * weaker ** (1.5 / max(layers - 1, 1.5)) * dice.factors(count, 0.1)
            periods = periods * dice.scale(0.75, 1.3)
        born = 1.0 if layer == 0 else np.clip(3 * distance / crossover[layer - 1] - 1, 0.02, 1)
        waves.append(Arrival(np.maximum(time + statics, distance / 7000), periods, size * born))
    return waves
