"""The dispersion image with its limits, the picked curve and the modelled modes; and the traces that made it."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from mintrop.figures.chart import ACCENT, INK, TIME, Area, Axis, Chart, Curve, Dash, Mark, Points, Symbol, segments
from mintrop.figures.palette import MODELLED
from mintrop.figures.quantity import Quantity
from mintrop.figures.raster import Wiggles
from mintrop.figures.shading import ColourScale, Shading
from mintrop.surface_waves.curve import DispersionCurve
from mintrop.surface_waves.image import Image
from mintrop.surface_waves.picking import picked_curve
from mintrop.surface_waves.profile import Profile
from mintrop.surface_waves.settings import SurfaceWaveSettings
from mintrop.survey.errors import MintropError
from mintrop.survey.records import Gather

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
