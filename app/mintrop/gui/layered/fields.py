"""Editing a section's model by typing and from a menu."""

from functools import partial
from typing import Any

import numpy as np
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from mintrop.figures.quantity import Quantity
from mintrop.gui.layered.editor import CONTACT, NODE, ModelEditor
from mintrop.gui.view import Grip
from mintrop.gui.widgets.controls import Bar, Choice, Number, Toggle, named, positive
from mintrop.gui.widgets.panel import Actions
from mintrop.gui.widgets.parts import plain_label
from mintrop.layered.model import editing
from mintrop.layered.model.layers import LayeredModel

LOCK = "Refinement leaves what is locked as it is"
GRADIENT = "How the velocity rises with the depth h in the layer. A power of 0 is uniform, and 1 a straight gradient"


class ModelFields(Bar):
    """The selected zone's velocity and the selected part's place. `menu` acts where the last click was."""

    def __init__(self, editor: ModelEditor, commands: Actions) -> None:
        super().__init__()
        self._editor = editor
        session = editor.session
        self._reach = Number(Quantity.LENGTH, *positive(*session.bound("reach")), "auto")
        self._reach.setToolTip("How far to either side a stretch reaches")
        self.add("", Choice(named(Grip), *session.bound("grip")), self._reach, tip="What a drag moves")
        velocity = Number(Quantity.SPEED, self._velocity, self._type_velocity)
        velocity.setAccessibleName("Layer velocity")
        zones = Choice(self._zones, lambda: editor.zone, self._choose_zone)
        lock = Toggle("Lock", self._velocity_locked, self._lock_velocity)
        lock.setAccessibleName("Lock velocity")
        lock.setToolTip(LOCK)
        self.add("", zones, velocity, lock, tip="Click in a layer or choose it here, and type the velocity at its top")
        power, scale = (
            Number(quantity, partial(self._gradient, name), partial(self._set_gradient, name))
            for name, quantity in (("power", Quantity.PLAIN), ("scale", Quantity.LENGTH))
        )
        lock = Toggle("Lock", partial(self._gradient, "locked"), partial(self._set_gradient, "locked"))
        for control, name in ((power, "Gradient power"), (scale, "Gradient scale"), (lock, "Lock gradient")):
            control.setAccessibleName(name)
        self.add("× (1 + h /", scale, plain_label(") ^"), power, lock, tip=GRADIENT)
        tip = "Click a node, a contact or a fault, and type its position or its vertical depth"
        self._x, self._depth = (
            self.add(
                name, Number(Quantity.LENGTH, partial(self._place, axis), partial(self._type_place, axis)), tip=tip
            )
            for axis, name in enumerate(("At", "Depth"))
        )
        self._lock = self.add("", Toggle("Lock", self._part_locked, self._lock_part), tip=LOCK)
        self.menu = QMenu(self)
        for text, edit in (
            ("Add a contact here", lambda model: editing.add_contact(model, editor.zone[0], editor.spot)),
            ("Add a fault here", lambda model: editing.add_fault(model, round(editor.spot, 3))),
            ("Add a layer under this one", lambda model: editing.add_layer(model, editor.zone[0])),
            ("Remove this layer", lambda model: editing.remove_layer(model, editor.zone[0])),
        ):
            self.menu.addAction(text, partial(editor.change, text.removesuffix(" here"), edit))
        self.menu.addSeparator()
        others: list[QAction] = [commands[name] for name in ("unlock", "keep_model", "forget_model", "follow_picks")]
        self.menu.addActions(others)

    def show_selection(self) -> None:
        """Enable the fields that the selected part has."""
        kind = self._editor.part.kind if self._editor.part else ""
        self._x.setEnabled(bool(kind))
        self._depth.setEnabled(kind == NODE)
        self._lock.setEnabled(kind in (NODE, CONTACT))
        self._reach.setVisible(self._editor.session.view.grip is Grip.STRETCH)

    @property
    def _model(self) -> LayeredModel | None:
        return self._editor.section.model if self._editor.section else None

    def _zones(self) -> dict[str, tuple[int, int]]:
        return {
            f"Layer {index + 1}" + (f", zone {zone + 1}" if layer.contacts else ""): (index, zone)
            for index, layer in enumerate(self._model.layers if self._model else ())
            for zone in range(len(layer.velocities))
        }

    def _choose_zone(self, zone: tuple[int, int]) -> None:
        self._editor.zone = zone
        self._editor.redraw()

    def _velocity(self) -> float:
        index, zone = self._editor.zone
        return self._model.layers[index].velocities[zone] if self._model else np.nan

    def _velocity_locked(self) -> bool:
        index, zone = self._editor.zone
        return bool(self._model and self._model.layers[index].locked_velocities[zone])

    def _type_velocity(self, velocity: float) -> None:
        self._editor.change("Set a velocity", lambda model: editing.set_velocity(model, *self._editor.zone, velocity))

    def _lock_velocity(self, locked: bool) -> None:
        label = f"{'Lock' if locked else 'Unlock'} a velocity"
        velocity = self._velocity()
        self._editor.change(label, lambda model: editing.set_velocity(model, *self._editor.zone, velocity, locked))

    def _gradient(self, name: str) -> float | None:
        return getattr(self._model.layers[self._editor.zone[0]].gradient, name) if self._model else None

    def _set_gradient(self, name: str, value: Any) -> None:
        label = f"{'Set' if name != 'locked' else 'Lock' if value else 'Unlock'} a gradient"
        self._editor.change(label, lambda model: editing.set_gradient(model, self._editor.zone[0], **{name: value}))

    def _place(self, axis: int) -> float:
        """The selected part's x or depth."""
        if not ((part := self._editor.part) and (model := self._model)) or (axis and part.kind != NODE):
            return np.nan
        return (
            float(model.ground.at(part.x(model)) - model.layers[part.layer].top.elevation[part.number])
            if axis
            else part.x(model)
        )

    def _type_place(self, axis: int, value: float) -> None:
        x, depth = (value if axis == each else self._place(each) for each in range(2))
        if part := self._editor.part:
            self._editor.change(
                f"Move a {part.kind}", lambda model: part.moved(model, x, float(model.ground.at(x)) - depth)
            )

    def _part_locked(self) -> bool:
        if not ((part := self._editor.part) and (model := self._model) and part.kind in (NODE, CONTACT)):
            return False
        layer = model.layers[part.layer]
        return bool((layer.top.locked if part.kind == NODE else layer.locked_contacts)[part.number])

    def _lock_part(self, locked: bool) -> None:
        def change(model: LayeredModel) -> LayeredModel:
            assert part is not None
            if part.kind == NODE:
                return editing.lock_nodes(model, part.layer, [part.number], locked)
            return editing.move_contact(model, part.layer, part.number, part.x(model), locked)

        if part := self._editor.part:
            self._editor.change(f"{'Lock' if locked else 'Unlock'} a {part.kind}", change)
