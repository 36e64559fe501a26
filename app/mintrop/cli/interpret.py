"""The commands that interpret picks."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from mintrop.cli import options as o
from mintrop.cli.records import Written
from mintrop.delay_time.settings import Method
from mintrop.figures.export import SECTION_SUFFIXES, export_section, require_suffix
from mintrop.formats.picks import PICK_SUFFIXES, read_picks, write_picks
from mintrop.formats.section import read_section
from mintrop.layered.forward import modelled_picks
from mintrop.project.results import interpret
from mintrop.survey.units import MS, Units


def section(
    inputs: o.Inputs,
    method: Annotated[Method, Option(help="How depths are found.")] = Method.TIME_TERM,
    outputs: o.Outputs = None,
    layers: o.Layers = None,
    velocities: o.Velocities = None,
    wave: o.WaveKind = None,
    geometry: o.Geometry = None,
    topography: o.Topography = None,
    units: o.Lengths = None,
    as_json: o.Json = False,
) -> None:
    """Make a depth section. Records without picks are picked first."""
    require_suffix(outputs or [], SECTION_SUFFIXES, "a section")
    o.protect_inputs(outputs or [], [*inputs, geometry, topography])
    project = o.with_choices(o.picked(o.opened(inputs, geometry, topography, units, wave)), layers, velocities)
    results = interpret(project.with_settings(method=method))
    found = results.require_section()
    o.warn(results.doubts)
    for path in outputs or ():
        export_section(results, path)
    if as_json:
        o.print_json(
            {"velocities_m_s": found.mean_velocities, "rms_ms": results.misfit / MS, "warnings": results.doubts}
        )
        return
    unit, depths = project.units, found.model.depths(found.x) / project.units.metres
    for index, velocity in enumerate(found.mean_velocities / unit.metres):
        top = f", top {depths[index].min():.1f} to {depths[index].max():.1f} {unit} deep" if index else ""
        print(f"Layer {index + 1}: {velocity:.0f} {unit.speed}{top}")
    print(f"RMS misfit: {results.misfit / MS:.2f} ms")


def forward(
    section_file: Annotated[Path, Argument(metavar="SECTION.csv", help="A section table.")],
    picks_file: Annotated[Path, Argument(metavar="PICKS", help="The shot and receiver pairs to model.")],
    outputs: Written,
    units: o.Lengths = None,
) -> None:
    """Trace rays through a section, and write the modelled times."""
    require_suffix(outputs, PICK_SUFFIXES, "picks")
    o.protect_inputs(outputs, [section_file, picks_file])
    units = units or Units.METRES
    model, picks = read_section(section_file), read_picks(picks_file, units=units)
    modelled, notes = modelled_picks(model.value.model, picks.value)
    o.warn(model.notes + picks.notes + notes)
    for path in outputs:
        o.warn(write_picks(modelled, path, units=units))
