"""The layers of a section in their colours, with the shades and labels of their gradients."""

from collections.abc import Iterator

import numpy as np

from mintrop.figures.chart import (
    INK,
    Area,
    Mark,
    Text,
)
from mintrop.figures.charts.layered.outlines import (
    floor_of,
    patches,
    velocity_text,
    without_velocity_bands,
)
from mintrop.figures.palette import layer_colour
from mintrop.layered.model.contours import contour_elevations, contour_levels
from mintrop.layered.section import DepthSection
from mintrop.numerics.arrays import Floats
from mintrop.project.appearance import Appearance, LayerStyle
from mintrop.survey.units import Units


def layer_marks(
    section: DepthSection, across: tuple[float, float], floor: float, units: Units, look: Appearance
) -> list[Mark]:
    """The layers in their colours, down to the elevation `floor`. The legend has each with its velocity."""
    return LayerDrawing(section, across, floor, units, look).marks(section)


class LayerDrawing:
    """The names and colours of a section's layers. A graded one is a shade deeper under each round velocity."""

    def __init__(
        self, section: DepthSection, across: tuple[float, float], floor: float, units: Units, look: Appearance
    ) -> None:
        model = section.model
        bare = without_velocity_bands(section)  # the legend keeps its size without bands
        self._across = across
        self._floor = floor
        self._styles = look.styles(len(model.layers))
        self._names = [
            f"{layer_name(n, style)}: {velocity_text(bare, n, None, units)}" for n, style in enumerate(self._styles)
        ]
        x = model.outline_x(*across)
        shown = max(floor, floor_of(section))
        x = x[(x >= section.x[0]) & (x <= section.x[-1])]
        graded = range(len(model.layers) if len(x) else 0)
        self._levels = [contour_levels(model, index, x, shown, units.metres) for index in graded]
        self._labels = [
            label
            for index, levels in enumerate(self._levels)
            for label in _contour_labels(section, index, levels, x, shown, units)
        ]

    def marks(self, section: DepthSection) -> list[Mark]:
        """The layers of this section, or of one that a drag has made from it."""
        model = section.model
        marks = list[Mark]()
        for each in sorted(patches(section, *self._across, self._floor), key=lambda p: (p.index, p.strength)):
            opacity = each.strength * (0.55 if model.layers[each.index].gradient.power else 1.0)
            colour = layer_colour(each.index + 1)
            name = self._names[each.index]
            hatch = self._styles[each.index].hatch
            marks.append(Area(each.x, each.top, each.base, colour, name, opacity, hatch))
        if any(self._levels):
            x = model.outline_x(*self._across)
            bases = [*model.elevations(x)[1:], self._floor]
            for index, levels in enumerate(self._levels):
                for z in contour_elevations(model, index, x, self._floor, levels) if levels else ():
                    marks.append(Area(x, z, np.minimum(bases[index], z), layer_colour(index + 1), opacity=0.1))
        return [*marks, *self._labels]


def _contour_labels(
    section: DepthSection, index: int, levels: list[float], x: Floats, floor: float, units: Units
) -> Iterator[Text]:
    """Each round velocity, written at the right where there is room."""
    tops = np.vstack([section.model.elevations(x), np.full(len(x), floor)])
    for place, z in enumerate(contour_elevations(section.model, index, x, floor, levels) if levels else ()):
        clear = np.minimum(tops[index] - z, z - np.maximum(tops[index + 1], floor))
        near = abs(x - np.interp(0.93 - 0.06 * place, (0, 1), section.x[[0, -1]])) < 0.04 * np.ptp(section.x)
        if clear[at := (clear * near).argmax()] * near[at] > 0.03 * (tops[0].max() - floor):
            yield Text(x[at], z[at], f"{levels[place] / units.metres:.0f}", INK, optional=True)


def layer_name(index: int, style: LayerStyle, noun: str = "Layer ") -> str:
    """Such as "Layer 2", or "Layer 2, Weathered granite"."""
    return f"{noun}{index + 1}" + f", {' '.join(style.name.split())}" * bool(style.name.strip())
