"""Messages about a line's geometry."""

from mintrop.messages.english.entry import Severity, Wording

WORDINGS = {
    "geophones_stacked": Wording(
        "The stations are not on one line along the ground: {count} geophones are at {x}, at elevations from "
        "{low} to {high}. They may be down a borehole, or on a line that crosses this one."
    ),
    "shared_position": Wording(
        "shots share a position.", "If they are repeated blows, stack them; if not, correct it."
    ),
    "shot_at": Wording("the shot at {x}"),
    "channels_share_position": Wording("several channels have the same position."),
    "shot_too_far": Wording("the shot is more than {count} spread lengths from its receivers."),
    "impossible_spacing": Wording("the receivers are {spacing:.3g} apart, so the headers' unit or scale is wrong."),
    "no_geometry": Wording("every receiver is at {x}, so the headers hold no geometry."),
    "downhole": Wording("the receivers are one above another, as down a borehole, and not along the ground."),
    "headers_off_line": Wording(
        "the stations in the headers are not on one line, but on lines that cross or bend sharply."
    ),
    "headers_in_degrees": Wording("the headers hold longitude and latitude, not distances along the line."),
    "ground_too_steep": Wording(
        "The stations are not on one line along the ground: it would be steeper than 2 in 1 between many of them. "
        "They may be down a borehole or on crossing lines, or their elevations may be wrong."
    ),
    "two_elevations": Wording(
        "The geophone at {x} has elevations from {low} to {high}, and a station can have only one. Recorders "
        "often write their own satellite height.",
        "Give the line its topography.",
    ),
    "and_more": Wording("{named} and {count} more"),
    "buried_shots": Wording("Shots whose elevation is below the ground are taken as buried: {count}."),
    "early_picks": Wording("Picks at or before the time of the shot are left out: {count}."),
    "tape_too_short": Wording("After {x} the ground rises by more than the tape's length."),
    "shots_misplaced": Wording("{count:shot} {count:is|are} misplaced. {cause}", severity=Severity.SERIOUS),
    "records_lost": Wording(
        "These records have moved or changed: {files}. The picks and models still work without them.",
        client="These records are not at hand: {files}. The results were made from their picks.",
        remedy="relink",
    ),
    "needs_geometry": Wording("{cause}", "A geometry table can give the true positions."),
    "energy_elsewhere": Wording(
        "the energy does not arrive first at the shot's position. {shot} is placed at {x}, but is first and "
        "loudest at {seen}.",
        "Check the shot positions and the order of the channels.",
        severity=Severity.SERIOUS,
    ),
}
