"""ObsPy streams in memory: one for each shot, which is at UTCDateTime(0), with positions in `stats.mintrop`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mintrop.formats.records.traces import MOST_SAMPLES
from mintrop.numerics.arrays import Floats, frozen
from mintrop.survey.errors import MintropError
from mintrop.survey.line import Line
from mintrop.survey.picks import SAME_PLACE
from mintrop.survey.records import Channels, Gather, Record

LATEST_START = 60.0
"""Seconds from the shot. A trace that starts further from it still has the date on which it was recorded."""


def is_stream(value: object) -> bool:
    """Whether this is an ObsPy stream."""
    from obspy import Stream

    return isinstance(value, Stream)


def stream_of(line: Line, gather: Gather) -> Any:
    """The stream of one shot's gather."""
    from obspy import Stream, Trace, UTCDateTime

    shot = line.shots[line.traces.shot[gather.trace[0]]]
    traces = []
    source = {f"shot_{name}": getattr(shot, name) for name in ("x", "elevation", "depth", "offline")}
    for row, trace in enumerate(gather.trace):
        file, channel, component = (column[trace].item() for column in line.origins)
        x, elevation = float(gather.receiver_x[row]), float(gather.receiver_elevation[row])
        own = {"receiver_x": x, "receiver_elevation": elevation, "file": file, "channel": channel}
        header = {"delta": gather.interval, "starttime": UTCDateTime(gather.start[row]), "station": str(channel)}
        header |= {"distance": abs(x - shot.x), "mintrop": {**source, **own, "component": component}}
        traces.append(Trace(gather.samples[row].copy(), header))
    return Stream(traces)


def line_of_streams(streams: Sequence[Any]) -> Line:
    """A line with a shot for each stream, whose samples stay in memory."""
    line = Line().with_records([_record(stream, f"Stream {number}") for number, stream in enumerate(streams, 1)])
    starts = [trace.stats.starttime.timestamp for stream in streams for trace in stream]
    offline = [float(stream[0].stats.mintrop.get("shot_offline", 0.0)) for stream in streams]
    shots = tuple(replace(shot, offline=aside) for shot, aside in zip(line.shots, offline, strict=True))
    return replace(line, shots=shots, traces=replace(line.traces, time_shift=np.array(starts)))


def _record(stream: Any, name: str) -> Record:
    _check(stream, name)
    places = [trace.stats.mintrop for trace in stream]
    length = max(map(len, stream))

    def values(key: str) -> Floats:
        found = np.array([place.get(key, 0.0) for place in places], float)
        if not np.isfinite(found).all():
            raise MintropError(f"{name} has a {key} that is not a number.")
        return found

    source = [values(f"shot_{key}") for key in ("x", "elevation", "depth")]
    if np.ptp(source, axis=1).max() > SAME_PLACE:
        raise MintropError(f"{name} holds traces of several shots.", "Give a stream for each shot.")
    rows = [np.pad(np.ma.filled(trace.data, 0), (0, length - len(trace))) for trace in stream]
    numbers = np.array([place.get("channel", number) for number, place in enumerate(places, 1)])
    components = np.array([place.get("component", "") for place in places])
    return Record(
        Path(places[0].get("file") or name),
        checksum="",
        format="ObsPy",
        sample_count=length,
        interval=stream[0].stats.delta,
        first_sample=0.0,
        time_zero_rule="The shot is at UTCDateTime(0).",
        channels=Channels(numbers, values("receiver_x"), values("receiver_elevation"), components),
        shot_x=float(source[0][0]),
        shot_elevation=float(source[1][0]),
        shot_depth=float(source[2][0]),
        samples=frozen(np.nan_to_num(rows, posinf=0, neginf=0), np.float32),
    )


def _check(stream: Any, name: str) -> None:
    if not 0 < len(stream) * max(map(len, stream), default=0) <= MOST_SAMPLES:
        raise MintropError(f"{name} has no samples, or more than a shot record can have.")
    if not all({"shot_x", "receiver_x"} <= set(trace.stats.get("mintrop", ())) for trace in stream):
        raise MintropError(
            f"{name} has no geometry.",
            "Read it with mintrop.read_records, or set each trace's stats.mintrop to a dictionary with "
            "shot_x and receiver_x in metres.",
        )
    if any(abs(trace.stats.starttime.timestamp) > LATEST_START for trace in stream):
        raise MintropError(
            f"{name} has no time zero.", "Set each trace's starttime so that the shot is at UTCDateTime(0)."
        )
    if len({trace.stats.delta for trace in stream}) > 1:
        raise MintropError(f"{name} has several sample intervals. Resample it to one.")
