"""The layers of a section: each in one colour as deep as the rays reach, with its contours and its labels."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mintrop.figures.chart import INK, Area, Curve, Dash, Mark, Text, as_one_curve, segments
from mintrop.figures.charts.layered.outlines import base_of_rays, floor_of, is_mean, layer_velocity_text, velocity_text
from mintrop.figures.palette import CONTOUR, layer_colour
from mintrop.layered.model.contours import contour_elevations, contour_levels
from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.section import DepthSection
from mintrop.numerics.arrays import Floats, consecutive
from mintrop.project.appearance import Appearance, Hatch, LayerStyle
from mintrop.survey.units import Units

OPACITY = 0.35

MOST_LABELS = 5
"""A layer with more zones than this gets one label, with its range of velocity."""

CONTOURS_IN_A_PLOT = 7
"""A layer gets its share of so many contours, by the height that it takes up."""

_ALONG = np.linspace(0.05, 0.95, 19)
_DOWN = np.array([0.5, 0.35, 0.65, 0.2, 0.8])


class LayerDrawing:
    """What a section sets of its layers' looks between two positions and down to the elevation `floor`.

    That stays as it is while the refractors are dragged.
    """

    def __init__(
        self, section: DepthSection, across: tuple[float, float], floor: float, units: Units, look: Appearance
    ) -> None:
        model = section.model
        self._section = section
        self._across = across
        self._floor = floor
        self._units = units
        self._styles = look.styles(len(model.layers))
        self._keys = [
            f"{layer_name(index, style)}: {layer_velocity_text(section, index, units)}"
            for index, style in enumerate(self._styles)
        ]
        self._shown_floor = max(floor, floor_of(section))
        tops = self._tops(model, section.x, self._shown_floor)
        shares = -np.diff(tops, axis=0).mean(axis=1) / max(np.ptp(tops), 1e-9)
        self._levels = [
            contour_levels(model, index, section.x, tops[index + 1], int(CONTOURS_IN_A_PLOT * share), units.metres)
            for index, share in enumerate(shares)
        ]

    def _tops(self, model: LayeredModel, x: Floats, floor: float) -> Floats:
        """The top of each layer and last the base of the colours, with none below that base."""
        base = base_of_rays(self._section, x, floor)
        return np.maximum(np.vstack([model.elevations(x), base]), base)

    def areas(self, model: LayeredModel) -> list[Mark]:
        """The layers of the section's model, or of one that a drag has made from it."""
        x = np.union1d(model.outline_x(*self._across), self._section.x.clip(*self._across))
        tops = self._tops(model, x, self._floor)
        return [
            Area(x, tops[index], tops[index + 1], layer_colour(index + 1), key, OPACITY, style.hatch)
            for index, (key, style) in enumerate(zip(self._keys, self._styles, strict=True))
        ]

    def contacts(self, model: LayeredModel) -> Curve:
        """Upright lines between the zones. A velocity that varies in many small steps has none."""
        zoned = [
            (index, x) for index, each in enumerate(model.layers) if not each.varies_smoothly for x in each.contacts
        ]
        index = np.array([index for index, _ in zoned], np.int64)
        x = np.array([x for _, x in zoned])
        tops = self._tops(model, x, self._floor)
        columns = np.arange(len(x))
        ends = segments(x, tops[index, columns], x, tops[index + 1, columns])
        return Curve(*ends, INK, "Change of velocity", dash=Dash.DOTTED, width=1.5)

    def contours(self, model: LayeredModel) -> list[Mark]:
        """The lines of round velocities in the graded layers, each with its number on it, but for during a drag."""
        if not any(self._levels):
            return []
        first, last = self._section.x[[0, -1]]
        x = np.union1d(model.outline_x(first, last), np.linspace(first, last, 150))
        tops = self._tops(model, x, self._floor)
        rows = np.vstack(
            [contour_elevations(model, n, x, tops[n + 1], levels) for n, levels in enumerate(self._levels) if levels]
        )
        curve = Curve(*as_one_curve(x, rows), CONTOUR, f"Velocity contour ({self._units.speed})", 0.8, opacity=0.8)
        marks: list[Mark] = [curve]
        if model is not self._section.model:
            return marks
        for level, z in zip((level for levels in self._levels for level in levels), rows, strict=True):
            for piece in consecutive(z > self._shown_floor):
                wanted = np.quantile(x[piece], 0.7)
                piece = piece[np.argsort(abs(x[piece] - wanted))][:: len(piece) // 16 + 1]
                best, *others = zip(x[piece].tolist(), z[piece].tolist(), strict=True)
                label = Text(*best, f"{level / self._units.metres:.0f}", CONTOUR, boxed=True, optional=True)
                marks.append(replace(label, elsewhere=tuple(others), clear=True, on=curve))
        return marks

    def velocity_labels(self, boxed: bool = False) -> list[Text]:
        """Each zone's velocity, written in it."""
        section = self._section
        labels = []
        for index, zone, low, high in self._zones():
            text = "layer mean " * is_mean(section, index) + velocity_text(section, index, self._units, zone)
            labels.append(self._label(text, index, self._places(index, low, high, 0.6), boxed))
        return labels

    def name_labels(self, boxed: bool = False) -> list[Text]:
        """The names that the user gave the layers, written in them."""
        ends = self._section.x[[0, -1]]
        return [
            self._label(name, index, self._places(index, ends[0], ends[1], 0.35), boxed)
            for index, style in enumerate(self._styles)
            if (name := given_name(style))
        ]

    def _label(self, text: str, index: int, places: list[tuple[float, float]], boxed: bool) -> Text:
        boxed = boxed or self._styles[index].hatch is not Hatch.NONE
        return Text(*places[0], text, boxed=boxed, rank=1, elsewhere=tuple(places[1:]), clear=True)

    def _zones(self) -> Iterator[tuple[int, int | None, float, float]]:
        """The layer's index, the zone and the ends of each stretch that gets a label."""
        low, high = self._section.x[[0, -1]]
        for index, layer in enumerate(self._section.model.layers):
            many = len(layer.velocities) > MOST_LABELS
            edges = np.clip([low, *(() if many else layer.contacts), high], low, high)
            for zone in np.flatnonzero(np.diff(edges) > 0).tolist():
                yield index, None if many else zone, edges[zone], edges[zone + 1]

    def _places(self, index: int, low: float, high: float, wanted: float) -> list[tuple[float, float]]:
        """Points in a layer, the roomiest first, and among those the nearest to the `wanted` share of the way along."""
        x = low + _ALONG * (high - low)
        top, base = self._tops(self._section.model, x, self._shown_floor)[index : index + 2]
        order = np.argsort((base - top) * (1 - abs(_ALONG - wanted)), kind="stable")
        z = top[order] + _DOWN[:, None] * (base - top)[order]
        return list(zip(np.tile(x[order], len(_DOWN)).tolist(), z.ravel().tolist(), strict=True))


def given_name(style: LayerStyle) -> str:
    """The name that the user gave a layer, on one line; or nothing."""
    return " ".join(style.name.split())


def layer_name(index: int, style: LayerStyle, noun: str = "Layer ") -> str:
    """Such as "Layer 2", or "Layer 2, Weathered granite"."""
    return f"{noun}{index + 1}" + f", {given_name(style)}" * bool(given_name(style))
