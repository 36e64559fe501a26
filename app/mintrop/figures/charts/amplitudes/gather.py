"""What is drawn over a gather while amplitudes are picked."""

import numpy as np

from mintrop.amplitudes.defects import Flag
from mintrop.amplitudes.first_cycles import FirstCycles
from mintrop.figures.chart import MUTED, Mark, Points, Symbol
from mintrop.figures.charts.picking.gather import GatherDisplay
from mintrop.figures.raster import NEGATIVE, POSITIVE
from mintrop.project.document import TracePicks


def cycle_marks(display: GatherDisplay, cycles: FirstCycles, picks: TracePicks) -> list[Mark]:
    """Peaks and troughs: diamonds if they follow the first break, squares if set by hand, hollow if left out.

    `cycles` and `picks` have a row for every trace of the line.
    """
    size = float(np.clip(480 / len(display.x), 6, 10))
    good = cycles.flag[display.traces] == Flag.GOOD
    marks: list[Mark] = []
    for name, colour in (("peak", POSITIVE), ("trough", NEGATIVE)):
        time = display.shown(getattr(cycles, name))
        by_hand = np.isfinite(getattr(picks, name)[display.traces])
        for here, shade, label, symbol in (
            (good & ~by_hand, colour, name.title(), Symbol.DIAMOND),
            (good & by_hand, colour, f"{name.title()}, by hand", Symbol.SQUARE),
            (~good, MUTED, "Left out", Symbol.DIAMOND),
        ):
            if len(rows := np.flatnonzero(here & np.isfinite(time))):
                marks.append(
                    Points(
                        display.x[rows], time[rows], shade, label, symbol, size, shade == MUTED, display.traces[rows]
                    )
                )
    return marks


def cycle_words(cycles: FirstCycles, trace: int) -> str:
    """A trace's amplitude, or why it has none, for a status line."""
    flag = Flag(cycles.flag[trace])
    if flag is not Flag.GOOD:
        return f"No amplitude: the trace is {flag.words}"
    return f"Amplitude {cycles.size[trace]:.4g}, {1 / cycles.period[trace]:.0f} Hz"
