"""Where the assumptions of a delay-time section fail."""

from collections.abc import Iterator

import numpy as np

from mintrop.delay_time.analysis import Analysis
from mintrop.delay_time.refractor import Refractor
from mintrop.delay_time.settings import Estimator, Method
from mintrop.layered.curvature import direct_wave_rise
from mintrop.layered.section import DepthSection
from mintrop.messages.message import Message
from mintrop.messages.quantities import Length, Ordinal, Speed
from mintrop.numerics.arrays import Floats
from mintrop.numerics.fitting import fit_straight, local_lines

STEEPEST = {Method.PLUS_MINUS: 10, Method.TIME_TERM: 20, Method.GRM: 20}
"""Degrees between the refractor and the ground."""


def doubts_about(section: DepthSection, analysis: Analysis, method: Method, thickness: Floats) -> Iterator[Message]:
    """`thickness` is that of each layer under the stations, negative where the delay times conflict."""
    speeds = section.model.velocities(section.x)
    for index, refractor in enumerate(analysis.refractors, 1):
        yield from doubts_about_picks(refractor)
        if conflicts := int((thickness[index - 1] < 0).sum()):
            yield Message("no_thickness", layer=Ordinal(index), count=conflicts, stations=thickness.shape[1])
        if slower := int((speeds[index] <= 1.02 * speeds[index - 1]).sum()):
            yield Message("no_faster", count=slower, layer=Ordinal(index + 1))
        if (dip := _steepest(section, analysis, index)) > STEEPEST.get(method, 90):
            yield Message("too_steep", layer=Ordinal(index + 1), dip=dip, limit=STEEPEST[method])
        if method in (Method.PLUS_MINUS, Method.GRM):
            yield from _about_curves(refractor, method)
    if rise := direct_wave_rise(analysis.arrivals, analysis.chosen(0)):
        yield Message("curved_direct_wave", near=Speed(rise[0]), far=Speed(rise[1]))
    if not analysis.typed(0) and analysis.estimator(0) is Estimator.DIRECT:
        slowest, fastest = 1 / analysis.direct.shrunk_slowness.max(), 1 / analysis.direct.shrunk_slowness.min()
        if fastest > 1.35 * slowest:
            yield Message("varying_direct_wave", slowest=Speed(slowest), fastest=Speed(fastest))


def doubts_about_picks(refractor: Refractor) -> Iterator[Message]:
    """Those that hold whatever the method."""
    arrivals = refractor.arrivals
    chosen = refractor.chosen
    terms = refractor.terms
    if np.ptp(arrivals.forward[chosen]) == 0 and not refractor.settings.velocity:
        yield Message("layer_not_reversed", layer=Ordinal(refractor.number))
    length = terms.length[chosen]
    late = (arrivals.picks.time - terms.predicted)[chosen]
    far = length > np.median(length)
    near_line, far_line = (fit_straight(length[part], late[part]) if part.sum() > 5 else None for part in (~far, far))
    if near_line and far_line:
        steepening = far_line.slope - near_line.slope
        slowness = 1 / terms.velocity.mean(arrivals.stations)
        if steepening > max(0.2 * slowness, 4 * np.hypot(far_line.slope_error, near_line.slope_error)):
            yield Message("steepening_curves", layer=Ordinal(refractor.number))


def _steepest(section: DepthSection, analysis: Analysis, index: int) -> float:
    """The steepest dip in degrees that holds over a stretch as long as the refractor is deep."""
    depth = section.model.depths(section.x)[index]
    slope = local_lines(section.x, depth, section.x, max(depth.mean(), 2 * analysis.arrivals.spacing))[1]
    return float(np.degrees(np.arctan(np.quantile(abs(slope), 0.9))))


def _about_curves(refractor: Refractor, method: Method) -> Iterator[Message]:
    composite = refractor.composite
    arrivals = refractor.arrivals
    inner = abs(arrivals.stations[:, None] - np.unique(arrivals.source_x[refractor.chosen])).min()
    if composite.extrapolated and inner > 2 * arrivals.spacing:
        yield Message("extrapolated_reciprocal_time", layer=Ordinal(refractor.number))
    if method is Method.GRM and (family := refractor.family).disagrees:
        cause = Message("xy_hidden_layer")
        if family.smoothest <= family.calculated:
            cause = Message("xy_slow_layer")
        yield Message(
            "xy_disagrees",
            layer=Ordinal(refractor.number),
            optimum=Length(family.smoothest),
            implied=Length(family.calculated),
            cause=cause,
        )
