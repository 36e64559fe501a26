"""The command that compares the estimators of velocity."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mintrop.cli import options as o
from mintrop.delay_time.analysis import Analysis
from mintrop.delay_time.settings import Estimator
from mintrop.delay_time.velocity import Velocity
from mintrop.figures.charts.delay_time.velocity import estimators_of, velocity_listing
from mintrop.project.findings.listing import OF_SECTION
from mintrop.project.results.interpretation import interpret
from mintrop.survey.errors import MintropError


def velocity(
    inputs: o.Inputs,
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
    """Give each layer's velocity by every estimator. Records without picks are picked first."""
    project = o.with_choices(
        o.picked(o.opened(inputs, geometry, topography, units, wave, dropped, answers)), layers, velocities
    )
    results = interpret(project)
    if (analysis := results.analysis) is None:
        raise results.refusal
    told = o.tell_findings(results, OF_SECTION)
    o.warn(analysis.arrivals.notes if results.section is None else ())
    if as_json:
        o.print_json({"layers": [_layer(analysis, index) for index in range(analysis.count)]} | told)
        return
    for index in range(analysis.count):
        print(f"Layer {index + 1}")
        listing = velocity_listing(analysis, index, project.units)
        for row in range(len(listing)):
            name, _, *numbers, remark = (field.text(row, project.units) for field in listing.fields)
            zones = [
                f"{v} ± {e or '?'} {project.units.speed}" for v, e in zip(numbers[::2], numbers[1::2], strict=True) if v
            ]
            print(f"  {name:21}{', '.join([*zones, remark][: len(zones) + bool(remark)])}")


def _or_none(get: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return get(*arguments)
    except MintropError as error:
        o.warn([error.message])
        return None


def _layer(analysis: Analysis, index: int) -> dict[str, Any]:
    def numbers(name: str, found: Velocity | None) -> dict[str, float | None]:
        error = np.array(found.errors)[np.searchsorted(found.contacts, x)].mean() if found else None
        return {f"{name}_m_s": found.mean(x) if found else None, f"{name}_error_m_s": error}

    x = analysis.arrivals.stations
    entry = dict[str, Any](layer=index + 1)
    entry |= numbers("velocity", _or_none(analysis.velocity, index))
    for estimator in estimators_of(index) if index else [Estimator.DIRECT]:
        entry |= numbers(estimator.name.lower(), _or_none(analysis.estimate, index, estimator))
    if index:
        entry["dip_deg"] = entry["dip_corrected_m_s"] and analysis.refractors[index - 1].dip
    return entry


COMMANDS = {"velocity": velocity}
