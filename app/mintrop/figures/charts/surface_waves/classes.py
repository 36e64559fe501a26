"""The site class in words and as a table."""

import numpy as np

from mintrop.figures.listing import Field, Listing
from mintrop.figures.quantity import Quantity
from mintrop.project.results.surface_waves import site_classes
from mintrop.surface_waves.building_codes import BEDROCK
from mintrop.surface_waves.classes import SiteClass
from mintrop.surface_waves.curve import DEPTH_SHARE
from mintrop.surface_waves.profile import Profile
from mintrop.survey.speeds import VS30_DEPTH
from mintrop.survey.units import Units

FOR_THE_ENGINEER = (
    "These classes rest on velocity alone, from the present ground down. The engineer must rule out the classes that "
    "rest on more: liquefiable or sensitive soil, peat and soft or very plastic clay (F and E of ASCE 7, S1 and S2 of "
    "Eurocode 8). ASCE 7 allows A and B only with at most 3 m (10 ft) of soil under the foundation, and NTC 2018 "
    "counts depth from the foundation."
)


def _classes(found: SiteClass) -> str:
    if len(found.classes) == 1:
        return next(iter(found.classes))
    return " or ".join(
        name + f" ({100 * share:.0f} %)" * bool(np.isfinite(share)) for name, share in found.classes.items()
    )


def class_caveats(profile: Profile, units: Units) -> str:
    """What is left open if the data stop short of 30 m, and any rock that the classes take from refraction."""
    found = site_classes(profile)
    words = []
    if not profile.mean.is_vs30:
        low, high = (Quantity.SPEED.text(each, units) for each in (found.low, found.high))
        length = Quantity.LENGTH.text(VS30_DEPTH / DEPTH_SHARE, units, 0)
        words.append(
            f"The ground under the depth reached leaves Vs30 open from {low} to {high}. The first class holds if it "
            f"goes on as the profile ends. To settle that, record 10 minutes or more of noise on a spread or an L of "
            f"{length}."
        )
    if found.rock < VS30_DEPTH:
        depth, least = Quantity.LENGTH.text(found.rock, units, 1), Quantity.SPEED.text(BEDROCK, units)
        words.append(f"The refraction section has rock at {depth}, which counts as bedrock if its Vs reaches {least}.")
    if profile.edited:
        words.append("The probabilities are those of the inversion, before the profile was edited.")
    return " ".join(words)


def class_words(profile: Profile, units: Units) -> str:
    """The classes of each code, with their probabilities where there are several."""
    classes = "; ".join(f"{each.code.name} {_classes(each)}" for each in site_classes(profile).by_code)
    return f"Site class: {classes}. {class_caveats(profile, units)}".strip()


def class_listing(profile: Profile) -> Listing:
    """A row per code."""
    found = site_classes(profile).by_code
    fields = (
        Field("Code", [each.code.name for each in found]),
        Field("Site class", [_classes(each) for each in found]),
        Field("Source", [each.code.source for each in found]),
    )
    return Listing("Site class", fields)
