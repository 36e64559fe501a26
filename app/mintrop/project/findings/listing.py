"""The one list of a project's findings, and the edits that dismiss one and open it again."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import cache
from itertools import chain

from mintrop.messages.english.entry import Severity
from mintrop.messages.message import Message
from mintrop.messages.wording import for_client
from mintrop.methods import brought_to
from mintrop.project.document import Project
from mintrop.project.findings.finding import Finding, Stage
from mintrop.project.findings.line import line_findings
from mintrop.project.findings.models import section_findings, tomogram_findings
from mintrop.project.findings.picks import pick_findings
from mintrop.project.job import Dismissal
from mintrop.project.results.interpretation import Results
from mintrop.survey.errors import MintropError

OF_PICKS = (Stage.LINE, Stage.PICKS)
OF_SECTION, OF_TOMOGRAM = (*OF_PICKS, Stage.SECTION), (*OF_PICKS, Stage.TOMOGRAM)
OF_ONE_LINE = tuple(stage for stage in Stage if stage is not Stage.JOB)
MOST_CAUTIONS = 3

_POSITIONS_FIRST = Message("positions_first")
_FIRST = {
    "trigger": Message("triggers_first"),
    "fast skin": Message("picks_first"),
}


@cache
def _of_methods() -> list[dict[Stage, Callable[[Results], Iterable[Finding]]]]:
    """They are imported late, since a job's findings are made from those of its lines."""
    return brought_to("project.findings", "FINDINGS")


def findings(results: Results, stages: Collection[Stage] = tuple(Stage)) -> tuple[Finding, ...]:
    """Every finding of these stages: the open ones first, and among them the worst, and the causes."""
    project = results.project
    sources = {
        Stage.LINE: line_findings(project),
        Stage.PICKS: pick_findings(project),
        Stage.SECTION: section_findings(results),
        Stage.TOMOGRAM: tomogram_findings(results),
    }
    found: dict[Message, Finding] = {}
    own = (source[stage](results) for stage in stages for source in _of_methods() if stage in source)
    for each in chain(*(sources.get(stage, ()) for stage in stages), *own):
        found.setdefault(each.message, replace(each, reason=_reason(project, each)))
    return tuple(sorted(_after_their_causes(found.values()), key=_rank))


def _rank(finding: Finding) -> tuple[int, ...]:
    return finding.reason is not None, finding.severity, finding.only_told, finding.stage


def open_findings(results: Results, stages: Collection[Stage] = tuple(Stage)) -> tuple[Finding, ...]:
    """Those that the user has not dismissed."""
    return tuple(each for each in findings(results, stages) if each.reason is None)


def cautions(results: Results, stages: Collection[Stage]) -> tuple[str, ...]:
    """What a figure must carry: the open findings that change how it is read, in a client's words.

    Every serious one is given. Of the others, those beyond `MOST_CAUTIONS` are only counted.
    """
    found = [each for each in open_findings(results, stages) if each.concerns_client]
    count = max(sum(each.severity is Severity.SERIOUS for each in found), MOST_CAUTIONS)
    messages = [each.message for each in found]
    if len(found) > count + 1:
        messages[count:] = [Message("further_cautions", count=len(found) - count)]
    return tuple(for_client(message, results.project.units) for message in messages)


def _reason(project: Project, finding: Finding) -> str | None:
    return next((each.reason for each in _dismissed(project, finding) if finding.is_dismissed_by(each)), None)


def _dismissed(project: Project, finding: Finding) -> tuple[Dismissal, ...]:
    """The list in which a finding's dismissal is kept: the job's, or the pick set's."""
    return project.job.dismissed if finding.stage is Stage.JOB and project.job else project.pick_set.dismissed


def _with_dismissed(project: Project, finding: Finding, dismissed: tuple[Dismissal, ...]) -> Project:
    return (project.with_job if finding.stage is Stage.JOB else project.with_pick_set)(dismissed=dismissed)


def _after_their_causes(found: Collection[Finding]) -> Iterable[Finding]:
    """While the line or the picks are seriously wrong, nothing that follows from them is worth mending."""
    causes = [f for f in found if f.severity is Severity.SERIOUS and f.stage <= Stage.PICKS and f.reason is None]
    cause = min(causes, key=lambda f: f.stage, default=None)
    for each in found:
        if (
            cause
            and not each.only_told
            and each.stage is not Stage.JOB
            and not (each.stage is Stage.SURFACE_WAVES and cause.kind in _FIRST)  # they need no first breaks
            and (each.stage > cause.stage or (cause.kind, each.kind) == ("shot position", "trigger"))
        ):
            yield replace(each, first=_FIRST.get(cause.kind, _POSITIONS_FIRST), remedy=None, suspect=each.casts_doubt)
        else:
            yield each


def dismiss(project: Project, finding: Finding, reason: str) -> Project:
    """Set a finding aside. It opens again if it comes to say something else."""
    if not (reason := reason.strip()):
        raise MintropError("A finding is dismissed with a reason, which is saved and goes in the report.")
    dismissal = Dismissal(finding.key, finding.message, reason)
    return _with_dismissed(project, finding, (*_dismissed(project, finding), dismissal))


def reopen(project: Project, finding: Finding) -> Project:
    """Take back the dismissal of a finding."""
    kept = tuple(each for each in _dismissed(project, finding) if not finding.is_dismissed_by(each))
    return _with_dismissed(project, finding, kept)
