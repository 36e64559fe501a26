"""A project's amplitudes: measured on its records one shot at a time, and interpreted when that is asked for."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from weakref import WeakKeyDictionary

import numpy as np

from mintrop.amplitudes.choice import best_refractor, require_spread
from mintrop.amplitudes.coefficient import relative_density
from mintrop.amplitudes.convolution import Convolution, convolve
from mintrop.amplitudes.defects import Flag
from mintrop.amplitudes.first_cycles import FirstCycles, measure
from mintrop.amplitudes.head_waves import HeadWaves, head_waves, overtaken
from mintrop.amplitudes.products import Products, combine
from mintrop.amplitudes.spreading import Decay, fit_decay
from mintrop.amplitudes.velocity_profile import VelocityProfile, velocity_profile
from mintrop.amplitudes.zones import Zone, find_spikes, slow_zones, without_spikes
from mintrop.delay_time.refractor import Refractor
from mintrop.numerics.arrays import Bools, Floats, Ints
from mintrop.project.document import PickSet, Project
from mintrop.project.gathers import gather_of
from mintrop.project.results.interpretation import Results
from mintrop.survey.errors import MintropError, Progress, no_progress
from mintrop.survey.line import Line

_MEASURED: WeakKeyDictionary[Line, dict[tuple[int, int], tuple[bytes, FirstCycles]]] = WeakKeyDictionary()
"""The last cycles of each pick set and shot of a line, with the times that they were measured for."""


def measure_shot(project: Project, shot: int) -> FirstCycles:
    """The cycles of `line.recorded_traces_of(shot)`, which are measured again only if the shot's picks changed."""
    line = project.line
    traces = project.line.recorded_traces_of(shot)
    if not len(traces):
        return FirstCycles(traces)
    times = [column[traces] for column in (project.picks.time, project.picks.peak, project.picks.trough)]
    known = _MEASURED.setdefault(line, {})
    key = b"".join(part.tobytes() for part in times)
    last = known.get((project.active, shot))
    if last is None or last[0] != key:
        included = [number for number, blow in enumerate(line.shots[shot].blows) if blow.included]
        blows = [gather_of(line, traces, number) for number in included] if len(included) > 1 else []
        last = known[project.active, shot] = key, measure(gather_of(line, traces), times[0], times[1], times[2], blows)
    return last[1]


def measure_line(project: Project, traces: Ints | None = None, progress: Progress = no_progress) -> FirstCycles:
    """A row for every trace of the line. With `traces`, only their shots are measured.

    The others are flagged as unrecorded, and so are the traces of records that cannot be read.
    """
    line = project.line
    columns = {
        name: values.copy() for name, values in FirstCycles(0 * line.traces.shot + Flag.UNRECORDED).columns().items()
    }
    shots = np.unique(line.traces.shot if traces is None else line.traces.shot[traces]).tolist()
    for done, shot in enumerate(shots):
        progress(done / len(shots))
        with suppress(MintropError):
            for name, values in measure_shot(project, shot).columns().items():
                columns[name][line.recorded_traces_of(shot)] = values
    return FirstCycles(**columns)


def with_amplitudes(project: Project, progress: Progress = no_progress) -> Project:
    """The project with the amplitudes of every pick set up to date; the same object if they are.

    Where a record is missing, a pick keeps the amplitude that it has.
    """
    sets = tuple(_up_to_date(replace(project, active=index), progress) for index in range(len(project.pick_sets)))
    return project if sets == project.pick_sets else replace(project, pick_sets=sets)


def _up_to_date(project: Project, progress: Progress) -> PickSet:
    picks = project.picks
    picked = np.isfinite(project.picks.time)
    count = len(project.pick_sets)
    cycles = measure_line(project, np.flatnonzero(picked), lambda share: progress((project.active + share) / count))
    kept = (cycles.flag == Flag.UNRECORDED) & picked & ~project.line.traces.killed
    amplitude = np.where(kept, picks.amplitude, cycles.amplitude)
    same = np.allclose(amplitude, picks.amplitude, rtol=1e-9, atol=0, equal_nan=True)
    return project.pick_set if same else replace(project.pick_set, picks=replace(picks, amplitude=amplitude))


