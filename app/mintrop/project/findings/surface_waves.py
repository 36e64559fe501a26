"""Findings about the Vs profiles, and the slow layers that they show in the section."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from mintrop.project.document import Project
from mintrop.project.edits.surface_waves import SHORT_RECORDS
from mintrop.project.findings.finding import Finding, Remedy, Severity, Stage
from mintrop.project.results.interpretation import Results
from mintrop.project.results.surface_waves import (
    CURVE_CHANGED,
    MOVED,
    fingerprint,
    has_moved,
    has_profiles,
    is_of_other_image,
    p_results,
    p_waves_of,
)
from mintrop.surface_waves.curve import DispersionCurve
from mintrop.surface_waves.forward import PWaves
from mintrop.surface_waves.profile import Profile
from mintrop.surface_waves.refraction import change_of_vp, depth_error, too_fast_for
from mintrop.surface_waves.sounding import Sounding
from mintrop.survey.picks import Wave

OF_SURFACE_WAVES = (Stage.LINE, Stage.SURFACE_WAVES)
INVERT, PICK = Remedy("Invert", "invert_curves"), Remedy("Pick the curves", "pick_curves")
MEANING = "The shear-wave velocities have a limit"

_Doubt = tuple[str, Severity, str, Remedy | None]
"""The kind of a finding, its severity, its message and its remedy."""

VP_DRIFT = 0.2
"""A change of the section's ln(Vp) by more than this is beyond what the inversion allowed for."""

FEW_POINTS = 4
"""The fundamental counts as picked only to a wavelength that so many of its points reach. Fewer may be mislabelled."""

POOR_FIT = 1.5
"""An RMS residual of more errors than this is reported."""


def reported_stages(results: Results) -> tuple[Stage, ...]:
    """The stages whose findings bear on a report. A line of surface waves alone needs no first breaks."""
    return OF_SURFACE_WAVES if results.section is None and has_profiles(results.project) else tuple(Stage)


def _finding(kind: str, severity: Severity, message: str, remedy: Remedy | None = None, basis: str = "") -> Finding:
    return Finding.of(
        kind, severity, Stage.SURFACE_WAVES, message, remedy=remedy, panel="Dispersion", basis=basis, meaning=MEANING
    )


def _of_profiles(results: Results) -> Iterator[Finding]:
    project, places = results.project, dict[_Doubt, list[Sounding]]()
    soundings = project.surface_waves.soundings
    if has_moved(project):
        yield _finding("curves moved", Severity.SERIOUS, MOVED, PICK, fingerprint(project.line))
        return
    section = p_results(results) if any(each.profile for each in soundings) else None
    for sounding in soundings:
        for doubt in (
            *_curve_doubts(project, sounding),
            *_profile_doubts(sounding, p_waves_of(section, sounding.window)),
        ):
            places.setdefault(doubt, []).append(sounding)
    for (kind, severity, message, remedy), where in places.items():
        basis = "".join(each.curve.fingerprint for each in where) * (severity is Severity.SERIOUS)
        if len(where) < len(soundings):
            message = f"{_windows(where)}: {message[0].lower()}{message[1:]}"
        yield replace(_finding(kind, severity, message, remedy, basis), x=tuple(each.window.x for each in where))


def _windows(where: Sequence[Sounding]) -> str:
    return f"In the window{'s' * (len(where) > 1)} at {', '.join(f'{each.window.x:.1f} m' for each in where)}"


def _curve_doubts(project: Project, sounding: Sounding) -> Iterator[_Doubt]:
    curve = sounding.curve
    if sounding.problem:
        yield "no curve", Severity.WARNING, sounding.problem, None
    for doubt in sounding.doubts if len(curve) else ():
        yield "image", Severity.NOTE if doubt == SHORT_RECORDS else Severity.WARNING, doubt, None
    if is_of_other_image(project, sounding):
        text = "The offsets, the time window or the traces in use have changed since the dispersion curve was picked."
        yield "image changed", Severity.WARNING, f"{text} Pick it again.", PICK
    if (curve.wavelength > 1.02 * sounding.longest_measured).any():
        text = "Some points have a longer wavelength than the spread can measure. They do not add to the depth reached."
        yield "long waves", Severity.WARNING, text, None
    if curve.is_level:
        text = (
            "The curve has the same velocity at all frequencies. Ground is seldom that even, so it may be of a direct "
            "wave and not of ground roll."
        )
        yield "no dispersion", Severity.WARNING, text, None
    if sounding.profile and not sounding.fresh:
        yield "curve changed", Severity.SERIOUS, CURVE_CHANGED, INVERT
    if (
        sounding.fresh
        and sounding.fresh.p
        and project.surface_waves.settings.love is None
        and not project.line.component
    ):
        text = "The waves were taken as Rayleigh waves, which vertical geophones record."
        yield "wave", Severity.NOTE, f"{text} Choose Love waves for cross-line geophones.", None


