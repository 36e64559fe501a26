"""What the lines of a job share."""

from dataclasses import dataclass, field

from mintrop.mapping.raster import Backdrop, Terrain
from mintrop.mapping.volumes import Cut
from mintrop.messages.message import Message
from mintrop.survey.boreholes import Boreholes


@dataclass(frozen=True)
class Dismissal:
    """A finding that the user has set aside, by its `key` and what it then said, and the reason."""

    key: str
    message: Message
    reason: str


@dataclass(frozen=True, eq=False)
class JobSite:
    """`crs` names the coordinate system, as "EPSG:32632"; it is empty for a local grid.

    The horizon is the depth to a `velocity` in m/s, or else the top of the site's `layer`, or else of its last.
    `route` is a polyline for a section through the surface. `notes` are what was guessed when its files were read.
    """

    name: str = ""
    crs: str = ""
    terrain: Terrain | None = None
    backdrop: Backdrop | None = None
    boreholes: Boreholes = field(default_factory=Boreholes.none)
    velocity: float | None = None
    layer: int | None = None
    cut: Cut | None = None
    route: tuple[tuple[float, float], ...] = ()
    notes: tuple[Message, ...] = ()
    dismissed: tuple[Dismissal, ...] = ()
