"""A finding: what is wrong, how much it matters, where it shows, and what mends it."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Self

from mintrop.messages import wording
from mintrop.messages.english.entry import Severity
from mintrop.messages.message import Message
from mintrop.project.document import Edit
from mintrop.project.file.migration import was_dismissed
from mintrop.project.job import Dismissal
from mintrop.survey.units import Units

_COMMANDS = {
    "open_stations": "Import the stations",
    "refine": "Refine",
    "refine_rest": "Refine the rest",
    "invert": "Invert",
    "smooth_start": "Smooth start",
    "find_depths": "Find depths",
    "pick_curves": "Pick the curves",
    "invert_curves": "Invert",
    "pick_line": "Auto-pick",
    "next_doubtful": "Review",
    "relink": "Find the records…",
    "process_lines": "Process the lines",
    "open_coordinates": "Import coordinates…",
    "choose_system": "Coordinate system…",
}
"""The words on the button of each command that a message may name as its remedy."""


class Stage(IntEnum):
    """What a finding is about. Data flows down this list, so a cause stands above its symptoms."""

    LINE = 0
    PICKS = 1
    SECTION = 2
    TOMOGRAM = 3
    SURFACE_WAVES = 4
    DEPTHS = 5
    JOB = 6


@dataclass(frozen=True)
class Remedy:
    """The words on a button, and the `edit` that it makes or else the name of the window's `command` that it runs."""

    label: str
    command: str = ""
    edit: Edit | None = None


@dataclass(frozen=True)
class Finding:
    """A `message` about a project, under a `kind` that groups like ones for the commands and the report.

    It shows in the `panel` of this title, on the Quality `page` of this name, at this `trace` or at the positions `x`.
    A dismissal holds only while the `basis` is the same.
    A finding that is `suspect` may be no more than the symptom of a serious one above it, and `first` then says what
    to do instead of its own advice. `reason` is why the user dismissed it, or None while it is open.
    `meaning` heads it in the report, for a reader who is no geophysicist. The result allows for a `routine` one.
    """

    kind: str
    severity: Severity
    stage: Stage
    message: Message
    remedy: Remedy | None = None
    panel: str = ""
    page: str = ""
    trace: int | None = None
    x: tuple[float, ...] = ()
    basis: str = ""
    suspect: bool = False
    first: Message | None = None
    reason: str | None = None
    meaning: str = ""
    routine: bool = False

    @classmethod
    def of(cls, kind: str, stage: Stage, message: Message, **fields: Any) -> Self:
        """A finding with the severity and the remedy of its message, unless the `fields` give others."""
        remedy = Remedy(_COMMANDS[message.remedy], message.remedy) if message.remedy else None
        usual: dict[str, Any] = {"severity": message.severity, "remedy": remedy, "routine": message.routine}
        return cls(kind, stage=stage, message=message, **(usual | fields))

    def facts(self, units: Units = Units.METRES) -> str:
        """What it states."""
        return wording.facts(self.message, units)

    def advice(self, units: Units = Units.METRES) -> str:
        """What the interpreter should do."""
        return wording.advice(self.first or self.message, units)

    def for_interpreter(self, units: Units = Units.METRES) -> str:
        """The facts and the advice."""
        return f"{self.facts(units)} {self.advice(units)}".rstrip()

    @property
    def casts_doubt(self) -> bool:
        """Whether the result is or may be wrong."""
        return self.severity < Severity.NOTE

    @property
    def concerns_client(self) -> bool:
        """Whether it changes how the result is read."""
        return (self.casts_doubt and not self.routine) or self.kind == "no bands"

    @property
    def only_told(self) -> bool:
        """Whether it is a note about which there is nothing to do."""
        return not (self.casts_doubt or self.remedy)

    @property
    def key(self) -> str:
        """What stays the same while its figures change."""
        return " ".join([self.kind, *(f"{x:.2f}" for x in self.x), self.basis]).rstrip()

    def is_dismissed_by(self, dismissal: Dismissal) -> bool:
        """Whether this is the finding that was dismissed: of the same kind and place, and of about the same size."""
        then = dismissal.message
        return dismissal.key == self.key and (self.message.is_like(then) or was_dismissed(self.message, then))
