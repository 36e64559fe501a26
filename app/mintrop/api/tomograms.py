"""Tomograms."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from mintrop.api.inputs import File, project_of_picks, warn, warn_of_findings
from mintrop.figures.charts.subject import Drawing, subject_of
from mintrop.figures.export import export_tomogram
from mintrop.numerics.arrays import Floats
from mintrop.project.edits.tomograms import inverted
from mintrop.project.findings.listing import OF_TOMOGRAM
from mintrop.project.results.interpretation import Results, interpret
from mintrop.project.results.tomograms import latest
from mintrop.project.sheet import Sheet
from mintrop.survey.errors import one_of
from mintrop.survey.picks import Picks
from mintrop.survey.units import Units
from mintrop.tomography.settings import Start, TomographySettings

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Tomogram:
    """A grid of velocities, as `tomogram` returns it. Its arrays have an entry per cell, in rows from the top."""

    def __init__(self, results: Results) -> None:
        self._results = results
        self._grid = latest(results.project).tomogram

    @property
    def x(self) -> Floats:
        """The position of each cell's centre in metres."""
        return self._grid.centres[0].copy()

    @property
    def elevation(self) -> Floats:
        """The elevation of each cell's centre in metres."""
        return self._grid.centres[1].copy()

    @property
    def velocity(self) -> Floats:
        """Each cell's velocity in m/s; NaN where no rays sample it."""
        return self._grid.masked.copy()

    @property
    def coverage(self) -> Floats:
        """Roughly the number of rays that cross each cell."""
        return self._grid.coverage.copy()

    @property
    def misfit(self) -> float:
        """The RMS of picked minus modelled times in seconds."""
        return self._grid.rms

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the tomogram with its colour bar in metres, and return the axes.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on. With None, a new pyplot figure is made.
        """
        from mintrop.figures.plotting import plot_on

        return plot_on(ax, subject_of(self._results, Sheet(), Drawing.TOMOGRAM, Units.METRES).chart, Units.METRES)

    def write(self, path: File, *, units: str = "m") -> None:
        """Write the tomogram as a table, a grid, a figure or a project.

        Parameters
        ----------
        path
            A file ending in .csv, .grd (Surfer), .vtk, .png, .svg, .pdf or .mintrop.
        units
            "m" or "ft".
        """
        project = replace(self._results.project, units=one_of(Units, units))
        warn(export_tomogram(replace(self._results, project=project), Path(path)))


def tomogram(
    picks: Picks,
    *,
    start: str = "auto",
    error: float | None = None,
    smoothing: float | None = None,
    cell_size: float | None = None,
    layers: int | None = None,
) -> Tomogram:
    """Fit a grid of velocities to the picks.

    Parameters
    ----------
    picks
        First breaks with their positions; at least 12.
    start
        The starting model: "gradient", "delta-t-v", "profile" or "layered". "auto" lets the picks choose.
    error
        One error in seconds for every pick, from 1e-6 to 1, in place of their own.
    smoothing
        The weight of the roughness, from 1e-3 to 1e9. With None it is lowered until the picks are fitted.
    cell_size
        The width of the cells in metres. With None it follows from the geophone spacing.
    layers
        The number of layers of a layered start, from 2 to 5. With None it is found from the picks.
    """
    settings = TomographySettings(one_of(Start, start), error, smoothing, cell_size=cell_size)
    before = interpret(project_of_picks(picks, layers, "tomogram").with_pick_set(tomography=settings))
    results = interpret(inverted(before), before)
    warn_of_findings(results, OF_TOMOGRAM)
    return Tomogram(results)
