"""Finds how many layers the picks show, and which layer each came through.

A first assignment is read off the travel-time curves. Then time-terms are fitted to each layer and the picks are
reassigned, until neither changes. Along a curve the layer number never falls with distance from the source. A layer
that the user gave a pick stays.
"""

from dataclasses import dataclass

import numpy as np

from mintrop.delay_time.direct import fit_direct
from mintrop.delay_time.time_term import TimeTermProblem, distance_along
from mintrop.layered.model.layers import MOST_LAYERS
from mintrop.numerics.arrays import Bools, Floats, Ints
from mintrop.numerics.fitting import robust_scale
from mintrop.numerics.kernels import kernel
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.errors import MintropError

FIRST_CONTRAST, LEAST_CONTRAST = 1.1, 1.3
"""Least velocity ratio across the first refractor, and any further one. Lower ones split a gradient into layers."""
POOR_FIT_RATIO = 0.8
"""A further layer must cut a poor misfit to this share. Higher finds subtler layers, and more false ones."""
GOOD_FIT_RATIO = 0.55
"""The same where the misfit is within the pick errors already, and a further layer is likelier to fit noise."""
MOST_ITERATIONS = 8


@dataclass(frozen=True, eq=False)
class Assignment:
    """Each pick's layer, from 1, with the velocities of the fit that chose it.

    `misfit` is that fit's mean absolute residual, raised for the delays that it was free to choose. `noise` is what
    is left of it from one pick to the next, which no further layer could take away.
    """

    layer: Ints
    velocities: Floats
    misfit: float
    noise: float

    @property
    def count(self) -> int:
        """The number of layers."""
        return len(self.velocities)

    @property
    def contrast(self) -> float:
        """The least ratio of a layer's velocity to that of the one above; 0 if a layer has no velocity."""
        ratios = self.velocities[1:] / self.velocities[:-1]
        return float(np.nan_to_num(ratios).min(initial=np.inf))


def assign_layers(arrivals: Arrivals, count: int | None = None) -> Assignment:
    """Assign each pick to a layer, and find the number of layers unless it is given.

    With T_k the time that the fit of layer k predicts, each travel-time curve takes the layers k that minimise

        sum over its picks of (|t - T_k| + T_k - min_j T_j) / pick error

    and never fall with distance. The second term penalises a wave that would not arrive first. A layer is added while
    it passes the velocity contrast and the misfit ratio above. The result has one layer if the picks show no refractor.

    Parameters
    ----------
    arrivals
        The picks, with times t in seconds.
    count
        The number of layers, from 2 to 5, or None to find it.
    """
    given = arrivals.picks.layer
    if count is not None and not 2 <= count <= MOST_LAYERS:
        raise MintropError(f"Delay times work with 2 to {MOST_LAYERS} layers, not {count}.")
    if given.max() > (count or MOST_LAYERS):
        raise MintropError(
            f"Some picks are assigned to layer {given.max()}, so {count or MOST_LAYERS} layers are too few."
        )
    assigner = _LayerAssigner(arrivals)
    best = assigner.best(count or max(int(given.max()), 1))
    while count is None and best.count < MOST_LAYERS and not given.all():
        if best.misfit < 0.005 * np.median(arrivals.picks.time):  # delay times are no more exact than this
            break
        excess = best.misfit / np.median(arrivals.picks.error) if best.count > 1 else np.inf
        needed_ratio = np.interp(excess, [1.0, 2.0], [GOOD_FIT_RATIO, POOR_FIT_RATIO])
        if needed_ratio * best.misfit < 0.9 * best.noise:
            break
        more = assigner.best(best.count + 1)
        if (
            more.contrast < (LEAST_CONTRAST if best.count > 1 else FIRST_CONTRAST)
            or more.misfit > needed_ratio * best.misfit
        ):
            break
        best = more
    return best


