"""A depth section: a layered model, with what its method says about it at each station."""

from dataclasses import dataclass

import numpy as np

from mintrop.layered.inversion.priors import Priors
from mintrop.layered.model.layers import HALF_STEP, LayeredModel
from mintrop.layered.rays.tracing import Rays
from mintrop.layered.rays.velocities import RayVelocities
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Bools, Floats
from mintrop.numerics.fitting import between_nodes
from mintrop.survey.boreholes import depth_error
from mintrop.survey.picks import spacing


@dataclass(frozen=True)
class Holds:
    """What a refinement is told apart from its starting model.

    `velocities` has a layer's index and its velocity, `contacts` a layer's index and an x, and `depths` a layer's
    index, an x and the depth of its top in a borehole. `depth_errors` are the standard deviations of those depths, with
    0 for one that has none stated; it is empty if none has.
    """

    velocities: tuple[tuple[int, float], ...] = ()
    contacts: tuple[tuple[int, float], ...] = ()
    depths: tuple[tuple[int, float, float], ...] = ()
    depth_errors: tuple[float, ...] = ()

    @property
    def errors(self) -> Floats:
        """The standard deviation of each depth in metres, stated or assumed."""
        depths = np.array([depth for _, _, depth in self.depths])
        return depth_error(depths, np.array(self.depth_errors) if self.depth_errors else 0 * depths)


@dataclass(frozen=True, eq=False)
class ModelStage:
    """A model at one point of a refinement, or another that fits, with its name and its RMS misfit in seconds."""

    name: str
    model: LayeredModel
    misfit: float


@dataclass(frozen=True)
class Prediction:
    """The depth that a held borehole would have been given without it, and the half-width of its 95 % band."""

    index: int
    x: float
    depth: float
    error: float


@dataclass(frozen=True, eq=False)
class Appraisal:
    """What a refinement found out beside its model.

    `alternatives` are other models that fit. `advice` says what would narrow the bands. `predictions` has an entry for
    each held borehole. `shot_statics` and `receiver_statics` are the RMS of the fitted statics in seconds, and
    `net_misfit` that of the residuals without them; `chi2` is the mean square of those in units of the pick errors.
    `other_count` is a number of layers that is nearly as probable, or 0.
    """

    alternatives: tuple[ModelStage, ...] = ()
    advice: tuple[Message, ...] = ()
    predictions: tuple[Prediction, ...] = ()
    shot_statics: float = 0.0
    receiver_statics: float = 0.0
    net_misfit: float = np.nan
    chi2: float = np.nan
    other_count: int = 0


@dataclass(frozen=True)
class Recipe:
    """How a section was refined. `start` is the method of its start, and `smoothing` a power of ten.

    `drawn` is the user's model that it started from, if any. A section from before `priors` were saved has none.
    """

    start: str
    passes: int
    smoothing: float
    layers_found: bool
    holds: Holds
    uniform: bool = True
    priors: Priors | None = None
    drawn: LayeredModel | None = None


@dataclass(frozen=True, eq=False)
class BeforeEdit:
    """What was known of the refractors before the user edited them, with a row for each and a column for each `x`.

    `covered` says where they were measured. `depth_low` and `depth_high` are their 95 % bands, or NaN, and `fitted_to`
    is the fingerprint of the picks that those were found from.
    """

    x: Floats
    covered: Bools
    depth_low: Floats
    depth_high: Floats
    fitted_to: str

    def __post_init__(self) -> None:
        if not self.covered.shape == self.depth_low.shape == self.depth_high.shape == (len(self.covered), len(self.x)):
            raise ValueError("the tables from before an edit do not match")

    def covered_at(self, x: Floats) -> Bools:
        """Whether each refractor was measured at the station nearest to `x`."""
        return self.covered[:, np.searchsorted((self.x[1:] + self.x[:-1]) / 2, x)]

    def outside(self, model: LayeredModel) -> Bools:
        """Where each refractor of a model has left its band."""
        depths = model.depths(self.x)[1:]
        return (depths < self.depth_low - 0.01) | (depths > self.depth_high + 0.01)


