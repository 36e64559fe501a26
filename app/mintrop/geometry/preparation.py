"""Makes picks ready for interpretation: on one ground, in the plane of the line, and each with an error."""

from dataclasses import replace

import numpy as np

from mintrop.geometry.ground import ground_of, offline_delay, on_ground
from mintrop.messages.message import Message
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import SAME_PLACE, Picks, State, stations
from mintrop.survey.topography import Topography

FEWEST_PICKS = 4


def prepare(picks: Picks, topography: Topography | None = None, true_distances: bool = False) -> Arrivals:
    """Put the picks on one ground surface and in the plane of the line, and give each an error.

    Disabled picks, those at their shot and those at or before time zero are left out. A pick without an error takes the
    median of the others or, where most have none, 1.5 % of the median time. No error is less than a fifth of that
    value.

    Parameters
    ----------
    topography
        Surveyed elevations, which shape the ground between and beyond the stations.
    true_distances
        Whether the times are corrected for the bends that the topography has on the map.
    """
    enabled = (picks.state != State.DISABLED) & np.isfinite(picks.time)
    apart = picks.distance > SAME_PLACE
    rows = np.flatnonzero(enabled & apart & (picks.time > 0))
    early = int((enabled & apart & (picks.time <= 0)).sum())
    if enabled.sum() >= FEWEST_PICKS and not apart.any():
        raise MintropError("Every shot and receiver is at the same place.", "Give the line its geometry first.")
    if len(rows) < FEWEST_PICKS:
        cause = f" Another {early} are at or before the time of the shot: check time zero." * bool(early)
        raise MintropError(
            f"At least {FEWEST_PICKS} picks away from the shot are needed; there are {len(rows)}.{cause}"
        )
    notes = []
    if early:
        notes.append(Message("early_picks", count=early))
    ground = ground_of(picks, topography)
    usable = on_ground(picks.take(rows), ground)
    if buried := len(stations(usable.shot_x[usable.shot_depth > picks.shot_depth[rows]])[0]):
        notes.append(Message("buried_shots", count=buried))
    known = usable.error > 0
    most_known = bool(known.mean() >= 0.5)  # A few errors say little about the others.
    usual = np.median(usable.error[known]) if most_known else 0.015 * np.median(usable.time)
    bent = topography if true_distances and topography and topography.mapped else None
    offline = offline_delay(usable, bent.straight_distance(usable.shot_x, usable.receiver_x) if bent else None)
    usable = replace(usable, time=usable.time - offline, shot_offline=0 * offline)
    usable = replace(usable, error=np.where(known, np.maximum(usable.error, 0.2 * usual), usual))
    return Arrivals(usable, ground, rows, offline, most_known, tuple(notes))
