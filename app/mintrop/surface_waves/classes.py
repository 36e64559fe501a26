"""The site classes that a Vs profile allows, and how likely each is."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mintrop.surface_waves.building_codes import DEPTHS, BuildingCode
from mintrop.surface_waves.forward import PWaves
from mintrop.surface_waves.inversion import ROCK, ROCK_RATIO
from mintrop.surface_waves.profile import Profile, layer_values
from mintrop.survey.speeds import mean_to_depth

LEAST_SHARE = 0.025
"""A class that fewer of the profiles have lies outside the 95 % range."""
SOUND_ROCK = 1500.0
"""The greatest Vs in m/s that is allowed for under the depth reached, unless refraction shows more."""


class SiteClass(NamedTuple):
    """The classes of a `code`, the likeliest first. Each has its probability, or NaN if the data stop short of 30 m."""

    code: BuildingCode
    classes: dict[str, float]


class Classification(NamedTuple):
    """The classes, and the range of Vs30 in m/s. `rock` is the depth in metres at which refraction finds that."""

    by_code: tuple[SiteClass, ...]
    low: float
    high: float
    rock: float


def rock_depth(section: PWaves | None) -> float:
    """The depth from which Vp is that of rock; infinite if there is none."""
    return float(section.top[section.velocity > ROCK].min(initial=np.inf)) if section else np.inf


@lru_cache(64)
def classified(profile: Profile, codes: Sequence[BuildingCode]) -> Classification:
    """The share of the posterior in each class.

    Under the depth reached nothing is known. The ground there may be anything from the slowest layer above to sound
    rock, and where refraction has rock, it has the Vs that its Vp allows. The classes between those ends are all open,
    and the first is that of the profile if it goes on as it ends.
    """
    rock = rock_depth(profile.section)
    own = profile.at(DEPTHS.clip(max=profile.depth))
    if profile.mean.is_vs30:
        samples = profile.others_at(DEPTHS)
        shares = [Counter(code.class_of(vs, rock) for vs in samples) for code in codes]
        by_code = [
            {name: count / len(samples) for name, count in counts.most_common() if count >= LEAST_SHARE * len(samples)}
            for counts in shares
        ]
        for code, counts, found in zip(codes, shares, by_code, strict=True):
            found.setdefault(name := code.class_of(own, rock), counts[name] / len(samples))
        low, high = profile.mean[2:]
    else:
        unseen = profile.depth < DEPTHS
        vp = layer_values(profile.section.top, profile.section.velocity, DEPTHS) if profile.section else 0 * DEPTHS
        softest = np.where(vp > ROCK, vp / ROCK_RATIO[1], own.min())
        stiffest = np.where(vp > ROCK, vp / ROCK_RATIO[0], max(SOUND_ROCK, own.max()))
        scales = np.array([profile.mean.low, profile.mean.high]) / profile.mean.velocity
        cases = [
            np.where(unseen, softest ** (1 - share) * stiffest**share, scale * own)
            for share in np.linspace(0, 1, 9)
            for scale in scales
        ]
        cases = [np.where(unseen, own.clip(softest, stiffest), own), *cases]
        by_code = [dict.fromkeys((code.class_of(vs, rock) for vs in cases), np.nan) for code in codes]
        low, high = float(mean_to_depth(cases[1])), float(mean_to_depth(cases[-1]))
    return Classification(tuple(map(SiteClass, codes, by_code)), low, high, rock)
