"""Killing, dropping, reversing and muting traces."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal
from mintrop.messages.wording import listed
from mintrop.numerics.arrays import Floats, Ints
from mintrop.project.document import Project
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import SAME_PLACE


def toggle_traces(project: Project, traces: Ints, name: str) -> Project:
    """Turn "killed" or "flipped" on for these traces, or off if it is on for them all."""
    table = project.line.traces
    return replace(
        project, line=replace(project.line, traces=table.put(traces, **{name: not getattr(table, name)[traces].all()}))
    )


def drop_channels(project: Project, channels: Sequence[int]) -> Loaded[Project]:
    """Leave these channels of every record out of the line. Their picks are kept, and are not used."""
    line = project.line
    numbers = project.line.origins[1]
    if not line.records:
        raise MintropError("Channels can be dropped only from records, and there are none.")
    if unknown := set(channels) - set(numbers[line.traces.row >= 0].tolist()):
        raise MintropError(
            f"The records have no {listed('channel', unknown)}. "
            f"They have {listed('channel', set(numbers.tolist()) - {0})}."
        )
    gone = np.isin(numbers, channels) & (line.traces.row >= 0)
    line = replace(line, traces=line.traces.put(gone, dropped=True))
    if not line.in_use.any():
        raise MintropError("That would drop every channel.")
    note = Message("channels_dropped", channels=tuple(map(Ordinal, channels)))
    return Loaded(replace(project, line=line).with_notes((note,)), (note,))


def at_same_geophones(project: Project, traces: Ints) -> Ints:
    """The traces of every shot that were recorded where these were."""
    x = project.line.traces.receiver_x
    return np.flatnonzero((abs(x[:, None] - np.unique(x[traces])) <= SAME_PLACE).any(axis=1) & project.line.in_use)


def set_mute(project: Project, shot: int, name: str, x: Floats, times: Floats) -> Project:
    """Redraw a stretch of a shot's "mute_above" or "mute_below" line. Without points, remove the line."""
    old = getattr(project.line.shots[shot], name)
    kept = [point for point in old if len(x) and not x.min() <= point[0] <= x.max()]
    points = tuple(sorted([*kept, *zip(x.tolist(), times.tolist(), strict=True)]))
    return replace(project, line=project.line.with_shot(shot, **{name: points}))
