"""Filters, gains and mutes. Each gives a new gather; the records are never changed."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from mintrop.numerics.arrays import Floats
from mintrop.survey.errors import MintropError
from mintrop.survey.records import Gather

HARMONICS = (1, 3, 5)


@dataclass(frozen=True)
class Filters:
    """Frequencies are in hertz, and `agc` is a window in seconds.

    Samples are multiplied by time to the `time_power`.
    """

    low_cut: float | None = None
    high_cut: float | None = None
    zero_phase: bool = False
    mains: float | None = None
    agc: float | None = None
    time_power: float = 0.0


def filtered(gather: Gather, filters: Filters) -> Gather:
    """The gather after hum removal and a third-order Butterworth filter, which change the shape of its waves.

    The filter is causal. With `zero_phase` it is run backwards as well, which moves onsets earlier.

    Parameters
    ----------
    gather
        The traces, with their sample interval in seconds.
    filters
        The corner frequencies and the frequency of the mains, in Hz.
    """
    if filters.mains:
        gather = without_mains(gather, filters.mains)
    low = filters.low_cut
    high = filters.high_cut
    nyquist = 0.5 / gather.interval
    if low is None and high is None:
        return gather
    if not 0 < (low if low is not None else 1e-9) < (high if high is not None else 0.999 * nyquist) < nyquist:
        raise MintropError(f"The low cut must be below the high cut, and both between 0 and {nyquist:g} Hz.")
    kind = "bandpass" if low and high else "highpass" if low else "lowpass"
    sections = scipy.signal.butter(3, (low, high) if low and high else low or high, kind, fs=2 * nyquist, output="sos")
    samples = scipy.signal.sosfilt(sections, gather.samples - gather.samples[:, :1])
    if filters.zero_phase:
        samples = scipy.signal.sosfilt(sections, samples[:, ::-1])[:, ::-1]
    return _with(gather, samples)


def without_mains(gather: Gather, frequency: float) -> Gather:
    """Subtract the hum and its odd harmonics, as fitted where each trace is quiet. A notch filter would ring."""
    tones = [n * frequency for n in HARMONICS if n * frequency < 0.45 / gather.interval]
    phase = 2 * np.pi * np.outer(tones, np.arange(gather.samples.shape[1]) * gather.interval)
    waves = np.vstack([np.sin(phase), np.cos(phase), np.ones(phase.shape[1])])
    rest = gather.samples.astype(float)
    cycle = max(round(1 / (frequency * gather.interval)), 1)
    hum = np.zeros(rest.shape)
    products = (waves[:, None] * waves).reshape(-1, waves.shape[1])
    for _ in range(3):
        power = scipy.ndimage.uniform_filter1d((rest - hum) ** 2, cycle, axis=1).clip(0)
        weight = 1 / (power / (np.quantile(power, 0.1, axis=1, keepdims=True) + 1e-30) + 1)
        normal = (weight @ products.T).reshape(len(rest), len(waves), -1) + 1e-9 * np.eye(len(waves))
        fit = np.linalg.solve(normal, ((weight * rest) @ waves.T)[..., None])[..., 0]
        hum = fit @ waves
    return _with(gather, rest - hum + fit[:, -1:])


def gained(gather: Gather, filters: Filters) -> Gather:
    """The gather after time gain and automatic gain control, which are for the eye alone."""
    samples = gather.samples
    if filters.time_power:
        samples = samples * np.maximum(gather.times / abs(gather.end).max(), 0.01) ** filters.time_power
    if filters.agc:
        window = int(np.clip(filters.agc / gather.interval, 3, max(samples.shape[1], 3)))
        level = np.sqrt(scipy.ndimage.uniform_filter1d(samples.astype(float) ** 2, window, axis=1).clip(0))
        samples = samples / (level + 1e-3 * level.max(axis=1, keepdims=True) + 1e-30)
    return _with(gather, samples)


def muted(gather: Gather, earliest: Floats, latest: Floats, quiet: bool = False) -> Gather:
    """Zero each trace outside its two times.

    With `quiet` it goes on as it was just inside them, making no false onset.
    """
    if np.isinf(earliest).all() and np.isinf(latest).all():
        return gather
    outside = (gather.times < earliest[:, None]) | (gather.times > latest[:, None])
    fill = np.zeros((1, 1))
    if quiet:
        first = (~outside).argmax(axis=1)[:, None] + np.arange(8)
        edge = np.take_along_axis(gather.samples, first.clip(max=outside.shape[1] - 1), axis=1)
        fill = edge[:, :1] + edge.std(axis=1, keepdims=True) * np.random.default_rng(0).normal(size=outside.shape)
    return _with(gather, np.where(outside, fill, gather.samples))


def spectrum(gather: Gather, times: tuple[float, float]) -> tuple[Floats, Floats]:
    """Frequencies, and each trace's amplitude spectrum within these times."""
    first, last = np.searchsorted(gather.times[0], times)
    part = gather.samples[:, first:last] if last - first >= 16 else gather.samples
    tapered = (part - part.mean(axis=1, keepdims=True)) * scipy.signal.windows.tukey(part.shape[1], 0.2)
    size = max(4 * part.shape[1], 16)
    return np.fft.rfftfreq(size, gather.interval).astype(float), np.abs(np.fft.rfft(tapered, size))


def _with(gather: Gather, samples: np.ndarray) -> Gather:
    return replace(gather, samples=np.ascontiguousarray(samples, np.float32))
