"""What Mintrop raises, and how long computations report and are stopped."""

from collections.abc import Callable
from enum import StrEnum
from typing import TypeVar

from mintrop.messages.message import Message

Named = TypeVar("Named", bound=StrEnum)


class MintropError(Exception):
    """A fault in the input or the request, in words that can be shown to the user as they are.

    `message` has it as a value, whose `advice` is kept out of a client's report.
    """

    def __init__(self, message: Message | str = "", advice: str = "") -> None:
        if not isinstance(message, Message):
            message = Message("text", facts=str(message), advice=advice)
        super().__init__(str(message))
        self.message = message


class MintropWarning(UserWarning):
    """A guess that was made, or a doubt about a result."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the computation that called it."""


Progress = Callable[[float], None]
"""Called with the share of the work done, from 0 to 1. May raise `Cancelled`."""


def no_progress(share: float) -> None:
    """Ignore progress."""


def one_of(choices: type[Named], name: str) -> Named:
    """The choice of this name, in any letter case."""
    for choice in choices:
        if choice.casefold() == name.casefold():
            return choice
    raise MintropError(f"“{name}” is not one of {', '.join(choices)}.")
