"""The period and the polarity of a line's first arrivals, measured on a few of its gathers."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from mintrop.numerics.kernels import on_all_cores
from mintrop.picking.automatic.evidence import first_look
from mintrop.picking.automatic.network import NetworkOutput
from mintrop.picking.automatic.panel import CYCLE, live_traces
from mintrop.picking.automatic.sorting import FEWEST_TRACES, read_panels
from mintrop.survey.errors import Progress
from mintrop.survey.picks import Wave
from mintrop.survey.records import Gather

USUAL_P, USUAL_S = 0.018, 0.03
"""The periods in seconds that are tried first, if the records are fine and long enough for them."""

TRACES, FEWEST_SHOTS = 150, 4
"""The gathers that are tried hold this many traces, and are at least this many."""

ROUNDS = 4

DECISIVE = 0.65
"""A line has one polarity if the mean chance of it is more than this."""


class Scale(NamedTuple):
    """The grid step in seconds, and the sign of the first swings, or zero if the line has no one sign."""

    step: float
    polarity: float


def scale_of(gathers: Sequence[Gather], wave: Wave, progress: Progress) -> Scale:
    """Each reading says how far the period is from the one tried, and the next is made at that period."""
    probes = _probes(gathers)
    usual = USUAL_P if wave == Wave.P else USUAL_S
    if not probes:
        return Scale(usual / CYCLE, 0.0)
    interval = float(np.median([gather.interval for gather in probes]))
    duration = float(np.median([gather.interval * gather.samples.shape[1] for gather in probes]))
    step = min(max(usual, 12 * interval), duration / 5) / CYCLE
    upward = 0.5
    for done in range(ROUNDS):
        progress(done / ROUNDS)
        panels = read_panels(((each, np.full(len(each), np.nan)) for each in probes), step)
        readings = [found.reading for found in on_all_cores(partial(first_look, wave=wave), panels)]
        weight = np.concatenate([reading.sureness for reading in readings]) ** 2 + 1e-9
        octaves = _octaves(readings, weight)
        upward = float(np.average(np.concatenate([reading.upward for reading in readings]), weights=weight))
        step = max(step * 2**octaves, interval / 8)
        if abs(octaves) < 0.15:
            break
    return Scale(step, float(np.sign(upward - 0.5) * (max(upward, 1 - upward) > DECISIVE)))


def _octaves(readings: list[NetworkOutput], weight: np.ndarray) -> float:
    octaves = np.concatenate([reading.octaves for reading in readings])
    return float(np.quantile(octaves, 0.5, weights=weight, method="inverted_cdf").clip(-2, 2))


def _probes(gathers: Sequence[Gather]) -> list[Gather]:
    """Live gathers from all along the line, in its order."""
    chosen: dict[int, Gather] = {}
    for index in np.argsort((0.3 + np.arange(len(gathers)) * 0.618) % 1).tolist():  # any first few are evenly spread
        if live_traces(gather := gathers[index]).any():
            chosen[index] = gather
        if len(chosen) >= FEWEST_SHOTS and len(gather) >= FEWEST_TRACES and sum(map(len, chosen.values())) >= TRACES:
            break
    return [chosen[index] for index in sorted(chosen)]
