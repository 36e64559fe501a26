"""Picking a whole line."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import TypeVar

import numpy as np

from mintrop.numerics.arrays import Bools, Columns, Floats, Ints, column
from mintrop.numerics.kernels import CORES, on_all_cores, serial_algebra
from mintrop.picking.automatic.anchors import pulled_to_anchors
from mintrop.picking.automatic.consensus import Estimate, expected_times
from mintrop.picking.automatic.early_blow import LEAST_LEAD, without_early_blow
from mintrop.picking.automatic.evidence import Evidence, examined, with_longer_periods
from mintrop.picking.automatic.panel import CYCLE, TracePanel, make_panel
from mintrop.picking.automatic.scale import scale_of
from mintrop.picking.automatic.sorting import read_panels
from mintrop.picking.automatic.stopping import confirmed, earliest, gaps, with_noisy_channels
from mintrop.picking.automatic.tracking import Followed, follow, track
from mintrop.picking.automatic.uncertainty import combined, doubt
from mintrop.survey.errors import Progress, no_progress
from mintrop.survey.picks import Gap, Wave
from mintrop.survey.records import Gather

Item = TypeVar("Item")

WORTH_SUGGESTING = 0.2
"""A withheld pick is suggested if it has this chance of being on the right swing."""


@dataclass(frozen=True, eq=False)
class Onsets(Columns):
    """A row per trace of one gather.

    `time` is in seconds after the shot, and `error` is its standard deviation. `doubt` runs from 0 to 1; `DOUBTFUL`
    and above should be looked at. Where there is no time, `gap` says why, and `suggested` may hold a guess.
    `early_blow` is the time by which a weaker blow came ahead of the one that was picked.
    """

    time: Floats = column(float)
    error: Floats = column(float, np.nan)
    doubt: Floats = column(float, 0.0)
    gap: Ints = column(np.int64, Gap.NONE)
    suggested: Floats = column(float, np.nan)
    early_blow: Floats = column(float, np.nan)


def pick_line(
    gathers: Sequence[Gather],
    *,
    anchors: Sequence[Floats] | None = None,
    wave: Wave = Wave.P,
    progress: Progress = no_progress,
) -> list[Onsets]:
    """The first breaks of every gather.

    Parameters
    ----------
    gathers
        The shot gathers of one line, with positions in metres. The times come out in seconds after the shot.
    anchors
        For each gather, a manual time in seconds or NaN on each trace. Those times are kept.
    wave
        The kind of wave that is picked.
    progress
        Is called with the share done, from 0 to 1, and may raise to cancel.
    """
    manual: list[Floats] = []

    def read() -> Iterator[tuple[Gather, Floats]]:
        for index in _reported(range(len(gathers)), len(gathers), progress, 0.05, 0.85):
            gather = gathers[index]
            manual.append(np.full(len(gather), np.nan) if anchors is None else np.asarray(anchors[index], float))
            yield gather, manual[-1]

    def on_real_blow(cut: TracePanel, picked: Floats, early: float) -> tuple[Evidence, float] | None:
        ends = np.cumsum([len(times) for times in manual])
        index, last = np.searchsorted(ends, cut.rows[[0, -1]], "right").tolist()
        if index != last or np.isfinite(cut.anchor).any():
            return None
        whole = make_panel(gathers[index], manual[index], step, int(ends[index]) - len(manual[index]))
        real = without_early_blow(whole, picked, early) if whole else None
        return real and (examined(real[0], wave, polarity), real[1])

    with serial_algebra():
        step, polarity = scale_of(gathers, wave, lambda share: progress(0.05 * share))
        panels = read_panels(read(), step)
        found = list[Evidence]()
        while some := list(islice(panels, 2 * CORES)):
            found += on_all_cores(partial(examined, wave=wave, polarity=polarity), some)
        found.sort(key=lambda each: each.panel.shot_x[0])
        picks = _picked(with_longer_periods(found, wave, polarity), on_real_blow, progress) if found else []
    progress(1.0)
    return _by_gather(found, picks, manual)


def _picked(
    found: list[Evidence],
    on_real_blow: Callable[[TracePanel, Floats, float], tuple[Evidence, float] | None],
    progress: Progress,
) -> list[Onsets]:
    """Follow the first breaks through each panel, seek them again near what the line expects, and weigh the two."""
    panels = [each.panel for each in found]

    def fitted(picks: list[Followed], start: float, end: float) -> Iterator[tuple[Estimate, float]]:
        weighed = [_weighed(*pair) for pair in zip(found, picks, strict=True)]
        return _reported(expected_times(panels, weighed), len(found), progress, start, end)

    own = [track(each) for each in _reported(found, len(found), progress, 0.85, 0.88)]
    leads = np.full(len(found), np.nan)
    for index, (guide, late) in enumerate(fitted(own, 0.88, 0.94)):
        if -late > LEAST_LEAD and (real := on_real_blow(panels[index], guide.time, -late)):
            found[index], leads[index] = real
            guide = guide._replace(time=guide.time + leads[index])
        own[index] = follow(found[index], guide)
    expected = [guide for guide, _ in fitted(own, 0.94, 1.0)]
    seen = [each.reading.seen for each in found]
    picks = [
        _settled(*parts) for parts in zip(found, own, expected, confirmed(panels, own, expected, seen), strict=True)
    ]
    told = with_noisy_channels(panels, [each.gap for each in picks], seen)
    nothing = {"time": np.nan, "error": np.nan, "doubt": 0.0, "gap": Gap.NOISE, "suggested": np.nan}
    return [
        each.put(gap == Gap.NOISE, **nothing).put(slice(None), early_blow=lead * panels[0].step)
        for each, gap, lead in zip(picks, told, leads, strict=True)
    ]


def _weighed(found: Evidence, own: Followed) -> Estimate:
    """Times with errors so large where the arrival is lost that they have no say in the line's fit."""
    return Estimate(own.time, np.hypot(0.5 * own.error, CYCLE / 2 * (1 - own.chance * found.reading.seen) ** 2))


