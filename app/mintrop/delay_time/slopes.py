"""Velocities from the slope of a curve that rises with the time spent in the refractor."""

from itertools import pairwise

import numpy as np

from mintrop.delay_time.velocity import Velocity
from mintrop.numerics.arrays import Bools, Floats, Ints
from mintrop.survey.arrivals import Arrivals

LEAST_CONTRAST = 1.2
"""The least velocity ratio across a proposed break. Lower finds subtler zones, and takes relief for zones."""
SHORTEST_ZONE = 4
"""The fewest stations in a proposed zone. Fewer find narrower zones, whose velocities are mostly noise."""
MOST_BREAKS = 6


def runs(x: Floats, spacing: float) -> Ints:
    """Numbers the stretches of stations that no wide gap divides. A curve's level is free in each."""
    return np.cumsum(np.diff(x, prepend=x[:1]) > 3.5 * spacing)


def fit_zones(
    x: Floats, along: Floats, time: Floats, group: Ints, contacts: tuple[float, ...]
) -> tuple[Velocity, Floats] | None:
    """Fit a continuous line that bends at the contacts; return the velocities and the fitted times.

        time = sum over zones of (distance covered in the zone) / V_zone + constant(group)

    The fit is by ordinary least squares. Returns None if a zone has too few stations.

    Parameters
    ----------
    x, contacts
        The positions of the stations and of the zones' boundaries, in metres.
    along
        Each station's distance along the ground or the refractor, in metres.
    time
        Minus times or the GRM's velocity analysis, in seconds.
    group
        The number of each station's stretch, from `runs`.
    """
    if (np.bincount(np.searchsorted(contacts, x), minlength=len(contacts) + 1) < 2).any():
        return None
    edges = np.r_[-np.inf, np.interp(contacts, x, along), np.inf]
    design = np.column_stack(
        [np.clip(along[:, None], edges[:-1], edges[1:]) - along.mean(), group[:, None] == np.unique(group)]
    )
    solution, _, rank, _ = np.linalg.lstsq(design, time)
    if rank < design.shape[1]:
        return None
    fitted = design @ solution
    zones = len(contacts) + 1
    freedom = len(x) - rank
    variance = np.sum((time - fitted) ** 2) / freedom if freedom else np.nan
    errors = np.sqrt(variance * np.linalg.inv(design.T @ design).diagonal()[:zones].clip(0))
    return Velocity.from_slowness(solution[:zones], errors, contacts), fitted


