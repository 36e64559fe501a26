"""Lines whose first breaks are known: seeded synthetic ones, and surveys that come with their authors' picks."""

from dataclasses import dataclass

import numpy as np

from mintrop.formats.reading import Reading
from mintrop.project.edits.importing import load
from mintrop.project.gathers import ShotGathers
from mintrop.survey.records import Gather


@dataclass(frozen=True)
class Survey:
    """A cover of varying delay over one refractor, in metres and seconds. Sizes are shares of the first arrival's."""

    receivers: tuple = tuple(2.0 * np.arange(24))
    shots: tuple = (-9.0, -1.0, 11.0, 23.0, 47.0)
    cover: float = 500.0
    refractor: float = 2000.0
    delay: float = 0.007
    period: float = 0.016
    interval: float = 0.0005
    pre_trigger: float = 0.01
    noise: float = 0.02  # at 40 receiver spacings from the shot
    air: float = 0.0
    precursor: float = 0.0  # a P wave that takes under half the time
    blows: tuple = (-1,)  # the signs of successive shots
    seed: int = 0

    def times(self, shot):
        """The true first breaks."""
        x = np.array(self.receivers)
        under_shot, under_receivers = (self.delay * (1 + 0.2 * np.sin(at / (4 * self.gap))) for at in (shot, x))
        return np.minimum(abs(x - shot) / self.cover, abs(x - shot) / self.refractor + under_shot + under_receivers)

    @property
    def gap(self):
        return np.diff(self.receivers if len(self.receivers) > len(self.shots) else self.shots).min()

    def truth(self):
        return np.array([self.times(shot) for shot in self.shots])

    def gathers(self):
        random = np.random.default_rng(self.seed)
        return [self._gather(x, self.blows[i % len(self.blows)], random) for i, x in enumerate(self.shots)]

    def _gather(self, shot, sign, random):
        x, first = np.array(self.receivers), self.times(shot)
        distance, zeros, rows = abs(x - shot), np.zeros(len(x)), np.arange(len(x))
        time = np.arange(-self.pre_trigger, 2 * distance.max() / self.cover + 10 * self.period, self.interval)
        waves = wavelet(time, first, self.period) + 5 * wavelet(time, distance / (0.55 * self.cover), 2 * self.period)
        waves += self.precursor * wavelet(time, 0.45 * first, 0.5 * self.period)
        waves = sign * waves + self.air * wavelet(time, distance / 340, 0.003)
        tones = np.fft.rfftfreq(len(time), self.interval)
        noise = np.fft.irfft(
            np.fft.rfft(random.normal(size=waves.shape)) / (1 + (tones * self.period / 3) ** 2), len(time)
        )
        samples = waves * (0.02 + distance[:, None] / (40 * self.gap)) ** -1.5 + self.noise * noise / noise.std()
        start = zeros - self.pre_trigger
        return Gather(samples.astype(np.float32), self.interval, start, zeros + shot, zeros, x, zeros, rows, rows < 0)


def wavelet(time, onsets, period):
    """A causal wavelet of height about 1 on each trace, whose second swing is larger than its first."""
    phase = np.maximum(time - onsets[:, None], 0) / period
    return 5 * np.sin(2 * np.pi * phase) * phase * np.exp(-1.8 * phase)


def scaled(space, time, **changes):
    """The usual survey with every length and every time multiplied."""
    usual = Survey()
    return Survey(
        **{name: tuple(space * np.array(getattr(usual, name))) for name in ("receivers", "shots")},
        **{name: getattr(usual, name) * space / time for name in ("cover", "refractor")},
        **{name: getattr(usual, name) * time for name in ("delay", "period", "interval", "pre_trigger")},
        **changes,
    )


def picked_survey(folder):
    """The gathers of a survey's folder, and for each the times in its pick file, NaN where there are none."""
    geometry = folder / "geometry.csv"
    gathers = ShotGathers(
        load([folder / "records"], Reading(), geometry=geometry if geometry.exists() else None).value.line
    )
    table = np.genfromtxt(next(folder.glob("*picks.csv")), delimiter=",", names=True)
    known = []
    for gather in gathers:
        same = (
            np.hypot(gather.shot_x[:, None] - table["shot_x_m"], gather.receiver_x[:, None] - table["receiver_x_m"])
            < 0.05
        )
        known.append(np.where(same.any(axis=1), table["time_ms"][same.argmax(axis=1)] / 1000, np.nan))
    return gathers, known


def misses(onsets, known):
    """How far each pick is from its known time: infinite where it is missing, and left out where none is known."""
    known = np.concatenate(known)
    return np.nan_to_num(abs(np.concatenate([each.time for each in onsets]) - known), nan=np.inf)[np.isfinite(known)]


def corrections(onsets, known, limit=0.002):
    """Anchors that put right the worst pick of each shot, where that is more than `limit` seconds off."""
    anchors = []
    for each, times in zip(onsets, known, strict=True):
        apart = np.nan_to_num(abs(each.time - times))
        anchors.append(np.where((np.arange(len(times)) == apart.argmax()) & (apart > limit), times, np.nan))
    return anchors


def beside(anchors, known, reach=3):
    """The known times of the traces within `reach` of an anchor, without the anchored ones."""
    near = [np.convolve(np.isfinite(each), np.ones(2 * reach + 1), "same") > 0 for each in anchors]
    return [np.where(n & np.isnan(a), times, np.nan) for n, a, times in zip(near, anchors, known, strict=True)]


def agreement(onsets, known):
    """The shares of the known times that are picked closely and not at all, and the share of their picks that is wild.

    A close pick is within 2 ms or 4 %. A wild one is over 5 ms and 15 % off.
    """
    apart, times = misses(onsets, known), np.concatenate(known)
    times, picked = times[np.isfinite(times)], np.isfinite(apart)
    wild = (apart > np.maximum(0.005, 0.15 * times))[picked]
    return np.mean(apart <= np.maximum(0.002, 0.04 * times)), np.mean(~picked), wild.sum() / max(picked.sum(), 1)
