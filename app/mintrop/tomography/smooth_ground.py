"""Ground whose velocity follows one curve with depth, which is stretched and scaled along the line."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import scipy

from mintrop.layered.inversion.unknowns import Key, Linear, Unknowns, stacked
from mintrop.layered.model.layers import FASTEST, SLOWEST, LayeredModel
from mintrop.numerics.arrays import Floats
from mintrop.numerics.fitting import between_nodes
from mintrop.survey.arrivals import Arrivals
from mintrop.tomography.rays import Tracer
from mintrop.tomography.starts import delta_t_v_start, gradient_start

PROFILE, STRETCH, ANOMALY, STEP = ("profile", 0), ("stretch", 0), ("anomaly", 0), ("step", 0)

SURFACE_SCALE = 0.7
"""The depth z0 in u = ln(1 + z / z0), in station spacings. Resolution falls with depth below about this."""

KNOT_GAP, LEVEL_GAP = 0.25, 1.0
"""The distance in u between the knots of the profile, and between the levels of the two fields."""

NODE_SPACINGS, NODE_DEPTHS = 1.2, 0.75
"""A level's nodes lie this many station spacings apart, or this share of its depth. Closer ones only cost time."""

STEP_WIDTH = 0.03
"""The scale in u of a step. It is then about one row of cells thick, which is the sharpest that they can hold."""

LEAST_START_STEP = 0.3
"""A step starts with at least this rise of ln(V)."""


class Places(NamedTuple):
    """Points at a `depth` in metres, and how a field's value at each follows from its nodes."""

    field: Linear
    depth: Floats


@dataclass(frozen=True, eq=False)
class SmoothMesh:
    """The knots of the profile and the nodes of the fields, for these arrivals and the cells of their `tracer`."""

    arrivals: Arrivals
    tracer: Tracer

    def log_depth(self, depth: Floats) -> Floats:
        """The coordinate u of depths in metres."""
        return np.log1p(depth / (SURFACE_SCALE * self.arrivals.spacing))

    def depth(self, log_depth: Floats) -> Floats:
        """The reverse of `log_depth`."""
        return SURFACE_SCALE * self.arrivals.spacing * np.expm1(log_depth)

    @cached_property
    def knots(self) -> Floats:
        """The u of each knot of the profile."""
        bottom = float(self.log_depth(self.tracer.grid.depth_edges[-1:])[0])
        return np.arange(0, max(bottom, 2 * KNOT_GAP) + KNOT_GAP, KNOT_GAP)

    @cached_property
    def levels(self) -> Floats:
        """The u of each level of a field."""
        return np.arange(0, max(self.knots[-1] - LEVEL_GAP / 2, 2 * LEVEL_GAP), LEVEL_GAP)

    @cached_property
    def nodes(self) -> list[Floats]:
        """The x of the nodes of each level."""
        first, last = self.tracer.grid.x_edges[[0, -1]]
        gaps = np.maximum(NODE_SPACINGS * self.arrivals.spacing, NODE_DEPTHS * self.depth(self.levels))
        return [np.linspace(first, last, int(np.ceil((last - first) / gap)) + 1) for gap in gaps]

    def on_level(self, level: int, x: Floats) -> Linear:
        """A field's values at `x` on one of its levels."""
        nodes, weights = between_nodes(self.nodes[level], x)
        return Linear(nodes + sum(map(len, self.nodes[:level])), weights)

    def places(self, x: Floats, depth: Floats) -> Places:
        """The points with these positions and depths, in metres."""
        level, share = between_nodes(self.levels, self.log_depth(depth))
        each = stacked([self.on_level(index, x) for index in range(len(self.levels))])
        rows = level * len(x) + np.arange(len(x))[:, None]
        return Places(each.row(rows[:, 0]) * share[:, 0] + each.row(rows[:, 1]) * share[:, 1], depth)

    @cached_property
    def cells(self) -> Places:
        """The middles of the cells, in flat order."""
        grid = self.tracer.grid
        return self.places(np.repeat(grid.x, len(grid.depth)), np.tile(grid.depth, len(grid.x)))


