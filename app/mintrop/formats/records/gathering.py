"""Makes records of files that hold one trace each, and lays out records that have no positions."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from mintrop.formats.loaded import Loaded
from mintrop.formats.reading import Reading
from mintrop.formats.records.shots import ScannedShot
from mintrop.messages.message import Message
from mintrop.messages.quantities import Length
from mintrop.numerics.arrays import Floats
from mintrop.survey.records import Channels, Record

_UNPLACED = ("text_record", "no_time_or_positions", "sac_offsets", "offsets_only")
"""The notes of records that give no positions."""


def gathered(shots: Sequence[ScannedShot]) -> list[ScannedShot]:
    """The shots, with the SAC files of one folder, shot time and time axis as one record.

    A station that comes again starts another record, since files without a date all have the same time.
    """
    seen = Counter[Hashable]()
    groups = defaultdict[Hashable, list[ScannedShot]](list)
    for place, shot in enumerate(shots):
        record, trace = shot.record, shot.first
        event = record.path.parent, trace.shot, record.interval, record.sample_count, record.first_sample
        seen[station := (event, trace.station, trace.receiver, trace.component)] += 1
        groups[(event, seen[station]) if record.format == "SAC" else place].append(shot)
    return [group[0] if len(group) == 1 else _joined(group) for group in groups.values()]


def _joined(shots: list[ScannedShot]) -> ScannedShot:
    records = [shot.record for shot in shots]
    channels = Channels.join([record.channels for record in records])
    usual = {note.kind for note in records[0].warnings} & {*_UNPLACED, "no_shot_time"}
    record = replace(
        records[0],
        channels=replace(channels, number=np.arange(1, len(channels) + 1), receiver_x=_signed(channels.receiver_x)),
        parts=tuple((record.path.name, record.checksum) for record in records),
        warnings=(*records[0].warnings, *(n for each in records[1:] for n in each.warnings if n.kind not in usual)),
    )
    return ScannedShot(record, np.vstack([shots[0].points, *(shot.points[1:] for shot in shots[1:])]), shots[0].first)


def _signed(offset: Floats) -> Floats:
    """Offsets without a side lie behind the shot while they fall, since channels run towards greater x."""
    nearest = int(offset.argmin())
    if offset.min() < 0 or (np.diff(offset[: nearest + 1]) > 0).any() or (np.diff(offset[nearest:]) < 0).any():
        return offset
    padded = np.pad(offset, 1, constant_values=-np.inf)
    behind = nearest + (padded[nearest + 2] < padded[nearest])
    return np.where(np.arange(len(offset)) < behind, -offset, offset) + 0.0


def laid_out(records: Sequence[Record], how: Reading) -> Loaded[tuple[Record, ...]]:
    """The records, with those that have no positions at the user's `shots`, one each in order.

    Their geophones start at 0 and follow at the user's `spacing`. Without that, they keep any offsets.
    """
    free = [
        index
        for index, record in enumerate(records)
        if _has_offsets(record) or (how.spacing and not record.channels.receiver_x.any())
    ]
    if not (free and how.shots):
        return Loaded(tuple(records))
    if len(free) != len(how.shots) or np.isnan(how.shots).any():
        return Loaded(tuple(records), (Message("shots_not_used", given=len(how.shots), count=len(free)),))
    placed = list(records)
    for index, shot in zip(free, np.array(how.shots) * how.units.metres, strict=True):
        record = records[index]
        names = record.channels.component.tolist()
        station = np.array([names[:row].count(name) for row, name in enumerate(names)])
        step = (how.spacing or 0.0) * how.units.metres
        x = shot + record.channels.receiver_x if not how.spacing else step * station
        kept = tuple(note for note in record.warnings if note.kind not in _UNPLACED)
        kept += (Message("no_shot_time", record.path.name),) * any(n.kind in _UNPLACED[:2] for n in record.warnings)
        channels = replace(record.channels, receiver_x=x)
        placed[index] = replace(record, shot_x=float(shot), channels=channels, warnings=kept)
    return Loaded(tuple(placed), (Message("laid_out", spacing=Length(step)),) * bool(how.spacing))


def _has_offsets(record: Record) -> bool:
    return any(note.kind == "sac_offsets" for note in record.warnings)
