"""Finds picks on the wave that runs through a pavement or a frozen crust."""

import numpy as np

from mintrop.numerics.arrays import Bools
from mintrop.survey.picks import Picks, stations
from mintrop.survey.speeds import SOUND

LEAST_VELOCITY_RATIO = 2.0
"""The skin's wave is at least this many times as fast as sound, and as the arrival that follows it."""


def skin_picks(picks: Picks) -> Bools:
    """Which picks are on a thin, fast skin, whose wave dies out near the shot.

    Distance over time never falls along a curve of first arrivals through level layers. It does where a skin's wave
    gives way to that of the slower ground. Two picks of one velocity before that tell it from a late trigger. It must
    show on half of the curves that begin so near their shot, since one curve alone may be mispicked.
    """
    found = np.full(len(picks), False)
    curve = 2 * stations(picks.shot_x)[1] + (picks.offset > 0)
    usable = np.flatnonzero((picks.time > 0) & (picks.distance > 0))
    order = usable[np.lexsort((picks.distance[usable], curve[usable]))]
    curves = [rows for rows in np.split(order, np.flatnonzero(np.diff(curve[order])) + 1) if len(rows) > 2]
    for rows in curves:
        speed = picks.distance[rows] / picks.time[rows]
        count = int((speed[:-1] / speed[1:]).argmax()) + 1
        skin = speed[:count]
        after = speed[count : count + 2].max()
        found[rows[:count]] = count > 1 and skin.min() > max(
            LEAST_VELOCITY_RATIO * max(after, SOUND), skin.max() / LEAST_VELOCITY_RATIO
        )
    reach = picks.distance[found].max(initial=0)
    near = [found[rows[0]] for rows in curves if picks.distance[rows[1]] <= reach]
    return found & (sum(near) >= max(2, len(near) / 2))
