"""A job's map on a sheet of paper, with its coordinate system and its doubts."""

import textwrap
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from mintrop.figures.chart import Chart
from mintrop.figures.page import MUTED, house_style
from mintrop.figures.plotting import draw_chart, draw_ramp, fitted_legend
from mintrop.survey.units import Units

LEFT, RIGHT, TOP = 1.0, 1.0, 0.45
"""Margins in inches."""


def map_figure(chart: Chart, units: Units, width: float, tallest: float, notes: tuple[str, ...] = ()) -> Figure:
    """A chart with one scale on both axes, on a page of this width in inches. It is at most `tallest` high itself."""
    spans = np.ptp(chart.limits(), axis=1)
    room = width - LEFT - RIGHT
    height = float(np.clip(room * spans[1] / spans[0], 0.35 * room, tallest))
    half = np.array([room, height]) * max(spans[0] / room, spans[1] / height) / 2
    x, y = (
        replace(axis, limits=(middle - each, middle + each))
        for axis, middle, each in zip((chart.x, chart.y), np.mean(chart.limits(), axis=1), half, strict=True)
    )
    lines = [line for note in notes for line in textwrap.wrap(note, int(18 * (width - LEFT - 0.3)))]
    foot = 1.05 + 0.14 * len(lines)
    with house_style():
        figure = Figure((width, TOP + height + foot))
        inches = figure.dpi_scale_trans
        size = np.tile(figure.get_size_inches(), 2)
        axes = figure.add_axes(tuple(np.array([LEFT, foot, room, height]) / size))
        handles = draw_chart(axes, replace(chart, x=x, y=y), units)
        axes.set_title(textwrap.shorten(chart.title, int(11 * width), placeholder="…"), loc="left", weight="bold")
        if chart.ramp:
            draw_ramp(axes.inset_axes((1.02, 0, 0.025, 1)), chart.ramp, units, upright=True)
        place = {"loc": "upper left", "bbox_to_anchor": (LEFT - 0.1, foot - 0.5), "bbox_transform": inches}
        below = fitted_legend(figure, handles, width - LEFT, **place).get_window_extent().y0 / figure.dpi
        figure.text(LEFT, below - 0.05, "\n".join(lines), size=7.5, color=MUTED, va="top", transform=inches)
    return figure
