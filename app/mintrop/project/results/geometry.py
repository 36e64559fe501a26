"""Doubts about a line's geometry, from its positions and from its records."""

from contextlib import suppress
from weakref import WeakKeyDictionary

from mintrop.geometry.plausibility import Doubt, name_shots, position_doubts
from mintrop.messages.message import Message
from mintrop.messages.quantities import Position
from mintrop.picking.energy import Energy, apparent_source, loudest_trace, measure_energy
from mintrop.project.gathers import gather_of
from mintrop.survey.errors import MintropError, Progress, no_progress
from mintrop.survey.line import Line
from mintrop.survey.records import Record

_ENERGY: WeakKeyDictionary[Record, dict[str, Energy]] = WeakKeyDictionary()
_DOUBTS: WeakKeyDictionary[Line, list[Doubt]] = WeakKeyDictionary()


def energy_of(line: Line, shot: int) -> Energy:
    """The energy on the recorded traces of a shot's first blow. Each record is read for this only once."""
    known = _ENERGY.setdefault(line.shots[shot].blows[0].record, {})
    if line.component not in known:
        known[line.component] = measure_energy(gather_of(line, line.recorded_traces_of(shot), blow=0))
    return known[line.component]


def loudest_traces(line: Line) -> tuple[int, ...]:
    """The loudest trace of each shot whose energy has been measured. No record is read for this."""
    return tuple(
        int(line.recorded_traces_of(index)[loudest_trace(energy.rms)])
        for index, shot in enumerate(line.shots)
        if shot.blows and (energy := _ENERGY.get(shot.blows[0].record, {}).get(line.component))
    )


def geometry_doubts(line: Line, progress: Progress = no_progress) -> list[Doubt]:
    """Every doubt about the line's geometry. Records that cannot be read raise none."""
    if line not in _DOUBTS:
        doubts = position_doubts(line)
        hopeless = {shot for doubt in doubts if doubt.certain for shot in doubt.shots}
        seen: dict[int, float] = {}
        for index, shot in enumerate(line.shots):
            progress(index / len(line.shots))
            if index not in hopeless and len(traces := line.recorded_traces_of(index)):
                with suppress(MintropError):
                    if (
                        x := apparent_source(energy_of(line, index), line.traces.receiver_x[traces], shot.x)
                    ) is not None:
                        seen[index] = x
        _DOUBTS[line] = doubts + ([_misplaced(line, seen)] if seen else [])
    return _DOUBTS[line]


def _misplaced(line: Line, seen: dict[int, float]) -> Doubt:
    worst = max(seen, key=lambda shot: abs(seen[shot] - line.shots[shot].x))
    message = Message(
        "energy_elsewhere",
        name_shots(line, list(seen)),
        shot=line.shots[worst].name,
        x=Position(line.shots[worst].x),
        seen=Position(seen[worst]),
    )
    return Doubt(message, tuple(seen), misplaced=True)


def require_geometry(line: Line) -> None:
    """Refuse a line whose positions cannot be right."""
    for doubt in geometry_doubts(line):
        if doubt.certain:
            refusal = Message("needs_geometry", cause=doubt.message)
            raise MintropError(refusal if line.records else doubt.message)
