"""From delay times to refractors: layers are stripped from the top, and each is the envelope of its arcs."""

from collections.abc import Sequence

import numpy as np

from mintrop.delay_time.velocity import Velocity, vertical_slowness
from mintrop.layered.model.layers import Interface, Layer, LayeredModel
from mintrop.numerics.arrays import Floats
from mintrop.numerics.fitting import local_lines
from mintrop.survey.arrivals import Arrivals


def thicknesses(x: Floats, delays: Sequence[Floats], velocities: Sequence[Velocity]) -> Floats:
    """The thickness in metres of each layer but the last, normal to its base, by stripping layers from the top.

        delay_n = sum over k < n of h_k * sqrt(1 / V_k**2 - 1 / V_n**2)

    is solved for h_(n-1), one refractor after another (Redpath, 1973). It holds for uniform, gently dipping layers. A
    thickness is negative where the delays conflict, and then counts as zero for the refractors below.

    Parameters
    ----------
    x
        Positions along the line, in metres.
    delays
        For each refractor from the top, the one-way delay time at `x`, in seconds.
    velocities
        For each layer from the top, in m/s.
    """
    speeds = np.array([velocity.at(x) for velocity in velocities])
    found = np.zeros((len(delays), len(x)))
    for index, delay in enumerate(delays):
        rates = vertical_slowness(speeds[: index + 1], speeds[index + 1])
        found[index] = (delay - (found[:index].clip(0) * rates[:-1]).sum(axis=0)) / rates[-1]
    return found


def envelope(x: Floats, centre: Floats, radius: Floats) -> Floats:
    """The elevation at `x` of the lower envelope of circles centred on a surface, at and between its nodes.

        z(x) = min over u of centre(u) - sqrt(radius(u)**2 - (u - x)**2)

    All are in metres. Beyond the ends the surface and the radius keep their trend, so that a dipping plane stays a
    plane.
    """
    reach = max(float(radius.max()), 1e-6)
    ends = x[[0, -1]]

    def extended(values: Floats) -> Floats:
        beyond = values[[0, -1]] + local_lines(x, values, ends, reach)[1].clip(-0.7, 0.7) * [-reach, reach]
        return np.interp(at, np.r_[x[0] - reach, x, x[-1] + reach], np.r_[beyond[0], values, beyond[1]])

    aside = radius[:, None] * np.linspace(-1, 1, 41)
    at = x[:, None] + aside
    drop = extended(radius).clip(0) ** 2 - aside**2
    return np.where(drop >= 0, extended(centre) - np.sqrt(abs(drop)), np.inf).min(axis=1)


def migrate(arrivals: Arrivals, thickness: Floats) -> Floats:
    """The elevation of the ground and of each refractor at the arrivals' nodes.

    An envelope follows the largest arcs, so scatter alone would deepen it. It is therefore taken of arcs that are
    smoothed over about their radius, and the remainder is added vertically.

    Parameters
    ----------
    arrivals
        They give the nodes along the line and the ground, in metres.
    thickness
        The normal thickness in metres of each layer but the last (row), at each node (column).
    """
    x = arrivals.nodes
    tops = [arrivals.ground.elevation_at(x)]
    for radius in thickness.clip(0):
        centre, smooth = (local_lines(x, values, x, 0.5 * radius.mean())[0] for values in (tops[-1], radius))
        tops.append(np.minimum(envelope(x, centre, smooth.clip(0)) + tops[-1] - centre - radius + smooth, tops[-1]))
    return np.array(tops)


def layered_model(arrivals: Arrivals, tops: Floats, velocities: Sequence[Velocity]) -> LayeredModel:
    """The model with these refractors at the arrivals' nodes, under the arrivals' ground."""
    interfaces = [Interface(arrivals.ground.x, arrivals.ground.elevation)]
    interfaces += [Interface(arrivals.nodes, top) for top in tops[1:]]
    return LayeredModel(tuple(Layer(top, v.values, v.contacts) for top, v in zip(interfaces, velocities, strict=True)))
