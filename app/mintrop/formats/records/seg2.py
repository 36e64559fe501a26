"""SEG-2, the format of engineering seismographs (Pullan, 1990).

ObsPy decodes the samples. It is handed them under clean headers, since it stops at a date or a number
that it does not know, and does not notice a file that is cut short.
"""

import io
import math
import struct
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from mintrop.formats.output import number_text, replacing
from mintrop.formats.records.traces import (
    CUT_SHORT,
    DAMAGED,
    GAINED,
    MOST_SAMPLES,
    NOT_FINITE,
    NOT_SEISMIC,
    NOWHERE,
    STACKED,
    Contents,
    Point,
    Trace,
    all_finite,
)
from mintrop.messages.message import Message
from mintrop.messages.quantities import Duration, Position
from mintrop.survey.errors import MintropError
from mintrop.survey.records import Gather, HeaderBytes
from mintrop.survey.units import FOOT

_BYTE_ORDERS = {b"\x55\x3a": "<", b"\x3a\x55": ">"}
_FILE_MARK, _TRACE_MARK = 0x3A55, 0x4422
_FIXED_PART = 32
_LONGEST_BLOCK = 2**16
_MOST_TRACES = 16_383
_PACKED, _FLOAT32 = 3, 4
_SAMPLE_BYTES = {1: 2, 2: 4, _PACKED: 2.5, _FLOAT32: 4, 5: 8}
_FLOATS = {_FLOAT32: "f4", 5: "f8"}
_METRES_PER = {
    "METER": 1.0,
    "METRE": 1.0,
    "FEET": FOOT,
    "FOOT": FOOT,
    "FT": FOOT,
    "INCH": FOOT / 12,
    "CENTI": 0.01,
    "CM": 0.01,
}
_AUXILIARY = (b"TEST", b"UPHOLE", b"AUX", b"TIME", b"SWEEP", b"PILOT")
_COMPONENTS = {
    b"VERTICAL": "vertical",
    b"Z": "vertical",
    b"SH": "cross-line",
    b"SV": "in-line",
    b"TRANSVERSE": "transverse",
    b"X": "x",
    b"Y": "y",
}
_TOLD = (
    (b"SOURCE", (b"VIBR",), Message("vibrator")),
    (b"AMPLITUDE_RECOVERY", (b"AGC", b"SPHERICAL"), GAINED),
    (b"TRACE_SORT", (b"CDP_STACK",), STACKED),
    (b"TRACE_TYPE", (b"RADAR",), Message("radar")),
)
"""Keywords, the starts of their values that change what a record means, and the note on each."""
_LEAST_SKEW = 5e-4
"""Seismographs write a SKEW of a tenth of a millisecond or so, which is under the error of any pick."""
_LONGEST_DELAY = 100.0
_FARTHEST = 1e9

Keywords = dict[bytes, bytes]


def recognises(file: BinaryIO, path: Path) -> bool:
    """Whether the file starts as SEG-2 does. The small revision number sets it apart from text."""
    start = file.read(4)
    return start[:2] in _BYTE_ORDERS and 0 in start[2:]


def read_contents(file: BinaryIO, path: Path, header_bytes: HeaderBytes) -> Contents:
    """The headers of every sound trace."""
    size = path.stat().st_size
    order, pointers, terminator, shared = _file_header(file, path.name)
    instrument = shared.get(b"INSTRUMENT", b"").decode("latin-1").strip()
    contents = Contents("DELAY is the time of the first sample after the shot, as SEG-2 defines it.", order, instrument)
    metres = _metres_per_unit(shared, contents)
    seen: set[int] = set()
    following = dict(pairwise(sorted({*pointers, size})))
    for number, pointer in enumerate(pointers, 1):
        try:
            if pointer in seen:
                raise MintropError(DAMAGED)
            seen.add(pointer)
            file.seek(pointer)
            encoding, count, block = _trace_block(file, order, size - pointer, following.get(pointer, size) - pointer)
            keywords = shared | _keywords(block, order, terminator)
            trace = _trace(keywords, Trace(number, count, 0.0, 0.0, file.tell(), encoding), metres, contents)
        except MintropError as fault:
            contents.faults[fault.message].append(number)
            continue
        contents.traces.append(trace)
        if encoding in _FLOATS and not all_finite(file.read(_data_size(encoding, count)), order + _FLOATS[encoding]):
            contents.faults[NOT_FINITE].append(number)
    _apply_instrument_rule(contents)
    return contents


def decode(file: BinaryIO, path: Path, contents: Contents, traces: Sequence[Trace]) -> list[NDArray[Any]]:
    """The samples of these traces as they are stored."""
    from obspy.io.seg2.seg2 import SEG2

    order = contents.byte_order
    blocks = []
    for trace in traces:
        file.seek(trace.position)
        data = file.read(_data_size(trace.encoding, trace.sample_count))
        blocks.append(_pack_trace(order, {"SAMPLE_INTERVAL": "1"}, trace.encoding, trace.sample_count, data))
    batches = (blocks[first : first + _MOST_TRACES] for first in range(0, len(blocks), _MOST_TRACES))
    return [trace.data for batch in batches for trace in SEG2().read_file(io.BytesIO(_pack_file(order, {}, batch)))]


