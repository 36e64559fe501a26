"""A panel's dock, with a title bar whose buttons follow the theme."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDockWidget, QMainWindow, QToolButton, QWidget

from mintrop.gui import theme
from mintrop.gui.widgets.panel import Panel
from mintrop.gui.widgets.parts import plain_label, push_button, row


class Dock(QDockWidget):
    """The panel is drawn only while its dock is in sight."""

    def __init__(self, panel: Panel, window: QMainWindow) -> None:
        super().__init__(panel.title, window)
        self.setObjectName(panel.title)
        self.buttons: dict[str, QToolButton] = {}
        for icon, tip, run in (
            ("arrow-expand", "Enlarge, or put back (F11)", lambda: panel.session.enlarged.emit(panel)),
            ("dock-window", "Float, or dock again", lambda: self.setFloating(not self.isFloating())),
            ("close", "Close. The View menu brings it back", self.close),
        ):
            button = self.buttons[icon] = push_button("", run)
            button.setToolTip(tip)
            button.setAutoRaise(True)
            button.setIconSize(QSize(14, 14))
            button.setFixedSize(20, 18)
        layout = row(title := QWidget(), plain_label(panel.title, "title"), *self.buttons.values())
        layout.setContentsMargins(6, 1, 2, 0)
        layout.setStretch(0, 1)
        self.setTitleBarWidget(title)
        self.hide()
        self.setWidget(panel)
        self.visibilityChanged.connect(panel.set_in_sight)
        self.follow_theme()

    def follow_theme(self) -> None:
        """Draw the buttons in the theme's ink."""
        for icon, button in self.buttons.items():
            button.setIcon(theme.icon(icon))
