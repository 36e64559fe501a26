"""Three kinds of ground, fitted to the same picks and weighed by their evidence."""

from functools import partial
from typing import NamedTuple

import numpy as np

from mintrop.layered.inversion.fit import LayeredFit
from mintrop.layered.refinement import Refinement
from mintrop.numerics.arrays import Floats
from mintrop.numerics.kernels import on_all_cores
from mintrop.tomography.grid import Grid
from mintrop.tomography.rays import Tracer
from mintrop.tomography.smooth_fit import SmoothFit, SmoothProblem
from mintrop.tomography.smooth_ground import SmoothGround, SmoothMesh

PRIORS = np.array([0.5, 0.25, 0.25])
"""The prior probabilities of smooth ground, of the same with one step, and of layers: even odds on a boundary."""

NEGLIGIBLE_ODDS = 0.03
"""Layers are not searched further where their odds would stay below this. Lower takes longer on gradual ground."""


class Kinds(NamedTuple):
    """The best fit of each kind, and all the fits of layers that were `tried`."""

    smooth: SmoothFit
    stepped: SmoothFit
    layered: LayeredFit
    tried: list[LayeredFit]

    @property
    def probabilities(self) -> Floats:
        """The posterior probability of each of the three: prior * exp(score), scaled to a sum of 1."""
        scores = np.array([fit.score for fit in (self.smooth, self.stepped, self.layered)])
        odds = PRIORS * np.exp(scores - scores.max())
        return np.asarray(odds / odds.sum())


def fit_kinds(refinement: Refinement, layers: int | None, grid: Grid) -> Kinds:
    """Fit each kind of ground to the arrivals of a refinement, which must be in order.

    Parameters
    ----------
    refinement
        The picks in seconds and metres, with the priors, the held velocities, the boreholes and the marked faults.
    layers
        The number of layers, or None to find it.
    grid
        The cells through which the rays of smooth ground are traced.
    """
    mesh = SmoothMesh(refinement.arrivals, Tracer(grid, refinement.arrivals.picks))
    fits = list[SmoothFit]()

    def fitted(first: LayeredFit, stepped: bool) -> SmoothFit:
        start = SmoothGround.like(mesh, first.model) if stepped else SmoothGround.level(mesh)
        fit = SmoothFit.started(SmoothProblem.beside(first.problem, first.model), start)
        return fit.converged(lambda _: refinement.progress(0.0))

    def to_beat(first: LayeredFit) -> float:
        fits.extend(on_all_cores(partial(fitted, first), [False, True]))
        return float(fits[0].score + np.log(NEGLIGIBLE_ODDS * PRIORS[0] / PRIORS[2]))

    search, best = refinement.searched(layers, to_beat=to_beat)
    return Kinds(fits[0], fits[1], best, search.tried)
