"""What the network is shown of a panel. A change here calls for training it anew; see training/README.md."""

import numpy as np
import scipy

from mintrop.numerics.arrays import Floats, Samples
from mintrop.picking.automatic.filters import maximum_along
from mintrop.picking.automatic.panel import CYCLE, TracePanel, smoothed
from mintrop.survey.picks import Wave, spacing
from mintrop.survey.speeds import SOUND

BLOCK = 4
"""The network takes this many steps at a time."""

SWINGS = slice(0, 4 * BLOCK)
SIDE, POLARITY = 30, 31
"""The features that change sign with the traces, with the direction of the line, and with the known polarity."""

_FAINT = 4e-4
"""Noise is taken to be at least this share of the movement in the next period."""


def features(panel: TracePanel, wave: Wave, polarity: float = 0.0) -> Samples:
    """32 numbers for each trace and block of steps, none of which depends on the gain of the instrument.

    `polarity` is 1 if first swings are known to go up, -1 if down, and 0 if it is not known.
    """
    inside = panel.in_record
    peak = np.abs(panel.samples).max(axis=1, keepdims=True).astype(float) + 1e-30
    traces = panel.samples / peak
    traces = (traces - _mean_before(traces, 2 * CYCLE)) * inside
    smooth = smoothed(traces)
    slope = np.gradient(smooth, axis=1) * inside
    heard = _mean_before(inside.astype(float), CYCLE, 3)
    swings = [
        traces / (maximum_along(np.abs(traces), CYCLE // 2, CYCLE) + 1e-9),
        slope / np.sqrt(np.abs(scipy.ndimage.uniform_filter1d(slope**2, 3 * CYCLE // 4)) + 1e-16) / 1.5,
        _against_the_past(smooth * inside, heard),
        _against_the_past(slope, heard),
    ]
    level, hiss, steepness = (np.log10(_blocks(each**2) + 1e-12) / 2 for each in (smooth, traces - smooth, slope))
    covered = _blocks(inside)
    quiet = np.quantile(np.where(covered > 0.9, steepness, 0.0), 0.1, axis=1, keepdims=True)
    levels = [
        1 + level / 2,
        1 + hiss - level,
        1 + steepness - level,
        np.maximum(steepness - quiet, -1.0) / 1.5,
        1 + np.log10(np.maximum(peak / peak.max(), 1e-5)) / 2,
        covered,
    ]
    rest = [*levels, *_whereabouts(panel, wave), polarity]
    result = np.empty((*level.shape, SWINGS.stop + len(rest)), np.float32)
    for index, swing in enumerate(swings):
        result[..., BLOCK * index : BLOCK * (index + 1)] = swing.reshape(len(panel), -1, BLOCK)
    for index, values in enumerate(rest, SWINGS.stop):
        result[..., index] = values
    return result


def _whereabouts(panel: TracePanel, wave: Wave) -> list[Floats | float]:
    """Where each block lies against the shot's instant and the air wave, and how fast a wave must be to get there."""
    since = _blocks(panel.times[None] - panel.origin)
    distance = np.abs(panel.offset)[:, None]
    after_sound = since - distance / SOUND / panel.step
    speed = (distance + 0.1) / (np.maximum(since, 1.0) * panel.step)
    where = [
        np.log10(speed / 1000).clip(-2, 2),
        np.exp(-np.abs(after_sound) / 8),
        np.tanh(after_sound / CYCLE),
        np.log1p(distance / spacing(panel.receiver_x)) / 2,
        np.sign(panel.offset)[:, None],
    ]
    scale = float(np.clip(np.log10(panel.step / 0.0005), -1.2, 1.0))
    return [np.tanh(since / 8), scale, float(wave != Wave.P), float(panel.placed), *(panel.placed * w for w in where)]


def _against_the_past(traces: Floats, heard: Floats) -> Floats:
    """Each sample over the root mean square of the period before it, compressed."""
    past = np.abs(_mean_before(traces**2, CYCLE, 3)) / (heard + 0.01)
    coming = maximum_along(traces**2, 0, CYCLE)
    unheard = 0.01 * np.exp(-10 * heard)  # as a record begins there is no past to measure
    return np.arcsinh(traces / np.sqrt(past + (_FAINT**2 + unheard) * coming + 1e-16)) / 2


def _mean_before(values: Floats, count: int, gap: int = 1) -> Floats:
    """The mean of the `count` columns that end `gap` columns ahead of each, with zeros before the first."""
    total = np.cumsum(np.pad(values, ((0, 0), (count + gap, 0)))[:, :-gap], axis=1)
    return (total[:, count:] - total[:, :-count]) / count


def _blocks(values: np.ndarray) -> Floats:
    return sum(values[:, start::BLOCK] / BLOCK for start in range(BLOCK)) + np.zeros(1)
