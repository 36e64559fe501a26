"""What was measured or is held. Each term gives its residuals, in units of their errors, and their derivatives."""

from dataclasses import astuple, dataclass
from functools import cached_property

import numpy as np

from mintrop.layered.inversion.ground import Ground
from mintrop.layered.inversion.unknowns import Key, Linear, Unknowns, stacked
from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.section import Holds
from mintrop.numerics.arrays import Floats, Ints
from mintrop.numerics.banded import Sparse
from mintrop.numerics.fitting import between_nodes
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.picks import stations

SHOTS, GEOPHONES, MODEL_ERROR = ("shot statics", 0), ("geophone statics", 0), ("model error", 0)

HELD_ERROR = 0.01
"""A depth that is held by hand is fitted to this many metres, and then put exactly where it was held."""


@dataclass(frozen=True, eq=False)
class PickTerm:
    """The picks. Each is its ray's time, plus a static of its shot, one of its geophone, the model error, and noise.

    The model error is what layers leave out. Rays that run close together share it, so it
    is a smooth function of a pick's midpoint and offset. Its knots double in offset, and lie half their offset apart
    along the line, but at least three stations.
    """

    arrivals: Arrivals

    @cached_property
    def positions(self) -> dict[Key, Floats]:
        """The x of each of this term's own unknowns."""
        return {key: x for key, (x, _, _) in self._effects.items()}

    @cached_property
    def neighbours(self) -> Ints:
        """Two rows, with each pair of picks that follow each other on a travel-time curve."""
        order = np.lexsort((self.arrivals.distance, self.arrivals.curve))
        return np.array([order[:-1], order[1:]])[:, np.diff(self.arrivals.curve[order]) == 0]

    @cached_property
    def _effects(self) -> dict[Key, tuple[Floats, Ints, Floats]]:
        """For each group: its positions, and each pick's members of it with their factors."""
        picks = self.arrivals.picks
        keys = stations(picks.shot_x)[1] * len(picks) + np.unique(picks.file, return_inverse=True)[1]
        _, first, shot = np.unique(keys, return_index=True, return_inverse=True)  # each record has its own trigger
        geophone_x, geophone = stations(picks.receiver_x)
        ones = np.ones((len(picks), 1))
        return {
            SHOTS: (picks.shot_x[first], shot[:, None], ones),
            GEOPHONES: (geophone_x, geophone[:, None], ones),
            MODEL_ERROR: self._model_error(),
        }

    def _model_error(self) -> tuple[Floats, Ints, Floats]:
        arrivals = self.arrivals
        middle = arrivals.picks.shot_x + arrivals.picks.offset / 2
        octaves = max(int(np.ceil(np.log2(arrivals.distance.max() / arrivals.spacing))), 1)
        offsets = arrivals.spacing * np.r_[0, 2.0 ** np.arange(1, octaves + 1)]
        band, weight = between_nodes(offsets, arrivals.distance)
        step = np.maximum(offsets / 2, 3 * arrivals.spacing)[band]
        place, share = np.divmod((middle[:, None] - arrivals.stations[0]) / step, 1)
        weight = weight * (band > 0)
        knots = np.hstack([place * step, (place + 1) * step]) + 1j * np.tile(band, 2)
        distinct, knot = np.unique(knots, return_inverse=True)
        factor = np.hstack([weight * (1 - share), weight * share])
        return distinct.real + arrivals.stations[0], knot.reshape(factor.shape), factor

    def effects(self, unknowns: Unknowns) -> Linear:
        """What the statics and the model error add to each pick, in seconds."""
        parts = (Linear(unknowns.columns[key][member], factor) for key, (_, member, factor) in self._effects.items())
        return sum(parts, Linear.none(len(self.arrivals)))

    def statics(self, values: dict[Key, Floats]) -> Floats:
        """The sum of each pick's two statics, in seconds."""
        return sum((values[key][self._effects[key][1][:, 0]] for key in (SHOTS, GEOPHONES)), np.zeros(1))

    def residuals(self, ray_time: Floats, unknowns: Unknowns, vector: Floats) -> Floats:
        """Picked less modelled times, over the pick errors."""
        picks = self.arrivals.picks
        return (picks.time - ray_time - self.effects(unknowns)(vector)) / picks.error

    def derivatives(self, of_rays: Sparse, unknowns: Unknowns) -> Sparse:
        """The derivatives of the modelled times over the pick errors, from those of the rays' times."""
        design = of_rays + self.effects(unknowns).matrix(unknowns.size)
        design.data /= np.repeat(self.arrivals.picks.error, np.diff(design.indptr))
        return design


@dataclass(frozen=True, eq=False)
class DepthTerm:
    """Depths of the tops of the layers `index` at `x`, each with its standard deviation, in metres."""

    index: Ints
    x: Floats
    depth: Floats
    error: Floats

    @classmethod
    def drilled(cls, holds: Holds) -> "DepthTerm":
        """The depths of the boreholes that are held."""
        index, x, depth = np.reshape(holds.depths, (-1, 3)).T
        return cls(index.astype(np.int64), x, depth, holds.errors)

    @classmethod
    def held(cls, model: LayeredModel) -> "DepthTerm":
        """The depths of a model's locked nodes."""
        tops = [layer.top for layer in model.layers]
        index = np.repeat(np.arange(len(tops)), [top.locked.sum() for top in tops])
        x = np.concatenate([top.ramp_x[top.locked] for top in tops])
        return cls(index, x, model.depths(x)[index, np.arange(len(x))], np.full(len(x), HELD_ERROR))

    def __len__(self) -> int:
        return len(self.x)

    def joined(self, other: "DepthTerm") -> "DepthTerm":
        """These depths and the other's."""
        return DepthTerm(*map(np.concatenate, zip(astuple(self), astuple(other), strict=True)))

    def without(self, row: int) -> "DepthTerm":
        """The other depths."""
        return DepthTerm(*(np.delete(each, row) for each in astuple(self)))

    def residuals(self, ground: Ground) -> Floats:
        """Given less modelled depths, over their errors."""
        return (self.depth - ground.model.depths(self.x)[self.index, np.arange(len(self))]) / self.error

    def derivatives(self, ground: Ground, unknowns: Unknowns) -> Linear:
        """The derivatives of the modelled depths, over their errors."""
        rows = self.index * len(self) + np.arange(len(self))
        return stacked(ground.depth_slopes(self.x, unknowns)).row(rows) * (1 / self.error)
