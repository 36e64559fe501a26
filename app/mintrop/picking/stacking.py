"""Adding repeated blows, and subtracting opposite ones."""

from collections.abc import Iterable

import numpy as np
import scipy

from mintrop.numerics.arrays import Floats, Samples
from mintrop.survey.records import Gather

OPPOSITE = -0.2
"""Blows whose median correlation is below this are opposite. Nearer to 0, noise would turn like blows round."""


def stacked(blows: Iterable[tuple[Samples, int, float]], shape: tuple[int, int]) -> Samples:
    """The weighted sum of blows, each given as its samples, the number of samples that it starts late, and a weight.

    Parameters
    ----------
    blows
        For each blow: its samples, its delay as a number of samples, and a weight whose sign is its polarity.
    shape
        The numbers of traces and of samples in the stack.
    """
    total = np.zeros(shape, np.float32)
    for samples, late, weight in blows:
        part = samples[:, max(-late, 0) : max(shape[1] - late, 0)]
        total[:, max(late, 0) : max(late, 0) + part.shape[1]] += np.float32(weight) * part
    return total


def blow_polarity(one: Gather, other: Gather) -> int:
    """-1 if two blows on the same geophones are opposite, as S-wave blows to either side are; otherwise 1.

    Each pair of traces is correlated at zero lag, over the samples after the shot at which both stand out from their
    noise. Only the third of the traces that stand out the most have a say, so traffic and hum have none.
    """
    start = max(one.start.max(), other.start.max(), 0.0)
    end = min(one.end.min(), other.end.min())
    times = np.arange(start if start < end else one.start.min(), end, one.interval)
    if len(times) < 2:
        return 1
    a, b = _centred(one, times), _centred(other, times)
    sizes = [scipy.ndimage.maximum_filter1d(abs(each), len(times) // 50 + 1) for each in (a, b)]
    shared = np.minimum(*(size / (size.max(axis=1, keepdims=True) + 1e-30) for size in sizes))
    contrast = shared.max(axis=1) / (np.quantile(shared, 0.2, axis=1) + 1e-3)
    weight = shared**2 * (shared > 0.3 * shared.max(axis=1, keepdims=True))
    correlation = (weight * a * b).sum(axis=1) / np.sqrt(
        (weight * a * a).sum(axis=1) * (weight * b * b).sum(axis=1) + 1e-300
    )
    clearest = np.argsort(-contrast * np.sqrt(np.minimum(*(size.max(axis=1) for size in sizes))))[
        : max(len(one) // 3, 3)
    ]
    return -1 if np.median(correlation[clearest]) < OPPOSITE else 1


def _centred(gather: Gather, times: Floats) -> Floats:
    places = np.arange(gather.samples.shape[1])
    rows = zip(gather.start, gather.samples, strict=True)
    values = np.array([np.interp((times - start) / gather.interval, places, row) for start, row in rows])
    return values - np.median(values, axis=1, keepdims=True)
