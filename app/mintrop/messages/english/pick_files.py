"""Messages about files of picks."""

from mintrop.messages.english.entry import Severity, Wording

WORDINGS = {
    "shots_reversed": Wording(
        "{file} lists its shot positions in the opposite order to its times: as written, times fall with "
        "distance, and in reverse order they rise for every shot. The order was reversed.",
        "Read the file as written to prevent that.",
        severity=Severity.NOTE,
    ),
    "ends_in_line": Wording("{file} ends in the middle of line {line}, and may be cut short.", severity=Severity.NOTE),
    "offsets_onward": Wording("towards larger x", severity=Severity.NOTE),
    "offsets_inward": Wording("towards the other shots", severity=Severity.NOTE),
    "offset_as_position": Wording(
        "{column} was taken as position along the line, as only then do times grow.", severity=Severity.NOTE
    ),
    "taken_as_offset": Wording("{column} was taken as distance from the shot, {side}.", severity=Severity.NOTE),
    "shots_assumed": Wording(
        "it does not say where its shots were. They were assumed to be at {x}.",
        "If not, give their positions.",
        severity=Severity.NOTE,
    ),
    "signed_offsets": Wording("towards larger x where positive", severity=Severity.NOTE),
    "stations_listed": Wording("{count:station} written to {file}.", severity=Severity.NOTE),
    "unused_columns": Wording("these columns were not used: {columns}.", severity=Severity.NOTE),
    "disabled_left_out": Wording("{count:disabled pick} left out.", severity=Severity.NOTE),
    "time_unit_guessed": Wording(
        "times were taken as {unit}, as {reason}.", "Set the unit of time if that is wrong.", severity=Severity.NOTE
    ),
    "unit_gives_velocity": Wording("that gives velocities of about {velocity}", severity=Severity.NOTE),
    "written_in_feet": Wording(
        "{file} is in feet, and the format cannot say so.", "Choose feet when you read it.", severity=Severity.NOTE
    ),
    "format_lacks": Wording("{file} does not hold the {lost}.", "CSV keeps everything.", severity=Severity.NOTE),
    "times_fall": Wording(
        "times fall with distance from the shot at {x}.",
        "Check the shot positions and the order of the channels.",
        severity=Severity.NOTE,
    ),
    "early_picks_kept": Wording(
        "{count:pick} away from the shot with a time of zero or less, kept as written.", severity=Severity.NOTE
    ),
    "repeated_picks": Wording("{count:exact repeat} of a pick left out.", severity=Severity.NOTE),
    "positions_too_large": Wording(
        "{file} has positions beyond {limit:g}.", "Check its columns and units.", severity=Severity.NOTE
    ),
    "no_sign_of_unit": Wording("nothing shows the unit", severity=Severity.NOTE),
    "impossible_time_unit": Wording(
        "with times in {unit} the apparent velocity is about {velocity:.3g}, which no ground has.",
        "Check the units of time and length.",
        severity=Severity.NOTE,
    ),
    "several_times": Wording(
        "{count:pair} of shot and receiver with more than one time, up to {apart:.3g} apart. All were kept.",
        "Disable those that are wrong.",
        severity=Severity.NOTE,
    ),
    "column_as_elevation": Wording(
        "“{column}” ({low} to {high}) was taken as the stations' elevation, positive up.",
        "If the ground looks upside down, read it again with z as depth.",
        severity=Severity.NOTE,
    ),
    "not_in_kilometres": Wording(
        "its positions were taken to be in {unit}, and not in Rayinvr's kilometres.", severity=Severity.NOTE
    ),
    "several_phases": Wording(
        "it has {count} phases. The earliest time at each position was taken as the first arrival.",
        "Disable any that are reflections.",
    ),
    "stray_position": Wording(
        "a geophone at {x} lies far from all the others, and its time would need {velocity}.",
        "Check that position for a typing error.",
    ),
    "z_as_elevation": Wording(
        "z ({low} to {high}) was taken as elevation, positive up; the format does not say.",
        "If the ground looks upside down, read it again with z as depth.",
        severity=Severity.NOTE,
    ),
    "too_many_picks": Wording(
        "what follows line {line} was left out, as it claims only {claimed} picks.", severity=Severity.NOTE
    ),
    "too_few_picks": Wording(
        "{file} is cut short: it claims {claimed} picks and holds {held}.", severity=Severity.NOTE
    ),
    "unnamed_columns": Wording(
        "{file} does not name its columns; the first three were read as shot, geophone, time.", severity=Severity.NOTE
    ),
    "early_picks_not_written": Wording("{count:pick} with a time of zero or less left out.", severity=Severity.NOTE),
    "further_numbers": Wording("what follows a shot's z, or a trace's time, was not used.", severity=Severity.NOTE),
    "outside_blocks": Wording("{lines:line} left out, as no part of a SHOT block.", severity=Severity.NOTE),
    "own_shot_positions": Wording(
        "it has its own shot positions, so those that were given were not used.", severity=Severity.NOTE
    ),
    "rows_without_time": Wording("{lines:line} left out, for want of a time.", severity=Severity.NOTE),
    "cut_short_at_shot": Wording(
        "{file} is cut short at shot {shot} of {shots}; the picks up to there were read.", severity=Severity.NOTE
    ),
    "flagged_picks": Wording("{count:pick} marked 0 instead of 1, and so disabled.", severity=Severity.NOTE),
    "after_the_picks": Wording(
        "what follows the picks, which may be elevations or a model, was not read.", severity=Severity.NOTE
    ),
    "no_elevations": Wording(
        "{file} gives no elevations, so the ground is level until topography is added.",
        client="{file} gives no elevations, so the ground is level unless a separate survey of it was used.",
        severity=Severity.NOTE,
    ),
}
