"""A gather as the picker sees it: live traces in order along the line, on a grid scaled to the period."""

from dataclasses import dataclass, replace

import numpy as np

from mintrop.numerics.arrays import Bools, Floats, Ints, Samples
from mintrop.numerics.kernels import kernel
from mintrop.picking.automatic.filters import gaussian_along, median_across
from mintrop.survey.picks import NARROWEST_SPACING, WIDEST_SPACING
from mintrop.survey.records import Gather

CYCLE = 32
"""Grid steps in one period of the first arrivals. All times inside the picker are in these steps."""

SMOOTHING = 1.5
"""Width in steps of the Gaussian that removes hiss."""

LONGEST = 64 * CYCLE
"""No first break is sought later than this after the shot."""

FEWEST_SAMPLES = 8


@dataclass(frozen=True, eq=False)
class TracePanel:
    """Sample j of every trace is `first + j` steps after the trigger. Every array has a row per trace."""

    samples: Samples  # a whole number of periods, as shares of the largest sample
    first: int
    step: float  # in seconds
    origin: float  # zero, or earlier where the ground plainly moved before the trigger
    placed: bool  # whether the positions are given and agree with where the traces are loudest
    recorded: Floats  # when each trace begins
    ended: Floats
    rows: Ints  # each trace's place among all traces of the line
    shot_x: Floats
    receiver_x: Floats
    anchor: Floats

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def offset(self) -> Floats:
        """Signed distance from shot to receiver."""
        return self.receiver_x - self.shot_x

    @property
    def times(self) -> Floats:
        """The time of each column."""
        return self.first + np.arange(self.samples.shape[1], dtype=float)

    @property
    def in_record(self) -> Bools:
        """Which samples were recorded. The others only fill the grid."""
        return (self.times >= self.recorded[:, None] - 0.5) & (self.times <= self.ended[:, None] + 0.5)

    def until(self, time: float) -> "TracePanel":
        """The panel without the periods after this time."""
        return replace(self, samples=self.samples[:, : _whole_periods(time - self.first)].copy())

    def coarser(self, factor: int) -> "TracePanel":
        """The panel on a grid whose steps are so many times as long."""
        first = int(self.origin // factor) - CYCLE
        count = _whole_periods(self.times[-1] / factor - first)
        resampled = _resample(
            self.samples.astype(float), np.full(len(self), factor * first - self.first, float), float(factor), count
        )
        recorded, ended, anchor = self.recorded / factor, self.ended / factor, self.anchor / factor
        step, origin = factor * self.step, self.origin / factor
        samples = resampled.astype(np.float32)
        coarse = replace(
            self, samples=samples, first=first, step=step, origin=origin, recorded=recorded, ended=ended, anchor=anchor
        )
        return replace(coarse, samples=samples * coarse.in_record)

    def windows(self, times: Floats, before: int, after: int) -> Floats:
        """Each trace from `before` steps ahead of its time to `after` steps past it."""
        return shifted(self.samples, times - self.first - before, before + after)


def live_traces(gather: Gather) -> Bools:
    """Which traces are neither killed nor constant."""
    if gather.samples.shape[1] < FEWEST_SAMPLES:
        return np.zeros(len(gather), bool)
    return ~gather.killed & (np.ptp(gather.samples, axis=1) > 0)


def smoothed(traces: Floats | Samples) -> Floats:
    """The traces without what is much shorter than a period."""
    return gaussian_along(traces, SMOOTHING)


def likeness(waves: Floats, others: Floats) -> Floats:
    """The correlation coefficient of each row with its counterpart."""
    waves, others = (rows - rows.mean(axis=1, keepdims=True) for rows in (waves, others))
    return (waves * others).sum(axis=1) / np.sqrt((waves**2).sum(axis=1) * (others**2).sum(axis=1) + 1e-60)


def shifted(traces: Floats | Samples, first: Floats, count: int) -> Floats:
    """`count` samples of each trace from the fractional column `first`. Beyond its ends a trace keeps its level."""
    return _resample(np.ascontiguousarray(traces, float), np.ascontiguousarray(first, float), 1.0, count)


def make_panel(gather: Gather, anchors: Floats, step: float, first_row: int = 0) -> TracePanel | None:
    """The part of a gather that can hold first arrivals, at `step` seconds; None if no trace is live."""
    rows = np.flatnonzero(live_traces(gather))
    if not rows.size:
        return None
    rows = rows[np.argsort(gather.offset[rows], kind="stable")]
    recorded = gather.start[rows] / step
    ended = gather.end[rows] / step
    anchor = anchors[rows] / step
    first = int(np.clip(recorded.min(), -LONGEST, 0)) - CYCLE
    traces = _on_grid(gather, rows, step, first, int(np.clip(ended.max(), 0, LONGEST)) + CYCLE - first)
    origin = max(_origin(traces, first, anchor), first + CYCLE)
    begin = int(origin) - CYCLE - first
    traces = traces[:, begin:]
    traces = np.pad(traces, ((0, 0), (0, _whole_periods(traces.shape[1]) - traces.shape[1])))
    return TracePanel(
        samples=(traces / (np.abs(traces).max() or 1.0)).astype(np.float32),
        first=first + begin,
        step=step,
        origin=origin,
        placed=_is_placed(gather.offset[rows], traces),
        recorded=recorded,
        ended=ended,
        rows=first_row + rows,
        shot_x=gather.shot_x[rows],
        receiver_x=gather.receiver_x[rows],
        anchor=anchor,
    )


def _whole_periods(steps: float) -> int:
    return CYCLE * max(int(np.ceil(steps / CYCLE)), 2)


def _on_grid(gather: Gather, rows: Ints, step: float, first: int, count: int) -> Floats:
    """These traces about their opening levels, and zero outside their records."""
    start = gather.start[rows] / step
    interval = gather.interval / step
    traces = gather.samples[rows].astype(float)
    traces -= np.median(traces[:, : max(int(CYCLE / interval / 2), 3)], axis=1, keepdims=True)
    since = first + np.arange(count) - start[:, None]
    inside = (since >= -0.5) & (since <= (traces.shape[1] - 1) * interval + 0.5)
    return inside * _resample(traces, (first - start) / interval, 1 / interval, count)


def _origin(traces: Floats, first: int, anchor: Floats) -> float:
    """Zero, unless the loudest traces made half their peaks well before the trigger, which footsteps seldom do."""
    loudest = np.abs(traces[np.argsort(traces.std(axis=1))[-3:]])
    shaking = first + np.median(np.argmax(loudest > 0.5 * loudest.max(axis=1, keepdims=True), axis=1))
    return float(np.nanmin(np.r_[anchor, shaking - CYCLE / 2 if shaking < -CYCLE / 4 else 0.0]))


def is_spread_out(x: Floats) -> bool:
    """Whether these rising positions tell the traces apart, and can be metres along a line."""
    return len(x) < 2 or bool(NARROWEST_SPACING <= np.median(np.diff(x)) <= WIDEST_SPACING)


def _is_placed(offset: Floats, traces: Floats) -> bool:
    """Whether the traces have positions, and the nearest to the shot are not far weaker than the loudest."""
    loudness = median_across(traces.std(axis=1), 3)
    return is_spread_out(offset) and bool(loudness[np.argsort(np.abs(offset))[:3]].max() > 0.3 * loudness.max())


@kernel
def _resample(traces: Floats, first: Floats, stride: float, count: int) -> Floats:
    """Triangular means about samples `first + j * stride`; linear interpolation where the stride is short."""
    result = np.empty((len(traces), count))
    last = traces.shape[1] - 1
    width = max(0.75 * stride, 1.0)
    for row in range(len(traces)):
        for j in range(count):
            centre = min(max(first[row] + j * stride, 0.0), last)
            total = weights = 0.0
            for k in range(max(int(centre - width + 1), 0), min(int(centre + width), last) + 1):
                weight = width - abs(k - centre)
                total += weight * traces[row, k]
                weights += weight
            result[row, j] = total / weights
    return result
