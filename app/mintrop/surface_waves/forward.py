"""The phase velocities of flat layers, from disba (Luu, 2021), which follows Herrmann's surf96."""

import sys
import threading
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any

import numpy as np

from mintrop.numerics.arrays import Floats
from mintrop.numerics.kernel_cache import attach
from mintrop.numerics.kernels import ahead_of, wait_for_compiler
from mintrop.surface_waves.curve import HIGHEST_MODE

FINE, COARSE = 0.002, 0.012
"""Steps in the search for a mode, as shares of the least Vs. Two modes within one step are both missed."""

_LOVE, _RAYLEIGH = 1, 2
_COPY = "disba._cps._surf96_of_mintrop"
_LOADING = threading.Lock()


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

    It is a root of the period equation of the layers over a half-space (Haskell, 1953; Dunkin, 1965).

    Parameters
    ----------
    frequency
        Rising frequencies, in Hz.
    top
        The depth of each layer's top in metres, from 0.
    vs
        The S velocity of each layer, in m/s.
    p
        The P velocities in m/s for Rayleigh waves, or None for Love waves.
    mode
        The number of the mode; 0 is the fundamental.
    step
        The step of the search for a root, as a share of the least Vs.
    """
    if p is not None and len(p.top) > 1:
        every = np.sort(np.concatenate([top, p.top[1:]]))
        vs = vs[np.searchsorted(top, every, "right") - 1]
        top = every
    vp = 2 * vs if p is None else np.maximum(p.velocity[np.searchsorted(p.top, top, "right") - 1], p.ratio * vs)
    layers = np.append(top[1:] - top[:-1], 1.0) / 1e3, vp / 1e3, vs / 1e3, density(vs) / 1e3
    step = min(step, _finest_step(float(frequency[-1]), top, vs, mode))
    disba = _disba()
    wave = _LOVE if p is None else _RAYLEIGH
    try:
        found = 1e3 * disba.surf96(1 / frequency[::-1], *layers, int(mode), 0, wave, step * vs.min() / 1e3, 0.025)[::-1]
    except (disba.DispersionError, ZeroDivisionError):
        return np.full(len(frequency), np.nan)
    return np.where((found > 0) & (found < vs[-1]), found, np.nan)


def _finest_step(frequency: float, top: Floats, vs: Floats, mode: int) -> float:
    """Half the gap between the modes that the slowest layers trap, as a share of their Vs.

    In a thickness h, those lie at Vs (1 + (n wavelength / 2 h)**2 / 2), so the first two are 3/8 (wavelength / h)**2
    apart. The fundamental stands clear of them if the slowest layer is at the surface.
    """
    slowest = vs.min()
    if not mode and vs[0] < 1.05 * slowest:
        return np.inf
    thickness = np.diff(top)[vs[:-1] < 1.05 * slowest].sum() + 1e-3
    return float(max(3 / 16 * (slowest / frequency / thickness) ** 2, 1e-4))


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
    """A copy of disba's solver that uses Mintrop's cache of kernels. Whoever else imports disba gets it unchanged."""
    wait_for_compiler(__name__)
    with _LOADING:
        if _COPY not in sys.modules:
            spec = spec_from_file_location(_COPY, _source())
            assert spec is not None and spec.loader is not None
            import_module("disba")
            module = module_from_spec(spec)
            spec.loader.exec_module(module)
            for function in vars(module).values():
                if hasattr(function, "py_func"):
                    attach(function)
            sys.modules[_COPY] = module
    return sys.modules[_COPY]
