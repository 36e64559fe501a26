"""Edits of picks, by hand and by the automatic picker."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from mintrop.delay_time.analysis import Analysis
from mintrop.formats.loaded import Loaded
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Ints
from mintrop.picking.automatic import DOUBTFUL, Onsets, pick_line
from mintrop.project.document import Project
from mintrop.project.gathers import ShotGathers
from mintrop.project.results.unpicked import unpicked_notes
from mintrop.survey.errors import MintropError, Progress, no_progress
from mintrop.survey.line import Line
from mintrop.survey.picks import Gap, State

NEIGHBOURS = 8
"""Picking one shot consults this many of the nearest others."""
NO_PICK = {"doubt": 0.0, "layer": 0, "gap": Gap.NONE} | dict.fromkeys(
    ("time", "error", "peak", "trough", "amplitude", "suggested", "early_blow"), np.nan
)


def set_picks(project: Project, traces: Ints, times: ArrayLike, near: float = 0.0) -> Project:
    """Pick by hand. An automatic pick's error describes its own onset, so it is kept only in a small correction.

    That is one within three errors, or within `near` seconds.
    """
    old = project.picks.take(traces)
    elsewhere = (old.state == State.AUTOMATIC) & ~(
        abs(np.asarray(times, float) - old.time) <= np.fmax(3 * old.error, near)
    )
    error = np.where(elsewhere, np.nan, old.error)
    return project.with_picks(traces, time=times, error=error, doubt=0.0, state=State.MANUAL)


def shift_picks(project: Project, traces: Ints, seconds: float) -> Project:
    """Move the picks on these traces later. They keep their errors."""
    picked = _picked(project, traces)
    return set_picks(project, picked, project.picks.time[picked] + seconds, np.inf) if len(picked) else project


def delete_picks(project: Project, traces: Ints) -> Project:
    """Delete picks and suggestions, so that the automatic picker does not bring them back."""
    gone = np.union1d(_picked(project, traces), _suggested(project, traces))
    return project.with_picks(gone, **NO_PICK, state=State.MANUAL) if len(gone) else project


def set_errors(project: Project, traces: Ints, seconds: float | None) -> Project:
    """Set the uncertainty of the picks on these traces, or with None leave it unknown. That makes them manual."""
    if seconds is not None and not seconds > 0:
        raise MintropError("An uncertainty must be greater than zero.")
    picked = _picked(project, traces)
    state = np.maximum(project.picks.state[picked], State.MANUAL)
    return project.with_picks(picked, error=seconds or np.nan, state=state, doubt=0.0) if len(picked) else project


def toggle_disabled(project: Project, traces: Ints) -> Project:
    """Leave picks out of every result but keep them, or bring them back if all are left out."""
    picked = _picked(project, traces)
    off = (project.picks.state[picked] == State.DISABLED).all()
    return project.with_picks(picked, state=State.MANUAL if off else State.DISABLED) if len(picked) else project


def accept_picks(project: Project, traces: Ints) -> Project:
    """Make the automatic picks and the suggestions among these manual picks, as they are."""
    if len(offered := _suggested(project, traces)):
        project = set_picks(project, offered, project.picks.suggested[offered])
    picked = _picked(project, traces)
    automatic = picked[project.picks.state[picked] == State.AUTOMATIC]
    return project.with_picks(automatic, state=State.MANUAL, doubt=0.0) if len(automatic) else project


def doubtful(project: Project) -> Ints:
    """The traces whose automatic picks should be looked at, the worst first."""
    picks = project.picks
    line = project.line
    open_ = (picks.state == State.AUTOMATIC) & np.isfinite(picks.time) & line.in_use & ~line.traces.killed
    traces = np.flatnonzero(open_ & (picks.doubt >= DOUBTFUL))
    return traces[np.argsort(-picks.doubt[traces], kind="stable")]


def clear_picks(project: Project, traces: Ints) -> Project:
    """Return traces to the state of never having been picked."""
    return project.with_picks(traces, **NO_PICK, state=State.AUTOMATIC)


def assign_layer(project: Project, traces: Ints, layer: int) -> Project:
    """Give picks a layer, or with 0 leave it to be found. A set number of layers grows to hold it."""
    count = project.settings.layer_count
    grown = project.with_settings(layer_count=layer) if count is not None and layer > count else project
    return grown.with_picks(_picked(project, traces), layer=layer)


def set_crossover(project: Project, analysis: Analysis, curve: int, layer: int, distance: float) -> Project:
    """Let the picks of one curve reach `layer` at this distance from their source, and keep that assignment.

    A distance of NaN leaves the curve's layers to be found again.
    """
    here = analysis.arrivals.curve == curve
    if np.isnan(distance):
        return project.with_picks(analysis.arrivals.picks.trace[here], layer=0)
    now = analysis.layer[here]
    beyond = analysis.arrivals.distance[here] >= distance
    layers = np.where(beyond, np.maximum(now, layer), np.minimum(now, layer - 1))
    return project.with_picks(analysis.arrivals.picks.trace[here], layer=layers)


def set_layer_count(project: Project, count: int | None) -> Project:
    """Set the number of layers, releasing picks that were given to deeper ones, and a model that has another."""
    released = project if count is None else project.with_picks(project.picks.layer > count, layer=0)
    own = project.pick_set.section
    return (
        released.with_pick_set(section=None) if own and count not in (None, len(own.model.layers)) else released
    ).with_settings(layer_count=count)


def _picked(project: Project, traces: Ints) -> Ints:
    return traces[np.isfinite(project.picks.time[traces])]


def _suggested(project: Project, traces: Ints) -> Ints:
    return traces[(project.picks.withheld & np.isfinite(project.picks.suggested))[traces]]


@dataclass(frozen=True, eq=False)
class AutomaticPicks:
    """Onsets on some traces of a line, for one of its pick sets; and `others` for sets of other components."""

    line: Line
    pick_set: str
    traces: Ints
    onsets: Onsets
    others: "tuple[AutomaticPicks, ...]" = ()

    def applied_to(self, project: Project) -> Project:
        """The project with these picks wherever the user has decided nothing, even since they were computed."""
        if project.line is not self.line or project.pick_set.name != self.pick_set:
            raise MintropError("The line or the pick set changed while it was being picked.", "Pick it again.")
        free = project.picks.state[self.traces] == State.AUTOMATIC
        picked = project.with_picks(self.traces[free], **self.onsets.take(free).columns())
        names = [each.name for each in project.pick_sets]
        for other in (other for other in self.others if other.pick_set in names):
            picked = other.applied_to(replace(picked, active=names.index(other.pick_set)))
        return replace(picked, active=project.active)


def auto_pick(
    project: Project, shot: int | None = None, progress: Progress = no_progress, mains: float | None = None
) -> AutomaticPicks:
    """Pick one shot or the whole line, with the manual picks as anchors. What is muted gets no pick.

    The whole line takes in the records of another component, if their pick set is still empty.
    """
    sets = [project] + [
        replace(project, active=index)
        for index, each in enumerate(project.pick_sets)
        if shot is None
        and each.component in set(project.line.components) - {project.line.component}
        and not np.isfinite(each.picks.time).any()
    ]
    found = [
        _set_picked(each, shot, partial(lambda before, share: progress((before + share) / len(sets)), done), mains)
        for done, each in enumerate(sets)
    ]
    return replace(found[0], others=tuple(found[1:]))


def _set_picked(project: Project, shot: int | None, progress: Progress, mains: float | None) -> AutomaticPicks:
    line = project.line
    picks = project.picks
    gathers = ShotGathers(line, mains=mains)
    if not len(gathers) or (shot is not None and shot not in gathers.shots):
        raise MintropError("There are no traces to pick.", "Open the records first.")
    if shot is not None:
        nearest = sorted(
            gathers.shots, key=lambda other: (other != shot, abs(line.shots[other].x - line.shots[shot].x))
        )
        gathers = ShotGathers(line, sorted(nearest[: NEIGHBOURS + 1]), mains)
    anchors = np.where(picks.state == State.MANUAL, picks.time, np.nan)
    found = pick_line(
        gathers, anchors=[anchors[t] for t in gathers.traces], wave=project.pick_set.wave, progress=progress
    )
    traces = np.concatenate(gathers.traces)
    wanted = np.full(len(traces), True) if shot is None else line.traces.shot[traces] == shot
    onsets = Onsets.join(found)
    earliest, latest = line.unmuted(traces)
    time = np.fmax(onsets.time, onsets.suggested)
    onsets = onsets.put((time < earliest) | (time > latest), time=np.nan, error=np.nan, suggested=np.nan, gap=Gap.MUTED)
    return AutomaticPicks(line, project.pick_set.name, traces[wanted], onsets.take(wanted))


def picked_automatically(project: Project, progress: Progress = no_progress) -> Loaded[Project]:
    """The project with its whole line picked, and notes on what could not be. Raises if that is all of it."""
    project = auto_pick(project, progress=progress).applied_to(project)
    notes = unpicked_notes(project)
    if notes and not len(project.pick_table()):
        raise MintropError(Message("several", parts=notes))
    return Loaded(project, notes)
