"""The section or the tomogram on a sheet of paper, to scale, with its legend, its doubts and a title block."""

import textwrap
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from mintrop.figures.charts.subject import Drawing, Subject, subject_of
from mintrop.figures.page import INK, MUTED, house_style
from mintrop.figures.plotting import draw_chart, draw_ramp, fitted_legend, legend_entries
from mintrop.project.results.interpretation import Results
from mintrop.project.sheet import Sheet
from mintrop.survey.errors import MintropError

EXAGGERATIONS = (0.1, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 15, 20, 30, 50)
SCALES = np.outer([1, 10, 100, 1000, 10000, 100000], [1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5]).ravel()
INCH = 0.0254
LEFT, RIGHT, TOP = 0.85, 0.35, 0.95
"""Margins in inches."""

TRIM = (0.2, 0.3, 0.2)
"""What a report cuts off those margins, since its page has its own."""

TALLEST = 4.4
"""The greatest height in inches of a drawing on a page that is fitted to it, unless the user asks for more."""

LOW, HEADROOM = 1.5, 0.25
IN_A_REPORT = "The summary says what could make this drawing wrong."
Size = tuple[float, float]


class _Plan(NamedTuple):
    """How a sheet is laid out, in inches. `scale` is None for one that is only fitted to the page."""

    subject: Subject
    notes: list[str]
    page: tuple[float, float]
    axes: tuple[float, float]
    scale: float | None
    exaggeration: float


def _plan(results: Results, sheet: Sheet, drawing: Drawing, room: Size | None) -> _Plan:
    subject = subject_of(results, sheet, drawing, sheet.units or results.project.units)
    paper = (room[0] + TRIM[0] + TRIM[1], room[1] + TRIM[2]) if room else sheet.paper.inches
    (left, right), (low, high) = subject.chart.limits()
    page_width, width, scale = _across(sheet, paper, right - left, high - low)
    doubts = (IN_A_REPORT,) * bool(subject.doubts) if room else subject.doubts
    letters = int(18 * (page_width - LEFT - RIGHT))
    notes = [line for doubt in doubts for line in textwrap.wrap("• " + doubt, letters, subsequent_indent="   ")]
    with house_style():
        trial = Figure()
        handles = legend_entries(trial.add_subplot(), subject.chart.legend)
        legend = fitted_legend(trial, handles, page_width - LEFT - RIGHT).get_window_extent().height / trial.dpi
    below = (
        (0.7 if room else 0.95)
        + 0.55 * bool(subject.chart.ramp)
        + legend
        + 0.14 * len(notes)
        + 0.55 * bool(_block(sheet))
    )
    exaggeration, height = _upright(
        sheet, width * (high - low) / (right - left), paper[1] - TOP - below if paper else None
    )
    if height < LOW:  # the labels over the ground need their room however low the section is
        raised = replace(subject.chart.y, limits=(low, high + HEADROOM * (high - low) / height))
        subject = replace(subject, chart=replace(subject.chart, y=raised))
        height = height + HEADROOM
    total = paper[1] if paper and not room else TOP + height + below
    return _Plan(subject, notes, (page_width, total), (width, height), scale, exaggeration)


def _block(sheet: Sheet) -> dict[str, str]:
    return {name: text for name in ("client", "site", "author", "date") if (text := getattr(sheet, name))}


def fitting_scales(results: Results, sheet: Sheet, drawing: Drawing, room: Size) -> tuple[float, float]:
    """The scale and the exaggeration at which a drawing fills this many inches."""
    plan = _plan(results, sheet, drawing, room)
    assert plan.scale is not None
    return plan.scale, plan.exaggeration


