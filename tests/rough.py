"""Earths that are rougher than any model that Mintrop fits, with times from fteikpy's eikonal solver.

Soil stiffens by one of four laws, rock is weathered at its top, and both vary at random in two dimensions. Shots,
geophones and picks have timing errors. Nothing here uses Mintrop's model or its ray tracer.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter

from mintrop.survey.picks import Picks

KINDS = ("stiffening soil", "weathered rock", "both", "water table", "fault")


class Rough(NamedTuple):
    picks: Picks
    x: np.ndarray
    rock_depth: np.ndarray
    layers: int
    velocity: np.ndarray  # [geophone, depth from 0.5 to 20 m]


def eikonal_times(velocity, left, top, cell, pairs):
    """First arrivals through cells of [row, column] velocities, whose upper left corner is given."""
    from fteikpy import Eikonal2D

    solver, times = Eikonal2D(velocity, gridsize=(cell, cell), origin=(-top, left)), np.empty(len(pairs))
    for x in np.unique(pairs.shot_x):
        here = pairs.shot_x == x
        field = solver.solve(np.array([-pairs.shot_elevation[here][0], x]), nsweep=2)
        times[here] = field(np.column_stack([-pairs.receiver_elevation[here], pairs.receiver_x[here]]))
    return times


def _with_errors(rng, pairs, time, geophones):
    shots, error = len(pairs) // geophones, 0.0005 + 0.002 * time
    statics = np.repeat(rng.normal(0, 0.0004, shots), geophones) + np.tile(rng.normal(0, 0.00025, geophones), shots)
    return pairs.put(slice(None), time=time + statics + rng.normal(0, error), error=error)


def _soil(rng, depth, base):
    """The velocity over that at the surface. It is 1.4 to 2.6 at the depth of the `base`."""
    gain, law, length = rng.uniform(1.4, 2.6), rng.integers(4), base * rng.uniform(0.2, 0.6)
    return (
        (1 + depth) ** (np.log(gain) / np.log1p(base)),
        1 + (gain - 1) * depth / base,
        1 + (gain - 1) * np.expm1(-depth / length) / np.expm1(-base / length),
        np.sqrt(1 + (gain**2 - 1) * depth / base),
    )[law]


def rough_line(seed, kind, geophones=48, cell=0.2):
    rng, x = np.random.default_rng(seed), np.arange(-45, 165, cell) + cell / 2

    def waves(height, *bands):
        return sum(
            height * rng.uniform(0.3, 0.8) * np.sin(2 * np.pi * x / rng.uniform(*band) + rng.uniform(0, 7))
            for band in bands
        )

    wet, ground = kind == "water table", 100 + waves(1.2, (90, 160), (35, 70))
    usual = rng.uniform(12, 17) if wet else rng.uniform(5, 11)
    rock = usual + waves(0.12 * usual if wet else 0.25 * usual, (60, 130), (25, 55)) + waves(0.25, (8, 18))
    if kind == "fault":
        rock += usual * rng.uniform(0.4, 0.8) * ((x - rng.uniform(30, 90)) * rng.choice([-1, 1]) > 0)
    table = rng.uniform(3.5, 5.5) + 0.5 * (ground - 100) if wet else rock
    depth = (ground - (103 - cell / 2 - np.arange(0, 50, cell))[:, None]).clip(0)
    soil = rng.uniform(250, 420) * _soil(rng, depth, table.mean())
    soil = np.full(depth.shape, rng.uniform(450, 800)) if kind == "weathered rock" else soil
    weathering = rng.uniform(0.15, 0.4) * (kind in ("weathered rock", "both", "fault"))
    fresh = rng.uniform(3000, 4400) * (1 - weathering * np.exp(-(depth - rock).clip(0) / rng.uniform(2, 7)))
    saturated = rng.uniform(1450, 1650) + rng.uniform(0, 30) * (depth - table)
    grain = gaussian_filter(
        rng.normal(size=depth.shape), (rng.uniform(1, 3) / cell, rng.uniform(4, 12) / cell), mode="wrap"
    )
    velocity = np.where(depth < table, soil, np.where(depth < rock, saturated, fresh))
    velocity *= np.exp(0.05 * grain / grain.std())

    receivers = np.arange(geophones) * 120 / geophones
    inner = np.arange(-1.25, 120, 15) if geophones == 48 else [-2.5, 57.5, 117.5]
    shots = np.r_[-40, inner, receivers[-1] + 40]
    shot, receiver = (each.ravel() for each in np.meshgrid(shots, receivers, indexing="ij"))
    pairs = Picks(shot, receiver, 0.0, np.interp(shot, x, ground), np.interp(receiver, x, ground))
    picks = _with_errors(rng, pairs, eikonal_times(velocity, -45, 103, cell, pairs), geophones)
    rows = ((103 - np.interp(receivers, x, ground))[:, None] + np.arange(0.5, 20.1, 0.5)) / cell
    under = velocity[rows.astype(int), ((receivers + 45) / cell).astype(int)[:, None]]
    return Rough(picks, receivers, np.interp(receivers, x, rock), 3 if wet else 2, under)


class Gradual(NamedTuple):
    picks: Picks
    x: np.ndarray
    depth: dict[int, np.ndarray]  # by velocity


def gradual_line(seed, geophones=48, cell=0.25):
    """Weathering that fades with depth by one of four laws, to a depth that varies along a hillside."""
    rng, x = np.random.default_rng(seed), np.arange(-30, 170, cell) + cell / 2

    def waves(height, *bands):
        return sum(height * np.sin(2 * np.pi * x / rng.uniform(*band) + rng.uniform(0, 7)) for band in bands)

    ground = 100 + waves(rng.uniform(0.5, 2), (120, 250), (50, 90))
    depth = (ground - (105 - cell / 2 - np.arange(0, 70, cell))[:, None]).clip(0)
    share = depth / (rng.uniform(8, 16) * np.exp(waves(rng.uniform(0.08, 0.2), (70, 150), (30, 60))))
    laws = (
        -np.expm1(-0.7 * share),
        np.tanh(0.55 * share),
        share**1.6 / (1 + share**1.6),
        np.minimum(share / 4, 1) ** 0.6,
    )
    top, fresh = rng.uniform(280, 500), rng.uniform(3200, 4600)
    grain = gaussian_filter(rng.normal(size=depth.shape), (rng.uniform(1, 3) / cell, rng.uniform(4, 12) / cell))
    velocity = (top + (fresh - top) * laws[seed % 4]) * np.exp(0.05 * grain / grain.std())

    receivers = np.arange(geophones) * 144 / geophones
    shots = np.r_[-20, np.linspace(-1.5, receivers[-1] + 1.5, 9 if geophones == 48 else 5), receivers[-1] + 20]
    shot, receiver = (each.ravel() for each in np.meshgrid(shots, receivers, indexing="ij"))
    pairs = Picks(shot, receiver, 0.0, np.interp(shot, x, ground), np.interp(receiver, x, ground))
    picks = _with_errors(rng, pairs, eikonal_times(velocity, -30, 105, cell, pairs), geophones)
    columns = ((receivers + 30) / cell).astype(int)
    reached = {each: (velocity >= each).argmax(axis=0)[columns] for each in (1200, 2000)}
    return Gradual(picks, receivers, {each: depth[rows, columns] - cell / 2 for each, rows in reached.items()})
