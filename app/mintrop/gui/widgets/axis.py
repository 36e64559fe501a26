"""A plot's axis, labelled in the unit of its quantity."""

from typing import Any

import numpy as np
import pyqtgraph as pg

_PATTERNS = ((1, 2, 3, 4, 5, 6, 7, 8, 9), (1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,))
"""The ticks in a decade, from the densest."""


class UnitAxis(pg.AxisItem):
    """Its labels are the plot's numbers times `scale`, with no prefix. If `log`, those numbers are logarithms."""

    log = False

    def updateAutoSIPrefix(self) -> None:
        """pyqtgraph calls this when the range or the label changes, and counts on it to have the axis drawn anew."""
        self.autoSIPrefixScale, self.picture = 1.0, None
        self.update()

    def tickValues(self, minVal: float, maxVal: float, size: float) -> list[tuple[Any, list[float]]]:
        if not self.log:
            return super().tickValues(minVal, maxVal, size)
        low, high = np.clip(sorted([minVal, maxVal]), -100, 100) + np.log10(self.scale)
        least = (high - low) * (24 if self.orientation == "left" else 48) / max(size, 1)
        decades = np.arange(np.floor(low), high + 1)
        options = []
        if high - low < 0.5:  # too few of a decade's ticks are in sight, and even ones do
            even = super().tickValues(10**low / self.scale, 10**high / self.scale, size)[0][1]
            options.append(np.log10(np.array(even) * self.scale))
        options += [np.add.outer(decades, np.log10(pattern)).ravel() for pattern in _PATTERNS]
        options.append(decades[:: int(least) + 1])
        inside = (ticks[(ticks >= low) & (ticks <= high)] for ticks in options)
        chosen = next(ticks for ticks in inside if np.diff(ticks).min(initial=np.inf) >= least)
        return [(1.0, (chosen - np.log10(self.scale)).tolist())]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if not self.log:
            return super().tickStrings(values, scale, spacing)
        return [f"{10**value * scale:.5g}" for value in values]
