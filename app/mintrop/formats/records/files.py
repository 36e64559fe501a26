"""Finding shot records, reading their headers, and reading their samples on demand."""

import re
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mintrop.formats.loaded import Loaded, reading
from mintrop.formats.names import real_path
from mintrop.formats.reading import Question, Reading
from mintrop.formats.records import seg2, segy, segy_traces, seismological, su, text
from mintrop.formats.records.cache import SampleCache
from mintrop.formats.records.checksum import checksum_ahead, file_checksum
from mintrop.formats.records.gathering import gathered, laid_out
from mintrop.formats.records.shots import ScannedShot, on_one_line, shots_of
from mintrop.formats.records.traces import MOST_SAMPLES, Contents, Trace
from mintrop.messages.message import Message
from mintrop.messages.quantities import Duration
from mintrop.numerics.arrays import Samples, frozen
from mintrop.survey.errors import MintropError, Progress, no_progress
from mintrop.survey.records import Channels, HeaderBytes, Record

__all__ = [
    "RECORD_SUFFIXES",
    "decoded",
    "file_checksum",
    "first_of_many",
    "format_of",
    "is_record",
    "read_samples",
    "record_files",
    "scan_file",
    "scan_records",
]

RECORD_SUFFIXES = (".dat", ".sg2", ".seg2", *segy.SUFFIXES, ".su", ".mseed", ".miniseed", ".msd", ".sac")
"""Extensions that records usually have. Whether a file is one goes by its content."""

LARGEST_FILE = 16 * 2**30

MANY_FILES = 40
_HEAD = 8 * 2**20

_TEXT = "text"
_STANDARD_BYTES = HeaderBytes()
_CACHE = SampleCache(256 * 2**20)


class _Format(NamedTuple):
    recognises: Callable[[BinaryIO, Path], bool]
    read_contents: Callable[[BinaryIO, Path, HeaderBytes], Contents]
    decode: Callable[[BinaryIO, Path, Contents, Sequence[Trace]], list[NDArray[Any]]]


_FORMATS = {
    "SEG-2": _Format(seg2.recognises, seg2.read_contents, seg2.decode),
    "miniSEED": _Format(seismological.is_miniseed, seismological.read_miniseed, seismological.decode_miniseed),
    "SEG-Y": _Format(segy.recognises, segy.read_contents, segy_traces.decode),
    "SAC": _Format(seismological.is_sac, seismological.read_sac, seismological.decode_sac),
    "SU": _Format(su.recognises, su.read_contents, segy_traces.decode),
    _TEXT: _Format(lambda *_: False, text.read_contents, text.decode),  # any table might be one, so it is tried last
}


def is_record(path: Path) -> bool:
    """Whether the content of a file is that of a seismic record."""
    try:
        return path.is_file() and format_of(path) is not None
    except OSError:
        return False


def scan_records(
    paths: Sequence[Path], how: Reading | None = None, *, progress: Progress = no_progress
) -> Loaded[tuple[Record, ...]]:
    """The records in these files and folders, in natural order, without their samples.

    A file that cannot be read gets a note, and the others still load.
    """
    files = _files(paths, how := how or Reading())
    shots, questions = list[ScannedShot](), list[Question]()
    notes = list(files.notes)
    for done, path in enumerate(files.value):
        progress(done / len(files.value))
        for coming in files.value[done + 1 : done + 2]:
            checksum_ahead(coming)
        try:
            shots += scan_file(path, how)
        except MintropError as error:
            notes.append(error.message)
            questions += [error] if isinstance(error, Question) else []
    if questions and not shots:
        raise questions[0]
    progress(1.0)
    along = on_one_line(gathered(shots))
    line = laid_out(along.value, how)
    notes += along.notes
    warnings = [warning for record in line.value for warning in record.warnings]
    return Loaded(line.value, tuple(dict.fromkeys([*notes, *warnings, *line.notes, *_comparisons(line.value)])))


def record_files(paths: Sequence[Path]) -> Loaded[list[Path]]:
    """The files of records among these files and folders, in natural order."""
    return _files(paths, Reading())


def first_of_many(paths: Sequence[Path], how: Reading) -> Record | None:
    """The first record of a large survey with its samples, read without the rest. None for a small or faulty one."""
    with suppress(MintropError, OSError):
        files = _files(paths, how).value
        if not files or (len(files) < MANY_FILES and files[0].stat().st_size < 8 * _HEAD):
            return None
        with files[0].open("rb") as file, tempfile.TemporaryDirectory() as aside:
            (head := Path(aside, files[0].name)).write_bytes(file.read(_HEAD))
            records = on_one_line(scan_file(head, how)).value
            if len(records) > 1 or (
                records and len(records[0].channels) > 1 and not file.read(1)
            ):  # else the head may hold only a part of it
                return replace(records[0], path=files[0], samples=decoded(records[0]), warnings=())
    return None


def read_samples(record: Record) -> Samples:
    """A read-only row of finite samples for each channel, in millivolts per blow where the file gives a scale."""
    if record.samples is not None:
        return record.samples
    for path in (path for path, checksum in record.files if file_checksum(path) != checksum):
        raise MintropError(f"{path} has changed since it was opened.", "Restore the original, or open it again.")
    key = (record.checksum, record.sample_count, record.channels.number.tobytes(), record.parts)
    return _CACHE.get(key, lambda: decoded(record))


