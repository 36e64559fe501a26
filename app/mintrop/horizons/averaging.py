"""The depth to every velocity, by Bayesian model averaging over layered and smooth ground."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from mintrop.horizons.depths import DepthTable
from mintrop.horizons.members import Member, of_layers, of_smooth
from mintrop.layered.bands.depths import LEAST_WEIGHT, weighted
from mintrop.layered.inversion.fit import LayeredFit
from mintrop.layered.misfit import POOR_FIT, pick_errors
from mintrop.layered.model.layers import FASTEST, SLOWEST
from mintrop.layered.rays.tracing import rms
from mintrop.layered.refinement import Refinement
from mintrop.messages.message import Message
from mintrop.messages.quantities import Duration
from mintrop.numerics.arrays import Floats
from mintrop.numerics.kernels import serial_algebra
from mintrop.survey.arrivals import Arrivals
from mintrop.tomography.grid import grid_for
from mintrop.tomography.inversion import invertible
from mintrop.tomography.kinds import fit_kinds

PAIRS = 96
"""The pairs of draws that the models share by weight. More make the edges of the band steadier, and take longer."""

TRIMMED = 0.15
"""The share of the weight that the mean depth leaves out at either end, where a model may never reach the velocity."""

POOR_SHARE = 0.08
"""The band widens with the misfit. So that is reported only if it is also over this share of the median time."""

LEAST_BAND = 0.03
"""The band reaches at least this share of the depth to either side. The models are sampled no finer."""

DEPTHS = 240
"""Velocities are sampled at so many depths, whose spacing grows with depth."""

RUNG = 2 ** (1 / 16)
"""The ratio of neighbouring velocities in the table."""


@serial_algebra()
def depth_table(refinement: Refinement, layers: int | None = None) -> DepthTable:
    """The depth at which the ground first reaches each velocity, with its 95 % band.

        p(depth) = sum over the models of weight * p(depth | model),    weight ∝ prior * exp(score)

    The score is the tempered log evidence, which measures how well a model predicts each pick from those before it
    (Hoeting and others, 1999). The depth is a trimmed mean of the models' own. The band runs from the 2.5 % to the
    97.5 % point of grounds that are drawn from their posteriors.

    Parameters
    ----------
    refinement
        The picks in seconds and metres, with the priors, the held velocities, the boreholes and the marked faults.
    layers
        The number of layers of the layered models, or None to find it.
    """
    arrivals = invertible(refinement.arrivals).in_order()
    graded = replace(refinement, arrivals=arrivals, settings=replace(refinement.settings, uniform=False))
    grid = grid_for(arrivals)
    kinds = fit_kinds(graded, layers, grid)
    mesh = kinds.smooth.ground.mesh
    depths = mesh.depth(np.linspace(0, float(mesh.log_depth(grid.depth_edges[-1:])[0]), DEPTHS))
    smooth, stepped, layered = kinds.probabilities.tolist()
    members = [of_smooth(kinds.smooth, smooth, depths), of_smooth(kinds.stepped, stepped, depths)]
    members += [of_layers(fit, layered * share, depths) for fit, share in weighted(kinds.layered, kinds.tried)]
    return _averaged(arrivals, members, depths)


def _averaged(arrivals: Arrivals, members: Sequence[Member], depths: Floats) -> DepthTable:
    weights = np.array([each.probability for each in members])
    velocities = np.geomspace(SLOWEST, FASTEST, round(np.log(FASTEST / SLOWEST) / np.log(RUNG)) + 1)
    counted = [(member, weight) for member, weight in zip(members, weights, strict=True) if weight >= LEAST_WEIGHT]
    reached = partial(_first_reached, depths=depths, wanted=np.log(velocities))
    fitted = [(reached(member.log_velocity(member.fit.ground)), weight) for member, weight in counted]
    drawn = [
        (reached(each), weight / pairs)
        for member, weight in counted
        for pairs in [int(np.ceil(PAIRS * weight))]
        for each in member.draws(pairs)
    ]
    (depth,) = _means_between(fitted, (TRIMMED, 1 - TRIMMED))
    low, high = _means_between(drawn, (0.015, 0.035), (0.965, 0.985))
    low = np.minimum(low, (1 - LEAST_BAND) * depth)
    high = np.maximum(high, (1 + LEAST_BAND) * depth)
    first = max(int((high.max(axis=1) > 0).argmax()) - 1, 0)
    kept = slice(first, max(int(np.sum(low.min(axis=1) < (0.999 - LEAST_BAND) * depths[-1])) + 1, first + 2))
    x = arrivals.stations
    misfit = float(weights @ [each.fit.misfit for each in members])
    depth, low, high = (np.round(each[kept], 3) for each in (depth, low, high))
    return DepthTable(
        x,
        arrivals.ground.elevation_at(x),
        velocities[kept],
        depth,
        low,
        high,
        np.round(weights @ [each.reach for each in members], 3),
        sharp=float(weights @ [each.sharp for each in members]),
        layered=float(weights @ [isinstance(each.fit, LayeredFit) for each in members]),
        misfit=misfit,
        notes=(*arrivals.notes, *_doubts(arrivals, misfit)),
    )


def _doubts(arrivals: Arrivals, misfit: float) -> Iterator[Message]:
    error = rms(arrivals.picks.error)
    if misfit > max(POOR_FIT * error, POOR_SHARE * np.median(arrivals.picks.time)):
        yield Message("depths_misfit", misfit=Duration(misfit), errors=pick_errors(error, arrivals.errors_known))
    if not arrivals.shot_both_ways:
        yield Message("depths_not_reversed")


def _first_reached(log_velocity: Floats, depths: Floats, wanted: Floats) -> Floats:
    """The depth at which each station (column) first has each `wanted` ln(V) (row), or else the last of the depths."""
    rising = np.maximum.accumulate(log_velocity, axis=1) + 1e-9 * np.arange(len(depths))
    return np.array([np.interp(wanted, row, depths) for row in rising]).T


def _means_between(tables: Sequence[tuple[Floats, float]], *spans: tuple[float, float]) -> Floats:
    """For each span of quantiles, the mean there of these weighted tables, entry by entry."""
    weights = np.array([weight for _, weight in tables])
    found = []
    for row in zip(*(table for table, _ in tables), strict=True):
        order = np.argsort(row, axis=0)
        ranked = np.take_along_axis(np.array(row), order, axis=0)
        edges = np.pad(np.cumsum(weights[order], axis=0) / weights.sum(), ((1, 0), (0, 0)))
        found.append([(np.diff(edges.clip(*span), axis=0) * ranked).sum(axis=0) / np.ptp(span) for span in spans])
    return np.swapaxes(found, 0, 1)
