"""Inverting, and exporting a tomogram's grid."""

from functools import partial
from pathlib import Path

from mintrop.figures.charts.subject import Drawing
from mintrop.formats.exports.tomogram import write_tomogram
from mintrop.gui.action import Action
from mintrop.gui.files.exports import ask_output, export_figure
from mintrop.gui.session import Session
from mintrop.gui.shell import Shell
from mintrop.gui.watching import run_in_sight
from mintrop.project.edits.tomograms import inverted, with_smooth_start, with_tomogram
from mintrop.project.findings.listing import OF_TOMOGRAM
from mintrop.project.results.tomograms import latest

INVERTING = "Make a tomogram"
GRIDS = {"CSV table": ".csv", "Surfer grid": ".grd", "VTK": ".vtk"}


def invert(window: Shell) -> None:
    """Make a tomogram, as one edit."""
    run_in_sight(window, "Tomography", INVERTING, inverted, with_tomogram)


def show_smooth(window: Shell) -> None:
    """Bring up the tomogram from a smooth start, and make it if there is none."""
    run_in_sight(window, "Tomography", INVERTING, with_smooth_start, with_tomogram)


def layered_on_show(session: Session) -> bool:
    """Whether the tomogram in use has a layered start."""
    found = session.project.pick_set.tomograms
    return bool(found and not found[0].tomogram.smooth and not session.tasks.named(INVERTING))


def export_grid(window: Shell) -> None:
    """Export the tomogram's cells."""
    session = window.session

    def write(path: Path) -> None:
        project = session.project
        session.write(
            path, lambda _: write_tomogram(latest(project).tomogram, path, project.units, project.line.topography)
        )

    ask_output(window, OF_TOMOGRAM, "Export the tomogram", "tomogram", GRIDS, write)


# fmt: off
ACTIONS = (
    Action("export_tomogram", "Export tomogram figure…", partial(export_figure, drawing=Drawing.TOMOGRAM), "",
           lambda s: s.project.pick_set.tomograms, after="report"),
    Action("export_grid", "Export tomogram grid…", export_grid, "", lambda s: s.project.pick_set.tomograms,
           after="export_tomogram"),
    Action("invert", "Invert", invert, "Ctrl+T", lambda s: s.results.arrivals and not s.tasks.named(INVERTING), "grid",
           tip="Fit a grid of velocities to the picks", after="refine"),
    Action("smooth_start", "Smooth start", show_smooth, "", layered_on_show, after="invert",
           tip="See what the picks give without the layers' sharp boundaries"),
)
# fmt: on
