"""What every record format says about its traces, in one form."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal

MOST_TRACES = 1_000_000
"""In one file."""
MOST_SAMPLES = 64_000_000
"""In one record."""

CUT_SHORT = Message("trace_cut_short")
DAMAGED = Message("trace_damaged")
NOT_SEISMIC = Message("auxiliary_trace")
UNCORRELATED = Message("uncorrelated")
GAINED = Message("gain_applied")
STACKED = Message("stacked_section")
NOT_FINITE = Message("not_finite")

Point = tuple[float, float, float]
"""x, y and elevation."""

NOWHERE: Point = (0.0, 0.0, 0.0)

_LARGEST_SAMPLE = float(np.finfo(np.float32).max)


class Trace(NamedTuple):
    """One trace's header, in metres and seconds. Traces with the same `shot` and `source` make a record."""

    number: int  # its place in the file, from 1
    sample_count: int
    interval: float
    start: float  # the time of its first sample after the shot
    position: int = 0  # of its samples in the file, in bytes
    encoding: int = 0  # the format's own code for the kind of sample
    scale: float = 1.0  # to millivolts per blow
    shot: int = 0
    channel: int = 0  # as the header counts, 0 if it does not
    source: Point = NOWHERE
    receiver: Point = NOWHERE
    shot_depth: float = 0.0
    component: str = ""
    geographic: bool = False
    dead: bool = False
    reversed: bool = False  # in polarity
    static: float = 0.0  # the seconds by which processing has already shifted it
    station: str = ""  # its name, in formats that have one trace to a file


@dataclass
class Contents:
    """What the headers of a file say. A reader fills it in as it goes."""

    time_zero_rule: str
    byte_order: str = "<"
    instrument: str = ""
    traces: list[Trace] = field(default_factory=list)
    faults: defaultdict[Message, list[int]] = field(default_factory=lambda: defaultdict(list))  # traces by cause
    remarks: list[Message] = field(default_factory=list)

    def warnings(self, name: str) -> list[Message]:
        """The faults and remarks, each about the file of this name."""
        faults = [traces_message(name, numbers, cause) for cause, numbers in self.faults.items() if numbers]
        return [*faults, *(remark.about(name) for remark in dict.fromkeys(self.remarks))]


def traces_message(name: str, numbers: list[int], what: Message) -> Message:
    """What was done with some traces of a file, or is wrong with them."""
    return Message("odd_traces", name, traces=tuple(map(Ordinal, numbers)), what=what)


def all_finite(data: bytes, dtype: str) -> bool:
    """Whether every floating-point sample in `data` is a number that single precision can hold."""
    samples = np.frombuffer(data, dtype)
    if samples.itemsize == 4:
        return bool(np.isfinite(samples).all())
    return bool(np.isfinite(samples).all() and (abs(samples) <= _LARGEST_SAMPLE).all())
