"""Edits of peaks and troughs, and the step from amplitudes to the layered model."""

from enum import StrEnum

import numpy as np

from mintrop.amplitudes.zones import SAME_CONTACT
from mintrop.layered.model.editing import add_contact
from mintrop.numerics.arrays import Ints
from mintrop.project.document import Project
from mintrop.project.results.amplitudes import Amplitudes
from mintrop.project.results.interpretation import with_model
from mintrop.survey.errors import MintropError


class Turn(StrEnum):
    """An end of the swing that is measured, by the name of its column in the picks."""

    PEAK = "peak"
    TROUGH = "trough"


def set_turn(project: Project, trace: int, turn: Turn, time: float) -> Project:
    """Put a trace's peak or trough at a time in seconds, where it stays when the first break moves."""
    if project.line.traces.row[trace] < 0:
        raise MintropError("This trace has no record to measure an amplitude on.")
    if np.isnan(first_break := project.picks.time[trace]):
        raise MintropError("Pick the first break of this trace before its peak and trough.")
    if not first_break <= time < np.inf:
        raise MintropError(f"The {turn} must come after the first break.")
    return project.with_picks(trace, **{turn.value: time})


def release_turns(project: Project, traces: Ints, turn: Turn | None = None) -> Project:
    """Let peaks and troughs, or one of the two, follow the first break again."""
    held = [
        each.value for each in ([turn] if turn else Turn) if np.isfinite(getattr(project.picks, each)[traces]).any()
    ]
    return project.with_picks(traces, **dict.fromkeys(held, np.nan)) if held else project


def with_zone_contacts(project: Project, amplitudes: Amplitudes) -> Project:
    """Add the edges of the weak zones to the refractor's contacts. Those that the user has set stay."""
    if not amplitudes.zones:
        raise MintropError(
            "No zone of this refractor has both a low velocity and a high amplitude, so there are no contacts to add."
        )
    index = amplitudes.refractor.number - 1
    near = SAME_CONTACT * amplitudes.refractor.arrivals.spacing
    own = project.settings.layers[index]
    if own.velocity is not None:
        raise MintropError(f"The velocity of layer {index + 1} is held at one value.", "Release it to give it zones.")
    new = [x for zone in amplitudes.zones for x in zone.contacts if all(abs(x - old) > near for old in own.contacts)]
    zoned = project.with_layer_settings(index, contacts=(*own.contacts, *new)) if new else project
    if (section := project.pick_set.section) is None or index >= len(section.model.layers):
        return zoned
    model = section.model
    for x in (x for zone in amplitudes.zones for x in zone.contacts):
        if all(abs(x - old) > near for old in model.layers[index].contacts):
            model = add_contact(model, index, x)
    if model is section.model:
        raise MintropError("The section has contacts at the edges of these zones already.")
    return with_model(zoned, section, model)
