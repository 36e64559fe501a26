"""What is assumed of the ground where the picks are silent. docs/refinement.md states every figure here.

Each assumption is a set of linear equations in the unknowns that are expected to hold to within a standard deviation.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mintrop.layered.model.gradient import Gradient
from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.problem import Problem
from mintrop.layered.unknowns import Unknowns
from mintrop.numerics.arrays import Floats, Ints
from mintrop.numerics.fitting import between_nodes


class GradientPrior(NamedTuple):
    """The medians of a gradient's rise and relative scale (see `shape_of`), and the deviations of their logarithms."""

    medians: tuple[float, float]
    deviations: tuple[float, float]


COVER = GradientPrior((0.55, 0.35), (0.55, 1.0))
MIDDLE = GradientPrior((0.15, 1.0), (0.8, 1.2))
BEDROCK = GradientPrior((0.3, 0.3), (0.6, 1.0))
SLOW_BASE = GradientPrior((0.3, 1.0), (0.8, 0.5))
"""A layer whose velocity falls with depth. First arrivals cannot show that, so it is tried only with a borehole."""

UNEVEN = (1.75, 0.75)
"""Each gradient and each variation has a chance of 70 %, which counts as so many seen and so many not seen."""

VARIATION, MOST_VARIATION, PERSISTENCE = 0.04, 0.08, 0.6
"""A variation's usual and greatest standard deviation, as a share, and its correlation from one node to the next."""


TRIGGER, GEOPHONE = 0.7, 0.4
"""The usual delays of a shot and of a geophone, as shares of the pick error."""

MOST_DELAY, DELAY_TAILS = 1.4, 300.0
"""The picks may raise those by this factor, and a few delays may be far larger. With more freedom than this, delays
would take the place of thin soil and of relief."""

ROUGHNESS_TAILS = 3.0
"""The bends of a refractor follow Student's t, so that a pocket can be steep without making all the rest rough."""

UNSTATED = 0.45
"""Where the picks have no errors, delays are scaled by this share of the assumed one, which is only a guess."""

LAYER_ODDS, CONTACT_ODDS, STEP_ODDS = -1.0, -3.0, -4.0
"""The logarithms of the odds on a further layer, and on a contact and a fault at any one place that is tried."""

COVER_CONTACT_ODDS, SLOW_BASE_ODDS = -10.0, -2.5
"""The same on a contact in the top layer, which one misplaced shot can mimic, and on `SLOW_BASE`."""

VELOCITY_RANGE, ZONE_DRIFT = 0.7, 0.05
"""A log velocity is expected within the first of the start's. Many small zones keep their steps within the second."""

WIDTH = 5
"""The most unknowns in one equation."""


@dataclass(frozen=True, eq=False)
class Assumption:
    """Equations `sum(factor * unknown[index]) = value`, each expected to hold within `usual` times `unit`.

    With `limits`, the picks estimate that standard deviation between them, and `usual` counts as `certainty`
    observations of it. With `tails`, the errors follow Student's t with that many degrees of freedom, so that a few
    may be large.
    """

    name: str
    index: Ints
    factor: Floats
    value: Floats | float
    usual: float = 1.0
    unit: Floats | float = 1.0
    limits: tuple[float, float] | None = None
    certainty: float = 0.0
    tails: float = np.inf


def gradient_prior(model: LayeredModel, index: int) -> GradientPrior:
    """The prior of one layer's gradient."""
    if model.layers[index].gradient.power < 0:
        return SLOW_BASE
    return COVER if index == 0 else BEDROCK if index == len(model.layers) - 1 else MIDDLE


def usual_gradient(prior: GradientPrior, thickness: float) -> Gradient:
    """The gradient at the medians of a prior."""
    rise, scale = prior.medians
    return Gradient.rising(-rise if prior is SLOW_BASE else rise, thickness, scale * thickness)


def log_odds(problem: Problem, model: LayeredModel) -> float:
    """The logarithm of the prior probability of a model's kind: which layers are graded or vary, and its breaks.

    Ground that is uneven in one way tends to be so in others. So the gradients and variations share one chance of
    being there, which has a beta distribution.
    """
    steps = len({x for layer in model.layers[1:] for x in layer.top.steps} - set(problem.faults))
    odds, powers = STEP_ODDS * steps + LAYER_ODDS * len(model.layers), [each.gradient.power for each in model.layers]
    for index, layer in enumerate(model.layers):
        contacts = layer.locked_contacts.count(False) * (not layer.varies_smoothly)
        odds += (CONTACT_ODDS if index else COVER_CONTACT_ODDS) * contacts + SLOW_BASE_ODDS * (powers[index] < 0)
    present = np.count_nonzero(powers) + sum(bool(layer.variation) for layer in model.layers)
    counts = np.add(UNEVEN, (present, 2 * len(model.layers) - present))
    return float(odds + _log_beta(*counts) - _log_beta(*UNEVEN))


def _log_beta(one: float, other: float) -> float:
    return math.lgamma(one) + math.lgamma(other) - math.lgamma(one + other)


