"""Vs profiles with their range, the Vs section, and their tables."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mintrop.figures.chart import ALONG, INK, Area, Axis, Chart, Curve, Mark, Points, Symbol, Text
from mintrop.figures.charts.layered.section import ELEVATION, interface_marks, section_chart
from mintrop.figures.charts.page import Page
from mintrop.figures.charts.site.boreholes import drawn_boreholes
from mintrop.figures.charts.surface_waves.classes import class_words
from mintrop.figures.listing import Field, Listing
from mintrop.figures.palette import SERIES, SHOT
from mintrop.figures.quantity import Quantity
from mintrop.figures.shading import ColourScale, Shading
from mintrop.numerics.arrays import Floats
from mintrop.project.results.interpretation import Results
from mintrop.project.results.surface_waves import ground_along, profiled, site_classes
from mintrop.surface_waves.profile import Profile
from mintrop.surface_waves.sounding import Sounding, vs_along, with_their_profiles
from mintrop.survey.units import Units

LENGTH = Quantity.LENGTH
SPEED = Quantity.SPEED
DRAWN = 48
"""So many of the profiles that fit are drawn."""


def _by_middle(soundings: Sequence[Sounding]) -> list[tuple[float, Profile]]:
    return [(each.window.x, profile) for each, profile in with_their_profiles(soundings)]


def _steps(top: Floats, values: Floats, base: float) -> tuple[Floats, Floats]:
    """The corners of layers down to a depth."""
    top, values = top[top < base], values[top < base]
    return values.repeat(2), np.append(top.repeat(2)[1:], base)


def range_chart(profile: Profile) -> Chart:
    """The profiles that fit and their range, down to the depth reached."""
    top, _, low, high = profile.rows
    left, depth = _steps(top, low, profile.depth)
    right = _steps(top, high, profile.depth)[0]
    others = [
        _steps(*each, profile.depth) for each in zip(profile.other_tops[:DRAWN], profile.other_vs[:DRAWN], strict=True)
    ]
    speeds, depths = np.hstack([np.append(each, [[np.nan], [np.nan]], axis=1) for each in others])
    edges = np.concatenate([left, [np.nan], right]), np.concatenate([depth, [np.nan], depth])
    marks = (
        Curve(speeds, depths, SERIES[0], opacity=0.12),
        Curve(*edges, SERIES[0], "95 % range" if profile.posterior else "Range that fits"),
    )
    x = Axis("Vs", SPEED, (0.0, 1.06 * float(min(high.max(), 2 * profile.at(top).max()))))
    return Chart("Vs profile", x, Axis("Depth", LENGTH, (0.0, profile.depth), flipped=True), marks)


def profile_marks(profile: Profile) -> list[Mark]:
    """The profile itself."""
    return [Curve(*_steps(profile.top, profile.vs, profile.depth), INK, "Edited" if profile.edited else "Vs", 2.5)]


def profile_chart(profile: Profile) -> Chart:
    """A profile over its range."""
    chart = range_chart(profile)
    return replace(chart, marks=(*chart.marks, *profile_marks(profile)))


def mean_words(profile: Profile, units: Units) -> str:
    """Vs30 with its range, or the mean to the depth reached, named as such."""
    mean = profile.mean
    reached = LENGTH.text(profile.depth, units, 1)
    value = (
        f"{SPEED.text(mean.velocity, units)} (range {mean.low / units.metres:.0f} to {mean.high / units.metres:.0f})"
    )
    if mean.is_vs30:
        return f"Vs30 is {value}. The depth reached is {reached}."
    return f"The mean Vs to {reached}, the depth reached, is {value}. That is too shallow for Vs30."


def profile_words(profile: Profile, units: Units) -> str:
    """The mean Vs, and the slow layer if there is one."""
    words = mean_words(profile, units)
    if slow := profile.slow_layer:
        top, base = (LENGTH.text(depth, units, 1) for depth in (slow.top, slow.base))
        words += f" A slow layer lies from {top} to {base} deep."
    return words


def curve_listing(soundings: Sequence[Sounding]) -> Listing:
    """A row per picked point."""
    curves = [each.curve.in_order() for each in soundings]
    frequency, velocity, error, mode = (
        np.concatenate([getattr(curve, name) for curve in curves])
        for name in ("frequency", "velocity", "error", "mode")
    )
    x = np.repeat([each.window.x for each in soundings], [len(curve) for curve in curves])
    fields = Field("Frequency (Hz)", frequency), Field("Velocity", velocity, SPEED, 1), Field("Error", error, SPEED, 1)
    return Listing("Dispersion curve", (*fields, Field("Mode", mode), Field("x", x, LENGTH)))


def profile_listing(soundings: Sequence[Sounding]) -> Listing:
    """A row per thin layer. The last of each profile ends at the depth reached."""
    found = _by_middle(soundings)
    tables = [[*own.rows, 0 * own.rows[0] + x, np.append(own.rows[0][1:], own.depth)] for x, own in found]
    top, vs, low, high, x, base = np.hstack(tables)
    edited = np.repeat([int(own.edited) for _, own in found], [len(table[0]) for table in tables])
    speeds = (Field(name, values, SPEED, 0) for name, values in (("Vs", vs), ("Vs low", low), ("Vs high", high)))
    return Listing(
        "Vs profile",
        (
            Field("Top", top, LENGTH),
            *speeds,
            Field("x", x, LENGTH),
            Field("Base", base, LENGTH),
            Field("Edited", edited),
        ),
    )


def mean_listing(soundings: Sequence[Sounding]) -> Listing:
    """A row per profile."""
    found = _by_middle(soundings)
    x, depth, mean, low, high = np.array([(x, own.depth, *own.mean[1:]) for x, own in found]).T
    fields = (
        Field("Station", x, LENGTH, 1),
        Field("Depth reached", depth, LENGTH, 1),
        Field("Kind of mean", ["Vs30" if own.mean.is_vs30 else "To the depth reached" for _, own in found]),
        *(Field(name, values, SPEED, 0) for name, values in (("Mean Vs", mean), ("Least", low), ("Greatest", high))),
        *(
            Field(each.code.name, [" or ".join(site_classes(own).by_code[place].classes) for _, own in found])
            for place, each in enumerate(site_classes(found[0][1]).by_code)
        ),
    )
    return Listing("Mean Vs", fields)


def mean_page(results: Results) -> Page:
    """Vs30 of each profile that reaches 30 m, and the mean to the depth reached of the others."""
    soundings = profiled(results.project)
    units = results.project.units
    found = [(each.window, profile) for each, profile in with_their_profiles(soundings)]
    marks: list[Mark] = []
    for window, own in found:
        x = np.array(window) * 0.3 + 0.7 * window.x
        name = "Vs30" if own.mean.is_vs30 else "Mean to the depth reached"
        colour = SERIES[0] if own.mean.is_vs30 else SERIES[1]
        marks.append(Area(x, np.full(2, own.mean.low), np.full(2, own.mean.high), colour))
        marks.append(Curve(x, np.full(2, own.mean.velocity), colour, name, 2))
    deep = sum(own.mean.is_vs30 for _, own in found)
    summary = (
        f"{mean_words(found[0][1], units)} {class_words(found[0][1], units)}"
        if len(found) == 1
        else f"{deep} of {len(found)} profiles are deep enough for Vs30."
    )
    across = replace(ALONG, limits=(soundings[0].left, soundings[-1].right))
    up = Axis("Time-averaged Vs", SPEED, (0, 1.2 * max(own.mean.high for _, own in found)))
    return Page(f"From surface waves. {summary}", Chart("Mean Vs", across, up, tuple(marks)), mean_listing(soundings))


def section_charts(results: Results) -> list[Chart]:
    """The refraction section if there is one, and under it the Vs section on the same axes."""
    project = results.project
    section = results.section
    charts = []
    soundings = profiled(project)
    ground = ground_along(project.line)
    found = _by_middle(soundings)
    x = np.linspace(soundings[0].left, soundings[-1].right, 200)
    surface = ground.elevation_at(x)
    deepest = max(own.depth for _, own in found)
    across = replace(ALONG, limits=(x[0], x[-1]))
    up = replace(ELEVATION, limits=(surface.min() - 1.03 * deepest, surface.max() + 0.1 * deepest))
    speeds = np.concatenate([own.rows[1] for _, own in found])
    scale = ColourScale.ramp("Vs", SPEED, float(speeds.min()), float(speeds.max()), log=speeds.max() > 8 * speeds.min())
    marks: list[Mark] = [
        Shading(lambda at, z: vs_along(soundings, at, ground.elevation_at(at) - z), scale),
        Curve(x, surface),
    ]
    if section and results.arrivals:
        looks = project.units, drawn_boreholes(project), project.pick_set.appearance
        own_chart = section_chart(section, results.arrivals.picks, [], *looks)
        left, right = own_chart.limits()[0]
        across = replace(ALONG, limits=(min(left, x[0]), max(right, x[-1])))
        charts.append(replace(own_chart, x=across, title=f"Refraction section, {project.pick_set.wave} waves"))
        lines = interface_marks(section, *own_chart.limits()[0], bands=False)
        marks += [replace(line, colour=SHOT) for line in lines if isinstance(line, Curve) and line.label]
    middles = np.array([middle for middle, _ in found])
    marks.append(Points(middles, ground.elevation_at(middles), INK, "Middle of a window", Symbol.TRIANGLE, 9))
    for middle, own in found:
        if slow := own.slow_layer:
            ends = ground.elevation_at([middle]) - np.array([slow.top, slow.base])
            marks.append(Curve(np.full(2, middle), ends, "#FFFFFF", width=3))
            marks.append(Text(middle, float(ends.mean()), " slow layer", anchor=(0, 0.5), boxed=True, optional=True))
    return [*charts, Chart("Vs section", across, up, tuple(marks))]
