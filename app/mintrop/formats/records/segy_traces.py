"""The run of traces that SEG-Y and SU share: each a header of 240 bytes, then its samples."""

import struct
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from mintrop.formats.records.traces import (
    CUT_SHORT,
    DAMAGED,
    MOST_TRACES,
    NOT_FINITE,
    NOT_SEISMIC,
    UNCORRELATED,
    Contents,
    Trace,
    all_finite,
)
from mintrop.messages.message import Message
from mintrop.survey.errors import MintropError
from mintrop.survey.records import HeaderBytes
from mintrop.survey.units import MS

HEADER = 240
IBM, IEEE = 1, 5
SAMPLE_TYPES = {IBM: "u4", 2: "i4", 3: "i2", IEEE: "f4", 6: "f8", 8: "i1"}
MICROSECOND = 1e-6

_DECODED_BY_OBSPY = (IBM, 2, 3, IEEE)
_AUXILIARY = (4, 5, 6, 7, 8, 9, 10, 18, 19, 20, 21)
_COMPONENTS = {12: "vertical", 13: "cross-line", 14: "in-line", 15: "vertical", 16: "transverse", 17: "radial"}
_DEAD, _NOT_CORRELATED = (2, 3), 1
_GEOGRAPHIC_UNITS = (2, 3, 4)
_TIME_SCALARS = {sign * 10**power for sign in (1, -1) for power in range(5)}
_LAGGED = Message("lag_times")
_MUTED = Message("muted")
_UNDER_WATER = Message("under_water")
_OFFSETS_ONLY = Message("offsets_only")
_LARGEST_IBM_EXPONENT = 96  # 16 ** (96 - 64) is the end of single precision


@dataclass(frozen=True)
class TraceLayout:
    """How the traces lie in a file, and what the file's own header says about all of them."""

    byte_order: str
    first: int  # the position of the first trace
    size: int  # of the file
    encoding: int
    sample_count: int
    interval: float = 0.0
    exact_interval: bool = False  # whether `interval` is finer than the traces' whole microseconds
    metres: float = 1.0
    header_size: int = HEADER
    scaled_times: bool = False
    upward_positive: bool = False  # against the SEG's convention of polarity

    def trace_size(self, count: int) -> int:
        """The bytes of a trace with `count` samples."""
        return self.header_size + count * int(SAMPLE_TYPES[self.encoding][1])

    def stated(self, file: BinaryIO, position: int) -> tuple[int, int] | None:
        """The sample count and the microseconds that a header at `position` states; None past the end."""
        if position + HEADER > self.size:
            return None
        file.seek(position + 114)
        return struct.unpack(f"{self.byte_order}HH", file.read(4))

    def confirms(self, file: BinaryIO, position: int, count: int) -> bool:
        """Whether the file ends, or a like header follows, after a trace of `count` samples at `position`."""
        end = position + self.trace_size(count)
        this, following = self.stated(file, position), self.stated(file, end)
        if not count or this is None or following is None:
            return bool(count) and end == self.size
        return (this == following and any(this)) or (this[1] == following[1] != 0 and following[0] > 0)


def read_traces(file: BinaryIO, name: str, layout: TraceLayout, header_bytes: HeaderBytes) -> Contents:
    """The headers of every sound trace."""
    if not all(1 <= place <= HEADER - 3 for place in astuple(header_bytes)):
        raise MintropError(f"{name} cannot be read with those header bytes: each must be from 1 to {HEADER - 3}.")
    rule = "The delay in bytes 109-110 of the trace header is the time of the first sample after the shot."
    contents = Contents(rule, layout.byte_order)
    places = list(_walk(file, name, layout, contents))
    misstated = Counter(stated for _, count, stated in places if count == layout.sample_count).most_common(1)
    for number, (position, count, stated) in enumerate(places, 1):
        file.seek(position)
        header = file.read(layout.header_size)
        data = file.read(layout.trace_size(count) - layout.header_size)
        try:
            if stated not in (count, *(usual for usual, _ in misstated)):
                raise MintropError(DAMAGED)
            stored = Trace(number, count, 0.0, 0.0, position + layout.header_size, layout.encoding)
            contents.traces.append(_trace(header, stored, layout, header_bytes, contents))
        except MintropError as fault:
            contents.faults[fault.message].append(number)
            continue
        if not _is_finite(data, layout):
            contents.faults[NOT_FINITE].append(number)
    return contents


