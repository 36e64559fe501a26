"""Depth sections."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from mintrop.api.inputs import Answers, File, project_of_picks, warn, warn_of_findings, with_boreholes
from mintrop.figures.charts.subject import Drawing, subject_of
from mintrop.figures.export import export_section
from mintrop.formats.tables import section as section_files
from mintrop.layered.inversion.priors import Priors
from mintrop.layered.rays.forward import modelled_picks
from mintrop.layered.refinement import RefineSettings
from mintrop.layered.summary import summarise
from mintrop.numerics.arrays import Bools, Floats
from mintrop.project.document import Project
from mintrop.project.findings.listing import OF_SECTION
from mintrop.project.results.interpretation import Results
from mintrop.project.results.sections import AnyMethod, section_by
from mintrop.project.sheet import Sheet
from mintrop.survey.errors import MintropError, one_of
from mintrop.survey.picks import Picks
from mintrop.survey.units import Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Section:
    """A depth section, as `section` and `read_section` return it. Its arrays have a row per layer, from the top."""

    def __init__(self, results: Results) -> None:
        self._results = results
        self._section = results.require_section()

    @property
    def x(self) -> Floats:
        """The stations' positions in metres, one for each column of the other arrays."""
        return self._section.x.copy()

    @property
    def elevation(self) -> Floats:
        """The elevation of each layer's top in metres. The first row is the ground."""
        return self._section.model.elevations(self.x)

    @property
    def depth(self) -> Floats:
        """The vertical depth of each layer's top in metres. The first row is zero."""
        return self._section.model.depths(self.x)

    @property
    def depth_error(self) -> Floats:
        """The larger side of each depth's 95 % band in metres; NaN where the method gives none."""
        errors = self._section.depth_error
        return np.vstack([0 * self.x, np.nan * self.depth[1:] if errors is None else errors])

    @property
    def depth_low(self) -> Floats:
        """The shallow limit of each depth's 95 % band in metres; NaN where the method gives none."""
        return self._limit(0)

    @property
    def depth_high(self) -> Floats:
        """The deep limit of each depth's 95 % band in metres; NaN where the method gives none."""
        return self._limit(1)

    def _limit(self, side: int) -> Floats:
        band = self._section.band(self.x)
        return np.vstack([0 * self.x, band[side] if band else np.nan * self.depth[1:]])

    @property
    def covered(self) -> Bools:
        """Whether each layer's top is measured, and not interpolated."""
        return np.vstack([np.full(len(self.x), True), self._section.covered])

    @property
    def velocity(self) -> Floats:
        """Each layer's velocity in m/s: its thickness over the vertical time, or for the last that at its top."""
        return self._section.model.velocities(self.x)

    @property
    def measured_velocity(self) -> Floats:
        """For each layer, the length of the rays in it over their time, in m/s; NaN where there are none."""
        return summarise(self._section).ray_velocity

    def velocity_at(self, x: ArrayLike, depth: ArrayLike) -> Floats:
        """The velocity in m/s at any points; NaN above the ground. Below the deepest ray it is an extrapolation.

        Parameters
        ----------
        x
            Positions along the line, in metres.
        depth
            Vertical depths under the ground in metres, which broadcast with `x`.
        """
        model = self._section.model
        x, depth = np.broadcast_arrays(np.asarray(x, float), np.asarray(depth, float))
        return model.velocity_at(x.ravel(), model.ground.at(x.ravel()) - depth.ravel()).reshape(x.shape)

    @property
    def misfit(self) -> float:
        """The RMS of picked minus ray-traced times in seconds; NaN for a section that was read from a file."""
        return self._results.misfit

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the section with its bands in metres, and return the axes.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on. With None, a new pyplot figure is made.
        """
        from mintrop.figures.plotting import plot_on

        return plot_on(ax, subject_of(self._results, Sheet(), Drawing.SECTION, Units.METRES).chart, Units.METRES)

    def write(self, path: File, *, units: str = "m") -> None:
        """Write the section as a table, a figure, a drawing or a project.

        Parameters
        ----------
        path
            A file ending in .csv, .xlsx, .png, .svg, .pdf, .dxf or .mintrop.
        units
            "m" or "ft".
        """
        project = replace(self._results.project, units=one_of(Units, units))
        warn(export_section(replace(self._results, project=project), Path(path)))


def section(
    picks: Picks,
    *,
    method: str = "raytrace",
    layers: int | None = None,
    velocities: Mapping[int, float] | None = None,
    faults: Iterable[float] = (),
    uniform: bool = False,
    priors: Priors | None = None,
    boreholes: File | None = None,
    reading: Answers = None,
) -> Section:
    """The depth section of these picks.

    Parameters
    ----------
    picks
        First breaks with their positions.
    method
        "raytrace" fits layers by ray tracing, and gives error bands. The delay-time methods are
        "time-term", "plus-minus", "grm" and "intercept".
    layers
        The number of layers, from 2 to 5. With None it is found from the picks.
    velocities
        Velocities in m/s to hold fixed, by the number of their layer, which counts from 1.
    faults
        The positions in metres at which the refractors may step. Only "raytrace" takes them.
    uniform
        Whether "raytrace" keeps each layer uniform. By default a velocity may rise with depth and vary along the line.
        The delay-time methods always have uniform layers.
    priors
        What "raytrace" assumes of the ground, such as `Priors(cover="uniform")`.
    boreholes
        A table of boreholes, to draw and to calibrate on.
    reading
        How to read that table, where it leaves something open, such as {"top": 3}.
    """
    project = with_boreholes(project_of_picks(picks, layers, "section"), boreholes, reading)
    settings = replace(project.settings, faults=tuple(faults))
    if settings.faults and one_of(AnyMethod, method) is not AnyMethod.RAYTRACE:
        raise MintropError("Only the method “raytrace” takes faults.")
    for layer, velocity in (velocities or {}).items():
        settings = settings.with_layer(layer - 1, velocity=float(velocity))
    found = Section(
        section_by(
            project.with_pick_set(
                settings=settings, refining=RefineSettings(uniform=bool(uniform), priors=priors or Priors())
            ),
            one_of(AnyMethod, method),
        )
    )
    warn_of_findings(found._results, OF_SECTION)
    return found


def read_section(path: File) -> Section:
    """A section table as a model.

    Parameters
    ----------
    path
        A table as `Section.write` makes it.
    """
    loaded = section_files.read_section(Path(path))
    warn(loaded.notes)
    return Section(Results(Project(Path(path).stem).with_pick_set(section=loaded.value), section=loaded.value))


def forward(section: Section, picks: Picks) -> Picks:
    """The same shot and receiver pairs, with the times and layers of the first arrivals through a section.

    Parameters
    ----------
    section
        The model to trace rays through.
    picks
        The pairs. Their times are not used.
    """
    modelled, notes = modelled_picks(section._section.model, picks)
    warn(notes)
    return modelled