def _profile_doubts(sounding: Sounding, section: PWaves | None) -> Iterator[_Doubt]:
    if not (profile := sounding.fresh):
        return
    yield from _fit_doubts(profile, sounding.curve)
    if profile.section and not (section and change_of_vp(profile.section, section, profile.depth) < VP_DRIFT):
        text = "The refraction section has changed since it gave the Vs profile its Vp."
        yield "Vp changed", Severity.WARNING, f"{text} Invert again.", INVERT
    elif profile.section and too_fast_for(profile, profile.section) > 0.2:
        text = "Vs is too high for the section's Vp over much of the profile, so one of the two is wrong."
        yield "Vp", Severity.WARNING, f"{text} Check the modes, and that the first breaks are of P waves.", None
    elif profile.p and not profile.section:
        text = "No refraction section gave Vp or the water table, so the range of Vs allows for any."
        yield (
            "Vp",
            Severity.NOTE,
            text + " Invert again to use the section." * bool(section),
            INVERT if section else None,
        )
    if profile.edited:
        text = "The Vs profile was changed by hand. Its range is that of the inversion."
        yield "edited profile", Severity.NOTE, text, None


@lru_cache(256)
def _fit_doubts(profile: Profile, curve: DispersionCurve) -> list[_Doubt]:
    stray, last, found = profile.stray(curve), curve.frequency[curve.mode == 0].max(initial=0), list[_Doubt]()
    if (misfit := profile.misfit(curve)) > POOR_FIT:
        text = f"The Vs profile misses its dispersion curve by {misfit:.1f} times the errors."
        remedy = INVERT if profile.edited else None
        found.append(("curve misfit", Severity.WARNING, f"{text} Check the points and their modes.", remedy))
    if stray.any():
        text = "A ridge far above the fundamental fits no mode and counts for little. It may be of guided P waves."
        found.append(("stray ridge", Severity.NOTE, text, None))
    if not last:
        text = "No point is of the fundamental mode, so the modes may be miscounted."
        found.append(("modes", Severity.WARNING, text, None))
    elif (curve.frequency[~stray] > 1.3 * last).any():
        text = (
            "At high frequencies only higher modes are picked, as happens over a stiff crust. Their numbers are less "
            "sure, so a slow layer can be missed and the range of Vs be too narrow."
        )
        found.append(("modes", Severity.WARNING, text, None))
    reached = np.sort(curve.wavelength[curve.mode == 0])[-FEW_POINTS:].min(initial=np.inf)
    if (curve.wavelength[~curve.far_above & (curve.mode > 0)] > 1.5 * reached).any():
        text = (
            "At long wavelengths the fundamental is hardly picked, so the lower part of the profile rests on higher "
            "modes, and a slow layer there can be missed. Longer records or a heavier source may show the fundamental."
        )
        found.append(("deep modes", Severity.WARNING, text, None))
    return found


def _slow_layers(results: Results) -> Iterator[Finding]:
    section, project = results.section, results.project
    for sounding in project.surface_waves.soundings if section and not has_moved(project) else ():
        assert section is not None
        if (
            sounding.fresh
            and (slow := sounding.fresh.slow_layer)
            and section.x[0] <= sounding.window.x <= section.x[-1]
        ):
            text = (
                f"Surface waves show a slow layer from {slow.top:.1f} m to {slow.base:.1f} m deep around "
                f"{sounding.window.x:.1f} m, with a Vs of {slow.velocity:.0f} m/s under {slow.above:.0f} m/s. "
                "Refraction cannot see it. "
            )
            proviso = ", if Vp falls there as Vs does" * (project.pick_set.wave is Wave.P)
            if found := depth_error(section.model, sounding.window, slow):
                text += (
                    f"The top of layer {found.layer + 1}, drawn about {found.depth:.1f} m deep, may be up to "
                    f"{found.error:.1f} m too deep{proviso}. The bands do not cover that."
                )
            else:
                text += "It lies under the refractors, so their depths hold, but the ground there is softer than drawn."
            meaning, x = "A soft layer lies under stiffer ground", (sounding.window.x,)
            yield Finding("slow layer", Severity.WARNING, Stage.SECTION, text, panel="Vs section", x=x, meaning=meaning)


FINDINGS: dict[Stage, Callable[[Results], Iterator[Finding]]] = {
    Stage.SURFACE_WAVES: _of_profiles,
    Stage.SECTION: _slow_layers,
}
