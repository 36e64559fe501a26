"""A handful of different models that all fit the picks."""

from collections.abc import Iterator, Sequence

import numpy as np

from mintrop.layered.bands.depths import NORMAL_95, Weighted, depth_slopes
from mintrop.layered.inversion.fit import LayeredFit
from mintrop.layered.model.editing import unlocked
from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.rays.tracing import rms
from mintrop.layered.section import ModelStage

MOST_MODELS = 5

EQUIVALENT_MISFIT = 1.1
"""A model fits if its misfit is within this factor of the best model's, or within half the pick error."""

LEAST_DIFFERENCE = 0.015
"""A model is shown only if its deepest refractor differs from that of each shown before by this share, on average."""


def alternatives(fits: Sequence[Weighted]) -> tuple[ModelStage, ...]:
    """The deepest and the shallowest model of the best one's structure, and the other probable models."""
    best = fits[0].fit
    x = best.arrivals.stations
    most = max(EQUIVALENT_MISFIT * best.misfit, 0.5 * rms(best.arrivals.picks.error))
    shown = list[ModelStage]()
    for stage in _candidates(best, fits):
        depth = stage.model.depths(x)[-1]
        apart = min(abs(model.depths(x)[-1] - depth).mean() for model in (best.model, *(each.model for each in shown)))
        if (
            apart > LEAST_DIFFERENCE * depth.mean()
            and stage.misfit <= most
            and all(each.name != stage.name for each in shown)
        ):
            shown.append(ModelStage(stage.name, unlocked(stage.model), stage.misfit))
    return tuple(shown[:MOST_MODELS])


def _candidates(best: LayeredFit, fits: Sequence[Weighted]) -> Iterator[ModelStage]:
    """The first two have the mean depth of the last refractor at either end of its band, and all else to match."""
    mean = depth_slopes(best, best.ground.count - 1, best.arrivals.stations).mean()
    response = best.uncertainty.factor.solve(mean.matrix(best.unknowns.size).toarray()[0])
    step = NORMAL_95 * response / np.sqrt(max(float(mean(response)[0]), 1e-30))
    for name, side in (("Deeper", 1), ("Shallower", -1)):
        state = best.trial(side * step)[0]
        yield ModelStage(name, state.ground.model, rms(best.arrivals.picks.time - state.rays.time))
    for fit, _ in sorted(fits[1:], key=lambda each: -each.weight):
        yield ModelStage(_difference(fit.model, best.model), fit.model, fit.misfit)


def _difference(model: LayeredModel, best: LayeredModel) -> str:
    """A name for a model, by the first way in which its kind differs from the best one's."""
    if len(model.layers) != len(best.layers):
        return f"{len(model.layers)} layers"
    for number, (own, other) in enumerate(zip(model.layers, best.layers, strict=True), 1):
        if np.sign(own.gradient.power) != np.sign(other.gradient.power):
            return f"Layer {number} {('slower at depth', 'uniform', 'graded')[int(np.sign(own.gradient.power)) + 1]}"
        if len(own.top.steps) != len(other.top.steps):
            return "With a fault" if len(own.top.steps) > len(other.top.steps) else "Without a fault"
        if len(own.contacts) != len(other.contacts):
            return f"Layer {number} with {'more' if len(own.contacts) > len(other.contacts) else 'fewer'} zones"
        if bool(own.variation) != bool(other.variation):
            return f"Layer {number} {'varying' if own.variation else 'the same'} along the line"
    return "The fault elsewhere"
