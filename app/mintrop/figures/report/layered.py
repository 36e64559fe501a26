"""The report's depth section: its limits, the other models that fit, its method, its drawing and its table."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mintrop import __version__
from mintrop.figures.charts.layered.comparison import comparison
from mintrop.figures.charts.layered.section import section_chart
from mintrop.figures.listing import Field, Listing
from mintrop.figures.report import words
from mintrop.figures.report.blocks import Block, Facts, Heading, Paragraph
from mintrop.figures.report.drawings import drawing
from mintrop.figures.report.job import Job, Part
from mintrop.figures.report.words import LENGTH, SPEED
from mintrop.project.results.interpretation import Results
from mintrop.project.results.sections import alternatives, fitting_models
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import spacing


def _limits(job: Job, _: Results) -> Iterator[Block]:
    """Those that all lines share are given once."""
    every = [list(words.limits(line)) for line in job.with_sections]
    shared = [limit for limit in every[0] if all(limit in own for own in every)]
    yield from (job.say(limit, bullet=True) for limit in shared)
    for name, limits in zip(map(job.name_of, job.with_sections), every, strict=True):
        if own := [job.say(limit, bullet=True) for limit in limits if limit not in shared]:
            yield Heading(name, 2)
            yield from own


def _other_models(job: Job, results: Results) -> Iterator[Block]:
    section = results.require_section()
    if not (results.arrivals and (others := fitting_models(section))):
        raise MintropError("Only a section that is refined on the present picks has other models, and this has none.")
    marks, listing = comparison(results, alternatives(results, others), "This report's section")
    chart = section_chart(section, results.arrivals.picks, [], job.units, None, results.project.pick_set.appearance)
    yield Paragraph(
        "The picks are fitted about as well by each of these models. They are examples: the band shows how far a depth "
        "may be off."
    )
    yield job.chart(results, replace(chart, marks=(*chart.marks, *marks)), 3.0, "The other models' refractors")
    fields = tuple(replace(each, decimals=1) if each.quantity is LENGTH else each for each in listing.fields[:-1])
    yield job.table(
        results, replace(listing, fields=fields), "The mean depths and velocities (V) of each model's layers"
    )


def _method(job: Job, results: Results) -> Iterator[Block]:
    yield Paragraph(words.METHODS.get(results.require_section().method, words.OWN_MODEL))
    yield Facts({**words.settings(results), **words.tomography(results), "Program": f"Mintrop {__version__}"})


def _section(job: Job, results: Results) -> Iterator[Block]:
    yield drawing(job, results, f"{job.name_of(results)}: depth section", job.with_sections)


def _depths(job: Job, results: Results) -> Iterator[Block]:
    section = results.require_section()
    text = "Depths are vertical, from the ground to the top of each layer."
    yield Paragraph(text + " From and To are the limits of the 95 % band." * (section.depth_error is not None))
    count = len(section.model.layers)
    for first in range(1, count, 2):  # a page has room for two refractors
        which = f", layers from {first + (first > 1)} to {min(first + 2, count)}" * (count > 3)
        listing = depth_listing(results, range(first, min(first + 2, count)))
        yield job.table(results, listing, f"Depths and velocities (V) at each station{which}")


def depth_listing(results: Results, refractors: range) -> Listing:
    """A row per station, for the layers of these indices."""
    section = results.require_section()
    ground = results.project.line.topography
    x = section.x
    model = section.model
    band = section.band(section.x)
    fields = [Field("Chainage", x, LENGTH), Field("Ground", model.ground.at(x), LENGTH)]
    if ground and ground.mapped:
        names = ("Easting", "Northing")
        fields[1:1] = [Field(name, v, LENGTH, 1) for name, v in zip(names, ground.map_position(x), strict=True)]
    fields += [Field("V1", model.velocities(x)[0], SPEED, 0)] * (refractors[0] == 1)
    for index in refractors:
        fields.append(Field(f"Depth {index + 1}", model.depths(x)[index], LENGTH, 1))
        for name, side in zip(("From", "To"), band or (), strict=False):
            fields.append(Field(f"{name} {index + 1}", side[index - 1], LENGTH, 1))
        fields.append(Field(f"V{index + 1}", model.velocities(x)[index], SPEED, 0))
    remarks = {"not measured": ~section.covered, "held by hand": section.held_at(x, spacing(x) / 2)}
    said = [
        "; ".join(f"layer {n + 1} {name}" for name, rows in remarks.items() for n in refractors if rows[n - 1, station])
        for station in np.arange(len(x))
    ]
    return Listing("Depths", (*fields, Field("Remark", said)))


PARTS = {
    10: Part("limits", "Limits of the method", _limits, whole=True),
    40: Part("models", "Other models that fit", _other_models, lambda results: fitting_models(results.section)),
    70: Part("method", "Method and settings", _method),
    80: Part("section", "Depth sections to scale", _section, appendix=True, drawings=True),
    90: Part("depths", "Table of depths", _depths, appendix=True),
}
