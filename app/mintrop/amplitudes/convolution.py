"""The refraction convolution section: convolving two traces adds their times and multiplies their amplitudes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mintrop.amplitudes.first_cycles import values_at
from mintrop.amplitudes.head_waves import group_medians
from mintrop.amplitudes.products import Products
from mintrop.delay_time.composite import Composite
from mintrop.numerics.arrays import Floats, Ints, Samples
from mintrop.survey.records import Gather

BEFORE, AFTER = 0.75, 2.5
"""Periods of a trace used before and after its first break. More keep more of the wavelet, and let in later waves."""
CYCLE = 64


@dataclass(frozen=True, eq=False)
class Convolution:
    """A trace at each `x` that begins at `start`, on an axis of half the time beyond the reciprocal time.

    On that axis the onset is at the `time_depth`. Samples begin upwards, and are in proportion to the product. `shots`
    and `traces` have a row for the forward and one for the reverse shot's position and trace.
    """

    x: Floats
    samples: Samples
    interval: float
    start: Floats
    time_depth: Floats
    reciprocal: Floats
    shots: Floats
    traces: Ints


def convolve(products: Products, composite: Composite, read: Callable[[Ints], Gather]) -> Convolution:
    """Convolve each station's forward and reverse trace (Palmer, 2001b).

    The result begins at t_forward + t_reverse. Its time axis t is mapped to (t − t_reciprocal) / 2, so that it begins
    at the time-depth. The best pair of shots is used, and the next best where that has no traces.

    Parameters
    ----------
    products
        The pairs of shots, and the corrected amplitudes to which their traces are scaled.
    composite
        The refractor's composite curves, from which each pair gets its reciprocal time.
    read
        Gives the gather of some traces of one shot.
    """
    waves = products.waves
    rows = _best_rows(products)
    period = float(np.median(waves.period[rows]))
    lags = np.arange(-BEFORE * CYCLE, AFTER * CYCLE + 1) / CYCLE
    cut = np.zeros((*rows.shape, len(lags)))
    for shot in np.unique(waves.shot[rows]):
        own = rows[here := waves.shot[rows] == shot]
        cut[here] = values_at(read(waves.trace[own]), waves.time[own, None] + period * lags)
    forward, reverse = _prepared(cut, lags) * (waves.sign * products.corrected / waves.amplitude)[rows][:, :, None]
    samples = np.array([np.convolve(one, other) for one, other in zip(forward, reverse, strict=True)]) / CYCLE
    reciprocal = composite.reciprocal + _lateness(products, composite)[rows].sum(axis=0)
    time_depth = (waves.time[rows].sum(axis=0) - reciprocal) / 2
    timing = period / CYCLE / 2, time_depth - BEFORE * period, time_depth, reciprocal
    return Convolution(products.x, samples.astype(np.float32), *timing, waves.shot_x[rows], waves.trace[rows])


def _best_rows(products: Products) -> Ints:
    rows = np.full((2, len(products.x)), -1)
    for pair in map(products.pair, range(products.pair_total)):
        station = products.station[pair.rows[0]]
        free = rows[0, station] < 0
        rows[:, station[free]] = pair.rows[:, free]
        if (rows >= 0).all():
            break
    return rows


def _prepared(cut: Floats, lags: Floats) -> Floats:
    """The waves about their level before the break, tapered at both ends."""
    quiet = cut[:, :, lags < -0.05]
    level = np.nansum(quiet, axis=2, keepdims=True) / np.isfinite(quiet).sum(axis=2, keepdims=True).clip(1)
    taper = np.sin(np.pi / 2 * np.clip(np.minimum(4 * (lags + BEFORE), AFTER - lags), 0, 1)) ** 2
    return np.nan_to_num(cut - level) * taper


def _lateness(products: Products, composite: Composite) -> Floats:
    """For each head wave, by how much its shot's curve is later than the composite one."""
    waves = products.waves
    forward, reverse = (np.interp(waves.x, composite.x, curve) for curve in (composite.forward, composite.reverse))
    return group_medians(waves.time - np.where(waves.forward, forward, reverse), waves.curve)
