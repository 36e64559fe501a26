"""Exact head waves over plane layers, for planning a survey.

Slowness vectors are complex numbers x + iz. A dip is in degrees, and positive where an interface deepens with x.
"""

from dataclasses import dataclass, replace

import numpy as np

from mintrop.layered.model.layers import Interface, Layer, LayeredModel, require_velocities
from mintrop.messages.message import Message
from mintrop.messages.quantities import Length
from mintrop.numerics.arrays import Floats
from mintrop.survey.errors import MintropError

STEEPEST = 45.0
DEEPEST = 10_000.0
MOST_LAYERS = 20


@dataclass(frozen=True)
class Earth:
    """Layers from the top, with their vertical thicknesses at x = 0 and the dip of each one's base."""

    velocities: tuple[float, ...] = (400.0, 1500.0, 4000.0)
    thicknesses: tuple[float, ...] = (3.0, 7.0)
    dips: tuple[float, ...] = (0.0, 0.0)

    def __post_init__(self) -> None:
        count = len(self.velocities)
        if not (2 <= count <= MOST_LAYERS and len(self.thicknesses) == len(self.dips) == count - 1):
            raise MintropError(f"Give 2 to {MOST_LAYERS} velocities, and a thickness and a dip for all but the last.")
        require_velocities(*self.velocities)
        if not all(0.01 <= thickness <= DEEPEST for thickness in self.thicknesses):
            raise MintropError(Message("thickness_out_of_range", least=Length(0.01), most=Length(DEEPEST)))
        if not all(abs(dip) <= STEEPEST for dip in self.dips):
            raise MintropError(f"A dip must lie between -{STEEPEST:.0f} and {STEEPEST:.0f} degrees.")

    @property
    def depths(self) -> Floats:
        """The depth of each layer's top at x = 0."""
        return np.cumsum([0.0, *self.thicknesses])

    def mirrored(self) -> "Earth":
        """As it looks to a shot in the other direction."""
        return replace(self, dips=tuple(-dip for dip in self.dips))

    def model(self, centre: float, reach: float) -> LayeredModel:
        """The same layers with x = 0 moved to `centre`, out to `reach` on either side."""
        x = np.array([-reach, reach])
        slopes = np.tan(np.radians([0.0, *self.dips]))
        tops = (Interface(centre + x, -depth - slope * x) for depth, slope in zip(self.depths, slopes, strict=True))
        return LayeredModel(tuple(Layer(top, (v,)) for top, v in zip(tops, self.velocities, strict=True)))


@dataclass(frozen=True)
class Branch:
    """A layer's wave from a shot at x = 0 towards larger x. It exists beyond `critical`; NaN if it does not at all.

    It is the first arrival from `crossover` to `last`, which are NaN if it never is.
    """

    intercept: float = np.nan
    slowness: float = np.nan
    critical: float = np.nan
    crossover: float = np.nan
    last: float = np.nan

    @property
    def hidden(self) -> bool:
        """Whether first arrivals miss the layer."""
        return bool(np.isnan(self.crossover))

    def time(self, offset: Floats) -> Floats:
        """NaN where the wave does not exist."""
        return np.where(offset >= self.critical, self.intercept + self.slowness * offset, np.nan)


