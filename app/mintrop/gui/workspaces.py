"""The arrangements of the docks, one for each step of the task."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QByteArray, QEvent, QSettings, Qt
from PySide6.QtWidgets import QApplication, QMainWindow, QTabWidget, QWidget

from mintrop.gui.widgets.dock import Dock
from mintrop.gui.widgets.panel import Panel

Area = Qt.DockWidgetArea
LEFT = Area.LeftDockWidgetArea
RIGHT = Area.RightDockWidgetArea

Groups = tuple[tuple[str, ...], ...]
"""Groups of tabbed panels: that of the task, then a plot and a list to its right.

Other panels say which they go behind.
"""

SIDE_SHARE, LIST_SHARE = 0.24, 0.34
"""The share of the window's width that the right side takes, and the share of that side's height for the list."""

BARS = 110
"""About the height in pixels of the window's own bars."""


class Workspaces:
    """Shows one arrangement at a time, and remembers what the user makes of each."""

    def __init__(self, window: QMainWindow, panels: Sequence[Panel], standard: Mapping[str, Groups]) -> None:
        self._window = window
        self.docks = {panel.title: Dock(panel, window) for panel in panels}
        self.current = ""
        self._panels = panels
        self._standard = standard
        self._shrunk: QByteArray | None = None
        window.setDockNestingEnabled(True)
        window.setTabPosition(Area.AllDockWidgetAreas, QTabWidget.TabPosition.South)
        for dock in self.docks.values():
            window.addDockWidget(RIGHT, dock)

    def _groups(self, name: str) -> list[tuple[str, ...]]:
        return [
            (*group, *(panel.title for panel in self._panels if panel.behind.get(name) in group))
            for group in self._standard.get(name, ())
        ]

    @property
    def own_panels(self) -> set[str]:
        """The titles of the panels that the present workspace has as standard."""
        return {title for group in self._groups(self.current) for title in group}

    def home_of(self, title: str) -> str:
        """The first workspace that gives a panel the main place, or else the first that has it."""

        def place(name: str) -> int:
            return next((place for place, group in enumerate(self._groups(name)) if title in group), len(self.docks))

        return min(self._standard, key=place)

    def show(self, name: str) -> None:
        """Switch to a workspace; with an empty name, to none."""
        if name == self.current:
            return
        self.remember()
        self.current = name
        state = QSettings().value(self._key())
        if not (name and isinstance(state, QByteArray) and self._window.restoreState(state)):
            self.reset()

    def remember(self) -> None:
        """Keep the present arrangement for next time."""
        self.shrink()
        if self.current:
            QSettings().setValue(self._key(), self._window.saveState())

    def enlarge(self, widget: QWidget | None) -> None:
        """Give the whole window to the panel that holds a widget, or take it back again."""
        if self._shrunk is not None:
            self.shrink()
            return
        self._shrunk = self._window.saveState()
        shown = [self.docks[p.title] for p in self._panels if p.in_sight]
        largest = max(shown, key=lambda dock: dock.width() * dock.height(), default=None)
        chosen = next((dock for dock in self.docks.values() if widget and dock.isAncestorOf(widget)), largest)
        for dock in self.docks.values():
            dock.setVisible(dock is chosen)

    def shrink(self) -> None:
        """Put an enlarged panel back in its place."""
        if (state := self._shrunk) is not None:
            self._shrunk = None
            self._window.restoreState(state)

    def bring_up(self, title: str) -> None:
        """Show a panel, in front of those that share its place."""
        self.docks[title].show()
        self.docks[title].raise_()

    def reset(self) -> None:
        """Give the present workspace its standard arrangement."""
        self.shrink()
        window = self._window
        groups = self._groups(self.current)
        for dock in self.docks.values():
            dock.setFloating(False)
            window.removeDockWidget(dock)
            window.addDockWidget(RIGHT, dock)
        for place, (first, *behind) in enumerate(groups):
            window.addDockWidget(RIGHT if place else LEFT, self.docks[first])
            for title in behind:
                window.tabifyDockWidget(self.docks[first], self.docks[title])
            for title in (*behind, first):
                self.bring_up(title)
        if len(groups) > 1:
            QApplication.sendPostedEvents(window, QEvent.Type.LayoutRequest)
            window.layout().activate()  # type: ignore[union-attr]
            main, *side = (self.docks[group[0]] for group in groups)
            width = round(SIDE_SHARE * window.width())
            height = window.height() - BARS
            window.resizeDocks([main, side[0]], [window.width() - width, width], Qt.Orientation.Horizontal)
            if len(side) > 1:
                window.resizeDocks(
                    side, [round(share * height) for share in (1 - LIST_SHARE, LIST_SHARE)], Qt.Orientation.Vertical
                )

    def _key(self) -> str:
        return f"workspaces/{len(self.docks)}/{self.current}"
