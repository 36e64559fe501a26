"""The report's first pages: what was found, what it means for digging, and what could make it wrong."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from mintrop.figures.charts.horizons.marks import site_marks, with_room_for
from mintrop.figures.charts.layered.layers import layer_name
from mintrop.figures.charts.layered.outlines import break_sentences
from mintrop.figures.charts.layered.section import section_chart
from mintrop.figures.charts.site.rippability import cut_words
from mintrop.figures.listing import Field, Listing
from mintrop.figures.quantity import Quantity
from mintrop.figures.report import crossings, horizons, surface_waves
from mintrop.figures.report.blocks import Block, Heading, Paragraph, TableBlock
from mintrop.figures.report.job import Job, Part
from mintrop.layered.summary import summarise
from mintrop.messages.english.entry import Severity
from mintrop.messages.wording import counted, for_client
from mintrop.project.findings.finding import Finding, Stage
from mintrop.project.findings.listing import findings
from mintrop.project.findings.surface_waves import reported_stages
from mintrop.project.report import ReportLayout
from mintrop.project.results.interpretation import Results
from mintrop.project.results.site import classes_of, digging_velocities, excavation
from mintrop.project.results.surface_waves import has_profiles
from mintrop.site.classes import NEGLIGIBLE
from mintrop.survey.errors import MintropError

LENGTH = Quantity.LENGTH
SPEED = Quantity.SPEED
AREA = Quantity.AREA
MEANINGS = {
    "trigger": "The recording did not start at the moment of the blow",
    "common delay": "The recordings may all have started too soon",
    "shot position": "Some blows were not struck where the records say",
    "geometry": "Some positions are in doubt",
    "swapped": "Two sensors may have been wired in each other's place",
    "polarity": "A sensor may have been wired backwards",
    "reciprocal": "Some times differ from those measured the other way",
    "fast skin": "Some times are those of a hard surface, and not of the ground under it",
    "records": "Some field records are not at hand",
    "unpicked": "Some records give no time",
    "doubtful picks": "Some times were read by the program alone",
    "velocity": "A velocity is in doubt",
    "section": "The layered section has a limit",
    "borehole": "A borehole and the survey differ",
    "sharpness": "A boundary may be gradual",
    "misfit": "The layers do not explain the times well",
    "no bands": "The accuracy of the depths is not known",
    "tomogram": "The tomogram has a limit",
    "reading": "A note on the data",
}
"""What each kind of finding means, for a reader who is no geophysicist."""

BLIND_SPOTS = (
    "A thin layer, or a slow one under a fast one, gives no first arrival, and would put the ground below it at "
    "another depth than drawn. Velocity alone does not identify a material."
)
TERMS = (
    "Depths are vertical, from the ground to the top of a layer, and are taken over the stations at which they are "
    "measured. A layer's velocity is the distance that the waves travel in it over the time that they take. Its least "
    "and greatest are those along the line: from its top to its base, or for the deepest layer at its top."
)


def _summary(job: Job, _: Results, digging: bool, shear: bool, depths: bool) -> Iterator[Block]:
    found = {
        line: [each for each in findings(line, reported_stages(line)) if each.kind != "layer names"]
        for line in job.lines
    }
    for line in job.lines:
        yield from _alarm(job, line, found[line])
    for line in job.lines:
        yield Paragraph(" ".join(_result(line)), lead=f"{job.name_of(line)}." * (len(job.lines) > 1))
        yield from horizons.verdict(line) if depths else ()
        yield from [Paragraph(dug)] if digging and line.section and (dug := " ".join(_digging(line))) else []
        yield from surface_waves.verdict(line) if shear else ()
    yield from _sections(job) if job.with_sections else ()
    yield Heading("What could make this wrong", 2)
    if job.with_sections:
        yield Paragraph(BLIND_SPOTS, True, "The method has blind spots.")
    if shear and any(has_profiles(line.project) for line in job.lines):
        yield Paragraph(surface_waves.BLIND_SPOTS, True, "Surface waves give an average.")
    for line in job.lines:
        if cautions := list(_cautions(job, line, found[line])):
            yield from [Paragraph("", lead=job.name_of(line))] * (len(job.lines) > 1)
            yield from cautions


def _sections(job: Job) -> Iterator[Block]:
    yield from crossings.verdict(job)
    yield TableBlock(_layers(job), job.units, "The layers.")
    if len(job.lines) == 1:
        project = job.lines[0].project
        arrivals = job.lines[0].arrivals
        assert arrivals is not None
        looks = job.units, project.boreholes, project.pick_set.appearance
        chart = section_chart(job.lines[0].require_section(), arrivals.picks, [], *looks)
        marks = site_marks(job.lines[0], job.units)
        chart = with_room_for(replace(chart, marks=(*chart.marks, *marks)), marks)
        yield job.chart(job.lines[0], chart, 3.0, "The depth section, not to scale")
    yield Paragraph(TERMS)


def _alarm(job: Job, line: Results, found: list[Finding]) -> Iterator[Block]:
    """A serious finding comes before any result."""
    for each in found:
        if each.severity is Severity.SERIOUS and each.reason is None:
            what = {Stage.TOMOGRAM: "tomogram is", Stage.SURFACE_WAVES: "Vs profile is"}.get(each.stage, "results are")
            meaning = f"{MEANINGS[each.kind]}. " if each.stage <= Stage.PICKS else ""
            yield job.say(meaning + for_client(each.message, job.units), lead=f"The {what} not reliable{job.of(line)}.")


def _result(line: Results) -> Iterator[str]:
    section = line.section
    units = line.project.units
    if section is None:
        yield "This line has no refraction section, so no depths to layers are given."
        if line.problem and np.isfinite(line.project.picks.time).any():
            yield for_client(line.problem, units)
        return
    own = summarise(section)
    last = len(section.model.layers) - 1
    name = _names(line)[-1]
    wave = line.project.pick_set.wave
    yield f"The survey shows {counted(last + 1, 'layer')} under {LENGTH.text(np.ptp(section.x), units, 1)} of line."
    if np.isfinite(own.ray_velocity[-1]):
        top = f", and {SPEED.text(own.velocity.mean[-1], units)} at its top" * bool(
            section.model.layers[-1].gradient.power
        )
        yield f"The deepest ({name}) has a {wave}-wave velocity of {SPEED.text(own.ray_velocity[-1], units)}{top}."
    if own.measured[-1]:
        depth = np.where(section.covered[-1], section.model.depths(section.x)[-1], np.nan)
        least, mean, most = (LENGTH.text(values[-1], units, 1) for values in own.depth)
        first, second = (LENGTH.text(section.x[find(depth)], units, 1) for find in (np.nanargmin, np.nanargmax))
        yield f"Its top is {mean} deep on average: from {least} at chainage {first} to {most} at chainage {second}."
    else:
        yield f"No ray measures the top of the deepest ({name}), so no depth is given for it."
    if np.isfinite(own.error[-1]):
        error = own.ray_velocity_error[-1]
        speed = f", and the velocity to ± {SPEED.text(error, units)}" * bool(error > 0)
        yield f"At 95 % confidence such a depth is usually known to ± {LENGTH.text(own.error[-1], units, 1)}{speed}."
    if 0 < own.measured[-1] < 1:
        yield f"Under {(~section.covered[-1]).sum()} of {len(section.x)} stations it is not measured, and not quoted."
    yield from break_sentences(own, units)


def _digging(line: Results) -> Iterator[str]:
    """The hardest class that any model which fits puts in the excavation."""
    project = line.project
    units = line.project.units
    if not project.site.excavated:
        return
    try:
        found = excavation(line)
        words = cut_words(digging_velocities(line, project.site.from_tomogram))
    except MintropError:
        yield "The ground in the excavation could not be classed; the part on rippability says why."
        return
    least, most = found.range
    total = found.areas.sum()
    if len(met := np.flatnonzero(np.fmax(found.areas, most)[:-1] >= 0.5 * AREA.size(units))):
        area, low, high = (AREA.text(values[met[-1]], units) for values in (found.areas, least, most))
        limits = f", and the models that fit give {low} to {high}" * bool(np.isfinite(least[0]))
        yield (
            f"The excavation's section is {AREA.text(total, units)}. The hardest class that it may meet is "
            f"“{classes_of(line).names[met[-1]]}”: the best estimate is {area}{limits}."
        )
    if found.areas[-1] > NEGLIGIBLE * total:
        yield f"The survey does not reach {AREA.text(found.areas[-1], units)} of it."
    yield words


def _names(line: Results, noun: str = "Layer ") -> list[str]:
    styles = line.project.pick_set.appearance.styles(len(line.require_section().model.layers))
    return [layer_name(index, style, noun) for index, style in enumerate(styles)]


def _layers(job: Job) -> Listing:
    own = [summarise(line.require_section()) for line in job.with_sections]
    names = [(job.name_of(line), name) for line in job.with_sections for name in _names(line, "")]
    depths, speeds = (np.hstack([getattr(each, name) for each in own]) for name in ("depth", "velocity"))
    words = ("Least", "Mean", "Greatest")
    fields = (
        *[Field("Line", [line for line, _ in names])] * (len(job.lines) > 1),
        Field("Layer", [name for _, name in names]),
        Field("Velocity", np.hstack([each.ray_velocity for each in own]), SPEED, 0),
        Field("Least velocity", speeds[0], SPEED, 0),
        Field("Greatest velocity", speeds[2], SPEED, 0),
        *(Field(f"{word} depth", values, LENGTH, 1) for word, values in zip(words, depths, strict=True)),
        Field("Usual error ±", np.hstack([each.error for each in own]), LENGTH, 1),
        Field("Measured (%)", 100 * np.hstack([each.measured for each in own]), decimals=0),
    )
    return Listing("Layers", fields)


def _cautions(job: Job, line: Results, found: list[Finding]) -> Iterator[Block]:
    section = line.section
    for each in found:
        if each.reason is not None:
            text = f"{for_client(each.message, job.units)} The reason given: {each.reason}"
            yield Paragraph(text, True, "Set aside by the interpreter.")
        elif each.severity is not Severity.SERIOUS:
            follows = " This may follow from the fault named at the head of the summary." * each.suspect
            yield job.say(
                for_client(each.message, job.units) + follows,
                True,
                f"{each.meaning or MEANINGS.get(each.kind, 'A note')}.",
            )
    if section and (held := section.held):
        places = (
            f"layer {index + 1} at chainage {LENGTH.text(x, job.units, 1)}, "
            f"{LENGTH.text(section.model.depths([x])[index, 0], job.units, 1)} deep"
            for index, x in held
        )
        yield Paragraph(f"These are not measurements: {'; '.join(places)}.", True, "Depths held by hand.")


def part(layout: ReportLayout) -> Part:
    """The summary. It speaks of the excavation, of Vs and of the classes unless their parts are left out."""
    digging, shear, depths = (key not in layout.left_out for key in ("rippability", "surface waves", horizons.KEY))
    key = "summary" + " with digging" * digging + " with Vs" * shear + " with depths" * depths
    return Part(key, "Summary", partial(_summary, digging=digging, shear=shear, depths=depths), whole=True)
