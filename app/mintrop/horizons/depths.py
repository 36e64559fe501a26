"""The depth to every velocity under a line's stations, and the horizon of one."""

from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from mintrop.layered.model.layers import require_velocities
from mintrop.layered.rays.reach import BELOW_RAYS
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Bools, Floats
from mintrop.numerics.fitting import between_nodes

DECISIVE = 0.8
"""A kind of ground is named if it has this probability."""


class GroundKind(StrEnum):
    """How the velocity rises with depth, as far as the picks show."""

    SHARP = "sharp"
    GRADUAL = "gradual"
    UNDECIDED = "undecided"


@dataclass(frozen=True, eq=False)
class DepthProfile:
    """The depth in metres at which the ground first reaches a `velocity` in m/s, under the stations `x`.

    `low` and `high` are the 95 % band. Where the rays do not reach that velocity, `depth` and `high` are NaN, and `low`
    is the depth that it lies below.
    """

    velocity: float
    x: Floats
    ground: Floats
    depth: Floats
    low: Floats
    high: Floats

    @property
    def covered(self) -> Bools:
        """Where the rays reach the velocity."""
        return np.isfinite(self.depth)


@dataclass(frozen=True, eq=False)
class DepthTable:
    """`depth`, `low` and `high` have a row for each of the rising `velocities` and a column for each station `x`.

    `reach` is the depth of the rays under each station, and `ground` its elevation. `sharp` is the probability that the
    ground has a sharp boundary, and `layered` the weight of the layered models. `misfit` is the weighted RMS misfit of
    the models in seconds, and `notes` are doubts that a reader must know of.
    """

    x: Floats
    ground: Floats
    velocities: Floats
    depth: Floats
    low: Floats
    high: Floats
    reach: Floats
    sharp: float
    layered: float
    misfit: float
    notes: tuple[Message, ...] = ()

    def __post_init__(self) -> None:
        shape = len(self.velocities), len(self.x)
        if not (
            self.depth.shape == self.low.shape == self.high.shape == shape
            and self.ground.shape == self.reach.shape == self.x.shape
            and min(shape) > 0
            and (np.diff(self.velocities, prepend=0) > 0).all()
        ):
            raise ValueError("the depths do not match their velocities and stations")

    @property
    def kind(self) -> GroundKind:
        """The kind of ground that the picks show."""
        if self.sharp >= DECISIVE:
            return GroundKind.SHARP
        return GroundKind.GRADUAL if self.sharp <= 1 - DECISIVE else GroundKind.UNDECIDED

    @property
    def verdict(self) -> Message:
        """That kind, for a reader."""
        if self.kind is GroundKind.SHARP:
            return Message("sharp_ground", probability=min(self.sharp, 0.99))
        if self.kind is GroundKind.GRADUAL:
            return Message("gradual_ground", probability=min(1 - self.sharp, 0.99))
        return Message("undecided_ground")

    def to(self, velocity: float) -> DepthProfile:
        """The horizon of one velocity in m/s."""
        require_velocities(velocity)
        rows, weights = between_nodes(np.log(self.velocities), np.log([velocity]))
        depth, low, high = (weights[0] @ table[rows[0]] for table in (self.depth, self.low, self.high))
        covered = (depth <= BELOW_RAYS * self.reach) & (velocity <= self.velocities[-1])
        depth, high = np.where(covered, [depth, high], np.nan)
        low = np.where(covered, low, np.minimum(low, self.reach))
        return DepthProfile(velocity, self.x, self.ground, depth, low, high)

    def velocity_at(self, x: Floats, depth: Floats) -> Floats:
        """The velocity whose horizon passes through each point, at a row of x and depths that broadcast with it."""
        stations, weights = between_nodes(self.x, x)
        depths = (self.depth[:, stations] * weights).sum(axis=2)
        depth = np.broadcast_to(depth, np.broadcast_shapes(np.shape(x), np.shape(depth)))
        found = [np.interp(depth[..., n], depths[:, n], self.velocities) for n in range(len(x))]
        return np.stack(found, axis=-1)

    def sample(self, x: Floats, elevation: Floats) -> Floats:
        """The same at elevations; NaN above the ground, below the rays and beyond the end stations."""
        depth = np.interp(x, self.x, self.ground, np.nan, np.nan) - elevation
        known = (depth >= 0) & (depth <= BELOW_RAYS * np.interp(x, self.x, self.reach))
        return np.where(known, self.velocity_at(x, np.nan_to_num(depth)), np.nan)

    @property
    def extremes(self) -> tuple["DepthTable", "DepthTable"]:
        """The ground with every horizon at the shallow edge of its band, and at the deep edge."""
        return replace(self, depth=self.low), replace(self, depth=self.high)
