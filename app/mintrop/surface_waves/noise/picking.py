"""The dispersion curve of noise, what puts it in doubt, and one curve through the noise's and the shots'."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mintrop.messages.message import Message
from mintrop.numerics.arrays import Floats, Ints
from mintrop.surface_waves.curve import DispersionCurve
from mintrop.surface_waves.image import FASTEST, SLOWEST, Image
from mintrop.surface_waves.noise.coherency import BAND, FREQUENCIES, Noise
from mintrop.surface_waves.noise.image import AZIMUTHS, noise_image, pairs_of
from mintrop.surface_waves.ridges import LEAST_GROUP, MOST_GROUP, peaks_of
from mintrop.survey.errors import MintropError

LEAST_FIT, ABOVE_CHANCE = 0.3, 12.0
"""A peak explains this share of the variance, and so many times what chance would, which is one over the pairs."""
FEWEST_POINTS = 8
LEAST_ERROR, LONG_WAVES = 0.025, 0.015
"""As shares of the velocity: the least error, and that at a wavelength of one aperture, which grows with its square."""
SCATTER = 0.4
"""The error at a wavelength of one aperture from one spectral value. It falls with the root of their number."""
ONE_SIDED = 0.35
"""Noise comes mainly from one side if the imaginary part has more than this share of the coherency's power."""
DISAGREEMENT = 0.08
"""Curves that differ by more than this share where they overlap are reported."""


class NoiseDirection(NamedTuple):
    """The `azimuth` in degrees clockwise from north of the strongest beam, and the share of frequencies within 45°."""

    azimuth: float
    share: float


@lru_cache(2)
def noise_curve(noise: Noise, beamforming: bool = False) -> DispersionCurve:
    """The fundamental mode: the longest run of frequencies over which the strongest peak moves as a ridge can.

    Its wavelengths lie between twice the least distance of two stations and `Image.longest`.
    """
    image = noise_image(noise, beamforming)
    pairs = pairs_of(noise)
    least = max(LEAST_FIT, min(ABOVE_CHANCE / len(pairs.distance), 0.8))
    runs = list[list[tuple[float, float, float]]]()
    for frequency, row in zip(image.frequency, image.power, strict=True):
        places, power = peaks_of(row)
        if not len(power) or power.max() < max(least, 0.98 * row.max()):
            continue
        k = places[power.argmax()] * image.wavenumber[1]
        if 1 / image.longest <= k <= 0.5 / image.spacing and SLOWEST < frequency / k < FASTEST:
            run = next((run for run in reversed(runs) if _follows(run[-1], frequency, k)), None)
            runs.append([(frequency, k, power.max())]) if run is None else run.append((frequency, k, power.max()))
    if not (ridges := [run for run in map(_rising, runs) if run.shape[1] >= FEWEST_POINTS]):
        raise MintropError(Message("no_noise_ridge"))
    frequencies, wavenumber, fit = max(ridges, key=lambda run: run[2].sum())
    apertures = 1 / (wavenumber * pairs.aperture)
    scatter = SCATTER * apertures / np.sqrt(2 * BAND * frequencies * noise.seconds)
    error = np.sqrt((LEAST_ERROR**2 + (LONG_WAVES * apertures**2) ** 2 + scatter**2) / fit)
    return DispersionCurve(frequencies, frequencies / wavenumber, error * frequencies / wavenumber)


def _follows(last: tuple[float, float, float], frequency: float, k: float) -> bool:
    """Whether a peak is at most three frequencies on, at a wavenumber that a possible group velocity leads to."""
    step = np.log(frequency / last[0])
    return bool(step < 0.13 and step / MOST_GROUP - 0.07 < np.log(k / last[1]) < min(step / LEAST_GROUP + 0.03, 0.25))


def _rising(run: list[tuple[float, float, float]]) -> Floats:
    """A run from where its wavenumber starts to rise. Under the band that holds waves, it stays as it is or falls."""
    points = np.array(run).T
    frequency, wavenumber = np.log(points[:2])
    moving = np.flatnonzero(wavenumber[4:] - wavenumber[:-4] > (frequency[4:] - frequency[:-4]) / 1.15)
    return points[:, moving[0] + (moving[0] > 0) : moving[-1] + 5] if len(moving) else points[:, :0]


