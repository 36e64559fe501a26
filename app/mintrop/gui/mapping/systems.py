"""Chooses a job's coordinate system."""

from functools import partial
from itertools import islice

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from mintrop.formats.loaded import Loaded
from mintrop.formats.maps.systems import search_systems, system_name
from mintrop.gui import dialogs
from mintrop.gui.session import Session
from mintrop.gui.widgets.parts import plain_label
from mintrop.project.edits.job import job_of, line_positions, with_system

MOST_SHOWN = 200
CODE = Qt.ItemDataRole.UserRole


class SystemDialog(QDialog):
    """A list of the projected systems that fit the words typed."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
        self.setWindowTitle("Coordinate system")
        self._session = session
        self._words = QLineEdit(placeholderText="Words of its name or its EPSG code, such as UTM 32N or 27700")
        self._words.setAccessibleName("Search")
        self.found = QListWidget()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self._ok = buttons.button(QDialogButtonBox.StandardButton.Ok)
        layout = QVBoxLayout(self)
        now = plain_label(f"The job is in {system_name(job_of(session.project).crs)}.", wrap=True)
        for widget in (now, self._words, self.found, buttons):
            layout.addWidget(widget)
        self._words.textChanged.connect(self._search)
        self.found.itemDoubleClicked.connect(self.accept)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(self._chosen)
        dialogs.fit_to_screen(self, 560, 420)
        self._search("")

    def _search(self, words: str) -> None:
        self.found.clear()
        names = search_systems(words) if words.strip() else {"": "A local grid, with no place on the Earth"}
        for code, name in islice(names.items(), MOST_SHOWN):
            QListWidgetItem(f"{name} ({code})" if code else name, self.found).setData(CODE, code)
        self.found.setCurrentRow(0)
        self._ok.setEnabled(bool(names))

    def _chosen(self) -> None:
        code = self.found.currentItem().data(CODE)
        session = self._session
        old = job_of(session.project).crs

        def choose(convert: bool) -> None:
            session.edit_later("Choose the coordinate system", lambda p, _: Loaded(with_system(p, code, convert)))

        if not (old and code not in ("", old) and line_positions(session.project)):
            choose(False)
            return
        answers = {"Convert the positions": partial(choose, True), "Keep their numbers": partial(choose, False)}
        text = (
            f"The positions are now taken to be in {system_name(old)}. Keep their numbers only if that was a mistake."
        )
        dialogs.ask(self.parentWidget() or self, text, answers)
