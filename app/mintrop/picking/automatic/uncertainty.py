"""How far a pick may be from the first break, and how much it deserves a look."""

import numpy as np

from mintrop.numerics.arrays import Floats
from mintrop.picking.automatic.consensus import Estimate
from mintrop.picking.automatic.filters import mean_across
from mintrop.picking.automatic.panel import CYCLE
from mintrop.picking.automatic.tracking import Followed

DOUBTFUL = 0.5
"""Picks with this doubt or more should be looked at."""

LEAST_ERROR = CYCLE / 20
"""The error of a clean pick: a swing starts gradually, and people differ by this much on where."""

DOUBTFUL_ERROR = CYCLE / 9
"""The error at which a pick becomes doubtful."""

CYCLE_SKIP_ERROR = CYCLE / 6
"""What a pick that may be on the wrong swing adds to the error."""

FIT_SHARE = 2.0
"""The error of the line's fit, as a multiple of the scatter about it. It is over 1, as neighbours err alike."""


def combined(own: Followed, expected: Estimate) -> Estimate:
    """The weighted mean of each trace's own onset and the time that the line expects.

    Its error grows with the spread of the network's answer, with the chance that the pick is on the wrong swing, and
    with the disagreement between the two times. That of the traces on either side counts too, since picks go astray
    in runs.
    """
    share = own.error**2 / (own.error**2 + (FIT_SHARE * expected.error) ** 2)
    apart = expected.time - own.time
    astray = mean_across(0.25 * apart**2 + (1 - own.chance) * CYCLE_SKIP_ERROR**2, [0.2, 0.6, 0.2])
    return Estimate(own.time + share * apart, np.sqrt(LEAST_ERROR**2 + own.error**2 + astray))


def doubt(error: Floats) -> Floats:
    """Errors on a scale from 0 to 1."""
    excess = np.maximum(error**2 - LEAST_ERROR**2, 0)
    return excess / (excess + DOUBTFUL_ERROR**2 - LEAST_ERROR**2)
