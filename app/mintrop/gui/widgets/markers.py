"""Upright lines at positions along the line, which the mouse moves, adds and removes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from mintrop.figures.chart import ACCENT, Curve, Dash, Mark, segments
from mintrop.gui.session import Session
from mintrop.gui.widgets.gestures import Drag, Gesture, Pointer
from mintrop.project.document import Project


@dataclass(frozen=True)
class Markers:
    """`put` gives a project other positions. `noun` names one in the undo steps."""

    noun: str
    x: Sequence[float]
    put: Callable[[Project, tuple[float, ...]], Project]

    def marks(self, limits: tuple[float, float], colour: str = ACCENT) -> list[Mark]:
        """The lines, across these limits of the upright axis."""
        x = np.array(self.x, float)
        return [Curve(*segments(x, 0 * x + limits[0], x, 0 * x + limits[1]), colour, width=2, dash=Dash.DASHED)]

    def press(self, session: Session, pointer: Pointer, adds: bool = True) -> Gesture | None:
        """Drag a line. A double click adds one, and a right click removes one."""
        held = pointer.on(np.array(self.x), pointer.y)
        others = tuple(x for place, x in enumerate(self.x) if place != held)
        if held is not None and not pointer.right:
            return Drag(session, f"Move a {self.noun}", lambda project, now: self.put(project, (*others, now.x)))
        if held is not None:
            session.edit(f"Remove a {self.noun}", lambda project: self.put(project, others))
        elif pointer.double and adds:
            session.edit(f"Add a {self.noun}", lambda project: self.put(project, (*others, pointer.x)))
        else:
            return None
        return Gesture()
