"""The report's depths to each class of ripping, and to the chosen velocity."""

from collections.abc import Iterator
from dataclasses import replace

from mintrop.figures.chart import INK
from mintrop.figures.charts.horizons.marks import site_marks, with_room_for
from mintrop.figures.charts.horizons.pages import RANGE, SPEED, depths_page, horizon_depths, horizon_words
from mintrop.figures.report.blocks import Block, Paragraph
from mintrop.figures.report.job import Job, Part
from mintrop.messages.wording import for_client
from mintrop.project.results.horizons import fresh_depths, horizon_of
from mintrop.project.results.interpretation import Results
from mintrop.project.results.site import classes_of
from mintrop.survey.picks import Wave

KEY = "class depths"
METHOD = (
    "These depths are from layered and smooth models together, each weighted by how well it predicts the times. Their "
    "disagreement is part of the 95 % band."
)
NOT_P = "The classes of ripping are of P-wave velocity, and this line has S waves, so it has no table of them."
NOT_REFINED = (
    "This line has no table of the depth to each class, since its times have not been fitted by ray tracing as they "
    "now stand."
)


def verdict(line: Results) -> Iterator[Block]:
    """For the summary: the kind of ground, and the depth to the chosen velocity or else to the hardest class."""
    if not (table := fresh_depths(line)):
        return
    units = line.project.units
    words = for_client(table.verdict, units)
    if horizon := horizon_of(line):
        yield Paragraph(f"{words} {horizon_words(horizon, units)}")
    elif line.project.pick_set.wave is Wave.P:
        classes = classes_of(line)
        hardest = table.to(classes.lowest[-1])
        start = f"The class “{classes.names[-1]}” begins at {SPEED.text(hardest.velocity, units)}."
        yield Paragraph(f"{words} {start} {horizon_words(hardest, units)}")


def _depths(job: Job, results: Results) -> Iterator[Block]:
    p_waves = results.project.pick_set.wave is Wave.P
    if not fresh_depths(results):
        yield Paragraph(NOT_REFINED if p_waves else NOT_P)
        return
    page = depths_page(results)
    assert page.chart is not None
    yield Paragraph(f"{page.summary} {METHOD}")
    marks = site_marks(results, job.units, INK)
    chart = with_room_for(replace(page.chart, marks=(*page.chart.marks, *marks)), marks)
    yield job.chart(results, chart, 2.9, "The ground as deep as the rays reach")
    if horizon := horizon_of(results):
        caption = f"The depth to {SPEED.text(horizon.velocity, job.units)}"
        yield job.table(results, horizon_depths(results, horizon), caption)
    if page.listing is None:
        yield Paragraph(NOT_P)
        return
    yield job.table(results, page.listing, "The depth at which each class begins")
    yield Paragraph(f"{RANGE} Classes: {classes_of(results).source}. They are a guide, and no substitute for a trial.")


PARTS = {25: Part(KEY, "What can be dug", _depths)}
