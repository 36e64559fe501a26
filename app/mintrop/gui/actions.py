"""The commands of the window, with those of the methods. Menus, toolbar, shortcuts and key help are made from this."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from mintrop.gui import dialogs, preferences, theme
from mintrop.gui import help as help_pages
from mintrop.gui.action import (
    Action,
    editing,
    has_data,
    has_job,
    has_line,
    has_picks,
    has_records,
    has_results,
    has_section,
)
from mintrop.gui.arrangements import OF_A_JOB, WORKSPACES
from mintrop.gui.files import exports, saving
from mintrop.gui.files import opening as files
from mintrop.gui.gather import commands as picks
from mintrop.gui.shell import Shell
from mintrop.gui.view import GUIDES
from mintrop.methods import brought_to
from mintrop.project.edits.importing import Kind
from mintrop.project.edits.pick_sets import add_pick_set, remove_pick_set, rename_line, rename_pick_set
from mintrop.project.edits.picks import clear_picks, toggle_disabled
from mintrop.survey.units import Units


def _key(name: str, text: str, run: Callable[[Shell], object], keys: str) -> Action:
    return Action(name, text, run, keys, has_line, on_gather=True)


def _switch(name: str, text: str, keys: str = "") -> Action:
    """Turns the field `name` of the view on and off."""

    def run(window: Shell) -> None:
        window.session.look(**{name: not getattr(window.session.view, name)})

    return Action(name, text, run, keys, checked=lambda session: getattr(session.view, name))


def _units(units: Units) -> Action:
    def run(window: Shell) -> None:
        window.session.edit("Change units", lambda project: replace(project, units=units))

    return Action(units.name.lower(), units.name.title(), run, checked=lambda session: session.project.units is units)


def _theme(name: str) -> Action:
    return Action(name.lower(), name, lambda w: w.use_theme(name), checked=lambda _: preferences.theme_name() == name)


def _workspace(number: int, name: str) -> Action:
    return Action(
        name.lower(),
        name,
        lambda w: w.use_workspace(name),
        f"Ctrl+{number}",
        checked=lambda s: s.view.workspace == name,
        shown=lambda s: name != OF_A_JOB or has_job(s),
    )


def _rename_line(window: Shell) -> None:
    def rename(name: str) -> None:
        window.session.edit("Rename the line", lambda project: rename_line(project, name))

    dialogs.ask_text(window, "Name of the line", window.session.project.name, rename)


def _rename_set(window: Shell) -> None:
    def rename(name: str) -> None:
        window.session.edit("Rename the pick set", lambda project: rename_pick_set(project, name))

    dialogs.ask_text(window, "Name of the pick set", window.session.project.pick_set.name, rename)


# fmt: off
_COMMON: dict[str, tuple[Action | None, ...]] = {
    "&File": (
        Action("new", "New line", files.new_line, "Ctrl+N"),
        Action("open_folder", "Open records…", files.open_folder, "Ctrl+O", icon="folder-open-outline",
               tip="Open a folder of shot records"),
        Action("open_records", "Open single record files…", files.open_records),
        Action("open_picks", "Open picks…", partial(files.open_as, kind=Kind.PICKS), "Ctrl+I", icon="table-arrow-left"),
        Action("open_project", "Open project…", files.open_saved, "Ctrl+Shift+O", icon="file-outline"),
        Action("demo", "Try the demo line", files.open_demo, icon="play-circle-outline"),
        Action("demo_job", "Try the demo job", files.open_demo_job, icon="map-outline",
               tip="Five crossing lines with a terrain model, boreholes and a cut"),
        None,
        Action("open_geometry", "Import geometry…", partial(files.open_as, kind=Kind.GEOMETRY), "", has_records),
        Action("open_topography", "Import topography…", partial(files.open_as, kind=Kind.TOPOGRAPHY), "", has_line),
        Action("open_with_options", "Import with options…", files.open_with_options),
        Action("relink", "Find moved records…", files.find_records, "", has_records),
        None,
        Action("save", "Save", saving.save, "Ctrl+S", has_data, "content-save-outline"),
        Action("save_as", "Save as…", saving.save_as, "Ctrl+Shift+S", has_data),
        None,
        Action("export_figure", "Export section figure…", exports.export_figure, "Ctrl+E", has_section,
               "image-outline"),
        Action("export_table", "Export section table…", exports.export_table, "Ctrl+Shift+E", has_section, "table"),
        Action("export_short", "Export short table for the client…", partial(exports.export_table, short=True), "",
               has_section),
        Action("report", "Write the report…", exports.export_report, "Ctrl+P", has_results, "file-document-outline"),
        Action("export_picks", "Export picks…", exports.export_picks, "", has_picks),
        Action("export_geometry", "Export geometry…", exports.export_geometry, "", has_records),
        None,
        Action("quit", "Quit", lambda w: w.close(), "Ctrl+Q"),
    ),
    "&Edit": (
        Action("undo", "Undo", lambda w: w.session.undo(), "Ctrl+Z", lambda s: s.history.undo_label, "undo"),
        Action("redo", "Redo", lambda w: w.session.redo(), "Ctrl+Shift+Z Ctrl+Y", lambda s: s.history.redo_label,
               "redo"),
        None,
        _key("select_all", "Select all traces", picks.select_all, "Ctrl+A"),
        _key("select_none", "Select none", lambda w: w.session.look(selected=()), "Esc"),
        None,
        Action("geometry", "Geometry…", lambda w: w.edit_geometry(), "Ctrl+G", has_line, "ruler",
               tip="Positions, stacking and time zero"),
        Action("rename", "Rename the line…", _rename_line, "", has_data),
    ),
    "&Go": (
        Action("previous_shot", "Previous shot", partial(picks.step_gather, by=-1), "PgUp ,", has_line, "chevron-left"),
        Action("next_shot", "Next shot", partial(picks.step_gather, by=1), "PgDown .", has_line, "chevron-right"),
        _key("previous_trace", "Previous trace", partial(picks.step_trace, by=-1), "Left"),
        _key("next_trace", "Next trace", partial(picks.step_trace, by=1), "Right"),
        _key("extend_left", "Select to the left", partial(picks.step_trace, by=-1, extend=True), "Shift+Left"),
        _key("extend_right", "Select to the right", partial(picks.step_trace, by=1, extend=True), "Shift+Right"),
        None,
        Action("next_doubtful", "Next doubtful pick", partial(picks.step_doubtful, by=1), "N", has_picks),
        Action("previous_doubtful", "Previous doubtful pick", partial(picks.step_doubtful, by=-1), "Shift+N",
               has_picks),
        Action("findings", "Findings", lambda w: w.show_panel("Findings"), "Ctrl+F", has_data),
    ),
    "&Pick": (
        Action("pick_line", "Auto-pick", partial(picks.pick_automatically, whole_line=True), "Shift+A", has_records,
               "auto-fix", tip="Pick the whole line. Manual picks are kept, and guide the rest"),
        Action("pick_shot", "Auto-pick this shot", partial(picks.pick_automatically, whole_line=False), "A",
               has_records),
        None,
        _key("accept", "Accept, or place a pick", picks.accept, "Return Enter"),
        _key("follow", "Follow the phase", picks.follow, "F"),
        _key("interpolate", "Interpolate", picks.interpolate, "I"),
        _key("snap", "Snap the chosen picks", picks.snap, "S"),
        _key("next_snap", "Next kind of snap", partial(picks.cycle, name="snap"), "Shift+S"),
        _key("next_tool", "Next mouse tool", partial(picks.cycle, name="tool"), "T"),
        None,
        _key("earlier", "Nudge one sample earlier", partial(picks.nudge, samples=-1), "Up"),
        _key("later", "Nudge one sample later", partial(picks.nudge, samples=1), "Down"),
        _key("much_earlier", "Nudge ten samples earlier", partial(picks.nudge, samples=-10), "Shift+Up"),
        _key("much_later", "Nudge ten samples later", partial(picks.nudge, samples=10), "Shift+Down"),
        None,
        _key("widen", "More uncertain", partial(picks.widen, samples=1), "]"),
        _key("narrow", "Less uncertain", partial(picks.widen, samples=-1), "["),
        _key("disable", "Disable or enable picks", picks.on_chosen("Disable picks", toggle_disabled), "D"),
        _key("delete", "Delete picks", picks.delete, "Del Backspace"),
        _key("clear", "Hand back to the automatic picker", picks.on_chosen("Clear picks", clear_picks), "Shift+Del"),
        None,
        Action("new_set", "New pick set", editing("Add a pick set", partial(add_pick_set, copy=False)), "", has_line),
        Action("copy_set", "Copy the pick set", editing("Copy the pick set", partial(add_pick_set, copy=True)), "",
               has_picks),
        Action("rename_set", "Rename the pick set…", _rename_set, "", has_line),
        Action("remove_set", "Remove the pick set", editing("Remove the pick set", remove_pick_set), "",
               lambda s: s.project.pick_sets[1:]),
    ),
    "&Trace": (
        _key("kill", "Kill or revive", picks.toggle("killed", "Kill traces"), "K"),
        _key("kill_all", "Kill or revive in every shot", picks.toggle("killed", "Kill geophones", True), "Shift+K"),
        _key("reverse", "Reverse polarity", picks.toggle("flipped", "Reverse traces"), "R"),
        _key("reverse_all", "Reverse in every shot", picks.toggle("flipped", "Reverse geophones", True), "Shift+R"),
        None,
        _key("next_sorting", "Gather by shot, receiver or offset", partial(picks.cycle, name="sorting"), "G"),
    ),
    "&Model": (
        Action("stop", "Stop", lambda w: w.session.tasks.stop(), "Ctrl+.",
               lambda s: any(task.shown is not None for task in s.tasks.running), "stop-circle-outline",
               tip="Stop, and keep the model as it is now"),
    ),
    "&Job": (),
    "&View": (
        *(_workspace(number, name) for number, name in enumerate(WORKSPACES, 1)),
        Action("enlarge", "Enlarge this panel, or put it back", lambda w: w.workspaces.enlarge(w.focusWidget()), "F11",
               has_line),
        Action("reset_layout", "Reset this workspace", lambda w: w.workspaces.reset()),
        None,
        Action("louder", "More gain", partial(picks.change_gain, decibels=3), "+ =", has_line),
        Action("softer", "Less gain", partial(picks.change_gain, decibels=-3), "-", has_line),
        Action("frame", "Frame the first arrivals", lambda w: w.gather.frame_first_arrivals(), "Home", has_line),
        Action("whole_record", "Show the whole record", lambda w: w.gather.frame_everything(), "End", has_records),
        _key("zoom_in", "Zoom in on the pick", partial(picks.zoom, factor=0.5), "Z"),
        _key("zoom_out", "Zoom out", partial(picks.zoom, factor=2), "Shift+Z"),
        None,
        *(_switch(name, text, key) for (name, text), key in zip(GUIDES.items(), "MXBWL", strict=True)),
        None,
        *map(_units, Units),
        None,
        *map(_theme, (*theme.THEMES, theme.SYSTEM)),
    ),
    "&Help": (
        Action("manual", "Manual", help_pages.show_manual, "F1"),
        Action("keys", "Keys and mouse", lambda w: help_pages.show_keys(w, w.commands), "?"),
        Action("about", "About Mintrop", help_pages.show_about),
    ),
}
# fmt: on


def _with_those_of_the_methods() -> dict[str, list[Action | None]]:
    menus = {title: list(actions) for title, actions in _COMMON.items()}
    for new in (action for actions in brought_to("gui", "ACTIONS") for action in actions):
        places = {old.name if old else "": (menu, at + 1) for menu in menus.values() for at, old in enumerate(menu)}
        menu, place = (places | {title: (menu, 0) for title, menu in menus.items()})[new.after]
        menu[place:place] = [None, new] if new.apart else [new]
    return menus


MENUS = _with_those_of_the_methods()
ACTIONS = [action for actions in MENUS.values() for action in actions if action]
TOOLBAR = (
    "open_folder",
    "save",
    None,
    "undo",
    "redo",
    None,
    "geometry",
    "pick_line",
    None,
    "export_figure",
    "export_table",
    "report",
)
LABELLED = {
    "geometry": "Geometry",
    "pick_line": "Auto-pick",
    "export_figure": "Figure",
    "export_table": "Table",
    "report": "Report",
}
"""The toolbar's buttons that have a text beside their icon."""
