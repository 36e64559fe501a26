"""From picks to a tomogram: the grid, the bounds, the choice of a start, and the steps."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from mintrop.layered.model.layers import FASTEST, SLOWEST, LayeredModel
from mintrop.layered.rays.tracing import rms
from mintrop.layered.refinement import Refinement
from mintrop.messages.message import Message
from mintrop.messages.quantities import Speed
from mintrop.numerics.arrays import Floats
from mintrop.numerics.kernels import serial_algebra, side_by_side
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.errors import MintropError, Progress, no_progress
from mintrop.survey.picks import SAME_PLACE, Picks
from mintrop.tomography.descent import MISFIT_TOLERANCE, TomogramFit, TomographyProblem, descend
from mintrop.tomography.diagnostics import doubts_about
from mintrop.tomography.grid import Grid, flat, grid_for
from mintrop.tomography.kinds import fit_kinds
from mintrop.tomography.rays import Tracer
from mintrop.tomography.roughness import Roughness
from mintrop.tomography.settings import Start, TomographySettings
from mintrop.tomography.smooth_fit import SmoothFit, SmoothProblem
from mintrop.tomography.smooth_ground import SmoothGround, SmoothMesh
from mintrop.tomography.starts import delta_t_v_start, gradient_start, layered_start, velocity_range
from mintrop.tomography.tomogram import VelocityGrid

FEWEST_PICKS = 12
SMOOTH_STARTS = {Start.GRADIENT: gradient_start, Start.DELTA_T_V: delta_t_v_start}

WORTH_WEIGHING = 3.0
"""Layers are weighed against smooth ground unless their chi-squared is foreseen to stay above this, and above this
times a smooth tomogram's. Higher finds a few more sharp boundaries, and takes ten times as long on more lines."""

UNFINISHED = Message("tomogram_unfinished")


def invert(
    arrivals: Arrivals,
    settings: TomographySettings,
    *,
    layered: LayeredModel | None = None,
    refinement: Refinement | None = None,
    refined: bool = False,
    layer_count: int | None = None,
    faulted: bool = False,
    progress: Progress = no_progress,
    show: Callable[[VelocityGrid], None] | None = None,
) -> VelocityGrid:
    """Fit a grid of velocities to the arrivals, by shortest paths and regularised steps (Zhang and Toksöz, 1998).

    `descend` has the objective.

    Parameters
    ----------
    arrivals
        First breaks and their errors in seconds, at positions in metres.
    settings
        The start, the cell size in metres, the smoothing, and the bounds in m/s.
    layered
        A section to start from.
    refinement, refined
        Smooth changes to cells cannot move a boundary. So unless that section is `refined`, it is first fitted to the
        picks as graded layers, with the holds of any `refinement`.
    layer_count
        The number of layers that the automatic start weighs against smooth ground, or None to find it.
    faulted
        Whether the delay times step. Layers are then weighed however poorly they fit without that fault.
    progress
        Is called with the share done, from 0 to 1, and may raise to cancel.
    show
        Gets the tomogram of each iteration, noted as unfinished.
    """
    arrivals = invertible(arrivals)
    run = _Run(arrivals, settings, progress, show)
    if settings.start is Start.LAYERED and layered is None:
        raise MintropError("A layered start needs a depth section.", "Make one first, or choose another start.")
    progress(0.0)
    grid = grid_for(arrivals, settings.cell_size)
    layers = None
    if layered is not None and settings.start in (Start.AUTO, Start.LAYERED):
        weighted = replace(arrivals.picks, error=np.full(len(arrivals), settings.error)) if settings.error else None
        given = replace(arrivals, picks=weighted, errors_known=True) if weighted else arrivals
        fitting = replace(refinement, arrivals=given) if refinement else Refinement(given, progress=progress)
        layers = _LayeredStart(layered, refined, fitting, len(layered.layers) if refined else layer_count, faulted)
    with serial_algebra():
        tomogram = run.tomogram(*_solved(run, grid, layers))
    progress(1.0)
    return tomogram


def problem_for(grid: Grid, picks: Picks, settings: TomographySettings) -> TomographyProblem:
    """What is to be fitted, with a start that is yet to be replaced."""
    error = np.full(len(picks), settings.error) if settings.error else picks.error
    start = np.zeros(grid.cells)
    bounds = _bounds(picks, settings)
    tracer = Tracer(grid, picks)
    roughness = Roughness.of(grid)
    return TomographyProblem(tracer, picks.time, error, start, roughness, bounds, settings.robust, settings.frequency)


def _bounds(picks: Picks, settings: TomographySettings, needed: float = 0.0) -> tuple[float, float]:
    """The least and the greatest log slowness, with room for the velocity `needed`."""
    slowest, fastest = velocity_range(picks)
    fastest = min(max(fastest, 1.25 * needed), FASTEST)
    slowest = settings.slowest or min(slowest, (settings.fastest or fastest) / 2)
    fastest = settings.fastest or max(fastest, 2 * slowest)
    return -np.log(fastest), -np.log(slowest)


def started(problem: TomographyProblem, velocity: Floats) -> TomogramFit:
    """The fit of these velocities, as the start of the problem."""
    model = -np.log(flat(velocity))
    return replace(problem, start=model.clip(*problem.bounds)).at(model)