@dataclass(frozen=True, eq=False)
class DepthSection:
    """`covered`, `normal_depth` and `depth_error` have a row per refractor and a column per station in `x`.

    `covered` is false where the refractor is interpolated. The 95 % band runs from `depth_low` to `depth_high`, and
    `depth_error` is its larger side. `velocity_error` is the half-width of the band of each zone's mean velocity.
    `notes` are doubts that a reader must know of.
    `fitted_to` is the fingerprint of the picks that a refined section was fitted to.
    `ray_velocities` are those that the rays of the picks measure, and `ray_depth` is how deep they go under each
    station, once they have been traced. A section that the user edited keeps what was known `before`.
    """

    model: LayeredModel
    method: str
    x: Floats
    covered: Bools
    normal_depth: Floats | None = None
    depth_error: Floats | None = None
    velocity_error: tuple[tuple[float, ...], ...] | None = None
    notes: tuple[Message, ...] = ()
    fitted_to: str = ""
    recipe: Recipe | None = None
    depth_low: Floats | None = None
    depth_high: Floats | None = None
    appraisal: Appraisal | None = None
    ray_velocities: RayVelocities | None = None
    ray_depth: Floats | None = None
    before: BeforeEdit | None = None

    def __post_init__(self) -> None:
        layers = self.model.layers
        tables = (self.covered, self.normal_depth, self.depth_error, self.depth_low, self.depth_high)
        zones = [len(layer.velocities) for layer in layers]
        if not (
            all(table is None or table.shape == (len(layers) - 1, len(self.x)) for table in tables)
            and (self.velocity_error is None or list(map(len, self.velocity_error)) == zones)
            and (self.ray_velocities is None or list(map(len, self.ray_velocities.zones)) == zones)
            and (self.before is None or len(self.before.covered) == len(layers) - 1)
            and np.isfinite(self.x).all()
        ):
            raise ValueError("the section's tables do not match its model")

    @property
    def mean_velocities(self) -> Floats:
        """Each layer's mean velocity under the stations."""
        return self.model.velocities(self.x).mean(axis=1)

    def band(self, x: Floats) -> tuple[Floats, Floats] | None:
        """The least and the greatest depth of each refractor at `x`; NaN beyond the end stations."""
        if self.depth_error is None:
            return None
        own = self.model.depths(self.x)[1:]
        depths = self.model.depths(x)[1:]
        above = self.depth_error if self.depth_low is None else own - self.depth_low
        below = self.depth_error if self.depth_high is None else self.depth_high - own
        around = between_nodes(self.x, x)[0]  # beside a step, one side's width must not be hung on the other's depth
        least = (own - above)[:, around].min(axis=2)
        most = (own + below)[:, around].max(axis=2)
        low = depths - self.between_stations(above, x)
        high = depths + self.between_stations(below, x)
        return np.maximum(low, np.minimum(least, depths)).clip(0), np.minimum(high, np.maximum(most, depths))

    @property
    def held(self) -> list[tuple[int, float]]:
        """The layer's index and the x of each depth that is held by hand."""
        layers = enumerate(self.model.layers[1:], 1)
        return [(index, x) for index, layer in layers for x in layer.top.x[layer.top.locked].tolist()]

    def held_at(self, x: Floats, within: float = 2 * HALF_STEP) -> Bools:
        """Whether each refractor's depth is held by hand, at `x` or `within` so many metres of it."""
        tops = [layer.top for layer in self.model.layers[1:]]
        away = [abs(x[:, None] - top.x[top.locked]).min(axis=1, initial=np.inf) for top in tops]
        return np.reshape(away, (-1, len(x))) <= within

    def covered_at(self, x: Floats) -> Bools:
        """Whether each refractor is covered at the station nearest to `x`; never beyond the end stations."""
        nearest = np.searchsorted((self.x[1:] + self.x[:-1]) / 2, x)
        return self.covered[:, nearest] & (x >= self.x[0] - 2 * HALF_STEP) & (x <= self.x[-1] + 2 * HALF_STEP)

    def between_stations(self, values: Floats, x: Floats) -> Floats:
        """Per-station `values` of each refractor at other positions; NaN beyond the end stations."""
        inside = np.where((x >= self.x[0] - 2 * HALF_STEP) & (x <= self.x[-1] + 2 * HALF_STEP), 1.0, np.nan)
        return np.array([np.interp(x, self.x, row) * inside for row in values]).reshape(-1, len(x))


def ray_coverage(model: LayeredModel, rays: Rays, x: Floats, counted: Bools | None = None) -> Bools:
    """Whether each refractor's own head wave enters or leaves it near each station, of the rays `counted`.

    Deeper rays cross it too, but cannot tell its depth from that of their own refractor.
    """
    zone_layer = np.repeat(np.arange(len(model.layers)), [len(layer.velocities) for layer in model.layers])
    layer = zone_layer[rays.zone]
    turns = np.flatnonzero(layer[:-1] != layer[1:])
    turns = turns if counted is None else turns[counted[rays.ray[turns]]]
    on = rays.on[turns]
    own = rays.layer[rays.ray[turns]] - 1
    reach = np.maximum(1.01 * spacing(x), 0.35 * model.depths(x))
    covered = np.zeros((len(model.layers) - 1, len(x)), bool)
    for index in range(1, len(model.layers)):
        at = np.sort(rays.x[turns[(on == index) & (own == index)]])
        covered[index - 1] = np.searchsorted(at, x + reach[index]) > np.searchsorted(at, x - reach[index])
    return covered