def _files(paths: Sequence[Path], how: Reading) -> Loaded[list[Path]]:
    """The files that were named, and those in the named folders that are records or are meant to be."""
    files = []
    notes = []
    for given in paths:
        try:
            with reading(given):
                path = given.absolute() if ".." not in given.parts else real_path(given)
                found = [entry for entry in path.iterdir() if _is_meant(entry)] if path.is_dir() else [path]
                if path.is_dir() and not any(map(is_record, found)):
                    shown = (entry for entry in path.iterdir() if not entry.name.startswith("."))
                    found += [entry for entry in shown if text.is_text_record(entry, how)]
        except MintropError as error:
            notes.append(error.message)
            continue
        if not found:
            notes.append(Message("empty_folder", folder=str(path)))
        files += found
    return Loaded(sorted(set(files), key=_natural_order), tuple(notes))


def _is_meant(path: Path) -> bool:
    """Hidden files include the shadows that macOS leaves on memory sticks; picks.dat is PyRefra's."""
    if path.name.startswith(".") or path.is_dir():
        return False
    return (path.suffix.lower() in RECORD_SUFFIXES and path.name.lower() != "picks.dat") or is_record(path)


def _natural_order(path: Path) -> tuple[list[list[str | int]], str]:
    """Sorts 10.dat after 9.dat."""
    parts = (re.split(r"(\d+)", part.casefold()) for part in path.parts)
    return [[int(piece) if i % 2 else piece for i, piece in enumerate(pieces)] for pieces in parts], str(path)


def format_of(path: Path) -> str | None:
    """The name of the format that a file's content shows."""
    with path.open("rb") as file:
        for name, candidate in _FORMATS.items():
            file.seek(0)
            if candidate.recognises(file, path):
                return name
    return None


def scan_file(path: Path, how: Reading) -> list[ScannedShot]:
    """The records of one file, at the positions that their headers give."""
    with reading(path):
        size = path.stat().st_size
        if not size:
            raise MintropError(f"{path.name} is empty.")
        if size > LARGEST_FILE:
            raise MintropError(f"{path.name} is beyond the limit of {LARGEST_FILE // 2**30} GB for a file of records.")
        name = format_of(path) if path.is_file() else None
        name = name or (_TEXT if text.is_text_record(path, how) else None)
        if name is None:
            raise MintropError(f"{path.name} is not a seismic record ({', '.join(_FORMATS)}), or its start is damaged.")
        checksum = file_checksum(path)
        contents = _contents(path, checksum, name, how.header_bytes)[0]
        return shots_of(text.timed(contents, path, how) if name == _TEXT else contents, path, checksum, name)


@lru_cache(maxsize=8)
def _contents(path: Path, checksum: str, name: str, header_bytes: HeaderBytes) -> tuple[Contents, dict[int, Trace]]:
    """The headers of a file, and its traces by number. Kept, so that a file of many shots is walked once."""
    with path.open("rb") as file:
        contents = _FORMATS[name].read_contents(file, path, header_bytes)
    return contents, {trace.number: trace for trace in contents.traces}


def _comparisons(records: Sequence[Record]) -> list[Message]:
    """What shows only between records: copies, and mixed sample intervals."""
    notes = []
    originals: dict[str, Path] = {}
    intervals: dict[float, str] = {}
    for record in records:
        intervals.setdefault(round(1e3 * record.interval, 9), record.path.name)
        if (original := originals.setdefault(record.checksum, record.path)) != record.path:
            notes.append(Message("copy_of_record", file=record.path.name, original=str(original)))
    if len(intervals) > 1:
        examples = tuple(
            Message("interval_in_file", interval=Duration(interval / 1e3), file=name)
            for interval, name in intervals.items()
        )
        notes.append(Message("mixed_intervals", examples=examples))
    return notes


def decoded(record: Record) -> Samples:
    """The samples of a record, read anew and kept in no cache."""
    if record.parts:
        one = Channels(np.ones(1, np.int64))
        files = (
            replace(record, path=path, checksum=checksum, channels=one, parts=()) for path, checksum in record.files
        )
        return frozen(np.vstack([decoded(each) for each in files]), np.float32)
    numbers = record.channels.number.tolist()
    unknown = MintropError(f"{record.path.name} does not hold the traces that the project expects.", "Open it again.")
    if record.format not in _FORMATS or not 0 < len(numbers) * record.sample_count <= MOST_SAMPLES:
        raise unknown
    with reading(record.path), record.path.open("rb") as file:
        contents, by_number = _contents(record.path, record.checksum, record.format, _STANDARD_BYTES)
        if not all(number in by_number for number in numbers):
            raise unknown
        traces = [by_number[number] for number in numbers]
        return _assemble(traces, _FORMATS[record.format].decode(file, record.path, contents, traces), record)


def _assemble(traces: Sequence[Trace], stored: Sequence[NDArray[Any]], record: Record) -> Samples:
    """The traces scaled, and aligned on the earliest."""
    samples = np.zeros((len(traces), record.sample_count), np.float32)
    earliest = min(trace.start for trace in traces)
    with np.errstate(all="ignore"):
        for row, trace, values in zip(samples, traces, stored, strict=True):
            target = row[round((trace.start - earliest) / trace.interval) :][: len(values)]
            target[:] = values[: len(target)] * trace.scale
    samples[~np.isfinite(samples)] = 0
    samples.flags.writeable = False
    return samples
