"""The report's depth section: its limits, the other models that fit, its method, its drawing and its table."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from mintrop import __version__
from mintrop.figures.charts.horizons.marks import site_marks, with_room_for
from mintrop.figures.charts.layered.comparison import comparison
from mintrop.figures.charts.layered.layers import layer_name
from mintrop.figures.charts.layered.outlines import layer_velocity_text
from mintrop.figures.charts.layered.section import section_chart
from mintrop.figures.charts.layered.table import depth_listing
from mintrop.figures.charts.site.boreholes import drawn_boreholes
from mintrop.figures.listing import Field, Listing
from mintrop.figures.palette import CONTOUR
from mintrop.figures.report import words
from mintrop.figures.report.blocks import Block, Facts, Heading, Paragraph, Picture, TableBlock
from mintrop.figures.report.drawings import drawing
from mintrop.figures.report.scope import Part, ReportScope
from mintrop.figures.report.words import LENGTH
from mintrop.layered.summary import Summary, summarise
from mintrop.project.results.interpretation import Results
from mintrop.project.results.sections import alternatives, fitting_models
from mintrop.survey.errors import MintropError

TERMS = (
    "Depths are vertical, from the ground to the top of a layer, and are taken over the stations at which they are "
    "measured. A layer's average velocity is the distance that the waves travel in it over the time that they take. "
    "Where it changes along the line, the range is given."
)


def section_picture(job: ReportScope, results: Results) -> Picture:
    """The section across an upright page."""
    project = results.project
    assert results.arrivals is not None
    looks = job.units, drawn_boreholes(project), project.pick_set.appearance
    chart = section_chart(results.require_section(), results.arrivals.picks, [], *looks)
    marks = site_marks(results, job.units)
    chart = with_room_for(replace(chart, marks=(*chart.marks, *marks)), marks)
    return job.chart(results, chart, 3.5, "The depth section, not to scale and blank below the rays")


def depth_fields(summaries: Sequence[Summary], layers: slice, order: Sequence[str]) -> Iterator[Field]:
    """The columns of depth for these layers of each line. `order` is that of the least, the mean and the greatest."""
    for word in order:
        depths = np.hstack([getattr(each.depth, word)[layers] for each in summaries])
        yield Field(f"{word.title()} depth", depths, LENGTH, 1)
    yield Field("Usual error ±", np.hstack([each.error[layers] for each in summaries]), LENGTH, 1)
    yield Field("Measured (%)", 100 * np.hstack([each.measured[layers] for each in summaries]), decimals=0)


def _layers(job: ReportScope, _: Results) -> Iterator[Block]:
    sections = {line: line.require_section() for line in job.with_sections}
    own = [summarise(section) for section in sections.values()]
    rows = [
        (job.name_of(line), layer_name(index, style, ""), layer_velocity_text(section, index, job.units))
        for line, section in sections.items()
        for index, style in enumerate(line.project.pick_set.appearance.styles(len(section.model.layers)))
    ]
    names, layers, velocities = zip(*rows, strict=True)
    fields = (
        *[Field("Line", names)] * (len(job.lines) > 1),
        Field("Layer", layers),
        Field("Velocity", velocities),
        *depth_fields(own, slice(None), ("least", "mean", "greatest")),
    )
    yield Paragraph(TERMS)
    yield TableBlock(Listing("Layers", fields), job.units, "The layers.")


def _limits(job: ReportScope, _: Results) -> Iterator[Block]:
    """Those that all lines share are given once."""
    every = [list(words.limits(line)) for line in job.with_sections]
    shared = [limit for limit in every[0] if all(limit in own for own in every)]
    yield from (job.say(limit, bullet=True) for limit in shared)
    for name, limits in zip(map(job.name_of, job.with_sections), every, strict=True):
        if own := [job.say(limit, bullet=True) for limit in limits if limit not in shared]:
            yield Heading(name, 2)
            yield from own


def _other_models(job: ReportScope, results: Results) -> Iterator[Block]:
    section = results.require_section()
    if not (results.arrivals and (others := fitting_models(section))):
        raise MintropError("Only a section that is refined on the present picks has other models, and this has none.")
    marks, listing = comparison(results, alternatives(results, others), "This report's section")
    chart = section_chart(section, results.arrivals.picks, [], job.units, None, results.project.pick_set.appearance)
    yield Paragraph(
        "The picks are fitted about as well by each of these models. They are examples: the band shows how far a depth "
        "may be off."
    )
    plain = (mark for mark in chart.marks if getattr(mark, "colour", None) != CONTOUR)
    yield job.chart(results, replace(chart, marks=(*plain, *marks)), 3.6, "The other models' refractors")
    fields = tuple(replace(each, decimals=1) if each.quantity is LENGTH else each for each in listing.fields[:-1])
    yield job.table(
        results, replace(listing, fields=fields), "The mean depths and velocities (V) of each model's layers"
    )


def _method(job: ReportScope, results: Results) -> Iterator[Block]:
    yield Paragraph(words.METHODS.get(results.require_section().method, words.OWN_MODEL))
    yield Facts({**words.settings(results), **words.tomography(results), "Program": f"Mintrop {__version__}"})


def _section(job: ReportScope, results: Results) -> Iterator[Block]:
    yield drawing(job, results, f"{job.name_of(results)}: depth section", job.with_sections)


def _depths(job: ReportScope, results: Results) -> Iterator[Block]:
    section = results.require_section()
    text = "Depths are vertical, from the ground to the top of each layer."
    text += " A velocity is the mean down through its layer, or for the deepest layer that at its top."
    yield Paragraph(text + " Least and greatest are the limits of the 95 % band." * (section.depth_error is not None))
    count = len(section.model.layers)
    for first in range(1, count, 2):  # a page has room for two refractors
        which = f", layers from {first + (first > 1)} to {min(first + 2, count)}" * (count > 3)
        listing = depth_listing(results, range(first, min(first + 2, count)))
        yield job.table(results, listing, f"Depths and velocities at each station{which}")


PARTS = {
    10: Part("layers", "The layers", _layers, whole=True),
    62: Part("limits", "Limits of the method", _limits, whole=True),
    40: Part("models", "Other models that fit", _other_models, lambda results: fitting_models(results.section)),
    80: Part("section", "Depth sections to scale", _section, appendix=True, drawings=True),
    90: Part("depths", "Table of depths", _depths, appendix=True),
    97: Part("method", "Method and settings", _method, appendix=True),
}
