"""Runs long work whose progress a panel shows."""

from collections.abc import Callable
from typing import Any

from mintrop.formats.loaded import Loaded
from mintrop.gui.shell import Shell
from mintrop.gui.tasks import Task
from mintrop.project.document import Project
from mintrop.project.results.interpretation import Results, interpret
from mintrop.survey.errors import Cancelled, Progress


def run_in_sight(
    window: Shell,
    panel: str,
    label: str,
    run: Callable[[Results, Callable[[Any], None], Progress], Project],
    stopped: Callable[[Results, Any], Project],
) -> None:
    """Make an edit that shows its progress in a panel. If the user stops it, what it showed last is kept."""
    known = window.session.results

    def work(project: Project, task: Task) -> Loaded[Project]:
        start = interpret(project, known)
        try:
            return Loaded(run(start, task.show, task))
        except Cancelled:
            if task.shown is None:
                raise
            return Loaded(stopped(start, task.shown))

    window.show_panel(panel)
    window.session.edit_later(label, work)
