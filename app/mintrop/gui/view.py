"""What the window is looking at. It is saved with the project, but changing it is not an edit."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import cattrs

from mintrop.figures.charts.gather import Look


class RaysShown(StrEnum):
    """Which rays the section shows."""

    NONE = "No rays"
    SHOT = "Rays of this shot"
    ALL = "All rays"


@dataclass(frozen=True)
class View:
    """`trace` is the current trace, whose shot is on show, and `selected` are further traces that edits act on.

    `times` is the gather's time range if the user chose one, and `layer` the index of the layer being looked at.
    """

    trace: int = 0
    selected: tuple[int, ...] = ()
    look: Look = field(default_factory=Look)
    times: tuple[float, float] | None = None
    modelled: bool = True
    rays: RaysShown = RaysShown.ALL
    layer: int = 1
    workspace: str = "Pick"

    def to_json(self) -> dict[str, Any]:
        """The view as JSON values."""
        return cattrs.unstructure(self)

    @classmethod
    def from_json(cls, values: dict[str, Any]) -> "View":
        """A saved view, or the default if it makes no sense: a view is never worth refusing a project for."""
        try:
            return cattrs.structure(values, cls)
        except (cattrs.BaseValidationError, ValueError, TypeError):
            return cls()
