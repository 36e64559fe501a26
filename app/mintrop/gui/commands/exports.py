"""Exporting."""

from pathlib import Path
from typing import TYPE_CHECKING

from mintrop.figures.export import export_section
from mintrop.formats.geometry import write_geometry
from mintrop.formats.picks import write_picks
from mintrop.gui import dialogs
from mintrop.gui.widgets.plot import FIGURES
from mintrop.project.geometry import geometry_table
from mintrop.project.results import interpret

if TYPE_CHECKING:
    from mintrop.gui.window import Window

PICK_FILES = {"CSV table": ".csv", "pyGIMLi": ".sgt", "SeisImager": ".vs", "ReflexW": ".tom", "PyRefra": ".dat"}


def _export_section(window: "Window", kinds: dialogs.Kinds) -> None:
    session = window.session

    def write(path: Path) -> None:
        project, known = session.project, session.results
        session.write(path, lambda: export_section(interpret(project, known), path))

    dialogs.choose_output(window, "Export the section", f"{session.project.name} section", kinds, write)


def export_figure(window: "Window") -> None:
    """Export the section as a figure."""
    _export_section(window, FIGURES)


def export_table(window: "Window") -> None:
    """Export the section as a table."""
    _export_section(window, {"CSV table": ".csv"})


def export_picks(window: "Window") -> None:
    """Export the picks in any format."""
    session = window.session

    def write(path: Path) -> None:
        project = session.project
        session.write(path, lambda: write_picks(project.pick_table(), path, units=project.units))

    dialogs.choose_output(window, "Export the picks", f"{session.project.name} picks", PICK_FILES, write)


def export_geometry(window: "Window") -> None:
    """Export the geometry table."""
    session = window.session

    def write(path: Path) -> None:
        project = session.project
        session.write(path, lambda: write_geometry(geometry_table(project), path, units=project.units))

    dialogs.choose_output(
        window, "Export the geometry", f"{session.project.name} geometry", {"CSV table": ".csv"}, write
    )
