"""Draws a chart with Matplotlib."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Patch
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from mintrop.figures import chart as c
from mintrop.figures import page
from mintrop.figures.labels import place_texts
from mintrop.figures.raster import Wiggles, colour_table, rasterise
from mintrop.figures.shading import ColourScale, MapPicture, Shading
from mintrop.numerics.arrays import Floats
from mintrop.project.appearance import Hatch
from mintrop.survey.units import Units

_COLOURS = {c.INK: page.INK, c.MUTED: "#8C959F", c.ACCENT: "#0B63CE"}
_HATCHES = {Hatch.DOTS: "..", Hatch.LINES: "--", Hatch.SLANTS: "//", Hatch.CROSSES: "xx", Hatch.GRID: "++"}
_POINTS_PER_PIXEL = 0.7
_PICTURE_DPI = 250


def chart_figure(chart: c.Chart, units: Units, size: tuple[float, float] = (10, 6)) -> Figure:
    """A chart alone on a page of this many inches."""
    with page.house_style():
        figure = Figure(size, layout="constrained")
        axes = figure.add_subplot()
        axes.set_title(chart.title, loc="left", weight="bold")
        if handles := draw_chart(axes, chart, units):
            fitted_legend(figure, handles, size[0], loc="outside lower center")
        if chart.ramp:
            draw_ramp(axes.inset_axes((1.02, 0, 0.02, 1)), chart.ramp, units, upright=True)
    return figure


def draw_chart(axes: Axes, chart: c.Chart, units: Units) -> list[Artist]:
    """Draw a chart on `axes`, and return the legend's entries."""
    across, up = chart.x.quantity.size(units), chart.y.quantity.size(units)
    (left, right), (low, high) = chart.limits()
    for order, mark in enumerate(chart.marks):
        if isinstance(mark, Wiggles | Shading | MapPicture):
            width, height = (
                (np.clip(np.array(axes.bbox.size) / axes.figure.dpi * _PICTURE_DPI, 2, 4000)).astype(int).tolist()
            )
            if chart.x.log and isinstance(mark, Shading):
                picture = mark.picture((np.log10(left), np.log10(right)), (low, high), width, height, log=True)
            else:
                picture = _picture(mark, (left, right), (low, high), width, height)
            axes.imshow(
                picture,
                extent=(0, 1, high / up, low / up),
                transform=axes.get_yaxis_transform(),
                aspect="auto",
                zorder=1 + order / 1000,
                interpolation=None if isinstance(mark, Wiggles) else "none",
            )
        elif not isinstance(mark, c.Text):
            _draw(axes, mark, across, up, order)
    for side, axis in ((axes.xaxis, chart.x), (axes.yaxis, chart.y)):
        side.set_label_text(axis.quantity.label(axis.name, units))
        if axis.log:
            (axes.set_xscale if side is axes.xaxis else axes.set_yscale)("log")
            decades = np.ptp(np.log10((left, right) if side is axes.xaxis else (low, high)))
            side.set(major_locator=LogLocator(subs=(1,) if decades > 3 else (1, 2, 5)), minor_formatter=NullFormatter())
            side.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.set(xlim=(left / across, right / across), ylim=np.array((high, low) if chart.y.flipped else (low, high)) / up)
    if chart.equal:
        axes.set_aspect("equal")
    axes.add_artist(_Labels(axes, chart.marks, across, up))
    return legend_entries(axes, chart.legend)


class _Labels(Artist):
    """Sets a chart's texts clear of each other, once the axes have their final size."""

    def __init__(self, axes: Axes, marks: Sequence[c.Mark], across: float, up: float) -> None:
        super().__init__()
        self.set(zorder=2.5, in_layout=False)
        self._on = axes
        self._marks = marks
        self._sizes = (across, up)
        self._leaders = Line2D([], [], color=page.INK, linewidth=0.5, marker="o", markersize=1.6)
        self._leaders.set(transform=axes.transAxes, markevery=slice(1, None, 3))
        self._drawn = {text: self._write(text) for text in marks if isinstance(text, c.Text)}

    def _write(self, text: c.Text) -> Text:
        box = {"facecolor": page.PAPER, "alpha": 0.85, "linewidth": 0, "pad": 1} if text.boxed else None
        style: dict[str, Any] = {"color": _COLOURS.get(text.colour, text.colour), "size": 8, "bbox": box}
        style |= {
            "ha": "center",
            "va": "center",
            "ma": "left",
            "clip_on": True,
            "parse_math": False,
            "in_layout": False,
        }
        return self._on.text(0.5, 0.5, text.text, transform=self._on.transAxes, **style)

    def draw(self, renderer: RendererBase) -> None:
        frame = self._on.bbox
        margin = 2 * self._on.figure.dpi / 72

        def size_of(text: c.Text) -> tuple[float, float]:
            self._drawn[text].set_visible(True)
            extent = self._drawn[text].get_window_extent(renderer)
            return extent.width + margin, extent.height + margin

        def pixels(x: Floats, y: Floats) -> tuple[Floats, Floats]:
            across, up = self._on.transData.transform(np.column_stack([x, y]) / self._sizes).T
            return across - frame.x0, frame.y1 - up

        def on_axes(x: float, y: float) -> tuple[float, float]:
            return x / frame.width, 1 - y / frame.height

        placed = place_texts(list(self._drawn), self._marks, size_of, pixels, (frame.width, frame.height))
        for drawn in self._drawn.values():
            drawn.set_visible(False)
        leaders = list[tuple[float, float]]()
        for text, box, leader in placed:
            self._drawn[text].set(visible=True, position=on_axes(box.left + box.width / 2, box.top + box.height / 2))
            leaders += [on_axes(*leader[0]), on_axes(*leader[1]), (np.nan, np.nan)] if leader else []
        self._leaders.set_data(*np.reshape(leaders, (-1, 2)).T)
        self._leaders.set_figure(self._on.figure)
        self._leaders.draw(renderer)


