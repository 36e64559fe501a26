"""The shapes that a section is drawn with, for the window and for Matplotlib alike."""

from collections.abc import Iterator

import numpy as np

from mintrop.figures.quantity import Quantity
from mintrop.layered.model.layers import HALF_STEP
from mintrop.layered.rays.reach import BELOW_RAYS
from mintrop.layered.section import DepthSection
from mintrop.layered.summary import Summary
from mintrop.numerics.arrays import Floats
from mintrop.survey.picks import Picks, spacing
from mintrop.survey.units import Units


def extent(section: DepthSection, picks: Picks | None) -> tuple[float, float]:
    """The stretch worth drawing: the stations, and the shots just off their ends."""
    step = spacing(section.x)
    x = section.x if picks is None else np.r_[section.x, picks.shot_x, picks.receiver_x]
    x = x[(x >= section.x[0] - 1.5 * step) & (x <= section.x[-1] + 1.5 * step)]
    return float(x.min() - 0.01 * np.ptp(x) - 0.01), float(x.max() + 0.01 * np.ptp(x) + 0.01)


def floor_of(section: DepthSection) -> float:
    """An elevation that leaves room for the last layer's label, and for its band unless that is very wide.

    More is shown of a graded last layer, as far as its rays go.
    """
    tops = section.model.elevations(section.x)
    span = max(tops[0].max() - tops[-1].min(), 0.02 * np.ptp(section.x), 0.1)
    lowest = tops[-1]
    if len(tops) > 1 and (band := shown_band(section, section.x)):
        lowest = np.fmin(lowest, np.maximum(tops[0] - band[1][-1], lowest - span))
    floor = min(tops[-1].min() - 0.3 * span, lowest.min() - 0.15 * span)
    if section.ray_depth is not None and section.model.layers[-1].gradient.power:
        floor = min(floor, max(np.median(tops[0] - section.ray_depth), tops[-1].min() - 0.8 * span))
    return float(floor)


def shown_band(section: DepthSection, x: Floats) -> tuple[Floats, Floats] | None:
    """The least and the greatest depth of each refractor: its own band, or else the one from before an edit."""
    if (before := section.before) is None:
        return section.band(x)
    low, high = (
        np.array([np.interp(x, before.x, row, np.nan, np.nan) for row in table]).reshape(-1, len(x))
        for table in (before.depth_low, before.depth_high)
    )
    return (low, high) if np.isfinite(low).any() else None


def base_of_rays(section: DepthSection, x: Floats, floor: float) -> Floats:
    """The elevation down to which the rays sense the ground, or the `floor` if none have been traced.

    A head wave keeps to its refractor, and is taken to sense half a station spacing of what lies under it.
    """
    if (depth := section.ray_depth) is None:
        return np.full(len(x), floor)
    sensed = np.maximum(BELOW_RAYS * depth, depth + spacing(section.x) / 2)
    smooth = np.convolve(np.pad(sensed, 1, "edge"), [0.25, 0.5, 0.25], "valid")
    return np.maximum(section.model.ground.at(x) - np.interp(x, section.x, smooth), floor)


def refractor_lines(section: DepthSection, low: float, high: float) -> tuple[Floats, Floats, Floats]:
    """Positions, each refractor's elevation there, and the same with NaN where it is not covered."""
    middles = (section.x[1:] + section.x[:-1]) / 2
    x = np.unique(np.r_[section.model.outline_x(low, high), section.x, middles - HALF_STEP, middles + HALF_STEP])
    x = x[(x >= low) & (x <= high)]
    tops = section.model.elevations(x)[1:]
    return x, tops, np.where(section.covered_at(x), tops, np.nan)


def velocity_text(section: DepthSection, index: int, units: Units, zone: int | None = None) -> str:
    """The velocity that the rays measure in a zone, with its band; or without a zone, the range of the layer's."""
    layer = section.model.layers[index]
    chosen = slice(None) if zone is None else slice(zone, zone + 1)
    tops = top_velocities(section, index)[chosen]
    rays = section.ray_velocities
    measured = np.array(rays.zones[index][chosen]) if rays else np.nan * tops
    if np.isnan(measured).all():
        return f"{speed_range(tops, units)} {units.speed}" + " at its top" * bool(layer.gradient.power)
    error = rays.errors[index][zone] / units.metres if rays and rays.errors and zone is not None else 0.0
    speeds = speed_range(np.where(np.isnan(measured), tops, measured), units)
    return speeds + f" ± {error:.0f}" * (error >= 0.5) + f" {units.speed}"


def layer_velocity_text(section: DepthSection, index: int, units: Units) -> str:
    """A layer's velocity for a key or a sentence. In a graded layer, that at its top comes second."""
    text = velocity_text(section, index, units)
    if not is_mean(section, index):
        return text
    return f"{text} on average, {speed_range(top_velocities(section, index), units)} {units.speed} at its top"


def is_mean(section: DepthSection, index: int) -> bool:
    """Whether a layer is graded, and its velocity is given as the mean along its rays."""
    rays = section.ray_velocities
    return bool(section.model.layers[index].gradient.power and rays and np.isfinite(rays.layers[index]))


def top_velocities(section: DepthSection, index: int) -> Floats:
    """The velocity at the top of each zone of a layer, with its mean variation along the line."""
    layer = section.model.layers[index]
    return np.multiply(layer.velocities, layer.factor_at(section.x).mean())


def speed_range(speeds: Floats, units: Units) -> str:
    """Such as "1417–2380", or one number if they are all the same."""
    return "–".join(dict.fromkeys(f"{speed / units.metres:.0f}" for speed in (speeds.min(), speeds.max())))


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
