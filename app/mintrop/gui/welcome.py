"""What an empty window shows."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QVBoxLayout, QWidget

from mintrop.gui import preferences
from mintrop.gui.widgets.panel import Actions
from mintrop.gui.widgets.parts import action_button, plain_label


class Welcome(QWidget):
    """The ways to begin, and the recent projects."""

    chosen = Signal(Path)

    def __init__(self, commands: Actions) -> None:
        super().__init__()
        title = plain_label("Mintrop")
        buttons = QHBoxLayout()
        title.setStyleSheet("font-size: 30px; font-weight: 600")
        for name in ("open_folder", "open_picks", "open_project", "demo", "demo_job", "plan"):
            buttons.addWidget(button := action_button(commands[name], text=True))
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
            button.setIconSize(QSize(40, 40))
            button.setMinimumSize(140, 90)
        self._heading = plain_label("Recent projects", "muted")
        self.recent = QListWidget()
        self.recent.setMaximumHeight(170)
        self.recent.itemClicked.connect(lambda item: self.chosen.emit(Path(item.text())))
        column = QVBoxLayout()
        column.addStretch(2)
        column.addWidget(title)
        column.addWidget(
            plain_label("Drop a folder of shot records or of lines, a pick file or a project on this window.", "muted")
        )
        column.addSpacing(16)
        column.addLayout(buttons)
        column.addSpacing(16)
        column.addWidget(self._heading)
        column.addWidget(self.recent)
        column.addStretch(3)
        centred = QHBoxLayout(self)
        centred.setSizeConstraint(QHBoxLayout.SizeConstraint.SetNoConstraint)
        centred.addStretch()
        centred.addLayout(column)
        centred.addStretch()

    def minimumSizeHint(self) -> QSize:
        """It shares its place with the gather, which must be free to shrink."""
        return QSize(0, 0)

    def showEvent(self, event: QShowEvent) -> None:
        self.recent.clear()
        self.recent.addItems([str(path) for path in preferences.recent()])
        for widget in (self._heading, self.recent):
            widget.setVisible(bool(self.recent.count()))
