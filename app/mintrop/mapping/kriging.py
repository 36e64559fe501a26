"""Kriging of log depth, with the errors that the lines of one site share.

    y = ln(depth + offset) = smooth(p) + fine(p)                           in the ground, and in a borehole
    y = smooth(p) + site error + line error + error along the line         under a station

`smooth` and `fine` are Gaussian fields with Matérn 3/2 covariances. `fine` is the relief that is narrower than the
depth, which rays do not resolve. The three errors of a station add up to the variance of its 95 % band. The
equations are those of Gaussian process regression (Rasmussen and Williams, 2006, sections 2.2 and 5.4).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from mintrop.layered.bands.depths import NORMAL_95
from mintrop.mapping.lines import LineDepths
from mintrop.mapping.plane import distances
from mintrop.numerics.arrays import Columns, Complexes, Floats, Ints, column
from mintrop.survey.boreholes import Boreholes, depth_error

SITE_SHARE, LINE_SHARE = 0.55, 0.15
"""The shares of the variance at a line's better stations that the whole site has in common, and the whole line."""
NUGGET = 0.15
"""The share of the rest that is a station's own. The other part is alike over about twice the depth."""
FINE_RELIEF = 0.025
"""The standard deviation of the fine relief, as a share of the depth."""
OFFSET = 0.1
"""This share of the usual depth is added before the logarithm is taken, so that a horizon may reach the ground."""
LEAST_ERROR = 0.01
MOST_STATIONS, BLOCK = 1500, 250
"""Stations are thinned to the first number. The covariance is fitted to neighbourhoods of at most the second."""
PRIOR_MEDIANS, PRIOR_SPREADS = np.array([0.25, 6.0, 1.0]), np.log([2.5, 2.5, 1.5])
"""Log-normal priors of the relief, of its range over the usual depth, and of the variance inflation's root."""
SITE_INFLATIONS = (1.0, 1.4, 2.0, 2.8, 4.0, 5.6)
"""The factors that are tried. Their prior is log-normal, with a geometric standard deviation of 2."""
DRILLED = -1


@dataclass(frozen=True, eq=False)
class Observations(Columns):
    """Log depths, with the standard deviations of their errors. `line` is `DRILLED` for a borehole."""

    position: Complexes = column(complex)
    value: Floats = column(float)
    line: Ints = column(np.int64)
    own_error: Floats = column(float)
    site_error: Floats = column(float, 0.0)
    line_error: Floats = column(float, 0.0)
    common_error: Floats = column(float, 0.0)


class Relief(NamedTuple):
    """The standard deviation of the smooth field, its range in metres, and the factor on the lines' own errors."""

    deviation: float
    range: float
    inflation: float


def matern(distance: Floats, length: float) -> Floats:
    """The Matérn 3/2 correlation: (1 + r) exp(-r), with r = sqrt(3) distance / length."""
    scaled = np.sqrt(3) / length * distance
    return (1 + scaled) * np.exp(-scaled)


def observed(line: LineDepths, index: int, offset: float) -> Observations:
    """The stations of a line at which the horizon is reached, each as the normal distribution that has its band.

    A lopsided band comes from other models that fit, so its middle is a better mean than the best model's depth.
    """
    reached = np.isfinite(line.depth)
    low, high = (np.log(each[reached] + offset) for each in (line.low, line.high))
    error = np.maximum((high - low) / (2 * NORMAL_95), LEAST_ERROR)
    shared = np.minimum(error, np.quantile(error, 0.25) if reached.any() else 0)
    own = np.sqrt(error**2 - (SITE_SHARE + LINE_SHARE) * shared**2)
    value = (low + high) / 2
    return Observations(
        line.positions[reached],
        value,
        np.full(len(own), index),
        own,
        SITE_SHARE**0.5 * shared,
        LINE_SHARE**0.5 * shared,
    )


