"""What the automatic picker left without a pick."""

import numpy as np

from mintrop.geometry.plausibility import name_shots
from mintrop.messages.message import Message
from mintrop.messages.quantities import Position
from mintrop.numerics.arrays import Ints
from mintrop.picking.quality.coverage import hardly_picked
from mintrop.project.document import Project
from mintrop.survey.picks import Gap, stations

REASONS = {
    Gap.LOST: Message("gap_lost"),
    Gap.NOISE: Message("gap_noise"),
    Gap.ASTRAY: Message("gap_astray"),
    Gap.IMPOSSIBLE: Message("gap_impossible"),
    Gap.DEAD: Message("gap_dead"),
    Gap.MUTED: Message("gap_muted"),
}


def withheld_traces(project: Project) -> Ints:
    """The traces in use that the automatic picker gave no pick, and the user has not seen to."""
    return np.flatnonzero(project.picks.withheld & project.line.in_use & ~project.line.traces.killed)


def unpicked_notes(project: Project, shot: int | None = None) -> tuple[Message, ...]:
    """Whether the line or any shot could not be picked; then how many traces have no pick, and why."""
    line = project.line
    withheld = withheld_traces(project)
    wanted = line.in_use & ~line.traces.killed & (shot is None or line.traces.shot == shot)
    if not len(withheld := withheld[wanted[withheld]]):
        return ()
    left, picked = (
        np.bincount(line.traces.shot[traces], minlength=len(line.shots))
        for traces in (withheld, wanted & np.isfinite(project.picks.time))
    )
    notes = []
    if shot is None and hardly_picked(picked.sum(), left.sum()):
        hardly = Message("line_hardly_picked")
        notes.append(hardly if picked.any() else Message("line_not_picked"))
    elif len(failed := np.flatnonzero(hardly_picked(picked, left))):
        few = Message("shots_hardly_picked")
        none = Message("shots_not_picked")
        notes.append((few if picked[failed].any() else none).about(name_shots(line, failed.tolist())))
    gap = project.picks.gap[withheld]
    causes = []
    for kind, reason in REASONS.items():
        if len(here := withheld[gap == kind]):
            cause = Message("unpicked_because", count=len(here), reason=reason)
            x = tuple(map(Position, stations(line.traces.receiver_x[here])[0]))
            causes.append(Message("unpicked_at", cause=cause, x=x) if kind is Gap.NOISE else cause)
    return (*notes, Message("unpicked", count=len(withheld), traces=int(wanted.sum()), causes=tuple(causes)))


def why_unpicked(project: Project, trace: int) -> str:
    """Why the automatic picker gave this trace no pick; empty if that is not so."""
    if trace not in withheld_traces(project):
        return ""
    return f"No pick: {REASONS[Gap(int(project.picks.gap[trace]))]}"
