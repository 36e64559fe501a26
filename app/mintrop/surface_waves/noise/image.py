"""The dispersion image of noise, by spatial autocorrelation or by beamforming, and the direction of the noise."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import scipy

from mintrop.messages.message import Message
from mintrop.numerics.arrays import Bools, Complexes, Floats
from mintrop.surface_waves.image import Image
from mintrop.surface_waves.noise.coherency import FEWEST_STATIONS, FREQUENCIES, Noise
from mintrop.survey.errors import MintropError

REACH, BEAM_REACH = 2.5, 2.0
"""The longest wavelength that each method measures, in apertures."""
STRAIGHT = 0.1
"""An array that is narrower than this share of its length is a straight spread."""
STEPS, MOST_STEPS = 24, 1500
"""Wavenumbers are so many to one over the aperture."""
AZIMUTHS = np.arange(0.0, 360, 5)
LOADING = 0.05
"""This share of incoherent noise is added before the coherency is inverted, which keeps that stable."""


@dataclass(frozen=True, eq=False)
class ArrayPairs:
    """The pairs of placed stations that recorded together: each one's stations, separation and coherency."""

    first: np.ndarray
    second: np.ndarray
    positions: Complexes
    coherency: Complexes

    @cached_property
    def distance(self) -> Floats:
        """In metres."""
        return abs(self.positions[self.first] - self.positions[self.second])

    @property
    def aperture(self) -> float:
        """The greatest distance."""
        return float(self.distance.max())

    @property
    def spacing(self) -> float:
        """The least distance, apart from a few that are far less than the rest."""
        return float(np.sort(self.distance)[len(self.positions) // 8])

    @property
    def is_straight(self) -> bool:
        """Whether the stations lie on one line."""
        centred = self.positions - self.positions.mean()
        long, wide = np.linalg.svd([centred.real, centred.imag], compute_uv=False)
        return bool(wide < STRAIGHT * long)

    def beams(self, row: int, wavenumber: Floats) -> Floats:
        """Capon's (1969) beam power, 1 / (a* inverse(C) a), by wavenumber and by the azimuth that a wave comes from.

        C is the coherency at the frequency of this row, and a has the phase of such a plane wave at each station.
        """
        matrix = np.eye(len(self.positions), dtype=complex) / 2
        matrix[self.first, self.second] = self.coherency[row]
        sizes, vectors = np.linalg.eigh(matrix + matrix.conj().T)
        towards = (self.positions - self.positions.mean()) * np.exp(1j * np.radians(AZIMUTHS[:, None] - 90))
        angle = (2 * np.pi * wavenumber[:, None, None] * towards.real).astype(np.float32)
        phases = (np.cos(angle) + 1j * np.sin(angle)) @ vectors.conj().astype(np.complex64)
        return np.asarray(1 / (abs(phases) ** 2 @ (1 / (sizes.clip(0) + LOADING))), float)


@lru_cache(2)
def pairs_of(noise: Noise) -> ArrayPairs:
    """The pairs that can be used, or an error if they are too few."""
    first, second = np.triu_indices(len(noise.stations), 1)
    usable: Bools = np.isfinite(noise.real[0]) & (abs(noise.positions[first] - noise.positions[second]) > 0.01)
    kept, places = np.unique([first[usable], second[usable]], return_inverse=True)
    if len(kept) < FEWEST_STATIONS:
        raise MintropError(Message("noise_unplaced", names=noise.unplaced or noise.stations, least=FEWEST_STATIONS))
    one, other = places.reshape(2, -1)
    return ArrayPairs(one, other, noise.positions[kept], (noise.real + 1j * noise.imaginary)[:, usable])


@lru_cache(2)
def noise_image(noise: Noise, beamforming: bool = False) -> Image:
    """The extended spatial autocorrelation (Aki, 1957; Ohori, Nobata and Wakamatsu, 2002), or the power of the beams.

        P(f, k) = max(sum(rho J0(2 pi k r)), 0)**2 / (sum(rho**2) sum(J0(2 pi k r)**2))

    rho is the real coherency of a pair of stations that are r metres apart, and k = f / c. P is the share of its
    variance that J0 explains, with a free factor for the noise that the stations do not share.

    Parameters
    ----------
    noise
        The coherencies, and the stations' positions in metres.
    beamforming
        Whether to take the RMS of `ArrayPairs.beams` over the azimuths instead. A straight spread has no beams.
    """
    pairs = pairs_of(noise)
    highest = 0.6 / pairs.spacing
    wavenumber = np.arange(0, highest, max(1 / (STEPS * pairs.aperture), highest / MOST_STEPS))
    if beamforming := beamforming and not pairs.is_straight:
        power = np.array([np.linalg.norm(pairs.beams(row, wavenumber), axis=1) for row in range(len(pairs.coherency))])
        power = (power - power.min(axis=1, keepdims=True)) / power.max(axis=1, keepdims=True)
    else:
        bessel = scipy.special.j0(2 * np.pi * np.outer(pairs.distance, wavenumber))
        rho = pairs.coherency.real
        power = (rho @ bessel).clip(0) ** 2 / (np.outer((rho**2).sum(axis=1), (bessel**2).sum(axis=0)) + 1e-12)
    longest = (BEAM_REACH if beamforming else REACH) * pairs.aperture
    sizes = len(pairs.positions), pairs.spacing, longest, longest, noise.seconds
    return Image(FREQUENCIES[: len(power)], wavenumber, power[None].astype(np.float32), *sizes, 0.0)
