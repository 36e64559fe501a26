"""The report's account of the line, with some of its gathers."""

from collections.abc import Iterator
from dataclasses import replace

from mintrop.figures.chart import TIME, Chart
from mintrop.figures.charts.picking.gather import Look, Processing, Sorting, display_of
from mintrop.figures.charts.picking.picks import modelled_curve, pick_marks
from mintrop.figures.quantity import Quantity
from mintrop.figures.report import words
from mintrop.figures.report.blocks import Block, Facts
from mintrop.figures.report.scope import Part, ReportScope
from mintrop.project.results.interpretation import Results
from mintrop.survey.errors import MintropError


def _acquisition(job: ReportScope, results: Results) -> Iterator[Block]:
    yield Facts(words.acquisition(results))


def _gathers(job: ReportScope, results: Results) -> Iterator[Block]:
    line = results.project.line
    units = results.project.units
    if not line.records:
        raise MintropError("The line has picks only, and no records.")
    shots = sorted(
        (n for n in range(len(line.shots)) if len(line.recorded_traces_of(n))), key=lambda n: line.shots[n].x
    )
    inside = [
        n for n in shots if line.traces.receiver_x.min() - 2 <= line.shots[n].x <= line.traces.receiver_x.max() + 2
    ] or shots
    for shot in dict.fromkeys(inside[place] for place in (0, len(inside) // 2, -1) if inside):
        if not (display := display_of(line, Sorting.SHOT, shot, Processing())).drawn:
            raise MintropError(f"The record {line.shots[shot].name} cannot be read.", "Check that it has not moved.")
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
        where = Quantity.LENGTH.text(line.shots[shot].x, units)
        yield job.chart(results, chart, 2.55, f"The shot at {where} ({line.shots[shot].name})")


PARTS = {
    60: Part(
        "acquisition", "The survey", _acquisition, lambda results: len(results.project.line.traces), needs_section=False
    ),
    93: Part("records", "Sample records", _gathers, lambda results: results.project.line.records, appendix=True),
}