@dataclass(frozen=True, eq=False)
class SmoothGround:
    """The velocity V in m/s at a position x and a depth z, as named unknowns.

        ln V = profile(u) + rise / (1 + exp((u_step - u) / STEP_WIDTH)) + anomaly(x, z)
        u = ln(1 + z exp(-stretch(x, z)) / z0)

    The profile is linear between its knots, and both fields between their nodes. The stretch lets weathering reach
    deeper in some places than in others. The step is one sharp boundary, with the unknowns u_step and ln(rise), and
    may be absent.
    """

    mesh: SmoothMesh
    values: Mapping[Key, Floats]

    @classmethod
    def level(cls, mesh: SmoothMesh) -> Self:
        """Ground without a step or any change along the line: the mean of the two smooth starts of a tomogram."""
        grid = mesh.tracer.grid
        starts = [start(grid, mesh.arrivals.picks) for start in (gradient_start, delta_t_v_start)]
        profile = np.interp(mesh.depth(mesh.knots), grid.depth, np.log(starts).mean(axis=(0, 2)))
        zeros = np.zeros(sum(map(len, mesh.nodes)))
        return cls(mesh, {PROFILE: profile, STRETCH: zeros, ANOMALY: zeros})

    @classmethod
    def like(cls, mesh: SmoothMesh, model: LayeredModel) -> Self:
        """Ground like a layered model, with a step at its strongest refractor."""
        x = mesh.arrivals.stations
        jumps = velocity_jumps(model, x)
        rise = max(float(jumps.max()), LEAST_START_STEP)
        depth = model.depths(x)[jumps.argmax() + 1].clip(0.05 * mesh.arrivals.spacing)
        usual = np.exp(np.log(depth).mean(keepdims=True))
        knots = mesh.depth(mesh.knots)
        velocity = model.velocity_at(x, model.ground.at(x) - knots[:, None] * depth / usual)
        profile = np.maximum.accumulate(np.log(velocity).mean(axis=1) - rise * (knots > usual))
        stretch = np.interp(np.concatenate(mesh.nodes), x, np.log(depth / usual))
        step = np.r_[mesh.log_depth(usual), np.log(rise)]
        return cls(mesh, {PROFILE: profile, STRETCH: stretch, ANOMALY: 0 * stretch, STEP: step})

    @property
    def positions(self) -> dict[Key, Floats]:
        """The x of the unknowns that lie along the line."""
        return dict.fromkeys((STRETCH, ANOMALY), np.concatenate(self.mesh.nodes))

    def with_values(self, changed: Mapping[Key, Floats]) -> Self:
        """The ground with these unknowns replaced."""
        return replace(self, values={**self.values, **changed})

    @property
    def rise(self) -> float:
        """The rise of ln(V) at the step; 0 without one."""
        return float(np.exp(self.values[STEP][1])) if STEP in self.values else 0.0

    def _log_depth(self, at: Places) -> Floats:
        return self.mesh.log_depth(at.depth * np.exp(-at.field(self.values[STRETCH])))

    def _risen(self, log_depth: Floats) -> Floats:
        """The share of the step that lies above each point."""
        if STEP not in self.values:
            return np.zeros(len(log_depth))
        return np.asarray(scipy.special.expit((log_depth - self.values[STEP][0]) / STEP_WIDTH))

    def log_velocity(self, at: Places) -> Floats:
        """ln(V) at these points."""
        u = self._log_depth(at)
        profile = np.interp(u, self.mesh.knots, self.values[PROFILE]) + self.rise * self._risen(u)
        return np.clip(profile + at.field(self.values[ANOMALY]), np.log(SLOWEST), np.log(FASTEST))

    def slopes(self, at: Places, unknowns: Unknowns) -> Linear:
        """The derivatives of ln(V) at these points by the unknowns."""
        u = self._log_depth(at)
        around, weights = between_nodes(self.mesh.knots, u)
        risen = self._risen(u)
        in_step = self.rise * risen * (1 - risen) / STEP_WIDTH
        by_u = np.diff(self.values[PROFILE][around])[:, 0] / KNOT_GAP * (u < self.mesh.knots[-1]) + in_step
        stretch, anomaly = (Linear(unknowns.columns[k][at.field.column], at.field.factor) for k in (STRETCH, ANOMALY))
        found = Linear(unknowns.columns[PROFILE][around], weights) + stretch * (by_u * np.expm1(-u)) + anomaly
        if STEP in self.values:
            factors = np.column_stack([-in_step, self.rise * risen])
            found += Linear(np.broadcast_to(unknowns.columns[STEP], factors.shape), factors)
        return found

    @cached_property
    def slowness(self) -> Floats:
        """That of each cell in s/m, in flat order."""
        return np.exp(-self.log_velocity(self.mesh.cells))


def velocity_jumps(model: LayeredModel, x: Floats) -> Floats:
    """The mean rise of ln(V) across each refractor, at the positions `x`."""
    return np.log(model.top_velocities(x)[1:] / model.base_velocities(x)[:-1]).mean(axis=1)
