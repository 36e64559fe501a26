"""A plot's axis, labelled in the unit of its quantity."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QFontMetrics, QPainter

_PATTERNS = ((1, 2, 3, 4, 5, 6, 7, 8, 9), (1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,))
"""The ticks in a decade, from the densest."""


TICK, GAP = 4, 3
"""Pixels: the length of a tick, and the gap between it and its label."""


class UnitAxis(pg.AxisItem):
    """Its labels are the plot's numbers times `scale`, with no prefix. If `log`, those numbers are logarithms.

    It paints itself, as pyqtgraph's way would take longer than the gather that it stands beside.
    """

    log = False
    picture: Any

    def updateAutoSIPrefix(self) -> None:
        """pyqtgraph calls this when the range or the label changes, and counts on it to have the axis drawn anew."""
        self.autoSIPrefixScale, self.picture = 1.0, None
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        if self.picture is None:
            self.picture = self._laid_out(painter.fontMetrics())
        lines, labels = self.picture
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(self.pen())
        painter.drawLines(lines)
        painter.setPen(self.textPen())
        for place, text in labels:
            painter.drawText(place, text)

    def _laid_out(self, font: QFontMetrics) -> tuple[list[QLineF], list[tuple[QPointF, str]]]:
        """The axis's line and ticks, and the labels that fit within its bounds."""
        upright = self.orientation == "left"
        width = self.size().width()
        height = self.size().height()
        first, last = self.range
        size = height if upright else width
        bounds = self.boundingRect()
        lines = [QLineF(width - 1, 0, width - 1, height) if upright else QLineF(0, 0, width, 0)]
        labels = []
        for level, (spacing, values) in enumerate(self.tickValues(first, last, size) if first != last else ()):
            texts = [""] * len(values) if level else self.tickStrings(values, self.scale, spacing)
            tick = TICK >> level
            for value, text in zip(values, texts, strict=True):
                at = size * ((last - value) if upright else (value - first)) / (last - first)
                lines.append(QLineF(width - 1 - tick, at, width - 1, at) if upright else QLineF(at, 0, at, tick))
                if text:
                    across = font.horizontalAdvance(text)
                    down = font.height()
                    left, top = (width - TICK - GAP - across, at - down / 2) if upright else (at - across / 2, TICK + 2)
                    if bounds.contains(QRectF(left, top, across, down)):
                        labels.append((QPointF(left, top + font.ascent()), text))
        return lines, labels

    def _even_ticks(self, low: float, high: float, size: float) -> list[tuple[Any, list[float]]]:
        """Labelled ticks at 1, 2 or 5 times a power of ten, and smaller ones between them."""
        low, high = sorted([low * self.scale, high * self.scale])
        digits = len(f"{max(-low, high):.0f}") + (low < 0) + max(0, -math.floor(math.log10((high - low) / 5)))
        room = min(44, max(size / 5, 20)) if self.orientation == "left" else max(min(64, size / 6), 8 * digits + 10)
        least = (high - low) * room / max(size, 1)
        unit = 10 ** math.floor(math.log10(least))
        step, parts = next((n * unit, parts) for n, parts in ((1, 2), (2, 2), (5, 5), (10, 2)) if n * unit >= least)
        small = step / parts
        counts = range(math.ceil(low / small - 1e-9), math.floor(high / small + 1e-9) + 1)
        return [
            (each / self.scale, [n * small / self.scale for n in counts if bool(n % parts) == level])
            for level, each in enumerate((step, small))
        ]

    def tickValues(self, minVal: float, maxVal: float, size: float) -> list[tuple[Any, list[float]]]:
        if not self.log:
            return self._even_ticks(minVal, maxVal, size)
        low, high = np.clip(sorted([minVal, maxVal]), -100, 100) + np.log10(self.scale)
        least = (high - low) * (24 if self.orientation == "left" else 48) / max(size, 1)
        decades = np.arange(np.floor(low), high + 1)
        options = []
        if high - low < 0.5:  # too few of a decade's ticks are in sight, and even ones do
            even = self._even_ticks(10**low / self.scale, 10**high / self.scale, size)[0][1]
            options.append(np.log10(np.array(even) * self.scale))
        options += [np.add.outer(decades, np.log10(pattern)).ravel() for pattern in _PATTERNS]
        options.append(decades[:: int(least) + 1])
        inside = (ticks[(ticks >= low) & (ticks <= high)] for ticks in options)
        chosen = next(ticks for ticks in inside if np.diff(ticks).min(initial=np.inf) >= least)
        return [(1.0, (chosen - np.log10(self.scale)).tolist())]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if not self.log:
            places = max(0, -math.floor(math.log10(spacing * scale) + 1e-9))
            return [f"{value * scale:.{places}f}" if places < 6 else f"{value * scale:.3g}" for value in values]
        return [f"{10**value * scale:.5g}" for value in values]
