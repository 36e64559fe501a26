"""A plot as plain data, which the window, Matplotlib and the CSV writer all take. Numbers are in metres and seconds."""

from dataclasses import dataclass, replace
from enum import Enum

import numpy as np
from numpy.typing import NDArray

from mintrop.figures.quantity import Quantity
from mintrop.figures.raster import Wiggles
from mintrop.figures.shading import ColourScale, MapPicture, Shading
from mintrop.numerics.arrays import Floats, Ints
from mintrop.project.appearance import Hatch
from mintrop.survey.units import Units

INK, MUTED, ACCENT = "ink", "muted", "accent"
"""Colours that depend on the background. Any other is written as #RRGGBB."""


class Dash(Enum):
    """A line's pattern, in line widths."""

    SOLID = ()
    DASHED = (5, 3)
    DOTTED = (1, 3)
    FINE = (1.5, 1.5)


class Symbol(Enum):
    """A point's shape, by its name or its corners in pyqtgraph and in Matplotlib."""

    CIRCLE = ("o", "o")
    SQUARE = ("s", "s")
    DIAMOND = ("d", "D")
    TRIANGLE = ("t", "v")
    STAR = ("star", "*")
    CROSS = ("x", "X")
    PLUS = ("+", "P")
    WATER = (
        ((0, 0), (-0.3, -0.45), (0.3, -0.45), (0, 0)),
        ((0, 0), (-0.3, 0.45), (0.3, 0.45), (0, 0)),
    )  # a triangle that stands on its tip


@dataclass(frozen=True)
class Axis:
    """Without `limits`, an axis fits the marks. A `flipped` one runs downwards."""

    name: str
    quantity: Quantity = Quantity.PLAIN
    limits: tuple[float, float] | None = None
    flipped: bool = False
    log: bool = False


ALONG = Axis("Distance along the line", Quantity.LENGTH)
TIME = Axis("Time", Quantity.TIME)


@dataclass(frozen=True, eq=False)
class Curve:
    """A line through the points, broken at NaN. A mark with a `label` is in the CSV, and in the legend if `listed`."""

    x: Floats
    y: Floats
    colour: str = INK
    label: str = ""
    width: float = 1.0
    dash: Dash = Dash.SOLID
    opacity: float = 1.0
    listed: bool = True
    arrow: bool = False  # a head at its last point
    backdrop: bool = False  # one of so many that texts are written over them


@dataclass(frozen=True, eq=False)
class Points:
    """`traces` are the traces of the line that the points stand for, which a click on them brings up.

    The legend shows them in their `key_colour`, if their own colour means something else than their label.
    """

    x: Floats
    y: Floats
    colour: str = INK
    label: str = ""
    symbol: Symbol = Symbol.CIRCLE
    size: float = 6.0
    hollow: bool = False
    traces: Ints | None = None
    key_colour: str = ""


@dataclass(frozen=True, eq=False)
class Area:
    """What lies between `y` and `base`, broken at NaN."""

    x: Floats
    y: Floats
    base: Floats
    colour: str = INK
    label: str = ""
    opacity: float = 0.2
    hatch: Hatch = Hatch.NONE
    kept_clear: bool = False  # of texts; for an upright rectangle


@dataclass(frozen=True)
class Text:
    """`anchor` is the point of the text that lies at x and y, from (0, 0) at its top left to (1, 1).

    A text keeps off those of a higher `rank`. One that is `clear` also keeps off every point and line, but for the
    curve that it is written `on`. If its place is taken it goes to one of the points `elsewhere`. Failing that it is
    left out if it is `optional`, and otherwise goes to the nearest free place, with a leader.
    """

    x: float
    y: float
    text: str
    colour: str = INK
    anchor: tuple[float, float] = (0.5, 0.5)
    boxed: bool = False
    optional: bool = False
    rank: int = 0
    elsewhere: tuple[tuple[float, float], ...] = ()
    clear: bool = False
    on: Curve | None = None


Drawn = Curve | Points | Area
Mark = Drawn | Text | Wiggles | Shading | MapPicture


