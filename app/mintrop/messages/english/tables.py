"""Messages about tables and text files."""

from mintrop.messages.english.entry import Severity, Wording

WORDINGS = {
    "line_is_bent": Wording(
        "The stations are not on one line. They lie up to {off} off the line that fits them best, which is "
        "{length} long.",
        "Give each straight line a file of its own.",
        severity=Severity.NOTE,
    ),
    "projected": Wording(
        "coordinates were projected onto the straight line that fits them best, with distance 0 at ({start}). "
        "Points lie up to {off:.2f} off the line.",
        severity=Severity.NOTE,
    ),
    "along_axis": Wording(
        "the line runs along the {axis} axis, so {axis} was taken as distance along it. Points lie up to "
        "{off:.2f} off the line.",
        severity=Severity.NOTE,
    ),
    "columns_guessed": Wording(
        "it was read with {guesses}.",
        "If that is wrong, say which column is which.",
        client="its columns are not clearly named, and were read with {guesses}.",
        severity=Severity.NOTE,
    ),
    "column_as": Wording("{column} as {meaning}", severity=Severity.NOTE),
    "filled_down": Wording("each value under {column} was taken to hold until the next.", severity=Severity.NOTE),
    "station_spacing": Wording(
        "stations were taken as {spacing:g} apart, with station {first:g} at the start of the line.",
        severity=Severity.NOTE,
    ),
    "shift_in_ms": Wording(
        "time_shift was taken as milliseconds.", "Name it time_shift_s for seconds.", severity=Severity.NOTE
    ),
    "repeated_rows": Wording("{count:exact repeat} of a row left out.", severity=Severity.NOTE),
    "y_as_elevation": Wording(
        "y was taken as elevation.",
        "If it is a map coordinate, give those columns as shot y and receiver y.",
        severity=Severity.NOTE,
    ),
    "shots_on_ground": Wording(
        "it gives no elevations of shots, so they were put on the ground of the nearest geophones.",
        severity=Severity.NOTE,
    ),
    "layers_cross": Wording("layer {lower} rises above layer {upper} at x = {x:3}.", severity=Severity.NOTE),
    "varying_top_velocity": Wording(
        "v{layer}_top varies from row to row, and without v{layer}_factor each change is taken as a contact.",
        severity=Severity.NOTE,
    ),
    "depth_as_top": Wording(
        "each depth was taken as the top of its stratum.", "If it is the base, say so.", severity=Severity.NOTE
    ),
    "levels_as_depths": Wording("its elevations were made depths below the line's ground.", severity=Severity.NOTE),
    "boreholes_projected": Wording(
        "its boreholes were projected onto the line, and lie up to {off} off it.", severity=Severity.NOTE
    ),
    "two_units": Wording(
        "it names both metres and feet; lengths without a unit were taken as {unit}.", severity=Severity.NOTE
    ),
    "decimal_mark": Wording(
        "under {column}, {written} was taken as {value}.", "If not, give the decimal mark.", severity=Severity.NOTE
    ),
    "only_unit": Wording(
        "lengths without a unit were taken as {unit}, the only unit that it names.", severity=Severity.NOTE
    ),
    "rows_of_text": Wording("{lines:line} left out, as text, comment or total among the data.", severity=Severity.NOTE),
    "damaged_characters": Wording("{file} has damaged characters.", "Check the names in it.", severity=Severity.NOTE),
    "code_page": Wording(
        "{file} was read in code page {page}.", "If names look wrong, save it as UTF-8.", severity=Severity.NOTE
    ),
    "distances_horizontal": Wording(
        "its distances were taken as horizontal.",
        "If they follow the slope, read it as measured by tape.",
        severity=Severity.NOTE,
    ),
    "lengths_differ": Wording(
        "its distances and its map coordinates give different lengths.", "Check the columns.", severity=Severity.NOTE
    ),
    "steep_ground": Wording(
        "the ground is steeper than 2 in 1 at line {line}.",
        "Check that point, and the order of the columns.",
        severity=Severity.NOTE,
    ),
    "repeated_points": Wording("{count:repeated point} left out.", severity=Severity.NOTE),
    "degrees_left_out": Wording(
        "its longitudes and latitudes were left out; map coordinates must be projected.", severity=Severity.NOTE
    ),
    "no_tape_correction": Wording(
        "it gives coordinates, which are horizontal, so no tape correction was made.", severity=Severity.NOTE
    ),
    "sheet_chosen": Wording(
        '{file} has {count} sheets; "{title}" was read, as it holds the most numbers.',
        "To read another, save it as a file of its own.",
        severity=Severity.NOTE,
    ),
}
