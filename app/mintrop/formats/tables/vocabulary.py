"""What a heading or a title means, by the words in `resources/headings.csv`."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from mintrop.formats.resources import installed
from mintrop.survey.units import FOOT, MS

METRES_PER = {"m": 1.0, "ft": FOOT, "km": 1e3, "cm": 1e-2, "mm": 1e-3, "yd": 3 * FOOT, "in": FOOT / 12}
SECONDS_PER = {"ms": MS, "s": 1.0, "us": 1e-6}

DIRECTIONS = frozenset({"forward", "reverse", "centre"})
OWNERS = frozenset({"shot", "receiver"})
ALONG = frozenset({"x", "distance", "position", "location", "station", "offset"})

_LINKS = frozenset({"from", "to", "of", "at"})
_NUMBER = r"(?:(?<![a-z\d])-)?\d+(?:\+\d{3})?(?:[.,]\d+)?"
_LONGEST_PHRASE = 4
_LONGEST_WORD = 30
_LONGEST_TEXT = 200


class ColumnHeading(NamedTuple):
    """What some words say. A heading is `strange` if it has words that are not known.

    `place` is a number that is plainly a position, as in "Shot 2 at 26 m". `rank` is higher for rarer synonyms.
    """

    text: str
    meanings: frozenset[str]
    length_unit: str
    time_unit: str
    numbers: tuple[float, ...]
    place: float | None
    strange: bool
    rank: int


class _Word(NamedTuple):
    meanings: frozenset[str] = frozenset()
    rank: int = 0
    known: bool = True
    number: float | None = None


def _plain(text: str) -> str:
    """Lower case without accents."""
    letters = unicodedata.normalize("NFKD", text.replace("−", "-")).casefold().replace("μ", "u")
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@cache
def _vocabulary() -> dict[str, _Word]:
    """A word may stand in several rows, and then has all their meanings."""
    words: dict[str, _Word] = {}
    with installed("resources", "headings.csv").open(encoding="utf-8", newline="") as file:
        for meaning, *languages in list(csv.reader(file))[1:]:
            for rank, word in enumerate(filter(None, map(str.strip, _plain(";".join(languages)).split(";")))):
                earlier = words.get(word, _Word(rank=rank if meaning else 0))
                words[word] = earlier._replace(meanings=earlier.meanings | {meaning} - {""})
    return words


def unit_of(word: str) -> str:
    """The short name of the unit that a word names, or nothing."""
    meanings = {"s"} if word == "s" else _vocabulary().get(_plain(word), _Word()).meanings
    return next(iter(meanings & {*METRES_PER, *SECONDS_PER}), "")


@lru_cache(maxsize=4096)
def understood(text: str) -> ColumnHeading:
    """The meanings, units and numbers in a heading or a title."""
    words = list(_words(text[:_LONGEST_TEXT]))
    place = _take_place(words)
    meanings = {meaning for word in words for meaning in word.meanings}
    length, time = (
        next((unit for word in words[::-1] for unit in units if unit in word.meanings), "")
        for units in (METRES_PER, SECONDS_PER)
    )
    numbers = tuple(word.number for word in words if word.number is not None)
    essence = _essence(meanings - {*METRES_PER, *SECONDS_PER}, bool(length), bool(time), bool(numbers))
    rank = max((word.rank for word in words if word.meanings & essence), default=0)
    return ColumnHeading(text, essence, length, time, numbers, place, not all(word.known for word in words), rank)


def _words(text: str) -> Iterator[_Word]:
    text = _plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text))
    for pattern, plain in (
        (r"#|\bn\s?°", " no "),
        (r"[=@]", " at "),
        (r"\b(d|l|dell)['\u2019]", " "),
        (r"[(\[]\s*in\s*[)\]]|(?<=[a-z])_in$", " inch "),
        (r"[(\[]\s*s\s*[)\]]|(?<=\bin )s\b", " sec "),
        (r"\bs[ -]wave", "wave"),
        (r"(?<=\d)'", " ft "),
    ):
        text = re.sub(pattern, plain, text)
    tokens = re.findall(rf"{_NUMBER}|[^\W\d_]+", text)
    vocabulary = _vocabulary()
    while tokens:
        phrases = (" ".join(tokens[:count]) for count in range(_LONGEST_PHRASE, 0, -1))
        phrase = next((each for each in phrases if each in vocabulary), tokens[0])
        del tokens[: phrase.count(" ") + 1]
        if phrase[-1].isdecimal():
            yield _Word(number=float(phrase.replace(",", ".").replace("+", "")))
        else:
            yield from (vocabulary[part] for part in parts) if (parts := _parts(phrase)) else [_Word(known=False)]


def _parts(word: str, first: bool = True) -> tuple[str, ...]:
    """The known words that one is made of, as "shotx", "gelev" and "Geophonposition" are; none if it is not."""
    vocabulary = _vocabulary()
    if word in vocabulary:
        return (word,) if first or len(word) > 2 or word in ("x", "y", "z", "m", "s", "ft", "ms", "no", "nr") else ()
    for size in range(len(word) - 1, 0, -1) if len(word) <= _LONGEST_WORD else ():
        head = word[:size]
        if head in vocabulary and (size > 2 or (first and head in "sgrtxyz")) and (rest := _parts(word[size:], False)):
            return head, *rest
    return ("x", word[1]) if first and word in ("xg", "xr") else ()


def _take_place(words: list[_Word]) -> float | None:
    """The first number that has a unit of length, or follows "at" or "x". The words that introduce it are emptied."""
    for index, word in enumerate(words):
        if word.number is None:
            continue
        start = index
        while start and words[start - 1].meanings and words[start - 1].meanings <= {*ALONG, "at", *METRES_PER}:
            start -= 1
        has_unit = any(after.meanings & METRES_PER.keys() for after in words[index + 1 : index + 2])
        upright = start and words[start - 1].meanings & {"z", "elevation", "height", "depth"}
        if (start < index or has_unit) and not upright:
            words[start:index] = [_Word(each.meanings & METRES_PER.keys()) for each in words[start:index]]
            return word.number
    return None


def _essence(meanings: set[str], length: bool, time: bool, numbered: bool) -> frozenset[str]:
    """The meanings without those that others imply, so that like headings compare equal."""
    links, meanings = meanings & _LINKS, meanings - _LINKS
    if links and meanings <= {"depth", "elevation"} and not numbered and not time:
        meanings |= {"top"} if "from" in links or (links == {"of"} and not meanings) else set()
        meanings |= {"base"} if "to" in links or (links == {"at"} and not meanings) else set()
    apart = meanings & {"distance", "offset"} and (links - {"of"} or "receiver" in meanings)
    if apart and "shot" in meanings and not numbered:
        meanings = meanings - OWNERS - {"distance"} | {"offset"}
    if {"channel", "position"} <= meanings:
        meanings.remove("position" if not length else "channel")
    if time and not meanings & {"error", "spacing"}:
        meanings.add("time")
    for strong, weak in (
        ({"elevation"}, {"height", "z"}),
        ({"easting", "northing"}, {"x", "y"}),
        ({"x", "y", "z", "easting", "northing", "tape"}, {"position", "location", "distance"}),
        ({"position", "distance"}, {"location", "station"}),
        ({"offset", "position", "offline"}, {"distance"}),
        ({"time", "error"}, {"pick"}),
        ({"top", "base", "rock"} - ({"base"} if "rock" in meanings else set()), {"depth"}),
        (OWNERS | ALONG | {"elevation", "z"}, {"point"}),
    ):
        if meanings & strong:
            meanings -= weak
    return frozenset(meanings)
