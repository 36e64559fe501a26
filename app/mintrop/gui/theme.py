"""Light and dark colours."""

from dataclasses import dataclass

import qtawesome
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from mintrop.figures import chart


@dataclass(frozen=True)
class Theme:
    """`paper` is behind plots and fields, and `window` around them."""

    window: str
    paper: str
    ink: str
    muted: str
    edge: str
    accent: str
    notice: str
    alarm: str


THEMES = {
    "Light": Theme("#F2F3F5", "#FFFFFF", "#1B1F24", "#737B86", "#D0D4DA", "#0B63CE", "#FFF3CD", "#FBDADA"),
    "Dark": Theme("#262A31", "#171A1F", "#E4E7EB", "#929AA5", "#3D434D", "#4C9DFF", "#4A3F17", "#5A2426"),
}
SYSTEM = "As the system"
_in_use = [THEMES["Light"]]

_STYLE = """
QToolBar {{ border: 0; spacing: 2px; padding: 2px; }}
QMainWindow::separator {{ background: {edge}; width: 3px; height: 3px; }}
QLabel[kind="title"], QToolButton[kind="remedy"] {{ font-weight: 600; }}
QToolBar#findings {{ padding: 0; }}
QWidget[kind="warning"] {{ background: {notice}; }}
QWidget[kind="serious"] {{ background: {alarm}; }}
QCheckBox::indicator:unchecked, QTableView::indicator:unchecked {{
    border: 1px solid {muted}; border-radius: 2px; background: {paper}; width: 12px; height: 12px; }}
QLabel[kind="muted"] {{ color: {muted}; }}
QLabel[kind="notice"], QToolBar[kind="notice"] {{ background: {notice}; padding: 3px 6px; }}
QToolButton[kind="tab"] {{ border: 0; border-bottom: 2px solid transparent; padding: 5px 10px; }}
QToolButton[kind="small tab"] {{ border: 0; border-bottom: 2px solid transparent; padding: 2px 1px; }}
QToolButton[kind="tab"]:checked,
QToolButton[kind="small tab"]:checked {{ border-bottom-color: {accent}; color: {accent}; }}
"""


def current() -> Theme:
    """The theme in use."""
    return _in_use[0]


def colour(name: str, opacity: float = 1.0) -> QColor:
    """A chart's colour in the theme in use."""
    found = QColor(getattr(current(), name) if name in (chart.INK, chart.MUTED, chart.ACCENT) else name)
    found.setAlphaF(opacity)
    return found


def icon(name: str, ink: str = "") -> QIcon:
    """A Material Design icon, by default in the theme's ink."""
    return qtawesome.icon(f"mdi6.{name}", color=ink or current().ink, color_disabled=current().edge)


def restyle(widget: QWidget, kind: str) -> None:
    """Give a widget another of the theme's styles."""
    if widget.property("kind") != kind:
        widget.setProperty("kind", kind)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
        widget.update()


def apply(name: str) -> None:
    """Give the application a theme, or the system's choice of them."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = THEMES.get(name, THEMES["Dark" if dark else "Light"])
    role = QPalette.ColorRole
    _in_use[0] = theme
    palette = QPalette(QColor(theme.window), QColor(theme.window))
    for roles, value in (
        ((role.Base, role.ToolTipBase, role.HighlightedText), theme.paper),
        ((role.AlternateBase, role.Button), theme.window),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), theme.ink),
        ((role.PlaceholderText,), theme.muted),
        ((role.Highlight, role.Link, role.Accent), theme.accent),
    ):
        for each in roles:
            palette.setColor(each, QColor(value))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.muted))
    if application.palette() != palette or not application.styleSheet():
        application.setStyle("Fusion")
        application.setPalette(palette)
        application.setStyleSheet(_STYLE.format(**vars(theme)))
