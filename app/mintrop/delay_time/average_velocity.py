"""The GRM's depths by the average velocity that the optimum XY implies."""

from typing import NamedTuple

from mintrop.delay_time.grm import average_velocity
from mintrop.delay_time.refractor import Refractor
from mintrop.delay_time.settings import Estimator
from mintrop.delay_time.velocity import vertical_slowness
from mintrop.numerics.arrays import Floats
from mintrop.survey.errors import MintropError


class GrmDepths(NamedTuple):
    """Normal depths at `x`, found layer by layer and with the one average `velocity`."""

    x: Floats
    by_layers: Floats
    by_average: Floats
    velocity: float


def grm_depths(refractor: Refractor) -> GrmDepths:
    """A refractor's normal depths in metres, both ways. They differ where a layer is hidden (Palmer, 1980).

        z = t_G * V * Vn / sqrt(Vn**2 - V**2)

    t_G is the time-depth, Vn the refractor's velocity, and V the average velocity above it.

    Parameters
    ----------
    refractor
        Its time-depths in seconds, its velocity in m/s, and its XY distance in metres.
    """
    curve = refractor.grm
    velocity = refractor.slope_fit(Estimator.GRM).velocity
    speed = velocity.at(curve.x)
    time_depth = curve.time_depth(speed)
    if not curve.xy or time_depth.mean() <= 0:
        raise MintropError("The average velocity needs an XY above zero, and positive time-depths.")
    average = average_velocity(curve.xy, float(time_depth.mean()), float(speed.mean()))
    by_layers = refractor.normal_thicknesses(curve.x, time_depth, velocity)[0].sum(axis=0)
    return GrmDepths(curve.x, by_layers, time_depth / vertical_slowness(0 * speed + average, speed), average)
