"""How much each instant of a trace looks like the start of its first swing."""

import numpy as np

from mintrop.picking.automatic.panel import CYCLE, Panel
from mintrop.survey.arrays import Floats
from mintrop.survey.kernels import kernel

SWING = 6
MEMORY = 1.5
VISIBLE = 0.005
REVERSED = 2.0
AHEAD = 1.0
LAG = 4
FIRST = 1.0
CHANCE = 1.4


def swing_ratio(panel: Panel) -> Floats:
    """The signed movement that starts at each sample, over the movement that came before it."""
    return _swing_ratio(
        panel.samples.astype(float),
        np.maximum(panel.recorded - panel.first, 0),
        SWING,
        MEMORY * CYCLE,
        VISIBLE,
        int(AHEAD * CYCLE),
    )


def evidence(ratio: Floats, polarity: float) -> Floats:
    """A score for a first swing of this sign. One of the other sign counts for less: a geophone may be reversed."""
    score = np.log1p(np.abs(ratio))
    earlier = np.pad(np.maximum.accumulate(score, axis=1), ((0, 0), (LAG, 0)))[:, :-LAG]
    signed = np.where(ratio * polarity > 0, score, np.maximum(score - REVERSED, 0.0))
    return signed - FIRST * np.maximum(earlier - CHANCE, 0.0)


@kernel
def _swing_ratio(traces: Floats, begin: Floats, swing: int, memory: float, visible: float, ahead: int) -> Floats:
    rows, count = traces.shape
    ratio = np.zeros((rows, count))
    move = np.zeros(count)
    for row in range(rows):
        trace = traces[row]
        for j in range(count):
            move[j] = trace[min(j + swing, count - 1)] - trace[j]
        energy = weight = 0.0
        for j in range(max(int(begin[row]) - 1, 0), count):
            loud = 0.0
            for k in range(j, min(j + ahead, count)):
                loud = max(loud, abs(move[k]))
            past = trace[j] - trace[max(j - swing, 0)]
            energy += past**2 - energy / memory
            weight += 1 - weight / memory
            unheard = (0.3 * loud) ** 2 * np.exp(-(j - begin[row]) / 2.0)
            ratio[row, j] = move[j] / np.sqrt(energy / weight + (visible * loud) ** 2 + unheard + 1e-10)
    return ratio
