"""Messages about a job: its files, the places of its lines, its boreholes and its cut."""

from mintrop.messages.english.entry import Severity, Wording

NOTE = Severity.NOTE
_PROCESS = "Process the lines."

WORDINGS = {
    "system_taken": Wording("the job's coordinate system is taken from it, as {system}.", severity=NOTE),
    "system_converted": Wording("its positions were converted from {source}.", severity=NOTE),
    "raster_thinned": Wording(
        "it is kept with a node every {step:.2f}, which is coarser than the file.", severity=NOTE
    ),
    "terrain_in_feet": Wording("its elevations are taken to be in feet, as its positions are.", severity=NOTE),
    "no_line_named": Wording(
        "{file} names none of the job's lines. It has {names}, and the job has {lines}.",
        "Name each line as in the job. A point is named by its line and its distance, such as “L1 115”.",
    ),
    "points_unused": Wording("these are no lines of the job, and were left out: {names}."),
    "line_assumed": Wording("its points are those of {given}, which is taken to be {name}.", severity=NOTE),
    "line_taken": Wording("it names the line {name}, and is added to that.", severity=NOTE),
    "outline_unused": Wording(
        "it has an outline and none of the job's lines, so it is not used.", "If it is the cut, import it as that."
    ),
    "floor_moved": Wording("The floor of the cut was moved with the lines' levels, by {by:+.2f}.", "Check its level."),
    "line_overhangs": Wording(
        "The geophones of {name} reach {beyond} beyond the stretch that was placed on the map.",
        "If its positions were changed since, import its coordinates again.",
    ),
    "ags_twice": Wording("these holes are listed at two places, and are kept without one: {names}."),
    "one_point": Wording("{name} has only one surveyed point, and needs two to be placed."),
    "levels_from_terrain": Wording(
        "These lines had no ground levels, and take those of {file}: {names}.", severity=NOTE
    ),
    "levels_moved": Wording(
        "The levels of {names} count from another datum, and were moved onto {file} by {by:+.2f}.", severity=NOTE
    ),
    "ags_grid": Wording("it names no grid, so its positions are taken to be in the job's: {system}.", severity=NOTE),
    "ags_rows_unread": Wording("the strata on {lines:line} have no hole or no depth, and were left out."),
    "ags_bases": Wording("the strata on {lines:line} have a base above their top, and are kept without it."),
    "ags_without_strata": Wording("these holes have no strata, and were left out: {names}.", severity=NOTE),
    "first_outline": Wording("it has {count} outlines, of which the first is the cut."),
    "floor_assumed": Wording("its outline has no levels, so the floor is put at {level}.", "Type the floor's level."),
    "cut_crosses": Wording(
        "The outline of the cut crosses itself at easting {easting:1}, northing {northing:1}.",
        "Give its corners in their order around it.",
    ),
    "no_kmz": Wording("The job has no coordinate system, so it has no file for Google Earth.", "Choose its system."),
    "line_failed": Wording("{name} could not be processed. {cause}"),
    "edited_meanwhile": Wording("it was edited while it was processed, and is left as you made it."),
    "no_surface": Wording("No line gives the horizon, so there is no surface. {causes:sentences}"),
    "line_unplaced": Wording(
        "not on the map, for want of coordinates.",
        "Import two or more surveyed points for each line.",
        remedy="open_coordinates",
    ),
    "line_far": Wording("far from all other lines, and so left off the map.", "Check its coordinates."),
    "line_of_s_waves": Wording("left out of the surface, which is of P waves.", severity=NOTE),
    "line_without_depths": Wording(
        "left out of the surface, for want of the depths to each velocity.", _PROCESS, remedy="process_lines"
    ),
    "line_stale": Wording(
        "left out of the surface, since the section is older than its picks, boreholes or settings.",
        _PROCESS,
        remedy="process_lines",
    ),
    "line_without_section": Wording(
        "left out of the surface, for want of a section.", _PROCESS, remedy="process_lines"
    ),
    "line_without_layer": Wording(
        "left out of the surface, since no refractor has a velocity near the {velocity} of the site's layer {layer}.",
        "Try another number of layers on the line, or map the depth to a velocity.",
    ),
    "line_never_reaches": Wording("the rays do not reach {velocity}.", "Map a lower velocity."),
    "line_untied": Wording("taken out of the tie, and so left out of the surface.", severity=NOTE),
    "lines_unreliable": Wording(
        "The surface rests on lines that have serious findings of their own: {names}.",
        "Open each and mend it, or take it out of the tie.",
        severity=Severity.SERIOUS,
    ),
    "lines_without_bands": Wording(
        "These sections have no error bands, so their depths count as good to a factor of 1.5: {names}.",
        "Refine them.",
        remedy="process_lines",
    ),
    "line_bends": Wording(
        "{name} bends so much that a straight path is up to {percent:.0f} % shorter than the line. The times allow for "
        "that, but those rays do not pass under the line, so its section is only roughly two-dimensional.",
        "Split it at the bend.",
    ),
    "line_stretched": Wording(
        "{name} is {mapped} long on the map, and {own} between its end stations.",
        "Check its coordinates, their unit, and whether its distances were taped along a slope.",
    ),
    "terrain_gaps": Wording(
        "{file} has holes or ends under these lines: {names}. The ground there is interpolated from the levels around."
    ),
    "levels_differ": Wording(
        "The levels of these lines differ from {file} by up to {most} RMS: {names}.",
        "Check their positions, and whether any runs the other way.",
    ),
    "crossings_fail": Wording(
        "At {count} of {crossings:crossing} the lines differ by more than their bands allow. The worst is {first} with "
        "{second}: {mismatch}, where {allowed} is allowed.",
        "Check those lines' picks and positions, or take one out of the tie.",
    ),
    "crossing_levels": Wording(
        "Where {first} and {second} cross, their ground levels differ by {most}.",
        "Check their positions. If their levels count from different zeros, import a terrain model.",
    ),
    "boreholes_unplaced": Wording(
        "These boreholes have no position, and are not used: {names}.", "Type their positions."
    ),
    "boreholes_swapped": Wording(
        "These boreholes seem to have easting and northing swapped, and are not used: {names}.", "Swap them."
    ),
    "boreholes_far": Wording(
        "These boreholes are far from every line, and are not used: {names}.", "Check their positions and their grid."
    ),
    "rock_head_guessed": Wording(
        "In these boreholes rock head is only guessed from the descriptions, so they calibrate nothing: {names}.",
        "Check the guesses under Boreholes in the Job panel, and accept them.",
    ),
    "boreholes_of_no_velocity": Wording(
        "The boreholes do not calibrate this surface, since its velocity is not reached at one sharp boundary that "
        "their logs show.",
        severity=NOTE,
    ),
    "job_borehole_differs": Wording(
        "Borehole {name} has the horizon at {drilled}, where the rest of the site gives {predicted}.",
        "Check its position, and that the right stratum is marked.",
    ),
    "boreholes_move_site": Wording(
        "The boreholes move all lines by more than the lines' own bands allow. The tied depths follow the boreholes.",
        "Check that the marked strata are this horizon, and try another kind of cover.",
    ),
    "soil_under_surface": Wording("These boreholes log soil deeper than the surface and its band: {names}."),
    "borehole_levels": Wording(
        "The ground levels of these boreholes differ from the ground of the job by up to {most}: {names}. Their "
        "depths are used as drilled.",
        "Check their positions, and whether the ground has changed since.",
    ),
    "cut_elsewhere": Wording("Most of the cut is far from all data, so no volumes are given.", "Check its corners."),
    "cut_above_ground": Wording("The floor of the cut is nowhere under the ground.", "Check its level and its datum."),
    "cut_leaves_data": Wording(
        "{percent:.0f} % of the cut is far from all lines and boreholes. The rock there is extrapolated, which the "
        "range allows for only if the ground is like the rest.",
        "A further line would measure it.",
    ),
    "cut_leaves_terrain": Wording(
        "{percent:.0f} % of the cut is where the terrain model has no elevations. The ground there is interpolated "
        "from the lines."
    ),
    "cut_without_terrain": Wording(
        "The ground over the cut is interpolated between the lines, and the error of that is in neither volume's "
        "range.",
        "Import a terrain model.",
    ),
}
