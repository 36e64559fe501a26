"""Sorting the traces of a file into records, each with one source and one time axis."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median_low
from typing import TypeVar

import numpy as np

from mintrop.formats.coordinates import MAP_SIZED, along_line, is_bent, looks_geographic
from mintrop.formats.loaded import Loaded
from mintrop.formats.records.traces import MOST_SAMPLES, Contents, Trace, traces_message
from mintrop.messages.message import Message
from mintrop.messages.quantities import Duration, Length
from mintrop.numerics.arrays import Floats
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import spacing
from mintrop.survey.records import Channels, Record

Value = TypeVar("Value", int, float)

_FRACTIONAL_RATES = (12_000, 16_000, 24_000, 32_000, 48_000)
"""Sampling rates in hertz that seismographs offer, and whose interval is no whole number of microseconds."""


@dataclass(frozen=True)
class ScannedShot:
    """A record whose positions are still x alone, with both coordinates of its source and then its receivers."""

    record: Record
    points: Floats
    first: Trace


def shots_of(contents: Contents, path: Path, checksum: str, format_name: str) -> list[ScannedShot]:
    """The shots of a file, in order of their first traces. The first carries the file's own warnings."""
    faults = contents.warnings(path.name)
    if not contents.traces:
        raise MintropError(Message("no_readable_trace", file=path.name, faults=tuple(faults)))
    shots = []
    for index, group in enumerate(_groups(contents.traces)):
        warnings = [] if index else list(faults)
        traces, count = _on_one_time_axis(group, path.name, warnings)
        first = traces[0]
        warnings += _flags(traces, path.name)
        points = np.array([first.source[:2], *(trace.receiver[:2] for trace in traces)])
        record = Record(
            path=path,
            checksum=checksum,
            format=format_name,
            sample_count=count,
            interval=_unrounded(first.interval, path.name, warnings),
            first_sample=min(trace.start for trace in traces) + 0.0,
            time_zero_rule=contents.time_zero_rule,
            channels=_channels(traces, path.name, warnings),
            shot_x=first.source[0],
            shot_elevation=first.source[2],
            shot_depth=first.shot_depth,
            index=index,
            instrument=contents.instrument,
            geographic=first.geographic or looks_geographic(*points[1:].T),
            warnings=tuple(warnings),
        )
        shots.append(ScannedShot(record, points, first))
    return shots


def on_one_line(shots: Sequence[ScannedShot]) -> Loaded[tuple[Record, ...]]:
    """The records, with distances along one common line where their headers give two coordinates."""
    records = [shot.record for shot in shots]
    placed = [index for index, shot in enumerate(shots) if not shot.record.geographic and shot.points.any()]
    if not any(shots[index].points[:, 1].any() for index in placed):
        return Loaded(tuple(records))
    points = np.concatenate([shots[index].points for index in placed])
    is_receiver = np.concatenate([np.arange(len(shots[index].points)) > 0 for index in placed])
    given = points.any(axis=1) | (abs(points).max() < MAP_SIZED)  # on a map, (0, 0) means that there is no position
    names = list(dict.fromkeys(records[index].path.name for index in placed))
    name = names[0] if len(names) == 1 else f"{names[0]} to {names[-1]}"
    receivers = is_receiver[given]
    line = along_line(points[given, 0], points[given, 1], name, receivers if receivers.any() else None)
    along, off = np.full((2, len(points)), np.nan)
    along[given], off[given] = line.value
    ends = np.cumsum([len(shots[index].points) for index in placed])[:-1]
    bent = receivers.any() and is_bent(along[given & is_receiver], off[given & is_receiver])
    for index, x, away in zip(placed, np.split(along, ends), np.split(off, ends), strict=True):
        record = _placed(records[index], x, float(away[0]))
        records[index] = replace(record, off_line=float(np.nan_to_num(away[1:]).max()) if bent else 0.0)
    return Loaded(tuple(records), tuple(Message("records_on_one_line", note=note) for note in line.notes))


def _placed(record: Record, x: Floats, shot_offline: float) -> Record:
    warnings = list(record.warnings)
    if np.isnan(x).any():
        warnings.append(Message("missing_positions", record.path.name))
    x = np.nan_to_num(x)
    if shot_offline > spacing(x[1:]) / 4:
        warnings.append(Message("shot_off_line", record.path.name, off=Length(shot_offline)))
    channels = replace(record.channels, receiver_x=x[1:])
    return replace(record, shot_x=float(x[0]), channels=channels, warnings=tuple(warnings))


