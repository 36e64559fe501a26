"""The depth to a velocity."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from mintrop.api.inputs import Answers, File, project_of_picks, warn, warn_of_findings, with_boreholes
from mintrop.figures.charts.subject import Drawing, subject_of
from mintrop.figures.export import export_depths
from mintrop.layered.inversion.priors import Priors
from mintrop.layered.refinement import RefineSettings
from mintrop.numerics.arrays import Bools, Floats
from mintrop.project.edits.horizons import with_depths, with_horizon
from mintrop.project.findings.horizons import OF_DEPTHS
from mintrop.project.results.horizons import require_depths, require_horizon
from mintrop.project.results.interpretation import Results, interpret
from mintrop.project.sheet import Sheet
from mintrop.survey.errors import one_of
from mintrop.survey.picks import Picks
from mintrop.survey.units import Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Horizon:
    """The depth at which the ground first reaches a velocity, as `depth_to` returns it, with an entry per station."""

    def __init__(self, results: Results) -> None:
        self._results = results
        self._profile = require_horizon(results)

    @property
    def velocity(self) -> float:
        """That velocity, in m/s."""
        return self._profile.velocity

    @property
    def x(self) -> Floats:
        """The position of each station in metres."""
        return self._profile.x.copy()

    @property
    def depth(self) -> Floats:
        """The depth in metres; NaN where the rays do not reach the velocity."""
        return self._profile.depth.copy()

    @property
    def depth_low(self) -> Floats:
        """The shallow edge of the 95 % band in metres. Where the velocity is not reached, it lies deeper than this."""
        return self._profile.low.copy()

    @property
    def depth_high(self) -> Floats:
        """The deep edge of the band in metres; NaN where the velocity is not reached."""
        return self._profile.high.copy()

    @property
    def covered(self) -> Bools:
        """Whether the rays reach the velocity."""
        return self._profile.covered

    @property
    def ground(self) -> str:
        """The kind of ground that the picks show: "sharp", "gradual" or "undecided"."""
        return str(require_depths(self._results).kind)

    def to(self, velocity: float) -> "Horizon":
        """The horizon of another velocity, from the same models and so at once.

        Parameters
        ----------
        velocity
            In m/s.
        """
        return Horizon(replace(self._results, project=with_horizon(self._results.project, float(velocity))))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the horizon and its band in metres, and return the axes.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on. With None, a new pyplot figure is made.
        """
        from mintrop.figures.plotting import plot_on

        return plot_on(ax, subject_of(self._results, Sheet(), Drawing.DEPTHS, Units.METRES).chart, Units.METRES)

    def write(self, path: File, *, units: str = "m") -> None:
        """Write the horizon as a table, a figure, a drawing or a project.

        Parameters
        ----------
        path
            A file ending in .csv, .xlsx, .png, .svg, .pdf, .dxf or .mintrop.
        units
            "m" or "ft".
        """
        project = replace(self._results.project, units=one_of(Units, units))
        warn(export_depths(replace(self._results, project=project), Path(path), project.sheet))


def depth_to(
    picks: Picks,
    velocity: float,
    *,
    layers: int | None = None,
    priors: Priors | None = None,
    boreholes: File | None = None,
    reading: Answers = None,
) -> Horizon:
    """The depth at which the ground first reaches a velocity, from layered and smooth models together.

    Parameters
    ----------
    picks
        First breaks with their positions; at least 12.
    velocity
        In m/s.
    layers
        The number of layers of the layered models, from 2 to 5. With None it is found from the picks.
    priors
        What the models assume of the ground.
    boreholes
        A table of boreholes, to draw and to calibrate on.
    reading
        How to read that table, where it leaves something open, such as {"top": 3}.
    """
    project = with_horizon(project_of_picks(picks, layers, "horizon"), float(velocity))
    project = with_boreholes(project, boreholes, reading)
    before = interpret(project.with_pick_set(refining=RefineSettings(priors=priors or Priors())))
    results = interpret(with_depths(before), before)
    warn_of_findings(results, OF_DEPTHS)
    return Horizon(results)
