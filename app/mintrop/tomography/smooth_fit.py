"""The fit of smooth ground. It has the objective and the score of layers, so that the two can be compared."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from mintrop.layered.inversion.data_terms import DepthTerm, PickTerm
from mintrop.layered.inversion.fit import GroundFit, LayeredProblem
from mintrop.layered.inversion.prior_terms import (
    VELOCITY_DEVIATION,
    PriorTerm,
    estimated,
    fixed,
    innovations,
    one_sided,
)
from mintrop.layered.inversion.priors import Priors
from mintrop.layered.inversion.unknowns import Key, Linear, stacked
from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.section import Holds
from mintrop.numerics.arrays import Floats
from mintrop.numerics.banded import Sparse
from mintrop.survey.arrivals import Arrivals
from mintrop.tomography.rays import Traced
from mintrop.tomography.smooth_ground import ANOMALY, KNOT_GAP, PROFILE, STEP, STRETCH, SmoothGround

SLOPE, SLOPE_DEVIATION = 0.4, 0.35
"""The prior of d ln(V) / du over a unit of u. Soil that stiffens has about 0.25, and a straight gradient up to 1."""

FALL_DEVIATION = 0.05
"""The deviation of that slope where it is negative. First arrivals cannot show a fall of velocity with depth."""

STEP_RISE, STEP_DEVIATION = 1.1, 0.35
"""The median rise of ln(V) at a step, and the standard deviation of the logarithm of that rise."""

CORRELATIONS = {STRETCH: (0.9, 4.0), ANOMALY: (0.5, 3.0)}
"""Each field's correlation from one level to the next, and its range along the line in depths."""

LEAST_RANGE = 3.0
"""That range is at least this many station spacings."""

BOUNDARY_ERROR = 0.05
"""The error of ln(V) at a drilled boundary. Lower holds the horizon closer to a borehole, and bends it more there."""


@dataclass(frozen=True, eq=False)
class SmoothProblem(LayeredProblem):
    """Smooth ground has no layers. So a borehole's depth counts as the depth at which ln(V) is `at_boreholes`."""

    at_boreholes: Floats = field(kw_only=True)

    @classmethod
    def of(cls, arrivals: Arrivals) -> "SmoothProblem":
        """The picks alone, with the usual priors."""
        none = DepthTerm.drilled(Holds())
        return cls(PickTerm(arrivals), none, none, Priors(), at_boreholes=np.empty(0))

    @classmethod
    def beside(cls, problem: LayeredProblem, model: LayeredModel) -> "SmoothProblem":
        """The same picks and boreholes. A drilled boundary has the geometric mean of a model's velocities beside it."""
        holes = problem.boreholes
        hole = np.arange(len(holes))
        sides = model.top_velocities(holes.x)[holes.index, hole] * model.base_velocities(holes.x)[holes.index - 1, hole]
        return cls(problem.picks, holes, problem.held, problem.priors, at_boreholes=np.log(sides) / 2)


class SmoothFit(GroundFit[SmoothGround, Traced]):
    """The fit of smooth ground, with rays through its cells."""

    problem: SmoothProblem
    step_limits: ClassVar = {"profile": 1, "stretch": 1, "anomaly": 1, "step": 1}

    @staticmethod
    def _traced(ground: SmoothGround, arrivals: Arrivals) -> Traced:
        return ground.mesh.tracer.trace(ground.slowness)

    def _time_derivatives(self) -> Sparse:
        ground = self.ground
        slopes = ground.slopes(ground.mesh.cells, self.unknowns) * -ground.slowness
        return ground.mesh.tracer.lengths(self.rays) @ slopes.matrix(self.unknowns.size)

    @property
    def _borehole_errors(self) -> Floats:
        holes = self.problem.boreholes
        return np.hypot(BOUNDARY_ERROR, holes.error / np.maximum(holes.depth, holes.error))

    def _depth_residuals(self, ground: SmoothGround) -> Floats:
        holes = self.problem.boreholes
        modelled = ground.log_velocity(ground.mesh.places(holes.x, holes.depth))
        return (self.problem.at_boreholes - modelled) / self._borehole_errors

    def _depth_derivatives(self) -> Iterable[Linear]:
        holes = self.problem.boreholes
        slopes = self.ground.slopes(self.ground.mesh.places(holes.x, holes.depth), self.unknowns)
        return [slopes * (1 / self._borehole_errors)]

    def _prior_terms(self) -> Iterator[PriorTerm]:
        priors = self.problem.priors
        profile = self.unknowns.each(PROFILE)
        slope = _differences(profile) * (1 / KNOT_GAP)
        apparent = np.log(np.median(self.arrivals.distance / self.arrivals.picks.time))
        yield fixed(PROFILE, profile.row(0), apparent, VELOCITY_DEVIATION)
        yield fixed(("slope", 0), slope, SLOPE, SLOPE_DEVIATION / KNOT_GAP**0.5)
        yield estimated(("bend", 0), _differences(slope), priors.profile_curvature, KNOT_GAP**0.5)
        yield one_sided(("fall", 0), slope, -slope(self.vector), FALL_DEVIATION, self.vector)
        if STEP in self.values:  # it is as likely at any depth, so the first equation only limits its moves
            means = np.array([self.values[STEP][0], np.log(STEP_RISE)])
            yield fixed(STEP, self.unknowns.each(STEP), means, np.array([1.0, STEP_DEVIATION]))
        yield estimated(STRETCH, self._innovations(STRETCH), priors.stretch)
        yield estimated(ANOMALY, self._innovations(ANOMALY), priors.anomaly)

    def _innovations(self, key: Key) -> Linear:
        """What is new in each node of a field, given the level below it and its neighbour along the line."""
        mesh = self.ground.mesh
        correlation, depths = CORRELATIONS[key]
        ranges = np.maximum(depths * mesh.depth(mesh.levels), LEAST_RANGE * self.arrivals.spacing)
        parts = []
        for level, x in enumerate(mesh.nodes):
            own = mesh.on_level(level, x)
            if level + 1 < len(mesh.nodes):
                own = (own + mesh.on_level(level + 1, x) * -correlation) * (1 - correlation**2) ** -0.5
            parts.append(innovations(Linear(self.unknowns.columns[key][own.column], own.factor), x, ranges[level]))
        return stacked(parts)


def _differences(rows: Linear) -> Linear:
    return rows.row(slice(1, None)) + rows.row(slice(-1)) * -1.0
