"""The priors of one ground model, as equations in its unknowns."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import scipy

from mintrop.layered.inversion.data_terms import GEOPHONES, MODEL_ERROR, SHOTS
from mintrop.layered.inversion.ground import Ground, LayerProfile
from mintrop.layered.inversion.priors import LogNormal, Priors, RockHead, tempering
from mintrop.layered.inversion.unknowns import Key, Linear, Unknowns
from mintrop.numerics.arrays import Floats
from mintrop.survey.arrivals import Arrivals

VELOCITY_DEVIATION = 1.5
"""The standard deviation of a log velocity about that of the median pick. It only keeps an unmeasured one finite."""

DIP_TERM, TOPOGRAPHY_TERM, THROW_TERM = 0.3, 0.2, 0.5
"""The standard deviations of the terms of a trend, as shares of the refractor's depth."""

DEGREES_OF_FREEDOM = 4.0
"""Of the Student's t distribution of statics and curvature: one loose geophone or one pocket leaves the rest alone."""

WEAK_JUMP, JUMP_DEVIATION = 0.15, 0.075
"""Where ln(V) rises by less than the first across a refractor, the shortfall has the second as its deviation."""

WHITE, CORRELATED = 0.1, 0.2
"""Neighbouring residuals are taken as noise up to the first correlation, and as model error from the second."""

WHITE_SHARE = 0.3
"""The share of the penalties that a model pays if its residuals are noise."""

ROCK_HEAD = {RockHead.UNKNOWN: 1.0, RockHead.SMOOTH: 1 / 3, RockHead.ROUGH: 3.0}
"""The factor on the curvature of the deepest refractor."""


@dataclass(frozen=True, eq=False)
class PriorTerm:
    """Equations `rows(unknowns) = mean`, each with the standard deviation `median`.

    With a `spread`, that standard deviation is itself log-normal, with this deviation of its logarithm, and the picks
    estimate it. With `freedom`, the equations' errors follow Student's t distribution. A term of the `whole_line`
    meets every pick at once, so it is weighed against the tempered likelihood.
    """

    key: Key
    rows: Linear
    mean: Floats | float = 0.0
    median: float = 1.0
    spread: float = 0.0
    freedom: float = np.inf
    whole_line: bool = False


def estimated(key: Key, rows: Linear, prior: LogNormal, unit: float = 1.0, freedom: float = np.inf) -> PriorTerm:
    """A term with a mean of zero, whose deviation has this prior, in this `unit`."""
    return PriorTerm(key, rows, 0.0, prior[0] * unit, math.log(prior[1]), freedom)


def fixed(key: Key, rows: Linear, mean: Floats | float, deviation: Floats | float) -> PriorTerm:
    """A term whose mean and deviation are given."""
    return PriorTerm(key, rows * (1 / deviation), mean / deviation)


def one_sided(key: Key, slopes: Linear, shortfall: Floats, deviation: float, vector: Floats) -> PriorTerm:
    """A term that keeps quantities above a limit, of which they fall short by `shortfall` at the `vector`.

    `slopes` are their derivatives. A softplus gives the positive part of the shortfall, which has this `deviation`.
    """
    scaled = shortfall / deviation
    rows = slopes * (-scipy.special.expit(scaled) / deviation)
    return PriorTerm(key, rows, rows(vector) - np.logaddexp(0, scaled))


def _log_normal(key: Key, rows: Linear, prior: LogNormal) -> PriorTerm:
    return fixed(key, rows, math.log(prior[0]), max(math.log(prior[1]), 1e-3))


def rise_prior(priors: Priors, index: int, count: int) -> LogNormal:
    """The prior of a layer's rise, among `count` layers."""
    return priors.cover_rise if index == 0 else priors.rock_rise if index == count - 1 else priors.middle_rise


def effect_terms(arrivals: Arrivals, priors: Priors, unknowns: Unknowns, noise: float) -> Iterator[PriorTerm]:
    """The priors of the statics and of the model error. `noise` is in pick errors."""
    error = float(np.median(arrivals.picks.error))
    yield estimated(SHOTS, unknowns.each(SHOTS), priors.shot_statics, error)
    yield estimated(GEOPHONES, unknowns.each(GEOPHONES), priors.geophone_statics, error, DEGREES_OF_FREEDOM)
    yield estimated(MODEL_ERROR, unknowns.each(MODEL_ERROR), priors.model_error, noise * error)


