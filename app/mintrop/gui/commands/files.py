"""Opening, saving and exporting."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import platformdirs

from mintrop.demo import write_demo
from mintrop.figures.export import export_section
from mintrop.formats.loaded import Loaded
from mintrop.formats.picks import write_picks
from mintrop.formats.records import RECORD_SUFFIXES
from mintrop.gui import dialogs, preferences
from mintrop.gui.view import View
from mintrop.gui.warm_up import warm_display
from mintrop.gui.widgets.plot import FIGURES
from mintrop.project.document import Project
from mintrop.project.importing import Kind, Reading, add_files, kind_of
from mintrop.project.results import interpret
from mintrop.project.storage import SUFFIX, open_project, save_project
from mintrop.survey.errors import MintropError, Progress

if TYPE_CHECKING:
    from mintrop.gui.window import Window

PROJECTS = {"Mintrop project": SUFFIX}
PICK_FILES = {"CSV table": ".csv", "pyGIMLi": ".sgt", "SeisImager": ".vs", "ReflexW": ".tom", "PyRefra": ".dat"}


def after_saving(window: "Window", then: Callable[[], object]) -> None:
    """Go on once unsaved work has been saved or given up."""
    if window.session.history.modified:
        name = window.session.project.name or "This line"
        dialogs.ask(
            window, f"{name} has changes that are not saved.", {"Save": lambda: save(window, then), "Discard": then}
        )
    else:
        then()


def new_line(window: "Window") -> None:
    """Close the project."""
    after_saving(window, lambda: window.session.start(Project(units=window.session.project.units)))


def open_paths(window: "Window", paths: Sequence[Path]) -> None:
    """Open whatever was dropped, chosen or named on the command line."""
    window.session.jobs.start(
        "Look at the files", lambda _: [(kind_of(path), path) for path in paths], lambda files: _open(window, files)
    )


def _open(window: "Window", files: list[tuple[Kind, Path]]) -> None:
    session, others = window.session, [file for file in files if file[0] is not Kind.PROJECT]

    def in_new_line() -> None:
        session.start(Project(units=session.project.units))
        bring_in(window, others)

    if projects := [path for kind, path in files if kind is Kind.PROJECT]:
        after_saving(window, lambda: _open_project(window, projects[0], others))
    elif session.project.line.records and any(kind is Kind.RECORDS for kind, _ in files):
        answers = {
            "Start a new line": lambda: after_saving(window, in_new_line),
            "Add to this line": lambda: bring_in(window, others),
        }
        dialogs.ask(window, "A line is open already. Where do these records belong?", answers)
    else:
        bring_in(window, others)


def _open_project(window: "Window", path: Path, others: list[tuple[Kind, Path]]) -> None:
    def work(_: Progress) -> tuple[Project, dict[str, object]]:
        warm_display()
        return open_project(path)

    def done(opened: tuple[Project, dict[str, object]]) -> None:
        window.session.start(opened[0], path, View.from_json(opened[1]))
        preferences.add_recent(path)
        if others:
            bring_in(window, others)

    window.session.jobs.start(f"Open {path.name}", work, done)


def bring_in(window: "Window", files: Sequence[tuple[Kind, Path]], reading: Reading | None = None) -> None:
    """Add files to the project as one edit. One that cannot be read is reported, and the others still come in."""
    session = window.session

    def work(project: Project, progress: Progress) -> Loaded[Project]:
        warm_display()
        return add_files(project, files, reading or Reading(project.units), progress)

    def then(notes: tuple[str, ...]) -> None:
        if notes:
            session.warned.emit("\n".join(notes))

    session.edit_later("Open files", work, then)


def open_records(window: "Window") -> None:
    """Ask for record files."""
    kinds = {"Seismic records": " ".join(RECORD_SUFFIXES)}
    dialogs.choose_files(window, "Open records", kinds, lambda paths: open_paths(window, paths))


def open_folder(window: "Window") -> None:
    """Ask for a folder of records."""
    dialogs.choose_folder(window, "Open a folder of records", lambda path: open_paths(window, [path]))


def open_saved(window: "Window") -> None:
    """Ask for a project."""
    dialogs.choose_files(window, "Open a project", PROJECTS, lambda paths: open_paths(window, paths[:1]))


def open_as(window: "Window", kind: Kind) -> None:
    """Ask for files that hold this kind of thing."""
    kinds = (
        {"Pick files": ".csv .sgt .vs .tom .grm .xlsx .txt .dat"}
        if kind is Kind.PICKS
        else {"Tables": ".csv .txt .xlsx"}
    )
    dialogs.choose_files(
        window, f"Open {kind.name.lower()}", kinds, lambda paths: bring_in(window, [(kind, p) for p in paths])
    )


def open_demo(window: "Window") -> None:
    """Write the demo line's records, and open them like any others."""
    folder = platformdirs.user_data_path("mintrop") / "Demo line"

    def start() -> None:
        window.session.start(Project(units=window.session.project.units))
        window.session.jobs.start(
            "Make the demo line", lambda _: write_demo(folder), lambda _: bring_in(window, [(Kind.RECORDS, folder)])
        )

    after_saving(window, start)


def save(window: "Window", then: Callable[[], object] | None = None) -> None:
    """Save, asking for a name the first time."""
    if window.session.path is None:
        save_as(window, then)
    else:
        _save_to(window, window.session.path, then)


def save_as(window: "Window", then: Callable[[], object] | None = None) -> None:
    """Ask for a name, and save."""
    dialogs.choose_output(
        window, "Save the project", window.session.project.name, PROJECTS, lambda path: _save_to(window, path, then)
    )


def _save_to(window: "Window", path: Path, then: Callable[[], object] | None) -> None:
    session, path = window.session, path if path.suffix.lower() == SUFFIX else path.with_name(path.name + SUFFIX)
    project = session.history.project
    try:
        save_project(project, path, session.view.to_json())
    except MintropError as error:
        dialogs.tell(window, str(error))
        return
    session.history.mark_saved(project)
    session.path = path
    preferences.add_recent(path)
    session.said.emit(f"Saved {path}")
    session.changed.emit()
    if then:
        then()


def _export_section(window: "Window", kinds: dialogs.Kinds) -> None:
    session = window.session

    def write(path: Path) -> None:
        project, known = session.project, session.results
        session.write(path, lambda: export_section(interpret(project, known), path))

    dialogs.choose_output(window, "Export the section", f"{session.project.name} section", kinds, write)


def export_figure(window: "Window") -> None:
    """Export the section as a figure."""
    _export_section(window, FIGURES)


def export_table(window: "Window") -> None:
    """Export the section as a table."""
    _export_section(window, {"CSV table": ".csv"})


def export_picks(window: "Window") -> None:
    """Export the picks in any format."""
    session = window.session

    def write(path: Path) -> None:
        project = session.project
        session.write(path, lambda: write_picks(project.pick_table(), path, units=project.units))

    dialogs.choose_output(window, "Export the picks", f"{session.project.name} picks", PICK_FILES, write)
