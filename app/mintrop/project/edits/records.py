"""Adds shot records to a line."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.formats.names import readable, real_path
from mintrop.formats.reading import Reading
from mintrop.formats.records.files import is_record, scan_records
from mintrop.messages.message import Message
from mintrop.project.document import Project
from mintrop.project.edits.attach import attach_picks
from mintrop.project.edits.pick_sets import with_sets_for_components
from mintrop.survey.errors import MintropError, Progress, no_progress
from mintrop.survey.line import Blow, Line
from mintrop.survey.picks import Wave
from mintrop.survey.records import CROSS_LINE, Record


def add_records(
    project: Project, paths: Sequence[Path], reading: Reading, progress: Progress = no_progress
) -> Loaded[Project]:
    """The project with a shot for each new record. Raises if there is none."""
    found = scan_records([folder_of_records(path) for path in paths], reading, progress=progress)
    known = {(checksum, record.index) for record in project.line.records for _, checksum in record.files}
    new = [{(checksum, record.index) not in known for _, checksum in record.files} for record in found.value]
    for record in (record for record, own in zip(found.value, new, strict=True) if len(own) > 1):
        raise MintropError(
            f"Some files of the gather of {record.path.name} are in the line already.",
            "Remove that shot, and open all its files together.",
        )
    records = [record for record, own in zip(found.value, new, strict=True) if all(own)]
    if not records:
        names = ", ".join(path.name or str(path) for path in paths[:3])
        cause = (
            f"The records in {names} are in the line already." if found.value else f"{names} holds no seismic records."
        )
        raise MintropError(Message("several_errors", errors=found.notes) if found.notes and not found.value else cause)
    notes = found.notes
    if repeats := len(found.value) - len(records):
        notes += (Message("records_known", count=repeats),)
    line = _with_components(project, records).with_records(records)
    if line.topography and not any(np.ptp(record.channels.receiver_elevation) for record in records):
        line = line.draped(line.topography)
    grown = replace(project.with_line(line), name=project.name or line_name(records[0].path.parent))
    added = Loaded(grown, notes) if project.line.records else _adopt_picks(project, grown, notes)
    sets = with_sets_for_components(added.value)
    return Loaded(sets.value, added.notes + sets.notes)


def _with_components(project: Project, coming: Sequence[Record]) -> Line:
    """The line, with components if it has none and cross-line records join it.

    They are read from the headers, since older projects did not keep them. A line of S picks is cross-line anyway.
    """
    line = project.line
    names = {name for record in coming for name in record.channels.component.tolist()} & set(CROSS_LINE)
    if line.components or not names:
        return line
    otherwise = "" if any(each.wave is Wave.P for each in project.pick_sets) else min(names)

    def named(blow: Blow) -> Blow:
        record = blow.record
        found = scan_records([record.path], Reading(interval=record.interval)).value
        again = [each for each in found if each.index == record.index]
        name = (again and again[0].channels.component[0]) or otherwise
        channels = replace(record.channels, component=np.full(len(record.channels), name))
        return replace(blow, record=replace(record, channels=channels))

    return replace(line, shots=tuple(replace(shot, blows=tuple(map(named, shot.blows))) for shot in line.shots))


def _adopt_picks(before: Project, grown: Project, notes: tuple[Message, ...]) -> Loaded[Project]:
    """Picks that were opened before their records move onto the records' traces."""
    if not before.line.shots:
        return Loaded(grown, notes)
    line = replace(Project().line, topography=before.line.topography).with_records(grown.line.records)
    project = grown.with_line(
        line.draped(line.topography) if line.topography else line, kept=grown.line.traces.shot[:0]
    )
    project = with_sets_for_components(project).value
    for index, pick_set in enumerate(before.pick_sets):
        if len(picks := before.pick_table(index)):
            attached = attach_picks(replace(project, active=index), picks, pick_set.name)
            project = attached.value
            notes = notes + attached.notes
    return Loaded(replace(project, active=before.active), notes)


def folder_of_records(path: Path) -> Path:
    """A survey's folder stands for its one subfolder of records."""
    try:
        if not path.is_dir() or any(map(is_record, path.iterdir())):
            return path
        inner = [entry for entry in path.iterdir() if entry.is_dir() and any(map(is_record, entry.iterdir()))]
    except OSError:
        return path
    return inner[0] if len(inner) == 1 else path


def line_name(folder: Path) -> str:
    """The name of the line whose records are in this folder."""
    folder = real_path(folder) if folder.name in ("", "..") else folder
    return readable(folder.parent.name if folder.name.lower() in ("records", "data", "raw", "shots") else folder.name)
