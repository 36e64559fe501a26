"""What a reader of a dispersion curve and its Vs profile must be told. Each doubt comes with the name of its kind."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from mintrop.messages.message import Message
from mintrop.surface_waves.curve import DispersionCurve
from mintrop.surface_waves.forward import PWaves
from mintrop.surface_waves.profile import Profile
from mintrop.surface_waves.refraction import change_of_vp, too_fast_for
from mintrop.surface_waves.sounding import Sounding

KindAndMessage = tuple[str, Message]

VP_DRIFT = 0.2
"""A change of the section's ln(Vp) by more than this is beyond what the inversion allowed for."""

MOST_TOO_FAST = 0.2
"""Vs may be too high for the section's Vp over this share of the depth before it is reported."""

FEW_POINTS = 4
"""The fundamental counts as picked only to a wavelength that so many of its points reach. Fewer may be mislabelled."""

POOR_FIT = 1.5
"""An RMS residual of more errors than this is reported."""

HIGHER_FREQUENCY, LONGER_WAVELENGTH = 1.3, 1.5
"""Higher modes stand alone if they pass the fundamental by the first factor in frequency, or the second in length."""

WAVELENGTH_MARGIN = 1.02
"""A point counts as beyond the longest wavelength measured only by this factor, which allows for rounding."""


def curve_doubts(sounding: Sounding) -> Iterator[KindAndMessage]:
    """Whether the curve has wavelengths that the spread cannot measure, or shows no dispersion."""
    if (sounding.curve.wavelength > WAVELENGTH_MARGIN * sounding.longest_measured).any():
        yield "long waves", Message("long_waves")
    if sounding.curve.is_level:
        yield "no dispersion", Message("no_dispersion")


def profile_doubts(sounding: Sounding, section: PWaves | None, water: float | None) -> Iterator[KindAndMessage]:
    """How the profile fits its curve, and whether it agrees with the `section` and the `water` as those now are."""
    if not (profile := sounding.fresh):
        return
    yield from _fit_doubts(profile, sounding.curve)
    same_water = water == profile.water or (water and profile.water and abs(np.log(water / profile.water)) < VP_DRIFT)
    if profile.p and not same_water:
        yield "Vp changed", Message("water_changed")
    elif profile.section and not (section and change_of_vp(profile.section, section, profile.depth) < VP_DRIFT):
        yield "Vp changed", Message("vp_changed")
    elif profile.section and too_fast_for(profile, profile.section) > MOST_TOO_FAST:
        yield "Vp", Message("vs_too_high")
    elif profile.p and not profile.section:
        unknown = Message("vp_unknown")
        yield "Vp", Message("vp_unused", note=unknown) if section else unknown
    if profile.edited:
        yield "edited profile", Message("profile_edited")


@lru_cache(256)
def _fit_doubts(profile: Profile, curve: DispersionCurve) -> list[KindAndMessage]:
    stray = profile.stray(curve)
    last = curve.frequency[curve.mode == 0].max(initial=0)
    found = list[KindAndMessage]()
    if (misfit := profile.misfit(curve)) > POOR_FIT:
        message = Message("curve_misfit", ratio=misfit)
        found.append(("curve misfit", Message("edited_misfit", misfit=message) if profile.edited else message))
    if stray.any():
        found.append(("stray ridge", Message("stray_ridge")))
    if not last:
        found.append(("modes", Message("no_fundamental")))
    elif (curve.frequency[~stray] > HIGHER_FREQUENCY * last).any():
        found.append(("modes", Message("only_higher_modes")))
    reached = np.sort(curve.wavelength[curve.mode == 0])[-FEW_POINTS:].min(initial=np.inf)
    if (curve.wavelength[~curve.far_above & (curve.mode > 0)] > LONGER_WAVELENGTH * reached).any():
        found.append(("deep modes", Message("deep_higher_modes")))
    return found
