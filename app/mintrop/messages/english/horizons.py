"""Messages about the depth to a velocity, and about saturated soil."""

from mintrop.messages.english.entry import Severity, Wording

WORDINGS = {
    "no_depths": Wording(
        "The depths to each velocity have not been found for this line.",
        "Press Find depths in the Depths panel.",
        remedy="find_depths",
    ),
    "depths_stale": Wording(
        "The picks, the boreholes or the settings have changed since the depths to each velocity were found, so none "
        "is given.",
        "Find them again.",
        remedy="find_depths",
    ),
    "depths_misfit": Wording(
        "The models behind the depths to each velocity miss the picks by {misfit:.2f}, against {errors}.",
        "Check the picks and the geometry.",
        client="The models behind these depths explain the times poorly, so the true range may be wider than stated.",
    ),
    "depths_not_reversed": Wording(
        "The line was shot in one direction only, so a dip cannot be told from a change of velocity, and the depths to "
        "each velocity rest on the ground being about level."
    ),
    "not_reached": Wording(
        "The rays do not reach {velocity} under {count} of {stations:station}. Only a least depth is given there.",
        "A longer spread, or shots further off its ends, would reach deeper.",
        severity=Severity.NOTE,
    ),
    "sharp_ground": Wording(
        "The picks show a sharp boundary (probability {probability:.2f}).",
        client="The measurements show a sharp boundary in the ground.",
        severity=Severity.NOTE,
    ),
    "gradual_ground": Wording(
        "The picks show a gradual rise of velocity with depth, without a sharp boundary (probability "
        "{probability:.2f}).",
        client="The ground stiffens gradually with depth, so digging may show no sharp boundary.",
        severity=Severity.NOTE,
    ),
    "undecided_ground": Wording(
        "The picks cannot tell a sharp boundary from a gradual rise of velocity, so the band allows for both.",
        client="The ground may change sharply or gradually with depth, and the range allows for both.",
        severity=Severity.NOTE,
    ),
    "saturated_soil": Wording(
        "Ground from {least} to {most} is classed as saturated soil, and not as rock: {reason}.",
        "If it is rock, say so under Water table in the Depths panel.",
    ),
    "wet_by_vs": Wording("its Vs is only {vs}, and its Poisson's ratio {poisson:.2f}"),
    "wet_by_borehole": Wording("borehole {name} logs soil in it, down to {depth}"),
    "wet_by_marking": Wording("the top of layer {layer} is marked as the water table"),
    "wet_by_level": Wording("it lies under the given water level, where P waves cannot tell soil from weathered rock"),
    "may_be_water_table": Wording(
        "The top of layer {layer} is nearly level, and its {velocity} is the velocity of saturated soil. It may be the "
        "water table, and not rock.",
        "Surface waves, S waves or a borehole would tell.",
    ),
    "no_water_layer": Wording(
        "Layer {layer} is marked as lying under the water table, but the section has no such layer.",
        "Mark the water table again.",
    ),
}
