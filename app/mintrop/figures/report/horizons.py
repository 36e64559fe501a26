"""The report's depths to each class of ripping, and to the chosen velocity."""

from collections.abc import Iterator
from dataclasses import replace

from mintrop.figures.chart import INK
from mintrop.figures.charts.horizons.marks import site_marks, with_room_for
from mintrop.figures.charts.horizons.pages import (
    RANGE,
    SPEED,
    depths_page,
    horizon_depths,
    horizon_words,
    stretch_fields,
)
from mintrop.figures.listing import Field, Listing
from mintrop.figures.report.blocks import Block, Paragraph, TableBlock
from mintrop.figures.report.scope import Part, ReportScope
from mintrop.horizons.depths import DepthProfile
from mintrop.horizons.stretches import stretches
from mintrop.messages.wording import for_client
from mintrop.project.results.horizons import fresh_depths, horizon_of, require_depths
from mintrop.project.results.interpretation import Results
from mintrop.project.results.site import classes_of
from mintrop.survey.picks import Wave
from mintrop.survey.units import Units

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


def _wanted(line: Results) -> tuple[str, DepthProfile] | None:
    """What the client is told the depth to: the chosen velocity, or else the hardest class."""
    if horizon := horizon_of(line):
        return SPEED.text(horizon.velocity, line.project.units), horizon
    if (table := fresh_depths(line)) and line.project.pick_set.wave is Wave.P:
        classes = classes_of(line)
        return f"the class “{classes.names[-1]}”", table.to(classes.lowest[-1])
    return None


def verdict(line: Results) -> Iterator[Block]:
    """For the summary of one line: that depth, and the kind of ground."""
    if wanted := _wanted(line):
        units = line.project.units
        kind = for_client(require_depths(line).verdict, units)
        yield Paragraph(f"{horizon_words(wanted[1], units)} {kind}", lead=f"Depth to {wanted[0]}.")


def verdicts(job: ReportScope) -> Iterator[Block]:
    """For the summary of several lines: a table of those depths."""
    wanted = {line: found for line in job.lines if (found := _wanted(line))}
    if not wanted:
        return
    horizons = [horizon for _, horizon in wanted.values()]
    rows = [next(stretches(each, each.x[[0, -1]])) for each in horizons]
    fields = (
        Field("Line", [job.name_of(line) for line in wanted]),
        Field("Velocity", [each.velocity for each in horizons], SPEED, 0),
        *stretch_fields(rows)[2:],
    )
    names = " or ".join(dict.fromkeys(name for name, _ in wanted.values()))
    yield TableBlock(Listing("Depth to a velocity", fields), job.units, f"The depth to {names}, with its 95 % range.")


def _by_stretch(listing: Listing, units: Units) -> Listing:
    """The table of the classes with a row per stretch, and each class's mean depth and range in one cell."""
    start, end, ground, _, mean, least, most = listing.fields[:7]
    count = len(set(ground.values))

    def cell(row: int) -> str:
        middle, low, high = (field.text(row, units) for field in (mean, least, most))
        return f"over {low}" if not middle else f"{middle} ({low} to {high})" if high else f"{middle} (over {low})"

    rows = range(0, len(listing), count)
    where = Field(f"Chainage ({units})", [f"{start.text(row, units)} to {end.text(row, units)}" for row in rows])
    classes = (Field(f"{ground.values[n]} ({units})", [cell(row + n) for row in rows]) for n in range(count))
    return Listing(listing.title, (where, *classes))


def _depths(job: ReportScope, results: Results) -> Iterator[Block]:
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
    caption = "The mean depth at which each class begins, and its range"
    yield replace(job.table(results, _by_stretch(page.listing, job.units), caption), numbers=page.listing)
    classes = classes_of(results)
    starts = ", ".join(
        f"“{n}” at {SPEED.text(v, job.units)}" for n, v in zip(classes.names[1:], classes.lowest[1:], strict=True)
    )
    yield Paragraph(
        f"{RANGE} The classes are after {classes.source}, and begin at these velocities: {starts}. They are a guide, "
        "and no substitute for a trial."
    )


PARTS = {25: Part(KEY, "What can be dug", _depths)}
