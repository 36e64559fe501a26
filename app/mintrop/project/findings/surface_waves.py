"""Findings about the Vs profiles, and the slow layers that they show in the section."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from mintrop.messages.english.entry import Severity
from mintrop.messages.message import Message
from mintrop.messages.quantities import Length, Ordinal, Position, Speed
from mintrop.project.document import Project
from mintrop.project.findings.finding import Finding, Stage
from mintrop.project.findings.listing import OF_ONE_LINE
from mintrop.project.results.interpretation import Results
from mintrop.project.results.surface_waves import (
    CURVE_CHANGED,
    MOVED,
    fingerprint,
    has_moved,
    has_profiles,
    is_love,
    is_of_other_image,
    line_of_waves,
    p_results,
    p_waves_of,
    water_under,
)
from mintrop.surface_waves.diagnostics import KindAndMessage, curve_doubts, profile_doubts
from mintrop.surface_waves.refraction import depth_error
from mintrop.surface_waves.sounding import Sounding
from mintrop.survey.picks import Wave

OF_SURFACE_WAVES = (Stage.LINE, Stage.SURFACE_WAVES)
MEANING = "The shear-wave velocities have a limit"


def reported_stages(results: Results) -> tuple[Stage, ...]:
    """The stages whose findings bear on a report. A line of surface waves alone needs no first breaks."""
    return OF_SURFACE_WAVES if results.section is None and has_profiles(results.project) else OF_ONE_LINE


def _finding(kind: str, message: Message, basis: str) -> Finding:
    return Finding.of(kind, Stage.SURFACE_WAVES, message, panel="Dispersion", basis=basis, meaning=MEANING)


def _of_profiles(results: Results) -> Iterator[Finding]:
    project = results.project
    places = dict[KindAndMessage, list[Sounding]]()
    soundings = project.surface_waves.soundings
    if noise := project.surface_waves.noise:
        for message in (
            Message("stations_unplaced", names=noise.unplaced),
            Message("stations_unheard", names=noise.unheard),
            Message("noise_not_love", names=noise.stations if is_love(project) else ()),
        ):
            yield from [_finding("noise", message, "")] * bool(message.values["names"])
    if has_moved(project):
        yield _finding("curves moved", MOVED, fingerprint(line_of_waves(project)))
        return
    section = p_results(results) if any(each.profile for each in soundings) else None
    for sounding in soundings:
        for doubt in (
            *_curve_doubts(project, sounding),
            *profile_doubts(
                sounding, p_waves_of(section, sounding.window), water_under(project, section, sounding.window)
            ),
        ):
            places.setdefault(doubt, []).append(sounding)
    for (kind, message), where in places.items():
        basis = "".join(each.curve.fingerprint for each in where) * (message.severity is Severity.SERIOUS)
        x = tuple(Position(each.window.x) for each in where)
        windows = Message("in_windows", count=len(x), x=x)
        yield replace(_finding(kind, message.about(windows) if len(x) < len(soundings) else message, basis), x=x)


def _curve_doubts(project: Project, sounding: Sounding) -> Iterator[KindAndMessage]:
    curve = sounding.curve
    if sounding.problem:
        yield "no curve", sounding.problem
    for doubt in sounding.doubts if len(curve) else ():
        yield "noise" if doubt.kind.startswith("noise") else "image", doubt
    if is_of_other_image(project, sounding):
        yield "image changed", Message("image_changed")
    yield from curve_doubts(sounding)
    if sounding.profile and not sounding.fresh:
        yield "curve changed", CURVE_CHANGED
    unstated = project.surface_waves.settings.love is None and not project.line.component
    if sounding.fresh and sounding.fresh.p and unstated:
        yield "wave", Message("taken_as_rayleigh")


def _slow_layers(results: Results) -> Iterator[Finding]:
    section = results.section
    project = results.project
    for sounding in project.surface_waves.soundings if section and not has_moved(project) else ():
        assert section is not None
        if (
            sounding.fresh
            and (slow := sounding.fresh.slow_layer)
            and section.x[0] <= sounding.window.x <= section.x[-1]
        ):
            effect = Message("under_the_refractors")
            if found := depth_error(section.model, sounding.window, slow):
                proviso = Message("if_vp_falls") if project.pick_set.wave is Wave.P else ""
                effect = Message(
                    "refractor_too_deep",
                    layer=Ordinal(found.layer + 1),
                    depth=Length(found.depth),
                    error=Length(found.error),
                    proviso=proviso,
                )
            x = Position(sounding.window.x)
            message = Message(
                "slow_layer",
                top=Length(slow.top),
                base=Length(slow.base),
                x=x,
                velocity=Speed(slow.velocity),
                above=Speed(slow.above),
                effect=effect,
            )
            meaning = "A soft layer lies under stiffer ground"
            yield Finding.of("slow layer", Stage.SECTION, message, panel="Vs section", x=(x,), meaning=meaning)


FINDINGS: dict[Stage, Callable[[Results], Iterator[Finding]]] = {
    Stage.SURFACE_WAVES: _of_profiles,
    Stage.SECTION: _slow_layers,
}
