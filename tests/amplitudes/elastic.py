"""Elastic finite-difference records over two layers, for the benchmark. The scheme is velocity-stress, staggered."""

from dataclasses import dataclass, replace

import numba
import numpy as np

from earths import survey
from mintrop.formats.picks.files import write_picks
from mintrop.formats.records.seg2 import write_seg2
from mintrop.layered.model.layers import Interface, Layer, LayeredModel
from mintrop.layered.rays.tracing import trace
from mintrop.survey.records import Gather

CELL, STEP, EVERY = 5 / 12, 0.25e-3 / 4, 4
X, Z = np.arange(-85, 205, CELL), np.arange(-2, 180) * CELL
RECEIVERS, SHOTS = np.arange(48) * 2.5, (-45.0, -25.0, -1.25, 28.75, 58.75, 88.75, 118.75, 142.5, 162.5)


@dataclass(frozen=True)
class Earth:
    """A cover on rock whose top undulates by `relief`, with a slow and light `zone` in the rock."""

    zone: tuple[float, ...] = ()
    cover: float = 600.0
    rock: float = 3000.0
    weak: float = 1800.0
    depth: float = 7.0
    relief: float = 1.0
    frequency: float = 80.0

    @property
    def model(self):
        top = -self.depth - self.relief * np.sin(X / 13 + 1)
        speeds = (self.rock, self.weak, self.rock)[: len(self.zone) + 1]
        return LayeredModel(
            (Layer(Interface([0.0], [0.0]), (self.cover,)), Layer(Interface(X, top), speeds, self.zone))
        )

    def grids(self):
        """Buoyancies and moduli, each where the staggered grid needs it. Above the ground is vacuum."""
        rock = self.model.layers[1]
        below, speed = -rock.top.at(X) < Z[:, None], rock.velocity_at(X)
        density = np.where(below, np.where(speed < self.rock, 2300, 2600), 1800.0) * (Z[:, None] >= 0)
        modulus = density * np.where(below, speed, self.cover) ** 2
        shear = modulus / np.where(below, 3.0, 4.0)
        corner = 4 / sum(1 / (np.roll(shear, shift, (0, 1)) + 1e-9) for shift in ((0, 0), (-1, 0), (0, -1), (-1, -1)))
        sums = [density + np.roll(density, -1, axis) for axis in (1, 0)]
        parts = *(2 * (total > 0) / np.maximum(total, 1) for total in sums), modulus, modulus - 2 * shear, corner
        return [(part * STEP / CELL).astype(np.float32) for part in parts]


@numba.njit(fastmath=True)
def _run(across, down, modulus, lame, shear, damping, force, source, receivers):
    vx, vz, xx, zz, xz = np.full((5, *damping.shape), 1e-20, np.float32)
    found = np.zeros((len(receivers), len(force)), np.float32)
    for step in range(len(force)):
        for j in range(1, vx.shape[0] - 1):
            for i in range(1, vx.shape[1] - 1):
                vx[j, i] = damping[j, i] * vx[j, i] + across[j, i] * (xx[j, i + 1] - xx[j, i] + xz[j, i] - xz[j - 1, i])
            for i in range(1, vx.shape[1] - 1):
                vz[j, i] = damping[j, i] * vz[j, i] + down[j, i] * (zz[j + 1, i] - zz[j, i] + xz[j, i] - xz[j, i - 1])
        vz[1, source] += force[step]
        for j in range(1, vx.shape[0] - 1):
            for i in range(1, vx.shape[1] - 1):
                ex, ez = vx[j, i] - vx[j, i - 1], vz[j, i] - vz[j - 1, i]
                xx[j, i] = damping[j, i] * xx[j, i] + modulus[j, i] * ex + lame[j, i] * ez
                zz[j, i] = damping[j, i] * zz[j, i] + lame[j, i] * ex + modulus[j, i] * ez
            for i in range(1, vx.shape[1] - 1):
                xz[j, i] = damping[j, i] * xz[j, i] + shear[j, i] * (vx[j + 1, i] - vx[j, i] + vz[j, i + 1] - vz[j, i])
        found[:, step] = vz[1][receivers]
    return found


def write_line(folder, earth):
    """Write `records` with uneven blows, and the first arrivals in `picks.csv`."""
    (folder / "records").mkdir(parents=True)
    picks, random = survey(SHOTS, RECEIVERS), np.random.default_rng(8)
    picks = replace(picks, time=trace(earth.model, picks).time, error=0.00025)
    write_picks(picks, folder / "picks.csv")
    edge = np.maximum(np.maximum(X[0] + 30 - X, X - X[-1] + 30), Z[:, None] - Z[-1] + 30).clip(0) / 30
    damping, grids, same = np.exp(-0.05 * edge**2).astype(np.float32), earth.grids(), np.ones(len(RECEIVERS))
    receivers = np.round((RECEIVERS - X[0]) / CELL).astype(int)
    for number, x in enumerate(SHOTS):
        phase = earth.frequency * np.arange(0, picks.time[picks.shot_x == x].max() + 4 / earth.frequency, STEP)
        force = 1e3 * random.lognormal(0, 0.4) * np.sin(2 * np.pi * phase) * np.sin(np.pi * phase) * (phase < 1)
        samples = _run(*grids, damping, force, round((x - X[0]) / CELL), receivers)[:, ::EVERY]
        places = x * same, 0 * same, RECEIVERS, 0 * same
        gather = Gather(samples, EVERY * STEP, 0 * same, *places, np.arange(len(same)), same < 0)
        write_seg2(folder / "records" / f"{number}.sg2", gather)
