"""From a dispersion curve to the range of Vs profiles that fit it, with no starting model."""

from dataclasses import replace

import numpy as np

from mintrop.numerics.arrays import Floats
from mintrop.numerics.kernels import on_all_cores, serial_algebra
from mintrop.surface_waves.curve import DispersionCurve
from mintrop.surface_waves.forward import PWaves
from mintrop.surface_waves.profile import Profile, layer_values
from mintrop.surface_waves.trials import DECIMALS, Target, Trial, values_of
from mintrop.survey.errors import MintropError, Progress, no_progress

FEWEST_POINTS, MOST_POINTS = 6, 26
"""A longer curve has its neighbouring points averaged. They are not independent, and each costs time."""

TRIALS = 48
"""In each of two rounds. Good fits to higher modes are harder to find, so they get a last round of half as many."""

FEWEST_LAYERS, MOST_LAYERS = 3, 7

FINALISTS = 8
"""So many typical profiles are fitted again without noise. That moves them, so the most typical is chosen after it."""

SHARED_ERROR = 0.012
"""The share by which a whole curve may be off, as when the geophones are not quite where they should be."""

CHI2_MARGIN = 1.0
"""A profile fits if its chi-squared per point exceeds the least by at most this, or by half if that is more."""

DRY_RATIO, SATURATED, WET_SHARE = (1.6, 1.8, 4.0), 1550.0, 0.65
"""Without a section: the least, likeliest and greatest Vp/Vs above water; Vp in m/s under it; the share with water."""

ROCK, ROCK_RATIO = 2300.0, (1.7, 3.5)
"""Water alone gives no Vp above this, in m/s; and the range of Vp/Vs in such ground."""

ROCK_STEP = (1.3, 2.2)
"""One unguided trial in three expects rock: the Vs of its prior jumps by a further factor in this range."""