def _with_common_error(lines: Sequence[Observations]) -> list[Observations]:
    """The lines with a further error that is the same on all, and so cannot be told by comparing them.

    Without it, one line that is sure of its soil by chance would narrow the bands of all the others. It is the median
    of their site errors, and nothing for a single line.
    """
    errors = [line.site_error.max() for line in lines if len(line)]
    common = np.median(errors) * np.sqrt(1 - 1 / len(errors))
    return [replace(line, common_error=np.full(len(line), common)) for line in lines]


@dataclass(frozen=True, eq=False)
class DepthField:
    """The posterior of a horizon's depth over the site. `usual` is the median depth in metres.

    `site_inflation` is the factor on the error that the lines share, which only boreholes can show.
    """

    data: Observations
    usual: float
    relief: Relief
    site_inflation: float = 1.0

    @classmethod
    def of_lines(cls, lines: Sequence[LineDepths]) -> "DepthField":
        """The field of lines that reach the horizon somewhere, with the most probable relief.

        Where the rays show that the horizon is deeper than the other stations would put it, it is held down.
        """
        usual = max(float(np.nanmedian(np.concatenate([line.depth for line in lines]))), 1.0)
        parts = _with_common_error([observed(line, index, OFFSET * usual) for index, line in enumerate(lines)])
        stride = -(-sum(map(len, parts)) // MOST_STATIONS)
        data = Observations.join([part.take(slice(None, None, stride)) for part in parts])
        field = cls(data, usual, _most_probable(data, usual))
        bounds = [field._bounds(line, index).take(slice(None, None, stride)) for index, line in enumerate(lines)]
        if not any(map(len, bounds)):
            return field
        data = Observations.join([data, *bounds])
        return cls(data, usual, _most_probable(data, usual))

    def _bounds(self, line: LineDepths, index: int) -> Observations:
        unreached = np.flatnonzero(np.isnan(line.depth))
        rows = unreached[self.at(line.positions[unreached])[0] < self.log(line.low[unreached])]
        error = 0.12
        value = self.log(line.low[rows]) + 3 * error  # the other stations draw it up, and it must stay below the rays
        return Observations(line.positions[rows], value, np.full(len(rows), index), np.full(len(rows), error))

    def with_boreholes(self, holes: Boreholes) -> "DepthField":
        """The field that also passes through the `top` of these strata, within its error.

        If they show that all lines are further off than their bands allow, the error that those share is inflated.
        """
        if not len(holes):
            return self
        error = depth_error(holes.top, holes.error) / (holes.top + OFFSET * self.usual)
        drilled = Observations(holes.positions, self.log(holes.top), np.full(len(holes), DRILLED), error)
        data = Observations.join([self.data, drilled])
        fields = (replace(self, data=data, site_inflation=factor) for factor in SITE_INFLATIONS)
        return max(fields, key=lambda each: each.log_likelihood - 0.5 * np.log2(each.site_inflation) ** 2)

    def log(self, depth: Floats) -> Floats:
        """Depths in metres as values of the field."""
        return np.log(depth + OFFSET * self.usual)

    def metres(self, value: Floats) -> Floats:
        """The reverse."""
        return np.maximum(np.exp(value) - OFFSET * self.usual, 0.0)

    def _prior(self, apart: Floats, fine: Floats | float = 1.0) -> Floats:
        """The covariance of the field. The unit term leaves its mean to the data, as in ordinary kriging."""
        smooth = self.relief.deviation**2 * matern(apart, self.relief.range)
        return 1.0 + smooth + FINE_RELIEF**2 * fine * matern(apart, self.usual)

    @cached_property
    def _factor(self) -> Floats:
        data = self.data
        apart = distances(data.position, data.position)
        drilled = data.line == DRILLED
        same_line = (data.line[:, None] == data.line) & ~drilled
        along = (1 - NUGGET) * np.exp(-apart / (2 * self.usual)) + NUGGET * np.eye(len(data))
        own = np.outer(data.line_error, data.line_error) + np.outer(data.own_error, data.own_error) * along
        errors = self.site_inflation**2 * sum(np.outer(each, each) for each in (data.site_error, data.common_error))
        errors += self.relief.inflation**2 * same_line * own
        errors += np.diag(drilled * data.own_error**2)
        return scipy.linalg.cholesky(self._prior(apart, np.outer(drilled, drilled)) + errors, lower=True)

    def _whitened(self, values: Floats) -> Floats:
        return scipy.linalg.solve_triangular(self._factor, values, lower=True, check_finite=False)

    @cached_property
    def _residuals(self) -> Floats:
        return self._whitened(self.data.value - np.log((1 + OFFSET) * self.usual))

    @property
    def log_likelihood(self) -> float:
        """The log of the marginal likelihood, but for a constant."""
        return float(-0.5 * self._residuals @ self._residuals - np.log(np.diag(self._factor)).sum())

    def _given(self, points: Complexes) -> tuple[Floats, Floats]:
        """The posterior mean, and a matrix whose product with itself is the covariance that the data remove."""
        drilled = (self.data.line == DRILLED)[:, None].astype(float)
        weights = self._whitened(self._prior(distances(self.data.position, points), drilled))
        return np.log((1 + OFFSET) * self.usual) + self._residuals @ weights, weights

    def at(self, points: Complexes) -> tuple[Floats, Floats]:
        """The mean and the standard deviation of the field at a row of points."""
        found = np.empty((2, len(points)))
        for start in range(0, len(points), 2000):
            rows = slice(start, start + 2000)
            found[0, rows], weights = self._given(points[rows])
            found[1, rows] = np.sqrt(np.maximum(self._prior(np.zeros(1)) - (weights**2).sum(axis=0), 0))
        return found[0], found[1]

    def jointly(self, points: Complexes) -> tuple[Floats, Floats]:
        """The mean of the field at a row of points, and its covariance between them."""
        mean, weights = self._given(points)
        return mean, self._prior(distances(points, points)) - weights.T @ weights

    def band(self, points: Complexes) -> tuple[Floats, Floats, Floats]:
        """The depth at a row of points, and the shallow and the deep edge of its 95 % band, in metres."""
        mean, deviation = self.at(points)
        return self.metres(mean), self.metres(mean - NORMAL_95 * deviation), self.metres(mean + NORMAL_95 * deviation)

    def without_each_borehole(self) -> tuple[Floats, Floats, Floats]:
        """The same for the depth that each borehole would be expected to show, from all other data.

        This is leave-one-out cross-validation (Rasmussen and Williams, 2006, equation 5.12).
        """
        drilled = self.data.line == DRILLED
        judge = self if drilled.sum() > 1 else replace(self, site_inflation=1.0)  # one borehole cannot excuse itself
        columns = judge._whitened(np.eye(len(drilled))[:, drilled])
        precision = (columns**2).sum(axis=0)
        mean = self.data.value[drilled] - judge._residuals @ columns / precision
        half = NORMAL_95 / np.sqrt(precision)
        return self.metres(mean), self.metres(mean - half), self.metres(mean + half)


def _most_probable(data: Observations, usual: float) -> Relief:
    """The relief that maximises prior times likelihood. Neighbourhoods count as independent, so time is linear."""
    blocks = list(_neighbourhoods(data))

    def relief(logs: Floats) -> Relief:
        return Relief(*(PRIOR_MEDIANS * np.exp(logs) * [1, usual, 1]).tolist())

    def cost(logs: Floats) -> float:
        likelihood = sum(DepthField(block, usual, relief(logs)).log_likelihood for block in blocks)
        return float(0.5 * np.sum((logs / PRIOR_SPREADS) ** 2) - likelihood)

    limits = [(-3, 2), (-1.5, 3), (0, 2)]  # lines that agree do not make their own bands narrower
    return relief(scipy.optimize.minimize(cost, np.zeros(3), method="L-BFGS-B", bounds=limits, tol=1e-5).x)


def _neighbourhoods(data: Observations) -> Iterator[Observations]:
    """The data, halved across their longer side until each part is small."""
    if len(data) <= BLOCK:
        yield data
        return
    order = np.argsort(max(data.position.real, data.position.imag, key=np.ptp), kind="stable")
    for half in np.array_split(order, 2):
        yield from _neighbourhoods(data.take(half))
