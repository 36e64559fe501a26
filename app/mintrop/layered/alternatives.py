"""A handful of different models that all fit the picks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from mintrop.layered.bands import NORMAL_95, optimism
from mintrop.layered.fit import Fit, Report
from mintrop.layered.model.editing import unlocked
from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.rays.tracing import rms
from mintrop.layered.section import Stage
from mintrop.layered.weighing import Weighted

MOST, PASSES = 5, 2

ALIKE = 1.1
"""A model fits if the RMS of its residuals, in units of their errors, is within this factor of the best model's."""

DIFFERENT = 0.015
"""A model is shown only if its deepest refractor differs from that of each shown before by this share, on average."""

ROUGHER = 30.0


def alternatives(fits: Sequence[Weighted], check: Report) -> tuple[Stage, ...]:
    """The deepest and the shallowest model of the best kind, the other probable kinds, and a rougher refractor."""
    best, shown = fits[0].fit, list[Stage]()
    x = best.arrivals.stations
    for name, fit in _candidates(best, fits, check):
        depth, models = fit.model.depths(x)[-1], [best.model, *(stage.model for stage in shown)]
        apart = min(abs(model.depths(x)[-1] - depth).mean() for model in models)
        new = apart > DIFFERENT * depth.mean() or all(len(model.layers) != len(fit.model.layers) for model in models)
        if new and rms(fit.weight * fit.residual) <= max(ALIKE * rms(best.weight * best.residual), 0.5):
            shown.append(
                Stage(name + " (2)" * any(stage.name == name for stage in shown), unlocked(fit.model), fit.misfit)
            )
        if len(shown) == MOST:
            break
    return tuple(shown)


def _candidates(best: Fit, fits: Sequence[Weighted], check: Report) -> Iterator[tuple[str, Fit]]:
    yield from ((name, _extreme(best, side, check)) for name, side in (("Deeper", -1), ("Shallower", 1)))
    for fit, _ in sorted(fits[1:], key=lambda each: -each.weight):
        yield _difference(fit.model, best.model), fit
    rough = replace(best.problem, smoothing=best.problem.smoothing / ROUGHER)
    yield "Rougher", Fit(rough, best.model, best, (best.rays, best.extras)).settled(PASSES, check)


def _extreme(best: Fit, side: int, check: Report) -> Fit:
    """The velocities that go with the last refractor at one end of the band of its mean depth, and the depths anew."""
    unknowns, mean = best.unknowns, np.zeros(len(best.unknowns.values))
    mean[unknowns.nodes[-1]] = 1 / len(unknowns.nodes[-1])
    response = best.posterior.factor.solve(mean)
    step = side * NORMAL_95 * np.sqrt(optimism(best) / max(float(mean @ response), 1e-30)) * response
    model = best.stepped(step)
    layers = [
        replace(each, gradient=replace(each.gradient, locked=True))
        if each.gradient.power
        else replace(each, locked_velocities=(True,) * len(each.velocities))
        for each in model.layers
    ]
    return best.after(LayeredModel(tuple(layers))).settled(PASSES, check)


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
