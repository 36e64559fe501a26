"""Records of ambient noise, as pieces that are read one at a time."""

import struct
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path

import numpy as np

from mintrop.formats.loaded import Loaded, reading
from mintrop.formats.reading import Reading
from mintrop.formats.records.files import decoded, format_of, record_files, scan_file
from mintrop.formats.records.seismological import SAC_HEADER, SAC_VERSIONS, stream_of
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Samples
from mintrop.survey.errors import MintropError
from mintrop.survey.noise import NoisePiece
from mintrop.survey.records import VERTICAL, Record

LONGER_THAN_SHOTS = 15.0
"""A record of so many seconds is taken for noise."""
CHUNK = 2**18
"""Bytes of miniSEED, or of SAC's samples, that are decoded at a time. Any length of block divides it."""
_HORIZONTAL = ("N", "E", "1", "2", "R", "T", "X", "Y")

Positions = dict[str, complex]


def is_noise(path: Path) -> bool:
    """Whether a file, or the first in a folder, is a record that lasts too long for a shot."""
    with suppress(MintropError, OSError, IndexError):
        file = record_files([path]).value[0]
        if (name := format_of(file)) in ("miniSEED", "SAC"):
            piece = next(_miniseed(file) if name == "miniSEED" else _sac(file), None)
            return bool(piece and piece.end - piece.start >= LONGER_THAN_SHOTS)
        if name and file.stat().st_size < 2**28:
            record = scan_file(file, Reading())[0].record
            sweeps = any(note.kind in ("uncorrelated", "vibrator") for note in record.warnings)
            return record.sample_count * record.interval >= LONGER_THAN_SHOTS and not sweeps
    return False


def scan_noise(paths: Sequence[Path], how: Reading) -> Loaded[tuple[list[NoisePiece], Positions]]:
    """The vertical motion in these files and folders, and any positions in their headers, in metres.

    miniSEED and SAC name their stations, and are aligned by their clocks. In the other formats a station is the number
    of its channel, and each record stands alone. A file that cannot be read gets a note.
    """
    files = record_files(paths)
    notes = list(files.notes)
    pieces = list[NoisePiece]()
    positions = Positions()
    clock = 0.0
    for path in files.value:
        try:
            with reading(path):
                if (name := format_of(path)) in ("miniSEED", "SAC"):
                    pieces += _miniseed(path) if name == "miniSEED" else _sac(path)
                    continue
                for shot in scan_file(path, how):
                    piece, own = _of_record(shot.record, shot.points[1:] @ [1, 1j], clock)
                    if any(abs(positions.get(station, at) - at) > 0.01 for station, at in own.items()):
                        raise MintropError(Message("noise_moved", path.name))
                    positions |= own
                    pieces.append(piece)
                    clock = piece.end + 1
        except MintropError as error:
            notes.append(error.message)
    if not pieces:
        raise MintropError(Message("no_noise", names=tuple(path.name for path in paths[:3]), causes=tuple(notes[:3])))
    return Loaded((pieces, positions), tuple(notes))


def _of_record(record: Record, points: np.ndarray, start: float) -> tuple[NoisePiece, Positions]:
    kinds = record.channels.component
    rows = np.flatnonzero(kinds == (VERTICAL if VERTICAL in kinds else kinds[0]))
    stations = tuple(str(number) for number in range(1, len(rows) + 1))
    placed = not record.geographic and len(np.unique(points[rows])) > 1
    piece = NoisePiece(stations, start, record.interval, record.sample_count, lambda: decoded(record)[rows])
    return piece, dict(zip(stations, points[rows].tolist(), strict=True)) if placed else {}


def _bytes(path: Path, offset: int, size: int) -> bytes:
    with reading(path), path.open("rb") as file:
        file.seek(offset)
        return file.read(size)


def _miniseed(path: Path) -> Iterator[NoisePiece]:
    def read(offset: int, index: int) -> Samples:
        return np.asarray(stream_of(_bytes(path, offset, CHUNK), "MSEED", path.name)[index].data)[None]

    for offset in count(0, CHUNK):
        if len(data := _bytes(path, offset, CHUNK)) < 256:
            return
        for index, trace in enumerate(stream_of(data, "MSEED", path.name, headers_only=True)):
            stats = trace.stats
            if stats.npts and stats.sampling_rate > 1 and not stats.channel.endswith(_HORIZONTAL):
                axis = stats.starttime.timestamp, stats.delta, stats.npts
                yield NoisePiece((stats.station or path.stem,), *axis, partial(read, offset, index))


def _sac(path: Path) -> Iterator[NoisePiece]:
    from obspy import UTCDateTime

    header = _bytes(path, 0, SAC_HEADER)
    order = "<" if struct.unpack_from("<i", header, 304)[0] in SAC_VERSIONS else ">"
    interval, begin, year, day, hour, minute, second, milli, total = struct.unpack_from(
        f"{order}f16xf256x6i12xi", header
    )
    station, channel = (header[at : at + 8].decode("latin-1").strip("\0 ").replace("-12345", "") for at in (440, 600))
    try:
        start = UTCDateTime(year=year, julday=day).timestamp + 3600 * hour + 60 * minute + second + milli / 1e3 + begin
    except (ValueError, TypeError):
        raise MintropError(f"{path.name} has no date, so it cannot be aligned with the other stations.") from None
    if path.stat().st_size < SAC_HEADER + 4 * total:
        raise MintropError(f"{path.name} is cut short.")
    interval = float(f"{interval:.7g}")

    def read(first: int, size: int) -> Samples:
        return np.frombuffer(_bytes(path, SAC_HEADER + 4 * first, 4 * size), f"{order}f4")[None]

    for first in range(0, 0 if channel.endswith(_HORIZONTAL) else total, CHUNK // 4):
        size = min(CHUNK // 4, total - first)
        yield NoisePiece((station or path.stem,), start + first * interval, interval, size, partial(read, first, size))
