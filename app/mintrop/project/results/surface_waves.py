"""A project's windows, dispersion images and soundings."""

import zlib
from functools import lru_cache

import numpy as np

from mintrop.formats.tables.site import building_codes
from mintrop.geometry.ground import station_means
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Ints
from mintrop.project.document import Project
from mintrop.project.gathers import gather_of
from mintrop.project.results.interpretation import OUT_OF_DATE, Results, results_of_wave
from mintrop.surface_waves.classes import Classification, classified
from mintrop.surface_waves.forward import PWaves
from mintrop.surface_waves.image import Image, dispersion_image
from mintrop.surface_waves.noise.coherency import Noise
from mintrop.surface_waves.profile import Profile
from mintrop.surface_waves.refraction import p_waves_under
from mintrop.surface_waves.settings import SurfaceWaveSettings
from mintrop.surface_waves.sounding import Sounding
from mintrop.surface_waves.spreads import Window, sides, windows
from mintrop.survey.errors import MintropError
from mintrop.survey.line import Line
from mintrop.survey.picks import Wave
from mintrop.survey.records import CROSS_LINE, VERTICAL
from mintrop.survey.topography import Topography

MOVED = Message("records_moved")
CURVE_CHANGED = Message("curve_changed")


def _recorded(line: Line) -> Ints:
    if not len(traces := np.flatnonzero(line.in_use & (line.traces.row >= 0))):
        raise MintropError("Surface waves need shot records. Picks alone do not hold them.")
    return traces


@lru_cache(8)
def fingerprint(line: Line) -> str:
    """A short text that changes with the line's records and with their positions."""
    places = np.round(1e3 * np.array([line.shot_x, line.traces.receiver_x])[:, line.traces.row >= 0] + 0.123)
    records = "".join([line.component, *(record.checksum for record in line.records)]).encode()
    return f"{zlib.crc32(places.astype('<i8').tobytes() + records):08x}"


@lru_cache(8)
def image_fingerprint(line: Line, settings: SurfaceWaveSettings) -> str:
    """A short text that changes with the settings, and with the traces and blows that go into an image."""
    traces = line.traces
    blows = [(blow.sign, blow.included) for shot in line.shots for blow in shot.blows]
    chosen = [settings.nearest, settings.farthest, settings.start, settings.end]
    words = repr(
        [[None if each is None else round(float(each), 4) for each in chosen], [int(np.prod(b)) for b in blows]]
    )
    return f"{zlib.crc32(words.encode() + np.array([traces.killed, traces.flipped, traces.dropped]).tobytes()):08x}"


def picking_fingerprint(project: Project, window: Window) -> str:
    """The same with the noise that goes into a window."""
    waves = project.surface_waves
    noise = noise_of(project, window)
    return image_fingerprint(line_of_waves(project), waves.settings) + (
        noise.fingerprint + "b" * waves.settings.beamforming if noise else ""
    )


