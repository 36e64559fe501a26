"""Records whose head waves follow the formula exactly, over a flat refractor under 6 m at 500 m/s."""

from dataclasses import dataclass

import numpy as np

from mintrop.formats.reading import Reading
from mintrop.formats.records.seg2 import write_seg2
from mintrop.project.edits.importing import load
from mintrop.survey.records import Gather

COVER, ROCK, WEAK, DEPTH = 500.0, 2500.0, 1600.0, 6.0
CRITICAL = 2 * DEPTH * np.tan(np.arcsin(COVER / ROCK))
DELAY = DEPTH * np.sqrt(COVER**-2 - ROCK**-2)
X, SHOTS = np.arange(0.0, 96, 3), (-40.0, -20.0, -1.5, 46.5, 94.5, 115.0, 135.0)


def cycle(time, frequency):
    """One cycle of a sine from time zero: its peak is 1 at a quarter of the period, and its trough −1 at three."""
    phase = time * frequency
    return np.sin(2 * np.pi * phase) * ((phase > 0) & (phase < 1))


def gather(samples, interval, start=0.0, shot_x=-10.0, x=None):
    same, x = np.ones(len(samples)), np.arange(len(samples)) * 3.0 if x is None else x
    places = shot_x * same, 0 * same, x, 0 * same
    return Gather(np.array(samples, np.float32), interval, start * same, *places, np.arange(len(x)), same < 0)


@dataclass(frozen=True)
class Ground:
    """In the `zone` the rock is slow if `slow`, and its product is `loud` times that outside."""

    zone: tuple[float, float] = (31.5, 58.5)
    slow: bool = False
    loud: float = 1.0
    attenuation: float = 0.0
    blows: tuple[float, ...] = (1.0, 0.5, 2.0, 0.8, 1.3, 3.0, 0.4)
    shots: tuple[float, ...] = SHOTS
    spike: float | None = None
    normalised: bool = False

    def inside(self, x):
        return (x > self.zone[0]) & (x < self.zone[1])

    def arrivals(self, shot_x):
        """The time of the first arrival at each geophone, and its amplitude for a blow of 1."""
        distance, slowed = abs(X - shot_x), abs(X.clip(*self.zone) - np.clip(shot_x, *self.zone))
        head = 2 * DELAY + distance / ROCK + self.slow * slowed * (1 / WEAK - 1 / ROCK)
        size = (distance * np.maximum(distance - CRITICAL, 1) ** 3) ** -0.5 * np.exp(-self.attenuation * distance)
        size *= np.where(self.inside(X), np.sqrt(self.loud), 1) * np.where(np.equal(X, self.spike), 1.6, 1)
        return np.minimum(head, distance / COVER), np.where(head < distance / COVER, size, 1 / distance)

    def project(self, folder):
        """The project of these records, with exact picks."""
        folder.mkdir(exist_ok=True)
        time, picks = np.arange(-80, 480) * 0.00025, []
        for number, (shot_x, blow) in enumerate(zip(self.shots, self.blows, strict=False)):
            onset, size = self.arrivals(shot_x)
            size = np.ones(len(X)) if self.normalised else blow * size
            samples = -size[:, None] / 2 * cycle(time - onset[:, None], 100)
            write_seg2(folder / f"{number}.sg2", gather(samples, 0.00025, time[0], shot_x, X))
            picks.append(onset)
        project = load([folder], Reading()).value.with_settings(layer_count=2)
        return project.with_picks(slice(None), time=np.concatenate(picks), error=0.00025)
