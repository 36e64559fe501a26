"""pyGIMLi's .sgt: a list of stations, then picks that refer to stations by number."""

import re
from collections.abc import Collection
from pathlib import Path

import numpy as np

from mintrop.formats.coordinates import HIGHEST, along_line, is_bent, on_straight_line
from mintrop.formats.loaded import Loaded
from mintrop.formats.output import number_text, write_text
from mintrop.formats.picks.counted_lines import CountedLines, numeric_lines
from mintrop.formats.picks.rules import enabled, in_seconds, losses, shot_offline
from mintrop.formats.reading import Reading
from mintrop.formats.tables.numerals import is_number
from mintrop.formats.tables.text import peek_text
from mintrop.formats.tables.vocabulary import METRES_PER, SECONDS_PER, understood
from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal, Position
from mintrop.numerics.arrays import Bools, Floats
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import SAME_PLACE, Picks, State
from mintrop.survey.units import Units

Block = dict[str, Floats]
"""Columns by name."""


_UPRIGHT = {"depth", "elevation", "height", "z"}
_LONGEST_STATION = 100
"""The bytes that a station's line is unlikely to exceed."""


def is_sgt(path: Path) -> bool:
    """Whether a file has a count alone on its line, that many lines, and then another count and a longer line."""

    def is_count(words: list[str]) -> bool:
        return words[0].isdecimal() and len(words[0]) < 7 and not any(map(is_number, words[1:]))

    lines = numeric_lines(peek_text(path))
    if not lines or not is_count(lines[0]):
        return False
    if len(lines) < (count := int(lines[0][0])) + 3:
        lines = numeric_lines(peek_text(path, _LONGEST_STATION * (count + 200)))
    return len(lines) > count + 2 and is_count(lines[count + 1]) and len(lines[count + 2]) > 2


def read_sgt(path: Path, reading: Reading) -> Loaded[Picks]:
    """The picks of an .sgt file. Those marked as not valid are disabled."""
    lines = CountedLines(path)
    lines.skip_title()
    points = _stations(lines, reading)
    data, units = _data(lines, len(points["x"]))
    shot, receiver = data["s"].astype(int) - 1, data["g"].astype(int) - 1
    x, off, elevation = _along_line(points, np.isin(np.arange(len(points["x"])), receiver), lines, reading)
    if unused := [name for name in data if name not in ("s", "g", "t", "err", "valid") and data[name].any()]:
        lines.notes.append(Message("unused_columns", path.name, columns=tuple(unused)))
    errors = data.get("err", np.zeros(len(shot)))
    picks = Picks(
        shot_x=x[shot],
        receiver_x=x[receiver],
        time=data["t"],
        shot_elevation=elevation[shot],
        receiver_elevation=elevation[receiver],
        error=np.where(errors > 0, errors, np.nan),
        state=np.where(data.get("valid", np.ones(len(shot))) == 0, State.DISABLED, State.MANUAL),
        shot_offline=shot_offline(off[shot], off[receiver]),
    )
    stated = units["t"] if units["t"] in SECONDS_PER else None
    timed = in_seconds(picks, path.name, reading, usual="s", stated=stated)
    return Loaded(_with_error_unit(timed.value, picks.error, units.get("err", "")), (*lines.notes, *timed.notes))


def write_sgt(picks: Picks, path: Path, units: Units) -> tuple[Message, ...]:
    """Write the picks that pyGIMLi can use: enabled, and later than the shot."""
    usable = enabled(picks, path.name)
    picks = usable.value.take(usable.value.time > 0)
    notes = list(usable.notes)
    if not len(picks):
        raise MintropError(f"{path.name} was not written: .sgt needs times greater than zero, and there are none.")
    if early := len(usable.value) - len(picks):
        notes.append(Message("early_picks_not_written", path.name, count=early))
    x = np.concatenate([picks.shot_x, picks.receiver_x])
    elevation = np.concatenate([picks.shot_elevation, picks.receiver_elevation])
    points = np.column_stack([x, elevation]) / units.metres
    _, first, index = np.unique(points.round(3) + 0.0, axis=0, return_index=True, return_inverse=True)
    shots, receivers = index.reshape(2, -1) + 1
    columns = {"s": shots, "g": receivers, "t": picks.time}
    if np.isfinite(picks.error).all():
        columns["err"] = picks.error
    text = [f"{len(first)} # stations", "#x y", *_rows(points[first])]
    text += [f"{len(picks)} # picks", "#" + " ".join(columns), *_rows(np.column_stack(list(columns.values())))]
    write_text(path, "\n".join(text) + "\n")
    holds = ("elevations", "errors") if "err" in columns else ("elevations",)
    return (*notes, *losses(picks, path.name, units, holds))


def _rows(values: Floats) -> list[str]:
    return [" ".join(map(number_text, row)) for row in values.tolist()]


