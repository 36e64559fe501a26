"""The Help menu's pages."""

import html
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QAction, QImage, QKeySequence, QTextDocument
from PySide6.QtWidgets import QDialog, QListWidget, QMessageBox, QTextBrowser, QVBoxLayout, QWidget

from mintrop import __version__
from mintrop.formats.resources import installed
from mintrop.gui import dialogs
from mintrop.gui.widgets.parts import row

MANUAL = (
    *("tutorial", "conventions", "window", "geometry", "picking", "automatic-picking", "delay-times", "refinement"),
    *(
        "tomography",
        "depths",
        "amplitudes",
        "surface-waves",
        "site",
        "jobs",
        "deliverables",
        "projects",
        "formats",
        "commands",
        "api",
        "figures",
    ),
    *("references", "install", "architecture"),
)
MOUSE = {
    "Gather": {
        "Click": "Pick",
        "Drag across traces": "Pick along the stroke",
        "Drag a selected pick": "Move the whole selection",
        "Right click or drag": "Delete picks",
        "Shift + drag": "Select traces",
        "With the uncertainty tool": "Drag from a pick to its likely limit",
        "With the amplitude tool": "Drag or click a peak or a trough; a right click releases both",
        "With a mute tool": "Draw the line; a right click removes it",
    },
    "Section": {
        "Drag a refractor": "Move its nearest node, a stretch or all of it, and lock that node",
        "Drag a contact or a fault": "Move it",
        "Double click a refractor": "Add a node",
        "Right click a node, contact or fault": "Remove it",
        "Right click in a layer": "Add a contact, a fault or a layer",
        "Drag a square on the profile": "Set a layer's velocity at its top, its gradient, or how that bends",
    },
    "Travel times and Velocity": {
        "Drag a diamond": "Move a crossover of the current shot",
        "Drag a dashed line": "Move a break between zones, or a fault",
        "Double click, right click": "Add one, remove one",
    },
    "Surface waves": {
        "Click the image": "Add a point on the ridge; with Shift, just there",
        "Drag a point": "Move it",
        "Drag a box": "Select points. Delete removes them, and 0 to 3 set their mode",
        "Right click or drag": "Delete points",
        "Drag the Vs profile": "Move a layer sideways, or a boundary up or down",
        "Drag the box on the ground roll": "Choose the offsets and the time window",
    },
    "Every plot": {
        "Click a point": "Bring up its trace",
        "Wheel": "Zoom; with Shift only across, with Ctrl only up and down",
        "Ctrl + drag, or middle button": "Pan",
        "Escape during a drag": "Cancel it",
    },
}


def show_keys(parent: QWidget, commands: Mapping[str, QAction]) -> None:
    """List the mouse's gestures and every key."""
    keys = {
        " or ".join(key.toString(QKeySequence.SequenceFormat.NativeText) for key in command.shortcuts()): command.text()
        for command in commands.values()
        if command.shortcuts()
    }
    page = "".join(
        f"<tr><td colspan=2><h3>{title}</h3></td></tr>"
        + "".join(
            f"<tr><td><b>{html.escape(key)}</b></td><td>{html.escape(text)}</td></tr>" for key, text in rows.items()
        )
        for title, rows in {**MOUSE, "Keys": keys}.items()
    )
    dialog = QDialog(parent)
    dialog.setWindowTitle("Keys and mouse")
    QVBoxLayout(dialog).addWidget(browser := QTextBrowser())
    browser.setHtml(f"<table cellpadding=3>{page}</table>")
    dialogs.fit_to_screen(dialog, 620, 600)
    dialogs.show(dialog)


class _Page(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Pictures are made to fit."""
        if kind != QTextDocument.ResourceType.ImageResource:
            return super().loadResource(kind, name)
        picture = QImage(str(installed("docs", "images") / QUrl(name).fileName()))
        return picture.scaledToWidth(min(picture.width(), 760), Qt.TransformationMode.SmoothTransformation)


def show_manual(parent: QWidget) -> None:
    """The pages of the manual, beside a list of them."""
    dialog = QDialog(parent)
    titles = QListWidget()
    page = _Page(openExternalLinks=True)
    paths = [installed("docs", f"{name}.md") for name in MANUAL]
    titles.addItems([path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ") for path in paths])
    titles.setFixedWidth(titles.sizeHintForColumn(0) + 24)
    titles.currentRowChanged.connect(lambda place: page.setSource(QUrl.fromLocalFile(paths[place])))
    page.sourceChanged.connect(lambda url: titles.setCurrentRow(MANUAL.index(Path(url.path()).stem)))
    titles.setCurrentRow(0)
    row(dialog, titles, page)
    dialog.setWindowTitle("Mintrop manual")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialogs.fit_to_screen(dialog, 1040, 680)
    dialog.show()


def show_about(parent: QWidget) -> None:
    """Say which version this is."""
    text = f"Mintrop {__version__}\n\nShallow seismic refraction, from shot records to a depth section."
    dialogs.show(QMessageBox(QMessageBox.Icon.NoIcon, "About Mintrop", text, parent=parent))
