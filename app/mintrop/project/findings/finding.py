"""A finding: what is wrong, how much it matters, where it shows, and what mends it."""

import re
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Self

from mintrop.project.document import Dismissal, Edit

_ORDERS = "Add|Check|Choose|Confirm|Give|Invert|Lay|Mark|Open|Pick|Refine|Refining|Set|Stack|Try|Use"
_ADVICE = re.compile(rf"(?:{_ORDERS}|If they are repeated|A geometry table|A geophone beside|A smaller error)\b")
_NUMBER = re.compile(r"(?<![\w.])(?<![Ll]ayer )\d+(?:\.\d+)?")

DRIFT = 0.25
"""A dismissed finding opens again once a number in it has changed by this share."""


def facts_and_advice(message: str) -> tuple[str, str]:
    """A message's sentences of fact, and those that tell the interpreter what to do, which begin with their verb."""
    first, *others = re.split(r"(?<=\.) (?=[A-Z])", message)
    advice = [sentence for sentence in others if _ADVICE.match(sentence)]
    return " ".join([first, *(sentence for sentence in others if sentence not in advice)]), " ".join(advice)


class Severity(IntEnum):
    """The worst first."""

    SERIOUS = 0  # the result is wrong, or there is none
    WARNING = 1  # the result may be wrong
    NOTE = 2  # something was guessed, left out or not yet done

    def __str__(self) -> str:
        return self.name.lower()


class Stage(IntEnum):
    """What a finding is about. Data flows down this list, so a cause stands above its symptoms."""

    LINE = 0
    PICKS = 1
    SECTION = 2
    TOMOGRAM = 3
    SURFACE_WAVES = 4


@dataclass(frozen=True)
class Remedy:
    """The words on a button, and the `edit` that it makes or else the name of the window's `command` that it runs."""

    label: str
    command: str = ""
    edit: Edit | None = None


@dataclass(frozen=True)
class Finding:
    """`text` states the facts for any reader, in metres. `advice` is for the interpreter alone.

    It shows in the `panel` of this title, on the Quality `page` of this name, at this `trace` or at the positions `x`.
    A dismissal holds only while the `basis` is the same.
    A finding that is `suspect` may be no more than the symptom of a serious one above it. `reason` is why the user
    dismissed it, or None while it is open. `meaning` heads it in the report, for a reader who is no geophysicist.
    """

    kind: str
    severity: Severity
    stage: Stage
    text: str
    advice: str = ""
    remedy: Remedy | None = None
    panel: str = ""
    page: str = ""
    trace: int | None = None
    x: tuple[float, ...] = ()
    basis: str = ""
    suspect: bool = False
    reason: str | None = None
    meaning: str = ""

    @classmethod
    def of(cls, kind: str, severity: Severity, stage: Stage, message: str, **fields: Any) -> Self:
        """A finding from a message that may hold advice."""
        return cls(kind, severity, stage, *facts_and_advice(message), **fields)

    @property
    def message(self) -> str:
        """The facts and the advice."""
        return f"{self.text} {self.advice}".rstrip()

    @property
    def casts_doubt(self) -> bool:
        """Whether the result is or may be wrong."""
        return self.severity < Severity.NOTE

    @property
    def only_told(self) -> bool:
        """Whether it is a note about which there is nothing to do."""
        return not (self.casts_doubt or self.remedy)

    @property
    def key(self) -> str:
        """What stays the same while its figures change."""
        return " ".join([self.kind, *(f"{x:.2f}" for x in self.x), self.basis]).rstrip()

    def is_dismissed_by(self, dismissal: Dismissal) -> bool:
        """Whether this is the finding that was dismissed: in the same place and words, and of about the same size."""
        if dismissal.key != self.key or _NUMBER.sub("", dismissal.text) != _NUMBER.sub("", self.text):
            return False
        then, now = (map(float, _NUMBER.findall(text)) for text in (dismissal.text, self.text))
        return all(abs(new - old) <= DRIFT * old for old, new in zip(then, now, strict=False))
