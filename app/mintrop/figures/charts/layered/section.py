"""The depth section as marks, from which the window, the sheet and the report all draw it."""

from dataclasses import replace
from functools import cache

import numpy as np

from mintrop.figures.chart import (
    ALONG,
    INK,
    MUTED,
    Axis,
    Chart,
    Curve,
    Dash,
    Mark,
    Points,
    Symbol,
    Text,
    as_one_curve,
    segments,
)
from mintrop.figures.charts.bands import band_marks
from mintrop.figures.charts.layered.appearance import note_marks, room_for_notes
from mintrop.figures.charts.layered.layers import LayerDrawing
from mintrop.figures.charts.layered.outlines import (
    extent,
    floor_of,
    refractor_lines,
    shown_band,
)
from mintrop.figures.charts.page import Page
from mintrop.figures.charts.site.boreholes import borehole_marks
from mintrop.figures.palette import GUIDE, SHOT
from mintrop.figures.quantity import Quantity
from mintrop.layered.model.layers import Interface
from mintrop.layered.rays.tracing import Rays
from mintrop.layered.section import DepthSection, ModelStage
from mintrop.numerics.arrays import Bools, Floats
from mintrop.project.appearance import Appearance
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.boreholes import Boreholes
from mintrop.survey.picks import Picks
from mintrop.survey.topography import Topography
from mintrop.survey.units import Units, in_full

ELEVATION = Axis("Elevation", Quantity.LENGTH)
PLAIN = Appearance()


def section_chart(
    section: DepthSection,
    picks: Picks,
    rays: list[Mark],
    units: Units,
    holes: Boreholes | None = None,
    look: Appearance = PLAIN,
) -> Chart:
    """Layers, refractors and stations. The layers reach to the furthest shots, and the axes frame the stations."""
    return SectionDrawing(section, picks, units, holes, look).chart(section, rays)


class SectionDrawing:
    """The axes, stations and texts that a section sets. They stay as they are while its refractors are dragged."""

    def __init__(
        self, section: DepthSection, picks: Picks, units: Units, holes: Boreholes | None, look: Appearance
    ) -> None:
        left, right = extent(section, picks)
        floor = floor_of(section)
        model = section.model
        self._across = picks.shot_x.min(initial=left), picks.shot_x.max(initial=right)
        peak = float(model.ground.at(model.outline_x(left, right)).max())
        self._deep = min(floor, model.elevations(np.array(self._across)).min()) - 2 * (peak - floor)
        self._x = replace(ALONG, limits=(left, right))
        limits = floor, peak + (0.2 if holes else 0.12) * (peak - floor)
        self._y = replace(ELEVATION, limits=room_for_notes(limits, look.notes))
        self._layers = LayerDrawing(section, self._across, self._deep, units, look)
        self._stations = station_marks(model.ground, picks)
        self._labels = cache(lambda boxed: (*self._layers.velocity_labels(boxed), *self._layers.name_labels(boxed)))
        ground = Topography(model.ground.x, model.ground.elevation)
        self._notes = (
            *note_marks(look.notes, (left, right)),
            *(borehole_marks(holes, ground, (left, right)) if holes else ()),
        )

    def chart(self, section: DepthSection, rays: list[Mark]) -> Chart:
        """The chart of this section, or of one that a drag has made from it."""
        model = section.model
        layers = *self._layers.areas(model), *rays, self._layers.contacts(model), *self._layers.contours(model)
        lines = interface_marks(section, *self._across)
        marks = *layers, *lines, *self._stations, *self._labels(bool(rays)), *self._notes
        return Chart("Depth section", self._x, self._y, marks)


def stage_page(stage: ModelStage, arrivals: Arrivals, framing: DepthSection | None, units: Units) -> Page:
    """A stage of a refinement, on the axes of the section that is `framing` it."""
    covered = np.ones((len(stage.model.layers) - 1, len(arrivals.stations)), bool)
    chart = section_chart(DepthSection(stage.model, stage.name, arrivals.stations, covered), arrivals.picks, [], units)
    y = section_chart(framing, arrivals.picks, [], units).y if framing else chart.y
    return Page(f"{stage.name}. RMS misfit {Quantity.TIME.text(stage.misfit, units)}.", replace(chart, y=y))


