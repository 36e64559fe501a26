"""What the automatic picker left without a pick, in words."""

import numpy as np

from mintrop.formats.loaded import counted
from mintrop.geometry.plausibility import name_shots
from mintrop.numerics.arrays import Floats, Ints
from mintrop.project.document import Project
from mintrop.survey.picks import Gap, stations
from mintrop.survey.units import in_full

REASONS = {
    Gap.LOST: "the arrival is lost in noise",
    Gap.NOISE: "the channel holds only noise",
    Gap.ASTRAY: "the pick disagrees with the other shots",
    Gap.IMPOSSIBLE: "the onset is too early for any ground",
    Gap.DEAD: "the trace is dead",
    Gap.MUTED: "the onset is muted",
}

FEW_PICKS = 0.2
"""A shot or a line with picks on less than this share of its traces can hardly be picked."""

_MOST_PLACES = 6


def withheld_traces(project: Project) -> Ints:
    """The traces in use that the automatic picker gave no pick, and the user has not seen to."""
    return np.flatnonzero(project.picks.withheld & project.line.in_use & ~project.line.traces.killed)


def unpicked_notes(project: Project, shot: int | None = None) -> tuple[str, ...]:
    """Whether the line or any shot could not be picked; then how many traces have no pick, and why."""
    line, withheld = project.line, withheld_traces(project)
    wanted = line.in_use & ~line.traces.killed & (shot is None or line.traces.shot == shot)
    if not len(withheld := withheld[wanted[withheld]]):
        return ()
    left, picked = (
        np.bincount(line.traces.shot[traces], minlength=len(line.shots))
        for traces in (withheld, wanted & np.isfinite(project.picks.time))
    )
    advice = "Check the wave type, the triggers and the positions, or pick a few traces by hand and pick again."
    notes = []
    if shot is None and picked.sum() < FEW_PICKS * (picked + left).sum():
        notes.append(f"The line {'can hardly' if picked.any() else 'cannot'} be picked automatically. {advice}")
    elif len(failed := np.flatnonzero(picked < FEW_PICKS * (picked + left))):
        degree = "few or no" if picked[failed].any() else "no"
        notes.append(f"{name_shots(line, failed.tolist())}: {degree} first arrivals could be picked. {advice}")
    gap, causes = project.picks.gap[withheld], []
    for kind, reason in REASONS.items():
        if len(here := withheld[gap == kind]):
            where = f" (at {_places(line.traces.receiver_x[here])})" if kind is Gap.NOISE else ""
            causes.append(f"on {len(here)} {reason}{where}")
    verb = "has" if len(withheld) == 1 else "have"
    return (*notes, f"{len(withheld)} of {counted(int(wanted.sum()), 'trace')} {verb} no pick: {'; '.join(causes)}.")


def why_unpicked(project: Project, trace: int) -> str:
    """Why the automatic picker gave this trace no pick; empty if that is not so."""
    if trace not in withheld_traces(project):
        return ""
    return f"No pick: {REASONS[Gap(int(project.picks.gap[trace]))]}"


def _places(x: Floats) -> str:
    places = stations(x)[0]
    more = f" and {len(places) - _MOST_PLACES} more" * (len(places) > _MOST_PLACES)
    return ", ".join(f"{in_full(place)} m" for place in places[:_MOST_PLACES]) + more
