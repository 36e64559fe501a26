"""The coherency of every pair of stations, gathered window by window, so that no recording is ever held whole."""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import scipy

from mintrop.messages.message import Message
from mintrop.messages.quantities import Duration
from mintrop.numerics.arrays import Bools, Complexes, Floats, Samples
from mintrop.survey.errors import MintropError, Progress, no_progress
from mintrop.survey.noise import NoisePiece

FREQUENCIES = 2.0 * 1.04 ** np.arange(-17, 83)
"""In Hz, from 1 to 50. From 2 Hz they are those of the shots' image."""
BAND = 0.04
"""The spectra are averaged within this share of each frequency."""
WINDOW, SHORTEST_WINDOW = 16.0, 2.0
"""Seconds. Shorter records are one window each."""
FEWEST_WINDOWS, FEWEST_STATIONS, MOST_STATIONS = 8, 4, 120
TRANSIENT, PARTS = 5.0, 16
"""A station's window is rejected if one of so many parts has this many times the RMS of the median part."""


@dataclass(frozen=True, eq=False)
class Noise:
    """What an array of `stations` recorded. A station without a position in metres has NaN.

    `real` and `imaginary` are the coherency, with a row per frequency of `FREQUENCIES` and a column per pair of
    stations, in the order of `np.triu_indices`; NaN where the two did not record together for long enough. `seconds`
    of noise were used, after the share `rejected` was left out for transients. `on_line` says that the eastings are
    positions along the line.
    """

    stations: tuple[str, ...]
    easting: Floats
    northing: Floats
    real: Floats
    imaginary: Floats
    seconds: float
    rejected: float
    on_line: bool = False

    def __post_init__(self) -> None:
        count = len(self.stations)
        pairs = (len(self.real), count * (count - 1) // 2)
        if not (
            self.easting.shape == self.northing.shape == (count,) and self.real.shape == self.imaginary.shape == pairs
        ):
            raise ValueError("the noise has not a coherency for each pair of its stations")

    @property
    def positions(self) -> Complexes:
        """Easting plus i times northing."""
        return self.easting + 1j * self.northing

    @property
    def unplaced(self) -> tuple[str, ...]:
        """The stations without a position."""
        return tuple(name for name, at in zip(self.stations, self.positions, strict=True) if np.isnan(at))

    @property
    def unheard(self) -> tuple[str, ...]:
        """The stations that are dead, or that recorded too little together with any other."""
        heard = np.array(np.triu_indices(len(self.stations), 1))[:, np.isfinite(self.real[0])]
        return tuple(name for place, name in enumerate(self.stations) if place not in heard)

    @cached_property
    def fingerprint(self) -> str:
        """A short text that changes with the recording and with the positions."""
        numbers = np.nan_to_num(np.concatenate([self.easting, self.northing, self.real[::10].ravel()]))
        return f"{zlib.crc32(np.round(1e3 * numbers + 0.123).astype('<i8').tobytes()):08x}"


def measured_noise(pieces: Sequence[NoisePiece], progress: Progress = no_progress) -> Noise:
    """The coherency of each pair of stations (Aki, 1957), still without their positions.

        coherency(f) = sum(U conj(V)) / sqrt(sum(|U|**2) sum(|V|**2))

    U and V are the two stations' spectra. The sums run over the band about f, and over the windows in which neither
    has a gap or a transient. Each window counts as if the array's median power in it were 1.

    Parameters
    ----------
    pieces
        The recording, with times in seconds.
    progress
        Is told the share of the work that is done.
    """
    stations = tuple(dict.fromkeys(name for piece in pieces for name in piece.stations))
    if not FEWEST_STATIONS <= len(stations) <= MOST_STATIONS:
        raise MintropError(Message("noise_stations", count=len(stations), least=FEWEST_STATIONS, most=MOST_STATIONS))
    spans = _spans(pieces)
    length = min(WINDOW, float(np.median([end - start for start, end in spans])))
    if length < SHORTEST_WINDOW:
        raise MintropError(Message("noise_too_short", length=Duration(length), least=SHORTEST_WINDOW))
    starts = [first + length * n for first, end in spans for n in range(int((end - first) / length + 1e-6))]
    frequency = FREQUENCIES[: np.searchsorted(FREQUENCIES, 0.4 / max(piece.interval for piece in pieces))]
    if len(frequency) < 20:
        raise MintropError(
            "The noise is sampled too coarsely for surface waves.", "Record 50 samples a second or more."
        )
    low, high = (np.rint(length * frequency * (1 + side * BAND)).astype(np.int64) for side in (-1, 1))
    cross = np.zeros((len(frequency), len(stations), len(stations)), complex)
    power = np.zeros(cross.shape)
    together = np.zeros(cross.shape[1:])
    offered = 0
    for done, (spectra, present, quiet) in enumerate(_spectra(pieces, stations, starts, length, high[-1] + 1)):
        progress(done / len(starts))
        offered += present.sum()
        if quiet.sum() < 2:
            continue
        sums = np.array([(band := spectra[:, a : b + 1]) @ band.conj().T for a, b in zip(low, high, strict=True)])
        own = np.einsum("fii->fi", sums).real
        level = np.median(own[:, quiet], axis=1)[:, None, None] + 1e-300
        cross += sums / level
        power += own[:, :, None] * quiet / level
        together += np.outer(quiet, quiet)
    first, second = np.triu_indices(len(stations), 1)
    enough = together[first, second] >= FEWEST_WINDOWS
    if len({*first[enough], *second[enough]}) < FEWEST_STATIONS:
        shared = round(length * np.median(together[first, second]))
        raise MintropError(Message("noise_overlap", shared=shared, needed=round(length * FEWEST_WINDOWS)))
    found = cross[:, first, second] / np.sqrt(power[:, first, second] * power[:, second, first] + 1e-300)
    real, imaginary = (np.where(enough, part.round(3), np.nan) for part in (found.real, found.imag))
    nowhere = np.full(len(stations), np.nan)
    seconds = length * float(np.median(together[first, second][enough]))
    return Noise(stations, nowhere, nowhere, real, imaginary, seconds, float(1 - np.trace(together) / offered))


def _spans(pieces: Sequence[NoisePiece]) -> list[tuple[float, float]]:
    """The stretches of time in which any station records."""
    spans = list[tuple[float, float]]()
    for piece in sorted(pieces, key=lambda piece: piece.start):
        if spans and piece.start < spans[-1][1] + piece.interval:
            spans[-1] = spans[-1][0], max(spans[-1][1], piece.end)
        else:
            spans.append((piece.start, piece.end))
    return spans


def _spectra(
    pieces: Sequence[NoisePiece], stations: tuple[str, ...], starts: Sequence[float], length: float, bins: int
) -> Iterator[tuple[Complexes, Bools, Bools]]:
    """For each window: the spectra, which stations have a signal throughout, and which of those have no transient."""
    row_of = {name: row for row, name in enumerate(stations)}
    begins, ends = np.array([(piece.start, piece.end) for piece in pieces]).T
    held = dict[int, Samples]()
    for start in starts:
        due = np.flatnonzero((begins < start + length) & (ends > start)).tolist()
        held = {index: held[index] if index in held else pieces[index].read() for index in due}
        spectra = np.zeros((len(stations), bins), complex)
        present, quiet = np.zeros((2, len(stations)), bool)
        for interval in {pieces[index].interval for index in due}:
            samples = np.full((len(stations), round(length / interval)), np.nan)
            late = np.zeros(len(stations))
            for index in (index for index in due if pieces[index].interval == interval):
                rows = [row_of[name] for name in pieces[index].stations]
                place = (pieces[index].start - start) / interval
                shift = int(np.floor(place + 0.4321))  # no clock stays near that fraction of a sample
                part = held[index][:, max(-shift, 0) : max(samples.shape[1] - shift, 0)]
                samples[rows, max(shift, 0) : max(shift, 0) + part.shape[1]] = part
                late[rows] = (place - shift) * interval
            whole = np.ptp(samples, axis=1) > 0
            steps = np.diff(samples[whole], axis=1)  # that flattens the spectrum, so little leaks from the microseism
            energy = (
                (steps[:, : steps.shape[1] // PARTS * PARTS] ** 2)
                .reshape(len(steps), PARTS, steps.shape[1] // PARTS)
                .mean(axis=2)
            )
            present |= whole
            quiet[whole] = energy.max(axis=1) < TRANSIENT**2 * np.median(energy, axis=1)
            own = scipy.fft.rfft(steps * _taper(steps.shape[1]), samples.shape[1])[:, :bins]
            delay = np.outer(late[whole] + interval / 2, np.arange(bins) / length)
            spectra[whole] = own * np.exp(-2j * np.pi * delay) * quiet[whole, None]
        yield spectra, present, quiet


@lru_cache(4)
def _taper(count: int) -> Floats:
    """Tukey's window, which fades over a tenth at each end."""
    along = np.linspace(0, 1, count)
    return np.sin(np.pi / 2 * (10 * np.minimum(along, 1 - along)).clip(max=1)) ** 2
