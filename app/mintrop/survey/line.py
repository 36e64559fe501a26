"""A line: its shots, and a row for every trace with where it was recorded."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from mintrop.numerics.arrays import Bools, Columns, Floats, Ints, Texts, column
from mintrop.survey.records import CROSS_LINE, VERTICAL, Record
from mintrop.survey.topography import Topography


@dataclass(frozen=True, eq=False)
class Blow:
    """A record's part in a shot. `sign` is -1 to subtract it, and `first_sample` overrides the file's time zero."""

    record: Record
    sign: int = 1
    included: bool = True
    first_sample: float | None = None

    @property
    def start(self) -> float:
        """The time of the first sample, in seconds after the shot."""
        return self.record.first_sample if self.first_sample is None else self.first_sample

    @property
    def name(self) -> str:
        """The file's name, with the shot's number in it if it is not the first."""
        return self.record.path.name + (f" #{self.record.index + 1}" if self.record.index else "")


@dataclass(frozen=True, eq=False)
class Shot:
    """A source position with the blows that are stacked there; none, if only its picks are known.

    `elevation` is the ground's, `depth` is below it and `offline` is at right angles to the line, all in metres.
    The mutes are lines of (receiver x, time).
    """

    x: float
    elevation: float = 0.0
    depth: float = 0.0
    offline: float = 0.0
    blows: tuple[Blow, ...] = ()
    mute_above: tuple[tuple[float, float], ...] = ()
    mute_below: tuple[tuple[float, float], ...] = ()

    @property
    def name(self) -> str:
        """The first record's name; empty without records."""
        more = f" +{len(self.blows) - 1}" if len(self.blows) > 1 else ""
        return self.blows[0].name + more if self.blows else ""


@dataclass(frozen=True, eq=False)
class Traces(Columns):
    """`shot` indexes the line's shots. `row` is the trace's row in that shot's records; -1 if it has no samples."""

    shot: Ints = column(np.int64)
    row: Ints = column(np.int64, -1)
    receiver_x: Floats = column(float, 0.0)
    receiver_elevation: Floats = column(float, 0.0)
    time_shift: Floats = column(float, 0.0)  # seconds added to the trace's time axis
    killed: Bools = column(bool, False)
    flipped: Bools = column(bool, False)
    dropped: Bools = column(bool, False)  # no part of the line, as a spare channel is


