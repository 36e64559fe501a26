"""A gather as it is shown: which traces, where they stand, and how they are filtered and scaled."""

from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property

import numpy as np

from mintrop.figures.chart import ALONG, MUTED, Axis, Chart, Curve
from mintrop.figures.palette import SERIES
from mintrop.figures.quantity import Quantity
from mintrop.figures.raster import Style, Wiggles
from mintrop.numerics.arrays import Floats, Ints
from mintrop.picking.energy import Framing, frame_first_arrivals
from mintrop.picking.filters import Filters, filtered, gained, muted, spectrum
from mintrop.project.document import TracePicks
from mintrop.project.gathers import gather_of
from mintrop.survey.errors import MintropError
from mintrop.survey.line import Line
from mintrop.survey.picks import spacing, stations
from mintrop.survey.records import Gather

STACK, OVERLAY = -1, -2
"""In place of a blow's number: the stack of all, or all of them over each other."""


class Sorting(StrEnum):
    """What the traces of a gather have in common."""

    SHOT = "Shot"
    RECEIVER = "Receiver"
    OFFSET = "Offset"


@dataclass(frozen=True)
class Look:
    """`gain` is in decibels and `clip` in trace spacings. Without `normalise`, all traces share one scale."""

    style: Style = Style.AREA
    gain: float = 0.0
    clip: float = 1.0
    normalise: bool = True


@dataclass(frozen=True)
class Processing:
    """With a `reduction` velocity, each trace is drawn earlier by its offset over that."""

    filters: Filters = field(default_factory=Filters)
    reduction: float | None = None
    blow: int = STACK


@dataclass(frozen=True, eq=False)
class GatherDisplay:
    """Traces side by side, in order of `x`, each drawn `reduced` seconds early.

    `gather` holds those that have samples, filtered and muted, and `drawn` the same with gains, or each blow of an
    overlay. `problem` says why there are none.
    """

    traces: Ints
    x: Floats
    axis: Axis
    reduced: Floats
    gather: Gather | None = None
    drawn: tuple[Gather, ...] = ()
    problem: str = ""

    @cached_property
    def step(self) -> float:
        """The usual distance between traces."""
        return spacing(self.x)

    @cached_property
    def recorded(self) -> Ints:
        """The place among `traces` of each row of the gather."""
        return np.flatnonzero(np.isin(self.traces, self.gather.trace if self.gather else []))

    @property
    def x_limits(self) -> tuple[float, float]:
        """A range that holds every trace."""
        return float(self.x[0] - 1.2 * self.step), float(self.x[-1] + 1.2 * self.step)

    def nearest(self, x: float) -> int:
        """The place of the trace nearest to `x`."""
        return int(abs(self.x - x).argmin())

    def row_of(self, place: int) -> int | None:
        """The row of the gather at a place, if that trace has samples."""
        return int(np.searchsorted(self.recorded, place)) if place in self.recorded else None

    def shown(self, times: Floats) -> Floats:
        """Times that are given for every trace of the line, as they are drawn on these."""
        return times[self.traces] - self.reduced

    def first_arrivals(self, picks: TracePicks) -> Framing:
        """Times that frame the first arrivals, and each trace's amplitude about them."""
        if self.drawn:
            return frame_first_arrivals(self.drawn[0], self.shown(picks.time)[self.recorded])
        times = np.r_[0, np.nan_to_num(self.shown(picks.time))]
        span = float(np.ptp(times)) or 0.1
        return Framing((times.min() - 0.05 * span, times.min() + 1.3 * span), np.empty(0))

    def wiggles(self, look: Look, framing: Framing) -> tuple[Wiggles, ...]:
        """The traces, scaled by their first arrivals."""
        peak = framing.peak.copy()
        if not look.normalise and peak.any():
            peak[:] = 2 * np.median(peak[peak > 0])
        scale = 1.3 * 10 ** (look.gain / 20) / np.where(peak > 0, peak, np.inf)
        x = self.x[self.recorded]
        found = [Wiggles(g.samples, g.interval, g.start, x, scale, g.killed, look.style, look.clip) for g in self.drawn]
        if len(found) < 2:
            return tuple(found)
        return tuple(replace(w, style=Style.WIGGLE, colour=SERIES[n % len(SERIES)]) for n, w in enumerate(found))


