"""What is taken off each head wave's time to put it on a datum, or under the top layer."""

import numpy as np

from mintrop.delay_time.analysis import Analysis
from mintrop.delay_time.depths import thicknesses
from mintrop.delay_time.velocity import vertical_slowness
from mintrop.numerics.arrays import Floats


def datum_correction(analysis: Analysis) -> Floats:
    """The seconds that each arrival loses when its shot and geophone move to the sloping datum; 0 for direct waves.

    Parameters
    ----------
    analysis
        The arrivals with their layers, their velocities in m/s, and the datum's elevations in metres.
    """
    taken = np.zeros(len(analysis.arrivals))
    for refractor in analysis.refractors:
        taken[refractor.chosen] = (analysis.arrivals.picks.time - refractor.on_datum[1])[refractor.chosen]
    return taken


def top_layer_delay(analysis: Analysis) -> Floats:
    """The seconds that the top layer adds to each head wave, at both ends together; NaN for direct waves.

    At each end that is h * sqrt(1 / V1**2 - 1 / Vn**2), for a thickness h over a refractor of velocity Vn.
    """
    picks = analysis.arrivals.picks
    x = analysis.arrivals.nodes
    first = analysis.refractors[0].terms
    thickness = thicknesses(x, [first.delay], [analysis.cover, first.velocity])[0]
    taken = np.full(len(picks), np.nan)
    for refractor in analysis.refractors:
        delay = thickness.clip(0) * vertical_slowness(analysis.cover.at(x), refractor.terms.velocity.at(x))
        both = np.interp(picks.shot_x, x, delay) + np.interp(picks.receiver_x, x, delay) - refractor.problem.uphole
        taken[refractor.chosen] = both[refractor.chosen]
    return taken
