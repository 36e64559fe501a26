"""The dispersion image with its limits, the picked curve and the modelled modes; and the traces that made it."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mintrop.figures.chart import (
    ACCENT,
    INK,
    TIME,
    Area,
    Axis,
    Chart,
    Curve,
    Dash,
    Mark,
    Points,
    Symbol,
    Text,
    segments,
)
from mintrop.figures.palette import MODELLED
from mintrop.figures.quantity import Quantity
from mintrop.figures.raster import Wiggles
from mintrop.figures.shading import ColourScale, Shading
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Floats
from mintrop.project.results.surface_waves import image_of
from mintrop.surface_waves.curve import DispersionCurve
from mintrop.surface_waves.image import Image
from mintrop.surface_waves.noise.coherency import Noise
from mintrop.surface_waves.noise.image import noise_image, pairs_of
from mintrop.surface_waves.noise.picking import crossover, noise_curve, noise_direction
from mintrop.surface_waves.picking import picked_curve
from mintrop.surface_waves.profile import Profile
from mintrop.surface_waves.settings import SurfaceWaveSettings
from mintrop.surface_waves.spreads import Window
from mintrop.survey.errors import MintropError
from mintrop.survey.line import Line
from mintrop.survey.records import Gather
from mintrop.survey.units import Units

FREQUENCY = Axis("Frequency (Hz)")
VELOCITY = Axis("Phase velocity", Quantity.SPEED)
OFFSET = Axis("Offset", Quantity.LENGTH)
MODES = {"Fundamental": 0, "Mode 1": 1, "Mode 2": 2, "Mode 3": 3}
_LOOKS = (
    ("#111111", Symbol.CIRCLE),
    ("#7B2CBF", Symbol.SQUARE),
    ("#B5540B", Symbol.DIAMOND),
    ("#C2185B", Symbol.TRIANGLE),
)
LIMIT = "#FF9E1B"


def image_chart(image: Image | None, curve: DispersionCurve | None = None) -> Chart:
    """The image, framed about its ridges and any `curve`, with the wavelengths that the spread can measure."""
    shown = [curve] if curve else []
    if image is None:
        return _framed((), shown, 100.0)
    with suppress(MintropError):
        shown.append(picked_curve(image))
    scale = ColourScale.ramp("Coherence", Quantity.PLAIN, 0.0, float(np.sqrt(image.power.max())), "YlGnBu_r")
    ends = np.array([0.0, image.frequency[-1]])
    marks = (
        Shading(lambda f, c: image.at(f.clip(1e-3), c.clip(1e-3) + 0 * f), scale),
        Curve(ends, ends * image.longest, LIMIT, "Longest wavelength", 2, Dash.DASHED),
        Curve(ends, ends * 2 * image.spacing, LIMIT, "Twice the spacing", 2, Dash.DOTTED),
        Curve(ends, ends * image.spacing, LIMIT, "One spacing", 2),
    )
    return _framed(marks, shown, float(image.frequency[-1]))


def joint_chart(shots: Image | None, noise: Image, curve: DispersionCurve, crossover: float) -> Chart:
    """The noise's image under the frequency `crossover` and the shots' over it, framed about a curve through both."""

    def coherence(frequency: Floats, velocity: Floats) -> Floats:
        frequency, velocity = frequency.clip(1e-3), velocity.clip(1e-3) + 0 * frequency
        own = noise.at(frequency, velocity)
        return np.where(frequency < crossover, own, shots.at(frequency, velocity)) if shots else own

    marks: list[Mark] = [Shading(coherence, ColourScale.ramp("Coherence", Quantity.PLAIN, 0.0, 1.0, "YlGnBu_r"))]
    lowest = 0.8 * float(curve.frequency.min(initial=2.5))
    for image, low, high in ((noise, lowest, min(crossover, noise.frequency[-1])), (shots, crossover, 200.0)):
        if image:
            along = np.geomspace(low, high, 40)
            marks.append(Curve(along, along * image.longest, LIMIT, "Longest wavelength", 2, Dash.DASHED))
            marks.append(Curve(along, along * 2 * image.spacing, LIMIT, "Twice the spacing", 2, Dash.DOTTED))
    chart = _framed((), [curve] if len(curve) else [], float(noise.frequency[-1]))
    (_, right), (_, top) = chart.limits()
    if shots:
        marks.append(Curve(np.full(2, crossover), np.array([0, 10 * top]), "#FFFFFF", width=1))
        marks.append(Text(crossover, 0.95 * top, "Noise ", anchor=(1, 0.5), boxed=True))
        marks.append(Text(crossover, 0.95 * top, " Shots", anchor=(0, 0.5), boxed=True))
    return replace(chart, marks=tuple(marks), x=replace(chart.x, limits=(lowest, right), log=True))


def noise_words(noise: Noise, beamforming: bool, units: Units) -> str:
    """How much noise there is, the wavelengths that the array measures, and where the noise comes from."""
    pairs = pairs_of(noise)
    image = noise_image(noise, beamforming)
    shortest, longest = (Quantity.LENGTH.text(each, units, 0) for each in (2 * image.spacing, image.longest))
    words = (
        f"Noise: {noise.seconds / 60:.1f} minutes at {len(pairs.positions)} stations, after "
        f"{100 * noise.rejected:.0f} % was rejected for transients. The array measures wavelengths of {shortest} to "
        f"{longest}."
    )
    with suppress(MintropError):  # without a ridge, there are no waves to take a direction from
        if (found := noise_direction(noise)) is not None:
            words += (
                f" The noise comes mainly from {found.azimuth:.0f}° east of north."
                if found.share > 0.5
                else f" The noise comes from several sides, most strongly from {found.azimuth:.0f}° east of north."
            )
    return words


class Imaged(NamedTuple):
    """A window's images and their chart. `problem` says why there is none; `remark` is on the noise."""

    shots: Image | None
    noise: Image | None
    crossover: float
    chart: Chart
    problem: Message | str = ""
    remark: str = ""

    def at(self, frequency: float) -> Image | None:
        """The image that is shown at a frequency."""
        return self.noise if frequency < self.crossover else self.shots