def branches(earth: Earth) -> list[Branch]:
    """The direct wave and each head wave as t = intercept + slowness * offset, in seconds and metres.

    The lines are exact for plane dipping layers. For flat ones they reduce to slowness = 1 / V_n and

        intercept = 2 * sum over k < n of h_k * sqrt(1 / V_k**2 - 1 / V_n**2)
        critical distance = 2 * sum over k < n of h_k * tan(asin(V_k / V_n))

    A wave's crossover is the least offset at which it exists and is the earliest of all.

    Parameters
    ----------
    earth
        Plane layers: velocities in m/s, thicknesses under the shot in metres, and dips in degrees.
    """
    waves = [
        Branch(0.0, 1 / earth.velocities[0], 0.0),
        *(_head_wave(earth, n) for n in range(1, len(earth.velocities))),
    ]
    real = [wave for wave in waves if np.isfinite(wave.critical)]
    meetings = [
        (b.intercept - a.intercept) / (a.slowness - b.slowness) for a in real for b in real if a.slowness > b.slowness
    ]
    edges = np.unique([x for x in (*meetings, *(wave.critical for wave in real)) if x >= 0])
    between = np.r_[(edges[1:] + edges[:-1]) / 2, 2 * edges[-1] + 1]
    first = np.nan_to_num([wave.time(between) for wave in waves], nan=np.inf).argmin(axis=0)
    spans = [np.flatnonzero(first == index) for index in range(len(waves))]
    return [
        replace(wave, crossover=float(edges[span[0]]), last=float(np.r_[edges, np.inf][span[-1] + 1]))
        if len(span)
        else wave
        for wave, span in zip(waves, spans, strict=True)
    ]


def _head_wave(earth: Earth, index: int) -> Branch:
    """Snell's law is carried up from the refractor, for the leg that goes down and for the one that comes up."""
    along = np.exp(-1j * np.radians([0.0, *earth.dips]))
    points = -1j * earth.depths
    down, up = [along[index] / earth.velocities[index]], [along[index] / earth.velocities[index]]
    for layer in range(index, 0, -1):
        for legs, side in ((down, -1j), (up, 1j)):
            shared = (legs[0] / along[layer]).real
            if abs(shared) * earth.velocities[layer - 1] >= 1 - 1e-12:
                return Branch()
            legs.insert(0, along[layer] * (shared + side * np.sqrt(earth.velocities[layer - 1] ** -2 - shared**2)))
            if (legs[0] / along[layer - 1] / side).real <= 0:  # it never reaches the interface above
                return Branch()
    jumps = -np.diff(down) + np.diff(up)
    place = 0j
    for heading, to in (
        *zip(down, range(1, index + 1), strict=False),
        *zip(up[-2::-1], range(index - 1, -1, -1), strict=True),
    ):
        place += heading * ((points[to] - place) / along[to]).imag / (heading / along[to]).imag
    return Branch(
        float((jumps.conj() * points[1 : index + 1]).real.sum()), float(up[0].real), max(float(place.real), 0.0)
    )


def is_slow(earth: Earth, index: int) -> bool:
    """Whether a layer is no faster than one above it, and so has no head wave."""
    return earth.velocities[index] <= max(earth.velocities[:index], default=0.0)


def apparent_depths(earth: Earth) -> Floats:
    """The depth that first arrivals would give each layer's top, were the layers flat; NaN for those they miss."""
    waves = branches(replace(earth, dips=(0.0,) * len(earth.dips)))
    seen = [index for index, wave in enumerate(waves) if not wave.hidden]
    depths = np.full(len(waves), np.nan)
    thicknesses = list[float]()
    for place, index in enumerate(seen):
        rates = 2 * np.sqrt([waves[upper].slowness ** 2 - waves[index].slowness ** 2 for upper in seen[:place]])
        thicknesses += [(waves[index].intercept - rates[:-1] @ thicknesses) / rates[-1]] if place else []
        depths[index] = sum(thicknesses)
    return depths


def rule_of_thumb(earth: Earth, index: int) -> float:
    """An estimate of the crossover distance in metres, which is exact only for a flat first refractor.

        x_c = 2 * z_n * sqrt((V_n + V_(n-1)) / (V_n - V_(n-1)))      (Basheer and Kotb, 2018, equation E6)

    z_n is the depth of layer `index`, counted from 0. NaN if that layer is no faster than the one above.
    """
    upper, lower = earth.velocities[index - 1 : index + 1]
    return float(2 * earth.depths[index] * np.sqrt((lower + upper) / (lower - upper))) if lower > upper else np.nan
