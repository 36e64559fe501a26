"""Picks made ready for interpretation."""

import zlib
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mintrop.messages.message import Message
from mintrop.numerics.arrays import Bools, Floats, Ints
from mintrop.survey.picks import Picks, spacing, stations
from mintrop.survey.topography import Topography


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
    notes: tuple[Message, ...] = ()

    def __len__(self) -> int:
        return len(self.picks)

    def in_order(self) -> "Arrivals":
        """The same arrivals in an order that does not depend on the one that they came in."""
        picks = self.picks
        return self.take(
            np.lexsort((picks.layer, picks.error, picks.time, picks.receiver_x, picks.shot_depth, picks.shot_x))
        )

    @property
    def shot_both_ways(self) -> bool:
        """Whether the picks run in both directions, from more than one source."""
        return len(np.unique(self.forward)) != 1 and len(self.sources[0]) != 1

    def take(self, kept: Bools | Ints) -> "Arrivals":
        """Only these arrivals, on the same ground."""
        return replace(self, picks=self.picks.take(kept), rows=self.rows[kept], offline=self.offline[kept])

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
        x = self.sources[0]
        margin = 0.55 * self.spacing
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
