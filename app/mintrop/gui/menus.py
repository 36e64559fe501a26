"""Makes Qt actions, menus and the toolbar from the table of actions, and keeps them up to date."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QSizePolicy, QWidget

from mintrop.gui import preferences
from mintrop.gui.action import Action
from mintrop.gui.actions import ACTIONS, LABELLED, MENUS, TOOLBAR
from mintrop.gui.arrangements import OF_A_JOB, WORKSPACES
from mintrop.gui.files.opening import open_paths
from mintrop.gui.session import Session
from mintrop.gui.shell import Shell
from mintrop.gui.widgets.controls import Choice
from mintrop.gui.widgets.parts import action_button
from mintrop.survey.errors import MintropError


def make_commands(window: Shell) -> dict[str, QAction]:
    """A Qt action for each declared one, by name."""
    commands = {}
    for action in ACTIONS:
        command = commands[action.name] = QAction(action.text, window, checkable=action.checked is not None)
        command.setShortcuts([QKeySequence(keys) for keys in action.keys.split()])
        command.setToolTip(
            (action.tip or action.text.rstrip("…")) + (f" ({action.keys.split()[0]})" if action.keys else "")
        )
        command.setProperty("icon_name", action.icon)
        command.setProperty("on_gather", action.on_gather)
        if action.on_gather:
            command.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        command.triggered.connect(partial(_run, window, action))
    return commands


def _run(window: Shell, action: Action, _checked: bool = False) -> None:
    try:
        action.run(window)
    except MintropError as error:
        window.session.refused.emit(error.message)


def add_menus(window: Shell) -> None:
    """Fill the menu bar."""
    menus = {title: window.menuBar().addMenu(title) for title in MENUS}
    for title, actions in MENUS.items():
        for action in actions:
            menus[title].addAction(window.commands[action.name]) if action else menus[title].addSeparator()
    _follow_visibility(menus["&Job"].menuAction(), window.commands[OF_A_JOB.lower()])
    menus["&File"].insertMenu(window.commands["demo"], recent := QMenu("Recent projects", window))
    recent.aboutToShow.connect(partial(_fill_recent, window, recent))
    menus["&View"].insertMenu(window.commands["reset_layout"], panels := QMenu("Panels", window))
    panels.addActions([dock.toggleViewAction() for dock in window.workspaces.docks.values()])


def _follow_visibility(follower: QAction, command: QAction) -> None:
    command.visibleChanged.connect(lambda: follower.setVisible(command.isVisible()))


def _fill_recent(window: Shell, menu: QMenu) -> None:
    menu.clear()
    for path in preferences.recent():
        menu.addAction(str(path).replace("&", "&&"), partial(open_paths, window, [path]))
    if menu.isEmpty():
        menu.addAction("None yet").setEnabled(False)


def add_toolbar(window: Shell) -> None:
    """The commonest actions, and the workspaces as tabs."""
    bar = window.addToolBar("Tools")
    bar.setObjectName("tools")
    bar.setMovable(False)
    bar.setIconSize(QSize(20, 20))
    for name in TOOLBAR:
        if name is None:
            bar.addSeparator()
            continue
        window.commands[name].setIconText(LABELLED.get(name, ""))
        bar.addWidget(button := action_button(window.commands[name], text=name in LABELLED))
        button.setAutoRaise(True)
        button.setIconSize(bar.iconSize())
    bar.addWidget(gap := QWidget())
    gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    _follow_visibility(bar.addWidget(_line_chooser(window.session)), window.commands[OF_A_JOB.lower()])
    for name in WORKSPACES:
        _follow_visibility(
            bar.addWidget(tab := action_button(window.commands[name.lower()])), window.commands[name.lower()]
        )
        tab.setProperty("kind", "tab")


def _line_chooser(session: Session) -> Choice:
    def names() -> dict[str, int]:
        return {line.name: place for place, line in enumerate(session.project.lines)}

    chooser = Choice(names, lambda: session.project.place, session.open_line)
    chooser.setAccessibleName("Open line")
    chooser.setToolTip("The line that is open")
    chooser.setMaximumWidth(130)
    session.changed.connect(lambda: None if session.dragging else chooser.sync(session.project.units))
    return chooser


def update_commands(commands: dict[str, QAction], session: Session) -> None:
    """Enable and tick the actions, and name the edits that undo and redo would make."""
    waiting = {action.name for action in MENUS["&File"] if action} - {"quit"} if session.opening else ()
    for action in ACTIONS:
        commands[action.name].setEnabled(bool(action.enabled(session)) and action.name not in waiting)
        commands[action.name].setVisible(bool(action.shown(session)))
        if action.checked:
            commands[action.name].setChecked(bool(action.checked(session)))
    for name, label in (("undo", session.history.undo_label), ("redo", session.history.redo_label)):
        commands[name].setText(f"{name.title()} {label[:1].lower()}{label[1:]}".strip())
