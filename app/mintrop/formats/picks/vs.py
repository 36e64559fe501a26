"""SeisImager's .vs: for each shot its position and a count, then that many positions and times."""

import re
from pathlib import Path

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.formats.output import write_text
from mintrop.formats.picks.counted_lines import CountedLines, numeric_lines
from mintrop.formats.picks.rules import enabled, in_seconds, losses, shot_rows
from mintrop.formats.reading import Reading
from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal
from mintrop.survey.picks import Picks, State, spacing
from mintrop.survey.units import MS, Units

_ENDING = ("0 0", "0", "0 0")


def is_vs(start: str) -> bool:
    """Whether some text starts with a version such as 1996 0 3.0, then 0 and a count, then a position and a count."""
    head = " | ".join(" ".join(words) for words in numeric_lines(start[:2000])[:3])
    return bool(re.match(r"(199|20\d)\d \d \d[.,]\d+ \| 0 \d+ \S+ \| \S+ \d+ ", head))


def read_vs(path: Path, reading: Reading) -> Loaded[Picks]:
    """The picks of a .vs file, on level ground."""
    lines = CountedLines(path)
    lines.skip_title()
    lines.numbers(2, "the version, such as 1996 0 3.0")
    shot_count = lines.count(lines.numbers(2, "0 and the number of shots")[1], "shots")
    shot_x, receiver_x, times, flags = np.array(_rows(lines, shot_count)).T
    if any(word.strip("0.,") for _ in range(len(lines)) for word in lines.words()):
        lines.notes.append(Message("after_the_picks", path.name))
    if unflagged := int((flags == 0).sum()):
        lines.notes.append(Message("flagged_picks", path.name, count=unflagged))
    metres = reading.units.metres
    state = np.where(flags == 0, State.DISABLED, State.MANUAL)
    timed = in_seconds(Picks(shot_x * metres, receiver_x * metres, times, state=state), path.name, reading, usual="ms")
    level = Message("no_elevations", file=path.name)
    return Loaded(timed.value, (*lines.notes, *timed.notes, level))


def write_vs(picks: Picks, path: Path, units: Units) -> tuple[Message, ...]:
    """Write the enabled picks, shot by shot."""
    usable = enabled(picks, path.name)
    picks = usable.value
    metres = units.metres
    shots = shot_rows(picks)
    text = ["1996 0 3.0", f"0 {len(shots)} {spacing(picks.receiver_x) / metres:.6f}"]
    for rows in shots:
        text.append(f"{picks.shot_x[rows[0]] / metres:.6f} {len(rows)} 0.0")
        text += [f"{picks.receiver_x[row] / metres:.6f} {picks.time[row] / MS:.6f} 1" for row in rows]
    write_text(path, "\r\n".join([*text, *_ENDING, ""]))
    return (*usable.notes, *losses(picks, path.name, units, ()))


def _rows(lines: CountedLines, shot_count: int) -> list[list[float]]:
    """Shot position, receiver position, time and flag of each pick."""
    rows: list[list[float]] = []
    lines.drop_unfinished_line(unless_words=3)
    for shot in range(1, shot_count + 1):
        shot_x, stated = lines.numbers(2, "a shot's position and its number of picks") if len(lines) else (0.0, 1.0)
        count = lines.count(stated, "picks")
        present = min(count, len(lines))
        rows += [[shot_x, *lines.numbers(3, "position, time and 1")] for _ in range(present)]
        if present < count:
            lines.notes.append(Message("cut_short_at_shot", file=lines.name, shot=Ordinal(shot), shots=shot_count))
            break
    if not rows:
        raise lines.fault("there are no picks")
    return rows
