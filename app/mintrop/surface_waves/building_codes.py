"""The seismic site class that a building code gives a profile of Vs."""

from dataclasses import dataclass

import numpy as np

from mintrop.numerics.arrays import Floats
from mintrop.survey.speeds import VS30_DEPTH, mean_to_depth

DEPTHS = (np.arange(300) + 0.5) * VS30_DEPTH / 300
"""The middles of equal slices of the top 30 m."""
BEDROCK = 800.0
"""Eurocode 8 and NTC 2018 take ground of this Vs in m/s for bedrock."""


@dataclass(frozen=True)
class BuildingCode:
    """Each of the `classes` runs from its `lowest` mean Vs in m/s up to that of the next."""

    key: str
    name: str
    source: str
    classes: tuple[str, ...]
    lowest: tuple[float, ...]

    def class_of(self, vs: Floats, rock: float = np.inf) -> str:
        """The class of ground with this Vs in m/s at `DEPTHS`, in which refraction finds `rock` so many metres down.

            Vs30 = 30 m / sum(h / Vs)

        That rock is bedrock only if its mean Vs is that of bedrock. Refraction then places its top better than Vs does.
        Eurocode 8 allows class A at most 5 m of cover, and has class E for 5 to 20 m of C or D on bedrock. NTC 2018
        averages only down to bedrock. It allows A at most 3 m of cover, and has E for C or D on bedrock within 30 m.
        """
        rock = rock if rock < DEPTHS[-1] and mean_to_depth(vs[rock < DEPTHS]) >= BEDROCK else np.inf
        softer = DEPTHS[(vs < BEDROCK) & (rock > DEPTHS)]
        cover = vs[: np.searchsorted(DEPTHS, softer.max(initial=0), "right")]
        thickness = VS30_DEPTH * len(cover) / len(DEPTHS)
        plain, of_cover = (self._by_velocity(each) for each in (vs, cover if len(cover) else vs))
        if self.key == "eurocode_8":
            if 5 <= thickness <= 20 and of_cover in ("C", "D"):
                return "E"
            return "B" if plain == "A" and thickness > 5 else plain
        if self.key == "ntc_2018":
            if thickness <= 3:
                return "A"
            return "E" if thickness < VS30_DEPTH and of_cover in ("C", "D") else "B" if of_cover == "A" else of_cover
        return plain

    def _by_velocity(self, vs: Floats) -> str:
        return self.classes[int(np.searchsorted(self.lowest, mean_to_depth(vs), "right")) - 1]