def gather_keys(line: Line, sorting: Sorting) -> Ints:
    """A number for each trace, which those of one gather share and which rises from gather to gather."""
    if sorting is Sorting.SHOT:
        return line.traces.shot
    if sorting is Sorting.RECEIVER:
        return stations(line.traces.receiver_x)[1]
    step = min(spacing(side) if np.ptp(side) else np.inf for side in (line.traces.receiver_x, line.shot_x))
    offset = (line.traces.receiver_x - line.shot_x) / min(step, 1e6)
    usual = np.angle(np.exp(2j * np.pi * offset).sum()) / (2 * np.pi)  # shots are often midway between geophones
    return np.round(offset - usual).astype(np.int64)


def display_of(line: Line, sorting: Sorting, key: int, processing: Processing) -> GatherDisplay:
    """One gather, with its traces at their positions, or in their own order while they have none."""
    traces = np.flatnonzero((gather_keys(line, sorting) == key) & line.in_use)
    receiver = line.traces.receiver_x[traces]
    shot = line.shot_x[traces]
    x = {Sorting.SHOT: receiver, Sorting.RECEIVER: shot, Sorting.OFFSET: (shot + receiver) / 2}[sorting]
    axis = ALONG
    if len(stations(x)[0]) <= 0.6 * len(x) or _in_degrees(line, traces[0]):
        x = np.arange(1.0, len(traces) + 1, dtype=np.float64)
        axis = Axis("Channel" if sorting is Sorting.SHOT else "Trace")
    order = np.argsort(x, kind="stable")
    display = GatherDisplay(
        traces[order], x[order], axis, abs(receiver - shot)[order] / (processing.reduction or np.inf)
    )
    try:
        return _with_samples(display, line, processing, len(line.shots[key].blows) if sorting is Sorting.SHOT else 1)
    except MintropError as error:
        return replace(display, problem=str(error))


def _in_degrees(line: Line, trace: int) -> bool:
    shot = line.shots[line.traces.shot[trace]]
    return bool(shot.blows and shot.blows[0].record.geographic and np.ptp(line.traces.receiver_x) < 0.1)


def _with_samples(display: GatherDisplay, line: Line, processing: Processing, blows: int) -> GatherDisplay:
    has = line.traces.row[display.traces] >= 0
    if not has.any():
        return display
    traces = display.traces[has]
    blow = processing.blow if processing.blow < blows and blows > 1 else STACK

    def read(number: int) -> Gather:
        raw = gather_of(line, traces, None if number < 0 else number)
        return muted(filtered(raw, processing.filters), *line.unmuted(traces))

    gather = read(blow)
    parts = [gained(each, processing.filters) for each in (map(read, range(blows)) if blow == OVERLAY else [gather])]
    return replace(display, gather=gather, drawn=tuple(replace(g, start=g.start - display.reduced[has]) for g in parts))


def spectrum_chart(gather: Gather, row: int | None, times: tuple[float, float]) -> Chart:
    """The amplitude spectrum within these times: of one trace, and the mean of all, each normalised."""
    frequency, size = spectrum(gather, times)
    size = size / (size.max(axis=1, keepdims=True) + 1e-300)
    mean = size[~gather.killed].mean(axis=0) if not gather.killed.all() else size[0]
    mean, own = (20 * np.log10(v / (v.max() + 1e-300) + 1e-6) for v in (mean, size[row or 0]))
    top = float(min(1.3 * frequency[mean >= min(-30, mean.max())].max(), frequency[-1])) or 1.0
    near = frequency <= 2 * top
    marks = (
        Curve(frequency[near], own[near], MUTED, "This trace"),
        Curve(frequency[near], mean[near], label="All traces"),
    )
    return Chart(
        "Spectrum", Axis("Frequency (Hz)", Quantity.PLAIN, (0, top)), Axis("Level (dB)", limits=(-50, 2)), marks
    )
