"""Has the network read each panel, over the stretch of time that holds its first arrivals."""

from functools import partial
from typing import NamedTuple

import numpy as np
import scipy

from mintrop.numerics.kernels import on_all_cores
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


UNSURE, SURER = 0.45, 1.05
"""A line whose mean sureness is under the first is read again. That counts if it is surer by the second factor."""


class Evidence(NamedTuple):
    """A panel, cut short after its first arrivals, and the network's reading of it."""

    panel: TracePanel
    reading: NetworkOutput
    longer: TracePanel | None = None  # with the further samples that a reading at twice the period needs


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
    return Evidence(part, read(part, wave, polarity, twice=True), panel.until(part.times[-1] + TRAILING_WINDOW))


def with_longer_periods(found: list[Evidence], wave: Wave, polarity: float) -> list[Evidence]:
    """On a line that is hard to read, each reading mixed with one at twice the period, as far as that is surer.

    Where soft ground lies beside firm, no one period suits all the arrivals.
    """
    sureness = np.concatenate([each.reading.sureness for each in found])
    if sureness.mean() >= UNSURE:
        return found
    others = on_all_cores(partial(_at_twice_the_period, wave=wave, polarity=polarity), found)
    if sum(other.sureness.sum() for other in others) < SURER * sureness.sum():
        return found
    return [Evidence(each.panel, _mixed(each.reading, other)) for each, other in zip(found, others, strict=True)]


def _at_twice_the_period(found: Evidence, wave: Wave, polarity: float) -> NetworkOutput:
    panel, _, longer = found
    assert longer is not None
    coarse = longer.coarser(2)
    reading = read(coarse, wave, polarity, twice=True)
    score = [np.interp(panel.times, 2 * coarse.times, row) for row in reading.score]
    return reading._replace(score=scipy.special.log_softmax(score, axis=1))


def _mixed(first: NetworkOutput, second: NetworkOutput) -> NetworkOutput:
    weights = np.array([first.sureness**2 + 0.004, ((1 - first.sureness) * second.sureness) ** 2])
    weights /= weights.sum(axis=0)
    score = scipy.special.logsumexp([first.score, second.score], axis=0, b=weights[..., None])
    return first._replace(score=score, seen=(weights * [first.seen, second.seen]).sum(axis=0))


def _reach(found: Evidence) -> float:
    """The latest time at which the arrival is seen, or is likely to go on."""
    panel, reading, _ = found
    times = panel.times[reading.score.argmax(axis=1)]
    return float(np.r_[times[reading.sureness > LEAST_CONFIDENCE], np.quantile(median_across(times, 3), 0.9)].max())