def _count(lines: CountedLines, what: str) -> int:
    several = sum(map(is_number, lines.peek()[:2])) > 1
    count = lines.count(lines.numbers(1, f"the number of {what}")[0], what)
    if several:
        raise lines.fault(f"expected the number of {what} alone; a count above may be wrong")
    if not count:
        raise lines.fault(f"there are no {what}")
    return count


def _names(lines: CountedLines, needed: Collection[str]) -> dict[str, str]:
    """The unit of each column by its name, from the line that names the `needed` ones. It may lack its `#`."""
    candidates = list(lines.comments())
    if lines.peek() and lines.peek()[0][0].isalpha():
        candidates.append(" ".join(lines.words()))
    for candidate in reversed(candidates):
        names = dict(re.findall(r"([a-z]\w*)(?:\s*[/(\[]\s*([a-z%]+))?", candidate.lower()))
        if all(name in names for name in needed) and len(names) <= len(lines.peek()):
            return names
    return {}


def _stations(lines: CountedLines, reading: Reading) -> Block:
    """The coordinates of the stations, in metres."""
    count = _count(lines, "stations")
    names = _names(lines, "x") or dict.fromkeys("xyz"[: len(lines.peek())], "")
    if count > len(lines):
        raise lines.fault(f"it claims {count} stations, but only {len(lines)} lines follow")
    rows = np.array([lines.numbers(len(names), f"a station's {', '.join(names)}") for _ in range(count)])
    return {
        name: rows[:, i] * METRES_PER.get(unit, reading.units.metres) for i, (name, unit) in enumerate(names.items())
    }


def _along_line(block: Block, receivers: Bools, lines: CountedLines, reading: Reading) -> tuple[Floats, Floats, Floats]:
    """Distance along the line, distance off it, and elevation."""
    others = [name for name in block if name not in ("x", "y", "z") and block[name].any()]
    upright = next((name for name in others if understood(name).meanings & _UPRIGHT or name in ("h", "topo")), None)
    if upright and "z" not in block:
        block = block | {"z": block[upright]}
        others.remove(upright)
        if reading.z_is_depth is None and "elevation" not in understood(upright).meanings:
            low, high = Position(block["z"].min()), Position(block["z"].max())
            lines.notes.append(Message("column_as_elevation", lines.name, column=upright, low=low, high=high))
    if others:
        lines.notes.append(Message("unused_columns", lines.name, columns=tuple(others)))
    x, y, z = (block.get(name, np.zeros(len(receivers))) for name in "xyz")
    sign = -1 if reading.z_is_depth else 1
    too_steep = np.ptp(y[receivers]) > np.ptp(x[receivers]) > SAME_PLACE and not is_bent(*along_line(x, y, "").value)
    if np.ptp(y) and (abs(y).max() > HIGHEST or ("z" in block and (z.any() or not np.ptp(x) or too_steep))):
        line = along_line(x, y, lines.name)
        line = on_straight_line(x, y, lines.name, receivers) if is_bent(*line.value) else line
        lines.notes += line.notes
        return *line.value, sign * z + 0.0
    return x, np.zeros(len(x)), sign * (z if z.any() else y) + 0.0


def _data(lines: CountedLines, station_count: int) -> tuple[Block, dict[str, str]]:
    """The columns of the picks, and their units."""
    count = _count(lines, "picks")
    electrodes = any(re.match(r"\W*a\s+b\s+m\s+n\b", line.lower()) for line in lines.comments())
    names = _names(lines, "sgt")
    if electrodes and not names:
        raise lines.fault("its columns are those of a resistivity survey, and not s, g and t")
    if not names:
        names = dict.fromkeys("sgt", "")
        lines.notes.append(Message("unnamed_columns", file=lines.name))
    if count > len(lines):
        lines.drop_unfinished_line()
        if not len(lines):
            raise lines.fault("the file is cut short before its first pick")
        lines.notes.append(Message("too_few_picks", file=lines.name, claimed=count, held=len(lines)))
    rows = [_pick(lines, list(names), station_count) for _ in range(min(count, len(lines)))]
    if len(lines.peek()) >= len(names):
        lines.notes.append(Message("too_many_picks", lines.name, line=Ordinal(lines.line), claimed=count))
    return dict(zip(names, np.array(rows).T, strict=True)), names


def _pick(lines: CountedLines, names: list[str], station_count: int) -> list[float]:
    values = lines.numbers(len(names), ", ".join(names))
    for name in "sg":
        station = values[names.index(name)]
        if station % 1 or not 1 <= station <= station_count:
            raise lines.fault(f"there is no station {station:g}; they count from 1 to {station_count}")
    return values


def _with_error_unit(picks: Picks, written: Floats, unit: str) -> Picks:
    """Errors are in the unit of the times, unless their column has its own."""
    if unit == "%":
        return picks.put(slice(None), error=written / 100 * abs(picks.time))
    return picks.put(slice(None), error=written * SECONDS_PER[unit]) if unit in SECONDS_PER else picks
