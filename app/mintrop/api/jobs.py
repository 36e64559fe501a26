"""Several lines on one map."""

from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mintrop.api.inputs import Answers, File, asking, warn, warn_of_findings
from mintrop.figures.charts.mapping.map import MapValue, map_chart
from mintrop.figures.charts.mapping.tables import crossing_listing
from mintrop.figures.job_export import export_job, hand_over, map_contents
from mintrop.formats.exports.maps.contents import station_columns
from mintrop.formats.reading import Reading
from mintrop.layered.inversion.priors import Priors
from mintrop.numerics.arrays import Floats
from mintrop.project.document import Project
from mintrop.project.edits.folders import load_job
from mintrop.project.edits.importing import Kind
from mintrop.project.edits.job import on_every_line
from mintrop.project.edits.processing import process_lines, with_choices, with_processed
from mintrop.project.edits.refining import with_priors
from mintrop.project.findings.mapping import OF_JOB
from mintrop.project.results.interpretation import Results
from mintrop.project.results.lines import state_of
from mintrop.project.results.mapping import cut_volumes, site_of
from mintrop.survey.errors import one_of
from mintrop.survey.units import Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Job:
    """Tied lines and the surface of their horizon, as `job` returns them."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._site = site_of(project)
        self._model = self._site.require_model()

    def depth_at(self, easting: ArrayLike, northing: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """The horizon's depth, and the shallow and the deep edge of its 95 % band, in metres; NaN far from the data.

        Parameters
        ----------
        easting, northing
            Positions in metres, which broadcast with each other.
        """
        points = np.asarray(easting, float) + 1j * np.asarray(northing, float)
        depth, low, high = self._model.band(np.ravel(points)).reshape(3, *np.shape(points))
        return depth, low, high

    @property
    def stations(self) -> dict[str, NDArray[Any]]:
        """The columns of the table of stations, with the tied depths in metres."""
        return station_columns(map_contents(self._project), Units.METRES)

    @property
    def crossings(self) -> dict[str, NDArray[Any]]:
        """The columns of the table of crossings, in metres."""
        return crossing_listing(self._site).columns(Units.METRES)

    @property
    def volumes(self) -> dict[str, float]:
        """The cut's "total_m3" and its "rock_m3" below the horizon, with the 95 % "rock_low_m3" and "rock_high_m3"."""
        names = "total_m3", "rock_m3", "rock_low_m3", "rock_high_m3"
        return dict(zip(names, cut_volumes(self._project)[:4], strict=True))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the map of the depth in metres, and return the axes.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on. With None, a new pyplot figure is made.
        """
        from mintrop.figures.plotting import plot_on

        return plot_on(ax, map_chart(replace(self._project, units=Units.METRES), MapValue.DEPTH), Units.METRES)

    def write(self, path: File, *, units: str = "m") -> None:
        """Write the surface as a table, a map or a file for GIS or CAD, or the job as a project.

        Parameters
        ----------
        path
            A file ending in .csv, .xlsx, .png, .svg, .pdf, .tif, .gpkg, .kmz, .xml, .dxf or .mintrop.
        units
            "m" or "ft". Positions, and files for GIS and CAD, are in the unit of the coordinate system.
        """
        warn(export_job(replace(self._project, units=one_of(Units, units)), Path(path)))

    def hand_over(self, folder: File, *, units: str = "m") -> None:
        """Write the report, the tables and every file for GIS and CAD, with an index.

        Parameters
        ----------
        folder
            It is made if it does not exist.
        units
            As for `write`.
        """
        warn(hand_over(replace(self._project, units=one_of(Units, units)), Path(folder)))


def job(
    lines: File | Iterable[File],
    *,
    coordinates: File | None = None,
    crs: str | None = None,
    ground: File | None = None,
    layers: int | None = None,
    velocity: float | None = None,
    priors: Priors | None = None,
    boreholes: File | None = None,
    accept_rock_head: bool = False,
    untied: Iterable[str] = (),
    cut: File | None = None,
    slope: float | None = None,
    reading: Answers = None,
) -> Job:
    """Pick and refine several lines, tie them, and map the top of their last layer or the depth to a velocity.

    Parameters
    ----------
    lines
        A folder of records, a pick file or a project for each line; or a job's folder, or a saved job.
    coordinates
        Two or more surveyed points of each line: a table, a GPX or KML file, or a shapefile.
    crs
        The projected coordinate system, by its EPSG code or its name.
    ground
        A terrain model, as a GeoTIFF or an ESRI ASCII grid.
    layers
        The number of layers of every line. With None it is found for each.
    velocity
        In m/s. With it, the horizon is the depth at which the ground reaches it.
    priors
        What every line's models assume of the ground, such as `Priors(cover="stiffening")`.
    boreholes
        A table of boreholes with their map positions, or an AGS file.
    accept_rock_head
        Whether a rock head that is only guessed from a log's descriptions calibrates the surface.
    untied
        The names of lines that keep their own depths, and are left out of the surface.
    cut
        The corners of a cut's floor: a table, a KML file or a shapefile.
    slope
        The cut's sides go so far across for 1 up. By default they are upright.
    reading
        How to read the tables, where they leave something open.
    """
    paths = [Path(each) for each in ([lines] if isinstance(lines, str | PathLike) else lines)]
    site = {Kind.COORDINATES: coordinates, Kind.TERRAIN: ground, Kind.BOREHOLES: boreholes, Kind.CUT: cut}
    with asking():
        loaded = load_job(paths, {kind: Path(path) for kind, path in site.items() if path}, crs, Reading.of(reading))
    names = [untied] if isinstance(untied, str) else list(untied)
    project = with_choices(loaded.value, layers, velocity, names, accept_rock_head, slope)
    if priors:
        project = on_every_line(project, lambda line: with_priors(line, **vars(priors)))
    processed = with_processed(project, process_lines(project))
    warn(loaded.notes + processed.notes)
    warn(f"{line.name}: {doubt}" for line in processed.value.lines for doubt in state_of(line).doubts)
    warn_of_findings(Results(processed.value), OF_JOB)
    return Job(processed.value)
