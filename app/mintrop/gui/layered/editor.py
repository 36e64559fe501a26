"""Editing a section's model with the mouse. What the user moves is locked, so that refinement leaves it there."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mintrop.figures.chart import ACCENT, INK, Curve, Dash, Mark, Points, Symbol, segments
from mintrop.gui.session import Session
from mintrop.gui.view import Grip
from mintrop.gui.widgets.gestures import STILL, Drag, Gesture, Pointer
from mintrop.layered.model import editing
from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.section import DepthSection
from mintrop.numerics.arrays import Floats
from mintrop.project.document import Project
from mintrop.project.results.interpretation import with_model
from mintrop.survey.picks import spacing

NODE = "node"
CONTACT = "contact"
FAULT = "fault"


class ModelPart(NamedTuple):
    """A node or a contact by its layer's index and its own number, or a fault by its number."""

    kind: str
    layer: int
    number: int

    def x(self, model: LayeredModel) -> float:
        """Its position; NaN if the model has no such part."""
        layer = model.layers[self.layer] if self.layer < len(model.layers) else None
        every = (
            editing.faults_of(model)
            if self.kind == FAULT
            else ()
            if not layer
            else layer.top.x
            if self.kind == NODE
            else layer.contacts
        )
        return float(every[self.number]) if self.number < len(every) else np.nan

    def moved(self, model: LayeredModel, x: float, elevation: float) -> LayeredModel:
        """The model with it at another place. Only a node has an elevation."""
        if self.kind == FAULT:
            return editing.move_fault(model, self.x(model), round(x, 3))
        if self.kind == CONTACT:
            return editing.move_contact(model, self.layer, self.number, x)
        return editing.lock_nodes(
            editing.move_node(model, self.layer, self.number, x, elevation), self.layer, [self.number]
        )

    def removed(self, model: LayeredModel) -> LayeredModel:
        """The model without it."""
        if self.kind == FAULT:
            return editing.remove_fault(model, self.x(model))
        return (editing.remove_contact if self.kind == CONTACT else editing.remove_node)(model, self.layer, self.number)


