"""How thick a layer could lie unseen above a refractor, and where the refractor would then be."""

from typing import NamedTuple

import numpy as np

from mintrop.layered.model.layers import SLOWEST
from mintrop.layered.section import DepthSection
from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal, Speed
from mintrop.numerics.arrays import Floats
from mintrop.survey.errors import MintropError


class HiddenLayer(NamedTuple):
    """At each station: the greatest thickness, and the refractor's depth with it."""

    thickness: Floats
    depth: Floats


def _vertical_slowness(upper: Floats | float, lower: Floats | float) -> Floats:
    return np.sqrt(np.maximum(np.square(1 / upper) - np.square(1 / lower), 1e-18))


def hidden_layer(section: DepthSection, index: int, velocity: float, tolerance: float) -> HiddenLayer:
    """The thickest layer that first arrivals could miss just above a refractor (the blind zone; Redpath, 1973).

    It replaces part of the layer above, of thickness h, and leaves the refractor's delay as it is:

        h_hidden * q(V_hidden, V_n) = (h - h_left) * q(V_above, V_n),   q(a, b) = sqrt(1 / a**2 - 1 / b**2)

    h_left is the least remainder at which the hidden layer's head wave is early by no more than `tolerance` at the
    refractor's crossover, where it is likeliest to show. A slow layer has no head wave, so for it h_left is 0. Layers
    are taken as flat under each station.

    Parameters
    ----------
    index
        The refractor's layer, counted from 0.
    velocity
        V_hidden, in m/s.
    tolerance
        In seconds.
    """
    speeds, depths = section.model.velocities(section.x), section.model.depths(section.x)
    upper = speeds[index - 1]
    lower = speeds[index]
    thick = np.diff(depths, axis=0)[:index]
    if not SLOWEST <= velocity < lower.max():
        raise MintropError(Message("hidden_too_fast", layer=Ordinal(index + 1), velocity=Speed(lower.max())))
    possible = (velocity < lower) & (upper < lower)

    def intercept(speed: Floats | float, count: int) -> Floats:
        return 2 * (thick[:count] * _vertical_slowness(speeds[:count], speed)).sum(axis=0)

    crossover = (intercept(lower, index) - intercept(upper, index - 1)) / np.maximum(1 / upper - 1 / lower, 1e-12)
    earliest = intercept(lower, index) + crossover / lower - tolerance
    left = (earliest - crossover / velocity - intercept(velocity, index - 1)) / (
        2 * _vertical_slowness(upper, velocity)
    )
    left = np.where(velocity > upper, left.clip(0, thick[-1]), 0.0)
    thickness = np.where(
        possible, (thick[-1] - left) * _vertical_slowness(upper, lower) / _vertical_slowness(velocity, lower), 0.0
    )
    return HiddenLayer(thickness, np.where(possible, depths[index - 1] + left + thickness, depths[index]))