def prior_terms(ground: Ground, priors: Priors, unknowns: Unknowns, vector: Floats) -> Iterator[PriorTerm]:
    """The priors of the layers, linearised about the `vector` of this ground."""
    grid = ground.grid
    arrivals = grid.arrivals
    apparent = math.log(np.median(arrivals.distance / arrivals.picks.time))

    def whole_line(term: PriorTerm) -> PriorTerm:
        return replace(term, median=math.sqrt(tempering(priors, len(arrivals))), whole_line=True)

    for key, values in ground.values.items():
        name, index = key
        rows = unknowns.each(key)
        if name == "velocity":
            yield fixed(key, rows, apparent, VELOCITY_DEVIATION)
        elif name == "thickness":
            yield whole_line(_log_normal(key, rows, (ground.reference[index], priors.thickness)))
            yield _velocity_jump(ground, index, unknowns, vector)
        elif name == "gradient":
            yield whole_line(_log_normal(key, rows.row(0), rise_prior(priors, index, ground.count)))
            yield _log_normal(("scale", index), rows.row(1), priors.gradient_scale)
        elif name == "trend":
            yield fixed(key, rows, 0.0, np.r_[DIP_TERM, TOPOGRAPHY_TERM, np.full(len(values) - 2, THROW_TERM)])
        elif name == "relief":
            yield from _relief(ground, priors, index, rows)
        elif name == "variation":
            reach = 2 * max(np.diff(grid.variation_x)[0], ground.usual_depth(index + 1))
            yield estimated(key, innovations(rows, grid.variation_x, reach), priors.variation)
        elif len(values):  # a contact or a fault is as likely anywhere, so this only limits its step
            yield fixed(key, rows, values, arrivals.spacing)


def _relief(ground: Ground, priors: Priors, index: int, nodes: Linear) -> Iterator[PriorTerm]:
    """A stationary process with the spectrum 1 / (1 / (4 relief**2) + (k depth)**4 / curvature**2)."""
    x = ground.grid.x
    gap = np.diff(x) / max(ground.usual_depth(index), ground.grid.arrivals.spacing)
    share = (np.r_[gap, 0] + np.r_[0, gap]) / 2
    yield estimated(("relief", index), nodes * np.sqrt(np.minimum(share / 4, 1) + 1e-6), priors.relief)
    if len(x) > 2:
        bends = Linear(
            np.column_stack([nodes.column[:-2], nodes.column[1:-1], nodes.column[2:]]),
            np.column_stack([1 / gap[:-1], -1 / gap[:-1] - 1 / gap[1:], 1 / gap[1:]]),
        )
        unit = ROCK_HEAD[priors.rock_head] if index == ground.count - 1 else 1.0
        yield estimated(("curvature", index), bends * share[1:-1] ** -0.5, priors.curvature, unit, DEGREES_OF_FREEDOM)


def innovations(nodes: Linear, x: Floats, reach: float) -> Linear:
    """The independent innovations of a process whose correlation falls as exp(-distance / reach)."""
    kept = np.r_[0.0, np.exp(-np.diff(x) / reach)]
    before = nodes.row(np.maximum(np.arange(len(x)) - 1, 0))
    return (nodes + before * -kept) * (1 - kept**2) ** -0.5


def _velocity_jump(ground: Ground, index: int, unknowns: Unknowns, vector: Floats) -> PriorTerm:
    """Each zone of a refractor is faster than the base of the layer above it."""
    upper, lower = ground.model.layers[index : index + 2]
    x = np.array(sorted([*upper.contacts, *lower.contacts, np.inf]))
    above, below = (np.searchsorted(layer.contacts, x) for layer in (upper, lower))
    jump = np.log(lower.velocities)[below] - np.log(upper.velocities)[above] - ground.profiles[index].rise
    base = ground.velocity_slopes(index, unknowns).row(above)
    base += ground.profile_slopes(index, unknowns).row(LayerProfile._fields.index("rise"))
    slopes = ground.velocity_slopes(index + 1, unknowns).row(below) + base * -1.0
    return one_sided(("jump", index), slopes, WEAK_JUMP - jump, JUMP_DEVIATION, vector)


def log_prior(ground: Ground, priors: Priors, correlation: float) -> float:
    """The log prior probability of a model's structure, but for a constant.

    Layers, faults and contacts are what a wrong kind of model buys misfit with. So they cost in full while
    neighbouring residuals have a `correlation`, and less in a model that leaves only noise. The same
    doubt falls on the evidence for a uniform cover, which is rare.
    """
    contacts = [layer.locked_contacts.count(False) for layer in ground.template.layers]
    inverted = sum(layer.gradient.power < 0 and not layer.gradient.locked for layer in ground.model.layers)
    additions = (
        priors.layer_penalty * (ground.count - 2)
        + priors.fault_penalty * (~ground.fixed_faults).sum()
        + priors.cover_contact_penalty * contacts[0]
        + priors.contact_penalty * sum(contacts[1:])
    )
    uniform = priors.uniform_penalty * (("gradient", 0) not in ground.values)
    doubt = np.interp(correlation, (WHITE, CORRELATED), (0, 1))
    share = WHITE_SHARE + (1 - WHITE_SHARE) * doubt
    return -float(share * additions + doubt * uniform + priors.inversion_penalty * inverted)