def assumptions(problem: Problem, unknowns: Unknowns) -> Iterator[Assumption]:
    """Everything that is assumed of these unknowns."""
    yield _near_the_start(problem, unknowns)
    error = float(np.median(problem.arrivals.picks.error)) * (1.0 if problem.arrivals.errors_known else UNSTATED)
    for name, places, share in (("triggers", unknowns.triggers, TRIGGER), ("geophones", unknowns.geophones, GEOPHONE)):
        limits = 0.02 * error, MOST_DELAY * share * error
        yield Assumption(name, places[:, None], np.ones((1, 1)), 0.0, share * error, 1.0, limits, 2, DELAY_TAILS)
    for index, layer in enumerate(unknowns.model.layers):
        if index:
            yield _roughness(problem, unknowns, index)
        if layer.variation:
            yield _variation(unknowns.variations[index], index)
        if len(zones := unknowns.zones[index]) == len(problem.start.layers[index].velocities) and layer.varies_smoothly:
            steps = -np.diff(np.log(problem.start.layers[index].velocities))
            yield Assumption(f"zones {index}", np.c_[zones[:-1], zones[1:]], np.array([[-1.0, 1]]), steps, ZONE_DRIFT)


def _near_the_start(problem: Problem, unknowns: Unknowns) -> Assumption:
    """Loose bounds on every unknown of the model, and the prior of each gradient."""
    start, spacing = problem.start, problem.arrivals.spacing
    centre, slack = unknowns.values.copy(), np.full(len(unknowns.values), 4 * spacing)
    centre[unknowns.drapes], slack[unknowns.drapes], slack[unknowns.steps] = 0.5, 1.0, spacing / 3
    for index, layer in enumerate(unknowns.model.layers):
        edges = np.r_[start.ground.x[0], layer.contacts, start.ground.x[-1]]
        centre[unknowns.zones[index]] = -np.log(start.layers[index].velocity_at((edges[1:] + edges[:-1]) / 2))
        slack[unknowns.zones[index]] = VELOCITY_RANGE
        if layer.gradient.power:
            prior = gradient_prior(unknowns.model, index)
            centre[unknowns.shapes[index]], slack[unknowns.shapes[index]] = np.log(prior.medians), prior.deviations
        if index:
            depth = max(problem.thicknesses[:index].sum(), spacing)
            centre[unknowns.nodes[index]] = start.elevations(layer.top.ramp_x)[index]
            slack[unknowns.nodes[index]] = depth * np.sqrt(min(len(layer.top), 50))
    others = np.concatenate([unknowns.triggers, unknowns.geophones, *unknowns.variations])
    places = np.setdiff1d(np.flatnonzero(unknowns.free), others)
    return Assumption("start", places[:, None], np.ones((1, 1)), centre[places], unit=slack[places])


def _roughness(problem: Problem, unknowns: Unknowns, index: int) -> Assumption:
    """Each change of a refractor's slope, less a share of the ground's, over the root of the distance that it takes.

    A plane costs nothing, whatever its dip, and nor does the throw of a step.
    """
    x, spacing, nodes = unknowns.model.layers[index].top.x, problem.arrivals.spacing, unknowns.nodes[index]
    first = np.flatnonzero(np.diff(x) > 0)
    run, left, right = x[first + 1] - x[first], first[:-1], first[1:]
    places = np.column_stack([left, left + 1, right, right + 1])
    bends = np.column_stack([1 / run[:-1], -1 / run[:-1], -1 / run[1:], 1 / run[1:]])
    ground = (bends * unknowns.model.ground.at(x)[places]).sum(axis=1)
    index_, factor = np.c_[nodes[places], 0 * left + unknowns.drapes[index - 1]], np.c_[bends, -ground]
    depth = max(problem.thicknesses[:index].sum(), 0.1 * spacing)
    usual, *limits = (0.1 * depth / (spacings * spacing) ** 1.5 for spacings in (3.0, 15.0, 0.2))  # strays by a tenth
    unit = np.sqrt((run[1:] + run[:-1]) / 2)
    return Assumption(
        f"roughness {index}", index_, factor, 0.0, usual, unit, (limits[0], limits[1]), 0.3, ROUGHNESS_TAILS
    )


def _variation(places: Ints, index: int) -> Assumption:
    """A first-order autoregression along the line."""
    factor = np.tile([-PERSISTENCE, 1.0], (len(places), 1)) / np.sqrt(1 - PERSISTENCE**2)
    factor[0] = 0.0, 1.0
    pairs = np.c_[np.r_[places[0], places[:-1]], places]
    return Assumption(f"variation {index}", pairs, factor, 0.0, VARIATION, 1.0, (0.003, MOST_VARIATION), 3)


def drilled_depths(problem: Problem, unknowns: Unknowns) -> Assumption:
    """The depth that each held borehole gives its refractor. These are measurements, and not part of the prior."""
    holds, model = problem.holds, unknowns.model
    index, factor, value = np.zeros((len(holds.depths), 2), np.int64), np.zeros((len(holds.depths), 2)), []
    for row, (layer, x, depth) in enumerate(holds.depths):
        around, factor[[row]] = between_nodes(model.layers[layer].top.ramp_x, np.array([x]))
        index[row] = unknowns.nodes[layer][around[0]]
        value.append(float(model.ground.at(x)) - depth)
    return Assumption("boreholes", index, factor, np.array(value), unit=holds.errors)
