"""A gather as the picker sees it: live traces in order of x, smoothed, on a grid scaled to the period."""

from dataclasses import dataclass

import numpy as np

from mintrop.picking.automatic.period import live_traces, rough_onset
from mintrop.survey.arrays import Floats, Ints, Samples
from mintrop.survey.kernels import kernel
from mintrop.survey.records import Gather

CYCLE = 32
"""Grid steps in one dominant period. All times inside the picker are in these steps."""

SMOOTHING = 1.2
"""Width in steps of the Gaussian that removes hiss and the air wave."""


@dataclass(frozen=True, eq=False)
class Panel:
    """Sample j of every trace is `first + j` steps after the shot. `rows` are the traces' rows in the gather."""

    samples: Samples
    first: int
    origin: float  # the shot's instant: zero, or earlier where the ground plainly moved before the trigger
    recorded: Floats  # when each trace begins
    rows: Ints
    shot_x: Floats
    receiver_x: Floats
    anchor: Floats

    @property
    def offset(self) -> Floats:
        """Signed distance from shot to receiver."""
        return self.receiver_x - self.shot_x


def make_panel(gather: Gather, anchors: Floats, step: float) -> Panel | None:
    """The part of a gather that can hold first arrivals, at `step` seconds; None if no trace is live."""
    rows = np.flatnonzero(live_traces(gather))
    if not rows.size:
        return None
    rows = rows[np.argsort(gather.offset[rows], kind="stable")]
    traces = gather.samples[rows].astype(float)
    traces -= traces.mean(axis=1, keepdims=True)
    start, interval, anchor = gather.start[rows] / step, gather.interval / step, anchors[rows] / step
    peaks = np.abs(traces).max(axis=1)
    loudest = int(np.argmax(traces.std(axis=1)))
    origin = min(0.0, start[loudest] + rough_onset(traces[loudest]) * interval)
    latest = np.nanmax(np.r_[start + np.abs(traces).argmax(axis=1) * interval, anchor, origin])
    first = int(np.floor(max(origin - 3 * CYCLE, start.min() - CYCLE)))
    count = max(int(latest) - first, 0) + 3 * CYCLE
    width = max(SMOOTHING / interval, 0.6)
    samples = _resample(traces / peaks[:, None], (first - start) / interval, 1 / interval, count, width)
    return Panel(samples, first, origin, start, rows, gather.shot_x[rows], gather.receiver_x[rows], anchor)


@kernel
def _resample(traces: Floats, first: Floats, stride: float, count: int, width: float) -> Samples:
    """Gaussian means about samples `first + j * stride`. Beyond its ends a trace keeps its level."""
    result = np.empty((len(traces), count), np.float32)
    last = traces.shape[1] - 1
    for row in range(len(traces)):
        for j in range(count):
            centre = min(max(first[row] + j * stride, 0.0), last)
            total = weights = 0.0
            for k in range(max(int(centre - 3 * width), 0), min(int(centre + 3 * width) + 1, last) + 1):
                weight = np.exp(-0.5 * ((k - centre) / width) ** 2)
                total += weight * traces[row, k]
                weights += weight
            result[row, j] = total / weights
    return result
