"""Messages about the picks."""

from mintrop.messages.english.entry import Severity, Wording

WORDINGS = {
    "no_picks": Wording("The line has no picks yet.", severity=Severity.NOTE, remedy="pick_line"),
    "large_trigger_errors": Wording(
        "{errors} Depths and velocities are wrong until those times are shifted.", severity=Severity.SERIOUS
    ),
    "reciprocal_times": Wording(
        "{count:pair} of reciprocal times {count:disagrees|disagree}. {cases:sentences}",
        "Check the later pick of each pair.",
        client="{count:pair} of times {count:differs|differ} from that measured the other way. {cases:sentences}",
        routine=True,
    ),
    "picks_misplace_shots": Wording(
        "{count:shot} {count:seems|seem} misplaced, by the picks. {cases:sentences}",
        "Check the shot positions and the order of the channels.",
        severity=Severity.SERIOUS,
    ),
    "fast_skin": Wording(
        "{count:pick} within {reach} of the shots travel at about {velocity}, and the arrivals beyond them are "
        "far slower. They are on a thin, fast skin, such as pavement or frozen ground, and make the depths wrong.",
        "Leave those picks out.",
        severity=Severity.SERIOUS,
    ),
    "doubtful_picks": Wording(
        "{count:doubtful automatic pick} {count:has|have} not been reviewed.",
        severity=Severity.NOTE,
        remedy="next_doubtful",
    ),
    "further_cases": Wording("{count} more {count:is|are} not listed."),
    "trigger_errors": Wording("{count:shot} {count:has a trigger error|have trigger errors}. {cases:sentences}"),
    "reversed_geophone": Wording("The geophone at {x} seems reversed.", routine=True),
    "reciprocal_mismatch": Wording("From {x} to {other} takes {mismatch} longer than back."),
    "shot_early": Wording("{shot} at {x} seems {shift} early."),
    "shot_late": Wording("{shot} at {x} seems {shift} late."),
    "the_shot": Wording("The shot"),
    "earliest_elsewhere": Wording("The shot at {x} has its earliest picks at {seen}."),
    "swapped_channels": Wording("The channels at {x} and {other} seem swapped."),
    "spread_offset": Wording(
        "The direct waves are lopsided at the shots inside the spread. They become even if every geophone stood {by} "
        "further towards {way} x than its position says.",
        "Move the geophones and pick again; or move the shots the other way, if it is they that are misplaced.",
        client="The positions of the geophones seem to be {by} off against the shots, which makes the depths wrong.",
        severity=Severity.SERIOUS,
    ),
    "early_blow": Wording(
        "a weaker blow came {lead} ahead of the real one. The picks are on the real blow.",
        "Check them, or remove the shot.",
        routine=True,
    ),
    "common_delay": Wording(
        "The curves start about {delay} late at every shot. The cause may be thin, slow soil, which is part of "
        "the ground; or a delay in the trigger, which makes every depth too great.",
        "A geophone beside the plate tells which.",
        client="All times start about {delay} late. The cause may be thin, slow soil, which is part of the ground; "
        "or a fault of the timing, which makes every depth too great.",
    ),
    "unpicked_at": Wording("{cause} (at {x})"),
    "line_not_picked": Wording(
        "The line cannot be picked automatically.",
        "Check the wave type, the triggers and the positions, or pick a few traces by hand and pick again.",
    ),
    "unpicked_because": Wording("on {count} {reason}"),
    "shots_not_picked": Wording(
        "no first arrivals could be picked.",
        "Check the wave type, the triggers and the positions, or pick a few traces by hand and pick again.",
    ),
    "shots_hardly_picked": Wording(
        "few or no first arrivals could be picked.",
        "Check the wave type, the triggers and the positions, or pick a few traces by hand and pick again.",
    ),
    "unpicked": Wording(
        "{count} of {traces:trace} {count:has|have} no pick: {causes:clauses}.", severity=Severity.NOTE
    ),
    "line_hardly_picked": Wording(
        "The line can hardly be picked automatically.",
        "Check the wave type, the triggers and the positions, or pick a few traces by hand and pick again.",
    ),
    "gap_muted": Wording("the onset is muted"),
    "gap_dead": Wording("the trace is dead"),
    "gap_impossible": Wording("the onset is too early for any ground"),
    "gap_astray": Wording("the pick disagrees with the other shots"),
    "gap_noise": Wording("the channel holds only noise"),
    "gap_lost": Wording("the arrival is lost in noise"),
}