def propose_breaks(x: Floats, time: Floats, noise: float) -> tuple[float, ...]:
    """The positions in metres at which the slope of `time` against `x` changes clearly.

    For n points and k breaks, they minimise the Bayesian information criterion (Schwarz, 1978)

        n * ln(max(mean square residual, noise**2)) + 4 * k * ln(n)

    among the fits whose velocities differ by `LEAST_CONTRAST` at every break. A break has two parameters, and is
    charged twice the usual penalty for them. `time` and `noise` are in seconds.
    """
    if len(x) < 2 * SHORTEST_ZONE:
        return ()
    group = np.zeros(len(x), np.int64)
    best = tuple[float, ...]()
    least = np.inf

    def misfit(contacts: tuple[float, ...]) -> float:
        fit = fit_zones(x, x, time, group, contacts) if (np.diff(contacts) > 0).all() else None
        return float(np.mean((time - fit[1]) ** 2)) if fit else np.inf

    for breaks in _best_pieces(x, time, min(MOST_BREAKS, len(x) // SHORTEST_ZONE - 1)):
        for place in range(len(breaks)):  # the pieces were free to jump, and a zone's line is not
            near = breaks[place] + np.median(np.diff(x)) * np.arange(-3, 3.1, 0.5)
            breaks = min(((*breaks[:place], float(at), *breaks[place + 1 :]) for at in near), key=misfit)
        score = len(x) * np.log(max(misfit(breaks), noise**2)) + 4 * len(breaks) * np.log(len(x))
        speeds = np.array(fit[0].values) if (fit := fit_zones(x, x, time, group, breaks)) else np.zeros(1)
        if (
            score < least
            and (speeds > 0).all()
            and all(max(a / b, b / a) >= LEAST_CONTRAST for a, b in pairwise(speeds))
        ):
            best = breaks
            least = score
    return tuple(round(at, 2) for at in best)


def _best_pieces(x: Floats, y: Floats, most: int) -> list[tuple[float, ...]]:
    """The breaks of the best fit of separate lines, for each number of breaks up to `most`."""
    cuts = np.unique(np.linspace(0, len(x), 200).round().astype(np.int64))
    dx, dy = x - x.mean(), y - y.mean()
    sums = np.cumsum(np.pad([dx**0, dx, dy, dx * dx, dx * dy, dy * dy], ((0, 0), (1, 0))), axis=1)[:, cuts]
    n, sx, sy, sxx, sxy, syy = sums[:, None, :] - sums[:, :, None]
    short = n < SHORTEST_ZONE
    n = np.maximum(n, 1)
    cost = np.where(short, np.inf, syy - sy**2 / n - (sxy - sx * sy / n) ** 2 / np.maximum(sxx - sx**2 / n, 1e-12))
    total = cost[0]
    paths = [tuple[float, ...]()] * len(cuts)
    found = [tuple[float, ...]()]
    for _ in range(most):
        before, total = (total[:, None] + cost).argmin(axis=0), (total[:, None] + cost).min(axis=0)
        paths = [(*paths[cut], float(x[max(cuts[cut] - 1, 0) : cuts[cut] + 1].mean())) for cut in before]
        found += [paths[-1]] * bool(np.isfinite(total[-1]))
    return found


def hobson_overton(arrivals: Arrivals, chosen: Bools, along: Floats) -> Velocity | None:
    """A refractor's velocity from all pairs of opposing sources (Hobson and Overton, 1968, in Thienprasert).

        V = sum(dx**2) / sum(dx * dt)

    At each station that both sources reach, dt is the forward less the reverse time and dx the difference of the two
    distances. Both are taken about their means for the pair. The sums over pairs are matrix products. Returns None if
    no pair shares two stations.

    Parameters
    ----------
    chosen
        Which of the arrivals are head waves of this refractor.
    along
        The distance of each station along the ground, in metres.
    """
    x = arrivals.stations
    sides = []
    station = np.searchsorted((x[1:] + x[:-1]) / 2, arrivals.station_x)
    for here in (chosen & (arrivals.forward == side) for side in (1, 0)):
        curves, curve = np.unique(arrivals.curve[here], return_inverse=True)
        has, time = np.zeros((2, len(curves), len(x)))
        has[curve, station[here]] = 1
        time[curve, station[here]] = arrivals.picks.time[here]
        sides.append((has, time))
    (f, tf), (r, tr) = sides
    d = 2 * (along - along.mean())
    count = f @ r.T
    sum_d = (f * d) @ r.T
    sum_t = tf @ r.T - f @ tr.T
    n = np.maximum(count, 1)
    dd = np.sum((f * d * d) @ r.T - sum_d**2 / n)
    dt = np.sum((tf * d) @ r.T - (f * d) @ tr.T - sum_d * sum_t / n)
    tt = np.sum(tf**2 @ r.T - 2 * tf @ tr.T + f @ (tr**2).T - sum_t**2 / n)
    if dd < 1e-6 or dt <= 0:
        return None
    freedom = (count - 1).clip(0).sum() - 1
    reuse = max(2 * count.sum() / chosen.sum(), 1)  # a pick is in many pairs, but counts once
    error = np.sqrt(max(tt - dt**2 / dd, 0) / freedom * reuse / dd) if freedom > 0 else np.nan
    return Velocity.from_slowness(np.array([dt / dd]), np.array([error]))
