"""What else gets into a record: ambient noise, traffic, rain, hum, the trigger, and the instrument's faults."""

import numpy as np
from scipy.signal import lfilter

from ground import Arrival, Dice
from mintrop.numerics.arrays import Floats
from wavelets import add, alike, pulse, train, unlike


def ambient(dice: Dice, offset: Floats, times: Floats, period: float) -> Floats:
    """Noise with a root mean square of about one."""
    count = len(offset)
    tones = np.fft.rfftfreq(len(times), times[1] - times[0])

    def band(centre: float, width: float) -> Floats:
        shape = np.exp(-0.5 * (np.log((tones + 0.5) / centre) / width) ** 2) + 1e-6
        return shape / np.sqrt(np.sum(shape**2)) * len(times) / 2

    def phases(rows: int) -> np.ndarray:
        return dice.normal(rows, 2 * len(tones)).view(complex)

    colour = np.zeros((count, len(tones)))
    for _ in range(3):
        sizes = dice.scale(0.1, 1) * dice.factors(count, dice.between(0.1, 0.9))
        colour += sizes[:, None] * band(dice.scale(0.25, 8) / period, dice.between(0.2, 1.2))
    spectrum = colour * phases(count)
    for _ in range(int(dice.random.choice([0, 0, 1, 2, 3]))):  # traffic
        delay = np.abs(offset - dice.between(-2, 2) * np.abs(offset).max()) / dice.scale(120, 5000) * dice.sign()
        wave = dice.scale(0.3, 2) * band(dice.scale(0.25, 1.5) / period, dice.between(0.15, 0.6)) * phases(1)
        spectrum += dice.factors(count, 0.3)[:, None] * wave * np.exp(-2j * np.pi * tones * delay[:, None])
    noise = np.fft.irfft(spectrum, len(times))
    if dice.chance(0.25):
        mains, loud = dice.random.choice([50, 60]), dice.scale(0.3, 4) * dice.factors(count, dice.between(0.2, 1.3))
        turn = dice.between(0, 7) + dice.scale(0.05, 3) * dice.normal(count, 1)
        for overtone, size in ((1, 1), (3, dice.scale(0.02, 1))):
            noise += size * loud[:, None] * np.sin(overtone * (2 * np.pi * mains * times + turn))
    noise /= np.median(noise.std(axis=1))
    if dice.chance(0.35):  # rain and footsteps
        shape, short, share = pulse(dice), period * dice.scale(0.1, 1.2), dice.scale(0.04, 0.8)
        for _ in range(int(dice.scale(1, 7))):
            sizes = dice.some(count, share) * 3 * np.exp(dice.normal(count)) * np.sign(dice.normal(count))
            drops = Arrival(dice.random.uniform(times[0], times[-1], count), short * dice.factors(count, 0.3), sizes)
            add(noise, times, drops, shape, alike(dice, count))
    if dice.chance(0.4):  # badly planted geophones
        noise *= np.exp(dice.some(count, 0.1) * dice.random.uniform(0.5, 3, count))[:, None]
    return noise


def burst(dice: Dice, count: int, times: Floats, period: float) -> Floats:
    """What the trigger leaks into every channel, with a height of about one."""
    traces, zeros = np.zeros((count, len(times))), np.zeros(count)
    interval = times[1] - times[0]
    sizes = dice.factors(count, dice.between(0.1, 1.3)) * (np.sign(dice.normal(count)) if dice.chance(0.4) else 1)
    shrill = max(dice.scale(0.0005, 0.004) if dice.chance(0.75) else period * dice.scale(0.2, 1), 2.5 * interval)
    leak = Arrival(zeros - dice.between(0, 1) * min(shrill, 0.001), zeros + shrill, sizes * dice.sign())
    if dice.chance(0.5):
        add(traces, times, leak, pulse(dice) / 2, alike(dice, count))
    else:
        add(traces, times, leak, train(dice, 0.2, dice.scale(0.5, 6)), unlike(dice, count, dice.scale(0.5, 30)))
    if dice.chance(0.4):  # the ripple of a digital filter, ahead of the burst as well
        traces += 0.5 * sizes[:, None] * np.sinc(times / max(dice.scale(0.0003, 0.001), 1.2 * interval))
    if dice.chance(0.6):  # an amplifier's slow recovery
        since, fade = np.maximum(times, 0), dice.scale(0.004, 0.05) * dice.factors(count, 0.4)[:, None]
        heights = (
            dice.scale(0.03, 1) * dice.normal(count) * np.exp(dice.normal(count)) * dice.some(count, dice.scale(0.1, 1))
        )
        tail = np.exp(-since / fade) * np.cos(since / fade * dice.between(0, 2))
        traces += heights[:, None] * tail * -np.expm1(-since / dice.scale(0.0002, 0.006))
    return traces


def planted(dice: Dice, traces: Floats, interval: float, period: float) -> Floats:
    """The traces as geophones give them that ring a little, each at its own pitch."""
    for row in np.flatnonzero(dice.some(len(traces), dice.between(0, 0.5))):
        angle = min(2 * np.pi * interval / period * dice.scale(1.5, 6), 2.0)
        radius = np.exp(-angle * dice.scale(0.05, 0.5))
        poles = np.array([1, -2 * radius * np.cos(angle), radius**2])
        traces[row] += dice.between(0.1, 0.7) * (lfilter([poles.sum()], poles, traces[row]) - traces[row])
    return traces


def digitised(dice: Dice, traces: Floats, noise: float) -> Floats:
    """The traces clipped, rounded or scaled one by one, as some instruments do."""
    peaks = np.abs(traces).max(axis=1, keepdims=True) + 1e-30
    if dice.chance(0.35):
        limit = max(float(np.quantile(peaks, dice.between(0.4, 1))) * dice.scale(0.2, 1), 30 * noise)
        traces, peaks = np.clip(traces, -limit, limit), np.minimum(peaks, limit)
    if dice.chance(0.15):
        traces = traces / peaks
        if dice.chance(0.3):
            levels = dice.scale(100, 2000)
            traces = np.rint(traces * levels) / levels
    elif dice.chance(0.08):
        traces = np.rint(traces / (unit := noise * dice.scale(0.3, 3))) * unit
    return traces + dice.chance(0.3) * noise * dice.scale(0.1, 30) * dice.normal(len(traces), 1)
