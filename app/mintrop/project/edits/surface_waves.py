"""Edits that pick, change and invert a project's dispersion curves. `index` is always that of a sounding."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from mintrop.messages.message import Message
from mintrop.messages.quantities import Speed
from mintrop.numerics.arrays import Floats, Ints
from mintrop.project.document import Project
from mintrop.project.results.geometry import require_geometry
from mintrop.project.results.interpretation import Results
from mintrop.project.results.surface_waves import (
    MOVED,
    fingerprint,
    has_moved,
    image_of,
    is_love,
    is_of_other_image,
    line_of_waves,
    noise_of,
    p_results,
    p_waves_of,
    picking_fingerprint,
    soundings_of,
    water_under,
)
from mintrop.surface_waves.curve import DispersionCurve
from mintrop.surface_waves.inversion import invert
from mintrop.surface_waves.noise.image import noise_image
from mintrop.surface_waves.noise.picking import disagreement, joined, noise_curve, noise_doubts
from mintrop.surface_waves.objective import FASTEST_VS, SLOWEST_VS
from mintrop.surface_waves.picking import doubts_about, picked_curve
from mintrop.surface_waves.sounding import Sounding
from mintrop.survey.errors import MintropError, Progress, no_progress

THINNEST = 0.05
"""Metres that a dragged layer keeps."""


def with_wave_settings(project: Project, **changes: Any) -> Project:
    """Other windows or records start without curves, and another kind of wave without profiles."""
    own = project.surface_waves
    changed = replace(project, surface_waves=replace(own, settings=replace(own.settings, **changes)))
    soundings = () if changed.surface_waves.settings.window != own.settings.window else own.soundings
    if line_of_waves(changed) is not line_of_waves(project):
        soundings = ()
    if is_love(changed) != is_love(project):
        soundings = tuple(replace(each, profile=None) for each in soundings)
    changed = replace(changed, surface_waves=replace(changed.surface_waves, soundings=soundings))
    soundings_of(changed)  # refuses a window that is too short
    return changed


def _with_soundings(project: Project, soundings: list[Sounding]) -> Project:
    own = replace(project.surface_waves, soundings=tuple(soundings), made_from=fingerprint(line_of_waves(project)))
    return replace(project, surface_waves=own)


def _with_curve(project: Project, index: int, curve: DispersionCurve) -> Project:
    """The project with a curve that the user has changed. With the last point goes its profile."""
    if has_moved(project):
        raise MintropError(MOVED)
    profile = soundings_of(project)[index].profile if len(curve) else None
    return _with_sounding(project, index, curve=curve, profile=profile, problem=None, edited=True)


def _with_sounding(project: Project, index: int, **changes: Any) -> Project:
    soundings = list(soundings_of(project))
    soundings[index] = replace(soundings[index], **changes)
    return _with_soundings(project, soundings)


def _picked(project: Project, sounding: Sounding, shot: int | None = None) -> Sounding:
    """The curve through the shots' ridges and the noise's. If only one of them gives any, a doubt says why."""
    manual = sounding.curve.take(sounding.curve.manual)
    settings = project.surface_waves.settings
    noise = noise_of(project, sounding.window)
    of_shots = of_noise = DispersionCurve.blank()
    longest = 0.0
    doubts = tuple[Message, ...]()
    problems = list[Message]()
    if project.line.records or not noise:
        try:
            image = image_of(line_of_waves(project), sounding.window, settings, shot)
            of_shots = picked_curve(image)
            longest = image.longest
            doubts += doubts_about(image)
        except MintropError as error:
            problems.append(error.message)
    if noise:
        try:
            of_noise = noise_curve(noise, settings.beamforming)
            longest = max(longest, noise_image(noise, settings.beamforming).longest)
            doubts += noise_doubts(noise, of_noise) + disagreement(manual, of_noise)
        except MintropError as error:
            problems.append(error.message)
    found, meeting = joined(of_shots, of_noise)
    if not len(found):
        problem = problems[0] if len(problems) == 1 else Message("several_errors", errors=tuple(problems))
        return Sounding(*sounding.window, manual, sounding.profile if len(manual) else None, problem, sounding.longest)
    beside = (abs(np.log(found.frequency[:, None] / manual.frequency)) < 0.02) & (found.mode[:, None] == manual.mode)
    curve = DispersionCurve.join([manual, found.take(~beside.any(axis=1))]).in_order()
    picked_with = picking_fingerprint(project, sounding.window)
    doubts += (*meeting, *problems)
    return Sounding(*sounding.window, curve, sounding.profile, None, longest, doubts, picked_with)


def _unless_all_fail(project: Project, soundings: list[Sounding]) -> Project:
    problems = [each.problem for each in soundings if each.problem]
    if len(problems) == len(soundings):
        raise MintropError(problems[len(problems) // 2])
    return _with_soundings(project, soundings)


def with_curves(project: Project, progress: Progress = no_progress) -> Project:
    """Pick each window's curve from the stack of its shots. Manual points stay. Raises if no window has a ridge."""
    if project.line.records:
        require_geometry(line_of_waves(project))
    soundings = soundings_of(project)
    found = []
    for done, sounding in enumerate(soundings):
        progress(done / len(soundings))
        found.append(_picked(project, sounding))
    return _unless_all_fail(project, found)