def write_seg2(path: Path, gather: Gather, *, note: str = "") -> None:
    """Write a gather as single-precision SEG-2, with its positions in metres."""
    if not 0 < len(gather) <= _MOST_TRACES:
        raise MintropError(f"{path.name} cannot be written: SEG-2 holds from 1 to {_MOST_TRACES} traces.")
    blocks = []
    for row, samples in enumerate(gather.samples):
        keywords = {
            "CHANNEL_NUMBER": str(row + 1),
            "DELAY": number_text(gather.start[row]),
            "DESCALING_FACTOR": "1",
            "RECEIVER_LOCATION": _location(gather.receiver_x[row], gather.receiver_elevation[row]),
            "SAMPLE_INTERVAL": number_text(gather.interval),
            "SOURCE_LOCATION": _location(gather.shot_x[row], gather.shot_elevation[row]),
            "STACK": "1",
        }
        blocks.append(_pack_trace("<", keywords, _FLOAT32, len(samples), samples.astype("<f4").tobytes()))
    shared = {"INSTRUMENT": "Mintrop", "TRACE_SORT": "COMMON_SOURCE", "UNITS": "METERS", "NOTE": note}
    with replacing(path) as temporary:
        temporary.write_bytes(_pack_file("<", shared, blocks))


def _file_header(file: BinaryIO, name: str) -> tuple[str, tuple[int, ...], bytes, Keywords]:
    """The byte order, where each trace starts, what ends a string, and the keywords of the whole file."""
    try:
        fixed = file.read(_FIXED_PART)
        order = _BYTE_ORDERS[fixed[:2]]
        room, count, terminator = struct.unpack(f"{order}4xHHxc22x", fixed)
        if not 0 < 4 * count <= room:
            raise MintropError(f"{name} has a damaged header: it claims {count} traces and has room for {room // 4}.")
        pointers = struct.unpack_from(f"{order}{count}I", file.read(room))
    except struct.error:
        raise MintropError(f"{name} is cut short inside its header.") from None
    first = min((pointer for pointer in pointers if pointer >= file.tell()), default=file.tell())
    terminator = b"\0" if terminator == b" " else terminator
    return (
        order,
        pointers,
        terminator,
        _keywords(file.read(min(first - file.tell(), _LONGEST_BLOCK)), order, terminator),
    )


def _trace_block(file: BinaryIO, order: str, room: int, gap: int) -> tuple[int, int, bytes]:
    """The encoding, sample count and strings of the trace that starts here.

    The file ends after `room` bytes, and the next trace starts after `gap`.
    """
    if room < _FIXED_PART:
        raise MintropError(CUT_SHORT)
    mark, length, data_size, count, encoding = struct.unpack(f"{order}HHIIB19x", file.read(_FIXED_PART))
    if encoding == _PACKED:
        count -= count % 4
    if mark != _TRACE_MARK or length < _FIXED_PART or encoding not in _SAMPLE_BYTES or not count:
        raise MintropError(DAMAGED)
    if length + _data_size(encoding, count) > room:
        raise MintropError(CUT_SHORT)
    if count > MOST_SAMPLES or _data_size(encoding, count) > max(data_size, gap - length):
        raise MintropError(DAMAGED)  # the samples would run into the next trace
    return encoding, count, file.read(length - _FIXED_PART)


def _data_size(encoding: int, count: int) -> int:
    return int(count * _SAMPLE_BYTES[encoding])


def _keywords(block: bytes, order: str, terminator: bytes) -> Keywords:
    """Each string is its length in two bytes, a keyword, white space and the value."""
    keywords: Keywords = {}
    low, high = (0, 1) if order == "<" else (1, 0)
    place = 0
    end = len(block) - 2
    while place < end and (length := block[place + low] | block[place + high] << 8) >= 2:
        keywords.update(_entry(block[place + 2 : place + length], terminator))
        place += length
    return keywords


@lru_cache(maxsize=1024)  # most strings are the same in every trace
def _entry(string: bytes, terminator: bytes) -> Keywords:
    words = string.partition(terminator)[0].split(None, 1)
    return {words[0].upper(): words[1]} if len(words) == 2 else {}


@lru_cache(maxsize=1024)
def _numbers(value: bytes) -> tuple[float, ...]:
    """The numbers that a value starts with. A comma inside a number is a decimal comma. None may be huge."""
    value = value.replace(b"\0", b" ").replace(b", ", b" ")
    separates = b"." in value or any(word.count(b",") > 1 for word in value.split())
    numbers = []
    for word in value.replace(b",", b" " if separates else b".").split():
        try:
            number = float(word)
        except ValueError:
            break
        if not math.isfinite(number):
            break
        numbers.append(number)
    return tuple(numbers) if max(map(abs, numbers), default=0) < _FARTHEST else ()


