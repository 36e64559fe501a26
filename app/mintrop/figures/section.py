"""The depth section as a figure for a report."""

import textwrap

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from mintrop.figures.outlines import extent, floor_of, patches, refractor_lines, velocity_labels, velocity_text
from mintrop.figures.page import INK, MUTED, PAPER, house_style
from mintrop.figures.palette import SHOT, blend, layer_colour, zone_strength
from mintrop.layered.section import Section
from mintrop.survey.arrays import Floats
from mintrop.survey.picks import Picks
from mintrop.survey.units import Units

EXAGGERATIONS = (0.25, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 8, 10, 20, 50)


def section_figure(
    section: Section, picks: Picks | None, title: str, facts: str, doubts: tuple[str, ...], units: Units
) -> Figure:
    """A page 11 inches wide with the section at a round vertical exaggeration, its legend and its doubts."""
    low, high = extent(section, picks)
    floor, peak = floor_of(section), float(section.model.ground.at(section.model.outline_x(low, high)).max())
    ceiling, width = peak + 0.12 * (peak - floor), 9.8
    true_height = width * (ceiling - floor) / (high - low)
    exaggeration = max((e for e in EXAGGERATIONS if e * true_height <= 4.4), default=EXAGGERATIONS[0])
    notes = [line for doubt in doubts for line in textwrap.wrap("Note: " + doubt, 165)]
    below, height = 1.15 + 0.15 * len(notes), exaggeration * true_height
    with house_style():
        figure = Figure((11, total := below + height + 0.95))
        axes = figure.add_axes((0.85 / 11, below / total, width / 11, height / total))
        axes.set(xlim=np.array([low, high]) / units.metres, ylim=np.array([floor, ceiling]) / units.metres)
        handles = draw_section(axes, section, units) + (draw_stations(axes, section, picks, units) if picks else [])
        figure.text(0.85 / 11, 1 - 0.4 / total, textwrap.shorten(title, 90, placeholder="…"), size=13, weight="bold")
        figure.text(0.85 / 11, 1 - 0.66 / total, f"{facts}  ·  vertical exaggeration {exaggeration:g}×", color=MUTED)
        figure.legend(handles=handles, loc="upper left", bbox_to_anchor=(0.75 / 11, (below - 0.52) / total), ncols=5)
        figure.text(0.85 / 11, 0.12 / total, "\n".join(notes), size=7.5, color=MUTED, va="bottom")
    return figure


def draw_section(axes: Axes, section: Section, units: Units) -> list[Artist]:
    """Draw the layers within the limits that `axes` has, and return the legend's entries."""
    unit = units.metres
    (low, high), floor = np.array(axes.get_xlim()) * unit, axes.get_ylim()[0] * unit
    for patch in patches(section, low, high, floor):
        fill = blend(layer_colour(patch.index + 1), PAPER, patch.strength)
        axes.fill_between(patch.x / unit, patch.top / unit, patch.base / unit, color=fill, linewidth=0.3)
    for x, z, text, _, _ in velocity_labels(section, floor, units):
        axes.text(x / unit, z / unit, text, ha="center", va="center", size=8.5, zorder=6)
    handles: list[Artist] = [
        Patch(
            color=blend(layer_colour(n), PAPER, zone_strength(layer, max(layer.velocities))),
            label=f"Layer {n}: {velocity_text(section, n - 1, None, units)}",
        )
        for n, layer in enumerate(section.model.layers, 1)
    ]
    axes.set(xlabel=f"Distance along the line ({units})", ylabel=f"Elevation ({units})")
    axes.tick_params(which="both", right=True)
    return handles + draw_interfaces(axes, section, units)


def draw_interfaces(axes: Axes, section: Section, units: Units, colour: str = INK) -> list[Artist]:
    """Draw the ground and the refractors with their bands, and return the legend's entries."""
    unit = units.metres
    x, tops, covered = refractor_lines(section, *np.array(axes.get_xlim()) * unit)
    axes.plot(x / unit, section.model.ground.at(x) / unit, color=INK, linewidth=1.2)
    axes.plot(x / unit, tops.T / unit, color=colour, linewidth=0.7, dashes=(4, 3))
    axes.plot(x / unit, covered.T / unit, color=colour, linewidth=1.4)
    handles: list[Artist] = [
        Line2D([], [], color=colour, linewidth=1.4, label="Refractor, measured"),
        Line2D([], [], color=colour, linewidth=0.7, dashes=(4, 3), label="Refractor, not constrained"),
    ]
    if section.depth_error is not None:
        for top, error in zip(tops, section.between_stations(section.depth_error, x), strict=True):
            upper = np.minimum(top + error, section.model.ground.at(x))
            axes.fill_between(x / unit, upper / unit, (top - error) / unit, color=colour, alpha=0.16, linewidth=0)
        handles.append(Patch(color=colour, alpha=0.16, linewidth=0, label="95 % band"))
    return handles


def draw_stations(axes: Axes, section: Section, picks: Picks, units: Units) -> list[Artist]:
    """Mark the geophones and shots, name the shots that are off the page, and return the legend's entries."""
    unit, ground = units.metres, section.model.ground
    receivers = np.unique(picks.receiver_x)
    shots = np.unique(picks.shot_x + 1j * picks.shot_depth)
    size = float(np.clip(400 / len(receivers), 2, 5))
    marks = axes.plot(
        receivers / unit,
        ground.at(receivers) / unit,
        marker=7,
        color=INK,
        markersize=size,
        label="Geophone",
        linestyle="",
    )
    marks += axes.plot(
        shots.real / unit,
        (ground.at(shots.real) - shots.imag) / unit,
        "*",
        color=SHOT,
        markersize=10,
        markeredgecolor=PAPER,
        markeredgewidth=0.4,
        label="Shot",
    )
    low, high = axes.get_xlim()
    x: Floats = shots.real / unit
    for beyond, place, side, form in ((x[x < low], 0.005, "left", "◂ {}"), (x[x > high], 0.995, "right", "{} ▸")):
        if len(beyond):
            where = (
                ", ".join(f"{value:.4g}" for value in beyond)
                if len(beyond) <= 3
                else f"{beyond[0]:.4g} to {beyond[-1]:.4g}"
            )
            text = form.format(f"off-end shot{'s' * (len(beyond) > 1)} at {where} {units}")
            axes.text(place, 0.985, text, transform=axes.transAxes, ha=side, va="top", size=7.5, color=SHOT)
    return list(marks)