def _groups(traces: list[Trace]) -> list[list[Trace]]:
    """Traces by shot number and source. A number that differs for every trace counts traces, not shots."""
    counts_traces = (
        len({trace.shot for trace in traces}) == len(traces) and len({trace.receiver for trace in traces}) > 1
    )
    sources = np.array([trace.source[:2] for trace in traces])
    in_degrees = traces[0].geographic or looks_geographic(*sources.T)  # then each box may log its own satellite fix
    groups: defaultdict[Hashable, list[Trace]] = defaultdict(list)
    for trace in traces:
        groups[0 if counts_traces else trace.shot, None if in_degrees else trace.source[:2]].append(trace)
    return sorted((blow for group in groups.values() for blow in _blows(group)), key=lambda blow: blow[0].number)


def _blows(traces: list[Trace]) -> list[list[Trace]]:
    """Repeated blows that share a shot number show as a run of channel numbers that starts again."""
    identities = [(trace.channel, trace.receiver, trace.component) for trace in traces]
    if len({trace.channel for trace in traces}) < 2 or (len(traces) > 1 and identities[0] == identities[1]):
        return [traces]
    seen: Counter[Hashable] = Counter()
    blows: defaultdict[int, list[Trace]] = defaultdict(list)
    for trace, identity in zip(traces, identities, strict=True):
        seen[identity] += 1
        blows[seen[identity]].append(trace)
    return list(blows.values())


def _commonest(values: Iterable[Value]) -> Value:
    return Counter(values).most_common(1)[0][0]


def _on_one_time_axis(traces: list[Trace], name: str, warnings: list[Message]) -> tuple[list[Trace], int]:
    """The traces that can share a time axis, and its number of samples."""

    def report(odd: Iterable[Trace], what: Message) -> None:
        if numbers := [trace.number for trace in odd]:
            warnings.append(traces_message(name, numbers, what))

    interval = _commonest(trace.interval for trace in traces)
    report((t for t in traces if t.interval != interval), Message("other_interval", interval=Duration(interval)))
    traces = [trace for trace in traces if trace.interval == interval]
    count = _commonest(trace.sample_count for trace in traces)
    report((t for t in traces if t.sample_count != count), Message("other_length", count=count))
    start = median_low(trace.start for trace in traces)
    near = [trace for trace in traces if abs(trace.start - start) < count * interval]
    report((t for t in traces if abs(t.start - start) >= count * interval), Message("other_time"))
    report((t for t in near if t.start != start), Message("other_start"))
    count += round((max(trace.start for trace in near) - min(trace.start for trace in near)) / interval)
    if count * len(near) > MOST_SAMPLES:
        raise MintropError(f"{name} is beyond the limit of {MOST_SAMPLES:,} samples in a record.")
    return near, count


def _flags(traces: list[Trace], name: str) -> Iterator[Message]:
    """What is done about traces that the headers mark as dead, as reversed or as shifted."""
    if dead := [trace.number for trace in traces if trace.dead]:
        yield traces_message(name, dead, Message("marked_dead"))
    if flipped := [trace.number for trace in traces if trace.reversed]:
        yield traces_message(name, flipped, Message("marked_reversed"))
    if any(statics := [trace.static for trace in traces]):
        yield Message("statics_applied", name, largest=Duration(max(statics, key=abs)))


def _unrounded(interval: float, name: str, warnings: list[Message]) -> float:
    """The interval that the recorder used, where the header holds it to the microsecond or so."""
    for rate in _FRACTIONAL_RATES:
        error = abs(interval * rate - 1)
        if abs(interval - 1 / rate) < 1e-6 and error < 0.02:
            if error > 1e-4:
                stated = 1e6 * interval
                used = 1e6 / rate
                warnings.append(
                    Message("rounded_interval", name, stated=stated, used=used, rate=rate // 1000, error=error)
                )
            return 1 / rate
    return interval


def _channels(traces: list[Trace], name: str, warnings: list[Message]) -> Channels:
    receivers = np.array([trace.receiver for trace in traces])
    return Channels(
        number=np.array([trace.number for trace in traces]),
        receiver_x=receivers[:, 0],
        receiver_elevation=receivers[:, 2],
        component=np.array(_components(traces, name, warnings)),
        dead=np.array([trace.dead for trace in traces]),
        reversed=np.array([trace.reversed for trace in traces]),
    )


def _components(traces: list[Trace], name: str, warnings: list[Message]) -> list[str]:
    """The components that the headers name, or else their order where every station has three traces."""
    if len({trace.component for trace in traces}) > 1:
        return [trace.component or "unnamed" for trace in traces]
    stations = Counter(trace.receiver for trace in traces)
    if len(stations) < 2 or set(stations.values()) != {3}:
        return [trace.component for trace in traces]
    warnings.append(Message("three_components", name))
    seen: Counter[Hashable] = Counter()
    components = []
    for trace in traces:
        seen[trace.receiver] += 1
        components.append(str(seen[trace.receiver]))
    return components
