"""What the readers and writers of every pick format share: units of time, repeats, and what is lost."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from mintrop.formats.coordinates import on_straight_line
from mintrop.formats.loaded import Loaded
from mintrop.formats.reading import Reading
from mintrop.formats.tables.vocabulary import SECONDS_PER
from mintrop.geometry.plausibility import surface_problem
from mintrop.messages.message import Message
from mintrop.messages.quantities import Duration, Length, Position, Speed
from mintrop.numerics.arrays import Floats, Ints
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Picks, State, stations
from mintrop.survey.units import Units

_SLOWEST, _FASTEST = 20.0, 20_000.0
"""Apparent velocities in m/s. The range is a thousandfold, so only one unit of time fits a file."""
_TIME_WORDS = {"s": "seconds", "ms": "milliseconds", "us": "microseconds"}
_FEWEST_FOR_A_TREND = 5
_FARTHEST = 1e9


def in_seconds(
    picks: Picks, name: str, reading: Reading, *, usual: str | None = None, stated: str | None = None
) -> Loaded[Picks]:
    """Scale times and errors that are still as the file wrote them.

    The user's unit comes first, then the one `stated` in a heading, then the one that gives possible velocities.
    That choice needs no note if it is the `usual` unit of the format.
    """
    timed = (picks.time > 1e-12) & (picks.distance > 0)
    speed = float(np.median(picks.distance[timed] / picks.time[timed])) if timed.any() else None
    fitting = (usual or "ms") if speed is None else "s" if speed >= _SLOWEST else "ms"
    unit = reading.time_unit or stated or fitting
    factor = SECONDS_PER[unit]
    words = _TIME_WORDS[unit]
    notes = []
    if speed is not None and not _SLOWEST <= speed / factor <= _FASTEST:
        notes.append(Message("impossible_time_unit", name, unit=words, velocity=Speed(speed / factor)))
    elif not (reading.time_unit or stated) and unit != usual:
        reason = Message("no_sign_of_unit")
        if speed is not None:
            reason = Message("unit_gives_velocity", velocity=Speed(speed / factor))
        notes.append(Message("time_unit_guessed", name, unit=words, reason=reason))
    return Loaded(replace(picks, time=picks.time * factor, error=picks.error * factor), tuple(notes))


def from_points(shots: Floats, receivers: Floats, times: Floats, name: str, reading: Reading) -> Loaded[Picks]:
    """Picks from rows of x, y and z in the file's unit, in a format whose z may point up or down."""
    points = np.concatenate([receivers, shots]) * reading.units.metres
    count = len(times)
    line = on_straight_line(points[:, 0], points[:, 1], name, np.arange(2 * count) < count)
    x, off = line.value
    z = points[:, 2] * (-1 if reading.z_is_depth else 1) + 0.0
    picks = Picks(x[count:], x[:count], times, z[count:], z[:count], shot_offline=off[count:])
    if reading.z_is_depth is not None or not z.any():
        return Loaded(picks, line.notes)
    note = Message("z_as_elevation", name, low=Position(z.min()), high=Position(z.max()))
    return Loaded(picks, (*line.notes, note))


def shot_offline(shots: Floats, receivers: Floats) -> Floats:
    """How far shots are off the line, where that is more than the line's own wandering."""
    return np.where(shots > receivers.max() + 1e-3, shots, 0.0)


def checked(picks: Picks, name: str) -> Loaded[Picks]:
    """The picks without exact repeats, with notes on what deserves a look."""
    positions = (picks.shot_x, picks.receiver_x, picks.shot_elevation, picks.receiver_elevation)
    if max(abs(values).max() for values in positions) > _FARTHEST:
        raise MintropError(Message("positions_too_large", file=name, limit=Length(_FARTHEST)))
    notes = []
    first = np.sort(np.unique(np.column_stack([_traces(picks), picks.time, picks.state]), axis=0, return_index=True)[1])
    if len(first) < len(picks):
        notes.append(Message("repeated_picks", name, count=len(picks) - len(first)))
        picks = picks.take(first)
    usable = picks.take(picks.state != State.DISABLED)
    notes += _disagreements(usable, name)
    if problem := surface_problem(usable.receiver_x, usable.receiver_elevation):
        notes.append(problem[0].about(name))
    if early := int(((usable.time <= 0) & (usable.distance > 0)).sum()):
        notes.append(Message("early_picks_kept", name, count=early))
    if backward := tuple(Position(x) for x, trend in trends(usable).items() if trend < 0):
        notes.append(Message("times_fall", name, x=backward))
    if stray := stray_position(picks):
        notes.append(stray[1].about(name))
    return Loaded(picks, tuple(notes))