class _LayerAssigner:
    """Alternates between fitting each layer's picks and reassigning the picks, for a given number of layers."""

    def __init__(self, arrivals: Arrivals) -> None:
        self._arrivals = arrivals
        x = arrivals.nodes
        along = distance_along(arrivals, arrivals.ground.elevation_at(x), max(np.ptp(x) / 4, arrivals.spacing))
        self._problem = TimeTermProblem(arrivals, along)
        self._fitted: dict[tuple[bool, bytes], tuple[float, Floats]] = {}
        self._order = np.lexsort((arrivals.distance, arrivals.curve))
        self._starts = np.r_[0, np.flatnonzero(np.diff(arrivals.curve[self._order])) + 1, len(arrivals)]

    def best(self, count: int) -> Assignment:
        """The better outcome of two starts: one set of crossovers for the whole line, or one for each curve."""
        outcomes = [self._iterate(self._by_distance(count), count)]
        if count > 1:
            outcomes.append(self._iterate(self._by_slope(outcomes[0]), count))
        return min(outcomes, key=lambda outcome: (outcome.contrast <= 1, outcome.misfit))

    def _by_distance(self, count: int) -> Ints:
        """Split all the picks, as one curve of time against distance, into straight pieces."""
        distance = self._arrivals.distance
        time = self._arrivals.picks.time
        order = np.argsort(distance)
        cuts = np.unique(np.round(len(order) * np.linspace(0, 1, 60) ** 2).astype(np.int64))
        weight = 1 / (time[order] + 0.1 * np.median(time))  # far picks scatter more, as the depth varies
        layer = np.empty(len(order), np.int64)
        layer[order] = _straight_pieces(distance[order], time[order], weight, cuts, count)
        return layer

    def _by_slope(self, rough: Assignment) -> Ints:
        """Give each pick the layer whose slowness is nearest to the slope by which its curve reaches it."""
        slowness = 1 / np.nan_to_num(rough.velocities, nan=np.inf).clip(1)
        distance = self._arrivals.distance[self._order]
        time = self._arrivals.picks.time[self._order]
        run, rise = np.diff(distance, prepend=0), np.diff(time, prepend=0)
        first = self._starts[:-1]
        run[first], rise[first] = distance[first], time[first]
        cost = np.empty((len(time), rough.count))
        cost[self._order] = abs(rise[:, None] - run[:, None] * slowness)
        cost[:, 0] = np.maximum(
            cost[:, 0], 0.5 * abs(self._arrivals.picks.time - slowness[0] * self._arrivals.distance)
        )
        far = self._order[first[distance[first] > 3 * self._arrivals.spacing]]
        cost[far] = np.arange(1, rough.count + 1) != rough.layer[far, None]
        return self._assign(cost)

    def _iterate(self, layer: Ints, count: int) -> Assignment:
        picks = self._arrivals.picks
        layer = np.where(picks.layer > 0, picks.layer, layer)
        for _ in range(MOST_ITERATIONS):
            velocities, predicted = self._fit(layer, count)
            first = predicted.min(axis=1, keepdims=True)
            cost = abs(picks.time[:, None] - predicted) + (predicted - first)
            before = layer
            layer = self._assign(cost / picks.error[:, None])
            if (layer == before).all():
                break
        velocities[np.bincount(layer, minlength=count + 1)[1:] < np.r_[1, np.full(count - 1, 3)]] = np.nan
        free = count + len(np.unique((layer + 1j * self._arrivals.station_x)[layer > 1]))
        misfit = np.average(abs(picks.time - first[:, 0]), weights=1 / picks.error)
        jumps = np.delete(np.diff((picks.time - first[:, 0])[self._order]), self._starts[1:-1] - 1)
        noise = 0.8 * robust_scale(jumps) / np.sqrt(2) if count > 1 else 0.0
        return Assignment(layer, velocities, float(misfit / np.sqrt(max(1 - free / len(layer), 0.1))), noise)

    def _fit(self, layer: Ints, count: int) -> tuple[Floats, Floats]:
        """Each layer's velocity, and its time at every pick; a layer without picks is too late to be chosen."""
        velocities = np.full(count, np.nan)
        predicted = np.full((len(layer), count), 1e3 * self._arrivals.picks.time.max())
        for index in range(count):
            if (chosen := layer == index + 1).sum() > bool(index):
                if (key := (bool(index), chosen.tobytes())) not in self._fitted:
                    self._fitted[key] = self._head_wave(chosen) if index else self._direct_wave(chosen)
                velocities[index], predicted[:, index] = self._fitted[key]
        return velocities, predicted

    def _direct_wave(self, chosen: Bools) -> tuple[float, Floats]:
        arrivals = self._arrivals
        direct = fit_direct(self._arrivals, chosen)
        return direct.mean.values[0], arrivals.distance * np.interp(arrivals.source_x, direct.x, direct.shrunk_slowness)

    def _head_wave(self, chosen: Bools) -> tuple[float, Floats]:
        terms = self._problem.solve(chosen, stiffness=2.0, passes=1)
        return terms.velocity.values[0], terms.predicted

    def _assign(self, cost: Floats) -> Ints:
        given = self._arrivals.picks.layer
        cost = cost + 1e9 * ((given[:, None] > 0) & (given[:, None] != np.arange(1, cost.shape[1] + 1)))
        layer = np.empty(len(cost), np.int64)
        layer[self._order] = _rising_layers(cost[self._order], self._starts)
        return np.where(given > 0, given, layer)


@kernel
def _rising_layers(cost: Floats, starts: Ints) -> Ints:
    """The layers of least total cost that never fall along each run of rows."""
    total = cost.copy()
    layer = np.empty(len(cost), np.int64)
    for run in range(len(starts) - 1):
        for row in range(starts[run] + 1, starts[run + 1]):
            least = np.inf
            for index in range(cost.shape[1]):
                least = min(least, total[row - 1, index])
                total[row, index] += least
        deepest = cost.shape[1] - 1
        for row in range(starts[run + 1] - 1, starts[run] - 1, -1):
            for index in range(deepest, -1, -1):
                if total[row, index] <= total[row, deepest]:
                    deepest = index
            layer[row] = deepest + 1
    return layer


def _straight_pieces(x: Floats, y: Floats, weight: Floats, cuts: Ints, count: int) -> Ints:
    """Number each point by its piece in the best fit of `count` lines, the first through the origin."""
    sums = np.cumsum(np.pad(weight * [x**0, x, y, x * x, x * y, y * y], ((0, 0), (1, 0))), axis=1)[:, cuts]
    w, sx, sy, sxx, sxy, syy = sums[:, None, :] - sums[:, :, None]
    w = np.maximum(w, 1e-30)
    spread = sxx - sx**2 / w
    joint = sxy - sx * sy / w
    cost = syy - sy**2 / w - joint**2 / np.maximum(spread, 1e-9 * w)
    cost[cuts[None, :] - cuts[:, None] < 3] = np.inf
    total = np.where(cuts > 0, syy[0] - sxy[0] ** 2 / np.maximum(sxx[0], 1e-30), np.inf)
    choices = []
    for _ in range(count - 1):
        choices.append((total[:, None] + cost).argmin(axis=0))
        total = (total[:, None] + cost).min(axis=0)
    layer = np.ones(len(x), np.int64)
    end = len(cuts) - 1
    for choice in reversed(choices):
        end = choice[end]
        layer[cuts[end] :] += 1
    return layer
