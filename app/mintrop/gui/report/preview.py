"""A report's pages as pictures, one under another."""

import io
from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap, QResizeEvent
from PySide6.QtWidgets import QLabel, QScrollArea, QVBoxLayout, QWidget

from mintrop.messages.message import Message
from mintrop.project.document import Project
from mintrop.project.results.interpretation import Results

PIXELS = 1100
"""The width at which a page is rendered."""


class Pages(NamedTuple):
    """Each page as a JPEG, and notes on what the report lacks."""

    pictures: tuple[bytes, ...]
    notes: tuple[Message, ...]


def render(lines: Sequence[Results], project: Project) -> Pages:
    """The very PDF that would be written."""
    import pypdfium2

    from mintrop.figures.report.document import compose
    from mintrop.figures.report.pdf import pdf_of

    content = compose(lines, project)
    pictures = []
    written, notes = pdf_of(content)
    with pypdfium2.PdfDocument(written) as document:
        for page in document:
            page.render(PIXELS / page.get_width()).to_pil().save(picture := io.BytesIO(), "JPEG", quality=92)
            pictures.append(picture.getvalue())
    return Pages(tuple(pictures), tuple(dict.fromkeys((*content.notes, *notes))))


class Preview(QScrollArea):
    """It keeps its place while its pages change."""

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setBackgroundRole(self.palette().ColorRole.Dark)
        self.pages = list[tuple[QLabel, QPixmap]]()
        self._column = QVBoxLayout(content := QWidget())
        self._column.setAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignHCenter)
        self.setWidget(content)

    def show_pages(self, pictures: Sequence[bytes]) -> None:
        """Replace the pages."""
        labels = [label for label, _ in self.pages]
        for label in labels[len(pictures) :]:
            label.deleteLater()
        for _ in pictures[len(labels) :]:
            labels.append(label := QLabel())
            self._column.addWidget(label)
        self.pages = [(label, QPixmap()) for label in labels[: len(pictures)]]
        for (_, page), picture in zip(self.pages, pictures, strict=True):
            page.loadFromData(picture)
        self._fit()

    def _fit(self) -> None:
        ratio = self.devicePixelRatioF()
        for label, page in self.pages:
            scaled = page.scaledToWidth(
                int(max(self.viewport().width() - 24, 50) * ratio), Qt.TransformationMode.SmoothTransformation
            )
            scaled.setDevicePixelRatio(ratio)
            label.setPixmap(scaled)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()
