"""A sheet's drawing for CAD: its lines, and its labels and notes placed as on the figure."""

import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from mintrop.figures.chart import Curve, Mark, Text
from mintrop.figures.charts.layered.appearance import note_marks
from mintrop.figures.charts.layered.layers import LayerDrawing
from mintrop.figures.charts.site.boreholes import borehole_marks, drawn_boreholes
from mintrop.figures.charts.site.rippability import floor_mark
from mintrop.figures.charts.subject import Drawing, Subject, source_of_classes, subject_of
from mintrop.figures.labels import place_texts
from mintrop.figures.palette import class_colours_of
from mintrop.formats.exports.dxf import DrawingContents, Label, Polyline, write_dxf
from mintrop.numerics.arrays import Floats
from mintrop.project.results.horizons import horizon_of
from mintrop.project.results.interpretation import Results
from mintrop.project.results.site import classes_of, digging_velocities
from mintrop.project.results.water import water_depths
from mintrop.project.sheet import Overlay, Sheet
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Wave
from mintrop.survey.topography import Topography
from mintrop.survey.units import Units

LETTERS_ACROSS = 220
"""Letters are as high as the drawing is wide, over this."""

LETTER_PIXELS = 10.0
"""Labels are placed as on a picture in which a capital letter is so many pixels high, and a letter about as wide."""


def export_drawing(results: Results, path: Path, sheet: Sheet, drawing: Drawing) -> None:
    """Write the section, or the depth to a velocity, as DXF."""
    project = results.project
    units = sheet.units or project.units
    ground = project.line.topography
    if sheet.mapped and not (ground and ground.mapped):
        raise MintropError(
            f"{path.name} cannot be in map coordinates: the line's topography has no easting and northing."
        )
    subject = subject_of(results, Sheet(overlays=(Overlay.BANDS, Overlay.STATIONS, Overlay.BOREHOLES)), drawing, units)
    height = float(np.ptp(subject.chart.limits()[0])) / LETTERS_ACROSS
    layers = _marks(results, subject, drawing, units)
    doubts = list(subject.doubts)
    if project.pick_set.wave is Wave.P and results.arrivals:
        try:
            layers |= dict(_classes(results, subject))
            doubts.append(source_of_classes(results))
        except MintropError:
            doubts.append("The ground is not divided into classes of excavation, since the model is out of date.")
    lines = [
        Polyline(name, mark.x, mark.y, mark.colour)
        for name, marks in layers.items()
        for mark in marks
        if isinstance(mark, Curve)
    ]
    labels, leaders = _placed(layers, subject, height)
    heading = [sheet.title or project.name, "; ".join(subject.facts)]
    labels += _margins(subject, heading, list(dict.fromkeys(doubts)), height)
    arrivals = results.arrivals
    water = water_depths(results, arrivals.stations) if arrivals else None
    contents = DrawingContents(
        results.section if drawing is Drawing.SECTION else None,
        horizon_of(results),
        arrivals.picks if arrivals else None,
        drawn_boreholes(project),
        (arrivals.stations, water) if arrivals and water is not None else None,
        [*lines, *leaders],
        labels,
        height,
    )
    write_dxf(contents, path, units, ground if sheet.mapped else None)


def _marks(results: Results, subject: Subject, drawing: Drawing, units: Units) -> dict[str, list[Mark]]:
    """The figure's texts and lesser lines, by the name of their CAD layer."""
    project = results.project
    look = project.pick_set.appearance
    across, (floor, _) = subject.chart.limits()
    logs = borehole_marks(drawn_boreholes(project), Topography(subject.ground.x, subject.ground.elevation), across)
    layers: dict[str, list[Mark]] = {
        "NOTES": note_marks(look.notes, across),
        "BOREHOLES": [mark for mark in logs if isinstance(mark, Text)],
    }
    if project.site.excavated:
        layers["EXCAVATION"] = [floor_mark(project.site, subject.ground, across)]
    if drawing is Drawing.SECTION:
        section = results.require_section()
        own = LayerDrawing(section, across, floor, units, look)
        layers["VELOCITIES"] = [*own.velocity_labels()]
        layers["LAYER_NAMES"] = [*own.name_labels()]
        layers["CONTACTS"] = [own.contacts(section.model)]
        layers["VELOCITY_CONTOURS"] = own.contours(section.model)
    return layers


