"""Modelled times for any table of picks."""

from dataclasses import replace

import numpy as np

from mintrop.geometry.ground import ground_of, offline_delay, on_ground
from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.rays.tracing import trace
from mintrop.messages.message import Message
from mintrop.messages.quantities import Length
from mintrop.survey.picks import Picks, spacing


def modelled_picks(model: LayeredModel, picks: Picks) -> tuple[Picks, tuple[Message, ...]]:
    """The same pairs with the model's first-arrival times and layers, and any doubts about where they stand."""
    placed = on_ground(picks, ground_of(picks))
    notes = []
    if (gap := abs(model.ground.at(picks.receiver_x) - placed.receiver_elevation).max()) > 0.1 * spacing(
        picks.receiver_x
    ):
        notes.append(Message("receivers_off_ground", off=Length(gap)))
    rays = trace(model, placed)
    modelled = replace(picks, time=rays.time, layer=rays.layer, error=np.full(len(picks), np.nan))
    return replace(modelled, time=rays.time + offline_delay(modelled)), tuple(notes)
