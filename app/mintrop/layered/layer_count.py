"""Whether the picks call for fewer layers than a start has, or for more."""

from collections.abc import Callable

import numpy as np

from mintrop.layered.fit import HOPELESS, Fit
from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.priors import gradient_prior
from mintrop.layered.regrading import merged
from mintrop.layered.search import Search

CLOSE = 12.0
"""Two numbers of layers whose log odds are closer than this are both simplified before one is chosen."""

LEAST_CONTRAST, LEAST_RAYS = 1.1, 0.02
"""A further layer must be this much faster than the one above it, and give this share of the first arrivals."""

POOR = 1.4
"""With residuals of this variance or correlation, a further layer is tried under three or more."""

STEEP = 1.5
"""So it is where a gradient is this many deviations steeper than usual, and may stand for two layers."""

FAR_AHEAD = 40.0
"""Log odds that only a strong contact could make up."""

UNEVEN = 1.4
"""A refractor whose velocity varies along the line by this factor may hold a contact."""

Start = Callable[[int], LayeredModel | None]
"""Gives a starting model of so many layers; None if that number is not possible."""


def choose_count(
    first: Search, start: Start, begin: Callable[[LayeredModel, Fit | None], Search]
) -> tuple[Search, list[Search]]:
    """The search with the most probable number of layers, and the others that were made."""
    best, others = first, list[Search]()
    for change in (-1, 1):
        count = len(first.best.model.layers) + change
        while (change < 0 or _may_lack_a_layer(best.best, count)) and (model := start(count)):
            trial = begin(model, best.best)
            if change < 0 and not _better(trial, best) and not _sound(best.best):
                trial = max(trial, begin(_merged(best.best), None), key=lambda each: each.best.odds_over(first.best))
            if not _better(trial, best):
                others += [trial] * _sound(trial.best)
                break
            others += [best] * _sound(best.best)
            best, count = trial, count + change
    return best, others


def _better(trial: Search, best: Search) -> bool:
    more = len(trial.best.model.layers) - len(best.best.model.layers)
    if more > 0 and not _sound(trial.best):
        return False
    if abs(trial.best.odds_over(best.best)) < CLOSE:
        trial.simplify()
        best.simplify()
    return trial.best.odds_over(best.best) > 0


def _may_lack_a_layer(fit: Fit, count: int) -> bool:
    noisy = fit.arrivals.errors_known and fit.scales.variance > POOR
    shapes = [
        (fit.unknowns.values[places], gradient_prior(fit.model, n)) for n, places in enumerate(fit.unknowns.shapes)
    ]
    steep = any(len(own) and own[0] > np.log(prior.medians[0]) + STEEP * prior.deviations[0] for own, prior in shapes)
    return count == 3 or noisy or steep or fit.scales.correlation > POOR


def break_may_do(trial: Fit, rival: Fit) -> bool:
    """Whether a fault or a contact might let a trial beat its rival, which has another number of layers.

    A trial with more layers must be close already. For one with fewer, a break can stand in for a layer, unless the
    rival fits to the noise without any, is far ahead, and the trial's refractors are about even.
    """
    if len(trial.model.layers) >= len(rival.model.layers):
        return trial.odds_over(rival) > HOPELESS
    variations = [layer.variation.factor for layer in trial.model.layers[1:] if layer.variation]
    return (
        any(len(layer.contacts) or len(layer.top.steps) for layer in rival.model.layers)
        or not _sound(rival)
        or max(rival.scales.variance, rival.scales.correlation) > POOR
        or trial.odds_over(rival) > -FAR_AHEAD
        or any(factor.max() > UNEVEN * factor.min() for factor in variations)
    )


def _contrasts(fit: Fit) -> np.ndarray:
    x = fit.arrivals.stations
    return np.median(fit.model.velocities(x)[1:] / fit.model.velocities(x)[:-1], axis=1)


def _sound(fit: Fit) -> bool:
    """Whether every refractor is faster than its cover, and gives first arrivals."""
    shares = np.bincount(fit.rays.layer, minlength=len(fit.model.layers) + 1)[2:] / len(fit.rays.layer)
    return bool((_contrasts(fit) > LEAST_CONTRAST).all() and (shares > LEAST_RAYS).all())


def _merged(fit: Fit) -> LayeredModel:
    return merged(fit.model, int(_contrasts(fit).argmin()), fit.arrivals.stations)


def count_note(first: Fit, best: Fit, others: list[Search]) -> tuple[str, ...]:
    """Why the number of layers changed, and whether another number is about as probable."""
    old, new = len(first.model.layers), len(best.model.layers)
    fits = f"{1e3 * best.net_misfit:.2f} ms against {1e3 * first.net_misfit:.2f} ms after shot and geophone delays"
    graded = any(layer.gradient.power for layer in best.model.layers)
    changed = (
        f"Refinement went from {old} layers to {new}, because {new} fit the picks better: {fits}."
        if new > old
        else f"Refinement went from {old} layers to {new}. With "
        f"{'velocity that rises with depth' if graded else 'changes along the line'}, {new} explain the picks about as "
        f"well ({fits}), so the picks do not call for more."
    )
    rivals = [len(each.best.model.layers) for each in others if each.best.odds_over(best) > -3]
    return (
        *[changed + " Set the number of layers to overrule this."] * (new != old),
        *(f"{count} layers are about as probable as {new}. A borehole would tell." for count in rivals),
    )
