"""Blocks of one SHOT line, with its number, x, y and z, and a TRACE line of number, x, y, z and time for each pick."""

import re
from pathlib import Path

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.formats.picks.counted_lines import CountedLines
from mintrop.formats.picks.rules import from_points, in_seconds
from mintrop.formats.reading import Reading
from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal
from mintrop.survey.picks import Picks


def is_shot_trace(start: str) -> bool:
    """Whether some text has a TRACE line of five numbers under a SHOT line."""
    return bool(re.search(r"^\s*SHOT\b.*\s+^\s*TRACE([\s,;]+[-+.,\deE]+){5}", start[:4000], re.M | re.I))


def read_shot_trace(path: Path, reading: Reading) -> Loaded[Picks]:
    """The picks of such a file."""
    lines = CountedLines(path)
    shot = None
    rows = []
    skipped = []
    more = False
    while len(lines):
        keyword = lines.peek()[0].upper()
        count = len(lines.peek())
        if keyword == "SHOT":
            more |= any(word.strip("0.,") for word in lines.peek()[5:])
            shot = lines.numbers(4, "the shot's number, x, y and z", skip=1)[1:]
        elif keyword == "TRACE" and shot:
            more |= count > 6
            rows.append([*shot, *lines.numbers(5, "the trace's number, x, y, z and time", skip=1)[1:]])
        else:
            lines.words()
            skipped += [lines.line] * bool(rows or keyword == "TRACE")
    if not rows:
        raise lines.fault("there are no picks")
    if skipped:
        lines.notes.append(Message("outside_blocks", path.name, lines=tuple(map(Ordinal, skipped))))
    if more:
        lines.notes.append(Message("further_numbers", path.name))
    values = np.array(rows)
    placed = from_points(values[:, :3], values[:, 3:6], values[:, 6], path.name, reading)
    timed = in_seconds(placed.value, path.name, reading, usual="ms")
    return Loaded(timed.value, (*lines.notes, *placed.notes, *timed.notes))
