"""Random wavelets, and their sum into traces."""

from functools import cache

import numpy as np
from scipy.signal import lfilter

from ground import Arrival, Dice
from mintrop.numerics.arrays import Floats
from mintrop.numerics.kernels import kernel

FINE, PERIODS = 48, 14
"""A wavelet is tabled at this many points a period, for this many periods from its onset."""

_PHASE = np.arange(FINE * PERIODS) / FINE
_TAPER = np.minimum((PERIODS - _PHASE) / 2, 1)

PULSES = 8000
"""Pulses are slow to make, and are drawn from this many."""

LEAD = 0.4
"""A table begins this many periods ahead of its wavelet's onset."""

ONSET = 0.04
"""A wavelet's onset is where its first swing has made this share of its height."""


def pulse(dice: Dice, *, bold: bool = False) -> Floats:
    """Two like wavelets that start with an upward swing of unit height, and then ring in different ways.

    The first swing of a `bold` pulse is never far weaker than the second.
    """
    return _pulse(int(dice.random.integers(PULSES)), bold or dice.chance(0.8))


@cache
def _pulse(seed: int, bold: bool) -> Floats:
    dice, count = Dice(seed), 4 * PERIODS
    gentle, lag = dice.between(0, 2) * dice.chance(0.85), np.exp(-1 / (FINE * dice.scale(0.004, 0.06)))
    toe = np.exp(-1 / (FINE * dice.scale(0.004, 0.05)))  # absorption gives a swing a long, faint start
    widths = np.exp(dice.between(0.03, 0.25) * dice.normal(count)) * (1 + np.arange(count)) ** dice.between(0, 0.2)
    widths[0] *= dice.scale(0.7, 1.5)
    widths /= widths[:2].sum()
    widths[0] *= 1 + 0.3 * gentle
    second = dice.scale(0.7, 2.5) if bold else dice.scale(2, 6)
    heights = second * dice.scale(0.5, 1.8) * np.exp(-dice.scale(0.08, 1.2) * np.maximum(np.arange(count) - 2, 0))
    heights[:2] = 1, second
    varied, pair = np.minimum(np.arange(count) / 3, 1), []
    for _ in range(2):
        edges = np.r_[0, np.cumsum(widths * np.exp(0.15 * varied * dice.normal(count)))]
        swing = np.interp(_PHASE - 0.3, edges, np.arange(count + 1))
        sizes = np.interp(swing, np.arange(count) + 0.5, heights * np.exp(0.35 * varied * dice.normal(count)))
        wave = lfilter(
            [1.0], [1, -2 * lag, lag**2], np.sin(np.pi * swing) * sizes * np.minimum(swing / 0.7, 1) ** gentle
        )
        wave = lfilter([1.0], [1, -toe], wave[::-1] * (1 - toe))[::-1] * (_PHASE > 0)
        wave /= wave[: int(np.argmax(wave < 0))].max()
        pair.append(np.interp(_PHASE + risen(wave, ONSET), _PHASE, wave) * _TAPER)
    return np.array(pair)


def risen(wave: Floats, share: Floats | float) -> Floats:
    """How many periods after its onset a tabled pulse has made this share of its first swing."""
    rising = slice(int(np.argmax(wave >= 0.8)) + 1)
    start = max(int(np.argmax(wave > 0)) - 1, 0)
    return np.asarray(np.interp(share, wave[rising][start:], _PHASE[rising][start:]) - LEAD)


def swell(dice: Dice) -> Floats:
    """Two single swings of half a period, with ripples on them."""
    arch = np.sin(2 * np.pi * np.clip(_PHASE - LEAD, 0, 0.5)).clip(0) ** dice.between(0.7, 2)
    return arch * (1 + dice.between(0, 0.7) * np.sin(dice.scale(10, 40) * _PHASE + dice.random.uniform(0, 7, (2, 1))))


def train(dice: Dice, rise: float, length: float) -> Floats:
    """Two unlike trains of waves that swell over `rise` periods and die away over `length`."""
    tones = np.fft.rfftfreq(len(_PHASE), 1 / FINE)
    band = np.exp(-0.5 * (np.log(tones + 1e-3) / dice.between(0.12, 0.5)) ** 2)
    waves = np.fft.irfft(np.fft.rfft(dice.normal(2, len(_PHASE))) * band)
    since = np.maximum(_PHASE - LEAD, 0)
    waves *= -np.expm1(-((since / rise) ** 2)) * np.exp(-since / length) * _TAPER
    return waves / np.abs(waves).max(axis=1, keepdims=True)


def add(traces: Floats, times: Floats, arrival: Arrival, pair: Floats, blend: Floats) -> None:
    """Add an arrival to traces sampled at `times`. Each gets a blend of the two wavelets, whose weights are a row."""
    _add(traces, times[0], times[1] - times[0], arrival.time, arrival.period, arrival.size[:, None] * blend, pair)


def alike(dice: Dice, count: int) -> Floats:
    """Blends of two pulses that keep the first swing."""
    share = 0.5 + 0.6 * dice.wander(count, dice.scale(0.4, 5))
    return np.column_stack([share, 1 - share])


def unlike(dice: Dice, count: int, length: float) -> Floats:
    """Blends of two trains whose phase drifts over about `length` traces."""
    angle = np.cumsum(dice.normal(count) + dice.normal(1)) / length + dice.between(0, 7)
    return np.column_stack([np.cos(angle), np.sin(angle)])


@kernel
def _add(
    traces: Floats, first: float, interval: float, time: Floats, period: Floats, sizes: Floats, pair: Floats
) -> None:
    for row in range(len(traces)):
        begin = (time[row] - LEAD * period[row] - first) / interval
        rate = FINE * interval / period[row]
        for column in range(max(int(begin) + 1, 0), traces.shape[1]):
            place = (column - begin) * rate
            if place >= pair.shape[1] - 1:
                break
            node = int(place)
            for which in range(2):
                value = pair[which, node] + (place - node) * (pair[which, node + 1] - pair[which, node])
                traces[row, column] += sizes[row, which] * value
