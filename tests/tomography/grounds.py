"""Grids with known velocities, and surveys whose times are known in closed form."""

from dataclasses import replace

import numpy as np

from earths import survey
from mintrop.geometry.preparation import prepare
from mintrop.tomography.grid import grid_for
from mintrop.tomography.tomogram import VelocityGrid

RECEIVERS = np.arange(0.0, 48.1, 2.0)
SHOTS = np.r_[-7.3, np.arange(1.0, 48, 9.0), 55.0]


def placed(ground=np.zeros_like, shots=SHOTS, receivers=RECEIVERS, **columns):
    """Every shot into every receiver on a ground given as a function of x, with the times of 1000 m/s."""
    picks = survey(shots, receivers)
    picks = replace(picks, shot_elevation=ground(picks.shot_x), receiver_elevation=ground(picks.receiver_x), **columns)
    return replace(picks, time=picks.distance / 1000)


def gradient_times(picks, top, gradient):
    """Circular rays under a plane, where the velocity is `top + gradient * depth` at right angles to it."""
    at_shot = top + gradient * picks.shot_depth
    return np.arccosh(1 + (gradient * picks.distance) ** 2 / (2 * top * at_shot)) / gradient


def noisy(picks, time, noise, seed=0):
    time = time + np.random.default_rng(seed).normal(0, noise, len(picks))
    return prepare(replace(picks, time=time, error=np.full(len(picks), noise)))


def filled(picks, velocity, cell_size=None):
    """A tomogram under the picks, with `velocity(x, depth)` in its cells and all of them sampled."""
    grid = grid_for(prepare(picks), cell_size)
    values = np.broadcast_to(velocity(grid.x, grid.depth[:, None]), grid.shape)
    return VelocityGrid(grid.x_edges, grid.ground, grid.depth_edges, values, np.ones(grid.shape))


def small_tomogram():
    """Ten columns of 2 m under a slope of 1 in 4; six rows of 1 m, with a slowness that falls evenly.

    The lowest row and the last two columns have no rays.
    """
    x, depth = np.arange(0.0, 21, 2), np.arange(7.0)
    coverage = np.pad(np.full((5, 8), 3.0), ((0, 1), (0, 2)))
    return VelocityGrid(x, 100 + x / 4, depth, np.tile(1000 / (2 - 0.25 * (depth[1:, None] - 0.5)), 10), coverage)


def velocity_error(tomogram, true, x, depth):
    """The mean of |ln(found / true)| at each x and depth. `true` is a function of both."""
    x, depth = (a.ravel() for a in np.meshgrid(x, depth))
    return np.mean(abs(np.log(tomogram.velocity[tomogram.cell_at(x, depth)] / true(x, depth))))


def layer_velocity(model):
    return lambda x, depth: model.velocities(x)[(model.depths(x) <= depth).sum(axis=0) - 1, np.arange(len(x))]
