"""Runs each method on a tiny line, so that its kernels are compiled or loaded before anyone waits for them.

`python -m mintrop.rehearsal FOLDER` compiles them all into a folder, to be shipped with an installation.
"""

import os
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import numpy as np

from mintrop.figures.raster import Wiggles, rasterise
from mintrop.layered.model.gradient import Gradient
from mintrop.layered.rays.derivatives import jacobian
from mintrop.layered.rays.tracing import trace
from mintrop.numerics.kernel_cache import portable_target
from mintrop.numerics.kernels import SLOW_TO_COMPILE, compile_ahead
from mintrop.picking.automatic.line import pick_line
from mintrop.project.document import Project
from mintrop.project.edits.attach import attach_picks
from mintrop.project.edits.tomograms import inverted
from mintrop.project.results.interpretation import interpret
from mintrop.survey.picks import Picks
from mintrop.survey.records import Gather
from mintrop.tomography.settings import TomographySettings

_SHOT, _RECEIVER = (grid.ravel() for grid in np.meshgrid([0.0, 25.0], np.arange(1.0, 25.0, 2), indexing="ij"))
_TIME = np.minimum(abs(_RECEIVER - _SHOT) / 400, 0.01 + abs(_RECEIVER - _SHOT) / 2000)


def display() -> None:
    """The kernel and the reader that run on the GUI thread. Call this from another before showing traces."""
    import_module("obspy.io.seg2.seg2")
    one = np.ones(1)
    rasterise(Wiggles(np.ones((1, 4), np.float32), 1.0, one, one, one, one < 0), (0, 2), (0, 4), 4, 4)


def _picking() -> None:
    rows, zeros = np.arange(12), np.zeros(12)
    phase = 60 * (np.arange(-40, 400) * 0.0005 - _TIME[:12, None]).clip(0)
    samples = np.sin(2 * np.pi * phase) * np.exp(-phase) + np.random.default_rng(0).normal(0, 0.002, phase.shape)
    pick_line(
        [Gather(samples.astype(np.float32), 0.0005, zeros - 0.02, zeros, zeros, _RECEIVER[:12], zeros, rows, rows < 0)]
    )


def _models() -> None:
    project = attach_picks(Project(), picks := Picks(_SHOT, _RECEIVER, _TIME), "").value
    results = interpret(project.with_pick_set(tomography=TomographySettings(frequency=200.0)))
    graded = results.require_section().model.with_layer(0, gradient=Gradient(0.2, 1.0))
    jacobian(graded, trace(graded, picks))
    inverted(results)


def rehearse(tell: Callable[[int, int], object] = lambda *_: None) -> None:
    """Call every kernel. `tell` is that of `compile_ahead`."""
    compile_ahead(tell=tell)
    for step in (display, _picking, _models, *SLOW_TO_COMPILE):
        step()


def tell_compiling(done: int, count: int) -> None:
    """Show the progress of compiling in a terminal."""
    words = f"Compiled {done} of {count}." if done else "Compiling the numerical kernels. This is done only once."
    print(words, file=sys.stderr, flush=True)


def _ship(folder: Path) -> None:
    if target := portable_target():
        os.environ["NUMBA_CACHE_DIR"] = str(folder)
        os.environ["NUMBA_CPU_NAME"], os.environ["NUMBA_CPU_FEATURES"] = target
        rehearse(tell_compiling)


if __name__ == "__main__":
    _ship(Path(sys.argv[1]))