class ModelEditor:
    """`section` is the one on show, and `part` and `zone` are selected in it. `spot` is the x of the last click."""

    def __init__(self, session: Session, redraw: Callable[[], None]) -> None:
        self.session = session
        self.redraw = redraw
        self.section: DepthSection | None = None
        self.part: ModelPart | None = None
        self.zone = (1, 0)
        self.spot = np.nan
        self.enabled = True

    def follow(self, section: DepthSection) -> None:
        """Work on this section, dropping a selection that it does not have."""
        self.section = section
        layers = section.model.layers
        if self.part and np.isnan(self.part.x(section.model)):
            self.part = None
        if not (self.zone[0] < len(layers) and self.zone[1] < len(layers[self.zone[0]].velocities)):
            self.zone = (len(layers) - 1, 0)
        if not section.x[0] <= self.spot <= section.x[-1]:
            self.spot = float(section.x.mean())

    def marks(self, floor: float) -> list[Mark]:
        """The handles of nodes and contacts, down to the elevation `floor`, and the selected one."""
        if not self.section:
            return []
        model = self.section.model
        x, z, locked, _ = self._nodes()
        at, top, base, uprights = self._uprights(floor)
        marks: list[Mark] = [Curve(*segments(at, top, at, base), INK, dash=Dash.DOTTED, width=1.5)] if uprights else []
        marks.append(Points(x[~locked], z[~locked], INK, symbol=Symbol.SQUARE, size=4))
        if self.part in uprights:
            here = [uprights.index(self.part)]
            marks.append(Curve(*segments(at[here], top[here], at[here], base[here]), ACCENT, width=2))
        elif self.part:
            node = model.layers[self.part.layer].top
            here = [self.part.number]
            marks.append(Points(node.x[here], node.elevation[here], ACCENT, symbol=Symbol.SQUARE, size=12, hollow=True))
        return marks

    def press(self, pointer: Pointer) -> Gesture | None:
        """Drag a part. A double click on a refractor adds a node, and a right click removes a part."""
        if (section := self.section) is None:
            return None
        model = section.model
        self.spot = pointer.x
        x, z, _, nodes = self._nodes()
        on_node = pointer.on(x, z)
        on_line = pointer.on(pointer.x, model.elevations([pointer.x])[1:, 0])
        if pointer.double and on_line is not None and not (pointer.pixels_to(x, z) <= STILL).any():
            added, node = editing.add_node(model, on_line + 1, pointer.x)
            self.part = ModelPart(NODE, on_line + 1, node)
            self.change("Add a node", lambda _: added)
            return Gesture()
        at, top, base, uprights = self._uprights(pointer.y)
        on_upright = pointer.on(at, np.clip(pointer.y, base, top))
        self.part = nodes[on_node] if on_node is not None else uprights[on_upright] if on_upright is not None else None
        if self.part and pointer.right:
            self.remove_part()
            return Gesture()
        if not self.part and on_line is not None and not pointer.right:
            self.part = ModelPart(NODE, on_line + 1, int(abs(model.layers[on_line + 1].top.x - pointer.x).argmin()))
        if not self.part:
            index = max(int((model.elevations([pointer.x])[:, 0] >= pointer.y).sum()) - 1, 0)
            self.zone = index, int(np.searchsorted(model.layers[index].contacts, pointer.x))
        self.redraw()
        return self._drag(section, self.part, pointer) if self.part else None

    def remove_part(self) -> None:
        """Remove the selected node, contact or fault."""
        part = self.part
        self.part = None
        if part:
            self.change(f"Remove a {part.kind}", part.removed)

    def change(self, label: str, edit: Callable[[LayeredModel], LayeredModel]) -> None:
        """Make one edit of the model on show."""
        if section := self.section:
            self.session.edit(label, lambda project: with_model(project, section, edit(section.model)))

    def _drag(self, section: DepthSection, part: ModelPart, start: Pointer) -> Gesture:
        model = section.model
        view = self.session.view
        x = part.x(section.model)
        reach = np.inf if view.grip is Grip.WHOLE else view.reach or 6 * spacing(section.x)
        elevation = float(model.layers[part.layer].top.elevation[part.number]) if part.kind == NODE else 0.0

        def moved(project: Project, now: Pointer) -> Project:
            if now.pixels_to(start.x, start.y) < STILL and not self.session.dragging:
                return project
            if part.kind == NODE and view.grip is not Grip.NODE:
                bent = editing.bend(model, part.layer, x, now.y - start.y, reach)
                return with_model(project, section, editing.lock_nodes(bent, part.layer, [part.number]))
            sideways = (now.x - start.x) * (abs(now.x - start.x) > STILL * now.pixel_width)
            return with_model(project, section, part.moved(model, x + sideways, elevation + now.y - start.y))

        return Drag(self.session, f"Move a {'refractor' if part.kind == NODE else part.kind}", moved)

    def _nodes(self) -> tuple[Floats, Floats, np.ndarray, list[ModelPart]]:
        tops = [layer.top for layer in self.section.model.layers[1:]] if self.section else []
        x, z, locked = (np.concatenate([getattr(top, name) for top in tops]) for name in ("x", "elevation", "locked"))
        return (
            x,
            z,
            locked,
            [ModelPart(NODE, index, node) for index, top in enumerate(tops, 1) for node in range(len(top))],
        )

    def _uprights(self, floor: float) -> tuple[Floats, Floats, Floats, list[ModelPart]]:
        """The x, top and base of each fault and contact. A velocity that varies in many small steps shows none."""
        assert self.section is not None
        model = self.section.model
        parts = [ModelPart(FAULT, 0, number) for number in range(len(editing.faults_of(model)))]
        for index, layer in enumerate(model.layers):
            parts += [ModelPart(CONTACT, index, n) for n in range(len(layer.contacts)) if not layer.varies_smoothly]
        if not parts:
            return np.empty(0), np.empty(0), np.empty(0), parts
        x = np.array([part.x(model) for part in parts])
        columns = np.arange(len(parts))
        tops = np.minimum.accumulate(np.vstack([model.elevations(x), 0 * x + floor]))
        base = [part.layer + 1 if part.kind == CONTACT else -1 for part in parts]
        return (
            x,
            tops[np.array([part.layer for part in parts], int), columns],
            tops[np.array(base, int), columns],
            parts,
        )