@dataclass(frozen=True, eq=False)
class Chart:
    """Marks are drawn in order, the last on top. An `equal` chart, such as a map, has one scale on both axes."""

    title: str
    x: Axis
    y: Axis
    marks: tuple[Mark, ...]
    equal: bool = False

    @property
    def legend(self) -> list[Drawn]:
        """The last mark with each label, if it has anything to show."""
        labelled = [mark for mark in self.marks if isinstance(mark, Drawn) and mark.label and np.isfinite(mark.y).any()]
        none = np.empty(0)
        scale = self._scale
        classes = (
            [Area(none, none, none, c, name, 1.0) for c, name in zip(scale.colours, scale.names, strict=False)]
            if scale
            else []
        )
        keys = {mark.label: mark for mark in labelled if getattr(mark, "listed", True)}.values()
        return [
            *classes,
            *(replace(k, colour=k.key_colour) if isinstance(k, Points) and k.key_colour else k for k in keys),
        ]

    @property
    def _scale(self) -> ColourScale | None:
        return next((mark.scale for mark in self.marks[::-1] if isinstance(mark, Shading | MapPicture)), None)

    @property
    def ramp(self) -> ColourScale | None:
        """The scale that needs a colour bar."""
        return None if self._scale is None or self._scale.names else self._scale

    def limits(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The range of each axis."""
        if self.x.limits and self.y.limits:
            return self.x.limits, self.y.limits
        drawn = [mark for mark in self.marks if isinstance(mark, Drawn)]
        x = [mark.x[np.isfinite(mark.y)] for mark in drawn]
        y = [mark.y for mark in drawn] + [mark.base for mark in drawn if isinstance(mark, Area)]
        return self.x.limits or _range(x, 0.02, self.x.log), self.y.limits or _range(y, 0.06, self.y.log)

    def columns(self, units: Units) -> dict[str, NDArray[np.generic]]:
        """The labelled curves and points as a table, a row per point."""
        marks = [mark for mark in self.marks if isinstance(mark, Curve | Points) and mark.label]
        series = np.repeat(np.array([mark.label for mark in marks], str), [len(mark.x) for mark in marks])
        x, y = (np.concatenate([[], *(getattr(mark, name) for mark in marks)]) for name in "xy")
        real = np.isfinite(x + y)
        return {"series": series[real]} | {
            axis.quantity.heading(axis.name, units): values[real] / axis.quantity.size(units)
            for axis, values in ((self.x, x), (self.y, y))
        }


def _range(parts: list[Floats], margin: float, log: bool) -> tuple[float, float]:
    values = np.concatenate([[], *parts])
    values = np.log10(values[values > 0]) if log else values
    values = values[np.isfinite(values)]
    low, high = (values.min(), values.max()) if len(values) else (0.0, 1.0)
    pad = margin * (high - low) or 0.05 * abs(high) or 1e-3
    return (10 ** (low - pad), 10 ** (high + pad)) if log else (float(low - pad), float(high + pad))


def by_group(x: Floats, y: Floats, group: Ints) -> tuple[Floats, Floats]:
    """The points in order of x within each group, with NaN between groups, so that one `Curve` draws them all."""
    order = np.lexsort((x, group))
    places = np.arange(len(order))
    places[1:] += np.cumsum(np.diff(group[order]) != 0)
    points = np.full((2, places.max(initial=-1) + 1), np.nan)
    points[0, places], points[1, places] = x[order], y[order]
    return points[0], points[1]


def segments(x0: Floats, y0: Floats, x1: Floats, y1: Floats) -> tuple[Floats, Floats]:
    """Separate straight lines as the points of one `Curve`."""
    gap = np.full(len(x0), np.nan)
    return np.column_stack([x0, x1, gap]).ravel(), np.column_stack([y0, y1, gap]).ravel()


def as_one_curve(x: Floats, rows: Floats) -> tuple[Floats, Floats]:
    """Several rows of values at the same positions, with NaN between them."""
    return np.tile(np.append(x, np.nan), len(rows)), np.column_stack([rows, np.full(len(rows), np.nan)]).ravel()
