"""Finds a weaker blow that fell before the one which set off the trigger, and takes it out of the record."""

from dataclasses import replace

import numpy as np

from mintrop.numerics.arrays import Floats
from mintrop.picking.automatic.panel import CYCLE, TracePanel, shifted

LEAST_LEAD = CYCLE / 3
"""A shot whose picks are earlier than the line's by less than this is not examined."""
WEAKEST, STRONGEST = 0.02, 0.7
"""The size of an early blow, as a share of the real one."""
TERMS = 10
"""Of the series that takes it out."""
UNEXPLAINED = 0.2
"""At most this share of the energy ahead of the real blow may be left. A late trigger leaves more."""


def without_early_blow(panel: TracePanel, picked: Floats, early: float) -> tuple[TracePanel, float] | None:
    """The panel without such a blow, and its lead in steps; None if it has none.

        r(t) = s(t) + a s(t + L),  so  s(t) = r(t) - a r(t + L) + a**2 r(t + 2 L) - ...

    r is the record, s the real blow, and a and L are the size and the lead of the other. The first onsets were
    `picked` so many steps `early` against the other shots. With an L near that, s must be silent until it arrives.
    """
    samples = panel.samples.astype(float)
    count = min(samples.shape[1], int(picked.max() - panel.first + (TERMS + 1) * early + CYCLE))
    ahead = (panel.times < (picked + early - CYCLE / 8)[:, None]) & (panel.times > picked[:, None] - CYCLE)
    ahead = (ahead & panel.in_record)[:, :count]
    weight = ahead / np.sqrt((samples[:, :count] ** 2 * ahead).sum(axis=1, keepdims=True) + 1e-30)
    sizes = np.geomspace(WEAKEST, STRONGEST, 400)
    trials = []
    for lead in early + np.arange(-CYCLE / 4, CYCLE / 4, 0.125):
        terms = (weight * _advanced(samples[:, :count], lead, TERMS)).reshape(TERMS, -1)
        powers = (-sizes[:, None]) ** np.arange(TERMS)
        left = ((powers @ (terms @ terms.T)) * powers).sum(axis=1) / (terms[0] @ terms[0] + 1e-30)
        trials.append((left.min(), lead, sizes[left.argmin()]))
    share, lead, size = min(trials)
    if share > UNEXPLAINED or not ahead.any():
        return None
    real = np.tensordot((-size) ** np.arange(TERMS), _advanced(samples, lead, TERMS), 1)
    real *= np.clip((panel.times - (picked + lead)[:, None]) / (CYCLE / 8) + 1, 0, 1)  # what is left of the other
    return replace(panel, samples=real.astype(np.float32)), float(lead)


def _advanced(samples: Floats, lead: float, count: int) -> Floats:
    """The samples, and the same advanced by each multiple of the lead."""
    return np.array([shifted(samples, np.full(len(samples), n * lead), samples.shape[1]) for n in range(count)])
