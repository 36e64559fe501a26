"""SEG-Y, revisions 0 to 2, in either byte order."""

import struct
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from mintrop.formats.records.segy_traces import HEADER, IBM, MICROSECOND, SAMPLE_TYPES, TraceLayout, read_traces
from mintrop.formats.records.traces import GAINED, STACKED, UNCORRELATED, Contents
from mintrop.messages.message import Message
from mintrop.survey.errors import MintropError
from mintrop.survey.records import HeaderBytes
from mintrop.survey.units import FOOT

SUFFIXES = (".sgy", ".segy")

_TEXT = 3200
_FILE_HEADERS = 3600
_LAST_ENCODING = 16
_IN_FEET = 2
_MOST_TEXT_BLOCKS = 10_000


def recognises(file: BinaryIO, path: Path) -> bool:
    """SEG-Y has no mark of its own. The sample format must be one, and the name or the traces must agree."""
    header = file.read(_FILE_HEADERS)
    if _byte_order(header) is None:
        return False
    if path.suffix.lower() in SUFFIXES:
        return True
    try:
        layout = _layout(file, path)
    except MintropError:
        return False
    return layout.confirms(file, layout.first, layout.sample_count)


def read_contents(file: BinaryIO, path: Path, header_bytes: HeaderBytes) -> Contents:
    """The headers of every sound trace."""
    layout = _layout(file, path)
    contents = read_traces(file, path.name, layout, header_bytes)
    if layout.encoding == IBM and contents.traces and _looks_like_ieee(file, contents):
        contents.remarks.append(Message("ieee_samples"))
    file.seek(0)
    short = partial(_field, file.read(_FILE_HEADERS), layout.byte_order + "h")
    told = (
        (UNCORRELATED, short(3233) > 0 and short(3237) > 0 and short(3249) == 1),
        (GAINED, short(3253) in (2, 3)),
        (STACKED, short(3229) == 4),
    )
    contents.remarks += [note for note, applies in told if applies]
    return contents


def _byte_order(header: bytes) -> str | None:
    """The order in which the sample format is a small number."""
    if len(header) < _FILE_HEADERS:
        return None
    return next((order for order in "><" if 1 <= _field(header, order + "H", 3225) <= _LAST_ENCODING), None)


def _field(header: bytes, kind: str, byte: int) -> int:
    return struct.unpack_from(kind, header, byte - 1)[0]


def _layout(file: BinaryIO, path: Path) -> TraceLayout:
    file.seek(0)
    header = file.read(_FILE_HEADERS)
    size = path.stat().st_size
    order = _byte_order(header) or ">"
    encoding = _field(header, order + "H", 3225)
    if encoding not in SAMPLE_TYPES:
        raise MintropError(f"{path.name} has SEG-Y sample format {encoding}.", "Export it with IEEE or IBM samples.")
    revision = max(header[3500:3502]) if 0 in header[3500:3502] else header[3500]
    text_blocks = _field(header, order + "h", 3505) if revision in (1, 2) else 0
    layout = TraceLayout(
        byte_order=order,
        first=_first_trace(file, text_blocks, size),
        size=size,
        encoding=encoding,
        sample_count=_field(header, order + "H", 3221),
        interval=_field(header, order + "H", 3217) * MICROSECOND,
        metres=FOOT if _field(header, order + "H", 3255) == _IN_FEET else 1.0,
        scaled_times=revision in (1, 2),
        upward_positive=_field(header, order + "H", 3257) == 2,
    )
    return _with_true_count(file, path.name, _with_revision_2(file, header, layout) if revision == 2 else layout)


def _with_revision_2(file: BinaryIO, header: bytes, layout: TraceLayout) -> TraceLayout:
    """Revision 2 adds a longer sample count, a fractional interval, further trace headers, and a trailer.

    The number of further headers has four bytes in revision 2.0 and two in 2.1, but segyio writes two in either. No
    file has more than two bytes can count, so only one half is not zero.
    """
    count, microseconds = struct.unpack_from(layout.byte_order + "Id", header, 3268)
    if 1e-3 < microseconds < 1e6:
        layout = replace(layout, interval=microseconds * MICROSECOND, exact_interval=True)
    first, second = struct.unpack_from(layout.byte_order + "HH", header, 3506)
    layout = replace(layout, sample_count=count or layout.sample_count, header_size=HEADER * (1 + first))
    if not first and not header[3501] and layout.byte_order == ">" and not _fits(file, layout):
        layout = replace(layout, header_size=HEADER * (1 + second))  # else those two bytes are the kind of survey
    return replace(layout, size=layout.size - _TEXT * _trailer_blocks(file, header, layout))


def _fits(file: BinaryIO, layout: TraceLayout) -> bool:
    return layout.confirms(file, layout.first, layout.sample_count)


def _trailer_blocks(file: BinaryIO, header: bytes, layout: TraceLayout) -> int:
    """The blocks of text after the last trace. A count of -1 leaves their number open."""
    stated = _field(header, layout.byte_order + "i", 3529)
    room = (layout.size - layout.first) // _TEXT
    if stated >= 0:
        whole = (layout.size - layout.first - _TEXT * stated) % layout.trace_size(layout.sample_count) == 0
        return stated if stated <= room and (whole or _is_text(file, layout.size - _TEXT * stated)) else 0
    blocks = range(min(room, _MOST_TEXT_BLOCKS))
    return next((count for count in blocks if not _is_text(file, layout.size - _TEXT * (count + 1))), len(blocks))


def _is_text(file: BinaryIO, position: int) -> bool:
    """Every trace header has bytes of zero, and text has none."""
    file.seek(position)
    block = file.read(_TEXT).rstrip(b"\0")
    return bool(block) and 0 not in block


def _first_trace(file: BinaryIO, text_blocks: int, size: int) -> int:
    """The position after the extended text headers, whether the file counts them or not."""
    position = _FILE_HEADERS + _TEXT * max(text_blocks, 0)
    if position >= size:
        position = _FILE_HEADERS
    file.seek(position)
    for _ in range(_MOST_TEXT_BLOCKS):
        block = file.read(_TEXT)
        if len(block) < _TEXT or 0 in block[:HEADER].rstrip(b"\0") or not any(block[:16]):
            break
        if 0 in block and not any(mark in block for mark in (b"((", "((".encode("cp037"))):
            break
        position += _TEXT
    return position


def _with_true_count(file: BinaryIO, name: str, layout: TraceLayout) -> TraceLayout:
    """The file header and the first trace may disagree on the sample count; believe the one that fits."""
    if layout.first >= layout.size:
        raise MintropError(f"{name} is cut short: it ends before its first trace.")
    stated, _ = layout.stated(file, layout.first) or (0, 0)
    counts = [count for count in (layout.sample_count, stated) if count]
    if not counts:
        raise MintropError(f"{name} has damaged headers: none gives the number of samples.")
    fitting = [count for count in counts if layout.confirms(file, layout.first, count)]
    dividing = [count for count in counts if (layout.size - layout.first) % layout.trace_size(count) == 0]
    return replace(layout, sample_count=[*fitting, *dividing, *counts][0])


def _looks_like_ieee(file: BinaryIO, contents: Contents) -> bool:
    """An IBM fraction is written not to start with a zero digit; in IEEE bytes about one in sixteen does."""
    trace = contents.traces[len(contents.traces) // 2]
    file.seek(trace.position)
    fractions = np.frombuffer(file.read(4 * trace.sample_count), contents.byte_order + "u4") & 0xFFFFFF
    fractions = fractions[fractions > 0]
    return len(fractions) >= 100 and bool(0.02 < np.mean(fractions < 0x100000) < 0.2)
