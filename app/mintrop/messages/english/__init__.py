"""The wording of every kind of message. It can be changed freely, since no code reads it back."""

from mintrop.messages.english import (
    delay_times,
    edits,
    general,
    geometry,
    horizons,
    maps,
    pick_files,
    picks,
    records,
    sections,
    surface_waves,
    tables,
    tomograms,
)

_PARTS = (
    delay_times,
    edits,
    general,
    geometry,
    horizons,
    maps,
    pick_files,
    picks,
    records,
    sections,
    surface_waves,
    tables,
    tomograms,
)
WORDINGS = {kind: wording for part in _PARTS for kind, wording in part.WORDINGS.items()}
