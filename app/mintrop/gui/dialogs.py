"""Questions to the user. None blocks the event loop: the answer goes to a function."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QInputDialog, QMessageBox, QWidget

from mintrop.formats.names import file_stem

Kinds = Mapping[str, str]
"""File types by name, each with its extensions between spaces."""


def show(dialog: QDialog) -> None:
    """Show a dialog over its window, and delete it once it is closed."""
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()


def bring_up(dialog: QDialog) -> None:
    """Show a dialog that stays, in front."""
    dialog.show()
    dialog.raise_()
    dialog.activateWindow()


def ask(parent: QWidget, text: str, answers: Mapping[str, Callable[[], object]], cancel: bool = True) -> None:
    """Offer a button for each answer, the first as the default, and Cancel; without that, Escape gives the last."""
    box = _message(parent, text, QMessageBox.Icon.Question)
    for position, (label, chosen) in enumerate(answers.items()):
        button = box.addButton(label, QMessageBox.ButtonRole.AcceptRole)
        button.clicked.connect(lambda _=False, run=chosen: run())
        if not position:
            box.setDefaultButton(button)
    box.setEscapeButton(box.addButton(QMessageBox.StandardButton.Cancel) if cancel else button)
    show(box)


def ask_text(parent: QWidget, label: str, text: str, chosen: Callable[[str], None], among: Sequence[str] = ()) -> None:
    """Ask for a line of text, or for one `among` several."""
    dialog = QInputDialog(parent)
    dialog.setWindowTitle("Mintrop")
    dialog.setLabelText(label)
    dialog.setComboBoxItems(among) if among else dialog.setTextValue(text)
    dialog.textValueSelected.connect(chosen)
    show(dialog)


def tell(parent: QWidget, text: str) -> None:
    """Say that something could not be done."""
    show(_message(parent, text, QMessageBox.Icon.Warning))


def _message(parent: QWidget, text: str, icon: QMessageBox.Icon) -> QMessageBox:
    box = QMessageBox(icon, "Mintrop", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def _file_dialog(parent: QWidget, title: str, kinds: Kinds, chosen: Callable[[list[Path]], None]) -> QFileDialog:
    dialog = QFileDialog(parent, title, str(QSettings().value("folder", "")))
    dialog.setNameFilters([f"{name} ({' '.join('*' + s for s in kinds[name].split(' '))})" for name in kinds])

    def accepted(names: list[str]) -> None:
        QSettings().setValue("folder", str(Path(names[0]).parent))
        chosen([Path(name) for name in names])

    dialog.filesSelected.connect(accepted, Qt.ConnectionType.DirectConnection)
    return dialog


def choose_files(parent: QWidget, title: str, kinds: Kinds, chosen: Callable[[list[Path]], None]) -> None:
    """Ask for files to open."""
    dialog = _file_dialog(parent, title, {**kinds, "All files": ""}, chosen)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    show(dialog)


def choose_folder(parent: QWidget, title: str, chosen: Callable[[Path], None]) -> None:
    """Ask for a folder."""
    dialog = _file_dialog(parent, title, {}, lambda paths: chosen(paths[0]))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    show(dialog)


def choose_output(parent: QWidget, title: str, name: str, kinds: Kinds, chosen: Callable[[Path], None]) -> None:
    """Ask where to write. A name without an extension gets that of the chosen type."""
    dialog = _file_dialog(parent, title, kinds, lambda paths: chosen(paths[0]))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.filterSelected.connect(partial(_use_suffix, dialog))
    _use_suffix(dialog, dialog.nameFilters()[0])
    dialog.selectFile(f"{file_stem(name)}.{dialog.defaultSuffix()}")
    show(dialog)


def _use_suffix(dialog: QFileDialog, name_filter: str) -> None:
    dialog.setDefaultSuffix(name_filter.rpartition("*.")[2].rstrip(")"))


def fit_to_screen(window: QWidget, width: int, height: int) -> None:
    """Give a window this size, or as much of it as the screen has room for beside the window's frame."""
    room = window.screen().availableSize()
    window.resize(min(width, room.width() - 8), min(height, room.height() - 36))
