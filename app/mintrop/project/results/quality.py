"""The checks of a project's picks."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from weakref import WeakKeyDictionary

import numpy as np

from mintrop.messages.message import Message
from mintrop.messages.quantities import Duration, Length, Position
from mintrop.numerics.arrays import Ints
from mintrop.picking.quality.blunders import (
    Blunder,
    Vote,
    misplaced_shots,
    polarity_votes,
    reversed_geophones,
    spread_offset,
    swapped_channels,
)
from mintrop.picking.quality.mismatches import clear_mismatches
from mintrop.picking.quality.reciprocity import Reciprocals, reciprocals
from mintrop.picking.quality.triggers import ShotShifts, common_delay, moved_by_hand, shot_shifts
from mintrop.project.document import PickSet, Project, TracePicks
from mintrop.project.gathers import ShotGathers
from mintrop.project.results.geometry import energy_of
from mintrop.survey.errors import MintropError
from mintrop.survey.line import Line
from mintrop.survey.picks import Picks, State, spacing

MOST_READ = 40
"""Shots whose traces are compared for polarity."""


_VOTES: WeakKeyDictionary[Line, dict[int, tuple[bytes, list[Vote]]]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Flaw:
    """What one check shows at `x`, and the trace that shows it best. `other_x` is the second place that it names."""

    kind: str
    message: Message
    trace: int
    x: float
    other_x: float = np.nan


class Quality:
    """Each check is made when it is first asked for."""

    def __init__(self, project: Project) -> None:
        table = project.pick_table()
        self.line = project.line
        self._time = project.picks.time
        self.picks: Picks = table.take(table.state != State.DISABLED)
        self.shot: Ints = project.line.traces.shot[self.picks.trace]
        if not len(self.picks):
            raise MintropError("There are no picks to check.")

    @cached_property
    def reciprocals(self) -> Reciprocals:
        """The reciprocal times."""
        return reciprocals(self.picks, self.shot)

    @cached_property
    def shifts(self) -> ShotShifts:
        """The trigger errors."""
        if (kept := ~moved_by_hand(self.picks, self.shot)).all():
            return shot_shifts(self.picks, self.shot, self.reciprocals)
        picks = self.picks.take(kept)
        return shot_shifts(picks, self.shot[kept], reciprocals(picks, self.shot[kept]))

    def nearest_trace(self, shot: int) -> int:
        """A shot's picked trace of least offset."""
        return int(self.picks.trace[np.where(self.shot == shot, abs(self.picks.offset), np.inf).argmin()])

    @cached_property
    def misplaced(self) -> list[Flaw]:
        """The shots that are not where their picks are earliest."""
        return [
            _flaw(
                "Shot position",
                Message("earliest_elsewhere", x=Position(each.x), seen=Position(each.other_x)),
                each,
            )
            for each in misplaced_shots(self.picks, self.shot)
        ]

    @cached_property
    def flaws(self) -> list[Flaw]:
        """What is clearly wrong, the most harmful first."""
        offset = spread_offset(self.picks, self.shot) or _offset_by_energy(self.line)
        if offset:  # it would pass for each of the other faults
            by, trace = offset
            message = Message("spread_offset", by=Length(abs(by)), way="greater" if by > 0 else "smaller")
            x = float(self.line.shot_x[trace])
            return [Flaw("Spread offset", message, trace, x, x + by)]
        found = [*self.misplaced]
        clear = self.shifts.take(self.shifts.clear)
        for row in np.argsort(-abs(clear.shift), kind="stable"):
            shot = clear.shot[row]
            x = float(clear.x[row])
            shift = clear.shift[row]
            name = self.line.shots[shot].name or Message("the_shot")
            if shift < 0:
                message = Message("shot_late", shot=name, x=Position(x), shift=Duration(-shift))
            else:
                message = Message("shot_early", shot=name, x=Position(x), shift=Duration(shift))
            found.append(Flaw("Trigger", message, self.nearest_trace(shot), x))
        if delay := common_delay(self.picks, self.shot):
            message = Message("common_delay", delay=Duration(delay))
            row = abs(self.picks.offset).argmin()
            found.append(Flaw("Common delay", message, int(self.picks.trace[row]), float(self.picks.shot_x[row])))
        for each in swapped_channels(self.picks, self.shot):
            message = Message("swapped_channels", x=Position(each.x), other=Position(each.other_x))
            found.append(_flaw("Swapped", message, each))
        for each in reversed_geophones(self._polarity_votes()):
            found.append(_flaw("Polarity", Message("reversed_geophone", x=Position(each.x)), each))
        return found + self._mismatches(clear.shot)

    def _polarity_votes(self) -> Iterator[Vote]:
        """A shot's traces are compared again only when its picks have changed."""
        line = self.line
        time = self._time
        known = _VOTES.setdefault(line, {})
        shots = ShotGathers(line, np.unique(self.shot).tolist()).shots
        for shot in shots[:: len(shots) // MOST_READ + 1]:
            picked = time[line.traces_of(shot)].tobytes()
            with suppress(MintropError):  # records that are elsewhere have a finding of their own
                if shot not in known or known[shot][0] != picked:
                    known[shot] = picked, list(polarity_votes(ShotGathers(line, [shot])[0], time))
                yield from known[shot][1]

    def _mismatches(self, explained: Ints) -> list[Flaw]:
        late = clear_mismatches(self.reciprocals, explained, spacing(self.picks.receiver_x))
        return [
            _flaw(
                "Reciprocal",
                Message(
                    "reciprocal_mismatch",
                    x=Position(late.x[i]),
                    other=Position(late.other_x[i]),
                    mismatch=Duration(late.mismatch[i]),
                ),
                Blunder(int(self.picks.trace[late.row[i]]), float(late.x[i]), float(late.other_x[i])),
            )
            for i in np.argsort(-late.mismatch)
        ]


def quality_of(project: Project) -> Quality:
    """The checks of a project's picks, which are kept while only other things change."""
    return _quality(project.line, project.picks)


@lru_cache(2)
def _quality(line: Line, picks: TracePicks) -> Quality:
    return Quality(Project(line=line, pick_sets=(PickSet(picks=picks),)))


@lru_cache(2)
def _offset_by_energy(line: Line) -> tuple[float, int] | None:
    """From the records' rough onsets, since wrong positions mislead the automatic picker beside the shots."""
    shots = ShotGathers(line).shots
    onset = np.full(len(line.traces), np.nan)
    for shot in shots[:: len(shots) // MOST_READ + 1]:
        with suppress(MintropError, ValueError):  # a record may be elsewhere, or have lost channels since
            own = energy_of(line, shot).onset
            onset[line.recorded_traces_of(shot)] = own - np.nanmin(own, initial=np.inf)
    traces = np.flatnonzero(np.isfinite(onset) & ~line.traces.killed)
    rough = Picks(line.shot_x[traces], line.traces.receiver_x[traces], onset[traces], trace=traces)
    return spread_offset(rough, line.traces.shot[traces]) if len(traces) else None


def _flaw(kind: str, message: Message, found: Blunder) -> Flaw:
    return Flaw(kind, message, found.trace, found.x, found.other_x)
