"""Velocities in m/s that bound what a shallow survey can record, and their mean over depth."""

import numpy as np

from mintrop.messages.message import Message
from mintrop.messages.quantities import Speed
from mintrop.numerics.arrays import Floats
from mintrop.survey.picks import Wave

SOUND = 340.0
"""The speed of sound in air."""

SOUND_RANGE = (328.0, 352.0)
"""The speed of sound from frost to heat."""

FASTEST_ROCK = 7000.0
"""No rock near the surface carries P waves faster than this."""

P_RANGE, S_RANGE = (80.0, FASTEST_ROCK), (20.0, 4100.0)
"""The velocities of shallow ground, from peat and loose fill to fresh gabbro."""

VS30_DEPTH = 30.0
"""The depth in metres over which Vs30 is the time average."""


def implausible(velocity: float, wave: Wave) -> Message | None:
    """A velocity that no shallow ground has, as a part of another message; None for one that some has."""
    slowest, fastest = P_RANGE if wave == Wave.P else S_RANGE
    if velocity > fastest:
        return Message("too_fast", velocity=Speed(velocity), wave=str(wave))
    if velocity < slowest:
        return Message("too_slow", velocity=Speed(velocity), wave=str(wave))
    return None


def mean_to_depth(velocity: Floats) -> Floats:
    """The time-averaged velocity of each column of equal slices, as Vs30 is defined; NaN if a slice has none."""
    return 1 / np.mean(1 / velocity, axis=0)