@dataclass(frozen=True, eq=False)
class Amplitudes:
    """What the amplitudes say about one refractor. Each part is computed when it is asked for, or raises why not.

    `index` counts layers from 0; without it, the refractor is the one with the most stations reached from both
    directions. With `smooth`, spikes are taken out of the product.
    """

    results: Results
    index: int | None = None
    smooth: bool = False

    @property
    def project(self) -> Project:
        """The project that the results are of."""
        return self.results.project

    @cached_property
    def cycles(self) -> FirstCycles:
        """The measurements on every trace of the line."""
        project = self.project
        if not project.line.records:
            raise MintropError("Amplitudes are measured on records, and this line has none.", "Open the records.")
        cycles = measure_line(project)
        if (cycles.flag == Flag.UNRECORDED).all():
            raise MintropError("The records of this line cannot be read. Relink them to measure amplitudes.")
        if (cycles.flag == Flag.NORMALISED).sum() > (cycles.flag == Flag.GOOD).sum():
            raise MintropError(
                "The traces have been normalised already, so their amplitudes say nothing about the ground.",
                "Open the records as the seismograph wrote them.",
            )
        return cycles

    @cached_property
    def refractor(self) -> Refractor:
        """The refractor's times."""
        if (analysis := self.results.analysis) is None:
            raise self.results.refusal
        index = best_refractor(analysis) if self.index is None else self.index
        if not 1 <= index <= len(analysis.refractors):
            raise MintropError(f"Layer {index + 1} is no refractor of this line, which has {analysis.count} layers.")
        return analysis.refractors[index - 1]

    @cached_property
    def _measured(self) -> HeadWaves:
        cycles = self.cycles
        require_spread(self.refractor.arrivals)
        return head_waves(self.refractor, cycles, self.project.line.traces.shot)

    @cached_property
    def waves(self) -> HeadWaves:
        """The refractor's arrivals that have an amplitude of their own, or one that the user has seen to."""
        waves = self._measured
        picks = self.project.picks
        by_hand = (np.isfinite(picks.peak) | np.isfinite(picks.trough))[waves.trace]
        return waves.take(by_hand | ~overtaken(waves, self.refractor.cover))

    @cached_property
    def left_out(self) -> dict[str, int]:
        """How many of the refractor's arrivals have no amplitude, by reason. Killed traces are those of any layer."""
        flag = self.cycles.flag
        refractor = self.refractor
        flags = np.r_[flag[refractor.arrivals.picks.trace[refractor.chosen]], flag[flag == Flag.KILLED]]
        counts = Counter(Flag(each).words for each in flags[flags != Flag.GOOD].tolist())
        counts["overtaken by a later wave"] = len(self._measured) - len(self.waves)
        return {words: count for words, count in counts.most_common() if count}

    @cached_property
    def decay(self) -> Decay:
        """How they fall with distance."""
        return fit_decay(self.waves)

    @cached_property
    def products(self) -> Products:
        """Their products, as they were measured."""
        return combine(self.waves)

    @cached_property
    def spikes(self) -> Bools:
        """Which stations of the products stand out alone."""
        return find_spikes(self.products.x, self.products.product)

    @cached_property
    def product(self) -> Floats:
        """The combined product, smoothed if that is wanted. It is also the relative head coefficient."""
        products = self.products
        return without_spikes(products.x, products.product, self.spikes) if self.smooth else products.product

    @cached_property
    def speeds(self) -> VelocityProfile:
        """The refractor's velocity along the line, which needs no records."""
        return velocity_profile(self.refractor)

    @cached_property
    def velocity(self) -> Floats:
        """Its local velocity at the stations of the products."""
        return np.interp(self.products.x, self.speeds.x, self.speeds.local)

    @cached_property
    def slow_zones(self) -> tuple[Zone, ...]:
        """Where it is slow, whether loud or not. Spikes have no say."""
        products, speeds, kept = self.products, self.speeds, ~self.spikes
        ends = float(speeds.x[0]), float(speeds.x[-1])
        return slow_zones(products.x[kept], products.product[kept], speeds.zoned, ends, products.untied)

    @property
    def zones(self) -> tuple[Zone, ...]:
        """Where its velocity is low and its amplitude high."""
        return tuple(zone for zone in self.slow_zones if zone.weak)

    @cached_property
    def density(self) -> Floats:
        """Its indicative density over the median, at the stations of the products."""
        x = self.products.x
        refractor = self.refractor
        cover = refractor.above[-1].terms.velocity if refractor.above else refractor.cover
        return relative_density(self.product, cover.at(x), self.speeds.zoned.at(x))

    @cached_property
    def convolution(self) -> Convolution:
        """Its convolution section."""
        return convolve(self.products, self.refractor.composite, partial(gather_of, self.project.line))
