"""Saturated soil, which carries P waves as fast as weak rock does, and is dug with a bucket.

Each test gives the P velocity in m/s up to which a line's ground is saturated soil.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.section import DepthSection
from mintrop.messages.message import Message
from mintrop.messages.quantities import Length, Ordinal, Speed
from mintrop.numerics.arrays import Bools, Floats
from mintrop.site.classes import SATURATED_SOIL, ClassTable
from mintrop.site.moduli import moduli
from mintrop.survey.errors import MintropError

SATURATED = (1400.0, 1900.0)
"""The usual range of P velocity in saturated soil, in m/s."""

SLOWEST_WET, FASTEST_WET = 1200.0, 2500.0
"""The range that it can have, in m/s: from soil with a trace of air to dense till."""

SOIL_RATIO = 4.0
"""Ground with this Vp/Vs or more, which is a Poisson's ratio of 0.467, is no rock."""

MARGIN = 1.1
"""Soil that was found at some velocity is taken to go on up to this many times that, since it varies along the line."""

LEAST_THICKNESS, LEAST_SHARE = 1.0, 0.3
"""Evidence counts if it spans so many metres and this share of its depth. Less may be only an error in a depth."""

LEVEL_DIP, LEVEL_RELIEF = 0.01, 0.2
"""A refractor is nearly level if the deviation of its elevation is within this share of its length or of its depth."""


@dataclass(frozen=True)
class Water:
    """What the user says of the water table: that it is the top of the `layer` with this number, or at the elevation
    `level`, or at a `depth` under the ground, in metres. With `rock`, no ground is classed as saturated soil.
    """

    layer: int | None = None
    level: float | None = None
    depth: float | None = None
    rock: bool = False

    def __post_init__(self) -> None:
        if not (0 <= (self.depth or 0) < np.inf and np.isfinite(self.level or 0) and (self.layer or 2) >= 2):
            raise MintropError("The water table is a refractor, an elevation, or a depth counted down from the ground.")

    def depths(self, x: Floats, ground: Floats, model: LayeredModel | None) -> Floats | None:
        """Its depth in metres under the elevations `ground` at `x`; None if it is not known."""
        if self.layer:
            return model.depths(x)[self.layer - 1] if model and self.layer <= len(model.layers) else None
        if self.level is not None:
            return ground - self.level
        return None if self.depth is None else np.full(len(x), self.depth)


class Saturation(NamedTuple):
    """Ground from `SLOWEST_WET` up to the P velocity `ceiling` is saturated soil, for this `reason`.

    A ceiling of 0 says that such ground was checked, and is rock.
    """

    ceiling: float
    reason: Message | None = None


ROCK = Saturation(0.0)


def with_saturated_soil(table: ClassTable, saturation: Saturation | None) -> ClassTable:
    """The classes with saturated soil in place of all that lie within its range of velocity."""
    if not (saturation and saturation.ceiling):
        return table
    rows = [(lowest, name) for lowest, name in zip(table.lowest, table.names, strict=True) if lowest < SLOWEST_WET]
    rows += [(SLOWEST_WET, SATURATED_SOIL), (saturation.ceiling, table.name_of(saturation.ceiling))]
    rows += [row for row in zip(table.lowest, table.names, strict=True) if row[0] > saturation.ceiling]
    return replace(table, names=tuple(name for _, name in rows), lowest=tuple(lowest for lowest, _ in rows))


def _ceiling(velocity: float) -> float:
    return float(min(np.ceil(MARGIN * velocity / 50) * 50, FASTEST_WET))


def _is_enough(chosen: Bools, depth: Floats) -> bool:
    """Whether the chosen points span enough. They have a row for each of the evenly spaced `depth`s."""
    columns = chosen[:, chosen.any(axis=0)]
    if not columns.size:
        return False
    thickness = columns.sum(axis=0).mean() * (depth[1] - depth[0])
    return bool(thickness >= max(LEAST_THICKNESS, LEAST_SHARE * depth[columns.argmax(axis=0)].mean()))


