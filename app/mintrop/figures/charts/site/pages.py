"""The pages of the Site panel."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from mintrop.figures.chart import ALONG, INK, Area, Axis, Chart, Curve, Dash, Mark
from mintrop.figures.charts.layered.appearance import with_notes
from mintrop.figures.charts.layered.section import ELEVATION, interface_marks, section_chart
from mintrop.figures.charts.page import Page
from mintrop.figures.charts.site.boreholes import borehole_listing, borehole_marks, drawn_boreholes
from mintrop.figures.listing import Field, Listing
from mintrop.figures.palette import GUIDE, class_colours_of
from mintrop.figures.quantity import Quantity
from mintrop.figures.shading import ColourScale, Shading
from mintrop.formats.tables.site import standard_classes
from mintrop.numerics.arrays import Floats
from mintrop.numerics.sampler import Sampler
from mintrop.project.results.interpretation import Results
from mintrop.project.results.site import Velocities, p_velocities
from mintrop.site.classes import ClassTable
from mintrop.site.hidden import hidden_layer
from mintrop.site.velocities import unnoticed_lead, velocity_between

LENGTH = Quantity.LENGTH
SPEED = Quantity.SPEED


def class_shading(table: ClassTable, sample: Sampler) -> Shading:
    """Ground coloured by its class."""
    return Shading(sample, ColourScale("Class", SPEED, (*table.lowest, np.inf), class_colours_of(table), table.names))


def shaded_chart(title: str, velocities: Velocities, shading: Shading, over: Sequence[Mark] = ()) -> Chart:
    """A quantity under the stations, with the refractors if it comes from them, and the boreholes."""
    results = velocities.results
    x = velocities.x
    ground = velocities.ground
    assert results.arrivals is not None
    across = (float(x[0]), float(x[-1]))
    marks = list[Mark]([Curve(x, ground)])
    if velocities.from_tomogram:
        trial = np.linspace(ground.min() - np.ptp(x) / 2, ground.max(), 300)
        low = trial[np.isfinite(velocities.sample(x, trial[:, None])).any(axis=1)].min(initial=ground.min() - 1)
    else:
        section = results.require_section()
        low = section_chart(section, results.arrivals.picks, [], results.project.units).limits()[1][0]
        marks = marks if velocities.averaged else interface_marks(section, *across, bands=False)
    low = min(
        low,
        *(
            float(np.nanmin(np.r_[mark.y, low])) - 0.05 * (ground.max() - low)
            for mark in over
            if isinstance(mark, Curve)
        ),
        low,
    )
    marks += [*over, *borehole_marks(drawn_boreholes(results.project), results.arrivals.ground, across)]
    y = replace(ELEVATION, limits=(float(low), float(ground.max() + 0.12 * (ground.max() - low))))
    chart = Chart(title, replace(ALONG, limits=across), y, (shading, *marks))
    return with_notes(chart, results.project.pick_set.appearance.notes)


def boreholes_page(results: Results) -> Page:
    """The logs on the section, and their depths beside its own."""
    project = results.project
    chart = None
    if results.section and results.arrivals:
        chart = section_chart(
            results.section,
            results.arrivals.picks,
            [],
            project.units,
            drawn_boreholes(project),
            project.pick_set.appearance,
        )
    hint = "" if len(project.boreholes) else "No boreholes yet. Add or import one to compare its log with the section."
    return Page(hint, chart, borehole_listing(project.boreholes, results.section))


def jointing_page(results: Results, index: int) -> Page:
    """The classes of the layer `index` and of those under it."""
    velocities = p_velocities(results, False)
    table = standard_classes("jointing")
    section = results.require_section()

    sample = velocities.sample  # it refuses a section that is out of date, which must not wait for the painting

    def rock(x: Floats, elevation: Floats) -> Floats:
        return np.where(section.model.layer_at(x, elevation) >= index, sample(x, elevation), np.nan)

    rows = [
        (number, low, high, float(section.model.velocities(np.linspace(low, high, 41)[1:-1])[number - 1].mean()))
        for number, layer in enumerate(section.model.layers[index:], index + 1)
        for edges in [np.clip([-np.inf, *layer.contacts, np.inf], *section.x[[0, -1]]).tolist()]
        for low, high in pairwise(edges)
    ]
    numbers, lows, highs, speeds = zip(*rows, strict=True)
    fields = (
        Field("Layer no.", numbers),
        Field("From x", lows, LENGTH, 1),
        Field("To x", highs, LENGTH, 1),
        Field("Velocity", speeds, SPEED, 0, "The mean through the layer; for the last layer, at its top"),
        Field("Class", [table.name_of(speed) for speed in speeds]),
    )
    summary = f"After {table.source}; C is the jointing factor. It does not hold for sedimentary rock or soil."
    return Page(
        summary,
        shaded_chart("Jointing", velocities, class_shading(table, rock)),
        Listing("Jointing", fields),
    )


def hidden_page(results: Results, index: int) -> Page:
    """The range of a refractor's depth that a layer without first arrivals leaves open."""
    section = results.require_section()
    units = results.project.units
    velocity = results.project.site.hidden or velocity_between(section, index)
    if results.arrivals is None:
        raise results.refusal
    found = hidden_layer(section, index, velocity, unnoticed_lead(results.arrivals))
    x = section.x
    drawn = section.model.depths(section.x)[index]
    marks = (
        Area(x, found.depth - found.thickness, found.depth, GUIDE, "The hidden layer"),
        Curve(x, drawn, INK, f"Top of layer {index + 1}", 2),
        Curve(x, found.depth, GUIDE, "With the hidden layer", 2, Dash.DASHED),
    )
    chart = Chart(
        "Hidden layer",
        ALONG,
        Axis("Depth", LENGTH, (0, 1.1 * max(drawn.max(), found.depth.max())), flipped=True),
        marks,
    )
    fields = (
        Field("Station", x, LENGTH),
        Field("Depth", drawn, LENGTH),
        Field("Thickest", found.thickness, LENGTH),
        Field("Depth with it", found.depth, LENGTH),
    )
    summary = (
        f"A layer of {SPEED.text(velocity, units)} above layer {index + 1} could be "
        f"{LENGTH.text(found.thickness.mean(), units, 1)} thick on "
        "average and give no first arrival. "
        f"The mean depth of layer {index + 1} would then be {LENGTH.text(found.depth.mean(), units, 1)}, "
        f"not {LENGTH.text(section.model.depths(section.x)[index].mean(), units, 1)}."
    )
    return Page(summary, chart, Listing("Hidden layer", fields))
