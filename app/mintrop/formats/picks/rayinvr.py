"""Rayinvr's tx.in: rows of x, time, error and phase. A row of phase 0 starts a shot, and one of -1 ends the file."""

from pathlib import Path

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.formats.picks.counted_lines import CountedLines, numeric_lines
from mintrop.formats.picks.rules import in_seconds
from mintrop.formats.reading import Reading
from mintrop.formats.tables.numerals import Spelling
from mintrop.messages.message import Message
from mintrop.survey.picks import Picks

_LONGEST_IN_KM = 3.0
"""The format has kilometres, but shallow surveys write metres. No spread of those is shorter than this."""


def is_rayinvr(start: str) -> bool:
    """Whether some text has rows of four numbers: first a shot with its side and two zeros, and then its picks."""
    try:
        rows = np.array([[Spelling().value(word) for word in row] for row in numeric_lines(start[:2000])[:3]])
    except ValueError:
        return False
    return rows.shape == (3, 4) and abs(rows[0, 1:]).tolist() == [1, 0, 0] and rows[1, 3] in range(1, 100)


def read_rayinvr(path: Path, reading: Reading) -> Loaded[Picks]:
    """The picks on level ground. Where several phases have a time at one place, the earliest is the first arrival."""
    lines = CountedLines(path)
    lines.skip_title()
    earliest = dict[tuple[float, float], tuple[float, float]]()
    phases = set[float]()
    shot = 0.0
    while len(lines):
        x, time, error, phase = lines.numbers(4, "x, time, error and phase")
        if phase < 0:
            break
        if phase == 0:
            shot = x
        else:
            earliest[shot, x] = min((time, error), earliest.get((shot, x), (np.inf, 0.0)))
            phases.add(phase)
    if not earliest:
        raise lines.fault("there are no picks")
    shot_x, receiver_x, times, errors = np.array([(*place, *pick) for place, pick in earliest.items()]).T
    in_km = np.ptp(np.r_[shot_x, receiver_x]) < _LONGEST_IN_KM
    metres = 1e3 if in_km else reading.units.metres
    picks = Picks(shot_x * metres, receiver_x * metres, times, error=np.where(errors > 0, errors, np.nan))
    timed = in_seconds(picks, path.name, reading, usual="s")
    notes = [*lines.notes, *timed.notes, Message("no_elevations", file=path.name)]
    notes += [] if in_km else [Message("not_in_kilometres", path.name, unit=str(reading.units))]
    notes += [Message("several_phases", path.name, count=len(phases))] * (len(phases) > 1)
    notes += [Message("after_the_picks", path.name)] * bool(len(lines))
    return Loaded(timed.value, tuple(notes))
