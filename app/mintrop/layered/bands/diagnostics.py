"""What a reader of a refined section must be told."""

from collections.abc import Iterator

import numpy as np

from mintrop.layered.bands.depths import no_faster, spikes
from mintrop.layered.curvature import direct_wave_rise
from mintrop.layered.inversion.data_terms import GEOPHONES, SHOTS
from mintrop.layered.inversion.fit import LayeredFit
from mintrop.layered.inversion.priors import Cover
from mintrop.layered.model.layers import FASTEST, HALF_STEP, SLOWEST
from mintrop.layered.rays.tracing import trace
from mintrop.messages.message import Message
from mintrop.messages.quantities import Duration, Length, Ordinal, Position, Speed
from mintrop.numerics.arrays import Bools
from mintrop.numerics.fitting import robust_scale

LEAST_JUMP = 1.15
"""Under a graded layer, a smaller jump of velocity than this is no sharp boundary."""

OUTLIER_THRESHOLD = 4.0
"""A pick that is off by this many times the noise is counted as wild. It has under a third of its weight."""

LARGE_STATIC = 4.0
"""A static of this many times the scatter of the picks, and over 1 ms, is named."""


def resolving_rays(fit: LayeredFit) -> Bools:
    """The rays of a layer between two others count only where those would be late by more than the noise."""
    picks = fit.arrivals.picks
    layer = fit.rays.layer
    between = (layer > 1) & (layer < len(fit.model.layers))
    if not between.any():
        return np.full(len(picks), True)
    others = [trace(fit.model, picks.take(between), layers=layer[between] + side).time for side in (-1, 1)]
    lead = np.full(len(picks), np.inf)
    lead[between] = np.min(others, axis=0) - fit.rays.time[between]
    return lead > 1.5 * picks.error * fit.hyperparameters.noise


def unseen_notes(seen: Bools) -> Iterator[Message]:
    """Where a layer between two others gives no first arrivals."""
    for number, row in enumerate(seen[:-1], 2):
        if 0 < row.mean() < 0.8:
            yield Message("layer_unseen", layer=Ordinal(number), count=int((~row).sum()), stations=len(row))


def model_notes(fit: LayeredFit) -> Iterator[Message]:
    """What is doubtful in the velocities, the survey and the picks."""
    model = fit.model
    x = fit.arrivals.stations
    hidden = np.r_[0, no_faster(model, x).sum(axis=1)]
    for index, layer in enumerate(model.layers):
        if not (fit.rays.layer == index + 1).any() and not all(layer.locked_velocities):
            yield Message("layer_without_rays", layer=Ordinal(index + 1))
        if hidden[index]:
            yield Message("hardly_faster", count=int(hidden[index]), stations=len(x), layer=Ordinal(index + 1))
        if min(layer.velocities) <= SLOWEST or max(layer.velocities) >= FASTEST:
            yield Message("velocity_ran_away", layer=Ordinal(index + 1))
    if np.ptp(fit.arrivals.forward) == 0:
        yield Message("not_reversed")
    if wild := int((abs(fit.residual) > OUTLIER_THRESHOLD * max(robust_scale(fit.residual), 1.0)).sum()):
        yield Message("wild_picks", factor=OUTLIER_THRESHOLD, count=wild)


def boundary_notes(fit: LayeredFit) -> Iterator[Message]:
    """Refractors that are hardly a boundary, and steps that nobody marked."""
    model = fit.model
    x = fit.arrivals.stations
    jumps = np.median(model.top_velocities(x)[1:] / model.base_velocities(x)[:-1], axis=1)
    for index in np.flatnonzero(jumps < LEAST_JUMP).tolist():
        if model.layers[index].gradient.power > 0:
            yield Message("gradual_boundary", layer=Ordinal(index + 2))
    for index, layer in enumerate(model.layers):
        if layer.gradient.power < 0 and not layer.gradient.locked:
            yield Message("velocity_inversion", layer=Ordinal(index + 1))
    for at, marked in zip(fit.ground.faults, fit.ground.fixed_faults, strict=True):
        if not marked:
            throw = abs(np.diff(model.depths([at - 2 * HALF_STEP, at + 2 * HALF_STEP]))).max()
            yield Message("unmarked_fault", throw=Length(throw), x=Position(at))
    if (lone := spikes(model, x).any(axis=0)).any():
        yield Message("spikes", x=tuple(map(Position, x[lone])))


def static_notes(fit: LayeredFit) -> Iterator[Message]:
    """Shots and geophones whose fitted static is too large to be ordinary."""
    limit = max(LARGE_STATIC * float(np.median(fit.arrivals.picks.error)) * fit.hyperparameters.noise, 0.001)
    shots, geophones = (
        tuple(map(Position, fit.problem.picks.positions[key][abs(fit.values[key]) > limit]))
        for key in (SHOTS, GEOPHONES)
    )
    if shots:
        yield Message("shot_statics", x=shots, static=Duration(abs(fit.values[SHOTS]).max()))
    if geophones:
        yield Message("geophone_statics", x=geophones, static=Duration(abs(fit.values[GEOPHONES]).max()))


def assumption_notes(fit: LayeredFit, uniform: bool) -> Iterator[Message]:
    """What the user has fixed in the cover, which the bands therefore leave out."""
    cover = list(enumerate(fit.model.layers[:-1], 1))
    if uniform:
        yield Message("taken_as_uniform")
    for number, layer in cover:
        if any(layer.locked_velocities):
            yield Message("held_velocity", layer=Ordinal(number))
        elif layer.gradient.locked and not uniform:
            yield Message("held_gradient", layer=Ordinal(number))
    gradient = fit.model.layers[0].gradient
    barred = uniform or fit.problem.priors.cover is Cover.UNIFORM or (gradient.locked and gradient.power <= 0)
    if barred and (rise := direct_wave_rise(fit.arrivals, fit.rays.layer == 1)):
        yield Message("rise_not_allowed", near=Speed(rise[0]), far=Speed(rise[1]))
