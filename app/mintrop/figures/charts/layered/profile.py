"""Velocity against depth under one place of a layered section."""

from collections.abc import Sequence

import numpy as np

from mintrop.figures.chart import MUTED, Axis, Chart, Curve, Mark
from mintrop.figures.charts.layered.outlines import floor_of
from mintrop.figures.palette import COMPARED, layer_colour
from mintrop.figures.quantity import Quantity
from mintrop.layered.model.layers import FASTEST, LayeredModel
from mintrop.layered.section import DepthSection
from mintrop.numerics.arrays import Floats
from mintrop.survey.units import Units

SHARES = np.linspace(0, 1, 25) ** 2


def layer_spans(model: LayeredModel, x: float, bottom: float) -> tuple[Floats, Floats]:
    """The depth of each layer's top under `x`, and its thickness down to the depth `bottom`."""
    tops = model.depths([x])[:, 0]
    return tops, np.diff(tops, append=max(bottom, tops[-1]))


def _curves(model: LayeredModel, x: float, bottom: float) -> tuple[Floats, Floats]:
    """Velocities and depths, with a row per layer."""
    tops, thickness = layer_spans(model, x, bottom)
    within = thickness[:, None] * SHARES
    speeds = [
        each.velocity_at(x) * each.gradient.ratio(depth) for each, depth in zip(model.layers, within, strict=True)
    ]
    return np.minimum(speeds, FASTEST), tops[:, None] + within


def profile_bottom(section: DepthSection) -> float:
    """The depth at which the profiles of a section end."""
    return float(
        max(section.model.ground.at(section.x).mean() - floor_of(section), 1.15 * section.model.depths(section.x).max())
    )


def velocity_profile(section: DepthSection, x: float, units: Units, others: Sequence[LayeredModel] = ()) -> Chart:
    """The layers in their colours, over the profiles of other models. The axes are the same all along the line."""
    bottom = profile_bottom(section)
    model = section.model
    marks = list[Mark]()
    for place, other in enumerate(others):
        speeds, depths = _curves(other, x, bottom)
        marks.append(Curve(speeds.ravel(), depths.ravel(), COMPARED[place % len(COMPARED)]))
    speeds, depths = _curves(model, x, bottom)
    marks.append(Curve(speeds.ravel(), depths.ravel(), MUTED, f"At {Quantity.LENGTH.text(x, units)}"))
    marks += [Curve(v, z, layer_colour(n), width=3) for n, (v, z) in enumerate(zip(speeds, depths, strict=True), 1)]
    fastest = np.nanmax(model.velocity_at(section.x, model.ground.at(section.x) - bottom * SHARES[:, None]))
    across = Axis("Velocity", Quantity.SPEED, (0, 1.15 * float(fastest)))
    return Chart(
        "Velocity profile", across, Axis("Depth", Quantity.LENGTH, (-0.04 * bottom, 1.04 * bottom), True), tuple(marks)
    )
