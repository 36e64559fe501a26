"""The report's account of the line, with some of its gathers."""

from dataclasses import replace

from mintrop.figures.chart import TIME, Chart
from mintrop.figures.charts.picking.gather import Look, Processing, Sorting, display_of
from mintrop.figures.charts.picking.picks import modelled_curve, pick_marks
from mintrop.figures.quantity import Quantity
from mintrop.figures.report import words
from mintrop.figures.report.flow import Flow
from mintrop.project.results.interpretation import Results


def _line(flow: Flow, results: Results) -> None:
    line, units = results.project.line, results.project.units
    flow.heading("Line and acquisition")
    flow.facts(words.acquisition(results))
    shots = sorted((n for n, shot in enumerate(line.shots) if shot.blows), key=lambda n: line.shots[n].x)
    inside = [
        n for n in shots if line.traces.receiver_x.min() - 2 <= line.shots[n].x <= line.traces.receiver_x.max() + 2
    ] or shots
    for shot in dict.fromkeys(inside[place] for place in (0, len(inside) // 2, -1) if inside):
        if (display := display_of(line, Sorting.SHOT, shot, Processing())).drawn:
            framing = display.first_arrivals(results.project.picks)
            marks = (
                *display.wiggles(Look(), framing),
                modelled_curve(display, display.shown(results.modelled)),
                *pick_marks(display, results.project.picks, results.layer, line.traces.killed),
            )
            chart = Chart(
                "",
                replace(display.axis, limits=display.x_limits),
                replace(TIME, limits=framing.times, flipped=True),
                marks,
            )
            flow.chart(
                chart, 1.55, f"{line.shots[shot].name}: the shot at {Quantity.LENGTH.text(line.shots[shot].x, units)}"
            )


PARTS = {50: _line}
