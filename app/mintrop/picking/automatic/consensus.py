"""The times that all shots together expect.

A time is a smooth function of midpoint and distance, plus a static under each end, plus the shot's trigger error.
Such times are reciprocal, and neighbouring shots' curves are parallel, without any layers being assumed.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mintrop.numerics.arrays import Floats, Ints
from mintrop.numerics.fitting import Equations, between_nodes, robust_scale, solve
from mintrop.picking.automatic.panel import CYCLE, TracePanel
from mintrop.survey.picks import spacing, stations

GROUP, MARGIN = 32, 6
"""Shots are fitted this many at a time, with this many more on each side, so that the work grows linearly."""

LATERAL_PRIOR = CYCLE / 24
"""The usual change of the time at one distance, between midpoints four or more geophones apart."""

CURVATURE_PRIOR = 0.075
"""The usual departure of a curve from straight between two of its knots, as a share of the range of times."""

STATIC_ERROR = CYCLE / 16
"""The usual static under a station."""

TRIGGER_ERROR = CYCLE / 32
"""The usual trigger error. A shot that plainly has a larger one is allowed it."""

MODEL_ERROR = CYCLE / 32
"""How closely such a fit can follow even clean picks. A pick twice its error away begins to lose its pull."""

ROUNDS = 5
"""How often the fit is weighted anew."""


class Estimate(NamedTuple):
    """A time for each trace of a panel, and its standard deviation."""

    time: Floats
    error: Floats


def expected_times(panels: Sequence[TracePanel], picks: Sequence[Estimate]) -> Iterator[tuple[Estimate, float]]:
    """For each panel, the fitted times and how well they suit it; and by how much its trigger makes them late."""
    for first in range(0, len(panels), GROUP):
        group = range(max(first - MARGIN, 0), min(first + GROUP + MARGIN, len(panels)))
        placed = [index for index in group if panels[index].placed]
        fitted = _fit([panels[i] for i in placed], [picks[i] for i in placed]) if placed else []
        found = dict(zip(placed, fitted, strict=True))
        for index in range(first, min(first + GROUP, len(panels))):
            time, late = found[index] if index in found else (_evened(picks[index].time), 0.0)
            yield Estimate(time, np.full(len(time), np.hypot(1.0, robust_scale(picks[index].time - time)))), late


def _evened(times: Floats) -> Floats:
    """Without positions, all that can be expected of a time is that it lies between its neighbours."""
    padded = np.pad(times, 1, "edge")
    return np.median([padded[:-2], times, padded[2:]], axis=0)


def _fit(panels: list[TracePanel], picks: list[Estimate]) -> list[tuple[Floats, float]]:
    """The times and trigger of each panel, by least squares in which wild picks and wild triggers lose their weight."""
    shot = np.repeat(np.arange(len(panels)), [len(panel) for panel in panels])
    anchor = np.concatenate([panel.anchor for panel in panels])
    time = np.where(np.isnan(anchor), np.concatenate([pick.time for pick in picks]), anchor)
    error = np.hypot(MODEL_ERROR, np.isnan(anchor) * np.concatenate([pick.error for pick in picks]))
    index, factor, priors, size = _model(
        np.concatenate([panel.shot_x for panel in panels]), np.concatenate([panel.receiver_x for panel in panels]), time
    )
    data = Equations(np.column_stack([index, size + shot]), np.column_stack([factor, np.ones(len(shot))]), time, error)
    triggers = size + np.arange(len(panels))
    outlier_inflation = np.ones(len(time))
    shifts = np.full(len(panels), float(CYCLE))
    for _ in range(ROUNDS):
        blocks = [
            data._replace(error=error * outlier_inflation),
            _near_zero(triggers[:, None], [1.0], np.hypot(TRIGGER_ERROR, shifts)),
        ]
        unknowns = solve(blocks + priors, size + len(panels))[0]
        fitted = data.predict(unknowns)
        shifts = unknowns[triggers]
        outlier_inflation = np.hypot(1.0, (time - fitted) / (2 * error))
    return list(zip(np.split(fitted, np.flatnonzero(np.diff(shot)) + 1), shifts.tolist(), strict=True))


def _model(shot_x: Floats, receiver_x: Floats, time: Floats) -> tuple[Ints, Floats, list[Equations], int]:
    """Each time's unknowns and their factors, the equations that keep the unknowns smooth, and their number."""
    distance = np.abs(receiver_x - shot_x)
    midpoint = (shot_x + receiver_x) / 2
    places = stations(receiver_x)[0]
    gap = max(spacing(places), distance.max() / 200)
    reaches = np.r_[0.0, np.geomspace(gap, max(distance.max(), 2 * gap), 11)]
    centres = np.linspace(midpoint.min(), midpoint.max() + 1e-3, int(np.clip(np.ptp(midpoint) / (4 * gap), 2, 24)))
    grid = np.arange(len(centres) * len(reaches)).reshape(len(centres), -1)
    row, along = between_nodes(centres, midpoint)
    column, out = between_nodes(reaches, distance)
    index = [grid[row[:, :, None], column[:, None]].reshape(-1, 4)]
    factor = [(along[:, :, None] * out[:, None]).reshape(-1, 4)]
    for x in (shot_x, receiver_x):
        nodes, shares = between_nodes(places, x)
        index.append(grid.size + nodes)
        factor.append(shares * -np.expm1(-distance / (2 * gap))[:, None])  # the direct wave has no static
    statics = _near_zero(grid.size + np.arange(len(places))[:, None], [1.0], STATIC_ERROR)
    priors = [*_smoothness(grid, reaches, float(np.ptp(time))), statics]
    return np.hstack(index), np.hstack(factor), priors, grid.size + len(places)


def _smoothness(grid: Ints, reaches: Floats, duration: float) -> list[Equations]:
    """Times change slowly along the line, bend little with distance, and are zero at the shot."""
    ratio = np.tile(np.diff(reaches)[1:] / np.diff(reaches)[:-1], len(grid))
    threes = np.stack([grid[:, :-2], grid[:, 1:-1], grid[:, 2:]], axis=-1).reshape(-1, 3)
    return [
        _near_zero(np.column_stack([grid[:-1].ravel(), grid[1:].ravel()]), [1.0, -1.0], LATERAL_PRIOR),
        _near_zero(threes, np.column_stack([ratio, -1 - ratio, np.ones(len(ratio))]), 1 + CURVATURE_PRIOR * duration),
        _near_zero(grid[:, :1], [1.0], 4 * TRIGGER_ERROR),
    ]


def _near_zero(index: Ints, factor: Floats | list[float], error: Floats | float) -> Equations:
    return Equations(
        index, np.broadcast_to(factor, index.shape), np.zeros(len(index)), np.broadcast_to(error, len(index))
    )
