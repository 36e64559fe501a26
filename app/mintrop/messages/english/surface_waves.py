"""Messages about dispersion curves and Vs profiles."""

from mintrop.messages.english.entry import Severity, Wording

WORDINGS = {
    "no_section_for_vp": Wording("The picks give no section, so Vp is not known. {cause}"),
    "point_out_of_range": Wording("A point needs 0.5 Hz or more, and a velocity of {least} to {most}."),
    "short_records": Wording(
        "The records end before the ground roll reaches the far geophones, so those are left out. Longer records "
        "would reach deeper.",
        severity=Severity.NOTE,
    ),
    "vp_unused": Wording("{note}", "Invert again to use the section.", severity=Severity.NOTE, remedy="invert_curves"),
    "if_vp_falls": Wording(", if Vp falls there as Vs does"),
    "only_higher_modes": Wording(
        "At high frequencies only higher modes are picked, as happens over a stiff crust. Their numbers are less "
        "sure, so a slow layer can be missed and the range of Vs be too narrow."
    ),
    "edited_misfit": Wording("{misfit}", remedy="invert_curves"),
    "vs_too_high": Wording(
        "Vs is too high for the section's Vp over much of the profile, so one of the two is wrong.",
        "Check the modes, and that the first breaks are of P waves.",
    ),
    "refractor_too_deep": Wording(
        "The top of layer {layer}, drawn about {depth} deep, may be up to {error} too deep{proviso}. The bands do "
        "not cover that."
    ),
    "deep_higher_modes": Wording(
        "At long wavelengths the fundamental is hardly picked, so the lower part of the profile rests on higher "
        "modes, and a slow layer there can be missed. Longer records or a heavier source may show the "
        "fundamental."
    ),
    "no_fundamental": Wording("No point is of the fundamental mode, so the modes may be miscounted."),
    "stray_ridge": Wording(
        "A ridge far above the fundamental fits no mode and counts for little. It may be of guided P waves.",
        severity=Severity.NOTE,
    ),
    "profile_edited": Wording(
        "The Vs profile was changed by hand. Its range is that of the inversion.", severity=Severity.NOTE
    ),
    "vp_unknown": Wording(
        "No refraction section gave Vp or the water table, so the range of Vs allows for any.", severity=Severity.NOTE
    ),
    "water_changed": Wording(
        "The water table has changed since the Vs profile was made.", "Invert the curves again.", remedy="invert_curves"
    ),
    "vp_changed": Wording(
        "The refraction section has changed since it gave the Vs profile its Vp.",
        "Invert again.",
        remedy="invert_curves",
    ),
    "taken_as_rayleigh": Wording(
        "The waves were taken as Rayleigh waves, which vertical geophones record.",
        "Choose Love waves for cross-line geophones.",
        severity=Severity.NOTE,
    ),
    "no_dispersion": Wording(
        "The curve has the same velocity at all frequencies. Ground is seldom that even, so it may be of a direct "
        "wave and not of ground roll."
    ),
    "long_waves": Wording(
        "Some points have a longer wavelength than the spread can measure. They do not add to the depth reached."
    ),
    "image_changed": Wording(
        "The offsets, the time window or the traces in use have changed since the dispersion curve was picked.",
        "Pick it again.",
        remedy="pick_curves",
    ),
    "slow_layer": Wording(
        "Surface waves show a slow layer from {top} to {base} deep around {x:1}, with a Vs of {velocity} under "
        "{above}. Refraction cannot see it. {effect}"
    ),
    "under_the_refractors": Wording(
        "It lies under the refractors, so their depths hold, but the ground there is softer than drawn."
    ),
    "curve_misfit": Wording(
        "The Vs profile misses its dispersion curve by {ratio:.1f} times the errors.",
        "Check the points and their modes.",
    ),
    "in_windows": Wording("In the {count:window|windows} at {x:1}"),
    "curve_changed": Wording(
        "The dispersion curve has changed since the Vs profile was made.",
        "Invert it again.",
        severity=Severity.SERIOUS,
        remedy="invert_curves",
    ),
    "records_moved": Wording(
        "The records or their positions have changed since the dispersion curves were picked.",
        "Pick them again, which also drops your own points.",
        severity=Severity.SERIOUS,
        remedy="pick_curves",
    ),
    "shots_disagree": Wording(
        "Some shots have their ridge at quite another velocity than the curve, so the ground is not the same "
        "along the spread and the range of Vs is too narrow.",
        "Use shorter windows, or one shot at a time.",
    ),
    "split_ridge": Wording(
        "The ridge is split into strands of about equal strength, so the curve may follow the wrong one.",
        "Check for reversed geophones and wrong positions. Use shorter windows where the ground is uneven.",
    ),
    "records_too_short": Wording(
        "The records are too short for surface waves: most traces end before the ground roll reaches them, and "
        "the others show no clear ridge.",
        "Record for 1 s or more.",
    ),
    "no_ridge": Wording(
        "The dispersion image shows no clear ridge, so there is no curve. The ground roll may be weak or filtered "
        "out, the geophones too far apart for it, or the ground too uneven along the spread."
    ),
    "window_too_short": Wording("A window needs {count} geophones, which on this line takes {length:.4g}."),
}
