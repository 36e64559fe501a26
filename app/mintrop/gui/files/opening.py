"""Opening files and projects."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from pathlib import Path

import platformdirs

from mintrop import rehearsal
from mintrop.demo import write_line
from mintrop.demo_job import write_demo_job
from mintrop.demo_noise import write_demo_with_noise
from mintrop.formats.loaded import Loaded
from mintrop.formats.maps.features import FEATURE_SUFFIXES
from mintrop.formats.maps.rasters import IMAGE_SUFFIXES
from mintrop.formats.reading import Reading
from mintrop.formats.records.files import RECORD_SUFFIXES
from mintrop.geometry.plausibility import Doubt
from mintrop.gui import dialogs, preferences
from mintrop.gui.files.import_dialog import KINDS, ImportDialog
from mintrop.gui.files.saving import PROJECTS, after_saving, claim, stamp_of
from mintrop.gui.recovery import ORIGIN
from mintrop.gui.session import Glimpse
from mintrop.gui.shell import Shell
from mintrop.gui.tasks import Task
from mintrop.gui.view import View
from mintrop.project.document import Project
from mintrop.project.edits.blows import relink
from mintrop.project.edits.folders import Files, files_of, job_files, with_job_name
from mintrop.project.edits.importing import Kind, add_files, kind_of, with_first_record
from mintrop.project.file.storage import open_project
from mintrop.project.results.geometry import geometry_doubts
from mintrop.project.results.surface_waves import has_waves
from mintrop.site.layout import SpreadLayout
from mintrop.survey.errors import MintropError, Progress

TABLES = ".csv .txt .xlsx"
FILE_TYPES = {
    Kind.PICKS: {"Pick files": ".csv .sgt .vs .tom .pck .grm .xlsx .txt .dat"},
    Kind.BOREHOLES: {"Tables and AGS files": f"{TABLES} .ags"},
    Kind.COORDINATES: {"Tables, GPX, KML and shapefiles": " ".join([TABLES, *FEATURE_SUFFIXES])},
    Kind.TERRAIN: {"GeoTIFF and ESRI ASCII grids": ".tif .tiff .asc .txt"},
    Kind.IMAGE: {"Georeferenced images": " ".join(IMAGE_SUFFIXES)},
    Kind.CURVE: {"Tables": f"{TABLES} .dat"},
    Kind.CUT: {"Tables, KML and shapefiles": f"{TABLES} .kml .kmz .shp"},
}


def new_line(window: Shell) -> None:
    """Close the project."""
    after_saving(window, lambda: window.session.start(Project(units=window.session.project.units)))


def open_paths(window: Shell, paths: Sequence[Path]) -> None:
    """Open whatever was dropped, chosen or named on the command line."""
    project = window.session.project
    window.session.tasks.start("Look at the files", lambda _: files_of(paths, project), partial(_open, window))


def _open(window: Shell, files: list[tuple[Kind, Path]]) -> None:
    session = window.session
    others = [file for file in files if file[0] is not Kind.PROJECT]

    def in_new_line() -> None:
        session.start(Project(units=session.project.units))
        bring_in(window, others)

    if projects := [path for kind, path in files if kind is Kind.PROJECT]:
        if projects[1:]:
            answers = {
                f"Open only {projects[0].name}": lambda: _open(window, [(Kind.PROJECT, projects[0]), *others]),
                "Add them as lines": lambda: bring_in(window, [(Kind.LINE, path) for path in projects] + others),
            }
            dialogs.ask(window, f"These are {len(projects)} projects.", answers)
        else:
            after_saving(window, lambda: _open_project(window, projects[0], others))
    elif len(session.project.line.traces) and any(kind is Kind.LINE for kind, _ in files):
        answers = {
            "Start a new job": lambda: after_saving(window, in_new_line),
            "Add to this job": lambda: bring_in(window, others),
        }
        dialogs.ask(window, "A project is open already. Where do these lines belong?", answers)
    elif session.project.line.records and any(kind is Kind.RECORDS for kind, _ in files):
        answers = {
            "Start a new line": lambda: after_saving(window, in_new_line),
            "Add to this line": lambda: bring_in(window, others),
        }
        if all(path.is_dir() for _, path in others):
            answers["Add as another line of the job"] = lambda: add_lines(window, [path for _, path in others])
        dialogs.ask(window, "A line is open already. Where do these records belong?", answers)
    else:
        bring_in(window, others)


def add_lines(window: Shell, paths: Sequence[Path]) -> None:
    """Add each folder, pick file or project as a line of the job. A folder of lines adds them all."""

    def found(_: Progress) -> Files:
        return [file for path in paths for file in job_files(path) or [(Kind.LINE, path)]]

    window.session.tasks.start("Look at the files", found, partial(bring_in, window))


def _open_project(window: Shell, path: Path, others: list[tuple[Kind, Path]]) -> None:
    session = window.session

    def work(_: Progress) -> tuple[str, Project, dict[str, object]]:
        rehearsal.display()
        return stamp_of(path), *open_project(path)

    def done(opened: tuple[str, Project, dict[str, object]]) -> None:
        session.start(opened[1], View.from_json(opened[2]))
        if claim(session, path):
            session.path = path
            session.stamp = opened[0]
        else:
            session.warned.emit(
                f"{path.name} is open in another window. This is a copy, to be saved under another name."
            )
        session.changed.emit()
        preferences.add_recent(path)
        if has_waves(session.project) and not len(session.project.line.traces):
            window.show_panel("Dispersion")
        if others:
            bring_in(window, others)

    session.tasks.start(f"Open {path.name}", work, done)


def bring_in(window: Shell, files: Sequence[tuple[Kind, Path]], reading: Reading | None = None) -> None:
    """Add files to the project as one edit. One that cannot be read is reported, and the others still come in."""
    session = window.session
    before = window.session.project
    open_questions = [(kind, [path]) for kind, path in files if kind is Kind.TABLE]
    files = [file for file in files if file[0] is not Kind.TABLE]

    def work(project: Project, progress: Task) -> Loaded[Project]:
        rehearsal.display()
        how = reading or Reading(project.units)
        if first := with_first_record(project, files, how):
            progress.show(Glimpse(first))
            time.sleep(0.05)  # reading headers would keep the window from painting it
        added = add_files(project, files, how, progress, ask=lambda *question: open_questions.append(question))
        return Loaded(with_job_name(added.value, list(files)), added.notes)

    def then() -> None:
        kinds = {kind for kind, _ in files}
        if len(kinds) == 1 and kinds <= set(KINDS.values()) and not open_questions:
            window.banner.offer("Read it differently…", partial(_read_again, window, files, before, session.project))
        if session.project.job and session.project.job is not before.job and len(session.project.line.traces):
            window.show_panel("Job" if kinds & {Kind.LINE, Kind.BOREHOLES} else "Map")
        if kinds & {Kind.NOISE, Kind.STATIONS, Kind.CURVE} and Kind.RECORDS not in kinds:
            window.show_panel("Dispersion")
        if Kind.LINE not in kinds and len(session.project.line.records) > len(before.line.records):
            _check_geometry(window)
        if open_questions:
            ask_how_to_read(window, *open_questions[0])
        if waiting := [paths[0].name for _, paths in open_questions[1:] if paths != open_questions[0][1]]:
            session.warned.emit(
                f"These files need answers too, and were not read: {', '.join(waiting)}. Open each alone."
            )

    if files:
        session.edit_later("Open files", work, then)
    else:
        then()


def _check_geometry(window: Shell) -> None:
    """Once the first gather is on show, look at every record, and bring up the editor if the headers are doubtful."""
    line = window.session.project.line

    def done(doubts: list[Doubt]) -> None:
        if doubts and window.session.project.line is line:
            window.edit_geometry()

    window.session.tasks.start("Check the geometry", lambda task: geometry_doubts(line, task), done)


def _read_again(window: Shell, files: Sequence[tuple[Kind, Path]], before: Project, after: Project) -> None:
    def take_back() -> None:
        if window.session.project is after and after is not before:
            window.session.undo()

    ask_how_to_read(window, files[0][0], [path for _, path in files], take_back)


def ask_how_to_read(window: Shell, kind: Kind, paths: list[Path], first: Callable[[], None] = lambda: None) -> None:
    """Open files through the preview. `first` is done once the user has agreed."""

    def chosen(kind: Kind, reading: Reading) -> None:
        first()
        window.banner.say("")
        bring_in(window, [(kind, path) for path in paths], reading)

    dialogs.show(ImportDialog(window, window.session, kind, paths, chosen))


def open_with_options(window: Shell) -> None:
    """Ask for any files, and how to read them."""

    def chosen(paths: list[Path]) -> None:
        window.session.tasks.start(
            "Look at the files", lambda _: kind_of(paths[0]), lambda kind: ask_how_to_read(window, kind, paths)
        )

    dialogs.choose_files(window, "Import with options", {}, chosen)


def find_records(window: Shell) -> None:
    """Ask where the records have gone."""
    dialogs.choose_folder(
        window,
        "Find the records",
        lambda folder: window.session.edit_later("Relink records", lambda p, task: relink(p, folder, task)),
    )


def open_records(window: Shell) -> None:
    """Ask for record files."""
    kinds = {"Seismic records": " ".join(RECORD_SUFFIXES)}
    dialogs.choose_files(window, "Open records", kinds, lambda paths: open_paths(window, paths))


def open_folder(window: Shell) -> None:
    """Ask for a folder of records."""
    dialogs.choose_folder(window, "Open a folder of records", lambda path: open_paths(window, [path]))


def open_saved(window: Shell) -> None:
    """Ask for a project."""
    dialogs.choose_files(window, "Open a project", PROJECTS, lambda paths: open_paths(window, paths[:1]))


def open_as(window: Shell, kind: Kind) -> None:
    """Ask for files that hold this kind of thing."""

    def chosen(paths: list[Path]) -> None:
        bring_in(window, [(kind, path) for path in paths])

    dialogs.choose_files(window, f"Open {kind.name.lower()}", FILE_TYPES.get(kind, {"Tables": TABLES}), chosen)


def open_demo(window: Shell) -> None:
    """Write the demo line's records, and open them like any others."""
    _open_synthetic(window, platformdirs.user_data_path("mintrop") / "Demo line", write_demo_with_noise)


