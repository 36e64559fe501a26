"""Editing a section's model by typing and from a menu."""

from functools import partial

import numpy as np
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from mintrop.figures.charts.layered.outlines import top_velocities
from mintrop.figures.charts.layered.profile import profile_bottom
from mintrop.figures.quantity import Quantity
from mintrop.gui.layered.editor import CONTACT, FAULT, NODE, ModelEditor
from mintrop.gui.view import Grip
from mintrop.gui.widgets.controls import Bar, Choice, Number, Toggle, named, positive
from mintrop.gui.widgets.panel import Actions
from mintrop.layered.model import editing
from mintrop.layered.model.gradient import Gradient
from mintrop.layered.model.layers import LayeredModel, require_velocities
from mintrop.survey.errors import MintropError

LOCK = "Refinement leaves what is locked as it is"
BASE = "The velocity where the layer is of its mean thickness, or for the last layer at the foot of the profile"
HALFWAY = "The velocity halfway down the layer, which bends its gradient"


ROUNDING = 0.002
"""Velocities that differ by less than this share are taken as the same, since the fields show them rounded."""


class ModelFields(Bar):
    """The selected zone's velocity and the selected part's place. `menu` acts where the last click was."""

    def __init__(self, editor: ModelEditor, commands: Actions) -> None:
        super().__init__()
        self._editor = editor
        session = editor.session
        self._reach = Number(Quantity.LENGTH, *positive(*session.bound("reach")), "auto")
        self._reach.setToolTip("How far to either side a stretch reaches")
        self.add("", Choice(named(Grip), *session.bound("grip")), self._reach, tip="What a drag moves")
        self.add("", Choice(self._zones, lambda: editor.zone, self._choose_zone), tip="The layer to edit")
        top, halfway, base = (
            Number(Quantity.SPEED, partial(self._velocity, share), partial(self._type_velocity, share))
            for share in (0.0, 0.5, 1.0)
        )
        lock_top = Toggle("Lock", self._velocity_locked, self._lock_velocity)
        lock_base = Toggle("Lock", lambda: self._gradient.locked, self._lock_gradient)
        for control, name in ((lock_top, "Lock velocity"), (lock_base, "Lock gradient")):
            control.setAccessibleName(name)
            control.setToolTip(LOCK)
        self.add("Top", top, lock_top, tip="The velocity at the top of the layer")
        self._halfway = self.add("Halfway", halfway, tip=HALFWAY)
        self.add("Base", base, lock_base, tip=BASE)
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
        """Show the fields that the selected part has."""
        kind = self._editor.part.kind if self._editor.part else ""
        self._halfway.setVisible(not kind)
        for group, wanted in ((self._x, True), (self._depth, kind == NODE), (self._lock, kind != FAULT)):
            group.setVisible(bool(kind))
            group.setEnabled(wanted)
        self._halfway.setEnabled(bool(self._gradient.power))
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

    @property
    def _gradient(self) -> Gradient:
        return self._model.layers[self._editor.zone[0]].gradient if self._model else Gradient()

    @property
    def _thickness(self) -> float:
        section = self._editor.section
        assert section is not None
        tops = section.model.depths(section.x).mean(axis=1)
        return max(float(np.diff(tops, append=profile_bottom(section))[self._editor.zone[0]]), 0.01)

    def _velocity(self, share: float) -> float:
        """That at this share of the way down the chosen zone."""
        if (section := self._editor.section) is None:
            return np.nan
        index, zone = self._editor.zone
        return float(top_velocities(section, index)[zone] * self._gradient.ratio(share * self._thickness))

    def _type_velocity(self, share: float, velocity: float) -> None:
        index, zone = self._editor.zone
        section = self._editor.section
        assert section is not None
        ratio = velocity / self._velocity(0.0)

        def change(model: LayeredModel) -> LayeredModel:
            require_velocities(velocity)
            if not share:
                variation = float(model.layers[index].factor_at(section.x).mean())
                return editing.set_top_velocity(model, index, zone, self._thickness, velocity / variation)
            if ratio < 1 - ROUNDING:
                raise MintropError("A layer's velocity cannot fall with depth.", "Lower that at its top first.")
            edit = editing.set_ratio_at_base if share == 1 else editing.set_ratio_halfway
            return edit(model, index, self._thickness, ratio if ratio > 1 + ROUNDING else 1.0)

        self._editor.change("Set a gradient" if share else "Set a velocity", change)

    def _velocity_locked(self) -> bool:
        index, zone = self._editor.zone
        return bool(self._model and self._model.layers[index].locked_velocities[zone])

    def _lock_velocity(self, locked: bool) -> None:
        index, zone = self._editor.zone
        self._editor.change(
            f"{'Lock' if locked else 'Unlock'} a velocity",
            lambda model: editing.set_velocity(model, index, zone, model.layers[index].velocities[zone], locked),
        )

    def _lock_gradient(self, locked: bool) -> None:
        label = f"{'Lock' if locked else 'Unlock'} a gradient"
        self._editor.change(label, lambda model: editing.set_gradient(model, self._editor.zone[0], locked))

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
