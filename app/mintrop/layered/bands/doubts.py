"""What a reader of a refined section must be told."""

from collections.abc import Iterator

import numpy as np

from mintrop.layered.bands.depths import no_faster, spikes
from mintrop.layered.curvature import direct_wave_rise
from mintrop.layered.inversion.data_terms import GEOPHONES, SHOTS
from mintrop.layered.inversion.fit import Fit
from mintrop.layered.inversion.priors import Cover
from mintrop.layered.model.layers import FASTEST, HALF_STEP, SLOWEST
from mintrop.layered.rays.tracing import trace
from mintrop.numerics.arrays import Bools, Floats
from mintrop.numerics.fitting import robust_scale
from mintrop.survey.units import in_full

LEAST_JUMP = 1.15
"""Under a graded layer, a smaller jump of velocity than this is no sharp boundary."""

WILD = 4.0
"""A pick that is off by this many times the noise is counted as wild. It has under a third of its weight."""

LARGE_STATIC = 4.0
"""A static of this many times the scatter of the picks, and over 1 ms, is named."""


def resolving_rays(fit: Fit) -> Bools:
    """The rays of a layer between two others count only where those would be late by more than the noise."""
    picks, layer = fit.arrivals.picks, fit.rays.layer
    between = (layer > 1) & (layer < len(fit.model.layers))
    if not between.any():
        return np.full(len(picks), True)
    others = [trace(fit.model, picks.take(between), layers=layer[between] + side).time for side in (-1, 1)]
    lead = np.full(len(picks), np.inf)
    lead[between] = np.min(others, axis=0) - fit.rays.time[between]
    return lead > 1.5 * picks.error * fit.hyperparameters.noise


def unseen_notes(seen: Bools) -> Iterator[str]:
    """Where a layer between two others gives no first arrivals."""
    for number, row in enumerate(seen[:-1], 2):
        if 0 < row.mean() < 0.8:
            yield (
                f"Layer {number} gives no first arrival under {(~row).sum()} of {len(row)} stations. "
                "It may be thinner there, or absent."
            )


def model_notes(fit: Fit) -> Iterator[str]:
    """What is doubtful in the velocities, the survey and the picks."""
    model, x = fit.model, fit.arrivals.stations
    hidden = np.r_[0, no_faster(model, x).sum(axis=1)]
    for index, layer in enumerate(model.layers):
        if not (fit.rays.layer == index + 1).any() and not all(layer.locked_velocities):
            yield f"No first arrival comes through layer {index + 1}, so its velocity and its depth are not measured."
        if hidden[index]:
            yield (
                f"Under {hidden[index]} of {len(x)} stations layer {index + 1} is hardly faster than the one above, "
                "so its depth is not measured there. Faster ground may lie deeper than the rays reach."
            )
        if min(layer.velocities) <= SLOWEST or max(layer.velocities) >= FASTEST:
            yield f"Layer {index + 1} ran to a velocity that no ground has. Check the picks, or use fewer layers."
    if np.ptp(fit.arrivals.forward) == 0:
        yield "The line is shot from one direction only, so dip and velocity cannot be told apart."
    if wild := int((abs(fit.residual) > WILD * max(robust_scale(fit.residual), 1.0)).sum()):
        yield f"Picks that are off by over {WILD:g} times the scatter were given little weight: {wild}."


def boundary_notes(fit: Fit) -> Iterator[str]:
    """Refractors that are hardly a boundary, and steps that nobody marked."""
    model, x = fit.model, fit.arrivals.stations
    jumps = np.median(model.top_velocities(x)[1:] / model.base_velocities(x)[:-1], axis=1)
    for index in np.flatnonzero(jumps < LEAST_JUMP).tolist():
        if model.layers[index].gradient.power > 0:
            yield (
                f"The picks do not show a sharp boundary at the top of layer {index + 2}: the layer above has about "
                "reached its velocity there. That depth is a contour of velocity."
            )
    for index, layer in enumerate(model.layers):
        if layer.gradient.power < 0 and not layer.gradient.locked:
            yield (
                f"To meet the boreholes, layer {index + 1} must be slower at depth than at its top. It may hold a slow "
                "layer, which first arrivals cannot show, or the boreholes may have logged another boundary."
            )
    for at, marked in zip(fit.ground.faults, fit.ground.fixed_faults, strict=True):
        if not marked:
            throw = abs(np.diff(model.depths([at - 2 * HALF_STEP, at + 2 * HALF_STEP]))).max()
            evidence = "picks and the boreholes" if len(fit.problem.boreholes) else "picks"
            step = f"a step of {throw:.1f} m near {in_full(at, 1)} m"
            yield f"The {evidence} call for {step}, which is not marked as a fault."
    if (lone := spikes(model, x).any(axis=0)).any():
        yield f"Depths that rest on one station are not taken as measured: at {_places(x[lone])}."


def static_notes(fit: Fit) -> Iterator[str]:
    """Shots and geophones whose fitted static is too large to be ordinary."""
    limit = max(LARGE_STATIC * float(np.median(fit.arrivals.picks.error)) * fit.hyperparameters.noise, 0.001)
    for name, key, remedy in (
        ("shots", SHOTS, "triggers and positions"),
        ("geophones", GEOPHONES, "picks and positions"),
    ):
        x = fit.problem.picks.positions[key]
        static = abs(fit.values[key])
        if (large := static > limit).any():
            yield (
                f"The times of the {name} at {_places(x[large])} are off by up to {1e3 * static.max():.1f} ms. "
                f"The depths allow for that. Check their {remedy}."
            )


def _places(x: Floats) -> str:
    return ", ".join(f"{in_full(value, 1)} m" for value in x[:6]) + f" and {len(x) - 6} more" * (len(x) > 6)


def assumption_notes(fit: Fit, uniform: bool) -> Iterator[str]:
    """What the user has fixed in the cover, which the bands therefore leave out."""
    cover = list(enumerate(fit.model.layers[:-1], 1))
    if uniform:
        yield "The layers were taken as uniform, and the bands hold only if they are."
    for number, layer in cover:
        fixed = [
            *["velocity"] * any(layer.locked_velocities),
            *["gradient"] * (layer.gradient.locked and not uniform),
        ]
        if fixed:
            yield f"The bands take the held {' and '.join(fixed)} of layer {number} as exact."
    gradient = fit.model.layers[0].gradient
    barred = uniform or fit.problem.priors.cover is Cover.UNIFORM or (gradient.locked and gradient.power <= 0)
    if barred and (rise := direct_wave_rise(fit.arrivals, fit.rays.layer == 1)):
        yield (
            f"The direct wave is curved: its velocity rises from {rise[0]:.0f} m/s at the shot to {rise[1]:.0f} m/s. "
            "Layer 1 was not allowed that rise, so these depths are likely too shallow, by more than their bands."
        )
