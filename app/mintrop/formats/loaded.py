"""What a reader returns."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from mintrop.messages.message import Message
from mintrop.survey.errors import MintropError

T = TypeVar("T")


@dataclass(frozen=True)
class Loaded(Generic[T]):
    """What was read, with notes on what was guessed or left out."""

    value: T
    notes: tuple[Message, ...] = ()


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Put what the system says about an unreadable `path` into words."""
    try:
        yield
    except FileNotFoundError as error:
        raise MintropError(f"{path} does not exist.", "Check the name, and that its drive is connected.") from error
    except OSError as error:
        raise MintropError(f"{path} cannot be read: {error.strerror or error}.") from error
