"""The command that finds the shear-wave velocity from surface waves."""

from collections import Counter
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Option

from mintrop.cli import options as o
from mintrop.figures.charts.surface_waves.classes import class_words
from mintrop.figures.charts.surface_waves.profiles import LENGTH, profile_words
from mintrop.figures.charts.surface_waves.sheet import OUTPUTS, export_curves, export_surface_waves
from mintrop.figures.export import require_suffix
from mintrop.formats.records.noise import is_noise
from mintrop.numerics.kernels import compile_ahead
from mintrop.project.edits.importing import Kind, add_files, kind_of
from mintrop.project.edits.surface_waves import with_curves, with_profiles, with_wave_settings
from mintrop.project.findings.surface_waves import OF_SURFACE_WAVES
from mintrop.project.results.interpretation import interpret
from mintrop.project.results.surface_waves import has_moved, is_love, site_classes
from mintrop.rehearsal import tell_compiling
from mintrop.surface_waves.noise.image import pairs_of
from mintrop.surface_waves.profile import Profile
from mintrop.surface_waves.sounding import Sounding, with_their_profiles
from mintrop.survey.errors import MintropError
from mintrop.survey.units import MS


def masw(
    inputs: o.Inputs,
    outputs: o.Outputs = None,
    curve: Annotated[Path | None, Option(metavar="CURVE.csv", help="Write the dispersion curve here.")] = None,
    offsets: Annotated[str | None, Option(metavar="NEAR,FAR", help="Use only traces between these offsets.")] = None,
    times_ms: Annotated[str | None, Option(metavar="START,END", help="Use only this time window.")] = None,
    window: Annotated[float | None, Option(help="Make a profile for each window of this length.")] = None,
    love: Annotated[bool, Option("--love", help="The records are of cross-line motion: Love waves.")] = False,
    noise: Annotated[Path | None, Option(metavar="FOLDER", help="Records of noise, which reach deeper.")] = None,
    stations: Annotated[Path | None, Option(metavar="FILE", help="The positions of the noise's stations.")] = None,
    beamforming: Annotated[bool, Option("--beamforming", help="Image an array's noise by its beams.")] = False,
    geometry: o.Geometry = None,
    dropped: o.Dropped = None,
    topography: o.Topography = None,
    answers: o.Answers = None,
    units: o.Lengths = None,
    as_json: o.Json = False,
) -> None:
    """Find Vs with depth and the site class, from ground roll (MASW), from noise or from a dispersion curve.

    Any first breaks among the inputs give Vp and the water table.
    """
    require_suffix(outputs or [], OUTPUTS, "a Vs profile")
    require_suffix([curve] if curve else [], (".csv",), "a dispersion curve")
    o.protect_inputs([*(outputs or []), *([curve] if curve else [])], [*inputs, geometry, topography, stations])
    if curve and curve.absolute() in (path.absolute() for path in outputs or ()):
        raise MintropError(f"{curve.name} cannot hold both the curve and the profile.")
    extra = [(kind, path) for kind, path in ((Kind.NOISE, noise), (Kind.STATIONS, stations)) if path]
    if len(inputs) == 1 and inputs[0].exists():
        kind = kind_of(inputs[0], o.reading_of(answers, units))
        if kind in (Kind.TOPOGRAPHY, Kind.TABLE) or (
            not noise and kind is Kind.RECORDS and is_noise(inputs[0]) and (stations or not geometry)
        ):
            extra.append((Kind.NOISE if kind is Kind.RECORDS else Kind.CURVE, inputs[0]))
            inputs = []
    project = o.opened(inputs, geometry, topography, units, None, dropped, answers)
    added = add_files(project, extra, o.reading_of(answers, units), strict=True)
    project = added.value
    o.warn(added.notes)
    if extra and project.surface_waves.noise:
        pairs_of(project.surface_waves.noise)  # refuses stations without positions
    compile_ahead("surface_waves", tell=tell_compiling)
    changes: dict[str, Any] = _pair("--offsets", offsets, ("nearest", "farthest"), project.units.metres)
    changes |= _pair("--times-ms", times_ms, ("start", "end"), MS)
    changes |= {"window": window * project.units.metres} if window is not None else {}
    changes |= {"beamforming": True} if beamforming else {}
    project = with_wave_settings(project, **changes, **({"love": True} if love else {}))
    results = interpret(with_curves(project) if changes or noise or stations else project)
    picked = [each for each in results.project.surface_waves.soundings if len(each.curve)]
    if has_moved(results.project) or not (picked and all(each.fresh for each in picked)):
        results = interpret(with_profiles(results), results)
    told = o.tell_findings(results, OF_SURFACE_WAVES)
    soundings = results.project.surface_waves.soundings
    if curve:
        export_curves(results.project, curve)
    for path in outputs or ():
        o.warn(export_surface_waves(results, path))
    found = with_their_profiles(soundings)
    waves = "Love" if is_love(project) else "Rayleigh"
    if as_json:
        o.print_json(_summary([_entry(*each) for each in found]) | {"waves": waves} | told)
        return
    for sounding, profile in found:
        ends = " to ".join(LENGTH.text(x, project.units, 1) for x in dict.fromkeys(sounding.window))
        fit = f"{len(sounding.curve)} points of {waves} waves, fitted to {profile.misfit(sounding.curve):.1f} errors."
        print(f"{ends}: {fit} {profile_words(profile, project.units)}")
        print(class_words(profile, project.units))


def _pair(option: str, text: str | None, names: tuple[str, str], unit: float) -> dict[str, float]:
    try:
        values = [float(word) * unit for word in text.split(",")] if text is not None else None
        if values and not np.isfinite(values).all():
            raise ValueError
        return dict(zip(names, values, strict=True)) if values else {}
    except ValueError:
        raise MintropError(f"{option} takes two numbers with a comma between them, such as 5,60, not {text}.") from None


def _entry(sounding: Sounding, profile: Profile) -> dict[str, Any]:
    mean = profile.mean
    slow = profile.slow_layer
    classes = site_classes(profile)
    return {
        "x_m": sounding.window.x,
        "depth_reached_m": profile.depth,
        "vs30_m_s": mean.velocity if mean.is_vs30 else None,
        "mean_depth_m": mean.depth,
        "mean_vs_m_s": mean.velocity,
        "mean_vs_range_m_s": [mean.low, mean.high],
        "misfit": profile.misfit(sounding.curve),
        "slow_layer_m": [slow.top, slow.base] if slow else None,
        "vp_from_section": profile.from_section,
        "vs30_range_m_s": [classes.low, classes.high],
        "site_class_probabilities": {each.code.key: each.classes for each in classes.by_code},
    }


def _summary(entries: list[dict[str, Any]]) -> dict[str, Any]:
    """Of several profiles, the least depth and the median Vs30, which needs them all to reach 30 m."""
    depth = min(each["depth_reached_m"] for each in entries)
    speeds = [each["vs30_m_s"] for each in entries]
    totals = dict[str, Counter[str]]()
    for entry in entries:
        for code, classes in entry["site_class_probabilities"].items():
            for place, (name, share) in enumerate(classes.items()):
                totals.setdefault(code, Counter())[name] += share if np.isfinite(share) else place == 0
    return {
        "vs30_m_s": None if None in speeds else np.median(speeds),
        "depth_reached_m": depth,
        "site_classes": {code: [name for name, _ in total.most_common()] for code, total in totals.items()},
        "profiles": entries,
    }


COMMANDS = {"masw": masw}
