"""Aids to picking by hand: snapping to a feature of the trace, and following a phase across a gather."""

from enum import StrEnum

import numpy as np

from mintrop.numerics.arrays import Bools, Floats
from mintrop.survey.records import Gather

LEAST_CORRELATION = 0.5
"""A trace that correlates less with the phase gets no pick. Lower follows it further, and slips more cycles."""
MOST_SKIPPED = 3
"""Traces in a row that may be passed over. More bridge longer gaps, and may land on another phase."""


class Snap(StrEnum):
    """What a pick is drawn to."""

    NONE = "No snap"
    ONSET = "Snap to onset"
    PEAK = "Snap to peak"
    TROUGH = "Snap to trough"
    ZERO = "Snap to zero crossing"


def _cut(gather: Gather, row: int, times: Floats) -> Floats:
    trace = gather.samples[row]
    return np.interp((times - gather.start[row]) / gather.interval, np.arange(len(trace)), trace)


def period_at(gather: Gather, row: int, time: float) -> float:
    """The dominant period in seconds after `time`: four times the lag of the autocorrelation's first zero."""
    period = float(np.clip(time, 40 * gather.interval, 400 * gather.interval))
    for _ in range(3):
        wave = _cut(gather, row, np.arange(time, time + 2 * period, gather.interval))
        autocorrelation = np.correlate(wave - wave.mean(), wave - wave.mean(), "full")[len(wave) - 1 :]
        period = 4 * gather.interval * float(np.clip((autocorrelation <= 0).argmax(), 2, 300))
    return period


def snapped(gather: Gather, row: int, time: float, snap: Snap) -> float:
    """The time of the nearest such feature within half a period; `time` itself if there is none."""
    if snap is Snap.NONE:
        return time
    reach = max(round(0.5 * period_at(gather, row, time) / gather.interval), 4)
    here = (time - gather.start[row]) / gather.interval
    first = int(np.clip(here - reach, 0, gather.samples.shape[1]))
    wave = gather.samples[row, first : max(int(here) + reach + 2, 0)].astype(float)
    if len(wave) < 5 or not np.ptp(wave):
        return time
    places = first + _features(wave, snap)
    return float(gather.start[row] + gather.interval * places[abs(places - here).argmin()]) if len(places) else time


def _features(wave: Floats, snap: Snap) -> Floats:
    if snap is Snap.ONSET:
        return np.array([_onset(wave)])
    if snap is Snap.ZERO:
        before = np.flatnonzero((wave[:-1] > 0) != (wave[1:] > 0))
        return before + wave[before] / (wave[before] - wave[before + 1])
    wave = wave if snap is Snap.PEAK else -wave
    left = wave[:-2]
    middle = wave[1:-1]
    right = wave[2:]
    tops = np.flatnonzero((middle > left) & (middle >= right))
    tops = tops[middle[tops] >= middle[tops].max(initial=-np.inf) - 0.3 * np.ptp(wave)]  # not ripples on a flank
    return tops + 1 + 0.5 * (left - right)[tops] / (left - 2 * middle + right)[tops]


def _onset(wave: Floats) -> float:
    """The sample at which the variance changes most, by Akaike's criterion (Maeda, 1985).

    AIC(k) = k * ln var(wave[:k]) + (n - k) * ln var(wave[k:])
    """

    def variances(values: Floats) -> Floats:
        count = np.arange(1, len(values) + 1)
        return np.cumsum(values**2) / count - (np.cumsum(values) / count) ** 2 + 1e-8 * np.ptp(values) ** 2

    before = variances(wave)[1:-2]
    after = variances(wave[::-1])[::-1][2:-1]
    split = np.arange(2, len(wave) - 1)
    return float(split[np.argmin(split * np.log(before) + (len(wave) - split) * np.log(after))] - 1)


def follow_phase(gather: Gather, row: int, time: float, fixed: Floats, usable: Bools) -> Floats:
    """The time in seconds of one phase on every trace that can be reached from `row`; NaN on the others.

    Each trace takes the time that maximises its correlation with a pilot wavelet one period long, less a penalty for
    leaving the trend of the travel-time curve. The pilot is 0.6 of itself plus 0.4 of each new trace.

    Parameters
    ----------
    row, time
        The trace and the time from which to start.
    fixed
        For each trace, a time that is kept and followed from there, or NaN.
    usable
        Which traces may be picked.
    """
    found = np.full(len(gather), np.nan)
    period = period_at(gather, row, time)
    found[row] = time
    window = np.linspace(-0.3, 0.7, 48) * period
    for rows in (range(row + 1, len(gather)), range(row - 1, -1, -1)):
        last = row
        shape = _unit(_cut(gather, row, time + window))
        slope = None
        for other in (other for other in rows if usable[other]):
            if abs(other - last) > MOST_SKIPPED + 1:
                break
            if np.isfinite(fixed[other]):
                found[other] = fixed[other]
            else:
                tried, prior = _candidates(gather, last, other, found[last], slope, period)
                match = _unit(_cut(gather, other, tried[:, None] + window)) @ shape
                if match[best := int(np.argmax(match - prior))] < LEAST_CORRELATION:
                    continue
                found[other] = tried[best]
            run = abs(gather.offset[other]) - abs(gather.offset[last])
            slope = (found[other] - found[last]) / run if abs(run) > 1e-6 else slope
            last = other
            shape = _unit(0.6 * shape + 0.4 * _unit(_cut(gather, other, found[other] + window)))
    return found


def _candidates(
    gather: Gather, last: int, row: int, time: float, slope: float | None, period: float
) -> tuple[Floats, Floats]:
    """Times to try on the next trace, with a penalty for those that a travel-time curve would not reach."""
    near, far = abs(gather.offset[last]), abs(gather.offset[row])
    direct = time * far / near if near > 0.2 * far else time + 2 * period  # no slower than straight from the shot
    expected = time + (far - near) * slope if slope is not None and slope > 0 else time
    low, high = sorted([time, direct])
    tried = np.arange(low - 0.3 * period, high + 0.3 * period, max(period / 100, (high - low) / 400))
    outside = np.maximum(low - tried, tried - high).clip(0)
    return tried, (outside + 0.25 * abs(tried - np.clip(expected, low, high))) / period


def _unit(waves: Floats) -> Floats:
    centred = waves - waves.mean(axis=-1, keepdims=True)
    return centred / (np.linalg.norm(centred, axis=-1, keepdims=True) + 1e-300)


def correlation(gather: Gather, rows: tuple[int, int], times: tuple[float, float], period: float) -> float:
    """The correlation coefficient of two traces, from 0.1 of a period before their `times` to 0.9 after."""
    window = np.linspace(-0.1, 0.9, 48) * period
    one, other = (_unit(_cut(gather, row, time + window)) for row, time in zip(rows, times, strict=True))
    return float(one @ other)
