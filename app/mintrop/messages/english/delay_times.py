"""Messages about delay-time sections."""

from mintrop.messages.english.entry import Wording

WORDINGS = {
    "impossible_layer": Wording(
        "Layer {layer} comes out at {velocity}, which no ground has.",
        "Check the geometry, the time unit, any zones and the layer assignment.",
    ),
    "hard_surface": Wording(
        "The picks lie on one straight branch at {velocity} from the shot on, and show no refractor. That is "
        "rock, pavement or frozen ground at the surface, which hides any slower ground under it.",
        "Try surface waves, which can show such ground.",
    ),
    "no_refractor": Wording(
        "The picks lie on one straight branch at {velocity} from the shot on, and show no refractor. Rock of "
        "{rock} or more would lie at least {depth:.0f} deep.",
        "Pick further from the shots, or set the number of layers.",
    ),
    "steepening_curves": Wording(
        "The curves of layer {layer} grow steeper with distance. Velocity may fall with depth, which refraction "
        "cannot measure; or the far picks are late.",
        client="Layer {layer} may become slower with depth, which this method cannot measure.",
    ),
    "varying_direct_wave": Wording(
        "The direct wave varies from {slowest} to {fastest} between shots. With one velocity for layer 1, depths "
        "are off in proportion.",
        client="The top layer varies from {slowest} to {fastest} along the line. One velocity was used for it, so "
        "the depths are off in proportion.",
    ),
    "too_steep": Wording(
        "The top of layer {layer} dips by up to {dip:.0f}° from the ground, and this method assumes less than "
        "{limit}°.",
        "Refine the section by ray tracing.",
        client="The top of layer {layer} slopes by up to {dip:.0f}°, which is more than this method allows for, so "
        "its depths are less sure there.",
        remedy="refine",
    ),
    "no_faster": Wording("Under {count} stations layer {layer} is no faster than the one above, so it has no depth."),
    "no_thickness": Wording("Layer {layer} has no thickness under {count} of {stations} stations."),
    "xy_disagrees": Wording(
        "The optimum XY of layer {layer} is {optimum:g}, but the section implies {implied}. There may be {cause} "
        "than drawn.",
        client="Above layer {layer} there may be {cause} than drawn.",
    ),
    "xy_slow_layer": Wording("a slow layer, and the refractor shallower"),
    "extrapolated_reciprocal_time": Wording(
        "The reciprocal time of layer {layer} is extrapolated from shots far off the spread. An error in it moves "
        "every depth alike.",
        client="All depths of layer {layer} rest on one time that was not measured directly, so they may all be off "
        "alike.",
    ),
    "layer_not_reversed": Wording(
        "Layer {layer} is seen from one direction only, so its dip and its velocity cannot be told apart. It "
        "needs a reverse shot."
    ),
    "curved_direct_wave": Wording(
        "The direct wave is curved: its velocity rises from {near} at the shot to {far}. Delay times take layer 1 "
        "as uniform, so these depths are likely too shallow.",
        "Refining fits the gradient.",
        client="The top layer stiffens with depth, from {near} to {far}. This method takes it as uniform, so the "
        "depths are likely too shallow.",
        remedy="refine",
    ),
    "xy_hidden_layer": Wording("a hidden layer, and the refractor deeper"),
    "no_plane_refractor": Wording("No plane refractor of {velocity} has the slopes of layer {layer}."),
    "no_head_wave": Wording(
        "Layer {layer} ({velocity}) is not faster than layer {above} ({upper}), so it has no head wave and no depth.",
        "Use fewer layers, or check the assignment and the velocities.",
    ),
    "air_wave": Wording(
        "The direct wave travels at {velocity}, which is the speed of sound. If the picks near the shots are on "
        "the air wave, the soil is slower and the depths are too great.",
        client="The top layer has the speed of sound in air, {velocity}. If the sound of the blow was timed, the "
        "soil is slower and the depths are too great.",
    ),
    "rests_on_one_pick": Wording(
        "The velocity of layer {layer} rests on one pick, from the shot at {shot} to the geophone at {geophone}.",
        "Check that pick, or give the layer a velocity that is known.",
        client="The velocity of layer {layer} rests on a single measurement.",
    ),
}