def _classes(results: Results, subject: Subject) -> Iterator[tuple[str, list[Mark]]]:
    """The outline and the name of each class of excavation, on a CAD layer of its own."""
    import contourpy

    table = classes_of(results)
    velocities = digging_velocities(results, False)
    x = velocities.x
    z = np.linspace(subject.chart.limits()[1][0], velocities.ground.max(), 400)
    speeds = velocities.sample(x, z[:, None])
    generator = contourpy.contour_generator(x, z, speeds, fill_type="OuterOffset")
    limits = [0.0, *table.lowest[1:], np.inf]
    for number, (name, colour) in enumerate(zip(table.names, class_colours_of(table), strict=True)):
        if not (inside := (speeds > limits[number]) & (speeds <= limits[number + 1])).any():
            continue
        polygons: Any = generator.filled(limits[number], limits[number + 1])
        rings = [ring for points, starts in zip(*polygons, strict=True) for ring in np.split(points, starts[1:-1])]
        columns = np.argsort(-inside.sum(axis=0), kind="stable")[: inside.any(axis=0).sum() : 12]
        best, *others = ((float(x[column]), float(np.median(z[inside[:, column]]))) for column in columns)
        label = Text(*best, name, elsewhere=tuple(others), clear=True)
        yield f"EXCAVATION_CLASS_{number + 1}", [*(Curve(ring[:, 0], ring[:, 1], colour) for ring in rings), label]


def _placed(layers: dict[str, list[Mark]], subject: Subject, height: float) -> tuple[list[Label], list[Polyline]]:
    """The labels, clear of each other and of the lines at the drawing's true scale, and their leaders."""
    (left, right), (low, high) = subject.chart.limits()
    low -= 4 * height
    high += 8 * height
    scale = LETTER_PIXELS / height
    line = 1.6 * LETTER_PIXELS

    def pixels(x: Floats, z: Floats) -> tuple[Floats, Floats]:
        return (x - left) * scale, (high - z) * scale

    def size_of(text: Text) -> tuple[float, float]:
        rows = text.text.split("\n")
        return 0.85 * LETTER_PIXELS * max(map(len, rows)), line * len(rows)

    names = {mark: name for name, marks in layers.items() for mark in marks if isinstance(mark, Text)}
    marks = [*subject.chart.marks, *(mark for marks in layers.values() for mark in marks)]
    labels = list[Label]()
    leaders = list[Polyline]()
    frame = (right - left) * scale, (high - low) * scale
    for text, box, leader in place_texts(list(names), marks, size_of, pixels, frame):
        for row, words in enumerate(text.text.split("\n")):
            labels.append(
                Label(names[text], left + box.left / scale, high - (box.top + (row + 0.8) * line) / scale, words)
            )
        if leader:
            x, down = np.transpose(leader) / scale
            leaders.append(Polyline(names[text], left + x, high - down))
    return labels, leaders


def _margins(subject: Subject, heading: list[str], doubts: list[str], height: float) -> list[Label]:
    """The heading over the drawing, and the doubts under it."""
    (left, _), (low, high) = subject.chart.limits()
    notes = [line for doubt in doubts for line in textwrap.wrap(doubt, LETTERS_ACROSS)]
    return [
        *(Label("TITLE", left, high + (12 - 2 * row) * height, text) for row, text in enumerate(heading) if text),
        *(Label("NOTES", left, low - (7 + 2 * row) * height, text) for row, text in enumerate(notes)),
    ]
