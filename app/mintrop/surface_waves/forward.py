"""The phase velocities of flat layers, from disba (Luu, 2021), which follows Herrmann's surf96."""

from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from mintrop.numerics.arrays import Floats
from mintrop.numerics.kernels import ahead_of, prepare_numba
from mintrop.surface_waves.curve import HIGHEST_MODE

FINE, COARSE = 0.002, 0.012
"""Steps in the search for a mode, as shares of the least Vs. Two modes within one step are both missed."""

_LOVE, _RAYLEIGH = 1, 2


@dataclass(frozen=True, eq=False)
class PWaves:
    """Vp is `velocity` in m/s under each depth of `top`, but never less than `ratio` times Vs."""

    top: Floats
    velocity: Floats
    ratio: float


def density(vs: Floats) -> Floats:
    """In kg/m³, from soft soil to sound rock. Only its changes with depth matter, and those little."""
    return 2400 - 650 * np.exp(-vs / 1200)


def phase_velocities(
    frequency: Floats, top: Floats, vs: Floats, p: PWaves | None, mode: int = 0, step: float = FINE
) -> Floats:
    """The velocity in m/s of one mode at rising frequencies in Hz; NaN where the layers do not guide it.

    It is a root of the period equation of the layers over a half-space (Haskell, 1953; Dunkin, 1965). `top` has each
    layer's depth in metres, from 0, and `vs` its velocity. The waves are Rayleigh's, or without `p` Love's.
    """
    if p is not None and len(p.top) > 1:
        every = np.sort(np.concatenate([top, p.top[1:]]))
        top, vs = every, vs[np.searchsorted(top, every, "right") - 1]
    vp = 2 * vs if p is None else np.maximum(p.velocity[np.searchsorted(p.top, top, "right") - 1], p.ratio * vs)
    layers = np.append(top[1:] - top[:-1], 1.0) / 1e3, vp / 1e3, vs / 1e3, density(vs) / 1e3
    disba, wave = _disba(), _LOVE if p is None else _RAYLEIGH
    try:
        found = 1e3 * disba.surf96(1 / frequency[::-1], *layers, int(mode), 0, wave, step * vs.min() / 1e3, 0.025)[::-1]
    except (disba.DispersionError, ZeroDivisionError):
        return np.full(len(frequency), np.nan)
    return np.where((found > 0) & (found < vs[-1]), found, np.nan)


def ridge_velocities(
    frequency: Floats, top: Floats, vs: Floats, p: PWaves | None, mode: int, step: float = FINE
) -> Floats:
    """As `phase_velocities`, but the highest mode stands for all further ones too.

    Under a stiff crust each mode in turn sinks into the slow layer, where no geophone feels it, and hands its energy to
    the next. The ridge then stays at the fundamental that the ground would have without the slow layer.
    """
    found = phase_velocities(frequency, top, vs, p, mode, step)
    if mode < HIGHEST_MODE or (vs == (filled := np.maximum.accumulate(vs))).all():
        return found
    return np.maximum(found, np.nan_to_num(phase_velocities(frequency, top, filled, p, 0, step)))


def _source() -> str:
    spec = find_spec("disba")
    return str(Path(spec.origin).parent / "_cps" / "_surf96.py") if spec and spec.origin else ""


@ahead_of(_source, soon=True)
def _compile() -> None:
    phase_velocities(np.ones(1), np.zeros(1), np.full(1, 200.0), PWaves(np.zeros(1), np.zeros(1), 2.0))


@cache
def _disba() -> Any:
    prepare_numba(__name__)
    import disba

    return disba
