"""Messages of formats 1 and 2, which were saved as English text. This is the only place that reads such text."""

import csv
import re
from functools import cache

from mintrop.formats.resources import installed
from mintrop.messages.message import Message, is_near
from mintrop.messages.quantities import Duration, Length, Ordinal, Position, Speed
from mintrop.survey.units import MS

_VERBS = "Add|Check|Choose|Confirm|Give|Invert|Lay|Mark|Open|Pick|Refine|Refining|Set|Stack|Try|Use"
_ADVICE = re.compile(rf"(?:{_VERBS}|If|A geometry table|A geophone beside|A smaller error|To read another)\b")
_NUMBER = re.compile(r"(?<![\w.])(-?\d+(?:\.\d+)?)( ms\b)?")

_FIXED = {
    "The inversion had not finished when this tomogram was made.": "tomogram_unfinished",
    "The records end before the ground roll reaches the far geophones, so those are left out. Longer records would "
    "reach deeper.": "short_records",
}
"""The saved sentences on which the program acts."""


def saved_message(text: str) -> Message:
    """A saved note or doubt, with its sentences of advice set apart. Its numbers stay in metres."""
    if text in _FIXED:
        return Message(_FIXED[text])
    first, *others = re.split(r"(?<=\.) (?=[A-Z])", text)
    advice = [sentence for sentence in others if _ADVICE.match(sentence) and not _states_a_case(sentence)]
    facts = [first, *(sentence for sentence in others if sentence not in advice)]
    return Message("text", facts=" ".join(facts), advice=" ".join(advice))


def _states_a_case(sentence: str) -> bool:
    """One sentence that begins with "If" tells what follows for the depths, and not what to do."""
    return sentence.startswith("If the picks")


def saved_dismissal(text: str) -> Message:
    """What a dismissed finding said, as the kinds of message whose phrases it had, and the numbers in it."""
    kinds = tuple(kind for kind, phrase in _phrases() if phrase in text)
    numbers = tuple(Duration(float(number) * MS) if ms else float(number) for number, ms in _NUMBER.findall(text))
    return Message("saved_dismissal", text=saved_message(text), kinds=kinds, numbers=numbers)


def was_dismissed(message: Message, then: Message) -> bool:
    """Whether a message is the one of a `saved_dismissal`: of its kind, and with a like number for each quantity."""
    if then.kind != "saved_dismissal":
        return False
    text, kinds, numbers = (then.values[name] for name in ("text", "kinds", "numbers"))
    assert isinstance(text, Message) and isinstance(kinds, tuple) and isinstance(numbers, tuple)
    if message.kind == "text":
        return message.values["facts"] == text.values.get("facts")
    parts = [message, *message.parts()]
    own = {part.kind for part in parts if isinstance(part, Message)} & {kind for kind, _ in _phrases()}
    quantities: list[float] = [
        part for part in parts if isinstance(part, Position | Length | Speed | Duration | Ordinal)
    ]
    quantities += [value for value in message.values.values() if isinstance(value, int | float)]
    written = [number for number in numbers if isinstance(number, float)]
    return bool(own) and own <= set(kinds) and all(_is_among(each, written) for each in quantities)


def _is_among(quantity: float, numbers: list[float]) -> bool:
    alike = (number for number in numbers if isinstance(number, Duration) == isinstance(quantity, Duration))
    return any(is_near(quantity, number) for number in alike)


@cache
def _phrases() -> list[tuple[str, str]]:
    """Each kind of message, and a phrase that it had in format 2."""
    with installed("resources", "format_2_phrases.csv").open(encoding="utf-8") as file:
        return [(kind, phrase) for kind, phrase in csv.reader(file)]
