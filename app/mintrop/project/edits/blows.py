"""Edits of the records behind the shots: stacking, time zero, removing, and finding them after they moved."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.formats.records.checksum import file_checksum
from mintrop.formats.records.files import is_record
from mintrop.geometry.plausibility import repeated_shots
from mintrop.messages.message import Message
from mintrop.picking.stacking import blow_polarity
from mintrop.project.document import Project
from mintrop.project.edits.geometry import delay_picks
from mintrop.project.edits.job import on_every_line
from mintrop.project.edits.pick_sets import without_unrecorded_sets
from mintrop.project.gathers import gather_of
from mintrop.survey.errors import MintropError, Progress, no_progress
from mintrop.survey.line import Blow, Line, Traces
from mintrop.survey.picks import State
from mintrop.survey.records import Record

MOST_SEARCHED = 20_000
"""Files that are looked at when records are searched for."""


def set_blow(project: Project, shot: int, blow: int, **changes: Any) -> Project:
    """Replace fields of a blow. When the time zero of the stack moves, its picks move with their samples."""
    line = project.line
    blows = list(project.line.shots[shot].blows)
    before = blows[blow]
    blows[blow] = replace(blows[blow], **changes)
    if not any(each.included for each in blows):
        raise MintropError("A shot needs at least one blow. To leave the shot out, remove it.")
    changed = replace(project, line=line.with_shot(shot, blows=tuple(blows)))
    if blow != [each.included for each in blows].index(True):
        return changed
    traces = line.all_traces_of(shot)
    return delay_picks(changed, traces[line.traces.row[traces] >= 0], blows[blow].start - before.start)


def remove_shots(project: Project, shots: Sequence[int]) -> Project:
    """Take shots out of the line, with their picks."""
    line = project.line
    stays = ~np.isin(range(len(project.line.shots)), shots)
    kept = np.flatnonzero(stays[line.traces.shot])
    traces = replace(line.traces.take(kept), shot=(np.cumsum(stays) - 1)[line.traces.shot[kept]])
    remaining = tuple(shot for shot, keep in zip(line.shots, stays, strict=True) if keep)
    line = replace(line, shots=remaining, traces=traces).with_usable_component()
    return without_unrecorded_sets(project.with_line(line, kept))


def stack_repeats(
    project: Project, among: Sequence[int] | None = None, progress: Progress = no_progress
) -> Loaded[Project]:
    """Make each group of repeated shots one. A blow that mirrors the first, as opposite S blows do, is subtracted."""
    if not (groups := repeated_shots(project.line, among)):
        raise MintropError("No two shots have the same position and the same receivers, so there is nothing to stack.")
    notes = []
    for done, (first, *others) in enumerate(groups):
        progress(done / len(groups))
        for other in others:
            line = project.line
            sign = _polarity(project.line, first, other)
            added = tuple(replace(blow, sign=sign * blow.sign) for blow in line.shots[other].blows)
            project = _adopt_picks(
                replace(project, line=line.with_shot(first, blows=line.shots[first].blows + added)), first, other
            )
            notes += [Message("blow_subtracted", file=added[0].name, first=line.shots[first].blows[0].name)] * (
                sign < 0
            )
    return Loaded(remove_shots(project, [shot for group in groups for shot in group[1:]]), tuple(notes))


def _polarity(line: Line, first: int, other: int) -> int:
    """The sign between the samples as they are stored, since the stack takes the first shot's reversals."""
    line = replace(line, traces=line.traces.put(slice(None), flipped=False))
    line = (
        line.of_component(str(line.origins[2][line.all_traces_of(first)[0]]))
        if not len(line.traces_of(first))
        else line
    )
    return blow_polarity(*(gather_of(line, line.recorded_traces_of(shot)) for shot in (first, other)))


def _adopt_picks(project: Project, first: int, other: int) -> Project:
    """The first shot takes the other's picks where it has none, or only an automatic one against a manual one."""
    mine = project.line.all_traces_of(first)
    theirs = project.line.all_traces_of(other)
    sets = []
    for pick_set in project.pick_sets:
        own, given = pick_set.picks.take(mine), pick_set.picks.take(theirs)
        better = (
            (own.state == State.AUTOMATIC)
            & np.isfinite(given.time)
            & (np.isnan(own.time) | (given.state == State.MANUAL))
        )
        sets.append(replace(pick_set, picks=pick_set.picks.put(mine[better], **given.take(better).columns())))
    return replace(project, pick_sets=tuple(sets))


def unstack(project: Project, shots: Sequence[int]) -> Project:
    """Make every blow of these shots a shot again, each with the picks of the stack."""
    line = project.line
    sources = [np.arange(len(project.line.traces))]
    split = list(line.shots)
    traces = [line.traces]
    for index in shots:
        shot = line.shots[index]
        rows = line.all_traces_of(index)
        singles = [replace(shot, blows=(replace(blow, sign=1, included=True),)) for blow in shot.blows]
        for single in singles[1:]:
            traces.append(line.traces.take(rows).put(slice(None), shot=len(split)))
            split.append(single)
            sources.append(rows)
        split[index] = singles[0] if len(singles) > 1 else shot
    if len(split) == len(line.shots):
        raise MintropError("None of these shots is a stack.")
    return project.with_line(replace(line, shots=tuple(split), traces=Traces.join(traces)), np.concatenate(sources))


def relink(project: Project, folder: Path, progress: Progress = no_progress) -> Loaded[Project]:
    """Find records that moved, by their content, in a folder and those inside it. It serves every line."""
    records = [record for each in project.lines for record in each.line.records]
    lost = {record.checksum for record in records if _lost_files(record)}
    if not lost:
        raise MintropError("Every record is where the project expects it.")
    names = {record.path.name for record in records}
    found = {}
    files = sorted(
        (path for path, _ in zip(folder.rglob("*"), range(MOST_SEARCHED), strict=False)),
        key=lambda p: p.name not in names,
    )
    for done, path in enumerate(files):
        progress(done / len(files))
        if lost and is_record(path) and (checksum := file_checksum(path)) in lost:
            found[checksum] = path
            lost.remove(checksum)
    if not found:
        raise MintropError(f"{folder} holds none of the missing records, or they have been changed.")

    def moved(blow: Blow) -> Blow:
        return replace(blow, record=replace(blow.record, path=found.get(blow.record.checksum, blow.record.path)))

    def linked(each: Project) -> Project:
        shots = tuple(replace(shot, blows=tuple(map(moved, shot.blows))) for shot in each.line.shots)
        return replace(each, line=replace(each.line, shots=shots))

    project = on_every_line(project, linked)
    gone = {path for each in project.lines for path in lost_records(each.line)}
    return Loaded(project, (Message("files_not_found", count=len(gone), folder=str(folder)),) * bool(gone))


def lost_records(line: Line, progress: Progress = no_progress) -> list[Path]:
    """The files that are missing, or are no longer what they were."""
    records = list({record.path: record for record in line.records}.values())
    lost = []
    for done, record in enumerate(records):
        progress(done / len(records))
        lost += _lost_files(record)
    return lost


def _lost_files(record: Record) -> list[Path]:
    return [path for path, checksum in record.files if not _in_place(path, checksum)]


def _in_place(path: Path, checksum: str) -> bool:
    try:
        return file_checksum(path) == checksum
    except MintropError:
        return False
