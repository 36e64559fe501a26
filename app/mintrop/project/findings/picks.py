"""Findings about the picks."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from mintrop.formats.loaded import counted
from mintrop.picking.quality.skin import skin_picks
from mintrop.project.document import Project
from mintrop.project.edits.geometry import apply_shifts
from mintrop.project.edits.mending import reverse_geophone, swap_geophones
from mintrop.project.edits.picks import doubtful, toggle_disabled
from mintrop.project.findings.finding import Finding, Remedy, Severity, Stage
from mintrop.project.findings.line import GEOMETRY
from mintrop.project.results.geometry import geometry_doubts
from mintrop.project.results.quality import Flaw, Quality, quality_of
from mintrop.project.results.unpicked import unpicked_notes, withheld_traces
from mintrop.survey.picks import State

LARGE_SHIFT = 0.15
"""A trigger error of this share of the median time is serious. The refinement's own delays absorb smaller ones."""

MOST_NAMED = 4


def pick_findings(project: Project) -> Iterator[Finding]:
    """What the checks of the picks show, and what is left to pick or to review."""
    on_gather = partial(Finding.of, stage=Stage.PICKS, panel="Gather")
    if notes := unpicked_notes(project):
        trace = int(withheld_traces(project)[0])
        for note in notes:
            yield on_gather(
                "unpicked", Severity.NOTE if note is notes[-1] else Severity.WARNING, message=note, trace=trace
            )
    elif project.line.records and not np.isfinite(project.picks.time).any():
        remedy = Remedy("Auto-pick", "pick_line")
        yield on_gather("no picks", Severity.NOTE, message="The line has no picks yet.", remedy=remedy)
    if len(open_ := doubtful(project)):
        verb = "has" if len(open_) == 1 else "have"
        text = f"{counted(len(open_), 'doubtful automatic pick')} {verb} not been reviewed."
        remedy = Remedy("Review", "next_doubtful")
        yield on_gather("doubtful picks", Severity.NOTE, message=text, remedy=remedy, trace=int(open_[0]))
    if (project.pick_table().state != State.DISABLED).any():
        yield from _skin(project)
        yield from _checked(quality_of(project))


def _skin(project: Project) -> Iterator[Finding]:
    table = project.pick_table()
    table = table.take(table.state != State.DISABLED)
    if len(skin := table.take(skin_picks(table))):
        yield Finding(
            "fast skin",
            Severity.SERIOUS,
            Stage.PICKS,
            f"{counted(len(skin), 'pick')} within {skin.distance.max():.1f} m of the shots travel at about "
            f"{np.median(skin.distance / skin.time):.0f} m/s, and the arrivals beyond them are far slower. They are on "
            "a thin, fast skin, such as pavement or frozen ground, and make the depths wrong.",
            "Leave those picks out.",
            Remedy("Leave them out", edit=partial(toggle_disabled, traces=skin.trace)),
            panel="Travel times",
            trace=int(skin.trace[0]),
        )


def _checked(quality: Quality) -> Iterator[Finding]:
    def of(kind: str) -> list[Flaw]:
        return [flaw for flaw in quality.flaws if flaw.kind == kind]

    told = {shot for doubt in geometry_doubts(quality.line) if doubt.misplaced for shot in doubt.shots}
    if found := [flaw for flaw in of("Shot position") if quality.line.traces.shot[flaw.trace] not in told]:
        heading = f"{counted(len(found), 'shot')} {'seems' if len(found) == 1 else 'seem'} misplaced, by the picks."
        advice = "Check the shot positions and the order of the channels."
        yield replace(_joined(heading, found, GEOMETRY), severity=Severity.SERIOUS, advice=advice)
    for flaw in of("Common delay"):
        yield _joined("", [flaw], GEOMETRY)
    for flaw in of("Swapped"):
        yield _joined("", [flaw], Remedy("Swap them", edit=partial(swap_geophones, one=flaw.x, other=flaw.other_x)))
    for flaw in of("Polarity"):
        yield _joined("", [flaw], Remedy("Reverse it", edit=partial(reverse_geophone, trace=flaw.trace)))
    yield from _triggers(quality, of("Trigger"))  # small ones may follow from swapped channels
    if found := of("Reciprocal"):
        heading = f"{counted(len(found), 'pair')} of reciprocal times disagree{'s' * (len(found) == 1)}."
        finding = replace(_joined(heading, found, None, 2), advice="Check the later pick of each pair.")
        yield replace(finding, panel="Quality", page="Reciprocal times")


def _triggers(quality: Quality, flaws: list[Flaw]) -> Iterator[Finding]:
    """The large errors if there are any, since those blur the evidence for the others; and else the small ones."""
    shifts = quality.shifts.take(quality.shifts.clear)
    if (large := abs(shifts.shift) > LARGE_SHIFT * np.median(quality.picks.time)).any():
        shifts, flaws = shifts.take(large), flaws[: large.sum()]
    if not flaws:
        return
    heading = "1 shot has a trigger error." if len(flaws) == 1 else f"{len(flaws)} shots have trigger errors."
    found = _joined(heading, flaws, Remedy("Apply shifts", edit=partial(apply_shifts, shifts=shifts)))
    found = replace(found, panel="Quality", page="Trigger errors")
    effect = " Depths and velocities are wrong until those times are shifted."
    yield replace(found, severity=Severity.SERIOUS, text=found.text + effect) if large.any() else found


def _joined(heading: str, flaws: list[Flaw], remedy: Remedy | None, most: int = MOST_NAMED) -> Finding:
    """Flaws of one kind as one finding, which names the first few."""
    rest = [f"These are {most} of the {len(flaws)}."] * (len(flaws) > most)
    return Finding.of(
        flaws[0].kind.lower(),
        Severity.WARNING,
        Stage.PICKS,
        " ".join([heading, *(flaw.text for flaw in flaws[:most]), *rest]).lstrip(),
        remedy=remedy,
        panel="Gather",
        trace=flaws[0].trace,
        x=tuple(flaw.x for flaw in flaws),
    )
