"""Messages about tomograms."""

from mintrop.messages.english.entry import Severity, Wording

WORDINGS = {
    "tomogram_velocity": Wording("The tomogram reaches {velocity}"),
    "layered_start": Wording(
        "Sharp boundaries and contacts come from the layered start. The picks allow them, but may not need them.",
        remedy="smooth_start",
    ),
    "tomogram_stale": Wording(
        "The picks have changed since this tomogram was made.",
        "Invert them again.",
        severity=Severity.SERIOUS,
        remedy="invert",
    ),
    "tomogram_near_start": Wording(
        "The tomogram misses the picks by {misfit:.2f}, far less than {errors} (chi-squared {chi2:.2g}), so it "
        "stays near its start.",
        "A smaller error may show more.",
        client="The tomogram shows little detail, since large errors were allowed for.",
    ),
    "cells_at_upper_bound": Wording(
        "Sampled cells at the upper velocity bound of {bound}: {count}. Their velocities are limits, not measurements."
    ),
    "cells_at_lower_bound": Wording(
        "Sampled cells at the lower velocity bound of {bound}: {count}. Their velocities are limits, not measurements."
    ),
    "outliers": Wording(
        "Picks that lie far from their modelled times: {count}.", "Check them, or use the robust option."
    ),
    "outliers_weighted": Wording("Picks that lie far from their modelled times: {count}. They count for little."),
    "tomogram_overfit": Wording(
        "The tomogram misses the picks by {misfit:.2f}, far less than {errors} (chi-squared {chi2:.2g}). With "
        "this smoothing it may show noise as structure.",
        client="The tomogram fits the times more closely than their errors warrant, so it may show noise as structure.",
    ),
    "frequency_held": Wording("", "Try a higher frequency."),
    "smoothing_held": Wording("", "Try less smoothing."),
    "stations_off_grid": Wording(
        "Stations are up to {off:.2f} off the top of the grid.", "Smaller cells follow the ground better."
    ),
    "rays_at_base": Wording("Rays reach the base of the grid, so the deepest velocities may be too high."),
    "tomogram_not_reversed": Wording("The line is not reversed, so a dip cannot be told from a change of velocity."),
    "tomogram_misfit": Wording(
        "The tomogram misses the picks by {misfit:.2f} and does not reach {errors} (chi-squared {chi2:.2g}).",
        "Check the picks; try another start or a larger error.",
        client="The tomogram misses the measured times by {misfit:.2f}, which is more than their errors.",
    ),
    "too_many_cells": Wording(
        "A grid of {cells:,.0f} cells, each {size:.3g} wide, needs too much memory for these picks.",
        "Use a cell size of at least {least:.2g}, or invert a part of the line.",
    ),
    "cells_too_large": Wording(
        "Cells of {size:.3g} are too large for this line.", "Check its geometry, or use {largest:.3g} or less."
    ),
    "impossible_picks": Wording(
        "The picks imply about {velocity:.3g}, which no ground has.", "Check the geometry and the time unit."
    ),
    "early_once_in_line": Wording(
        "Picks whose time is zero or less once their shot is moved onto the line are left out: {count}."
    ),
    "tomogram_unfinished": Wording("The inversion had not finished when this tomogram was made."),
    "smooth_fits_too": Wording(
        "The picks do not show a sharp boundary at the top of layer {layer}. A smooth tomogram fits them as well "
        "({smooth:.2f} against {layered:.2f}), and comes within a tenth of {velocity} {where}, not at {depth}.",
        client="The times do not show a sharp boundary at the top of layer {layer}. Ground that stiffens gradually "
        "explains them as well, and comes near {velocity} {where}, not at {depth}.",
    ),
    "reached_at": Wording("only at about {depth}"),
    "reached_nowhere": Wording("nowhere under most stations"),
    "no_such_contour": Wording(
        "The velocity does not rise through {velocity} anywhere that rays sample.",
        "Choose one between {least} and {most}.",
    ),
}