def _values(keywords: Keywords, keyword: bytes, contents: Contents) -> tuple[float, ...]:
    """The numbers under a keyword. One that is there but cannot be read is reported."""
    if (value := keywords.get(keyword)) is None:
        return ()
    if not (numbers := _numbers(value)):
        contents.remarks.append(Message("unusable_keyword", keyword=keyword.decode()))
    return numbers


def _trace(keywords: Keywords, stored: Trace, metres: float, contents: Contents) -> Trace:
    """The `stored` trace with all that its keywords add."""
    if keywords.get(b"TRACE_TYPE", b"").upper().startswith(_AUXILIARY):
        raise MintropError(NOT_SEISMIC)
    interval, delay, factor, stack = (
        next(iter(_values(keywords, keyword, contents)), 0.0)
        for keyword in (b"SAMPLE_INTERVAL", b"DELAY", b"DESCALING_FACTOR", b"STACK")
    )
    if not 1e-12 < interval <= 1:
        raise MintropError(Message("no_seg2_interval"))
    if abs(delay) > _LONGEST_DELAY:
        raise MintropError(Message("impossible_delay"))
    skew, polarity, datum = (
        next(iter(_numbers(keywords.get(keyword, b""))), 0.0) for keyword in (b"SKEW", b"POLARITY", b"DATUM")
    )
    statics = _numbers(keywords.get(b"STATIC_CORRECTIONS", b""))
    if datum:
        contents.remarks.append(Message("datum_added", datum=Position(datum * metres)))
    if abs(skew) > max(interval, _LEAST_SKEW):
        contents.remarks.append(Message("skew", skew=Duration(skew)))
    contents.remarks += [note for keyword, words, note in _TOLD if keywords.get(keyword, b"").upper().startswith(words)]
    direction = keywords.get(b"REGISTRATION_DIRECTION") or keywords.get(b"RECEIVER", b"")
    return stored._replace(
        interval=interval,
        start=delay,
        scale=(factor or 1.0) / max(stack, 1.0),
        source=_point(_values(keywords, b"SOURCE_LOCATION", contents), datum, metres),
        receiver=_point(_values(keywords, b"RECEIVER_LOCATION", contents), datum, metres),
        dead=keywords.get(b"TRACE_TYPE", b"").upper().startswith(b"DEAD"),
        reversed=polarity < 0,
        static=statics[2] if len(statics) > 2 else 0.0,
        component=_COMPONENTS.get(direction.upper().replace(b"_", b" ").partition(b" ")[0], ""),
    )


def _point(values: tuple[float, ...], datum: float, metres: float) -> Point:
    x, y, z = (*values, *NOWHERE)[:3]
    return x * metres, y * metres, (datum + z) * metres


def _metres_per_unit(keywords: Keywords, contents: Contents) -> float:
    units = keywords.get(b"UNITS", b"NONE").decode("latin-1").strip("\0 \r\n").upper()
    known = next((metres for word, metres in _METRES_PER.items() if units.startswith(word)), None)
    if known is None and units not in ("NONE", "M", ""):
        contents.remarks.append(Message("unknown_units", units=units[:20]))
    return known or 1.0


def _apply_instrument_rule(contents: Contents) -> None:
    """The Summit X One writes its pre-trigger as a positive DELAY."""
    latest = max((trace.start for trace in contents.traces), default=0.0)
    if latest <= 0:
        return
    if "SUMMITX" in "".join(filter(str.isalnum, contents.instrument.upper())):
        contents.time_zero_rule = "The Summit X writes its pre-trigger as a positive DELAY, so the sign was reversed."
        contents.traces = [trace._replace(start=-abs(trace.start)) for trace in contents.traces]
    else:
        contents.remarks.append(Message("positive_delay", delay=Duration(latest)))


def _location(x: float, elevation: float) -> str:
    return f"{number_text(x)} 0 {number_text(elevation)}"


def _pack_strings(order: str, keywords: Mapping[str, str]) -> bytes:
    strings = [f"{key} {value}".encode("ascii", "replace")[: _LONGEST_BLOCK // 2] for key, value in keywords.items()]
    block = b"".join(struct.pack(f"{order}H", len(string) + 3) + string + b"\0" for string in strings) + b"\0\0"
    return block + b"\0" * (-len(block) % 4)


def _pack_trace(order: str, keywords: Mapping[str, str], encoding: int, count: int, data: bytes) -> bytes:
    strings = _pack_strings(order, keywords)
    fixed = struct.pack(f"{order}HHIIB19x", _TRACE_MARK, _FIXED_PART + len(strings), len(data), count, encoding)
    return fixed + strings + data


def _pack_file(order: str, keywords: Mapping[str, str], traces: Sequence[bytes]) -> bytes:
    strings = _pack_strings(order, keywords)
    room = 4 * len(traces)
    fixed = struct.pack(f"{order}4H6B18x", _FILE_MARK, 1, room, len(traces), 1, 0, 0, 1, ord("\n"), 0)
    pointers = np.cumsum([_FIXED_PART + room + len(strings), *map(len, traces[:-1])])
    return b"".join([fixed, pointers.astype(f"{order}u4").tobytes(), strings, *traces])