def open_demo_job(window: Shell) -> None:
    """The same for the demo job."""
    _open_synthetic(window, platformdirs.user_data_path("mintrop") / "Demo job", write_demo_job)


def open_planned(window: Shell, layout: SpreadLayout) -> None:
    """Write synthetic records of a plan, in a folder that no saved project can refer to yet, and open them."""
    folders = (platformdirs.user_data_path("mintrop") / f"Practice line {number}" for number in count(1))
    folder = next(folder for folder in folders if not folder.exists())
    _open_synthetic(window, folder, lambda folder: write_line(folder, layout.model, layout.shots, layout.receivers))


def _open_synthetic(window: Shell, folder: Path, write: Callable[[Path], None]) -> None:
    def made(_: Progress) -> Files:
        write(folder)
        return files_of([folder])

    def start() -> None:
        window.session.start(Project(units=window.session.project.units))
        window.session.tasks.start("Make the records", made, partial(bring_in, window))

    after_saving(window, start)


def offer_recovery(window: Shell, then: Callable[[], object]) -> None:
    """Offer the unsaved work of a window that crashed, and go on if there is none or it is not wanted."""
    if not (copies := window.recovery.abandoned()):
        then()
        return
    try:
        project, view = open_project(copy := copies[0])
    except MintropError as error:
        window.session.warned.emit(f"The unsaved work in {copies[0]} cannot be recovered. {error}")
        then()
        return

    def recover() -> None:
        name, stamp = view.get(ORIGIN) or ("", "")
        window.session.start(project, View.from_json(view), saved=False)
        if name and claim(window.session, Path(name)):
            window.session.path = Path(name)
            window.session.stamp = stamp
        if window.recovery.keep(wait=True):
            copy.unlink(missing_ok=True)

    def discard() -> None:
        copy.unlink(missing_ok=True)
        offer_recovery(window, then)

    when = time.strftime("%d %B at %H:%M", time.localtime(copy.stat().st_mtime))
    text = f"Mintrop ended on {when} with unsaved work on {project.title or 'a line'}."
    dialogs.ask(window, text, {"Recover": recover, "Discard": discard, "Later": then}, cancel=False)
