"""What can be done with a finding: going to it, mending it, dismissing it, and heeding it before an export."""

from collections.abc import Callable, Collection, Mapping, Sequence

from PySide6.QtGui import QAction, QPixmap
from PySide6.QtWidgets import QWidget

from mintrop.gui import dialogs, theme
from mintrop.gui.findings.watch import checked
from mintrop.gui.session import Session
from mintrop.messages.english.entry import Severity
from mintrop.messages.wording import counted
from mintrop.project.findings.finding import Finding, Stage
from mintrop.project.findings.listing import dismiss
from mintrop.project.results.interpretation import interpret, same_picks
from mintrop.survey.units import Units

TITLE = "Findings"
MOST_LISTED = 5
_ICONS = {
    Severity.SERIOUS: ("alert-octagon", "#E5322D"),
    Severity.WARNING: ("alert", "#C98600"),
    Severity.NOTE: ("information-outline", ""),
}


def sign_of(finding: Finding | None) -> QPixmap:
    """A sign whose shape and colour tell the severity; a tick for no finding, or a dismissed one."""
    name, colour = _ICONS[finding.severity] if finding and finding.reason is None else ("check-circle-outline", "")
    return theme.icon(name, colour).pixmap(16, 16)


def go_to(session: Session, finding: Finding) -> None:
    """Bring up the place where a finding shows."""
    if finding.trace is not None and finding.trace < len(session.project.line.traces):
        session.show_trace(finding.trace)
    if finding.page:
        session.look(check=finding.page)
    if finding.panel:
        session.wanted.emit(finding.panel)


def mend(session: Session, commands: Mapping[str, QAction], finding: Finding) -> None:
    """Carry out a finding's remedy. An edit is made only to the picks that it was found on."""
    remedy = finding.remedy
    checked_project = session.findings.project
    if remedy and not remedy.edit:
        commands[remedy.command].trigger()
    elif remedy and remedy.edit and checked_project and same_picks(checked_project, session.project):
        session.edit(remedy.label, remedy.edit)
        session.said.emit(f"{remedy.label}: done. Undo takes it back")
    else:
        session.said.emit("The findings are being brought up to date")


def ask_to_dismiss(parent: QWidget, session: Session, finding: Finding) -> None:
    """Ask why a finding does not matter, and set it aside."""

    def given(reason: str) -> None:
        session.edit("Dismiss a finding", lambda project: dismiss(project, finding, reason))

    dialogs.ask_text(parent.window(), "Why can this finding be set aside? The reason goes in the report.", "", given)


def in_words(found: Sequence[Finding], count: int, units: Units) -> str:
    """The first few findings, a paragraph each, out of the `count` that are open."""
    more = count - len(found[:MOST_LISTED])
    rest = [f"The Findings panel has {more} more."] * (more > 0)
    return "\n\n".join([*(f"• {each.facts(units)}" for each in found[:MOST_LISTED]), *rest])


def before_export(parent: QWidget, session: Session, stages: Collection[Stage], export: Callable[[], object]) -> None:
    """Show the open findings of these stages if any puts the result in doubt, and export if the user still wants to."""
    project = session.project
    known = session.results
    if not parent.window().inherits("QMainWindow"):  # the planner and the geometry editor export no result
        export()
        return

    def decide(every: Sequence[Finding]) -> None:
        found = [each for each in every if each.reason is None and each.stage in stages]
        if not any(each.casts_doubt for each in found):
            export()
            return
        answers = {"Export anyway": export, "Show the findings": lambda: session.wanted.emit(TITLE)}
        order = reversed(answers.items()) if found[0].severity is Severity.SERIOUS else answers.items()
        count = sum(each.reason is None for each in every)
        whole = "job" if project.others else "line"
        text = f"This {whole} has {counted(count, 'open finding')}.\n\n{in_words(found, count, project.units)}"
        dialogs.ask(parent.window(), text, dict(order))

    if session.findings.project is project:
        decide(session.findings.every)
    else:
        session.tasks.start("Check the line", lambda _: checked(interpret(project, known)), decide)
