"""Refining and keeping models."""

from functools import partial

from mintrop.gui import dialogs
from mintrop.gui.action import Action, editing, has_line, has_section
from mintrop.gui.files.opening import open_as
from mintrop.gui.session import Session
from mintrop.gui.shell import Shell
from mintrop.gui.watching import run_in_sight
from mintrop.layered.edited import EDITED
from mintrop.layered.model.editing import unlocked
from mintrop.project.edits.importing import Kind
from mintrop.project.edits.refining import refined, stopped_at, with_other_count
from mintrop.project.results.interpretation import with_model
from mintrop.project.results.sections import keep_model

REFINING = "Refine the section"


def refine(window: Shell) -> None:
    """Refine the section on show, as one edit."""
    run_in_sight(window, "Section", REFINING, refined, stopped_at)


def other_count(window: Shell) -> None:
    """Refine with the number of layers that is nearly as probable, as one edit."""
    run_in_sight(window, "Section", REFINING, with_other_count, stopped_at)


def offered_count(session: Session) -> int:
    """That number, or 0 if there is none or a refinement is running."""
    section = session.results.section
    return section.appraisal.other_count if section and section.appraisal and not session.tasks.named(REFINING) else 0


def is_edited(session: Session) -> bool:
    """Whether the section is one that the user has edited since it was last refined."""
    section = session.project.pick_set.section
    return section is not None and section.method == EDITED


def keep(window: Shell) -> None:
    """Ask for a name, and keep the section on show under it."""
    session = window.session
    section = window.session.results.require_section()

    def named(name: str) -> None:
        session.edit("Keep the model", lambda project: keep_model(project, name, section))

    dialogs.ask_text(window, "Name of the model", f"Model {len(session.project.pick_set.kept) + 1}", named)


def forget(window: Shell) -> None:
    """Ask which kept model to remove."""
    session = window.session

    def chosen(name: str) -> None:
        session.edit(
            "Remove a kept model", lambda p: p.with_pick_set(kept=tuple(k for k in p.pick_set.kept if k.name != name))
        )

    dialogs.ask_text(window, "Model to remove", "", chosen, [kept.name for kept in session.project.pick_set.kept])


def unlock(window: Shell) -> None:
    """Free every node, velocity and contact."""
    section = window.session.results.require_section()
    window.session.edit("Unlock the model", lambda project: with_model(project, section, unlocked(section.model)))


# fmt: off
ACTIONS = (
    Action("open_section", "Import a section as the model…", partial(open_as, kind=Kind.SECTION), "", has_line,
           after="open_topography"),
    Action("refine", "Refine", refine, "Ctrl+R", lambda s: has_section(s) and not s.tasks.named(REFINING),
           "ray-start-arrow", tip="Fit the section to every pick by ray tracing, around what is locked",
           after="&Model"),
    Action("unlock", "Unlock everything", unlock, "", lambda s: s.project.pick_set.section and has_section(s),
           after="stop", apart=True),
    Action("follow_picks", "Follow the picks", editing("Follow the picks", lambda p: p.with_pick_set(section=None)), "",
           lambda s: s.project.pick_set.section, "link-variant", after="unlock",
           tip="Give up this model, and let the section follow the picks again"),
    Action("other_count", "Try the other number of layers", other_count, "", offered_count, after="follow_picks"),
    Action("refine_rest", "Refine the rest", refine, "", lambda s: is_edited(s) and not s.tasks.named(REFINING),
           "ray-start-arrow", tip="Keep what you moved or typed, and fit the rest of the section around it",
           after="other_count"),
    Action("keep_model", "Keep this model as…", keep, "Ctrl+K", has_section, after="refine_rest", apart=True),
    Action("forget_model", "Remove a kept model…", forget, "", lambda s: s.project.pick_set.kept, after="keep_model"),
)
# fmt: on
