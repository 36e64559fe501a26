"""What the window is looking at. It is saved with the project, but changing it is not an edit."""

from dataclasses import dataclass, field, replace
from enum import StrEnum
from operator import attrgetter
from typing import Any

import cattrs

from mintrop.figures.charts.delay_time.travel_times import Curves
from mintrop.figures.charts.picking.gather import Look, Processing, Sorting
from mintrop.picking.phases import Snap

GUIDES = {
    "modelled": "Modelled times",
    "reciprocal": "Reciprocal picks",
    "neighbours": "Neighbouring shots",
    "air": "Air wave",
    "magnifier": "Magnifier",
}
"""The fields of the view that switch guides on, with their labels."""


def with_field(whole: Any, path: str, value: Any) -> Any:
    """A copy of a dataclass in which a field, or a field of a field such as "look.gain", is replaced."""
    name, _, rest = path.partition(".")
    return replace(whole, **{name: with_field(getattr(whole, name), rest, value) if rest else value})


class Tool(StrEnum):
    """What the mouse does on the gather."""

    PICK = "Pick"
    ERROR = "Uncertainty"
    RULER = "Ruler"
    AMPLITUDE = "Amplitude"
    MUTE_ABOVE = "Mute above"
    MUTE_BELOW = "Mute below"


class RaysShown(StrEnum):
    """Which rays the section shows."""

    NONE = "No rays"
    SHOT = "Rays of this shot"
    LAYER = "Rays of one layer"
    ALL = "All rays"


class Grip(StrEnum):
    """How much of a refractor a drag moves."""

    NODE = "Drag a node"
    STRETCH = "Drag a stretch"
    WHOLE = "Drag it all"


@dataclass(frozen=True)
class TomogramView:
    """The Tomography panel's plot and open bar, and what is drawn over the tomogram."""

    page: str = ""
    bar: str = ""
    contours: bool = True
    rays: RaysShown = RaysShown.NONE
    refractors: bool = False
    levels: tuple[float, ...] = ()


@dataclass(frozen=True)
class AmplitudeView:
    """The Amplitudes panel's plot, the index of a chosen refractor, and whether spikes are smoothed."""

    page: str = ""
    index: int | None = None
    smooth: bool = False


@dataclass(frozen=True)
class View:
    """`trace` is the current trace, whose shot is on show, and `selected` are further traces that edits act on.

    `times` is the gather's time range if the user chose one, and `layer` the index of the layer being looked at.
    `working` names the Velocity panel's plot, and `compared` a second pick set. `walked` is the rank of the doubtful
    pick last visited. `overlay` names what the section is compared with, and `reach` is how far a stretch extends.
    `choices` has whatever else a method's panels look at, by name.
    """

    trace: int = 0
    selected: tuple[int, ...] = ()
    look: Look = field(default_factory=Look)
    times: tuple[float, float] | None = None
    sorting: Sorting = Sorting.SHOT
    processing: Processing = field(default_factory=Processing)
    bar: str = "Picking"
    tool: Tool = Tool.PICK
    snap: Snap = Snap.NONE
    modelled: bool = True
    reciprocal: bool = False
    neighbours: bool = False
    air: bool = False
    magnifier: bool = True
    spectrum: bool = False
    compared: str = ""
    walked: tuple[float, int] | None = None
    check: str = "Reciprocal times"
    rays: RaysShown = RaysShown.SHOT
    layer: int = 1
    curves: Curves = Curves.OBSERVED
    reduction: float | None = None
    depths_bar: str = ""
    section_bar: str = ""
    overlay: str = ""
    arcs: bool = False
    profile: bool = False
    grip: Grip = Grip.NODE
    reach: float | None = None
    tomogram: TomogramView = field(default_factory=TomogramView)
    amplitudes: AmplitudeView = field(default_factory=AmplitudeView)
    site: str = ""
    site_layer: int = 0
    working: str = ""
    workspace: str = "Pick"
    choices: dict[str, Any] = field(default_factory=dict)

    def get(self, path: str) -> Any:
        """A field, or a field of a field, such as "look.gain"."""
        return attrgetter(path)(self)

    def put(self, path: str, value: Any) -> "View":
        """A copy with that field replaced."""
        return with_field(self, path, value)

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
