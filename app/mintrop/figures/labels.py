"""Places a chart's texts so that nothing crosses them, for the window, for paper and for CAD alike."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from mintrop.figures.chart import Area, Curve, Mark, Points, Text, segments
from mintrop.numerics.arrays import Bools, Floats

CELLS_IN_A_LINE = 6
"""The plot is divided into square cells, of which so many make the height of a line of text."""

ToPixels = Callable[[Any, Any], tuple[Any, Any]]
Point = tuple[float, float]


class Box(NamedTuple):
    """A rectangle in pixels, counted right and down from the plot's top left corner."""

    left: float
    top: float
    width: float
    height: float

    def covers(self, other: "Box") -> bool:
        """Whether the two overlap, or all but touch side by side."""
        across = self.left - 2 < other.left + other.width and other.left - 2 < self.left + self.width
        return across and self.top < other.top + other.height and other.top < self.top + self.height

    def nearest_to(self, x: float, y: float) -> Point:
        """Its point that is nearest to another."""
        return min(max(x, self.left), self.left + self.width), min(max(y, self.top), self.top + self.height)


class Placed(NamedTuple):
    """Where a text is written. If that is away from what it names, a `leader` runs from the box to that point."""

    text: Text
    box: Box
    leader: tuple[Point, Point] | None = None


def place_texts(
    texts: Sequence[Text],
    marks: Sequence[Mark],
    size_of: Callable[[Text], tuple[float, float]],
    pixels: ToPixels,
    frame: tuple[float, float],
) -> list[Placed]:
    """The texts that are shown among these `marks`, in a plot of the size `frame`.

    They are placed by their rank. One that is out of sight is left out, and so is an optional one without room.
    """
    sizes = {text: size_of(text) for text in texts}
    room = _Room(marks, pixels, frame, min((height for _, height in sizes.values()), default=1.0))
    placed = list[Placed]()
    for text in sorted(sizes, key=lambda text: (text.optional, -text.rank)):
        if found := room.place(text, sizes[text]):
            room.take(found)
            placed.append(found)
    return placed


