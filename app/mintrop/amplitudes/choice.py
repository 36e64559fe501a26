"""Which refractor amplitudes can tell most about, and whether the survey suits them."""

import numpy as np

from mintrop.delay_time.analysis import Analysis
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.errors import MintropError

FEWEST_GEOPHONES = 12
"""Where shots outnumber the geophones, fewer geophones than this are no spread."""


def best_refractor(analysis: Analysis) -> int:
    """The index of the layer whose head wave reaches the most stations from both directions; the deeper of equals."""

    def reversed_stations(index: int) -> int:
        arrivals = analysis.arrivals
        chosen = analysis.chosen(index)
        return len(np.intersect1d(*(arrivals.station_x[chosen & (arrivals.forward == side)] for side in (0, 1))))

    return max(range(max(analysis.count - 1, 1), 0, -1), key=reversed_stations)


def require_spread(arrivals: Arrivals) -> None:
    """Refuse a survey in which the hammer moved past a few fixed geophones."""
    if arrivals.reversed_roles and len(arrivals.sources[0]) < FEWEST_GEOPHONES:
        raise MintropError(
            "Here the hammer moved past a few fixed geophones, so the strength of a blow cannot be told from "
            "the ground under it. Amplitudes need each shot recorded by a spread."
        )
