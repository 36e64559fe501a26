"""A section as a drawing for CAD."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mintrop.formats.names import plain_text
from mintrop.formats.output import replacing
from mintrop.horizons.depths import DepthProfile
from mintrop.layered.model.layers import Interface
from mintrop.layered.section import DepthSection
from mintrop.numerics.arrays import Floats, consecutive
from mintrop.survey.boreholes import Boreholes
from mintrop.survey.picks import Picks
from mintrop.survey.topography import Topography
from mintrop.survey.units import Units

GROUND_COLOUR = 7
FAINT_COLOUR = 8
SHOT_COLOUR = 1
HORIZON_COLOUR = 202
WATER_COLOUR = 150
REFRACTOR_COLOURS = (3, 5, 6, 30, 4)
REFRACTOR_WEIGHT = 50  # in hundredths of a millimetre


class CadDrawing:
    """Along the line, points are (x, elevation). On a map they are (easting, northing, elevation).

    A complex x is a position on the map already.
    """

    def __init__(self, units: Units, mapped: Topography | None, text_height: float) -> None:
        from ezdxf.filemanagement import new

        self.document = new("R2010", setup=["linetypes"], units=2 if units is Units.FEET else 6)
        self._space = self.document.modelspace()
        self._unit = units.metres
        self._mapped = mapped
        self._height = text_height
        self._drawn = list[Floats]()

    def _points(self, x: Any, elevation: Any) -> list[list[float]]:
        x, elevation = np.broadcast_arrays(np.atleast_1d(x), elevation)
        x = self._mapped.positions(x) if self._mapped else x
        columns = (x.real, x.imag, elevation) if np.iscomplexobj(x) else (x, elevation)
        self._drawn.append(points := np.column_stack(columns) / self._unit)
        return points.tolist()

    def frame(self) -> None:
        """State the extents, and open the view on them. A map drawing lies far from the origin that CAD would show."""
        points = np.pad(drawn := np.vstack(self._drawn), ((0, 0), (0, 3 - drawn.shape[1])))
        low, high = points.min(axis=0), points.max(axis=0)
        self._space.reset_extents(low.tolist(), high.tolist())
        self.document.header["$EXTMIN"], self.document.header["$EXTMAX"] = low.tolist(), high.tolist()
        self.document.set_modelspace_vport(1.1 * float((high - low)[:2].max()), ((low + high) / 2)[:2].tolist())

    def _on(self, layer: str, colour: int, dashed: bool = False) -> dict[str, Any]:
        if layer not in self.document.layers:
            self.document.layers.add(layer, color=colour, linetype="DASHED" if dashed else "CONTINUOUS")
        return {"layer": layer}

    def line(self, layer: str, colour: int, x: Any, elevation: Floats, dashed: bool = False) -> list[Any]:
        """Add a polyline for each run of points without NaN, and return those."""
        x = np.broadcast_to(x, elevation.shape)
        add = self._space.add_polyline3d if self._mapped or np.iscomplexobj(x) else self._space.add_lwpolyline
        runs = (run for run in consecutive(np.isfinite(elevation)) if len(run) > 1)
        return [add(self._points(x[run], elevation[run]), dxfattribs=self._on(layer, colour, dashed)) for run in runs]

    def points(self, layer: str, colour: int, x: Any, elevation: Floats) -> None:
        """Add a point at each position."""
        for point in self._points(x, elevation):
            self._space.add_point(point, dxfattribs=self._on(layer, colour))

    def text(self, layer: str, x: complex, elevation: float, text: str) -> None:
        """CAD programs read %% and ^ and a backslash as commands, so those are escaped."""
        plain = (
            re.sub(r"%(?=%)|(?<=%)%", "%%%", " ".join(plain_text(text).split()))
            .replace("^", "^ ")
            .replace("\\", "\\U+005C")
        )
        placed = {"insert": self._points(x, elevation)[0], **self._on(layer, GROUND_COLOUR)}
        self._space.add_text(plain, height=self._height / self._unit, dxfattribs=placed)


class Polyline(NamedTuple):
    """A line on a CAD layer, broken at NaN. A `colour` that is written as #RRGGBB is its own."""

    layer: str
    x: Floats
    elevation: Floats
    colour: str = ""


class Label(NamedTuple):
    """A line of text on a CAD layer, by its lower left corner."""

    layer: str
    x: float
    elevation: float
    text: str


class DrawingContents(NamedTuple):
    """A section, a horizon or both, and what goes with them. `water` has positions and its depths there.

    `lines` and `labels` are those of the figure, whose letters are `text_height` metres high.
    """

    section: DepthSection | None
    horizon: DepthProfile | None
    picks: Picks | None
    holes: Boreholes
    water: tuple[Floats, Floats] | None
    lines: list[Polyline]
    labels: list[Label]
    text_height: float


