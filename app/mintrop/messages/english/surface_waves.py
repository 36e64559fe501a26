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
        "The offsets, the time window, the noise or the traces in use have changed since the dispersion curve was "
        "picked.",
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
    "ridge_left_out": Wording(
        "A ridge far above the fundamental is no mode of the profile, and was left out. It may be of guided P waves.",
        severity=Severity.NOTE,
    ),
    "curve_columns": Wording("it has no headings, and is read as frequency in Hz and velocity in {unit}."),
    "curve_errors": Wording(
        "it gives no errors, so each velocity counts as good to {percent:g} %.", severity=Severity.NOTE
    ),
    "no_noise": Wording("There are no records of vertical noise in {names}. {causes:sentences}"),
    "noise_moved": Wording("its geophones stand elsewhere than in the first record of noise, so it is left out."),
    "noise_replaced": Wording("This noise takes the place of that which was open.", severity=Severity.NOTE),
    "noise_stations": Wording("Noise needs {least} to {most} stations, and these records have {count}."),
    "noise_too_short": Wording(
        "Records of noise must last {least:g} s or more, and these last {length}.", "Record 30 s or more each."
    ),
    "noise_overlap": Wording(
        "The stations' records of noise overlap too little: they share {shared} s without a gap or a transient, and "
        "{needed} s are needed.",
        "Check their clocks, or record for longer.",
    ),
    "noise_unplaced": Wording(
        "The noise needs {least} stations with a position, and these have none: {names}.",
        "Give a table with station, easting_m and northing_m.",
        remedy="open_stations",
    ),
    "no_station_named": Wording(
        "{file} names none of the noise's stations. It has {given}, and the noise has {names}."
    ),
    "stations_unplaced": Wording(
        "These stations of the noise have no position, and are not used: {names}.",
        "Give them one in the table of stations.",
        remedy="open_stations",
    ),
    "stations_unheard": Wording(
        "These stations of the noise are dead, or overlap too little with the others, and are not used: {names}.",
        "Check their cables and clocks.",
        severity=Severity.NOTE,
    ),
    "noise_not_love": Wording("The noise at {names} is of Rayleigh waves, and is not used with Love waves."),
    "no_noise_ridge": Wording(
        "The noise shows no clear ridge, so it adds nothing to the curve.",
        "Check the stations' positions and clocks, or record for longer.",
    ),
    "noise_on_a_spread": Wording(
        "A straight spread cannot tell where the noise comes from. If most of it crosses the spread from the side, "
        "the long waves come out too fast.",
        severity=Severity.NOTE,
    ),
    "noise_one_sided": Wording(
        "The noise comes mainly from one side. Unless that is along the spread, the long waves come out too fast, "
        "and so does Vs30.",
        "Record on an L or a triangle.",
    ),
    "noise_disagrees": Wording(
        "Where they overlap, from {low:.1f} to {high:.1f} Hz, the noise's velocity differs from the other curve's by "
        "{percent:+.0f} %.",
        "Check the stations' positions, and whether either ridge is a higher mode.",
    ),
    "noise_apart": Wording(
        "The curves of the noise and of the shots do not overlap, so neither checks the other.", severity=Severity.NOTE
    ),
    "window_too_short": Wording("A window needs {count} geophones, which on this line takes {length:.4g}."),
}
