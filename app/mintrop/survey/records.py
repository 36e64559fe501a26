"""A record as its file describes it, and the samples of a set of traces."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mintrop.messages.message import Message
from mintrop.numerics.arrays import Bools, Columns, Floats, Ints, Samples, Texts, column

VERTICAL = "vertical"
CROSS_LINE = ("cross-line", "transverse")
"""The components that record SH waves and Love waves."""


@dataclass(frozen=True)
class HeaderBytes:
    """Where a SEG-Y or SU trace header keeps each four-byte number, counting bytes from 1."""

    shot_number: int = 9
    shot_x: int = 73
    receiver_x: int = 81
    shot_elevation: int = 45
    receiver_elevation: int = 41


@dataclass(frozen=True, eq=False)
class Channels(Columns):
    """What the headers of a record say about each of its traces. Positions are in metres, 0 where not given."""

    number: Ints = column(np.int64)  # the trace's place in its file, from 1
    receiver_x: Floats = column(float, 0.0)
    receiver_elevation: Floats = column(float, 0.0)
    component: Texts = column(str, "")  # empty where the headers name none
    dead: Bools = column(bool, False)
    reversed: Bools = column(bool, False)  # in polarity


@dataclass(frozen=True, eq=False)
class Record:
    """One blow or shot in a file, whose samples are read when they are needed.

    `first_sample` is the time of the first sample in seconds after the shot, negative with pre-trigger, and
    `time_zero_rule` says in words how it was read. `geographic` is set when the positions are longitude and
    latitude. `warnings` are faults of the file, each naming it. Where each trace has a file of its own, `parts` are
    the name and the checksum of each, and `path` is the first of them.
    """

    path: Path
    checksum: str
    format: str
    sample_count: int
    interval: float
    first_sample: float
    time_zero_rule: str
    channels: Channels
    shot_x: float = 0.0
    shot_elevation: float = 0.0
    shot_depth: float = 0.0
    index: int = 0  # which shot of a file that holds several
    instrument: str = ""
    geographic: bool = False
    warnings: tuple[Message, ...] = ()
    off_line: float = 0.0  # how far its receivers are from the line, where the headers' do not make one
    parts: tuple[tuple[str, str], ...] = ()
    samples: Samples | None = None  # only of a record that is in no file; never saved

    def __post_init__(self) -> None:
        if not (0 < self.interval < np.inf and 0 < self.sample_count < 2**31 and np.isfinite(self.first_sample)):
            raise ValueError("a record has no time axis")
        if self.parts and len(self.parts) != len(self.channels):
            raise ValueError("a record has not one file for each trace")

    @property
    def files(self) -> list[tuple[Path, str]]:
        """Its files, each with its checksum."""
        return [(self.path.parent / name, checksum) for name, checksum in self.parts] or [(self.path, self.checksum)]

    @property
    def file_names(self) -> Texts:
        """The name of each trace's file."""
        return np.array([name for name, _ in self.parts] or [self.path.name] * len(self.channels), str)


@dataclass(frozen=True, eq=False)
class Gather:
    """Traces with their positions: row i of `samples` and entry i of every other array belong together.

    Sample j of trace i is at `start[i] + j * interval` seconds after the shot. Samples are finite and in
    millivolts per blow where the file gives a scale. `trace` is the row of each trace in its line.
    """

    samples: Samples
    interval: float
    start: Floats
    shot_x: Floats
    shot_elevation: Floats
    receiver_x: Floats
    receiver_elevation: Floats
    trace: Ints
    killed: Bools

    def __len__(self) -> int:
        return len(self.samples)

    @property
    def offset(self) -> Floats:
        """Horizontal distance from shot to receiver, positive where the receiver has the larger x."""
        return self.receiver_x - self.shot_x

    @property
    def times(self) -> Floats:
        """The time of every sample."""
        return self.start[:, None] + self.interval * np.arange(self.samples.shape[1])

    @property
    def end(self) -> Floats:
        """The time of each trace's last sample."""
        return self.start + (self.samples.shape[1] - 1) * self.interval
