"""The main window."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QSettings
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QDialog, QLayout, QMenu, QToolBar

from mintrop.gui import dialogs, menus, preferences
from mintrop.gui.action import has_data
from mintrop.gui.arrangements import OF_A_JOB, WORKSPACES
from mintrop.gui.files.opening import open_paths
from mintrop.gui.files.saving import after_saving
from mintrop.gui.findings.panel import FindingsPanel
from mintrop.gui.findings.strip import Strip
from mintrop.gui.gather.panel import GatherPanel
from mintrop.gui.geometry.editor import GeometryEditor
from mintrop.gui.messages import Banner, Status
from mintrop.gui.recovery import Recovery
from mintrop.gui.session import Session
from mintrop.gui.shell import Shell
from mintrop.gui.welcome import Welcome
from mintrop.gui.widgets.panel import Panel
from mintrop.gui.workspaces import Workspaces
from mintrop.methods import brought_to

PANELS: list[type[Panel]] = [panel for panels in brought_to("gui", "PANELS") for panel in panels]


class MainWindow(Shell):
    """One project in its panels; without one, the welcome page."""

    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.session = Session(self)
        self._may_close = False
        self.recovery = Recovery(self.session)
        self.commands = menus.make_commands(self)
        self.gather = GatherPanel(self.session, self.commands)
        self.welcome = Welcome(self.commands)
        others = [kind(self.session, self.commands) for kind in (*PANELS, FindingsPanel)]
        self.panels = {panel.title: panel for panel in (self.gather, *others)}
        self.workspaces = Workspaces(self, list(self.panels.values()), WORKSPACES)
        self.banner, self.status = Banner(self.session), Status(self.session)
        self.strip = Strip(self.session, self.commands)
        self._strip_bar = QToolBar("Findings", movable=False)
        self._strip_bar.setObjectName("findings")
        self._strip_bar.addWidget(self.strip)
        self.geometry_editor = GeometryEditor(self, self.session, self.commands)
        self.setCentralWidget(self.welcome)
        self.setStatusBar(self.status)
        menus.add_menus(self)
        menus.add_toolbar(self)
        for bar in (self._strip_bar, self.banner):
            self.addToolBarBreak()
            self.addToolBar(bar)
        # Text that wraps in a passing narrow state must not push the window off the screen.
        self.layout().setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)  # type: ignore[union-attr]
        self.setMinimumSize(640, 480)
        dialogs.fit_to_screen(self, 1366, 740)
        if isinstance(geometry := QSettings().value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        self.session.enlarged.connect(self.workspaces.enlarge)
        self.session.wanted.connect(self.show_panel)
        self.welcome.chosen.connect(lambda path: open_paths(self, [path]))
        for signal in (self.session.changed, self.session.tasks.changed, self.session.tasks.progressed):
            signal.connect(self._follow)
        self.use_theme(preferences.theme_name())

    def prepare(self) -> None:
        """Build the first workspace's panels while the user is still choosing a line."""
        for group in next(iter(WORKSPACES.values())):
            self.panels[group[0]].prepare()

    def _follow(self) -> None:
        session = self.session
        if session.dragging:
            return
        occupied = bool(has_data(session))
        if switched := occupied != self.welcome.isHidden():
            self.welcome.setHidden(occupied)
            self.gather.prepare()
        usable = WORKSPACES.keys() - (set() if session.project.job else {OF_A_JOB})
        workspace = session.view.workspace if session.view.workspace in usable else next(iter(WORKSPACES))
        self._strip_bar.setVisible(occupied)
        if (workspace := workspace if occupied else "") != self.workspaces.current:
            self.workspaces.show(workspace)
            self._strip_bar.setVisible(occupied)  # a saved arrangement has its own idea of that
            self.gather.setFocus()
        self.banner.setVisible(bool(self.banner.text))
        menus.update_commands(self.commands, session)
        name = session.path.stem if session.path else session.project.title
        self.setWindowTitle(f"{name.replace('[*]', '')}[*] – Mintrop" if name else "Mintrop[*]")
        self.setWindowModified(session.history.modified)
        if switched and occupied:  # before workers start on the whole line, and slow the painting
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            self.repaint()

    def createPopupMenu(self) -> QMenu:
        menu = QMenu(self)
        menu.addActions([dock.toggleViewAction() for dock in self.workspaces.docks.values()])
        return menu

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        open_paths(self, [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])
        event.acceptProposedAction()

    def close_without_asking(self) -> None:
        """Close, whatever is unsaved."""
        self._may_close = True
        self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.session.history.modified and not self._may_close:
            event.ignore()
            after_saving(self, self.close_without_asking)
            return
        for dialog in self.findChildren(QDialog):
            dialog.hide()
        self.workspaces.remember()
        QSettings().setValue("geometry", self.saveGeometry())
        self.session.close()
        self.recovery.close()
        event.accept()
