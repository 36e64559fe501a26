"""Carries the phase of a manual pick to the traces around it."""

from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mintrop.numerics.arrays import Floats
from mintrop.picking.automatic.panel import CYCLE, TracePanel, likeness, shifted, smoothed

WEIGHT_DECAY = 0.95
"""The share of an anchor's hold that is left after each trace, if the waveform has not changed at all."""

LEAST_WEIGHT = 0.4
"""An anchor lets go when its hold falls below this."""

CORRECTION_SHARE = 0.7
"""How much of a small correction passes to a neighbour on which the anchor has a full hold."""

SAME_PHASE = CYCLE // 4
"""Times closer than this are on the same swing."""

CORRELATION_WINDOW = SAME_PHASE + CYCLE // 2
"""The stretch that is compared: the quiet ahead of a pick and its swing, without the stronger waves behind."""


def pulled_to_anchors(panel: TracePanel, times: Floats, guide: Floats) -> tuple[Floats, Floats]:
    """The times, moved onto the anchors' phase as far as their waveforms can be followed, and the hold on each.

    Picks on another swing move all the way. From the first pick that is on the anchor's swing already, picks take
    only a share of the anchor's own correction, and only as far as their waveforms agree.
    """
    anchored = np.flatnonzero(np.isfinite(panel.anchor))
    if not anchored.size:
        return times, np.zeros(len(panel))
    traces = smoothed(panel.samples)
    moves = np.zeros(len(panel))
    holds = np.zeros(len(panel))
    for anchor, direction in product(anchored, (-1, 1)):
        least, most = sorted([0.0, panel.anchor[anchor] - times[anchor]])
        astray = True
        for row, time, hold in _followed(panel, traces, guide, int(anchor), direction):
            move = time - times[row]
            astray = astray and abs(move) > SAME_PHASE
            if hold > holds[row]:
                moves[row] = move if astray else CORRECTION_SHARE * hold * np.clip(move, least, most)
                holds[row] = hold
    return np.where(np.isfinite(panel.anchor), panel.anchor, times + moves), holds


def _followed(
    panel: TracePanel, traces: Floats, guide: Floats, row: int, direction: int
) -> list[tuple[int, float, float]]:
    """The row, time and hold on each trace that an anchor's waveform reaches, short of the shot and other anchors."""
    reached = []
    time = panel.anchor[row]
    hold = 1.0
    while 0 <= (beside := row + direction) < len(panel) and np.isnan(panel.anchor[beside]):
        if panel.placed and panel.offset[row] * panel.offset[beside] <= 0:
            break
        expected = time + guide[beside] - guide[row]
        starts = np.array([time, expected - SAME_PHASE]) - SAME_PHASE - panel.first
        known, sought = shifted(traces[[row, beside]], starts, CORRELATION_WINDOW + 2 * SAME_PHASE)
        match = likeness(sliding_window_view(sought, CORRELATION_WINDOW), known[None, :CORRELATION_WINDOW])
        best = int(np.argmax(match))
        row = beside
        time = expected + best - SAME_PHASE + _vertex(match, best)
        hold = hold * WEIGHT_DECAY * match[best]
        if hold < LEAST_WEIGHT:
            break
        reached.append((row, time, hold))
    return reached


def _vertex(values: Floats, peak: int) -> float:
    """How far from a peak the top of a parabola through it and its neighbours lies."""
    if not 0 < peak < len(values) - 1:
        return 0.0
    before, top, after = values[peak - 1 : peak + 2]
    return float((after - before) / (2 * (2 * top - before - after) + 1e-12))
