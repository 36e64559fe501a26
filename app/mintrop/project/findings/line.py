"""Findings about the records and their geometry."""

from collections.abc import Iterator

import numpy as np

from mintrop.geometry.plausibility import Doubt
from mintrop.messages.english.entry import Severity
from mintrop.messages.message import Message
from mintrop.project.document import Project
from mintrop.project.edits.blows import lost_records
from mintrop.project.edits.mending import mend_channels, mend_misplaced
from mintrop.project.findings.finding import Finding, Remedy, Stage
from mintrop.project.results.geometry import geometry_doubts
from mintrop.survey.line import Line

GEOMETRY = Remedy("Edit the geometry…", "geometry")


def line_findings(project: Project) -> Iterator[Finding]:
    """Doubts about positions, records that are gone, and what was guessed when files were read."""
    line = project.line
    yield from (_of_doubt(line, doubt) for doubt in geometry_doubts(line))
    if lost := lost_records(line):
        message = Message("records_lost", files=tuple(path.name for path in lost))
        yield Finding.of("records", Stage.LINE, message)
    for note in project.notes:
        severity = Severity.WARNING if note.severity is Severity.SERIOUS else Severity.NOTE
        yield Finding.of("reading", Stage.LINE, note, severity=severity)


def _of_doubt(line: Line, doubt: Doubt) -> Finding:
    remedy = GEOMETRY
    message = doubt.message
    if doubt.misplaced:
        message = Message("shots_misplaced", count=len(doubt.shots), cause=message)
        if mend := mend_misplaced(line, doubt.shots):
            remedy = Remedy(mend[0], edit=mend[1])
    elif not doubt.certain and (edit := mend_channels(line, doubt.shots)):
        remedy = Remedy("Use the other shots' spread", edit=edit)
    return Finding.of(
        "shot position" if doubt.misplaced else "geometry",
        Stage.LINE,
        message,
        severity=Severity.SERIOUS if doubt.certain else message.severity,
        remedy=remedy,
        panel="Gather",
        trace=int(np.argmax(line.in_use & (line.traces.shot == doubt.shots[0]))),
        x=tuple(line.shots[shot].x for shot in doubt.shots),
    )
