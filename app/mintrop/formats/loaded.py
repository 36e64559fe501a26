"""What a reader returns."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from mintrop.formats.names import LONGEST_WINDOWS_PATH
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
    except PermissionError as error:
        cause = f"{path} cannot be read: it is locked by another program, or you may not read it."
        raise MintropError(cause, "Close it there, or copy it.") from error
    except FileNotFoundError as error:
        if os.name == "nt" and len(str(path.absolute())) >= LONGEST_WINDOWS_PATH:
            raise MintropError(
                f"{path} is not found, and may be too long a path.", "Move it to a shorter one."
            ) from error
        raise MintropError(f"{path} does not exist.", "Check the name, and that its drive is connected.") from error
    except OSError as error:
        raise MintropError(f"{path} cannot be read: {error.strerror or error}.") from error
