"""Follows the ridges of a dispersion image, and tells those of surface waves from the rest."""

from functools import lru_cache
from itertools import compress
from typing import NamedTuple

import numpy as np

from mintrop.numerics.arrays import Floats, Ints
from mintrop.surface_waves.curve import FAR_ABOVE
from mintrop.surface_waves.image import FASTEST, SLOWEST, Image
from mintrop.survey.speeds import SOUND

LEAST_POWER, ABOVE_NOISE = 0.15, 5.0
"""A peak has at least this power, and stands this many standard deviations above that of noise."""

BESIDE_STRONGEST = 0.4
"""A peak has at least this share of the greatest power at its frequency. Side lobes have 0.05."""

SHORTEST_RIDGE, FEWEST_CYCLES = 1.2, 3.0
"""A ridge spans this ratio of frequencies, and so many steps of one over the time window, which are independent."""

LEAST_GROUP, MOST_GROUP = 0.22, 1.7
"""The range of group velocity over phase velocity. An alias, or a ridge that changes its mode, falls outside it."""

FASTEST_LEVEL = 1000.0
"""A ridge without dispersion that is faster than this, in m/s, is a P wave. Only bare, even rock could give it too."""

CLOSEST_MODES = 0.28
"""Ridges that stay within this of each other in ln(velocity) are taken for one mode. The weaker adds to the error."""


class Ridge(NamedTuple):
    """A peak in each of these rows of an image, in order of frequency."""

    rows: Ints
    frequency: Floats
    wavenumber: Floats
    power: Floats

    @property
    def velocity(self) -> Floats:
        return self.frequency / self.wavenumber

    def take(self, kept: np.ndarray) -> "Ridge":
        return Ridge(self.rows[kept], self.frequency[kept], self.wavenumber[kept], self.power[kept])


@lru_cache(2)  # the chart, the curve and its doubts all ask
def clear_ridges(image: Image) -> tuple[list[Ridge], list[Ridge]]:
    """The clear ridges of surface waves, and the weaker strands beside them."""
    ridges = [ridge for ridge in map(_without_leakage, _followed(image)) if _is_clear(ridge, image)]
    if ridges := [ridge for ridge in ridges if not _is_air_wave(ridge)]:
        strongest = max(ridges, key=lambda ridge: ridge.power.sum())
        aliased = strongest.velocity[-1] / image.spacing if strongest.wavenumber[-1] > 0.8 / image.spacing else np.inf
        ridges = [ridge.take(ridge.frequency < aliased) for ridge in ridges]
        ridges = [ridge for ridge in ridges if _is_clear(ridge, image)]
    ridges = [ridge for ridge in ridges if not any(_is_body_wave(ridge, other) for other in ridges)]
    weaker = [any(is_strand(ridge, other) for other in ridges) for ridge in ridges]
    return list(compress(ridges, np.logical_not(weaker))), list(compress(ridges, weaker))


def peaks_of(power: Floats) -> tuple[Floats, Floats]:
    """The place of each maximum, between the samples by a parabola, and its power."""
    at = np.flatnonzero((power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:])) + 1
    before = power[at - 1]
    own = power[at]
    after = power[at + 1]
    return at + 0.5 * (before - after) / (before - 2 * own + after), own


def _followed(image: Image) -> list[Ridge]:
    """Each ridge, followed both ways from the strongest peak that is on none yet and is not aliased."""
    least = max(LEAST_POWER, (1 + ABOVE_NOISE / np.sqrt(len(image.powers))) / image.channels)
    peaks: list[dict[float, float]] = []
    for frequency, row in zip(image.frequency, image.power, strict=True):
        places, power = peaks_of(row)
        k = places * image.wavenumber[1]
        kept = (
            (k * image.longest >= 1) & (k * image.spacing < 0.95) & (power >= max(least, BESIDE_STRONGEST * row.max()))
        )
        kept &= (frequency > SLOWEST * k) & (frequency < FASTEST * k)
        peaks.append(dict(zip(k[kept].tolist(), power[kept].tolist(), strict=True)))
    seeds = [(power, row, k) for row, own in enumerate(peaks) for k, power in own.items() if k * image.spacing <= 0.5]
    ridges = []
    for _, row, k in sorted(seeds, reverse=True):
        if k in peaks[row]:
            points = [(row, k, peaks[row].pop(k))]
            points = [*_onwards(image, peaks, row, k, -1)[::-1], *points, *_onwards(image, peaks, row, k, 1)]
            rows, wavenumber, power = (np.array(part) for part in zip(*points, strict=True))
            ridges.append(Ridge(rows, image.frequency[rows], wavenumber, power))
    return ridges


