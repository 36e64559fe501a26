"""The report's first page: the answers, what is doubtful, and what would settle it."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from mintrop.figures.charts.layered.layers import given_name, layer_name
from mintrop.figures.charts.layered.outlines import break_sentences, layer_velocity_text
from mintrop.figures.charts.site.rippability import cut_words
from mintrop.figures.listing import Field, Listing
from mintrop.figures.quantity import Quantity
from mintrop.figures.report import doubts, horizons, mapping, surface_waves
from mintrop.figures.report.blocks import Block, Heading, Paragraph, TableBlock
from mintrop.figures.report.layered import depth_fields, section_picture
from mintrop.figures.report.scope import Part, ReportScope
from mintrop.layered.summary import summarise
from mintrop.messages.wording import for_client
from mintrop.project.report import ReportLayout
from mintrop.project.results.interpretation import Results
from mintrop.project.results.site import classes_of, digging_velocities, excavation
from mintrop.project.results.surface_waves import has_profiles
from mintrop.site.classes import NEGLIGIBLE
from mintrop.site.saturation import FASTEST_WET
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Wave

LENGTH = Quantity.LENGTH
SPEED = Quantity.SPEED
AREA = Quantity.AREA


def _summary(
    job: ReportScope, _: Results, digging: bool, shear: bool, depths: bool, mapped: bool, volumes: bool
) -> Iterator[Block]:
    several = len(job.lines) > 1
    yield from doubts.alarms(job)
    yield from mapping.verdict(job, volumes) if mapped else ()
    if several and job.with_sections:
        yield from _of_lines(job, depths)
    for line in job.lines:
        name = f"{job.name_of(line)}: " * several
        if line.section is None:
            yield Paragraph(" ".join(_no_section(line)), lead=f"{job.name_of(line)}." * several)
        elif not several:
            yield Paragraph(" ".join(_deepest_layer(line)), lead=f"Depth to {_deepest_name(line)}.")
            yield from horizons.verdict(line) if depths else ()
        if digging and line.section and (dug := " ".join(_digging(line))):
            yield Paragraph(dug, lead=f"{name}the excavation." if several else "The excavation.")
        yield from surface_waves.verdict(line, job.of(line)) if shear else ()
    yield Heading("What is doubtful", 2)
    yield from doubts.doubtful(job)
    if job.with_sections:
        yield Paragraph(doubts.BLIND_SPOTS, True, "The method has blind spots.")
    if shear and any(has_profiles(line.project) for line in job.lines):
        yield Paragraph(surface_waves.BLIND_SPOTS, True, "Surface waves give an average.")
    if remedies := list(doubts.would_settle(job)):
        yield Heading("What would settle it", 2)
        yield from remedies
    if job.with_sections and not several:
        yield section_picture(job, job.lines[0])


def _no_section(line: Results) -> Iterator[str]:
    yield "This line has no refraction section, so no depths to layers are given."
    if line.problem and np.isfinite(line.project.picks.time).any():
        yield for_client(line.problem, line.project.units)


def _deepest_name(line: Results) -> str:
    """The name that the user gave the deepest layer; or rock, if its top is faster than any soil."""
    section = line.require_section()
    count = len(section.model.layers)
    velocity = float(np.median(section.model.top_velocities(section.x)[-1]))
    rock = line.project.pick_set.wave is Wave.P and velocity >= FASTEST_WET
    return given_name(line.project.pick_set.appearance.styles(count)[-1]) or ("rock" if rock else f"layer {count}")


def _deepest_layer(line: Results) -> Iterator[str]:
    section = line.require_section()
    units = line.project.units
    own = summarise(section)
    count = len(section.model.layers)
    if own.measured[-1]:
        depth = np.where(section.covered[-1], section.model.depths(section.x)[-1], np.nan)
        least, mean, most = (LENGTH.text(values[-1], units, 1) for values in own.depth)
        first, second = (LENGTH.text(section.x[find(depth)], units, 1) for find in (np.nanargmin, np.nanargmax))
        yield f"Its top is {mean} deep on average: from {least} at chainage {first} to {most} at chainage {second}."
    else:
        yield "The survey does not measure its top, so no depth is given for it."
    if np.isfinite(own.error[-1]):
        yield f"Each depth is usually known to ± {LENGTH.text(own.error[-1], units, 1)}, at 95 % confidence."
    if 0 < own.measured[-1] < 1:
        yield f"Under {(~section.covered[-1]).sum()} of {len(section.x)} stations it is not measured, and not quoted."
    velocity = layer_velocity_text(section, count - 1, units)
    yield f"It is the deepest of {count} layers, with a {line.project.pick_set.wave}-wave velocity of {velocity}."
    yield from break_sentences(own, units)


def _of_lines(job: ReportScope, depths: bool) -> Iterator[Block]:
    lines = job.with_sections
    own = [summarise(line.require_section()) for line in lines]
    last = [len(line.require_section().model.layers) - 1 for line in lines]
    styles = [line.project.pick_set.appearance.styles(n + 1)[n] for line, n in zip(lines, last, strict=True)]
    fields = (
        Field("Line", [job.name_of(line) for line in lines]),
        Field("Layer", [layer_name(n, style, "") for n, style in zip(last, styles, strict=True)]),
        *depth_fields(own, slice(-1, None), ("mean", "least", "greatest")),
    )
    yield TableBlock(
        Listing("Deepest layer", fields), job.units, "The depth to the deepest layer of each line, by itself."
    )
    yield from horizons.verdicts(job) if depths else ()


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


def part(layout: ReportLayout) -> Part:
    """The summary. It is silent on each subject whose part is left out."""
    keys = {"digging": "rippability", "shear": "surface waves", "depths": horizons.KEY, "mapped": mapping.KEY}
    wanted: dict[str, Any] = {
        name: key not in layout.left_out for name, key in (keys | {"volumes": mapping.VOLUMES}).items()
    }
    return Part(" ".join(["summary", *filter(wanted.get, wanted)]), "Summary", partial(_summary, **wanted), whole=True)