def stray_position(picks: Picks) -> tuple[int, Message] | None:
    """The first pick whose geophone is a whole spread beyond the others, though its time is like theirs."""
    timed = np.flatnonzero((picks.time > 1e-12) & (picks.distance > 0))
    if len(timed) < 2 * _FEWEST_FOR_A_TREND:
        return None
    x, speed = picks.receiver_x[timed], picks.distance[timed] / picks.time[timed]
    low, high = np.quantile(x, [0.1, 0.9])
    stray = (abs(x - (low + high) / 2) > 1.5 * (high - low)) & (speed > 3 * np.quantile(speed, 0.9))
    for row in np.flatnonzero(stray & (high > low)):
        return int(timed[row]), Message("stray_position", x=Position(x[row]), velocity=Speed(speed[row]))
    return None


def trends(picks: Picks) -> dict[float, float]:
    """For each shot position with enough picks, the correlation of time with distance."""
    distance = picks.distance
    result = {}
    for rows in shot_rows(picks):
        if len(rows) >= _FEWEST_FOR_A_TREND and min(np.ptp(distance[rows]), np.ptp(picks.time[rows])) > 1e-9:
            result[float(picks.shot_x[rows[0]])] = float(np.corrcoef(distance[rows], picks.time[rows])[0, 1])
    return result


def shot_rows(picks: Picks) -> list[Ints]:
    """The rows of each shot position, in order of x."""
    shot = stations(picks.shot_x)[1]
    order = np.lexsort((picks.receiver_x, shot))
    return np.split(order, np.flatnonzero(np.diff(shot[order])) + 1)


def _traces(picks: Picks) -> Ints:
    """A number that picks share when nothing says that they are from different traces."""
    files = np.unique(picks.file, return_inverse=True)[1]
    places = (picks.shot_x, picks.receiver_x, picks.shot_elevation, picks.receiver_elevation)
    keys = np.column_stack([*places, picks.shot_depth, picks.shot_offline, files, picks.channel])
    return np.unique(keys, axis=0, return_inverse=True)[1].ravel()


def _disagreements(picks: Picks, name: str) -> list[Message]:
    trace = _traces(picks)
    order = np.lexsort((picks.time, trace))
    repeated = np.diff(trace[order]) == 0
    if not repeated.any():
        return []
    pairs = len(np.unique(trace[order][1:][repeated]))
    largest = Duration(np.diff(picks.time[order])[repeated].max())
    return [Message("several_times", name, count=pairs, apart=largest)]


def enabled(picks: Picks, name: str) -> Loaded[Picks]:
    """The picks for a format that cannot mark one as disabled."""
    kept = picks.take((picks.state != State.DISABLED) & np.isfinite(picks.time))
    if not len(kept):
        raise MintropError(f"{name} was not written: there are no enabled picks.")
    left_out = len(picks) - len(kept)
    return Loaded(kept, (Message("disabled_left_out", name, count=left_out),) if left_out else ())


def losses(picks: Picks, name: str, units: Units, holds: Collection[str]) -> tuple[Message, ...]:
    """Notes on what the picks have and a format, which `holds` only some things, does not."""
    present = {
        "elevations": picks.shot_elevation.any() or picks.receiver_elevation.any(),
        "errors": np.isfinite(picks.error).any(),
        "layers": picks.layer.any(),
        "shot depths": picks.shot_depth.any(),
        "distances off the line": picks.shot_offline.any(),
        "amplitudes": np.isfinite(picks.amplitude).any(),
    }
    lost = [what for what, has in present.items() if has and what not in holds]
    notes = [Message("format_lacks", file=name, lost=tuple(lost))] if lost else []
    if units is Units.FEET:
        notes.append(Message("written_in_feet", file=name))
    return tuple(notes)
