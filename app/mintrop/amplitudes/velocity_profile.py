"""A refractor's velocity along the line, from the slope of its minus times."""

from dataclasses import dataclass

import numpy as np

from mintrop.delay_time.refractor import Refractor
from mintrop.delay_time.settings import Estimator
from mintrop.delay_time.slopes import fit_zones, runs
from mintrop.delay_time.time_term import distance_along
from mintrop.delay_time.velocity import Velocity
from mintrop.layered.model.layers import FASTEST, SLOWEST
from mintrop.numerics.arrays import Floats
from mintrop.numerics.fitting import local_lines, robust_scale
from mintrop.survey.errors import MintropError

PRECISION = 0.07
"""The relative error aimed at for a local slope. Smaller needs a wider window, which blurs narrow zones."""


@dataclass(frozen=True, eq=False)
class VelocityProfile:
    """The `local` velocity in m/s within `reach` metres of each station `x`, and the `zoned` one between clear breaks.

    The breaks are those of the picks, whatever contacts the user has set. `local` is NaN where the slope gives none.
    """

    x: Floats
    local: Floats
    reach: float
    zoned: Velocity


def velocity_profile(refractor: Refractor) -> VelocityProfile:
    """The velocity in m/s, V = 1 / (d minus time / d distance), wherever both directions have head waves.

    The slope (Hagedoorn, 1959) is fitted in a running window, and also in zones between its clear breaks.
    """
    arrivals = refractor.arrivals
    composite = refractor.composite
    x = composite.x[composite.both]
    time = composite.minus[composite.both]
    nodes = arrivals.nodes
    along = np.interp(x, nodes, distance_along(arrivals, arrivals.ground.elevation_at(nodes), np.ptp(nodes) / 4))
    group = runs(x, arrivals.spacing)
    fit = fit_zones(x, along, time, group, refractor.proposed_contacts(Estimator.MINUS))
    if fit is None or not all(SLOWEST <= value <= FASTEST for value in fit[0].values):
        raise MintropError(f"The minus times of layer {refractor.number} give no velocity.", "Check its picks.")
    reach = _reach(along, time, arrivals.spacing, fit[0].mean(x))
    slowness = np.zeros(len(x))
    for here in (group == number for number in np.unique(group)):
        own = along[here]
        half = min(reach, np.ptp(along[here]) / 2)
        centres = own.clip(own[0] + half, own[-1] - half)  # a window keeps its width at the ends
        slowness[here] = local_lines(own, time[here], centres, reach - 0.1 * arrivals.spacing)[1]
    return VelocityProfile(x, 1 / np.where(slowness > 1 / FASTEST, slowness, np.nan), reach, fit[0])


def _reach(x: Floats, time: Floats, step: float, velocity: float) -> float:
    """The error of a slope through n stations on either side is noise / (step √(2 n³ / 3))."""
    noise = robust_scale(np.diff(np.diff(time) / np.diff(x))) * step / np.sqrt(6)
    count = (1.5 * (noise * velocity / (PRECISION * step)) ** 2) ** (1 / 3)
    return step * float(np.clip(np.ceil(count), 2, max(len(x) // 4, 2)))
