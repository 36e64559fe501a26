"""From a dispersion curve to the posterior of Vs with depth. It draws no random numbers."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import scipy

from mintrop.numerics.arrays import Floats
from mintrop.numerics.kernels import on_all_cores, serial_algebra
from mintrop.surface_waves.curve import DispersionCurve
from mintrop.surface_waves.forward import PWaves
from mintrop.surface_waves.objective import Target, VsFit, VsPrior, allowed
from mintrop.surface_waves.profile import Profile, layer_values, mean_vs
from mintrop.survey.errors import MintropError, Progress, no_progress

FEWEST_POINTS, MOST_POINTS = 6, 26
"""A longer curve has its neighbouring points averaged. They are not independent, and each costs time."""
DEEPER, FEWEST_LAYERS, MOST_LAYERS = 1.27, 8, 18
"""Each boundary is about this many times as deep as the one above."""
STIFFENING = 0.2
"""The prior expects Vs to rise with this power of the depth."""
DRY_RATIOS, SATURATED, WET_SHARE = (1.7, 2.1, 3.0), 1550.0, 0.65
"""Without a section: the ratios Vp/Vs that are tried above water; Vp in m/s under it; the prior odds of water."""
ROCK, ROCK_RATIO = 2300.0, (1.7, 3.5)
"""Water alone gives no Vp above this, in m/s; and the range of Vp/Vs in such ground."""
SHARED_ERROR = 0.02
"""The share by which a whole curve may be off, from the near field or from geophones that are out of place."""
TEMPERATURE = 3.0
"""About so many neighbouring points share their errors, so differences of the objective count for that much less."""
SAMPLES = 256


def invert(
    curve: DispersionCurve,
    section: PWaves | None = None,
    *,
    water: float | None = None,
    love: bool = False,
    longest: float = np.inf,
    progress: Progress = no_progress,
) -> tuple[Profile, DispersionCurve]:
    """The posterior of Vs, as a mixture of Gaussians about the minima of `VsFit` (Tarantola, 2005).

    The minima are sought from a fixed set of starts, and the best are followed through each possible Vp. A minimum
    has the weight of its Vp's prior times exp(-objective / 2 T), where T is `TEMPERATURE`. The profile is the minimum
    whose travel times are nearest to the mixture's median.

    Parameters
    ----------
    curve
        Phase velocities in m/s at frequencies in Hz.
    section
        Vp as a refraction section gives it. Without it, several ratios Vp/Vs and water tables are tried.
    water
        The depth of the water table in metres, if it is known. Under it, Vp is at least that of water.
    love
        Whether the curve is of Love waves, which do not depend on Vp.
    longest
        The longest wavelength that is measured, in metres. Longer ones do not deepen the profile.
    progress
        Is told the share of the work that is done.

    Returns
    -------
    The profile, and the curve with each automatic point on the mode that the profile gives it. Points far above the
    fundamental are not fitted, since they may be of P waves, and are left out unless the profile has a mode there.
    """
    fitted = curve.take(~curve.far_above)
    if len(np.unique(fitted.frequency)) < FEWEST_POINTS or not (depth := curve.depth_reached(longest)):
        raise MintropError(
            f"A Vs profile needs a dispersion curve with points at {FEWEST_POINTS} frequencies or more, "
            "within the wavelengths that the spread can measure.",
            "Add points where the image shows a ridge.",
        )
    section, water = (None, None) if love else (section, water)
    target = Target(_thinned(fitted))
    prior = _prior(fitted, section)
    cases: Sequence[tuple[PWaves | None, float]] = [(None, 1.0)] if love else _p_waves(section, water, fitted)
    starts = [(p, values) for p, _ in cases[:2] for values in _starts(target, prior)]
    done = list[None]()

    def descend(start: tuple[PWaves | None, Floats], tolerance: float = 0.02) -> VsFit:
        progress(len(done) / (len(starts) + 3 * len(cases)))
        done.append(None)
        return VsFit(target, prior, *start).minimum(tolerance)

    with serial_algebra():
        leaders = _distinct(on_all_cores(lambda start: descend(start, 0.3), starts))[:3]
        found = on_all_cores(descend, [(p, leader.values) for p, _ in cases for leader in leaders])
        fits = [fit for p, _ in cases for fit in _distinct([each for each in found if each.p is p])]
        fits.sort(key=lambda fit: mean_vs(prior.top, np.exp(fit.values), depth))  # near ties then swap like for like
        costs = np.array([fit.cost for fit in fits])
        weights = np.array([dict(cases)[fit.p] for fit in fits]) * np.exp((costs.min() - costs) / (2 * TEMPERATURE))
        weights /= weights.sum()
        tops, samples = _samples(fits, weights)
    progress(1.0)
    best = _most_typical(fits, weights, depth)
    profile = Profile(prior.top, np.exp(best.values), depth, tops, samples, best.p, section, "", False, water, True)
    curve = curve.take(np.argsort(curve.frequency, kind="stable"))
    labelled = replace(curve, mode=VsFit(Target(curve), prior, best.p, best.values).mode)
    curve = labelled.take(~curve.far_above | profile.has_mode_at(labelled)).in_order()
    return replace(profile, fitted_to=curve.fingerprint), curve


def _distinct(fits: list[VsFit]) -> list[VsFit]:
    """The best fit of each minimum that is not far worse than the best of all, in order of their objectives."""
    kept = list[VsFit]()
    for fit in sorted(fits, key=lambda fit: fit.cost):
        if not kept or (
            fit.cost < kept[0].cost + 8 * TEMPERATURE
            and all(abs(fit.values - each.values).max() > 0.2 for each in kept)
        ):
            kept.append(fit)
    return kept


def _samples(fits: list[VsFit], weights: Floats) -> tuple[Floats, Floats]:
    """The tops and the Vs of profiles that are spread evenly through the mixture, by Sobol's sequence.

    Each Gaussian is one of slowness, in which the curve is more nearly linear: it hardly tells fast rock from faster.
    The boundaries lie anywhere within half a layer of their fixed depths.
    """
    top = fits[0].prior.top
    points = scipy.stats.qmc.Sobol(len(top) + 3, scramble=False).random(SAMPLES) + 0.5 / SAMPLES
    normal = scipy.special.ndtri(points[:, 2:])
    owner = np.searchsorted(np.cumsum(weights), points[:, 0]).clip(max=len(fits) - 1)
    values = np.zeros((SAMPLES, len(top)))
    for index in np.unique(owner):
        own = normal[owner == index]
        spread = own[:, 1:] @ np.linalg.cholesky(fits[index].covariance).T + SHARED_ERROR * own[:, :1]
        values[owner == index] = fits[index].values - np.log1p(-spread.clip(max=0.7))
    return (top * DEEPER ** (points[:, 1:2] - 0.5)).round(3), np.exp([allowed(each) for each in values]).round(1)


def _most_typical(fits: list[VsFit], weights: Floats, depth: float) -> VsFit:
    bases = depth * np.linspace(0.2, 1, 5)
    means = np.log([[mean_vs(fit.prior.top, np.exp(fit.values), base) for base in bases] for fit in fits])
    apart = abs(means[:, None] - means).mean(axis=2) @ weights
    return fits[int(np.where(weights > 0.1 * weights.max(), apart, np.inf).argmin())]


def _thinned(curve: DispersionCurve) -> DispersionCurve:
    """The curve by frequency, with neighbouring points of a mode averaged until there are few enough."""
    width = 0.01
    group = np.arange(len(curve))
    while group.max() >= MOST_POINTS:
        keys = [curve.mode, curve.manual, np.log(curve.wavelength) // width]
        group = np.unique(keys, axis=1, return_inverse=True)[1]
        width = 1.1 * width
    count = np.bincount(group)
    frequency, velocity, error = (
        np.exp(np.bincount(group, np.log(each)) / count) for each in (curve.frequency, curve.velocity, curve.error)
    )
    error = error / count**0.25  # between errors that the points share and errors of their own
    first = np.unique(group, return_index=True)[1]
    frequency = frequency.round(6)  # so two modes at one frequency have the same order on every processor
    thinned = DispersionCurve(frequency, velocity, error, curve.mode[first], curve.manual[first])
    return thinned.take(np.argsort(frequency, kind="stable"))


def _p_waves(section: PWaves | None, water: float | None, curve: DispersionCurve) -> list[tuple[PWaves, float]]:
    """Each Vp that is tried, with its prior weight. The search for minima starts with the first two."""
    if section is not None:
        scales = ((1.0, 1.0, 2.0), (1.15, 0.9, 1.0), (0.87, 1.1, 1.0))
        cases = [(replace(section, top=a * section.top, velocity=b * section.velocity), w) for a, b, w in scales]
    else:
        cases = [(PWaves(np.zeros(1), np.zeros(1), DRY_RATIOS[n]), (1 - WET_SHARE) / 3) for n in (1, 0, 2)]
    if water is not None:
        return [(_under_water(p, water), weight) for p, weight in cases]
    if section is None:
        depths = np.geomspace(curve.wavelength.min() / 4, curve.depth_reached(), 9)[[3, 1, 5, 7]]
        wet = [(_under_water(cases[0][0], depth), WET_SHARE / len(depths)) for depth in depths]
        return [cases[0], *wet, *cases[1:]]
    return cases


def _under_water(p: PWaves, water: float) -> PWaves:
    top = np.union1d(p.top, water)
    velocity = layer_values(p.top, p.velocity, top)
    return PWaves(top, np.where(top >= water, np.maximum(velocity, SATURATED), velocity), p.ratio)


def _prior(curve: DispersionCurve, section: PWaves | None) -> VsPrior:
    """Layers that thicken with depth. A section's refractors become boundaries, and its rock has the Vs of rock."""
    shallowest = curve.wavelength.min() / 3
    deepest = 1.3 * curve.depth_reached()
    count = int(np.clip(np.log(deepest / shallowest) / np.log(DEEPER) + 2, FEWEST_LAYERS, MOST_LAYERS))
    bounds = np.geomspace(shallowest, deepest, count - 1).round(3)
    change = np.full(count - 1, STIFFENING * np.log(deepest / shallowest) / (count - 2))
    freedom = np.ones(count - 1)
    for refractor in section.top[1:][np.diff(np.log(section.velocity)) > 0.3] if section else ():
        if 0.5 * shallowest < refractor < 1.2 * deepest:
            nearest = abs(np.log(bounds / refractor)).argmin()
            bounds[nearest] = refractor
            freedom[nearest] = 4.0
    top = np.append(0, bounds)
    vp = layer_values(section.top, section.velocity, 1.1 * top) if section else np.ones(count)
    measured = (vp > ROCK) & (np.cumsum(vp > ROCK) <= 2)  # head waves sample only the top of the rock
    weight = measured * 2 * np.sqrt(2) / np.ptp(np.log(ROCK_RATIO))
    return VsPrior(top, change, freedom, np.log(vp) - np.log(ROCK_RATIO).mean(), weight)


