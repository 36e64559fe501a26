"""Words a message in the user's units: for the interpreter with what to do, and for the client with what it means."""

from collections.abc import Iterable
from string import Formatter
from typing import Any, Protocol, runtime_checkable

from mintrop.messages.english import WORDINGS
from mintrop.messages.quantities import Duration, Length, Ordinal, Position, Speed
from mintrop.survey.units import MS, Units, in_full

MOST_LISTED = 8


@runtime_checkable
class Statement(Protocol):
    """What is needed of a `Message` to word it."""

    kind: str
    subject: Any
    values: dict[str, Any]

    def parts(self) -> Iterable[object]:
        """Every value in it."""


def facts(message: Statement, units: Units = Units.METRES) -> str:
    """What the message states."""
    return _Words(units).statement(message)


def advice(message: Statement, units: Units = Units.METRES) -> str:
    """What the interpreter should do about it, and about the messages that it holds."""
    words = _Words(units)
    messages = (part for part in (*message.parts(), message) if isinstance(part, Statement))
    sentences = (words.vformat(WORDINGS[each.kind].advice, (), each.values) for each in messages)
    return " ".join(dict.fromkeys(filter(None, sentences)))


def for_interpreter(message: Statement | str, units: Units = Units.METRES) -> str:
    """The facts and the advice. Text that is worded already stays as it is."""
    return message if isinstance(message, str) else f"{facts(message, units)} {advice(message, units)}".rstrip()


def for_client(message: Statement, units: Units = Units.METRES) -> str:
    """What the message means for the result, for a reader who does not use the program."""
    return _Words(units, client=True).statement(message)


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
    words = ", ".join(f"{first:d}" if first == last else f"{first:d} to {last:d}" for first, last in runs[:MOST_LISTED])
    rest = sum(last - first + 1 for first, last in runs[MOST_LISTED:])
    return f"{noun}{'' if len(ordered) == 1 else 's'} {words}{f' and {rest} more' if rest else ''}"


class _Words(Formatter):
    """Fills in the templates that `messages.english.entry` describes."""

    def __init__(self, units: Units, client: bool = False) -> None:
        self._units = units
        self._client = client

    def statement(self, message: Statement) -> str:
        entry = WORDINGS[message.kind]
        text = self.vformat(entry.client if self._client and entry.client else entry.facts, (), message.values)
        return f"{self.format_field(message.subject, '')}: {text}" if message.subject else text

    def format_field(self, value: Any, format_spec: str) -> str:
        units = self._units
        match value:
            case Statement():
                return self.statement(value)
            case tuple():
                return self._several(value, format_spec)
            case Position():
                return f"{in_full(value / units.metres, int(format_spec or 2))} {units}"
            case Length():
                return f"{value / units.metres:{format_spec or '.1f'}} {units}"
            case Speed():
                return f"{value / units.metres:{format_spec or '.0f'}} {units.speed}"
            case Duration():
                return f"{value / MS:{format_spec or '.1f'}} ms"
            case int() if "|" in format_spec:
                return format_spec.split("|")[value != 1]
            case int() if format_spec:
                return counted(value, format_spec)
        return format(value, format_spec)

    def _several(self, values: tuple[Any, ...], spec: str) -> str:
        if numbers := [each for each in values if isinstance(each, Ordinal)]:
            return listed(spec, numbers)
        if joint := {"sentences": " ", "lines": "\n", "clauses": "; "}.get(spec):
            return joint.join(self.format_field(each, "") for each in values)
        rest = len(values) - MOST_LISTED
        return ", ".join(self.format_field(each, spec) for each in values[:MOST_LISTED]) + f" and {rest} more" * (
            rest > 0
        )
