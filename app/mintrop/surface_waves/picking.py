"""Picks the dispersion curve along the clear ridges of an image, with its modes, errors and doubts."""

import numpy as np

from mintrop.messages.message import Message
from mintrop.numerics.arrays import Floats
from mintrop.surface_waves.curve import HIGHEST_MODE, DispersionCurve
from mintrop.surface_waves.image import STEPS, Image
from mintrop.surface_waves.ridges import Ridge, clear_ridges, is_strand, peaks_of, separation
from mintrop.survey.errors import MintropError

LEAST_ERROR, MOST_ERROR = 0.01, 0.15
"""As shares of the velocity. A point that the image gives with a greater error is not picked."""

WIDTH_ERROR = 0.07
"""The share of a ridge's width by which its peak is usually off, as other waves pull at it."""

NEAR_FIELD = 0.045
"""The share by which a velocity is usually off at a wavelength of the mean offset. It grows with the square of that."""

NO_RIDGE = Message("no_ridge")

TOO_SHORT = Message("records_too_short")

SPLIT = Message("split_ridge")

DISAGREE = Message("shots_disagree")

MOST_CUT = 0.25
"""Short records are reported if they leave out more than this share of the traces."""
RIVAL = 0.6
"""A strand with this share of its ridge's power is reported."""


def picked_curve(image: Image) -> DispersionCurve:
    """The peaks that lie on clear ridges, with their errors. A ridge over another is taken for a higher mode.

    Wavelengths run from `Image.longest` down to twice the spacing. Waves from a shot all run one way, so a ridge that
    is clear there is followed on to just over one spacing, where it meets its own alias.

    Parameters
    ----------
    image
        Power by frequency in Hz and wavenumber in cycles per metre. The curve has velocities and errors in m/s.
    """
    ridges, strands = clear_ridges(image)
    curves = []
    for ridge, mode in zip(ridges, _modes(ridges), strict=True):
        split = [np.nan_to_num(abs(separation(ridge, strand))) / 3 for strand in strands if is_strand(strand, ridge)]
        error = np.hypot(_errors(image, ridge), np.max(split, axis=0) if split else 0.0)
        whole = np.hypot(error, NEAR_FIELD / (image.offset * ridge.wavenumber) ** 2)
        curve = DispersionCurve(ridge.frequency, ridge.velocity, whole * ridge.velocity, np.full(len(error), mode))
        curves.append(curve.take(error <= MOST_ERROR))
    if not sum(map(len, curves)):
        raise MintropError(TOO_SHORT if image.cut > 0.5 else NO_RIDGE)
    return DispersionCurve.join(curves).in_order()


def doubts_about(image: Image) -> tuple[Message, ...]:
    """What in an image puts its picked curve in doubt."""
    return (*_ridge_doubts(image), *[Message("short_records")] * (image.cut > MOST_CUT))


def _ridge_doubts(image: Image) -> tuple[Message, ...]:
    ridges, strands = clear_ridges(image)
    doubts = []
    if not ridges:
        return ()
    main = max(ridges, key=lambda ridge: ridge.power.sum())
    if any(is_strand(strand, main) and strand.power.sum() > RIVAL * main.power.sum() for strand in strands):
        doubts.append(SPLIT)
    columns = np.rint(main.wavenumber / image.wavenumber[1]).astype(np.int64)
    near = (columns[:, None] + np.rint(np.outer(columns, np.linspace(-0.12, 0.12, 25))).astype(np.int64)).clip(
        0, len(image.wavenumber) - 1
    )
    on_it = image.powers[:, main.rows[:, None], near].max(axis=2)
    best = image.powers[:, main.rows].max(axis=2)
    elsewhere = np.mean((best > 0.5) & (on_it < 0.3 * best), axis=1) > 0.5
    return (*doubts, DISAGREE) if elsewhere.mean() >= 0.25 else tuple(doubts)


def nearest_peak(image: Image, frequency: float, velocity: float) -> tuple[float, float]:
    """The velocity of the peak up the slope from a point, or the point's own if that is far; and its error in m/s."""
    row = int(abs(np.log(image.frequency / frequency)).argmin())
    wanted = image.frequency[row] / velocity
    step = image.wavenumber[1]
    places = peaks_of(image.power[row])[0] * step
    if len(places) and abs(places - wanted).min() < min(0.5 / image.length, 0.1 * wanted):
        velocity = float(image.frequency[row] / places[abs(places - wanted).argmin()])
    return velocity, usual_error(image.length, frequency, velocity)


def usual_error(length: float, frequency: float, velocity: float) -> float:
    """The error in m/s of a point that the user puts on the image of a spread of this length."""
    return velocity * float(np.hypot(2 * LEAST_ERROR, WIDTH_ERROR * velocity / frequency / length))


def _modes(ridges: list[Ridge]) -> list[int]:
    """One more than the highest of the ridges that each lies over."""
    over = np.array([[one is not other and _lies_over(one, other) for other in ridges] for one in ridges])
    modes = np.zeros(len(ridges), np.int64)
    for _ in range(HIGHEST_MODE if len(ridges) else 0):
        modes = (over * (modes + 1)).max(axis=1)
    return modes.tolist()


def _lies_over(one: Ridge, other: Ridge) -> bool:
    """Whether it is faster at the same frequencies, or faster than the other could become across the gap."""
    if np.isfinite(apart := separation(one, other)).any():
        return bool(np.nanmedian(apart) > 0)
    if one.frequency[0] > other.frequency[-1]:
        return bool(np.median(one.velocity[:3]) > 1.08 * np.median(other.velocity[-3:]))
    fall = np.log(one.velocity[-1] / other.velocity[0])
    gap = np.log(other.frequency[0] / one.frequency[-1])
    return bool(fall > 0.05 + 2.5 * gap)


def _errors(image: Image, ridge: Ridge) -> Floats:
    """As shares of the velocity: from the ridge's width, the scatter of the shots about it, and its own wavering."""
    reach = np.arange(-STEPS // 2, STEPS // 2 + 1)
    columns = (np.rint(ridge.wavenumber / image.wavenumber[1]).astype(np.int64)[:, None] + reach).clip(
        0, len(image.wavenumber) - 1
    )
    own = reach[image.powers[:, ridge.rows[:, None], columns].argmax(axis=2)] * image.wavenumber[1]
    scatter = own.std(axis=0) / np.sqrt(np.clip(len(own) - 1, 1, 4)) / ridge.wavenumber
    bends = np.pad(abs(np.diff(np.log(ridge.velocity), 2)), 2, "edge")
    wavering = np.convolve(bends, [0.15, 0.15, 0.15], "valid")
    width = WIDTH_ERROR / (image.length * ridge.wavenumber * np.sqrt(ridge.power))
    return np.sqrt(LEAST_ERROR**2 + width**2 + scatter**2 + wavering**2)
