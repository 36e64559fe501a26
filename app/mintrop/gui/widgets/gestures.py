"""What the mouse does in a plot, from press to release."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mintrop.gui.session import STILL_OPENING, Session
from mintrop.numerics.arrays import Floats
from mintrop.project.document import Project
from mintrop.survey.errors import MintropError

REACH = 8
"""Pixels within which the mouse is on something."""

STILL = 3
"""Pixels that the mouse may slip during a click, or sideways during a drag up or down."""


@dataclass(frozen=True)
class Pointer:
    """The mouse in a chart's own numbers, with the size of a pixel there."""

    x: float
    y: float
    pixel_width: float
    pixel_height: float
    right: bool = False
    shift: bool = False
    double: bool = False

    def pixels_to(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """The distance to points; infinite to those that are NaN."""
        across = (np.asarray(x) - self.x) / self.pixel_width
        up = (np.asarray(y) - self.y) / self.pixel_height
        return np.nan_to_num(np.hypot(across, up), nan=np.inf, posinf=np.inf)

    def pixels_to_stroke(self, earlier: "Pointer", x: Floats, y: Floats) -> Floats:
        """The distance of points from the straight way that the mouse came."""
        way = (earlier.x - self.x) / self.pixel_width + 1j * (earlier.y - self.y) / self.pixel_height
        points = (x - self.x) / self.pixel_width + 1j * (y - self.y) / self.pixel_height
        return abs(points - way * np.clip((points / way).real, 0, 1)) if way else abs(points)

    def on(self, x: ArrayLike, y: ArrayLike) -> int | None:
        """Which of these points the mouse is on."""
        distance = self.pixels_to(x, y)
        return int(distance.argmin()) if (distance <= REACH).any() else None


class Gesture:
    """A press that has been dealt with, and whose drag does nothing."""

    def move(self, pointer: Pointer) -> None:
        """The mouse moved."""

    def finish(self) -> None:
        """The button was released."""

    def cancel(self) -> None:
        """Escape was pressed."""


class OnRelease(Gesture):
    """Does something once the button is up."""

    def __init__(self, run: Callable[[], object]) -> None:
        self._run = run

    def finish(self) -> None:
        self._run()


class Drag(Gesture):
    """A gesture that is one undo step. `change` makes the edit for a position, from the project as it was before."""

    def __init__(self, session: Session, label: str, change: Callable[[Project, Pointer], Project]) -> None:
        self._session = session
        self._label = label
        self._change = change
        self._last: Pointer | None = None
        self._base = session.history.project
        self._result = session.history.project

    def move(self, pointer: Pointer) -> None:
        if self._session.opening:
            self._session.said.emit(STILL_OPENING)
            return
        try:
            self._base = self._session.history.project
            self._result = self._change(self._base, pointer)
            self._last = pointer
        except MintropError as error:
            self._session.said.emit(str(error))
        else:
            self._session.preview(None if self._result is self._base else self._result)

    def finish(self) -> None:
        if (last := self._last) is not None:
            self._session.edit(self._label, lambda now: self._result if now is self._base else self._change(now, last))

    def cancel(self) -> None:
        self._session.preview(None)
