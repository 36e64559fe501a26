"""Picking a whole line."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mintrop.picking.automatic.evidence import evidence, swing_ratio
from mintrop.picking.automatic.onset import swing_starts
from mintrop.picking.automatic.panel import CYCLE, Panel, make_panel
from mintrop.picking.automatic.path import best_path
from mintrop.picking.automatic.period import dominant_period
from mintrop.survey.arrays import Columns, Floats, column
from mintrop.survey.errors import Progress, no_progress
from mintrop.survey.picks import Wave
from mintrop.survey.records import Gather

DOUBTFUL = 0.5
STIFFNESS = 8.0
EARLY = 0.15
RISE = 0.1
BASE = 4


@dataclass(frozen=True, eq=False)
class Onsets(Columns):
    """A row per trace of one gather.

    `time` is in seconds after the shot, NaN for dead or killed traces. `error` is one standard deviation in
    seconds. `doubt` runs from 0 to 1; `DOUBTFUL` and above should be looked at.
    """

    time: Floats = column(float)
    error: Floats = column(float)
    doubt: Floats = column(float)


def pick_line(
    gathers: Sequence[Gather],
    *,
    anchors: Sequence[Floats] | None = None,
    wave: Wave = Wave.P,
    progress: Progress = no_progress,
) -> list[Onsets]:
    """The first breaks of every gather. `anchors` holds a manual time or NaN per trace; those are kept."""
    step = dominant_period(gathers) / CYCLE
    result = []
    for index, gather in enumerate(gathers):
        given = np.full(len(gather), np.nan) if anchors is None else anchors[index]
        time, doubt = np.full(len(gather), np.nan), np.zeros(len(gather))
        if panel := make_panel(gather, given, step):
            time[panel.rows], doubt[panel.rows] = _pick(panel)
        result.append(Onsets(np.where(np.isnan(given), time * step, given), step * (1 + 4 * doubt), doubt))
        progress((index + 1) / len(gathers))
    return result


def _pick(panel: Panel) -> tuple[Floats, Floats]:
    ratio = swing_ratio(panel)
    rows = np.arange(len(ratio))
    times = panel.first + np.arange(ratio.shape[1], dtype=float)
    distance = np.abs(panel.offset) + 1e-9
    scaled = panel.origin + np.outer(np.roll(distance, 1) / distance, np.maximum(times - panel.origin, 0.1))
    low, high = (np.clip(bound(scaled, times) - panel.first, -1, times.size) for bound in (np.minimum, np.maximum))
    pull = np.nan_to_num(np.abs(times - panel.anchor[:, None])) + EARLY * np.abs(times - panel.origin) / CYCLE
    scores = [evidence(ratio, polarity) - pull for polarity in (1, -1)]
    paths = [best_path(score, low, high, np.full(len(ratio), STIFFNESS / CYCLE)) for score in scores]
    best = int(np.argmax([score[rows, path].sum() for score, path in zip(scores, paths, strict=True)]))
    path = paths[best]
    return panel.first + swing_starts(panel.samples * (1.0, -1.0)[best], path, RISE, BASE), 3 / (
        3 + np.abs(ratio[rows, path])
    )
