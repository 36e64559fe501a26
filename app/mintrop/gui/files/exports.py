"""Exporting."""

from collections.abc import Callable, Collection
from pathlib import Path

from mintrop.figures.charts.subject import Drawing
from mintrop.figures.export import export_section, export_short_table
from mintrop.formats.picks.files import write_picks
from mintrop.formats.tables.geometry import write_geometry
from mintrop.gui import dialogs
from mintrop.gui.files.export_dialog import ExportDialog
from mintrop.gui.findings.handling import before_export
from mintrop.gui.shell import Shell
from mintrop.project.edits.geometry import geometry_table
from mintrop.project.findings.finding import Stage
from mintrop.project.findings.listing import OF_PICKS, OF_SECTION
from mintrop.project.results.amplitudes import with_amplitudes
from mintrop.project.results.interpretation import interpret

PICK_FILES = {"CSV table": ".csv", "pyGIMLi": ".sgt", "SeisImager": ".vs", "ReflexW": ".tom", "PyRefra": ".dat"}


def ask_output(
    window: Shell, stages: Collection[Stage], title: str, what: str, kinds: dialogs.Kinds, write: Callable[[Path], None]
) -> None:
    """Show the open findings of these stages, and then ask where to write."""
    name = f"{window.session.project.name} {what}"
    before_export(window, window.session, stages, lambda: dialogs.choose_output(window, title, name, kinds, write))


def export_figure(window: Shell, drawing: Drawing = Drawing.SECTION) -> None:
    """Export a drawing through the preview."""
    dialogs.show(ExportDialog(window, window.session, drawing))


def export_table(window: Shell, short: bool = False) -> None:
    """Export the section as a table: in full, or the `short` one for a client."""
    session = window.session
    export = export_short_table if short else export_section

    def write(path: Path) -> None:
        project = session.project
        known = session.results
        session.write(path, lambda _: export(interpret(project, known), path))

    kinds = {"CSV table": ".csv", "Excel workbook": ".xlsx"}
    ask_output(window, OF_SECTION, "Export the section", "depths" if short else "section", kinds, write)


def export_report(window: Shell) -> None:
    """Write the report through its preview."""
    from mintrop.gui.report.dialog import ReportDialog  # it brings Matplotlib, which the window starts without

    dialogs.show(ReportDialog(window, window.session))


def export_picks(window: Shell) -> None:
    """Export the picks in any format."""
    session = window.session

    def write(path: Path) -> None:
        project = session.project
        session.write(path, lambda _: write_picks(with_amplitudes(project).pick_table(), path, units=project.units))

    ask_output(window, OF_PICKS, "Export the picks", "picks", PICK_FILES, write)


def export_geometry(window: Shell) -> None:
    """Export the geometry table."""
    session = window.session

    def write(path: Path) -> None:
        project = session.project
        session.write(path, lambda _: write_geometry(geometry_table(project), path, units=project.units))

    ask_output(window, [Stage.LINE], "Export the geometry", "geometry", {"CSV table": ".csv"}, write)
