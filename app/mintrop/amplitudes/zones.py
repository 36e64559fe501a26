"""What a change in the amplitude product comes from: one station, or a zone of the refractor."""

from dataclasses import dataclass
from functools import partial
from itertools import groupby

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mintrop.delay_time.slopes import runs
from mintrop.delay_time.velocity import Velocity
from mintrop.numerics.arrays import Bools, Floats, Ints
from mintrop.numerics.fitting import robust_scale
from mintrop.survey.picks import spacing

LEAST_SPIKE = 1.3
"""The least factor between a spike and both its neighbours. Lower catches more bad coupling, and more plain scatter."""
LEAST_VELOCITY_RATIO, LEAST_PRODUCT_RATIO = 1.15, 1.2
"""Factors by which weak rock is slower, and its product larger, than sound rock. Lower marks more false zones."""
FEWEST_STATIONS = 3

SAME_CONTACT = 2.0
"""A contact within this many station spacings of a zone's edge is that edge."""


@dataclass(frozen=True)
class Zone:
    """Slow rock from `start` to `end` in metres, with its velocity and that of the sound rock in m/s.

    `product_ratio` is its median product over that of the sound rock, NaN if either is unknown. It is `weak` if that
    ratio is over `LEAST_PRODUCT_RATIO` and two standard errors above 1. `contacts` are those of its edges that have
    other rock beyond them.
    """

    start: float
    end: float
    velocity: float
    sound_velocity: float
    product_ratio: float
    weak: bool
    contacts: tuple[float, ...]


def find_spikes(x: Floats, product: Floats) -> Bools:
    """The stations that stand out alone. The refractor cannot do that: a head wave averages over a wavelength of it.

    A step is no spike, and a station with a neighbour on one side only cannot be judged.
    """
    size = np.log(product)
    group = runs(x, spacing(x))
    found = np.zeros(len(x), bool)
    if len(x) < 5:
        return found
    beyond = size[1:-1] - np.median(sliding_window_view(size, 3), axis=1)
    apart = size[1:-1] - np.median(sliding_window_view(np.pad(size, 1, "edge"), 5), axis=1)
    least = max(np.log(LEAST_SPIKE), 2 * robust_scale(np.diff(size)))
    found[1:-1] = (np.minimum(abs(beyond), abs(apart)) > least) & (group[:-2] == group[2:])
    return found


def without_spikes(x: Floats, product: Floats, spikes: Bools) -> Floats:
    """The product with each spike replaced by what its neighbours have."""
    return np.where(spikes, np.exp(np.interp(x, x[~spikes], np.log(product[~spikes]))), product)


def slow_zones(
    x: Floats, product: Floats, velocity: Velocity, ends: tuple[float, float], untied: tuple[float, ...] = ()
) -> tuple[Zone, ...]:
    """The slow zones of a velocity that is known between `ends`, each judged by the product at the stations `x`.

    Edges come from the times, which place them more sharply than amplitudes do.

    Parameters
    ----------
    x
        The positions of the stations, in metres.
    product
        The amplitude product at each station, in any unit.
    velocity
        The refractor's velocity in m/s, zone by zone.
    ends
        The positions in metres between which that velocity is measured.
    untied
        Positions in metres across which products are not compared.
    """
    speeds = np.array(velocity.values)
    edges = np.r_[ends[0], velocity.contacts, ends[1]]
    slow = speeds < speeds.max() / LEAST_VELOCITY_RATIO
    zone = np.searchsorted(velocity.contacts, x)
    widths = np.diff(edges)
    judge = partial(_product_ratio, np.log(product), np.searchsorted(untied, x), ~slow[zone])
    sound = float(np.average(speeds[~slow], weights=widths[~slow]))
    found = []
    for (is_slow, is_weak), members in groupby(range(len(speeds)), lambda n: (slow[n], judge(zone == n)[1])):
        own = np.array(list(members))
        start, end = edges[[own[0], own[-1] + 1]].tolist()
        speed = (end - start) / np.sum(widths[own] / speeds[own])
        contacts = tuple(sorted({start, end} - set(ends)))
        if is_slow:
            found.append(Zone(start, end, float(speed), sound, judge(np.isin(zone, own))[0], is_weak, contacts))
    return tuple(found)


def _product_ratio(size: Floats, stretch: Ints, is_sound: Bools, is_inside: Bools) -> tuple[float, bool]:
    """The product inside over that on sound rock, from logarithms, and whether it is large and beyond chance."""
    counts = [np.bincount(stretch, rock) for rock in (is_inside, is_sound)]
    here = stretch == np.min(counts, axis=0).argmax()
    inside, sound = size[here & is_inside], size[here & is_sound]
    if min(len(inside), len(sound)) < FEWEST_STATIONS or 2 * len(inside) < is_inside.sum():
        return np.nan, False
    gain = np.median(inside) - np.median(sound)
    scale = robust_scale(np.r_[inside - np.median(inside), sound - np.median(sound)])
    chance = 1.25 * scale * np.sqrt(1 / len(inside) + 1 / len(sound))  # a median is 1.25 times less sure than a mean
    return float(np.exp(gain)), bool(gain > max(np.log(LEAST_PRODUCT_RATIO), 2 * chance))
