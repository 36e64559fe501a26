"""Boreholes on a section, and beside its depths."""

import textwrap
from dataclasses import replace
from functools import lru_cache

import numpy as np

from mintrop.figures.chart import INK, Area, Curve, Mark, Text, segments
from mintrop.figures.listing import Field, Listing
from mintrop.figures.quantity import Quantity
from mintrop.layered.section import DepthSection
from mintrop.mapping.boreholes import beside_line
from mintrop.project.document import Project
from mintrop.site.boreholes import compare
from mintrop.survey.boreholes import LEAST_ERROR, SHARE_OF_DEPTH, Boreholes
from mintrop.survey.line import Line
from mintrop.survey.topography import Topography
from mintrop.survey.units import Units

FILLS = ("#FFFFFF", "#8C7B68", "#D9D2C5", "#4F4F4F")
LABEL_LETTERS, LABEL_LINES = 30, 4
ERROR_TIP = (
    f"One standard deviation of the top. If empty, {100 * SHARE_OF_DEPTH:g} % of it, and at least {LEAST_ERROR} m"
)
WITHOUT_TIP = "The depth that the picks and the other held boreholes predict here"


def drawn_boreholes(project: Project) -> Boreholes:
    """The line's own boreholes, and those of the job that are near it. The name of one says how far off it is."""
    if not project.line.mapped:
        return project.boreholes
    return _with_those_near(project.line, project.boreholes, project.job and project.job.boreholes, project.units)


@lru_cache(8)
def _with_those_near(line: Line, own: Boreholes, of_job: Boreholes | None, units: Units) -> Boreholes:
    if of_job and line.in_use.any():
        x, _, near = beside_line(of_job, line)
        near &= ~np.isin(of_job.name, own.name)
        own = Boreholes.join([own, replace(of_job.take(near), x=x[near])])
    if not (len(own) and line.in_use.any()):
        return own
    names = [
        f"{name} ({Quantity.LENGTH.text(off, units, 0)} off)" if off >= 0.5 else name
        for name, off in zip(own.name.tolist(), beside_line(own, line)[1].tolist(), strict=True)
    ]
    return replace(own, name=np.array(names))


def borehole_marks(holes: Boreholes, ground: Topography, limits: tuple[float, float]) -> list[Mark]:
    """Each log as a column under its name, with its strata named beside it."""
    marks = list[Mark]()
    half = 0.004 * (limits[1] - limits[0])
    for name in dict.fromkeys(holes.name.tolist()):
        log = holes.take(holes.name == name)
        log = log.take(np.argsort(log.top, kind="stable"))
        x = float(log.x[0])
        surface = float(ground.elevation_at(log.x[0]))
        if not limits[0] <= x <= limits[1]:
            continue
        top = surface - log.top
        base = surface - np.where(np.isnan(log.base), np.r_[log.top[1:], log.top[-1]], log.base)
        sides = np.array([x - half, x + half])
        leftwards = x > np.dot(limits, [0.2, 0.8])
        marks.append(Curve(np.full(2, x), np.array([surface, base.min()]), INK))
        marks.append(Text(x, surface, _short(name), INK, (0.5, 1.6), boxed=True, rank=2, clear=True))
        for row, words in enumerate(log.description.tolist()):
            marks.append(
                Area(
                    sides,
                    np.full(2, top[row]),
                    np.full(2, base[row]),
                    FILLS[row % len(FILLS)],
                    opacity=1.0,
                    kept_clear=True,
                )
            )
            marks.append(Curve(sides[[0, 1, 1, 0, 0]], np.array([top, top, base, base, top])[:, row], INK))
            if words:
                place = x + 3 * half * (-1 if leftwards else 1), (top[row] + base[row]) / 2
                marks.append(Text(*place, _short(words), INK, (float(leftwards), 0.5), boxed=True, rank=2, clear=True))
        marks.append(Curve(*segments(0 * top + x - 2 * half, top, 0 * top + x + 2 * half, top), INK, width=1.5))
    return marks


def _short(text: str) -> str:
    """A description in a few lines. The table of boreholes has the whole of a longer one."""
    return textwrap.fill(" ".join(text.split()), LABEL_LETTERS, max_lines=LABEL_LINES, placeholder="…")


def borehole_listing(holes: Boreholes, section: DepthSection | None, unheld: str = "Refine to hold it") -> Listing:
    """The strata, and the seismic depth of each layer that one of them names.

    `unheld` is the remark on one that is to be held, but that the section has not met.
    """
    found = compare(holes, section)
    cases = {
        "": holes.layer < 2,
        "Held; the rest disagree with it": found.used & found.outside,
        "Held; the rest predict it": found.used,
        "The section has no such layer here": np.isnan(found.depth),
        unheld: holes.held,
        "Outside the band": found.outside & np.isfinite(found.band),
        "Within the band": np.isfinite(found.band),
    }
    remarks = np.select(list(cases.values()), list(cases), "").tolist()
    length = Quantity.LENGTH
    fields = (
        Field("Borehole", holes.name.tolist()),
        Field("x", holes.x, length),
        Field("Top", holes.top, length, tip="Depth below the ground"),
        Field("Base", holes.base, length),
        Field("Description", holes.description.tolist()),
        Field(
            "Layer",
            np.where(holes.layer > 0, holes.layer, np.nan),
            decimals=0,
            tip="The seismic layer that begins at this top",
        ),
        Field("Hold", holes.held, tip="Refinement calibrates the line on this depth"),
        Field("Error", holes.error, length, tip=ERROR_TIP),
        Field("Seismic", found.depth, length, tip="The depth of that layer in the section"),
        Field("Difference", found.depth - holes.top, length, tip="Seismic less drilled"),
        Field("Band", found.band, length, tip="The larger side of the 95 % band"),
        Field("Without it", np.where(found.used, found.predicted, np.nan), length, tip=WITHOUT_TIP),
        Field("Its band", np.where(found.used, found.predicted_band, np.nan), length, tip="That of the prediction"),
        Field("Remark", remarks),
    )
    return Listing("Boreholes", fields)
