"""Forward times reverse amplitudes, for every pair of shots at once.

With spreading removed, the logarithm of an amplitude is a term for its blow plus a term for its station and
direction. So a pair's product is the strengths of its two blows times the station's two terms. Fitting the terms
levels and combines all pairs in a time that grows with the number of picks, and not with that of pairs.
Attenuation adds to the forward terms what it takes from the reverse ones, and so drops out.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mintrop.amplitudes.head_waves import HeadWaves
from mintrop.numerics.arrays import Bools, Floats, Ints
from mintrop.numerics.fitting import Equations, between_nodes, robust_scale, solve
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import stations

FEWEST = 3
"""The fewest amplitudes on a curve, and stations in a product. Fewer keep more data, at levels that are less sure."""
USUAL_ERROR = 0.15
"""The standard error of ln(amplitude). It weighs the amplitudes against the two priors below."""
POWER_ERROR, KNOT_ERROR = 0.15, 0.1
"""Priors on the power of spreading, and on ln of a departure from it. Wider ones can absorb real lateral change."""
KNOTS = 9
"""The distances at which that departure is fitted. More follow sharper bends, with fewer amplitudes for each."""


@dataclass(frozen=True, eq=False)
class Pair:
    """The levelled product of a forward and a reverse shot, with the two rows of the head waves at each of its `x`."""

    forward_x: float
    reverse_x: float
    x: Floats
    product: Floats
    rows: Ints


@dataclass(frozen=True, eq=False)
class Products:
    """The `product` of all pairs at the stations `x`, over its median. `scatter` is the deviation of its logarithm.

    `corrected` has each of the `waves` without spreading and blow, and `station` its place in `x`, or -1.
    No shot ties the levels across the positions `untied`.
    """

    x: Floats
    product: Floats
    scatter: Floats
    waves: HeadWaves
    corrected: Floats
    station: Ints
    untied: tuple[float, ...]

    @cached_property
    def pair_count(self) -> Ints:
        """The number of pairs at each station."""
        sides = [self.station[(self.station >= 0) & (self.waves.forward == side)] for side in (0, 1)]
        return np.prod([np.bincount(side, minlength=len(self.x)) for side in sides], axis=0)

    @cached_property
    def traces(self) -> Ints:
        """The clearest trace at each station."""
        order = np.lexsort((self.waves.error_factor, self.station))
        return self.waves.trace[order[np.searchsorted(self.station[order], np.arange(len(self.x)))]]

    @cached_property
    def _rows(self) -> tuple[Ints, Ints]:
        """For the forward and the reverse curves, the row of the waves at each station, or -1."""
        used = np.flatnonzero(self.station >= 0)
        curves, curve = np.unique(self.waves.curve[used], return_inverse=True)
        rows = np.full((len(curves), len(self.x)), -1)
        rows[curve, self.station[used]] = used
        return rows[curves % 2 == 1], rows[curves % 2 == 0]

    @cached_property
    def _ranking(self) -> Ints:
        """The forward and the reverse curve of each pair, the pair with the most and clearest head waves first."""
        forward, reverse = ((rows >= 0) / self.waves.error_factor[rows] for rows in self._rows)
        score = forward @ reverse.T
        order = np.argsort(-score.round(6), axis=None, kind="stable")[: np.count_nonzero(score)]
        return np.column_stack(np.unravel_index(order, score.shape))

    @property
    def pair_total(self) -> int:
        """The number of pairs that share a station."""
        return len(self._ranking)

    def pair(self, rank: int) -> Pair:
        """One pair, from 0 for the best."""
        rows = np.array([side[curve] for side, curve in zip(self._rows, self._ranking[rank], strict=True)])
        rows = rows[:, (rows >= 0).all(axis=0)]
        forward_x, reverse_x = self.waves.shot_x[rows[:, 0]].tolist()
        return Pair(forward_x, reverse_x, self.x[self.station[rows[0]]], self.corrected[rows].prod(axis=0), rows)


def combine(waves: HeadWaves) -> Products:
    """The product of forward and reverse amplitudes at each station (Palmer, 2001a), from all pairs of shots.

    One robust, weighted least-squares fit splits every amplitude A:

        ln A − ln S = blow(shot, side) + ground(station, direction) + p ln S + c(ln r)

    S = (r L³)^(−1/2) is the spreading. The power p and the piecewise linear c take up what spreading remains, and have
    priors of zero. The product is exp(forward ground + reverse ground) over its median, and has no unit.

    Parameters
    ----------
    waves
        The head waves of one refractor. At least three stations must have both directions.
    """
    waves = waves.take(np.bincount(waves.curve)[waves.curve] >= FEWEST)
    x, station = stations(waves.x) if len(waves) else (waves.x, waves.shot)
    cell = waves.forward * len(x) + station
    measured = np.bincount(cell, minlength=2 * len(x)).reshape(2, -1) > 0
    if (both := measured.all(axis=0)).sum() < FEWEST:
        raise MintropError(
            f"Products need a reversed pair of shots: at least {FEWEST} geophones must have an amplitude of this "
            "refractor's head wave from both directions."
        )
    size, weight = _levelled(waves, cell, measured)
    terms, variance = (part.reshape(2, -1)[:, both] for part in _by_cell(size, weight, cell, measured.size))
    middle = np.median(terms.sum(axis=0))
    scatter = np.where(np.isnan(variance).all(axis=0), np.nan, np.sqrt(np.nansum(variance, axis=0)))
    place = np.where(both, np.cumsum(both) - 1, -1)[station]
    product = np.exp(terms.sum(axis=0) - middle)
    corrected = np.exp(size - middle / 2)
    return Products(x[both], product, scatter, waves, corrected, place, _untied(waves, x[both]))


def _levelled(waves: HeadWaves, cell: Ints, measured: Bools) -> tuple[Floats, Floats]:
    """The logarithms without blow and spreading, and their weights.

    What spreading remains after (r L³)^(−1/2) shows where shots at different distances reach one station.
    """
    curve = np.unique(waves.curve, return_inverse=True)[1]
    spreading = np.log(waves.spreading)
    size = np.log(waves.amplitude) - spreading
    error = USUAL_ERROR * waves.error_factor
    reach = np.log(waves.distance)
    size -= (np.bincount(curve, size) / np.bincount(curve))[curve]
    knot, share = between_nodes(np.linspace(reach.min(), reach.max() + 1e-6, KNOTS), reach)
    power = measured.size + curve.max() + 1
    index = np.column_stack([cell, measured.size + curve, np.full(len(waves), power), power + 1 + knot])
    data = Equations(index, np.column_stack([np.ones((len(waves), 2)), spreading, share]), size, error)
    priors = _priors(measured, power)
    for _ in range(4):
        found = solve([data, *priors], power + 1 + KNOTS)[0]
        residual = size - data.predict(found)
        data = data._replace(error=error * np.maximum(1, abs(residual) / (2 * max(robust_scale(residual), 0.03))))
    return found[cell] + residual, data.error**-2.0


def _priors(measured: Bools, power: int) -> list[Equations]:
    """What decides where no amplitude does: terms run on from station to station, and spreading is as expected."""
    cells = [np.flatnonzero(side) + number * len(side) for number, side in enumerate(measured)]
    steps = np.vstack([np.column_stack([side[:-1], side[1:]]) for side in cells])
    pinned = np.r_[cells[0][0], cells[1][0], power + np.arange(1 + KNOTS)]
    errors = np.r_[1, 1, POWER_ERROR, np.full(KNOTS, KNOT_ERROR)]
    return [
        Equations(steps, np.tile([-1.0, 1.0], (len(steps), 1)), np.zeros(len(steps)), np.full(len(steps), 100.0)),
        Equations(pinned[:, None], np.ones((len(pinned), 1)), 0 * errors, errors),
    ]


def _by_cell(size: Floats, weight: Floats, cell: Ints, count: int) -> tuple[Floats, Floats]:
    """The weighted mean and variance in each cell; the variance of a single value is NaN."""
    share = weight / np.bincount(cell, weight, count)[cell]
    mean = np.bincount(cell, share * size, count).astype(float)
    freedom = np.where(np.bincount(cell, minlength=count) > 1, 1 - np.bincount(cell, share**2, count), np.nan)
    return mean, np.bincount(cell, share * (size - mean[cell]) ** 2, count) / np.maximum(freedom, 1e-12)


def _untied(waves: HeadWaves, x: Floats) -> tuple[float, ...]:
    """The places between stations that no forward curve, or no reverse one, reaches across."""
    middles = (x[1:] + x[:-1]) / 2
    curves = np.unique(waves.curve)
    low, high = np.array([(own.min(), own.max()) for own in (waves.x[waves.curve == each] for each in curves)]).T
    across = (low[:, None] < middles) & (high[:, None] > middles)
    return tuple(middles[~(across[curves % 2 == 0].any(axis=0) & across[curves % 2 == 1].any(axis=0))].tolist())