def legend_entries(axes: Axes, marks: Sequence[c.Drawn]) -> list[Artist]:
    """What stands for each mark in a legend."""
    entries = [
        Patch(**_fill(mark))
        if isinstance(mark, c.Area)
        else _draw(axes, replace(mark, x=mark.x[:0], y=mark.y[:0]), 1, 1, 0)
        for mark in marks
    ]
    for entry, mark in zip(entries, marks, strict=True):
        entry.set_label(f" {mark.label}" if mark.label.startswith("_") else mark.label)  # or it would be left out
    return entries


def draw_ramp(axes: Axes, scale: ColourScale, units: Units, upright: bool = False) -> None:
    """Fill `axes` with a colour bar."""
    colours = np.array([list(bytes.fromhex(colour[1:])) for colour in scale.colours], np.uint8)
    axes.imshow(colours[:, None] if upright else colours[None], extent=(0, 1, 0, 1), origin="lower", aspect="auto")
    side, other = (axes.yaxis, axes.xaxis) if upright else (axes.xaxis, axes.yaxis)
    ticks = scale.ticks(units, 7)
    side.set_ticks([place for place, _ in ticks], [text for _, text in ticks], size=8)
    side.set_label_text(scale.quantity.label(scale.name, units), size=8)
    other.set_visible(False)
    axes.minorticks_off()
    if upright:
        axes.yaxis.set(ticks_position="right", label_position="right")


def _picture(
    mark: Wiggles | Shading | MapPicture, x: tuple[float, float], y: tuple[float, float], width: int, height: int
) -> np.ndarray:
    if not isinstance(mark, Wiggles):
        return mark.picture(x, y, width, height)
    return colour_table(mark.style, mark.colour, page.PAPER, page.INK)[rasterise(mark, x, y, width, height, 1.5)]


def _fill(area: c.Area) -> dict[str, Any]:
    colour = to_rgba(_COLOURS.get(area.colour, area.colour), area.opacity)
    return {"facecolor": colour, "edgecolor": to_rgba(page.INK, 0.3), "linewidth": 0, "hatch": _HATCHES.get(area.hatch)}


def fitted_legend(figure: Figure, handles: list[Artist], width: float, **place: Any) -> Legend:
    """A legend in as many columns as fit in `width` inches."""
    for columns in range(min(len(handles), 6), 1, -1):
        legend = figure.legend(handles=handles, ncols=columns, columnspacing=1.4, **place)
        if legend.get_window_extent().width <= width * figure.dpi:
            return legend
        legend.remove()
    return figure.legend(handles=handles, **place)


def _draw(axes: Axes, mark: c.Drawn, across: float, up: float, order: int) -> Artist:
    colour = _COLOURS.get(mark.colour, mark.colour)
    zorder = 1 + order / 1000
    x = mark.x / across
    y = mark.y / up
    if isinstance(mark, c.Area):
        return axes.fill_between(x, y, mark.base / up, zorder=zorder, **_fill(mark))
    if isinstance(mark, c.Curve) and mark.arrow:
        arrow = FancyArrowPatch((x[0], y[0]), (x[-1], y[-1]), arrowstyle="-|>", mutation_scale=9, shrinkA=0, shrinkB=0)
        arrow.set(color=colour, linewidth=0.8, zorder=zorder)
        return axes.add_artist(arrow)
    line = axes.plot(x, y, color=colour, zorder=zorder)[0]
    if isinstance(mark, c.Curve):
        line.set(linewidth=_POINTS_PER_PIXEL * mark.width, alpha=mark.opacity, dashes=mark.dash.value)
    else:
        line.set(linestyle="", marker=mark.symbol.value[1], markersize=_POINTS_PER_PIXEL * mark.size)
        line.set(markerfacecolor="none" if mark.hollow else colour, markeredgewidth=0.8 if mark.hollow else 0)
    return line


def plot_on(axes: Axes | None, chart: c.Chart, units: Units) -> Axes:
    """Draw a chart with its legend and colour bar on the caller's axes, or on those of a new pyplot figure."""
    if axes is None:
        from matplotlib import pyplot as plt

        axes = plt.subplots(figsize=(10, 4.5), layout="constrained")[1]
    if handles := draw_chart(axes, chart, units):
        axes.legend(handles=handles, loc="lower left", bbox_to_anchor=(0, 1), ncols=4, frameon=False, fontsize=8)
    if chart.ramp:
        draw_ramp(axes.inset_axes((1.02, 0, 0.02, 1)), chart.ramp, units, upright=True)
    return axes
