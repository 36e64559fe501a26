"""Writes a section or a chart in the format that a file's extension names."""

from collections.abc import Sequence
from pathlib import Path

from mintrop.figures.cad import export_drawing
from mintrop.figures.chart import Chart
from mintrop.figures.charts.horizons.pages import class_depths
from mintrop.figures.charts.layered.table import depth_listing
from mintrop.figures.charts.subject import Drawing
from mintrop.formats.exports.horizon import beside_section, horizon_columns
from mintrop.formats.exports.tomogram import TOMOGRAM_SUFFIXES, write_tomogram
from mintrop.formats.exports.workbook import write_table, write_workbook
from mintrop.formats.output import write_csv
from mintrop.formats.tables.section import section_columns
from mintrop.messages.message import Message
from mintrop.project.file.storage import SUFFIX, save_project
from mintrop.project.results.horizons import horizon_of, require_horizon
from mintrop.project.results.interpretation import Results
from mintrop.project.results.tomograms import latest
from mintrop.project.sheet import Sheet
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Wave
from mintrop.survey.units import Units

FIGURE_SUFFIXES = (".png", ".svg", ".pdf")
TABLE_SUFFIXES = (".csv", ".xlsx")
SECTION_SUFFIXES = (*TABLE_SUFFIXES, *FIGURE_SUFFIXES, ".dxf", SUFFIX)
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
        return export_sheet(results, path, sheet, Drawing.SECTION)
    if suffix == SUFFIX:
        save_project(project, path)
    elif suffix == ".dxf":
        export_drawing(results, path, sheet, Drawing.SECTION)
    else:
        columns = section_columns(section, project.units, ground)
        if horizon := horizon_of(results):
            columns |= beside_section(horizon, columns[f"x_{project.units}"], project.units)
        write_table(path, "Section", columns)
    return ()


def export_short_table(results: Results, path: Path) -> None:
    """Write the client's table of the section."""
    require_suffix([path], TABLE_SUFFIXES, "a table")
    columns = depth_listing(results).columns(results.project.units, rounded=True)
    write_table(path, "Depths", columns)


def export_depths(results: Results, path: Path, sheet: Sheet) -> tuple[Message, ...]:
    """Write the depth to the chosen velocity likewise. A workbook also has the depth to each class of ripping."""
    require_suffix([path], SECTION_SUFFIXES, "a depth to a velocity")
    project = results.project
    suffix = path.suffix.lower()
    columns = horizon_columns(require_horizon(results), project.units, project.line.topography)
    if suffix in FIGURE_SUFFIXES:
        return export_sheet(results, path, sheet, Drawing.DEPTHS)
    if suffix == SUFFIX:
        save_project(project, path)
    elif suffix == ".dxf":
        export_drawing(results, path, sheet, Drawing.DEPTHS)
    elif suffix == ".csv":
        write_csv(path, columns)
    else:
        classes = [class_depths(results)] if project.pick_set.wave is Wave.P else []
        write_workbook(path, {"Depth": columns} | {each.title: each.columns(project.units) for each in classes})
    return ()


def export_tomogram(results: Results, path: Path) -> tuple[Message, ...]:
    """Write the tomogram in use as a table, a grid, a figure or a project. Returns notes on what the file lacks."""
    require_suffix([path], TOMOGRAM_OUTPUTS, "a tomogram")
    project = results.project
    suffix = path.suffix.lower()
    if suffix in FIGURE_SUFFIXES:
        return export_sheet(results, path, project.sheet, Drawing.TOMOGRAM)
    if suffix == SUFFIX:
        save_project(project, path)
    else:
        write_tomogram(latest(project).tomogram, path, project.units, project.line.topography)
    return ()


def export_sheet(results: Results, path: Path, sheet: Sheet, drawing: Drawing) -> tuple[Message, ...]:
    """Write a drawing as a figure."""
    require_suffix([path], FIGURE_SUFFIXES, "a figure")
    from mintrop.figures.page import save_figure
    from mintrop.figures.sheet import sheet_figure

    return save_figure(sheet_figure(results, sheet, drawing), path, sheet.dpi)


def export_chart(chart: Chart, units: Units, path: Path) -> tuple[Message, ...]:
    """Write a chart as a figure, or its numbers as a table."""
    require_suffix([path], (*FIGURE_SUFFIXES, ".csv"), "a plot")
    if path.suffix.lower() == ".csv":
        write_csv(path, chart.columns(units))
        return ()
    from mintrop.figures.page import save_figure
    from mintrop.figures.plotting import chart_figure

    return save_figure(chart_figure(chart, units), path)
