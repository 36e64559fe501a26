"""The command that writes a report."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from mintrop.cli import options as o
from mintrop.cli.options import Written
from mintrop.figures.export import require_suffix
from mintrop.project.file.storage import SUFFIX
from mintrop.project.findings.finding import Stage
from mintrop.project.results.interpretation import interpret
from mintrop.project.results.sections import AnyMethod, section_by


def report(
    project: Annotated[
        Path, Argument(metavar="PROJECT", help="A saved project, as it stands; or records or picks to refine.")
    ],
    outputs: Written,
    answers: o.Answers = None,
    units: o.Lengths = None,
) -> None:
    """Write a project's report as a PDF."""
    require_suffix(outputs, (".pdf",), "a report")
    from mintrop.figures.report.document import write_report

    opened = o.picked(o.opened([project], None, None, units, answers=answers))
    results = interpret(opened) if project.suffix.lower() == SUFFIX else section_by(opened, AnyMethod.RAYTRACE)
    o.tell_findings(results, tuple(Stage))
    for path in outputs:
        o.warn(write_report(results, path))