class _Room:
    """What a plot's marks and texts take up."""

    def __init__(self, marks: Sequence[Mark], pixels: ToPixels, frame: tuple[float, float], line: float) -> None:
        self._marks = marks
        self._pixels = pixels
        self._frame = frame
        self._cell = max(line / CELLS_IN_A_LINE, 1.0)
        self._shape = int(frame[1] / self._cell) + 1, int(frame[0] / self._cell) + 1
        self._boxes = [self._box_of(mark) for mark in marks if isinstance(mark, Area) and mark.kept_clear]
        self._crossed = dict[Curve | None, Bools]()
        self._leaders = np.zeros(self._shape, bool)

    def place(self, text: Text, size: tuple[float, float]) -> Placed | None:
        """The first of a text's own places that is free, or else the free one nearest to them."""
        own = self._own_places(text, size)
        if (first := next(own, None)) is None:
            return None
        crossed = self._cells_crossed(text.on) | self._leaders if text.clear and self._marks else self._leaders
        for box, _ in chain([first], own):
            if not (any(map(box.covers, self._boxes)) or crossed[self._cells_of(box)].any()):
                return Placed(text, box)
        if text.optional:
            return None
        wanted, point = first
        box = self._nearest_free(wanted, crossed) or self._nearest_free(wanted, self._leaders) or wanted
        start = box.nearest_to(*point)
        moved = np.hypot(start[0] - point[0], start[1] - point[1]) > self._cell * CELLS_IN_A_LINE / 3
        return Placed(text, box, (start, point) if moved else None)

    def take(self, placed: Placed) -> None:
        """Keep later texts off this one and its leader."""
        self._boxes.append(placed.box)
        if placed.leader:
            self._cross(self._leaders, *np.transpose(placed.leader))

    def _own_places(self, text: Text, size: tuple[float, float]) -> Iterator[tuple[Box, Point]]:
        points = self._pixels(*np.transpose([(text.x, text.y), *text.elsewhere]))
        for x, y in zip(*(each.tolist() for each in points), strict=True):
            if -1 <= x <= self._frame[0] + 1 and -1 <= y <= self._frame[1] + 1:
                left = max(min(x - text.anchor[0] * size[0], self._frame[0] - size[0]), 0)
                top = max(min(y - text.anchor[1] * size[1], self._frame[1] - size[1]), 0)
                yield Box(left, top, *size), (x, y)

    def _nearest_free(self, wanted: Box, crossed: Bools) -> Box | None:
        taken = crossed.copy()
        for box in self._boxes:
            taken[self._cells_of(box)] = True
        taken[-1] = taken[:, -1] = True  # they lie partly outside
        rows = int(wanted.height / self._cell) + 3
        columns = int(wanted.width / self._cell) + 3
        sums = np.pad(taken.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32), ((1, 0), (1, 0)))
        within = sums[rows:, columns:] - sums[:-rows, columns:] - sums[rows:, :-columns] + sums[:-rows, :-columns]
        top, left = ((each + 1) * self._cell for each in np.nonzero(within == 0))
        if not len(top):
            return None
        best = ((left - wanted.left) ** 2 + (top - wanted.top) ** 2).argmin()
        return wanted._replace(left=float(left[best]), top=float(top[best]))

    def _box_of(self, area: Area) -> Box:
        x, y = self._pixels(area.x[[0, -1]], np.array([area.y[0], area.base[-1]]))
        return Box(x.min() + 2, y.min(), np.ptp(x) - 4, np.ptp(y))

    def _cells_of(self, box: Box) -> tuple[slice, slice]:
        rows, columns = (
            slice(max(int(start / self._cell), 0), max(int((start + length) / self._cell) + 1, 0))
            for start, length in ((box.top, box.height), (box.left, box.width))
        )
        return rows, columns

    def _cells_crossed(self, but: Curve | None) -> Bools:
        """Those that a line or a point touches."""
        if but not in self._crossed:
            paths = list[tuple[Floats, Floats]]()
            for mark in self._marks:
                if isinstance(mark, Curve) and not (mark.backdrop or mark is but):
                    paths.append(self._pixels(np.append(mark.x, np.nan), np.append(mark.y, np.nan)))
                elif isinstance(mark, Points):
                    x, y = self._pixels(mark.x, mark.y)
                    half = mark.size * self._cell * CELLS_IN_A_LINE / 36
                    paths += [segments(x - half, y, x + half, y), segments(x, y - half, x, y + half)]
            self._crossed[but] = np.zeros(self._shape, bool)
            self._cross(self._crossed[but], *np.hstack([np.empty((2, 0)), *paths]))
        return self._crossed[but]

    def _cross(self, cells: Bools, x: Floats, y: Floats) -> None:
        """Mark the cells along a line that is broken at NaN."""
        start = np.array([y[:-1], x[:-1]]) / self._cell
        step = np.array([np.diff(y), np.diff(x)]) / self._cell
        size = np.array(self._shape)[:, None]
        with np.errstate(divide="ignore", invalid="ignore"):  # only the part of each piece that is in the plot
            shares = np.sort([-start / step, (size - start) / step], axis=0)
            enters = shares[0].max(axis=0).clip(0)
            leaves = shares[1].min(axis=0).clip(max=1)
        inside = np.flatnonzero(enters <= leaves)
        counts = (abs(step[:, inside]).max(axis=0) * (leaves - enters)[inside]).astype(np.int64) + 2
        piece = np.repeat(inside, counts)
        along = (np.arange(len(piece)) - np.repeat(np.cumsum(counts) - counts, counts)) / np.repeat(counts - 1, counts)
        points = start[:, piece] + step[:, piece] * (enters[piece] + along * (leaves - enters)[piece])
        cells[tuple(points.astype(np.int64).clip(0, size - 1))] = True
