"""The command that makes a project, or a geometry table, of records that need more than their headers."""

from dataclasses import replace
from typing import Annotated

from typer import Option

from mintrop.cli import options as o
from mintrop.cli.options import Written
from mintrop.figures.export import require_suffix
from mintrop.formats.tables.geometry import write_geometry
from mintrop.project.edits.blows import stack_repeats
from mintrop.project.edits.geometry import geometry_table, with_component
from mintrop.project.edits.importing import load
from mintrop.project.edits.layout import from_tape
from mintrop.project.file.storage import SUFFIX, save_project
from mintrop.project.findings.finding import Stage
from mintrop.project.results.interpretation import Results
from mintrop.survey.errors import MintropError
from mintrop.survey.records import HeaderBytes

Bytes = Annotated[
    list[str] | None,
    Option(
        "--header-byte", metavar="NAME=BYTE", help=f"Where SEG-Y keeps {', '.join(vars(HeaderBytes()))}. May repeat."
    ),
]


def prepare(
    inputs: o.Inputs,
    outputs: Written,
    geometry: o.Geometry = None,
    dropped: o.Dropped = None,
    topography: o.Topography = None,
    tape: Annotated[bool, Option("--tape", help="Positions were measured along the ground.")] = False,
    stack: Annotated[bool, Option("--stack", help="Stack repeated blows, and subtract opposite ones.")] = False,
    component: Annotated[str | None, Option(help="Which of several components to use.")] = None,
    header_bytes: Bytes = None,
    answers: o.Answers = None,
    units: o.Lengths = None,
) -> None:
    """Write a project (.mintrop) for the other commands to take, or its geometry table (.csv)."""
    require_suffix(outputs, (SUFFIX, ".csv"), "a line")
    o.protect_inputs(outputs, [*inputs, geometry, topography])
    reading = o.reading_of(answers, units)
    reading = replace(reading, header_bytes=_header_bytes(header_bytes)) if header_bytes else reading
    loaded = load(inputs, reading, geometry=geometry, topography=topography)
    o.warn(loaded.notes)
    project = with_component(loaded.value, component) if component else loaded.value
    project = o.without_channels(project, dropped)
    project = replace(from_tape(project) if tape else project, units=units or project.units)
    if stack:
        stacked = stack_repeats(project)
        o.warn(stacked.notes)
        project = stacked.value
    o.tell_findings(Results(project), [Stage.LINE])
    for path in outputs:
        if path.suffix.lower() == SUFFIX:
            save_project(project, path)
        else:
            write_geometry(geometry_table(project), path, units=project.units)


def _header_bytes(given: list[str]) -> HeaderBytes:
    try:
        return HeaderBytes(**{name: int(byte) for name, byte in (text.split("=") for text in given)})
    except (TypeError, ValueError):
        raise MintropError(
            f"--header-byte takes a name and a byte, such as shot_x=73, not {' '.join(given)}."
        ) from None