def interface_marks(section: DepthSection, low: float, high: float, bands: bool = True) -> list[Mark]:
    """The ground, and the refractors with their bands."""
    x, tops, covered = refractor_lines(section, low, high)
    ground = section.model.ground.at(x)
    marks = list[Mark]()
    if bands and (band := shown_band(section, x)):
        colour, label = (MUTED, "95 % band before the edit") if section.before else (INK, "95 % band")
        for least, most in zip(*band, strict=True):
            marks += band_marks(x, ground - least, ground - most, section.x, colour, label)
    corners = _changes(covered)
    corners[np.searchsorted(x, section.model.outline_x(low, high))] = True
    return [
        *marks,
        Curve(x[corners], ground[corners]),
        Curve(*as_one_curve(x[corners], covered[:, corners]), label="Refractor", width=3),
        Curve(
            *as_one_curve(x, np.where(np.isnan(covered), tops, np.nan)),
            label="Not measured",
            width=1.5,
            dash=Dash.DASHED,
        ),
        *_held_marks(section),
    ]


def _held_marks(section: DepthSection) -> list[Mark]:
    if not (held := section.held):
        return []
    index, x = (np.array(part) for part in zip(*held, strict=True))
    return [Points(x, section.model.elevations(x)[index, range(len(x))], SHOT, "Held by hand", Symbol.SQUARE, 8)]


def _changes(covered: Floats) -> Bools:
    change = np.concatenate([[True], np.diff(np.isnan(covered)).any(axis=0), [True]])
    return change[:-1] | change[1:]


def station_marks(ground: Interface, picks: Picks) -> list[Mark]:
    """Geophones and shots."""
    receivers = np.unique(picks.receiver_x)
    shots, first = np.unique(picks.shot_x + 1j * picks.shot_depth, return_index=True)
    elevation = ground.at(shots.real) - shots.imag
    return [
        Points(receivers, ground.at(receivers), INK, "Geophone", Symbol.TRIANGLE, min(max(600 / len(receivers), 3), 6)),
        Points(shots.real, elevation, SHOT, "Shot", Symbol.STAR, 13, traces=picks.trace[first]),
    ]


def off_end_marks(picks: Picks, across: tuple[float, float], top: float, units: Units) -> list[Mark]:
    """In the upper corners, where the shots are that lie beyond the page."""
    x = np.unique(picks.shot_x)
    marks = list[Mark]()
    for side, beyond, form in ((0, x[x < across[0]], " ◂ {}"), (1, x[x > across[1]], "{} ▸ ")):
        if places := [in_full(value / units.metres, 1) for value in beyond]:
            where = ", ".join(places) if len(places) <= 3 else f"{places[0]} to {places[-1]}"
            text = form.format(f"off-end shot{'s' * (len(places) > 1)} at {where} {units}")
            marks.append(Text(across[side], top, text, SHOT, (side, -0.3), clear=True))
    return marks


def ray_marks(rays: Rays, chosen: Bools) -> list[Mark]:
    """The chosen rays, the fainter the more there are."""
    legs = rays.legs(chosen)
    opacity = float(np.clip(40 / (len(legs) + 1), 0.07, 0.45))
    return [Curve(*segments(*legs.T), INK, "Rays", opacity=opacity, backdrop=True)]


def arc_marks(section: DepthSection) -> list[Mark]:
    """Around each station, an arc of each layer's normal thickness. The refractor is their envelope."""
    if section.normal_depth is None:
        return []
    radius = np.diff(section.normal_depth, axis=0, prepend=0)[:, :, None]
    angle = np.r_[np.radians(np.linspace(-45, 45, 13)), np.nan]
    x = section.x[:, None] + radius * np.sin(angle)
    z = section.model.elevations(section.x)[:-1, :, None] - radius * np.cos(angle)
    return [Curve(x[section.covered].ravel(), z[section.covered].ravel(), GUIDE, "Normal depth", opacity=0.6)]
