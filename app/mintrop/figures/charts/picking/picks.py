"""What is drawn over a gather: its picks, and the guides that help to judge them."""

import numpy as np

from mintrop.figures.chart import ACCENT, ALONG, INK, MUTED, Curve, Dash, Mark, Points, Symbol, by_group, segments
from mintrop.figures.charts.picking.gather import GatherDisplay
from mintrop.figures.palette import GUIDE, MODELLED, SHOT, layer_colour
from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.rays.forward import modelled_picks
from mintrop.numerics.arrays import Bools, Floats, Ints
from mintrop.picking.automatic import DOUBTFUL
from mintrop.project.document import PickSet, Project, TracePicks
from mintrop.project.results.quality import Quality
from mintrop.survey.line import Line
from mintrop.survey.picks import State
from mintrop.survey.speeds import SOUND


def pick_marks(display: GatherDisplay, picks: TracePicks, layer: Ints, killed: Bools) -> list[Mark]:
    """Picks in the colour of their layer: squares if manual, circles if automatic, crosses if disabled.

    Suggestions are open triangles. The pick of a killed trace is left out, as a disabled one is.
    """
    x = display.x
    time = display.shown(picks.time)
    own = picks.take(display.traces)
    layer = layer[display.traces]
    own = own.put(killed[display.traces], state=State.DISABLED, error=np.nan)
    size = float(np.clip(420 / len(x), 5, 9))
    doubtful = (own.doubt >= DOUBTFUL) & (own.state == State.AUTOMATIC)
    marks: list[Mark] = [Curve(*segments(x, time - own.error, x, time + own.error), MODELLED, width=2, opacity=0.8)]
    for state, symbol in ((State.AUTOMATIC, Symbol.CIRCLE), (State.MANUAL, Symbol.SQUARE)):
        for number in np.unique(layer[own.state == state]).tolist():
            here = (own.state == state) & (layer == number)
            colour = layer_colour(number) if number else MODELLED
            marks.append(Points(x[here], time[here], colour, state.name.title(), symbol, size, key_colour=INK))
    off = own.state == State.DISABLED
    marks.append(Points(x[doubtful], time[doubtful], MODELLED, "Doubtful", size=size + 5, hollow=True))
    suggested = np.where(own.withheld, display.shown(picks.suggested), np.nan)
    offered = np.isfinite(suggested)
    marks.append(Points(x[offered], suggested[offered], ACCENT, "Suggested", Symbol.TRIANGLE, size + 2, hollow=True))
    return [*marks, Points(x[off], time[off], MUTED, "Disabled", Symbol.CROSS, size + 2)]


def fixed_marks(display: GatherDisplay, line: Line) -> list[Mark]:
    """The position that the traces share, and the mutes."""
    marks: list[Mark] = [
        Curve(display.x, np.where(np.isinf(limit), np.nan, limit) - display.reduced, ACCENT, "Mute", dash=Dash.DASHED)
        for limit in line.unmuted(display.traces)
        if np.isfinite(limit).any()
    ]
    for x, colour, symbol in ((line.shot_x, SHOT, Symbol.STAR), (line.traces.receiver_x, ACCENT, Symbol.TRIANGLE)):
        if display.axis is ALONG and np.ptp(x[display.traces]) < 0.01:
            marks.append(Points(x[display.traces[:1]], np.zeros(1), colour, "", symbol, 15))
    return marks


def modelled_curve(display: GatherDisplay, shown: Floats) -> Curve:
    """Ray-traced times, joined across the traces that have none."""
    known = np.isfinite(shown)
    return Curve(display.x[known], shown[known], MODELLED, "Modelled")


def modelled_everywhere(display: GatherDisplay, line: Line, model: LayeredModel) -> Curve:
    """Ray-traced times on every trace, picked or not."""
    blank = Project().with_line(line).with_picks(display.traces, time=1.0).pick_table()
    times = np.full(len(line.traces), np.nan)
    times[blank.trace] = modelled_picks(model, blank)[0].time
    return modelled_curve(display, display.shown(times))


def air_wave(display: GatherDisplay, line: Line) -> Curve:
    """When the sound of the blow arrives."""
    distance = np.hypot(line.traces.receiver_x - line.shot_x, line.per_trace("offline"))
    return Curve(display.x, display.shown(distance / SOUND), ACCENT, "Air wave", 1.5, Dash.DOTTED)


def compared_picks(display: GatherDisplay, other: PickSet) -> Points:
    """The picks of another set."""
    return Points(display.x, display.shown(other.picks.time), GUIDE, other.name, Symbol.DIAMOND, 12, hollow=True)


def reciprocal_picks(display: GatherDisplay, quality: Quality, shot: int) -> Points:
    """The times from the other shots to this one, where this one's picks should meet them."""
    pairs = quality.reciprocals.take(quality.reciprocals.shot == shot)
    time = pairs.back - np.interp(pairs.other_x, display.x, display.reduced)
    return Points(pairs.other_x, time, ACCENT, "Reciprocal", Symbol.PLUS, 12)


def neighbour_curves(display: GatherDisplay, quality: Quality, shot: int) -> Curve:
    """The curves of the nearest picked shot on either side."""
    picks = quality.picks
    apart = quality.picks.shot_x - quality.line.shots[shot].x
    nearest = [np.where(side * apart > 0, abs(apart), np.inf) for side in (-1, 1)]
    here = np.isin(quality.shot, [quality.shot[d.argmin()] for d in nearest if np.isfinite(d).any()])
    time = picks.time[here] - np.interp(picks.receiver_x[here], display.x, display.reduced)
    return Curve(
        *by_group(picks.receiver_x[here], time, quality.shot[here]), GUIDE, "Neighbouring shots", 1.5, Dash.DASHED
    )