def _onwards(
    image: Image, peaks: list[dict[float, float]], row: int, k: float, way: int
) -> list[tuple[int, float, float]]:
    """Take the peaks that carry a ridge on, over gaps of at most one row."""
    found = []
    ahead = row + way
    while 0 <= ahead < len(peaks) and abs(ahead - row) <= 2:
        even = k * (image.frequency[ahead] / image.frequency[row] - 1)  # the change at a constant velocity
        slack = min(0.25 / image.length, 0.08 * k)
        low, high = sorted([even / MOST_GROUP, even / LEAST_GROUP])
        near = [
            other for other in peaks[ahead] if max(low - slack, -0.2 * k) <= other - k <= min(high + slack, 0.2 * k)
        ]
        near = [other for other in near if abs(other - k - even) < max(0.8 / image.length, 0.02 * k)]
        if near:
            row = ahead
            k = min(near, key=lambda other: abs(other - k - even))
            found.append((row, k, peaks[row].pop(k)))
        ahead += way
    return found


def _without_leakage(ridge: Ridge) -> Ridge:
    """Beyond the band that holds energy a ridge seems to go on, at the wavenumber of the band's edge."""
    frequency, wavenumber = np.log(ridge.frequency), np.log(ridge.wavenumber)
    moving = np.flatnonzero(wavenumber[3:] - wavenumber[:-3] > (frequency[3:] - frequency[:-3]) / MOST_GROUP)
    places = np.arange(len(frequency))
    if not len(moving):
        return ridge.take(places < 0)
    first = moving[0] + (moving[0] > 0)
    last = moving[-1] + 3 - (moving[-1] + 4 < len(places))
    return ridge.take((places >= first) & (places <= last))


def _is_clear(ridge: Ridge, image: Image) -> bool:
    if len(ridge.rows) < 6:
        return False
    low, high = ridge.frequency[[0, -1]]
    slope = np.polyfit(np.log(ridge.frequency), np.log(ridge.wavenumber), 1)[0]  # phase over group velocity
    wide = high >= SHORTEST_RIDGE * low and (high - low) * image.duration >= FEWEST_CYCLES
    return bool(wide and 1 / MOST_GROUP < slope < 1 / LEAST_GROUP)


def _is_air_wave(ridge: Ridge) -> bool:
    """It has the speed of sound, and either no dispersion at all or no low frequencies."""
    level = np.mean(abs(ridge.velocity / np.median(ridge.velocity) - 1) < 0.015) > 0.7
    return bool((level or ridge.frequency[0] > 25) and np.mean(abs(ridge.velocity / SOUND - 1) < 0.05) > 0.7)


def separation(one: Ridge, other: Ridge) -> Floats:
    """The logarithm of one ridge's velocity over the other's, at each of its points; NaN beyond the other's ends."""
    return np.log(one.velocity / np.interp(one.frequency, other.frequency, other.velocity, np.nan, np.nan))


def _is_body_wave(ridge: Ridge, other: Ridge) -> bool:
    """A direct or refracted P wave has no dispersion, and is far faster than any ground roll of its frequency."""
    slope = np.polyfit(np.log(ridge.frequency), np.log(ridge.velocity), 1)[0]
    under = np.interp(ridge.frequency, other.frequency, other.velocity)
    alone = abs(slope) < 0.03 and np.median(ridge.velocity) > FASTEST_LEVEL
    return bool(alone or (abs(slope) < 0.1 and np.median(ridge.velocity / under) > FAR_ABOVE))


def is_strand(ridge: Ridge, other: Ridge) -> bool:
    """Uneven ground splits one mode into strands that run close beside the strongest."""
    return bool(ridge.power.sum() < other.power.sum() and np.mean(abs(separation(ridge, other)) < CLOSEST_MODES) > 0.6)
