"""The velocity profile beside the section, on which gradients are dragged."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mintrop.figures.chart import INK, Points, Symbol
from mintrop.figures.charts.layered.profile import layer_spans, profile_bottom, velocity_profile
from mintrop.figures.palette import SHOT
from mintrop.gui.layered.editor import ModelEditor
from mintrop.gui.widgets.gestures import STILL, Drag, Gesture, Pointer
from mintrop.gui.widgets.plot import Plot
from mintrop.layered.model import editing
from mintrop.layered.model.layers import LayeredModel
from mintrop.project.document import Project
from mintrop.project.results.interpretation import with_model

TOP = 0.0
HALFWAY = 0.5
BASE = 1.0


class Handle(NamedTuple):
    """A point of the profile, at this `share` of the way down a layer."""

    layer: int
    zone: int
    share: float
    thickness: float
    velocity: float
    depth: float
    locked: bool


class ProfileView(Plot):
    """It follows the cursor along the line. Each layer has a handle at its top and its base, and if graded halfway."""

    def __init__(self, editor: ModelEditor) -> None:
        super().__init__(editor.session)
        self._editor = editor
        self._x = np.nan
        self._others = tuple[LayeredModel, ...]()
        self._bottom = 0.0
        self.press = self._press
        self.setToolTip(
            "Drag a layer's top to set its velocity, its base to set its gradient, or its middle to bend it"
        )
        self.session.cursor_moved.connect(self._show_at)

    def follow(self, others: Sequence[LayeredModel]) -> None:
        """Show the editor's section, over these other models."""
        self._others = tuple(others)
        self._show_at(self._x if np.isfinite(self._x) else self._editor.spot)

    def _show_at(self, x: float) -> None:
        if (section := self._editor.section) is None or not self.isVisible() or np.isnan(x):
            return
        self._x = float(np.clip(x, *section.x[[0, -1]]))
        self._bottom = profile_bottom(section)
        handles = list(self._handles(section.model))
        speed, depth, locked = (
            np.array([getattr(h, name) for h in handles]) for name in ("velocity", "depth", "locked")
        )
        aids = [
            Points(speed[here], depth[here], colour, symbol=Symbol.SQUARE, size=size)
            for here, colour, size in ((~locked, INK, 5), (locked, SHOT, 8))
        ]
        self.show_chart(velocity_profile(section, self._x, self.session.project.units, self._others), aids=aids)

    def _handles(self, model: LayeredModel) -> Iterator[Handle]:
        for index, (top, thickness) in enumerate(zip(*layer_spans(model, self._x, self._bottom), strict=True)):
            layer = model.layers[index]
            zone = int(np.searchsorted(model.layers[index].contacts, self._x))
            for share in (TOP, *[BASE] * int(thickness > 0.01), *[HALFWAY] * int(layer.gradient.power * thickness > 0)):
                velocity = float(layer.velocity_at(self._x) * layer.gradient.ratio(share * thickness))
                locked = layer.gradient.locked if share else layer.locked_velocities[zone]
                yield Handle(index, zone, share, thickness, velocity, top + share * thickness, locked)

    def _press(self, start: Pointer) -> Gesture | None:
        if (section := self._editor.section) is None or start.right or not self._editor.enabled:
            return None
        model = section.model
        handles = list(self._handles(section.model))
        if (held := start.on([h.velocity for h in handles], [h.depth for h in handles])) is None:
            return None
        handle = handles[held]
        layer = model.layers[handle.layer]
        self._editor.zone = (handle.layer, handle.zone)
        top = float(layer.velocity_at(self._x))

        def moved(project: Project, now: Pointer) -> Project:
            if now.pixels_to(start.x, start.y) < STILL and not self.session.dragging:
                return project
            ratio = (handle.velocity + now.x - start.x) / top
            if handle.share == TOP:
                changed = editing.set_velocity(model, handle.layer, handle.zone, ratio * layer.velocities[handle.zone])
            else:
                edit = editing.set_ratio_at_base if handle.share == BASE else editing.set_ratio_halfway
                changed = edit(model, handle.layer, handle.thickness, ratio)
            return with_model(project, section, changed)

        return Drag(self.session, "Set a gradient" if handle.share else "Set a velocity", moved)
