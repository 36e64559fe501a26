"""The first peak and the first trough after each first break, and the amplitude from one to the other."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mintrop.amplitudes.defects import Flag, clipped, normalised
from mintrop.numerics.arrays import Bools, Columns, Floats, Ints, column
from mintrop.picking.automatic.panel import live_traces
from mintrop.picking.phases import period_at
from mintrop.survey.records import Gather

CYCLE = 64
"""Traces are searched at this many points to a period,"""
LAGS = np.arange(-CYCLE * 3 // 2, 2 * CYCLE + 1) / CYCLE
"""at these times after the first break, in periods."""
BREAK = int(np.searchsorted(LAGS, 0))
HEAD = slice(0, CYCLE * 3 // 4)
NEIGHBOURS = 3
"""Traces on either side that decide the first motion. More resist noise, but blur a true change of polarity."""
FAINTEST = 0.04
"""The least height of a first half-cycle, over the first period's greatest. Lower finds weaker ones, and more noise."""
RIPPLE = 0.15
"""A reversal under this share of the rise before it is no peak or trough. Higher skips noise, and small true lobes."""
LEAST_SIGNAL = 5.0
"""The least amplitude over the RMS before the first break. Lower keeps more far traces, which noise inflates."""


@dataclass(frozen=True, eq=False)
class FirstCycles(Columns):
    """A row per trace. `peak` and `trough` are times in seconds, and `noise` is the RMS before the first break.

    `size` is from peak to trough in the unit of the samples, whatever the `flag` says about its worth.
    """

    flag: Ints = column(np.int64)
    peak: Floats = column(float, np.nan)
    trough: Floats = column(float, np.nan)
    size: Floats = column(float, np.nan)
    noise: Floats = column(float, np.nan)

    @property
    def amplitude(self) -> Floats:
        """The size; NaN where the trace is flagged."""
        return np.where(self.flag == Flag.GOOD, self.size, np.nan)

    @property
    def period(self) -> Floats:
        """Twice the time between peak and trough."""
        return 2 * abs(self.peak - self.trough)


def measure(gather: Gather, breaks: Floats, peak: Floats, trough: Floats, blows: Sequence[Gather] = ()) -> FirstCycles:
    """The amplitude of each trace's first cycle, |u(peak) − u(trough)| in the unit of the samples (Nikrouz, 2015).

    Parameters
    ----------
    gather
        One shot's traces u, unfiltered.
    breaks
        Each trace's first break in seconds, or NaN.
    peak, trough
        Times in seconds that the user has set; NaN where they are to be found.
    blows
        The gathers that were stacked. A stack hides that one was clipped, so each is looked at.
    """
    live = live_traces(gather)
    picked = live & np.isfinite(breaks)
    found = _search(gather, breaks, picked & (breaks < gather.end))
    by_hand = picked & np.isfinite(peak) & np.isfinite(trough)
    peak, trough = (
        np.where(picked & np.isfinite(own), own, other) for own, other in ((peak, found.peak), (trough, found.trough))
    )
    size = abs(np.diff(values_at(gather, np.column_stack([peak, trough]))))[:, 0]
    end = np.maximum(peak, trough) + abs(peak - trough)
    reasons = {
        Flag.KILLED: gather.killed,
        Flag.DEAD: ~live,
        Flag.UNPICKED: ~picked,
        Flag.NORMALISED: np.full(len(gather), any(normalised(each, live_traces(each)) for each in blows or [gather])),
        Flag.CLIPPED: np.any([clipped(each, breaks, end) for each in blows or [gather]], axis=0),
        Flag.NOISY: size < LEAST_SIGNAL * found.noise,
        Flag.UNCLEAR: ~(size > 0) | ((found.flag != Flag.GOOD) & ~by_hand),
    }
    return FirstCycles(np.select(list(reasons.values()), list(reasons), Flag.GOOD), peak, trough, size, found.noise)


def values_at(gather: Gather, times: Floats, rows: Ints | None = None) -> Floats:
    """The traces at a row of times each, by cubic interpolation; NaN outside the record."""
    rows = np.arange(len(gather)) if rows is None else rows
    place = (times - gather.start[rows, None]) / gather.interval
    last = gather.samples.shape[1] - 1
    inside = (place >= 0) & (place <= last)
    whole = np.where(inside, place, 0).astype(np.int64)
    a, b, c, d = (gather.samples[rows[:, None], (whole + step).clip(0, last)].astype(float) for step in (-1, 0, 1, 2))
    t = np.where(inside, place - whole, np.nan)
    return b + t * (c - a / 3 - b / 2 - d / 6 + t * ((a + c) / 2 - b + t * ((d - a) / 6 + (b - c) / 2)))


