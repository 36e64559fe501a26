"""Messages about layered sections."""

from mintrop.messages.english.entry import Severity, Wording

WORDINGS = {
    "further_geophones": Wording("{count} more geophones, {spacing:.2g} apart from the shot at {x:1},"),
    "further_borehole": Wording("A borehole to layer {layer} at {x:1}"),
    "narrower_band": Wording(
        "{measurement} would narrow the band of layer {layer} from ± {before:.2f} to about ± {after:.2f}, on average."
    ),
    "nothing_narrows": Wording(
        "Neither a single borehole nor closer geophones at one shot would narrow the bands by much."
    ),
    "held_gradient": Wording("The bands take the held gradient of layer {layer} as exact."),
    "held_velocity": Wording("The bands take the held velocity of layer {layer} as exact."),
    "unmarked_fault": Wording(
        "The data call for a step of {throw} near {x:1}, which is not marked as a fault.",
        client="The layers step by {throw} near chainage {x:1}. That may be a fault or a buried bank.",
    ),
    "velocity_inversion": Wording(
        "To meet the boreholes, layer {layer} must be slower at depth than at its top. It may hold a slow layer, "
        "which first arrivals cannot show, or the boreholes may have logged another boundary."
    ),
    "gradual_boundary": Wording(
        "The picks do not show a sharp boundary at the top of layer {layer}: the layer above has about reached "
        "its velocity there. That depth is a contour of velocity.",
        client="The ground stiffens gradually into layer {layer}. Its top is a level of stiffness, and may not be a "
        "surface that digging would show.",
    ),
    "velocity_ran_away": Wording(
        "Layer {layer} ran to a velocity that no ground has.", "Check the picks, or use fewer layers."
    ),
    "hardly_faster": Wording(
        "Under {count} of {stations} stations layer {layer} is hardly faster than the one above, so its depth is "
        "not measured there. Faster ground may lie deeper than the rays reach."
    ),
    "layer_without_rays": Wording(
        "No first arrival comes through layer {layer}, so its velocity and its depth are not measured.",
        client="The survey does not reach layer {layer}, so its velocity and its depth are not measured.",
    ),
    "layer_unseen": Wording(
        "Layer {layer} gives no first arrival under {count} of {stations} stations. It may be thinner there, or "
        "absent.",
        client="Layer {layer} is not seen under {count} of {stations} stations. It may be thinner there, or absent.",
    ),
    "rise_not_allowed": Wording(
        "The direct wave is curved: its velocity rises from {near} at the shot to {far}. Layer 1 was not allowed "
        "that rise, so these depths are likely too shallow, by more than their bands.",
        client="The top layer stiffens with depth, from {near} to {far}. It was taken as uniform, so the depths are "
        "likely too shallow, by more than their bands.",
    ),
    "taken_as_uniform": Wording("The layers were taken as uniform, and the bands hold only if they are."),
    "geophone_statics": Wording(
        "The geophones at {x:1} have statics of up to {static}. The depths allow for that.",
        "Check their picks and positions.",
        client="The times of the sensors at {x:1} are off by up to {static}. The depths allow for that.",
        routine=True,
    ),
    "shot_statics": Wording(
        "The shots at {x:1} have statics of up to {static}. The depths allow for that.",
        "Check their triggers and positions.",
        client="The times of the blows at {x:1} are off by up to {static}. The depths allow for that.",
        routine=True,
    ),
    "spikes": Wording("Depths that rest on one station are not taken as measured: at {x:1}."),
    "wild_picks": Wording(
        "Picks that are off by over {factor:g} times the scatter were given little weight: {count}.",
        client="{count:time} that {count:fits|fit} badly {count:was|were} given little weight.",
        routine=True,
    ),
    "outside_band": Wording(
        "Under {count:station} the top of layer {layer} has been moved outside the band that the picks allow.",
        "Refine the rest around it, or undo the edit.",
        client="Under {count:station} the interpreter has drawn the top of layer {layer} outside the range that the "
        "measurements allow.",
        remedy="refine_rest",
    ),
    "edited": Wording(
        "The section has been edited, so it has no error bands. Any that are drawn are from before the edit.",
        severity=Severity.NOTE,
        remedy="refine_rest",
    ),
    "not_reversed": Wording("The line is shot from one direction only, so dip and velocity cannot be told apart."),
    "held_twice": Wording(
        "Layer {layer} is held at {held} for the whole line, and locked at {locked} in the section.", "Release one."
    ),
    "borehole_too_deep": Wording("The borehole at {x} holds layer {layer}, but the section has {count} layers."),
    "fault_outside": Wording("The fault at {x} is outside the line, which runs from {first} to {last}."),
    "refined_misfit": Wording("{misfit} The bands are widened for it."),
    "stated_errors": Wording("the pick errors of {error:.2f}"),
    "unrefined_misfit": Wording("{misfit}", "Refining may mend it.", remedy="refine"),
    "assumed_error": Wording("the assumed pick error of {error:.2f}"),
    "misses_picks": Wording(
        "The section misses the picks by {misfit:.2f}, well above {errors}. Layers may be the wrong kind of model "
        "here.",
        "Check the picks and the layers.",
        client="The layers fit the measured times only to {misfit:.2f}, so the ground may be less simple than drawn.",
    ),
    "gradient_too_steep": Wording("That gradient takes layer {layer} beyond {least} to {most}."),
    "gradient_out_of_range": Wording(
        "A gradient's power must lie between {lowest:g} and {highest:g}, and its scale between {shortest:g} and "
        "{longest:g}."
    ),
    "velocity_out_of_range": Wording("A velocity must lie between {least} and {most}."),
    "receivers_off_ground": Wording("Receivers are up to {off:.2f} off the section's ground. They were placed on it."),
    "refinement_stopped": Wording("The refinement was stopped before it had converged."),
    "layer_names": Wording(
        "The layers were named and coloured when there were {named}. There are {count} now, so that is not shown.",
        "Name them again.",
        severity=Severity.NOTE,
    ),
    "no_bands": Wording(
        "This section has no error bands. Only a refinement by ray tracing gives them.",
        client="The accuracy of these depths has not been worked out, so they have no error bands.",
        severity=Severity.NOTE,
        remedy="refine",
    ),
    "layer_velocity": Wording("Layer {layer} has {velocity}"),
    "no_such_layer": Wording("What is set for layer {layer} has no effect: the section has {count} layers."),
    "holds_changed": Wording(
        "The held velocities, zones or boreholes have changed since this section was refined.",
        "Refine it again.",
        remedy="refine",
    ),
    "borehole_beyond": Wording("“{name}” lies beyond the stations, where the picks give no depth, so it is not held."),
    "ground_changed": Wording("The ground has changed since this model was made. Its refractors keep their depths."),
    "misplaced_so_no_section": Wording(
        "No section fits these picks, most likely because a shot is misplaced. {causes:sentences}",
        "Check the shot positions and the order of the channels.",
    ),
    "picks_changed": Wording(
        "The picks have changed since this section was refined.",
        "Refine it again.",
        severity=Severity.SERIOUS,
        remedy="refine",
    ),
    "borehole_disagrees": Wording(
        "“{name}” disagrees: it has layer {layer} at {drilled}, and the section at {predicted}."
    ),
    "held_borehole_disagrees": Wording(
        "“{name}” disagrees: it has layer {layer} at {drilled}, where the rest of the evidence gives {predicted}. "
        "The section has been bent to meet it.",
        "Check its log and its position.",
    ),
    "class_too_slow": Wording("No ground is as slow as {velocity:g}.", "Write velocities without a thousands mark."),
    "hidden_too_fast": Wording("A layer hidden above layer {layer} must be slower than its {velocity}."),
    "target_out_of_range": Wording("A target depth and a spacing must lie between {least:.2f} and {most:.0f}."),
    "thickness_out_of_range": Wording("A thickness must lie between {least:.2f} and {most:.0f}."),
    "too_slow": Wording(
        "{velocity}, which is slower than {wave} waves in any shallow soil.",
        "Check the positions, the time unit, the triggers and the wave type.",
    ),
    "too_fast": Wording(
        "{velocity}, which is faster than {wave} waves in any shallow rock.",
        "Check the positions and their unit, and whether the picks are on noise or the refractor dips.",
    ),
}
