"""Edits of picks, by hand and by the automatic picker."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mintrop.picking.automatic import Onsets, pick_line
from mintrop.project.document import Project
from mintrop.project.gathers import ShotGathers
from mintrop.survey.arrays import Ints
from mintrop.survey.errors import MintropError, Progress, no_progress
from mintrop.survey.line import Line
from mintrop.survey.picks import State

NEIGHBOURS = 8
"""Picking one shot consults this many of the nearest others."""


def set_picks(project: Project, traces: Ints, times: ArrayLike) -> Project:
    """Pick by hand. The automatic picker's error described its own pick, and goes with it."""
    picks = project.picks
    error = np.where(picks.state[traces] == State.AUTOMATIC, np.nan, picks.error[traces])
    return project.with_picks(traces, time=times, error=error, doubt=0.0, state=State.MANUAL)


def shift_picks(project: Project, traces: Ints, seconds: float) -> Project:
    """Move the picks on these traces later."""
    picked = _picked(project, traces)
    return set_picks(project, picked, project.picks.time[picked] + seconds) if len(picked) else project


def delete_picks(project: Project, traces: Ints) -> Project:
    """Delete picks, so that the automatic picker does not bring them back."""
    picked = _picked(project, traces)
    if not len(picked):
        return project
    return project.with_picks(picked, time=np.nan, error=np.nan, doubt=0.0, state=State.MANUAL, layer=0)


def clear_picks(project: Project, traces: Ints) -> Project:
    """Return traces to the state of never having been picked."""
    return project.with_picks(traces, time=np.nan, error=np.nan, doubt=0.0, state=State.AUTOMATIC, layer=0)


def assign_layer(project: Project, traces: Ints, layer: int) -> Project:
    """Give picks a layer, or with 0 leave it to be found. A set number of layers grows to hold it."""
    count = project.settings.layer_count
    grown = project.with_settings(layer_count=layer) if count is not None and layer > count else project
    return grown.with_picks(_picked(project, traces), layer=layer)


def set_layer_count(project: Project, count: int | None) -> Project:
    """Set the number of layers, releasing picks that were given to deeper ones."""
    released = project if count is None else project.with_picks(project.picks.layer > count, layer=0)
    return released.with_settings(layer_count=count)


def _picked(project: Project, traces: Ints) -> Ints:
    return traces[np.isfinite(project.picks.time[traces])]


@dataclass(frozen=True, eq=False)
class AutomaticPicks:
    """Onsets on some traces of a line, for one of its pick sets."""

    line: Line
    pick_set: str
    traces: Ints
    onsets: Onsets

    def applied_to(self, project: Project) -> Project:
        """The project with these picks wherever the user has decided nothing, even since they were computed."""
        if project.line is not self.line or project.pick_set.name != self.pick_set:
            raise MintropError("The line or the pick set changed while it was being picked. Pick it again.")
        free = project.picks.state[self.traces] == State.AUTOMATIC
        onsets = self.onsets.take(free)
        return project.with_picks(self.traces[free], time=onsets.time, error=onsets.error, doubt=onsets.doubt)


def auto_pick(project: Project, shot: int | None = None, progress: Progress = no_progress) -> AutomaticPicks:
    """Pick one shot or the whole line, with the manual picks as anchors."""
    line, picks = project.line, project.picks
    gathers = ShotGathers(line)
    if not len(gathers) or (shot is not None and shot not in gathers.shots):
        raise MintropError("There are no traces to pick. Open the records first.")
    if shot is not None:
        nearest = sorted(
            gathers.shots, key=lambda other: (other != shot, abs(line.shots[other].x - line.shots[shot].x))
        )
        gathers = ShotGathers(line, sorted(nearest[: NEIGHBOURS + 1]))
    anchors = np.where(picks.state == State.MANUAL, picks.time, np.nan)
    found = pick_line(
        gathers, anchors=[anchors[t] for t in gathers.traces], wave=project.pick_set.wave, progress=progress
    )
    traces = np.concatenate(gathers.traces)
    wanted = np.full(len(traces), True) if shot is None else line.traces.shot[traces] == shot
    return AutomaticPicks(line, project.pick_set.name, traces[wanted], Onsets.join(found).take(wanted))
