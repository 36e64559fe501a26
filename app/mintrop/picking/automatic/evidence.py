"""Has the network read each panel, over the stretch of time that holds its first arrivals."""

from typing import NamedTuple

import numpy as np

from mintrop.picking.automatic.filters import median_across
from mintrop.picking.automatic.network import NetworkOutput, read
from mintrop.picking.automatic.panel import CYCLE, TracePanel
from mintrop.survey.picks import Wave

LEAST_CONFIDENCE = 0.4
"""A reading of this sureness is good enough to show where the arrivals are."""

FIRST_WINDOW = 10 * CYCLE
"""The first look at a panel reaches this far beyond its loudest shaking."""

TRAILING_WINDOW = 2 * CYCLE
"""What is kept after the latest first break."""


class Evidence(NamedTuple):
    """A panel, cut short after its first arrivals, and the network's reading of it."""

    panel: TracePanel
    reading: NetworkOutput


def first_look(panel: TracePanel, wave: Wave, polarity: float = 0.0) -> Evidence:
    """A reading of as much of the panel as its arrivals need. The stretch is doubled while they run off its end."""
    size = np.abs(panel.samples)
    peaks = panel.times[size.argmax(axis=1)]
    latest = peaks.max() + TRAILING_WINDOW  # no first break comes after its trace's peak
    end = min(np.median(peaks[np.argsort(size.max(axis=1))[-3:]]) + FIRST_WINDOW, latest)
    while True:
        part = panel.until(end)
        found = Evidence(part, read(part, wave, polarity))
        if end >= latest or (found.reading.sureness.max() > LEAST_CONFIDENCE and _reach(found) < end - TRAILING_WINDOW):
            return found
        end = min(2 * end - panel.first, latest)


def examined(panel: TracePanel, wave: Wave, polarity: float) -> Evidence:
    """A careful reading of the stretch that a first look shows the arrivals, and any manual picks, to lie in."""
    reach = np.nanmax(np.r_[_reach(first_look(panel, wave, polarity)), panel.anchor])
    part = panel.until(reach + 0.1 * (reach - panel.origin) + TRAILING_WINDOW)
    return Evidence(part, read(part, wave, polarity, twice=True))


def _reach(found: Evidence) -> float:
    """The latest time at which the arrival is seen, or is likely to go on."""
    panel, reading = found
    times = panel.times[reading.score.argmax(axis=1)]
    return float(np.r_[times[reading.sureness > LEAST_CONFIDENCE], np.quantile(median_across(times, 3), 0.9)].max())
