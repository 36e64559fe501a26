"""miniSEED and SAC, which ObsPy reads whole. Only SAC may give an offset."""

import io
import math
import re
import struct
import warnings
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from mintrop.formats.records.checksum import file_checksum
from mintrop.formats.records.traces import NOT_FINITE, NOT_SEISMIC, Contents, Trace
from mintrop.formats.tables.text import read_bytes
from mintrop.messages.message import Message
from mintrop.survey.errors import MintropError
from mintrop.survey.records import HeaderBytes

LARGEST_FILE = 256 * 2**20

_MINISEED_START = re.compile(
    rb"[\d \0]{6}[DRQM][ \0][\w \0-]{12}(\x07[\xb2-\xff]|\x08[\0-\x40]|[\xb2-\xff]\x07|[\0-\x40]\x08)"
)
SAC_HEADER = 632
SAC_VERSIONS = (6, 7)
_SMALLEST_BLOCK = 128
_COMPONENTS = {"Z": "vertical", "N": "north", "E": "east", "R": "radial", "T": "transverse"}


def is_miniseed(file: BinaryIO, path: Path) -> bool:
    """Whether the file starts with a sequence number, a quality letter, station codes and a year."""
    return _MINISEED_START.match(file.read(22)) is not None


def is_sac(file: BinaryIO, path: Path) -> bool:
    """Whether the file has SAC's version number, and an interval and a sample count, in one byte order."""
    header = file.read(SAC_HEADER)
    if len(header) < SAC_HEADER:
        return False
    readings = (struct.unpack_from(f"{order}f300xi8xi", header) for order in "<>")
    return any(version in SAC_VERSIONS and 0 < interval < 1e4 and count > 0 for interval, version, count in readings)


def read_miniseed(file: BinaryIO, path: Path, header_bytes: HeaderBytes) -> Contents:
    """Traces that overlap in time are one shot, which is taken to be at their first sample."""
    contents = Contents("miniSEED does not give the time of the shot, so the first sample was taken as time zero.")
    contents.remarks.append(Message("no_time_or_positions"))
    stream = _stream(path, "MSEED", file_checksum(path))
    if sum(one.stats.mseed.number_of_records * one.stats.mseed.record_length for one in stream) < path.stat().st_size:
        contents.remarks.append(Message("partly_damaged"))
    shot = 0
    zero = None
    end = None
    for number, stored in sorted(enumerate(stream, 1), key=lambda entry: entry[1].stats.starttime):
        if end is None or stored.stats.starttime > end:
            shot = shot + 1
            zero = stored.stats.starttime
            end = stored.stats.endtime
        _add(contents, stored, number, stored.stats.starttime - zero, shot)
    contents.traces.sort()
    return contents


def read_sac(file: BinaryIO, path: Path, header_bytes: HeaderBytes) -> Contents:
    """The one trace of a SAC file, whose shot is known by its time. An offset to the south or west is negative."""
    stored = _stream(path, "SAC", file_checksum(path))[0]
    begin = float(stored.stats.sac.get("b", 0.0))
    origin = stored.stats.sac.get("o")
    if origin is None:
        contents = Contents("The SAC header has no origin time O, so its reference time was taken as the shot.")
        contents.remarks.append(Message("no_time_or_positions"))
    else:
        contents = Contents("The SAC origin time O is the shot, so the first sample is at B - O.")
    start = round(begin - float(origin or 0.0), 7)
    _add(contents, stored, 1, start, round(1e2 * (stored.stats.starttime.timestamp - start)))
    if 0 <= (distance := 1e3 * float(stored.stats.sac.get("dist", -1))) < 1e6:
        behind = 135 <= float(stored.stats.sac.get("az", 0.0)) % 360 < 315
        place = round(-distance if behind else distance, 3), 0.0, 0.0
        contents.traces = [trace._replace(receiver=place) for trace in contents.traces]
        contents.remarks = [Message("sac_offsets"), *[Message("no_shot_time")] * (origin is None)]
    return contents


def decode_miniseed(file: BinaryIO, path: Path, contents: Contents, traces: Sequence[Trace]) -> list[NDArray[Any]]:
    """The samples of these traces as they are stored."""
    stream = _stream(path, "MSEED", file_checksum(path))
    return [stream[trace.number - 1].data for trace in traces]


def decode_sac(file: BinaryIO, path: Path, contents: Contents, traces: Sequence[Trace]) -> list[NDArray[Any]]:
    """The samples of the one trace as they are stored."""
    return [_stream(path, "SAC", file_checksum(path))[0].data]


def _add(contents: Contents, stored: Any, number: int, start: float, shot: int) -> None:
    stats = stored.stats
    if not (stats.npts and 0 < stats.delta < math.inf and math.isfinite(start) and stored.data.dtype.kind in "if"):
        contents.faults[NOT_SEISMIC].append(number)
        return
    if not np.isfinite(stored.data).all():
        contents.faults[NOT_FINITE].append(number)
    component = _COMPONENTS.get(stats.channel[-1:], "")
    contents.traces.append(
        Trace(
            number,
            stats.npts,
            float(f"{stats.delta:.7g}"),
            start,
            shot=shot,
            component=component,
            station=stats.station,
        )
    )


@lru_cache(maxsize=1)
def _stream(path: Path, obspy_format: str, checksum: str) -> Any:
    """The decoded file. It is passed as bytes, since ObsPy would take a name as a pattern or an address."""
    return stream_of(read_bytes(path, LARGEST_FILE), obspy_format, path.name)


def stream_of(data: bytes, obspy_format: str, name: str, headers_only: bool = False) -> Any:
    """ObsPy's traces in some bytes of the file of this name."""
    import obspy

    if obspy_format == "MSEED":
        data = data[: len(data) - len(data) % _SMALLEST_BLOCK]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return obspy.read(
                io.BytesIO(data), format=obspy_format, headonly=headers_only, round_sampling_interval=False
            )
    except Exception as error:  # ObsPy raises plain exceptions too
        raise MintropError(f"{name} is cut short or damaged: {' '.join(str(error).split())[:200]}") from error
