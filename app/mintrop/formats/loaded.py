"""What a reader returns, and the wording that readers share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from mintrop.survey.errors import MintropError

T = TypeVar("T")

_MOST_LISTED = 8


@dataclass(frozen=True)
class Loaded(Generic[T]):
    """What was read, with sentences that name the file and say what was guessed or left out."""

    value: T
    notes: tuple[str, ...] = ()


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Put what the system says about an unreadable `path` into words."""
    try:
        yield
    except FileNotFoundError as error:
        raise MintropError(f"{path} does not exist. Check the name, and that its drive is connected.") from error
    except OSError as error:
        raise MintropError(f"{path} cannot be read: {error.strerror or error}.") from error


def counted(count: int, noun: str) -> str:
    """Such as "1 pick" or "3 picks"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listed(noun: str, numbers: Iterable[int]) -> str:
    """Such as "trace 4" or "traces 1 to 3, 7". A long list is cut short."""
    ordered = sorted(set(numbers))
    runs: list[list[int]] = []
    for number in ordered:
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    words = ", ".join(str(first) if first == last else f"{first} to {last}" for first, last in runs[:_MOST_LISTED])
    rest = sum(last - first + 1 for first, last in runs[_MOST_LISTED:])
    return f"{noun}{'' if len(ordered) == 1 else 's'} {words}{f' and {rest} more' if rest else ''}"
