"""The command that plans a survey."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Option

from mintrop.cli import options as o
from mintrop.demo import write_line
from mintrop.figures.charts.site.plan import layout_words, warnings_about
from mintrop.site.layout import Plan, SpreadLayout, lay_out
from mintrop.site.planning import Earth, apparent_depths, branches, is_slow, rule_of_thumb
from mintrop.survey.errors import MintropError
from mintrop.survey.units import MS, Units, in_full


def plan(
    velocities: Annotated[str, Option(metavar="A,B,C", help="The layers' velocities, from the top.")],
    thicknesses: Annotated[str, Option(metavar="A,B", help="The thickness of each layer but the last.")],
    dips: Annotated[str, Option(metavar="A,B", help="Each refractor's dip in degrees, or one for all.")] = "0",
    channels: Annotated[int, Option(help="The number of geophones.")] = 24,
    depth: Annotated[float | None, Option(help="The target depth; the deepest refractor's if left out.")] = None,
    spacing: Annotated[float | None, Option(help="A spacing in place of the proposed one.")] = None,
    write: Annotated[Path | None, Option(metavar="FOLDER", help="Write synthetic records of the plan here.")] = None,
    units: o.Lengths = None,
    as_json: o.Json = False,
) -> None:
    """Give the critical and crossover distances of expected layers, and a spread that sees them."""
    units = units or Units.METRES
    heights = _numbers("--thicknesses", thicknesses, units.metres)
    angles = _numbers("--dips", dips, 1.0)
    earth = Earth(
        _numbers("--velocities", velocities, units.metres),
        heights,
        angles * len(heights) if len(angles) == 1 else angles,
    )
    wanted = Plan(earth, channels, *(None if value is None else value * units.metres for value in (depth, spacing)))
    refractors = _refractors(earth)
    warnings = warnings_about(earth, units)
    layout = None
    try:
        layout = lay_out(wanted, units)
    except MintropError as error:
        if write:
            raise
        warnings.append(str(error))
    o.warn(warnings)
    if write and layout:
        write_line(write, layout.model, layout.shots, layout.receivers)
    if as_json:
        o.print_json({"refractors": refractors, "layout": layout and _layout(layout), "warnings": warnings})
        return
    for entry in refractors:
        distances = (
            f"{name} {entry[name + '_m'] / units.metres:.2f} {units}"
            for name in ("critical", "crossover")
            if np.isfinite(entry[name + "_m"])
        )
        print(f"Layer {entry['layer']}: {', '.join([*distances, *['hidden'] * entry['hidden']])}")
    if layout:
        print(
            *layout_words(layout, units),
            f"Shots at {', '.join(in_full(x) for x in layout.shots / units.metres)} {units}.",
            sep="\n",
        )


def _numbers(option: str, text: str, unit: float) -> tuple[float, ...]:
    try:
        return tuple(float(word) * unit for word in text.split(","))
    except ValueError:
        raise MintropError(f"{option} takes numbers between commas, such as 400,1500, not {text}.") from None


def _refractors(earth: Earth) -> list[dict[str, Any]]:
    ahead = branches(earth)
    back = branches(earth.mirrored())
    apparent = apparent_depths(earth)
    return [
        {
            "layer": index + 1,
            "depth_m": earth.depths[index],
            "critical_m": ahead[index].critical,
            "crossover_m": ahead[index].crossover,
            "reverse_critical_m": back[index].critical,
            "reverse_crossover_m": back[index].crossover,
            "rule_of_thumb_m": rule_of_thumb(earth, index),
            "hidden": ahead[index].hidden,
            "slow": is_slow(earth, index),
            "apparent_depth_m": apparent[index],
        }
        for index in range(1, len(ahead))
    ]


def _layout(layout: SpreadLayout) -> dict[str, Any]:
    return {
        "spacing_m": layout.spacing,
        "length_m": layout.length,
        "shots_x_m": layout.shots,
        "record_ms": layout.record_length / MS,
        "depth_reached_m": layout.reach,
        "geophones_by_shot_and_layer": layout.seeing,
    }


COMMANDS = {"plan": plan}
