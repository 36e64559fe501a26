"""First-arrival times with their positions: the input of every interpretation."""

from dataclasses import dataclass
from enum import IntEnum, StrEnum

import numpy as np

from mintrop.numerics.arrays import Columns, Floats, Ints, Texts, column

SAME_PLACE = 0.005
"""Positions closer than this many metres are one station."""

NARROWEST_SPACING, WIDEST_SPACING = 0.04, 200.0
"""Geophones that are not between these many metres apart have no true positions."""


class Wave(StrEnum):
    """The kind of wave that was picked. SV and SH are S waves of known polarisation."""

    P = "P"
    S = "S"
    SV = "SV"
    SH = "SH"


class State(IntEnum):
    """Who made a pick. Nothing automatic changes one that is manual or disabled."""

    AUTOMATIC = 0
    MANUAL = 1
    DISABLED = 2


class Gap(IntEnum):
    """Why the automatic picker left a trace without a pick."""

    NONE = 0
    DEAD = 1
    NOISE = 2
    LOST = 3
    ASTRAY = 4
    IMPOSSIBLE = 5
    MUTED = 6


@dataclass(frozen=True, eq=False)
class Picks(Columns):
    """A row per pick, in metres and seconds.

    `shot_elevation` is that of the ground at the shot, `shot_depth` is below it, and `shot_offline` is the
    distance at right angles to the line. `error` is one standard deviation, NaN where unknown. `layer` is the
    layer that the user gave the pick, 0 where Mintrop is to find it. `file` and `channel` name the trace where
    that is known, and `trace` is its row in a project's line, or -1.
    """

    shot_x: Floats = column(float)
    receiver_x: Floats = column(float)
    time: Floats = column(float)
    shot_elevation: Floats = column(float, 0.0)
    receiver_elevation: Floats = column(float, 0.0)
    error: Floats = column(float, np.nan)
    layer: Ints = column(np.int64, 0)
    state: Ints = column(np.int64, State.MANUAL)
    shot_depth: Floats = column(float, 0.0)
    shot_offline: Floats = column(float, 0.0)
    amplitude: Floats = column(float, np.nan)
    file: Texts = column(str, "")
    channel: Ints = column(np.int64, 0)
    trace: Ints = column(np.int64, -1)

    @property
    def offset(self) -> Floats:
        """Horizontal distance from shot to receiver, positive where the receiver has the larger x."""
        return self.receiver_x - self.shot_x

    @property
    def distance(self) -> Floats:
        """Straight distance from shot to receiver, in three dimensions."""
        rise = self.receiver_elevation - self.shot_elevation + self.shot_depth
        return np.sqrt(self.offset**2 + rise**2 + self.shot_offline**2)


def stations(x: Floats, tolerance: float = SAME_PLACE) -> tuple[Floats, Ints]:
    """The distinct positions among `x` in rising order, and the index of each `x` among them."""
    distinct, index = np.unique(x, return_inverse=True)
    first = np.diff(distinct, prepend=-np.inf) > tolerance
    return distinct[first], (np.cumsum(first) - 1)[index]


def spacing(x: Floats) -> float:
    """The usual distance between neighbouring stations; 1 m if there is only one."""
    x = np.sort(x, axis=None)
    places = np.concatenate([x[:1], x[1:][x[1:] - x[:-1] > SAME_PLACE]])
    gaps = np.sort(places[1:] - places[:-1])
    return float(gaps[len(gaps) // 2] + gaps[(len(gaps) - 1) // 2]) / 2 if gaps.size else 1.0
