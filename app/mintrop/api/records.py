"""Shot records as ObsPy streams."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from mintrop.api.inputs import Answers, File, project_of_records
from mintrop.formats.records.streams import stream_of
from mintrop.project.gathers import gather_of
from mintrop.survey.errors import MintropError

if TYPE_CHECKING:
    from obspy import Stream


def read_records(
    paths: File | Iterable[File],
    *,
    geometry: File | None = None,
    topography: File | None = None,
    reading: Answers = None,
) -> "list[Stream]":
    """An ObsPy stream for each shot, with time zero and the geometry applied.

    The shot is at UTCDateTime(0), so `trace.times("timestamp")` are seconds after it. Samples are in millivolts per
    blow where the file gives a scale. `trace.stats.distance` is the horizontal distance from the shot, and
    `trace.stats.mintrop` holds `shot_x`, `shot_elevation`, `shot_depth`, `shot_offline`, `receiver_x` and
    `receiver_elevation` in metres, and the trace's `file`, `channel` and `component`.

    Parameters
    ----------
    paths
        A record file, a folder of them or a list of either. A project gives its stacks, without its killed traces.
    geometry
        A geometry table, which replaces the positions in the headers of files.
    topography
        A table of distance and elevation, on which the shots and geophones are laid.
    reading
        How to read the files, where they leave something open, such as {"spacing": 2} or {"time": "T (ms)"}.
    """
    line = project_of_records(paths, geometry, topography, reading).line
    live = (line.traces.row >= 0) & ~line.traces.killed & ~line.traces.dropped
    shots = [traces[live[traces]] for traces in map(line.all_traces_of, range(len(line.shots)))]
    if not any(map(len, shots)):
        raise MintropError("These files hold no seismic records.")
    return [stream_of(line, gather_of(line, traces)) for traces in shots if len(traces)]
