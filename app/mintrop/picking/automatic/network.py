"""A small convolutional network that says where on each trace the first break may be.

It is a U-Net (Ronneberger, Fischer and Brox, 2015) over traces and time. It was trained on synthetic records alone,
by the scripts in `training`, and runs on NumPy.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from mintrop.numerics.arrays import Floats, Samples
from mintrop.picking.automatic.features import BLOCK, POLARITY, SIDE, SWINGS, features
from mintrop.picking.automatic.panel import CYCLE, TracePanel
from mintrop.survey.picks import Wave

WEIGHTS = Path(__file__).with_name("weights.npz")

_FOLD = 4
"""The coarsest level has one row for this many traces."""


class NetworkOutput(NamedTuple):
    """What the network makes of a panel. Each array has a row per trace."""

    score: Floats  # the logarithm of the chance that the first break is in each column
    seen: Floats  # the chance that the first arrival shows on the trace
    octaves: Floats  # how much longer than `CYCLE` its period is
    upward: Floats  # the chance that the shot's first swings go up

    @property
    def sureness(self) -> Floats:
        """The chance that the arrival shows, and begins within an eighth of a period of its likeliest time."""
        chance = np.exp(self.score)
        near = np.abs(np.arange(chance.shape[1]) - chance.argmax(axis=1)[:, None]) <= CYCLE / 8
        return self.seen * (chance * near).sum(axis=1)


def read(panel: TracePanel, wave: Wave, polarity: float = 0.0, *, twice: bool = False) -> NetworkOutput:
    """The network's reading of a panel. `polarity` is the sign of the first swings, or zero if that is not known.

    Read `twice`, the panel is also shown mirrored and upside down, and the two answers are averaged.
    """
    given = features(panel, wave, polarity)
    output = _output(given)
    if twice:
        for part in (SWINGS, SIDE, POLARITY):
            given[..., part] *= -1
        other = _output(given[::-1])[::-1]
        other[..., -1] *= -1
        output = (output + other) / 2
    score = scipy.special.log_softmax(output[..., :BLOCK].reshape(len(panel), -1), axis=1)
    chosen = np.exp(score).reshape(len(panel), -1, BLOCK).sum(axis=2)
    seen, octaves, upward = np.einsum("tb,tbk->kt", chosen, output[..., BLOCK:])
    return NetworkOutput(score, scipy.special.expit(seen), octaves, scipy.special.expit(upward))


def _output(given: Samples) -> Floats:
    padded = np.pad(given, ((0, -len(given) % _FOLD), (0, 0), (0, 0)), "edge")
    return forward(padded, load_weights(WEIGHTS))[: len(given)].astype(float)


def forward(given: Samples, weights: dict[str, Samples]) -> Samples:
    """The network's output for features indexed by trace, block and feature."""

    def layer(name: str, x: Samples, stride: tuple[int, int] = (1, 1)) -> Samples:
        return np.maximum(_convolved(x, weights[name], stride) + weights[f"{name}_bias"], 0)

    x = layer("enter", given)
    skipped = []
    for level in range(3):
        skipped.append(x + layer(f"down{level}", x))
        x = layer(f"to{level + 1}", skipped[-1], (2 if level else 1, 2))
    x += layer("down3", x)
    so_far = np.maximum.accumulate(x, axis=1)  # a first break is one with nothing ahead of it
    whole = so_far[:, -1:]
    x += layer("context", np.concatenate(np.broadcast_arrays(x, so_far, whole, whole.mean(axis=0)), axis=2))
    x += layer("across", x)
    x += layer("up3", x)
    for level in (2, 1, 0):
        x = skipped[level] + layer(f"from{level + 1}", x).repeat(2 if level else 1, axis=0).repeat(2, axis=1)
        if level == 1:
            x += np.maximum.accumulate(layer("earlier", x), axis=1)
        x += layer(f"up{level}", x)
    return _convolved(x + layer("leave", x), weights["head"], (1, 1)) + weights["head_bias"]


def _convolved(x: Samples, kernel: Samples, stride: tuple[int, int]) -> Samples:
    across, along, _, made = kernel.shape
    padded = np.zeros((len(x) + across - 1, x.shape[1] + along - 1, x.shape[2]), np.float32)
    padded[across // 2 : across // 2 + len(x), along // 2 : along // 2 + x.shape[1]] = x
    patches = sliding_window_view(padded, kernel.shape[:3])[:: stride[0], :: stride[1]]
    return (patches.reshape(-1, kernel.size // made) @ kernel.reshape(-1, made)).reshape(*patches.shape[:2], made)


@cache
def load_weights(path: Path) -> dict[str, Samples]:
    """Each layer's kernel, indexed by trace, block, input and output, and its bias."""
    with np.load(path) as stored:
        return {name: np.ascontiguousarray(stored[name], np.float32) for name in stored}