@dataclass
class _Run:
    """Counts and reports the iterations of one inversion."""

    arrivals: Arrivals
    settings: TomographySettings
    progress: Progress
    show: Callable[[VelocityGrid], None] | None
    began: float = field(default_factory=time.perf_counter)
    iterations: int = 0

    def reporter(self, start: Start) -> Callable[[TomogramFit], None]:
        def report(fit: TomogramFit) -> None:
            self.iterations += 1
            if self.show:
                tomogram = self.tomogram(start, fit)
                self.show(replace(tomogram, notes=(*self.arrivals.notes, UNFINISHED)))
            self.progress(1 - 0.88**self.iterations)

        return report

    def descend(self, start: Start, fit: TomogramFit) -> TomogramFit:
        return descend(fit, self.settings.smoothing, self.reporter(start))

    def tomogram(self, start: Start, fit: TomogramFit) -> VelocityGrid:
        grid = fit.problem.tracer.grid
        tomogram = VelocityGrid(
            grid.x_edges,
            grid.ground,
            grid.depth_edges,
            fit.velocity,
            grid.shaped(fit.lengths().sum(axis=0)) / np.sqrt(grid.areas),
            self.settings,
            start,
            smoothing=fit.smoothing,
            rms=rms(fit.residual),
            chi2=rms(fit.residual / fit.problem.error) ** 2,
            iterations=self.iterations,
            spacing=self.arrivals.spacing,
        )
        notes = doubts_about(tomogram, fit, self.arrivals)
        return replace(tomogram, notes=notes, seconds=time.perf_counter() - self.began)


def _from_layers(run: _Run, problem: TomographyProblem, model: LayeredModel) -> tuple[Start, TomogramFit]:
    """The tomogram from these layers, with little smoothing across their boundaries."""
    grid = problem.tracer.grid
    bounds = _bounds(run.arrivals.picks, run.settings, model.velocities(grid.x).max())
    fit = started(replace(problem, bounds=bounds), layered_start(grid, model))
    fit = replace(fit, problem=replace(fit.problem, roughness=Roughness.of(grid, fit.velocity)))
    return Start.LAYERED, run.descend(Start.LAYERED, fit)


def _from_profile(run: _Run, problem: TomographyProblem, fit: SmoothFit) -> tuple[Start, TomogramFit]:
    velocity = 1 / problem.tracer.grid.shaped(fit.ground.slowness)
    return Start.PROFILE, run.descend(Start.PROFILE, started(problem, velocity))


def _smooth_start(run: _Run, grid: Grid) -> tuple[Start, TomogramFit]:
    """The smooth start that is asked for, or else the one that fits better."""
    wanted = run.settings.start
    picks = run.arrivals.picks
    problem = problem_for(grid, picks, run.settings)
    names = list(SMOOTH_STARTS) if wanted is Start.AUTO else [wanted]
    fits = {name: started(problem, SMOOTH_STARTS[name](grid, picks)) for name in names}
    return min(fits.items(), key=lambda item: item[1].misfit)


class _LayeredStart(NamedTuple):
    """A section, whether it is refined, and the refinement and any number of layers that go with it."""

    model: LayeredModel
    refined: bool
    refinement: Refinement
    layer_count: int | None
    faulted: bool

    def forecast(self) -> float:
        return 0.0 if self.faulted else self.refinement.forecast(self.model)


def _solved(run: _Run, grid: Grid, layers: _LayeredStart | None) -> tuple[Start, TomogramFit]:
    """The tomogram from the start that is asked for, or else from the kind of ground that has the greater evidence."""
    if layers and run.settings.start is Start.LAYERED:
        model = layers.model if layers.refined else layers.refinement.outline(layers.model)
        return _from_layers(run, problem_for(grid, run.arrivals.picks, run.settings), model)
    if run.settings.start is Start.PROFILE:
        arrivals = Refinement(run.arrivals).thinned().arrivals
        level = SmoothGround.level(SmoothMesh(arrivals, Tracer(grid, arrivals.picks)))
        profile = SmoothFit.started(SmoothProblem.of(arrivals), level).converged(lambda _: run.progress(0.0))
        return _from_profile(run, problem_for(grid, run.arrivals.picks, run.settings), profile)
    best, forecast = side_by_side(lambda: _smooth_start(run, grid), layers.forecast if layers else float)
    plain, start = best
    smooth = cache(partial(run.descend, plain, start))
    if not layers or (forecast > WORTH_WEIGHING and forecast > WORTH_WEIGHING * smooth().misfit):
        return plain, smooth()
    kinds = fit_kinds(layers.refinement.thinned(), layers.layer_count, grid)
    if kinds.probabilities[0] > 0.5:
        name, fit = _from_profile(run, start.problem, kinds.smooth)
    else:
        name, fit = _from_layers(run, start.problem, layers.model if layers.refined else kinds.layered.model)
    if fit.misfit > MISFIT_TOLERANCE and fit.misfit > MISFIT_TOLERANCE * smooth().misfit:
        return plain, smooth()
    return name, fit


def invertible(arrivals: Arrivals) -> Arrivals:
    """The arrivals that have a path and a time. A shot beside the line has neither to the geophone abreast of it."""
    apart = arrivals.distance > SAME_PLACE
    notes = arrivals.notes
    kept = apart & (arrivals.picks.time > 0)
    if early := int((apart & ~kept).sum()):
        notes += (Message("early_once_in_line", count=early),)
    usable = replace(arrivals.take(kept), notes=notes)
    _require_enough(usable.picks)
    return usable


def _require_enough(picks: Picks) -> None:
    if len(picks) < FEWEST_PICKS:
        raise MintropError(
            f"Tomography needs at least {FEWEST_PICKS} picks away from the shot and later than it; there are "
            f"{len(picks)}.",
            "Pick more traces, or make a layered section.",
        )
    if abs(picks.offset).max() <= SAME_PLACE:
        raise MintropError("Every shot is right under its receiver. Tomography needs distances along the line.")
    if not SLOWEST <= (usual := np.median(picks.distance / picks.time)) <= FASTEST:
        raise MintropError(Message("impossible_picks", velocity=Speed(usual)))
