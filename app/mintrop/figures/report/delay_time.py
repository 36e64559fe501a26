"""The report's travel times and their checks."""

from collections.abc import Iterator
from dataclasses import replace

from mintrop.figures.charts.delay_time.travel_times import modelled_curves, travel_time_chart
from mintrop.figures.charts.picking import quality
from mintrop.figures.report.blocks import Block
from mintrop.figures.report.scope import Part, ReportScope
from mintrop.project.results.interpretation import Results
from mintrop.project.results.quality import quality_of
from mintrop.survey.errors import MintropError


def _curves(job: ReportScope, results: Results) -> Iterator[Block]:
    assert results.arrivals is not None and results.rays is not None
    chart = travel_time_chart(results.arrivals, results.analysis)
    marks = (*chart.marks, modelled_curves(results.arrivals, results.rays.time))
    yield job.chart(results, replace(chart, marks=marks), 3.1, "Picked and modelled times")
    if residuals := quality.residual_page(results, "receiver").chart:
        yield job.chart(results, residuals, 1.8, "Picked less modelled times, by geophone")
    try:
        page = quality.reciprocal_page(quality_of(results.project))
    except MintropError as error:
        yield job.say(error.message)
    else:
        page = replace(page, summary=f"A wave takes as long from A to B as back. {page.summary}")
        yield from job.page(results, page, 1.8, "The mismatch of reciprocal times")


PARTS = {92: Part("times", "Travel times and their checks", _curves, appendix=True)}