def imaged(
    line: Line,
    window: Window,
    settings: SurfaceWaveSettings,
    shot: int | None,
    noise: Noise | None,
    units: Units,
    curve: DispersionCurve | None = None,
) -> Imaged:
    """The images of the shots and of the noise on one frequency axis, framed about their ridges and any `curve`."""
    shots = None
    problem: Message | str = ""
    try:
        shots = image_of(line, window, settings, shot) if line.records else None
    except MintropError as error:
        problem = error.message
    try:
        if noise:
            image = noise_image(noise, settings.beamforming)
            curves = [curve or DispersionCurve.blank()]
            for beamforming in {False, settings.beamforming}:
                with suppress(MintropError):
                    curves.append(noise_curve(noise, beamforming))
            with suppress(MintropError):
                curves += [picked_curve(shots)] if shots else []
            both = DispersionCurve.join(curves)
            split = crossover(shots, image, both)
            chart = joint_chart(shots, image, both, split)
            return Imaged(shots, image, split, chart, "", noise_words(noise, settings.beamforming, units))
    except MintropError as error:
        problem = error.message
    return Imaged(shots, None, 0.0, image_chart(shots, curve), "" if shots else problem)


def _framed(marks: tuple[Mark, ...], curves: list[DispersionCurve], highest: float) -> Chart:
    frequency = max((1.25 * each.frequency.max() for each in curves), default=min(highest, 100.0))
    velocity = max((1.5 * each.velocity.max() for each in curves), default=1200.0)
    x = replace(FREQUENCY, limits=(2.0, float(frequency)))
    y = replace(VELOCITY, limits=(0.0, float(velocity)))
    return Chart("Dispersion image", x, y, marks)


def curve_marks(curve: DispersionCurve, profile: Profile | None, on_image: bool = True) -> list[Mark]:
    """The modes of a profile, under the picked points with their errors."""
    marks: list[Mark] = []
    if profile and len(curve):
        frequency = np.geomspace(0.7 * curve.frequency.min(), 1.15 * curve.frequency.max(), 60)
        for mode in range(curve.mode.max() + 1):
            marks.append(Curve(frequency, profile.modelled(frequency, mode), MODELLED, "Modelled", 1.5))
    for (name, mode), (colour, symbol) in zip(MODES.items(), _LOOKS, strict=True):
        own = curve.take(curve.mode == mode)
        colour = colour if on_image or mode else INK
        marks += [
            Curve(*segments(own.frequency, own.velocity - own.error, own.frequency, own.velocity + own.error), colour),
            Points(own.frequency, own.velocity, colour, name, symbol, 7),
        ]
    return marks


def ground_roll_chart(side: Gather, name: str) -> Chart:
    """A whole record against offset, each trace at its own scale."""
    offset = abs(side.offset)
    peak = abs(side.samples).max(axis=1)
    wiggles = Wiggles(side.samples, side.interval, side.start, offset, 1.3 / np.where(peak > 0, peak, 1), side.killed)
    x = replace(
        OFFSET, limits=(float(offset.min() - 1.5 * wiggles.spacing), float(offset.max() + 1.5 * wiggles.spacing))
    )
    end = float(side.end.max())
    return Chart(f"Ground roll of {name}", x, replace(TIME, limits=(-0.03 * end, 1.03 * end), flipped=True), (wiggles,))


def box_of(chart: Chart, settings: SurfaceWaveSettings) -> dict[str, float]:
    """The edges of what is used of a record, by the names of their settings. One that is not set lies at the rim."""
    (left, right), (_, end) = chart.limits()
    rim = 0.02 * (right - left)
    own = {"nearest": left + rim, "farthest": right - rim, "start": 0.0, "end": end / 1.03}
    box = {name: value if getattr(settings, name) is None else getattr(settings, name) for name, value in own.items()}
    return box | {name: float(np.clip(box[name], own["nearest"], own["farthest"])) for name in ("nearest", "farthest")}


def box_marks(chart: Chart, settings: SurfaceWaveSettings) -> list[Mark]:
    """The box, and a shade over what lies outside it."""
    (left, right), (early, late) = chart.limits()
    near, far, start, end = box_of(chart, settings).values()
    shades = (left, near, early, late), (far, right, early, late), (near, far, early, start), (near, far, end, late)
    return [
        *(Area(np.array(shade[:2]), np.full(2, shade[2]), np.full(2, shade[3]), opacity=0.25) for shade in shades),
        Curve(np.array([near, far, far, near, near]), np.array([start, start, end, end, start]), ACCENT, "Used", 2),
    ]