def _search(gather: Gather, breaks: Floats, wanted: Bools) -> FirstCycles:
    """The times of the first two extrema of the wanted traces, and their noise. Those found correct the period."""
    blank = FirstCycles(np.full(len(gather), Flag.UNCLEAR))
    rows = np.flatnonzero(wanted)[np.argsort(gather.offset[wanted], kind="stable")]
    if not len(rows):
        return blank
    period = float(np.median([_rough_period(gather, row, breaks[row]) for row in rows[:: len(rows) // 7 + 1].tolist()]))
    for _ in range(4):
        found = _first_cycles(gather, rows, breaks[rows], period)
        ends = np.maximum(found.peak, found.trough) - breaks[rows]
        if 0.4 * period < (end := float(np.median(ends))) < 1.4 * period:
            break
        period = max(end / 0.7, 4 * gather.interval)
    return blank.put(rows, **found.columns())


def _rough_period(gather: Gather, row: int, time: float) -> float:
    """The period after a break. Strong, slow waves behind it would make that too long, so the first lobe limits it."""
    period = period_at(gather, row, time)
    place = max(round((time - gather.start[row]) / gather.interval), 0)
    reach = round(period / gather.interval)
    trace = gather.samples[row]
    before = trace[max(place - reach, 0) : place + 1]
    size = abs(trace[place : place + reach + 1] - before.mean())
    highest = np.maximum.accumulate(size)
    over = (size < 0.5 * highest) & (highest > max(6 * before.std(), 1e-3 * highest[-1]))
    return min(period, 3 * max(int(over.argmax()), 2) * gather.interval) if over.any() else period


def _first_cycles(gather: Gather, rows: Ints, breaks: Floats, period: float) -> FirstCycles:
    waves, noise = _levelled(values_at(gather, breaks[:, None] + period * LAGS, rows))
    sign = _polarity(waves, noise)
    first, second = _extrema(sign[:, None] * waves, noise)
    clear = (second < waves.shape[1] - 1) & _in_step(first, second)
    early, late = (breaks + period * _interpolated_extremum(waves, place) / CYCLE for place in (first, second))
    peak = np.where(sign > 0, early, late)
    trough = np.where(sign > 0, late, early)
    return FirstCycles(np.where(clear, Flag.GOOD, Flag.UNCLEAR), peak, trough, noise=noise)


def _levelled(cut: Floats) -> tuple[Floats, Floats]:
    """The waves from the break on, lightly smoothed and about their level before it, and the RMS before it."""
    before = cut[:, : BREAK - CYCLE // 8]
    noise = np.sqrt(_mean((before - _mean(before)[:, None]) ** 2))
    waves = np.nan_to_num(cut - _mean(cut[:, BREAK - CYCLE // 2 : BREAK - CYCLE // 16])[:, None])
    return _running_sum(_running_sum(waves.T, 2), 2).T[:, BREAK:] / 25, noise


def _mean(values: Floats) -> Floats:
    """The mean of what is known in each row; 0 if nothing is."""
    return np.nansum(values, axis=1) / np.maximum(np.isfinite(values).sum(axis=1), 1)


def _running_sum(values: Floats, reach: int) -> Floats:
    """The sum of each row and of those within `reach` of it."""
    total = np.cumsum(np.pad(values, ((reach + 1, reach), (0, 0))), axis=0)
    return total[2 * reach + 1 :] - total[: -2 * reach - 1]


def _polarity(waves: Floats, noise: Floats) -> Floats:
    """The sign of each first motion, as the neighbouring traces have it.

    Alone, a trace would take noise for its first half-cycle, or miss a weak one. One that opposes its neighbours is
    from a reversed geophone.
    """
    norm = np.linalg.norm(waves[:, HEAD], axis=1) + 1e-300
    unit = waves[:, HEAD] / norm[:, None]
    pilot = _running_sum(unit, NEIGHBOURS)
    pilot_noise = np.sqrt(_running_sum((noise / norm)[:, None] ** 2, NEIGHBOURS))
    risen = abs(pilot) >= np.clip(3 * pilot_noise, *np.multiply.outer([2 * FAINTEST, 0.5], abs(pilot).max(1)[:, None]))
    sign = np.where(pilot[np.arange(len(pilot)), risen.argmax(axis=1)] < 0, -1.0, 1.0)
    correlation = np.sum(unit * pilot, axis=1) / (np.linalg.norm(pilot, axis=1) + 1e-300)
    return np.where(correlation < -0.5, -sign, sign)


def _extrema(waves: Floats, noise: Floats) -> tuple[Ints, Ints]:
    """The place of each row's first maximum, and of the minimum after it; the last place where there is none."""
    least = np.maximum(FAINTEST * abs(waves[:, HEAD]).max(axis=1), noise)
    first = _next_maximum(waves, (waves > least[:, None]).argmax(axis=1), least)
    return first, _next_maximum(waves[np.arange(len(waves)), first, None] - waves, first, noise)


def _next_maximum(waves: Floats, start: Ints, least: Floats) -> Ints:
    """The place of the highest value from `start` on, before the wave first falls back by more than a ripple."""
    places = np.arange(waves.shape[1])
    onward = np.where(places >= start[:, None], waves, -np.inf)
    highest = np.maximum.accumulate(onward, axis=1)
    fallen = highest - waves > np.maximum(RIPPLE * highest, least[:, None])
    top = np.where(places <= fallen.argmax(axis=1)[:, None], onward, -np.inf).argmax(axis=1)
    return np.where(fallen.any(axis=1), top, places[-1])


def _in_step(first: Ints, second: Ints) -> Bools:
    """Whether the extrema of each trace are the same two as those of the traces around it."""
    around = sliding_window_view(np.pad([first, second - first], ((0, 0), (5, 5)), "reflect"), 11, axis=1)
    usual_first, lobe = np.median(around, axis=2)
    timely = (abs(first - usual_first) < 0.9 * lobe) & (first < np.median(first) + 1.5 * np.median(second - first))
    return timely & (second - first > 0.4 * lobe) & (second - first < 2.2 * lobe)


def _interpolated_extremum(waves: Floats, place: Ints) -> Floats:
    """The place of each extremum between the points, from a parabola. The smoothed wave keeps noise from drawing it."""
    left, middle, right = np.take_along_axis(waves, (place[:, None] + [-1, 0, 1]).clip(0, waves.shape[1] - 1), 1).T
    bend = left - 2 * middle + right
    return place + np.clip(0.5 * (left - right) / np.where(bend == 0, np.inf, bend), -0.5, 0.5)
