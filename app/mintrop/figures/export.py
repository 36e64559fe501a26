"""Writes a section or a chart in the format that a file's extension names."""

from collections.abc import Sequence
from pathlib import Path

from mintrop.figures.chart import Chart
from mintrop.formats.output import write_csv
from mintrop.formats.section import section_columns
from mintrop.project.results import Results
from mintrop.project.storage import SUFFIX, save_project
from mintrop.survey.errors import MintropError
from mintrop.survey.units import Units

FIGURE_SUFFIXES = (".png", ".svg", ".pdf")
SECTION_SUFFIXES = (".csv", *FIGURE_SUFFIXES, SUFFIX)


def require_suffix(paths: Sequence[Path], suffixes: Sequence[str], what: str) -> None:
    """Refuse, before any work is done, an output whose format is unknown."""
    for path in paths:
        if path.suffix.lower() not in suffixes:
            raise MintropError(f"{path.name} cannot be written: {what} goes in {', '.join(suffixes)} files.")


def section_facts(results: Results) -> str:
    """One line on how the section was made and how well it fits."""
    facts = [f"{results.project.pick_set.wave}-wave refraction", f"method: {results.require_section().method}"]
    if results.arrivals:
        facts.append(f"RMS misfit {1e3 * results.misfit:.2f} ms on {len(results.arrivals)} picks")
    return "  ·  ".join(facts)


def export_section(results: Results, path: Path) -> None:
    """Write the section as a table, a figure or a project."""
    require_suffix([path], SECTION_SUFFIXES, "a section")
    project, section, suffix = results.project, results.require_section(), path.suffix.lower()
    if suffix == ".csv":
        write_csv(path, section_columns(section, project.units, project.line.topography))
    elif suffix == SUFFIX:
        save_project(project, path)
    else:
        from mintrop.figures.page import save_figure
        from mintrop.figures.section import section_figure

        picks = results.arrivals.picks if results.arrivals else None
        title = project.name or "Depth section"
        save_figure(section_figure(section, picks, title, section_facts(results), results.doubts, project.units), path)


def export_chart(chart: Chart, units: Units, path: Path) -> None:
    """Write a chart as a figure, or its numbers as a table."""
    require_suffix([path], (*FIGURE_SUFFIXES, ".csv"), "a plot")
    if path.suffix.lower() == ".csv":
        write_csv(path, chart.columns(units))
        return
    from mintrop.figures.page import save_figure
    from mintrop.figures.plotting import chart_figure

    save_figure(chart_figure(chart, units), path)
