"""A project: everything that is saved, as one immutable value. An edit makes a new one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from mintrop.delay_time.settings import Settings
from mintrop.horizons.depths import DepthTable
from mintrop.layered.inversion.priors import Priors
from mintrop.layered.refinement import RefineSettings
from mintrop.layered.section import DepthSection, Holds, ModelStage
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Bools, Columns, Floats, Ints, Rows, column
from mintrop.project.appearance import Appearance
from mintrop.project.job import Dismissal, JobSite
from mintrop.project.report import Report
from mintrop.project.sheet import Sheet
from mintrop.site.settings import Site
from mintrop.surface_waves.sounding import SurfaceWaves
from mintrop.survey.boreholes import Boreholes
from mintrop.survey.line import Line
from mintrop.survey.picks import Gap, Picks, State, Wave
from mintrop.survey.units import Units
from mintrop.tomography.settings import TomographySettings
from mintrop.tomography.tomogram import VelocityGrid


@dataclass(frozen=True, eq=False)
class TracePicks(Columns):
    """A row per trace of the line; `time` is NaN where there is no pick.

    No time and a manual state mean that the user deleted the pick, and the automatic picker leaves the trace alone.
    `doubt` is the automatic picker's, from 0 to 1. `layer` is the user's choice, or 0. `peak` and `trough` are
    the times of the first swing where the user set them, and `amplitude` is its size as it was last measured.
    Where the automatic picker gave no time, `gap` says why, and `suggested` may hold its guess. `early_blow`
    is the time by which it found a weaker blow ahead of the real one.
    """

    time: Floats = column(float)
    error: Floats = column(float, np.nan)
    doubt: Floats = column(float, 0.0)
    state: Ints = column(np.int64, State.AUTOMATIC)
    layer: Ints = column(np.int64, 0)
    peak: Floats = column(float, np.nan)
    trough: Floats = column(float, np.nan)
    amplitude: Floats = column(float, np.nan)
    gap: Ints = column(np.int64, Gap.NONE)
    suggested: Floats = column(float, np.nan)
    early_blow: Floats = column(float, np.nan)

    @classmethod
    def blank(cls, count: int) -> Self:
        """No picks on this many traces."""
        return cls(np.full(count, np.nan))

    @property
    def withheld(self) -> Bools:
        """Which traces the automatic picker left without a pick, and the user has not seen to since."""
        return (self.gap != Gap.NONE) & np.isnan(self.time) & (self.state == State.AUTOMATIC)


@dataclass(frozen=True, eq=False)
class KeptModel:
    """A section that the user named, to come back to and to compare with."""

    name: str
    section: DepthSection


@dataclass(frozen=True, eq=False)
class Inverted:
    """A tomogram, the name of its starting model, and the fingerprint of the picks that it was fitted to."""

    name: str
    tomogram: VelocityGrid
    fitted_to: str


@dataclass(frozen=True)
class DepthInputs:
    """What the depths to each velocity were found from. `picks` is the fingerprint of those."""

    picks: str
    holds: Holds
    faults: tuple[float, ...]
    layer_count: int | None
    priors: Priors


@dataclass(frozen=True, eq=False)
class FoundDepths:
    """The depths to each velocity, and what they were found from."""

    table: DepthTable
    inputs: DepthInputs


@dataclass(frozen=True, eq=False)
class PickSet:
    """One picking of the line and its interpretation.

    `section` is a model that the user edited, refined or imported. While there is none, the section follows the picks.
    `stages` are those of the last refinement. `tomograms` has the latest from each starting model, the newest first.
    `horizon` is the velocity in m/s whose depth is drawn, from the `depths`. Where a line has records of P and of S
    waves, each set has its `component`, which is the line's while the set is active.
    """

    name: str = "Picks"
    wave: Wave = Wave.P
    picks: TracePicks = field(default_factory=lambda: TracePicks.blank(0))
    settings: Settings = field(default_factory=Settings)
    section: DepthSection | None = None
    refining: RefineSettings = field(default_factory=RefineSettings)
    stages: tuple[ModelStage, ...] = ()
    kept: tuple[KeptModel, ...] = ()
    tomography: TomographySettings = field(default_factory=TomographySettings)
    tomograms: tuple[Inverted, ...] = ()
    dismissed: tuple[Dismissal, ...] = ()
    appearance: Appearance = field(default_factory=Appearance)
    depths: FoundDepths | None = None
    horizon: float | None = None
    component: str = ""


@dataclass(frozen=True, eq=False)
class Project:
    """The line that is open, and in a `job` the `others`, among which it has this `place`.

    `active` indexes the pick set in use. `notes` are what was guessed or left out when the line's files were read.
    A line that is not `tied` keeps its own depths, and is left out of the job's surface. The units, the sheet and the
    report are those of the whole job.
    """

    name: str = ""
    line: Line = field(default_factory=Line)
    pick_sets: tuple[PickSet, ...] = (PickSet(),)
    active: int = 0
    units: Units = Units.METRES
    notes: tuple[Message, ...] = ()
    boreholes: Boreholes = field(default_factory=Boreholes.none)
    site: Site = field(default_factory=Site)
    sheet: Sheet = field(default_factory=Sheet)
    report: Report = field(default_factory=Report)
    surface_waves: SurfaceWaves = field(default_factory=SurfaceWaves)
    tied: bool = True
    job: JobSite | None = None
    others: "tuple[Project, ...]" = ()
    place: int = 0

    def __post_init__(self) -> None:
        if not 0 <= self.active < len(self.pick_sets):
            raise ValueError("the active pick set does not exist")
        if any(len(pick_set.picks) != len(self.line.traces) for pick_set in self.pick_sets):
            raise ValueError("the picks do not match the traces")
        if not 0 <= self.place <= len(self.others) or any(each.job or each.others for each in self.others):
            raise ValueError("the lines do not make one job")
        object.__setattr__(self, "line", self.line.of_component(self.pick_set.component))

    @property
    def title(self) -> str:
        """The job's name, or else the line's."""
        return (self.job and self.job.name) or self.name

    @property
    def lines(self) -> "tuple[Project, ...]":
        """Each line as a project of its own, in the job's order."""
        own = replace(self, job=None, others=(), place=0) if self.job else self
        return (*self.others[: self.place], own, *self.others[self.place :])

    def with_lines(self, lines: "Sequence[Project]", place: int | None = None) -> "Project":
        """The job with these lines, of which the one at `place` is open."""
        place = min(self.place, len(lines) - 1) if place is None else place
        shared: dict[str, Any] = {"units": self.units, "sheet": self.sheet, "report": self.report}
        others = (*lines[:place], *lines[place + 1 :])
        return replace(lines[place], job=self.job or JobSite(), others=others, place=place, **shared)

    def opened(self, place: int) -> "Project":
        """The same job with another line open."""
        return self if place == self.place else self.with_lines(self.lines, place)

    def with_job(self, **changes: Any) -> Self:
        """A copy in which fields of the job are replaced. A single line becomes a job."""
        return replace(self, job=replace(self.job or JobSite(), **changes))

    @property
    def pick_set(self) -> PickSet:
        """The pick set in use."""
        return self.pick_sets[self.active]

    @property
    def picks(self) -> TracePicks:
        """The picks in use."""
        return self.pick_set.picks

    @property
    def settings(self) -> Settings:
        """The settings of the pick set in use."""
        return self.pick_set.settings

    def pick_table(self, index: int | None = None) -> Picks:
        """The picks of a set (the active one by default) with their positions. Those of killed traces are disabled."""
        pick_set = self.pick_sets[self.active if index is None else index]
        line = self.line.of_component(pick_set.component)
        picks = pick_set.picks
        files, channels, _ = line.origins
        return Picks(
            shot_x=line.shot_x,
            receiver_x=line.traces.receiver_x,
            time=picks.time,
            shot_elevation=line.per_trace("elevation"),
            receiver_elevation=line.traces.receiver_elevation,
            error=picks.error,
            layer=picks.layer,
            state=np.where(line.traces.killed, State.DISABLED, picks.state),
            shot_depth=line.per_trace("depth"),
            shot_offline=line.per_trace("offline"),
            amplitude=picks.amplitude,
            file=files,
            channel=channels,
            trace=np.arange(len(picks)),
        ).take(np.isfinite(picks.time) & line.in_use)

    def with_pick_set(self, **changes: Any) -> Self:
        """A copy in which fields of the active pick set are replaced."""
        sets = list(self.pick_sets)
        sets[self.active] = replace(self.pick_set, **changes)
        return replace(self, pick_sets=tuple(sets))

    def with_picks(self, traces: Rows, **values: ArrayLike) -> Self:
        """A copy in which columns of the active picks hold new values on these traces."""
        return self.with_pick_set(picks=self.picks.put(traces, **values))

    def with_settings(self, **changes: Any) -> Self:
        """A copy in which fields of the active settings are replaced."""
        return self.with_pick_set(settings=replace(self.settings, **changes))

    def with_site(self, **changes: Any) -> Self:
        """A copy in which fields of the site are replaced."""
        return replace(self, site=replace(self.site, **changes))

    def with_tomogram_style(self, **changes: Any) -> Self:
        """A copy in which fields of the tomogram's style are replaced."""
        look = self.pick_set.appearance
        return self.with_pick_set(appearance=replace(look, tomogram=replace(look.tomogram, **changes)))

    def with_layer_settings(self, index: int, **changes: Any) -> Self:
        """A copy in which fields of one layer's settings are replaced."""
        return self.with_pick_set(settings=self.settings.with_layer(index, **changes))

    def with_line(self, line: Line, kept: Ints | None = None) -> Self:
        """A copy on a changed line, whose first traces are the `kept` ones of this line (by default all)."""
        rows = np.arange(len(self.line.traces)) if kept is None else kept
        blank = TracePicks.blank(len(line.traces) - len(rows))
        sets = tuple(replace(s, picks=TracePicks.join([s.picks.take(rows), blank])) for s in self.pick_sets)
        return replace(self, line=line, pick_sets=sets)

    def with_notes(self, notes: tuple[Message, ...]) -> Self:
        """A copy with these notes too."""
        return replace(self, notes=tuple(dict.fromkeys((*self.notes, *notes))))


Edit = Callable[[Project], Project]
