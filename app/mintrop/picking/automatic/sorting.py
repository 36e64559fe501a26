"""Sorts a line's traces into panels, reading one gather at a time."""

from collections.abc import Iterable, Iterator

import numpy as np

from mintrop.numerics.arrays import Floats
from mintrop.picking.automatic.panel import CYCLE, TracePanel, is_spread_out, make_panel, shifted
from mintrop.survey.picks import stations
from mintrop.survey.records import Gather

FEWEST_TRACES = 6
"""A swing cannot be followed across fewer traces than this."""


def read_panels(gathers: Iterable[tuple[Gather, Floats]], step: float) -> Iterator[TracePanel]:
    """A panel for each gather, given with its anchors; or for each geophone, where a hammer moved past a few."""
    narrow = []
    first_row = 0
    for gather, anchors in gathers:
        panel = make_panel(gather, anchors, step, first_row)
        first_row += len(gather)
        if panel and len(gather) < FEWEST_TRACES:
            narrow.append(panel)
        elif panel:
            yield panel
    if narrow:
        geophones = _by_geophone(narrow)
        yield from geophones if len(geophones) < len(narrow) else narrow


def _by_geophone(panels: list[TracePanel]) -> list[TracePanel]:
    """The same traces in a panel for each geophone, which by reciprocity takes the place of the shot."""
    origin = float(np.median([panel.origin for panel in panels]))
    first = int(origin) - CYCLE
    count = max(panel.samples.shape[1] for panel in panels)
    samples = np.vstack([shifted(p.samples, np.full(len(p), first - p.first), count) for p in panels])
    recorded, ended, rows, shot_x, receiver_x, anchor = (
        np.concatenate([getattr(panel, name) for panel in panels])
        for name in ("recorded", "ended", "rows", "shot_x", "receiver_x", "anchor")
    )
    places, station = stations(receiver_x)
    order = np.lexsort((shot_x, station))
    return [
        TracePanel(
            samples[own].astype(np.float32),
            first,
            panels[0].step,
            origin,
            is_spread_out(shot_x[own]),
            recorded[own],
            ended[own],
            rows[own],
            receiver_x[own],
            shot_x[own],
            anchor[own],
        )
        for own in np.split(order, np.searchsorted(station[order], np.arange(1, len(places))))
    ]