def decode(file: BinaryIO, path: Path, contents: Contents, traces: Sequence[Trace]) -> list[NDArray[Any]]:
    """The samples of these traces as they are stored."""
    from obspy.io.segy.header import DATA_SAMPLE_FORMAT_UNPACK_FUNCTIONS as DECODERS

    samples = []
    for trace in traces:
        file.seek(trace.position)
        if trace.encoding in _DECODED_BY_OBSPY:
            samples.append(DECODERS[trace.encoding](file, trace.sample_count, endian=contents.byte_order))
        else:
            dtype = np.dtype(contents.byte_order + SAMPLE_TYPES[trace.encoding])
            samples.append(np.frombuffer(file.read(trace.sample_count * dtype.itemsize), dtype))
    return samples


def _walk(file: BinaryIO, name: str, layout: TraceLayout, contents: Contents) -> Iterator[tuple[int, int, int]]:
    """The position, true sample count and stated count of each whole trace.

    A trace has an unusual length only if what follows bears that out, so one bad header loses no other trace.
    """
    position = layout.first
    if (layout.size - position) // layout.trace_size(layout.sample_count) > MOST_TRACES:
        raise MintropError(f"{name} is beyond the limit of {MOST_TRACES:,} traces in a file.")
    for number in range(1, MOST_TRACES + 1):
        if position == layout.size:
            return
        stated, _ = layout.stated(file, position) or (0, 0)
        unusual = stated != layout.sample_count and not _usual_follows(file, layout, position)
        count = stated if unusual and layout.confirms(file, position, stated) else layout.sample_count
        if position + layout.trace_size(count) > layout.size:
            contents.faults[CUT_SHORT].append(number)
            return
        yield position, count, stated
        position += layout.trace_size(count)


def _usual_follows(file: BinaryIO, layout: TraceLayout, position: int) -> bool:
    following = layout.stated(file, position + layout.trace_size(layout.sample_count))
    return following is not None and following[0] == layout.sample_count


def _trace(header: bytes, stored: Trace, layout: TraceLayout, places: HeaderBytes, contents: Contents) -> Trace:
    """The `stored` trace with all that its header adds."""

    def short(byte: int, kind: str = "h") -> int:
        return struct.unpack_from(layout.byte_order + kind, header, byte - 1)[0]

    def long(byte: int) -> int:
        return short(byte, "i")

    def y_beside(x_byte: int, standard: int) -> int:
        return long(standard + 4) if x_byte == standard else 0

    if short(29) in _AUXILIARY:
        raise MintropError(NOT_SEISMIC)
    interval = layout.interval if layout.exact_interval else short(117, "H") * MICROSECOND or layout.interval
    if not interval:
        raise MintropError(Message("no_segy_interval"))
    geographic = short(89) in _GEOGRAPHIC_UNITS
    across = _factor(short(71)) * (1.0 if geographic else layout.metres)
    up = _factor(short(69)) * layout.metres
    time_factor = _factor(short(215)) if layout.scaled_times and short(215) in _TIME_SCALARS else 1.0
    source = long(places.shot_x), y_beside(places.shot_x, HeaderBytes.shot_x)
    receiver = long(places.receiver_x), y_beside(places.receiver_x, HeaderBytes.receiver_x)
    sweep = short(127) > 0 and short(131) > 0
    told = (
        (UNCORRELATED, sweep and short(125) == _NOT_CORRELATED),
        (_LAGGED, short(105) or short(107)),
        (_MUTED, short(113) > max(short(111), 0)),
        (_UNDER_WATER, long(65) > 0),
        (_OFFSETS_ONLY, long(37) and not any((*source, *receiver))),
    )
    contents.remarks += [note for note, applies in told if applies and note not in contents.remarks]
    return stored._replace(
        interval=interval,
        start=short(109) * time_factor * MS,
        scale=1e3 * 2.0 ** -short(169) / max(short(31), 1) if 0 < short(169) < 64 else 1.0,
        shot=long(places.shot_number),
        channel=long(13),
        source=(source[0] * across, source[1] * across, long(places.shot_elevation) * up),
        receiver=(receiver[0] * across, receiver[1] * across, long(places.receiver_elevation) * up),
        shot_depth=long(49) * up,
        component=_COMPONENTS.get(short(29), ""),
        geographic=geographic,
        dead=short(29) in _DEAD,
        reversed=layout.upward_positive,
        static=short(103) * time_factor * MS,
    )


def _factor(scalar: int) -> float:
    """A positive scalar multiplies, a negative one divides, and 0 means 1."""
    return -1 / scalar if scalar < 0 else float(scalar or 1)


def _is_finite(data: bytes, layout: TraceLayout) -> bool:
    dtype = layout.byte_order + SAMPLE_TYPES[layout.encoding]
    if layout.encoding == IBM:
        exponents = np.frombuffer(data, np.uint8)[0 if layout.byte_order == ">" else 3 :: 4] & 0x7F
        return bool(exponents.max() <= _LARGEST_IBM_EXPONENT)
    return "f" not in dtype or all_finite(data, dtype)