def sheet_figure(
    results: Results, sheet: Sheet, drawing: Drawing = Drawing.SECTION, room: Size | None = None
) -> Figure:
    """A drawing of these results: on the sheet's paper, or in the `room` of a report."""
    project = results.project
    units = sheet.units or results.project.units
    subject, notes, (page_width, total), (width, height), scale, exaggeration = _plan(results, sheet, drawing, room)
    facts = [
        f"{project.pick_set.wave}-wave refraction",
        *subject.facts,
        *([f"scale 1:{scale:g}"] if scale else []),
        f"vertical exaggeration {exaggeration:g}×",
    ]
    with house_style():
        trim = TRIM if room else (0, 0, 0)
        figure = Figure((page_width - trim[0] - trim[1], total - trim[2]))
        left = LEFT - trim[0]
        inches = figure.dpi_scale_trans
        foot = total - TOP - height
        size = np.tile(figure.get_size_inches(), 2)
        axes = figure.add_axes(tuple(np.array([left, foot, width, height]) / size))
        handles = draw_chart(axes, subject.chart, units)
        axes.tick_params(which="both", right=True)
        title = textwrap.shorten(
            sheet.title or project.name or subject.chart.title, int(8 * page_width), placeholder="…"
        )
        figure.text(left, total - 0.4, title, size=13, weight="bold", transform=inches)
        said = figure.text(left, total - 0.66, "  ·  ".join(facts), color=MUTED, size=8.5, transform=inches)
        said.set_fontsize(8.5 * min((page_width - LEFT - RIGHT) * figure.dpi / said.get_window_extent().width, 1))
        foot -= 0.55
        if ramp := subject.chart.ramp:
            draw_ramp(figure.add_axes(tuple(np.array([left, foot - 0.15, 4, 0.12]) / size)), ramp, units)
            foot -= 0.55
        place = {"loc": "upper left", "bbox_to_anchor": (left - 0.1, foot), "bbox_transform": inches}
        foot = (
            fitted_legend(figure, handles, page_width - LEFT - RIGHT, **place).get_window_extent().y0 / figure.dpi
            - 0.05
        )
        figure.text(left, foot, "\n".join(notes), size=7.5, color=MUTED, va="top", transform=inches)
        _title_block(figure, _block(sheet))
    return figure


def _across(sheet: Sheet, paper: Size | None, length: float, height: float) -> tuple[float, float, float | None]:
    """The width of the page and of the axes, and the scale if it is a stated one.

    A line that is short for its depth takes less than the page's width, so that it need not be squashed.
    """
    room = (paper or (11.0, 0.0))[0] - LEFT - RIGHT
    if not (paper or sheet.scale):
        return 11.0, min(room, TALLEST * length / height / (sheet.exaggeration or 1)), None
    filling = max(length / room, height / (0.5 * paper[1]) if paper else 0) / INCH
    least = float(SCALES[filling <= SCALES].min(initial=SCALES[-1]))
    width = length / INCH / (scale := sheet.scale or least)
    if width > (room if paper else 120) or width < 0.5:
        raise MintropError(
            f"At 1:{scale:g} the section is {25.4 * width:.0f} mm long, which does not suit this paper. "
            f"1:{least:g} does."
        )
    return max(width, room) + LEFT + RIGHT, width, scale


def _upright(sheet: Sheet, true_height: float, room: float | None) -> tuple[float, float]:
    """The exaggeration, and the height of the axes."""
    most = max((e for e in EXAGGERATIONS if e * true_height <= (room or TALLEST) + 1e-9), default=EXAGGERATIONS[0])
    exaggeration = sheet.exaggeration or most
    if exaggeration * true_height > (40 if room is None else room):
        raise MintropError(
            f"Exaggerated {exaggeration:g} times, the section is too high for this paper. {most:g} would fit."
        )
    return exaggeration, exaggeration * true_height


def _title_block(figure: Figure, block: dict[str, str]) -> None:
    width = (figure.get_figwidth() - LEFT - RIGHT) / 4
    for place, (name, text) in enumerate(block.items(), 4 - len(block)):
        box = figure.add_axes(
            (
                (LEFT + place * width) / figure.get_figwidth(),
                0.25 / figure.get_figheight(),
                width / figure.get_figwidth(),
                0.45 / figure.get_figheight(),
            )
        )
        box.set(xticks=[], yticks=[])
        box.text(0.03, 0.88, name.replace("author", "by").title(), size=6.5, color=MUTED, va="top")
        line = " ".join(text.split())
        box.text(0.03, 0.16, line, size=float(np.clip(115 * width / len(line or " "), 5, 9)), color=INK, clip_on=True)
