"""The checks of a project's picks."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mintrop.numerics.arrays import Ints
from mintrop.picking.quality.blunders import Blunder, misplaced_shots, reversed_geophones, swapped_channels
from mintrop.picking.quality.mismatches import clear_mismatches
from mintrop.picking.quality.reciprocity import Reciprocals, reciprocals
from mintrop.picking.quality.triggers import ShotShifts, common_delay, shot_shifts
from mintrop.project.document import Project
from mintrop.project.gathers import ShotGathers
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Picks, State, spacing
from mintrop.survey.units import in_full

MOST_READ = 40
"""Shots whose traces are compared for polarity."""


@dataclass(frozen=True)
class Finding:
    """Something to look at, and the trace that shows it."""

    kind: str
    text: str
    trace: int


class Quality:
    """Each check is made when it is first asked for."""

    def __init__(self, project: Project) -> None:
        table = project.pick_table()
        self.project = project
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
        return shot_shifts(self.picks, self.shot, self.reciprocals)

    def nearest_trace(self, shot: int) -> int:
        """A shot's picked trace of least offset."""
        return int(self.picks.trace[np.where(self.shot == shot, abs(self.picks.offset), np.inf).argmin()])

    @cached_property
    def misplaced(self) -> list[Finding]:
        """The shots that are not where their picks are earliest."""
        return [
            Finding(
                "Shot position",
                f"The shot at {self._at(f.x)} has its earliest picks at {self._at(f.other_x)}.",
                f.trace,
            )
            for f in misplaced_shots(self.picks, self.shot)
        ]

    @cached_property
    def findings(self) -> list[Finding]:
        """What is clearly wrong, the most harmful first."""
        found = [*self.misplaced]
        clear = self.shifts.take(self.shifts.clear)
        for shot, x, shift in zip(clear.shot, clear.x, clear.shift, strict=True):
            name = self.project.line.shots[shot].name or "The shot"
            text = f"{name} at {self._at(x)} seems {1e3 * abs(shift):.1f} ms {'late' if shift < 0 else 'early'}."
            found.append(Finding("Trigger", text, self.nearest_trace(shot)))
        if delay := common_delay(self.picks, self.shot):
            text = (
                f"The curves start about {1e3 * delay:.1f} ms late at every shot. The cause may be thin, slow soil, "
                "which is part of the ground; or a delay in the trigger, which makes every depth too great. "
                "A geophone beside the plate tells which."
            )
            found.append(Finding("Common delay", text, int(self.picks.trace[abs(self.picks.offset).argmin()])))
        for f in swapped_channels(self.picks, self.shot):
            found.append(
                Finding("Swapped", f"The channels at {self._at(f.x)} and {self._at(f.other_x)} seem swapped.", f.trace)
            )
        for f in self._reversed():
            found.append(Finding("Polarity", f"The geophone at {self._at(f.x)} seems reversed.", f.trace))
        return found + self._mismatches(clear.shot)

    def _reversed(self) -> list[Blunder]:
        gathers = ShotGathers(self.project.line, np.unique(self.shot).tolist())
        with suppress(MintropError):  # the records may be elsewhere
            return list(reversed_geophones(gathers[:: len(gathers) // MOST_READ + 1], self.project.picks.time))
        return []

    def _mismatches(self, explained: Ints) -> list[Finding]:
        late = clear_mismatches(self.reciprocals, explained, spacing(self.picks.receiver_x))
        return [
            Finding(
                "Reciprocal",
                f"From {self._at(late.x[i])} to {self._at(late.other_x[i])} takes "
                f"{1e3 * late.mismatch[i]:.1f} ms longer than back.",
                int(self.picks.trace[late.row[i]]),
            )
            for i in np.argsort(-late.mismatch)
        ]

    def _at(self, x: float) -> str:
        return f"{in_full(x / self.project.units.metres)} {self.project.units}"
