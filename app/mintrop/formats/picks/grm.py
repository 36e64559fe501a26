"""GREMIX's .grm: a line that starts each shot, then position, milliseconds and elevation in fixed columns."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.formats.picks.counted_lines import words_of
from mintrop.formats.picks.rules import in_seconds, trends
from mintrop.formats.reading import Reading
from mintrop.formats.tables.numerals import Spelling, is_number
from mintrop.formats.tables.text import read_text, split_lines
from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal
from mintrop.numerics.arrays import Floats, Ints
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Picks
from mintrop.survey.units import Units

_SHOT = re.compile(r"LOCATION:\s*(\S+?)\s*ELEVATION:\s*(\S+?)\s*DEPTH:\s*(\S+)", re.IGNORECASE)
_CLEAR_TREND = 0.5


def is_grm(start: str) -> bool:
    """Whether some text has the line that starts a shot."""
    return bool(_SHOT.search(start))


def read_grm(path: Path, reading: Reading) -> Loaded[Picks]:
    """The picks of a .grm file."""
    text = read_text(path)
    lines = split_lines(text.value)
    metres = _units(lines[0], reading.units).metres
    shots, shot, rows = _blocks(lines, path.name)
    picks = Picks(rows[:, 0], rows[:, 0] * metres, rows[:, 1], receiver_elevation=rows[:, 2] * metres)
    written, turned = (_with_shots(picks, order[shot] * metres) for order in (shots, shots[::-1]))
    notes = list(text.notes)
    if lines[-1].strip():
        notes.append(Message("ends_in_line", file=path.name, line=Ordinal(len(lines))))
    if backwards := not reading.as_written and _is_backwards(written, turned):
        notes.append(Message("shots_reversed", file=path.name))
    timed = in_seconds(turned if backwards else written, path.name, reading, usual="ms")
    return Loaded(timed.value, (*notes, *timed.notes))


def _units(first_line: str, otherwise: Units) -> Units:
    """The first line holds the name of the spread in ten characters, and then the unit."""
    stated = first_line[10:20].strip().lower()
    return {"m": Units.METRES, "f": Units.FEET}.get(stated[:1], otherwise)


def _blocks(lines: list[str], name: str) -> tuple[Floats, Ints, Floats]:
    """Position, elevation and depth of each shot; the shot of each pick; and the three numbers of each pick."""
    shots = []
    owners = []
    rows = []
    for number, line in enumerate(lines, 1):
        words = words_of(line)
        try:
            if "SHOT:" in line.upper():
                found = _SHOT.search(line)
                shots.append(_three(list(found.groups()) if found else [], "a shot's location, elevation and depth"))
            elif shots and any(map(is_number, words)) and (number < len(lines) or len(words) == 3):
                rows.append(_three(words, "position, time and elevation"))
                owners.append(len(shots) - 1)
        except ValueError as error:
            raise MintropError(f"{name}, line {number}: {error}.") from None
    if not rows:
        raise MintropError(f"{name} is not a GREMIX file: it has no picks under a line that starts with SHOT:.")
    return np.array(shots), np.array(owners), np.array(rows)


def _three(words: list[str], what: str) -> list[float]:
    if len(words) < 3:
        raise ValueError(f"expected {what}")
    return [Spelling().value(word) for word in words[:3]]


def _with_shots(picks: Picks, shots: Floats) -> Picks:
    return replace(picks, shot_x=shots[:, 0], shot_elevation=shots[:, 1], shot_depth=shots[:, 2])


def _is_backwards(written: Picks, turned: Picks) -> bool:
    """Whether some shots are impossible as written, and all are sound with their positions in reverse order."""
    impossible = sum(trend < -_CLEAR_TREND for trend in trends(written).values())
    return impossible >= 2 and min(trends(turned).values(), default=0.0) > _CLEAR_TREND
