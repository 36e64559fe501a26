"""The shapes that a section is drawn with, for the window and for Matplotlib alike."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mintrop.figures.palette import zone_strength
from mintrop.figures.quantity import Quantity
from mintrop.layered.model.layers import HALF_STEP
from mintrop.layered.section import DepthSection
from mintrop.layered.summary import Summary
from mintrop.numerics.arrays import Floats
from mintrop.survey.picks import Picks, spacing
from mintrop.survey.units import Units

MOST_LABELS = 5
"""A layer with more zones than this gets one label, with its range of velocity."""


@dataclass(frozen=True, eq=False)
class Patch:
    """One zone of one layer, between `top` and `base`. `strength` is the opacity of its colour."""

    index: int
    zone: int
    x: Floats
    top: Floats
    base: Floats
    strength: float


def extent(section: DepthSection, picks: Picks | None) -> tuple[float, float]:
    """The stretch worth drawing: the stations, and the shots just off their ends."""
    step = spacing(section.x)
    x = section.x if picks is None else np.r_[section.x, picks.shot_x, picks.receiver_x]
    x = x[(x >= section.x[0] - 1.5 * step) & (x <= section.x[-1] + 1.5 * step)]
    return float(x.min() - 0.01 * np.ptp(x) - 0.01), float(x.max() + 0.01 * np.ptp(x) + 0.01)


def floor_of(section: DepthSection) -> float:
    """An elevation that leaves room for the last layer's label, and for its band unless that is very wide."""
    tops = section.model.elevations(section.x)
    span = max(tops[0].max() - tops[-1].min(), 0.02 * np.ptp(section.x), 0.1)
    return float(min(tops[-1].min() - 0.3 * span, _under_band(section, section.x, span).min() - 0.15 * span))


def _under_band(section: DepthSection, x: Floats, most: float) -> Floats:
    """The lower edge of the last refractor's band, at most `most` below it."""
    band = section.band(section.x)
    depth = section.model.depths(section.x)[-1]
    below = band[1][-1] - depth if band and len(band[1]) else 0 * section.x
    return section.model.elevations(x)[-1] - np.interp(x, section.x, np.minimum(np.nan_to_num(below), most))


def patches(section: DepthSection, low: float, high: float, floor: float) -> Iterator[Patch]:
    """The zones between `low` and `high`, with the last layer cut off at `floor`."""
    x = section.model.outline_x(low, high)
    tops = np.vstack([section.model.elevations(x), np.full(len(x), floor)])
    for index, layer in enumerate(section.model.layers):
        zones = np.searchsorted(layer.contacts, x)
        for zone, velocity in enumerate(layer.velocities):
            if (here := zones == zone).sum() > 1:
                top, base = tops[index : index + 2, here]
                yield Patch(index, zone, x[here], top, base, zone_strength(layer, velocity))


def refractor_lines(section: DepthSection, low: float, high: float) -> tuple[Floats, Floats, Floats]:
    """Positions, each refractor's elevation there, and the same with NaN where it is not covered."""
    middles = (section.x[1:] + section.x[:-1]) / 2
    x = np.unique(np.r_[section.model.outline_x(low, high), section.x, middles - HALF_STEP, middles + HALF_STEP])
    x = x[(x >= low) & (x <= high)]
    tops = section.model.elevations(x)[1:]
    return x, tops, np.where(section.covered_at(x), tops, np.nan)


def velocity_text(section: DepthSection, index: int, zone: int | None, units: Units) -> str:
    """A zone's velocity with its band, or without a zone the range of the layer's zones.

    It is the one that the rays measure. In a graded layer, that at the top comes second.
    """
    layer = section.model.layers[index]
    chosen = slice(None) if zone is None else slice(zone, zone + 1)
    tops = np.multiply(layer.velocities, layer.factor_at(section.x).mean())[chosen]
    rays = section.ray_velocities
    measured = np.array(rays.zones[index][chosen]) if rays else np.nan * tops

    def span(speeds: Floats) -> str:
        return "–".join(dict.fromkeys(f"{speed / units.metres:.0f}" for speed in (speeds.min(), speeds.max())))

    if np.isnan(measured).all():
        return f"{span(tops)} {units.speed}" + " at the top" * bool(layer.gradient.power)
    error = rays.errors[index][zone or 0] / units.metres if rays and rays.errors and len(tops) == 1 else 0.0
    text = span(np.where(np.isnan(measured), tops, measured)) + f" ± {error:.0f}" * (error >= 0.5)
    return f"{text} {units.speed}" + f", {span(tops)} at the top" * bool(layer.gradient.power)


def without_velocity_bands(section: DepthSection) -> DepthSection:
    """The section for a text that gives its velocities alone."""
    rays = section.ray_velocities
    return replace(section, ray_velocities=replace(rays, errors=None)) if rays else section


def break_sentences(summary: Summary, units: Units) -> Iterator[str]:
    """Where a section has contacts and faults."""

    def places(x: tuple[float, ...]) -> str:
        return " and ".join(Quantity.LENGTH.text(each, units, 1) for each in x)

    for number, contacts in enumerate(summary.contacts, 1):
        if contacts:
            kind = "a contact" if len(contacts) == 1 else "contacts"
            yield f"The velocity of layer {number} changes at {kind} at {places(contacts)}."
    if summary.faults:
        yield f"The layers step at {'a fault' if len(summary.faults) == 1 else 'faults'} at {places(summary.faults)}."


def velocity_labels(
    section: DepthSection, floor: float, units: Units
) -> Iterator[tuple[int, str, list[tuple[float, float]]]]:
    """Each zone's layer index and velocity, and the points at which that can be written, the roomiest first."""
    low = section.x[0]
    high = section.x[-1]
    for index, layer in enumerate(section.model.layers):
        many = len(layer.velocities) > MOST_LABELS
        edges = np.clip([low, *(() if many else layer.contacts), high], low, high)
        for zone in np.flatnonzero(np.diff(edges) > 0):
            share = np.linspace(0.15, 0.85, 15)
            x = edges[zone] + share * (edges[zone + 1] - edges[zone])
            tops = np.vstack([section.model.elevations(x), np.full(len(x), floor)])
            if index == len(section.model.layers) - 1:
                tops[index] = _under_band(section, x, 0.6 * (tops[index].min() - floor))
            best = np.argsort((tops[index + 1] - tops[index]) * (1 - abs(share - 0.5)), kind="stable")
            points = zip(x[best].tolist(), tops[index : index + 2, best].mean(axis=0).tolist(), strict=True)
            yield index, velocity_text(section, index, None if many else int(zone), units), list(points)
