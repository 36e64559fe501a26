"""How a command of the window is declared, and the tests that enable one."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mintrop.gui.session import Session
from mintrop.gui.shell import Shell
from mintrop.project.document import Edit
from mintrop.project.results.surface_waves import has_profiles, holds_data

Test = Callable[[Session], object]


@dataclass(frozen=True)
class Action:
    """`keys` are separated by spaces. Those of an action `on_gather` work only while the gather has the focus.

    A method's action goes in the menus `after` the action or the menu's title of that name, `apart` by a separator.
    """

    name: str
    text: str
    run: Callable[[Shell], object]
    keys: str = ""
    enabled: Test = lambda session: True
    icon: str = ""
    checked: Test | None = None
    on_gather: bool = False
    tip: str = ""
    after: str = ""
    apart: bool = False
    shown: Test = lambda session: True


def has_line(session: Session) -> int:
    """Whether a line is open."""
    return len(session.project.line.traces)


def has_data(session: Session) -> object:
    """Whether a line is open, or noise or a dispersion curve without one."""
    return holds_data(session.project)


def has_job(session: Session) -> object:
    """Whether the project has several lines or a map."""
    return session.project.job


def has_records(session: Session) -> bool:
    """Whether the line has records."""
    return any(shot.blows for shot in session.project.line.shots)


def has_picks(session: Session) -> bool:
    """Whether any trace is picked."""
    return bool(np.isfinite(session.project.picks.time).any())


def has_section(session: Session) -> object:
    """Whether there is a section."""
    return session.results.section


def has_results(session: Session) -> object:
    """Whether there is a section or a Vs profile."""
    return has_section(session) or has_profiles(session.project)


def editing(label: str, change: Edit) -> Callable[[Shell], None]:
    """The command that makes one edit."""
    return lambda window: window.session.edit(label, change)
