"""Picking, inverting and exporting the surface waves; and which sounding the panels show."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from mintrop.figures.charts.surface_waves.sheet import export_curves, export_surface_waves
from mintrop.formats.loaded import Loaded
from mintrop.gui import dialogs
from mintrop.gui.action import Action, editing
from mintrop.gui.files.exports import ask_output
from mintrop.gui.files.opening import bring_in, open_as
from mintrop.gui.session import Session
from mintrop.gui.shell import Shell
from mintrop.gui.tasks import Task
from mintrop.gui.widgets.plot import FIGURES
from mintrop.project.document import Project
from mintrop.project.edits.folders import noise_files
from mintrop.project.edits.importing import Kind
from mintrop.project.edits.noise import remove_noise
from mintrop.project.edits.surface_waves import with_curve_of_shot, with_curves, with_profiles, with_wave_settings
from mintrop.project.findings.surface_waves import OF_SURFACE_WAVES
from mintrop.project.results.interpretation import interpret
from mintrop.project.results.surface_waves import has_profiles, has_waves, soundings_of
from mintrop.surface_waves.sounding import Sounding

INVERTING, PICKING = "Invert the dispersion curves", "Pick the dispersion curves"
SOUNDING, ONE_SHOT = ("sounding", 0), ("one shot's dispersion", False)
"""The view's choices, with their usual values."""


def on_show(session: Session) -> tuple[int, Sounding]:
    """The index of the sounding that the panels show, and that sounding."""
    soundings = soundings_of(session.project)
    index = min(max(session.choice(*SOUNDING)[0](), 0), len(soundings) - 1)
    return index, soundings[index]


def setting(session: Session, name: str, label: str) -> tuple[Callable[[], Any], Callable[[Any], None]]:
    """The functions with which a control gets and edits one of the settings."""

    def put(value: Any) -> None:
        session.edit(label, lambda project: with_wave_settings(project, **{name: value}))

    return lambda: getattr(session.project.surface_waves.settings, name), put


def pick(window: Shell) -> None:
    """Pick every window's curve from its stack; or the one on show from its shot, while that is shown alone."""
    session = window.session
    shot = window.session.shot
    index, alone = session.choice(*SOUNDING)[0](), session.choice(*ONE_SHOT)[0]()

    def work(project: Project, task: Task) -> Loaded[Project]:
        last = len(soundings_of(project)) - 1
        return Loaded(with_curve_of_shot(project, min(index, last), shot) if alone else with_curves(project, task))

    window.show_panel("Dispersion")
    session.edit_later(PICKING, work)


def invert(window: Shell) -> None:
    """Make the Vs profiles, as one edit."""
    session = window.session
    known = window.session.results
    window.show_panel("Vs profile")
    session.edit_later(INVERTING, lambda project, task: Loaded(with_profiles(interpret(project, known), task)))


def export(window: Shell, curves: bool) -> None:
    """Export the picked points, or the profiles as a table or a figure."""
    session = window.session

    def write(path: Path) -> None:
        project = session.project
        known = session.results
        work = (
            partial(export_curves, project) if curves else lambda p: export_surface_waves(interpret(project, known), p)
        )
        session.write(path, lambda _: work(path))

    name, kinds = ("dispersion curve", {}) if curves else ("Vs profile", FIGURES)
    ask_output(window, OF_SURFACE_WAVES, f"Export the {name}", name, {"CSV table": ".csv", **kinds}, write)


def _open_noise(window: Shell) -> None:
    def chosen(folder: Path) -> None:
        window.session.tasks.start(
            "Look at the files", lambda _: noise_files(folder, folder.parent), partial(bring_in, window)
        )

    dialogs.choose_folder(window, "A folder of noise records", chosen)


def _has_noise(session: Session) -> object:
    return session.project.surface_waves.noise


def _idle(session: Session) -> bool:
    return has_waves(session.project) and not (session.tasks.named(INVERTING) or session.tasks.named(PICKING))


# fmt: off
ACTIONS = (
    Action("pick_curves", "Pick the curve", pick, "Ctrl+D", _idle, "chart-scatter-plot", after="stop", apart=True,
           tip="Pick the dispersion curve of the surface waves along the clear ridges. Your own points stay"),
    Action("invert_curves", "Invert for Vs", invert, "Ctrl+Shift+D", _idle, "chart-timeline-variant",
           after="pick_curves", tip="Find the Vs profiles that fit the dispersion curve"),
    Action("open_noise", "Open noise records…", _open_noise, after="open_boreholes",
           tip="Minutes of ambient noise on a spread or an array reach deeper than a hammer"),
    Action("open_stations", "Import the noise's stations…", partial(open_as, kind=Kind.STATIONS), "", _has_noise,
           shown=_has_noise, after="open_noise"),
    Action("open_curve", "Import a dispersion curve…", partial(open_as, kind=Kind.CURVE), after="open_stations"),
    Action("remove_noise", "Remove the noise", editing("Remove the noise", remove_noise), "", _has_noise,
           shown=_has_noise, after="invert_curves"),
    Action("export_vs", "Export Vs profile…", partial(export, curves=False), "", lambda s: has_profiles(s.project),
           after="export_grid"),
    Action("export_curves", "Export dispersion curve…", partial(export, curves=True), "",
           lambda s: any(len(each.curve) for each in s.project.surface_waves.soundings), after="export_vs"),
)
# fmt: on