def _rows(curve: DispersionCurve) -> Ints:
    return np.searchsorted(FREQUENCIES, 0.999 * curve.frequency)


@lru_cache(2)
def noise_direction(noise: Noise) -> NoiseDirection | None:
    """Where the noise along the curve comes from. A straight spread cannot tell."""
    if (pairs := pairs_of(noise)).is_straight:
        return None
    curve = noise_curve(noise)
    beams = np.array(
        [
            pairs.beams(row, np.array([1 / length]))[0]
            for row, length in zip(_rows(curve), curve.wavelength, strict=True)
        ]
    )
    azimuth = AZIMUTHS[(beams / beams.max(axis=1, keepdims=True)).mean(axis=0).argmax()]
    apart = (AZIMUTHS[beams.argmax(axis=1)] - azimuth + 180) % 360 - 180
    return NoiseDirection(float(azimuth), float(np.mean(abs(apart) <= 45)))


def noise_doubts(noise: Noise, curve: DispersionCurve) -> tuple[Message, ...]:
    """What in the noise puts its curve in doubt."""
    pairs = pairs_of(noise)
    if not pairs.is_straight:
        return ()
    coherency = pairs.coherency[_rows(curve)]
    share = (coherency.imag**2).sum() / (abs(coherency) ** 2).sum()
    return (Message("noise_one_sided") if share > ONE_SIDED else Message("noise_on_a_spread"),)


def joined(shots: DispersionCurve, noise: DispersionCurve) -> tuple[DispersionCurve, tuple[Message, ...]]:
    """One curve through both, and whether they disagree or fail to meet.

    Where both have the fundamental, their mean is weighted by the inverse variances. Half of their difference adds to
    its error.
    """
    own, other = np.nonzero(
        (abs(np.log(shots.frequency[:, None] / noise.frequency)) < 0.01) & (shots.mode == 0)[:, None]
    )
    speeds = np.array([shots.velocity[own], noise.velocity[other]])
    errors = np.array([shots.error[own], noise.error[other]])
    mean = (speeds / errors**2).sum(axis=0) / (errors**-2).sum(axis=0)
    both = shots.put(own, velocity=mean, error=np.hypot(errors.min(axis=0), np.ptp(speeds, axis=0) / 2))
    curve = DispersionCurve.join([both, noise.take(~np.isin(np.arange(len(noise)), other))]).in_order()
    apart = (Message("noise_apart"),) * bool(len(shots) and len(noise) and not len(own))
    return curve, disagreement(shots, noise) + apart


def disagreement(curve: DispersionCurve, noise: DispersionCurve) -> tuple[Message, ...]:
    """Whether the noise's curve differs from the fundamental of another where they overlap."""
    low, high = noise.frequency.min(initial=np.inf), noise.frequency.max(initial=0)
    both = curve.take((curve.mode == 0) & (curve.frequency > 0.99 * low) & (curve.frequency < 1.01 * high))
    if not len(both):
        return ()
    share = float(np.median(np.interp(both.frequency, noise.frequency, noise.velocity) / both.velocity)) - 1
    message = Message("noise_disagrees", percent=100 * share, low=both.frequency.min(), high=both.frequency.max())
    return (message,) * (abs(share) > DISAGREEMENT)


def crossover(shots: Image | None, noise: Image | None, curve: DispersionCurve) -> float:
    """The frequency under which the noise's image is shown, and over which the shots'.

    There the curve's wavelength is midway between the shortest of the noise and the longest of the shots.
    """
    if not (shots and noise):
        return np.inf if noise else 0.0
    wanted = min(np.sqrt(2 * noise.spacing * shots.longest), 0.7 * shots.longest)
    first = curve.take(curve.mode == 0)
    return float(first.frequency[abs(np.log(first.wavelength / wanted)).argmin()]) if len(first) else 10.0
