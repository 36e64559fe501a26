"""Draws traces into one image, in a time that depends on the pixels and not on the number of samples in a pixel."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from mintrop.numerics.arrays import Floats, Samples, frozen_view
from mintrop.numerics.kernels import CORES, inlined, kernel, on_all_cores, subkernel
from mintrop.survey.picks import spacing

Pixels = NDArray[np.uint8]
Colours = NDArray[np.uint32]
BAND = 32
"""Rows that are drawn at a time, so that they stay in the processor's cache."""
NEGATIVE, POSITIVE = "#2166AC", "#B2182B"
LINE, FILL, FAINT = 225.0, 165.0, 0.3
"""Ink, of 255, in a wiggle and in its filled lobes; and the share of that which a killed trace gets."""


class Style(StrEnum):
    """How traces are drawn."""

    AREA = "Variable area"
    WIGGLE = "Wiggle"
    DENSITY = "Colour density"


@dataclass(frozen=True, eq=False)
class Wiggles:
    """Traces at `x`, each starting at `start`. A sample times its `scale` is in trace spacings, up to `clip`.

    With a `colour`, they are drawn in it over whatever is there.
    """

    samples: Samples
    interval: float
    start: Floats
    x: Floats
    scale: Floats
    faint: NDArray[np.bool_]
    style: Style = Style.AREA
    clip: float = 1.0
    colour: str = ""

    @cached_property
    def spacing(self) -> float:
        """The usual distance between the traces."""
        return spacing(self.x)


def colour_table(style: Style, colour: str, paper: str, ink: str) -> Pixels:
    """Red, green, blue and opacity for each of the 256 values of a pixel."""
    colours = (
        (NEGATIVE, paper, POSITIVE) if style is Style.DENSITY else (colour + "00", colour) if colour else (paper, ink)
    )
    stops = np.array([list(bytes.fromhex(each[1:].ljust(8, "F"))) for each in colours])
    place = np.linspace(0, len(stops) - 1, 256)
    return np.column_stack([np.interp(place, range(len(stops)), part) for part in stops.T]).round().astype(np.uint8)


def rasterise(
    wiggles: Wiggles, x: tuple[float, float], time: tuple[float, float], width: int, height: int, pen: float = 1.0
) -> Pixels:
    """The image of these ranges, with time downwards and lines `pen` pixels wide.

    A pixel holds the amount of ink. In colour density it holds the amplitude instead, with zero at 128.
    """
    image = np.empty((height, width), np.uint32)
    draw_wiggles(image, np.arange(256, dtype=np.uint32), wiggles, x, time, pen)
    return image.astype(np.uint8)


