"""Refractor velocity along the line, to set beside the amplitude product. It needs picks, but no records."""

from dataclasses import replace

import numpy as np

from mintrop.amplitudes.velocity_profile import VelocityProfile
from mintrop.figures.chart import INK, Curve, Dash, Mark, Points
from mintrop.figures.charts.amplitudes.parts import LENGTH, SPEED, broken, from_zero, profile, zone_words
from mintrop.figures.charts.page import Page
from mintrop.figures.listing import Field, Listing
from mintrop.figures.palette import SERIES, layer_colour
from mintrop.numerics.arrays import Floats
from mintrop.project.results.amplitudes import Amplitudes
from mintrop.project.results.interpretation import interpret
from mintrop.survey.errors import MintropError


def _steps(speeds: VelocityProfile) -> tuple[Floats, Floats]:
    edges = np.r_[speeds.x[0], speeds.zoned.contacts, speeds.x[-1]]
    return edges.repeat(2)[1:-1], np.repeat(speeds.zoned.values, 2)


def _framed(speeds: VelocityProfile) -> Floats:
    """The velocities that an axis should hold. A nearly level stretch of minus times gives one without bound."""
    return np.r_[np.minimum(speeds.local, 1.5 * max(speeds.zoned.values)), speeds.zoned.values]


def velocity_page(amplitudes: Amplitudes) -> Page:
    """The local velocity, and that of each zone."""
    speeds = amplitudes.speeds
    colour = layer_colour(amplitudes.refractor.number)
    marks = (
        Curve(*_steps(speeds), INK, "By zone", 1.4, Dash.DASHED),
        Curve(*broken(amplitudes, speeds.x, speeds.local), colour, width=2),
        Points(speeds.x, speeds.local, colour, "Local"),
    )
    chart = profile(amplitudes, "Refractor velocity", from_zero("Velocity", _framed(speeds), quantity=SPEED), *marks)
    fields = (
        Field("x", speeds.x, LENGTH),
        Field("Local velocity", speeds.local, SPEED, 0),
        Field("Zone velocity", speeds.zoned.at(speeds.x), SPEED, 0),
    )
    reach = LENGTH.text(speeds.reach, amplitudes.project.units)
    summary = f"The slope of the minus times within {reach} of each station. {zone_words(amplitudes)}"
    return Page(summary, chart, Listing(chart.title, fields))


def waves_page(amplitudes: Amplitudes) -> Page:
    """The velocity of the refractor with the same number in every pick set, such as those of P, SV and SH waves."""
    project = amplitudes.project
    number = amplitudes.refractor.number
    found = dict[str, VelocityProfile]()
    words = []
    for index, pick_set in enumerate(project.pick_sets):
        name = f"{pick_set.wave}: {pick_set.name}"
        results = amplitudes.results if index == project.active else interpret(replace(project, active=index))
        try:
            found[name] = speeds = Amplitudes(results, number - 1).speeds
            words.append(f"{name}, mean {SPEED.text(speeds.zoned.mean(speeds.x), project.units)}.")
        except MintropError as error:
            words.append(f"{name} is left out. {error}")
    if not found:
        raise MintropError(" ".join(words))
    if len({pick_set.wave for pick_set in project.pick_sets}) < 2:
        words.append("Add a pick set of another wave to compare P, SV and SH.")
    marks: list[Mark] = [
        Curve(*broken(amplitudes, speeds.x, speeds.local), SERIES[place % len(SERIES)], name, 2)
        for place, (name, speeds) in enumerate(found.items())
    ]
    y = from_zero("Velocity", *map(_framed, found.values()), quantity=SPEED)
    chart = profile(amplitudes, "Refractor velocity by wave", y, *marks)
    fields = (
        Field("Pick set", np.repeat(list(found), [len(speeds.x) for speeds in found.values()])),
        Field("x", np.concatenate([speeds.x for speeds in found.values()]), LENGTH),
        Field("Velocity", np.concatenate([speeds.local for speeds in found.values()]), SPEED, 0),
    )
    return Page(" ".join(words), chart, Listing(chart.title, fields))
