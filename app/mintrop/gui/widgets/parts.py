"""Labels and buttons that hold no value."""

import html
from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QToolButton,
    QWidget,
)


def plain_label(text: str = "", kind: str = "", wrap: bool = False) -> QLabel:
    """A label that never reads its text as markup. `kind` chooses a style of the theme."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setProperty("kind", kind)
    label.setWordWrap(wrap)
    return label


def plain_tip(text: str) -> str:
    """A tooltip that shows `text` as it is."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def action_button(action: QAction, text: bool = False) -> QToolButton:
    """A button that triggers an action."""
    button = QToolButton()
    button.setDefaultAction(action)
    button.setAutoRaise(not text)
    if text:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button


def menu_button(text: str, actions: Sequence[QAction]) -> QToolButton:
    """A button that drops a menu."""
    button = QToolButton(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
    button.setText(text)
    button.addActions(actions)
    button.setStyleSheet("QToolButton::menu-indicator { image: none; }")
    return button


def push_button(text: str, run: Callable[[], object]) -> QToolButton:
    """A button that calls a function."""
    button = QToolButton()
    button.setText(text)
    button.clicked.connect(lambda: run())
    return button


def row(parent: QWidget, *widgets: QWidget) -> QHBoxLayout:
    """Lay widgets side by side, close together."""
    layout = QHBoxLayout(parent)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for widget in widgets:
        layout.addWidget(widget)
    return layout