def noise_of(project: Project, window: Window) -> Noise | None:
    """The noise, for the window that is nearest to its middle. An array beside the line goes with the middle window."""
    if not (noise := project.surface_waves.noise) or is_love(project):
        return None
    windows = [each.window for each in soundings_of(project)]
    x = np.nanmean(noise.easting) if noise.on_line else windows[len(windows) // 2].x
    return noise if min(windows, key=lambda each: abs(each.x - x)) == window else None


def has_waves(project: Project) -> bool:
    """Whether there is anything to find Vs from: records of shots, noise or a dispersion curve."""
    return bool(project.line.records or project.surface_waves.noise or project.surface_waves.soundings)


def site_classes(profile: Profile) -> Classification:
    """The classes that a profile allows in each building code."""
    return classified(profile, building_codes())


def is_of_other_image(project: Project, sounding: Sounding) -> bool:
    """Whether a sounding has automatic points from another image than the project now gives."""
    own = picking_fingerprint(project, sounding.window)
    return sounding.picked_with not in ("", own) and not sounding.curve.manual.all()


def has_moved(project: Project) -> bool:
    """Whether the project's soundings belong to other records or positions."""
    return bool(project.surface_waves.soundings) and project.surface_waves.made_from != fingerprint(
        line_of_waves(project)
    )


def soundings_of(project: Project) -> tuple[Sounding, ...]:
    """A sounding for each window along the line: the project's own, or blank ones if it has none that hold."""
    if project.surface_waves.soundings and not has_moved(project):
        return project.surface_waves.soundings
    if project.surface_waves.noise and not project.line.records:
        return (Sounding(0.0, 0.0),)
    return _blank(line_of_waves(project), project.surface_waves.settings.window)


@lru_cache(4)
def _blank(line: Line, length: float | None) -> tuple[Sounding, ...]:
    shots = np.unique(line.traces.shot[_recorded(line)]).tolist()
    found = windows([line.traces.receiver_x[line.recorded_traces_of(shot)] for shot in shots], length)
    return tuple(Sounding(*window) for window in found)


def profiled(project: Project) -> tuple[Sounding, ...]:
    """The soundings, or an error unless they have profiles that are up to date."""
    soundings = project.surface_waves.soundings
    if has_moved(project):
        raise MintropError(MOVED)
    if any(each.profile and not each.fresh for each in soundings):
        raise MintropError(CURVE_CHANGED)
    if not any(each.profile for each in soundings):
        raise MintropError("The surface waves have not been inverted for a Vs profile.")
    return soundings


def has_profiles(project: Project) -> bool:
    """Whether the surface waves have been inverted, up to date or not."""
    return any(each.profile for each in project.surface_waves.soundings)


def line_of_waves(project: Project) -> Line:
    """The line with the component that records the chosen waves, whichever the active pick set has."""
    line = project.line
    if is_love(project):
        return line.of_component(next((name for name in CROSS_LINE if name in line.components), ""))
    return line.of_component(VERTICAL) if line.component in CROSS_LINE else line


def is_love(project: Project) -> bool:
    """Whether the waves are Love's: as the user says, or if the geophones or all pick sets are of cross-line motion."""
    if (given := project.surface_waves.settings.love) is not None:
        return given
    if project.pick_set.component and VERTICAL in project.line.components:
        return False
    if len(project.line.components) > 1 or project.line.component in CROSS_LINE:
        return project.line.component in CROSS_LINE
    return all(each.wave in (Wave.S, Wave.SH) for each in project.pick_sets)


def sides_of(line: Line, window: Window, settings: SurfaceWaveSettings, shot: int | None = None) -> list[Ints]:
    """The traces of each side of a shot that goes into a window's image: of all shots, or of one."""
    traces = _recorded(line)
    traces = traces[~line.traces.killed[traces] & ((line.traces.shot[traces] == shot) | (shot is None))]
    columns = line.traces.shot[traces], line.shot_x[traces], line.traces.receiver_x[traces]
    return [traces[side] for side in sides(*columns, window, settings)]


@lru_cache(8)
def image_of(line: Line, window: Window, settings: SurfaceWaveSettings, shot: int | None = None) -> Image:
    """The dispersion image of a window, stacked over its shots or of one. Mutes and filters do not act on it."""
    return dispersion_image((gather_of(line, side) for side in sides_of(line, window, settings, shot)), settings)


@lru_cache(2)
def ground_along(line: Line) -> Topography:
    """The ground under the line's geophones."""
    if not len(used := line.traces.take(line.in_use)):
        return line.topography or Topography(np.zeros(1), np.zeros(1))
    return line.topography or Topography(*station_means(used.receiver_x, used.receiver_elevation))


def p_results(results: Results) -> Results | None:
    """The results of P waves, if they have a section that is up to date."""
    own = results_of_wave(results, shear=False)
    return own if own and own.section and own.section.method != OUT_OF_DATE else None


def p_waves_of(results: Results | None, window: Window) -> PWaves | None:
    """Vp under a window, if the section of these P-wave results reaches its middle."""
    section = results.section if results else None
    return p_waves_under(section.model, window) if section and section.x[0] <= window.x <= section.x[-1] else None


def water_under(project: Project, results: Results | None, window: Window) -> float | None:
    """The mean depth in metres of the water table that the user gave. `results` are those of P waves."""
    if not len(project.line.traces):
        return None
    x = np.linspace(*window, 25)
    model = results.section.model if results and results.section else None
    depths = project.site.water.depths(x, ground_along(project.line).elevation_at(x), model)
    return None if depths is None else max(float(depths.mean()), 0.0)


def holds_data(project: Project) -> bool:
    """Whether a project has a line, or noise or a dispersion curve without one."""
    return bool(len(project.line.traces)) or has_waves(project)
