"""Adding, placing and processing the lines of a job, and exporting its map."""

from functools import partial
from pathlib import Path

from mintrop.figures.charts.mapping.map import MapValue
from mintrop.figures.job_export import INDEX, export_job, export_stations, hand_over
from mintrop.gui import dialogs
from mintrop.gui.action import Action, editing, has_job, has_line
from mintrop.gui.files.opening import FILE_TYPES, add_lines, open_as
from mintrop.gui.findings.handling import before_export
from mintrop.gui.mapping.systems import SystemDialog
from mintrop.gui.session import Session
from mintrop.gui.shell import Shell
from mintrop.gui.tasks import Task
from mintrop.project.edits.importing import Kind
from mintrop.project.edits.job import job_of, line_positions, remove_line
from mintrop.project.edits.processing import Processed, process_lines, with_processed
from mintrop.project.file.storage import SUFFIX
from mintrop.project.findings.mapping import OF_JOB
from mintrop.survey.errors import Cancelled

PROCESSING = "Process the lines"
MAP_FILES = {
    "PNG image": ".png",
    "PDF": ".pdf",
    "SVG drawing": ".svg",
    "GeoTIFF": ".tif",
    "GeoPackage": ".gpkg",
    "Google Earth": ".kmz",
    "LandXML": ".xml",
    "CAD drawing": ".dxf",
    "CSV table of the surface": ".csv",
    "Excel workbook": ".xlsx",
}


def can_process(session: Session) -> bool:
    """Whether there is a job whose lines are not being processed."""
    return bool(session.project.job and not session.tasks.named(PROCESSING))


def process(session: Session) -> None:
    """Process the lines in the background, as one edit. If the user stops that, the lines that are done are kept."""
    project = session.history.project

    def work(task: Task) -> tuple[Processed, ...]:
        try:
            return process_lines(project, task, task.show)
        except Cancelled:
            return task.shown or ()

    def done(lines: tuple[Processed, ...]) -> None:
        merged = with_processed(session.history.project, lines)
        session.edit(PROCESSING, lambda _: merged.value)
        session.said.emit(f"{sum(not each.problem for each in lines)} of {len(project.lines)} lines are up to date")
        if merged.notes:
            session.warned.emit(merged.notes)
        elif line_positions(merged.value) and session.view.workspace == "Map":
            session.wanted.emit("Map")

    session.tasks.start(PROCESSING, work, done, of_job=True)


def _add_folder(window: Shell) -> None:
    dialogs.choose_folder(window, "The folder of a line, or of several", lambda path: add_lines(window, [path]))


def _add_files(window: Shell) -> None:
    kinds = {"Pick files and projects": f"{FILE_TYPES[Kind.PICKS]['Pick files']} {SUFFIX}"}
    dialogs.choose_files(window, "A file for each line", kinds, partial(add_lines, window))


def _rename(window: Shell) -> None:
    def rename(name: str) -> None:
        window.session.edit("Rename the job", lambda project: project.with_job(name=" ".join(name.split())))

    dialogs.ask_text(window, "Name of the job", job_of(window.session.project).name, rename)


def _step(window: Shell, by: int) -> None:
    project = window.session.project
    window.session.open_line((project.place + by) % len(project.lines))


def _export(window: Shell, stations: bool = False) -> None:
    session = window.session

    def write(path: Path) -> None:
        project = session.project
        shown = next((each for each in MapValue if each == session.view.choices.get("map")), MapValue.DEPTH)
        session.write(path, lambda _: export_stations(project, path) if stations else export_job(project, path, shown))

    what = "stations" if stations else "map"
    kinds = {"CSV table": ".csv", "Excel workbook": ".xlsx"} if stations else MAP_FILES
    ask = partial(dialogs.choose_output, window, f"Export the {what}", f"{session.project.title} {what}", kinds, write)
    before_export(window, session, OF_JOB, ask)


def _hand_over(window: Shell) -> None:
    session = window.session

    def write(folder: Path) -> None:
        project = session.project
        session.write(folder, lambda task: hand_over(project, folder, task))

    def chosen(folder: Path) -> None:
        if (folder / INDEX).exists():
            dialogs.ask(window, f"{folder.name} has such files already.", {"Replace them": partial(write, folder)})
        else:
            write(folder)

    before_export(
        window, session, OF_JOB, partial(dialogs.choose_folder, window, "The folder for the whole set", chosen)
    )


def _is_mapped(session: Session) -> bool:
    return bool(session.project.job) and any(line.line.mapped for line in session.project.lines)


def _has_others(session: Session) -> object:
    return session.project.others


_of_job = partial(Action, shown=has_job)

# fmt: off
ACTIONS = (
    Action("add_folder", "Add lines from a folder…", _add_folder, after="open_project"),
    Action("add_files", "Add lines from pick files or projects…", _add_files, after="add_folder"),
    Action("open_coordinates", "Import coordinates…", partial(open_as, kind=Kind.COORDINATES), "", has_line,
           tip="Place the lines on the map by two or more surveyed points each", after="open_boreholes"),
    Action("choose_system", "Coordinate system…", lambda w: dialogs.show(SystemDialog(w, w.session)), "", has_line,
           after="rename"),
    _of_job("process_lines", "Process the lines", lambda w: process(w.session), "Ctrl+Shift+R", can_process,
            "playlist-play", tip="Pick and refine every line that needs it", after="&Job"),
    _of_job("next_line", "Next line", partial(_step, by=1), "Ctrl+PgDown", _has_others, after="process_lines",
            apart=True),
    _of_job("previous_line", "Previous line", partial(_step, by=-1), "Ctrl+PgUp", _has_others, after="next_line"),
    _of_job("remove_line", "Remove this line", editing("Remove the line", remove_line), "", _has_others,
            after="previous_line"),
    _of_job("rename_job", "Rename the job…", _rename, after="remove_line"),
    _of_job("open_terrain", "Import a terrain model…", partial(open_as, kind=Kind.TERRAIN), "", _is_mapped,
            after="rename_job", apart=True),
    _of_job("open_image", "Import an image…", partial(open_as, kind=Kind.IMAGE), "", _is_mapped, after="open_terrain"),
    _of_job("open_cut", "Import a cut…", partial(open_as, kind=Kind.CUT), "", _is_mapped, after="open_image"),
    _of_job("export_map", "Export the map…", _export, "", _is_mapped, "map-outline", after="open_cut", apart=True),
    _of_job("export_stations", "Export the stations…", partial(_export, stations=True), "", _is_mapped,
            after="export_map"),
    _of_job("hand_over", "Hand over…", _hand_over, "", _is_mapped, "package-variant-closed", after="export_stations",
            tip="Write the report, the tables and every file for GIS and CAD into one folder"),
)
# fmt: on
