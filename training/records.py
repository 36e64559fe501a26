"""Random shot gathers with known first breaks, as the network is shown them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ground import Arrival, Dice, body_waves, spread
from mintrop.numerics.arrays import Floats, Samples
from mintrop.picking.automatic.features import features
from mintrop.picking.automatic.filters import median_across
from mintrop.picking.automatic.panel import CYCLE, make_panel, shifted, smoothed
from mintrop.survey.picks import Wave
from mintrop.survey.records import Gather
from noises import ambient, burst, digitised, planted
from wavelets import add, alike, pulse, risen, swell, train, unlike

FAINTEST, LATEST = {Wave.P: 0.003, Wave.S: 0.1}, 0.22
"""A break is labelled where its swing rises out of the noise, as a person picks: between these shares of its height.

An S wave always rises out of other waves.
"""


class Example(NamedTuple):
    """The features of a panel, and a row for each trace of what the network should answer.

    The row holds the column of the first break, the chance that a person sees it on that trace, the period as
    octaves above `CYCLE` steps, and the sign of the shot's first swings.
    """

    features: Samples
    answers: Samples


class Shot(NamedTuple):
    """The waves of one blow before anything is recorded. Lengths are in metres and times in seconds."""

    offset: Floats
    gap: float
    wave: Wave
    soil: float
    body: list[Arrival]
    first: Arrival
    pulse: Floats
    step: float
    instant: float  # when the blow fell, by the record's clock


def example(seed: int, traces: int, steps: int) -> Example:
    """A random example of this size."""
    dice = Dice(seed)
    while True:
        shot = _shot(dice, traces, steps)
        if shot and (made := _recorded(dice, shot, steps)):
            return made


def _shot(dice: Dice, count: int, steps: int) -> Shot | None:
    """None if the arrivals would not suit a panel of this length."""
    offset, gap = spread(dice, count)
    wave = Wave.S if dice.chance(0.3) else Wave.P
    period = (dice.scale(0.008, 0.035) if dice.chance(0.8) else dice.scale(0.0015, 0.1)) * (
        1 if wave == Wave.P else 1.3
    )
    soil = dice.scale(130, 700) if dice.chance(0.8) else dice.scale(400, 3000)
    soil *= 1 if wave == Wave.P else 0.65
    rock = dice.scale(max(1.3 * soil, 900 if wave == Wave.P else 300), 6000 if wave == Wave.P else 3300)
    body = body_waves(dice, offset, gap, period, (soil, rock), 0.04 if wave == Wave.P else 0.25)
    earliest = np.argmin([each.time for each in body], axis=0), np.arange(count)
    first = Arrival(*(np.array(column)[earliest] for column in zip(*body, strict=True)))
    misjudged = np.exp(0.28 * dice.normal(1)[0]) if dice.chance(0.88) else dice.scale(0.25, 5)
    step = float(np.median(first.period)) / CYCLE * misjudged
    kind = dice.between(0, 1)
    instant = 0.0 if kind < 0.65 else 0.0015 * dice.normal(1)[0] if kind < 0.82 else dice.between(-0.008, 0.015)
    instant = dice.between(0, 0.6 * steps * step) if kind > 0.95 else max(instant, -0.6 * CYCLE * step)
    filled = (first.time.max() + instant) / step / (steps - 1.5 * CYCLE)
    suits = 0.3 < filled < 1 or (filled < 1.5 and dice.chance(0.15))
    return (
        Shot(offset, gap, wave, soil, body, first, pulse(dice, bold=wave != Wave.P), step, instant) if suits else None
    )


def _ground_waves(dice: Dice, shot: Shot, times: Floats) -> Floats:
    """The first arrival, swinging up, and all that follows it through the ground."""
    count, distance, first = len(shot.offset), np.abs(shot.offset), shot.first
    traces, shape, blend = np.zeros((count, len(times))), shot.pulse, alike(dice, count)
    shear = shot.wave != Wave.P
    merging = dice.chance(0.4)  # in graded ground the branches are one wave
    for arrival in [first] if merging else shot.body:
        add(traces, times, arrival, shape, blend)
    if shear and dice.chance(0.8):  # the near field fills the time between the P wave and the S wave with one swing
        lead = np.minimum(
            first.period * dice.between(0.4, 1.2), first.time * dice.between(0.2, 0.5) + dice.between(0, 0.01)
        )
        lead = np.maximum(lead * dice.factors(count, 0.15), 0.2 * first.period)
        size = first.size * dice.scale(0.04, 0.3) * dice.factors(count, 0.5) * (-1 if dice.chance(0.85) else 1)
        add(
            traces,
            times,
            Arrival(first.time - lead, 2 * lead * dice.between(1, 1.4), size),
            swell(dice),
            alike(dice, count),
        )
    if not shear and dice.chance(0.4):  # beside the plate the ground heaves far more than it first stirs
        size = first.size * dice.scale(3, 80) * np.exp(-distance / (shot.gap * dice.scale(0.4, 2.5)))
        heave = Arrival(first.time + first.period * dice.between(0.25, 0.7), first.period * dice.scale(0.8, 2), -size)
        add(traces, times, heave, pulse(dice, bold=True), alike(dice, count))
    for _ in range(int(dice.random.integers(0, 4))):  # multiples, reflections and guided waves
        parent = shot.body[int(dice.random.integers(len(shot.body)))]
        time = parent.time * dice.between(1, 1.25) + parent.period * dice.scale(
            0.7 if shear else 0.4, 3
        ) * dice.factors(count, 0.1)
        size = parent.size * dice.scale(0.4, 4) * dice.sign() * dice.factors(count, 0.3)
        add(traces, times, Arrival(time, parent.period * dice.scale(0.7, 1.7), size), pulse(dice), alike(dice, count))
    for _ in range(2):  # scattered waves
        late = Arrival(
            first.time + 0.3 * first.period,
            first.period * dice.scale(0.6, 1.6),
            first.size * dice.scale(0.2, 2.5 if shear else 4),
        )
        add(
            traces,
            times,
            late,
            train(dice, dice.scale(0.5, 3), dice.scale(2, 12)),
            unlike(dice, count, dice.scale(0.5, 6)),
        )
    for _ in range(int(dice.random.integers(1, 4))):  # shear and surface waves
        slow = first.time * dice.scale(1.4, 3.5) if dice.chance(0.5) else distance / shot.soil * dice.between(1.05, 2.2)
        time = np.maximum(slow, 1.15 * first.time) + first.period * (dice.between(0.1, 0.6) + 0.5 * shear)
        size = shot.body[0].size * dice.scale(0.7, 12) * (1 + distance / shot.gap) ** dice.between(0, 0.5)
        roll = Arrival(time, first.period * dice.scale(1, 3.5), size * dice.factors(count, 0.2))
        if dice.chance(0.3):
            add(traces, times, roll, dice.sign() * pulse(dice), alike(dice, count))
        else:
            add(
                traces,
                times,
                roll,
                train(dice, dice.scale(0.3, 2), dice.scale(1, 5)),
                unlike(dice, count, dice.scale(1, 6)),
            )
    return traces


def _forerunners(dice: Dice, shot: Shot, times: Floats) -> Floats:
    """The air wave, and on S records the P wave."""
    count, distance, first = len(shot.offset), np.abs(shot.offset), shot.first
    traces = np.zeros((count, len(times)))
    if shot.wave != Wave.P and dice.chance(0.85):
        time = first.time / dice.scale(1.5, 3.5) * (1 + distance / distance.max()) ** -dice.between(0, 0.6)
        size = first.size * dice.scale(0.015, 0.5) * dice.factors(count, 0.4)
        p_wave = Arrival(time, first.period * dice.scale(0.35, 1), size)
        add(traces, times, p_wave, dice.sign() * pulse(dice) / 2, alike(dice, count))
        add(
            traces,
            times,
            p_wave,
            train(dice, dice.scale(0.5, 3), dice.scale(2, 15)),
            unlike(dice, count, dice.scale(0.7, 6)),
        )
    if dice.chance(0.7):
        period = float(np.clip(dice.scale(0.0015, 0.009), 2.5 * (times[1] - times[0]), None))
        period = min(period, 0.6 * float(np.median(first.period)))
        near = np.argsort(distance)[min(3, count - 1)]
        size = first.size[near] * ((distance[near] + shot.gap) / (distance + shot.gap)) ** dice.between(0.9, 1.8)
        size *= dice.scale(0.02, 2) * dice.factors(count, 0.5)
        air = Arrival(distance / dice.between(328, 352), period * dice.factors(count, 0.2), size)
        if dice.chance(0.4):
            add(traces, times, air, dice.sign() * pulse(dice) / 2, alike(dice, count))
        else:
            add(traces, times, air, train(dice, 0.3, dice.scale(1, 10)), unlike(dice, count, dice.scale(0.4, 4)))
    return traces


def _signs(dice: Dice, shot: Shot) -> tuple[Floats, Floats]:
    """Which way the first swing of this blow goes at each geophone, and what each geophone makes of that."""
    count = len(shot.offset)
    blow = np.full(count, dice.sign())
    if shot.wave != Wave.P and dice.chance(0.4):
        blow *= np.where(shot.offset < 0, -1, 1)
    response = 1 - 2 * dice.some(count, dice.between(0, 0.12) * dice.chance(0.3))
    if dice.chance(0.35):
        response[np.abs(shot.offset) < shot.gap * dice.between(0.3, 1.1)] *= -1
    if dice.chance(0.35):
        response *= np.where(dice.some(count, 0.07), dice.scale(1e-7, 1e-2), 1)
    if dice.chance(0.1):
        response[:: int(dice.sign())][: int(dice.scale(1, max(count / 3, 2)))] *= 1e-7
    return blow, response


def _recorded(dice: Dice, shot: Shot, steps: int) -> Example | None:
    """None if the panel has lost a trace, or begins elsewhere than the answers assume."""
    count, first, period = len(shot.offset), shot.first, float(np.median(shot.first.period))
    interval = shot.step / 2
    times = interval * (np.arange(2 * steps) - 2 * CYCLE + dice.between(0, 1))
    blow, response = _signs(dice, shot)
    others = _forerunners(dice, shot, times - shot.instant)
    traces = planted(dice, _ground_waves(dice, shot, times - shot.instant) * blow[:, None] + others, interval, period)
    far = float(np.quantile(first.size, 0.15))
    level = far / (dice.scale(0.5, 60) if dice.chance(0.65) else dice.scale(0.03, 500))
    noise = level * ambient(dice, shot.offset, times, period) * (not dice.chance(0.02) or 1e-4)
    if dice.chance(0.45):
        at = shot.instant if dice.chance(0.2) else 0.0
        noise += max(level, 0.1 * far) * dice.scale(1, 60) * burst(dice, count, times - at, period)
    if dice.chance(0.015):  # a false trigger
        response *= 1e-7
    traces = digitised(dice, traces * response[:, None] + noise, level)
    start = 0.0 if dice.chance(0.5) else dice.between(times[0], 0) if dice.chance(0.4) else times[0]
    start = dice.between(0, 0.01) if dice.chance(0.02) else start
    kept = (times >= start - interval / 2) & (times <= times[-1] * (dice.between(0.6, 1) if dice.chance(0.15) else 1))
    if kept.sum() < 2 * CYCLE:
        return None
    stride = int(dice.random.choice([1, 1, 1, 1, 2, 3]))
    zeros, rows = np.zeros(count), np.arange(count)
    moved = shot.gap * 3 * dice.normal(1) * dice.chance(0.03)
    samples = traces[:, kept][:, ::stride].astype(np.float32)
    gather = Gather(
        samples, stride * interval, zeros + times[kept][0], zeros + moved, zeros, shot.offset, zeros, rows, rows < 0
    )
    panel = make_panel(gather, zeros + np.nan, shot.step)
    if panel is None or len(panel) < count or panel.origin:
        return None
    whole = np.pad(panel.samples, ((0, 0), (0, steps)))[:, :steps]
    panel = replace(panel, samples=whole, placed=panel.placed and not dice.chance(0.06))
    clearness = _clearness(first, noise + 0.3 * others, times - shot.instant)
    share = np.minimum(FAINTEST[shot.wave] + 1.1 / median_across(clearness, 7), LATEST)
    time = (first.time + shot.instant + first.period * risen(shot.pulse[0], share)) / shot.step
    seen = 1 - 1 / (1 + (clearness * np.abs(response) / 0.8) ** 3)
    seen *= (time > panel.recorded - 1) & (time < np.minimum(panel.ended, steps - CYCLE) - 4)
    known = blow[0] * (1 if dice.chance(0.97) else -1) if not np.ptp(blow) and dice.chance(0.6) else 0.0
    answers = [time - panel.first, seen, np.log2(first.period / shot.step / CYCLE), blow]
    return Example(features(panel, shot.wave, known), np.column_stack(answers).astype(np.float32))


def _clearness(first: Arrival, noise: Floats, times: Floats) -> Floats:
    """The height of the first swing over that of the noise about it, on each trace."""
    interval = times[1] - times[0]
    span = max(int(np.median(first.period) / interval), 4)
    around = smoothed(shifted(noise, (first.time - times[0]) / interval - span, 2 * span))
    wander = np.sqrt(np.mean((around[:, span // 2 :] - around[:, : -(span // 2)]) ** 2, axis=1) / 2)
    return first.size / (wander + 1e-30)
