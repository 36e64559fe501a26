"""Findings about the records and their geometry."""

from collections.abc import Iterator

import numpy as np

from mintrop.formats.loaded import counted
from mintrop.geometry.plausibility import Doubt
from mintrop.project.document import Project
from mintrop.project.edits.blows import lost_records
from mintrop.project.edits.mending import mend_channels, mend_misplaced
from mintrop.project.findings.finding import Finding, Remedy, Severity, Stage
from mintrop.project.results.geometry import geometry_doubts
from mintrop.survey.line import Line

GEOMETRY = Remedy("Edit the geometry…", "geometry")


def line_findings(project: Project) -> Iterator[Finding]:
    """Doubts about positions, records that are gone, and what was guessed when files were read."""
    line = project.line
    yield from (_of_doubt(line, doubt) for doubt in geometry_doubts(line))
    if lost := lost_records(line):
        names = ", ".join(path.name for path in lost[:3]) + f" and {len(lost) - 3} more" * (len(lost) > 3)
        text = f"These records have moved or changed: {names}. The picks and models still work without them."
        remedy = Remedy("Find the records…", "relink")
        yield Finding("records", Severity.WARNING, Stage.LINE, text, remedy=remedy)
    for note in project.notes:
        yield Finding.of("reading", Severity.NOTE, Stage.LINE, note)


def _of_doubt(line: Line, doubt: Doubt) -> Finding:
    remedy, text = GEOMETRY, doubt.text
    if doubt.misplaced:
        text = f"{counted(len(doubt.shots), 'shot')} {'is' if len(doubt.shots) == 1 else 'are'} misplaced. {text}"
        if mend := mend_misplaced(line, doubt.shots):
            remedy = Remedy(mend[0], edit=mend[1])
    elif not doubt.certain and (edit := mend_channels(line, doubt.shots)):
        remedy = Remedy("Use the other shots' spread", edit=edit)
    return Finding.of(
        "shot position" if doubt.misplaced else "geometry",
        Severity.SERIOUS if doubt.certain or doubt.misplaced else Severity.WARNING,
        Stage.LINE,
        text,
        remedy=remedy,
        panel="Gather",
        trace=int(np.argmax(line.in_use & (line.traces.shot == doubt.shots[0]))),
        x=tuple(line.shots[shot].x for shot in doubt.shots),
    )
