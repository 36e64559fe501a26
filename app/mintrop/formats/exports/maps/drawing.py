"""A job as a drawing for CAD, in map coordinates and three dimensions."""

import textwrap
from pathlib import Path

import numpy as np

from mintrop.formats.exports.dxf import FAINT_COLOUR, GROUND_COLOUR, HORIZON_COLOUR, SHOT_COLOUR, CadDrawing
from mintrop.formats.exports.maps.contents import MapContents
from mintrop.formats.output import replacing

CONTOUR_COLOUR, CUT_COLOUR = 5, 30
LETTERS_ACROSS = 160


def write_map_dxf(contents: MapContents, path: Path) -> None:
    """Each kind of thing is on a CAD layer of its own. DXF holds no coordinate system, so the notes name it."""
    units = contents.map_units
    grid = contents.surface.grid
    height = grid.step * max(grid.columns, grid.rows) / LETTERS_ACROSS
    drawing = CadDrawing(units, None, height)
    for line in contents.lines:
        drawing.line("LINES_GROUND", SHOT_COLOUR, line.positions, line.ground)
        drawing.line("LINES_HORIZON", HORIZON_COLOUR, line.positions, line.ground - line.depth)
        for edge in (np.where(np.isnan(line.depth), np.nan, line.low), line.high):
            drawing.line("LINES_HORIZON_BAND", FAINT_COLOUR, line.positions, line.ground - edge)
        drawing.points("STATIONS", GROUND_COLOUR, line.positions, line.ground)
        drawing.text("LINE_NAMES", line.positions[0], line.ground[0], line.name)
    for level, points in contents.elevation_contours:
        drawing.line("HORIZON_CONTOURS", CONTOUR_COLOUR, points, np.full(len(points), level))
        drawing.text("HORIZON_CONTOUR_LABELS", points[len(points) // 2], level, f"{level / units.metres:g}")
    holes = contents.holes.take(np.isfinite(contents.holes.level))
    for row in holes.first_rows:
        log = holes.take(holes.name == holes.name[row])
        ends = np.array([0, np.fmax(log.top, log.base).max()])
        drawing.line("BOREHOLES", GROUND_COLOUR, log.positions[0], log.level[0] - ends)
        drawing.points("BOREHOLES", GROUND_COLOUR, log.positions, log.level - log.top)
        drawing.text("BOREHOLE_NAMES", log.positions[0], log.level[0], str(log.name[0]))
    if len(contents.cut):
        ring = contents.cut[[*range(len(contents.cut)), 0]]
        drawing.line("CUT", CUT_COLOUR, ring @ np.array([1, 1j, 0]), ring[:, 2])
    notes = [line for note in (contents.name, *contents.notes) for line in textwrap.wrap(note, LETTERS_ACROSS)]
    level = float(np.nanmean(contents.surface.ground))
    for number, text in enumerate(notes, 2):
        drawing.text("NOTES", complex(grid.west, grid.south - 2 * number * height), level, text)
    drawing.frame()
    with replacing(path) as temporary:
        drawing.document.saveas(temporary)
