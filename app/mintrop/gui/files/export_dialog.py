"""Sets up a sheet, with a preview, and exports it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPixmap, QResizeEvent
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from mintrop.figures.charts.subject import Drawing
from mintrop.figures.export import export_depths, export_section, export_sheet
from mintrop.figures.quantity import Quantity
from mintrop.gui import dialogs
from mintrop.gui.findings.strip import OpenFindings
from mintrop.gui.session import Session
from mintrop.gui.widgets.controls import OUTPUT_UNITS, Choice, Number, Stepper, Toggle, Words, named, sync_all
from mintrop.gui.widgets.parts import plain_label
from mintrop.gui.widgets.plot import FIGURES
from mintrop.messages.message import Message
from mintrop.project.results.interpretation import Results, interpret
from mintrop.project.sheet import Overlay, Paper, Sheet
from mintrop.survey.errors import MintropError

PREVIEW_WIDTH, COPIED_WIDTH = 1500, 2600

WRITERS: dict[Drawing, Callable[[Results, Path, Sheet], tuple[Message, ...]]] = {
    Drawing.SECTION: export_section,
    Drawing.TOMOGRAM: partial(export_sheet, drawing=Drawing.TOMOGRAM),
    Drawing.DEPTHS: export_depths,
}


def _picture(results: Results, sheet: Sheet, drawing: Drawing, width: int) -> bytes:
    from mintrop.figures.page import png_of
    from mintrop.figures.sheet import sheet_figure

    return png_of(sheet_figure(results, sheet, drawing), width)


class ExportDialog(QDialog):
    """The sheet is kept in the project once the dialog is closed by any button but Cancel."""

    def __init__(self, parent: QWidget, session: Session, drawing: Drawing) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Export the {drawing}")
        self._session = session
        self._sheet = session.project.sheet
        self._drawing = drawing
        self._image = QPixmap()
        self._results = interpret(session.project, session.results)
        self._refusal = ""
        self.preview = plain_label(wrap=True)
        self.findings = OpenFindings(session, drawing.stages(session.project))
        self.preview.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.preview.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        role = QDialogButtonBox.ButtonRole.ActionRole
        self._buttons = [buttons.addButton(text, role) for text in ("Keep settings", "Copy", "Export…")]
        for button, run in zip(self._buttons, (self.accept, self._copy, self._ask_name), strict=True):
            button.setAutoDefault(False)
            button.clicked.connect(lambda _=False, run=run: run())
        buttons.rejected.connect(self.reject)
        self.accepted.connect(self._keep)
        sides = QHBoxLayout()
        layout = QVBoxLayout(self)
        sides.addLayout(self._form())
        sides.addWidget(self.preview, 1)
        layout.addWidget(self.findings)
        layout.addLayout(sides, 1)
        layout.addWidget(buttons)
        self._buttons[-1].setDefault(True)
        self.resize(min(1180, parent.width() - 40), min(620, parent.height() - 40))
        session.later.ready.connect(self._update)
        self._update()

    def _form(self) -> QFormLayout:
        form = QFormLayout()
        ground = self._session.project.line.topography
        form.setVerticalSpacing(3)
        controls: dict[str, QWidget] = {
            "Paper": Choice(named(Paper), *self._bound("paper")),
            "Scale 1 :": Number(Quantity.PLAIN, *self._bound("scale"), "to fit"),
            "Exaggeration": Number(Quantity.PLAIN, *self._bound("exaggeration"), "to fit", "×"),
            "Resolution": Stepper(
                50, 1200, 50, " dpi", lambda: self._sheet.dpi, lambda dpi: self._change(dpi=int(dpi))
            ),
            "Units": Choice(OUTPUT_UNITS, *self._bound("units")),
            **{name.title(): Words(*self._bound(name)) for name in ("title", "client", "site", "author", "date")},
        }
        for label, control in controls.items():
            control.setAccessibleName(label)
            form.addRow(label, control)
        for overlay in Overlay:
            if self._drawing is Drawing.TOMOGRAM or overlay is not Overlay.REFRACTORS:
                form.addRow(Toggle(overlay, partial(self._has, overlay), partial(self._switch, overlay)))
        if ground and ground.mapped and self._drawing is not Drawing.TOMOGRAM:
            form.addRow(Toggle("DXF in map coordinates", *self._bound("mapped")))
        return form

    def _bound(self, name: str) -> tuple[Any, Any]:
        return lambda: getattr(self._sheet, name), lambda value: self._change(**{name: value})

    def _has(self, overlay: Overlay) -> bool:
        return overlay in self._sheet.overlays

    def _switch(self, overlay: Overlay, on: bool) -> None:
        self._change(overlays=tuple(each for each in Overlay if (on if each is overlay else self._has(each))))

    def _change(self, **changes: Any) -> None:
        try:
            self._sheet = replace(self._sheet, **changes)
            self._refusal = ""
        except MintropError as error:
            self._refusal = str(error)
        self._update()

    def _update(self) -> None:
        sync_all(self, self._session.project.units)
        inputs = self._results, self._sheet, self._drawing, PREVIEW_WIDTH
        done, fresh = self._session.later.get("sheet", _picture, inputs, patient=False)
        problem = self._refusal or (done.exception() if done and fresh else None)
        self._buttons[1].setEnabled(not problem)
        if problem or not (fresh or self._image):
            self._image = QPixmap()
            self.preview.setText(str(problem or "Drawing…"))
        elif done and fresh:
            self._image.loadFromData(done.result())
            self._fit()

    def _fit(self) -> None:
        if self._image:
            ratio = self.devicePixelRatioF()
            smooth = Qt.TransformationMode.SmoothTransformation
            scaled = self._image.scaled(self.preview.size() * ratio, Qt.AspectRatioMode.KeepAspectRatio, smooth)
            scaled.setDevicePixelRatio(ratio)
            self.preview.setPixmap(scaled)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _keep(self) -> None:
        if self._sheet != self._session.project.sheet:
            self._session.edit("Set up the sheet", lambda project: replace(project, sheet=self._sheet))

    def _copy(self) -> None:
        session = self._session
        inputs = (self._results, self._sheet, self._drawing, COPIED_WIDTH)

        def done(picture: bytes) -> None:
            QApplication.clipboard().setImage(QImage.fromData(picture))
            session.said.emit("The figure is on the clipboard")

        self.accept()
        session.tasks.start("Copy the figure", lambda _: _picture(*inputs), done)

    def _ask_name(self) -> None:
        session = self._session
        results = self._results
        sheet = self._sheet
        drawing = self._drawing

        def write(path: Path) -> None:
            session.write(
                path,
                lambda _: WRITERS[drawing](results, path, sheet),
            )

        self.accept()
        kinds = (
            FIGURES
            if drawing is Drawing.TOMOGRAM
            else {**FIGURES, "DXF drawing": ".dxf", "CSV table": ".csv", "Excel workbook": ".xlsx"}
        )
        name = f"{session.project.name} {drawing}"
        dialogs.choose_output(self.parentWidget() or self, self.windowTitle(), name, kinds, write)
