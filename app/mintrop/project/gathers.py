"""Reads the samples of a line's traces, stacked and with the project's polarities and time shifts."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mintrop.formats.records.files import read_samples
from mintrop.numerics.arrays import Ints, Samples
from mintrop.picking.filters import Filters, filtered, muted
from mintrop.picking.stacking import stacked
from mintrop.survey.line import Line, Shot
from mintrop.survey.records import Gather


def _stack(shot: Shot, rows: Ints, blow: int | None) -> tuple[Samples, float]:
    """The mean of a shot's included blows, or one blow alone, and the time of its first sample."""
    blows = [shot.blows[blow]] if blow is not None else [b for b in shot.blows if b.included]
    first = (blows or shot.blows)[0]
    parts = (
        (read_samples(b.record)[rows], round((b.start - first.start) / first.record.interval), b.sign / len(blows))
        for b in blows
    )
    return stacked(parts, (len(rows), first.record.sample_count)), first.start


def gather_of(line: Line, traces: Ints, blow: int | None = None) -> Gather:
    """The gather of one or more recorded traces, from any shots. `blow` chooses one blow instead of the stack."""
    chosen = line.traces.take(traces)
    shots = {int(index): line.shots[index] for index in np.unique(chosen.shot)}
    records = [shot.blows[0].record for shot in shots.values()]
    interval = min(record.interval for record in records)
    length = max(round(record.sample_count * record.interval / interval) for record in records)
    samples = np.zeros((len(traces), length), np.float32)
    start = chosen.time_shift.copy()
    for (index, shot), record in zip(shots.items(), records, strict=True):
        here = chosen.shot == index
        stack, first_sample = _stack(shot, chosen.row[here], blow)
        if record.interval != interval:
            places = np.arange(length) * interval / record.interval
            stack = np.array([np.interp(places, np.arange(len(row)), row, right=0) for row in stack], np.float32)
        samples[here, : stack.shape[1]] = stack[:, :length]
        start[here] += first_sample
    samples[chosen.flipped] *= -1
    shot_elevation = np.array([shots[index].elevation - shots[index].depth for index in chosen.shot])
    shot_x = line.shot_x[traces]
    return Gather(
        samples,
        interval,
        start,
        shot_x,
        shot_elevation,
        chosen.receiver_x,
        chosen.receiver_elevation,
        traces,
        chosen.killed,
    )


class ShotGathers(Sequence[Gather]):
    """The gathers of a line's recorded shots, or of some of them, each read when it is asked for.

    They are ready for automatic work: what is muted is quiet, and the hum of the `mains` frequency is taken out.
    """

    def __init__(self, line: Line, shots: Sequence[int] | None = None, mains: float | None = None) -> None:
        self._line = line
        self._mains = mains
        wanted = range(len(line.shots)) if shots is None else shots
        self.shots = [shot for shot in wanted if len(line.recorded_traces_of(shot))]
        self.traces = [line.recorded_traces_of(shot) for shot in self.shots]

    def __len__(self) -> int:
        return len(self.shots)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return ShotGathers(self._line, self.shots[index], self._mains)
        gather = filtered(gather_of(self._line, self.traces[index]), Filters(mains=self._mains))
        return muted(gather, *self._line.unmuted(gather.trace), quiet=True)