@dataclass(frozen=True, eq=False)
class Line:
    """Shots and traces. Of records with several components, only the traces of `component` are in use.

    `horizontal` is set once tape distances have been converted, so that this is never done twice.
    `true_distances` is set once the line has been placed by surveyed points, and its times then allow for its bends.
    """

    shots: tuple[Shot, ...] = ()
    traces: Traces = field(default_factory=lambda: Traces(np.empty(0, np.int64)))
    topography: Topography | None = None
    component: str = ""
    horizontal: bool = False
    true_distances: bool = False

    def __post_init__(self) -> None:
        traces = self.traces
        if not np.isfinite([shot.x + shot.elevation + shot.depth + shot.offline for shot in self.shots]).all():
            raise ValueError("a shot has no position")
        sizes = np.array([min((len(blow.record.channels) for blow in shot.blows), default=0) for shot in self.shots])
        if ((traces.shot < 0) | (traces.shot >= len(sizes))).any() or (traces.row >= sizes[traces.shot]).any():
            raise ValueError("a trace belongs to no shot or record")

    @property
    def records(self) -> list[Record]:
        """The record of every blow."""
        return [blow.record for shot in self.shots for blow in shot.blows]

    @property
    def mapped(self) -> bool:
        """Whether it has a place on the map."""
        return bool(self.topography and self.topography.mapped)

    @property
    def ends(self) -> Floats:
        """The positions of its first and last geophone; or of its shots, where those are the many."""
        receivers = np.unique(self.traces.receiver_x[self.in_use])
        shots = np.unique(self.shot_x[self.in_use])
        return (shots if len(shots) > 1.5 * len(receivers) else receivers)[[0, -1]]

    def per_trace(self, name: str) -> Floats:
        """A number of each trace's shot, such as "x"."""
        return np.array([getattr(shot, name) for shot in self.shots], dtype=float)[self.traces.shot]

    @cached_property
    def shot_x(self) -> Floats:
        """Each trace's shot position."""
        return self.per_trace("x")

    @cached_property
    def _rows(self) -> list[Ints]:
        order = np.argsort(self.traces.shot, kind="stable")
        return np.split(order, np.searchsorted(self.traces.shot[order], np.arange(1, len(self.shots))))

    def all_traces_of(self, shot: int) -> Ints:
        """A shot's traces, of every component."""
        return self._rows[shot]

    def traces_of(self, shot: int) -> Ints:
        """A shot's traces that are in use."""
        return self._rows[shot][self.in_use[self._rows[shot]]]

    def recorded_traces_of(self, shot: int) -> Ints:
        """A shot's traces that are in use and have samples."""
        traces = self.traces_of(shot)
        return traces[self.traces.row[traces] >= 0]

    @cached_property
    def origins(self) -> tuple[Texts, Ints, Texts]:
        """Each trace's file name, channel and component; empty or 0 without samples."""
        count = len(self.traces)
        files = np.full(count, "", object)
        channels = np.zeros(count, np.int64)
        components = np.full(count, "", object)
        for shot, traces in zip(self.shots, self._rows, strict=False):
            if shot.blows:
                record = shot.blows[0].record
                traces = traces[self.traces.row[traces] >= 0]
                rows = self.traces.row[traces]
                files[traces] = record.file_names[rows]
                channels[traces] = record.channels.number[rows]
                components[traces] = record.channels.component[rows]
        return files.astype(str), channels, components.astype(str)

    @cached_property
    def components(self) -> list[str]:
        """The components that the records name. Beside cross-line records, those that name none count as vertical."""
        names = {name for record in self.records for name in record.channels.component.tolist()}
        return sorted({name or VERTICAL for name in names} if names & set(CROSS_LINE) else names - {""})

    @cached_property
    def _by_component(self) -> dict[str, Self]:
        return {self.component: self}

    def of_component(self, name: str) -> Self:
        """The line with this component in use, if it has that. It is the same object each time, for the caches."""
        if name == self.component or name not in self.components:
            return self
        if name not in (known := self._by_component):
            known[name] = replace(self, component=name)
            vars(known[name])["_by_component"] = known
        return known[name]

    def with_usable_component(self) -> Self:
        """The line with the vertical component in use, or else the first, unless the records have its own."""
        if not self.components or self.component in self.components:
            return self
        return replace(self, component=VERTICAL if VERTICAL in self.components else self.components[0])

    @cached_property
    def in_use(self) -> Bools:
        """Whether each trace is of the chosen component, and has not been dropped."""
        if len(self.components) < 2:
            return ~self.traces.dropped
        own = self.origins[2]
        unnamed = (own == "") & ((self.traces.row < 0) | (self.component not in CROSS_LINE))
        return ~self.traces.dropped & (unnamed | (own == self.component))

    def unmuted(self, traces: Ints) -> tuple[Floats, Floats]:
        """The earliest and the latest time that the mutes leave of each trace. A mute acts only where it was drawn."""
        limits = np.array([[-np.inf], [np.inf]]).repeat(len(traces), axis=1)
        shots = self.traces.shot[traces]
        for index in np.unique(shots):
            for limit, points in zip(limits, (self.shots[index].mute_above, self.shots[index].mute_below), strict=True):
                if points:
                    here = shots == index
                    x, time = np.array(points).T
                    free = limit[here][0]
                    limit[here] = np.interp(self.traces.receiver_x[traces[here]], x, time, free, free)
        return limits[0], limits[1]

    def with_shot(self, index: int, **changes: Any) -> Self:
        """A copy in which fields of one shot are replaced."""
        return replace(
            self, shots=(*self.shots[:index], replace(self.shots[index], **changes), *self.shots[index + 1 :])
        )

    def with_records(self, records: Sequence[Record]) -> Self:
        """A copy with a further shot for each record, placed as its headers say."""
        shots = [Shot(r.shot_x, r.shot_elevation, r.shot_depth, blows=(Blow(r),)) for r in records]
        traces = [
            Traces(
                np.full(len(c), shot),
                np.arange(len(c)),
                c.receiver_x,
                c.receiver_elevation,
                killed=c.dead,
                flipped=c.reversed,
            )
            for shot, c in enumerate((record.channels for record in records), len(self.shots))
        ]
        line = replace(self, shots=(*self.shots, *shots), traces=Traces.join([self.traces, *traces]))
        return line.with_usable_component()

    def draped(self, topography: Topography) -> Self:
        """A copy whose shots and receivers lie on this topography. It keeps its place on the map."""
        if self.topography and self.true_distances and self.mapped and not topography.mapped:
            x = np.union1d(self.topography.x, topography.x)
            topography = Topography(x, topography.elevation_at(x), *self.topography.map_position(x))
        elevations = topography.elevation_at([shot.x for shot in self.shots]).tolist()
        return replace(
            self,
            shots=tuple(replace(shot, elevation=z) for shot, z in zip(self.shots, elevations, strict=True)),
            traces=replace(self.traces, receiver_elevation=topography.elevation_at(self.traces.receiver_x)),
            topography=topography,
        )
