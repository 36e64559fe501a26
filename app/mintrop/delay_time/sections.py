"""The depth section of a delay-time method."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mintrop.delay_time.analysis import Analysis
from mintrop.delay_time.depths import layered_model, migrate, thicknesses
from mintrop.delay_time.diagnostics import doubts_about
from mintrop.delay_time.intercepts import Intercepts
from mintrop.delay_time.refractor import Refractor
from mintrop.delay_time.settings import Method
from mintrop.delay_time.velocity import Velocity
from mintrop.layered.section import DepthSection
from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal, Speed
from mintrop.numerics.arrays import Bools, Floats
from mintrop.survey.errors import MintropError


def delay_time_section(analysis: Analysis, method: Method) -> DepthSection:
    """The depth section by one method, or an error that says what the picks lack for it.

    The plus-minus, GRM and time-term methods differ in how they get each refractor's delay time under a station:

        plus-minus   (t_forward + t_reverse - t_reciprocal) / 2      (Hagedoorn, 1959)
        GRM          (t_AY + t_BX - t_AB - XY / V) / 2               (Palmer, 1980)
        time-term    a in t = a(shot) + a(receiver) + L / V          (Scheidegger and Willmore, 1957)

    `thicknesses` turns the delay times into normal thicknesses, and `migrate` those into elevations. The intercept
    method takes its planes from `Intercepts`.

    Parameters
    ----------
    analysis
        The arrivals with their layers and velocities, in metres, seconds and m/s.
    method
        Which of these methods gives the delay times.
    """
    arrivals = analysis.arrivals
    refractors = analysis.refractors
    inside = analysis.arrivals.is_station
    velocities = [analysis.cover, *(analysis.velocity(index, method) for index in range(1, analysis.count))]
    _require_rising(velocities, arrivals.stations)
    if method is Method.INTERCEPT:
        tops, thickness, covered = _planes(analysis)
    else:
        delays, known = zip(
            *(_delays(r, method, v) for r, v in zip(refractors, velocities[1:], strict=True)), strict=True
        )
        thickness = thicknesses(arrivals.nodes, delays, velocities)
        covered = np.array(known)
        tops = migrate(arrivals, thickness)
    normal_depth = np.cumsum(thickness.clip(0), axis=0)[:, inside]
    section = DepthSection(
        layered_model(arrivals, tops, velocities), method.value, arrivals.stations, covered, normal_depth
    )
    return replace(section, notes=(*arrivals.notes, *doubts_about(section, analysis, method, thickness[:, inside])))


def _delays(refractor: Refractor, method: Method, velocity: Velocity) -> tuple[Floats, Bools]:
    """The delay at every node, and whether it is measured at each station."""
    arrivals = refractor.arrivals
    terms = refractor.terms
    x = arrivals.stations
    inside = arrivals.is_station
    if method is Method.TIME_TERM:
        terms = (
            terms if velocity.values == terms.velocity.values else refractor.problem.solve(refractor.chosen, velocity)
        )
        return terms.delay, terms.covered[inside]
    delay = refractor.composite.plus
    covered = refractor.composite.both
    if method is Method.GRM:
        curve = refractor.grm
        near = abs(x[:, None] - curve.x).min(axis=1) <= 0.55 * arrivals.spacing
        delay = np.where(near, np.interp(x, curve.x, curve.time_depth(velocity.at(curve.x))), delay)
        covered = near | covered
    return terms.delay + np.interp(arrivals.nodes, x, delay - terms.delay[inside]), covered


def _planes(analysis: Analysis) -> tuple[Floats, Floats, Bools]:
    """The tops and normal thicknesses at the nodes from intercept times, which measure only under the sources."""
    arrivals = analysis.arrivals
    intercepts = Intercepts(analysis)
    tops = np.vstack([arrivals.ground.elevation_at(arrivals.nodes), intercepts.elevations(arrivals.nodes)])
    depths = np.vstack([0 * tops[0], (tops[0] - tops[1:]) * np.cos(intercepts.dips)[:, None]])
    sources = [intercepts.found.x[intercepts.found.layer == number] for number in range(2, analysis.count + 1)]
    covered = [abs(arrivals.stations[:, None] - x).min(axis=1) <= 1.05 * arrivals.spacing for x in sources]
    return np.minimum.accumulate(tops), np.diff(depths, axis=0), np.array(covered)


def _require_rising(velocities: Sequence[Velocity], x: Floats) -> None:
    for index in range(1, len(velocities)):
        upper = velocities[index - 1].mean(x)
        lower = velocities[index].mean(x)
        if lower <= 1.02 * upper:
            raise MintropError(
                Message(
                    "no_head_wave",
                    layer=Ordinal(index + 1),
                    velocity=Speed(lower),
                    above=Ordinal(index),
                    upper=Speed(upper),
                )
            )
