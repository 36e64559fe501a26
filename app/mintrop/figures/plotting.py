"""Draws a chart with Matplotlib."""

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mintrop.figures import chart as c
from mintrop.figures import page
from mintrop.figures.raster import Wiggles, colour_table, rasterise
from mintrop.survey.units import Units

_COLOURS = {c.INK: page.INK, c.MUTED: "#8C959F", c.ACCENT: "#0B63CE"}
_POINTS_PER_PIXEL = 0.7


def chart_figure(chart: c.Chart, units: Units, size: tuple[float, float] = (10, 6)) -> Figure:
    """A chart alone on a page of this many inches."""
    with page.house_style():
        figure = Figure(size, layout="constrained")
        axes = figure.add_subplot()
        axes.set_title(chart.title, loc="left", weight="bold")
        if handles := draw_chart(axes, chart, units):
            figure.legend(handles=handles, loc="outside lower center", ncols=min(len(handles), 5))
    return figure


def draw_chart(axes: Axes, chart: c.Chart, units: Units) -> list[Artist]:
    """Draw a chart on `axes`, and return the legend's entries."""
    across, up = chart.x.quantity.size(units), chart.y.quantity.size(units)
    (left, right), (low, high) = chart.limits()
    drawn = {}
    for order, mark in enumerate(chart.marks):
        if isinstance(mark, Wiggles):
            pixels = rasterise(mark, (left, right), (low, high), 2400, 1500, 2)
            picture = colour_table(mark.style, mark.colour, page.PAPER, page.INK)[pixels]
            axes.imshow(picture, extent=(left / across, right / across, high / up, low / up), aspect="auto")
        else:
            drawn[id(mark)] = _draw(axes, mark, across, up, order)
    axes.set(xscale="log" if chart.x.log else "linear", yscale="log" if chart.y.log else "linear")
    axes.set(
        xlim=(left / across, right / across), ylim=(high / up, low / up) if chart.y.flipped else (low / up, high / up)
    )
    axes.set(xlabel=chart.x.quantity.label(chart.x.name, units), ylabel=chart.y.quantity.label(chart.y.name, units))
    return [drawn[id(mark)] for mark in chart.legend]


def _draw(axes: Axes, mark: c.Drawn | c.Text, across: float, up: float, order: int) -> Artist:
    colour, zorder = _COLOURS.get(mark.colour, mark.colour), 1 + order / 1000
    if isinstance(mark, c.Text):
        side = {0: "left", 1: "right"}.get(mark.anchor[0], "center")  # type: ignore[call-overload]
        height = {0: "top", 1: "bottom"}.get(mark.anchor[1], "center")  # type: ignore[call-overload]
        return axes.text(
            mark.x / across, mark.y / up, mark.text, color=colour, ha=side, va=height, size=8, clip_on=True
        )
    x, y = mark.x / across, mark.y / up
    if isinstance(mark, c.Area):
        return axes.fill_between(
            x, y, mark.base / up, color=colour, alpha=mark.opacity, linewidth=0, label=mark.label, zorder=zorder
        )
    line = axes.plot(x, y, color=colour, label=mark.label, zorder=zorder)[0]
    if isinstance(mark, c.Curve):
        line.set(linewidth=_POINTS_PER_PIXEL * mark.width, alpha=mark.opacity, dashes=mark.dash.value)
    else:
        line.set(linestyle="", marker=mark.symbol.value[1], markersize=_POINTS_PER_PIXEL * mark.size)
        line.set(markerfacecolor="none" if mark.hollow else colour, markeredgewidth=0.8 if mark.hollow else 0)
    return line
