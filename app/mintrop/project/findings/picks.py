"""Findings about the picks."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from mintrop.messages.message import Message
from mintrop.messages.quantities import Duration, Length, Speed
from mintrop.picking.quality.skin import skin_picks
from mintrop.project.document import Project
from mintrop.project.edits.geometry import apply_shifts
from mintrop.project.edits.layout import roll_receivers
from mintrop.project.edits.mending import reverse_geophone, swap_geophones
from mintrop.project.edits.picks import doubtful, toggle_disabled
from mintrop.project.findings.finding import Finding, Remedy, Stage
from mintrop.project.findings.line import GEOMETRY
from mintrop.project.results.geometry import geometry_doubts
from mintrop.project.results.quality import Flaw, Quality, quality_of
from mintrop.project.results.unpicked import unpicked_notes, withheld_traces
from mintrop.survey.picks import State

MOST_NAMED = 4


def pick_findings(project: Project) -> Iterator[Finding]:
    """What the checks of the picks show, and what is left to pick or to review."""
    on_gather = partial(Finding.of, stage=Stage.PICKS, panel="Gather")
    if notes := unpicked_notes(project):
        trace = int(withheld_traces(project)[0])
        yield from (on_gather("unpicked", message=note, trace=trace) for note in notes)
    elif project.line.records and not np.isfinite(project.picks.time).any():
        yield on_gather("no picks", message=Message("no_picks"))
    if len(open_ := doubtful(project)):
        message = Message("doubtful_picks", count=len(open_))
        yield on_gather("doubtful picks", message=message, trace=int(open_[0]))
    struck = np.isfinite(project.picks.early_blow + project.picks.time) & project.line.in_use
    for shot, row in zip(*np.unique(project.line.traces.shot[struck], return_index=True), strict=True):
        trace, own = int(np.flatnonzero(struck)[row]), project.line.shots[shot]
        message = Message("early_blow", own.name, lead=Duration(project.picks.early_blow[trace]))
        yield on_gather("early blow", message=message, trace=trace, x=(own.x,))
    if (project.pick_table().state != State.DISABLED).any():
        yield from _skin(project)
        section = project.pick_set.section
        yield from _checked(quality_of(project), bool(section and section.appraisal))


def _skin(project: Project) -> Iterator[Finding]:
    table = project.pick_table()
    table = table.take(table.state != State.DISABLED)
    if len(skin := table.take(skin_picks(table))):
        velocity = Speed(np.median(skin.distance / skin.time))
        message = Message("fast_skin", count=len(skin), reach=Length(skin.distance.max()), velocity=velocity)
        remedy = Remedy("Leave them out", edit=partial(toggle_disabled, traces=skin.trace))
        yield Finding.of(
            "fast skin", Stage.PICKS, message, remedy=remedy, panel="Travel times", trace=int(skin.trace[0])
        )


def _checked(quality: Quality, has_statics: bool) -> Iterator[Finding]:
    def of(kind: str) -> list[Flaw]:
        return [flaw for flaw in quality.flaws if flaw.kind == kind]

    told = {shot for doubt in geometry_doubts(quality.line) if doubt.misplaced for shot in doubt.shots}
    if found := [flaw for flaw in of("Shot position") if quality.line.traces.shot[flaw.trace] not in told]:
        message = Message("picks_misplace_shots", count=len(found), cases=_cases(found))
        yield _finding(message, found, GEOMETRY)
    for flaw in of("Spread offset"):
        move = partial(roll_receivers, shots=range(len(quality.line.shots)), by=flaw.other_x - flaw.x)
        yield replace(_finding(flaw.message, [flaw], Remedy("Move the geophones", edit=move)), kind="spread_offset")
    for flaw in of("Common delay"):
        yield _finding(flaw.message, [flaw], GEOMETRY)
    for flaw in of("Swapped"):
        swap = partial(swap_geophones, one=flaw.x, other=flaw.other_x)
        yield _finding(flaw.message, [flaw], Remedy("Swap them", edit=swap))
    for flaw in of("Polarity"):
        yield _finding(flaw.message, [flaw], Remedy("Reverse it", edit=partial(reverse_geophone, trace=flaw.trace)))
    yield from _triggers(quality, of("Trigger"), has_statics)  # small ones may follow from swapped channels
    if found := of("Reciprocal"):
        message = Message("reciprocal_times", count=len(found), cases=_cases(found, 2))
        yield replace(_finding(message, found, None), panel="Quality", page="Reciprocal times")


def _triggers(quality: Quality, flaws: list[Flaw], has_statics: bool) -> Iterator[Finding]:
    """The large errors if there are any, since those blur the evidence for the others; and else the small ones."""
    shifts = quality.shifts.take(quality.shifts.clear)
    if (large := shifts.large_for(quality.picks)).any():
        shifts = shifts.take(large)
        flaws = flaws[: large.sum()]
    if not flaws:
        return
    message = Message("trigger_errors", count=len(flaws), cases=_cases(flaws))
    if large.any():
        message = Message("large_trigger_errors", errors=message)
    found = _finding(message, flaws, Remedy("Apply shifts", edit=partial(apply_shifts, shifts=shifts)))
    allowed_for = shifts.slight_for(quality.picks).all() or (has_statics and not large.any())
    yield replace(found, panel="Quality", page="Trigger errors", routine=bool(allowed_for))


def _cases(flaws: list[Flaw], most: int = MOST_NAMED) -> tuple[Message, ...]:
    """The first few flaws of one kind."""
    rest = Message("further_cases", count=len(flaws) - most)
    return tuple(flaw.message for flaw in flaws[:most]) + (rest,) * (len(flaws) > most)


def _finding(message: Message, flaws: list[Flaw], remedy: Remedy | None) -> Finding:
    x = tuple(flaw.x for flaw in flaws)
    kind = flaws[0].kind.lower()
    return Finding.of(kind, Stage.PICKS, message, remedy=remedy, panel="Gather", trace=flaws[0].trace, x=x)
