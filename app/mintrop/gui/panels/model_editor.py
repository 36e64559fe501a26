"""Editing a section's model with the mouse and by typing."""

from collections.abc import Callable
from functools import partial

import numpy as np

from mintrop.figures.chart import ACCENT, INK, Mark, Points, Symbol
from mintrop.figures.quantity import Quantity
from mintrop.gui.session import Session
from mintrop.gui.widgets.controls import Bar, Choice, Number
from mintrop.gui.widgets.gestures import Drag, Gesture, Pointer
from mintrop.layered.editing import add_node, move_node, remove_node, set_velocity
from mintrop.layered.model import LayeredModel
from mintrop.layered.section import Section
from mintrop.project.document import Project
from mintrop.project.results import with_model

STILL = 3
"""Pixels that the mouse may slip during a click, and that a node may be dragged up or down without going sideways."""


class ModelEditor:
    """`section` is the one on show. `node` and `zone` are the selected ones, each with its layer's index."""

    def __init__(self, session: Session, redraw: Callable[[], None]) -> None:
        self._session, self._redraw = session, redraw
        self.section: Section | None = None
        self.node: tuple[int, int] | None = None
        self.zone = (1, 0)

    def follow(self, section: Section) -> None:
        """Work on this section, dropping a selection that it does not have."""
        self.section, layers = section, section.model.layers
        if self.node and not (self.node[0] < len(layers) and self.node[1] < len(layers[self.node[0]].top)):
            self.node = None
        if not (self.zone[0] < len(layers) and self.zone[1] < len(layers[self.zone[0]].velocities)):
            self.zone = (len(layers) - 1, 0)

    def add_controls(self, bar: Bar) -> None:
        """Add the fields in which velocities and the selected node are typed."""
        zones = Choice(self._zones, lambda: self.zone, self._choose_zone)
        velocity = Number(Quantity.SPEED, self._velocity, self._type_velocity)
        velocity.setAccessibleName("Layer velocity")
        bar.add("", zones, velocity, tip="Click in a layer or choose it here, and type its velocity")
        tip = "Click a node on a refractor, and type its position or its vertical depth"
        self._node_fields = [
            bar.add(name, Number(Quantity.LENGTH, partial(self._place, axis), partial(self._type_place, axis)), tip=tip)
            for axis, name in enumerate(("Node x", "Depth"))
        ]

    def marks(self) -> list[Mark]:
        """The nodes' handles."""
        for field in self._node_fields:
            field.setEnabled(self.node is not None)
        x, z, _ = self._nodes()
        marks: list[Mark] = [Points(x, z, INK, symbol=Symbol.SQUARE, size=5)]
        if self.node and self.section:
            top, at = self.section.model.layers[self.node[0]].top, [self.node[1]]
            marks.append(Points(top.x[at], top.elevation[at], ACCENT, symbol=Symbol.SQUARE, size=10))
        return marks

    def press(self, pointer: Pointer) -> Gesture | None:
        """Drag a node or the refractor beside it. A double click adds a node, and a right click removes one."""
        if (section := self.section) is None:
            return None
        x, z, nodes = self._nodes()
        on_node, on_line = pointer.on(x, z), self._refractor_at(section.model, pointer)
        if pointer.double and on_line and not (pointer.pixels_to(x, z) <= STILL).any():
            model, node = add_node(section.model, on_line, pointer.x)
            self.node = on_line, node
            self.change("Add a node", lambda _: model)
            return Gesture()
        if on_node is None and on_line is None:
            index = max(int((section.model.elevations([pointer.x])[:, 0] >= pointer.y).sum()) - 1, 0)
            self.node, self.zone = None, (index, int(np.searchsorted(section.model.layers[index].contacts, pointer.x)))
            self._redraw()
            return None
        if on_line and on_node is None:
            self.node = on_line, int(abs(section.model.layers[on_line].top.x - pointer.x).argmin())
        elif on_node is not None:
            self.node = nodes[on_node]
        if pointer.right and on_node is not None:
            self.remove_node()
        self._redraw()
        return self._drag(section, self.node, pointer) if self.node and not pointer.right else Gesture()

    def remove_node(self) -> None:
        """Remove the selected node."""
        node, self.node = self.node, None
        if node:
            self.change("Remove a node", lambda model: remove_node(model, *node))

    def change(self, label: str, edit: Callable[[LayeredModel], LayeredModel]) -> None:
        """Make one edit of the model on show."""
        if section := self.section:
            self._session.edit(label, lambda project: with_model(project, section, edit(section.model)))

    def _drag(self, section: Section, node: tuple[int, int], start: Pointer) -> Gesture:
        top = section.model.layers[node[0]].top

        def moved(project: Project, now: Pointer) -> Project:
            if now.pixels_to(start.x, start.y) < STILL and not self._session.dragging:
                return project
            sideways = (now.x - start.x) * (abs(now.x - start.x) > STILL * now.pixel_width)
            model = move_node(section.model, *node, top.x[node[1]] + sideways, top.elevation[node[1]] + now.y - start.y)
            return with_model(project, section, model)

        return Drag(self._session, "Move a refractor", moved)

    def _nodes(self) -> tuple[np.ndarray, np.ndarray, list[tuple[int, int]]]:
        tops = [layer.top for layer in self.section.model.layers[1:]] if self.section else []
        x, z = (np.concatenate([[], *(getattr(top, name) for top in tops)]) for name in ("x", "elevation"))
        return x, z, [(index, node) for index, top in enumerate(tops, 1) for node in range(len(top))]

    @staticmethod
    def _refractor_at(model: LayeredModel, pointer: Pointer) -> int | None:
        found = pointer.on(pointer.x, model.elevations([pointer.x])[1:, 0])
        return None if found is None else found + 1

    def _zones(self) -> dict[str, tuple[int, int]]:
        return {
            f"Layer {index + 1}" + (f", zone {zone + 1}" if layer.contacts else ""): (index, zone)
            for index, layer in enumerate(self.section.model.layers if self.section else ())
            for zone in range(len(layer.velocities))
        }

    def _choose_zone(self, zone: tuple[int, int]) -> None:
        self.zone = zone
        self._redraw()

    def _velocity(self) -> float | None:
        return self.section.model.layers[self.zone[0]].velocities[self.zone[1]] if self.section else None

    def _type_velocity(self, velocity: float) -> None:
        self.change("Set a velocity", lambda model: set_velocity(model, *self.zone, velocity))

    def _place(self, axis: int) -> float:
        """The selected node's x or depth."""
        if not (self.node and self.section):
            return np.nan
        top, node = self.section.model.layers[self.node[0]].top, self.node[1]
        return float((top.x[node], self.section.model.ground.at(top.x[node]) - top.elevation[node])[axis])

    def _type_place(self, axis: int, value: float) -> None:
        x, depth = (value if axis == each else self._place(each) for each in range(2))
        if node := self.node:
            self.change("Move a refractor", lambda model: move_node(model, *node, x, float(model.ground.at(x)) - depth))
