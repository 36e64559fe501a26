"""Places a chart's texts so that none covers another, for the window and for paper alike."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from mintrop.figures.chart import Area, Mark, Text

MOST_STEPS = 6
"""A text that must be shown moves up or down by at most this many half lines."""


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


def place_texts(
    texts: Sequence[Text],
    marks: Sequence[Mark],
    size_of: Callable[[Text], tuple[float, float]],
    pixels: Callable[[float, float], tuple[float, float]],
    frame: tuple[float, float],
) -> list[Box | None]:
    """Each text's box in a plot of the size `frame`, or None if it is out of sight or has no room.

    Texts are placed by their rank, and each takes the first of its places that is free, also of those areas among
    the `marks` that are to be kept clear.
    """
    boxes: list[Box | None] = [None] * len(texts)
    taken: list[Box] = []
    for area in (mark for mark in marks if isinstance(mark, Area) and mark.kept_clear):
        x, y = zip(pixels(area.x[0], area.y[0]), pixels(area.x[-1], area.base[-1]), strict=True)
        taken.append(Box(min(x) + 2, min(y), abs(x[1] - x[0]) - 4, abs(y[1] - y[0])))
    for index in sorted(range(len(texts)), key=lambda index: (texts[index].optional, -texts[index].rank)):
        places = _places(texts[index], size_of(texts[index]), pixels, frame)
        if box := next((box for box in places if not any(map(box.covers, taken))), None):
            taken.append(box)
            boxes[index] = box
    return boxes


def _places(
    text: Text,
    size: tuple[float, float],
    pixels: Callable[[float, float], tuple[float, float]],
    frame: tuple[float, float],
) -> Iterator[Box]:
    spots = []
    for point in ((text.x, text.y), *text.elsewhere):
        x, y = pixels(*point)
        if -1 <= x <= frame[0] + 1 and -1 <= y <= frame[1] + 1:
            spots.append((x - text.anchor[0] * size[0], y - text.anchor[1] * size[1]))
            yield _inside(*spots[-1], size, frame)
    for step in range(1, 1 if text.optional else MOST_STEPS + 1):
        for left, top in spots:
            yield from (_inside(left, top + side * step * (size[1] + 1) / 2, size, frame) for side in (1, -1))


def _inside(left: float, top: float, size: tuple[float, float], frame: tuple[float, float]) -> Box:
    return Box(max(min(left, frame[0] - size[0]), 0), max(min(top, frame[1] - size[1]), 0), *size)