def _settled(found: Evidence, own: Followed, expected: Estimate, sure: Bools) -> Onsets:
    """The picks of a panel in seconds, without those that cannot be trusted."""
    panel = found.panel
    time, error = combined(own, expected)
    time, hold = pulled_to_anchors(panel, time, expected.time)
    held = hold > 0
    expected = Estimate(np.where(held, time, expected.time), expected.error)
    gap = gaps(panel, time, np.maximum(found.reading.seen, hold), np.where(held, 1.0, own.chance), expected, sure)
    used = gap == Gap.NONE
    soonest = earliest(panel, time, used)
    offered = ~used & (own.chance >= WORTH_SUGGESTING) & (time >= soonest) & (time <= panel.ended)
    seconds = np.maximum(time, soonest) * panel.step
    return Onsets(
        np.where(used, seconds, np.nan),
        np.where(used, error * panel.step, np.nan),
        used * doubt(error),
        gap,
        np.where(offered, seconds, np.nan),
    )


def _by_gather(found: list[Evidence], picks: list[Onsets], manual: list[Floats]) -> list[Onsets]:
    """The picks in the order of the gathers' traces, with the manual ones exactly as given."""
    if not manual:
        return []
    given = np.concatenate(manual)
    line = Onsets(np.full(len(given), np.nan), gap=np.full(len(given), Gap.DEAD))
    if found:
        line = line.put(np.concatenate([each.panel.rows for each in found]), **Onsets.join(picks).columns())
    line = line.put(np.isfinite(given), time=given[np.isfinite(given)], doubt=0.0, gap=Gap.NONE, suggested=np.nan)
    ends = np.cumsum([len(times) for times in manual])
    return [line.take(slice(end - len(times), end)) for times, end in zip(manual, ends, strict=True)]


def _reported(items: Iterable[Item], count: int, progress: Progress, start: float, end: float) -> Iterator[Item]:
    """The items, with progress reported from `start` to `end` as they are taken."""
    for index, item in enumerate(items):
        progress(start + (end - start) * index / count)
        yield item