def draw_wiggles(
    image: Colours, colours: Colours, wiggles: Wiggles, x: tuple[float, float], time: tuple[float, float], pen: float
) -> None:
    """Fill an image with the `colours` that the values of `rasterise` stand for. The cores share its rows."""
    height, width = image.shape
    samples = frozen_view(np.require(wiggles.samples, np.float32, "C"))
    across = width / (x[1] - x[0])
    down = (time[1] - time[0]) / height
    centre = (wiggles.x - x[0]) * across
    gap = wiggles.spacing * across
    first = (time[0] - wiggles.start) / wiggles.interval
    stride = down / wiggles.interval
    style = -1 if wiggles.style is Style.DENSITY else int(wiggles.style is Style.AREA)
    look = wiggles.scale * 1.0, np.where(wiggles.faint, FAINT, 1.0), gap, 1.0 * wiggles.clip, style, 1.0 * pen
    edges = [height * part // CORES for part in range(CORES + 1)]

    def draw(rows: tuple[int, int]) -> None:
        _draw(image[slice(*rows)], colours, samples, first + rows[0] * stride, stride, centre, *look)

    on_all_cores(draw, [rows for rows in pairwise(edges) if rows[0] < rows[1]], urgent=True)


@kernel
def _draw(
    image: Colours,
    colours: Colours,
    samples: Samples,
    first: Floats,
    stride: float,
    centre: Floats,
    scale: Floats,
    strength: Floats,
    gap: float,
    clip: float,
    style: int,
    pen: float,
) -> None:
    """Each pixel row of a trace spans the least to the greatest of its samples. `style` is -1 for colour, 1 to fill."""
    height, width = image.shape
    paper = 128 if style < 0 else 0
    ink = np.empty((BAND, width + 1), np.uint8)
    spans = np.empty((2, BAND), np.float32)
    for top in range(0, height, BAND):
        rows = min(BAND, height - top)
        for y in range(rows):
            for column in range(width + 1):
                ink[y, column] = paper
        for index in range(len(samples) if samples.shape[1] > 1 else 0):
            if abs(centre[index] - width / 2) <= width / 2 + (clip + 1) * gap:
                begin, end = _spans(samples, index, first[index] + top * stride, stride, rows, spans)
                _ink_trace(ink, spans, begin, end, centre[index], scale[index], strength[index], gap, clip, style, pen)
        for y in range(rows):
            row = image[top + y]
            own = ink[y]
            for column in range(width):
                row[column] = colours[own[column]]


@subkernel
def _spans(samples: Samples, index: int, first: float, stride: float, rows: int, spans: Samples) -> tuple[int, int]:
    """Note a trace's least and greatest value in each row. Returns the first row that it is in, and the row after."""
    trace = samples[index]
    last = samples.shape[1] - 1
    begin = int(min(max(np.floor(-first / stride), 0.0), rows))
    end = int(min(max(np.ceil((last - first) / stride), begin), rows))
    sample, below = np.uint64(0), np.float32(0)
    for y in range(begin - 1, end):
        place = min(max(first + (y + 1) * stride, 0.0), 1.0 * last)
        above = below
        before = np.uint64(min(int(place), last - 1))
        below = trace[before] + np.float32(place - before) * (trace[before + np.uint64(1)] - trace[before])
        if y >= begin:
            low, high = min(above, below), max(above, below)
            while sample < before:
                sample += np.uint64(1)
                low = min(low, trace[sample])
                high = max(high, trace[sample])
            spans[0, y] = low
            spans[1, y] = high
        sample = before
    return begin, end


@subkernel
def _ink_trace(
    ink: Pixels,
    spans: Samples,
    begin: int,
    end: int,
    middle: float,
    scale: float,
    strength: float,
    gap: float,
    clip: float,
    style: int,
    pen: float,
) -> None:
    width = ink.shape[1] - 1.0
    for y in range(begin, end):
        one, other = min(max(spans[0, y] * scale, -clip), clip), min(max(spans[1, y] * scale, -clip), clip)
        low = min(one, other)
        high = max(one, other)
        row = ink[y]
        if style < 0:
            value = int(128 + 127 * strength * (high if high > -low else low) / clip)
            for column in range(int(max(middle - gap / 2, 0.0)), int(min(middle + gap / 2 + 1, width))):
                row[column] = value
            continue
        if style and high > 0:
            _ink(row, min(max(middle, 0.0), width), min(max(middle + high * gap, 0.0), width), FILL * strength)
        left = middle + low * gap - pen / 2
        right = middle + high * gap + pen / 2
        _ink(row, min(max(left, 0.0), width), min(max(right, 0.0), width), LINE * strength)


@inlined
def _ink(row: Pixels, left: float, right: float, amount: float) -> None:
    """Darken a stretch of a row, and its end pixels by as much as it covers them."""
    first, last = np.uint32(left), np.uint32(right)
    row[first] = max(row[first], np.uint8(amount * (min(right, first + 1.0) - left)))
    row[last] = max(row[last], np.uint8(amount * (right - max(left, 1.0 * last))))
    column = first + np.uint32(1)
    whole = np.uint8(amount)
    while column < last:
        row[column] = max(row[column], whole)
        column += np.uint32(1)
