"""The report's map of a job's lines, and their depths where they cross."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from matplotlib.figure import Figure

from mintrop.figures.chart import INK, Axis, Chart, Curve, Mark, Points, Symbol, Text
from mintrop.figures.listing import Field, Listing
from mintrop.figures.palette import SERIES, SHOT
from mintrop.figures.plotting import chart_figure
from mintrop.figures.quantity import Quantity
from mintrop.figures.report.blocks import MARGIN, Block, Paragraph, Picture, TableBlock
from mintrop.figures.report.job import Job, Part
from mintrop.project.results.interpretation import Results
from mintrop.site.crossings import SAME_GROUND, Tie, crossings, ties
from mintrop.survey.errors import MintropError
from mintrop.survey.topography import Topography

LENGTH = Quantity.LENGTH


def _mapped(job: Job) -> dict[Results, Topography]:
    return {line: ground for line in job.with_sections if (ground := line.project.line.topography) and ground.mapped}


def _ends(line: Results) -> tuple[float, float]:
    return float(line.require_section().x[0]), float(line.require_section().x[-1])


def _ties(job: Job) -> list[tuple[Results, Results, Tie]]:
    mapped = _mapped(job)
    return [
        (one, two, tie)
        for one, two in combinations(mapped, 2)
        if one.project.pick_set.wave is two.project.pick_set.wave
        for at in crossings(mapped[one], _ends(one), mapped[two], _ends(two))
        for tie in ties(one.require_section(), two.require_section(), at)
    ]


def verdict(job: Job) -> Iterator[Block]:
    """For the summary: how well the lines agree where they cross."""
    if found := [tie for *_, tie in _ties(job)]:
        text = f"Their depths differ there by up to {LENGTH.text(max(abs(t.mismatch) for t in found), job.units, 1)}."
        if beyond := sum(abs(tie.mismatch) > tie.allowed for tie in found):
            text += f" Mismatches beyond what the bands allow: {beyond} of {len(found)}."
        elif all(np.isfinite(tie.allowed) for tie in found):
            text += " That is within their bands."
        if (apart := max(abs(np.subtract(*tie.ground)) for tie in found)) > SAME_GROUND:
            text += (
                f" Their ground levels differ by up to {LENGTH.text(apart, job.units, 1)}, so a position is in doubt."
            )
        yield Paragraph(text, lead="Lines cross.")


def _lines(job: Job, _: Results) -> Iterator[Block]:
    mapped, found = _mapped(job), _ties(job)
    if not mapped:
        raise MintropError("No line has map coordinates.", "Give each a topography with easting and northing.")
    if others := [job.name_of(line) for line in job.with_sections if line not in mapped]:
        yield Paragraph(
            f"These lines have no map coordinates, and are neither drawn nor compared: {', '.join(others)}."
        )
    yield Picture(lambda: _map(job, found), "The lines, each named where its chainage is least.")
    if not found:
        yield from [Paragraph("No two lines of the same kind of wave cross between their end stations.")] * (
            len(mapped) > 1
        )
        return
    yield Paragraph(
        "Each line was interpreted by itself, so a crossing checks both. The mismatch is the first depth less the "
        "second, and the bands allow a mismatch up to the root of the sum of their squares. Where two lines have "
        "unlike numbers of layers, only their deepest are compared."
    )
    yield TableBlock(_listing(job, found), job.units, "Depths where lines cross.")


def _listing(job: Job, found: list[tuple[Results, Results, Tie]]) -> Listing:
    def lengths(name: str, values: list[float]) -> Field:
        return Field(name, values, LENGTH, 1)

    every = [tie for *_, tie in found]
    fields = []
    for side, word in enumerate(("First", "Second")):
        fields += [
            Field(f"{word} line", [job.name_of(row[0] if side == 0 else row[1]) for row in found]),
            lengths(f"{word} chainage", [tie.x[side] for tie in every]),
        ]
    fields += [
        Field("Layer", [" and ".join(map(str, dict.fromkeys(tie.layer))) for tie in every]),
        *(
            lengths(f"{word} depth", [tie.depth[side] for tie in every])
            for side, word in enumerate(("First", "Second"))
        ),
        lengths("Mismatch", [tie.mismatch for tie in every]),
        lengths("Bands allow ±", [tie.allowed for tie in every]),
    ]
    return Listing("Crossings", tuple(fields))


def _map(job: Job, found: list[tuple[Results, Results, Tie]]) -> Figure:
    mapped = _mapped(job)
    width = job.paper.inches[0] - 2 * MARGIN
    marks = list[Mark]()
    paths = {line: np.array(ground.map_position(line.require_section().x)) for line, ground in mapped.items()}
    for place, (line, (east, north)) in enumerate(paths.items()):
        colour = SERIES[place % len(SERIES)]
        marks += [Curve(east, north, colour, width=2.5), Points(east[:1], north[:1], colour, size=9)]
        marks.append(Text(east[0], north[0], job.name_of(line), INK, (0.5, 1.5), boxed=True))
        if len(holes := line.project.boreholes):
            names, first = np.unique(holes.name, return_index=True)
            at = mapped[line].map_position(holes.x[first])
            marks.append(Points(*at, INK, "Borehole", Symbol.SQUARE, 8))
            marks += [Text(e, n, f"  {name}", anchor=(0, 0)) for name, e, n in zip(names, *at, strict=True)]
    if found:
        east, north = np.hstack([mapped[one].map_position(np.array(tie.x[:1])) for one, _, tie in found])
        marks.append(Points(east, north, SHOT, "Crossing", size=13, hollow=True))
    low, high = np.hstack(list(paths.values())).min(axis=1), np.hstack(list(paths.values())).max(axis=1)
    shape = float(np.clip((high - low)[1] / max((high - low)[0], 1.0), 0.35, 0.7))
    half = 0.62 * max((high - low)[0], (high - low)[1] / shape) * np.array([1, shape])
    x, y = (
        Axis(name, LENGTH, (c - h, c + h))
        for name, c, h in zip(("Easting", "Northing"), (low + high) / 2, half, strict=True)
    )
    figure = chart_figure(Chart("", x, y, tuple(marks)), job.units, (width, shape * (width - 0.9) + 0.8))
    figure.axes[0].set_aspect("equal")
    return figure


PART = Part("map", "The lines and their crossings", _lines, whole=True)
