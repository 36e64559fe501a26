"""Where and when a gather's energy arrives, judged roughly and without its geometry."""

from dataclasses import dataclass

import numpy as np

from mintrop.numerics.arrays import Floats
from mintrop.survey.records import Gather


@dataclass(frozen=True, eq=False)
class Energy:
    """Per trace: the RMS amplitude, and the time in seconds at which it first stands well above its noise."""

    rms: Floats
    onset: Floats


def measure_energy(gather: Gather) -> Energy:
    """The RMS amplitude and rough onset of each trace. Dead traces have no onset."""
    size = abs(gather.samples - np.median(gather.samples[:, ::8], axis=1, keepdims=True))
    blocks = size[:, : size.shape[1] // 8 * 8].reshape(len(size), -1, 8).max(axis=2) if size.shape[1] >= 16 else size
    peak = blocks.max(axis=1)
    quiet = np.quantile(blocks, 0.03, axis=1)
    threshold = np.minimum(np.maximum(0.06 * peak, 12 * quiet), 0.6 * peak)
    first = (size > threshold[:, None]).argmax(axis=1)
    onset = np.where(peak > 0, gather.start + first * gather.interval, np.nan)
    return Energy(np.sqrt(np.einsum("ij,ij->i", size, size, dtype=float) / size.shape[1]), onset)


def among_neighbours(values: Floats) -> Floats:
    """The median of each value and the two beside it."""
    return np.median(np.lib.stride_tricks.sliding_window_view(np.pad(values, 1, "edge"), 3), axis=1)


@dataclass(frozen=True, eq=False)
class Framing:
    """The times that hold a gather's first arrivals, and each trace's greatest amplitude until just after its own."""

    times: tuple[float, float]
    peak: Floats


def frame_first_arrivals(gather: Gather, picked: Floats) -> Framing:
    """From the picks if there are enough, and otherwise from the traces."""
    start = gather.start.min()
    end = gather.end.max()
    known = np.flatnonzero(np.isfinite(picked))
    if len(known) >= 0.5 * len(gather):
        arrival = np.interp(np.arange(len(gather)), known, picked[known])
    else:
        onsets = among_neighbours(np.nan_to_num(measure_energy(gather).onset))
        arrival = np.where(np.isfinite(picked), picked, np.minimum(onsets, 1.15 * np.median(onsets)))
    latest = min(1.6 * arrival.max(), end)
    size = abs(gather.samples)
    if not start + 20 * gather.interval < latest:
        return Framing((float(start), float(max(end, start + gather.interval))), size.max(axis=1).astype(float))
    last = (arrival + 0.15 * latest - gather.start) / gather.interval
    peak = np.where(np.arange(size.shape[1]) <= last[:, None], size, 0).max(axis=1)
    earliest = max(start, min(0, np.median(arrival), *picked[known])) - 0.04 * latest
    return Framing((float(earliest), float(latest)), np.where(peak > 0, peak, size.max(axis=1)).astype(float))


def apparent_source(energy: Energy, receiver_x: Floats, shot_x: float) -> float | None:
    """Where the shot seems to have been, if that is clearly not `shot_x`: louder there, and earlier."""
    order = np.argsort(receiver_x, kind="stable")
    if len(order) < 6:
        return None
    x = receiver_x[order]
    rms = among_neighbours(energy.rms[order])
    onset = among_neighbours(np.nan_to_num(energy.onset[order], nan=np.nanmax(energy.onset, initial=0)))
    loudest = loudest_trace(energy.rms[order])
    claimed = abs(x - shot_x).argmin()
    elsewhere = abs(loudest - claimed) > 2 and rms[loudest] > 1.5 * rms[claimed] and onset[loudest] < onset[claimed]
    return float(x[loudest]) if elsewhere else None


def loudest_trace(rms: Floats) -> int:
    """The loudest trace among those whose neighbours are loud too."""
    smoothed = among_neighbours(rms)
    return int(np.argmax(np.where(smoothed >= 0.8 * smoothed.max(), rms, -1)))
