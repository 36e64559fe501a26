"""Writes a section or a chart in the format that a file's extension names."""

from collections.abc import Sequence
from pathlib import Path

from mintrop.figures.chart import Chart
from mintrop.formats.exports.dxf import write_dxf
from mintrop.formats.exports.tomogram import TOMOGRAM_SUFFIXES, write_tomogram
from mintrop.formats.exports.workbook import write_workbook
from mintrop.formats.output import write_csv
from mintrop.formats.tables.section import section_columns
from mintrop.messages.message import Message
from mintrop.project.file.storage import SUFFIX, save_project
from mintrop.project.results.interpretation import Results
from mintrop.project.results.tomograms import latest
from mintrop.project.sheet import Sheet
from mintrop.survey.errors import MintropError
from mintrop.survey.units import Units

FIGURE_SUFFIXES = (".png", ".svg", ".pdf")
SECTION_SUFFIXES = (".csv", ".xlsx", *FIGURE_SUFFIXES, ".dxf", SUFFIX)
REPORT_SUFFIXES = (".pdf", ".docx", ".xlsx")
TOMOGRAM_OUTPUTS = (*TOMOGRAM_SUFFIXES, *FIGURE_SUFFIXES, SUFFIX)


def require_suffix(paths: Sequence[Path], suffixes: Sequence[str], what: str) -> None:
    """Refuse, before any work is done, an output whose format is unknown."""
    for path in paths:
        if path.suffix.lower() not in suffixes:
            raise MintropError(f"{path.name} cannot be written: {what} goes in {', '.join(suffixes)} files.")


def export_section(results: Results, path: Path, sheet: Sheet | None = None) -> tuple[Message, ...]:
    """Write the section as a table, a figure, a drawing or a project. Returns notes on what the file lacks."""
    require_suffix([path], SECTION_SUFFIXES, "a section")
    project = results.project
    section = results.require_section()
    suffix = path.suffix.lower()
    sheet = sheet or project.sheet
    ground = project.line.topography
    if suffix in FIGURE_SUFFIXES:
        return export_sheet(results, path, sheet, tomogram=False)
    if suffix == SUFFIX:
        save_project(project, path)
    elif suffix == ".csv":
        write_csv(path, section_columns(section, project.units, ground))
    elif suffix == ".xlsx":
        write_workbook(path, {"Section": section_columns(section, project.units, ground)})
    elif sheet.mapped and not (ground and ground.mapped):
        raise MintropError(
            f"{path.name} cannot be in map coordinates: the line's topography has no easting and northing."
        )
    else:
        picks = results.arrivals.picks if results.arrivals else None
        write_dxf(
            section, picks, project.boreholes, path, sheet.units or project.units, ground if sheet.mapped else None
        )
    return ()


def export_tomogram(results: Results, path: Path) -> tuple[Message, ...]:
    """Write the tomogram in use as a table, a grid, a figure or a project. Returns notes on what the file lacks."""
    require_suffix([path], TOMOGRAM_OUTPUTS, "a tomogram")
    project = results.project
    suffix = path.suffix.lower()
    if suffix in FIGURE_SUFFIXES:
        return export_sheet(results, path, project.sheet, tomogram=True)
    if suffix == SUFFIX:
        save_project(project, path)
    else:
        write_tomogram(latest(project).tomogram, path, project.units, project.line.topography)
    return ()


def export_sheet(results: Results, path: Path, sheet: Sheet, tomogram: bool) -> tuple[Message, ...]:
    """Write the section or the tomogram as a figure."""
    require_suffix([path], FIGURE_SUFFIXES, "a figure")
    from mintrop.figures.page import save_figure
    from mintrop.figures.sheet import sheet_figure

    return save_figure(sheet_figure(results, sheet, tomogram), path, sheet.dpi)


def export_chart(chart: Chart, units: Units, path: Path) -> tuple[Message, ...]:
    """Write a chart as a figure, or its numbers as a table."""
    require_suffix([path], (*FIGURE_SUFFIXES, ".csv"), "a plot")
    if path.suffix.lower() == ".csv":
        write_csv(path, chart.columns(units))
        return ()
    from mintrop.figures.page import save_figure
    from mintrop.figures.plotting import chart_figure

    return save_figure(chart_figure(chart, units), path)
