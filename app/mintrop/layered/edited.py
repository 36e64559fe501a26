"""What a section keeps of its meaning when the user edits its model."""

import numpy as np

from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.section import BeforeEdit, DepthSection
from mintrop.messages.message import Message

EDITED = "edited by hand"

_OF_COVERAGE = ("gradual_boundary", "hardly_faster", "layer_without_rays", "layer_unseen", "spikes", "not_reversed")
"""The kinds of note that say what the picks cannot show, which no edit changes."""


def edited(shown: DepthSection, model: LayeredModel) -> DepthSection:
    """The section of a model that was made from the one `shown`.

    It has no bands of its own. What was not measured stays so, and the earlier bands are kept for comparison.
    """
    before = shown.before or _known_of(shown)
    notes: tuple[Message, ...] = tuple(note for note in shown.notes if note.kind in _OF_COVERAGE)
    if len(model.layers) != len(shown.model.layers):
        before = _for_layers(before, shown.model, model)
        notes = tuple(note for note in notes if "layer" not in note.values)
    return DepthSection(model, EDITED, shown.x, before.covered_at(shown.x), notes=notes, before=before)


def _known_of(section: DepthSection) -> BeforeEdit:
    none = np.full(section.covered.shape, np.nan)
    low, high = section.band(section.x) or (none, none)
    return BeforeEdit(section.x, section.covered, low, high, section.fitted_to)


def _for_layers(before: BeforeEdit, old: LayeredModel, new: LayeredModel) -> BeforeEdit:
    """The rows of the refractors that a new model kept. One that it added has no band, and only its rays judge it."""
    tops = [layer.top for layer in old.layers[1:]]
    rows = [tops.index(layer.top) if layer.top in tops else -1 for layer in new.layers[1:]]
    covered, low, high = (
        np.vstack([table, np.full(len(before.x), added)])[rows]
        for table, added in ((before.covered, True), (before.depth_low, np.nan), (before.depth_high, np.nan))
    )
    return BeforeEdit(before.x, covered, low, high, before.fitted_to)