def invert(
    curve: DispersionCurve,
    section: PWaves | None = None,
    *,
    water: float | None = None,
    love: bool = False,
    longest: float = np.inf,
    trials: int = TRIALS,
    progress: Progress = no_progress,
) -> tuple[Profile, DispersionCurve]:
    """The profiles that fit a curve, by randomised maximum likelihood (Oliver, He and Reynolds, 1996).

    Each trial draws its own layering, prior, Vp and noise on the curve, and is fitted by `Trial.fitted`. The first
    round starts from the curve's wavelengths, and later ones from the best so far, layered anew. Those that fit the
    picked curve give the range, and the one nearest to their median, fitted again without noise, is the profile.

    Parameters
    ----------
    section
        Vp as a refraction section gives it. Without it, each trial draws Vp/Vs and a water table.
    water
        The depth of the water table in metres, if it is known. Under it, Vp is at least that of water.
    love
        Whether the curve is of Love waves, which do not depend on Vp.
    longest
        The longest wavelength that the spread can measure, in metres. Longer ones do not deepen the profile.

    Returns
    -------
    The profile, and the curve with each automatic point on the mode that the profile gives it.
    """
    if len(np.unique(curve.frequency)) < FEWEST_POINTS or not (depth := curve.depth_reached(longest)):
        raise MintropError(
            f"A Vs profile needs a dispersion curve with points at {FEWEST_POINTS} frequencies or more, "
            "within the wavelengths that the spread can measure.",
            "Add points where the image shows a ridge.",
        )
    target = Target(_thinned(curve))
    random = np.random.default_rng(0)
    done = list[tuple[float, Trial]]()
    rounds = [trials, trials, *[trials // 2] * bool(target.open.any())]

    def run(trial: Trial) -> tuple[float, Trial]:
        progress(len(done) / sum(rounds))
        done.append(result := ((trial := trial.fitted()).misfit(), trial))
        return result

    def drawn(number: int, like: Trial | None = None) -> Trial:
        p = None if love else _p_waves(section, water, curve, random)
        return _drawn(target, p, random, number, like, guide=p if section and number % 3 else None)

    with serial_algebra():
        found = on_all_cores(run, [drawn(number) for number in range(trials)])
        for count in rounds[1:]:
            leaders = _leaders(found, count)
            found += on_all_cores(run, [drawn(number, leader) for number, leader in enumerate(leaders)])
    progress(1.0)
    least = min(misfit for misfit, _ in found)
    fitting = [each for each in found if _fits(each[0], least)]
    fitting.sort(key=lambda each: each[0] + _too_soft_for_rock(each[1], None if love else section, depth))
    best = _most_typical(fitting, depth)
    fitting.insert(0, (best.misfit(), best))
    whole = replace(best, target=Target(by_frequency := curve.take(np.argsort(curve.frequency, kind="stable"))))
    curve = replace(by_frequency, mode=whole.matched(best.values, np.log(by_frequency.velocity)).mode).in_order()
    tops, speeds = (np.array([_padded(trial.layers[part]) for _, trial in fitting]) for part in range(2))
    section, water = (None, None) if love else (section, water)
    return Profile(*best.layers, depth, tops, speeds, best.p, section, curve.fingerprint, water=water), curve


def _fits(misfit: float, least: float) -> bool:
    return misfit <= least + max(CHI2_MARGIN, least / 2)


def _leaders(found: list[tuple[float, Trial]], count: int) -> list[Trial]:
    """So many draws from the trials that fit, with odds of exp(-misfit), by the Gumbel-max method.

    Each trial has random scores of its own. So one that comes to fit, or ceases to, changes only the draws it wins.
    """
    misfits = np.array([misfit for misfit, _ in found])
    fitting = [_fits(misfit, misfits.min()) for misfit in misfits]
    scores = np.random.default_rng(len(found)).gumbel(size=(count, len(found))) - misfits
    return [found[index][1] for index in np.where(fitting, scores, -np.inf).argmax(axis=1)]


def _too_soft_for_rock(trial: Trial, section: PWaves | None, depth: float) -> float:
    """A cost that ranks the profiles that fit: the curve hardly depends on the Vs of rock, but its Vp says much."""
    depths = depth * np.linspace(0.02, 1, 50)
    vp = layer_values(section.top, section.velocity, depths) if section else 0 * depths
    ratio = (vp / layer_values(*trial.layers, depths))[vp > ROCK]
    return float(2 * np.log(ratio / np.mean(ROCK_RATIO)).clip(0).mean()) if len(ratio) else 0.0


def _padded(values: Floats) -> Floats:
    return np.pad(values, (0, MOST_LAYERS - len(values)), "edge")


def _most_typical(fitting: list[tuple[float, Trial]], depth: float) -> Trial:
    """The profile nearest to the median of the half that fits better: in Vs, and above all in vertical time."""
    better = [trial for _, trial in fitting[: len(fitting) // 2 + 1]]
    depths = depth * np.linspace(0.02, 1, 60) ** 1.5

    def logs(trial: Trial) -> Floats:
        speeds = layer_values(*trial.layers, depths)
        return np.log([speeds, np.cumsum(np.diff(depths, prepend=0) / speeds)])

    median = np.median([logs(trial) for trial in better], axis=0)

    def distance(trial: Trial) -> float:
        return float(abs(logs(trial) - median).mean(axis=1) @ [1, 6])

    return min(on_all_cores(_without_noise, sorted(better, key=distance)[:FINALISTS]), key=distance)


def _without_noise(trial: Trial) -> Trial:
    """The nearest trial that follows the curve as it was picked."""
    again = replace(trial, centre=trial.values, data=np.log(trial.target.curve.velocity)).fitted()
    return min(trial, again, key=Trial.misfit)


def _thinned(curve: DispersionCurve) -> DispersionCurve:
    """The curve by frequency, with neighbouring points of a mode averaged until there are few enough."""
    width = 0.01
    group = np.arange(len(curve))
    while group.max() >= MOST_POINTS:
        keys = [curve.mode, curve.manual, np.log(curve.frequency) // width]
        group = np.unique(keys, axis=1, return_inverse=True)[1]
        width = 1.1 * width
    count = np.bincount(group)
    frequency, velocity, error = (
        np.exp(np.bincount(group, np.log(each)) / count) for each in (curve.frequency, curve.velocity, curve.error)
    )
    first = np.unique(group, return_index=True)[1]
    return DispersionCurve(frequency, velocity, error, curve.mode[first], curve.manual[first]).take(
        np.argsort(frequency)
    )


def _p_waves(
    section: PWaves | None, water: float | None, curve: DispersionCurve, random: np.random.Generator
) -> PWaves:
    drawn = _drawn_vp(section, curve, random)
    if water is None:
        return drawn
    top = np.union1d(drawn.top, water)
    velocity = layer_values(drawn.top, drawn.velocity, top) * (section is not None)
    return PWaves(top, np.where(top >= water, np.maximum(velocity, SATURATED), velocity), drawn.ratio)


def _drawn_vp(section: PWaves | None, curve: DispersionCurve, random: np.random.Generator) -> PWaves:
    if section is not None:
        speeds = section.velocity * random.lognormal(0, 0.1, len(section.velocity))
        return replace(section, top=section.top * random.lognormal(0, 0.15), velocity=speeds)
    ratio = float(np.exp(random.triangular(*np.log(DRY_RATIO))))
    water = float(np.exp(random.uniform(np.log(curve.wavelength.min() / 4), np.log(curve.depth_reached()))))
    if random.random() < WET_SHARE:
        return PWaves(np.array([0.0, water]), np.array([0.0, SATURATED]), ratio)
    return PWaves(np.zeros(1), np.zeros(1), ratio)


def _drawn(
    target: Target, p: PWaves | None, random: np.random.Generator, number: int, like: Trial | None, guide: PWaves | None
) -> Trial:
    """A start takes Vs at each depth from the wavelength of 2.5 times that.

    Half of the trials may have slow layers, and three quarters if the curve passes to higher modes. The
    refractors of a `guide` become boundaries, and where it has rock, the prior has the Vs of rock.
    """
    curve = target.curve
    count = int(random.integers(FEWEST_LAYERS, MOST_LAYERS + 1))
    shallowest = curve.wavelength.min() / 3
    deepest = 1.3 * curve.depth_reached()
    shares = (np.arange(count - 1) + random.uniform(0.15, 0.85, count - 1)) / (count - 1)
    top = np.append(0, (np.sqrt(shallowest) + shares * (np.sqrt(deepest) - np.sqrt(shallowest))) ** 2)
    rising = number % (4 if target.open.any() else 2) == 0
    for refractor in guide.top[1:][np.diff(np.log(guide.velocity)) > 0.3] if guide else ():
        top[1 + abs(np.log(top[1:] / refractor)).argmin()] = refractor
    if like is not None:
        own = like.layers[0][1:]
        contrasts = abs(np.diff(np.log(like.layers[1]))).round(DECIMALS)  # equal ones must stay equal
        kept = own[np.sort(np.argsort(-contrasts, kind="stable")[: count - 1])] * random.lognormal(0, 0.1)
        spare = sorted(top[1:], key=lambda depth: -abs(np.log(depth / kept)).min())[: count - 1 - len(kept)]
        top = np.sort(np.concatenate([[0], kept, spare]))
        rising = rising and like.rising
        top = top + 0.02 * shallowest * np.arange(count)
    middle = (top + np.append(top[1:], 1.6 * top[-1])) / 2
    lowest = curve.take((curve.mode == curve.mode.min()) & (~target.open | (curve.mode > 0)))
    order = np.argsort(lowest.wavelength)
    vs = 1.08 * np.interp(2.5 * middle, lowest.wavelength[order], lowest.velocity[order])
    vs = vs * (vs / vs[0]) ** random.uniform(0.2, 0.8) * (1 + middle / middle[-1]) ** random.uniform(0, 0.4)
    if guide:
        vp = layer_values(guide.top, guide.velocity, middle)
        vs = np.where(vp > ROCK, np.maximum(vs, vp / random.uniform(*ROCK_RATIO)), vs)
    elif number % 3 == 1:
        rises = np.diff(np.log(vs if like is None else layer_values(*like.layers, middle)))
        vs[1 + (rises * random.uniform(0.5, 1, count - 1)).argmax() :] *= random.uniform(*ROCK_STEP)
    centre = values_of(top, vs * random.lognormal(0, 0.25, count))
    if like is not None:
        vs = layer_values(*like.layers, middle)
    elif not rising:
        vs[min(int(random.integers(0, count - 1)), count - 3)] *= random.uniform(1.0, 1.7)
    vs[-1] = max(vs[-1], 1.15 * curve.velocity.max())
    return Trial(
        target,
        values_of(top, vs),
        centre,
        np.log(curve.velocity) + _noise(target, random),
        p,
        rising,
        number % 8 in (0, 3),
    )


def _noise(target: Target, random: np.random.Generator) -> Floats:
    """Errors that neighbouring frequencies mostly share, and one that the whole curve shares."""
    place = np.log(target.curve.frequency)
    alike = np.exp(-0.5 * ((place[:, None] - place) / 0.2) ** 2)
    smooth = alike @ random.normal(size=len(place)) / np.sqrt((alike**2).sum(axis=1))
    return 0.8 * target.spread * smooth + SHARED_ERROR * random.normal()
