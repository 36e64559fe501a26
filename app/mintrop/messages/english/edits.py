"""Messages about what an edit of a project guessed or left out."""

from mintrop.messages.english.entry import Severity, Wording

WORDINGS = {
    "elevations_from_picks": Wording(
        "the line had no elevations and takes those of the picks.", severity=Severity.NOTE
    ),
    "picks_replaced": Wording("{count} earlier picks were replaced.", severity=Severity.NOTE),
    "picks_without_trace": Wording(
        "{loose} of {count} picks match no trace. They are kept, and are used.", severity=Severity.NOTE
    ),
    "blow_subtracted": Wording("{file} mirrors {first}, so it is subtracted.", severity=Severity.NOTE),
    "files_not_found": Wording("{count:file} could not be found in {folder}.", severity=Severity.NOTE),
    "channels_of_shots": Wording("{channels:channel} of {shots}", severity=Severity.NOTE),
    "whole_shots": Wording("all of {shots}", severity=Severity.NOTE),
    "level_beyond": Wording(
        "{reach}. The ground is taken as level beyond that, under {count:position}.", severity=Severity.NOTE
    ),
    "other_origin": Wording(
        "{reach}, but the line lies from {first} to {last}. They need the same origin.", severity=Severity.NOTE
    ),
    "traces_omitted": Wording(
        "Left out of the line, as {file} omits them: {count:trace} ({parts:clauses}).",
        "A geometry table that names them brings them back, with any picks.",
        severity=Severity.NOTE,
    ),
    "runs_from": Wording("{file} runs from {first} to {last}", severity=Severity.NOTE),
    "several_errors": Wording("{errors:lines}", severity=Severity.NOTE),
    "records_known": Wording(
        "Records that are in the line already were not added again: {count}.", severity=Severity.NOTE
    ),
    "placed_by_energy": Wording(
        "placed by the loudest trace, to about half a geophone spacing, with the geophones' positions taken as right.",
        "Confirm them against the field notes.",
        severity=Severity.NOTE,
    ),
    "several": Wording("{parts:sentences}", severity=Severity.NOTE),
    "grade_along_line": Wording(
        "The line has no map coordinates, so {file} was laid along it from {x}.", severity=Severity.NOTE
    ),
    "grade_by_map": Wording(
        "{file} was placed by its map coordinates, which lie up to {off} off the line.", severity=Severity.NOTE
    ),
    "channels_dropped": Wording("Left out of every record: {channels:channel}.", severity=Severity.NOTE),
}
