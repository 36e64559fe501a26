"""The commands that interpret picks."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Argument, Option

from mintrop.cli import options as o
from mintrop.cli.options import Written
from mintrop.delay_time.suggestions import suggested_faults
from mintrop.figures.charts.layered.outlines import (
    break_sentences,
    layer_velocity_text,
)
from mintrop.figures.export import SECTION_SUFFIXES, TABLE_SUFFIXES, export_section, export_short_table, require_suffix
from mintrop.figures.quantity import Quantity
from mintrop.formats.picks.files import PICK_SUFFIXES, read_picks, write_picks
from mintrop.formats.tables.section import read_section
from mintrop.layered.inversion.priors import Cover, RockHead
from mintrop.layered.rays.forward import modelled_picks
from mintrop.layered.section import DepthSection
from mintrop.layered.summary import summarise
from mintrop.project.document import Project
from mintrop.project.edits.refining import with_priors
from mintrop.project.findings.listing import OF_SECTION
from mintrop.project.results.sections import AnyMethod, known_faults, section_by
from mintrop.survey.errors import MintropError
from mintrop.survey.units import MS, Units, in_full


def section(
    inputs: o.Inputs,
    method: Annotated[AnyMethod, Option(help="How depths are found.")] = AnyMethod.RAYTRACE,
    faults: Annotated[
        list[float] | None, Option("--fault", metavar="X", help="Let the refractors step here. May repeat.")
    ] = None,
    start: Annotated[
        Path | None, Option(metavar="SECTION.csv", help="A model to refine, in place of level layers.")
    ] = None,
    smoothing: Annotated[float | None, Option(help="Smooth more, or below 0 less, by this power of ten.")] = None,
    uniform: o.Uniform = False,
    cover: Annotated[Cover | None, Option(help="How the top layer's velocity changes with depth.")] = None,
    rock_head: Annotated[RockHead | None, Option(help="What is known of the deepest refractor's relief.")] = None,
    outputs: o.Outputs = None,
    short: Annotated[Path | None, Option(metavar="TABLE", help="Also write a short table for the client.")] = None,
    boreholes: o.BoreholeTable = None,
    mapped: o.Mapped = False,
    layers: o.Layers = None,
    velocities: o.Velocities = None,
    wave: o.WaveKind = None,
    geometry: o.Geometry = None,
    dropped: o.Dropped = None,
    topography: o.Topography = None,
    answers: o.Answers = None,
    units: o.Lengths = None,
    as_json: o.Json = False,
) -> None:
    """Make a depth section. Records without picks are picked first."""
    require_suffix(outputs or [], SECTION_SUFFIXES, "a section")
    require_suffix([short] if short else [], TABLE_SUFFIXES, "a table")
    o.protect_inputs([*(outputs or []), *([short] if short else [])], [*inputs, geometry, topography, start, boreholes])
    project = o.with_choices(
        o.picked(o.opened(inputs, geometry, topography, units, wave, dropped, answers)), layers, velocities
    )
    project = o.with_boreholes(project, boreholes, answers)
    if method is not AnyMethod.RAYTRACE and (faults or start or smoothing or cover or rock_head):
        raise MintropError("--fault, --start, --smoothing, --cover and --rock-head belong to --method raytrace.")
    known = {"cover": cover, "rock_head": rock_head}
    project = with_priors(project, **{name: value for name, value in known.items() if value})
    results = section_by(_for_refinement(o.with_uniform(project, uniform), faults, start, smoothing), method)
    found = results.require_section()
    likely = [
        in_full(x / project.units.metres, 1)
        for x in suggested_faults(results.assigned, known_faults(results.project, found))
    ]
    told = o.tell_findings(results, OF_SECTION)
    o.warn(f"The delay times step at {x} {project.units}. For a fault: --fault {x}" for x in likely)
    for path in outputs or ():
        o.warn(export_section(results, path, replace(project.sheet, mapped=True) if mapped else None))
    if short:
        export_short_table(results, short)
    if as_json:
        own = summarise(found)
        summary = {
            "velocities_m_s": found.mean_velocities,
            "measured_velocities_m_s": own.ray_velocity,
            "contacts_m": own.contacts,
            "faults_m": own.faults,
            "rms_ms": results.misfit / MS,
            "warnings": results.doubts,
        }
        o.print_json(summary | told | _appraisal(found))
    else:
        _print_summary(found, results.misfit, project.units)


def _appraisal(found: DepthSection) -> dict[str, Any]:
    if not (own := found.appraisal):
        return {}
    others = [
        {"name": each.name, "rms_ms": each.misfit / MS, "mean_depths_m": each.model.depths(found.x)[1:].mean(axis=1)}
        for each in own.alternatives
    ]
    holes = [
        {"layer": each.index + 1, "x_m": each.x, "drilled_m": top, "predicted_m": each.depth, "error_m": each.error}
        for each, (_, _, top) in zip(own.predictions, found.recipe.holds.depths if found.recipe else (), strict=True)
    ]
    return {
        "rms_after_delays_ms": own.net_misfit / MS,
        "advice": own.advice,
        "other_models": others,
        "other_layer_count": own.other_count or None,
        "boreholes": holes,
    }


def _print_summary(found: DepthSection, misfit: float, units: Units) -> None:
    own = summarise(found)
    for index, (least, _, most) in enumerate(np.transpose(own.depth) / units.metres):
        top = f"; top {least:.1f} to {most:.1f} {units} deep" if own.measured[index] > 0 else ""
        if np.isfinite(own.error[index]):
            top += f", usually within {own.error[index] / units.metres:.1f} {units}"
        if own.measured[index] < 1:
            top += f"; not measured under {(~found.covered[index - 1]).sum()} of {len(found.x)} stations"
        print(f"Layer {index + 1}: {layer_velocity_text(found, index, units)}{top}")
    for sentence in break_sentences(own, units):
        print(sentence)
    print(f"RMS misfit: {misfit / MS:.2f} ms")
    for hole in _appraisal(found).get("boreholes", ()):
        x, drilled, predicted, error = (
            Quantity.LENGTH.text(hole[f"{name}_m"], units) for name in ("x", "drilled", "predicted", "error")
        )
        print(f"Borehole at {x}: layer {hole['layer']} at {drilled}; without it, {predicted} ± {error}")
    if found.appraisal and (count := found.appraisal.other_count):
        print(f"A section of {count} layers is nearly as probable. To see it: --layers {count}")
    for advice in found.appraisal.advice if found.appraisal else ():
        print(o.worded(advice))


def _for_refinement(
    project: Project, faults: list[float] | None, start: Path | None, smoothing: float | None
) -> Project:
    marked = (*project.settings.faults, *(x * project.units.metres for x in faults or ()))
    project = project.with_settings(faults=marked)
    if smoothing is not None:
        project = project.with_pick_set(refining=replace(project.pick_set.refining, smoothing=smoothing))
    return project.with_pick_set(section=read_section(start).value) if start else project


def forward(
    section_file: Annotated[Path, Argument(metavar="SECTION.csv", help="A section table.")],
    picks_file: Annotated[Path, Argument(metavar="PICKS", help="The shot and receiver pairs to model.")],
    outputs: Written,
    answers: o.Answers = None,
    units: o.Lengths = None,
) -> None:
    """Trace rays through a section, and write the modelled times."""
    require_suffix(outputs, PICK_SUFFIXES, "picks")
    o.protect_inputs(outputs, [section_file, picks_file])
    units = units or Units.METRES
    model = read_section(section_file)
    picks = read_picks(picks_file, o.reading_of(answers, units))
    modelled, notes = modelled_picks(model.value.model, picks.value)
    o.warn(model.notes + picks.notes + notes)
    for path in outputs:
        o.warn(write_picks(modelled, path, units=units))


COMMANDS = {"section": section, "forward": forward}
