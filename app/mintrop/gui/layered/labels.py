"""Naming and colouring the layers, and the notes on the section."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QColorDialog

from mintrop.figures.chart import ACCENT, Mark, Points
from mintrop.figures.palette import layer_colour
from mintrop.figures.quantity import Quantity
from mintrop.gui import dialogs
from mintrop.gui.layered.editor import ModelEditor
from mintrop.gui.widgets.controls import Bar, Choice, Number, Toggle, Words, named
from mintrop.gui.widgets.gestures import Drag, Gesture, Pointer
from mintrop.gui.widgets.parts import push_button
from mintrop.gui.widgets.plot import Plot
from mintrop.project.appearance import Appearance, Hatch, LayerStyle, Note
from mintrop.project.document import Project


class Labels(Bar):
    """While this bar is open, the mouse chooses layers and drags notes, and leaves the model alone."""

    def __init__(self, editor: ModelEditor, plot: Plot) -> None:
        super().__init__()
        self._editor = editor
        self._session = editor.session
        self._plot = plot
        self._chosen = 0
        name = Words(lambda: self._style.name, partial(self._set_style, "name"), whole=True)
        name.setAccessibleName("Layer name")
        name.setPlaceholderText("Geological name")
        hatch = Choice(named(Hatch), lambda: self._style.hatch, partial(self._set_style, "hatch"))
        hatch.setAccessibleName("Hatch")
        layers = Choice(lambda: {f"Layer {n + 1}": n for n in range(self._count)}, lambda: self._index, self._choose)
        self.add("", layers, name, push_button("Colour…", self._ask_colour), hatch, tip="Layer to name")
        self.add("", push_button("Add a note", self._add))
        text = Words(lambda: self._note.text, lambda text: self._set_note(text=text), whole=True)
        arrow = Toggle("Arrow", lambda: self._note.tip, self._set_arrow)
        self.add("Note", text, arrow, push_button("Remove", self._remove), shown=self._has_note)
        for label, tip in (("Note at", False), ("Arrow to", True)):
            numbers = [Number(Quantity.LENGTH, *self._place(tip, axis)) for axis in (0, 1)]
            shown = (lambda: self._note.tip) if tip else self._has_note
            self.add(label, *numbers, tip="Its position along the line, and its elevation", shown=shown)

    @property
    def _look(self) -> Appearance:
        return self._session.project.pick_set.appearance

    @property
    def _count(self) -> int:
        return len(self._editor.section.model.layers) if self._editor.section else 1

    @property
    def _index(self) -> int:
        return min(self._editor.zone[0], self._count - 1)

    @property
    def _style(self) -> LayerStyle:
        return self._look.styles(self._count)[self._index]

    def _has_note(self) -> bool:
        return self._chosen < len(self._look.notes)

    @property
    def _note(self) -> Note:
        return self._look.notes[self._chosen] if self._has_note() else Note("", 0, 0)

    def _edit(self, label: str, change: Callable[[Appearance], Appearance]) -> None:
        self._session.edit(label, lambda p: p.with_pick_set(appearance=change(p.pick_set.appearance)))

    def _choose(self, index: int) -> None:
        self._editor.zone = index, 0
        self._editor.redraw()

    def _set_style(self, name: str, value: Any) -> None:
        self._edit(f"Set a layer's {name}", lambda look: look.with_layer(self._count, self._index, **{name: value}))

    def _ask_colour(self) -> None:
        dialog = QColorDialog(QColor(self._style.colour or layer_colour(self._index + 1)), self.window())
        dialog.colorSelected.connect(lambda colour: self._set_style("colour", colour.name()))
        dialogs.show(dialog)

    def _set_note(self, **changes: Any) -> None:
        self._edit("Change a note", lambda look: look.with_note(self._chosen, replace(self._note, **changes)))

    def _place(self, tip: bool, axis: int) -> tuple[Callable[[], float], Callable[[float], None]]:
        def point() -> list[float]:
            return list(self._note.tip or (np.nan, np.nan) if tip else (self._note.x, self._note.elevation))

        def put(value: float) -> None:
            x, z = (value, point()[1]) if axis == 0 else (point()[0], value)
            self._set_note(**({"tip": (x, z)} if tip else {"x": x, "elevation": z}))

        return lambda: point()[axis], put

    def _set_arrow(self, wanted: bool) -> None:
        across, up = np.ptp(self._plot.chart.limits(), axis=1)
        tip = round(self._note.x + 0.06 * across, 2), round(self._note.elevation - 0.15 * up, 2)
        self._set_note(tip=tip if wanted else None)

    def _add(self) -> None:
        self._chosen = len(self._look.notes)
        (left, right), (low, high) = self._plot.chart.limits()
        x = left + (0.3 + 0.1 * (self._chosen % 5)) * (right - left)
        z = low + 0.7 * (high - low)
        self._edit("Add a note", lambda look: look.with_note(self._chosen, Note("Note", round(x, 2), round(z, 2))))

    def _remove(self) -> None:
        self._edit("Remove a note", lambda look: look.with_note(self._chosen, None))

    def _handles(self) -> list[tuple[int, bool, float, float]]:
        """Each note's number, whether the handle is its arrow's tip, and where it is."""
        texts = [(place, False, note.x, note.elevation) for place, note in enumerate(self._look.notes)]
        return texts + [(place, True, *note.tip) for place, note in enumerate(self._look.notes) if note.tip]

    def marks(self) -> list[Mark]:
        """The handles, with the chosen note's larger."""
        return [
            Points(np.array([x]), np.array([z]), ACCENT, size=12 if place == self._chosen else 8, hollow=True)
            for place, _, x, z in self._handles()
        ]

    def press(self, pointer: Pointer) -> Gesture | None:
        """Drag a note or its arrow's tip, or with a right click remove it. Elsewhere, choose the layer."""
        handles = self._handles()
        section = self._editor.section
        if (held := pointer.on([h[2] for h in handles], [h[3] for h in handles])) is None:
            if section:
                self._choose(max(int(section.model.layer_at(np.array([pointer.x]), np.array([pointer.y]))[0]), 0))
            return None
        self._chosen, tip = handles[held][:2]
        place = self._chosen
        note = self._note

        def moved(project: Project, now: Pointer) -> Project:
            x, z = round(now.x, 2), round(now.y, 2)
            changed = replace(note, tip=(x, z)) if tip else replace(note, x=x, elevation=z)
            return project.with_pick_set(appearance=project.pick_set.appearance.with_note(place, changed))

        if pointer.right:
            self._remove()
        return Gesture() if pointer.right else Drag(self._session, "Move a note", moved)
