"""Where and when a gather's energy arrives, judged roughly and without its geometry."""

from dataclasses import dataclass

import numpy as np

from mintrop.survey.arrays import Floats
from mintrop.survey.records import Gather


@dataclass(frozen=True, eq=False)
class Energy:
    """Per trace: the RMS amplitude, and the time in seconds at which it first stands well above its noise."""

    loudness: Floats
    onset: Floats


def measure_energy(gather: Gather) -> Energy:
    """Loudness and rough onset of each trace. Dead traces have no onset."""
    size = abs(gather.samples - np.median(gather.samples[:, ::8], axis=1, keepdims=True))
    blocks = size[:, : size.shape[1] // 8 * 8].reshape(len(size), -1, 8).max(axis=2) if size.shape[1] >= 16 else size
    peak, quiet = blocks.max(axis=1), np.quantile(blocks, 0.03, axis=1)
    threshold = np.minimum(np.maximum(0.06 * peak, 12 * quiet), 0.6 * peak)
    first = (size > threshold[:, None]).argmax(axis=1)
    onset = np.where(peak > 0, gather.start + first * gather.interval, np.nan)
    return Energy(np.sqrt(np.einsum("ij,ij->i", size, size, dtype=float) / size.shape[1]), onset)


def among_neighbours(values: Floats) -> Floats:
    """The median of each value and the two beside it."""
    return np.median(np.lib.stride_tricks.sliding_window_view(np.pad(values, 1, "edge"), 3), axis=1)


def first_arrival_window(gather: Gather, picked: Floats) -> tuple[float, float]:
    """Times that frame the first arrivals, from the picks if there are enough and otherwise from the traces."""
    start, end = gather.start.min(), gather.start.max() + gather.samples.shape[1] * gather.interval
    times = picked[np.isfinite(picked)]
    if len(times) < 0.5 * len(gather):
        onsets = among_neighbours(np.nan_to_num(measure_energy(gather).onset))
        times = np.r_[times, np.quantile(onsets, 0.5) * 1.25]
    latest = 1.6 * times.max()
    if not start + 20 * gather.interval < latest:
        return float(start), float(end)
    return float(max(start, min(0, times.min())) - 0.04 * min(latest, end)), float(min(latest, end))


def apparent_source(energy: Energy, receiver_x: Floats, shot_x: float) -> float | None:
    """Where the shot seems to have been, if that is clearly not `shot_x`: louder there, and earlier."""
    order = np.argsort(receiver_x, kind="stable")
    if len(order) < 6:
        return None
    x, loudness = receiver_x[order], among_neighbours(energy.loudness[order])
    onset = among_neighbours(np.nan_to_num(energy.onset[order], nan=np.nanmax(energy.onset, initial=0)))
    loudest, claimed = loudest_trace(energy.loudness[order]), abs(x - shot_x).argmin()
    elsewhere = (
        abs(loudest - claimed) > 2 and loudness[loudest] > 1.5 * loudness[claimed] and onset[loudest] < onset[claimed]
    )
    return float(x[loudest]) if elsewhere else None


def loudest_trace(loudness: Floats) -> int:
    """The loudest trace among those whose neighbours are loud too."""
    steady = among_neighbours(loudness)
    return int(np.argmax(np.where(steady >= 0.8 * steady.max(), loudness, -1)))
