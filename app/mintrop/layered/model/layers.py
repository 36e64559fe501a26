"""Layers under topography, with steps in their interfaces and vertical contacts between velocity zones."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from mintrop.layered.model.gradient import Gradient, Variation
from mintrop.messages.message import Message
from mintrop.messages.quantities import Speed
from mintrop.numerics.arrays import Bools, Columns, Floats, Ints, column, frozen
from mintrop.survey.errors import MintropError

HALF_STEP = 1e-4
"""A vertical step is computed as a ramp that reaches this many metres to either side."""

SLOWEST, FASTEST = 20.0, 12000.0
"""No layer has a velocity outside these, in m/s."""
MOST_LAYERS = 5
"""First arrivals seldom show more."""
SMALL_STEP = 0.06
"""Several zones that mostly differ by less than this share stand for a velocity that varies smoothly."""


def require_velocities(*velocities: float) -> None:
    """Refuse a velocity in m/s that no ground has."""
    if not all(SLOWEST <= velocity <= FASTEST for velocity in velocities):
        raise MintropError(Message("velocity_out_of_range", least=Speed(SLOWEST), most=Speed(FASTEST)))


@dataclass(frozen=True, eq=False)
class Interface(Columns):
    """Nodes in order of x, joined by straight lines and level beyond the ends. Two nodes at one x make a step."""

    x: Floats = column(float)
    elevation: Floats = column(float)
    locked: Bools = column(bool, False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not len(self) or not np.isfinite(self.x + self.elevation).all() or (np.diff(self.x) < 0).any():
            raise MintropError("An interface needs finite nodes in order of x.")

    @cached_property
    def ramp_x(self) -> Floats:
        """Node positions with each step opened into a ramp, so that they rise strictly."""
        same = np.diff(self.x) == 0
        return self.x + HALF_STEP * (np.append(0.0, same) - np.append(same, 0.0))

    @cached_property
    def steps(self) -> Floats:
        """The positions of the steps."""
        return frozen(np.unique(self.x[1:][np.diff(self.x) == 0]))

    def at(self, x: ArrayLike) -> Floats:
        """Elevation at `x`."""
        return np.interp(np.asarray(x, dtype=float), self.ramp_x, self.elevation)


@dataclass(frozen=True, eq=False)
class Layer:
    """A layer's top, and the velocity there in m/s in each zone. Contacts are the x at which zones meet.

    The `gradient` and the `variation` multiply those velocities. Refinement leaves locked velocities and contacts
    alone.
    """

    top: Interface
    velocities: tuple[float, ...]
    contacts: tuple[float, ...] = ()
    locked_velocities: tuple[bool, ...] = ()
    locked_contacts: tuple[bool, ...] = ()
    gradient: Gradient = field(default_factory=Gradient)
    variation: Variation | None = None

    def __post_init__(self) -> None:
        for name, count in (("locked_velocities", len(self.velocities)), ("locked_contacts", len(self.contacts))):
            if len(getattr(self, name)) != count:
                object.__setattr__(self, name, (False,) * count)
        if len(self.velocities) != len(self.contacts) + 1 or (np.diff(self.contacts) <= 0).any():
            raise MintropError("A layer needs its contacts in order of x, and one velocity more than contacts.")
        require_velocities(*self.velocities)

    @property
    def varies_smoothly(self) -> bool:
        """If so, its contacts mean nothing, and never move."""
        steps = abs(np.diff(np.log(self.velocities)))
        return len(steps) >= 3 and bool(np.median(steps) < SMALL_STEP) and bool(steps.any())

    def factor_at(self, x: ArrayLike) -> Floats:
        """What the variation multiplies the velocity by at `x`."""
        return np.ones(np.shape(x)) if self.variation is None else self.variation.at(x)

    def velocity_at(self, x: ArrayLike) -> Floats:
        """The velocity at the top, at `x`."""
        return np.array(self.velocities)[np.searchsorted(self.contacts, np.asarray(x, dtype=float))] * self.factor_at(x)


@dataclass(frozen=True, eq=False)
class LayeredModel:
    """Layers from the surface down. The top of the first is the ground, and the last has no base.

    Where an interface would rise above the one over it, it follows that one: the layer between pinches out.
    """

    layers: tuple[Layer, ...]

    @property
    def ground(self) -> Interface:
        """The top of the first layer."""
        return self.layers[0].top

    def elevations(self, x: ArrayLike) -> Floats:
        """The top of each layer at `x`, a row per layer."""
        return np.array(list(accumulate((layer.top.at(x) for layer in self.layers), np.minimum)))

    def depths(self, x: ArrayLike) -> Floats:
        """Vertical depth to the top of each layer at `x`, a row per layer."""
        elevations = self.elevations(x)
        return elevations[0] - elevations

    @property
    def uniform(self) -> bool:
        """Whether the velocity is constant within every zone, so that rays are straight there."""
        return not any(layer.gradient.power or layer.variation for layer in self.layers)

    def velocities(self, x: ArrayLike) -> Floats:
        """A row per layer at `x`: its thickness over the vertical time, and for the last the velocity at its top."""
        layers = zip(self.layers, self._thicknesses(x), strict=True)
        return np.array([layer.velocity_at(x) * layer.gradient.mean_ratio(thickness) for layer, thickness in layers])

    def top_velocities(self, x: ArrayLike) -> Floats:
        """The velocity at the top of each layer at `x`, a row per layer."""
        return np.array([layer.velocity_at(x) for layer in self.layers])

    def base_velocities(self, x: ArrayLike) -> Floats:
        """The velocity at the base of each layer at `x`, a row per layer. That of the last is at its top."""
        layers = zip(self.layers, self._thicknesses(x), strict=True)
        return np.array([layer.velocity_at(x) * layer.gradient.ratio(thickness) for layer, thickness in layers])

    def _thicknesses(self, x: ArrayLike) -> Floats:
        depths = self.depths(x)
        return np.diff(depths, axis=0, append=depths[-1:])

    def layer_at(self, x: Floats, elevation: Floats) -> Ints:
        """The index of the layer at a row of x and at elevations that broadcast with it; -1 above the ground."""
        return sum((top >= elevation for top in self.elevations(x)), np.zeros(1, np.int64)) - 1

    def velocity_at(self, x: Floats, elevation: Floats) -> Floats:
        """The velocity at a row of x and at elevations that broadcast with it; NaN above the ground."""
        found = np.full(np.broadcast_shapes(np.shape(x), np.shape(elevation)), np.nan)
        for layer, top in zip(self.layers, self.elevations(x), strict=True):
            found = np.where(top >= elevation, layer.velocity_at(x) * layer.gradient.ratio(top - elevation), found)
        return np.minimum(found, FASTEST)

    def outline_x(self, low: float, high: float) -> Floats:
        """Positions from `low` to `high` between which every interface is straight and no contact lies."""
        sides = [np.add(layer.contacts, side) for layer in self.layers for side in (-HALF_STEP, HALF_STEP)]
        sides += [layer.variation.x for layer in self.layers if layer.variation]
        x = np.concatenate([[low, high], *sides, *(layer.top.ramp_x for layer in self.layers)])
        return np.unique(x[(x >= low) & (x <= high)])

    def with_layer(self, index: int, **changes: Any) -> Self:
        """A copy in which fields of `layers[index]` are replaced."""
        layers = list(self.layers)
        layers[index] = replace(layers[index], **changes)
        return replace(self, layers=tuple(layers))