def _starts(target: Target, prior: VsPrior) -> list[Floats]:
    """Vs at each depth from the wavelength of 2.5 times that: as it is, on rock, and with a stiff crust."""
    curve = target.curve
    middle = (prior.top + np.append(prior.top[1:], 1.6 * prior.top[-1])) / 2
    lowest = curve.take((curve.mode == curve.mode.min()) & (~target.open | (curve.mode > 0)))
    order = np.argsort(lowest.wavelength)
    plain = 1.08 * np.interp(2.5 * middle, lowest.wavelength[order], lowest.velocity[order])
    steep = plain * (plain / plain[0]) ** 0.7
    starts = [plain * (plain / plain[0]) ** 0.3, np.where(steep > np.sqrt(steep[0] * steep[-1]), 1.5 * steep, plain)]
    slowest = lowest.velocity.min()
    surface = 1.08 * curve.velocity[curve.frequency.argmax()]
    for base in np.geomspace(middle[1], 0.45 * curve.depth_reached(), 4):
        soft = np.where(middle < 3 * base, 0.95 * slowest, np.maximum(1.3 * steep, surface))
        starts.append(np.where(middle < base, (1.15 if target.open.any() else 2.0) * surface, soft))
    for start in starts:
        start[-1] = max(start[-1], 1.15 * curve.velocity.max())
    return [np.log(start) for start in starts]
