"""Seeded lines with the troubles of hard records. They share no code with the records that the picker learnt from."""

from dataclasses import dataclass, replace

import numpy as np

from mintrop.formats.records.seg2 import write_seg2
from mintrop.survey.picks import Wave
from picking.automatic_lines import Survey, wavelet


def _first_size(survey, distance):
    return (0.02 + distance / (40 * survey.gap)) ** -1.5


def burst(survey, gather, random):
    """The trigger's leak, several times as large as the far arrivals."""
    time, size = gather.times, random.uniform(2, 10) * _first_size(survey, abs(gather.offset).max())
    leak = np.cos(2 * np.pi * time / max(0.002, 3 * gather.interval)) * np.exp(-abs(time) / 0.0015) * (time > -0.001)
    return gather.samples + size * random.lognormal(0, 0.5, (len(gather), 1)) * leak


def air(survey, gather, random):
    distance = abs(gather.offset)
    shrill = wavelet(gather.times[0], distance / 338, max(0.003, 4 * gather.interval))
    return gather.samples + random.uniform(0.05, 0.4) * _first_size(survey, distance)[:, None] * shrill


def rain(survey, gather, random):
    size, samples = 1.5 * _first_size(survey, abs(gather.offset).max()), gather.samples
    for _ in range(int(np.ptp(gather.times[0]) / 0.1)):
        drops = wavelet(gather.times[0], random.uniform(gather.start, gather.end), 0.4 * survey.period)
        samples = samples + size * random.normal(size=(len(gather), 1)) * drops
    return samples


def traffic(survey, gather, random):
    late, size = gather.times - gather.receiver_x[:, None] / 300, _first_size(survey, abs(gather.offset).max())
    tones = random.uniform(0.2, 0.6, 5) / survey.period
    return gather.samples + 0.3 * size * sum(np.sin(2 * np.pi * tone * late + random.uniform(0, 7)) for tone in tones)


def hum(survey, gather, random):
    size = 0.4 * _first_size(survey, abs(gather.offset).max()) * random.lognormal(0, 0.6, (len(gather), 1))
    return gather.samples + size * np.sin(2 * np.pi * 50 * gather.times + random.uniform(0, 7))


def reversed_beside_the_shot(survey, gather, random):
    return gather.samples * np.where(abs(gather.offset) < 0.6 * survey.gap, -1, 1)[:, None]


def clipped(survey, gather, random):
    limit = _first_size(survey, 4 * survey.gap)
    return np.clip(gather.samples, -limit, limit)


TROUBLES = (burst, air, rain, traffic, hum, reversed_beside_the_shot, clipped)


def with_troubles(survey, troubles, gathers=None):
    random, gathers = np.random.default_rng(survey.seed), gathers or survey.gathers()
    for trouble in troubles:
        gathers = [replace(each, samples=trouble(survey, each, random).astype(np.float32)) for each in gathers]
    return gathers


def faded(survey, beyond):
    """The gathers with nothing but noise beyond this distance from the shot."""
    noisy, clean = survey.gathers(), replace(survey, noise=0).gathers()
    return [
        replace(one, samples=one.samples - other.samples * (abs(one.offset) > beyond)[:, None])
        for one, other in zip(noisy, clean, strict=True)
    ]


@dataclass(frozen=True)
class HardLine:
    """`truth` has a row per shot, in each record's own times, and is NaN where the record holds no arrival."""

    survey: Survey
    wave: Wave
    gathers: list
    truth: np.ndarray
    instants: np.ndarray


def hard_line(seed):
    """A random survey with a random mix of the troubles; some fade out, or have a wrong trigger or P ahead of S."""
    random = np.random.default_rng(seed)
    shear, gap, cover = random.random() < 0.25, random.choice([1.0, 2, 3, 5]), random.uniform(170, 700)
    period = random.uniform(0.012, 0.028)
    survey = Survey(
        receivers=tuple(gap * np.arange(24)),
        shots=tuple(gap * np.array([-random.uniform(2, 10), -0.5, 11.5, 23.5])),
        cover=cover,
        refractor=cover * random.uniform(2.5, 6),
        delay=random.uniform(1.5, 4) * gap / cover,
        period=period,
        interval=random.choice([0.00025, 0.0005, 0.001]),
        pre_trigger=random.choice([0, 0.01, 0.05]),
        noise=np.exp(random.uniform(np.log(0.02), np.log(1))),
        precursor=shear * random.uniform(0.03, 0.15),
        blows=(1, -1) if shear else (random.choice([-1, 1]),),
        seed=seed,
    )
    beyond = gap * random.uniform(10, 20) if random.random() < 0.3 else np.inf
    gathers = with_troubles(survey, [each for each in TROUBLES if random.random() < 0.4], faded(survey, beyond))
    instants = np.zeros(len(gathers))
    instants[2] = random.choice([0, 0, 0.004, 0.05, -min(survey.pre_trigger, 0.008)])
    gathers = [replace(each, start=each.start + instant) for each, instant in zip(gathers, instants, strict=True)]
    truth = np.where([abs(each.offset) > beyond for each in gathers], np.nan, survey.truth() + instants[:, None])
    return HardLine(survey, Wave.S if shear else Wave.P, gathers, truth, instants)


def written(folder, gathers):
    """The folder, with a SEG-2 file for each gather."""
    folder.mkdir()
    for number, gather in enumerate(gathers, 1):
        write_seg2(folder / f"{number}.sg2", gather)
    return folder


def partly_lost(survey):
    """A line whose arrivals end at 30 m, whose fourth shot is a false trigger, and whose channel 9 only hums."""
    gathers = faded(survey, 30)
    gathers[3] = faded(survey, -1)[3]
    for gather in gathers:
        gather.samples[8] = np.sin(2 * np.pi * 50 * gather.times[8])
    return gathers
