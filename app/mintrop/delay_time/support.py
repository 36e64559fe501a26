"""Whether the picks behind each layer's velocity can bear it."""

from collections.abc import Iterator

import numpy as np

from mintrop.delay_time.analysis import Analysis
from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal, Position, Speed
from mintrop.numerics.arrays import Floats
from mintrop.survey.speeds import SOUND_RANGE

MOST_LEVERAGE = 0.7
"""A pick sets a velocity if it has more than this share in it."""

MOST_PULL = 0.1
"""So does one without which the slowness would differ by more than this share."""


def support_doubts(analysis: Analysis) -> Iterator[Message]:
    """Warnings of a velocity that rests on one pick, and of a top layer that may be the air wave."""
    picks = analysis.arrivals.picks
    distance = analysis.arrivals.distance
    for index in range(analysis.count):
        rows = np.flatnonzero(analysis.chosen(index))
        if analysis.typed(index) or not len(rows):
            continue
        slowness, decisive = _fit(distance[rows], picks.time[rows], picks.error[rows], direct=index == 0)
        if decisive is not None:
            shot, receiver = (Position(x[rows[decisive]]) for x in (picks.shot_x, picks.receiver_x))
            yield Message("rests_on_one_pick", layer=Ordinal(index + 1), shot=shot, geophone=receiver)
        if index == 0 and SOUND_RANGE[0] * slowness <= 1 <= SOUND_RANGE[1] * slowness:
            yield Message("air_wave", velocity=Speed(1 / slowness))


def _fit(distance: Floats, time: Floats, error: Floats, *, direct: bool) -> tuple[float, int | None]:
    """The slowness s of a straight line through the picks, and the pick that decides it, if one does.

        s = sum(w x t) / sum(w x**2),   share = w x**2 / sum(w x**2),   pull = w x r / (sum(w x**2) (1 - h))

    w is 1 / error**2, r the residual and h the leverage. The line of a direct wave goes through the origin; for a head
    wave, x and t are taken about their means. The pull is what s loses without the pick (Belsley, Kuh and Welsch,
    1980).
    """
    weight = error**-2.0 / np.sum(error**-2.0)
    x, t = (distance, time) if direct else (distance - weight @ distance, time - weight @ time)
    if (spread := weight @ x**2) < 1e-12:
        return np.nan, None
    slowness = float(weight @ (x * t) / spread)
    share = weight * x**2 / spread
    leverage = share + (not direct) * weight
    pull = abs(weight * x * (t - slowness * x)) / (spread * np.maximum(1 - leverage, 1e-9) * (abs(slowness) + 1e-12))
    excess = np.maximum((share if direct else leverage) / MOST_LEVERAGE, pull / MOST_PULL)
    return slowness, int(excess.argmax()) if excess.max() > 1 else None
