"""The command that gives the depth to a velocity."""

from dataclasses import replace
from typing import Annotated

from typer import Option

from mintrop.cli import options as o
from mintrop.figures.charts.horizons.pages import horizon_words
from mintrop.figures.export import SECTION_SUFFIXES, export_depths, require_suffix
from mintrop.project.edits.horizons import with_depths, with_horizon, with_water
from mintrop.project.findings.horizons import OF_DEPTHS
from mintrop.project.results.horizons import require_depths, require_horizon
from mintrop.project.results.interpretation import interpret
from mintrop.survey.errors import MintropError
from mintrop.survey.units import MS


def depth(
    inputs: o.Inputs,
    to: Annotated[float | None, Option(metavar="V", help="The velocity whose depth is wanted.")] = None,
    outputs: o.Outputs = None,
    boreholes: o.BoreholeTable = None,
    water_level: Annotated[float | None, Option(help="The elevation of the water table.")] = None,
    stretch: Annotated[float | None, Option(help="The length of the stretches in the table of classes.")] = None,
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
    """Find the depth at which the ground first reaches a velocity. Records without picks are picked first."""
    require_suffix(outputs or [], SECTION_SUFFIXES, "a depth to a velocity")
    o.protect_inputs(outputs or [], [*inputs, geometry, topography, boreholes])
    project = o.opened(inputs, geometry, topography, units, wave, dropped, answers)
    unit = project.units.metres
    if to is None and not project.pick_set.horizon:
        raise MintropError("Say which velocity's depth is wanted, such as --to 2000.")
    project = project if to is None else with_horizon(project, to * unit)
    project = project if water_level is None else with_water(project, level=water_level * unit)
    project = project if stretch is None else project.with_site(stretches=(stretch * unit,))
    project = o.with_boreholes(o.with_choices(o.picked(project, "tomography"), layers, velocities), boreholes, answers)
    before = interpret(project)
    results = interpret(with_depths(before), before)
    table = require_depths(results)
    horizon = require_horizon(results)
    told = o.tell_findings(results, OF_DEPTHS)
    for path in outputs or ():
        o.warn(export_depths(results, path, replace(project.sheet, mapped=True) if mapped else project.sheet))
    if not as_json:
        print(horizon_words(horizon, project.units), o.worded(table.verdict), sep="\n")
        return
    ground = {"ground": table.kind, "sharp_probability": table.sharp, "layered_weight": table.layered}
    depths = {"x_m": horizon.x, "depth_m": horizon.depth, "depth_low_m": horizon.low, "depth_high_m": horizon.high}
    o.print_json({"velocity_m_s": horizon.velocity, **ground, "rms_ms": table.misfit / MS, **depths, **told})


COMMANDS = {"depth": depth}
