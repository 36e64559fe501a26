"""What the picks can resolve, shown by inverting the times of a known pattern."""

from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from mintrop.numerics.arrays import Floats
from mintrop.numerics.fitting import robust_scale
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.errors import MintropError, Progress, no_progress
from mintrop.tomography.descent import descend
from mintrop.tomography.grid import flat
from mintrop.tomography.inversion import invertible, problem_for, started
from mintrop.tomography.rays import within
from mintrop.tomography.roughness import Roughness
from mintrop.tomography.settings import Start
from mintrop.tomography.tomogram import VelocityGrid


class Checkerboard(NamedTuple):
    """Changes of velocity in percent, [row, column] on the tomogram's grid. `recovered` is NaN where that is masked."""

    put: Floats
    recovered: Floats


def checkerboard(
    tomogram: VelocityGrid,
    arrivals: Arrivals,
    *,
    width: float | None = None,
    height: float | None = None,
    percent: float = 10.0,
    progress: Progress = no_progress,
) -> Checkerboard:
    """Add fast and slow blocks to a tomogram, and invert their times from it with its own settings.

    The times get noise of the size of the pick errors, or of the misfit if that is larger; it is the same each time.

    Parameters
    ----------
    tomogram
        The velocities in m/s to which the blocks are added.
    arrivals
        The picks whose rays and errors are used.
    width, height
        The size of a block in metres; by default six station spacings, by a third of the usual sampled depth.
    percent
        How much faster or slower a block is.
    progress
        Is called with the share done, from 0 to 1, and may raise to cancel.
    """
    arrivals = invertible(arrivals)
    picks = arrivals.picks
    steps = count(1)
    if not within(tomogram, picks).all():
        raise MintropError("Some picks lie outside this tomogram.", "Invert them again first.")
    put = _pattern(tomogram, arrivals, width, height, percent)
    changed = tomogram.velocity * (1 + put / 100)
    problem = problem_for(tomogram, picks, tomogram.settings)
    residual = picks.time - problem.tracer.trace(1 / flat(tomogram.velocity)).time
    error = problem.error * max(robust_scale(residual / problem.error), 1.0)
    noise = np.random.default_rng(0).normal(size=len(picks))
    problem = replace(
        problem,
        time=problem.tracer.trace(1 / flat(changed)).time + error * noise / noise.std(),
        error=error,
        roughness=Roughness.of(tomogram, tomogram.velocity if tomogram.start is Start.LAYERED else None),
        bounds=(-np.log(2 * tomogram.velocity.max()), -np.log(tomogram.velocity.min() / 2)),
    )
    smoothing = tomogram.settings.smoothing
    fit = descend(started(problem, tomogram.velocity), smoothing, lambda _: progress(1 - 0.8 ** next(steps)))
    progress(1.0)
    return Checkerboard(put, 100 * (fit.velocity / tomogram.masked - 1))


def _pattern(
    tomogram: VelocityGrid, arrivals: Arrivals, width: float | None, height: float | None, percent: float
) -> Floats:
    if not 0 < percent <= 50:
        raise MintropError("The blocks of a checkerboard must differ by more than 0 and at most 50 %.")
    if not all(size is None or size > 0 for size in (width, height)):
        raise MintropError("The blocks of a checkerboard need a positive width and height.")
    deepest = (tomogram.sampled * tomogram.depth_edges[1:, None]).max(axis=0)
    across = (tomogram.x - arrivals.stations[0]) // (width or 6 * max(arrivals.spacing, 2 * tomogram.cell_size))
    down = tomogram.depth // (height or max(np.median(deepest) / 3, tomogram.depth_edges[2]))
    return percent * (1 - 2 * ((across + down[:, None]) % 2))
