"""What commands may use of the window. They import this, and never the window that imports them."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow

from mintrop.gui import dialogs, preferences, theme
from mintrop.gui.gather.panel import GatherPanel
from mintrop.gui.geometry.editor import GeometryEditor
from mintrop.gui.messages import Banner
from mintrop.gui.recovery import Recovery
from mintrop.gui.session import Session
from mintrop.gui.view import Tool
from mintrop.gui.workspaces import Workspaces


class Shell(QMainWindow):
    """The parts of the main window that belong to no method. `Window` makes them."""

    session: Session
    commands: dict[str, QAction]
    gather: GatherPanel
    geometry_editor: GeometryEditor
    workspaces: Workspaces
    recovery: Recovery
    banner: Banner

    def show_panel(self, title: str) -> None:
        """Bring a panel into sight: in this workspace if it is there, and otherwise in its own."""
        dock = self.workspaces.docks[title]
        if dock.isHidden():  # another panel may have the whole window
            self.workspaces.shrink()
        if dock.isHidden() and title not in self.workspaces.own_panels:
            self.use_workspace(self.workspaces.home_of(title))
        self.workspaces.bring_up(title)

    def use_workspace(self, name: str) -> None:
        """Switch to a workspace. That of the amplitudes takes up their tool, and the others put it down."""
        view = self.session.view
        tool = Tool.AMPLITUDE if name == "Amplitudes" else Tool.PICK if view.tool is Tool.AMPLITUDE else view.tool
        self.session.look(workspace=name, tool=tool)

    def edit_geometry(self) -> None:
        """Bring up the geometry editor."""
        dialogs.bring_up(self.geometry_editor)

    def use_theme(self, name: str) -> None:
        """Switch to a theme, and remember it."""
        preferences.set_theme_name(name)
        theme.apply(name)
        for command in self.commands.values():
            if icon := command.property("icon_name"):
                command.setIcon(theme.icon(icon))
        for dock in self.workspaces.docks.values():
            dock.follow_theme()
        self.session.findings.changed.emit()
        self.session.changed.emit()
