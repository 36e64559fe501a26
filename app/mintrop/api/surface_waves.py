"""Shear-wave velocity from surface waves."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from mintrop.api.inputs import Answers, File, Records, project_of_records, warn, warn_of_findings
from mintrop.formats.reading import Reading
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Floats, Ints
from mintrop.project.edits.attach import attach_picks
from mintrop.project.edits.importing import Kind, add_files
from mintrop.project.edits.surface_waves import with_profiles, with_wave_settings
from mintrop.project.findings.finding import Stage
from mintrop.project.results.interpretation import interpret
from mintrop.project.results.surface_waves import site_classes
from mintrop.surface_waves.profile import Profile
from mintrop.surface_waves.sounding import Sounding, with_their_profiles
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Picks


@dataclass(frozen=True, eq=False)
class VsProfile:
    """The shear-wave velocity under the window whose middle is at `x`, down to `depth_reached`. Units are m, s and Hz.

    `top`, `vs`, `vs_low` and `vs_high` have an entry per layer: its depth, its Vs, and the range that fits. `mean_vs`
    is the time average to 30 m or to the depth reached, whichever is less, and `mean_vs_range` its range. `vs30` is the
    same where the profile reaches 30 m, and otherwise None. `slow_layer` is the top and base of one, or None.
    `frequency`, `velocity`, `error` and `mode` have an entry per point of the dispersion curve. `site_classes` has,
    for each building code, the classes that the range allows with their probabilities, the likeliest first. Those are
    NaN where the profile stops short of 30 m.
    """

    x: float
    top: Floats
    vs: Floats
    vs_low: Floats
    vs_high: Floats
    depth_reached: float
    mean_vs: float
    mean_vs_range: tuple[float, float]
    vs30: float | None
    slow_layer: tuple[float, float] | None
    frequency: Floats
    velocity: Floats
    error: Floats
    mode: Ints
    site_classes: dict[str, dict[str, float]] = field(default_factory=dict)


def masw(
    records: Records,
    picks: Picks | None = None,
    *,
    offsets: tuple[float, float] | None = None,
    times: tuple[float, float] | None = None,
    window: float | None = None,
    love: bool | None = None,
    noise: File | None = None,
    stations: File | None = None,
    geometry: File | None = None,
    topography: File | None = None,
    reading: Answers = None,
) -> list[VsProfile]:
    """Vs with depth from the ground roll: one profile for a single spread, and one for each window of a long line.

    Parameters
    ----------
    records
        A record file, a folder of them or a list of either; or ObsPy streams as `read_records` gives them.
    picks
        First breaks of P waves on those records. Their section gives Vp and the water table.
    offsets
        The least and the greatest offset to use, in metres.
    times
        The start and the end of the time window, in seconds.
    window
        The length of line in metres that gives each profile. Windows overlap by half.
    love
        Whether the waves are Love's. With None they are Rayleigh's, unless the records say that they are cross-line.
    noise
        A folder of records of ambient noise, whose long waves reach deeper.
    stations
        A table of the positions of the noise's stations, if its headers do not give them.
    geometry
        A geometry table, which replaces the positions in the headers of files.
    topography
        A table of distance and elevation, on which the shots and geophones are laid.
    reading
        How to read the files, where they leave something open, such as {"spacing": 2}.
    """
    for name, pair in (("offsets", offsets), ("times", times)):
        if pair is not None and np.shape(pair) != (2,):
            raise MintropError(f"{name} takes two numbers, the least and the greatest, not {pair!r}.")
    project = project_of_records(records, geometry, topography, reading)
    files = [(kind, Path(path)) for kind, path in ((Kind.NOISE, noise), (Kind.STATIONS, stations)) if path]
    added = add_files(project, files, Reading(), strict=True)
    project = added.value
    warn(added.notes)
    if picks is not None:
        attached = attach_picks(project, picks, "The picks")
        project = attached.value
        warn(attached.notes)
    (nearest, farthest), (start, end) = ((None, None) if pair is None else pair for pair in (offsets, times))
    project = with_wave_settings(
        project, nearest=nearest, farthest=farthest, start=start, end=end, window=window, love=love
    )
    results = interpret(project)
    if picks is not None and results.section is None:
        warn([Message("no_section_for_vp", cause=results.problem or "")])
    results = interpret(with_profiles(results), results)
    warn_of_findings(results, (Stage.SURFACE_WAVES,))
    return [_public(*each) for each in with_their_profiles(results.project.surface_waves.soundings)]


def _public(sounding: Sounding, profile: Profile) -> VsProfile:
    mean = profile.mean
    slow = profile.slow_layer
    curve = sounding.curve
    return VsProfile(
        sounding.window.x,
        *profile.rows,
        profile.depth,
        mean.velocity,
        (mean.low, mean.high),
        mean.velocity if mean.is_vs30 else None,
        (slow.top, slow.base) if slow else None,
        curve.frequency,
        curve.velocity,
        curve.error,
        curve.mode,
        {each.code.key: dict(each.classes) for each in site_classes(profile).by_code},
    )
