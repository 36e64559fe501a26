"""A reader's note, a doubt about a result or the cause of an error, as a kind and its values."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from mintrop.messages.english import WORDINGS
from mintrop.messages.english.entry import Severity
from mintrop.messages.quantities import Ordinal, Position
from mintrop.messages.wording import for_interpreter

SAME_POSITION = 0.06
"""Positions that differ by no more than this many metres are one place."""

DRIFT = 0.25
"""A size that changes by this share makes a message say something else."""


Value: TypeAlias = "float | str | Message | tuple[Value, ...]"
"""A plain `float` has no unit. A `str` is a name or the user's own text, and is never changed."""


class Message:
    """Something to be said of a `subject`, such as a file. `messages.english` has each kind's severity and remedy.

    Projects save the kinds and the names of their values, so those never change.
    """

    __slots__ = ("kind", "subject", "values")

    def __init__(self, kind: str, subject: Value = "", /, **values: Value) -> None:
        self.kind = kind
        self.subject = subject
        self.values = {name: _plain(value) for name, value in values.items()}

    def about(self, subject: Value) -> "Message":
        """The same message, said of a file or of some shots."""
        return Message(self.kind, subject, **self.values)

    @property
    def severity(self) -> Severity:
        """How much it matters."""
        return WORDINGS[self.kind].severity

    @property
    def remedy(self) -> str:
        """The name of the window's command that mends it, or an empty one."""
        return WORDINGS[self.kind].remedy

    @property
    def routine(self) -> bool:
        """Whether the result allows for it."""
        return WORDINGS[self.kind].routine

    def parts(self) -> Iterator["float | str | Message"]:
        """Every value in it, with those of its lists and of the messages that it holds."""
        waiting: list[Value] = [self.subject, *self.values.values()]
        while waiting:
            part = waiting.pop(0)
            if isinstance(part, tuple):
                waiting[:0] = part
            else:
                yield part
                yield from part.parts() if isinstance(part, Message) else ()

    def is_like(self, other: "Message") -> bool:
        """Whether the other is of the same kind, at the same places, and of about the same size."""
        own, others = [self, *self.parts()], [other, *other.parts()]
        return len(own) == len(others) and all(map(is_near, own, others))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    @property
    def _key(self) -> tuple[object, ...]:
        return self.kind, self.subject, frozenset(self.values.items())

    def __repr__(self) -> str:
        return f"Message({self.kind!r}, {self.subject!r}, **{self.values!r})"

    def __str__(self) -> str:
        return for_interpreter(self)


def _plain(value: Value) -> Value:
    """NumPy's numbers as Python's, so that counts are worded and saved as counts."""
    return value.item() if isinstance(value, np.generic) else value


def is_near(new: "float | str | Message", old: "float | str | Message") -> bool:
    """Whether a value names the same thing as an older one, or has about its size."""
    if isinstance(new, Message) and isinstance(old, Message):
        return new.kind == old.kind
    if isinstance(new, str | Message | Ordinal) or isinstance(old, str | Message):
        return new == old
    return abs(new - old) <= (SAME_POSITION if isinstance(new, Position) else DRIFT * abs(old))
