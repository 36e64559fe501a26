"""A gather as it is shown: where its traces stand, how they are scaled, and the picks on them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mintrop.figures.chart import ALONG, MUTED, Axis, Curve, Mark, Points, Symbol
from mintrop.figures.palette import MODELLED, SHOT, layer_colour
from mintrop.figures.raster import Style, Wiggles
from mintrop.picking.energy import Framing, frame_first_arrivals
from mintrop.project.document import TracePicks
from mintrop.project.gathers import gather_of
from mintrop.survey.arrays import Floats, Ints
from mintrop.survey.errors import MintropError
from mintrop.survey.line import Line
from mintrop.survey.picks import State, spacing, stations
from mintrop.survey.records import Gather


@dataclass(frozen=True)
class Look:
    """`gain` is in decibels and `clip` in trace spacings. Without `normalise`, all traces share one scale."""

    style: Style = Style.AREA
    gain: float = 0.0
    clip: float = 1.0
    normalise: bool = True


@dataclass(frozen=True, eq=False)
class Spread:
    """Traces side by side, in order of `x`. `gather` holds those that have samples, or `problem` says why not."""

    traces: Ints
    x: Floats
    axis: Axis
    shot_x: float | None
    gather: Gather | None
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

    def first_arrivals(self, picks: TracePicks) -> Framing:
        """Times that frame the first arrivals, and each trace's amplitude about them."""
        if self.gather:
            return frame_first_arrivals(self.gather, picks.time[self.gather.trace])
        latest = float(np.nanmax(picks.time[self.traces], initial=0)) or 0.1
        return Framing((-0.05 * latest, 1.3 * latest), np.empty(0))

    def wiggles(self, look: Look, framing: Framing) -> Wiggles | None:
        """The traces, scaled by their first arrivals."""
        if (gather := self.gather) is None:
            return None
        peak = framing.peak.copy()
        if not look.normalise and peak.any():
            peak[:] = 2 * np.median(peak[peak > 0])
        scale = 1.3 * 10 ** (look.gain / 20) / np.where(peak > 0, peak, np.inf)
        x = self.x[self.recorded]
        return Wiggles(gather.samples, gather.interval, gather.start, x, scale, gather.killed, look.style, look.clip)


def shot_spread(line: Line, shot: int) -> Spread:
    """A shot's traces at their positions, or by channel while they have none."""
    traces = line.traces_of(shot)
    x, axis, shot_x = line.traces.receiver_x[traces], ALONG, line.shots[shot].x
    placed = len(stations(x)[0]) > 0.6 * len(x) or not line.shots[shot].blows
    if not placed:
        x, axis = np.arange(1.0, len(traces) + 1, dtype=np.float64), Axis("Channel")
    order = np.argsort(x, kind="stable")
    return Spread(traces[order], x[order], axis, shot_x if placed else None, *_samples(line, traces[order]))


def _samples(line: Line, traces: Ints) -> tuple[Gather | None, str]:
    recorded = traces[line.traces.row[traces] >= 0]
    try:
        return gather_of(line, recorded) if len(recorded) else None, ""
    except MintropError as error:
        return None, str(error)


def pick_marks(spread: Spread, picks: TracePicks, layer: Ints) -> list[Mark]:
    """Picks in the colour of their layer: squares if manual, circles if automatic, crosses if disabled."""
    x, time, state, layer = spread.x, picks.time[spread.traces], picks.state[spread.traces], layer[spread.traces]
    size = float(np.clip(420 / len(x), 5, 9))
    marks: list[Mark] = []
    for kind, symbol in ((State.AUTOMATIC, Symbol.CIRCLE), (State.MANUAL, Symbol.SQUARE)):
        for number in np.unique(layer[state == kind]).tolist():
            here = (state == kind) & (layer == number)
            colour = layer_colour(number) if number else MODELLED
            marks.append(Points(x[here], time[here], colour, f"{kind.name.title()} pick", symbol, size))
    off = state == State.DISABLED
    marks.append(Points(x[off], time[off], MUTED, "Disabled", Symbol.CROSS, size + 2))
    if spread.shot_x is not None:
        marks.append(Points(np.array([spread.shot_x]), np.zeros(1), SHOT, "", Symbol.STAR, 15))
    return marks


def modelled_marks(spread: Spread, modelled: Floats) -> list[Mark]:
    """The ray-traced times of the picked traces."""
    time = modelled[spread.traces]
    known = np.isfinite(time)
    return [Curve(spread.x[known], time[known], MODELLED, "Modelled")]
