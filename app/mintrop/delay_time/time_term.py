"""Time-terms: each head-wave time is a delay at either end plus the time along the refractor."""

from dataclasses import dataclass

import numpy as np

from mintrop.delay_time.velocity import Velocity
from mintrop.numerics.arrays import Bools, Floats
from mintrop.numerics.fitting import Equations, between_nodes, local_lines, outlier_inflation, solve
from mintrop.survey.arrivals import Arrivals

CURVATURE_PRIOR = 0.08
"""Expected second difference of the delay per station, over its mean. Higher follows more relief, and more noise."""
SLOPE_PRIOR = 0.4
"""Expected first difference, likewise. It decides only where no pick does; lower would flatten a true dip."""


@dataclass(frozen=True, eq=False)
class TimeTerms:
    """The delay at each of the arrivals' nodes, and the time that this refractor's head wave has at every pick.

    Of that time, `along` is spent in the refractor, over `length` metres.
    """

    delay: Floats
    covered: Bools
    velocity: Velocity
    predicted: Floats
    along: Floats
    length: Floats


def distance_along(arrivals: Arrivals, refractor: Floats, reach: float) -> Floats:
    """How far along a refractor each node's foot lies, with its dip taken over `reach` metres to either side."""
    x = arrivals.nodes
    dip = np.arctan(local_lines(x, refractor, (x[1:] + x[:-1]) / 2, reach)[1])
    return np.cumsum(np.r_[x[0], np.diff(x) * np.cos(dip) + np.diff(arrivals.ground.elevation_at(x)) * np.sin(dip)])


class TimeTermProblem:
    """The equations of one refractor, built once and solved for any choice of picks.

    `along` is each node's position along the refractor. `uphole` is the time that a buried shot saves each pick.
    """

    def __init__(
        self, arrivals: Arrivals, along: Floats, contacts: tuple[float, ...] = (), uphole: Floats | float = 0.0
    ) -> None:
        self._arrivals = arrivals
        self._contacts = contacts
        self.uphole = uphole
        nodes = arrivals.nodes
        picks = arrivals.picks
        self._middles = np.r_[contacts, np.inf] - 1e-3  # a point of each zone
        ends = [between_nodes(nodes, x) for x in (picks.shot_x, picks.receiver_x)]
        self._index, self._factor = (np.hstack(part) for part in zip(*ends, strict=True))

        def position(x: Floats) -> Floats:
            return np.interp(x, nodes, along) + x - np.clip(x, nodes[0], nodes[-1])

        edges = np.r_[-np.inf, position(np.array(contacts)), np.inf]
        shot, receiver = (
            np.clip(position(x)[:, None], edges[:-1], edges[1:]) for x in (picks.shot_x, picks.receiver_x)
        )
        self._lengths = abs(receiver - shot)
        self._smoothness = _smoothness(arrivals)
        zones = np.broadcast_to(len(nodes) + np.arange(len(contacts) + 1), self._lengths.shape)
        self._all_index = np.hstack([self._index, zones])
        self._all_factors = np.hstack([self._factor, self._lengths])
        self._length = self._lengths.sum(axis=1)

    def solve(self, chosen: Bools, held: Velocity | None = None, stiffness: float = 1.0, passes: int = 2) -> TimeTerms:
        """Fit a delay a to each node and a velocity to each zone (Scheidegger and Willmore, 1957).

            t + uphole = a(shot) + a(receiver) + sum over zones of L_zone / V_zone

        L is the distance along the refractor in metres, and a is in seconds and linear between nodes. The fit minimises
        the sum of (residual / pick error)**2, plus Gaussian priors on the first and second differences of a.

        Parameters
        ----------
        chosen
            Which of the arrivals are head waves of this refractor.
        held
            A velocity to hold fixed, or None to fit it.
        stiffness
            Divides the priors' standard deviations, so above 1 the delays are smoother.
        passes
            The number of solutions. Each after the first weighs outliers down.
        """
        picks = self._arrivals.picks
        count = len(self._arrivals.nodes)
        zones = self._lengths.shape[1]
        time = (picks.time + self.uphole)[chosen]
        slowness_index = count + np.arange(zones)
        data = Equations(self._all_index[chosen], self._all_factors[chosen], time, picks.error[chosen])
        usual_slowness, usual_delay = _rough_fit(self._length[chosen], time)
        wanted = np.full(zones, usual_slowness) if held is None else 1 / held.at(self._middles)
        prior_error = wanted * (10.0 if held is None else 1e-6)
        priors = [
            *(each._replace(error=each.error * usual_delay / stiffness) for each in self._smoothness),
            Equations(slowness_index[:, None], np.ones((zones, 1)), wanted, prior_error),
        ]
        for left in reversed(range(passes)):
            unknowns, variances = solve([data, *priors], count + zones, slowness_index)
            residual = (time - data.predict(unknowns)) / picks.error[chosen]
            data = data._replace(error=picks.error[chosen] * outlier_inflation(residual)) if left else data
        delay, slowness = unknowns[:count], unknowns[count:]
        covered = np.bincount(self._index[chosen].ravel(), self._factor[chosen].ravel() > 0.45, count) > 0
        unit_variance = np.sum(residual**2) / max(len(time) - covered.sum() - zones, 1)
        velocity = held or Velocity.from_slowness(slowness, np.sqrt(unit_variance * variances), self._contacts)
        along = self._lengths @ slowness
        predicted = np.einsum("ij,ij->i", self._factor, delay[self._index]) + along - self.uphole
        return TimeTerms(delay, covered, velocity, predicted, along, self._length)


def _rough_fit(length: Floats, time: Floats) -> tuple[float, float]:
    """The order of size of the slowness and the delay, which scales the smoothing."""
    mean_length, mean_time = float(length.sum()) / len(time), float(time.sum()) / len(time)
    apart = length - mean_length
    ceiling = mean_time / max(mean_length, 1e-9)
    slowness = min(max(float(apart @ time / (apart @ apart + 1e-12)), 0.05 * ceiling), 0.9 * ceiling)
    return slowness, (mean_time - slowness * mean_length) / 2


def _smoothness(arrivals: Arrivals) -> list[Equations]:
    """With errors as shares of the mean delay."""
    gap = np.diff(arrivals.nodes) / arrivals.spacing
    node = np.arange(len(gap))
    slope = Equations(
        node[:, None] + np.arange(2), np.tile([-1.0, 1.0], (len(gap), 1)), 0 * gap, SLOPE_PRIOR * gap**0.5
    )
    left, right = 1 / gap[:-1], 1 / gap[1:]
    error = CURVATURE_PRIOR * np.sqrt((gap[:-1] + gap[1:]) / 2)
    curvature = Equations(
        node[:-1, None] + np.arange(3), np.column_stack([left, -left - right, right]), 0 * left, error
    )
    return [slope, curvature]
