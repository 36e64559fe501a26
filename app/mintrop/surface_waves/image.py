"""The dispersion image: how well the traces line up with a wave of each frequency and phase velocity."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from mintrop.numerics.arrays import Floats, Samples
from mintrop.surface_waves.settings import SurfaceWaveSettings
from mintrop.surface_waves.spreads import FEWEST_CHANNELS, group_velocity, reached_in_time, taken
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import spacing
from mintrop.survey.records import Gather

FREQUENCIES = 2.0 * 1.04 ** np.arange(118)
"""In Hz, from 2 to nearly 200."""

SLOWEST, FASTEST = 40.0, 3500.0
"""The range of phase velocities, in m/s."""

STEPS = 12
"""Wavenumbers are this many to the width of a ridge, which is one over the spread's length."""

TAPER = 0.1
"""The share of the time window over which a trace is faded out."""

SHORTEST_TIME = 0.1
"""Seconds. Less holds too few cycles of ground roll to tell their frequencies apart."""


@dataclass(frozen=True, eq=False)
class Image:
    """`powers` has, for each side of a shot, a row per frequency in Hz and a column per wavenumber in cycles a metre.

    A power is 1 where all traces are in phase, and about one over their number in noise. `channels`, `length` and
    `offset` are the mean number of traces of a side, its length and the distance of its middle from the shot.
    `duration` is that of the time window, and `cut` the share of the traces that end before their ground roll.
    """

    frequency: Floats
    wavenumber: Floats
    powers: Samples
    channels: float
    spacing: float
    length: float
    offset: float
    duration: float
    cut: float

    @cached_property
    def power(self) -> Floats:
        """The stack of the sides."""
        return self.powers.mean(axis=0, dtype=float)

    @property
    def longest(self) -> float:
        """The longest wavelength that is measured: that of the spread, unless the shot is too near for a plane wave."""
        return min(self.length, 2 * self.offset)

    def at(self, frequency: Floats, velocity: Floats) -> Floats:
        """The root of the stacked power at any points; NaN outside the image."""
        row = np.interp(np.log(frequency), np.log(self.frequency), np.arange(len(self.frequency)), np.nan, np.nan)
        below = np.nan_to_num(row).astype(np.int64).clip(0, len(self.frequency) - 2)
        share = row % 1
        value = 0.0 * velocity
        for rows, weight in ((below, 1 - share), (below + 1, share)):
            place = self.frequency[rows] / velocity / self.wavenumber[1]
            place = np.where((place >= 0) & (place < len(self.wavenumber) - 1), place, np.nan)
            left = np.nan_to_num(place).astype(np.int64)
            value = value + weight * (
                self.power[rows, left] * (1 - place % 1) + self.power[rows, left + 1] * (place % 1)
            )
        return np.where(velocity >= frequency * self.spacing, np.sqrt(value), np.nan)


def dispersion_image(sides: Iterable[Gather], settings: SurfaceWaveSettings) -> Image:
    """The phase-shift transform of each side of a shot (Park, Miller and Xia, 1998).

        P(f, k) = |sum over the N traces of exp(2 pi i k x) U(x, f) / |U(x, f)||**2 / N**2

    U is a trace's spectrum within the time window, x its offset in metres, and k = f / c the wavenumber of the phase
    velocity c. Powers are stacked, and not traces, so blows need neither the same place nor the same trigger.

    Parameters
    ----------
    sides
        The traces on one side of each shot, with positions in metres and times in seconds.
    settings
        The time window of the ground roll.
    """
    spectra = list[Samples]()
    offsets = list[Floats]()
    durations = list[float]()
    cut = 0
    short = ""
    for side in sides:
        side = taken(side, np.flatnonzero(np.ptp(side.samples, axis=1) > 0))
        if len(side) < FEWEST_CHANNELS:
            continue
        kept = reached_in_time(side)
        start = settings.start or 0.0
        end = min(settings.end or np.inf, side.end.min())
        if len(kept) < FEWEST_CHANNELS or end - start < SHORTEST_TIME:
            short = _too_short(side, start, end)
            cut += len(side)
            continue
        cut += len(side) - len(kept)
        spectra.append(_phases(kept, start, end))
        offsets.append(abs(kept.offset))
        durations.append(end - start)
    if not spectra:
        raise MintropError(short or f"Surface waves need at least {FEWEST_CHANNELS} channels that hold a signal.")
    step = float(np.median([spacing(x) for x in offsets]))
    length = float(np.mean([np.ptp(x) for x in offsets]))
    wavenumber = np.arange(0, 1.06 / step, 1 / (STEPS * length))
    rows = min(map(len, spectra))
    powers = [
        abs(phases[:rows] @ np.exp(2j * np.pi * np.outer(x, wavenumber)).astype(np.complex64) / len(x)) ** 2
        for phases, x in zip(spectra, offsets, strict=True)
    ]
    channels = float(np.mean([len(x) for x in offsets]))
    offset = float(np.mean([x.mean() for x in offsets]))
    share = cut / (cut + channels * len(offsets))
    return Image(
        FREQUENCIES[:rows], wavenumber, np.array(powers), channels, step, length, offset, min(durations), share
    )


def _too_short(side: Gather, start: float, end: float) -> str:
    if end - start < SHORTEST_TIME <= side.end.min():
        return f"The time window holds less than {1e3 * SHORTEST_TIME:.0f} ms of the records. Choose a longer one."
    needed = max(1.3 * abs(side.offset).max() / group_velocity(side), 0.5)
    return (
        f"The records are too short for surface waves: they end {1e3 * side.end.min():.0f} ms after the shot, before "
        f"the ground roll has crossed {FEWEST_CHANNELS} geophones. This spread needs about {needed:.1f} s."
    )


def _phases(side: Gather, start: float, end: float) -> Samples:
    """Each trace's spectrum over its own size: a row per frequency that is sampled, and a column per trace."""
    times = side.times
    fade = TAPER * (end - start)
    weight = np.minimum((end - times) / fade, (times - start) / (min(fade, start / 2) + 1e-9)).clip(0, 1)
    weight = np.sin(np.pi / 2 * weight) ** 2
    level = (side.samples * weight).sum(axis=1, keepdims=True) / weight.sum(axis=1, keepdims=True)
    samples = (side.samples - level) * weight
    samples = (samples / (abs(samples).max(axis=1, keepdims=True) + 1e-300)).astype(np.float32)
    cosines, sines = _waves(side.interval, samples.shape[1])
    spectra = (cosines @ samples.T - 1j * (sines @ samples.T)).astype(complex)
    spectra *= np.exp(-2j * np.pi * np.outer(FREQUENCIES[: len(spectra)], side.start))
    return (spectra / (abs(spectra) + 1e-30)).astype(np.complex64)


@lru_cache(2)
def _waves(interval: float, count: int) -> tuple[Samples, Samples]:
    frequency = FREQUENCIES[: max(np.searchsorted(FREQUENCIES, 0.4 / interval), 2)]
    angle = (2 * np.pi * (np.outer(frequency, interval * np.arange(count)) % 1)).astype(np.float32)
    return np.cos(angle), np.sin(angle)