def _could_be_wet(vp: Floats) -> Bools:
    return (vp >= SATURATED[0]) & (vp <= FASTEST_WET)


def by_shear_waves(vp: Floats, vs: Floats, depth: Floats) -> Saturation | None:
    """Water carries P waves and no S waves, so saturated soil has Vp/Vs of `SOIL_RATIO` or more, and rock about 2.

    Parameters
    ----------
    vp, vs
        The velocities in m/s, with a row per depth and a column per station; NaN where one is not known.
    depth
        Evenly spaced depths, in metres.
    """
    checked = _could_be_wet(vp) & np.isfinite(vs)
    wet = checked & (vp >= SOIL_RATIO * vs)
    if _is_enough(wet, depth):
        ceiling = _ceiling(np.quantile(vp[wet], 0.95))
        if wet[checked & (vp <= ceiling)].mean() >= 0.5:
            own = np.median(vp[wet], keepdims=True), np.median(vs[wet], keepdims=True)
            ratio = float(moduli(*own, np.full(1, np.nan))[1][0])
            return Saturation(ceiling, Message("wet_by_vs", vs=Speed(own[1][0]), poisson=ratio))
    return ROCK if _is_enough(checked & ~wet, depth) else None


def by_boreholes(vp: Floats, soil: Bools, rock: Bools, depth: Floats, names: list[str]) -> Saturation | None:
    """Whether the logs show soil where P waves are as fast as in water. Arrays have a column per borehole."""
    wet = _could_be_wet(vp) & soil
    hard = _could_be_wet(vp) & rock
    if not _is_enough(wet, depth):
        return ROCK if _is_enough(hard, depth) else None
    faster = vp[hard & (vp > vp[wet].max())]
    ceiling = min(_ceiling(vp[wet].max()), float(faster.min(initial=np.inf)))
    hole = int(wet.sum(axis=0).argmax())
    reason = Message("wet_by_borehole", name=names[hole], depth=Length(depth[wet[:, hole]].max()))
    return Saturation(ceiling, reason)


def by_marked_layer(model: LayeredModel, x: Floats, number: int, reach: float) -> Saturation:
    """The layer under a water table is soil, down to its base or the `reach` in metres, unless it is too fast."""
    layer = model.layers[number - 1]
    depths = np.vstack([model.depths(x), np.full(len(x), reach)])
    if np.median(layer.velocity_at(x)) > FASTEST_WET:
        return ROCK
    fastest = (layer.velocity_at(x) * layer.gradient.ratio(depths[number] - depths[number - 1])).max()
    return Saturation(max(_ceiling(fastest), SATURATED[1]), Message("wet_by_marking", layer=Ordinal(number)))


def by_water_level(vp: Floats, under_water: Bools, depth: Floats) -> Saturation | None:
    """Whether most ground with the usual velocity of saturated soil lies under a given water level."""
    usual = (vp >= SATURATED[0]) & (vp <= SATURATED[1])
    if not _is_enough(usual, depth):
        return None
    return Saturation(SATURATED[1], Message("wet_by_level")) if under_water[usual].mean() >= 0.5 else ROCK


def possible_water_tables(section: DepthSection) -> Iterator[tuple[int, float]]:
    """The number and the velocity of each nearly level refractor that has the velocity of saturated soil."""
    model = section.model
    x = section.x
    measured = section.ray_velocities.layers if section.ray_velocities else np.full(len(model.layers), np.nan)
    for index in range(1, len(model.layers)):
        speeds = [v for v in (measured[index], section.mean_velocities[index]) if SATURATED[0] <= v <= SATURATED[1]]
        allowed = max(LEVEL_DIP * np.ptp(x), LEVEL_RELIEF * model.depths(x)[index].mean())
        if speeds and model.elevations(x)[index].std() <= allowed:
            yield index + 1, float(speeds[0])
