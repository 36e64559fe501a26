"""Saving, and what guards a project's file against another window."""

import hashlib
from collections.abc import Callable
from pathlib import Path

import numpy as np
import platformdirs

from mintrop.formats.names import real_path
from mintrop.gui import dialogs, preferences
from mintrop.gui.recovery import held_lock
from mintrop.gui.session import Session
from mintrop.gui.shell import Shell
from mintrop.project.file.storage import SUFFIX, save_project
from mintrop.project.results.amplitudes import with_amplitudes
from mintrop.survey.errors import MintropError

PROJECTS = {"Mintrop project": SUFFIX}
Then = Callable[[], object] | None


def stamp_of(path: Path) -> str:
    """Changes whenever the file is written; empty if there is none."""
    try:
        return f"{path.stat().st_size} {path.stat().st_mtime_ns}"
    except OSError:
        return ""


def claim(session: Session, path: Path) -> bool:
    """Make a file this window's own, unless it is another's."""
    name = hashlib.sha256(bytes(real_path(path))).hexdigest()[:24]
    if session.lock and Path(session.lock.fileName()).stem == name:
        return True
    if lock := held_lock(platformdirs.user_data_path("mintrop") / "locks" / f"{name}.lock"):
        session.lock = lock
    return lock is not None


def after_saving(window: Shell, then: Callable[[], object]) -> None:
    """Go on once unsaved work has been saved or given up."""
    if window.session.history.modified:
        name = window.session.project.title or "This line"
        dialogs.ask(
            window, f"{name} has changes that are not saved.", {"Save": lambda: save(window, then), "Discard": then}
        )
    else:
        then()


def save(window: Shell, then: Then = None) -> None:
    """Save, asking for a name the first time, and asking what to do if something else has written the file."""
    if (path := window.session.path) is None:
        save_as(window, then)
    elif stamp_of(path) in ("", window.session.stamp):
        _save_to(window, path, then)
    else:
        answers = {"Save as…": lambda: save_as(window, then), "Overwrite": lambda: _save_to(window, path, then)}
        dialogs.ask(window, f"{path.name} has been changed by another program since it was opened here.", answers)


def save_as(window: Shell, then: Then = None) -> None:
    """Ask for a name, and save."""
    dialogs.choose_output(
        window, "Save the project", window.session.project.title, PROJECTS, lambda path: _save_to(window, path, then)
    )


def _save_to(window: Shell, path: Path, then: Then) -> None:
    session = window.session
    path = path if path.suffix.lower() == SUFFIX else path.with_name(path.name + SUFFIX)
    project = session.history.project
    lock = session.lock
    try:
        if not claim(session, path):
            raise MintropError(f"{path.name} is open in another window. Close it there, or choose another name.")
        measured = session.amplitudes_seen or any(np.isfinite(each.picks.amplitude).any() for each in project.pick_sets)
        save_project(with_amplitudes(project) if measured else project, path, session.view.to_json())
    except MintropError as error:
        session.lock = lock
        dialogs.ask(window, f"{error}\n\nYour work is still here.", {"Save as…": lambda: save_as(window, then)})
        return
    session.history.mark_saved(project)
    session.path = path
    session.stamp = stamp_of(path)
    window.recovery.keep()
    preferences.add_recent(path)
    session.said.emit(f"Saved {path}")
    session.changed.emit()
    if then:
        then()
