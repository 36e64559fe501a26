"""The command that writes a report."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from mintrop.cli import options as o
from mintrop.cli.options import Written
from mintrop.figures.export import REPORT_SUFFIXES, require_suffix
from mintrop.project.file.house_style import read_house_style, with_house_style
from mintrop.project.file.storage import SUFFIX
from mintrop.project.findings.mapping import OF_JOB
from mintrop.project.findings.surface_waves import reported_stages
from mintrop.project.results.interpretation import Results, interpret
from mintrop.project.results.job import job_lines
from mintrop.project.results.sections import AnyMethod, section_by
from mintrop.project.results.surface_waves import has_profiles


def report(
    projects: Annotated[
        list[Path],
        Argument(
            metavar="PROJECT...",
            help="Each a line or a job: a saved project as it stands, or records or picks to refine.",
        ),
    ],
    outputs: Written,
    style: Annotated[Path | None, Option(help="A house style, in place of the first project's layout.")] = None,
    answers: o.Answers = None,
    units: o.Lengths = None,
) -> None:
    """Write one report on the lines as .pdf or .docx, or its tables as .xlsx. The first line has its settings."""
    require_suffix(outputs, REPORT_SUFFIXES, "a report")
    o.protect_inputs(outputs, projects)
    from mintrop.figures.report.document import write_report

    house = read_house_style(style) if style else None
    own = list[Results]()
    for path in projects:
        opened = o.opened([path], None, None, units, answers=answers)
        opened = opened if has_profiles(opened) or opened.others else o.picked(opened)
        opened = with_house_style(opened, house) if house else opened
        own.append(interpret(opened) if path.suffix.lower() == SUFFIX else section_by(opened, AnyMethod.RAYTRACE))
    first = own[0].project
    lines = job_lines(own, first.report.lines if len(own) == 1 else ())
    for line in lines:
        o.tell_findings(line, reported_stages(line), f"{line.project.name}: " * (len(lines) > 1))
    o.tell_findings(lines[0], OF_JOB)
    if units:
        first = replace(first, report=replace(first.report, layout=replace(first.report.layout, units=units)))
    o.warn(dict.fromkeys(note for path in outputs for note in write_report(lines, first, path)))
