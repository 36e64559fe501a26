"""Undo and redo. Projects are immutable and share what did not change, so each state is simply kept."""

from dataclasses import dataclass

from mintrop.project.document import Project

MOST_STEPS = 500


@dataclass(frozen=True)
class _Step:
    label: str
    project: Project


class History:
    """The states that a project has been through, and which of them is on disk."""

    def __init__(self, project: Project, *, saved: bool = True) -> None:
        self._done = [_Step("", project)]
        self._undone = list[_Step]()
        self._saved = project if saved else None

    @property
    def project(self) -> Project:
        """The present state."""
        return self._done[-1].project

    @property
    def modified(self) -> bool:
        """Whether the present state is not the saved one."""
        return self.project is not self._saved

    @property
    def undo_label(self) -> str:
        """The edit that `undo` takes back; empty if none."""
        return self._done[-1].label if len(self._done) > 1 else ""

    @property
    def redo_label(self) -> str:
        """The edit that `redo` makes again; empty if none."""
        return self._undone[-1].label if self._undone else ""

    def commit(self, label: str, project: Project) -> None:
        """Make `project` the present state, as one step."""
        if project is not self.project:
            self._done = [*self._done[-MOST_STEPS:], _Step(label, project)]
            self._undone.clear()

    def amend(self, project: Project) -> None:
        """Put another view of the same content in place of the present state. That is no step."""
        self._saved = self._saved if self.modified else project
        self._done[-1] = _Step(self._done[-1].label, project)

    def undo(self) -> None:
        """Go back one step."""
        if len(self._done) > 1:
            self._undone.append(self._done.pop())

    def redo(self) -> None:
        """Go forward one step."""
        if self._undone:
            self._done.append(self._undone.pop())

    def mark_saved(self, project: Project) -> None:
        """Record that this state is on disk."""
        self._saved = project
