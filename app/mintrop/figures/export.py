"""Writes a project's section in the format that a file's extension names."""

from collections.abc import Sequence
from pathlib import Path

from mintrop.formats.output import write_csv
from mintrop.formats.section import section_columns
from mintrop.project.results import Results
from mintrop.project.storage import SUFFIX, save_project
from mintrop.survey.errors import MintropError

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