def with_curve_of_shot(project: Project, index: int, shot: int) -> Project:
    """Pick one window's curve from a single shot."""
    require_geometry(line_of_waves(project))
    if (found := _picked(project, soundings_of(project)[index], shot)).problem:
        raise MintropError(found.problem)
    return _with_sounding(project, index, **vars(found))


def with_profiles(results: Results, progress: Progress = no_progress) -> Project:
    """Invert the curves that have changed, or all if none has.

    They are picked first if there are none, or if the image has changed and the user has edited none.
    """
    project = results.project
    section = p_results(results)
    before = soundings_of(project)
    outdated = any(is_of_other_image(project, each) for each in before) and not any(each.edited for each in before)
    if outdated or not any(len(each.curve) for each in before):
        project = with_curves(project, lambda _: progress(0.0))
    soundings = list(soundings_of(project))
    picked = [index for index, each in enumerate(soundings) if len(each.curve)]
    due = [index for index in picked if not soundings[index].fresh] or picked
    for done, index in enumerate(due):
        sounding = soundings[index]
        own = partial(lambda before, share: progress((before + share) / len(due)), done)
        try:
            p_waves = p_waves_of(section, sounding.window)
            profile, curve = invert(
                sounding.curve,
                p_waves,
                water=water_under(project, section, sounding.window),
                love=is_love(project),
                longest=sounding.longest_measured,
                progress=own,
            )
        except MintropError as error:
            soundings[index] = replace(sounding, profile=None, problem=error.message)
        else:
            doubts = dict.fromkeys(
                (*sounding.doubts, *[Message("ridge_left_out")] * (len(curve) < len(sounding.curve)))
            )
            soundings[index] = replace(sounding, curve=curve, profile=profile, problem=None, doubts=tuple(doubts))
    if not any(each.profile for each in soundings):
        raise MintropError(next(each.problem for each in soundings if each.problem))
    return _with_soundings(project, soundings)


def with_given_curve(project: Project, curve: DispersionCurve, x: Floats | None = None) -> Project:
    """The project with a curve from elsewhere in place of its own. Each point goes to the window nearest to its `x`.

    Without records, each `x` makes a window. Without an `x`, the curve is the middle window's.
    """
    if project.line.records:
        soundings = list(soundings_of(project))
    else:
        soundings = [Sounding(at, at) for at in ([0.0] if x is None else np.unique(x).tolist())]
    middles = np.array([each.window.x for each in soundings])
    nearest = np.full(len(curve), len(middles) // 2) if x is None else abs(x[:, None] - middles).argmin(axis=1)
    for index in np.unique(nearest).tolist():
        own = curve.take(nearest == index).in_order()
        left, right = soundings[index].left, soundings[index].right
        soundings[index] = Sounding(left, right, own, longest=float(own.wavelength.max()), edited=True)
    return _with_soundings(project, soundings)


def add_point(project: Project, index: int, frequency: float, velocity: float, error: float, mode: int) -> Project:
    """Add a manual point, as the curve's last."""
    _require_possible(frequency, velocity)
    point = DispersionCurve(np.array([frequency]), np.array([velocity]), np.array([error]), np.array([mode]))
    curve = DispersionCurve.join([soundings_of(project)[index].curve, point.put([0], manual=True)])
    return _with_curve(project, index, curve)


def move_point(project: Project, index: int, point: int, frequency: float, velocity: float) -> Project:
    """Move a point, which becomes manual. Its error stays the same share of its velocity."""
    _require_possible(frequency, velocity)
    curve = soundings_of(project)[index].curve
    error = curve.error[point] * velocity / curve.velocity[point]
    return _with_curve(
        project, index, curve.put([point], frequency=frequency, velocity=velocity, error=error, manual=True)
    )


def _require_possible(frequency: float, velocity: float) -> None:
    if not (frequency >= 0.5 and SLOWEST_VS <= velocity <= FASTEST_VS):
        raise MintropError(Message("point_out_of_range", least=Speed(SLOWEST_VS), most=Speed(FASTEST_VS)))


def delete_points(project: Project, index: int, points: Ints) -> Project:
    """Take points out of a curve."""
    curve = soundings_of(project)[index].curve
    return _with_curve(project, index, curve.take(~np.isin(np.arange(len(curve)), points)))


def set_mode(project: Project, index: int, points: Ints, mode: int) -> Project:
    """Give points a mode, which they then keep."""
    return _with_curve(project, index, soundings_of(project)[index].curve.put(points, mode=mode, manual=True))


def move_layer(
    project: Project, index: int, layer: int, *, vs: float | None = None, top: float | None = None
) -> Project:
    """Give a layer of a profile another Vs, or its top another depth between its neighbours'."""
    profile = soundings_of(project)[index].profile
    assert profile is not None
    tops: Floats = np.append(profile.top, np.inf)
    speeds = profile.vs.copy()
    if vs is not None:
        speeds[layer] = np.clip(vs, SLOWEST_VS, FASTEST_VS)
        speeds[-1] = speeds.max()  # a slower half-space would guide no waves
    if top is not None and tops[layer + 1] - tops[layer - 1] > 2 * THINNEST:
        tops[layer] = np.clip(top, tops[layer - 1] + THINNEST, tops[layer + 1] - THINNEST)
    return _with_sounding(project, index, profile=replace(profile, top=tops[:-1], vs=speeds, edited=True))