def write_dxf(contents: DrawingContents, path: Path, units: Units, mapped: Topography | None) -> None:
    """Each kind of thing is on a CAD layer of its own. With `mapped`, the drawing is in map coordinates."""
    section, horizon, picks, holes, water, lines, labels, text_height = contents
    drawn = section or horizon
    assert drawn is not None
    ground = drawn.model.ground if isinstance(drawn, DepthSection) else Interface(drawn.x, drawn.ground)
    drawing = CadDrawing(units, mapped, text_height)
    if section:
        _draw_section(drawing, section)
    else:
        drawing.line("GROUND", GROUND_COLOUR, ground.x, ground.elevation)
    if horizon:
        _draw_horizon(drawing, horizon, units)
    if water:
        level = ground.at(water[0]) - water[1]
        drawing.line("WATER_TABLE", WATER_COLOUR, water[0], level, dashed=True)
        size = np.ptp(drawn.x) / 200 * np.array([[0, -1, 1, 0], [0, 1.7, 1.7, 0]])
        drawing.line("WATER_TABLE", WATER_COLOUR, water[0][len(level) // 2] + size[0], level[len(level) // 2] + size[1])
    if picks:
        receivers = np.unique(picks.receiver_x)
        shots = np.unique(picks.shot_x + 1j * picks.shot_depth)
        drawing.points("GEOPHONES", GROUND_COLOUR, receivers, ground.at(receivers))
        drawing.points("SHOTS", SHOT_COLOUR, shots.real, ground.at(shots.real) - shots.imag)
    _draw_boreholes(drawing, holes, ground.at(holes.x))
    for line in lines:
        for entity in drawing.line(line.layer, GROUND_COLOUR, line.x, line.elevation, line.layer == "CONTACTS"):
            if line.colour.startswith("#"):
                entity.rgb = tuple(bytes.fromhex(line.colour[1:]))
    for label in labels:
        drawing.text(*label)
    drawing.frame()
    with replacing(path) as temporary:
        drawing.document.saveas(temporary)


def _draw_horizon(drawing: CadDrawing, horizon: DepthProfile, units: Units) -> None:
    x = horizon.x
    covered = horizon.covered
    name = f"{horizon.velocity / units.metres:.0f} {units.speed}"
    drawing.line("HORIZON", HORIZON_COLOUR, x, horizon.ground - horizon.depth)
    for edge in (np.where(covered, horizon.low, np.nan), horizon.high):
        drawing.line("HORIZON_BAND", FAINT_COLOUR, x, horizon.ground - edge)
    drawing.points("HORIZON_DEEPER_THAN", HORIZON_COLOUR, x[~covered], (horizon.ground - horizon.low)[~covered])
    for layer, where, depth, text in (
        ("HORIZON", covered, horizon.depth, name),
        ("HORIZON_DEEPER_THAN", ~covered, horizon.low, f"{name} lies deeper"),
    ):
        if where.any():
            at = np.flatnonzero(where)[where.sum() // 2]
            drawing.text(layer, x[at], horizon.ground[at] - depth[at], text)


def _draw_section(drawing: CadDrawing, section: DepthSection) -> None:
    model = section.model
    x = np.unique(np.r_[model.outline_x(*section.x[[0, -1]]), section.x])
    tops = model.elevations(x)
    covered = section.covered_at(x)
    drawing.line("GROUND", GROUND_COLOUR, x, tops[0])
    for index in range(1, len(model.layers)):
        name = f"REFRACTOR_{index + 1}"
        colour = REFRACTOR_COLOURS[(index - 1) % 5]
        open_ = ~covered[index - 1]
        for entity in drawing.line(name, colour, x, np.where(open_, np.nan, tops[index])):
            entity.dxf.lineweight = REFRACTOR_WEIGHT
        open_ = open_ | np.r_[open_[1:], False] | np.r_[False, open_[:-1]]
        drawing.line(f"{name}_NOT_CONSTRAINED", colour, x, np.where(open_, tops[index], np.nan), dashed=True)
    for limits in section.band(x) or ():
        for number, depth in enumerate(limits, 2):
            drawing.line(f"REFRACTOR_{number}_BAND", FAINT_COLOUR, x, tops[0] - depth, dashed=True)
    for index, at in section.held:
        drawing.points("HELD_BY_HAND", SHOT_COLOUR, np.array([at]), model.elevations([at])[index])
        drawing.text("HELD_BY_HAND", at, model.elevations([at])[index, 0], "held")


def _draw_boreholes(drawing: CadDrawing, holes: Boreholes, surface: Floats) -> None:
    for row, x in enumerate(holes.x.tolist()):
        depths = np.array([0, np.fmax(holes.base[row], holes.top[row])])
        drawing.line("BOREHOLES", GROUND_COLOUR, x, surface[row] - depths)
        drawing.points("BOREHOLES", GROUND_COLOUR, holes.x[[row]], surface[[row]] - holes.top[row])
