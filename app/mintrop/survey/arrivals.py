"""Picks made ready for interpretation."""

import zlib
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mintrop.survey.arrays import Bools, Floats, Ints
from mintrop.survey.errors import MintropError
from mintrop.survey.ground import ground_of, offline_delay, on_ground
from mintrop.survey.picks import SAME_PLACE, Picks, State, spacing, stations
from mintrop.survey.topography import Topography

FEWEST_PICKS = 4


@dataclass(frozen=True, eq=False)
class Arrivals:
    """Usable picks, in the plane of the line and on one ground, each with an error.

    A wave takes as long from shot to receiver as back. So the side with fewer positions is called the sources and
    the other the stations, and fixed geophones with a moving hammer need no special case.
    `rows` are the picks' places in the table they came from, and `offline` the time taken off each.
    """

    picks: Picks
    ground: Topography
    rows: Ints
    offline: Floats
    errors_known: bool
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.picks)

    @cached_property
    def reversed_roles(self) -> bool:
        """Whether the geophones act as the sources."""
        return len(stations(self.picks.shot_x)[0]) > 1.5 * len(stations(self.picks.receiver_x)[0])

    @property
    def source_x(self) -> Floats:
        """Each pick's source."""
        return self.picks.receiver_x if self.reversed_roles else self.picks.shot_x

    @property
    def station_x(self) -> Floats:
        """Each pick's station."""
        return self.picks.shot_x if self.reversed_roles else self.picks.receiver_x

    @cached_property
    def sources(self) -> tuple[Floats, Ints]:
        """The distinct sources, and each pick's index among them."""
        return stations(self.source_x)

    @cached_property
    def stations(self) -> Floats:
        """The distinct stations."""
        return stations(self.station_x)[0]

    @cached_property
    def spacing(self) -> float:
        """The usual distance between stations."""
        return spacing(self.stations)

    @cached_property
    def nodes(self) -> Floats:
        """Where a section has depths: at the stations, and at the sources beyond them."""
        x, margin = self.sources[0], 0.55 * self.spacing
        return np.r_[x[x < self.stations[0] - margin], self.stations, x[x > self.stations[-1] + margin]]

    @cached_property
    def is_station(self) -> Bools:
        """Which nodes are stations."""
        return np.isin(self.nodes, self.stations)

    @cached_property
    def forward(self) -> Ints:
        """1 where the station has a larger x than the source, otherwise 0."""
        return (self.station_x > self.source_x).astype(np.int64)

    @cached_property
    def curve(self) -> Ints:
        """Each pick's travel-time curve: twice its source's index, plus 1 on the forward side."""
        return 2 * self.sources[1] + self.forward

    @cached_property
    def fingerprint(self) -> str:
        """A short text that changes with any time, error, position or given layer."""
        picks = self.picks
        numbers = [picks.shot_x, picks.receiver_x, picks.shot_depth, picks.receiver_elevation, picks.layer]
        table = np.round(1e3 * np.array([*numbers, 1e3 * picks.time, 1e3 * picks.error]) + 0.123).astype("<i8")
        return f"{zlib.crc32(table.tobytes()):08x}"

    @cached_property
    def distance(self) -> Floats:
        """Straight distance from shot to receiver."""
        return self.picks.distance


def prepare(picks: Picks, topography: Topography | None = None) -> Arrivals:
    """Leave out the picks that cannot be interpreted, and say so."""
    enabled = (picks.state != State.DISABLED) & np.isfinite(picks.time)
    apart = picks.distance > SAME_PLACE
    rows = np.flatnonzero(enabled & apart & (picks.time > 0))
    early = int((enabled & apart & (picks.time <= 0)).sum())
    if enabled.sum() >= FEWEST_PICKS and not apart.any():
        raise MintropError("Every shot and receiver is at the same place. Give the line its geometry first.")
    if len(rows) < FEWEST_PICKS:
        cause = f" Another {early} are at or before the time of the shot: check time zero." * bool(early)
        raise MintropError(
            f"At least {FEWEST_PICKS} picks away from the shot are needed; there are {len(rows)}.{cause}"
        )
    notes = []
    if early:
        notes.append(f"Picks at or before the time of the shot are left out: {early}.")
    ground = ground_of(picks, topography)
    usable = on_ground(picks.take(rows), ground)
    if buried := len(stations(usable.shot_x[usable.shot_depth > picks.shot_depth[rows]])[0]):
        notes.append(f"Shots whose elevation is below the ground are taken as buried: {buried}.")
    known = usable.error > 0
    most_known = bool(known.mean() >= 0.5)  # A few errors say little about the others.
    usual = np.median(usable.error[known]) if most_known else 0.015 * np.median(usable.time)
    offline = offline_delay(usable)
    usable = replace(usable, time=usable.time - offline, shot_offline=0 * offline)
    usable = replace(usable, error=np.where(known, np.maximum(usable.error, 0.2 * usual), usual))
    return Arrivals(usable, ground, rows, offline, most_known, tuple(notes))
