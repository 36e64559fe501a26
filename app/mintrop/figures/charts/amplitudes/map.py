"""A map of amplitude product, refractor velocity or depth over several lines."""

from collections.abc import Sequence
from enum import StrEnum
from itertools import pairwise

import numpy as np

from mintrop.figures.chart import MUTED, Axis, Chart, Curve, Mark, Points, Symbol, Text
from mintrop.figures.charts.amplitudes.parts import LENGTH, SPEED, cautions
from mintrop.figures.charts.page import Page
from mintrop.figures.listing import Field, Listing
from mintrop.figures.palette import RAMP
from mintrop.figures.quantity import Quantity
from mintrop.numerics.arrays import Floats
from mintrop.project.results.amplitudes import Amplitudes
from mintrop.survey.errors import MintropError
from mintrop.survey.units import Units

SHAPE = 1.9
"""The width over the height of an exported plot. In that shape the map has one scale both ways."""


class Mapped(StrEnum):
    """What a map shows."""

    PRODUCT = "product"
    VELOCITY = "velocity"
    DEPTH = "depth"


_FIELDS = {
    Mapped.PRODUCT: ("Amplitude product", Quantity.PLAIN, 2),
    Mapped.VELOCITY: ("Refractor velocity", SPEED, 0),
    Mapped.DEPTH: ("Refractor depth", LENGTH, 1),
}


def map_page(lines: Sequence[Amplitudes], what: Mapped, units: Units) -> Page:
    """The stations of all lines in classes of colour. A line that cannot be mapped is named, with the reason."""
    found = list[tuple[str, Floats]]()
    words = list[str]()
    for number, line in enumerate(lines, 1):
        label = line.project.name or f"Line {number}"
        try:
            found.append((label, _stations(line, what)))
            words += [f"{label}: {caution}" for caution in (cautions(line) if what is Mapped.PRODUCT else ())]
        except MintropError as error:
            words.append(f"{label} is left out. {error}")
    if not found:
        raise MintropError(" ".join(words) or "Choose the projects of the lines to map.")
    if what is Mapped.PRODUCT:
        words.append("Each line's product is over its own median: compare patterns between lines, and not levels.")
    name, quantity, decimals = _FIELDS[what]
    x, east, north, value = np.hstack([table for _, table in found])
    fields = (
        Field("Line", np.repeat([label for label, _ in found], [table.shape[1] for _, table in found])),
        *(Field(heading, values, LENGTH) for heading, values in (("x", x), ("Easting", east), ("Northing", north))),
        Field(name, value, quantity, decimals),
    )
    marks = (
        *(Curve(table[1], table[2], MUTED) for _, table in found),
        *_classes(east, north, fields[-1], units),
        *(Text(table[1, 0], table[2, 0], f"{label}   ", anchor=(1, 0.5)) for label, table in found),
    )
    return Page(" ".join(words), Chart(name, *_axes(east, north), marks), Listing(name, fields))


def _stations(line: Amplitudes, what: Mapped) -> Floats:
    """Rows of x, easting, northing and the value."""
    topography = line.project.line.topography
    if topography is None or not topography.mapped:
        raise MintropError("It has no map coordinates.", "Open a topography table with easting and northing.")
    if what is Mapped.DEPTH:
        section = line.results.require_section()
        number = line.refractor.number
        if number > len(section.model.layers):
            raise MintropError(f"Its section has no layer {number}.")
        x = section.x[section.covered[number - 2]]
        value = section.model.depths(x)[number - 1]
    else:
        x, value = (line.products.x, line.product) if what is Mapped.PRODUCT else (line.speeds.x, line.speeds.local)
    if not np.isfinite(value).any():
        raise MintropError(f"No station of it has a {what}.")
    return np.array([x, *topography.map_position(x), value])[:, np.isfinite(value)]


def _classes(east: Floats, north: Floats, field: Field, units: Units) -> list[Mark]:
    shown = field.values / field.quantity.size(units)
    least, most = np.quantile(shown, [0.02, 0.98])
    edges = np.unique(np.linspace(least, most, len(RAMP) + 1)[1:-1].round(field.decimals))
    texts = [f"{edge:.{field.decimals}f}" for edge in edges]
    kind = np.searchsorted(edges, shown, "right")
    labels = [f"Under {texts[0]}", *(f"{low} to {high}" for low, high in pairwise(texts)), f"{texts[-1]} and over"]
    colours = [RAMP[place] for place in np.linspace(0, len(RAMP) - 1, len(labels)).round().astype(int)]
    unit = field.quantity.unit(units)
    return [
        Points(east[kind == n], north[kind == n], colour, f"{label} {unit}".strip(), Symbol.SQUARE, 11)
        for n, (label, colour) in enumerate(zip(labels, colours, strict=True))
    ]


def _axes(east: Floats, north: Floats) -> tuple[Axis, Axis]:
    half = max(0.68 * np.ptp(east) / SHAPE, 0.56 * np.ptp(north), 1.0)
    across, up = ((values.min() + values.max()) / 2 for values in (east, north))
    return (
        Axis("Easting", LENGTH, (float(across - SHAPE * half), float(across + SHAPE * half))),
        Axis("Northing", LENGTH, (float(up - half), float(up + half))),
    )
